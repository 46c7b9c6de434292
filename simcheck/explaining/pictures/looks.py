"""What all pictures of faults share."""

from collections.abc import Callable
from typing import Any

from helpers.display import style
from helpers.display.plot import Plot, plot

YOURS: dict[str, Any] = {"color": style.SAMPLE, "label": "your values"}
TARGET: dict[str, Any] = {"color": style.THEORY, "label": "target"}
FILLED: dict[str, Any] = {"facecolor": style.SAMPLE_FILL, "edgecolor": style.SAMPLE}


def figure(
    draw: Callable[[Any], None], title: str, x: str, y: str, **axes: Any
) -> Plot:
    """The docstring of `draw` describes the picture, for those who cannot see it."""
    alt = (draw.__doc__ or "").rstrip(".")
    labels = {"title": title, "xlabel": x, "ylabel": y, **axes}
    return plot(draw, alt[:1].lower() + alt[1:], labels)

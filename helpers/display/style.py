"""The one palette and type size of the course's figures."""

from typing import Any

# Okabe and Ito's colours, which people with any common colour blindness can tell apart.
SAMPLE = "#0072B2"
THEORY = "#D55E00"
ACCENT = "#009E73"
# A figure has no background of its own, so that it suits a light page and a dark one.
# Ink is the grey that stands out from both, and fills let the page show through.
INK = "#727272"
MUTED = "#8C8C8C"
SAMPLE_FILL = SAMPLE + "61"

# Series differ in line or marker as well as in colour. THEORY is kept for theory.
SERIES = (SAMPLE, ACCENT, INK, "#CC79A7", "#E69F00", "#56B4E9")
_PATTERNS = (4, 1.5), (1, 1), (6, 1.5, 1, 1.5), (2, 2), (9, 2)
DASHES: tuple[Any, ...] = ("-", *((0, pattern) for pattern in _PATTERNS))
MARKERS = "os^DvP"

WIDTH, HEIGHT = 8.4, 3.6  # inches, at 100 screen pixels each
DPI = 150

SETTINGS: dict[Any, Any] = {
    "font.size": 12,
    "figure.titlesize": 14,
    "figure.constrained_layout.h_pad": 0.06,
    "axes.titlesize": 12,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
    "axes.facecolor": "none",
    "axes.labelcolor": INK,
    "text.color": INK,
    "xtick.color": INK,
    "ytick.color": INK,
    **{f"axes3d.{axis}axis.panecolor": MUTED + "22" for axis in "xyz"},
    "axes.formatter.offset_threshold": 7,  # Only for labels that would run together.
    "legend.frameon": False,
    "legend.columnspacing": 1.4,
    "legend.borderpad": 0.1,
    "lines.linewidth": 2,
}


def power_of_ten(exponent: int) -> str:
    """Such as 10⁻⁵, without TeX."""
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))

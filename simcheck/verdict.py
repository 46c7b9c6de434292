"""The outcome of a check, and how it is shown."""

from __future__ import annotations

import dis
import sys
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from html import escape
from types import FrameType
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from helpers.display.plot import Plot

Kind = Literal[
    "not attempted",
    "error",  # the function raised an exception
    "too slow",  # it had to be stopped
    "type",  # it returned something that is no sample
    "count",  # too many or too few values
    "not finite",  # NaN or infinity
    "shift",
    "scale",  # also a changed sign, and a shift together with a scale
    "parameter",  # the right family, with another value of a parameter
    "rounding",
    "support",  # values that the target cannot give
    "tail",  # cut off, clipped, too thin or too heavy
    "probabilities",  # a discrete target's values are too rare or too common
    "shape",  # any other departure from the target
    "dependence",
    "value",  # a deterministic answer is wrong, or the value that a uniform makes
    "method",  # right values, by another method than the exercise sets
    "bias",  # an estimate is off on average
    "error bar",  # its standard error is not honest
    "variance",  # it is noisier than the method should make it
    "call",  # the check was called wrongly, and the sampler is not to blame
    "target",  # the target was written wrongly, likewise
]
Picture = Callable[[], "Plot"]


class _OnDemand:
    """Holds a picture, or a function that makes it: Matplotlib is slow to load."""

    def __get__(self, verdict: Verdict | None, _: type) -> Any:
        if verdict is None:
            return self
        if callable(vars(verdict)["_picture"]):
            self.__set__(verdict, vars(verdict)["_picture"]())
        return vars(verdict)["_picture"]

    def __set__(self, verdict: Verdict, picture: Any) -> None:
        vars(verdict)["_picture"] = None if picture is self else picture


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a check found. It is true if the check passed, so it works in `assert`.

    Attributes
    ----------
    passed
        Whether the answer was accepted.
    message
        A sentence or two of plain text for the student.
    attempted
        False for an untouched scaffold, which does not pass either.
    kind
        The kind of fault, such as "shift" or "dependence"; None for a pass.
    listing
        Preformatted text to go under the message, such as the line that failed.
    picture
        The figure that makes the fault visible, if there is one.
    cause
        The message without its figures, so that like mistakes can be counted.
    aside
        A remark on how the check was run, which only a notebook shows.
    """

    passed: bool
    message: str
    _: KW_ONLY
    kind: Kind | None = None
    listing: str = ""
    picture: Any = field(default=_OnDemand(), compare=False)
    cause: str = field(default="", compare=False)
    aside: str = field(default="", compare=False)

    @property
    def attempted(self) -> bool:
        return self.kind != "not attempted"

    def __bool__(self) -> bool:
        # Outside pytest a failed assert says nothing, so the verdict speaks for it.
        if not self.passed and (failing := _assertion(sys._getframe().f_back)):
            if failing == "bare":
                raise AssertionError(repr(self))
            print(repr(self), file=sys.stderr)
        return bool(self.passed)

    def __repr__(self) -> str:
        return f"{self._style[0]} {self.message}\n{self.listing}".rstrip()

    @property
    def _style(self) -> tuple[str, str]:
        """The heading, and the colour that goes with it as red, green, blue."""
        if self.passed:
            return "Passed.", "0,158,115"
        if self.attempted:
            return "Not right yet.", "213,94,0"
        return "Not attempted yet.", "128,128,128"

    def _repr_html_(self) -> str:
        # The text inherits its colour and the tint is translucent, to suit any theme.
        # JupyterLab keeps these inline styles in an untrusted notebook too.
        heading, colour = self._style
        listing = self.listing and (
            '<pre style="margin:6px 0 0 0;white-space:pre-wrap;'
            f'background-color:transparent">{escape(self.listing)}</pre>'
        )
        aside = self.aside and f"<br><em>{escape(self.aside)}</em>"
        return (
            '<div class="tex2jax_ignore mathjax_ignore" '
            f'style="border-left:4px solid rgb({colour});padding:8px 12px;'
            f'max-width:780px;background-color:rgba({colour},0.1)">'
            f"<strong>{heading}</strong> {escape(self.message, quote=False)}"
            f"{aside}{listing}</div>"
        )

    def _ipython_display_(self) -> None:
        # Two outputs, because an untrusted notebook drops an image inside HTML.
        from IPython.display import display

        display({"text/html": self._repr_html_(), "text/plain": repr(self)}, raw=True)
        if self.picture is not None:
            display(self.picture)


def _assertion(frame: FrameType | None) -> Literal["", "bare", "with a message"]:
    """Which kind of assert fails, if the truth value that the frame asks is false."""
    if frame is None:
        return ""
    steps = list(dis.get_instructions(frame.f_code))
    after = [step for step in steps if step.offset >= frame.f_lasti]
    jump, *rest = after[1:] if after[0].opname == "TO_BOOL" else after
    while jump.opname == "EXTENDED_ARG":
        jump, *rest = rest
    if jump.opname.endswith("IF_FALSE"):
        rest = [step for step in steps if step.offset >= jump.argval]
    elif not jump.opname.endswith("IF_TRUE"):
        return ""
    first, second = ([step for step in rest if step.opname != "NOT_TAKEN"] * 2)[:2]
    if first.opname != "LOAD_ASSERTION_ERROR" and (
        first.opname != "LOAD_COMMON_CONSTANT" or first.argrepr != "AssertionError"
    ):
        return ""
    return "bare" if second.opname == "RAISE_VARARGS" else "with a message"


def sentences(*parts: str) -> str:
    """Join the parts that are not empty. An exception's text may lack its full stop."""
    return " ".join(p if p[-1] in ".?!" else f"{p}." for p in parts if p)


class Fault(Exception):
    """A finding in sentences. An exercise's own rule raises one."""

    def __init__(
        self, kind: Kind, *parts: str, listing: str = "", picture: Picture | None = None
    ) -> None:
        self.kind, self.message = kind, sentences(*parts)
        self.listing, self.picture = listing, picture

    def also(self, *parts: str) -> Fault:
        self.message = sentences(self.message, *parts)
        return self

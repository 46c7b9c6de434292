"""The marks by which nbgrader and Otter set text apart from what students get."""

import re
from dataclasses import dataclass

_REGIONS = r"(SOLUTION|HIDDEN[\s_-]+TEST|MARK(?:ING)?[\s_-]+SCHEME|IGNORE)S?"
# In capitals a mark counts anywhere in a line, as in nbgrader; alone, in any case.
_MARK = re.compile(rf"\b(BEGIN|END)[\s_-]+{_REGIONS}\b( NO PROMPT)?")
_LONE_MARK = re.compile(rf"\W*(BEGIN|END)[\s_-]+{_REGIONS}( NO PROMPT)?\W*", re.I)
_SOLVED_LINE = re.compile(r"(\s*)(\S.*?)(?:#|//|%|<!--)\s*SOLUTION\b( NO PROMPT)?")
_STRING = re.compile(r"""\"(\\.|[^"\\])*"|'(\\.|[^'\\])*'|#.*""")
_ASSIGNED = re.compile(r"return\b|[\w.]+(\[[^]]*\])*([,:] *[\w.]+)* *[-+*/]?=(?!=)")
_PROMPT_LINE = re.compile(r"# ?(BEGIN|END) PROMPT\s*$")
_SEED_LINE = re.compile(r"# ?SEED\s*$")
_IGNORED_LINE = re.compile(r"# ?IGNORE\s*$")
# All that follows such a line is the solution.
_CODE_HEADING = re.compile(
    r"(?:#+|//+|%+)\s*(SOLUTION\b.*|(?i:solution) *[\d.]*:? *#*)"
)
_TEXT_HEADING = re.compile(
    r"#+ *SOLUTION\W*|[> ]*(\*\*|__|<strong>|<b>)(?i:solution)[\d:. ]*(\*\*|__|</).*"
)

_BOUNDARY = re.compile(r"#+ *(BEGIN|END) +(QUESTION|PROMPT|SOLUTION|TESTS)\b", re.I)
_SETTINGS = re.compile(r"#* *(ASSIGNMENT +CONFIG|BEGIN +(ASSIGNMENT|QUESTION))", re.I)
_FENCED = re.compile(
    r"^```(?:otter *\n|\n(?=BEGIN (?:QUESTION|ASSIGNMENT)))(.*?)^``` *$", re.M | re.S
)
_PRIVATE_CELL = re.compile(
    r"#+ *((?i:hidden +tests?|ignore)|HIDDEN) *#* *(\n|$)"
    r"|.*BEGIN TEST CONFIG(?s:.*)\n\s*hidden: *(?i:true|yes|on)"
)
_IGNORED_CELL = re.compile(r"## *ignore *## *(\n|$)", re.I)
_PART_OF_A_STATEMENT = "# SOLUTION marks only a part of a statement of several lines"


class MarkError(ValueError):
    """The marks do not say where a solution ends."""


@dataclass
class Stripped:
    """What students get of a cell's text, and whether a solution was taken out."""

    text: str
    had_solution: bool = False
    had_region: bool = False  # between BEGIN SOLUTION and END SOLUTION


class Blocks:
    """Follows Otter's blocks, which run over cells. Give it each cell in turn."""

    def __init__(self) -> None:
        self.open: dict[str, int] = {}  # the cell in which each began

    def strip(self, kind: str, source: str, number: int, keep: bool) -> Stripped:
        """Return what students get of a cell; ``keep`` spares it in a block."""
        pieces = _FENCED.split(source) if kind == "markdown" else [source]
        parts = [
            self._strip("raw" if place % 2 else kind, piece, number, keep)
            for place, piece in enumerate(pieces)
        ]
        return Stripped(
            "".join(part.text for part in parts),
            any(part.had_solution for part in parts),
            any(part.had_region for part in parts),
        )

    def _strip(self, kind: str, text: str, number: int, keep: bool) -> Stripped:
        first, _, others = text.strip().partition("\n")
        boundary = _BOUNDARY.match(first)
        # In a cell with more in it, BEGIN SOLUTION starts a region of that cell.
        if boundary and (
            not others or kind == "raw" and boundary[2].upper() != "SOLUTION"
        ):
            self._cross(boundary[1].upper(), boundary[2].upper(), number)
            return Stripped("")
        if (
            (kind == "raw" and _SETTINGS.match(first))
            or _PRIVATE_CELL.match(text.strip() if kind == "code" else "")
            or _IGNORED_CELL.match(first)
            or ("TESTS" in self.open and "hidden" in first.lower())
        ):
            return Stripped("")
        stripped = _strip_lines(text, kind == "code", bool(self.open))
        is_marked = stripped.had_solution if kind == "code" else stripped.had_region
        if "SOLUTION" in self.open and not (keep or is_marked):
            return Stripped("", bool(first))
        return stripped

    def _cross(self, side: str, name: str, number: int) -> None:
        if (side == "BEGIN") == (name in self.open):
            raise MarkError(f"{side} {name} is out of place")
        if side == "BEGIN":
            self.open[name] = number
        else:
            del self.open[name]


def _strip_lines(source: str, is_code: bool, in_otter: bool) -> Stripped:
    stub = "...  # Your answer" if is_code else "*Your answer here.*"
    heading = _CODE_HEADING if is_code else _TEXT_HEADING
    kept: list[str] = []
    region, had_solution, had_region = "", False, False
    removed = ""  # the code of the lines that end in a mark, without its strings
    for line in source.split("\n"):
        indent = line[: len(line) - len(line.lstrip())]
        # In text, a mark in backticks is only spoken of.
        plain = line if is_code else re.sub(r"`[^`]+`", "", line)
        if mark := _mark_in(plain) or _LONE_MARK.fullmatch(line):
            side, name = mark[1].upper(), mark[2].upper()
            if region != ("" if side == "BEGIN" else name):
                raise MarkError(f"{side} {name} is out of place")
            region = name if side == "BEGIN" else ""
            if region == "SOLUTION":
                had_solution = had_region = True
                kept += [] if mark[3] else [indent + stub]
        elif region or _PROMPT_LINE.search(line) or _IGNORED_LINE.search(plain):
            continue
        elif heading.fullmatch(line.strip()) and (
            "SOLUTION" in line or not is_code or not any(kept)
        ):
            text = "\n".join([*kept, indent + stub]) if any(kept) else ""
            return Stripped(text, True, had_region)
        elif (solved := _SOLVED_LINE.match(plain)) and re.search(r"[^#\s]", solved[2]):
            had_solution = True
            if is_code:
                removed += _STRING.sub("", solved[2])
                if kept and kept[-1].endswith("\\"):
                    raise MarkError(_PART_OF_A_STATEMENT)
            target = _ASSIGNED.match(solved[2])
            if not solved[3]:
                kept.append(f"{indent}{target[0]} ..." if target else f"{indent}...")
        else:
            kept.append(line)
    if region:
        raise MarkError(f"BEGIN {region} has no END {region}")
    opened, closed = (sum(map(removed.count, signs)) for signs in ("([{", ")]}"))
    if opened != closed or removed.count('"') % 2:
        raise MarkError(_PART_OF_A_STATEMENT)
    if is_code and (in_otter or had_solution):
        kept = [line for line in kept if not _SEED_LINE.search(line)]
    return Stripped("\n".join(kept), had_solution, had_region)


def _mark_in(line: str) -> re.Match[str] | None:
    marks = list(_MARK.finditer(line))
    if len(marks) > 1:
        raise MarkError("BEGIN and END need a line each")
    return marks[0] if marks else None

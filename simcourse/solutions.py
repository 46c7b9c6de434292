"""Which cells give an answer away, however they are marked, and what students get."""

import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from simcourse.errors import CourseError, warn
from simcourse.graders import Blocks, MarkError
from simcourse.reading import tags

ROOM_FOR_WORDS = "**Your answer.** *Double-click here, and write.*"
_ROOM_FOR_CODE = "# Your answer\n"
_TITLE = re.compile(r"# (Solution [\d.]+) *\n")
# How other tools, and people, label an answer: in a line of text, or in a comment.
_LOOKS_SOLVED = re.compile(
    r"(^|<summary>)([\W_]|<\w+>|title|admonition|to_remove|load){0,20}"
    r"(model |worked |sample )?(solution|answer)s?"
    r"([\W\d_]{0,20}($|</)|[\d.*_ ]{0,9}[:}/]| (to|for) )"
    r"|^\W{0,20}(end\W+(of )?(solution|answer|hidden|code here)|(hashed )?autotest\b)",
    re.I | re.M,
)
_COMMENT = re.compile(r"(?:#|//).*")
_LOOKS_PRIVATE = re.compile(
    r"answers|answer.key|soln?|(instructor|teacher|private).*|remove.cell"
)


@dataclass
class Part:
    """A cell as it is written, and as students get it: None if they do not."""

    number: int
    cell: NotebookNode
    public: NotebookNode | None
    is_solution: bool


def parts(notebook: NotebookNode, path: Path) -> list[Part]:
    """Return a part for each cell. Marks that do not pair up are refused."""
    blocks, found = Blocks(), []
    for number, cell in enumerate(notebook.cells, 1):
        try:
            found.append(_part(number, cell, blocks))
        except MarkError as error:
            raise CourseError(f"{path}: cell {number}: {error}") from None
    for name, number in blocks.open.items():
        raise CourseError(f"{path}: cell {number}: BEGIN {name} has no END {name}")
    return found


def warn_of_unmarked(found: list[Part], path: Path) -> None:
    """Name each cell that students get although it looks like a solution."""
    for part in found:
        if (cell := part.public) is None:
            continue
        is_filled = "answer" in tags(cell) and not is_room(cell)
        words = cell.source
        if cell.cell_type == "code":
            words = "\n".join(_COMMENT.findall(words))
        is_private = any(map(_LOOKS_PRIVATE.fullmatch, tags(cell)))
        if is_filled or is_private or _LOOKS_SOLVED.search(words):
            message = "kept, but it looks like an answer; if it is, tag it 'solution'"
            warn(path, part.number, message)


def is_room(cell: NotebookNode) -> bool:
    """Say whether the cell is a place for an answer, with nothing written in it."""
    words = re.findall(r"\w+", cell.source)
    return "answer" in tags(cell) and set(words) <= set(
        re.findall(r"\w+", ROOM_FOR_WORDS)
    )


def for_students(found: list[Part]) -> Iterator[tuple[int, NotebookNode]]:
    """Yield the numbered cells of a handout: one place to answer for each question."""
    has_room: set[str] = set()  # the kinds of cell that the open question offers
    answered = False
    for part in found:
        kind, labels = part.cell.cell_type, tags(part.cell)
        if part.public is not None:
            if answered or "question" in labels:
                has_room, answered = set(), False
            if "answer" in labels or ("exercise" in labels and kind == "code"):
                has_room.add(kind)
            yield part.number, part.public
        elif part.is_solution:
            answered = True
            if kind not in has_room and kind != "raw" and "result" not in labels:
                has_room.add(kind)
                yield part.number, _room_in_place_of(part.cell)


def title(cell: NotebookNode) -> str | None:
    """Return "Solution 5.2" for a cell of code whose first line says so."""
    found = _TITLE.match(cell.source)
    return found[1] if found and cell.cell_type == "code" else None


def as_fold(cell: NotebookNode, language: str) -> NotebookNode:
    """Return the cell as Markdown in ``<details>``, which every viewer shows shut."""
    body = cell.source
    if cell.cell_type != "markdown":
        fence = "```" + max(re.findall("`+", body), key=len, default="")
        body = f"{fence}{language}\n{body}\n{fence}"
    if not (body.startswith("<details>") and body.rstrip().endswith("</details>")):
        summary = f"<summary>{escape(title(cell) or 'Solution')}</summary>"
        body = f"<details>{summary}\n\n{body}\n\n</details>"
    fold = new_markdown_cell(body, id=f"{cell.id[:59]}-fold")
    fold.metadata.tags = ["solution"]
    if "slideshow" in cell.metadata:
        fold.metadata.slideshow = cell.metadata.slideshow
    if "attachments" in cell:
        fold.attachments = copy.deepcopy(cell.attachments)
    return fold


def _part(number: int, cell: NotebookNode, blocks: Blocks) -> Part:
    labels = tags(cell)
    stripped = blocks.strip(
        cell.cell_type, cell.source, number, "otter_include" in labels
    )
    # A tag takes the whole cell. A grader's flag leaves what is outside a region.
    if "solution" in labels or (_is_flagged(cell) and not stripped.had_region):
        return Part(number, cell, None, True)
    if any(re.fullmatch(r"hidden.?tests?", label) for label in labels):
        return Part(number, cell, None, False)
    if stripped.text == cell.source:
        return Part(number, cell, cell, False)
    if not stripped.text.strip():
        return Part(number, cell, None, stripped.had_solution)
    return Part(number, cell, _reduced(cell, stripped.text), stripped.had_solution)


def _is_flagged(cell: NotebookNode) -> bool:
    """Read the metadata of nbgrader, Otter and the classic notebook's Exercise."""
    metadata = cell.metadata
    for tool in ("nbgrader", "otter"):
        if isinstance(metadata.get(tool), dict) and metadata[tool].get("solution"):
            return True
    return any(
        metadata.get(key) and not metadata.get(f"{key}_first")
        for key in ("solution", "solution2")
    )


def _reduced(cell: NotebookNode, source: str) -> NotebookNode:
    """Return a copy with less text, and with nothing that came of the rest."""
    public = copy.deepcopy(cell)
    public.source = source.strip("\n")
    public.metadata.pop("nbgrader", None)
    if cell.cell_type == "code":
        public.outputs, public.execution_count = [], None
    for name in list(public.get("attachments", {})):
        if f"attachment:{name}" not in unquote(source):
            del public.attachments[name]
    return public


def _room_in_place_of(solution: NotebookNode) -> NotebookNode:
    if solution.cell_type == "code":
        room = new_code_cell(_ROOM_FOR_CODE)
    else:
        room = new_markdown_cell(ROOM_FOR_WORDS)
    room.id = solution.id
    room.metadata.tags = ["answer"]
    return room

"""Read a notebook however it was saved, or say in one line why that cannot be done."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode

from simcourse.errors import CourseError

# Far above what a real notebook needs.
MAX_BYTES = 100_000_000
MAX_CELLS = 10_000
MAX_DEPTH = 100

_TAG_COMMENT = re.compile(r"^[ \t]*(?:#+\|?|<!--) *tags? *:(.*)", re.I | re.M)
_SOLUTION_TAG = re.compile(r"(?!no[nt]?[\W_]|without)(.*[\W_])?solutions?([\W\d_].*)?")


def read_notebook(path: Path) -> NotebookNode:
    """Return the notebook at ``path`` in the current format, with a valid layout."""
    content = _read_json(path)
    if not isinstance(content, dict) or not {"cells", "worksheets"} & set(content):
        raise CourseError(f"{path}: not a notebook: it is JSON, but has no cells")
    version = content.get("nbformat")
    if version not in (2, 3, 4):
        raise CourseError(f"{path}: nbformat is {version!r}; it must be 2, 3 or 4")
    if isinstance(cells := content.get("cells"), list) and len(cells) > MAX_CELLS:
        raise CourseError(f"{path}: it has more than {MAX_CELLS:,} cells, the limit")
    try:
        return _upgraded(content)
    except nbformat.ValidationError as error:
        cause = f"{_place(list(error.absolute_path))} does not follow the format"
    except (AssertionError, AttributeError, KeyError, TypeError, ValueError) as error:
        # nbformat converts before it validates, and trips over a damaged file.
        cause = f"a part is missing or of the wrong kind ({error})"
    raise CourseError(f"{path}: not a valid notebook: {cause}")


def tags(cell: NotebookNode) -> list[str]:
    """Return the tags of a cell in lower case, with those of a ``# tag:`` comment.

    ``Solutions``, ``solution-2`` and the like are all read as ``solution``.
    """
    found = [tag.strip().lower() for tag in cell.metadata.get("tags", [])]
    for comment in _TAG_COMMENT.findall(cell.source):
        found += re.findall(r"\w[\w-]*\w", comment.lower())
    return ["solution" if _SOLUTION_TAG.fullmatch(tag) else tag for tag in found]


def language(notebook: NotebookNode) -> str:
    """Return the language of the code cells in lower case; Python if none is named."""
    named = notebook.metadata.get("kernelspec", {}).get("language")
    named = named or notebook.metadata.get("language_info", {}).get("name")
    name = str(named or "python").lower()
    return "python" if re.fullmatch(r"i?python ?[\d.]*", name) else name


def _place(keys: list[str | int]) -> str:
    """Put a path into the JSON in words, counting cells from 1."""
    match keys:
        case ["cells", int(index), *_]:
            return f"cell {index + 1}"
    return repr(keys[0]) if keys else "its top level"


def _read_json(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > MAX_BYTES
            raw = b"" if too_large else file.read()
    except FileNotFoundError:
        raise CourseError(f"{path}: no such file") from None
    if too_large:
        raise CourseError(f"{path}: larger than {MAX_BYTES // 10**6} MB, the limit")
    if not raw.strip():
        raise CourseError(f"{path}: not a notebook: the file is empty")
    try:
        # Given bytes, json itself detects a byte-order mark, UTF-16 and UTF-32.
        content = json.loads(raw)
        _limit_depth(content)
        return content
    except RecursionError:
        cause = f"it is nested more than {MAX_DEPTH} levels deep, the limit"
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        cause = f"line {line} is not UTF-8 text; if it is a notebook, save it as UTF-8"
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at line {error.lineno} ({error.msg})"
    except ValueError:
        cause = "it holds a number of thousands of digits"
    raise CourseError(f"{path}: not a notebook: {cause}")


def _limit_depth(content: Any) -> None:
    level = [content] if isinstance(content, dict | list) else []
    for _ in range(MAX_DEPTH):
        level = [
            part
            for whole in level
            for part in (whole.values() if isinstance(whole, dict) else whole)
            if isinstance(part, dict | list)
        ]
    if level:
        raise RecursionError


def _upgraded(content: dict[str, Any]) -> NotebookNode:
    major = content["nbformat"]
    had_ids = (major, content.get("nbformat_minor", 0)) >= (4, 5)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about cell ids, which are mended below
        stored = nbformat.versions[major].to_notebook_json(content)
        notebook = nbformat.convert(stored, 4)
    notebook.nbformat_minor = max(notebook.get("nbformat_minor", 0), 5)
    for key in ("orig_nbformat", "orig_nbformat_minor"):
        notebook.metadata.pop(key, None)

    seen: set[str] = set()
    for number, cell in enumerate(notebook.cells, 1):
        # nbformat would make up random ids, and no two exports would be the same.
        name = cell.get("id") if had_ids else None
        while not name or name in seen:
            name = f"cell-{number}"
            number += len(notebook.cells)
        cell.id = name
        seen.add(name)
        cell.source = cell.source.replace("\r\n", "\n")
    # Editors add keys of their own, which do no harm.
    nbformat.validate(notebook, relax_add_props=True)
    return notebook

"""``simcourse refresh``: run notebooks again and store their outputs."""

import time
from collections.abc import Sequence
from pathlib import Path

from nbformat import NotebookNode

from simcourse import lessons, widgets
from simcourse.errors import CourseError, for_each
from simcourse.executing import execute, is_skipped
from simcourse.reading import read_notebook, tags
from simcourse.writing import KERNEL, notebook_text, write_atomically


def refresh(named: Sequence[Path]) -> int:
    """Refresh the named notebooks, or all the lessons; return the exit status."""
    if not named and lessons.INSTALLED:
        raise CourseError(
            "name the notebooks to refresh: the installed lessons are left as they are"
        )
    return for_each(lessons.select(named), _refresh_one)


def _refresh_one(path: Path) -> None:
    started = time.perf_counter()
    notebook = read_notebook(path)
    before = path.read_bytes()
    execute(notebook, path)
    for cell in notebook.cells:
        _fold(cell)
    _drop_what_varies(notebook)
    if path.read_bytes() != before:
        raise CourseError(f"{path}: edited while it ran, so its outputs are not stored")
    after = notebook_text(notebook).encode()
    if after != before:
        write_atomically(path, after)
    outcome = "unchanged" if after == before else "updated"
    print(f"{path.name}: {outcome} ({time.perf_counter() - started:.1f} s)", flush=True)


def _fold(cell: NotebookNode) -> None:
    """Shut again what was opened for editing, for JupyterLab and for nbconvert."""
    labels = tags(cell)
    if cell.cell_type == "code" and {"solution", "folded"} & set(labels):
        cell.metadata.jupyter = {
            **cell.metadata.get("jupyter", {}),
            "source_hidden": True,
        }
        if "solution" in labels:
            cell.metadata.transient = {"remove_source": True}


def _drop_what_varies(notebook: NotebookNode) -> None:
    """Remove all that differs between two runs, or two machines."""
    kept = [cell.get("outputs", []) for cell in notebook.cells if is_skipped(cell)]
    if not any(widgets.is_control(output) for outputs in kept for output in outputs):
        notebook.metadata.pop("widgets", None)
    notebook.metadata.kernelspec = KERNEL
    notebook.metadata.language_info = {"name": "python", "file_extension": ".py"}
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        if cell.cell_type == "code" and not is_skipped(cell):
            cell.outputs = _join_streams(cell.outputs)
            for output in cell.outputs:
                widgets.detach(output)


def _join_streams(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Join printed text, which the kernel sends in pieces cut by the clock.

    Only neighbours are joined: nbclient's own option would also move text that
    was printed after a figure to before it.
    """
    joined: list[NotebookNode] = []
    for output in outputs:
        stream = output.get("name")
        if stream and joined and joined[-1].get("name") == stream:
            joined[-1].text += output.text
        else:
            joined.append(output)
    return joined

"""Run a notebook's cells as nbval and nbclient would, heeding the marks of both."""

import asyncio
import re
import subprocess
import tokenize
from pathlib import Path

from IPython.core.displayhook import DisplayHook
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode

from simcourse.errors import CourseError, warn
from simcourse.reading import language
from simcourse.writing import KERNEL

_NBVAL_COMMENT = re.compile(r"^[ \t]*#+[ \t]*(NBVAL_\w+)[ \t]*$", re.M)
_SKIP = {"skip-execution", "nbval-skip"}
_RAISES = {"raises-exception", "nbval-raises-exception"}
_UNCOMPARED = "nbval-ignore-output"


def execute(notebook: NotebookNode, path: Path) -> None:
    """Replace the outputs of the cells that are not skipped, or name one that fails."""
    if (name := language(notebook)) != "python":
        raise CourseError(f"{path}: its language is {name}; only Python can be run")
    # nbclient's own loop takes Ctrl-C for the kernel's death. This one stops cleanly.
    asyncio.run(_execute(notebook, path))


def is_skipped(cell: NotebookNode) -> bool:
    """Say whether the cell is not to be run, so that its stored outputs must stay."""
    return bool(_marks(cell) & _SKIP)


async def _execute(notebook: NotebookNode, path: Path) -> None:
    # This environment's kernel, whichever others the user has registered.
    kernel = AsyncKernelManager(
        kernel_name=KERNEL["name"],
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
    )
    client = NotebookClient(
        notebook,
        km=kernel,
        resources={"metadata": {"path": str(path.parent)}},
        record_timing=False,
    )
    finished = False
    try:
        await client.async_start_new_kernel(stderr=subprocess.DEVNULL)
        await client.async_start_new_kernel_client()
        count = 0
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type != "code" or is_skipped(cell):
                continue
            cell.outputs, cell.execution_count = [], None
            if cell.source.strip():
                count += 1
                await _run(client, index, count, path)
        finished = True
    finally:
        if client.kc is not None:
            client.kc.stop_channels()
        if kernel.has_kernel:
            await kernel.shutdown_kernel(now=not finished)


async def _run(client: NotebookClient, index: int, count: int, path: Path) -> None:
    cell = client.nb.cells[index]
    client.allow_errors = bool(_marks(cell) & _RAISES)
    # nbval keeps no history, which is where IPython looks for a closing semicolon.
    is_quiet = _ends_in_semicolon(cell.source)
    try:
        await client.async_execute_cell(cell, index, count, store_history=not is_quiet)
    except (CellExecutionError, DeadKernelError) as error:
        if (task := asyncio.current_task()) and task.cancelling():
            raise asyncio.CancelledError from None
        cause = "the kernel died"
        if isinstance(error, CellExecutionError):
            cause = f"{error.ename}: {error.evalue}"
        first_line = cell.source.strip().splitlines()[0]
        raise CourseError(
            f"{path}: cell {index + 1} ({first_line[:60]}) failed, "
            f"so the file is left as it was. {cause}"
        ) from None

    results = [out for out in cell.outputs if out.output_type == "execute_result"]
    for result in results:
        result.execution_count = count
    if is_quiet and results:
        cell.outputs = [out for out in cell.outputs if out not in results]
        if _UNCOMPARED not in _marks(cell):
            cell.metadata.tags = [*cell.metadata.get("tags", []), _UNCOMPARED]
            warn(
                path,
                index + 1,
                f"tagged {_UNCOMPARED}, as nbval would see the value that its ';' "
                "hides. To have the cell compared, write '_ = ...' and drop the tag",
            )


def _marks(cell: NotebookNode) -> set[str]:
    """Return the tags, with nbval's comments spelled as its tags."""
    comments = _NBVAL_COMMENT.findall(cell.source)
    spelled = {comment.lower().replace("_", "-") for comment in comments}
    return spelled | set(cell.metadata.get("tags", []))


def _ends_in_semicolon(source: str) -> bool:
    try:
        return bool(DisplayHook.semicolon_at_end_of_expression(source))
    except (SyntaxError, tokenize.TokenError):  # a magic may hold any text
        return False

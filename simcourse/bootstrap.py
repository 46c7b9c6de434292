"""The work of ``start.py``: see that .venv has what a command needs, and hand over.

This runs before anything is installed, so it uses the standard library alone.
"""

import os
import signal
import subprocess
import sys

from simcourse import cli
from simcourse.errors import CourseError, report
from simcourse.installing import environment
from simcourse.installing.places import PYTHON, ROOT, VENV

_TESTED = {"book", "cluster", "hub", "slides", "test"}
# Each command, and the extras of pyproject.toml that it needs.
COMMANDS: dict[str, set[str]] = {
    "lab": set(),
    "update": set(),
    "handout": set(),
    "refresh": set(),
    "mark": set(),
    "slides": {"slides"},
    "book": {"book"},
    "hub": {"hub"},
    "test": _TESTED,
    "lint": _TESTED | {"lint"},  # mypy reads every library that the source imports
    "--version": set(),
}
# loadscope keeps the cells of a notebook together, in one kernel.
PYTEST = (
    "pytest --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadscope "
    "--no-loadscope-reorder"
)
LINTERS = ("ruff check", "ruff format --check", "mypy")


def main(arguments: list[str]) -> int:
    """Set up unless that is done, then become pytest or simcourse."""
    cli.print_any_character()
    if not arguments or arguments[0] not in COMMANDS:
        arguments = ["lab", *arguments]
    try:
        environment.prepare(_extras(arguments))
        _activate()
        if arguments[0] == "lint":
            linters = [[str(PYTHON), "-P", "-m", *line.split()] for line in LINTERS]
            return max(abs(subprocess.call(each, cwd=ROOT)) for each in linters)
        if arguments[0] == "test":
            os.chdir(ROOT)
            # Or each of hundreds of processes would compile its libraries again.
            os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
            return _become(*PYTEST.split(), *arguments[1:])
        return _become("simcourse", *arguments)
    except (CourseError, OSError) as error:
        report(error)
        return 1
    except KeyboardInterrupt:
        print("\nStopped. Run the same command to carry on.", file=sys.stderr)
        return 130


def _extras(arguments: list[str]) -> set[str]:
    command = arguments[0]
    if command in ("test", "lint", "--version"):
        return COMMANDS[command]
    # A slip in the arguments, or --help, is answered before anything is installed.
    options = vars(cli.make_parser().parse_args(arguments))
    return COMMANDS[command] | ({"cluster"} if options.get("scheduler") else set())


def _activate() -> None:
    """Act as if .venv were activated, for JupyterLab's terminal and ! commands."""
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), *os.get_exec_path()])
    os.environ["VIRTUAL_ENV"] = str(VENV)
    # The course is installed through a .pth file. A synced folder on macOS may hide it
    # at any moment, and an older Python on Windows misreads its accents.
    if sys.platform != "linux" or not environment.finds_the_course():
        paths = [str(ROOT), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))


def _become(*module: str) -> int:
    # -P: a student's own random.py in the current folder must not be imported.
    command = [str(PYTHON), "-P", "-m", *module]
    if sys.platform != "win32":
        os.execv(PYTHON, command)
    # Windows has no true exec. The child gets Ctrl-C as well.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)

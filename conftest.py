"""Options and fixtures for every test, the notebooks included."""

import gc
import os

# The first scan of a machine's fonts prints a message. Have it happen here, and
# not in a lesson, whose output would then differ from the stored one.
import matplotlib.font_manager  # noqa: F401
import pytest

# These hold no doctests, and two modules of one name cannot both be collected.
collect_ignore_glob = ["*conftest.py"]
# These start first, so that no core waits for one of them at the end.
LONGEST = {
    "test_answered_lessons",
    "test_exercise_answers",
    "test_hub",
    "test_packaging",
}


def pytest_addoption(parser):
    parser.addoption(
        "--require-browser",
        action="store_true",
        help="fail the browser tests, rather than skip them, without Chromium",
    )
    parser.addoption(
        "--network",
        action="store_true",
        help="also run the tests that install from the package index",
    )


def pytest_collection_modifyitems(config, items):
    items.sort(key=lambda item: item.path.stem not in LONGEST)
    gc.freeze()  # or every full collection would walk all the tests and libraries
    for item in items:
        if item.get_closest_marker("network") and not config.getoption("network"):
            item.add_marker(pytest.mark.skip(reason="installs packages: add --network"))
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
        # Not for notebooks: their warnings are outputs, which nbval compares.
        if item.path.suffix == ".py":
            item.add_marker(pytest.mark.filterwarnings("error"), append=False)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One worker more than cores: tests often wait for a kernel, server or browser."""
    return (os.cpu_count() or 1) + 1

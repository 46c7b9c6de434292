import json
import os
import signal
import subprocess
import sys
import time

import nbformat
import pytest
from made_notebooks import code, load, printed, save, shown, simcourse, text
from nbconvert import HTMLExporter

from simcourse import lessons

EVERYTHING_THAT_VARIES = """\
import time, ipywidgets
print("one", flush=True)
time.sleep(0.3)
print("two")
display(ipywidgets.IntSlider())
print("three")"""


def test_twice_gives_the_same_bytes_and_nbval_agrees(tmp_path, capsys):
    path = save(
        tmp_path / "leçon 1.ipynb",
        code(EVERYTHING_THAT_VARIES, outputs=[printed("stale")]),
    )
    assert simcourse("refresh", path) == 0
    first = path.read_bytes()
    assert simcourse("refresh", path) == 0
    assert path.read_bytes() == first
    lines = capsys.readouterr().out.splitlines()
    assert [line.rpartition(" (")[0] for line in lines] == [
        "leçon 1.ipynb: updated",
        "leçon 1.ipynb: unchanged",
    ]

    before, slider, after = load(path).cells[0].outputs
    assert (before.text, after.text) == ("one\ntwo\n", "three\n")
    assert slider.data == {"text/plain": "IntSlider(value=0)"}
    assert sys.version.split()[0].encode() not in first
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    result = subprocess.run(nbval, cwd=tmp_path, capture_output=True, text=True)
    assert "1 passed" in result.stdout


def test_it_runs_in_this_environment_and_in_the_notebooks_folder(tmp_path, monkeypatch):
    other = tmp_path / "jupyter" / "kernels" / "python3"
    other.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    where = code("import os, sys; print(sys.prefix); print(os.getcwd())")
    path = save(tmp_path / "where.ipynb", where)
    assert simcourse("refresh", path) == 0
    lines = load(path).cells[0].outputs[0].text.splitlines()
    assert lines == [sys.prefix, str(tmp_path.resolve())]


@pytest.mark.parametrize(
    ("source", "cause"),
    [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "the kernel died")],
)
def test_a_failing_cell_is_named_and_the_file_is_left(tmp_path, capsys, source, cause):
    path = save(tmp_path / "bad.ipynb", text("Words"), code("2"), code(source))
    before = path.read_bytes()
    assert simcourse("refresh", path) == 1
    message = capsys.readouterr().err
    assert f"bad.ipynb: cell 3 ({source}) failed" in message
    assert cause in message
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_an_edit_made_during_the_run_is_kept(tmp_path, capsys):
    edit = code("import pathlib; pathlib.Path('a.ipynb').write_text('edited')")
    path = save(tmp_path / "a.ipynb", edit)
    assert simcourse("refresh", path) == 1
    assert "edited while it ran" in capsys.readouterr().err
    assert path.read_text() == "edited"


def test_installed_lessons_are_not_refreshed(monkeypatch, capsys):
    monkeypatch.setattr(lessons, "INSTALLED", True)
    assert simcourse("refresh") == 1
    assert "name the notebooks" in capsys.readouterr().err


def test_the_marks_of_nbval_and_nbclient_are_heeded(tmp_path, capsys):
    stored = [printed("from an hour's run")]
    path = save(
        tmp_path / "a.ipynb",
        code("# NBVAL_SKIP\n1 / 0", outputs=stored),
        code("1 / 0", tags=["nbval-skip"], outputs=stored),
        code("1 / 0", tags=["skip-execution", "nbval-skip"], outputs=stored),
        code("#NBVAL_RAISES_EXCEPTION\n1 / 0"),
        code("1 / 0", tags=["raises-exception"]),
        code("print('compared');"),
        code("print('shown'); object();  # its address varies"),
        code("6 * 7"),
    )
    assert simcourse("refresh", path) == 0
    cells = load(path).cells
    assert [cell.outputs for cell in cells[:3]] == [stored] * 3
    assert [cell.outputs[0].ename for cell in cells[3:5]] == ["ZeroDivisionError"] * 2
    assert [(cell.outputs, cell.metadata.tags) for cell in cells[5:7]] == [
        ([printed("compared\n")], []),
        ([printed("shown\n")], ["nbval-ignore-output"]),
    ]
    assert "cell 7: tagged nbval-ignore-output" in capsys.readouterr().err
    assert (cells[7].execution_count, cells[7].outputs[0].execution_count) == (5, 5)
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    result = subprocess.run(nbval, cwd=tmp_path, capture_output=True, text=True)
    assert "5 passed, 3 skipped" in result.stdout


def test_folds_are_shut_and_a_skipped_cell_is_left(tmp_path):
    skipped = code("1 / 0", tags=["skip-execution"], outputs=[printed("stored")])
    folds = [
        code("SECRET = 1", tags=["solution"]),
        code("SUPPLIED = 1", tags=["folded"]),
    ]
    path = save(tmp_path / "a.ipynb", skipped, *folds)
    assert simcourse("refresh", path) == 0
    notebook = load(path)
    assert notebook.cells[0] == skipped
    assert all(cell.metadata.jupyter.source_hidden for cell in notebook.cells[1:])
    html = HTMLExporter(template_name="basic").from_notebook_node(notebook)[0]
    assert ("SECRET" in html, "SUPPLIED" in html) == (False, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send a child Ctrl-C")
def test_ctrl_c_ends_it_and_its_kernel_with_one_word(tmp_path):
    wait = "import os, time; open('pid', 'w').write(str(os.getpid())); time.sleep(99)"
    paths = [save(tmp_path / f"{name}.ipynb", code(wait)) for name in "ab"]
    before = [path.read_bytes() for path in paths]
    command = [sys.executable, "-m", "simcourse", "refresh", tmp_path]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        pid = tmp_path / "pid"
        while process.poll() is None and not (pid.exists() and pid.read_text()):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].split() == [b"Stopped."]
    assert process.returncode == 130
    assert [path.read_bytes() for path in paths] == before
    with pytest.raises(ProcessLookupError):
        os.kill(int(pid.read_text()), 0)


def test_a_skipped_cells_widget_is_kept_with_its_state(tmp_path):
    view = shown({"application/vnd.jupyter.widget-view+json": {"model_id": "a"}})
    path = save(tmp_path / "a.ipynb", code("w", None, ["skip-execution"], [view]))
    notebook = load(path)
    notebook.metadata.widgets = {"state": "of a"}
    nbformat.write(notebook, path)
    assert simcourse("refresh", path) == 0
    assert load(path).cells[0].outputs == [view]
    assert load(path).metadata.widgets == {"state": "of a"}

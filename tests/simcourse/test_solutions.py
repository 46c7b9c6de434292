"""However a solution is marked, no export for students holds it."""

import json

import nbformat
import pytest
from bs4 import BeautifulSoup
from hypothesis import given, settings
from hypothesis import strategies as st
from made_notebooks import code, load, printed, save, simcourse, text
from nbconvert import HTMLExporter
from nbformat import v4

from simcourse.graders import Blocks

raw = v4.new_raw_cell


def having(cell, **metadata):
    cell.metadata.update(metadata)
    return cell


def solved(source, **more):
    return code(source, outputs=[printed("SECRET")], **more)


def otter(*cells, block="SOLUTION", make=raw):
    inner = [make(f"# BEGIN {block}"), *cells, make(f"# END {block}")]
    return [make("# BEGIN QUESTION\nname: SECRET"), *inner, make("# END QUESTION")]


def fenced(source):
    return text(f"```otter\n{source}\n```")


GRADED = {"solution": True, "grade_id": "a", "schema_version": 3}
PICTURE = {"a.png": {"image/png": "SECRET"}}
SOLUTIONS = {
    **{
        f"tag {tag}": [solved("SECRET", tags=[tag])]
        for tag in ("Solution", "solutions", "solution-2", "otter_assign_solution_cell")
    },
    "tag comment": [solved("# tag: solution\nSECRET")],
    "tags comment": [solved("#Tags: ['hide', 'Solution']\nSECRET")],
    "tag comment in text": [text("<!-- tag: solution -->\nSECRET")],
    "tag lost": [solved("# Solution 5.2\nSECRET")],
    "region": [solved("KEPT\n### BEGIN SOLUTION\nSECRET\n### END SOLUTION")],
    "region first": [solved("# BEGIN SOLUTION\nSECRET\n# END SOLUTION\nKEPT")],
    "lower case": [solved("KEPT\n#begin solution\nSECRET\n#end solution")],
    "CRLF": [solved("KEPT\r\n// BEGIN SOLUTION\r\nSECRET\r\n// END SOLUTION\r\n")],
    "region in text": [
        text("KEPT\n\n=== BEGIN SOLUTION ===\nSECRET\n=== END SOLUTION ===")
    ],
    "region with a picture": [
        text(
            "KEPT\n<!-- BEGIN SOLUTION -->\n![](attachment:a.png)\n"
            "<!-- END SOLUTION -->",
            attachments=PICTURE,
        )
    ],
    "region in a raw cell": [raw("# BEGIN SOLUTION\nSECRET\n# END SOLUTION\nKEPT")],
    "nbgrader code": [having(solved("SECRET"), nbgrader=GRADED)],
    "nbgrader text": [having(text("SECRET"), nbgrader=GRADED)],
    "nbgrader region": [
        having(code("KEPT\n# BEGIN SOLUTION\nSECRET\n# END SOLUTION"), nbgrader=GRADED)
    ],
    "Exercise2": [
        having(text("KEPT"), solution2="hidden", solution2_first=True),
        having(text("SECRET"), solution2="hidden"),
    ],
    "line": [solved("KEPT = SECRET # SOLUTION\nSECRET #SOLUTION NO PROMPT")],
    "rest of the cell": [solved("KEPT\n# SOLUTION\nSECRET")],
    "bold word": [text("KEPT?\n\n**SOLUTION:** SECRET\n\nSECRET")],
    "Otter block": otter(text("SECRET"), solved("SECRET"), code("KEPT = 1 # SOLUTION")),
    "Otter fences": otter(text("SECRET"), make=fenced),
    "Otter fences in one cell": [
        text(
            "KEPT\n```otter\n# BEGIN SOLUTION\n```\nSECRET\n"
            "```otter\n# END SOLUTION\n```"
        )
    ],
    "other spaces": [code("KEPT\n# BEGIN\tSOLUTION\nSECRET\n# END\xa0SOLUTION")],
    "region in backticks": [text("KEPT\n`BEGIN SOLUTION`\nSECRET\n`END SOLUTION`")],
    "other comments": [code("KEPT = SECRET // SOLUTION\nSECRET(':)') #  SOLUTION")],
    "line in text": [
        text("KEPT\n\nSECRET <!-- SOLUTION -->\n```\nx = SECRET # SOLUTION\n```")
    ],
    "heading in text": [text("KEPT\n## SOLUTION\nSECRET")],
    "other bold words": [
        text("> __Solution 2.__ SECRET"),
        text("<b>Solution</b>SECRET"),
    ],
    "Quarto tag": [code("#| tags: [solution]\nSECRET")],
    "flag and line": [having(code("SECRET\nx = SECRET # SOLUTION"), nbgrader=GRADED)],
    "Otter block and bold word": otter(text("SECRET\n\n**Solution:** SECRET")),
    "Otter include": otter(text("KEPT", tags=["otter_include"]), text("SECRET")),
}
PRIVATE = {
    "hidden tests": [
        solved("KEPT\n### BEGIN HIDDEN TESTS\nSECRET\n### END HIDDEN TESTS")
    ],
    "mark scheme": [text("KEPT\nBEGIN MARK SCHEME\nSECRET\nEND MARK SCHEME")],
    "Otter tests": otter(
        code("KEPT"),
        solved("# hidden\nSECRET"),
        solved('""" # BEGIN TEST CONFIG\nhidden: true\n""" # END TEST CONFIG\nSECRET'),
        block="TESTS",
    ),
    "YAML's yes": [code('""" # BEGIN TEST CONFIG\n  hidden: yes\n"""\nSECRET')],
    "tagged test": [code("SECRET", tags=["hidden_tests"])],
    "ignored": [text("## Ignore ##\nSECRET"), code("KEPT\nSECRET # IGNORE")],
    "old hidden test": [solved("## Hidden Test ##\nSECRET")],
    "old question": [text("KEPT\n```\nBEGIN QUESTION\nname: SECRET\n```")],
    "settings": [raw("# ASSIGNMENT CONFIG\nSECRET: 1"), solved("## Ignore ##\nSECRET")],
}
MARKED = SOLUTIONS | PRIVATE


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """A folder with each kind of export of each kind of mark."""
    folder = tmp_path_factory.mktemp("marks")
    for name, cells in MARKED.items():
        save(folder / f"{name}.ipynb", text("Question"), *cells, text("After"))
    assert simcourse("handout", folder, "--out", folder / "handout") == 0
    assert simcourse("slides", folder, "--out", folder / "slides") == 0
    assert simcourse("slides", folder, "--no-solutions", "--out", folder / "bare") == 0
    return folder


def body(path):
    page = path.read_text("utf-8").partition("<body>")[2].partition("<script")[0]
    return BeautifulSoup(page, "html.parser")


@pytest.mark.parametrize("name", MARKED)
def test_students_get_all_but_what_is_marked(exported, name):
    nbformat.validate(load(exported / "handout" / f"{name}.ipynb"))
    wanted = ["Question", "After", *["KEPT"] * ("KEPT" in str(MARKED[name]))]
    handout = (exported / "handout" / f"{name}.ipynb").read_text("utf-8")
    for content in (handout, str(body(exported / "bare" / f"{name}.html"))):
        assert "SECRET" not in content
        assert "BEGIN" not in content
        assert all(word in content for word in wanted)


@pytest.mark.parametrize("name", SOLUTIONS)
def test_on_a_slide_it_waits_for_a_key(exported, name):
    deck = body(exported / "slides" / f"{name}.html")
    assert "SECRET" in "".join(str(part.extract()) for part in deck.select(".fragment"))
    assert "SECRET" not in str(deck)


@pytest.fixture
def handout(tmp_path):
    def make(*cells, flags=()):
        source = save(tmp_path / "a.ipynb", *cells)
        if simcourse("handout", source, *flags, "--out", tmp_path / "out") == 0:
            return load(tmp_path / "out" / "a.ipynb")
        assert not (tmp_path / "out" / "a.ipynb").exists()

    return make


def test_what_is_left_of_marked_code_is_a_scaffold_that_runs(handout):
    source = """\
def f(x):
    a, b = x, 2 # SOLUTION
    seed(1) # SEED
    ### BEGIN SOLUTION
    c = 3
    ### END SOLUTION
    # BEGIN SOLUTION NO PROMPT
    d = 4
    # END SOLUTION
    \""" # BEGIN PROMPT
    d = ...
    \""" # END PROMPT
    return a == b # SOLUTION"""
    assert handout(code(source)).cells[0].source.splitlines() == [
        "def f(x):",
        "    a, b = ...",
        "    ...  # Your answer",
        "    d = ...",
        "    return ...",
    ]


@pytest.mark.parametrize(
    "cell",
    [
        code("### BEGIN SOLUTION\nx = 1"),
        code("x = 1\n### END SOLUTION"),
        code("# BEGIN SOLUTION\n# BEGIN SOLUTION\n# END SOLUTION"),
        code("# BEGIN HIDDEN TESTS\n# END SOLUTION"),
        code("x = f(1,\n      2) # SOLUTION"),
        code("x = 1 + \\\n    2 # SOLUTION"),
        code('x = """a\nb""" # SOLUTION'),
        text("It is BEGIN SOLUTION 42 END SOLUTION."),
        raw("# BEGIN SOLUTION"),
        raw("# END SOLUTION"),
    ],
    ids=lambda cell: cell.source,
)
def test_marks_that_do_not_pair_up_are_refused_by_cell(handout, capsys, cell):
    assert handout(text("Question"), cell) is None
    assert "a.ipynb: cell 2: " in capsys.readouterr().err


def test_a_solution_that_is_only_spoken_of_is_no_mark(handout, capsys):
    cells = [
        text("Write `### BEGIN SOLUTION` above the solution."),
        code("x = solve(a, b)  # solution of the system\nanswer: int = 3"),
        text("End a line with `# SOLUTION`.\nAnswer the question.\nSolutions vary."),
        code("# hidden layers\nn = 3", tags=["resolution", "no-solution"]),
    ]
    assert handout(*cells).cells == cells
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    "cell",
    [
        text("### Solution\n\n42"),
        text("<details><summary><b>Answer</b></summary>42</details>"),
        code("x = 42", tags=["answer"]),
        code("x = 42", tags=["instructor-only"]),
        text("**Answer:** 42"),
        text("### Solution to exercise 3\n42"),
        text("```{solution} ex1\n42\n```"),
        code("x = 42  # solution"),
        code("import os\n# Solution\nx = 42"),
        code("#@title Solution\nx = 42"),
        code("### START CODE HERE ###\nx = 42\n### END CODE HERE ###"),
        code("### HASHED AUTOTEST f(42)"),
    ],
)
def test_an_unmarked_answer_is_not_kept_in_silence(handout, capsys, cell):
    assert handout(cell).cells == [cell]
    assert "cell 1: kept, but it looks like an answer" in capsys.readouterr().err


def test_hidden_tests_in_otters_metadata_go(tmp_path):
    cases = [{"code": "KEPT", "hidden": False}, {"code": "SECRET", "hidden": True}]
    metadata = {"otter": {"tests": {"q1": {"suites": [{"cases": cases}]}}}}
    nbformat.write(v4.new_notebook(metadata=metadata), tmp_path / "a.ipynb")
    assert simcourse("handout", tmp_path, "--out", tmp_path / "out") == 0
    written = json.dumps(load(tmp_path / "out" / "a.ipynb"))
    assert ("KEPT" in written, "SECRET" in written) == (True, False)


def test_folded_solutions_are_text_that_any_viewer_shows_shut(handout):
    made = handout(
        code("scaffold", tags=["exercise"]),
        solved("# Solution 1.2\nSECRET = '```'", tags=["solution"]),
        text("<details><summary>Why</summary>SECRET</details>", tags=["solution"]),
        code("KEPT = SECRET # SOLUTION"),
        flags=["--fold-solutions"],
    )
    nbformat.validate(made)
    html = HTMLExporter(template_name="basic").from_notebook_node(made)[0]
    page = BeautifulSoup(html, "html.parser")
    folds = [fold.extract() for fold in page.select("details:not([open])")]
    assert [fold.summary.text for fold in folds] == ["Solution 1.2", "Why", "Solution"]
    assert all("SECRET" in fold.text for fold in folds)
    assert ("KEPT" in page.text, "SECRET" in page.text) == (True, False)


LINES = st.lists(st.sampled_from(["x = 1", "", "    y()", "# a note"]), max_size=3)
REGION = st.tuples(
    LINES,
    st.sampled_from(["### ", "#", "    # ", "% "]),
    st.sampled_from(["SOLUTION", "HIDDEN TESTS", "MARK SCHEME"]),
    LINES,
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(REGION, max_size=4), st.sampled_from(["code", "markdown"]))
def test_exactly_the_lines_outside_any_regions_stay(regions, kind):
    lines, outside = [], []
    for before, sign, name, inside in regions:
        outside += before
        lines += [*before, f"{sign}BEGIN {name}", *inside, f"{sign}END {name}"]
    stripped = Blocks().strip(kind, "\n".join([*lines, "last"]), 1, keep=False)
    left = [line for line in stripped.text.split("\n") if "Your answer" not in line]
    assert left == [*outside, "last"]

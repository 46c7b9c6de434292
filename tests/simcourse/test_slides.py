"""What goes on which slide. How the slides look is tested in tests/browser."""

import base64
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from made_notebooks import code, figure, png, printed, save, shown, simcourse, text

from simcheck import yours


@pytest.fixture
def export(tmp_path):
    def run(*cells, name="talk"):
        source = save(tmp_path / f"{name}.ipynb", *cells)
        assert simcourse("slides", source, "--out", tmp_path / "out") == 0
        return page(tmp_path / "out" / f"{name}.html")

    return run


def page(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def words(deck, selector=".content"):
    return [" ".join(part.get_text().split()) for part in deck.select(selector)]


def test_slide_types(export):
    deck = export(
        code("set_up", "skip"),
        text("Early", "notes"),
        text("# Title", "slide"),
        text("## Part\n\nA", "slide"),
        text("B", ""),
        text("Say this", "notes"),
        text("C", "fragment"),
        text("D", "-"),
        code("", "slide"),
        text("E", "subslide"),
    )
    assert words(deck) == ["Title", "Part A B C D", "E"]
    assert words(deck, ".notes") == ["Early", "Say this"]
    assert words(deck, ".fragment") == ["C", "D"]
    assert words(deck, "footer")[1:] == ["Title Part 2 / 3", "Title Part 3 / 3"]


def test_without_slide_metadata_headings_start_slides(export):
    deck = export(
        text("# Title\n\nLead\n\n## One\n\n### Detail\n\nA"),
        code("# not a heading"),
        text("### Two\n\nB"),
    )
    assert words(deck) == ["Title Lead", "One Detail A # not a heading", "Two B"]


def test_an_answer_waits_for_a_key_and_is_unfolded(export):
    answer = "<details><summary>Answer</summary>\n\nSince $a*b*c<1$.\n\n</details>"
    deck = export(text("Why?", "slide"), text(answer, "", ["solution"]))
    assert words(deck, "details[open].fragment") == ["Answer Since $a*b*c<1$."]


def test_rooms_and_supplied_code_stay_off_and_any_fold_waits(export):
    deck = export(
        text("Why? <details><summary>Hint</summary>Think</details>", "slide"),
        text("**Your answer.** *Double-click here, and write.*", tags=["answer"]),
        code("supplied()", "slide", ["folded"], [printed("Result")]),
    )
    assert words(deck) == ["Why? HintThink", "Result"]
    assert words(deck, ".fragment") == ["HintThink"]


def test_whose_function_ran_is_left_unsaid(export, capsys):
    yours("uniform", lambda low, high, n, rng: ...)
    said = capsys.readouterr().out
    assert "uniform" in said
    assert words(export(code("f()", outputs=[printed(f"{said}0.5")]))) == ["f() 0.5"]


def test_without_solutions_no_slide_is_left_empty(tmp_path):
    source = save(
        tmp_path / "a.ipynb",
        text("Task", "slide"),
        code("secret", "slide", ["solution"]),
        text("secret", "notes", ["solution"]),
        text("secret", "slide", ["solution", "result"]),
        text("After", ""),
    )
    assert simcourse("slides", source, "--no-solutions", "--out", tmp_path) == 0
    deck = page(tmp_path / "a.html")
    assert (words(deck), words(deck, ".notes")) == (["Task", "After"], [])


@pytest.mark.parametrize(
    ("source", "selector", "wanted"),
    [
        ("<div>$a<b$ and $c>d$</div>", ".content div", ["$a<b$ and $c>d$"]),
        ("|a|b|\n|-|-|\n|$P(A|B)$|$\\|x\\|$|", "td", ["$P(A|B)$", "$\\|x\\|$"]),
        ("- a\n  $$\n  x\n  - y\n  $$\n- b", "li", ["a $$ x - y $$", "b"]),
        ("1. a\n\n   $$x_1*y_1*z$$\n2. b", "li", ["a $$x_1*y_1*z$$", "b"]),
        ("> $$\n> x\n> $$", "blockquote", ["$$ x $$"]),
        (r"\\(a_1\\) and \\[b_1\\]", ".content p", [r"\(a_1\) and \[b_1\]"]),
        ("`$a` *b* `c$` @@0@@ $d$", "code, em", ["$a", "b", "c$"]),
        ("@@0@@ `@@0@@` $d$", ".content p", ["@@0@@ @@0@@ $d$"]),
        ("```sh\necho $a\n\n$b\n```\n*c* $d$", "pre, em", ["echo $a $b", "c"]),
        ("$5\n\n*and* $6, \\$7", ".dollar, em", ["$", "and", "$", "$"]),
        ("- [x] done", "li", ["☑ done"]),
    ],
)
def test_markdown_leaves_mathematics_alone(export, source, selector, wanted):
    assert words(export(text(source)), selector) == wanted


PLOTLY = {"application/vnd.plotly.v1+json": {"data": []}}
FRAMES = '<img id="frame"><button>Play</button><script>play()</script>'


@pytest.mark.parametrize(
    "data",
    [
        PLOTLY,
        PLOTLY | {"text/html": "<div id='a'></div><script>draw()</script>"},
        {"text/html": FRAMES, "text/plain": "<Animation>"},
        {"text/html": "<iframe src='https://example.org'></iframe>"},
        {"text/html": "<video src='https://example.org/a.mp4'></video>"},
        {"text/html": "<style>#a {color: red}</style><p id='a'>Red</p>"},
        {"text/html": f"<table><tr>{'<td>1</td>' * 40}</tr></table>"},
        {"text/vnd.mermaid": "graph LR; A-->B"},
        {"text/markdown": "```mermaid\ngraph LR; A-->B\n```"},
        {"application/javascript": "draw()", "text/plain": "<Javascript>"},
        {"application/vnd.jupyter.widget-view+json": {}, "text/plain": "HBox()"},
    ],
    ids=lambda data: str(data)[:40],
)
def test_what_cannot_be_shown_is_named_by_cell(export, capsys, data):
    export(text("# Title"), code("x", outputs=[shown(data)]))
    [line] = capsys.readouterr().err.splitlines()
    assert "talk.ipynb: cell 2: " in line


def test_what_can_be_shown_needs_no_warning(export, capsys):
    still = figure("Still")
    still.data.update(PLOTLY | {"text/html": "<script>draw()</script>"})
    film = '<video><source src="data:video/mp4;base64,AAAA">No video</video>'
    deck = export(code("x", outputs=[still, shown({"text/html": film})]))
    assert deck.select_one("img")["alt"] == "Still"
    assert deck.select_one("video[controls] source")["src"].endswith("AAAA")
    assert capsys.readouterr().err == ""


def test_what_code_cells_show(export):
    stored_controls = shown({"text/plain": "Run this cell"}, widget_placeholder=True)
    view = {"application/vnd.jupyter.widget-view+json": {}, "text/plain": "HBox()"}
    chart = {"text/html": "<script>draw()</script>", "text/plain": "A chart"}
    deck = export(
        code(
            "hidden", "slide", ["slide-hide-input"], [stored_controls, figure("Bars")]
        ),
        code("live", "slide", [], [shown(view), shown(chart)]),
        code(
            "f = 1\ncheck_exercise('a', f)", "slide", ["solution"], [printed("Passed")]
        ),
        code("g()", "slide", ["solution"], [printed("1%\r\x1b[31m100%\x1b[0m\n")]),
    )
    assert words(deck) == [
        "",
        "live A chart",
        "f = 1 check_exercise('a', f)",
        "g() 100%",
    ]
    assert [image["alt"] for image in deck.select("img.figure")] == ["Bars"]


def test_pictures_are_embedded_or_named_as_left_out(export, tmp_path, capsys):
    (tmp_path / "dé 1.png").write_bytes(png())
    encoded = base64.b64encode(png()).decode()
    source = (
        "![a](dé%201.png) <img src='dé 1.png'> ![b](attachment:x.png) "
        "![web](https://example.org/c.png) ![lost](lost.png) ![no](talk.ipynb)"
    )
    deck = export(text(source, attachments={"x.png": {"image/png": encoded}}))
    sources = [image["src"] for image in deck.select("img")]
    assert sources == [f"data:image/png;base64,{encoded}"] * 3
    assert words(deck) == ["[web] [lost] [no]"]
    assert capsys.readouterr().err.count("is left out") == 3


def test_half_a_character_or_an_odd_attachment_stops_nothing(tmp_path, capsys):
    cell = text("HALF ![b](attachment:x)", attachments={"x": {"application/json": {}}})
    source = save(tmp_path / "a.ipynb", cell)
    source.write_text(source.read_text().replace("HALF", "\\ud83c"))
    assert simcourse("slides", source, "--out", tmp_path) == 0
    assert words(page(tmp_path / "a.html")) == ["? [b]"]
    assert "cell 1: x is left out" in capsys.readouterr().err


def test_links_lead_to_the_decks_of_the_folder(export):
    export(text("Earlier"), name="week é")
    deck = export(text("[a](week%20é.ipynb#x) [b](no.ipynb) [c](https://example.org)"))
    links = {link.text: link["href"] for link in deck.select(".content a")}
    assert links == {"a": "week%20%C3%A9.html", "c": "https://example.org"}


def test_titles_and_file_names_stay_text(export, tmp_path):
    title = "</title><script>alert(1)</script> & co"
    export(text(f"# `{title}`"), name="a")
    deck = export(text("No title <img src=x onerror=alert(1)>"), name="b & #1 {{x}}")
    assert deck.title.text == "b & #1 {{x}}"
    assert not deck.select("[onerror]")
    assert page(tmp_path / "out" / "a.html").title.text == title
    index = page(tmp_path / "out" / "index.html")
    assert {link["href"]: link.text for link in index.select("a")} == {
        "a.html": title,
        "b%20%26%20%231%20%7B%7Bx%7D%7D.html": "b & #1 {{x}}",
    }


def test_a_notebook_called_index_or_without_cells_still_gets_a_deck(tmp_path):
    assert simcourse("slides", save(tmp_path / "index.ipynb"), "--out", tmp_path) == 0
    [link] = page(tmp_path / "index.html").select("a")
    assert words(page(tmp_path / link["href"])) == ["index"]


def test_without_the_extra_it_says_what_to_install(tmp_path):
    program = (
        "import sys; sys.modules['nh3'] = None; from simcourse.cli import main; "
        "sys.exit(main(['slides', '--out', 'out']))"
    )
    result = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 1
    [line] = result.stderr.splitlines()
    assert 'pip install ".[slides]"' in line


def test_a_table_with_uneven_rows_is_a_table(export):
    deck = export(text("| a | b |\n|-|-|\n| 1 |\n| `x\\|y` | $|x|$ | extra |"))
    assert words(deck, "td") == ["1", "", "x|y", "$|x|$"]


def test_jupyters_ways_with_dollars_colours_and_backspaces(export):
    deck = export(
        text(r"\\$5 or \\$6 in <font color='red'>red</font>"),
        code("", outputs=[printed("10%\b\b\b99%")]),
    )
    assert words(deck) == ["$5 or $6 in red 99%"]
    assert deck.font["color"] == "red"


def test_text_after_an_unknown_tag_stays(export):
    deck = export(text("Save <mean> to <path> now: <math><mn>0.5</mn></math>"))
    assert words(deck) == ["Save to now: 0.5"]


def test_a_widget_beside_printed_text_is_named_too(export, capsys):
    widget = shown({"text/plain": "Output()"}, widget_placeholder=True)
    export(code("x", outputs=[printed("Title"), widget]))
    assert "talk.ipynb: cell 1: " in capsys.readouterr().err

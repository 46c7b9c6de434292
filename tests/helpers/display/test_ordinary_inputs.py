"""Figures, tables and sliders do not mislead on what a user brings."""

import base64
import datetime
import io

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image
from scipy import stats

from helpers import display as show
from helpers.display import sliders, style
from helpers.display.plot import _fingerprint


def axes(plot):
    return plot.figure().axes[0]


def bars(ax):
    return {bar.get_center()[0].round(9): bar.get_height() for bar in ax.patches}


@pytest.mark.parametrize("die", [stats.randint(1, 7), (range(1, 7), [1 / 6] * 6)])
def test_a_face_that_never_shows_stands_beside_its_theory(die):
    ax = axes(show.bars([1, 2, 3, 4, 5] * 20, die))
    assert bars(ax) == {1: 0.2, 2: 0.2, 3: 0.2, 4: 0.2, 5: 0.2, 6: 0}
    assert ax.lines[0].get_ydata() == pytest.approx([1 / 6] * 6)


@pytest.mark.parametrize(
    "target", [stats.binom(2, 0.5, loc=0.5), {0.5: 0.25, 1.5: 0.5, 2.5: 0.25}]
)
def test_bars_between_whole_numbers(target):
    ax = axes(show.bars([0.5, 1.5, 2.5, 2.5], target))
    assert bars(ax) == {0.5: 0.25, 1.5: 0.25, 2.5: 0.5}
    assert ax.lines[0].get_ydata() == pytest.approx([0.25, 0.5, 0.25])


@pytest.mark.parametrize("law", [stats.chi2(1), stats.beta(0.3, 0.3), stats.gamma(0.1)])
def test_a_pole_does_not_flatten_the_bars(law):
    ax = axes(show.histogram(law.rvs(5000, random_state=1), law))
    assert ax.get_ylim()[1] < 2 * ax.patches[0].get_data().values.max()


@pytest.mark.parametrize("law", [stats.cauchy(), stats.pareto(1), stats.lognorm(2)])
def test_a_long_tail_is_cut_and_owned_up_to(law):
    ax = axes(show.histogram(law.rvs(5000, random_state=2), law))
    heights, edges, _ = ax.patches[0].get_data()
    shares = heights * np.diff(edges)
    assert shares.max() < 0.6
    assert ax.texts[0].get_text() == f"{1 - shares.sum():.1%}\nout of view"


@pytest.mark.parametrize("points", [6, 25, 57, 130])
@pytest.mark.parametrize("step", [1, 0.1, 5])
def test_values_on_a_grid_make_no_comb(points, step):
    x = np.tile(np.arange(points) * step, 10)
    heights = axes(show.histogram(x)).patches[0].get_data().values
    assert heights == pytest.approx(1 / (points * step))


def test_nor_do_values_that_lie_on_the_edges():
    x = np.tile(np.arange(-40, 40) / 10, 10)
    heights = axes(show.histogram(x, span=(-4, 4))).patches[0].get_data().values
    assert heights == pytest.approx(1 / 8)


def test_a_discrete_tail_has_one_dot_a_value():
    x = stats.geom(0.3).rvs(2000, random_state=3)
    at, beyond = axes(show.tail(x, stats.geom(0.3))).lines[0].get_data()
    assert at.tolist() == np.unique(x)[:-1].tolist()
    assert beyond == pytest.approx([np.mean(x > value) for value in at])


@pytest.mark.parametrize(
    ("shape", "stairs"), [((200, 1), 1), ((1, 200), 1), ((4, 50), 4)]
)
def test_a_column_is_one_staircase(shape, stairs):
    x = np.random.default_rng(4).random(shape)
    assert len(axes(show.ecdf(x, stats.uniform())).lines) == stairs + 1


@pytest.mark.parametrize("law", [stats.expon(), stats.geom(0.5)])
@pytest.mark.parametrize("draw", [show.histogram, show.ecdf, show.qq, show.tail])
def test_masked_values_are_left_out_and_nan_is_refused(draw, law):
    masked = np.ma.masked_equal([1, 2, -999, 4], -999)
    assert (
        _fingerprint(draw(masked, law).figure())
        == _fingerprint(draw([1, 2, 4], law).figure())
        != {}
    )
    with pytest.raises(ValueError, match="sample.*nan"):
        draw([1, 2, np.nan], law)


@pytest.mark.parametrize("place", ["heads", datetime.date(2020, 1, 2)])
def test_plain_matplotlib_may_place_text_at_a_word_or_a_date(place):
    figure = Figure()
    ax = figure.add_subplot(title="Mine")
    ax.bar([place], [3])
    ax.text(place, 3, "x")
    ax.annotate("y", (place, 2))
    assert _fingerprint(figure)["text/plain"].startswith("Figure: Mine [")


def test_a_figure_that_the_digest_cannot_read_is_left_alone():
    figure = Figure()
    ax = figure.add_subplot()
    ax.text("no such category", 1, "x")
    assert _fingerprint(figure) == {}


def test_a_figure_suits_a_light_page_and_a_dark_one():
    data, _ = show.histogram([1, 2, 2.5], title="A title")._repr_mimebundle_()
    image = Image.open(io.BytesIO(base64.b64decode(data["image/png"])))
    assert np.mean(np.asarray(image.convert("RGBA"))[..., 3] == 0) > 0.5
    for colour in style.INK, style.SAMPLE, style.THEORY:
        linear = ((np.array(to_rgb(colour)) + 0.055) / 1.055) ** 2.4
        light = linear @ [0.2126, 0.7152, 0.0722] + 0.05
        assert min(1.05 / light, light / 0.056) > 3  # WCAG, on white and on #111.


@pytest.mark.parametrize(
    ("heading", "value", "text"),
    [
        ("x", 3.2e-5, "3.2 × 10⁻⁵"),
        ("x", -0.00032, "−0.00032"),
        ("x", 0.0, "0.000"),
        ("x", 2.5e20, "2.500 × 10²⁰"),
        ("top-value", -3.5, "−3.500"),
        ("top-value", 0.0002, "0.0002"),
        ("log p-value", -3.5, "−3.500"),
        ("KS p-value", 0.0002, "< 0.001"),
    ],
)
def test_a_number_keeps_its_digits(heading, value, text):
    assert repr(show.table({heading: [value]})) == f"{heading}\n{text}"


def test_a_data_frame_keeps_its_rows_and_headings():
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame({"coin": ["a", "b"], "n": [1, 2], "x": [0.5, 1.5]})
    expected = "coin | n | x\na | 1 | 0.500\nb | 2 | 1.500"
    assert repr(show.table(frame)) == expected
    assert repr(show.table(frame.set_index(["coin", "n"]))) == expected
    assert repr(show.table(frame.set_index("coin")["n"])) == "coin | n\na | 1\nb | 2"


def test_a_record_array_keeps_its_rows_and_headings():
    records = np.array([(1, 0.5)], dtype=[("n", int), ("x", float)])
    assert repr(show.table(records)) == "n | x\n1 | 0.500"


@pytest.mark.parametrize(
    "draw",
    [lambda a=1: 1 / a, lambda a=1: show.scatter([1], [1] * (2 - a))],
    ids=["in the function", "in the drawing"],
)
def test_an_error_under_a_slider_takes_the_place_of_the_picture(draw, monkeypatch):
    shown = []

    class Handle:
        def update(x, **_):
            shown.append(x)

    monkeypatch.setattr(sliders, "display", lambda x, **_: shown.append(x) or Handle)
    show.explore(draw, a=[0, 1])
    shown[0].children[0].value = 0
    assert shown[-1]["text/plain"].startswith("No picture for a = 0.")
    assert "Error: " in shown[-1]["text/plain"]
    shown[0].children[0].value = 1
    assert "No picture" not in str(shown[-1])


def test_a_label_with_dollars_is_not_read_as_mathematics():
    figure = show.bars(["$_$"], {"$_$": 0.5, "$1-$5": 0.5}).figure()
    figure.draw_without_rendering()
    assert r"\$1-\$5" in [tick.get_text() for tick in figure.axes[0].get_xticklabels()]


def test_table_rounds_an_interval_and_an_array_of_one_number():
    cells = [
        (np.float64(1 / 3), 2 / 3),
        np.array(1 / 3),
        (1, 2),
        np.timedelta64(5, "s"),
    ]
    lines = repr(show.table({"x": cells})).splitlines()
    assert lines == ["x", "(0.333, 0.667)", "0.333", "(1, 2)", "5 seconds"]


def test_table_refuses_columns_that_it_would_pair_wrongly():
    class Series(list):
        reset_index = None

    a, b = Series([1, 2]), Series([20, 10])
    a.index, b.index = ["x", "y"], ["y", "x"]
    with pytest.raises(ValueError, match="one order"):
        show.table({"a": a, "b": b})
    with pytest.raises(TypeError, match="column 'a'"):
        show.table({"a": {"x", "y"}, "b": [1, 2]})


def test_a_true_value_of_nan_is_refused():
    with pytest.raises(ValueError, match="truth"):
        show.intervals([0, 1], [1, 2], np.nan)
    with pytest.raises(ValueError, match="truth"):
        show.estimates([0, 1], np.nan, bins=2)


def test_a_masked_matrix_has_no_ellipse():
    matrices = np.ma.masked_greater([[[1, 0], [0, 99]]], 5)
    sample = show.ellipses(matrices, np.eye(2)).figure().axes[0].lines[0]
    assert np.isnan(sample.get_ydata()).all()


def test_table_refuses_counts_of_different_values():
    pd = pytest.importorskip("pandas")
    counts = {name: pd.Series(list(name)).value_counts() for name in ("xxy", "yyz")}
    with pytest.raises(ValueError, match="one index"):
        show.table(counts)


def test_table_writes_numpys_numbers_in_a_tuple_as_any_others():
    assert "(0.100, 2)" in repr(show.table({"a": [(np.float32(0.1), np.int64(2))]}))


def test_a_histogram_on_a_log_axis_has_bins_of_one_ratio():
    x = np.geomspace(1e-3, 1e5, 800)
    heights, edges, _ = axes(show.histogram(x, xscale="log")).patches[0].get_data()
    assert edges == pytest.approx(np.geomspace(1e-3, 1e5, 41))
    assert heights @ np.diff(edges) == pytest.approx(1)


def test_a_pmf_is_drawn_as_its_distribution():
    x, law = np.arange(20, 40), stats.poisson(30)
    curve = axes(show.histogram(x, law.pmf)).lines[0].get_ydata()
    assert curve[:-1] == pytest.approx(law.pmf(x))


def test_no_bar_hides_another():
    prizes = {1: 0.5, 10: 0.25, 10**6: 0.25}
    ax = axes(show.bars([1, 1, 1, 10], prizes))
    assert bars(ax) == {0: 0.75, 1: 0.25, 2: 0}
    assert [name.get_text() for name in ax.get_xticklabels()] == [
        "1",
        "10",
        "1,000,000",
    ]


def test_tick_labels_far_from_0_stay_short():
    figure = show.histogram(1e9 + np.linspace(0, 1e-3, 99)).figure()
    figure.draw_without_rendering()
    assert max(len(name.get_text()) for name in figure.axes[0].get_xticklabels()) < 9


def test_ecdf_of_a_data_frame_has_a_staircase_for_each_column():
    frame = pytest.importorskip("pandas").DataFrame(np.arange(100).reshape(50, 2))
    assert len(axes(show.ecdf(frame, stats.norm())).lines) == 2 + 1


def test_qq_owns_up_to_infinite_values():
    ax = axes(show.qq([1, 2, 3, np.inf], stats.expon()))
    assert ax.texts[0].get_text() == "25.0%\nout of view"


def test_what_cannot_be_drawn_truly_is_refused():
    with pytest.raises(ValueError, match="low must be at most high"):
        show.intervals([3], [1], 2)
    with pytest.raises(ValueError, match="cov must be"):
        show.contours([[0, 0]], [0, 0], [[1, 2], [2, 1]]).figure()

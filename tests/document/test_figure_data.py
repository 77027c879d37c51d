"""A figure's data name each series, and are what it draws."""

import numpy as np
import pandas as pd
import pytest

from shigen.plots.kobe import draw_kobe
from shigen.plots.style import new_figure
from shigen.results.figure_data import figure_data
from tests.drawn import drawing_faults, naming_faults

VALUES = np.random.default_rng(1).lognormal(size=200)


@pytest.fixture
def panel():
    return new_figure()[1][0]


@pytest.mark.parametrize("kind", ["bar", "step", "stepfilled", "stairs"])
def test_a_histogram_gives_its_counts_and_bins_however_it_is_drawn(panel, kind):
    counts, edges = np.histogram(VALUES, np.geomspace(0.01, 100, 12))
    if kind == "stairs":
        panel.stairs(counts, edges, fill=True)
    else:
        panel.hist(VALUES, edges, histtype=kind)
    data = figure_data(panel.figure)
    assert set(zip(data["series"], data["mark"], strict=True)) == {("度数", "bar")}
    assert data["y"].tolist() == counts.tolist()
    np.testing.assert_allclose(data["x"] - data["width"] / 2, edges[:-1])


def test_a_band_gives_both_edges_under_the_name_of_its_line(panel):
    panel.fill_between([1, 2, 3, 4, 5], [4, 5, np.nan, 7, 8], [1, 2, 3, 3, 4], color="red")
    panel.plot([1, 5], [2, 6], color="red", label="予測")
    band = figure_data(panel.figure).query("series == '予測の区間'").groupby("mark")
    assert band["y"].agg(list).to_dict() == {"lower": [1, 2, 3, 4], "upper": [4, 5, 7, 8]}
    assert band["x"].agg(list).tolist() == [[1, 2, 4, 5]] * 2


def test_a_series_is_named_by_its_label_its_look_or_its_axis():
    figure, (left, right) = new_figure(1, 2, sharey=True)
    left.plot([1, 2], color="red", label="シナリオ1")
    left.plot([2, 3], color="red", lw=0.3, label="_試行例")
    left.set_ylabel("親魚量")
    right.plot([3, 4], color="red")
    right.plot([4, 5], color="blue")
    right.twinx().axhline(1)
    named = figure_data(figure)[["panel", "series"]].drop_duplicates().to_numpy().tolist()
    in_right = [["2", name] for name in ("シナリオ1", "親魚量", "補助線")]
    assert named == [["1", "シナリオ1"], ["1", "試行例"], *in_right]
    assert left.get_legend_handles_labels()[1] == ["シナリオ1"]


def test_a_kobe_plot_has_its_years_and_says_which_are_cut_off(panel):
    path = pd.DataFrame({"b": [5, np.nan, 0.5], "f": [0.2, np.nan, 1.5]}, [2017, 2018, 2019])
    draw_kobe(panel, path, 2, 2)
    data = figure_data(panel.figure)
    assert data[["series", "point", "x"]].to_numpy().tolist() == [
        ["推移", "2017", 5],
        ["推移", "2019", 0.5],
        ["最終年", "2019", 0.5],
    ]
    assert data["outside"].notna().tolist() == [True, False, False]


def test_words_and_dates_along_an_axis_come_with_their_numbers():
    figure, (left, right) = new_figure(1, 2)
    left.barh(["低M", "高M"], [3, -2], left=10)
    right.plot(pd.to_datetime(["2020-04-01"]), [1], "o")
    bars, day = (rows for _, rows in figure_data(figure).groupby("panel"))
    assert bars[["y_text", "x", "base"]].to_numpy().tolist() == [["低M", 3, 10], ["高M", -2, 10]]
    assert day["x_text"].tolist() == ["2020-04-01"]


@pytest.mark.parametrize("draw", ["imshow", "pcolormesh"])
def test_a_heat_map_gives_its_cells(panel, draw):
    getattr(panel, draw)([[1, 2, 3], [4, 5, 6]])
    cells = figure_data(panel.figure).pivot(index="y", columns="x", values="value")
    assert cells.to_numpy().tolist() == [[1, 2, 3], [4, 5, 6]]


def test_every_kind_of_mark_is_listed_and_a_missing_one_is_noticed(panel):
    panel.errorbar([1, 2], [3, 4], [0.5, 1], fmt="o", capsize=2, label="観測値")
    panel.scatter([1.5, np.nan], [2, 3], label="標本")
    panel.stackplot([0, 3], [[1, 1.2], [0.3, 0.4]], labels=["0歳", "1歳"])
    panel.bar([2.5], [1], bottom=[2], label="棒")
    panel.fill([0, 1, 0.5], [4, 4.1, 5], label="領域")
    panel.axhspan(5.5, 6, label="範囲")
    panel.axline((0, 0.1), slope=1, label="対角線")
    panel.contour([0, 3], [0, 6], [[0, 10], [10, 30]], levels=[2.5])
    panel.figure.draw_without_rendering()
    data = figure_data(panel.figure)
    assert drawing_faults(panel.figure, data) == naming_faults(data) == []
    assert data["series"].nunique() == 9
    for name in data["series"].unique():
        assert drawing_faults(panel.figure, data[data["series"] != name]), name

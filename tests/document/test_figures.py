"""What all figures share: ticks, and the labels of points."""

from contextlib import nullcontext
from itertools import combinations

import numpy as np
import pytest
from matplotlib.text import Text

from shigen.plots import style
from shigen.plots.point_labels import label_points
from shigen.plots.style import commas, legend_above, new_figure
from shigen.results.drawing import draw


@pytest.mark.parametrize(("count", "fewest"), [(12, 12), (80, 25)])
def test_labels_cover_no_label_and_no_point(count, fewest):
    figure, (panel,) = new_figure()
    points = np.random.default_rng(count).lognormal(0, 0.6, (count, 2))
    panel.plot(*points.T, "o-")
    figure.draw_without_rendering()
    label_points(panel, {str(1870 + n): point for n, point in enumerate(points)})
    figure.set_dpi(600)  # so that glyphs are not rounded to whole pixels
    figure.draw_without_rendering()
    # The text's own extent leaves out any leader.
    boxes = [Text.get_window_extent(text) for text in panel.texts]
    assert len(boxes) >= fewest
    assert panel.texts[0].get_text() == "1870"
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert not any(box.count_contains(panel.transData.transform(points)) for box in boxes[1:])
    assert all(panel.bbox.count_contains(box.get_points()) == 2 for box in boxes)


def test_a_label_leaves_a_tangle_of_lines():
    figure, (panel,) = new_figure()
    (zigzag,) = panel.plot([0.44, 0.56] * 30, np.linspace(0.1, 0.9, 60))
    panel.set(xlim=(0, 1), ylim=(0, 1))
    figure.draw_without_rendering()
    label_points(panel, {"2020": np.array([0.5, 0.5])})
    figure.draw_without_rendering()
    line = zigzag.get_transform().transform_path(zigzag.get_path())
    assert not line.intersects_bbox(Text.get_window_extent(panel.texts[0]), filled=False)


@pytest.mark.parametrize(
    ("scale", "ticks", "printed"),
    [
        ("linear", [-0.5, 0, 0.5, 1], ["−0.5", "0.0", "0.5", "1.0"]),
        ("linear", [0, 1500], ["0", "1,500"]),
        ("log", [0.1, 1, 1000], ["0.1", "1", "1,000"]),
    ],
)
def test_ticks_have_commas_and_equal_decimals(scale, ticks, printed):
    _, (panel,) = new_figure()
    panel.set(yscale=scale)
    panel.set_yticks(ticks)
    commas(panel)
    assert [label.get_text() for label in panel.get_yticklabels()] == printed


def test_a_legend_too_wide_for_its_figure_takes_more_rows():
    figure, (panel,) = new_figure()
    for peel in range(1, 7):
        panel.plot([0, peel], label=f"直近の{peel}年分を除く")
    legend_above(figure, 6)
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert len(legend.get_texts()) == 6
    assert figure.bbox.containsx(legend.get_window_extent().x1)


@pytest.mark.parametrize("seed", range(2))
def test_remembered_measurements_change_no_byte(seed, monkeypatch):
    def drawn():
        rng = np.random.default_rng(seed)
        figure, panels = new_figure(2, 2)
        panels[3].sharey(panels[2])
        for panel, scale in zip(panels, ("log", "linear", "linear", "linear"), strict=True):
            panel.plot(rng.lognormal(rng.uniform(-3, 12), 1, 20), label="親魚量")
            panel.set(yscale=scale, ylabel="親魚量", xlabel="親魚量")
            panel.text(0, 1, "親魚量", size=rng.integers(5, 12), ha=rng.choice(["left", "right"]))
        commas(panels[1])
        panels[1].twinx().plot([0, 1e-3])
        legend_above(figure)
        first = draw(figure).text
        panels[0].set_xticks([1, 2], ["一", "二"], rotation=45)  # as a researcher might
        return first, draw(figure).text

    remembered = drawn()
    monkeypatch.setattr(style, "measured_once", nullcontext)
    assert drawn() == remembered

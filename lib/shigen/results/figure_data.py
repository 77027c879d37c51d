"""The points that a figure draws, as a table that its reader can take away."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from shigen.numerics.arrays import Floats

_NAME_COLUMNS = ["panel", "series", "mark", "x_axis", "y_axis"]


def figure_data(figure: Figure) -> pd.DataFrame:
    """Return every line, point, bar and area outline, in the units of the axes."""
    series = [
        (_names(panel, number, label, mark), points)
        for number, panel in enumerate(figure.axes, start=1)
        if panel.get_label() != "<colorbar>"
        for label, mark, points in _series(panel)
        if len(points)
    ]
    table = pd.DataFrame([names for names, _ in series], columns=_NAME_COLUMNS)
    x, y = np.vstack([np.empty((0, 2)), *(points for _, points in series)]).T
    return table.loc[table.index.repeat([len(points) for _, points in series])].assign(x=x, y=y)


def _names(panel: Axes, number: int, label: str, mark: str) -> list[str]:
    return [
        panel.get_title("left") or str(number),
        label,
        mark,
        panel.get_xlabel(),
        panel.get_ylabel(),
    ]


def _series(panel: Axes) -> Iterator[tuple[str, str, Floats]]:
    for number, line in enumerate(panel.lines, start=1):
        yield _label(line, number), "line", _in_data(panel, line, np.asarray(line.get_xydata()))
    for number, bars in enumerate(panel.containers, start=1):
        if isinstance(bars, BarContainer):
            upright = bars.orientation == "vertical"
            ends = [
                (bar.get_center()[0], bar.get_height())
                if upright
                else (bar.get_width(), bar.get_center()[1])
                for bar in bars
            ]
            yield _label(bars, number), "bar", np.array(ends, dtype=np.float64)
    for number, shapes in enumerate(panel.collections, start=1):
        if isinstance(shapes, PathCollection):
            yield _label(shapes, number), "point", np.asarray(shapes.get_offsets(), np.float64)
        else:
            for path in shapes.get_paths():
                yield _label(shapes, number), "outline", np.asarray(path.vertices, np.float64)


def _label(artist: Artist | BarContainer, number: int) -> str:
    label = str(artist.get_label() or "_")
    return str(number) if label.startswith("_") else label


def _in_data(panel: Axes, line: Artist, points: Floats) -> Floats:
    """A threshold runs across the panel, so one of its coordinates is no value."""
    is_data = line.get_transform().contains_branch_separately(panel.transData)
    return np.where(is_data, points, np.nan)

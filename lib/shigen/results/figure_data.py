"""The points that a figure draws, as a table that its reader can take away."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.category import StrCategoryFormatter
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import FixedLocator

from shigen.numerics.arrays import Floats
from shigen.results.figure_marks import Marks, panel_marks
from shigen.results.figure_names import SeriesNames, axis_name, one_line, part_names

_ALWAYS = ["panel", "series", "mark", "x_axis", "y_axis", "x", "y"]
# Each of these is left out of a figure that has no use for it.
_WHERE_NEEDED = ["point", "x_text", "y_text", "part", "base", "width", "size", "value", "outside"]


def figure_data(figure: Figure) -> pd.DataFrame:
    """Return every line, point, bar, band and outline, in the units of the axes."""
    series = list(_series(figure))
    if not series:
        return pd.DataFrame(columns=_ALWAYS)
    sizes = [len(own["x"]) for own in series]

    def column(name: str) -> np.ndarray:
        cells = (np.asarray(own.get(name), dtype=object) for own in series)
        return np.concatenate(list(map(np.broadcast_to, cells, sizes)))

    table = pd.DataFrame({name: column(name) for name in [*_ALWAYS, *_WHERE_NEEDED]})
    table = table[column("drawn").astype(bool)].infer_objects()
    if (table["part"] == 1).all():
        table["part"] = None
    return table.drop(columns=[name for name in _WHERE_NEEDED if table[name].isna().all()])


def _series(figure: Figure) -> Iterator[dict[str, Any]]:
    names, parts = SeriesNames(figure), Counter[tuple[str, ...]]()
    for title, panel in _titled_panels(figure):
        axes = {"panel": title, "x_axis": axis_name(panel, "x"), "y_axis": axis_name(panel, "y")}
        words = {tuple(t.xy): t.get_text() for t in panel.texts if isinstance(t, Annotation)}
        limits = np.sort([panel.get_xlim(), panel.get_ylim()]).T  # asking also settles them
        ticks = _tick_words(panel.xaxis), _tick_words(panel.yaxis)
        for marks in panel_marks(panel):
            if not (drawn := _drawn(marks)).any():
                continue
            name, (x, y) = names.of(panel, marks), marks.points.T
            parts[title, name, marks.kind] += 1
            yield {
                **axes,
                **marks.more,
                "series": name,
                "mark": marks.kind,
                "x": x,
                "y": y,
                "point": part_names(marks) or [words.get(at) for at in zip(x, y, strict=True)],
                "x_text": _texts(panel.xaxis, ticks[0], x),
                "y_text": _texts(panel.yaxis, ticks[1], y),
                "part": parts[title, name, marks.kind],
                "outside": [cut or None for cut in _outside(marks, *limits).tolist()],
                "drawn": drawn,
            }


def _titled_panels(figure: Figure) -> Iterator[tuple[str, Axes]]:
    """Yield each panel under its title or number. A second axis is part of the panel under it."""
    titles: dict[object, str] = {}
    for panel in figure.axes:
        if panel.get_label() != "<colorbar>":
            title = one_line(panel.get_title("left") or panel.get_title()) or str(len(titles) + 1)
            yield titles.setdefault(panel.get_subplotspec() or panel, title), panel


def _drawn(marks: Marks) -> np.ndarray:
    """Tell which points show. A missing value leaves a gap, but a threshold has no other end."""
    artist, known = marks.artist, np.isfinite(marks.points)
    if marks.kind == "bar":
        return np.asarray(known.all(axis=1))
    is_data = artist.get_transform().contains_branch_separately(artist.axes.transData)
    runs_across = marks.kind != "point" and not all(is_data)
    return np.asarray((known.any if runs_across else known.all)(axis=1) & artist.get_visible())


def _outside(marks: Marks, low: Floats, high: Floats) -> np.ndarray:
    """Tell which points the axes cut off."""
    slack = 1e-9 * (high - low)
    beyond = (marks.points < low - slack) | (marks.points > high + slack)
    if marks.kind == "bar":  # its length is no place on the axis
        return np.asarray(beyond[:, int(getattr(marks.artist, "orientation", "") == "horizontal")])
    return np.asarray(beyond.any(axis=1) & marks.artist.get_clip_on())


def _tick_words(axis: Axis) -> dict[float, str]:
    """Return the words that stand for numbers along an axis, such as the names of ages."""
    formatter = axis.get_major_formatter()
    is_set = isinstance(axis.get_major_locator(), FixedLocator)
    if axis.get_scale() != "linear" or not (is_set or isinstance(formatter, StrCategoryFormatter)):
        return {}
    places = list(axis.get_majorticklocs())
    texts = list(map(one_line, formatter.format_ticks(places)))
    numbers = pd.to_numeric([t.replace(",", "").replace("−", "-") for t in texts], errors="coerce")
    return {} if np.allclose(numbers, places) else dict(zip(places, texts, strict=True))


def _texts(axis: Axis, words: dict[float, str], values: Floats) -> list[str | None] | None:
    if isinstance(axis.get_major_locator(), dates.DateLocator):
        return [None if np.isnan(day) else f"{dates.num2date(day):%Y-%m-%d}" for day in values]
    return [words.get(round(value, 9)) for value in values] if words else None

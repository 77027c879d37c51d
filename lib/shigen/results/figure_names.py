"""Finds the name by which a reader knows each series of a figure.

A label that begins with _ names a series in the figure's data, and stays out of the legend.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from shigen.results.figure_marks import Marks

_NO_LABEL = re.compile(r"|None|_(child\d+|container\d+|line\d+|no_?legend_)")
_PARTS = "shigen_parts"


def name_parts(artists: Artist | Sequence[Artist], names: Iterable[object]) -> None:
    """Name each point of a line, such as by its year, or each line of a collection.

    The names go in the `point` column of the figure's data, and nothing is drawn.
    """
    (artist,) = [artists] if isinstance(artists, Artist) else artists
    setattr(artist, _PARTS, [str(name) for name in names])


def part_names(marks: Marks) -> list[str]:
    """Return a name for each point, if `name_parts` gave any."""
    names: list[str] = getattr(marks.artist, _PARTS, [])
    if isinstance(marks.artist, LineCollection):
        names = names[marks.part : marks.part + 1] * len(marks.points)
    return names if len(names) == len(marks.points) else []  # a notebook may have changed them


def one_line(text: object) -> str:
    return re.sub(r"(?<=[!-~])\n(?=[!-~])", " ", str(text)).replace("\n", "")


def axis_name(panel: Axes, which: str) -> str:
    """Return an axis' label, which a grid of panels may print only once."""
    figure = panel.get_figure(root=True)
    assert figure
    shared = getattr(panel, f"get_shared_{which}_axes")().get_siblings(panel)
    own = [getattr(p, f"get_{which}label")() for p in figure.axes if p in shared]
    every = {getattr(p, f"get_{which}label")() for p in figure.axes} - {""}
    overall = getattr(figure, f"get_sup{which}label")()
    labels = [
        getattr(panel, f"get_{which}label")(),
        *own,
        overall,
        *(every if len(every) == 1 else ()),
    ]
    return one_line(next(filter(None, labels), ""))


class SeriesNames:
    """Names a series by its label, else by a labelled one that looks the same, else by its axis."""

    def __init__(self, figure: Figure) -> None:
        self._lines = [line for panel in figure.axes for line in panel.lines if _label(line)]
        self._containers = {
            child: container
            for panel in figure.axes
            for container in panel.containers
            for child in container.get_children()
        }

    def of(self, panel: Axes, marks: Marks) -> str:
        artist = marks.artist
        if name := marks.name or _label(artist) or _label(self._containers.get(artist)):
            return name
        if marks.kind in ("lower", "upper"):
            colours = [to_hex(colour) for colour in np.atleast_2d(artist.get_facecolor())]
            keyed = [line for line in self._lines if _is_key(line) and [_look(line)[0]] == colours]
            return f"{_only_name(keyed, panel) or _quantity(panel, marks)}の区間"
        if not isinstance(artist, Line2D):
            return _quantity(panel, marks)
        if np.isnan(marks.points).all(axis=0).any():  # it runs across the panel
            return "補助線"
        alike = [line for line in self._lines if _look(line) == _look(artist)]
        return _only_name(alike, panel) or _quantity(panel, marks)


def _label(artist: Artist | Container | None) -> str:
    label = str(artist.get_label()) if artist is not None else ""
    return "" if _NO_LABEL.fullmatch(label) else one_line(label.removeprefix("_"))


def _is_key(line: Line2D) -> bool:
    return not str(line.get_label()).startswith("_") and line.get_linestyle() != "None"


def _look(line: Line2D) -> tuple[Any, ...]:
    return (
        to_hex(line.get_color()),
        line.get_linestyle(),
        line.get_linewidth(),
        str(line.get_marker()),
    )


def _only_name(lines: Sequence[Line2D], panel: Axes) -> str:
    """Return the label that these lines agree on. Those of the panel itself come first."""
    names = {_label(line) for line in [own for own in lines if own.axes is panel] or lines}
    return names.pop() if len(names) == 1 else ""


def _quantity(panel: Axes, marks: Marks) -> str:
    along = "x" if getattr(marks.artist, "orientation", "") == "horizontal" else "y"
    return axis_name(panel, along) or ("度数" if marks.kind == "bar" else "値")

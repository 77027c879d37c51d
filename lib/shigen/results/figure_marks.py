"""Reads the marks of a panel back from matplotlib's artists, in the units of its axes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import (
    Collection,
    FillBetweenPolyCollection,
    LineCollection,
    PathCollection,
    QuadMesh,
)
from matplotlib.container import BarContainer
from matplotlib.contour import ContourSet
from matplotlib.lines import AxLine, Line2D
from matplotlib.patches import Patch, Polygon, Rectangle, StepPatch
from matplotlib.path import Path

from shigen.numerics.arrays import Floats


@dataclass(frozen=True)
class Marks:
    """Points of one kind: line, point, bar, lower, upper (a band's edges), outline or cell."""

    artist: Any
    kind: str
    points: Floats
    more: dict[str, Any] = field(default_factory=dict)  # other columns
    part: int = 0  # which of the artist's paths
    name: str = ""  # where the artist itself says what it is


def panel_marks(panel: Axes) -> Iterator[Marks]:
    """Yield all that is drawn on a panel but its words and its background (zorder 0)."""
    bars = [container for container in panel.containers if isinstance(container, BarContainer)]
    in_bars = {patch for container in bars for patch in container}
    for line in panel.lines:
        yield _line(panel, line)
    yield from map(_bars, filter(None, bars))
    for shapes in panel.collections:
        yield from _collection(panel, shapes)
    for patch in panel.patches:
        if patch not in in_bars and patch.get_zorder() > 0:
            yield from _patch(panel, patch)
    for image in panel.images:
        values: Any = image.get_array()
        left, right, bottom, top = image.get_extent()
        if values.ndim == 2:  # not a photograph
            ends = (top, bottom) if image.origin == "upper" else (bottom, top)
            x, y = (
                np.linspace(left, right, values.shape[1] + 1),
                np.linspace(*ends, len(values) + 1),
            )
            yield _cells(image, np.dstack(np.meshgrid(x, y)))


def _line(panel: Axes, line: Line2D) -> Marks:
    points = np.asarray(line.get_xydata(), np.float64)
    if isinstance(line, AxLine):
        points = (line.get_transform() - panel.transData).transform(points)
    else:
        # A threshold runs across the panel, so one of its coordinates is no value.
        is_data = line.get_transform().contains_branch_separately(panel.transData)
        points = np.where(is_data, points, np.nan)
    is_joined = line.get_linestyle() != "None" and len(points) > 1
    return Marks(line, "line" if is_joined or str(line.get_marker()) == "None" else "point", points)


def _bars(bars: BarContainer) -> Marks:
    x, y, width, height = np.array([bar.get_bbox().bounds for bar in bars], np.float64).T
    if bars.orientation == "horizontal":
        return Marks(bars, "bar", np.c_[width, y + height / 2], {"base": x, "width": height})
    return Marks(bars, "bar", np.c_[x + width / 2, height], {"base": y, "width": width})


def _collection(panel: Axes, shapes: Collection) -> Iterator[Marks]:
    if isinstance(shapes, PathCollection):
        points = np.ma.filled(np.ma.asarray(shapes.get_offsets(), np.float64), np.nan)
        more = {"size": shapes.get_sizes(), "value": shapes.get_array()}
        own = {name: v for name, v in more.items() if v is not None and len(v) == len(points)}
        yield Marks(shapes, "point", points, own)
    elif isinstance(shapes, QuadMesh):
        yield _cells(shapes, np.asarray(shapes.get_coordinates(), np.float64))
    elif isinstance(shapes, ContourSet):
        yield from _contours(shapes)
    else:
        is_data = shapes.get_transform().contains_branch_separately(panel.transData)
        for part, path in enumerate(shapes.get_paths()):
            points = np.where(is_data, np.asarray(path.vertices, np.float64), np.nan)
            if not isinstance(shapes, FillBetweenPolyCollection):
                kind = "line" if isinstance(shapes, LineCollection) else "outline"
                yield Marks(shapes, kind, points, part=part)
                continue
            # Its outline is a start, one edge, a turn, the other edge backwards, and the start.
            edges = points[1 : len(points) // 2], points[len(points) // 2 + 1 : -1][::-1]
            for kind, edge in zip(("lower", "upper"), np.sort(edges, axis=0), strict=True):
                yield Marks(shapes, kind, edge, part=part)


def _contours(contours: ContourSet) -> Iterator[Marks]:
    levels = [f"{level:g}" for level in np.asarray(contours.levels)]
    if contours.filled:
        below, above = (contours.extend in (end, "both") for end in ("min", "max"))
        ends = [*[""] * below, *levels, *[""] * above]
        levels = [f"{low}～{high}" for low, high in pairwise(ends)]
    scale = contours.colorbar.long_axis.get_label_text() if contours.colorbar else "等値線"
    for level, path in zip(levels, contours.get_paths(), strict=True):
        points = np.asarray(path.vertices, np.float64)
        for ring in np.split(points, np.flatnonzero(path.codes == Path.MOVETO)[1:]):
            yield Marks(contours, "outline", ring, name=f"{scale} {level}")


def _cells(cells: Any, corners: Floats) -> Marks:
    values = np.ma.filled(np.ma.asarray(cells.get_array(), np.float64), np.nan).ravel()
    centres = (
        corners if values.size == corners.size / 2 else (corners[1:, 1:] + corners[:-1, :-1]) / 2
    )
    more = {"value": values} if values.size == centres.size / 2 else {}
    return Marks(cells, "cell", centres.reshape(-1, 2), more)


def _patch(panel: Axes, patch: Patch) -> Iterator[Marks]:
    is_data = patch.get_data_transform().contains_branch_separately(panel.transData)
    points = patch.get_patch_transform().transform(np.asarray(patch.get_path().vertices))
    if isinstance(patch, Rectangle) and not all(is_data):  # a band across the panel
        low, high = np.where(is_data, np.sort(points[[0, 2]], axis=0), np.nan)
        yield from (Marks(patch, "lower", low[None]), Marks(patch, "upper", high[None]))
    elif isinstance(patch, Polygon | StepPatch) and (steps := _steps(patch, points)):
        yield steps
    else:
        yield Marks(patch, "outline", np.where(is_data, points, np.nan))


def _steps(patch: Patch, outline: Floats) -> Marks | None:
    """Return the bars of an upright histogram that was drawn as one outline, if this is one."""
    if len(outline) < 4:
        return None
    end = int(np.argmax(outline[:, 0]))
    lefts, rights, base = outline[1:end:2], outline[2 : end + 1 : 2], outline[0, 1]
    if not end or end % 2 or (lefts[:, 1] != rights[:, 1]).any():
        return None
    if (lefts[:, 0] != outline[:end:2, 0]).any() or (outline[end + 1 :, 1] != base).any():
        return None
    more = {"base": base, "width": rights[:, 0] - lefts[:, 0]}
    return Marks(patch, "bar", (lefts + rights) / 2 - [0, base], more)

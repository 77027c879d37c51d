"""Label a panel's points, so that no label covers another label or a marker."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke
from matplotlib.text import Annotation
from numpy.typing import NDArray

from shigen.numerics.arrays import Floats
from shigen.plots.lines import BLACK
from shigen.plots.style import SMALL_TEXT

_SQUARE = np.array([(1, 0), (0, 1), (1, 1), (-1, 1), (1, 0.4), (-1, 0.4), (0.4, 1), (-0.4, 1)])
_SIDES = np.hstack([_SQUARE, -_SQUARE]).reshape(-1, 2)
_HALF_CHARACTER = np.array([0.29, 0.45])  # of the text's size
# Lengths are in printer's points.
_GAPS = np.array([3.2, 8.0, 14.0, 21.0, 30.0])  # a label beyond the first has a leader
_MARKER_RADIUS = 2.6
_LINE_STEP = 2.0
_DETOUR = 12.0  # how much farther a label goes to stay off a line, plus the length it would hide
_HALO = withStroke(linewidth=1.4, foreground="white")
_LEADER = {"arrowstyle": "-", "linewidth": 0.4, "color": BLACK, "shrinkA": 0, "shrinkB": 2}


def label_points(panel: Axes, labels: Mapping[str, Floats], size: float = SMALL_TEXT) -> None:
    """Put each label near its point, earlier ones first, and off lines where it can.

    A label with no free place is left out, except the first. The layout must be final.
    """
    scale = 72 / panel.figure.dpi
    low, high = panel.bbox.get_points() * scale
    centres, along_lines = _drawn(panel, scale)
    halves = np.full_like(centres, _MARKER_RADIUS)
    gaps, sides = np.repeat(_GAPS, len(_SIDES)), np.tile(_SIDES, (len(_GAPS), 1))
    reaches = sides * (gaps / np.linalg.norm(sides, axis=1))[:, None]
    for number, (text, point) in enumerate(labels.items()):
        spot = panel.transData.transform(point) * scale
        if not ((low <= spot) & (spot <= high)).all():
            continue
        half = _HALF_CHARACTER * size * (len(text), 1)
        places = spot + reaches + sides * half
        outside = ((places - half < low) | (places + half > high)).any(axis=1)
        leaders = _leaders(spot, places, gaps)
        covered = _overlaps(places, half + halves, centres)
        covered += _overlaps(leaders.reshape(-1, 2), halves, centres).reshape(len(gaps), -1).sum(1)
        crossed = _overlaps(places, half + _LINE_STEP / 2, along_lines)
        cost = gaps + _DETOUR * (crossed > 0) + _LINE_STEP * crossed
        best = np.lexsort((cost, covered, outside))[0]
        if number == 0 or not (outside[best] or covered[best]):
            label = _write(panel, text, point, places[best] - spot, leader=gaps[best] > _GAPS[0])
            label.set(fontsize=size, in_layout=False, path_effects=[_HALO] if crossed[best] else [])
            centres = np.vstack([centres, places[best], leaders[best]])
            halves = np.vstack([halves, half + 1.2, np.full_like(leaders[best], _LINE_STEP / 2)])


def _leaders(spot: Floats, places: Floats, gaps: Floats) -> Floats:
    """Return points along the leader to each place, and NaN beyond its end."""
    steps = np.arange(2 * _MARKER_RADIUS, _GAPS[-1], _LINE_STEP)
    directions = (places - spot) / np.linalg.norm(places - spot, axis=1, keepdims=True)
    lengths = np.where(steps < gaps[:, None], steps, np.nan)
    return np.asarray(spot + lengths[..., None] * directions[:, None])


def _drawn(panel: Axes, scale: float) -> tuple[Floats, Floats]:
    """Return where the panel's markers are, and closely spaced points along its lines."""
    markers, along = [np.empty((0, 2))], [np.empty((0, 2))]
    longest = np.hypot(*panel.bbox.size) * scale
    for line in panel.lines:
        points = line.get_transform().transform(np.reshape(line.get_xydata(), (-1, 2))) * scale
        if line.get_marker() != "None":
            markers.append(points)
        if line.get_linestyle() != "None":
            lengths = np.nan_to_num(np.linalg.norm(np.diff(points, axis=0), axis=1))
            counts = (np.minimum(lengths, longest) / _LINE_STEP).astype(int) + 1
            along += map(np.linspace, points[:-1], points[1:], counts)
    return np.vstack(markers), np.vstack(along)


def _overlaps(places: Floats, within: Floats, centres: Floats) -> NDArray[np.int_]:
    """Count, for each place, the centres that are `within` reach of it both ways."""
    reach = np.broadcast_to(within, centres.shape)
    low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
    near = ((low - reach < centres) & (centres < high + reach)).all(axis=1)
    across, up = (np.abs(places[:, [n]] - centres[near, n]) < reach[near, n] for n in (0, 1))
    return np.asarray((across & up).sum(axis=1))


def _write(panel: Axes, text: str, point: Floats, offset: Floats, *, leader: bool) -> Annotation:
    return panel.annotate(
        text,
        tuple(point),
        tuple(offset),
        textcoords="offset points",
        ha="center",
        va="center_baseline",
        bbox={"boxstyle": "square,pad=0", "fc": "none", "ec": "none"},
        arrowprops=_LEADER if leader else None,
    )

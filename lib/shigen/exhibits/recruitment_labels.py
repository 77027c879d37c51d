"""Label as many points as there is room for, so that no label touches another."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from shigen.models.arrays import Flags, Floats

# All in printer's points.
_TEXT_SIZE = 6.0
_HALF_DIGIT = (0.28 * _TEXT_SIZE, 0.5 * _TEXT_SIZE)
_MARKER_RADIUS = 2.4
_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])


def label_points(panel: Axes, points: Floats, labels: Sequence[str], lines: Floats) -> None:
    """Write each label beside its point, earlier ones first, off `lines` where possible.

    The figure's layout and the panel's limits must be final.
    """
    to_points = 72 / panel.figure.dpi
    spots, line_spots = (panel.transData.transform(xy) * to_points for xy in (points, lines))
    low, high = panel.bbox.get_points() * to_points
    centres, halves = spots, np.full_like(spots, _MARKER_RADIUS)
    for point, spot, label in zip(points, spots, labels, strict=True):
        if (spot < low).any() or (spot > high).any():
            continue
        half = np.array(_HALF_DIGIT) * (len(label), 1) + 0.4
        places = spot + _DIRECTIONS * (half + _MARKER_RADIUS + 0.1)
        inside = ((places - half > low) & (places + half < high)).all(axis=1)
        free = places[inside & ~_touch(places, half, centres, halves)]
        if len(free):
            place = free[np.argmin(_touch(free, half, line_spots, np.zeros_like(line_spots)))]
            centres, halves = np.vstack([centres, place]), np.vstack([halves, half])
            panel.annotate(
                label,
                tuple(point),
                tuple(place - spot),
                textcoords="offset points",
                ha="center",
                va="center_baseline",
                fontsize=_TEXT_SIZE,
                bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0},
                zorder=2.5,  # over lines, under points
            )


def _touch(places: Floats, half: Floats, centres: Floats, halves: Floats) -> Flags:
    """Tell, for a box at each place, whether it overlaps any of the other boxes."""
    overlaps = np.all(np.abs(places[:, None] - centres) < half + halves, axis=2)
    return np.asarray(np.any(overlaps, axis=1))

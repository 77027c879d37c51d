"""Label points of a scatter so that no label covers another."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from shigen.exhibits.style import SMALL_TEXT
from shigen.models.arrays import Floats

_ANGLES = np.radians([45, 135, -45, -135, 90, -90, 0, 180])
_DISTANCES = (3.0, 9.0, 16.0, 24.0)  # points
_CHARACTER_WIDTH = 0.6
_POINTS_PER_SEGMENT = 40


def label_points(panel: Axes, labels: Mapping[str, Floats], path: Floats) -> None:
    """Put each label in the nearest place that is clear of `path` and of earlier labels.

    A label that has no such place is left out, except the first. NaN breaks the path.
    """
    scale = panel.figure.dpi / 72
    frame, dots = panel.get_window_extent(), panel.transData.transform(path)
    along = np.linspace(dots[:-1], dots[1:], _POINTS_PER_SEGMENT).reshape(-1, 2)
    dots = np.vstack([dots, along])
    taken: list[Bbox] = []
    for text, position in labels.items():
        centre = panel.transData.transform(position)
        if not frame.contains(*centre):
            continue
        half = np.array([_CHARACTER_WIDTH * len(text), 1.0]) * SMALL_TEXT / 2
        places = []
        for distance in _DISTANCES:
            for direction in np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]):
                offset = distance * direction + np.sign(direction.round(3)) * half
                box = Bbox(centre + scale * np.array([offset - half, offset + half]))
                if frame.count_contains(box.get_points()) == 2 and not box.count_overlaps(taken):
                    covered = box.padded(1.5 * scale).count_contains(dots)
                    places.append((covered, distance, offset, box))
        best = min(places, key=lambda place: place[:2], default=None)
        if best is None or (best[0] and taken):
            continue
        _, distance, offset, box = best
        taken.append(box.padded(scale))
        leader = {"arrowstyle": "-", "linewidth": 0.4, "color": "0.2", "shrinkA": 0, "shrinkB": 2}
        panel.annotate(
            text,
            tuple(position),
            tuple(offset),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=SMALL_TEXT,
            bbox={"boxstyle": "square,pad=0", "fc": "none", "ec": "none"},
            arrowprops=leader if distance > _DISTANCES[0] else None,
        ).set_in_layout(False)

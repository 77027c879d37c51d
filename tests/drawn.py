"""Holds a figure's data against the shapes that matplotlib draws."""

import numpy as np
import pandas as pd
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from scipy.spatial import KDTree


def naming_faults(data):
    """Return the series that have no name, or share their axis' name with another."""
    series = data["series"].fillna("").astype(str)
    nameless = series.str.fullmatch(r"\d{0,3}|値|_.*|[a-z_]+_t")
    shared = (series == data["y_axis"]) & (data.get("part", 1) > 1) & (data["mark"] != "bar")
    return (
        data.loc[nameless | shared, ["panel", "series", "mark"]]
        .drop_duplicates()
        .to_dict("records")
    )


def drawing_faults(figure, data):
    """Return where a drawn corner is not in the data, or the data have one that is not drawn."""
    faults = []
    for panel in figure.axes:
        if panel.get_label() == "<colorbar>" or not len(drawn := _drawn(panel)):
            continue
        candidates = (_listed(panel, rows) for _, rows in data.groupby(["panel", "y_axis"]))
        if not any(_same(drawn, listed) for listed in candidates):
            faults.append((panel.get_title("left"), panel.get_ylabel()))
    return faults


def _same(drawn, listed):
    listed = listed[np.isfinite(listed).all(axis=1)]
    gaps = (KDTree(a).query(b)[0] for a, b in [(drawn, listed), (listed, drawn)])
    return len(listed) and all(gap.max() < 0.01 for gap in gaps)  # in pixels


def _drawn(panel):
    """Return every vertex of the panel's lines, shapes and dots, in pixels."""
    found = [line.get_transform().transform(line.get_xydata()) for line in panel.lines]
    paths = [(p, p.get_path()) for p in panel.patches if p.get_zorder() > 0]
    for shapes in panel.collections:
        if isinstance(shapes, PathCollection):
            found.append(shapes.get_offset_transform().transform(shapes.get_offsets()))
        else:
            paths += [(shapes, path) for path in shapes.get_paths()]
    for artist, path in paths:
        vertices = path.vertices[path.codes != Path.CLOSEPOLY].reshape(-1, 2)
        if np.isfinite(pixels := artist.get_transform().transform(vertices)).any():
            found.append(pixels)
    points = np.vstack([np.empty((0, 2)), *found])
    return points[np.isfinite(points).all(axis=1)]


def _listed(panel, rows):
    """Return the corners that the rows describe, in pixels."""
    bars, others = rows[rows["mark"] == "bar"], rows[rows["mark"] != "bar"]
    corners = [
        others[["x", "y"]].fillna({"x": x, "y": y})
        for x, y in zip(panel.get_xlim(), panel.get_ylim(), strict=True)
    ]
    lying = any(getattr(c, "orientation", "") == "horizontal" for c in panel.containers)
    place, length = "yx" if lying else "xy"
    for side, end in [(-0.5, 0), (-0.5, 1), (0.5, 0), (0.5, 1)] if len(bars) else []:
        across, along = bars[place] + side * bars["width"], bars["base"] + end * bars[length]
        corners.append(pd.DataFrame({place: across, length: along}))
    return panel.transData.transform(pd.concat(corners)[["x", "y"]].to_numpy(float))

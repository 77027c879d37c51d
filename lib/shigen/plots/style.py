"""The look of every figure. Importing this module sets matplotlib's style and fonts."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import matplotlib
import matplotlib.style
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Colormap, LinearSegmentedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import Formatter, MaxNLocator, NullFormatter

from shigen import fonts
from shigen.plots.lines import BLACK, BLUE, RED, THRESHOLDS
from shigen.plots.measuring import measured_once
from shigen.results.drawing import draw
from shigen.stock.units import Units

TEXT_WIDTH_MM = 150
SMALL_TEXT = 7
_MM_PER_INCH = 25.4
_AGE_COLOURS = [
    "#4C72B0",
    "#55A868",
    "#DD8452",
    "#C44E52",
    "#8172B3",
    "#937860",
    "#DA8BC3",
    "#8C8C8C",
    "#CCB974",
    "#64B5CD",
]
_YEAR_COLOURS = [BLUE, "#4DAF9A", "#E6B422", RED]

# An installed font of the same name would be preferred, and its version may differ.
_fonts = font_manager.fontManager
_fonts.ttflist = [font for font in _fonts.ttflist if font.name != "Noto Sans CJK JP"]
_fonts.addfont(fonts.GOTHIC)
# A user's matplotlibrc must not change a report.
matplotlib.style.use("default")
# seaborn's look, from matplotlib's own copy: importing it would cost every notebook a second.
matplotlib.style.use(["seaborn-v0_8-ticks", "seaborn-v0_8-paper", "seaborn-v0_8-colorblind"])
matplotlib.rcParams.update(
    {
        "font.family": ["Noto Sans CJK JP", "DejaVu Sans"],
        "patch.edgecolor": "white",
        "patch.force_edgecolor": True,
        "patch.linewidth": 0.8,
        "lines.markeredgewidth": 1.0,
        "figure.constrained_layout.wspace": 0.05,
        "font.size": 9,
        "axes.labelsize": 9,
        "axes.titlesize": 9,
        "axes.titlelocation": "left",
        "axes.linewidth": 0.7,
        "axes.formatter.useoffset": False,
        "xtick.labelsize": 8,
        "ytick.labelsize": 8,
        "xtick.major.size": 3,
        "ytick.major.size": 3,
        "xtick.major.width": 0.7,
        "ytick.major.width": 0.7,
        "legend.fontsize": 8,
        "legend.title_fontsize": 8,
        "legend.frameon": False,
        "lines.linewidth": 1.2,
        "lines.markersize": 4,
        "svg.hashsalt": "shigen",
        "text.parse_math": False,  # a label with $ in it is still text
    },
)


class _ShownFigure(Figure):
    def draw(self, renderer: Any) -> None:
        with measured_once():
            super().draw(renderer)

    def _repr_svg_(self) -> str:
        # Jupyter draws a plain Figure only once pyplot has been used.
        return draw(self).text


def new_figure(
    rows: int = 1, columns: int = 1, *, height_mm: float = 85, **subplots: Any
) -> tuple[Figure, list[Axes]]:
    """Return a figure as wide as the text, and its panels row by row.

    It is printed at its true size, so keep `height_mm` under 190 to leave room for a caption.
    """
    size = (TEXT_WIDTH_MM / _MM_PER_INCH, height_mm / _MM_PER_INCH)
    figure = _ShownFigure(figsize=size, layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **subplots).flat)


def heightened(figure: Figure) -> Figure:
    """Return a figure made tall enough to stand alone on a page of the digest."""
    figure.set_figheight(1.7 * figure.get_figheight())
    return figure


def label_panels(panels: Sequence[Axes], titles: Sequence[str]) -> None:
    """Head the panels a), b), …"""
    for number, (panel, title) in enumerate(zip(panels, titles, strict=True)):
        panel.set_title(f"{chr(ord('a') + number)}) {title}")


class _Commas(Formatter):
    """Ticks with commas and, on a linear axis, equal decimals: 0.5, 1.0, 1.5."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return _tick_texts([x])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        linear = isinstance(self.axis, Axis) and self.axis.get_scale() == "linear"
        return _tick_texts(values) if linear else list(map(self, values))


def _tick_texts(values: Sequence[float]) -> list[str]:
    decimals = max((len(f"{v:.10f}".rstrip("0").partition(".")[2]) for v in values), default=0)
    return [f"{value:z,.{decimals}f}".replace("-", "−") for value in values]


def commas(panel: Axes, axes: Literal["x", "y", "xy"] = "y") -> None:
    """Write ticks as 1,500. Logarithmic axes need this too, as mathtext is off."""
    for name in axes:
        axis = panel.xaxis if name == "x" else panel.yaxis
        axis.set_major_formatter(_Commas())
        axis.set_minor_formatter(NullFormatter())


class _YearLocator(MaxNLocator):
    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        # matplotlib would spread a single year over two centuries.
        return (v0 - 1, v1 + 1) if v0 == v1 else super().nonsingular(v0, v1)


def year_axis(panel: Axes, units: Units) -> None:
    """Label the x axis with whole years."""
    panel.set_xlabel(units.year_label)
    panel.xaxis.set_major_locator(_YearLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def legend_above(figure: Figure, columns: int = 4) -> None:
    """Put one legend for all panels outside them, in as many of `columns` as fit."""
    entries = {
        label: handle
        for panel in figure.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    labels, handles = list(entries), list(entries.values())
    for count in range(columns, 0, -1):
        legend = figure.legend(handles, labels, loc="outside upper center", ncols=count)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


def age_colours(count: int) -> list[tuple[float, float, float]]:
    """Return a colour per age, from blue for the youngest, then green."""
    if count <= len(_AGE_COLOURS):
        return [to_rgb(colour) for colour in _AGE_COLOURS[:count]]
    return _along(matplotlib.colormaps["viridis"], count)


def year_colours(count: int) -> list[tuple[float, float, float]]:
    """Return a colour per year, from blue for the earliest to red for the latest."""
    return _along(LinearSegmentedColormap.from_list("years", _YEAR_COLOURS), count)


def _along(scale: Colormap, count: int) -> list[tuple[float, float, float]]:
    return [to_rgb(scale(step / max(count - 1, 1))) for step in range(count)]


def draw_thresholds(
    panel: Axes, levels: Mapping[str, float], *, vertical: bool, proposed: bool, edged: bool = False
) -> None:
    """Draw the `target`, `limit` and `ban` found in `levels`, which are in the axis' unit.

    An `edged` line has a dark rim, so that it shows on a ground of its own colour.
    """
    rule = panel.axvline if vertical else panel.axhline
    rim: list[Any] = [withStroke(linewidth=2.2, foreground=BLACK)] * edged
    for point, line in THRESHOLDS.items():
        if point in levels:
            label = line.label + ("案" if proposed else "")
            look: dict[str, Any] = {"color": line.colour, "ls": line.dashes, "path_effects": rim}
            rule(levels[point], label=label, zorder=2, **look)


def draw_guide(panel: Axes, level: float, label: str | None = None) -> None:
    """Draw a black dashed level, such as MSY."""
    panel.axhline(level, color=BLACK, linestyle="--", linewidth=0.8, label=label, zorder=2)

"""A figure as SVG text, the same on every run."""

import io
import warnings
from typing import TYPE_CHECKING

from shigen.errors import SETTINGS_FILE, InputError, Problem
from shigen.messages import msg

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Drawing:
    """SVG that a notebook shows. IPython's own class would parse it all first."""

    def __init__(self, text: str) -> None:
        self.text = text

    def _repr_svg_(self) -> str:
        # A notebook is checked and written line by line, and a figure has thousands.
        return self.text[self.text.index("<svg") :].replace("\n", " ")

    def __repr__(self) -> str:
        return "<Drawing>"


def draw(figure: "Figure") -> Drawing:
    # `savefig` would draw everything twice, the first time only to lay it out.
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    canvas, dpi, text = figure.canvas, figure.dpi, io.StringIO()
    try:
        FigureCanvasSVG(figure).print_svg(text, metadata={"Date": None, "Creator": None})
    finally:
        figure.set_canvas(canvas)
        figure.dpi = dpi
    return Drawing(text.getvalue())


def draw_whole(figure: "Figure", where: str, file: str = SETTINGS_FILE) -> Drawing:
    """Draw a figure, or raise InputError if the fonts lack one of its characters."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", message=r"Glyph \d+ .*missing from")
        try:
            return draw(figure)
        except UserWarning as missing:
            fix = msg("Write the label without that character")
            raise InputError(Problem(where, str(missing), fix, file)) from None

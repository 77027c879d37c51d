"""Spares matplotlib from measuring the same text and ticks again, which is half of its work.

Laying a figure out asks for each axis' ticks some 15 times. The answers do not change, so nor does
the drawing. This wraps four of matplotlib's own methods, and leaves alone any that it lacks.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from matplotlib.axis import Axis
from matplotlib.text import Text
from matplotlib.textpath import TextToPath

Method = Callable[..., Any]
_MOST_TEXTS = 10_000
_texts: dict[tuple[Any, ...], Any] = {}  # figures share many labels
_one_at_a_time = threading.RLock()


@contextmanager
def measured_once() -> Iterator[None]:
    """Remember measurements during a block in which only the layout changes a figure."""
    with (
        _one_at_a_time,
        _wrapped(Text, "_get_layout", _text_layout),
        _wrapped(TextToPath, "get_glyphs_with_font", _glyphs),
        _wrapped(Axis, "_update_ticks", partial(_while_axis_stays, {})),
        _wrapped(Axis, "_get_ticklabel_bboxes", partial(_while_axis_stays, {})),
    ):
        if len(_texts) > _MOST_TEXTS:
            _texts.clear()
        yield


@contextmanager
def _wrapped(owner: type, name: str, wrapper: Method) -> Iterator[None]:
    """Have a method call `wrapper` instead, with itself as the first argument."""
    if (method := vars(owner).get(name)) is None:
        yield
        return
    setattr(owner, name, lambda *given, **options: wrapper(method, *given, **options))
    try:
        yield
    finally:
        setattr(owner, name, method)


def _text_layout(method: Method, text: Any, renderer: Any) -> Any:
    if text.get_wrap() or text.get_usetex() or text.get_parse_math():
        return method(text, renderer)
    state = (
        type(renderer),
        text.get_figure(root=True).dpi,
        text.get_text(),
        hash(text.get_fontproperties()),
        text.get_rotation(),
        text.get_rotation_mode(),
        text.get_horizontalalignment(),
        text.get_verticalalignment(),
        text._multialignment,
        text._linespacing,
    )
    if state not in _texts:
        _texts[state] = method(text, renderer)
    return _texts[state]


def _glyphs(method: Method, paths: Any, font: Any, words: str, *given: Any, **options: Any) -> Any:
    if given or not options.get("return_new_glyphs_only"):  # not as the SVG writer asks
        return method(paths, font, words, *given, **options)
    written = options.pop("glyph_map", None) or {}
    if (state := (font, words, repr(options))) not in _texts:
        _texts[state] = method(paths, font, words, **options)
    places, outlines, boxes = _texts[state]
    return places, {name: path for name, path in outlines.items() if name not in written}, boxes


def _while_axis_stays(latest: dict[Axis, Any], method: Method, axis: Any, *given: Any) -> Any:
    """Keep only an axis' latest answer, as it reuses its ticks for the next."""
    if axis.axes.name != "rectilinear":
        return method(axis, *given)
    # Panels that share an axis take their ticks from the length of one of them.
    sizing = getattr(axis.get_major_locator().axis, "axes", axis.axes)
    state = [box.get_points().tobytes() for box in (axis.axes.viewLim, axis.axes.bbox, sizing.bbox)]
    if axis not in latest or latest[axis][0] != state:
        latest[axis] = state, method(axis, *given)
    return latest[axis][1]

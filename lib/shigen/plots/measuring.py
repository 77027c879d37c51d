"""Spares matplotlib from measuring the same text and ticks again, which is half of its work.

Laying a figure out asks for each axis' ticks some 15 times. The answers do not change, so nor does
the drawing. This wraps three of matplotlib's own methods, and leaves alone any that it lacks.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib.axis import Axis
from matplotlib.text import Text

_MOST_TEXTS = 10_000
_texts: dict[Hashable, Any] = {}  # figures share many labels


@contextmanager
def measured_once() -> Iterator[None]:
    """Remember measurements during a block in which only the layout changes a figure."""
    if len(_texts) > _MOST_TEXTS:
        _texts.clear()
    with (
        _remembered(Text, "_get_layout", _text_state, _texts),
        _remembered(Axis, "_update_ticks", _axis_state, _Latest()),
        _remembered(Axis, "_get_ticklabel_bboxes", _axis_state, _Latest()),
    ):
        yield


class _Latest(dict[Any, Any]):
    """Keeps one answer for each axis, as an axis reuses its ticks for the next."""

    def __setitem__(self, state: Any, answer: Any) -> None:
        for earlier in [known for known in self if known[0] is state[0]]:
            del self[earlier]
        super().__setitem__(state, answer)


@contextmanager
def _remembered(
    owner: type, name: str, state_of: Callable[..., Hashable], known: dict[Hashable, Any]
) -> Iterator[None]:
    def remembering(*given: Any) -> Any:
        if (state := state_of(*given)) is None:
            return method(*given)
        if state not in known:
            known[state] = method(*given)
        return known[state]

    if (method := vars(owner).get(name)) is None:
        yield
        return
    setattr(owner, name, remembering)
    try:
        yield
    finally:
        setattr(owner, name, method)


def _text_state(text: Any, renderer: Any) -> Hashable:
    if text.get_wrap() or text.get_usetex() or text.get_parse_math():
        return None
    return (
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


def _axis_state(axis: Any, *_: Any) -> Hashable:
    if axis.axes.name != "rectilinear":
        return None
    # Panels that share an axis take their ticks from the length of one of them.
    sizing = getattr(axis.get_major_locator().axis, "axes", axis.axes)
    boxes = (axis.axes.viewLim, axis.axes.bbox, sizing.bbox)
    return axis, *(box.get_points().tobytes() for box in boxes)

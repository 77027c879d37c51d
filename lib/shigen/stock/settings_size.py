"""Refuses a stock.yaml that would take unbounded time or memory to load."""

from ruamel.yaml import YAML
from ruamel.yaml.events import (
    AliasEvent,
    CollectionEndEvent,
    CollectionStartEvent,
    Event,
    ScalarEvent,
)

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock import limits

_CHARACTERS_AS_A_VALUE = 100  # a long text counts as several


def limit_size(text: str) -> None:
    """Count values and levels as they would be with every alias written out."""
    values = 0
    anchors: dict[str, tuple[int, int]] = {}  # the values and levels of each
    opened: list[tuple[str, int]] = []  # each open collection's anchor, and the values before it
    deepest = [0]  # the levels reached so far inside each
    for event in YAML(typ="safe", pure=True).parse(text):
        levels = 0
        if isinstance(event, CollectionStartEvent):
            # An alias inside its own anchor nests without end.
            anchors[event.anchor] = (0, limits.NESTING)
            opened.append((event.anchor, values))
            deepest.append(0)
            values += 1
        elif isinstance(event, CollectionEndEvent):
            (anchor, before), levels = opened.pop(), deepest.pop() + 1
            anchors[anchor] = (values - before, levels)
        elif isinstance(event, AliasEvent):
            size, levels = anchors.get(event.anchor, (1, 0))
            values += size
        elif isinstance(event, ScalarEvent):
            anchors[event.anchor] = (size := 1 + len(event.value) // _CHARACTERS_AS_A_VALUE, 0)
            values += size
        deepest[-1] = max(deepest[-1], levels)
        if len(opened) + levels > limits.NESTING:
            raise _refusal(
                event,
                msg("it nests deeper than the limit of {nesting} levels", nesting=limits.NESTING),
            )
        if values > limits.SETTINGS_VALUES:
            raise _refusal(
                event,
                msg(
                    "it passes the limit of {settings_values:,} values",
                    settings_values=limits.SETTINGS_VALUES,
                ),
            )


def _refusal(event: Event, cause: str) -> InputError:
    fix = msg("Write it more simply, without aliases inside aliases")
    return InputError(Problem(msg("line {line}", line=event.start_mark.line + 1), cause, fix))

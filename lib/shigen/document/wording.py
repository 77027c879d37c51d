"""The names of a document's values, and generated text written with them in place of numbers."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from markupsafe import Markup

from shigen.document.language import Printer
from shigen.document.markdown import LINE_BREAK, PENDING
from shigen.document.tracing import NAMED, Printed, named, untraced
from shigen.errors import suggestion
from shigen.results.facts import Fact

FACT_NAME = r"[\w.%-]+"


def look_up(values: Mapping[str, Any], name: str) -> Any:
    """Return the value of a dotted name, or raise LookupError with the fix. Nothing is run."""
    value: Any = values
    while name:
        known = _members(value)
        # A key may itself hold a dot, as F0.1 does.
        keys = [key for key in known if f"{name}.".startswith(f"{key}.")]
        if not keys:
            raise LookupError(suggestion(name.partition(".")[0], known))
        key = max(keys, key=len)
        value, name = known[key], name[len(key) + 1 :]
    return value


def _members(value: Any) -> dict[str, Any]:
    is_list = isinstance(value, list)
    pairs = value.items() if isinstance(value, dict) else enumerate(value) if is_list else ()
    return {str(key): member for key, member in pairs if member is not None}


class _Whole(int):
    """A year or count with an identity of its own."""


class _Label(str):
    """Likewise for text with a number in it, such as 2歳."""


@dataclass(frozen=True)
class NamingPrinter(Printer):
    """Prints as usual, and marks each number with the name by which prose can ask for it.

    Words are not named. They are a sentence's meaning, and an author is told when they change.
    """

    names: dict[int, str] = field(default_factory=dict)

    def learn(self, value: Any, name: str = "") -> Any:
        """Return a copy of nested values, whose members this printer knows when it meets them."""
        prefix = f"{name}." if name else ""
        if isinstance(value, dict):
            value = {key: self.learn(member, f"{prefix}{key}") for key, member in value.items()}
        elif isinstance(value, list):
            value = [self.learn(member, f"{prefix}{n}") for n, member in enumerate(value)]
        elif type(value) is int:
            value = _Whole(value)
        elif type(value) is str and re.search(r"\d", value):
            value = _Label(value)
        if isinstance(value, Fact | _Whole | _Label | list) and re.fullmatch(FACT_NAME, name):
            self.names[id(value)] = name
        return value

    def value(self, value: Any) -> Markup:
        printed: Markup = self._marked("", super().value, value)
        return printed

    @property
    def filters(self) -> dict[str, Callable[[Any], Any]]:
        return {name: partial(self._marked, f" | {name}", f) for name, f in super().filters.items()}

    def _marked(self, suffix: str, write: Callable[[Any], Any], value: Any) -> Any:
        if id(value) not in self.names:
            return write(value)
        printed = NAMED.sub(r"\2", str(super().value(write(value))))
        return Printed(named(self.names[id(value)] + suffix, printed))


def as_prose(markdown: str) -> str:
    """Return generated text as an author would type it, with live facts and references."""
    text = untraced(NAMED.sub(r"{{ \1 }}", str(markdown))).replace(LINE_BREAK, "<br>")
    text = re.sub(r"(?<=.)\\([%=+:-])", r"\1", text)  # these need no escape inside a line
    return PENDING.sub(lambda pending: f"[@{pending[2]}]", text)

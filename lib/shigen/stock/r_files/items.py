"""R's serialization format, versions 2 and 3, in its usual big-endian form.

No item states its length in bytes, so code and environments must be parsed to be passed over.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from shigen.stock import limits
from shigen.stock.r_files.values import NULL, OTHER, RValue

_SYMBOL, _PAIRS, _STRING, _BYTECODE, _NIL, _REFERENCE = 1, 2, 9, 21, 254, 255
_CELLS = (_PAIRS, 3, 5, 6, 17)  # also closures, promises, calls and dots
_CONSTANTS = (241, 242, 250, 251, 252, 253)  # the standard environments and markers
_NUMBERS = {10: ">i4", 13: ">i4", 14: ">f8"}
_SKIPPED_WIDTH = {7: 1, 8: 1, 15: 16, 24: 1}  # built-in functions, complex numbers and bytes
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN_1, _UTF_8 = 1 << 9, 1 << 10, 1 << 14, 1 << 15
_ENCODING = re.compile(rb"cp\d+|euc-jp|shift_jis|sjis|latin1|iso-8859-\d+", re.IGNORECASE)
_LONGEST_TEXT = 4 * limits.CELL_CHARACTERS


class FormatError(Exception):
    """The bytes are not what R writes."""


class LimitError(Exception):
    """The file is larger or deeper than `limits` allow."""


class Parser:
    """Reads the one item that follows the mark `X`."""

    def __init__(self, content: memoryview) -> None:
        self._content, self._at = content, 0
        self._references: list[RValue] = []
        self._depth, self._words_left, self._numbers_left = 0, limits.R_WORDS, limits.R_BYTES // 8
        self._encodings = ["utf-8", "cp932"]
        version, _, _ = (self._integer() for _ in range(3))
        if version not in (2, 3):
            raise FormatError
        if version == 3 and _ENCODING.fullmatch(name := bytes(self._take(self._integer()))):
            self._encodings.insert(0, name.decode())

    def item(self) -> RValue:
        return self._item(self._integer())

    def _take(self, count: int) -> memoryview:
        if not 0 <= count <= len(self._content) - self._at:
            raise FormatError
        self._at += count
        return self._content[self._at - count : self._at]

    def _integer(self) -> int:
        self._words_left -= 1
        if self._words_left < 0:
            raise LimitError
        return int.from_bytes(self._take(4), signed=True)

    def _items(self) -> list[RValue]:
        return [self.item() for _ in range(self._integer())]

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > limits.R_NESTING:
            raise LimitError
        yield
        self._depth -= 1

    def _item(self, flags: int) -> RValue:
        kind = flags & 0xFF
        if kind == _NIL or kind in _CONSTANTS:
            return NULL if kind == _NIL else OTHER
        if kind == _REFERENCE:
            if not 1 <= (number := flags >> 8 or self._integer()) <= len(self._references):
                raise FormatError
            return self._references[number - 1]
        if kind == _STRING:
            return RValue("text", [self._string(flags)])
        with self._deeper():
            if kind in _CELLS:
                return self._pairs(flags)
            if kind in _SELF_CONTAINED:
                return _SELF_CONTAINED[kind](self)
            value = self._contents(kind)
            return _with(value, self.item()) if flags & _HAS_ATTRIBUTES else value

    def _contents(self, kind: int) -> RValue:
        if kind in _NUMBERS:
            dtype = np.dtype(_NUMBERS[kind])
            content = self._take(self._integer() * dtype.itemsize)
            return RValue("number", np.frombuffer(content, dtype))
        if kind == 16:
            return RValue("text", [self._string(self._integer()) for _ in range(self._integer())])
        if kind in (19, 20):
            return RValue("list", self._items())
        if kind in _SKIPPED_WIDTH:
            self._take(self._integer() * _SKIPPED_WIDTH[kind])
        elif kind == _BYTECODE:
            self._integer()
            self._body()
        elif kind in (22, 23):  # an external pointer, with two items, and a weak reference
            self._references.append(OTHER)
            for _ in range(2 * (kind == 22)):
                self.item()
        elif kind != 25:  # an S4 object is all attributes
            raise FormatError
        return OTHER

    def _string(self, flags: int) -> str | None:
        if flags & 0xFF != _STRING:
            raise FormatError
        if (length := self._integer()) == -1:
            return None
        content = self._take(length)[:_LONGEST_TEXT]
        marked = ["utf-8"] if flags & _UTF_8 else ["latin-1"] if flags & _LATIN_1 else []
        for encoding in marked + self._encodings:
            with suppress(UnicodeDecodeError, LookupError):
                return str(content, encoding)
        return str(content, "utf-8", "replace")

    def _pairs(self, flags: int) -> RValue:
        is_data, names, values = flags & 0xFF == _PAIRS, [], []
        while flags & 0xFF in _CELLS:
            if flags & _HAS_ATTRIBUTES:
                self.item()
            tag = self.item() if flags & _HAS_TAG else NULL
            names.append(tag.values[0] if tag.kind == "text" and tag else None)
            values.append(self.item())
            flags = self._integer()
        if (last := self._item(flags)) is not NULL:
            values.append(last)
        return RValue("list", values, {"names": RValue("text", names)}) if is_data else OTHER

    def _symbol(self) -> RValue:
        self._references.append(name := RValue("text", [self._string(self._integer())]))
        return name

    def _environment(self) -> RValue:
        self._references.append(OTHER)
        self._integer()
        for _ in range(4):
            self.item()
        return OTHER

    def _package(self) -> RValue:
        self._integer()
        self._items()
        self._references.append(OTHER)
        return OTHER

    def _compact(self) -> RValue:
        """Read a vector that R keeps in a short form, such as 1:10."""
        about, state, attributes = self.item(), self.item(), self.item()
        name = "".join(_first(about).texts()) if _first(about).kind == "text" else ""
        if name.startswith("wrap_") or name == "deferred_string":
            return _with(_first(state), attributes)
        if not name.startswith("compact_") or state.kind != "number" or len(state.values) != 3:
            return OTHER
        length, first, step = map(float, state.values)
        if not (0 <= length <= limits.CELLS and abs(first) < 2**53 and abs(step) == 1):
            return OTHER
        self._numbers_left -= int(length)
        if self._numbers_left < 0:
            raise LimitError
        return _with(RValue("number", first + step * np.arange(int(length))), attributes)

    def _body(self) -> None:
        """Pass over compiled code and its constants."""
        with self._deeper():
            self.item()
            for _ in range(self._integer()):
                if (kind := self._integer()) == _BYTECODE:
                    self._body()
                else:
                    self._cell(kind)

    def _cell(self, kind: int) -> None:
        with self._deeper():
            while kind in (2, 6, 239, 240, 244):
                if kind == 244:  # a cell that is referred to later
                    _, kind = self._integer(), self._integer()
                for _ in range(2 if kind in (239, 240) else 1):
                    self.item()
                self._cell(self._integer())
                kind = self._integer()
            _ = self._integer() if kind == 243 else self.item()


def _with(value: RValue, attributes: RValue) -> RValue:
    return replace(value, attributes=dict(attributes.items()))


def _first(pairs: RValue) -> RValue:
    return pairs.values[0] if pairs.kind == "list" and pairs else OTHER


_SELF_CONTAINED: dict[int, Callable[[Parser], RValue]] = {
    _SYMBOL: Parser._symbol,
    4: Parser._environment,
    238: Parser._compact,
    **dict.fromkeys((247, 248, 249), Parser._package),
}

"""Sets of years and ages, as stock.yaml writes them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic_core import core_schema

from shigen.messages import msg
from shigen.stock.limits import SPAN_VALUES

_RANGE = re.compile(r"(\d{1,4})(?:\s*[-~〜–−]\s*(\d{1,4}))?")
_LAST = re.compile(r"last\s+([1-9]\d{0,2})")


@dataclass(frozen=True)
class Span:
    """Whole numbers written `2014-2018`, as a list of such, or as `last 5`."""

    values: tuple[int, ...] = ()
    last: int = 0

    def resolve(self, final: int) -> tuple[int, ...]:
        """Return the years or ages in order; `last n` counts back from `final`."""
        return tuple(range(final - self.last + 1, final + 1)) if self.last else self.values

    def __str__(self) -> str:
        return f"last {self.last}" if self.last else describe(self.values)

    @classmethod
    def parse(cls, written: object) -> "Span":
        """Read a span, or raise ValueError."""
        if isinstance(written, Span):
            return written
        parts = written if isinstance(written, list | tuple) else str(written).split(",")
        texts = [unicodedata.normalize("NFKC", str(part)).strip() for part in parts]
        if len(texts) == 1 and (last := _LAST.fullmatch(texts[0])):
            return cls(last=int(last[1]))
        ranges = [_expand(text) for text in texts]
        if sum(map(len, ranges)) > SPAN_VALUES:
            raise ValueError(
                msg(
                    "it passes the limit of {span_values:,} years or ages. Correct its ends",
                    span_values=SPAN_VALUES,
                )
            )
        values = [value for one in ranges for value in one]
        if not values:
            raise ValueError(msg("the list is empty. Name at least one year or age"))
        return cls(tuple(sorted(set(values))))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls.parse, serialization=core_schema.to_string_ser_schema(when_used="always")
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        one = ["string", "integer"]
        return {"type": [*one, "array"], "items": {"type": one}}


def _expand(text: str) -> range:
    match = _RANGE.fullmatch(text)
    if not match:
        raise ValueError(
            msg(
                "`{text}` is not a range. Write it like `2014-2018`, `[1990, 2014-2018]` or `last "
                "5`",
                text=text,
            )
        )
    first, last = int(match[1]), int(match[2] or match[1])
    if last < first:
        raise ValueError(
            msg("`{text}` runs backwards. Write both ends in full, the smaller first", text=text)
        )
    return range(first, last + 1)


def runs(values: Iterable[int]) -> list[tuple[int, int]]:
    """Return the first and last of each unbroken run."""
    found: list[tuple[int, int]] = []
    for value in sorted({int(value) for value in values}):
        if found and found[-1][1] == value - 1:
            found[-1] = (found[-1][0], value)
        else:
            found.append((value, value))
    return found


def describe(values: Iterable[int]) -> str:
    """Write years or ages for a message.

    >>> describe([1990, 2014, 2015, 2016])
    '1990, 2014-2016'
    """
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in runs(values))


Value = TypeVar("Value")


def by_year(values: Mapping[Span, Value]) -> dict[int, Value]:
    """Spread values that are keyed by spans over single years, in order."""
    spread = {year: value for span, value in values.items() for year in span.values}
    return {year: spread[year] for year in sorted(spread)}

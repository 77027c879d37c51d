"""An R vector or list, with its attributes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from shigen.messages import msg
from shigen.stock import limits

NA_INTEGER = -(2**31)


@dataclass(frozen=True, eq=False)
class RValue:
    """`kind` is null, number, text, list, or other for all that is not data."""

    kind: str = "null"
    values: Sequence[Any] | np.ndarray = ()
    attributes: Mapping[str, "RValue"] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.kind == "other" or len(self.values) > 0

    def __getitem__(self, name: str) -> "RValue":
        """Return a list's element, or NULL. Unlike R's `$`, it needs the whole name."""
        return next((value for own, value in self.items() if own == name), NULL)

    def attribute(self, name: str) -> "RValue":
        return self.attributes.get(name, NULL)

    def items(self) -> Iterator[tuple[str, "RValue"]]:
        """Yield a list's elements. One without a name has its position, from 1."""
        if self.kind == "list":
            names = self.attribute("names").plain()
            for at, value in enumerate(self.values):
                yield str((names[at] if at < len(names) else None) or at + 1), value

    def plain(self) -> list[Any]:
        """Return floats or strings, with None for NA. A list of vectors is joined, as by unlist."""
        parts = self.values if self.kind == "list" else [self]
        if sum(len(part.values) for part in parts) > limits.CELLS:
            raise ValueError(msg("it passes the limit of {most:,} values", most=limits.CELLS))
        return [value for part in parts for value in part._atoms()]

    def _atoms(self) -> list[Any]:
        if self.kind != "number":
            return list(self.values) if self.kind == "text" else []
        numbers = [None if x != x or x == NA_INTEGER else float(x) for x in self.values]
        if (levels := self.attribute("levels")).kind == "text":  # a factor
            known = range(1, len(levels.values) + 1)
            return [levels.values[int(x) - 1] if x and x in known else None for x in numbers]
        return numbers

    def texts(self) -> list[str]:
        return [f"{x:.15g}" if isinstance(x, float) else x or "NA" for x in self.plain()]

    def table(self) -> pd.DataFrame:
        """Return a data frame, a matrix or one column of numbers, or raise ValueError.

        Rows and columns without names are numbered from 1, as R shows them.
        """
        if self.kind == "list":
            shape = [len(self.values[0].values) if self.values else 0, len(self.values)]
            rows, columns = self.attribute("row.names"), self.attribute("names")
        else:
            shape = self.attribute("dim").plain() or [len(self.values), 1]
            rows, columns = self.attribute("dimnames")._pair()
        cells = [None if cell in ("", "NA") else cell for cell in self.plain()]
        if len(shape) != 2 or not all(n in range(1, len(cells) + 1) for n in shape):
            raise ValueError(msg("it is not a table"))
        try:
            height, width = map(int, shape)
            numbers = np.array(cells, dtype=float).reshape((height, width), order="F")
        except ValueError:
            raise ValueError(msg("it is not a table of numbers")) from None
        return pd.DataFrame(numbers, rows._labels(height), columns._labels(width))

    def _pair(self) -> Sequence["RValue"]:
        return list(self.values) if self.kind == "list" and len(self.values) == 2 else (NULL, NULL)

    def _labels(self, count: int) -> list[str]:
        # The pair (NA, ±n) stands for 1 to n.
        if len(labels := self.texts()) == count and self.plain()[0] is not None:
            return labels
        return [str(n + 1) for n in range(count)]


NULL = RValue()
OTHER = RValue("other")

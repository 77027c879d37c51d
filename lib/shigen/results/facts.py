"""Facts: the values that documents print, each with its kind and origin."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, is_dataclass
from functools import total_ordering
from typing import Any, Literal, NamedTuple, SupportsFloat, get_args

import numpy as np

from shigen.messages import msg

Kind = Literal[
    "mass",  # tonnes
    "mass_fine",  # tonnes, with one more decimal: catch at age
    "numbers",  # in the stock's unit
    "weight",  # in the stock's unit
    "f",  # F or M
    "f_fine",  # F or selectivity in a table of settings
    "ratio",
    "spr",  # %SPR, already in per cent
    "rate",  # a share from 0 to 1, printed in per cent with one decimal
    "percent",  # a share or probability from 0 to 1, printed in whole per cent
    "rps",  # recruits (stock's unit) per tonne, printed in 尾/kg
    "beta",
    "significant",  # parameters and index values
    "decimal",  # one decimal: generation time
    "aicc",
    "count",
    "as_typed",  # an input, where rounding could hide a change to it
]
_KINDS = get_args(Kind)


class Mark(NamedTuple):
    """A warning on a number: `words` in a sentence, and in a table a `sign` with its `note`."""

    words: str
    sign: str
    note: str


DOUBTED = Mark(
    "［要検証］", "†", "点検で重大な問題が見つかっており、管理の根拠とすることはできない。"
)
AT_BOUND = Mark("（探索範囲の端での値）", "‡", "探索範囲の端での値であり、データからは定まらない。")


@total_ordering
@dataclass(frozen=True, eq=False)
class Fact:
    """An unrounded value. Its kind fixes its unit and rounding, in prose and tables alike.

    Facts compare as their values do, so a template can choose 上回る or 下回る.
    """

    value: float
    kind: Kind
    source: str
    row: str = ""
    se: float | None = None
    at_bound: bool = False  # where a search ended, and not what the data say

    @property
    def marks(self) -> tuple[Mark, ...]:
        """The warnings that are printed with it."""
        return (AT_BOUND,) * self.at_bound

    def __float__(self) -> float:
        return self.value

    def __eq__(self, other: object) -> bool:
        return hasattr(other, "__float__") and self.value == float(other)

    def __lt__(self, other: SupportsFloat) -> bool:
        return self.value < float(other)

    def __hash__(self) -> int:
        return hash(self.value)


@dataclass(frozen=True, eq=False)
class Shown(Fact):
    """A fact with what its place in a document asks of it.

    Attributes
    ----------
    figures
        The fewest significant figures of a mass.
    rivals
        Values that it is compared with, and must not be rounded onto.
    doubted
        Whether it is advice under a failed critical check.
    """

    figures: int = 1
    rivals: tuple[float, ...] = ()
    doubted: bool = False

    @property
    def marks(self) -> tuple[Mark, ...]:
        return super().marks + (DOUBTED,) * self.doubted


@dataclass(frozen=True, eq=False)
class Typed(Fact):
    """A number of an author's own table, which keeps the decimals that it has there."""

    decimals: int = 0


class Origin:
    """Makes facts that come from one row of one result file.

    >>> target = Origin("reference_points/points.csv", model="hs", point="target")
    >>> target(403_700, "mass", se=900).row
    'model=hs, point=target'
    """

    def __init__(self, source: str, **row: object) -> None:
        self._source = source
        self._row = ", ".join(f"{column}={value}" for column, value in row.items())

    def __call__(self, value: Any, kind: Kind, *, se: Any = None, at_bound: Any = False) -> Fact:
        """Return a fact. A missing value prints as `-` in a table, and stops a sentence."""
        if kind not in _KINDS:
            raise ValueError(
                msg(
                    "{kind!r} is not a kind of fact. Use one of: {kinds}",
                    kind=kind,
                    kinds=", ".join(_KINDS),
                )
            )
        number = math.nan if value is None else float(value)
        error = None if se is None or math.isnan(se) else float(se)
        return Fact(number, kind, self._source, self._row, error, bool(at_bound))


def map_facts(change: Callable[[Fact], Fact], tree: Any) -> Any:
    """Return nested dicts and lists with each fact changed."""
    if isinstance(tree, dict):
        return {name: map_facts(change, value) for name, value in tree.items()}
    if isinstance(tree, list | tuple):
        return [map_facts(change, value) for value in tree]
    return change(tree) if isinstance(tree, Fact) else tree


def to_json(tree: Any) -> Any:
    """Return nested facts, dataclasses, lists and plain values as JSON's types."""
    if isinstance(tree, Fact):
        fields = {name: value for name, value in vars(tree).items() if value is not False}
        return {"$fact": to_json(fields)}
    if is_dataclass(tree):
        return to_json(vars(tree))
    if isinstance(tree, dict):
        return {str(name): to_json(value) for name, value in tree.items()}
    if isinstance(tree, list | tuple | range | np.ndarray):
        return [to_json(value) for value in tree]
    plain = tree.item() if isinstance(tree, np.generic) else tree
    return None if isinstance(plain, float) and not math.isfinite(plain) else plain


def from_json(entry: dict[str, Any]) -> Any:
    """Undo `to_json`, as `json.loads`' object hook."""
    if "$fact" not in entry:
        return entry
    fields = entry["$fact"]
    return Fact(**{**fields, "value": math.nan if fields["value"] is None else fields["value"]})


# A section's facts, nested in dicts and lists with years, words and flags.
Facts = Mapping[str, Any]


def from_plain(tree: Any) -> Any:
    """Return facts as they would be read back from their file."""
    return json.loads(json.dumps(to_json(tree)), object_hook=from_json)

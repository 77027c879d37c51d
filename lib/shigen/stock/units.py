"""Units of the inputs, and how documents name and scale quantities."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

from shigen.stock.spans import runs

MassUnit = Literal["トン", "百トン", "千トン", "万トン"]
NumberUnit = Literal["尾", "千尾", "万尾", "百万尾", "億尾"]
WeightUnit = Literal["g", "kg"]

TONNES = {"トン": 1.0, "百トン": 1e2, "千トン": 1e3, "万トン": 1e4}
FISH = {"尾": 1.0, "千尾": 1e3, "万尾": 1e4, "百万尾": 1e6, "億尾": 1e8}
GRAMS = {"g": 1.0, "kg": 1e3}

Values = TypeVar("Values", bound=Any)


@dataclass(frozen=True)
class Units:
    """Turns results (tonnes; numbers and weights in the stock's units) into what is printed."""

    mass_unit: MassUnit = "千トン"
    number_unit: NumberUnit = "百万尾"
    input_number_unit: NumberUnit = "百万尾"
    weight_unit: WeightUnit = "g"
    fishing_years: bool = False

    @property
    def to_tonnes(self) -> float:
        """The factor that turns numbers × weight at age into tonnes."""
        return FISH[self.input_number_unit] * GRAMS[self.weight_unit] / 1e6

    @property
    def to_fish_per_kg(self) -> float:
        """The factor that turns recruits per tonne into 尾/kg."""
        return FISH[self.input_number_unit] / 1e3

    def for_digest(self) -> "Units":
        """Return the units of the digest's figures and sentences: 万トン, but for small stocks."""
        return replace(self, mass_unit="万トン") if self.mass_unit == "千トン" else self

    def mass(self, tonnes: Values) -> Values:
        """Scale tonnes to the printed unit."""
        return tonnes / TONNES[self.mass_unit]

    def numbers(self, numbers: Values) -> Values:
        """Scale numbers in the stock's unit to the printed unit."""
        return numbers * FISH[self.input_number_unit] / FISH[self.number_unit]

    def mass_label(self, quantity: str) -> str:
        """Return a heading such as 親魚量（千トン）."""
        return f"{quantity}（{self.mass_unit}）"

    def numbers_label(self, quantity: str) -> str:
        """Return a heading such as 加入量（百万尾）."""
        return f"{quantity}（{self.number_unit}）"

    @property
    def year_label(self) -> str:
        """The heading of an axis or column of years."""
        return "漁期年" if self.fishing_years else "年"

    def year(self, year: int) -> str:
        """Return 2018年 or 2018年漁期."""
        return self.years([year])

    def years(self, years: Iterable[int]) -> str:
        """Write years for a sentence.

        >>> Units().years([1960, 1961, 1988])
        '1960～1961年および1988年'
        """
        word = "年漁期" if self.fishing_years else "年"
        return listed(f"{a}{word}" if a == b else f"{a}～{b}{word}" for a, b in runs(years))


def listed(items: Iterable[str]) -> str:
    """Join words as A、BおよびC."""
    *others, last = list(items) or [""]
    return f"{'、'.join(others)}および{last}" if others else last


def age_label(age: int, *, plus_group: bool = False) -> str:
    """Return 3歳 or 3歳以上."""
    return f"{age}歳以上" if plus_group else f"{age}歳"

"""Names and scales that an age-structured model's figures and tables share."""

from typing import Any

import pandas as pd

from shigen.stock.units import Units, age_label

QUANTITY_NAMES = {"biomass": "資源量", "ssb": "親魚量", "recruits": "加入量", "f": "漁獲係数"}
QUANTITY_COLUMNS = {"biomass": "biomass_t", "ssb": "ssb_t", "recruits": "recruits", "f": "f"}


def axis_label(quantity: str, units: Units, f_ages: int = 0) -> str:
    if quantity == "f":
        return "漁獲係数の平均" if f_ages else "漁獲係数の合計"
    label = units.numbers_label if quantity == "recruits" else units.mass_label
    return label(QUANTITY_NAMES[quantity])


def scaled(quantity: str, values: Any, units: Units, f_ages: int = 0) -> Any:
    """Scale to the printed unit. F is a sum, and becomes a mean if `f_ages` counts its ages."""
    if quantity == "f":
        return values / (f_ages or 1)
    return units.numbers(values) if quantity == "recruits" else units.mass(values)


def age_labels(at_age: pd.DataFrame) -> dict[int, str]:
    """Return 0歳, …, 3歳以上. An age that is the plus group in some years only is 3歳（以上）."""

    def label(age: int, plus_group: "pd.Series[bool]") -> str:
        sometimes = plus_group.any() and not plus_group.all()
        return age_label(age, plus_group=bool(plus_group.all())) + "（以上）" * bool(sometimes)

    ages = sorted(set(at_age["age"]))
    return {age: label(age, at_age.loc[at_age["age"] == age, "plus_group"]) for age in ages}

"""The tables of an age-structured model that only the annual report has."""

import pandas as pd

from shigen.age_structured.labels import age_labels
from shigen.results.facts import Fact, Kind, Origin
from shigen.results.rounding import MISSING
from shigen.results.table import Cell, Table
from shigen.stock.units import Units

_YEARS_DOWN = 20
_STEADY = {"maturity": "成熟割合", "natural_mortality": "自然死亡係数"}


def catch(section: str, by_year: pd.DataFrame, units: Units) -> Table:
    """Lay out the catch in whole tonnes, with the years running down as many columns as needed."""
    fished = by_year[by_year["has_catch"]]
    pairs: list[list[Cell]] = [
        [year, _whole(Origin(f"{section}/by_year.csv", year=year), tonnes)]
        for year, tonnes in zip(fished["year"], fished["catch_t"], strict=True)
    ]
    across = min(-(-len(pairs) // _YEARS_DOWN), 4)
    down = -(-len(pairs) // across)
    pairs += [["", ""]] * (across * down - len(pairs))
    rows = [[cell for pair in pairs[row::down] for cell in pair] for row in range(down)]
    return Table([units.year_label, "漁獲量（トン）"] * across, rows, stub=0, boxed=across > 1)


def details(section: str, at_age: pd.DataFrame, by_year: pd.DataFrame, units: Units) -> Table:
    """Lay out each quantity by age in a block, with years across and in the inputs' units.

    Maturity and M are here only if they change over the years. Otherwise `biology` has them.
    """
    fished, labels = at_age[at_age["has_catch"]], age_labels(at_age)
    numbers, weight = f"\n（{units.input_number_unit}）", f"\n（{units.weight_unit}）"
    weighed: Kind = "decimal" if units.weight_unit == "g" else "weight"
    blocks: dict[str, tuple[str, Kind | None]] = {
        "catch_t": ("漁獲量\n（トン）", None),
        "catch_numbers": (f"漁獲尾数{numbers}", None),
        "numbers": (f"資源尾数{numbers}", None),
        "f": ("漁獲係数", "f"),
        "weight": (f"平均体重{weight}", weighed),
        "catch_weight": (f"漁獲物の\n平均体重{weight}", weighed),
        "biomass_t": ("資源量\n（トン）", None),
        "ssb_t": ("親魚量\n（トン）", None),
        "maturity": ("成熟割合", "ratio"),
        "natural_mortality": ("自然死亡\n係数", "f"),
    }
    left_out = [
        *_steady(fished),
        *["catch_weight"] * fished["weight"].equals(fished["catch_weight"]),
    ]
    years = sorted(set(fished["year"]))

    def cells(source: str, values: "pd.Series[float]", kind: Kind | None, **age: int) -> list[Fact]:
        origins = [(Origin(source, year=year, **age), values[year]) for year in years]
        return [origin(value, kind) if kind else _whole(origin, value) for origin, value in origins]

    rows: list[list[Cell]] = []
    for column, (title, kind) in blocks.items():
        if column in left_out:
            continue
        values = fished.pivot(index="year", columns="age", values=column)
        for age, label in labels.items():
            rows.append([title, label, *cells(f"{section}/at_age.csv", values[age], kind, age=age)])
        if column in by_year:
            totals = by_year.set_index("year")[column]
            rows.append([title, "合計", *cells(f"{section}/by_year.csv", totals, kind)])
    changes = len(fished) < len(years) * len(labels)
    notes = [f"{MISSING}の年齢は、その年のプラスグループに含まれる。"] if changes else []
    return Table(["項目", "年齢", *years], rows, stub=2, merged=[0], notes=notes)


def biology(section: str, at_age: pd.DataFrame, units: Units) -> Table:
    """Lay out maturity and M by age, as they were in the last year of catches."""
    fished = at_age[at_age["has_catch"]]
    year, labels = fished["year"].max(), age_labels(fished[fished["year"] == fished["year"].max()])
    rows: list[list[Cell]] = []
    for row in fished[fished["year"] == year].to_dict("records"):
        origin = Origin(f"{section}/at_age.csv", year=year, age=row["age"])
        values = origin(row["maturity"], "ratio"), origin(row["natural_mortality"], "f")
        rows.append([labels[row["age"]], *values])
    changing = [title for column, title in _STEADY.items() if column not in _steady(fished)]
    notes = [f"{'と'.join(changing)}は年により異なり、ここには{units.year(year)}の値を示す。"]
    return Table(["年齢", *_STEADY.values()], rows, notes=notes if changing else [])


def _steady(at_age: pd.DataFrame) -> list[str]:
    return [column for column in _STEADY if at_age.groupby("age")[column].nunique().max() == 1]


def _whole(origin: Origin, value: float) -> Fact:
    """Return an amount to print unscaled and whole, or with its figures if it is under one."""
    return origin(value, "significant" if 0 < value < 1 else "count")

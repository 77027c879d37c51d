"""Tables of an age-structured model."""

from typing import Any, Literal

import pandas as pd

from shigen.age_structured.diagnostics import PEEL_COLUMN
from shigen.age_structured.labels import QUANTITY_NAMES, age_labels
from shigen.results.facts import Fact, Kind, Origin
from shigen.results.rounding import MISSING
from shigen.results.rows import column_facts
from shigen.results.table import Cell, Table
from shigen.stock.data import BIOLOGY
from shigen.stock.units import Units

AtAgeColumn = Literal[
    "catch_numbers",
    "catch_t",
    "f",
    "numbers",
    "biomass_t",
    "ssb_t",
    "weight",
    "catch_weight",
    "maturity",
    "natural_mortality",
]
_KINDS: dict[str, Kind] = {
    "catch_numbers": "numbers",
    "catch_t": "mass_fine",
    "f": "f",
    "numbers": "numbers",
    "biomass_t": "mass",
    "ssb_t": "mass",
    "weight": "weight",
    "catch_weight": "weight",
    "maturity": "ratio",
    "natural_mortality": "f",
}


def history(section: str, by_year: pd.DataFrame, units: Units) -> Table:
    """Lay out catch and the estimates, a row per year of catches."""
    columns: dict[str, tuple[str, Kind]] = {
        "catch_t": (f"漁獲量\n（{units.mass_unit}）", "mass"),
        "biomass_t": (f"資源量\n（{units.mass_unit}）", "mass"),
        "ssb_t": (f"親魚量\n（{units.mass_unit}）", "mass"),
        "recruits": (f"加入量\n（{units.number_unit}）", "numbers"),
        "exploitation_rate": ("漁獲割合\n（%）", "rate"),
        "recruits_per_spawner": ("再生産成功率\n（尾/kg）", "rps"),
    }
    rows: list[list[Cell]] = []
    for row in by_year[by_year["has_catch"]].to_dict("records"):
        origin = Origin(f"{section}/by_year.csv", year=row["year"])
        rows.append([row["year"], *(origin(row[c], kind) for c, (_, kind) in columns.items())])
    return Table([units.year_label, *(heading for heading, _ in columns.values())], rows)


def at_age(
    section: str, table: pd.DataFrame, by_year: pd.DataFrame, column: AtAgeColumn, units: Units
) -> Table:
    """Lay out one column of `at_age` with ages down and years across, and any total.

    Biology that is the same in every year takes one row.
    """
    kind, labels = _KINDS[column], age_labels(table)
    values = table[table["has_catch"]].pivot(index="year", columns="age", values=column)
    if column in BIOLOGY and (values == values.iloc[0]).all(axis=None):
        year = values.index[-1]
        cells = [
            Origin(f"{section}/at_age.csv", year=year, age=a)(values.at[year, a], kind)
            for a in labels
        ]
        span = f"{values.index[0]}～{year}"
        return Table([f"{units.year_label}＼年齢", *labels.values()], [[span, *cells]])
    rows: list[list[Cell]] = [
        [label]
        + [
            Origin(f"{section}/at_age.csv", year=y, age=age)(v, kind)
            for y, v in values[age].items()
        ]
        for age, label in labels.items()
    ]
    if column in by_year:
        totals = by_year.set_index("year").loc[values.index, column]
        rows.append(
            ["計", *(Origin(f"{section}/by_year.csv", year=y)(v, kind) for y, v in totals.items())]
        )
    changes = bool(values.isna().any(axis=None))
    notes = [f"{MISSING}の年齢は、その年のプラスグループに含まれる。"] if changes else []
    return Table([f"年齢＼{units.year_label}", *values.index.tolist()], rows, notes=notes)


def index_values(section: str, values: pd.DataFrame, units: Units) -> Table:
    """Lay out the indices' values, a row per index."""
    years = list(range(values["year"].min(), values["year"].max() + 1))
    rows: list[list[Cell]] = []
    for name, own in values.groupby("index", sort=False):
        series = own.set_index("year")["observed"].reindex(years)
        cells = [
            Origin(f"{section}/index_values.csv", index=name, year=year)(value, "significant")
            for year, value in series.items()
        ]
        rows.append([own["label"].iloc[0], *cells])
    return Table([f"指標値＼{units.year_label}", *years], rows, left=[0])


def index_parameters(section: str, parameters: pd.DataFrame) -> Table:
    """Lay out what each index tracks, and its q, b, sigma and residual autocorrelation."""
    weighted = bool((parameters["weight"] != 1).any())

    def cells(row: dict[Any, Any]) -> list[Cell]:
        origin = Origin(f"{section}/indices.csv", index=row["index"], first_year=row["first_year"])
        weight: list[Fact] = [origin(row["weight"], "ratio")] * weighted
        return [
            row["label"],
            row["tracks"],
            f"{row['first_year']}～{row['last_year']}",
            *weight,
            origin(row["q"], "significant"),
            [origin(row["b"], "ratio"), "※" * row["b_estimated"]],
            origin(row["sigma"], "significant"),
            origin(row["autocorrelation"], "ratio"),
        ]

    header = ["指標値", "対象", "期間", *["重み"] * weighted, "q", "b", "σ", "残差の\n自己相関"]
    notes = ["※ 推定した値。"] if parameters["b_estimated"].any() else []
    return Table(header, list(map(cells, parameters.to_dict("records"))), left=[0, 1], notes=notes)


def mohn(section: str, rho: pd.DataFrame, *, oldest_f: bool) -> Table:
    """Lay out each peel's error, Mohn's rho and the mean absolute error.

    `oldest_f` is the stock's setting.
    """
    peels = [column for column in rho if str(column).startswith(PEEL_COLUMN)]
    names = {column: f"{str(column).removeprefix(PEEL_COLUMN)}年分を除いた場合" for column in peels}
    names |= {"rho": "Mohnのρ", "mean_absolute_error": "平均絶対誤差"}
    rows: list[list[Cell]] = [
        [name, *column_facts(f"{section}/mohn", rho, str(column), "ratio", "quantity")]
        for column, name in names.items()
        if column in rho
    ]
    notes = [
        f"漁獲係数は、{'最高齢を含む全年齢' if oldest_f else '最高齢を除く年齢'}の合計である。"
    ]
    if rho["rho"].isna().any():
        notes.append("最終年の加入量は与えた値であるため、ρを求めていない。")
    header = ["項目", *(QUANTITY_NAMES[quantity] for quantity in rho["quantity"])]
    return Table(header, rows, left=[0], bold=[len(peels)], notes=notes)

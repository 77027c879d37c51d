"""The annual report's table of the stock's history."""

import pandas as pd

from shigen.results.facts import Fact, Kind, Origin
from shigen.results.store import ReadOnlyResults
from shigen.results.table import Cell, Table
from shigen.results.target_words import MSY_WORDS, Words
from shigen.stock.units import Units

# More indices, or longer names, would split the table. They have one of their own too.
_MOST_INDICES, _MOST_LETTERS = 2, 11


def history(
    kobe: pd.DataFrame,
    name: str,
    section: str,
    results: ReadOnlyResults,
    units: Units,
    words: Words = MSY_WORDS,
) -> Table:
    """Lay out the estimates of `section` by year, with %SPR, F/Fmsy and the indices."""
    own = kobe[kobe["model"] == name]
    years, mass = own["year"].tolist(), f"\n（{units.mass_unit}）"

    def facts(source: str, table: pd.DataFrame, column: str, kind: Kind, **keys: str) -> list[Fact]:
        values = table.set_index("year").reindex(index=years, columns=[column])[column]
        return [Origin(f"{source}.csv", **keys, year=y)(v, kind) for y, v in values.items()]

    totals = (f"{section}/by_year", results.read(f"{section}/by_year"))
    ratios = ("reference_points/kobe", own)
    columns = [
        (f"漁獲量{mass}", facts(*totals, "catch_t", "mass")),
        (f"資源量{mass}", facts(*totals, "biomass_t", "mass")),
        (f"親魚量{mass}", facts(*totals, "ssb_t", "mass")),
        (f"加入量\n（{units.number_unit}）", facts(*totals, "recruits", "numbers")),
        ("漁獲割合\n（%）", facts(*totals, "exploitation_rate", "rate")),
        ("再生産\n成功率\n（尾/kg）", facts(*totals, "recruits_per_spawner", "rps")),
        ("%SPR", facts(*ratios, "spr_percent", "spr", model=name)),
        (f"F/{words['f']}", facts(*ratios, "f_ratio", "ratio", model=name)),
    ]
    source = f"{section}/index_values"
    indices = list(results.read(source).groupby("index", sort=False)) if results.has(source) else []
    letters = sum(len(rows["label"].iloc[0]) for _, rows in indices)
    for index, rows in (
        indices if len(indices) <= _MOST_INDICES and letters <= _MOST_LETTERS else []
    ):
        values = facts(source, rows, "observed", "significant", index=str(index))
        columns.append((rows["label"].iloc[0], values))
    cells: list[list[Cell]] = [
        [year, *(values[n] for _, values in columns)] for n, year in enumerate(years)
    ]
    return Table([units.year_label, *(title for title, _ in columns)], cells)

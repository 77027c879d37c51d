"""Holds a stock's tables against each other, and against what its files say that they sum to."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import groupby

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.data import ByAge, StockData
from shigen.stock.doubts import Doubt, DoubtName
from shigen.stock.spans import describe
from shigen.stock.tables.by_year import YearTable, read_year_table
from shigen.stock.tables.grid import Grid
from shigen.stock.tables.totals import CRITICAL_GAP, DIFFER_FIX, half_last_digit, percent
from shigen.stock.units import Units

# Weights at age are usually printed with two or three digits.
_NAMED_GAP = 0.02
# Each total's name in documents, how the tables at age give it, and its row in a frasyr file.
_TOTALS = {
    "catch_t": (
        "漁獲量",
        msg("catch at age × weight"),
        "年齢別漁獲尾数と体重の積",
        "Catch biomass",  # not a message, but frasyr's title
    ),
    "biomass_t": (
        "資源量",
        msg("numbers at age × weight"),
        "年齢別資源尾数と体重の積",
        "Total biomass",
    ),
    "ssb_t": (
        "親魚量",
        msg("numbers at age × weight × maturity"),
        "年齢別資源尾数、体重および成熟割合の積",
        "Spawning biomass",
    ),
    "recruits": (
        "加入量",
        msg("the first age of numbers at age"),
        "年齢別資源尾数の最若齢の値",
        "",
    ),
}


def plus_group_changes(
    table: YearTable, declared: Mapping[int, int], weight: ByAge | None
) -> Iterator[Doubt]:
    """Blank cells at the oldest ages make a younger plus group, unless they were forgotten.

    A change is taken as meant if it is declared, or if it lasts for more than a year and either
    starts the table or is in the weights too.
    """
    filled = table.values.notna().loc[:, lambda known: known.any()]
    oldest = {int(str(year)): int(age) for year, age in filled[::-1].idxmax().items()}
    for age, run in groupby(oldest, key=oldest.__getitem__):
        years, older = list(run), age + 1
        if older not in table.values.index or declared.get(years[0]) == age:
            continue
        is_first = years[0] == min(oldest)
        weights = weight.table(years) if weight else None
        in_weights = weights is not None and weights.loc[older:].isna().all(axis=None)
        if len(years) > 1 and (in_weights or is_first):
            continue
        cause = msg(
            "the cell is blank, which makes age {age} the plus group in {years}",
            age=age,
            years=describe(years),
        )
        fix = msg(
            "Fill it in (write 0 for none). If the plus group did change, write the table's entry "
            "in stock.yaml like `{{file: …, oldest_age_from: {{{first}: {age}}}}}`",
            first=years[0],
            age=age,
        )
        caveat = (
            f"入力表（{table.file}）は{Units().years(years)}の{older}歳が空欄であるため"
            f"{age}歳以上をプラスグループとして計算したが、記入漏れのおそれがある。"
        )
        problem = Problem(table.place(older, years[0]), cause, fix, table.file)
        yield Doubt("plus_group_change", problem, caveat, critical=not is_first)


def doubt_stated_totals(
    data: StockData, units: Units, grids: Mapping[str, Grid], history: YearTable | None
) -> None:
    """Note the yearly totals that a file states, and that the other tables do not give."""
    found = _from_tables_at_age(data, units)
    if history is not None:
        for name in [name for name in found if name in history.values.index]:
            _hold(grids["history"], history, name, found[name], _TOTALS[name][:3])
        _hold_rate(grids["history"], history)
    if "own_totals" in grids:
        with suppress(InputError):  # nothing is computed from this block
            own = read_year_table(grids["own_totals"], "name")
            for name, values in found.items():
                if (row := _TOTALS[name][3]) in own.values.index:
                    in_its_unit = _in_unit_of(own.values.T[row], values)
                    _hold(grids["own_totals"], own, row, in_its_unit, _TOTALS[name][:3])
    yearly = found.get("catch_t", None if data.history is None else data.history.get("catch_t"))
    if data.monthly_catch is not None and yearly is not None:
        months = data.monthly_catch.sum(axis="columns").to_frame(msg("the months' sum")).T
        sums = YearTable(grids["monthly_catch"].file, months, "name", {})
        words = "月別漁獲量の合計", msg("the yearly catch"), "年間の漁獲量"
        _hold(grids["monthly_catch"], sums, msg("the months' sum"), yearly, words)


def _from_tables_at_age(data: StockData, units: Units) -> "dict[str, pd.Series[float]]":
    found = {}
    if (catch := data.catch_t(units)) is not None:
        found["catch_t"] = catch
    if data.numbers_at_age is not None and data.weight and data.catch_years:
        numbers = data.numbers_at_age[list(data.catch_years)]
        biomass = numbers * data.weight.table(data.catch_years) * units.to_tonnes
        found |= {"recruits": numbers.iloc[0], "biomass_t": biomass.sum()}
        if data.maturity:
            found["ssb_t"] = (biomass * data.maturity.table(data.catch_years)).sum()
    return found


def _in_unit_of(stated: "pd.Series[float]", found: "pd.Series[float]") -> "pd.Series[float]":
    """frasyr's totals have no unit, and may be scaled by any power of ten."""
    ratios = (stated / found).loc[lambda ratio: np.isfinite(ratio) & (ratio > 0)]
    return found * 10.0 ** round(np.log10(ratios.median())) if len(ratios) else found


def _hold_rate(grid: Grid, history: YearTable) -> None:
    totals = history.values.T
    if {"exploitation_rate", "catch_t", "biomass_t"} <= set(totals):
        rate = totals["catch_t"] / totals["biomass_t"].where(totals["biomass_t"] > 0)
        words = "漁獲割合", "catch_t / biomass_t", "漁獲量を資源量で割った値"
        _hold(grid, history, "exploitation_rate", rate, words)


def _hold(
    grid: Grid, table: YearTable, row: str, found: "pd.Series[float]", words: tuple[str, ...]
) -> None:
    """`words` are the total's name, and what `found` is in English and in Japanese."""
    stated, found = table.values.T[row].dropna().align(found.dropna(), join="inner")
    beyond_rounding = (stated - found).abs() - _rounding(stated)
    gaps = (beyond_rounding / np.maximum(stated.abs(), found.abs())).loc[lambda g: g > _NAMED_GAP]
    if gaps.empty:
        return
    year, (total, source, in_japanese) = int(str(gaps.idxmax())), words
    cause = msg(
        "it is {stated:,.6g}, but {source} is {found:,.6g}, which is what reports show",
        stated=stated[year],
        source=source,
        found=found[year],
    )
    if len(gaps) > 1:
        cause += msg(
            " (they differ by over {named_gap:.0%} in {years})",
            named_gap=_NAMED_GAP,
            years=describe(gaps.index),
        )
    problem = Problem(
        table.place(row, year),
        cause,
        msg("Correct one of them. {differ_fix}", differ_fix=DIFFER_FIX),
        grid.file,
    )
    caveat = (
        f"入力表（{grid.file}）の{total}は{in_japanese}と最大{percent(found[year], stated[year])}"
        f"（{year}年）異なり、本書には後者を示した。"
    )
    name: DoubtName = "stated_catch" if "漁獲量" in total else "stated_total"
    critical = gaps[year] > CRITICAL_GAP and grid.totals != "differ" and row != "exploitation_rate"
    grid.reading.doubts.append(Doubt(name, problem, caveat, bool(critical)))


def _rounding(stated: "pd.Series[float]") -> float:
    """Return half of the last digit that a series uses, which may be its thousands."""
    half = min(map(half_last_digit, stated), default=0.0)
    while half >= 0.5 and stated.any() and len(stated) > 2 and not (stated % (20 * half)).any():
        half *= 10
    return half

"""Checks on what a logbook holds, whatever model is fitted to it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.sections.cpue.model.terms import YEAR
from shigen.sections.cpue.sample import dropped_words
from shigen.sections.cpue.settings import MONTH, stage_of
from shigen.stock.tables.numerals import is_numeral

if TYPE_CHECKING:
    from shigen.sections.cpue.one_index import CpueIndex

_MOST_UNUSABLE = 0.05
_FEWEST_VESSELS = 3
_MANY_LEVELS = 30


def row_checks(found: "CpueIndex") -> Iterator[Check]:
    for each in (_unusable, _last_year, _few_vessels, _unfished, _measurements):
        yield from each(found)


def _unusable(found: "CpueIndex") -> Iterator[Check]:
    lost = found.dropped[found.dropped["reason"].isin(["missing", "no_effort"])]
    share = lost["rows"].sum() / (lost["rows"].sum() + found.by_year["rows"].sum())
    yield Check(
        name="unusable_rows",
        label="欠測などのため使えない行",
        value=[Origin(f"{stage_of(found.item)}/dropped.csv")(share, "rate"), "%"],
        criterion=f"{_MOST_UNUSABLE:.0%}以下",
        passed=bool(share <= _MOST_UNUSABLE),
        message=msg(
            "{share:.0%} of the rows cannot be used: {dropped}. Fill them in, with 0 where nothing "
            "was caught, or drop that variable from the terms",
            share=share,
            dropped=dropped_words(lost),
        ),
        caveat=f"{found.label}の元データには、欠測などのため使えなかった行が多い。",
    )


def _last_year(found: "CpueIndex") -> Iterator[Check]:
    """The advice leans most on the last year, which is also the likeliest to be incomplete."""
    sample, catch_year = found.inputs.sample, found.stock.last_catch_year
    last, units = sample.years[-1], found.stock.units
    shortfall, message = "", ""
    if catch_year and last < catch_year and not found.inputs.settings.years:
        shortfall = f"{units.year(last)}で終わる"
        message = msg(
            "the logbook ends in {last}, and the catch in {year}. Add the later rows, or set "
            "`years`",
            last=last,
            year=catch_year,
        )
    elif MONTH in sample.levels:
        months = np.bincount(sample.rows.cells((YEAR, MONTH))[0][:, 0])
        if months[-1] < 0.6 * (usual := np.median(months[:-1])):
            shortfall = "月数が例年より少ない"
            message = msg(
                "{last} has rows in {count} months, where most years have {usual:.0f}. If it is "
                "not complete, leave it out with `years`",
                last=last,
                count=months[-1],
                usual=usual,
            )
    yield Check(
        name="last_year",
        label="最終年のデータ",
        value=shortfall or "そろっている",
        criterion="そろっている",
        passed=not shortfall,
        message=message,
        caveat=f"{found.label}は、最近年のデータがそろっていない。",
    )


def _few_vessels(found: "CpueIndex") -> Iterator[Check]:
    counts = found.level_counts
    hidden = counts[counts["factor"].isin(found.inputs.settings.hidden)]
    if len(hidden):
        fewest = hidden.groupby(["factor", "year"]).size().groupby("year").min()
        years = fewest.index[fewest < _FEWEST_VESSELS].tolist()
        yield Check(
            name="disclosure",
            label="秘匿する要因の水準数（最少の年）",
            value=Origin(f"{stage_of(found.item)}/level_counts.csv")(fewest.min(), "count"),
            criterion=f"{_FEWEST_VESSELS}以上",
            passed=not years,
            message=msg(
                "fewer than {fewest} vessels, or levels of a confidential factor, make up {years}, "
                "so the totals may show one's own catch. Ask the data's owner before publishing",
                fewest=_FEWEST_VESSELS,
                years=", ".join(map(str, years)),
            ),
        )


def _unfished(found: "CpueIndex") -> Iterator[Check]:
    if share := found.inputs.unfished:
        yield Check(
            name="unfished_areas",
            label="データのない海区の面積",
            value=[Origin(str(found.inputs.settings.area_sizes))(share, "rate"), "%"],
            criterion="なし",
            passed=False,
            message=msg(
                "areas with {share:.0%} of the total size have no kept row, and the index leaves "
                "them out. Check their spelling, or take them out of `area_sizes`",
                share=share,
            ),
        )


def _measurements(found: "CpueIndex") -> Iterator[Check]:
    levels, hidden = found.inputs.sample.levels, found.inputs.settings.hidden
    names = [
        name
        for name, own in levels.items()
        if name not in hidden and sum(map(_is_decimal, own)) > _MANY_LEVELS
    ]
    if names:
        yield Check(
            name="measurement_as_factor",
            label="カテゴリ変数として扱った連続量",
            value=found.words.terms(names),
            criterion="なし",
            passed=False,
            message=msg(
                "`{names}` looks like a measurement, but has a coefficient for each value. List it "
                "under `covariates`",
                names="`, `".join(names),
            ),
        )


def _is_decimal(level: str) -> bool:
    return "." in level and is_numeral(level)

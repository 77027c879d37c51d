"""The rows that an index is fitted to: filtered, put in one order, and with no vessel's name.

Nothing after this module sees a confidential level but as its number.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from shigen.errors import InputError, Problem
from shigen.messages import joined, msg
from shigen.numerics.arrays import Flags, Ints
from shigen.sections.cpue.logbook import CALENDAR, CATCH, EFFORT, OTHER, REMARKS, level_name
from shigen.sections.cpue.model.design import Rows
from shigen.sections.cpue.model.directed import directed_rows
from shigen.sections.cpue.model.terms import YEAR
from shigen.sections.cpue.settings import Directed, IndexSettings

FEWEST_ROWS = 3  # behind a published total or effect; fewer would give a row away
Marks = NDArray[np.uint64]


@dataclass(frozen=True, eq=False)
class Sample:
    """What is left of a logbook.

    Attributes
    ----------
    levels
        Each factor's published levels, by code.
    codes
        Each factor's codes, by the logbook's own names. It is for joining tables, never for output.
    dropped
        How many rows went for each reason. A row counts under the first that applies.
    by_year
        Rows, effort and catch before and after the filter.
    calendar
        Whether calendar years were converted to fishing years.
    """

    rows: Rows = field(repr=False)
    levels: Mapping[str, Sequence[str]]
    codes: Mapping[str, Mapping[str, int]] = field(repr=False)
    dropped: pd.DataFrame
    by_year: pd.DataFrame
    calendar: bool

    @property
    def years(self) -> list[int]:
        return list(map(int, self.levels[YEAR]))

    def cell(self, factors: Sequence[str], codes: Sequence[int]) -> list[str]:
        return [self.levels[name][code] for name, code in zip(factors, codes, strict=True)]


def take_sample(own: IndexSettings, logbook: pd.DataFrame, file: str) -> Sample:
    """Filter a logbook, or raise InputError if it leaves no two years to compare."""
    usable, dropped = np.ones(len(logbook), dtype=bool), [("remark", "", logbook.attrs[REMARKS])]
    for reason, column, faulty in _unusable(own, logbook):
        dropped.append((reason, column.lstrip(":"), int((usable & faulty).sum())))
        usable &= ~faulty
    table = logbook[usable].astype({YEAR: "int64"})
    table = table if EFFORT in table else table.assign(**{EFFORT: 1.0})
    marks, signatures = _marks(table, own.factors[1:])
    table = table.take(order := np.argsort(marks))
    kept, thresholds = _filtered(own, table)
    positive = table[CATCH].to_numpy() > 0
    dropped += [
        ("no_catch", "", (~kept & ~positive).sum()),
        ("not_directed", "", (~kept & positive).sum()),
    ]
    counts = pd.DataFrame(dropped, columns=["reason", "column", "rows"]).query("rows > 0")
    if table[YEAR][kept & positive].nunique() < 2:
        raise InputError(_too_few_years(counts, len(logbook), file))
    secret = hashlib.sha256(marks[order].tobytes()).digest()
    used, levels, codes = table[kept], {}, {}
    values = {name: used[name].to_numpy() for name in own.variables if name not in own.factors}
    for name in own.factors:
        factor = used[name].astype("category").cat
        present = np.flatnonzero(np.bincount(factor.codes))
        if name in own.hidden:
            present = present[_shuffled(signatures[name][present], secret)]
        places = np.zeros(len(factor.categories), np.int32)
        places[present] = np.arange(len(present))
        values[name] = places[factor.codes]
        codes[name] = {level_name(level): at for at, level in enumerate(factor.categories[present])}
        levels[name] = (
            [str(at + 1) for at in range(len(present))] if name in own.hidden else list(codes[name])
        )
    sizes = {name: len(known) for name, known in levels.items()}
    rows = Rows(values, sizes, used[CATCH].to_numpy(), used[EFFORT].to_numpy())
    by_year = _by_year(table, kept, thresholds)
    return Sample(
        rows, levels, codes, counts.reset_index(drop=True), by_year, logbook.attrs[CALENDAR]
    )


def _unusable(own: IndexSettings, logbook: pd.DataFrame) -> Iterator[tuple[str, str, Flags]]:
    years = logbook[YEAR]
    yield "missing", YEAR, years.isna().to_numpy()
    if own.years and years.notna().any():
        yield "other_year", "", ~years.isin(own.years.resolve(int(years.max()))).to_numpy()
    for column in logbook.columns.drop(YEAR):
        missing = logbook[column].isna()
        # A row with no catch is not directed, whatever else it caught.
        yield (
            "missing",
            column,
            (missing & (logbook[CATCH] > 0) if column == OTHER else missing).to_numpy(),
        )
    if EFFORT in logbook:
        yield "no_effort", "", logbook[EFFORT].to_numpy() == 0


def _filtered(own: IndexSettings, table: pd.DataFrame) -> tuple[Flags, dict[int, float]]:
    catch = table[CATCH].to_numpy()
    if isinstance(own.rows, Directed):
        return directed_rows(
            table[YEAR].to_numpy(), catch, table[OTHER].to_numpy(), own.rows.directed
        )
    return (catch > 0) | (own.filter == "all"), {}


def _marks(table: pd.DataFrame, factors: Sequence[str]) -> tuple[Marks, dict[str, Marks]]:
    """Return a hash of each row, and of each level, in which no name and no order has a part.

    A level is known by the sum of its rows' hashes, and a row by its numbers and its levels.
    """
    marks: Any = pd.util.hash_pandas_object(
        table.drop(columns=list(factors)), index=False
    ).to_numpy()
    signatures = {}
    for name in factors:
        codes = table[name].cat.codes.to_numpy()
        signatures[name] = np.zeros(len(table[name].cat.categories), np.uint64)
        np.add.at(signatures[name], codes, marks)
        marks = pd.util.hash_array(marks + signatures[name][codes])
    return marks, signatures


def _shuffled(signatures: Marks, secret: bytes) -> Ints:
    """Return an order that takes every row of the logbook to work out, and not the stock's seed."""
    return np.argsort([hashlib.sha256(secret + own.tobytes()).hexdigest() for own in signatures])


def _by_year(table: pd.DataFrame, kept: Flags, thresholds: Mapping[int, float]) -> pd.DataFrame:
    def totals(rows: pd.DataFrame) -> pd.DataFrame:
        own = pd.DataFrame(
            {
                "rows": 1,
                "positive_rows": rows[CATCH] > 0,
                "effort": rows[EFFORT],
                "catch": rows[CATCH],
            }
        )
        return own.groupby(rows[YEAR]).sum()

    before = totals(table)
    after = totals(table[kept]).reindex(before.index, fill_value=0).drop(columns="positive_rows")
    found = before.join(after.add_prefix("kept_")).assign(
        zero_share=1 - before["positive_rows"] / before["rows"],
        explained=after["catch"] / before["catch"],
        threshold=pd.Series(thresholds, dtype="float64"),
    )
    # The difference of two totals is a total too.
    gone = before["positive_rows"] - after["rows"], before["rows"] - after["rows"]
    few = [
        own.between(1, FEWEST_ROWS - 1) for own in (before["positive_rows"], after["rows"], *gone)
    ]
    found.loc[few[0], ["effort", "catch"]] = np.nan
    found.loc[np.any(few[:3], axis=0), ["kept_catch", "explained"]] = np.nan
    found.loc[np.any(few, axis=0), "kept_effort"] = np.nan
    return found.reset_index()


def reason_words(reason: str, column: str) -> str:
    return {
        "remark": msg("totals and notes"),
        "missing": msg("`{column}` is missing", column=column),
        "other_year": msg("outside `years`"),
        "no_effort": msg("the effort is 0"),
        "no_catch": msg("no catch"),
        "not_directed": msg("not directed"),
    }[reason]


def dropped_words(dropped: pd.DataFrame) -> str:
    each = (
        msg("{rows:,} ({reason})", rows=rows, reason=reason_words(reason, column))
        for reason, column, rows in dropped.itertuples(index=False)
    )
    return joined(", ", each) or msg("none")


def _too_few_years(dropped: pd.DataFrame, count: int, file: str) -> Problem:
    cause = msg(
        "fewer than two years are left with a catch, of {count:,} rows. Dropped: {dropped}",
        count=count,
        dropped=dropped_words(dropped),
    )
    return Problem("", cause, msg("Check the index's columns, `years` and `rows`"), file)

"""Why biomass, status and the ABC moved: reruns in steps that add up to the whole change."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import joined, msg
from shigen.past import typed_years
from shigen.recompute import rerun
from shigen.sections.changes.past import typed_summary
from shigen.sections.changes.states import State, states
from shigen.stock.archive import ARCHIVES, Archive, archived_years, read_archive
from shigen.stock.cells import changed_cells, file_of
from shigen.stock.keys import differences
from shigen.stock.own_tables import changed_rows
from shigen.stock.settings_text import inline
from shigen.stock.spans import describe
from shigen.stock.stock import Stock
from shigen.summary import Summary, archived_summary

# The archived year's own estimate, followed through the steps beside the latest year's.
SAME_YEAR = {"ssb_t": "same_year_ssb_t", "biomass_t": "same_year_biomass_t"}
ROWS = "(rows)"  # in `cells`: `before` counts the rows that have gone, and `after` the new ones
_NOISE = 1e-8  # pinned values keep ten digits

Headline = dict[str, tuple[int, float]]  # each quantity's year and value


@dataclass(frozen=True, eq=False)
class Explanation:
    """The way from an earlier assessment to this one.

    Attributes
    ----------
    archive
        None if the assessment of `typed_year` is known only from `data.past_assessments`. It
        cannot be rerun then, so there are totals but no steps, cells or settings.
    totals
        By quantity: its year and value before and after, and the change.
    steps
        By step and quantity: the value after that step, and the change that it made. A step that
        cannot be run alone has neither, and its effect is in the next one's.
    cells, settings
        The inputs that differ, and the step that each is counted in.
    obstacles
        Why each step that could not be run alone could not.
    """

    archive: Archive | None
    totals: pd.DataFrame
    steps: pd.DataFrame
    cells: pd.DataFrame
    settings: pd.DataFrame
    obstacles: dict[str, str]
    typed_year: int = 0

    @property
    def since(self) -> int:
        """The year of the earlier assessment."""
        return self.archive.year if self.archive else self.typed_year


def explain(stock: Stock, current: Summary | None = None, year: int | None = None) -> Explanation:
    """Explain the change since the assessment archived for `year`.

    That is by default `changes.since`, or else the latest earlier one. The steps are `software`,
    `revised_data`, `settings` and `new_year`. If the saved results, `current`, are not what the
    library computes, a last step, `notebooks`, holds the rest.
    """
    year = _chosen_year(stock, year)
    if year not in archived_years(stock.folder):
        return _since_typed(stock, current or rerun(stock.folder, stock.written, stock.data), year)
    archive = read_archive(stock.folder, year)
    inputs = states(stock, archive)
    before = archived_summary(archive, stock.units.input_number_unit)
    summaries, obstacles = _run(stock, inputs)
    start = _headline(before, before)
    reached = {step: _headline(summary, before) for step, summary in summaries.items()}
    end = _headline(current, before) if current else reached["new_year"]
    if not _agree(end, reached["new_year"]):
        reached["notebooks"] = end
    order = list(dict.fromkeys([*inputs, *reached]))
    totals = _totals(start, end)
    steps = [r for q in totals["quantity"] for r in _steps_of(q, start[q], end[q], order, reached)]
    cells, settings = _cells(stock, inputs), _settings(inputs)
    return Explanation(archive, totals, _steps(steps), cells, settings, obstacles)


def _since_typed(stock: Stock, current: Summary, year: int) -> Explanation:
    before = typed_summary(stock, year, current)
    totals = _totals(_headline(before, before), _headline(current, before))
    return Explanation(None, totals, _steps([]), _cells(stock, {}), _settings({}), {}, year)


def _totals(start: Headline, end: Headline) -> pd.DataFrame:
    return pd.DataFrame(
        [(q, *start[q], *end[q], _change(start[q][1], end[q][1])) for q in start if q in end],
        columns=["quantity", "year_before", "before", "year_after", "after", "change"],
    )


def _steps(rows: list[tuple[Any, ...]]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["step", "quantity", "year", "value", "change"])
    return table.astype({"year": "Int64"})


def _chosen_year(stock: Stock, year: int | None) -> int:
    settings = stock.settings
    archived = [y for y in archived_years(stock.folder) if y <= settings.assessment_year]
    years = sorted({*archived, *typed_years(stock)})
    if not years:
        fix = msg(
            "`shigen next-year {stock_id}` archives this one and starts the next", stock_id=stock.id
        )
        raise InputError(Problem("", msg("no assessment is archived yet"), fix, ARCHIVES))
    latest = max((y for y in years if y < settings.assessment_year), default=years[-1])
    chosen = year or (settings.changes and settings.changes.since) or latest
    if chosen not in years:
        cause = msg("there is no earlier assessment of {chosen}", chosen=chosen)
        raise InputError(
            Problem("", cause, msg("Choose from {years}", years=describe(years)), ARCHIVES)
        )
    return chosen


def _run(stock: Stock, inputs: dict[str, State]) -> tuple[dict[str, Summary], dict[str, str]]:
    summaries: dict[str, Summary] = {}
    obstacles: dict[str, str] = {}
    for step, state in inputs.items():
        if same := next((s for s in summaries if _same(inputs[s], state)), None):
            summaries[step] = summaries[same]
            continue
        try:
            summaries[step] = rerun(stock.folder, state.written, state.data)
        except InputError as error:
            if step == "new_year":
                raise
            obstacles[step] = joined(": ", [error.problems[0].where, error.problems[0].cause])
    return summaries, obstacles


def _same(one: State, other: State) -> bool:
    same = one.written == other.written and not any(changed_cells(one.data, other.data))
    return same and one.data.own.keys() == other.data.own.keys() and not _changed_rows(one, other)


def _changed_rows(before: State, after: State) -> list[dict[str, Any]]:
    """Return what differs in the sections' own tables: counts of rows, as they are confidential."""
    found: dict[tuple[str, int | None], dict[str, Any]] = {}
    for key in (key for key in after.data.own if key in before.data.own):
        file = str(after.data.own[key].place)
        for year, gone, come in changed_rows(before.data.own[key], after.data.own[key]):
            cell = {"table": key, "row": ROWS, "year": year, "before": gone, "after": come}
            found.setdefault((file, year), {"file": file, **cell})
    return list(found.values())


def _headline(summary: Summary, archived: Summary) -> Headline:
    values = {q: (int(year), float(v)) for q, year, v in summary.headline.itertuples(index=False)}
    years = archived.headline.set_index("quantity")["year"]
    if quantity := next((q for q in SAME_YEAR if q in years), None):
        year, history = int(years[quantity]), summary.history(quantity)
        if year in history:
            values[SAME_YEAR[quantity]] = year, float(history[year])
    return values


def _change(before: float, after: float) -> float:
    return 0.0 if math.isclose(before, after, rel_tol=_NOISE) else after - before


def _agree(one: Headline, other: Headline) -> bool:
    return all(q in other and not _change(one[q][1], other[q][1]) for q in one)


def _steps_of(
    quantity: str,
    start: tuple[int, float],
    end: tuple[int, float],
    order: list[str],
    reached: dict[str, Headline],
) -> Iterator[tuple[Any, ...]]:
    standing = start[1]
    for step in order:
        found = end if step == order[-1] else reached.get(step, {}).get(quantity)
        if found is None:
            yield step, quantity, None, math.nan, math.nan
            continue
        change = _change(standing, found[1])
        standing = found[1] if change else standing
        yield step, quantity, found[0], standing, change


def _cells(stock: Stock, inputs: dict[str, State]) -> pd.DataFrame:
    rows = [
        {"step": step, "file": file_of(stock.settings.data, cell["table"]), **cell}
        for (_, before), (step, after) in pairwise(inputs.items())
        for cell in changed_cells(before.data, after.data)
    ]
    rows += [
        {"step": step, **cell}
        for (_, before), (step, after) in pairwise(inputs.items())
        for cell in _changed_rows(before, after)
    ]
    columns = ["step", "file", "table", "row", "year", "before", "after"]
    types = {"year": "Int64", "before": "float64", "after": "float64"}
    return pd.DataFrame(rows, columns=columns).astype(types)


def _settings(inputs: dict[str, State]) -> pd.DataFrame:
    rows = [
        (step, ".".join(key), *("" if value is None else inline(value) for value in values))
        for (_, before), (step, after) in pairwise(inputs.items())
        for key, *values in differences(before.written, after.written)
        if key[0] != "data"  # its values are listed as cells
    ]
    return pd.DataFrame(rows, columns=["step", "key", "before", "after"])


def largest_revisions(cells: pd.DataFrame, count: int) -> pd.DataFrame:
    """Return the revised cells that changed most in proportion, in their tables' order."""
    revised = cells[cells["step"] == "revised_data"]
    size = revised[["before", "after"]].abs().max(axis="columns")
    share = ((revised["after"] - revised["before"]).abs() / size).fillna(1.0)
    share = share.mask(revised["row"] == ROWS, 1.0)
    return revised.loc[share.nlargest(count).index].sort_index()

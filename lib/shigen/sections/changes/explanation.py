"""Why biomass, status and the ABC moved: reruns in steps that add up to the whole change."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.recompute import rerun
from shigen.sections.changes.states import State, states
from shigen.stock.archive import ARCHIVES, Archive, archived_years, read_archive
from shigen.stock.cells import changed_cells, file_of
from shigen.stock.keys import differences
from shigen.stock.settings_text import inline
from shigen.stock.spans import describe
from shigen.stock.stock import Stock
from shigen.summary import Summary, archived_summary

# The archived year's own estimate, followed through the steps beside the latest year's.
SAME_YEAR = {"ssb_t": "same_year_ssb_t", "biomass_t": "same_year_biomass_t"}
_NOISE = 1e-8  # pinned values keep ten digits

Headline = dict[str, tuple[int, float]]  # each quantity's year and value


@dataclass(frozen=True, eq=False)
class Explanation:
    """The way from an archived assessment to this one.

    Attributes
    ----------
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

    archive: Archive
    totals: pd.DataFrame
    steps: pd.DataFrame
    cells: pd.DataFrame
    settings: pd.DataFrame
    obstacles: dict[str, str]


def explain(stock: Stock, current: Summary | None = None, year: int | None = None) -> Explanation:
    """Explain the change since the assessment archived for `year`.

    That is by default `changes.since`, or else the latest earlier one. The steps are `software`,
    `revised_data`, `settings` and `new_year`. If the saved results, `current`, are not what the
    library computes, a last step, `notebooks`, holds the rest.
    """
    archive = _chosen_archive(stock, year)
    inputs = states(stock, archive)
    before = archived_summary(archive, stock.units.input_number_unit)
    summaries, obstacles = _run(stock, inputs)
    start = _headline(before, before)
    reached = {step: _headline(summary, before) for step, summary in summaries.items()}
    end = _headline(current, before) if current else reached["new_year"]
    if not _agree(end, reached["new_year"]):
        reached["notebooks"] = end
    order = list(dict.fromkeys([*inputs, *reached]))
    shared = [quantity for quantity in start if quantity in end]
    rows = [row for q in shared for row in _steps_of(q, start[q], end[q], order, reached)]
    steps = pd.DataFrame(rows, columns=["step", "quantity", "year", "value", "change"])
    totals = pd.DataFrame(
        [(q, *start[q], *end[q], _change(start[q][1], end[q][1])) for q in shared],
        columns=["quantity", "year_before", "before", "year_after", "after", "change"],
    )
    cells, settings = _cells(stock, inputs), _settings(inputs)
    return Explanation(archive, totals, steps.astype({"year": "Int64"}), cells, settings, obstacles)


def _chosen_archive(stock: Stock, year: int | None) -> Archive:
    settings = stock.settings
    years = [y for y in archived_years(stock.folder) if y <= settings.assessment_year]
    if not years:
        fix = f"`shigen next-year {stock.id}` archives this one and starts the next"
        raise InputError(Problem("", "no assessment is archived yet", fix, ARCHIVES))
    latest = max((y for y in years if y < settings.assessment_year), default=years[-1])
    chosen = year or (settings.changes and settings.changes.since) or latest
    if chosen not in years:
        cause = f"there is no earlier assessment of {chosen}"
        raise InputError(Problem("", cause, f"Choose from {describe(years)}", ARCHIVES))
    return read_archive(stock.folder, chosen)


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
            obstacles[step] = f"{error.problems[0].where}: {error.problems[0].cause}"
    return summaries, obstacles


def _same(one: State, other: State) -> bool:
    return one.written == other.written and not any(changed_cells(one.data, other.data))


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
    return revised.loc[share.nlargest(count).index].sort_index()

"""`shigen diff`: the change since an archived assessment, in the terminal."""

import math
from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width

import pandas as pd

from shigen.errors import InputError
from shigen.messages import joined, msg, tell, translated
from shigen.pipeline import fingerprint
from shigen.pipeline.plan import Plan, make_plan
from shigen.pipeline.staleness import stale_steps
from shigen.results.caveats import UNSOUND_ADVICE, read_verdicts
from shigen.results.store import Results
from shigen.sections.changes.explanation import ROWS, Explanation, explain, largest_revisions
from shigen.sections.changes.quantities import QUANTITIES, STEPS, english
from shigen.stock.archive import Archive
from shigen.stock.spans import describe
from shigen.stock.stock import Stock
from shigen.summary import Summary, summarise
from shigen.workspace import Workspace

_MOST_CELLS = 20


def diff(options: Namespace) -> int:
    workspace = Workspace.here()
    plan = make_plan(workspace, options.id)
    stock, saved = plan.stock, _saved_summary(workspace, plan)
    try:
        explanation = explain(stock, saved, options.year)
    except InputError as error:
        raise error.inside(Path("data", stock.id)) from None
    archive = explanation.archive
    tell(
        msg(
            "{stock_id}: the change since the {since} assessment",
            stock_id=stock.id,
            since=explanation.since,
        )
    )
    if saved is None:
        tell(
            msg(
                "The results are out of date, so today's values are computed from the stock folder."
            )
        )
    if critical := read_verdicts(stock, workspace.results(stock.id), plan.sections).critical:
        tell(
            msg(
                "warning: the last build failed {critical}. {unsound_advice}",
                critical=", ".join(critical),
                unsound_advice=UNSOUND_ADVICE,
            )
        )
    if archive is None:
        tell(msg("It is known only from `data.past_assessments`, so the change cannot be split."))
        tell(joined("\n", ["", *_steps(stock, explanation)]))
        return 0
    for name in archive.altered_files():
        tell(msg("warning: {name} has changed since it was archived", name=name))
    for block in (
        _steps(stock, explanation),
        _software(archive),
        _revised_cells(explanation.cells, len(explanation.cells) if options.all else _MOST_CELLS),
        _settings(explanation.settings),
        _new_year(explanation),
    ):
        tell(joined("\n", ["", *block]))
    return 0


def _saved_summary(workspace: Workspace, plan: Plan) -> Summary | None:
    if stale_steps(workspace, plan).keys() & plan.sections.keys() - {"changes"}:
        return None
    stock = plan.stock
    return summarise(stock, Results(workspace.results(stock.id), "changes", stock.units))


def _number(quantity: str, value: float, sign: str = "") -> str:
    if math.isnan(value):
        return msg("(below)")
    decimals = 0 if QUANTITIES[quantity].kind == "mass" else 3
    return f"{value:{sign}z,.{decimals}f}" if value else "0"


def _steps(stock: Stock, explanation: Explanation) -> Iterator[str]:
    if explanation.totals.empty:
        yield msg("The two assessments have no biomass, status or ABC in common.")
        return
    names = [STEPS[step][0] for step in explanation.steps["step"].unique()]
    first = msg("{since} assessment", since=explanation.since)
    columns = [
        [
            "",
            "",
            msg("for the year"),
            first,
            *names,
            msg("whole change"),
            msg("now"),
            msg("for the year"),
        ]
    ]
    for total in explanation.totals.to_dict("records"):
        quantity = total["quantity"]
        changes = explanation.steps.loc[explanation.steps["quantity"] == quantity, "change"]
        same_year = quantity.startswith("same_year_")
        name = quantity.removeprefix("same_year_")
        columns.append(
            [
                msg("same-year") * same_year,
                english(stock, name) + " (t)" * (QUANTITIES[name].kind == "mass"),
                str(total["year_before"]),
                _number(quantity, total["before"]),
                *(_number(quantity, change, "+") for change in [*changes, total["change"]]),
                _number(quantity, total["after"]),
                str(total["year_after"]),
            ]
        )
    yield from filter(None, _aligned(columns))
    for step, why in explanation.obstacles.items():
        yield msg(
            "`{first}` cannot be run alone, and is counted in the step below ({why}).",
            first=STEPS[step][0],
            why=why,
        )


def _aligned(columns: Sequence[Sequence[str]]) -> Iterator[str]:
    shown = [list(map(translated, column)) for column in columns]
    widths = [max(map(_width, column)) for column in shown]
    for row in zip(*shown, strict=True):
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        right = (gap + cell for gap, cell in zip(gaps[1:], row[1:], strict=True))
        yield "  ".join([row[0] + gaps[0], *right]).rstrip()


def _width(text: str) -> int:
    return sum(1 + (east_asian_width(character) in "WF") for character in text)


def _software(archive: Archive) -> Iterator[str]:
    before, now = archive.manifest.versions, fingerprint.versions()
    changed = [name for name in before if before[name] != now.get(name)]
    yield (
        msg("Software:")
        if changed
        else msg("Software: {value}.", value=msg("the same") if before else msg("not recorded"))
    )
    yield from (
        msg(
            "  {name}: {before} -> {now}",
            name=name,
            before=before[name],
            now=now.get(name, msg("not used")),
        )
        for name in changed
    )


def _revised_cells(cells: pd.DataFrame, most: int) -> Iterator[str]:
    count, shown = (cells["step"] == "revised_data").sum(), largest_revisions(cells, most)
    if len(shown) < count:
        yield msg(
            "Revised cells: {count:,}. These changed most; --all lists every one.", count=count
        )
    else:
        yield msg("Revised cells:") if count else msg("Revised cells: none.")
    yield from ("  " + _cell(cell) for cell in shown.to_dict("records"))


def _cell(cell: dict[Any, Any]) -> str:
    before, after = (
        msg("blank") if pd.isna(v) else f"{v:.12g}" for v in (cell["before"], cell["after"])
    )
    row = cell["row"]
    if cell["table"] not in ("indices", "history", "stocked", "released"):
        row = msg("{table}, age {row}", table=cell["table"], row=row)
    year = msg("every year") if pd.isna(cell["year"]) else cell["year"]
    if cell["row"] == ROWS:
        counts = msg("rows replaced: {before} old, {after} new", before=before, after=after)
        return joined(": ", [cell["file"], year, counts])
    return joined(": ", [cell["file"], joined(", ", [row, year]), joined(" -> ", [before, after])])


def _setting_lines(settings: pd.DataFrame) -> Iterator[str]:
    for _, key, before, after in settings.itertuples(index=False):
        yield msg(
            "  {key}: {before} -> {after}",
            key=key,
            before=before or msg("not set"),
            after=after or msg("not set"),
        )


def _settings(settings: pd.DataFrame) -> Iterator[str]:
    chosen = settings[settings["step"] != "new_year"]
    yield msg("Changed settings:") if len(chosen) else msg("Changed settings: none.")
    yield from _setting_lines(chosen)


def _new_year(explanation: Explanation) -> Iterator[str]:
    cells, settings = (
        t[t["step"] == "new_year"] for t in (explanation.cells, explanation.settings)
    )
    yield msg("New year's data:") if len(cells) + len(settings) else msg("New year's data: none.")
    for file, own in cells.groupby("file", sort=False):
        yield f"  {file}: {describe(own['year'].dropna())}"
    yield from _setting_lines(settings)

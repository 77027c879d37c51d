"""`shigen next-year`: archives an assessment, and turns its folder into next year's.

The archive appears at a stroke, and then stock.yaml is replaced at a stroke. A run that stops
between the two is finished by the next one.
"""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from shigen.atomic import create_folder, remove_partial_files, replace_file
from shigen.errors import SETTINGS_FILE, InputError, Problem
from shigen.messages import joined, msg, tell, translated
from shigen.pipeline.archiving import holds_these_inputs, prepare_archive
from shigen.pipeline.build import alone_in
from shigen.pipeline.outdated import mark_changed
from shigen.pipeline.plan import Plan, make_plan
from shigen.pipeline.staleness import describe_stale, stale_steps
from shigen.registry import declarations, declared_by
from shigen.stock.archive import ARCHIVES, Archive, archive_folder, read_archive
from shigen.stock.case_moves import case_moves, one_year_case_keys, unpinned
from shigen.stock.cases import case_stocks
from shigen.stock.cells import files_behind
from shigen.stock.files import prose_files, read_text
from shigen.stock.keys import Edits, edited, fits, value_at
from shigen.stock.roll_forward import dated_words, fixed_periods, moves, one_year_keys
from shigen.stock.settings_text import edit_text, inline
from shigen.stock.stock import Stock
from shigen.workspace import Workspace

_CARRIED_OVER = ("carried_over",)
_REVIEW = msg("Last year's text and typed values. Review each, then delete its line.")


@dataclass(frozen=True)
class Advance:
    """The edits that turn one year's settings into the next year's."""

    pins: Edits
    moved: Edits
    notes: Edits
    freed: Edits  # of the cases that do not take the pins


def next_year(options: Namespace) -> int:
    workspace = Workspace.here()
    with alone_in(workspace):
        plan = make_plan(workspace, options.id)
        stock = plan.stock
        for folder in (stock.folder, stock.folder / ARCHIVES):
            remove_partial_files(folder)
        try:
            archive, unwritten = _archive_of(workspace, plan)
            advance = advance_from(stock, archive, pin=not options.no_pin)
            settings = _rewritten(stock.folder / SETTINGS_FILE, advance, archive.year)
        except InputError as error:
            raise error.inside(Path("data", stock.id)) from None
        if unwritten:
            create_folder(archive.folder, unwritten)
        replace_file(stock.folder / SETTINGS_FILE, settings)
        mark_changed(workspace, stock.id)
    tell(joined("\n", _report(stock, archive, advance)))
    return 0


def _archive_of(workspace: Workspace, plan: Plan) -> tuple[Archive, dict[str, bytes]]:
    """Return this year's archive, and its files unless an interrupted run wrote them."""
    stock, year = plan.stock, plan.stock.settings.assessment_year
    if archive_folder(stock.folder, year).exists():
        archive = read_archive(stock.folder, year)
        if holds_these_inputs(archive, workspace, plan):
            return archive, {}
        cause = msg(
            "{year} is already archived, with other inputs, and is never overwritten", year=year
        )
        fix = msg(
            "Correct `assessment_year`. To archive that year anew, move this folder away first"
        )
        raise InputError(Problem("", cause, fix, archive.name))
    stale = stale_steps(workspace, plan)
    # After an upgrade, the results as they were published are the ones to keep.
    blocking = {s: own for s, why in stale.items() if (own := [r for r in why if not r.harmless])}
    if blocking:
        cause = msg(
            "only a built assessment can be archived ({first})", first=describe_stale(blocking)[0]
        )
        fix = msg(
            "Run `shigen build {stock_id}` first. If you have already added the new year's data, "
            "take them out until the year is archived",
            stock_id=stock.id,
        )
        raise InputError(Problem("", cause, fix, ""))
    return prepare_archive(workspace, plan)


def advance_from(stock: Stock, archive: Archive, *, pin: bool) -> Advance:
    """Work out next year's settings from this year's and its archive."""
    pins: Edits = {}
    for one in archive.manifest.pins if pin else ():
        pins |= one.as_edits()
    pinned = edited(stock.written, pins)
    freed = unpinned(pinned, archive.manifest.pins if pin else ())
    pinned, last_year = edited(pinned, freed), archive.manifest.last_data_year
    moved = {("assessment_year",): archive.year + 1} | moves(pinned, last_year)
    moved |= case_moves(pinned, last_year)
    notes: Edits = {}
    for own in declarations().values():
        notes |= (
            own.load(own.next_year)(stock, archive, pins if pin else None) if own.next_year else {}
        )
    dated = (*one_year_keys(pinned), *one_year_case_keys(pinned), *dated_words(pinned))
    keys = [".".join(key) for key in dated]
    if carried := list(dict.fromkeys([*keys, *_prose(stock), *stock.settings.carried_over])):
        notes[_CARRIED_OVER] = carried
    return Advance(pins, moved, notes, freed)


def _prose(stock: Stock) -> list[str]:
    return [f for f in prose_files(stock.folder) if (stock.folder / f).read_bytes().strip()]


def _rewritten(path: Path, advance: Advance, year: int) -> bytes:
    comments = {_CARRIED_OVER: translated(_REVIEW)} | {
        key: translated(comment).format(year=year)
        for own in declarations().values()
        for pattern, comment in own.comments.items()
        for key in (*advance.pins, *advance.notes)
        if fits(key, pattern)
    }
    text = read_text(path, SETTINGS_FILE)
    for edits in (advance.pins, advance.freed, advance.moved, advance.notes):
        text = edit_text(text, edits, comments)
    line_end = "\r\n" if b"\r" in path.read_bytes() else "\n"
    return text.replace("\n", line_end).encode()


def _report(stock: Stock, archive: Archive, advance: Advance) -> Iterator[str]:
    pinned, last_year = edited(stock.written, advance.pins), archive.manifest.last_data_year
    wanted, behind = archive.years_wanted(archive.year + 1), dict[str, int]()
    for own in (stock, *case_stocks(stock).values()):
        behind |= files_behind(own.settings.data, own.data, wanted)
    groups = {
        msg("Pinned as adopted"): [".".join(key) for key, new in advance.pins.items() if new],
        msg("Not pinned, as these cases define them in their own way"): list(
            map(".".join, advance.freed)
        ),
        msg("Advanced"): [
            f"{'.'.join(key)}: {inline(value_at(pinned, key))} -> "
            + (msg("removed, as it is past") if value is None else inline(value))
            for key, value in advance.moved.items()
        ],
        msg("Left as fixed periods"): [
            f"{'.'.join(key)}: {inline(value_at(pinned, key))}"
            for key in fixed_periods(pinned, last_year)
        ],
        msg("Carried over (review each, then delete its line from `carried_over` in stock.yaml)"): (
            advance.notes.get(_CARRIED_OVER, [])
        ),
        msg("Add the new year's data"): [f"{file}: {year}" for file, year in behind.items()],
    }
    yield msg(
        "{stock_id}: archived {year} in data/{stock_id}/{name}.",
        stock_id=stock.id,
        year=archive.year,
        name=archive.name,
    )
    for title, lines in groups.items():
        yield from [title + ":", *("  " + line for line in lines)] if lines else []
    loose = [p.key[0] for p in archive.manifest.pins if value_at(pinned, p.key) is None]
    if any(own.name in loose for own in declared_by(stock.written, "status")):
        yield msg("The reference points are not pinned, and will be estimated afresh.")
    yield msg("Then run `shigen build {stock_id}`.", stock_id=stock.id)

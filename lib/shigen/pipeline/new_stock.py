"""`shigen new`: starts a stock folder."""

import datetime
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shigen.atomic import create_folder
from shigen.errors import SETTINGS_FILE, InputError, Problem, suggestion
from shigen.messages import msg, tell, translated
from shigen.pipeline.plan import make_plan, require_usable_id
from shigen.pipeline.schema import write_schema
from shigen.stock.files import TEXT_FOLDER
from shigen.stock.r_files.carrying import carry_over
from shigen.stock.r_files.reading import is_r_file
from shigen.stock.recognising import Found, Tables, recognise
from shigen.stock.settings_text import edit_text
from shigen.stock.skeletons import Outline, has_ages, kinds, skeleton
from shigen.stock.units import FISH
from shigen.workspace import Workspace

_ESTIMATED = ("numbers_at_age", "f_at_age", "frasyr_results")


@dataclass
class _Start:
    """A new stock's files. `listed` says what became of each source."""

    kind: str
    settings: str
    files: dict[str, bytes]
    listed: list[str]
    notes: list[str] = field(default_factory=list)


def new(options: Namespace) -> int:
    workspace, stock_id = Workspace.here(), options.id
    require_usable_id(workspace, stock_id)
    folder = workspace.root / "data" / stock_id
    if folder.exists():
        raise InputError(
            Problem("", msg("this already exists"), msg("Choose another id"), f"data/{stock_id}")
        )
    if options.numbers not in (None, *FISH):
        cause = msg("`{numbers}` is not a unit of numbers", numbers=options.numbers)
        raise InputError(Problem("--numbers", cause, suggestion("", FISH), ""))
    if options.kind not in (None, *kinds()):
        cause = msg("`{kind}` is not a kind of stock", kind=options.kind)
        raise InputError(Problem("--kind", cause, suggestion("", kinds()), ""))
    saved = _r_file(options)
    start = _from_r(saved, options) if saved else _from_tables(options)
    create_folder(folder, {**start.files, SETTINGS_FILE: start.settings.encode()})
    (folder / TEXT_FOLDER).mkdir()
    write_schema(workspace)
    kind = start.kind
    tell(msg("Made data/{stock_id}, a stock of the kind `{kind}`.", stock_id=stock_id, kind=kind))
    for line in start.listed:
        tell(line, indent=2)
    for note in start.notes:
        tell(note)
    _tell_next_steps(workspace, stock_id)
    return 0


def _r_file(options: Namespace) -> Path | None:
    saved = next(filter(is_r_file, options.sources), None)
    if saved and options.sources[1:]:
        cause = msg("a saved result holds all of a stock's tables")
        raise InputError(Problem("", cause, msg("Give it alone after --from"), str(saved)))
    if options.object and not saved:
        cause = msg("it names an object of an R file")
        raise InputError(Problem("--object", cause, msg("Give that file after --from"), ""))
    return saved


def _outline(options: Namespace, last_catch_year: int | None, **known: Any) -> Outline:
    after_catch = last_catch_year and last_catch_year + 1
    return Outline(
        name=options.name or options.id,
        year=options.year or after_catch or datetime.date.today().year,
        numbers=options.numbers,
        weight=options.weight,
        **known,
    )


def _from_r(path: Path, options: Namespace) -> _Start:
    carried = carry_over(path, options.object, options.kind)
    data = {key: name for key, (name, _) in carried.tables.items()}
    outline = _outline(
        options,
        carried.last_catch_year,
        data=data,
        indices=carried.indices,
        is_carried=bool(carried.settings),
    )
    comments = {key: translated(comment) for key, comment in carried.comments.items()}
    settings = edit_text(skeleton(carried.kind, outline), carried.settings, comments)
    listed = [f"data.{key}: {name}" for key, name in data.items()]
    return _Start(carried.kind, settings, dict(carried.tables.values()), listed, carried.notes)


def _from_tables(options: Namespace) -> _Start:
    tables = recognise(options.sources)
    kind = options.kind or _likely_kind(tables, options.sources)
    used = _used_by(kind, tables)
    data = _data_entries(kind, used, tables)
    outline = _outline(options, tables.last_catch_year, data=data, indices=tables.indices)
    unused = [table.source for key, table in tables.found.items() if key not in used]
    listed = [f"data.{key}: {table.source}" for key, table in used.items()]
    for name in [*(path.name for path in tables.unused), *unused]:
        listed.append(msg("left out: {name}", name=name))
    copies = {table.path.name: table.path.read_bytes() for table in used.values()}
    return _Start(kind, skeleton(kind, outline), copies, listed, list(_notes(kind, tables)))


def _likely_kind(tables: Tables, sources: list[Path]) -> str:
    if "frasyr_results" in tables.found or "numbers_at_age" in tables.found:
        return "estimates"
    if "history" in tables.found and "catch_at_age" not in tables.found:
        return "index" if tables.indices else "catch"
    if sources and not tables.have_ages:
        cause = msg("no table of catches was found, so the kind of stock is not clear")
        fix = msg(
            "Head the yearly catch 漁獲量 or catch_t, name a table of catch at age caa, "
            "or give `--kind` with one of: {kinds}",
            kinds=", ".join(kinds()),
        )
        raise InputError(Problem("", cause, fix, str(sources[0])))
    return "catch-at-age"


def _used_by(kind: str, tables: Tables) -> dict[str, Found]:
    files = tables.found
    if not has_ages(kind):
        keys = ["history", "indices"]
    elif kind == "estimates" and "frasyr_results" in files:
        keys = ["frasyr_results", "indices"]
    else:
        keys = [key for key in files if kind == "estimates" or key not in _ESTIMATED]
    return {key: files[key] for key in keys if key in files}


def _data_entries(kind: str, used: dict[str, Found], tables: Tables) -> dict[str, object]:
    entries: dict[str, object] = {} if "frasyr_results" in used else dict(kinds()[kind].tables)
    for key, table in used.items():
        entry = table.source.model_dump(exclude_defaults=True)
        if key == "history" and tables.catch_column.lower() != "catch_t":
            entry["columns"] = {"catch_t": tables.catch_column}
        entries[key] = entry if len(entry) > 1 else table.source.file
    return entries


def _notes(kind: str, tables: Tables) -> Iterator[str]:
    if tables.catch_column.lower() != "catch_t" and "(" not in tables.catch_column:
        yield msg(
            "The column `{column}` is taken as the catch, in tonnes unless its table gives a unit.",
            column=tables.catch_column,
        )
    if tables.indices and (hint := kinds()[kind].hint):
        yield hint


def _tell_next_steps(workspace: Workspace, stock_id: str) -> None:
    try:
        stock = make_plan(workspace, stock_id).stock
    except InputError as error:
        tell(msg("Still to do:"))
        tell(error, indent=2)
    else:
        if (catch := stock.data.catch_t(stock.units)) is not None and not catch.empty:
            implied = msg(
                "With these units, the catch in {year} is {tonnes:,.0f} t. Is that right?",
                year=catch.index[-1],
                tonnes=catch.iloc[-1],
            )
            tell(implied)
    tell(
        msg(
            "Read through data/{stock_id}/{settings_file}, then run `shigen build {stock_id}`.",
            stock_id=stock_id,
            settings_file=SETTINGS_FILE,
        )
    )

"""`shigen new`: starts a stock folder."""

import datetime
from argparse import Namespace
from collections.abc import Iterator

from shigen.atomic import create_folder
from shigen.errors import SETTINGS_FILE, InputError, Problem, suggestion
from shigen.messages import msg
from shigen.pipeline.plan import make_plan, require_usable_id
from shigen.stock.files import TEXT_FOLDER
from shigen.stock.recognising import Found, Tables, recognise
from shigen.stock.skeletons import Outline, has_ages, kinds, skeleton
from shigen.stock.units import FISH
from shigen.workspace import Workspace

_ESTIMATED = ("numbers_at_age", "f_at_age", "frasyr_results")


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
    tables = recognise(options.sources)
    kind = options.kind or _likely_kind(tables)
    used = _used_by(kind, tables)
    after_catch = tables.last_catch_year and tables.last_catch_year + 1
    outline = Outline(
        name=options.name or stock_id,
        year=options.year or after_catch or datetime.date.today().year,
        numbers=options.numbers,
        weight=options.weight,
        data=_data_entries(kind, used, tables),
        indices=tables.indices,
    )
    copies = {table.path.name: table.path.read_bytes() for table in used.values()}
    create_folder(folder, {**copies, SETTINGS_FILE: skeleton(kind, outline).encode()})
    (folder / TEXT_FOLDER).mkdir()
    print(msg("Made data/{stock_id}, a stock of the kind `{kind}`.", stock_id=stock_id, kind=kind))
    for key, table in used.items():
        print(f"  data.{key}: {table.source}")
    unused = [table.source for key, table in tables.found.items() if key not in used]
    for name in [*(path.name for path in tables.unused), *unused]:
        print(msg("  left out: {name}", name=name))
    print("\n".join(_next_steps(workspace, stock_id, kind, tables)))
    return 0


def _likely_kind(tables: Tables) -> str:
    if "frasyr_results" in tables.found or "numbers_at_age" in tables.found:
        return "estimates"
    if "history" in tables.found and "catch_at_age" not in tables.found:
        return "index" if tables.indices else "catch"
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


def _next_steps(workspace: Workspace, stock_id: str, kind: str, tables: Tables) -> Iterator[str]:
    if tables.catch_column.lower() in ("catch", "漁獲量"):
        yield msg(
            "The column `{catch_column}` is taken to be in tonnes.",
            catch_column=tables.catch_column,
        )
    if tables.indices and (hint := kinds()[kind].hint):
        yield hint
    try:
        make_plan(workspace, stock_id)
    except InputError as error:
        yield msg("Still to do:")
        yield from (f"  {line}" for line in str(error).splitlines())
    yield msg(
        "Read through data/{stock_id}/{settings_file}, then run `shigen build {stock_id}`.",
        stock_id=stock_id,
        settings_file=SETTINGS_FILE,
    )

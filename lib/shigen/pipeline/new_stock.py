"""`shigen new`: starts a stock folder."""

import datetime
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from shigen.atomic import create_folder
from shigen.errors import SETTINGS_FILE, InputError, Problem, suggestion
from shigen.pipeline.plan import make_plan, require_usable_id
from shigen.stock.files import TEXT_FOLDER
from shigen.stock.recognising import Tables, recognise
from shigen.stock.skeletons import NEEDED, Outline, has_ages, skeleton
from shigen.stock.units import FISH
from shigen.workspace import Workspace

_ESTIMATED = ("numbers_at_age", "f_at_age", "frasyr_results")


def new(options: Namespace) -> int:
    workspace, stock_id = Workspace.here(), options.id
    require_usable_id(workspace, stock_id)
    folder = workspace.root / "data" / stock_id
    if folder.exists():
        raise InputError(
            Problem("", "this already exists", "Choose another id", f"data/{stock_id}")
        )
    if options.numbers not in (None, *FISH):
        cause = f"`{options.numbers}` is not a unit of numbers"
        raise InputError(Problem("--numbers", cause, suggestion("", FISH), ""))
    tables = recognise(options.sources)
    kind = options.kind or _likely_kind(tables)
    files = _used_by(kind, tables)
    after_catch = tables.last_catch_year and tables.last_catch_year + 1
    outline = Outline(
        name=options.name or stock_id,
        year=options.year or after_catch or datetime.date.today().year,
        numbers=options.numbers,
        weight=options.weight,
        data=_data_entries(kind, files, tables),
        indices=tables.indices,
    )
    copies = {path.name: path.read_bytes() for path in files.values()}
    create_folder(folder, {**copies, SETTINGS_FILE: skeleton(kind, outline).encode()})
    (folder / TEXT_FOLDER).mkdir()
    print(f"Made data/{stock_id}, a stock of the kind `{kind}`.")
    for key, path in files.items():
        print(f"  data.{key}: {path.name}")
    for path in [*tables.unused, *(p for p in tables.files.values() if p not in files.values())]:
        print(f"  left out: {path.name}")
    print("\n".join(_next_steps(workspace, stock_id, kind, tables)))
    return 0


def _likely_kind(tables: Tables) -> str:
    if "frasyr_results" in tables.files or "numbers_at_age" in tables.files:
        return "estimates"
    if "history" in tables.files and "catch_at_age" not in tables.files:
        return "index" if tables.indices else "catch"
    return "catch-at-age"


def _used_by(kind: str, tables: Tables) -> dict[str, Path]:
    files = tables.files
    if not has_ages(kind):
        keys = ["history", "indices"]
    elif kind == "estimates" and "frasyr_results" in files:
        keys = ["frasyr_results", "indices"]
    else:
        keys = [key for key in files if kind == "estimates" or key not in _ESTIMATED]
    return {key: files[key] for key in keys if key in files}


def _data_entries(kind: str, files: dict[str, Path], tables: Tables) -> dict[str, object]:
    expected = {} if "frasyr_results" in files else NEEDED[kind]
    entries: dict[str, object] = {**expected, **{key: path.name for key, path in files.items()}}
    if "history" in files and tables.catch_column.lower() != "catch_t":
        columns = {"catch_t": tables.catch_column}
        entries["history"] = {"file": files["history"].name, "columns": columns}
    return entries


def _next_steps(workspace: Workspace, stock_id: str, kind: str, tables: Tables) -> Iterator[str]:
    if tables.catch_column.lower() != "catch_t":
        yield f"The column `{tables.catch_column}` is taken to be in tonnes."
    if kind == "catch-at-age" and tables.indices:
        yield "The cohort analysis is untuned until you say under `vpa` what each index tracks."
    try:
        make_plan(workspace, stock_id)
    except InputError as error:
        yield "Still to do:"
        yield from (f"  {line}" for line in str(error).splitlines())
    yield f"Read through data/{stock_id}/{SETTINGS_FILE}, then run `shigen build {stock_id}`."

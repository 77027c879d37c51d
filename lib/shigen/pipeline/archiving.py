"""Gathers what an assessment's archive holds."""

import json
import os
from pathlib import Path

from shigen.document.material import material_files
from shigen.document.outputs import document_files
from shigen.errors import SETTINGS_FILE, InputError
from shigen.pipeline.inputs import VERSIONS, traced_files
from shigen.pipeline.plan import INPUTS as RECORDS
from shigen.pipeline.plan import Plan
from shigen.pipeline.stamps import tree
from shigen.recompute import stock_from
from shigen.registry import declared_by
from shigen.results.store import CHECKS_FILE, FACTS_FILE, KINDS_SUFFIX, Results
from shigen.stock import archive
from shigen.stock.cases import table_files_of_all
from shigen.stock.cells import last_data_year, last_years, own_last_years
from shigen.stock.files import TEXT_FOLDER
from shigen.stock.keys import edited
from shigen.stock.stock import Stock
from shigen.summary import summarise
from shigen.workspace import Workspace


def prepare_archive(workspace: Workspace, plan: Plan) -> tuple[archive.Archive, dict[str, bytes]]:
    """Return the archive of the stock as it was last built, and the files to write for it."""
    stock = plan.stock
    results = Results(workspace.results(stock.id), "", stock.units)
    files = {name: path.read_bytes() for name, path in _copied(workspace, plan).items()}
    for name, table in vars(summarise(stock, results)).items():
        text = table.to_csv(index=False, lineterminator="\n")
        files[f"{archive.SUMMARY}/{name}.csv"] = text.encode()
    versions = workspace.reports(stock.id) / RECORDS / f"{VERSIONS}.json"
    hooks = [own.load(own.pins) for own in declared_by(stock.written) if own.pins]
    manifest = archive.Manifest(
        format=archive.FORMAT,
        assessment_year=stock.settings.assessment_year,
        last_data_year=last_data_year(stock),
        table_years=last_years(stock.data) | own_last_years(stock.data),
        number_unit=stock.units.input_number_unit,
        versions=json.loads(versions.read_bytes()) if versions.is_file() else {},
        pins=[pin for hook in hooks for pin in hook(stock, results) if _is_valid(stock, pin)],
        files={name: archive.digest(content) for name, content in sorted(files.items())},
    )
    files[archive.MANIFEST] = f"{manifest.model_dump_json(indent=1)}\n".encode()
    folder = archive.archive_folder(stock.folder, manifest.assessment_year)
    return archive.Archive(folder, manifest), files


def holds_these_inputs(archived: archive.Archive, workspace: Workspace, plan: Plan) -> bool:
    recorded = archived.manifest.files
    return {n: d for n, d in recorded.items() if n.startswith(f"{archive.INPUTS}/")} == {
        name: archive.digest(path.read_bytes()) for name, path in _inputs(workspace, plan).items()
    }


def _inputs(workspace: Workspace, plan: Plan) -> dict[str, Path]:
    """Return what was read in the stock's folder, by its names in the archive."""
    stock, archives = plan.stock, plan.stock.folder / archive.ARCHIVES
    paths = [stock.folder / name for name in (SETTINGS_FILE, *table_files_of_all(stock))]
    paths += [stock.folder / name for name in material_files(stock.folder)]
    paths += [p for p in sorted((stock.folder / TEXT_FOLDER).rglob("[!.~]*")) if p.is_file()]
    paths += [
        path
        for path in _read_by_notebooks(workspace, plan)
        if path.is_relative_to(stock.folder) and not path.is_relative_to(archives)
    ]
    return {
        f"{archive.INPUTS}/{Path(os.path.relpath(p, stock.folder)).as_posix()}": p for p in paths
    }


def _read_by_notebooks(workspace: Workspace, plan: Plan) -> list[Path]:
    """Return the workspace's files that notebooks read beyond the tables, declared or not."""
    names = [name for section in plan.runs.values() for name in section.reads]
    paths = [path for name in names for path in tree(plan.stock.folder / name)]
    paths += traced_files(workspace, plan.stock.id)
    return [path for path in paths if path.is_file() and path.is_relative_to(workspace.root)]


def _copied(workspace: Workspace, plan: Plan) -> dict[str, Path]:
    stock, files = plan.stock, _inputs(workspace, plan)
    for path in _read_by_notebooks(workspace, plan):
        if not any(map(path.is_relative_to, (stock.folder, workspace.reports(stock.id)))):
            files[f"elsewhere/{workspace.relative(path)}"] = path
    for section in plan.runs.values():
        files[f"notebooks/{section.notebook.name}"] = section.notebook
        for path in sorted((workspace.results(stock.id) / section.folder).iterdir()):
            if path.name.endswith((".csv", KINDS_SUFFIX)) or path.name in (FACTS_FILE, CHECKS_FILE):
                files[f"results/{section.folder}/{path.name}"] = path
    for document in stock.settings.documents:
        if (path := workspace.reports(stock.id) / document_files(document)[0]).is_file():
            files[f"documents/{path.name}"] = path
    return files


def _is_valid(stock: Stock, pin: archive.Pin) -> bool:
    """An estimate that ran to a bound can be one that stock.yaml would refuse."""
    try:
        stock_from(stock.folder, edited(stock.written, pin.as_edits()), stock.data)
    except InputError:
        return False
    return True

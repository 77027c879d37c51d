"""The records of what each stage reads, in reports/<id>/inputs/.

A stock's first stage writes what each later one would read now. DVC compares these files, so a
change reruns only the stages that it bears on. A stage that finds itself reading anything else
corrects its own record, so that a result is always filed under what it was made from.
"""

import hashlib
import json
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from shigen.atomic import replace_file
from shigen.mentions import undeclared_settings
from shigen.pipeline import fingerprint
from shigen.pipeline.plan import DOCUMENTS, INPUTS, Plan
from shigen.pipeline.stamps import digest, digests
from shigen.pipeline.unused import unused_keys
from shigen.section import Section, setting
from shigen.stock.keys import edited
from shigen.stock.settings.stock import COMMON_KEYS
from shigen.stock.stock import Stock
from shigen.workspace import Workspace

Record = dict[str, Any]

VERSIONS = "software-versions"  # no stage depends on this record, and no section can be so named
# What a notebook was seen to read without declaring it, by paths from the workspace.
TRACED = "traced"
USED = "used"  # the keys that it was seen to use, though its section is declared not to


def input_record(workspace: Workspace, plan: Plan, step: str) -> Record:
    """Return what a step would read now."""
    if step == DOCUMENTS:
        return {
            "library": fingerprint.used_by_documents(plan.stock.written),
            "folder": _folder_digest(plan.stock.folder),
            "templates": _folder_digest(workspace.templates),
        }
    saved = saved_record(workspace, plan.stock.id, step)
    found = saved.get(TRACED, ()), saved.get(USED, ())
    return section_record(workspace, plan, plan.runs[step], *found)


def section_record(
    workspace: Workspace,
    plan: Plan,
    section: Section,
    traced: Iterable[str] = (),
    used: Iterable[str] = (),
) -> Record:
    stock = plan.stock_for(section)
    unused = unused_keys(section, stock) - set(used)
    keys = [key for key in (*COMMON_KEYS, *section.settings) if key not in unused]
    written = edited(stock.written, {("data", table): None for table in unused})
    others = {name: digest(workspace.root / name) for name in sorted(traced)}
    modules = [workspace.root / name for name in others if name.endswith(".py")]
    code = "\n".join([section.code, *map(_text, modules)])
    record = {
        "settings": {key: setting(written, key) for key in keys},
        "files": digests(stock.folder, [*table_files(stock, section, unused), *section.reads]),
        "library": fingerprint.whole_library()
        if modules  # which may import any of it
        else fingerprint.used_by_notebook(section.notebook, stock.written),
        "notebook": digest(section.notebook),
    }
    mentioned = undeclared_settings(code, stock.written, keys)
    extras = {"mentioned": mentioned, TRACED: others, USED: sorted(used)}
    return record | {kind: found for kind, found in extras.items() if found}


def table_files(stock: Stock, section: Section, unused: Collection[str]) -> list[str]:
    """Return the files of a stock's tables, less those that hold only unused ones.

    A table that a section names in its own settings counts for the stages that read that key.
    """
    files = {key: source.file for key, source in stock.settings.data.sources.items()}
    spare = set(files.values()) - {file for key, file in files.items() if key not in unused}
    read = tuple(f"{key}." for key in section.settings)
    own = [table.place.file for key, table in stock.data.own.items() if f"{key}.".startswith(read)]
    return [*(file for file in stock.data.files if file not in spare), *own]


def _text(module: Path) -> str:
    return module.read_text("utf-8", errors="replace") if module.is_file() else ""


def _folder_digest(folder: Path) -> str:
    return hashlib.sha256(json.dumps(digests(folder, ["."])).encode()).hexdigest()


def steps(plan: Plan) -> list[str]:
    """Return the steps that follow the first, in running order."""
    return [*plan.runs, *[DOCUMENTS] * bool(plan.stock.settings.documents)]


def write_inputs(workspace: Workspace, plan: Plan) -> None:
    stock_id = plan.stock.id
    records = {step: input_record(workspace, plan, step) for step in steps(plan)}
    records[VERSIONS] = fingerprint.versions()
    for step, record in records.items():
        save_record(workspace, stock_id, step, record)
    for path in _folder(workspace, stock_id).iterdir():
        if path.stem not in records and path.is_file():
            path.unlink()


def expire_inputs(workspace: Workspace, stock_id: str) -> None:
    """Make DVC run the first stage again, as it does for any change in that stage's folder."""
    replace_file(_folder(workspace, stock_id) / "to-be-rewritten", b"")


def save_record(workspace: Workspace, stock_id: str, step: str, record: Record) -> None:
    replace_file(_folder(workspace, stock_id) / f"{step}.json", as_saved(record))


def saved_record(workspace: Workspace, stock_id: str, step: str) -> Record:
    """Return a step's record, which is empty if it is missing or damaged."""
    try:
        return dict(json.loads((_folder(workspace, stock_id) / f"{step}.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def as_saved(record: Record) -> bytes:
    text = json.dumps(record, ensure_ascii=False, indent=1, default=str)
    return f"{text}\n".encode(errors="backslashreplace")


def outrun_steps(workspace: Workspace, plan: Plan) -> list[str]:
    """Return the steps whose records are no longer of what they would read."""
    return [
        step
        for step in steps(plan)
        if as_saved(saved_record(workspace, plan.stock.id, step))
        != as_saved(input_record(workspace, plan, step))
    ]


def traced_files(workspace: Workspace, stock_id: str) -> dict[Path, str]:
    """Return all that a stock's notebooks read without declaring it, with the digests then."""
    return {
        workspace.root / name: seen
        for path in sorted(_folder(workspace, stock_id).glob("*.json"))
        for name, seen in saved_record(workspace, stock_id, path.stem).get(TRACED, {}).items()
    }


def others_results(workspace: Workspace, stock_id: str) -> dict[Path, str]:
    """Return those of the traced files that the builds of other stocks make."""
    return {
        path: seen
        for path, seen in traced_files(workspace, stock_id).items()
        if path.is_relative_to(workspace.root / "reports")
        and not path.is_relative_to(workspace.reports(stock_id))
        and not path.is_relative_to(workspace.templates)
    }


def _folder(workspace: Workspace, stock_id: str) -> Path:
    return workspace.reports(stock_id) / INPUTS

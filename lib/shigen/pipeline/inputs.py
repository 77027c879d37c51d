"""A stock's first stage: writes down, for each later stage, just what that stage reads.

DVC compares these files, so a change reruns only the sections that it bears on.
"""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from shigen.document.outputs import document_files
from shigen.pipeline import fingerprint
from shigen.pipeline.execute import EXECUTED_NOTEBOOK
from shigen.pipeline.plan import DOCUMENTS, INPUTS, Plan
from shigen.section import setting
from shigen.stock.settings.stock import COMMON_KEYS
from shigen.workspace import Workspace

VERSIONS = "software-versions"  # no stage depends on this record, and no section can be so named


def input_records(plan: Plan) -> dict[str, Any]:
    """Return what each later stage would read now."""
    stock = plan.stock
    files = _digests(stock.folder, stock.data.files)
    records: dict[str, Any] = {DOCUMENTS: {"library": fingerprint.used_by_documents(stock.written)}}
    for name, section in plan.sections.items():
        records[name] = {
            "settings": {k: setting(stock.written, k) for k in (*COMMON_KEYS, *section.settings)},
            "files": files | _digests(stock.folder, section.reads),
            "library": fingerprint.used_by_notebook(section.notebook, stock.written),
        }
    return records


def _digests(folder: Path, names: Iterable[str]) -> dict[str, str]:
    digests = {}
    for name in names:
        if (folder / name).is_file():
            digests[name] = fingerprint.file_digest(folder / name)
        for path in sorted((folder / name).rglob("*")):
            if path.is_file() and "/." not in (inner := path.relative_to(folder).as_posix()):
                digests[inner] = fingerprint.file_digest(path)
    return digests


def write_inputs(workspace: Workspace, plan: Plan) -> None:
    records = input_records(plan) | {VERSIONS: fingerprint.versions()}
    folder = workspace.reports(plan.stock.id) / INPUTS
    folder.mkdir(parents=True, exist_ok=True)
    for name, record in records.items():
        (folder / f"{name}.json").write_bytes(_as_saved(record))
    _remove_leftovers(workspace, plan)


def record_holds(workspace: Workspace, plan: Plan, step: str) -> bool:
    """Tell whether a step would still read what the first stage wrote down."""
    saved = workspace.reports(plan.stock.id) / INPUTS / f"{step}.json"
    return saved.read_bytes() == _as_saved(input_records(plan).get(step))


def _as_saved(record: Any) -> bytes:
    return f"{json.dumps(record, ensure_ascii=False, indent=1, default=str)}\n".encode()


def _remove_leftovers(workspace: Workspace, plan: Plan) -> None:
    """Delete what was built for sections and documents since turned off: it would look current."""
    for executed in workspace.results(plan.stock.id).glob(f"*/{EXECUTED_NOTEBOOK}"):
        if executed.parent.name not in plan.sections:
            shutil.rmtree(executed.parent)
    reports = workspace.reports(plan.stock.id)
    for template in workspace.templates.glob("*.qmd"):
        if template.stem not in plan.stock.settings.documents:
            for name in document_files(template.stem):
                (reports / name).unlink(missing_ok=True)

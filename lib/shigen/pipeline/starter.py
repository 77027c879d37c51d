"""Makes a workspace from the installed package, and refreshes it after an upgrade."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from shigen.atomic import replace_file
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.pipeline.fingerprint import PACKAGE, file_digest
from shigen.stock.json_schema import SCHEMA_FILE
from shigen.workspace import Workspace

EXAMPLES = (
    "hokke_hokkaido",
    "maiwashi_tsushima",
    "sim_aji",
    "sim_aji_monthly",
    "sim_ika",
    "sim_iwashi",
    "sim_saba",
)
# The hash of each file as shigen last wrote it, which tells edited files from unedited ones.
_MANIFEST = ".shigen-files.json"
_EDITABLE = ("notebooks", "reports/templates")
_SUPPORT_FILES = {
    ".dvc/config": "[core]\n    no_scm = true\n    analytics = false\n    check_update = false\n",
    ".dvc/.gitignore": "/cache\n/config.local\n/tmp\n",
    ".dvcignore": "__pycache__\n.ipynb_checkpoints\n.DS_Store\nThumbs.db\n"
    "desktop.ini\n._*\n~$*\n.~*\n",
    # On Windows, git would change line ends, and so every hash that dvc.lock holds.
    ".gitattributes": "* -text\n",
    ".gitignore": "/reports/*\n!/reports/templates/\n/.venv/\n.ipynb_checkpoints/\n"
    f"/{SCHEMA_FILE}\n",
}
# DVC would run the stages of any such file that it found in a stock folder, and would take what a
# killed command was writing for a change.
_HIDDEN_FROM_DVC = ("/data/**/dvc.yaml", "/data/**/*.dvc", "/data/**/.dvcignore", ".*.partial")


@dataclass
class Copied:
    written: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)  # edited by the user, and unlike shigen's
    removed: list[str] = field(default_factory=list)


def create(root: Path) -> Copied:
    """Copy the notebooks, templates and examples into `root`, overwriting nothing."""
    if (root / _MANIFEST).exists():
        fix = msg("Run `shigen init --update` in it to refresh its notebooks and templates")
        raise InputError(Problem("", msg("this is already a workspace"), fix, str(root)))
    copied = _copy(root, _shipped(*_EDITABLE), {})
    present = {folder.name for folder in (root / "data").glob("*")}
    for name, source in _shipped(
        *(f"data/{id_}" for id_ in EXAMPLES if id_ not in present)
    ).items():
        replace_file(root / name, source.read_bytes())
    return copied


def update(workspace: Workspace) -> Copied:
    """Refresh the notebooks and templates that the user has not edited."""
    before, shipped = _copied_before(workspace), _shipped(*_EDITABLE)
    copied = _copy(workspace.root, shipped, before)
    for name, path in _files(workspace.root, *_EDITABLE).items():
        if name not in shipped and before.get(name) == file_digest(path):
            path.unlink()
            copied.removed.append(name)
    return copied


def awaits_update(workspace: Workspace) -> bool:
    """Tell whether shigen's notebooks or templates have changed since they were copied here."""
    before = _copied_before(workspace)
    return bool(before) and before != {n: file_digest(p) for n, p in _shipped(*_EDITABLE).items()}


def _copied_before(workspace: Workspace) -> dict[str, str]:
    try:
        return dict(json.loads((workspace.root / _MANIFEST).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}  # then every file that differs counts as edited


def write_support_files(workspace: Workspace) -> None:
    for name, text in _SUPPORT_FILES.items():
        if not (workspace.root / name).exists():
            replace_file(workspace.root / name, text.encode())
    ignored = (workspace.root / ".dvcignore").read_bytes().splitlines()
    if lacking := [line for line in map(str.encode, _HIDDEN_FROM_DVC) if line not in ignored]:
        replace_file(workspace.root / ".dvcignore", b"\n".join([*ignored, *lacking, b""]))


def _copy(root: Path, shipped: dict[str, Path], before: dict[str, str]) -> Copied:
    copied = Copied()
    digests = {name: file_digest(source) for name, source in shipped.items()}
    for name, source in shipped.items():
        present = file_digest(root / name) if (root / name).exists() else None
        if present == digests[name]:
            continue
        if present in (None, before.get(name)):
            replace_file(root / name, source.read_bytes())
            copied.written.append(name)
        else:
            copied.kept.append(name)
    replace_file(root / _MANIFEST, (json.dumps(digests, indent=1) + "\n").encode())
    return copied


def _shipped(*folders: str) -> dict[str, Path]:
    in_wheel = PACKAGE / "_starter"
    return _files(in_wheel if in_wheel.is_dir() else PACKAGE.parents[1], *folders)


def _files(root: Path, *folders: str) -> dict[str, Path]:
    paths = (path for folder in folders for path in sorted((root / folder).rglob("*")))
    named = {path.relative_to(root).as_posix(): path for path in paths if path.is_file()}
    return {name: path for name, path in named.items() if "/." not in name}

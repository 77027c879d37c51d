"""A workspace's layout."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shigen.case_sections import case_sections
from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.registry import workspace_root
from shigen.section import Section, read_section
from shigen.stock.cases import cases_key

_VISIBLE = "[!.]*.ipynb"


@dataclass(frozen=True)
class Workspace:
    root: Path

    @classmethod
    def around(cls, folder: Path) -> "Workspace | None":
        """Return the workspace that holds `folder`, if one does."""
        return cls(root) if (root := workspace_root(folder)) else None

    @classmethod
    def here(cls) -> "Workspace":
        return cls.enclosing(Path.cwd())

    @classmethod
    def enclosing(cls, folder: Path) -> "Workspace":
        if workspace := cls.around(folder):
            return workspace
        cause = msg("this is not a workspace (a folder with data/ and notebooks/)")
        raise InputError(
            Problem("", cause, msg("Go to one, or make one with `shigen init DIR`"), "")
        )

    @property
    def templates(self) -> Path:
        return self.root / "reports" / "templates"

    def stock_ids(self) -> list[str]:
        folders = (self.root / "data").iterdir()
        return sorted(_as_typed(f) for f in folders if f.is_dir() and not f.name.startswith("."))

    def chosen(self, ids: Sequence[str]) -> list[str]:
        """Return the stocks that a command names, once each, or else all."""
        for stock_id in ids:
            self.stock_folder(stock_id)
        return list(dict.fromkeys(ids)) or self.stock_ids()

    def stock_folder(self, stock_id: str) -> Path:
        if stock_id not in (known := self.stock_ids()):
            fix = (
                suggestion(str(stock_id), known) if known else msg("Add a stock folder under data/")
            )
            raise InputError(Problem("", msg("there is no such stock"), fix, f"data/{stock_id}"))
        return self.root / "data" / stock_id

    def reports(self, stock_id: str) -> Path:
        return self.root / "reports" / stock_id

    def results(self, stock_id: str) -> Path:
        return self.reports(stock_id) / "results"

    def relative(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def sections(self, stock_id: str) -> dict[str, Section]:
        """Return every section that a stock could turn on, with its own notebooks preferred."""
        notebooks = self.root / "notebooks"
        # Jupyter and macOS leave hidden twins, such as .~vpa.ipynb and ._vpa.ipynb.
        own = [*sorted(notebooks.glob(_VISIBLE)), *sorted((notebooks / stock_id).glob(_VISIBLE))]
        found: dict[str, Section] = {}
        for path in own:
            if section := read_section(path, self.relative(path), found.get(path.stem)):
                found[section.name] = section
        return found

    def cases(self, stock_id: str, written: Mapping[str, Any]) -> dict[str, dict[str, Section]]:
        """Return the sections that each case of a stock rests on."""
        return (
            case_sections(self.sections(stock_id).values(), written) if cases_key(written) else {}
        )


def _as_typed(folder: Path) -> str:
    """Return a folder's name. macOS's Finder saves ジ as シ and a mark, but opens it as either."""
    composed = unicodedata.normalize("NFC", folder.name)
    return (
        composed if composed == folder.name or folder.with_name(composed).is_dir() else folder.name
    )

"""Remembers a build that left nothing to do, so that the next can tell that from files' stamps.

It imports nothing slow. Any stamp that differs only hands the question back to DVC.
"""

import hashlib
import json
import os
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from shigen.atomic import replace_file
from shigen.messages import from_stored, to_stored
from shigen.pipeline.stamps import stamp
from shigen.registry import IN_WORKSPACE, section_homes

_RECORD = ".dvc/tmp/shigen-settled.json"
_PACKAGE = Path(__file__).resolve().parents[1]
_TEMPLATES = "reports/templates"
_BUILT = ("reports", "dvc.yaml", "dvc.lock", "shigen.lock", ".dvcignore")
_DVC_SETTINGS = (".dvc/config", ".dvc/config.local")
_PASSED_OVER = ("__pycache__", ".ipynb_checkpoints")


@dataclass(frozen=True)
class Words:
    """What a build with nothing to do says."""

    left_out: dict[str, list[str]] = field(default_factory=dict)  # of those built on request
    of_stock: dict[str, list[str]] = field(default_factory=dict)
    closing: list[str] = field(default_factory=list)


class Settled:
    """A workspace's sources as they are now, beside the record of its last settled build."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._sources = self._stamp_sources()
        self._record: Mapping[str, Any] = {}
        with suppress(OSError, ValueError, TypeError):
            self._record = dict(json.loads((root / _RECORD).read_bytes()))

    @property
    def may_run_a_notebook(self) -> bool:
        """Whether anything but words has been saved since. It is only a guess."""
        return self.has_new_code or self._record.get("data") != self._sources["data"]

    @property
    def has_new_code(self) -> bool:
        """Whether a notebook or the library may have changed since."""
        return self._record.get("code") != self._sources["code"]

    def words(self, stock_ids: Sequence[str]) -> list[str] | None:
        """Return what building these stocks, or all, would say, if it would do nothing."""
        record = self._record
        with suppress(KeyError, TypeError):  # such as a stock that the last build left out
            same = all(record[name] == value for name, value in self._sources.items())
            if same and record["built"] == self.stamp_built(record["traced"]):
                chosen = [record["of_stock"][id_] for id_ in dict.fromkeys(stock_ids)] or [
                    record["left_out" if on_request else "of_stock"][id_]
                    for id_, on_request in record["stocks"].items()
                ]
                return [from_stored(line) for own in (*chosen, record["closing"]) for line in own]
        return None

    def stamp_built(self, traced: Iterable[str]) -> str:
        """Stamp what builds make, and the files that notebooks were seen to read."""
        built = (file for name in (*_BUILT, *_DVC_SETTINGS) for file in _files(self._root / name))
        # A folder's stamp changes as files leave it.
        cache = sorted((self._root / ".dvc/cache/files").glob("*/*"))
        return _digest([*built, *cache, *traced])

    def save(
        self, built: str, traced: Sequence[str], stocks: Mapping[str, bool], words: Words
    ) -> None:
        """Record a state in which nothing was stale, unless a source has been saved meanwhile.

        `stocks` says of each stock whether it is built only on request.
        """
        if self._stamp_sources() != self._sources:
            return
        record = self._sources | {"built": built, "traced": traced, "stocks": stocks}
        with suppress(OSError):  # it only saves time
            replace_file(self._root / _RECORD, json.dumps(record | _stored(vars(words))).encode())

    def _stamp_sources(self) -> dict[str, Any]:
        root = self._root
        data = list(_files(root / "data"))
        texts = {file for file in data if file.endswith(".md")}
        code = (_PACKAGE, *section_homes(), root / IN_WORKSPACE, root / "uv.lock")
        # Installing or removing a package changes the stamp of the folder that holds it.
        packages = [place for place in sys.path if place.endswith("-packages")]
        analysis = [file for top in (root / "notebooks", *code) for file in _files(top)]
        return {
            "folder": str(Path.cwd()),  # paths are printed from there
            "code": _digest([*analysis, *packages]),
            "data": _digest(file for file in data if file not in texts),
            "text": _digest([*sorted(texts), *_files(root / _TEMPLATES)]),
        }


def _files(top: Path) -> Iterator[str]:
    """Yield the files and empty folders at or under a path, through links too."""
    yield from [] if top.is_dir() else [str(top)]
    seen = set()
    for folder, folders, files in os.walk(top, followlinks=True):
        circles = (real := os.path.realpath(folder)) in seen
        seen.add(real)
        yield from [] if folders or files else [folder]
        folders[:] = [] if circles else sorted(f for f in folders if f not in _PASSED_OVER)
        yield from (f"{folder}{os.sep}{name}" for name in sorted(files))


def _digest(paths: Iterable[str | Path]) -> str:
    stamped = json.dumps([(str(path), stamp(path)) for path in paths])
    return hashlib.sha256(stamped.encode()).hexdigest()


def _stored(tree: Any) -> Any:
    if isinstance(tree, dict):
        return {key: _stored(value) for key, value in tree.items()}
    return list(map(_stored, tree)) if isinstance(tree, list) else to_stored(tree)

"""What made a document: its inputs, software, seed and replicates."""

import hashlib
import platform
from collections.abc import Mapping
from importlib.metadata import version
from typing import Any

from shigen.document.material import material_files
from shigen.errors import SETTINGS_FILE
from shigen.registry import declared_by
from shigen.results.facts import Origin
from shigen.results.table import Cell, Table
from shigen.section import Section
from shigen.stock.cases import table_files_of_all
from shigen.stock.files import TEXT_FOLDER
from shigen.stock.stock import Stock

_PACKAGES = ("shigen", "numpy", "scipy", "pandas", "numba", "matplotlib", "typst")
_DIGITS = 16


def provenance_table(
    stock: Stock, sections: Mapping[str, Section], facts: Mapping[str, Any]
) -> Table:
    others = [name for own in declared_by(stock.written) for name in own.packages]
    versions = [f"{name} {version(name)}" for name in (*_PACKAGES, *others)]
    rows: list[list[Cell]] = [
        ["ソフトウェア", "、".join([*versions, f"Python {platform.python_version()}"])],
        ["乱数のシード", str(stock.settings.seed)],
    ]
    for name, section in sections.items():
        if replicates := facts[name].get("replicates"):
            count = Origin(f"{name}/facts.json")(float(replicates), "count")
            rows.append([f"反復回数：{section.title}", [count, "回"]])
    texts = [p for p in sorted((stock.folder / TEXT_FOLDER).glob("[!.~]*")) if p.is_file()]
    for name in dict.fromkeys(
        [SETTINGS_FILE, *table_files_of_all(stock), *material_files(stock.folder)]
    ):
        rows.append([f"入力：{name}", _digest((stock.folder / name).read_bytes())])
    if texts:
        rows.append(["入力：text/", _digest(b"".join(path.read_bytes() for path in texts))])
    note = f"入力の欄は、ファイルのSHA-256ハッシュ値の先頭{_DIGITS}桁である。"
    return Table(["項目", "内容"], rows, left=[0, 1], notes=[note])


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_DIGITS]

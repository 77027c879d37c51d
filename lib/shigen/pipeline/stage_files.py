"""Reads and writes dvc.yaml and dvc.lock one stage at a time.

Parsing either file whole takes seconds once it lists dozens of stocks, so a stage is kept as
text until it is wanted.
"""

import io
import re
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from shigen.atomic import replace_file
from shigen.workspace import Workspace

PIPELINE = "dvc.yaml"
Stages = dict[str, dict[str, Any]]

# A name at the first level of indentation, and the lines down to the next.
_ENTRY = re.compile(r"^  (?:\? )?['\"]?([\w.-]+).*\n(?:(?!  [^\s:]).*\n)*", re.MULTILINE)


def stage_name(stock_id: str, step: str) -> str:
    return f"{stock_id}-{step}"


def split_stage_name(name: str) -> tuple[str, str]:
    """Return the stock and the step of a stage."""
    stock_id, _, step = name.rpartition("-")
    return stock_id, step


def own_file(workspace: Workspace, stock_id: str) -> Path:
    """Where a stock built on request keeps its stages, out of plain `dvc repro`'s way."""
    return workspace.reports(stock_id) / PIPELINE


def pipeline_file(workspace: Workspace, stock_id: str) -> Path:
    own = own_file(workspace, stock_id)
    return own if own.is_file() else workspace.root / PIPELINE


def read_entries(path: Path) -> dict[str, str]:
    """Return the text of each stage in a file, by its name."""
    try:
        text = path.read_text("utf-8", errors="replace")
    except FileNotFoundError:
        return {}
    return {entry[1]: entry[0] for entry in _ENTRY.finditer(text)}


def entries_of(stock_id: str, entries: Mapping[str, str]) -> dict[str, str]:
    return {name: text for name, text in entries.items() if split_stage_name(name)[0] == stock_id}


def read_stages(path: Path, stock_id: str) -> Stages:
    """Return a stock's stages, without any whose text is damaged."""
    stages = {}
    for name, text in entries_of(stock_id, read_entries(path)).items():
        with suppress(YAMLError, KeyError, TypeError, ValueError):
            stages[name] = dict(deepcopy(_parsed(text))["stages"][name])
    return stages


@cache
def _parsed(entry: str) -> Any:
    return YAML(typ="safe").load(f"stages:\n{entry}")


def as_entries(stages: Stages) -> dict[str, str]:
    yaml = YAML()
    yaml.indent(mapping=2, sequence=4, offset=2)
    yaml.width = 1000
    text = io.StringIO()
    yaml.dump({"stages": stages}, text)
    return {entry[1]: entry[0] for entry in _ENTRY.finditer(text.getvalue())}


def write_entries(path: Path, head: str, entries: Mapping[str, str]) -> None:
    stages = f"stages:\n{''.join(entries.values())}" if entries else "stages: {}\n"
    replace_file(path, (head + stages).encode())

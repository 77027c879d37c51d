"""Compares a stock's built files with the same files made afresh, number by number."""

import csv
import difflib
import html
import math
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

from shigen.messages import joined, msg
from shigen.pipeline.plan import INPUTS
from shigen.results.facts import Fact
from shigen.results.rounding import number_text, unit_text
from shigen.results.store import read_json
from shigen.stock.units import Units

# Another machine's arithmetic may differ in digits that nothing prints.
_TOLERANCE = 1e-9
_KEY_COLUMNS = ("model", "scenario", "regime", "point", "index", "quantity", "step", "beta")
_CONTEXT = 24  # characters shown before a difference in a document
_TOKEN = re.compile(r"\d+(?:[,.]\d+)*|.")


@dataclass(frozen=True)
class Difference:
    file: str
    text: str
    printed: bool = False


@dataclass
class Comparison:
    differences: list[Difference] = field(default_factory=list)
    files: int = 0
    numbers: int = 0


def compare_builds(saved: Path, fresh: Path, units: Units) -> Comparison:
    """Compare two folders like reports/<id>."""
    comparison = Comparison()
    made = _files(fresh)
    for name in sorted(made | {n for n in _files(saved) if n.startswith("results/")}, key=_order):
        comparison.files += 1
        if name in made and name.endswith(".json"):
            leaves = _leaves(read_json(fresh / name)).values()
            comparison.numbers += sum(isinstance(leaf, Fact) for leaf in leaves)
        found = _differences(saved / name, fresh / name, units)
        comparison.differences += [Difference(name, *one) for one in found]
    return comparison


def _order(name: str) -> tuple[bool, str]:
    return not name.startswith("results/"), name


def _files(folder: Path) -> set[str]:
    names = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    bookkeeping = (f"{INPUTS}/", "dvc.", ".")
    return {name for name in names if not name.startswith(bookkeeping) and "/." not in name}


def _differences(saved: Path, fresh: Path, units: Units) -> list[tuple[str, bool]]:
    """Return each difference in words, and whether it is in something printed."""
    if not saved.is_file():
        return [(msg("the file is missing"), False)]
    if not fresh.is_file():
        return [(msg("no build makes this file"), False)]
    if saved.read_bytes() == fresh.read_bytes():
        return []
    try:
        if saved.suffix == ".csv":
            return [(text, False) for text in _cells(saved, fresh)]
        if saved.suffix == ".json":
            return list(_values(read_json(saved), read_json(fresh), units))
        if saved.suffix in (".qmd", ".html", ".docx", ".pptx") and (
            found := list(_text(saved, fresh))
        ):
            return [(text, True) for text in found]
    except (ValueError, TypeError, KeyError, csv.Error, zipfile.BadZipFile):
        return [(msg("the file is damaged"), False)]
    return [(msg("its bytes differ from the recomputed file's"), False)]


def _close(one: Any, other: Any) -> bool:
    try:
        one, other = float(one), float(other)
    except (TypeError, ValueError):
        return bool(one == other)
    both_missing = math.isnan(one) and math.isnan(other)
    return both_missing or math.isclose(one, other, rel_tol=_TOLERANCE)


def _cells(saved: Path, fresh: Path) -> Iterator[str]:
    (header, *rows), (names, *expected) = (
        list(csv.reader(path.read_text("utf-8-sig").splitlines())) for path in (saved, fresh)
    )
    if header != names:
        yield msg(
            "its columns are {header}, recomputed {names}",
            header=", ".join(header),
            names=", ".join(names),
        )
        return
    if len(rows) != len(expected):
        yield msg(
            "it has {count} rows, recomputed {expected}", count=len(rows), expected=len(expected)
        )
    keys = [i for i, name in enumerate(names) if name in (*_KEY_COLUMNS, "year", "age")]
    for line, (row, wanted) in enumerate(zip(rows, expected, strict=False), start=2):
        for name, value, right in zip_longest(names, row, wanted, fillvalue=""):
            if value != right and not _close(value, right):
                place = joined(
                    ", ",
                    [msg("line {line}", line=line), *(f"{names[i]}={wanted[i]}" for i in keys)],
                )
                yield msg(
                    "{name} ({place}) is {value}, recomputed {right}",
                    name=name,
                    place=place,
                    value=value or msg("blank"),
                    right=right or msg("blank"),
                )


def _leaves(tree: Any, path: str = "") -> dict[str, Any]:
    if not isinstance(tree, dict | list):
        return {path: tree}
    entries = tree.items() if isinstance(tree, dict) else enumerate(tree)
    inner = (_leaves(value, f"{path}.{name}".lstrip(".")) for name, value in entries)
    return {name: leaf for leaves in inner for name, leaf in leaves.items()}


def _values(saved: Any, fresh: Any, units: Units) -> Iterator[tuple[str, bool]]:
    def printed(leaf: Any) -> str:
        if isinstance(leaf, Fact):
            return number_text(leaf, units) + unit_text(leaf, units)
        return msg("nothing") if leaf is None else str(leaf)

    have, want = _leaves(saved), _leaves(fresh)
    for path in dict.fromkeys([*want, *have]):
        value, right = have.get(path), want.get(path)
        name = path
        if isinstance(right, Fact):
            name += f" ({', '.join(filter(None, [right.source, right.row]))})"
        if isinstance(value, float) and isinstance(right, float) and _close(value, right):
            continue
        if printed(value) != printed(right):
            yield (
                msg(
                    "{name} prints as {value}, recomputed {right}",
                    name=name,
                    value=printed(value),
                    right=printed(right),
                ),
                True,
            )
        elif isinstance(value, Fact) and isinstance(right, Fact):
            if not _close(value, right):
                yield (
                    msg(
                        "{name} is {value} before rounding, recomputed {expected}",
                        name=name,
                        value=value.value,
                        expected=right.value,
                    ),
                    False,
                )
            elif not _close(value.se, right.se):
                yield (
                    msg(
                        "{name} has the error {se}, recomputed {expected}",
                        name=name,
                        se=value.se,
                        expected=right.se,
                    ),
                    False,
                )


def _lines(path: Path) -> list[str]:
    """Return what a document says, a paragraph or table row to a line."""
    if path.suffix == ".docx":
        with zipfile.ZipFile(path) as word:
            text = word.read("word/document.xml").decode().replace("</w:p>", "\n")
    elif path.suffix == ".pptx":
        with zipfile.ZipFile(path) as deck:
            slides = [name for name in deck.namelist() if name.startswith("ppt/slides/slide")]
            text = b"".join(map(deck.read, slides)).decode().replace("</a:p>", "\n")
    else:
        text = path.read_text("utf-8")
    if path.suffix == ".html":
        text = re.sub(r"(?s)<(script|style|svg)\b.*?</\1>", "", text)
        text = re.sub(r"</t[dh]>\s*", " | ", text)
    if path.suffix != ".qmd":
        text = html.unescape(re.sub(r"<[^>]*>", "", text))
    return [line.strip() for line in text.splitlines() if line.strip()]


def _text(saved: Path, fresh: Path) -> Iterator[str]:
    have, want = _lines(saved), _lines(fresh)
    for old, new in _unequal(have, want):
        for line, right in zip_longest(have[old], want[new], fillvalue=""):
            tokens, wanted = _TOKEN.findall(line), _TOKEN.findall(right)
            for said, meant in _unequal(tokens, wanted):
                before = "".join(tokens[: said.start])[-_CONTEXT:]
                found, expected = ("".join(part)[:80] for part in (tokens[said], wanted[meant]))
                place = msg('after "{before}", ', before=before) if before else ""
                yield msg(
                    '{place}it says "{found}", recomputed "{expected}"',
                    place=place,
                    found=found,
                    expected=expected,
                )


def _unequal(have: list[str], want: list[str]) -> Iterator[tuple[slice, slice]]:
    for kind, i, j, k, m in difflib.SequenceMatcher(None, have, want).get_opcodes():
        if kind != "equal":
            yield slice(i, j), slice(k, m)

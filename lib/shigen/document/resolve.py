"""Fills in cross-references, citations and the list of works cited."""

import re
from collections.abc import Iterator

from shigen.document.citations import FORMATS, Citations, Entry, read_bibliography
from shigen.document.markdown import PENDING, div, pending, without_quarto_marks
from shigen.document.numbering import Numbered
from shigen.document.prose import CITATION
from shigen.errors import InputError, Problem, suggestion
from shigen.stock.files import TEXT_FOLDER, locate
from shigen.stock.stock import Stock
from shigen.workspace import Workspace


def resolve(numbered: Numbered, workspace: Workspace, stock: Stock, template: str) -> str:
    """Return the finished text. A reference to nothing stops the build."""
    text = CITATION.sub(lambda match: pending("cite", f"{match[1]}|"), numbered.text)
    bibliography = _bibliography(workspace, stock)
    labels = numbered.labels
    cited, problems = set(), []
    for key, prose_file in _wanted(text):
        if key in bibliography:
            cited.add(key)
        elif key not in labels:
            cause = "it names no work in the bibliography, and no figure or table of this document"
            file = f"data/{stock.id}/{prose_file}" if prose_file else template
            problems.append(
                Problem(f"@{key}", cause, suggestion(key, [*bibliography, *labels]), file)
            )
    if problems:
        raise InputError(*problems)
    citations = Citations(bibliography[key] for key in cited)

    def one(written: str) -> str:
        if (key := written.lstrip("-@")) in cited:
            return citations.in_text(key, year_only=written.startswith("-"))
        return "[{}](#{})".format(*labels[key])

    def filled(match: re.Match[str]) -> str:
        if match[1] == "references":
            return div("references", *citations.reference_list()) if cited else match[2]
        keys = _keys(match[2])
        joined = "、".join(map(one, keys))
        return f"（{joined}）" if any(key.lstrip("-@") in cited for key in keys) else joined

    return without_quarto_marks(PENDING.sub(filled, text))


def _keys(written: str) -> list[str]:
    return [key.strip() for key in written.partition("|")[0].split(";")]


def _wanted(text: str) -> Iterator[tuple[str, str]]:
    """Yield each name referred to, and the file of prose that refers to it, if one does."""
    for kind, written in PENDING.findall(text):
        if kind != "references":
            yield from ((key.lstrip("-@"), written.partition("|")[2]) for key in _keys(written))


def _bibliography(workspace: Workspace, stock: Stock) -> dict[str, Entry]:
    own = [f"{TEXT_FOLDER}/{name}" for name in FORMATS]
    paths = [workspace.templates / name for name in FORMATS]
    paths += [locate(stock.folder, name, name) for name in own if (stock.folder / name).exists()]
    entries: dict[str, Entry] = {}
    for path in filter(lambda path: path.is_file(), paths):
        entries |= read_bibliography(path, workspace.relative(path))
    return entries

"""Fills in cross-references, citations and the lists of works cited."""

import re
from collections.abc import Iterator, Mapping

from shigen.document.bibliography import FORMATS, Bibliography, read_bibliography
from shigen.document.citations import Citations
from shigen.document.inline import KEY
from shigen.document.markdown import PENDING, div, pending, without_quarto_marks
from shigen.document.numbering import Numbered
from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.stock.files import TEXT_FOLDER, locate
from shigen.stock.stock import Stock
from shigen.workspace import Workspace

_IN_TEMPLATE = re.compile(rf"(?<!\\)\[({KEY}(?:\s*;\s*{KEY})*)\]")
_OWN_HEADING = "## 引用文献 {{#works-{} .shigen-unnumbered}}"
_ONLY_IN_APPENDICES = "引用した文献は、各補足資料の末尾に示す。"
NAMES_NOTHING = msg("names no work in the bibliography, and no figure, table, equation or heading")


def resolve(numbered: Numbered, workspace: Workspace, stock: Stock, template: str) -> str:
    """Return the finished text. A reference to nothing stops the build."""
    texts = [_IN_TEMPLATE.sub(lambda m: pending("cite", m[1]), text) for text, _ in numbered.texts]
    works, labels = bibliography(workspace, stock).entries, numbered.labels
    problems = []
    for key, file, line in (wanted for text in texts for wanted in references_in(text)):
        place = f"data/{stock.id}/{file}" if file else template
        if key not in works and key not in labels:
            fix = suggestion(key, [name for name in (*works, *labels) if "unnamed/" not in name])
            problems.append(
                Problem(
                    line,
                    msg(
                        "@{key} {names_nothing} of this document",
                        key=key,
                        names_nothing=NAMES_NOTHING,
                    ),
                    fix,
                    place,
                )
            )
        elif key in labels and file and (key in works or not labels[key][0]):
            cause = (
                msg("@{key} names a work too", key=key)
                if key in works
                else msg("@{key} has no number", key=key)
            )
            problems.append(Problem(line, cause, msg("Give it another id, or a number"), place))
    if problems:
        raise InputError(*problems)

    def cited_in(text: str) -> Citations:
        keys = dict.fromkeys(key for key, _, _ in references_in(text))
        return Citations(works[key] for key in keys if key in works)

    is_own = [own for _, own in numbered.texts]
    shared = cited_in("".join(text for text, own in zip(texts, is_own, strict=True) if not own))
    lists = [cited_in(text) if own else shared for text, own in zip(texts, is_own, strict=True)]
    cites_any = any(citations.reference_list() for citations in lists)
    finished = (
        _filled(text, citations, numbered.labels_in(number), _OWN_HEADING.format(number), cites_any)
        for number, (text, citations) in enumerate(zip(texts, lists, strict=True))
    )
    return without_quarto_marks("\n\n".join(filter(None, finished)) + "\n")


def _filled(
    text: str,
    citations: Citations,
    labels: Mapping[str, tuple[str, str]],
    heading: str,
    cites_any: bool,
) -> str:
    listed = citations.reference_list()

    def filled(match: re.Match[str]) -> str:
        if match[1] == "own_references":
            return f"{heading}\n\n{div('references', *listed)}" if listed else ""
        if match[1] == "references":
            if_none = _ONLY_IN_APPENDICES if cites_any else match[2]
            return div("references", *listed) if listed else if_none
        keys = _keys(match[2])
        links = ["[{}](#{})".format(*labels[k]) for k in _bare(keys) if k not in citations]
        works = citations.in_text([key for key in keys if key.lstrip("-@") in citations])
        return f"（{'、'.join([works, *links])}）" if works else "、".join(links)

    return PENDING.sub(filled, text)


def _keys(written: str) -> list[str]:
    return [key.strip() for key in written.partition("|")[0].split(";")]


def _bare(keys: list[str]) -> list[str]:
    return [key.lstrip("-@") for key in keys]


def references_in(text: str) -> Iterator[tuple[str, str, str]]:
    """Yield each name referred to, with the file and line of the prose that does, if any does."""
    for kind, written in PENDING.findall(text):
        if kind in ("ref", "cite"):
            _, file, line = f"{written}||".split("|")[:3]
            yield from (
                (key, file, line and msg("line {line}", line=line)) for key in _bare(_keys(written))
            )


def bibliography(workspace: Workspace, stock: Stock) -> Bibliography:
    """Return the templates' works and the stock's own, which replace those of the same key."""
    own = [f"{TEXT_FOLDER}/{name}" for name in FORMATS]
    shared = (workspace.templates / name for name in FORMATS)
    paths = {workspace.relative(path): path for path in shared} | {
        f"data/{stock.id}/{name}": locate(stock.folder, name, name)
        for name in own
        if (stock.folder / name).exists()
    }
    whole = Bibliography({}, [])
    for one in (read_bibliography(path, name) for name, path in paths.items() if path.is_file()):
        whole = Bibliography(whole.entries | one.entries, whole.warnings + one.warnings)
    return whole

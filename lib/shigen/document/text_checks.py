"""What `check`, `build` and `status` say about a stock's text/."""

import json
import re
from collections.abc import Sequence
from dataclasses import astuple, replace
from pathlib import Path

from shigen.document.authored import APPENDIX, Authored
from shigen.document.bibliography import FORMATS
from shigen.document.blocks import Block, split_blocks
from shigen.document.edits import edits_file
from shigen.document.exhibits import Exhibit
from shigen.document.prose import without_comments
from shigen.document.resolve import NAMES_NOTHING, bibliography, references_in
from shigen.errors import InputError, Problem, suggestion
from shigen.messages import from_stored, msg, to_stored
from shigen.stock.files import TEXT_FOLDER, prose_files
from shigen.stock.stock import Stock
from shigen.workspace import Workspace

_RECORD = "# authors' text: "  # a comment in the .qmd's header
_ASKED_FOR = re.compile(r"""(?:prose|picture)\(\s*(?:["']([^"']*)["']\s*([,)])?)?""")
_INCLUDED = re.compile(r"""["'](\w[\w/-]*(?:/[\w-]*|\.qmd))["']""")  # a template, or its start
_NOT_MATERIAL = ("thumbs.db", "desktop.ini")


def settle_ids(blocks: Sequence[Block], exhibits: list[Exhibit]) -> list[Problem]:
    """Take from the authors' parts each id that an earlier or a generated part has, and say so."""
    seen, problems = set(), []
    for block in sorted(blocks, key=lambda block: bool(block.file)):
        at = block.exhibit
        name = block.anchor if at is None else exhibits[at].name
        file, line = (block.file, 0) if at is None else exhibits[at].typed_at or ("", 0)
        if name and name in seen and file:
            cause = msg("the id `#{name}` is used twice, and references go to the other", name=name)
            problems.append(
                Problem(
                    msg("line {line}", line=line) if line else "",
                    cause,
                    msg("Choose another"),
                    file,
                )
            )
            if at is None:
                block.attributes = tuple(a for a in block.attributes if a != f"#{name}")
            else:
                exhibits[at] = replace(exhibits[at], name=f"unnamed/{at}")
        seen.add(name)
    return problems


def record_line(authored: Authored, blocks: Sequence[Block]) -> str:
    """Return what a document took from text/ and what it warns of, for its .qmd to keep."""
    used = sorted({block.file for block in blocks} | authored.files)
    warnings = [list(map(to_stored, astuple(warning))) for warning in authored.warnings]
    record = {"used": used, "warnings": warnings}
    # Quarto would run a shortcode even in a comment.
    return _RECORD + json.dumps(record).replace("<", "\\u003c") + "\n"


def built_warnings(workspace: Workspace, stock: Stock) -> list[str]:
    """Return the warnings of the last build, and name the files that none of its documents used."""
    used, warnings = set(), []
    try:
        for document in stock.settings.documents:
            with (workspace.reports(stock.id) / f"{document}.qmd").open(encoding="utf-8") as qmd:
                line = next(line for line in qmd if line.startswith(_RECORD))
            record = json.loads(line.removeprefix(_RECORD))
            used |= set(record["used"])
            warnings += [Problem(*map(from_stored, fields)) for fields in record["warnings"]]
        return _worded(workspace, stock, warnings, used)
    except (OSError, ValueError, StopIteration, InputError):
        return []  # not built yet, or with a fault that the build words


def check_text(workspace: Workspace, stock: Stock) -> list[str]:
    """Return the warnings that need no results, or raise InputError for what would stop a build."""
    if not stock.settings.documents:
        return []
    templates = _templates(workspace, stock)
    files = [file for file in _files(stock) if _may_be_used(file, templates, stock)]
    authored, text = Authored(stock), ""
    problems: list[Problem] = []
    for file in (file for file in prose_files(stock.folder) if file in files):
        try:
            text += _read(authored, file, stock)
        except InputError as error:
            problems += error.problems
    late = []
    if not problems:
        known = [*bibliography(workspace, stock).entries, *(e.name for e in authored.exhibits)]
        known += [block.anchor for block in split_blocks(text)]
        text += "".join(exhibit.title for exhibit in authored.exhibits)
        late = [
            Problem(
                line,
                f"@{key} " + NAMES_NOTHING,
                suggestion(key, filter(None, known)),
                file,
            )
            for key, file, line in references_in(text)
            if key not in known and "/" not in key and key not in templates
        ]
    if problems or late:
        raise InputError(*problems, *authored.refuse(*late).problems)
    return _worded(workspace, stock, authored.warnings, {*files, *authored.files})


def _templates(workspace: Workspace, stock: Stock) -> str:
    """Return the text of the templates that the stock's documents may include."""
    root = workspace.templates
    left = {path.relative_to(root).as_posix(): path for path in root.rglob("*.qmd")}
    text, starts = "", [f"{document}.qmd" for document in stock.settings.documents]
    while found := [name for name in left if name.startswith(tuple(starts))]:
        text += "\n".join(left.pop(name).read_text("utf-8", errors="replace") for name in found)
        starts = _INCLUDED.findall(text)
    return text


def _read(authored: Authored, file: str, stock: Stock) -> str:
    if file not in map(edits_file, stock.settings.documents):
        return authored.markdown(authored.text(file), file)
    return "".join(authored.markdown(e.text, file, e.line + 1) for e in authored.edits(file))


def _files(stock: Stock) -> list[str]:
    paths = sorted((stock.folder / TEXT_FOLDER).rglob("[!.~]*"))
    kept = (p for p in paths if p.is_file() and p.name.lower() not in _NOT_MATERIAL)
    return [path.relative_to(stock.folder).as_posix() for path in kept]


def _may_be_used(file: str, templates: str, stock: Stock) -> bool:
    """Tell whether any template asks for a file, by its name or by a start that it adds to."""
    if file.startswith(APPENDIX) or file in map(edits_file, stock.settings.documents):
        return file.endswith(".md")
    stem, _, suffix = file.removeprefix(f"{TEXT_FOLDER}/").rpartition(".")
    if suffix.lower() not in ("md", "png", "jpg", "jpeg", "svg"):
        return False
    starts = [name for name, whole in _ASKED_FOR.findall(templates) if name and not whole]
    asked = rf"""{"prose" if suffix == "md" else "picture"}\(\s*["']{re.escape(stem)}["']"""
    return bool(re.search(asked, templates)) or stem.startswith(tuple(starts))


def _worded(
    workspace: Workspace, stock: Stock, warnings: Sequence[Problem], used: set[str]
) -> list[str]:
    used |= {*map(edits_file, stock.settings.documents), *(f"{TEXT_FOLDER}/{n}" for n in FORMATS)}
    fix = msg("Correct its name, place it from a file that is used, or remove it")
    unused = [
        Problem("", msg("no document uses this file"), fix, file)
        for file in _files(stock)
        if stock.settings.documents and file not in {*used, *stock.data.files_read}
        if not _is_blank(stock.folder / file)
    ]
    inside = InputError(*warnings, *unused).inside(Path("data", stock.id)).problems
    has_own = any((stock.folder / TEXT_FOLDER / name).exists() for name in FORMATS)
    of_works = bibliography(workspace, stock).warnings if has_own else []
    return [str(problem) for problem in (*inside, *of_works)]


def _is_blank(path: Path) -> bool:
    if path.suffix != ".md":
        return False
    text = path.read_bytes().decode("utf-8-sig", errors="replace")
    return not any(line.strip() for _, line in without_comments(text))

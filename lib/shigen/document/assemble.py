"""From a template and a stock's results to a .qmd with every value and number in place."""

import json
import re
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from jinja2 import TemplateError, TemplateNotFound, TemplateSyntaxError

from shigen.document.authored import APPENDIX
from shigen.document.blocks import Block, split_blocks
from shigen.document.context import Calls
from shigen.document.editing import Editor
from shigen.document.edits import Edit, edits_file
from shigen.document.exhibits import Exhibit
from shigen.document.language import Printer, make_environment, tidied
from shigen.document.markdown import escape, for_metadata, plain
from shigen.document.material import text_digest
from shigen.document.numbering import Numbered, number
from shigen.document.outputs import SLIDES
from shigen.document.pandoc import FILTERS, READER, STYLE
from shigen.document.parts import subsections_last
from shigen.document.resolve import resolve
from shigen.document.sheets import PlacedTable
from shigen.document.text_checks import record_line, settle_ids
from shigen.document.tracing import Tracer, untraced
from shigen.document.values import template_values
from shigen.document.wording import NamingPrinter
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.section import Section
from shigen.stock.files import prose_files
from shigen.stock.stock import Stock
from shigen.stock.units import Units
from shigen.workspace import Workspace

UNSOUND = "要検証（点検で重大な問題あり）"
STYLE_SHEETS = ("page.css", "digest.css")
_QUARTO_SETTINGS = f"""lang: ja
engine: markdown
from: {READER}
filters: [{", ".join(FILTERS)}]
format:
  html:
    template: {STYLE}/page.html
    css: [{", ".join(f"{STYLE}/{sheet}" for sheet in STYLE_SHEETS)}]
    theme: none
    minimal: true
    toc: true
    toc-depth: 1
    embed-resources: true
    html-math-method: mathml
  docx:
    reference-doc: {STYLE}/reference.docx
  typst:
    template: {STYLE}/page.typ
    template-partials: [{STYLE}/digest.typ]
"""


@dataclass(frozen=True, eq=False)
class Assembled:
    name: str  # for messages
    folder: Path
    traced: str  # the .qmd, with the tracer's marks around its numbers
    tracer: Tracer
    tables: dict[str, PlacedTable]  # by anchor
    units: Units
    header: str
    stock_name: str = ""
    text_digest: str = ""

    @property
    def qmd(self) -> str:
        return untraced(self.traced)


@dataclass(frozen=True, eq=False)
class Filled:
    """A document before the stock's edits."""

    values: dict[str, Any]
    calls: Calls
    tracer: Tracer
    editor: Editor
    edits: list[Edit]


def fill(
    workspace: Workspace,
    stock: Stock,
    sections: Mapping[str, Section],
    document: str,
    *,
    naming: bool = False,
) -> Filled:
    """Fill a template. With `naming`, each part's wording has facts' names in place of numbers."""
    values, showing = template_values(workspace, stock, sections)
    units = stock.units.for_digest() if document == "digest" else stock.units
    tracer = Tracer(stock.id, list(sections))
    printer, file = Printer(units, tracer), edits_file(document)
    if naming or file in stock.contents or (stock.folder / file).exists():
        printer = NamingPrinter(units, tracer)
        values = printer.learn(values)
    calls = Calls(stock, workspace.results(stock.id), printer, values, showing)
    environment = make_environment(workspace.templates, printer)
    environment.globals.update(values, building=document, **calls.functions())
    try:
        filled = environment.get_template(f"{document}.qmd").render()
    except (TemplateError, TypeError, ValueError, AttributeError) as error:
        raise InputError(_template_problem(workspace, error)) from None
    blocks = subsections_last(split_blocks(tidied(filled)))
    back = next((n for n, block in enumerate(blocks) if ".back" in block.attributes), len(blocks))
    blocks[back:back] = _appendices(stock, document, blocks, calls)
    authored = calls.authored
    return Filled(values, calls, tracer, Editor(blocks, authored, file), authored.edits(file))


def _appendices(stock: Stock, document: str, blocks: list[Block], calls: Calls) -> list[Block]:
    """The authors' appendices are of the stock's main report, and of another that cites one."""
    reports = [name for name in ("annual", "meeting") if name in stock.settings.documents]
    placed, text = {block.file for block in blocks}, "".join(block.text for block in blocks)
    return [
        block
        for file in prose_files(stock.folder)
        if file.startswith(APPENDIX) and file not in placed and document in reports
        if document == reports[0] or re.search(f"@{re.escape(Path(file).stem)}[;|]", text)
        for block in split_blocks(calls.prose(Path(file).stem))
    ]


def assemble(
    workspace: Workspace, stock: Stock, sections: Mapping[str, Section], document: str
) -> Assembled:
    filled = fill(workspace, stock, sections, document)
    values, calls, authored = filled.values, filled.calls, filled.calls.authored
    blocks = filled.editor.apply(filled.edits)
    authored.warnings += settle_ids(blocks, calls.exhibits)
    exhibits = [calls.exhibits[block.exhibit] for block in blocks if block.exhibit is not None]
    if document == SLIDES:  # a slide's exhibit is known by its title
        calls.exhibits[:] = [replace(exhibit, numbered=False) for exhibit in calls.exhibits]
    numbered = number(
        blocks,
        calls.exhibits,
        by_section=calls.by_section,
        running=calls.running,
        by_part=calls.references_by_part,
    )
    document_number = dict(values["stock"]["document_numbers"]).get(document, "")
    # In the page's header, this covers the figures too, whatever the template prints.
    document_number = (
        f"{UNSOUND}　{document_number}".strip() if values["unsound"] else document_number
    )
    metadata = {
        "pagetitle": for_metadata(untraced(calls.title)),
        "shigen-stock": for_metadata(escape(stock.settings.name)),
        "shigen-number": for_metadata(escape(document_number)),
        "shigen-draft": values["draft"],
        f"shigen-{document}": True,
    }
    head = "".join(f"{k}: {json.dumps(v, ensure_ascii=False)}\n" for k, v in metadata.items())
    head += record_line(authored, blocks)
    body = resolve(numbered, workspace, stock, f"reports/templates/{document}.qmd")
    folder = workspace.reports(stock.id)
    return Assembled(
        name=workspace.relative(folder / f"{document}.qmd"),
        folder=folder,
        traced=f"---\n{head}{_QUARTO_SETTINGS}---\n\n{body}",
        tracer=filled.tracer,
        tables=_placed_tables(exhibits, numbered),
        units=stock.units,
        header=("草稿（反復回数が少ない試算）　" if values["draft"] else "") + document_number,
        stock_name=stock.settings.name,
        text_digest=text_digest(stock.folder),
    )


def _placed_tables(exhibits: list[Exhibit], numbered: Numbered) -> dict[str, PlacedTable]:
    return {
        exhibit.anchor: PlacedTable(
            exhibit.name, numbered.labels[exhibit.name][0], plain(exhibit.title), exhibit.table
        )
        for exhibit in exhibits
        if exhibit.table is not None
    }


def _template_problem(workspace: Workspace, error: Exception) -> Problem:
    places = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, TemplateSyntaxError):
        places.append((str(error.filename), error.lineno))
    inside = [(Path(f), line) for f, line in places if Path(f).is_relative_to(workspace.templates)]
    if not inside:
        raise error
    file, line = inside[-1]
    cause = (
        msg("there is no template {name}", name=error.name)
        if isinstance(error, TemplateNotFound)
        else error
    )
    fix = msg("Correct the template; each section's facts.json lists the facts that it has")
    return Problem(msg("line {line}", line=line), str(cause), fix, workspace.relative(file))

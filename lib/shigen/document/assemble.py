"""From a template and a stock's results to a .qmd with every value and number in place."""

import json
import re
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import TemplateError, TemplateNotFound, TemplateSyntaxError
from markupsafe import Markup

from shigen.document.authored import APPENDIX
from shigen.document.blocks import Block, split_blocks
from shigen.document.context import Calls
from shigen.document.editing import Editor
from shigen.document.edits import Edit, edits_file
from shigen.document.exhibits import Exhibit
from shigen.document.language import Printer, make_environment, tidied
from shigen.document.markdown import LINE_BREAK, escape, for_metadata, plain
from shigen.document.material import prose_files, text_digest
from shigen.document.numbering import Numbered, number
from shigen.document.outputs import SLIDES
from shigen.document.pandoc import FILTERS, READER, STYLE
from shigen.document.parts import subsections_last
from shigen.document.provenance import provenance_table
from shigen.document.resolve import resolve
from shigen.document.sheets import PlacedTable
from shigen.document.text_checks import record_line, settle_ids
from shigen.document.tracing import Tracer, untraced
from shigen.document.typed_numbers import typed_number_warnings
from shigen.document.wording import NamingPrinter
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.plots.lines import THRESHOLDS
from shigen.registry import declared_by
from shigen.results.caveats import Verdicts, read_verdicts
from shigen.results.input_checks import INPUTS
from shigen.results.showing import Showing, showing_of
from shigen.results.store import FACTS_FILE, checks_table, read_json
from shigen.section import Section
from shigen.stock.roles import advising_section, age_structured_section, catch_equation
from shigen.stock.settings.stock import DOCUMENT_KEYS, Settings
from shigen.stock.stock import Stock
from shigen.stock.units import Units
from shigen.workspace import Workspace

UNSOUND = "要検証（点検で重大な問題あり）"
STYLE_SHEETS = ("page.css", "digest.css")
_METHOD_KEYS = ("fishing_year_starts", "plus_group", "catch_timing")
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
    values, showing = _values(workspace, stock, sections)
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


def _values(
    workspace: Workspace, stock: Stock, sections: Mapping[str, Section]
) -> tuple[dict[str, Any], Showing]:
    results = workspace.results(stock.id)
    folders = {name: results / name for name in sections}
    files = {name: folder / FACTS_FILE for name, folder in folders.items()}
    facts: dict[str, Any] = {n: read_json(f) if f.is_file() else {} for n, f in files.items()}
    # A section may go by another title in this stock than its notebook has.
    sections = {
        n: replace(s, title=facts[n].get("section_title", s.title)) for n, s in sections.items()
    }
    absent = dict.fromkeys([*Settings.section_keys(), *workspace.sections(stock.id)])
    settings, verdicts = stock.settings, read_verdicts(stock, results, sections)
    showing = showing_of(stock, results, facts, unsound=bool(verdicts.critical))
    adviser, shown = age_structured_section(stock), showing.tree(facts)
    # The models with numbers at age that have the shared facts, the one that advises first.
    names = [adviser, *(own.name for own in declared_by(stock.written, "numbers_at_age"))]
    described = {name: shown[name] for name in names if "course" in shown.get(name, {})}
    values = {
        "age_structured": described,
        "assessed": described.get(adviser or ""),
        "advised": showing.tree(facts.get(advising_section(stock) or "", {}).get("headline")),
        **absent,
        **shown,
        "stock": {key: getattr(settings, key) for key in (*DOCUMENT_KEYS, *_METHOD_KEYS)}
        | {"catch_equation": catch_equation(stock)},
        "advising_section": advising_section(stock),
        "age_structured_section": adviser,
        "fiscal_year": _fiscal_year(settings.assessment_year),
        "units": stock.units,
        "lines": THRESHOLDS,
        "newline": Markup(LINE_BREAK),
        "draft": any(section_facts.get("draft") for section_facts in facts.values()),
        "sections": [
            _described(section, folders[name], verdicts, first=not number)
            for number, (name, section) in enumerate(sections.items())
        ],
        "caveats": verdicts.caveats,
        "unsound": showing.unsound,
        "stale_numbers": bool(typed_number_warnings(stock, results)),
        "provenance": provenance_table(stock, sections, facts),
    }
    return values, showing


def _described(
    section: Section, folder: Path, verdicts: Verdicts, *, first: bool
) -> dict[str, Any]:
    # Every template prints the sections' checks, so those on the inputs go with the first.
    owners = (section.name, INPUTS) if first else (section.name,)
    own = {name: c for name, c in verdicts.checks.items() if name.partition("/")[0] in owners}
    checks = list(own.values())
    answers = [
        f"「{c.label}」に対する{verdicts.answer(n)}" for n, c in own.items() if verdicts.answer(n)
    ]
    files = ["notebook.html", *sorted(path.name for path in folder.glob("*.csv"))]
    addresses = [Markup(quote(f"results/{section.name}/{name}")) for name in files]
    return {
        "name": section.name,
        "title": section.title,
        "needs": [need.removesuffix("?") for need in section.needs],
        "checks": replace(checks_table(checks), notes=answers) if checks else None,
        "failed": [check for check in checks if not check.passed],
        "notebook": addresses[0],
        "data": dict(zip(files[1:], addresses[1:], strict=True)),
    }


def _fiscal_year(year: int) -> str:
    """Name a fiscal year as titles do.

    >>> _fiscal_year(2018), _fiscal_year(2019)
    ('平成30（2018）年度', '令和元（2019）年度')
    """
    for era, first in (("令和", 2019), ("平成", 1989), ("昭和", 1926)):
        if year >= first:
            return f"{era}{year - first + 1 if year > first else '元'}（{year}）年度"
    return f"{year}年度"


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

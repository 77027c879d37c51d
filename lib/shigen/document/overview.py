"""reports/index.html: every stock's status and ABC, and a joint Kobe plot."""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from shigen.atomic import replace_file
from shigen.document.outputs import DATA_BOOK, formats
from shigen.document.pictures import data_address
from shigen.document.scrolling import SCROLLING
from shigen.registry import declared_by
from shigen.results.caveats import read_verdicts
from shigen.results.drawing import draw
from shigen.results.facts import to_json
from shigen.results.showing import showing_of
from shigen.results.store import read_all_facts
from shigen.stock.roles import advising_section
from shigen.stock.stock import Stock
from shigen.workspace import Workspace

OVERVIEW_TEMPLATE = "parts/overview.html"
OVERVIEW = "reports/index.html"
_DRAWING = re.compile(r"data:image/svg\+xml;base64,[\w+/=]+")
_DOCUMENTS = {
    "annual": "資源評価報告書",
    "meeting": "研究機関会議報告書",
    "digest": "簡易版",
    "slides": "スライド",
}
_FORMATS = {"html": "HTML", "pdf": "PDF", "docx": "Word", "pptx": "PowerPoint", "xlsx": "Excel"}


def stock_entry(workspace: Workspace, stock: Stock, *, outdated: bool) -> dict[str, Any]:
    """Return what the page says of one stock."""
    reports, results = workspace.reports(stock.id), workspace.results(stock.id)
    facts = read_all_facts(results)
    verdicts = read_verdicts(stock, results, sorted(path.name for path in results.glob("*/")))
    showing = showing_of(stock, results, facts, unsound=bool(verdicts.critical))
    adviser = advising_section(stock) or ""
    names = [f"{d}.{s}" for d in stock.settings.documents for s in _FORMATS if s in formats(d)]
    files = {f: quote(f"{stock.id}/{f}") for f in [*names, DATA_BOOK] if (reports / f).is_file()}
    checks_pages = [files[f] for f in files if f.endswith(".html") and f != "digest.html"]
    status = [own.name for own in declared_by(stock.written, "status")]
    return {
        "id": stock.id,
        "name": stock.settings.name,
        "year": stock.settings.assessment_year,
        "notice": stock.settings.notice,
        "units": stock.units,
        "built": bool(facts),
        "outdated": outdated,
        "draft": any(section.get("draft") for section in facts.values()),
        "failed": len(verdicts.failed),
        "critical": showing.unsound,
        "caveats": verdicts.caveats,
        "checks_page": next((f"{page}#checks" for page in checks_pages), None),
        "failed_checks": [check.label for check in verdicts.checks.values() if not check.passed],
        "abc_basis": _basis(stock, facts.get(adviser, {}), adviser),
        "files": files,
        "documents": _by_document(stock, files),
        # Last year's ABC must not stand beside this year's settings.
        **showing.tree(_headline({} if outdated else facts, [adviser, *status])),
    }


def _by_document(stock: Stock, files: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """Return the files' addresses under the names that readers know: by document, then format."""
    titles = {own.name: own.document for own in declared_by(stock.written) if own.document}
    titles |= _DOCUMENTS
    documents: dict[str, dict[str, str]] = {}
    for file, address in files.items():
        name, _, suffix = file.rpartition(".")
        title = "表のデータ" if file == DATA_BOOK else titles.get(name, name)
        documents.setdefault(title, {})[_FORMATS[suffix]] = address
    return documents


def _basis(stock: Stock, facts: Mapping[str, Any], adviser: str) -> str:
    """Say whose ABC the headline is."""
    labels = {own.name: own.label for own in declared_by(stock.written)}
    return str(facts.get("headline", {}).get("basis") or labels.get(adviser) or adviser)


def unreadable_entry(stock_id: str) -> dict[str, Any]:
    return {
        "id": stock_id,
        "name": stock_id,
        "unreadable": True,
        "files": {},
        "documents": {},
        **_headline({}, []),
    }


def _headline(facts: Mapping[str, Any], sections: Sequence[str]) -> dict[str, Any]:
    """Merge the `headline` facts of these sections, of which the later prevail."""
    found = dict.fromkeys(("status_year", "b_ratio", "f_ratio", "level", "abc_year", "abc"))
    found |= {"f_proxy": "", "no_curve": False}
    for section in sections:
        found |= facts.get(section, {}).get("headline", {})
    return found


def write_overview(workspace: Workspace, entries: Sequence[Mapping[str, Any]]) -> Path:
    """Write the page, unless it already says this."""
    page = workspace.root / OVERVIEW
    templates = [workspace.templates / name for name in (OVERVIEW_TEMPLATE, "style/page.css")]
    stamp = _stamp([to_json(entries), SCROLLING], [Path(__file__), *templates])
    before = page.read_text("utf-8", "replace") if page.is_file() else ""
    if not before.endswith(stamp):
        replace_file(page, (_page(workspace, entries, before) + stamp).encode())
    return page


def _stamp(content: Any, sources: Sequence[Path]) -> str:
    whole = json.dumps(content).encode() + b"".join(path.read_bytes() for path in sources)
    return f"<!-- {hashlib.sha256(whole).hexdigest()} -->\n"


def _page(workspace: Workspace, entries: Sequence[Mapping[str, Any]], before: str) -> str:
    # These are slow to import, and most builds leave the page as it is.
    from jinja2.sandbox import SandboxedEnvironment

    from shigen.document.html import with_styles
    from shigen.results.rounding import fact_text

    points = {
        str(number): (entry["b_ratio"].value, entry["f_ratio"].value)
        for number, entry in enumerate(entries, start=1)
        if entry["b_ratio"] and entry["f_ratio"]
    }
    environment = SandboxedEnvironment(autoescape=True, trim_blocks=True)
    environment.filters["printed"] = fact_text
    template = environment.from_string((workspace.templates / OVERVIEW_TEMPLATE).read_text("utf-8"))
    f_ratio = "目標比" if any(entry["f_proxy"] for entry in entries) else "F/Fmsy"
    kobe, stamp = _kobe(points, f_ratio, before) if points else ("", "")
    page = template.render(stocks=entries, kobe=kobe, f_ratio=f_ratio)
    return with_styles(page, workspace.templates / "style") + stamp


def _kobe(points: dict[str, tuple[float, float]], f_ratio: str, before: str) -> tuple[str, str]:
    """Return the plot's address and stamp. The last page's spares matplotlib, if it still holds."""
    code = sorted((Path(__file__).parents[1] / "plots").glob("*.py"))
    for kept in _DRAWING.findall(before):
        if (stamp := _stamp([points, f_ratio, kept], code)) in before:
            return kept, stamp
    from shigen.plots.kobe import joint_kobe

    drawn = data_address("image/svg+xml", draw(joint_kobe(points, f_ratio)).text.encode())
    return drawn, _stamp([points, f_ratio, drawn], code)

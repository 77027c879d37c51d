"""What a template can read: each section's facts, the stock's keys, and the checks' verdicts."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import quote

from markupsafe import Markup

from shigen.document.markdown import LINE_BREAK
from shigen.document.provenance import provenance_table
from shigen.document.typed_numbers import typed_number_warnings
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
from shigen.workspace import Workspace

_METHOD_KEYS = ("fishing_year_starts", "plus_group", "catch_timing")


def template_values(
    workspace: Workspace, stock: Stock, sections: Mapping[str, Section]
) -> tuple[dict[str, Any], Showing]:
    """Return the values by name, and how the stock's numbers are to be shown."""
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

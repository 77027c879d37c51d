"""One case, worked out: its stock, its results, and what kind of question it asks."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import pandas as pd

from shigen.analysis import sections_behind
from shigen.errors import InputError
from shigen.results.caveats import weighed
from shigen.results.checks import Check
from shigen.results.input_checks import INPUTS, input_checks
from shigen.results.of_cases import CaseResults
from shigen.results.store import ReadOnlyResults
from shigen.sections.cases.settings import BASE
from shigen.stock.cases import case_stock, without_cases
from shigen.stock.keys import Key, differences
from shigen.stock.stock import Stock
from shigen.summary import Summary, summarise
from shigen.unsaved import Unsaved

Kind = Literal["base", "assumption", "scenario", "rule"]
BASE_LABEL = "基本ケース"
# A case that changes only such keys asks how to fish, and not what the stock is like.
_HOW_TO_FISH: dict[Kind, tuple[str, set[str]]] = {
    "scenario": ("projection", {"beta", "beta_by_year", "catch_t", "catch_change", "carry_over"}),
    "rule": ("catch_rule", {"delta", "beta", "max_change", "target", "limit", "ban", "aav"}),
}


@dataclass(frozen=True, eq=False)
class Case:
    """`failure` says why it could not be worked out. It then has no summary and no checks."""

    name: str
    label: str
    kind: Kind
    stock: Stock
    results: ReadOnlyResults
    failure: str = ""
    summary: Summary | None = None
    checks: Mapping[str, Check] = field(default_factory=dict)  # the failed ones, by section/name

    def adopted_rows(self, name: str) -> pd.DataFrame:
        """Return a table's rows for the adopted recruitment model, or none if there is no table."""
        if self.failure or name.partition("/")[0] not in self.stock.written:
            return pd.DataFrame()
        if not self.results.has(name):  # as from a notebook of an earlier release
            return pd.DataFrame()
        table = self.results.read(name)
        return table[table["model"] == self.stock.settings.recruitment.adopted]

    def new_checks(self, base: "Case") -> list[Check]:
        """Return the checks that it fails and the base does not, or not as badly."""
        return [
            check
            for name, check in self.checks.items()
            if name not in base.checks or check.critical > base.checks[name].critical
        ]

    def is_unsound(self, base: "Case") -> bool:
        """Tell whether it has a critical problem of its own."""
        return any(check.critical for check in self.new_checks(base))

    @cached_property
    def rule_facts(self) -> dict[str, Any]:
        return self.results.read_facts("catch_rule")


def work_out(stock: Stock, results: Unsaved, saved: Mapping[str, CaseResults]) -> dict[str, Case]:
    """Return the base and each case. One that is not `saved` is computed in memory."""
    cases = {BASE: _summarised(Case(BASE, BASE_LABEL, "base", stock, results))}
    for name, settings in stock.settings.cases.items():
        own = case_stock(stock, name)
        changed = [key for key, *_ in differences(without_cases(stock.written), own.written)]
        found = saved.get(name) or results.for_variant(own, changed)
        case = Case(name, settings.label or name, _kind(stock, changed), own, found)
        if name in saved and (cause := saved[name].failure()):
            cases[name] = replace(case, failure=cause)
            continue
        try:
            cases[name] = _summarised(case)
        except InputError as error:
            cases[name] = replace(case, failure=error.args[0])
        except Exception as error:  # whatever it is, it must not cost the base its documents
            cases[name] = replace(case, failure=f"{type(error).__name__}: {error}")
    return cases


def _summarised(case: Case) -> Case:
    summary = summarise(case.stock, case.results)
    sections = sections_behind(case.stock, "cases")
    found = {INPUTS: input_checks(case.stock)} | {s: case.results.checks(s) for s in sections}
    return replace(case, summary=summary, checks=weighed(case.stock, found).failed)


def _kind(base: Stock, changed: list[Key]) -> Kind:
    rule = base.settings.catch_rule
    has = {
        "scenario": base.settings.projection,
        "rule": rule and rule.rule == "type2" and not rule.areas,
    }
    for kind, (section, keys) in _HOW_TO_FISH.items():
        is_within = all(key[0] == section and key[1:] and key[1] in keys for key in changed)
        if changed and has[kind] and is_within:
            return kind
    return "assumption"

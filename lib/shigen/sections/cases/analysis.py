"""`compare_cases`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.of_cases import CaseResults
from shigen.results.store import Results
from shigen.sections.cases import checks, facts, gathering, second_rule
from shigen.sections.cases.case import work_out
from shigen.sections.cases.settings import BASE
from shigen.stock.stock import Stock


def compare_cases(
    source: Stock | Analysis, results: Results | None = None, /, **cases: Any
) -> "CaseComparison":
    """Carry each case through to the advice, and set it beside the stock's own.

    A case is a `label` and any keys of stock.yaml, laid over the stock as `Stock.replace` does.
    Only the sections from the first that it changes are worked out again, with the same seed.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the base and its cases from. Without them, all is
        worked out in memory.
    **cases
        Cases by name, laid over the stock's own. None removes one.

    Returns
    -------
    CaseComparison
        `summary` has a row for each case, `base` first: the year advised for with its abc_t and
        ssb_t, then target_t, the latest status, and the `change` in the ABC. Masses are tonnes.
        `stocks` holds each case as a `Stock`, for any other function.

    Examples
    --------
    >>> import shigen
    >>> stock = shigen.read_stock("data/hokke_hokkaido").replace(production=None, advice=None)
    >>> compared = shigen.compare_cases(stock, half={"catch_rule": {"beta": 0.5}})
    >>> compared.summary.set_index("case")["change"].to_dict()
    {'base': 0.0, 'half': -0.5}
    """
    comparison = CaseComparison.of(source, results, cases)
    if results and isinstance(source, Stock):
        comparison.saved = {name: own for name, own in results.cases.items() if name not in cases}
    return comparison


class CaseComparison(Analysis):
    """A stock's cases beside its base."""

    section, main_table = "cases", "summary"
    saved: Mapping[str, CaseResults] = {}  # the cases that the pipeline has run

    @cached_property
    def _cases(self) -> gathering.Cases:
        return work_out(self.stock, self.results, self.saved)

    @property
    def stocks(self) -> dict[str, Stock]:
        """Each case as a stock of its own, by name."""
        return {name: case.stock for name, case in self._cases.items()}

    @result_file
    def summary(self) -> pd.DataFrame:
        """Each case's advice, reference points and latest status."""
        return gathering.summary(self._cases)

    @result_file
    def by_year(self) -> pd.DataFrame:
        """Each case's history: quantity, year and value."""
        return gathering.by_year(self._cases)

    @result_file
    def outlook(self) -> pd.DataFrame:
        """The means and chances that each case projects under its own rule."""
        return gathering.outlook(self._cases)

    @result_file
    def scores(self) -> pd.DataFrame:
        """Each case's mean catch, variation in catch and risks in the years to the goal."""
        return gathering.scores(self._cases)

    @result_file
    def failed_checks(self) -> pd.DataFrame:
        """The checks that each case fails, and why one could not be worked out."""
        return gathering.failed_checks(self._cases)

    @result_file
    def rule_stretches(self) -> pd.DataFrame | None:
        """The levels at which a second type-2 rule's multiplier is above or below the base's."""
        return second_rule.stretches(self._cases)

    def _facts(self) -> Mapping[str, Any]:
        return facts.section_facts(self._cases, self.results)

    def _checks(self) -> list[Check]:
        return checks.section_checks(self._cases)

    def _figures(self) -> Figures:
        from shigen.sections.cases import figures, rule_exhibits

        units = self.stock.units
        if (own := self.facts["assumptions"]) and own["worked_out"]:
            if own["drawn"]:
                yield "histories", partial(figures.histories, self.by_year, own, units)
            if len(own["ranked"]) > 1:
                yield "effects", partial(figures.effects, own)
        if (own := self.facts["scenarios"]) and own["worked_out"]:
            yield "scenarios", partial(figures.scenarios, self.outlook, own, units)
        for case in second_rule.worked_out(self._cases):
            yield from rule_exhibits.figures(self._cases[BASE], case)

    def _tables(self) -> Tables:
        from shigen.sections.cases import rule_exhibits, tables

        units = self.stock.units
        if own := self.facts["assumptions"]:
            yield "assumptions", partial(tables.changes, own)
            if own["worked_out"]:
                yield from tables.of_assumptions(own, units)
        if own := self.facts["scenarios"]:
            yield "scenario_changes", partial(tables.changes, own)
            if own["worked_out"]:
                yield from tables.of_scenarios(own, units)
        for case in second_rule.worked_out(self._cases):
            yield from rule_exhibits.tables(self._cases[BASE], case)

"""`draw_digest`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

from shigen.analysis import Analysis, Figures, Tables
from shigen.results.store import Results
from shigen.sections.digest import steps
from shigen.sections.digest.past import Past
from shigen.stock.stock import Stock


def draw_digest(source: Stock | Analysis, results: Results | None = None, /) -> "Digest":
    """Gather the figures and tables of the stakeholder digest. Nothing is estimated.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.

    Returns
    -------
    Digest
        `plot(name)` and `table(name)` give its exhibits, with masses in 万トン but for small
        stocks. A stock without a projection has none.

    Examples
    --------
    >>> import shigen
    >>> shigen.draw_digest(shigen.read_stock("data/hokke_hokkaido")).facts is None
    True
    """
    return Digest.of(source, results, {})


class Digest(Analysis):
    """The digest's exhibits, which are the reports' own, cut down."""

    section = "digest"

    @cached_property
    def _past(self) -> Past | None:
        return steps.read_past(self.results) if self.results.has("projection/by_beta") else None

    def _facts(self) -> Mapping[str, Any] | None:
        return steps.section_facts(self._past) if self._past else None

    def _figures(self) -> Figures:
        from shigen.sections.digest import figures
        from shigen.sections.projection.figures import control_rule
        from shigen.sections.reference_points.figures import yield_curve

        if (past := self._past) is None:
            return
        read, name, units = self.results.read, past.model, self.stock.units.for_digest()
        points, projection = map(self.results.read_facts, ("reference_points", "projection"))
        if past.has_catch_series:
            yield "catch", partial(figures.catch, past.totals, units)
        yield "numbers", partial(figures.numbers_at_age, past.numbers, past.recruits, units)
        curves = read("recruitment/fits"), read("recruitment/residuals")
        yield "curve", partial(figures.recruitment_curve, self.stock, name, *curves)
        equilibria = read("reference_points/equilibria")
        yield "yield_curve", partial(yield_curve, equilibria, past.totals, points, name, units)
        if points["models"][name]["kobe"]:
            yield "kobe", partial(figures.kobe, read("reference_points/kobe"), points)
        rule, beta = read("projection/rule_curve"), projection["beta"].value
        yield "rule", partial(control_rule, rule, points, name, beta, units)
        paths = read("projection/trajectories")
        yield "future", partial(figures.future, paths, past.totals, points, units)

    def _tables(self) -> Tables:
        from shigen.sections.digest import tables

        if self._past:
            outlook, current_f = map(
                self.results.read, ("projection/by_beta", "projection/current_f")
            )
            facts = self.results.read_facts("projection")
            yield "mean_ssb", partial(tables.mean_ssb, outlook, current_f, facts)
            yield "mean_catch", partial(tables.mean_catch, outlook, current_f, facts)

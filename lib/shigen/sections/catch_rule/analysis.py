"""`apply_catch_rule`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.catches import catch_history
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.catch_rule import steps
from shigen.stock.stock import Stock


def apply_catch_rule(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "CatchAdvice":
    """Give the ABC by a rule that scales recent catch, with no population model.

    Under the type-2 rule, ABC = β C exp(k (D − BT)), where C is the mean recent catch, D the
    index's level from 0 to 1, BT its target, and k grows as D falls below the limit. The type-3
    rule takes its level from the catch, and the old rules use the index's trend.

    Parameters
    ----------
    source
        A stock with a yearly catch and, for most rules, an index.
    results
        Not needed, as no section comes before this one.
    **settings
        Keys of `catch_rule`, laid over the stock's own.

    Returns
    -------
    CatchAdvice
        `abc_t` is the ABC in tonnes, and `abc` has its year and each step to it. `by_year` has
        year, catch_t, index and level. `past` has what the rule would have advised before.

    Examples
    --------
    >>> import shigen
    >>> stock = shigen.read_stock("data/hokke_hokkaido")
    >>> whole, half = (shigen.apply_catch_rule(stock, beta=beta).abc_t for beta in (1.0, 0.5))
    >>> round(half / whole, 6)
    0.5
    """
    return CatchAdvice.of(source, results, settings)


class CatchAdvice(Analysis):
    """A catch rule's level and ABC."""

    section, main_table, main_figure = "catch_rule", "abc", "advice"

    @property
    def abc_t(self) -> float:
        """The ABC in tonnes. `all_checks` says whether it is sound."""
        return float(self.abc["abc_t"].iloc[-1])

    @cached_property
    def _curves(self) -> Mapping[str, pd.DataFrame]:
        return steps.curves(self.stock)

    @result_file
    def catch(self) -> pd.DataFrame:
        """The catch of every year."""
        return catch_history(self.stock)

    @result_file
    def by_year(self) -> pd.DataFrame:
        """The catch, index and level of the years used."""
        return steps.by_year(self.stock)

    @result_file
    def abc(self) -> pd.DataFrame:
        """The ABC, and each step to it."""
        return steps.advise(self.stock)

    @result_file
    def past(self) -> pd.DataFrame:
        """What the rule would have advised in each past year."""
        return steps.past_advice(self.stock)

    @result_file
    def curve(self) -> pd.DataFrame | None:
        """The rule's multiplier against the level, if it has one."""
        return self._curves.get("curve", None)

    @result_file
    def density(self) -> pd.DataFrame | None:
        """The distribution that turns the index into a level, if it has one."""
        return self._curves.get("density", None)

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self.stock, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self.stock, self.results)

    def _figures(self) -> Figures:
        from shigen.plots.style import heightened
        from shigen.sections.catch_rule import figures

        facts, units, by_year = self.facts, self.stock.units, self.by_year
        yield "catch", partial(figures.catch, self.catch, units)
        yield "level", partial(figures.level, by_year, facts, units)
        if self.density is not None:
            yield "density", partial(figures.density, self.density, facts)
        if self.curve is not None:
            yield "rule", partial(figures.rule, self.curve, facts)
        yield "advice", partial(figures.advice, by_year, facts, units)
        yield "past_advice", partial(figures.past, self.past, by_year, facts, units)
        plain = units.for_digest()
        yield "digest_catch", lambda: heightened(figures.catch(self.catch, plain))
        yield "digest_level", partial(figures.level, by_year, facts, plain)
        yield "digest_advice", lambda: heightened(figures.advice(by_year, facts, plain))

    def _tables(self) -> Tables:
        from shigen.sections.catch_rule import tables

        yield "recent", partial(tables.by_year, self.facts, self.stock.units, last=5)
        for name in ("levels", "by_year", "steps", "abc", "past"):
            yield name, partial(getattr(tables, name), self.facts, self.stock.units)

"""`apply_catch_rule`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.catches import catch_history
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.catch_rule import advice, steps
from shigen.sections.catch_rule.inputs import areas, catch_by_area, own_settings
from shigen.sections.catch_rule.reassessment import reassessment
from shigen.sections.catch_rule.words import each_area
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
        A notebook's saved results, to read any index that another section makes.
    **settings
        Keys of `catch_rule`, laid over the stock's own.

    Returns
    -------
    CatchAdvice
        `abc_t` is the ABC in tonnes, and `abc` has its year and each step to it. `by_year` has
        year, catch_t, index and level. `past` has what the rule would have advised before.
        With `areas`, `by_area` has each one's abc_t and steps, and `abc` their rounded sum.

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
    def by_area(self) -> pd.DataFrame | None:
        """Each area's unrounded ABC and each step to it, if the stock has areas."""
        return advice.by_area(self.stock) if own_settings(self.stock).areas else None

    @result_file
    def catch_by_area(self) -> pd.DataFrame | None:
        """Each area's catch of every year."""
        return catch_by_area(self.stock) if own_settings(self.stock).areas else None

    @result_file
    def reassessment(self) -> pd.DataFrame | None:
        """An old rule's latest ABCs, as past assessments gave them and from today's data."""
        return reassessment(self.stock)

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

        facts, units = self.facts, self.stock.units
        if facts["areas"]:
            yield "catch", partial(figures.catch_by_area, self.catch_by_area, facts, units)
        else:
            yield "catch", partial(figures.catch, self.catch, units)
        plain = units.for_digest()
        for area, own in zip(areas(self.stock), each_area(facts), strict=True):
            tag, data = own["tag"], area.part_of(self.by_year)
            if facts["rule"] == "type2":
                yield f"index{tag}", partial(figures.index, data, own, units)
            yield f"level{tag}", partial(figures.level, data, own, units)
            if self.density is not None:
                yield f"density{tag}", partial(figures.density, area.part_of(self.density), own)
            if self.curve is not None:
                yield f"rule{tag}", partial(figures.rule, area.part_of(self.curve), own)
            if area.name == facts["now"].get("leading_area", ""):
                yield "digest_level", partial(figures.level, data, own, plain)
        used = self.catch[self.catch["year"].isin(facts["years"])]
        yield "advice", partial(figures.advice, used, facts, units)
        yield "past_advice", partial(figures.past, self.past, used, facts, units)
        yield "digest_catch", lambda: heightened(figures.catch(self.catch, plain))
        yield "digest_advice", lambda: heightened(figures.advice(used, facts, plain))

    def _tables(self) -> Tables:
        from shigen.sections.catch_rule import old_tables, tables

        facts, units = self.facts, self.stock.units
        whole = {"catch_by_year": tables.catch, "abc": tables.abc, "past": tables.past}
        if facts["is_old"]:  # its report prints the ABC's table twice
            whole |= {"abc_again": tables.abc, "reassessment": old_tables.reassessment}
        else:
            whole |= {"status": tables.status}
        yield "recent", partial(tables.by_year, facts, units, last=5)
        for name, lay_out in whole.items():
            yield name, partial(lay_out, facts, units)
        for own in each_area(facts):
            for name in ("levels", "by_year", "steps"):
                yield name + own["tag"], partial(getattr(tables, name), own, units)

"""`find_reference_points`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.current.conditions import Conditions
from shigen.sections.reference_points import steps
from shigen.sections.reference_points.equilibria import Estimates
from shigen.stock.roles import age_structured_section
from shigen.stock.stock import Stock


def find_reference_points(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "ReferencePoints":
    """Find MSY and the target, limit and ban levels for each recruitment model.

    The stock is simulated to equilibrium at a constant multiple x of current F. Fmsy is the x that
    gives the largest mean catch, MSY, and the target is its mean spawning biomass. By default the
    limit and the ban are the spawning biomasses that yield 60% and 10% of MSY.

    Under rule 1B, `target` names a proxy for Fmsy, and the usual limit is the lowest past SB. With
    constant recruitment R nothing is simulated: SB = R SPR(x), and the catch is R YPR(x).

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    **settings
        Keys of `reference_points`, laid over the stock's own.

    Returns
    -------
    ReferencePoints
        `points` has model, point, ssb_t, catch_t (tonnes), spr_percent, exploitation_rate and
        f_multiplier. `kobe` has model, year, ssb_ratio and f_ratio. `f_points` has F0.1, Fmax and
        their like, as multiples of current F.

    Examples
    --------
    >>> import shigen
    >>> stock = shigen.read_stock("data/sim_aji")
    >>> points = shigen.find_reference_points(stock, replicates=100).points
    >>> ssb = points[points["model"] == "hs"].set_index("point")["ssb_t"]
    >>> bool(ssb["ban"] < ssb["limit"] < ssb["target"])
    True
    """
    return ReferencePoints.of(source, results, settings)


class ReferencePoints(Analysis):
    """A stock's reference points, and its past against them."""

    section, main_table, main_figure = "reference_points", "points", "yield_curve"

    @cached_property
    def _conditions(self) -> Conditions:
        return steps.read_conditions(self.stock, self.results)

    @cached_property
    def _estimates(self) -> Estimates:
        spared = self.results.brief and self.stock.settings.reference_points.adopted
        return (_not_estimated if spared else steps.estimate_points)(self._conditions)

    @result_file
    def by_age(self) -> pd.DataFrame:
        """Current F and the future's biology."""
        return steps.settings_by_age(self._conditions)

    @result_file
    def f_points(self) -> pd.DataFrame:
        """F0.1, Fmax, Fmed and the F%SPR points."""
        return steps.f_reference_points(self._conditions)

    @result_file
    def per_recruit_curve(self) -> pd.DataFrame:
        """Yield and %SPR per recruit against F."""
        return steps.per_recruit_curve(self._conditions, self.f_points)

    @result_file
    def run(self) -> pd.DataFrame:
        """The size of the simulation."""
        return self._estimates.run

    @result_file
    def equilibria(self) -> pd.DataFrame:
        """The equilibrium catch by age at each F."""
        return self._estimates.yield_curve

    @result_file
    def computed_points(self) -> pd.DataFrame:
        """The points as estimated, even if others are in force."""
        return self._estimates.points

    @result_file
    def points(self) -> pd.DataFrame:
        """The points in force."""
        return steps.points_in_force(self._conditions, self._estimates)

    @result_file
    def f_msy(self) -> pd.DataFrame:
        """Fmsy by age."""
        return steps.f_msy_in_force(self._conditions, self._estimates)

    @result_file
    def kobe(self) -> pd.DataFrame:
        """Each past year against the points."""
        return steps.kobe_ratios(self._conditions, self.points)

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self._conditions, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self._conditions, self.results)

    def _figures(self) -> Figures:
        from shigen.sections.reference_points import annual_figures, figures

        facts, units, conditions = self.facts, self.stock.units, self._conditions
        yield (
            "per_recruit",
            partial(figures.per_recruit, self.per_recruit_curve, self.f_points, units),
        )
        yield "f_at_age", partial(figures.f_at_age, conditions.at_age, facts, units)
        curve = (self.equilibria, conditions.history, facts, conditions.adopted, units)
        yield "yield_curve", partial(figures.yield_curve, *curve)
        adopted = facts["models"][conditions.adopted]
        if adopted["target"]["current_f_ratio"]:
            shown = (self.per_recruit_curve, self.f_points, facts, units)
            yield "per_recruit_to_f_msy", partial(annual_figures.per_recruit_to_f_msy, *shown)
        if adopted["course"]["spr"]:
            yield (
                "spr_by_year",
                partial(annual_figures.spr_by_year, self.kobe, facts["adopted"], units),
            )
        for name, model in facts["models"].items():
            if model["kobe"]:
                yield f"kobe_{name}", partial(figures.kobe_plot, self.kobe, facts, name)

    def _tables(self) -> Tables:
        from shigen.sections.reference_points import annual_tables, tables

        facts, units, adopted = self.facts, self.stock.units, self._conditions.adopted
        words = facts["models"][adopted]["words"]
        yield "settings", partial(tables.settings, facts, units)
        yield "f_points", partial(tables.f_points, facts)
        for name in facts["models"]:
            yield f"summary_{name}", partial(tables.summary, facts, name, units)
            yield f"points_{name}", partial(tables.points, facts, name, units)
        yield "annual_points", partial(tables.annual_points, facts, units)
        if facts["models"][adopted]["pinned"]:
            yield "recomputed", partial(tables.recomputed, facts, units)
        if facts["models"][adopted]["latest"]:
            yield "annual_status", partial(tables.annual_status, facts, units)
        if self.kobe["spr_percent"].notna().any():
            yield (
                "pressure_by_year",
                partial(tables.pressure_by_year, self.kobe, adopted, units, words),
            )
        if section := age_structured_section(self.stock):
            past = (self.kobe, adopted, section, self.results, units, words)
            yield "annual_history", partial(annual_tables.history, *past)


def _not_estimated(conditions: Conditions) -> Estimates:
    """Pinned points replace whatever the search for MSY would find, so it is spared."""
    models, nothing = pd.DataFrame({"model": conditions.models}), pd.DataFrame()
    points = models.join(
        pd.DataFrame({"point": ["target", "limit", "ban"], "ssb_t": np.nan}), how="cross"
    )
    f_msy = models.join(pd.DataFrame({"age": conditions.biology.ages, "f": np.nan}), how="cross")
    return Estimates(points, f_msy, nothing, nothing)

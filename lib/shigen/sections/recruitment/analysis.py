"""`fit_recruitment`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.recruitment import steps
from shigen.sections.recruitment.relationships import Relationship
from shigen.sections.recruitment.unfished import PerRecruit
from shigen.stock.stock import Stock


def fit_recruitment(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "RecruitmentFit":
    """Fit stock-recruit curves to the estimated history.

    Recruitment is R = f(SB) exp(ε), where f is a min(SB, b) for the hockey stick,
    a SB / (1 + b SB) for Beverton-Holt, or a SB exp(−b SB) for Ricker. ε has the standard
    deviation sd, and may be autocorrelated. With `form: constant` (rule 1B), f is the geometric
    mean of past recruitment.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    **settings
        Keys of `recruitment`, laid over the stock's own.

    Returns
    -------
    RecruitmentFit
        `fits` has model, regime, form, a, b, sd, rho and aicc, with SB in tonnes and R in the
        stock's unit of numbers. `residuals` has model, year, ssb_t, recruits and residual.
        `candidates`, `jackknife`, `bootstrap` and `profile` diagnose the adopted model.

    Examples
    --------
    >>> import shigen
    >>> stock = shigen.read_stock("data/sim_aji")
    >>> fit = shigen.fit_recruitment(stock, models={"ri": {"form": "ricker"}})
    >>> fit.fits["model"].tolist()
    ['hs', 'bh', 'ri']
    """
    return RecruitmentFit.of(source, results, settings)


class RecruitmentFit(Analysis):
    """A stock's recruitment models, and the diagnostics of the adopted one."""

    section, main_table = "recruitment", "fits"

    @cached_property
    def pairs(self) -> pd.DataFrame:
        """Each year's recruits beside the spawners that produced them."""
        return steps.stock_recruit_pairs(self.stock, self.results)

    @cached_property
    def _models(self) -> Mapping[str, Relationship]:
        return steps.fit_models(self.stock, self.pairs)

    @property
    def _adopted(self) -> Relationship:
        return self._models[self.stock.settings.recruitment.adopted]

    @cached_property
    def _per_recruit(self) -> PerRecruit | None:
        return steps.unfished_per_recruit(self.stock, self.results)

    @result_file
    def fits(self) -> pd.DataFrame:
        """Each model's parameters, by regime."""
        return steps.parameters(self._models, self._per_recruit)

    @result_file
    def residuals(self) -> pd.DataFrame:
        """Each model's log residuals by year."""
        return steps.residuals(self.pairs, self._models)

    @result_file
    def optima(self) -> pd.DataFrame:
        """The range of equally good fits, and whether b is at a bound."""
        return steps.optima(self._models)

    @result_file
    def candidates(self) -> pd.DataFrame:
        """Every form and way of fitting, on the adopted model's years."""
        return steps.candidates(self.stock, self._models)

    @result_file
    def change_years(self) -> pd.DataFrame:
        """Fits with other years of a change of regime."""
        return steps.change_year_search(self.stock, self._models)

    @result_file
    def standardised(self) -> pd.DataFrame:
        """The adopted model's standardised residuals."""
        return steps.standardised_residuals(self._adopted)

    @result_file
    def correlogram(self) -> pd.DataFrame:
        """Their autocorrelation by lag."""
        return steps.correlogram(self._adopted)

    @result_file
    def residual_tests(self) -> pd.DataFrame:
        """Tests of their normality and independence."""
        return steps.residual_test_summary(self._adopted)

    @result_file
    def jackknife(self) -> pd.DataFrame:
        """Refits without each year in turn."""
        return steps.jackknife(self._adopted)

    @result_file
    def influence(self) -> pd.DataFrame:
        """The years that move the parameters most."""
        return steps.influence(self._adopted, self.jackknife)

    @result_file
    def bootstrap(self) -> pd.DataFrame:
        """Refits to simulated recruitment."""
        return steps.bootstrap(self.stock, self._adopted, self._per_recruit)

    @result_file
    def bootstrap_intervals(self) -> pd.DataFrame:
        """The intervals of those refits."""
        return steps.bootstrap_intervals(self._adopted, self.bootstrap, self._per_recruit)

    @result_file
    def profile(self) -> pd.DataFrame:
        """The likelihood over a and b."""
        return steps.profile_likelihood(self._adopted)

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self.stock, self._models, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self.stock, self.pairs, self._models, self.results)

    def _figures(self) -> Figures:
        from shigen.sections.recruitment import diagnostic_figures as diagnostic
        from shigen.sections.recruitment import figures

        stock, adopted, residuals = self.stock, self._adopted, self.residuals
        for name in sorted(self._models, key=lambda name: name != adopted.name):
            yield f"curve_{name}", partial(figures.curve, stock, name, self.fits, residuals)
        if not self.candidates.empty:
            yield (
                "candidate_curves",
                partial(figures.candidate_curves, stock, self.candidates, residuals),
            )
        if not (standardised := self.standardised).empty:
            yield (
                "residual_series",
                partial(diagnostic.residual_series, stock, standardised, self.correlogram),
            )
            yield "residual_distribution", partial(diagnostic.residual_distribution, standardised)
        if adopted.fit:
            optimum = self.optima[self.optima["model"] == adopted.name]
            yield "jackknife", partial(diagnostic.jackknife, stock, optimum, self.jackknife)
            yield (
                "bootstrap",
                partial(diagnostic.bootstrap, stock, self.bootstrap, self.bootstrap_intervals),
            )
            refits = (self.jackknife, self.bootstrap, residuals)
            yield "refitted_curves", partial(figures.refitted_curves, stock, optimum, *refits)
            yield "profile", partial(diagnostic.profile, stock, optimum, self.profile)

    def _tables(self) -> Tables:
        from shigen.sections.recruitment import tables

        stock, fits = self.stock, self.fits
        yield "parameters", partial(tables.parameters, stock, fits)
        if self.optima["shortfall"].notna().any():
            yield "given_and_optima", partial(tables.given_and_optima, stock, fits, self.optima)
        yield "candidates", partial(tables.candidates, stock, self.candidates, fits)
        for block, rows in self.candidates.groupby("block"):
            yield f"candidates_{block}", partial(tables.candidate_parameters, stock, rows)
        if not (search := self.change_years).empty:
            yield "change_years", partial(tables.change_years, search)
            yield "change_years_by_model", partial(tables.change_years_by_model, search)
        if self._adopted.fit:
            yield (
                "bootstrap_intervals",
                partial(tables.bootstrap_intervals, stock, self.bootstrap_intervals),
            )

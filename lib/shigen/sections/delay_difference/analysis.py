"""`fit_delay_difference`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.delay_difference import steps
from shigen.stock.stock import Stock


def fit_delay_difference(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "DelayDifferenceFit":
    """Fit the stock's Bayesian delay-difference models, by year or by month.

    With survival s = exp(−M − F), and weight that grows as w' = ω + ρ w,

        B[t + 1] = s (ω N[t] + ρ B[t]) + w0 R[t + 1],    N[t + 1] = s N[t] + R[t + 1].

    Sampling starts when a table is first asked for, and takes minutes for each model.

    Parameters
    ----------
    source
        A stock with catches, indices and growth.
    results
        A notebook's saved results, to read each model's posterior from.
    **settings
        Keys of `delay_difference`, laid over the stock's own.

    Returns
    -------
    DelayDifferenceFit
        `parameters` has model, parameter, median, q05 and q95, and `by_year` the same by quantity
        and year, with masses in tonnes. `convergence` says whether each model can be used.

    Examples
    --------
    >>> import shigen
    >>> shigen.fit_delay_difference(shigen.read_stock("data/sim_aji_monthly")).growth["model"].size
    4
    """
    return DelayDifferenceFit.of(source, results, settings)


class DelayDifferenceFit(Analysis):
    """Every delay-difference model's posterior, gathered."""

    section, main_table, main_figure = "delay_difference", "parameters", "trajectories"

    @cached_property
    def _draws(self) -> Mapping[str, pd.DataFrame]:
        return steps.posterior_draws(self.stock, self.results)

    @result_file
    def growth(self) -> pd.DataFrame:
        """The constants of the weight's recursion."""
        return steps.gather(self.stock, self.results, "growth")

    @result_file
    def convergence(self) -> pd.DataFrame:
        """The worst R̂, the least effective sample size, and the verdict."""
        return steps.gather(self.stock, self.results, "convergence")

    @result_file
    def parameters(self) -> pd.DataFrame:
        """Medians and 90% credible intervals."""
        return steps.gather(self.stock, self.results, "parameters")

    @result_file
    def status(self) -> pd.DataFrame:
        """The chances of being overfished and of overfishing."""
        return steps.gather(self.stock, self.results, "status")

    @result_file
    def by_year(self) -> pd.DataFrame:
        """The history, by quantity and year."""
        return steps.gather(self.stock, self.results, "by_year")

    @result_file
    def fitted(self) -> pd.DataFrame:
        """The data beside their predictive intervals."""
        return steps.gather(self.stock, self.results, "fitted")

    @result_file
    def predictive_checks(self) -> pd.DataFrame:
        """How often those intervals hold the data."""
        return steps.gather(self.stock, self.results, "predictive_checks")

    @result_file
    def priors(self) -> pd.DataFrame:
        """The bounds of the priors."""
        return steps.prior_bounds(self.stock, self._draws)

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self.stock, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self.stock, self.results)

    def _figures(self) -> Figures:
        from shigen.sections.delay_difference import diagnostic_figures as diagnostic
        from shigen.sections.delay_difference import figures

        facts, units, draws = self.facts, self.stock.units, self._draws
        yield "trajectories", partial(figures.trajectories, self.by_year, facts, units)
        yield "kobe", partial(figures.kobe_plots, self.by_year, draws, facts)
        yield "index_fits", partial(figures.index_fits, self.fitted, facts, units)
        yield "catch_fits", partial(figures.predicted_catches, self.fitted, facts, units)
        yield "ranks", partial(diagnostic.chain_ranks, draws, facts)
        priors = steps.prior_draws(self.stock, self.priors)
        yield "posteriors", partial(diagnostic.priors_and_posteriors, priors, draws, facts, units)

    def _tables(self) -> Tables:
        from shigen.sections.delay_difference import tables

        for name in ("growth", "parameters", "management"):
            yield name, partial(getattr(tables, name), self.facts, self.stock.units)
        for name in ("indices", "convergence"):
            yield name, partial(getattr(tables, name), self.facts)
        yield (
            "predictive_checks",
            partial(tables.predictive_checks, self.predictive_checks, self.facts),
        )

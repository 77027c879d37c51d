"""`evaluate_closures`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.effort import steps
from shigen.sections.effort.models import DailyModels
from shigen.sections.effort.record import Record
from shigen.sections.effort.scenarios import Comparison
from shigen.stock.stock import Stock


def evaluate_closures(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "Closures":
    """Find what a rule for closing days did, by simulating the past with and without it.

    Daily models give the chance of a closure and of fishing, the fleets that go out, and their
    catch, as g(E[y]) = X β + u, where u is 0 or follows an AR(2) process. Each simulated year's
    catch then moves the assessed stock on. An effect is the ratio with closures / without.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    **settings
        Keys of `effort`, laid over the stock's own.

    Returns
    -------
    Closures
        `effects` has the quantiles of each scenario's ratios of biomass, catch and effort.
        `coefficients` has the daily models' estimates, and `yearly` the observed totals, with
        masses in tonnes.

    Examples
    --------
    >>> import shigen
    >>> closures = shigen.evaluate_closures(shigen.read_stock("data/sim_saba"))
    >>> bool(closures.yearly["closed_days"].sum() > 0)
    True
    """
    return Closures.of(source, results, settings)


class Closures(Analysis):
    """A fishery's daily models, and its past simulated with and without closures."""

    section, main_table, main_figure = "effort", "effects", "ratios"

    @cached_property
    def _record(self) -> Record:
        return steps.read_record(self.stock, self.results)

    @cached_property
    def _models(self) -> DailyModels:
        return steps.fit_models(self._record)

    @cached_property
    def _runs(self) -> Comparison:
        return steps.compare_scenarios(self._record, self._models)

    @result_file
    def daily(self) -> pd.DataFrame:
        """The days that the models are fitted to."""
        return self._record.daily

    @result_file
    def yearly(self) -> pd.DataFrame:
        """The observed totals of each year."""
        return self._record.yearly

    @result_file
    def candidates(self) -> pd.DataFrame:
        """Every set of terms, ranked by AICc."""
        return self._models.candidates

    @result_file
    def coefficients(self) -> pd.DataFrame:
        """The daily models' estimates."""
        return self._models.coefficients

    @result_file
    def bands(self) -> pd.DataFrame:
        """Simulated days beside the observed ones."""
        return steps.daily_bands(self._record, self._models)

    @result_file
    def autocorrelation(self) -> pd.DataFrame:
        """The residuals' autocorrelation by lag."""
        return steps.residual_autocorrelation(self._record, self._models)

    @result_file
    def fit_summary(self) -> pd.DataFrame:
        """How well each model fits."""
        return steps.fit_summary(self.bands, self.autocorrelation)

    @result_file
    def series(self) -> pd.DataFrame:
        """The simulated stock and catch by year."""
        return self._runs.series

    @result_file
    def effects(self) -> pd.DataFrame:
        """The ratios with closures to without."""
        return self._runs.effects

    @result_file
    def arms(self) -> pd.DataFrame:
        """How often the catch had to be capped."""
        return self._runs.arms

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self._record, self._models, self._runs, self.fit_summary)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self._record, self._models, self._runs, self.fit_summary)

    def _figures(self) -> Figures:
        from shigen.sections.effort import figures

        for part in ("fleets", "catch"):
            yield f"daily_{part}", partial(figures.daily_bands, self.bands, part)
        yield "autocorrelation", partial(figures.autocorrelation, self.autocorrelation)
        yield (
            "yearly_series",
            partial(figures.yearly_series, self.stock, self.series, self.yearly, scenario="S1"),
        )
        yield "ratios", partial(figures.ratios, self.stock, self.effects)

    def _tables(self) -> Tables:
        from shigen.sections.effort import tables

        stock = self.stock
        yield "observed", partial(tables.observed, stock, self.yearly)
        yield "candidates", partial(tables.candidates, self.candidates)
        for part in ("closure", "fishing", "fleets", "catch"):
            yield f"coefficients_{part}", partial(tables.coefficients, self.coefficients, part)
        yield "month_effects", partial(tables.month_effects, stock, self.coefficients)
        yield "paired", partial(tables.ratios, stock, self.effects, paired=True)
        yield "unpaired", partial(tables.ratios, stock, self.effects, paired=False)
        yield "capping", partial(tables.capping, stock, self.arms)

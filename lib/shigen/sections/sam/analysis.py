"""`fit_sam`, and its result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.age_structured.analysis import AgeStructured
from shigen.age_structured.diagnostics import Diagnostic, Refits
from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.results.trends import ssb_change_per_year
from shigen.sections.sam import checks, diagnostics, facts, fits, parameters, residuals
from shigen.sections.sam.estimates import Estimate, Fitted, estimate
from shigen.sections.sam.inputs import SamInputs
from shigen.stock.stock import Stock


def fit_sam(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "SamFit":
    """Estimate numbers and fishing mortality at age with a state-space model (SAM).

    ln F is a random walk, and each cohort runs forwards with a process error,

        ln N[a + 1, y + 1] = ln N[a, y] − F[a, y] − M[a, y] + error.

    The catch at age, by Baranov's equation, and each index q X^b are seen with lognormal errors.
    The likelihood is integrated over ln N and ln F by Laplace's approximation.

    Parameters
    ----------
    source
        A stock with catch at age and indices, or with frasam's results file.
    results
        A notebook's saved results, to read any index that another section makes.
    **settings
        Keys of `sam`, laid over the stock's own.

    Returns
    -------
    SamFit
        `by_year` and `at_age` are as a VPA's. `fit` has log_likelihood and aic, and `intervals`
        and `parameters` have standard errors. Masses are tonnes, numbers are in the stock's unit,
        and F is per year.

    Raises
    ------
    InputError
        If a setting is wrong, or the fit does not converge.

    Examples
    --------
    >>> import shigen
    >>> fit = shigen.fit_sam(shigen.read_stock("data/sim_iwashi"), recruitment="random_walk")
    >>> fit.intervals.query("quantity == 'ssb'").eval("lower < estimate < upper").all().item()
    True
    """
    fit = SamFit.of(source, results, settings)
    _ = fit.estimate  # a failure belongs to this call
    return fit


class SamFit(AgeStructured):
    """A state-space catch-at-age model. Its diagnostics' options default to the stock's."""

    section = "sam"

    @cached_property
    def estimate(self) -> Estimate:
        return estimate(self.stock)

    def _if_fitted(self, table: Callable[[Fitted], pd.DataFrame]) -> pd.DataFrame | None:
        return table(self.estimate) if isinstance(self.estimate, Fitted) else None

    @result_file
    def summary(self) -> pd.DataFrame:
        """Single figures by name."""
        trend = ssb_change_per_year(self.by_year.query("has_catch"))
        return pd.DataFrame({"name": ["ssb_change_per_year"], "value": [trend]})

    @result_file
    def fit(self) -> pd.DataFrame | None:
        """The log-likelihood and AIC."""
        return self._if_fitted(fits.likelihood)

    @result_file
    def parameters(self) -> pd.DataFrame | None:
        """Each parameter with its 90% interval, and whether it ran to a bound."""
        return self._if_fitted(parameters.parameters)

    @result_file
    def intervals(self) -> pd.DataFrame | None:
        """Biomass, SSB, recruits, F and the fitted catch by year, with errors and 90% intervals."""
        return self._if_fitted(fits.intervals)

    @result_file
    def errors_at_age(self) -> pd.DataFrame | None:
        """The standard errors of ln N and ln F."""
        return self._if_fitted(fits.errors_at_age)

    @result_file
    def draws(self) -> pd.DataFrame | None:
        """Joint draws of N and F in the last years, which projections can start from."""
        return self._if_fitted(fits.draws)

    @result_file
    def index_values(self) -> pd.DataFrame | None:
        """Each index's values, fit and residuals."""
        return None if (values := fits.index_values(self.estimate)).empty else values

    @result_file
    def indices(self) -> pd.DataFrame | None:
        """q, b and sigma of each index."""
        return self._if_fitted(fits.index_parameters)

    @result_file
    def residuals(self) -> pd.DataFrame | None:
        """Each observation's fit, and its one-step-ahead residual."""
        return self._if_fitted(residuals.observations)

    @result_file
    def residual_tests(self) -> pd.DataFrame | None:
        """Whether each series' one-step-ahead residuals are unbiased, independent and normal."""
        return self._if_fitted(lambda _: residuals.tests(self.residuals))

    @result_file
    def process_residuals(self) -> pd.DataFrame | None:
        """The deviations of recruitment, survival and F's yearly steps."""
        return self._if_fitted(residuals.process)

    @result_file
    def restarts(self) -> pd.DataFrame | None:
        """Where the search from each starting value ended."""
        return self._if_fitted(diagnostics.restarts)

    def _diagnose(self, name: str, stock: Stock) -> Refits:
        own, found = self.estimate, Diagnostic(name)
        if isinstance(own, Fitted):
            found = getattr(diagnostics, name)(replace(own, inputs=SamInputs(stock)))
        return Refits(**vars(found), units=stock.units, f_ages=len(stock.ages) - 1)

    def _facts(self) -> Mapping[str, Any]:
        return facts.section_facts(self)

    def _checks(self) -> Sequence[Check]:
        return list(checks.section_checks(self))

    def _figures(self) -> Figures:
        from shigen.age_structured.diagnostic_figures import bootstrap as intervals
        from shigen.sections.sam import figures

        yield from super()._figures()
        if isinstance(self.estimate, Fitted):
            units, inputs = self.stock.units, self.estimate.inputs
            fished = self.intervals[self.intervals["year"] <= inputs.last_year]
            f_ages, years = len(self.stock.ages) - 1, len(inputs.years)
            yield "intervals", partial(intervals, fished, units, f_ages, years)
            yield "catch_fits", lambda: figures.catch_fits(self.residuals, units)
            yield "one_step_residuals", lambda: figures.one_step_residuals(self.residuals, units)
            yield (
                "process_residuals",
                partial(figures.process_residuals, self.process_residuals, units),
            )

    def _tables(self) -> Tables:
        from shigen.sections.sam import tables

        yield from super()._tables()
        if isinstance(self.estimate, Fitted):
            yield "parameters", partial(tables.parameters, self.parameters)
            yield "residual_tests", lambda: tables.residual_tests(self.residual_tests)

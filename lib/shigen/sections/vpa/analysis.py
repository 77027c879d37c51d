"""`fit_vpa`, and its result."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.age_structured.analysis import AgeStructured
from shigen.age_structured.diagnostics import Refits
from shigen.analysis import Analysis, Figures, result_file
from shigen.errors import InputError
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.vpa import steps
from shigen.sections.vpa.diagnostics import summed_ages
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.stock import Stock


def fit_vpa(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "VpaFit":
    """Estimate numbers and fishing mortality at age by cohort analysis (VPA).

    Each cohort is followed back from its last year. With Pope's approximation,

        N[a, y] = N[a + 1, y + 1] exp(M) + C[a, y] exp(M / 2).

    The last year's F is the mean of earlier years', or is tuned so that each index I fits
    q X^b, where X is the numbers or biomass that it tracks.

    Parameters
    ----------
    source
        A stock with catch at age, or with numbers and F that were estimated elsewhere.
    results
        A notebook's saved results, to read any index that another section makes.
    **settings
        Keys of `vpa`, laid over the stock's own.

    Returns
    -------
    VpaFit
        `by_year` has year, biomass_t, ssb_t, recruits, catch_t and exploitation_rate. `at_age` has
        year, age, numbers, f and the biology. Masses are tonnes, numbers are in the stock's unit,
        and F is per year.

    Raises
    ------
    InputError
        If a setting is wrong, or the fit does not converge.

    Examples
    --------
    >>> import shigen
    >>> fit = shigen.fit_vpa(shigen.read_stock("data/sim_aji"), fit="least_squares")
    >>> fit.by_year["year"].max().item(), fit.retrospective(peels=2).summary["peels"].max().item()
    (2019, 2)
    """
    fit = VpaFit.of(source, results, settings)
    _ = fit.estimate  # a failure belongs to this call
    return fit


class VpaFit(AgeStructured):
    """A cohort analysis. Its diagnostics take options, which default to the stock's."""

    section = "vpa"
    diagnostic_files = AgeStructured.diagnostic_files | {"bootstrap": "bootstrap_terminal_f"}

    @cached_property
    def estimate(self) -> Estimate:
        return steps.estimate(self.stock)

    @result_file
    def summary(self) -> pd.DataFrame:
        """Single figures by name, such as the objective."""
        return steps.summary(self.estimate)

    @result_file
    def ridge_search(self) -> pd.DataFrame | None:
        """Mohn's ρ at each ridge weight, if one was left to choose."""
        return None if self.estimate.ridge_search.empty else self.estimate.ridge_search

    @result_file
    def index_values(self) -> pd.DataFrame | None:
        """Each index's values and, if tuned, its fit and residuals."""
        return None if (values := steps.index_values(self.estimate)).empty else values

    @result_file
    def indices(self) -> pd.DataFrame | None:
        """q, b and sigma of each index."""
        return steps.index_parameters(self.estimate) if self.estimate.tuned else None

    @result_file
    def restarts(self) -> pd.DataFrame | None:
        """Where the search from each starting value ended."""
        return steps.restarts(self.estimate) if self.estimate.tuned else None

    @result_file
    def draws(self) -> pd.DataFrame | None:
        """Each bootstrap refit's numbers and F in the last years, for projections to start from."""
        return self.bootstrap().draws

    @result_file
    def retrospective_without_ridge(self) -> pd.DataFrame | None:
        """The peels of a ridge VPA's fit without its penalty, if that has a solution."""
        if not self.estimate.tuned or self.estimate.inputs.settings.ridge is None:
            return None
        try:
            peels = steps.retrospective(steps.estimate(self.stock.replace(vpa={"ridge": None})))
        except InputError:
            return None
        return peels.by_year if peels else None

    def bootstrap(self, replicates: int | None = None, bootstrap: str | None = None) -> Refits:
        """Refit to simulated indices, for 95% intervals."""
        return self._refits("bootstrap", replicates=replicates, bootstrap=bootstrap)

    def _diagnose(self, name: str, stock: Stock) -> Refits:
        estimate = replace(self.estimate, inputs=VpaInputs(stock))
        found = vars(getattr(steps, name)(estimate))
        return Refits(**found, units=stock.units, f_ages=summed_ages(estimate))

    @property
    def _sums_oldest_f(self) -> bool:
        return self.estimate.inputs.settings.retrospective.oldest_f

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self.estimate, self.diagnostics)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self.estimate, self.diagnostics)

    def _figures(self) -> Figures:
        from shigen.sections.vpa import diagnostic_figures

        units = self.stock.units
        yield from super()._figures()
        if self.ridge_search is not None:
            yield "ridge_search", partial(diagnostic_figures.ridge_search, self.ridge_search)
        if (plain := self.retrospective_without_ridge) is not None:
            yield (
                "retrospective_without_ridge",
                partial(diagnostic_figures.retrospective, plain, units, summed_ages(self.estimate)),
            )

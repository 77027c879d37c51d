"""`fit_vpa`, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.age_structured.diagnostics import Refits
from shigen.analysis import Analysis, Figures, Files, Tables, result_file
from shigen.errors import InputError
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.vpa import steps
from shigen.sections.vpa.diagnostics import summed_ages
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.stock import Stock

# Each diagnostic, and the files of its two tables.
_DIAGNOSTICS = {
    "retrospective": "mohn",
    "m_sensitivity": "m_sensitivity_summary",
    "leave_one_out": "leave_one_out_summary",
    "bootstrap": "bootstrap_terminal_f",
}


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
        Not needed, as no section comes before this one.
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


class VpaFit(Analysis):
    """A cohort analysis. Its diagnostics take options, which default to the stock's."""

    section, main_figure = "vpa", "ssb_and_recruits"

    @cached_property
    def estimate(self) -> Estimate:
        return steps.estimate(self.stock)

    @result_file
    def at_age(self) -> pd.DataFrame:
        """Numbers, F, catch and biology by year and age."""
        return self.estimate.at_age

    @result_file
    def by_year(self) -> pd.DataFrame:
        """Biomass, spawning biomass, recruits and catch by year."""
        return self.estimate.by_year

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
    def failed_refits(self) -> pd.DataFrame:
        """Each refit of the diagnostics that failed, and why."""
        return steps.failed_refits(self._diagnostics())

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

    def retrospective(self, **options: Any) -> Refits:
        """Refit without the last years. `options` are the keys of `vpa.retrospective`."""
        return self._refits("retrospective", retrospective=options or None)

    def m_sensitivity(self, m_factors: Sequence[float] | None = None) -> Refits:
        """Refit with M multiplied by each factor."""
        return self._refits("m_sensitivity", m_factors=m_factors)

    def leave_one_out(self) -> Refits:
        """Refit without each index in turn."""
        return self._refits("leave_one_out")

    def bootstrap(self, replicates: int | None = None, bootstrap: str | None = None) -> Refits:
        """Refit to simulated indices, for 95% intervals."""
        return self._refits("bootstrap", replicates=replicates, bootstrap=bootstrap)

    @cached_property
    def _usual(self) -> dict[str, Refits]:
        return {}

    def _refits(self, name: str, **options: Any) -> Refits:
        def run(estimate: Estimate) -> Refits:
            found = vars(getattr(steps, name)(estimate))
            return Refits(**found, units=self.stock.units, f_ages=summed_ages(estimate))

        if given := {key: value for key, value in options.items() if value is not None}:
            return run(replace(self.estimate, inputs=VpaInputs(self.stock.replace(vpa=given))))
        if name not in self._usual:
            self._usual[name] = run(self.estimate)
        return self._usual[name]

    def _diagnostics(self) -> list[Refits]:
        return list(map(self._refits, _DIAGNOSTICS))

    def _files(self) -> Files:
        def part(name: str, table: str) -> pd.DataFrame | None:
            return getattr(self._refits(name), table) if self._refits(name) else None

        files = super()._files()
        for name, summary in _DIAGNOSTICS.items():
            files |= {name: partial(part, name, "by_year"), summary: partial(part, name, "summary")}
        return files

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self.estimate, self._diagnostics())

    def _checks(self) -> list[Check]:
        return steps.section_checks(self.estimate, self._diagnostics())

    def _figures(self) -> Figures:
        from shigen.age_structured.exhibits import history_figures
        from shigen.sections.vpa import diagnostic_figures

        units, values = self.stock.units, self.index_values
        yield from history_figures(self.estimate, values)
        if self.ridge_search is not None:
            yield "ridge_search", partial(diagnostic_figures.ridge_search, self.ridge_search)
        if (plain := self.retrospective_without_ridge) is not None:
            yield (
                "retrospective_without_ridge",
                partial(diagnostic_figures.retrospective, plain, units, summed_ages(self.estimate)),
            )
        if self.estimate.tuned:
            yield "index_fits", partial(diagnostic_figures.index_fits, values, units)
            yield "index_relations", partial(diagnostic_figures.index_relations, values)
            yield "residuals", partial(diagnostic_figures.residuals, values, units)
        for name in filter(self._refits, _DIAGNOSTICS):
            yield name, self._refits(name).plot

    def _tables(self) -> Tables:
        from shigen.age_structured.exhibits import history_tables
        from shigen.sections.vpa import tables

        yield from history_tables(self.estimate, self.index_values)
        if self.estimate.tuned:
            yield "index_parameters", partial(tables.index_parameters, self.indices)
        if peels := self.retrospective():
            oldest_f = self.estimate.inputs.settings.retrospective.oldest_f
            yield "mohn", partial(tables.mohn, peels.summary, oldest_f=oldest_f)

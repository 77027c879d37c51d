"""`fit_spict`, and its result."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.catches import catch_history
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.spict import estimates, inputs
from shigen.sections.spict.checks import section_checks
from shigen.sections.spict.diagnostics import Diagnosis
from shigen.sections.spict.estimates import Kept, stacked
from shigen.sections.spict.facts import section_facts
from shigen.sections.spict.model.equations import Equations
from shigen.sections.spict.model.fit import Search, search
from shigen.sections.spict.outlook import Outlook
from shigen.stock.stock import Stock


def fit_spict(
    source: Stock | Analysis,
    results: Results | None = None,
    /,
    *,
    equations: type[Equations] = Equations,
    **settings: Any,
) -> "SpictFit":
    """Fit the state-space production model to the catch and any number of indices.

        d ln B = [r / (n − 1) (1 − (B / K)^(n − 1)) − F − σ_B² / 2] dt + σ_B dW,

    where ln F is a random walk, and C = ∫ F B dt and I = q B are seen with lognormal errors.

    Parameters
    ----------
    source
        A stock with a yearly catch and at least one index.
    results
        Saved results, if an index is made by another section.
    equations
        A subclass of `shigen.sections.spict.model.equations.Equations`, to change the model.
    **settings
        Keys of `spict`, laid over the stock's own.

    Returns
    -------
    SpictFit
        `fits` has model, converged, objective, r, k_t, n, msy_t, bmsy_t, b_ratio and f_ratio.
        `by_year` has model, year, biomass_t and f, and `index` the stock index. Masses are tonnes,
        and rates are per year. A model that did not converge has no estimates.

    Examples
    --------
    >>> import shigen
    >>> fit = shigen.fit_spict(shigen.read_stock("data/hokke_hokkaido"), restarts=0)
    >>> round(float(fit.index["value"].mean()), 9)
    1.0
    """
    fit = SpictFit.of(source, results, settings)
    fit.equations = equations
    _ = fit.fits  # a failure belongs to this call
    return fit


class SpictFit(Analysis):
    """The fit of each model. Tables that no model has rows for are None."""

    section, main_table = "spict", "fits"
    equations = Equations

    @cached_property
    def _searches(self) -> dict[str, Search]:
        settings, seed = inputs.own_settings(self.stock), self.stock.settings.seed
        setups = {n: estimates.setup_of(self.stock, n, self.equations) for n in settings.models}
        return {name: search(setup, settings.restarts, seed) for name, setup in setups.items()}

    @cached_property
    def kept(self) -> Kept:
        """The models that converged, by name, with their states and covariances."""
        found = {name: own.best for name, own in self._searches.items()}
        return {name: best for name, best in found.items() if best and best.converged}

    @cached_property
    def _diagnoses(self) -> dict[str, Diagnosis]:
        peels = inputs.own_settings(self.stock).peels
        return {name: Diagnosis(fitted, peels) for name, fitted in self.kept.items()}

    @cached_property
    def _outlook(self) -> Outlook | None:
        if (settings := inputs.projection_settings(self.stock)) is None or not self.kept:
            return None
        points = self.pooled.set_index("quantity")["value"].to_dict()
        return Outlook(self.kept, settings, points, self.stock.settings.seed)

    @property
    def abc_t(self) -> float:
        """The type-1 rule's ABC in tonnes, or NaN. `all_checks` says whether it is sound."""
        return np.nan if self.abc is None else float(self.abc["abc_t"][0])

    @result_file
    def catch(self) -> pd.DataFrame:
        """The catch of every year."""
        return catch_history(self.stock)

    @result_file
    def series(self) -> pd.DataFrame:
        """The catch and the indices, as they enter the models."""
        return inputs.series(self.stock).reset_index()

    @result_file
    def fits(self) -> pd.DataFrame | None:
        """Each model's outcome, main parameters, reference points and current status."""
        return stacked(self._searches, estimates.fit_row)

    @result_file
    def starts(self) -> pd.DataFrame | None:
        """Where the search ended from each start."""
        return stacked(self._searches, estimates.start_rows)

    @result_file
    def estimates(self) -> pd.DataFrame | None:
        """Every parameter and both kinds of reference point, with 90% intervals and priors."""
        return stacked(self.kept, estimates.estimate_rows)

    @result_file
    def by_year(self) -> pd.DataFrame | None:
        """B, F and their ratios on the first day of each year, with 90% intervals."""
        return stacked(self.kept, estimates.by_year)

    @result_file
    def index(self) -> pd.DataFrame:
        """The index named `spict`: the models' mean of B over its mean."""
        fished = inputs.positive(self.series.set_index("year")[inputs.CATCH])
        return estimates.stock_index(self.by_year, fished.index.tolist())

    @result_file
    def kobe(self) -> pd.DataFrame | None:
        """The ratios at each year's last step."""
        return stacked(self.kept, estimates.kobe_path)

    @result_file
    def curves(self) -> pd.DataFrame | None:
        """Surplus production against biomass."""
        return stacked(self.kept, estimates.curve)

    @result_file
    def pooled(self) -> pd.DataFrame | None:
        """The reference points and status of the models together: medians and 90% intervals."""
        return estimates.pooled(self.estimates) if self.kept else None

    @result_file
    def pooled_by_year(self) -> pd.DataFrame | None:
        """The same of `by_year`."""
        catch = self.series.set_index("year")[inputs.CATCH]
        return estimates.pooled_by_year(self.by_year, catch) if self.kept else None

    @result_file
    def residuals(self) -> pd.DataFrame | None:
        """Each observation, its fitted value and its one-step-ahead residual."""
        return stacked(self._diagnoses, Diagnosis.residuals)

    @result_file
    def residual_tests(self) -> pd.DataFrame | None:
        """The p-values of each series' bias, autocorrelation and normality."""
        return stacked(self._diagnoses, Diagnosis.residual_tests)

    @result_file
    def refits(self) -> pd.DataFrame | None:
        """Whether each peel and hindcast converged."""
        return stacked(self._diagnoses, Diagnosis.refits)

    @result_file
    def retrospective(self) -> pd.DataFrame | None:
        """Yearly means without the last years. Peel 0 has all the data."""
        return stacked(self._diagnoses, Diagnosis.retrospective)

    @result_file
    def mohn(self) -> pd.DataFrame | None:
        """Mohn's ρ in each peel's last catch year, and in the year that spict takes."""
        return stacked(self._diagnoses, Diagnosis.mohn)

    @result_file
    def hindcast(self) -> pd.DataFrame | None:
        """The last index values, each predicted from the data before it."""
        return stacked(self._diagnoses, Diagnosis.hindcast)

    @result_file
    def mase(self) -> pd.DataFrame | None:
        """Their error over that of "no change"."""
        return stacked(self._diagnoses, Diagnosis.mase)

    @result_file
    def causes(self) -> pd.DataFrame | None:
        """Each year's change in biomass, as production, catch and process error."""
        return stacked(self._diagnoses, Diagnosis.causes)

    @result_file
    def abc(self) -> pd.DataFrame | None:
        """The type-1 rule's ABC, and its thresholds."""
        return self._outlook.abc if self._outlook else None

    @result_file
    def by_beta(self) -> pd.DataFrame | None:
        """The projection for each β and, where β is blank, at the current F."""
        return self._outlook.by_beta() if self._outlook else None

    def _facts(self) -> Mapping[str, Any]:
        return section_facts(self)

    def _checks(self) -> list[Check]:
        return section_checks(self)

    def _figures(self) -> Figures:
        from shigen.sections.spict import diagnostic_figures, figures

        yield from figures.listed(self)
        yield from diagnostic_figures.listed(self)

    def _tables(self) -> Tables:
        from shigen.sections.spict import tables

        yield from tables.listed(self)

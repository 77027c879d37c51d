"""`sample_delay_difference`, and its result. It draws nothing, so no figure's edit reruns it."""

from functools import cached_property
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, result_file
from shigen.assessment import Peels
from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.results.store import Results
from shigen.sections.delay_difference import fit, peels
from shigen.sections.delay_difference.model.model import Model
from shigen.stock.stock import Stock


def sample_delay_difference(
    source: Stock | Analysis, results: Results | None = None, /, *, model: str, **settings: Any
) -> "Posterior":
    """Sample the posterior of one delay-difference model. `fit_delay_difference` has its equation.

    Sampling starts when a table is first asked for, and takes minutes.

    Parameters
    ----------
    source
        A stock, or the result of an earlier step, whose work is then not repeated.
    results
        A notebook's saved results, to read the earlier sections from. Without them, the earlier
        sections are worked out in memory.
    model
        One of `delay_difference.models`.
    **settings
        Keys of `delay_difference`, laid over the stock's own.

    Returns
    -------
    Posterior
        `parameters` has parameter, median, q05 and q95, and `by_year` the same by quantity and
        year, with masses in tonnes. `convergence` says whether they can be used.

    Examples
    --------
    >>> import shigen
    >>> stock = shigen.read_stock("data/sim_aji_monthly")
    >>> growth = shigen.sample_delay_difference(stock, model="yearly_bh").growth
    >>> bool(0 < growth["rho"].item() <= 1)
    True
    """
    posterior = Posterior.of(source, results, settings, model)
    if model not in (known := posterior.stock.settings.delay_difference.models):
        cause = msg("there is no model `{model}`", model=model)
        raise InputError(Problem("delay_difference.models", cause, suggestion(model, known)))
    return posterior


class _OneModel(Analysis):
    @cached_property
    def _model(self) -> Model:
        return fit.build_model(self.stock, self.item)


class Posterior(_OneModel):
    """One model's posterior."""

    section, main_table = "delay_difference_fit", "parameters"

    @cached_property
    def _estimate(self) -> fit.Estimate:
        return fit.estimate(self.stock, self.item, self._model)

    @result_file
    def growth(self) -> pd.DataFrame:
        """The constants of the weight's recursion."""
        return fit.growth_constants(self.stock, self.item)

    @result_file
    def convergence(self) -> pd.DataFrame:
        """The worst R̂, the least effective sample size, and the verdict."""
        return self._estimate.convergence

    @result_file
    def draws(self) -> pd.DataFrame:
        """The posterior draws."""
        return self._estimate.draws

    @result_file
    def parameters(self) -> pd.DataFrame:
        """Medians and 90% credible intervals."""
        return self._estimate.parameters

    @result_file
    def status(self) -> pd.DataFrame:
        """The chances of being overfished and of overfishing."""
        return self._estimate.status

    @result_file
    def curve(self) -> pd.DataFrame:
        """The recruitment curve."""
        return self._estimate.curve

    @result_file
    def by_year(self) -> pd.DataFrame:
        """The history, by quantity and year."""
        return self._estimate.by_year

    @result_file
    def fitted(self) -> pd.DataFrame:
        """The data beside their predictive intervals."""
        return fit.fitted_values(self._estimate)

    @result_file
    def predictive_checks(self) -> pd.DataFrame:
        """How often those intervals hold the data."""
        return fit.predictive_checks(self._estimate)

    def retrospective(self) -> "Retrospective":
        """Return the refits without the last 1 to `comparison.peels` years."""
        return Retrospective(self.stock, self.results, self.item)

    def with_fixed_sigma_r(self) -> "FixedSigmaR":
        """Return the refit whose sigma R is that of the age-structured model's recruitment."""
        return FixedSigmaR(self.stock, self.results, self.item)


class Retrospective(_OneModel):
    """One model's peels, each fitted from scratch."""

    section, main_table = "comparison_peels", "peels"

    @cached_property
    def _peels(self) -> Peels:
        return peels.peel(self.stock, self.item, self._model)

    @result_file
    def peels(self) -> pd.DataFrame:
        """Whether each peel converged."""
        return self._peels.peels

    @result_file
    def retrospective(self) -> pd.DataFrame:
        """Each peel's biomass by year."""
        return self._peels.retrospective

    @result_file
    def hindcast(self) -> pd.DataFrame:
        """Each peel's prediction of the next year's indices."""
        return self._peels.hindcast


class FixedSigmaR(_OneModel):
    """One model's posterior with sigma R held."""

    section, main_table = "comparison_sensitivity", "parameters"

    @cached_property
    def sigma_r(self) -> float:
        """The standard deviation of log recruitment that is held."""
        return peels.vpa_sigma_r(self.stock, self.results, self.item)

    @cached_property
    def _estimate(self) -> fit.Estimate:
        return fit.estimate(self.stock, self.item, self._model, sigma_r=self.sigma_r)

    @result_file
    def convergence(self) -> pd.DataFrame:
        """The worst R̂, the least effective sample size, and the verdict."""
        return self._estimate.convergence

    @result_file
    def by_year(self) -> pd.DataFrame:
        """The history, by quantity and year."""
        return self._estimate.by_year

    @result_file
    def parameters(self) -> pd.DataFrame:
        """Medians and 90% credible intervals."""
        return self._estimate.parameters

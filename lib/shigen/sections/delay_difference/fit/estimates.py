"""Sampling a model, and its posterior as tidy tables."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.curves import median_recruits
from shigen.numerics.refits import FitError
from shigen.section import report_progress
from shigen.sections.delay_difference.fit import quantities
from shigen.sections.delay_difference.fit.sensitivity import prior_sensitivity
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs
from shigen.sections.delay_difference.model import fitting
from shigen.sections.delay_difference.model.model import Model
from shigen.sections.delay_difference.model.posterior import Posterior
from shigen.sections.delay_difference.model.sampling import Effort
from shigen.stock.stock import Stock

_CURVE_POINTS = 81


@dataclass(frozen=True, eq=False)
class Estimate:
    """One model's posterior. Its tables give medians and 90% credible intervals (q05, q95)."""

    name: str
    years: list[int]
    fit: fitting.Fit

    @property
    def convergence(self) -> pd.DataFrame:
        """The worst R-hat and bulk ESS of all that is reported, divergences, and the verdict."""
        return pd.DataFrame([{"model": self.name, **convergence_row(self.fit)}])

    @property
    def parameters(self) -> pd.DataFrame:
        """A row for each parameter and each quantity derived from them."""
        return self._summaries(dimensions=1, column="parameter")

    @property
    def by_year(self) -> pd.DataFrame:
        """Biomass, SSB, recruits, F, and the Kobe plot's B/Bmsy (kobe_b) and F/Fmsy (kobe_f)."""
        table = self._summaries(dimensions=2, column="quantity")
        table.insert(2, "year", np.resize(self.years, len(table)))
        return table

    @property
    def draws(self) -> pd.DataFrame:
        """Every draw of `parameters`, and of the last year's point on the Kobe plot."""
        effort, drawn = self.fit.effort, self.fit.quantities
        chain, draw = np.divmod(np.arange(effort.chains * effort.draws), effort.draws)
        columns = {name: values for name, values in drawn.items() if values.ndim == 1}
        last = {name: drawn[name][:, -1] for name in ("kobe_b", "kobe_f")}
        return pd.DataFrame({"chain": chain, "draw": draw, **columns, **last})

    @property
    def status(self) -> pd.DataFrame:
        """The chances of the last three years' status, their range under other priors, and MSY."""
        drawn, posterior = self.fit.quantities, self.fit.posterior
        msy = posterior.msy_of_medians
        row = {
            "model": self.name,
            "p_below_bmsy": np.mean(drawn["b_ratio"] < 1),
            "p_above_fmsy": np.mean(drawn["f_ratio"] > 1),
            "msy_of_medians_t": msy.catch.item(),
            "bmsy_of_medians_t": msy.biomass.item(),
            **prior_sensitivity(drawn, posterior.f_level, posterior.model.priors.f),
        }
        return pd.DataFrame([row])

    @property
    def curve(self) -> pd.DataFrame:
        """Mean recruitment against SSB, up to a little over the highest SSB estimated."""
        posterior = self.fit.posterior
        ssb = np.linspace(0, 1.3 * np.median(posterior.ssb, axis=0).max(), _CURVE_POINTS)
        a, b = (values[:, None] for values in posterior.curve)
        recruits = median_recruits(posterior.model.form, a, b, ssb)
        return pd.DataFrame({"model": self.name, "ssb_t": ssb, **quantities.summary(recruits)})

    def _summaries(self, dimensions: int, column: str) -> pd.DataFrame:
        fit, tables = self.fit, []
        for name, draws in fit.quantities.items():
            if draws.ndim == dimensions:
                values = {**quantities.summary(draws), "rhat": fit.rhat[name], "ess": fit.ess[name]}
                columns = {key: np.atleast_1d(value) for key, value in values.items()}
                tables.append(pd.DataFrame({"model": self.name, column: name, **columns}))
        return pd.concat(tables, ignore_index=True)


def estimate(stock: Stock, name: str, model: Model, *, sigma_r: float | None = None) -> Estimate:
    """Sample `model` by NUTS, as `delay_difference.sampler` says, and print the progress.

    `sigma_r` fixes that parameter. A run that misses the criteria of convergence is repeated at
    greater length; if the last one misses too, it is returned with `convergence` saying so.
    """
    years = DelayDifferenceInputs(stock).years[: model.years]
    if sigma_r is not None:
        model = replace(model, priors=replace(model.priors, sigma_r=(sigma_r, sigma_r)))

    def reported(posterior: Posterior) -> fitting.Quantities:
        return {
            **quantities.sampled(posterior),
            **quantities.catchabilities(posterior, years[0]),
            **quantities.management(posterior),
            **quantities.trajectories(posterior),
        }

    try:
        return Estimate(name, years, sample(stock, model, reported, name))
    except FitError as error:
        fix = msg("Check that `delay_difference.priors` suit the size of this stock and its F")
        raise InputError(Problem(f"delay_difference.models.{name}", str(error), fix)) from None


def sample(
    stock: Stock,
    model: Model,
    reported: Callable[[Posterior], fitting.Quantities],
    title: str,
    first: float = 1.0,
) -> fitting.Fit:
    sampler = DelayDifferenceInputs(stock).settings.sampler
    return fitting.fit(
        model,
        reported,
        Effort(sampler.chains, sampler.warmup, sampler.draws, sampler.target_accept),
        retries=sampler.retries,
        seed=stock.settings.seed,
        first=first,
        report=lambda place: report_progress(f"{title}: " + place),
    )


def convergence_row(fit: fitting.Fit) -> dict[str, Any]:
    return {
        "rhat": fit.worst_rhat,
        "ess": fit.least_ess,
        "divergences": fit.divergences,
        "converged": fit.converged,
        "chains": fit.effort.chains,
        "draws": fit.effort.draws,
        "target_accept": fit.effort.target_accept,
    }

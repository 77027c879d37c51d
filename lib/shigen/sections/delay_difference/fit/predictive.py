"""Posterior predictive checks: the data beside data that the fitted model would give."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.statistics import autocorrelation
from shigen.sections.delay_difference.fit.estimates import Estimate
from shigen.sections.delay_difference.fit.quantities import summary
from shigen.sections.delay_difference.model.layout import CATCH, FIRST_INDEX


@dataclass(frozen=True)
class _Series:
    index: str  # empty for the catch
    year: Ints
    step: Ints
    observed: Floats
    log_fitted: Floats  # [draw, value], like `errors`
    errors: Floats  # of replicated data, as logs

    @property
    def keys(self) -> dict[str, str]:
        return {"series": "index" if self.index else "catch", "index": self.index}

    @property
    def replicated(self) -> dict[str, Floats]:
        return summary(np.exp(self.log_fitted + self.errors))


def fitted_values(estimate: Estimate) -> pd.DataFrame:
    """Return each catch and index value, with the median and 90% interval of its replicates.

    `step` counts a monthly catch from the start of its year. Catches that were only shared out
    among the months are left out.
    """
    tables = [
        pd.DataFrame(
            {"model": estimate.name, **own.keys, "year": own.year, "step": own.step}
            | {"observed": own.observed, **own.replicated}
        )
        for own in _series(estimate)
    ]
    return pd.concat(tables, ignore_index=True)


def predictive_checks(estimate: Estimate) -> pd.DataFrame:
    """Return, for each series, the share within its 90% intervals and two Bayesian p-values.

    Each is the chance that a replicate's residuals exceed the real ones: in their lag-1
    autocorrelation, and in the largest of them.
    """
    rows = []
    for own in _series(estimate):
        real, band = np.log(own.observed) - own.log_fitted, own.replicated
        rows.append(
            {
                "model": estimate.name,
                **own.keys,
                "values": len(own.observed),
                "covered": np.mean((band["q05"] <= own.observed) & (own.observed <= band["q95"])),
                "p_autocorrelation": np.mean(autocorrelation(own.errors) > autocorrelation(real)),
                "p_largest": np.mean(np.abs(own.errors).max(axis=1) > np.abs(real).max(axis=1)),
            }
        )
    return pd.DataFrame(rows)


def _series(estimate: Estimate) -> Iterator[_Series]:
    posterior, years = estimate.fit.posterior, np.array(estimate.years)
    model, rng = posterior.model, np.random.default_rng([posterior.seed, 1])

    def errors(group: int, like: Floats) -> Floats:
        return rng.normal(size=like.shape) * posterior.sigma[:, [group]]

    row, step = np.divmod(np.arange(model.split_catch.size), model.steps)
    fitted = posterior.log_catch[:, model.unsplit_years :].reshape(len(posterior.x), -1)
    year = years[model.unsplit_years + row]
    yield _Series("", year, step, model.split_catch.ravel(), fitted, errors(CATCH, fitted))
    for number, (survey, fit) in enumerate(zip(model.surveys, posterior.index_fits, strict=True)):
        rows, noise = survey.rows, errors(FIRST_INDEX + number, fit.log_fitted)
        yield _Series(
            survey.name, years[rows], 0 * rows, survey.values[rows], fit.log_fitted, noise
        )

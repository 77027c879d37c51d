"""The daily models without a latent process."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import optimize, special

from shigen.numerics.arrays import Floats
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.days import Design
from shigen.sections.effort.model.families import Family, Gamma
from shigen.sections.effort.model.fits import Coefficients, Fit

# A finite logit estimate never has an error this large; one that is running off has thousands.
_RUNAWAY_ERROR = 200.0
_SHAPES = (1e-3, 1e8)


def fit_glm(design: Design, covariates: Sequence[str]) -> Fit:
    """Fit by maximum likelihood, the gamma's shape included, so that AICc compares across forms."""
    names, matrix = design.matrix(covariates)
    family = design.family
    try:
        result = _statsmodels_fit(family, matrix)
    except (ValueError, np.linalg.LinAlgError):
        return Fit(tuple(covariates), Coefficients({}, {}), np.nan, len(matrix), converged=False)
    eta = matrix @ result.params
    estimates, errors = (dict(zip(names, v, strict=True)) for v in (result.params, result.bse))
    unbounded: frozenset[str] = frozenset()
    if isinstance(family, Gamma):
        family, shape_error = _with_best_shape(family, eta)
        errors = {name: error / np.sqrt(family.shape) for name, error in errors.items()}
        estimates[terms.SHAPE], errors[terms.SHAPE] = family.shape, shape_error
    else:
        unbounded = frozenset(name for name in names if not errors[name] < _RUNAWAY_ERROR)
        errors |= dict.fromkeys(unbounded, np.nan)
    log_likelihood = float(family.log_density(eta).sum())
    converged = bool(result.converged and np.isfinite(log_likelihood))
    coefficients = Coefficients(estimates, errors, unbounded)
    return Fit(tuple(covariates), coefficients, log_likelihood, len(matrix), converged)


def _statsmodels_fit(family: Family, matrix: Floats) -> Any:
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM

    if isinstance(family, Gamma):
        response, distribution = family.observed, families.Gamma(families.links.Log())
    else:
        response = np.column_stack([family.observed, family.trials - family.observed])
        distribution = families.Binomial()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # separation and failure are read from the result
        return GLM(response, matrix, distribution, hasconst=True).fit(scale=1.0, maxiter=200)


def _with_best_shape(family: Gamma, eta: Floats) -> tuple[Gamma, float]:
    """Return the family at its most likely shape, and that shape's standard error."""

    def score(log_shape: float) -> float:
        return replace(family, shape=np.exp(log_shape)).shape_score(eta)

    low, high = np.log(_SHAPES)
    if not score(low) > 0 > score(high):
        return replace(family, shape=np.nan), np.nan
    shape = float(np.exp(optimize.brentq(score, low, high, xtol=1e-12)))
    information = eta.size * (special.polygamma(1, shape) - 1 / shape)
    return replace(family, shape=shape), float(information**-0.5)

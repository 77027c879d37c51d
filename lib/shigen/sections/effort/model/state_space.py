"""The daily models with a latent AR(2) (GASSM), fitted by maximum marginal likelihood."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from scipy import linalg, optimize

from shigen.numerics.arrays import Flags, Floats
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.days import Design
from shigen.sections.effort.model.families import Gamma
from shigen.sections.effort.model.fits import Coefficients, Fit
from shigen.sections.effort.model.laplace import Laplace, ModeError, approximate
from shigen.sections.effort.model.latent import Latent

_STARTS = (Latent(0.4, 0.2, 0.5), Latent(0.9, 0.0, 0.2), Latent(0.0, 0.0, 0.5))
_START_SHAPE = 3.0
# Limits on atanh of the two partial autocorrelations, on sigma, and on the gamma's CV. Beyond
# a CV of 3 the second-order terms, about CV² / 12 a day, would outgrow what they correct.
_LOWER = np.array([-3.8, -3.8, -10, 0.02])
_UPPER = np.array([3.8, 3.8, 10, 3])
# The search runs in units of about one standard error, and these tolerances are in those units.
_FLAT, _FLAT_ENOUGH, _DIFFERENCE = 1e-5, 1e-2, 1e-4
_VANISHED_SD = 1e-3
_OUT_OF_REACH = 1e12
# The fall in log-likelihood at the ends of a 95% interval: half of chi-squared's quantile.
PROFILE_DROP = 1.959964**2 / 2


def fit_state_space(design: Design, glm: Fit, near: Fit | None = None) -> Fit:
    """Add the latent process to a fitted GLM.

    The search starts from the process of a similar model `near`. Without one, or if that fails,
    it takes the best of several starts.
    """
    failed = replace(glm, log_likelihood=np.nan, converged=False)
    if not glm.converged:
        return failed
    found = _searches(design, glm, [near.coefficients.estimates] if near else [])
    if not found:
        starts = [dict(zip(terms.LATENT_TERMS, vars(s).values(), strict=True)) for s in _STARTS]
        found = _searches(design, glm, starts)
    try:
        return max(found, key=lambda search: search.log_likelihood).fit() if found else failed
    except ModeError:
        return failed


def profile_intervals(design: Design, fit: Fit) -> dict[str, tuple[float, float]]:
    """Return a fitted GASSM's 95% likelihood-profile intervals of rho1 and rho2.

    Their likelihood can be far from quadratic, and standard errors then mislead. An end that was
    not found is NaN.
    """
    found = _searches(design, fit, [fit.coefficients.estimates])
    if not found:
        return dict.fromkeys(terms.RHOS, (np.nan, np.nan))
    with np.errstate(all="ignore"):
        return {
            term: (found[0].furthest(lag, -1), found[0].furthest(lag, 1))
            for lag, term in enumerate(terms.RHOS)
        }


def _searches(design: Design, glm: Fit, starts: Sequence[Mapping[str, float]]) -> list["_Search"]:
    found = []
    for start in starts:
        try:
            with np.errstate(all="ignore"):
                search = _Search(design, glm, start)
                if search.run():
                    found.append(search)
        except (ModeError, linalg.LinAlgError):
            continue
    return found


class _Search:
    """One descent. A point holds whitened coefficients, then the scaled variance parameters."""

    def __init__(self, design: Design, glm: Fit, start: Mapping[str, float]) -> None:
        self._design, self._glm = design, glm
        self._names, self._matrix = design.matrix(glm.covariates)
        self._width = width = len(self._names)
        self._has_shape = isinstance(design.family, Gamma)
        self._mode = np.zeros(design.n_days)
        latent, count = Latent.of(start), 3 + self._has_shape
        cv = start.get(terms.SHAPE, _START_SHAPE) ** -0.5
        # Every slope is 0 at sigma = 0, so a search must not start there.
        variation = [*np.arctanh([latent.lag_one, latent.rho2]), max(latent.sigma, 0.02), cv]
        beta = [glm.coefficients.estimates[name] for name in self._names]
        values = np.concatenate([beta, variation[:count]])
        information = self._laplace(values).information(self._matrix)
        whitening = linalg.inv(linalg.cholesky(information))
        unit = np.array([2, 2, 0.7, 0.7])[:count] / np.sqrt(design.days.size)
        self._scale = linalg.block_diag(whitening, np.diag(unit))
        self._lower = np.concatenate([np.full(width, -np.inf), _LOWER[:count] / unit])
        self._upper = np.concatenate([np.full(width, np.inf), _UPPER[:count] / unit])
        self._point = linalg.solve_triangular(self._scale, values)
        self.log_likelihood = -np.inf

    def run(self) -> bool:
        """Descend, and tell whether the slope vanished."""
        for _ in range(3):
            result = optimize.minimize(
                self._cost_or_wall,
                self._point,
                jac=True,
                method="L-BFGS-B",
                bounds=optimize.Bounds(self._lower, self._upper),
                options={"gtol": _FLAT, "ftol": 1e-13, "maxiter": 500, "maxcor": 25},
            )
            self._point = result.x
            cost, slope = self._cost(result.x)
            self.log_likelihood = -cost
            allowed = np.clip(result.x - slope, self._lower, self._upper) - result.x
            if np.abs(allowed).max() < _FLAT_ENOUGH:
                return True
        return False

    def fit(self) -> Fit:
        values = self._scale @ self._point
        latent = self._latent(values)
        names = [*self._names, *terms.LATENT_TERMS, *[terms.SHAPE] * self._has_shape]
        shape = [values[-1] ** -2] * self._has_shape
        estimates = [*values[: self._width], latent.rho1, latent.rho2, abs(latent.sigma), *shape]
        errors = self._errors(values)
        errors[[name in self._glm.coefficients.unbounded for name in names]] = np.nan
        coefficients = Coefficients(
            dict(zip(names, estimates, strict=True)),
            dict(zip(names, errors, strict=True)),
            self._glm.coefficients.unbounded,
        )
        return replace(self._glm, coefficients=coefficients, log_likelihood=self.log_likelihood)

    def furthest(self, lag: int, sign: int) -> float:
        """Push rho1 (lag 0) or rho2 (lag 1) as far as a fall of `PROFILE_DROP` allows."""
        floor = self.log_likelihood - PROFILE_DROP
        cost = lru_cache(maxsize=1)(lambda point: self._cost_or_wall(np.array(point)))

        def rho(point: Floats) -> float:
            latent = self._latent(self._scale @ point)
            return (latent.rho1, latent.rho2)[lag]

        def slope(point: Floats) -> Floats:
            return self._jacobian(self._scale @ point)[self._width + lag] @ self._scale

        push = -sign * np.sqrt(self._design.days.size)
        result = optimize.minimize(
            lambda point: push * rho(point),
            self._point,
            jac=lambda point: push * slope(point),
            method="SLSQP",
            bounds=optimize.Bounds(self._lower, self._upper),
            constraints={
                "type": "ineq",
                "fun": lambda point: -cost(tuple(point))[0] - floor,
                "jac": lambda point: -cost(tuple(point))[1],
            },
            options={"ftol": _FLAT, "maxiter": 300},
        )
        return rho(result.x) if result.success else np.nan

    def _errors(self, values: Floats) -> Floats:
        """Invert the observed information, holding what sits at a limit or is not identified."""
        slope = self._cost(self._point)[1]
        steps = _DIFFERENCE * np.eye(values.size)
        hessian = np.array([self._cost(self._point + s)[1] - slope for s in steps]) / _DIFFERENCE
        hessian = (hessian + hessian.T) / 2
        free: Flags = (self._point > self._lower) & (self._point < self._upper)
        vanished = self._latent(values).variance < _VANISHED_SD**2
        if vanished or np.linalg.eigvalsh(hessian[np.ix_(free, free)])[0] <= 0:
            free[self._width :] = False
        jacobian = (self._jacobian(values) @ self._scale)[:, free]
        covariance = jacobian @ np.linalg.pinv(hessian[np.ix_(free, free)]) @ jacobian.T
        return np.sqrt(np.where(free & (np.diag(covariance) > 0), np.diag(covariance), np.nan))

    def _cost_or_wall(self, point: Floats) -> tuple[float, Floats]:
        try:
            return self._cost(point)
        except ModeError:
            return _OUT_OF_REACH, np.zeros_like(point)

    def _cost(self, point: Floats) -> tuple[float, Floats]:
        values = self._scale @ point
        laplace = self._laplace(values)
        by = laplace.gradient()
        variation = [by.rho1, by.rho2, by.sigma, *[by.shape] * self._has_shape]
        slope = np.concatenate([by.offset @ self._matrix, variation])
        return -laplace.log_likelihood, -slope @ self._jacobian(values) @ self._scale

    def _laplace(self, values: Floats) -> Laplace:
        family = self._design.family
        if isinstance(family, Gamma):
            family = replace(family, shape=values[-1] ** -2)
        offset = self._matrix @ values[: self._width]
        laplace = approximate(family, self._design.days, offset, self._latent(values), self._mode)
        self._mode = laplace.mode
        return laplace

    def _latent(self, values: Floats) -> Latent:
        # Any partial autocorrelations within ±1 give a stationary process.
        first, second = np.tanh(values[self._width : self._width + 2])
        return Latent(first * (1 - second), second, values[self._width + 2])

    def _jacobian(self, values: Floats) -> Floats:
        """Return the derivatives of (coefficients, rho1, rho2, sigma, shape) in `values`."""
        at = self._width
        first, second = np.tanh(values[at : at + 2])
        jacobian = np.eye(values.size)
        jacobian[at, at : at + 2] = (1 - first**2) * (1 - second), -first * (1 - second**2)
        jacobian[at + 1, at + 1] = 1 - second**2
        if self._has_shape:
            jacobian[-1, -1] = -2 * values[-1] ** -3
        return jacobian

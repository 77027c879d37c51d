"""The model of Pedersen and Berg (2017): its dynamics, its observations and its likelihood.

`p` holds the parameters, `u` the states at each point of the time grid, and `d` the data, all as
logarithms. They are CasADi's symbols in a fit and arrays in a projection, so use the functions
imported here and no `if`. Masses are in the unit of the catch, and rates are per year.
"""

from collections.abc import Mapping
from typing import Any, ClassVar

import casadi

from shigen.numerics.laplace import normal, total
from shigen.numerics.laplace.functions import exp, expm1, fabs, log, log1p
from shigen.sections.spict.model.grid import Grid


class Equations:
    """To change the model, override a method and give your class to `shigen.fit_spict`.

    Parameters of your own go in `extra_parameters`, with their starting values.
    """

    extra_parameters: ClassVar[Mapping[str, float]] = {}

    def log_r(self, p: Any) -> Any:
        """Return ln r, where r = (m / K) n^(n / (n − 1))."""
        a = _n_less_one(p)
        return p.log_m - p.log_k + (1 + a) * log1p(a) / a

    def growth(self, p: Any, log_b: Any) -> Any:
        """Return the surplus production per unit of biomass, r / (n − 1) (1 − (B / K)^(n − 1))."""
        a = _n_less_one(p)
        return -exp(self.log_r(p)) / a * expm1(a * (log_b - p.log_k))

    def next_log_b(self, p: Any, log_b: Any, f: Any, step: float) -> Any:
        """Return the expected ln B after `step` years of fishing at `f`."""
        return log_b + step * (self.growth(p, log_b) - f - exp(2 * p.log_sigma_biomass) / 2)

    def log_catch(self, p: Any, u: Any, grid: Grid) -> Any:
        """Return the expected ln C of every year of the grid: the sum of F B over its steps."""
        caught = grid.step * exp(u.log_f[:-1] + u.log_b[:-1])
        return log(casadi.sum1(casadi.reshape(caught, grid.steps_per_year, -1)).T)

    def log_index(self, p: Any, u: Any, grid: Grid) -> Any:
        """Return the expected ln I of each index value, where I = q B."""
        return p.log_q[grid.value_q, 0] + u.log_b[grid.value_point]

    def with_priors(self, p: Any, u: Any) -> dict[str, Any]:
        """Return the logarithm of each quantity that can have a prior, and is reported."""
        return {
            "r": self.log_r(p),
            "k_t": p.log_k,
            "m_t": p.log_m,
            "n": p.log_n,
            "bkfrac": u.log_b[0] - p.log_k,
            "first_f": u.log_f[0],
            "sigma_biomass": p.log_sigma_biomass,
            "sigma_f": p.log_sigma_f,
            "sigma_catch": p.log_sigma_catch,
            "beta": p.log_sigma_catch - p.log_sigma_f,
            "q": p.log_q,
            "sigma_index": p.log_sigma_index,
            "alpha": p.log_sigma_index - p.log_sigma_biomass,
        }

    def joint(self, p: Any, u: Any, d: Any, grid: Grid) -> Any:
        """Return the joint negative log-likelihood of the states, the data and the priors."""
        root_step = log(grid.step) / 2
        expected = self.next_log_b(p, u.log_b[:-1], exp(u.log_f[:-1]), grid.step)
        biomass = normal(u.log_b[1:], expected, p.log_sigma_biomass + root_step)
        fishing = normal(u.log_f[1:], u.log_f[:-1], p.log_sigma_f + root_step)

        catch = normal(d.catch, self.log_catch(p, u, grid)[grid.catch_place], p.log_sigma_catch)
        index = normal(d.index, self.log_index(p, u, grid), p.log_sigma_index[grid.value_sigma, 0])

        quantities = casadi.vertcat(*self.with_priors(p, u).values())
        priors = normal(quantities, d.prior_median, d.prior_sd)
        known = [d.catch_used * catch, d.index_used * index, d.prior_used * priors]
        return sum(map(total, [biomass, fishing, *known])) + d.constant

    def reference_points(self, p: Any, *, stochastic: bool) -> tuple[Any, Any, Any]:
        """Return Bmsy, Fmsy and MSY themselves, not their logarithms.

        The stochastic ones (Bordet and Rivest 2014) hold for n > 1 and a small process error.
        """
        a, msy = _n_less_one(p), exp(p.log_m)
        b = exp(p.log_k - log1p(a) / a)
        f, n, variance = msy / b, 1 + a, exp(2 * p.log_sigma_biomass)
        if not stochastic:
            return b, f, msy
        return (
            b * (1 - (1 + f * (n - 2) / 2) * variance / (f * (2 - f) ** 2)),
            f - a * (1 - f) * variance / (2 - f) ** 2,
            msy * (1 - n / 2 * variance / (1 - (1 - f) ** 2)),
        )


def _n_less_one(p: Any) -> Any:
    """Return n − 1, kept just off 0, where the formulas above tend to Fox's but divide by it."""
    a = expm1(p.log_n)
    return a + 2e-8 * (fabs(a) < 1e-8)

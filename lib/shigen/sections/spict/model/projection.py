"""The type-1 rule on total biomass, projected from joint draws of the parameters and states."""

from collections.abc import Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Literal, NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.spict.model.equations import Equations
from shigen.sections.spict.model.fit import Fitted

Dynamics = Literal["model", "difference"]
# A draw from the far tail can overshoot without end, so B is held within these multiples of K.
_LOG_BOUNDS = np.log([1e-9, 10.0])
_BISECTIONS = 50


@dataclass(frozen=True, eq=False)
class Draws:
    """One model's usable draws. Each array has an entry for each.

    `log_b` is at the start of the year after the last catch, and `f` is the last before it.
    """

    equations: Equations
    steps_per_year: int
    p: SimpleNamespace
    log_b: Floats
    f: Floats
    bmsy: Floats
    fmsy: Floats

    def below_bmsy(self, share: float) -> Floats:
        """Return the biomass below Bmsy at which production is a share of MSY.

        It is found on the deterministic curve, as a fraction of that curve's Bmsy.
        """
        peak, _, msy = self.equations.reference_points(self.p, stochastic=False)
        low, high = np.zeros(len(peak)), np.ones(len(peak))
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            b = middle * peak
            short = b * self.equations.growth(self.p, np.log(b)) < share * msy
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return low * self.bmsy


class Rule(NamedTuple):
    """Fmsy, and the biomasses at which fishing starts to be cut and stops: one, or one a draw."""

    fmsy: Floats
    limit: Floats
    ban: Floats

    def f(self, b: Floats, beta: float) -> Floats:
        """Return F = β Fmsy (B − ban) / (limit − ban), held between 0 and β Fmsy."""
        width = np.maximum(self.limit - self.ban, 1e-12 * self.limit)
        with np.errstate(divide="ignore"):  # a draw with n near 0 has its limit at 0
            return beta * self.fmsy * np.clip((b - self.ban) / width, 0, 1)


class Paths(NamedTuple):
    """Each is [year, draw], from the year after the last catch. Biomass is the first day's."""

    biomass_t: Floats
    f: Floats
    catch_t: Floats


def draw(fitted: Fitted, count: int, rng: np.random.Generator) -> Draws:
    """Draw `count` times, and discard those whose reference points are not finite and positive."""
    grid, equations = fitted.setup.grid, fitted.setup.graph.equations
    parameters, states = fitted.fit.draws(count, rng)
    with np.errstate(all="ignore"):
        points = equations.reference_points(
            SimpleNamespace(**parameters), stochastic=fitted.kind == "stochastic"
        )
    usable = (np.isfinite(points) & np.greater(points, 0)).all(axis=0)
    start = grid.points(grid.catch_years[-1] + 1).start
    return Draws(
        equations,
        grid.steps_per_year,
        SimpleNamespace(**{name: values[usable] for name, values in parameters.items()}),
        states["log_b"][usable, start],
        np.exp(states["log_f"][usable, start - 1]),
        points[0][usable],
        points[1][usable],
    )


def project(
    draws: Draws,
    rule: Rule,
    beta: float | None,
    years: int,
    seed: Sequence[int],
    dynamics: Dynamics = "model",
) -> Paths:
    """Fish at the current F for a year, and then by the rule; or, without `beta`, at the same F.

    The steps are those of the fit. One `seed` gives every β the same process errors.
    """
    rng, step = np.random.default_rng(seed), 1 / draws.steps_per_year
    p, log_b, rows = draws.p, draws.log_b, []
    sigma = np.exp(p.log_sigma_biomass) * np.sqrt(step)
    for year in range(years):
        b, catch = np.exp(log_b), np.zeros(len(log_b))
        f = draws.f if beta is None or year == 0 else rule.f(b, beta)
        for noise in rng.standard_normal((draws.steps_per_year, len(b))):
            catch += step * f * np.exp(log_b)
            with np.errstate(all="ignore"):
                if dynamics == "model":
                    log_b = draws.equations.next_log_b(p, log_b, f, step)
                else:  # B + production − catch
                    factor = 1 + step * (draws.equations.growth(p, log_b) - f)
                    log_b = log_b + np.log(factor.clip(min=0)) - sigma**2 / 2
            log_b = p.log_k + np.clip(log_b + sigma * noise - p.log_k, *_LOG_BOUNDS)
        rows.append((b, f, catch))
    return Paths(*np.swapaxes(rows, 0, 1))

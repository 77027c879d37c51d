"""Compare the MSY search and the projections by beta with plain vectorised NumPy.

Run `python -m benchmarks.projection_numpy`. Both versions get the same deviations and use the same
search, and must agree. The stock is the sardine example.
"""

import time
from functools import cache

import numpy as np

from shigen.numerics.biology import Biology
from shigen.numerics.curves import Form
from shigen.numerics.forecast.deviations import Draws, Lognormal
from shigen.numerics.forecast.operating_model import OperatingModel, Start
from shigen.numerics.forecast.policies import ConstantF, ControlRule
from shigen.numerics.forecast.recruitment import Source, draw_recruitment
from shigen.numerics.forecast.summaries import chance_above, project, side_by_side
from shigen.numerics.per_recruit import first_crossing, highest_point
from shigen.sections.reference_points.model import msy
from shigen.sections.reference_points.model.equilibrium import Equilibrium

REPLICATES = 10_000
WEIGHT, MATURITY = np.array([16.0, 43, 71, 90, 114]), np.array([0, 0.25, 1, 1, 1])
M, F = np.full(5, 0.4), np.array([0.254, 0.146, 0.249, 0.430, 0.430])
NUMBERS = np.array([np.nan, 2830, 1100, 646, 573])
A, B, SD = 0.0276, 736_128.0, 0.683
LEVELS = TARGET, LIMIT, BAN = 1_093_000.0, 464_000.0, 66_000.0
BETAS = np.linspace(0, 1, 11)
LEAD_IN = [ConstantF(F)] * 2


def sardine(years, replicates=REPLICATES):
    source = Source(Form.HOCKEY_STICK, A, B, Lognormal(SD))
    recruitment = draw_recruitment([source], Draws(1, replicates), years, first_is_known=False)
    biology = Biology(WEIGHT, WEIGHT, MATURITY, M)
    return OperatingModel(Start(NUMBERS, np.empty(0)), (biology,) * years, recruitment)


def numpy_paths(factors, multiplier):
    """Project all replicates at once. `multiplier` maps spawning biomass to F/Fcurrent."""
    numbers = np.tile(np.nan_to_num(NUMBERS), (REPLICATES, 1))
    ssb, catch, biomass = np.empty((3, *factors.shape))
    for year, luck in enumerate(factors):
        ssb[year] = np.maximum(numbers @ (WEIGHT * MATURITY), 1e-4)
        numbers[:, 0] = A * np.minimum(ssb[year], B) * luck
        biomass[year] = numbers @ WEIGHT
        f = F if year < len(LEAD_IN) else multiplier(ssb[year]) * F
        catch[year] = (numbers * (1 - np.exp(-f)) * np.exp(-M / 2)) @ WEIGHT
        survivors = numbers * np.exp(-f - M)
        numbers[:, 1:] = survivors[:, :-1]
        numbers[:, -1] += survivors[:, -1]
    return ssb, catch, biomass


def numpy_msy(world):
    @cache
    def means(x):
        ssb, catch, _ = numpy_paths(world.recruitment.factors, lambda _: x)
        return ssb[-1].mean(), catch[-1].mean()

    grid = msy.search_grid(F)
    best = highest_point(lambda x: means(x)[1], grid, 1e-6)
    above = np.append(best, grid[grid > best])
    lower = [
        first_crossing(lambda x, p=p: means(x)[1] - p * means(best)[1], above, 1e-6)
        for p in (0.6, 0.1)
    ]
    return [means(x) for x in (0.0, best, *lower)]


def shigen_msy(world):
    equilibrium = Equilibrium(world, LEAD_IN, F)
    best = msy.maximum_yield(equilibrium)
    lower = [msy.at_share_of_msy(equilibrium, best, p) for p in (0.6, 0.1)]
    return [(point.ssb, point.catch) for point in (msy.unfished(equilibrium), best, *lower)]


def numpy_betas(world):
    def summary(beta):
        def rule(ssb):
            return beta * np.clip((ssb[:, None] - BAN) / (LIMIT - BAN), 0, 1)

        paths = numpy_paths(world.recruitment.factors, rule)
        chances = [(paths[0] > level).mean(axis=1) for level in LEVELS]
        return [*(values.mean(axis=1) for values in paths), *chances]

    return [summary(beta) for beta in BETAS]


def shigen_betas(world, threads=None):
    def summary(beta):
        rule = ControlRule(F, beta, LIMIT, BAN)
        paths = project(world, [*LEAD_IN, *[rule] * (world.years - len(LEAD_IN))])
        chances = [chance_above(paths.ssb, level) for level in LEVELS]
        return [*(values.mean(axis=1) for values in vars(paths).values()), *chances]

    return side_by_side(summary, BETAS, threads)


def timed(task, world, repeats=5):
    result, seconds = task(world), []  # the first call compiles
    for _ in range(repeats):
        began = time.perf_counter()
        task(world)
        seconds.append(time.perf_counter() - began)
    return result, min(seconds)


def main():
    print(f"{'10,000 replicates':<36}{'NumPy':>9}{'shigen':>9}{'ratio':>7}")
    for name, years, plain, ours in [
        ("MSY, SB0, limit and ban, 76 years", 77, numpy_msy, shigen_msy),
        ("11 betas, 33 years", 33, numpy_betas, shigen_betas),
        ("11 betas, 33 years, one thread", 33, numpy_betas, lambda w: shigen_betas(w, 1)),
    ]:
        world = sardine(years)
        (expected, slow), (found, fast) = timed(plain, world), timed(ours, world)
        np.testing.assert_allclose(found, expected, rtol=1e-5)
        print(f"{name:<36}{slow:>8.3f}s{fast:>8.3f}s{slow / fast:>7.1f}")


if __name__ == "__main__":
    main()

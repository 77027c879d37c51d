"""Compare one MSE pair with plain vectorised NumPy.

Run `python -m benchmarks.mse_numpy`. The truth is the sardine's `whole` model and the manager's is
`normal`. Both versions get the same deviations and quadrature nodes, and must agree.
"""

import time
import tracemalloc

import numpy as np

from benchmarks.projection_numpy import (
    BAN,
    BETAS,
    LEAD_IN,
    LIMIT,
    MATURITY,
    NUMBERS,
    SD,
    WEIGHT,
    A,
    B,
    F,
    M,
)
from shigen.numerics.biology import Biology
from shigen.numerics.curves import Form
from shigen.numerics.forecast.deviations import Draws, Lognormal
from shigen.numerics.forecast.operating_model import OperatingModel, Start
from shigen.numerics.forecast.policies import ControlRule
from shigen.numerics.forecast.recruitment import Source, draw_recruitment
from shigen.numerics.forecast.summaries import project, side_by_side
from shigen.sections.mse.model.manager import Manager
from shigen.sections.mse.model.quadrature import SpawningCohorts, recruitment_quadrature

YEARS = 33
TRUTH = Source(Form.HOCKEY_STICK, 0.0314, 1_198_983.0, Lognormal(0.651, 0.517, -0.335))
ASSUMED = Source(Form.HOCKEY_STICK, A, B, Lognormal(SD))


def sardine(replicates):
    recruitment = draw_recruitment([TRUTH], Draws(1, replicates), YEARS, first_is_known=False)
    biology = Biology(WEIGHT, WEIGHT, MATURITY, M)
    return OperatingModel(Start(NUMBERS, np.empty(0)), (biology,) * YEARS, recruitment)


def catch_of(numbers, f):
    return (numbers * (1 - np.exp(-f))) @ (WEIGHT * np.exp(-M / 2))


def aged(numbers, f):
    survivors = numbers * np.exp(-f - M)
    older = np.zeros_like(numbers)
    older[:, 1:] = survivors[:, :-1]
    older[:, -1] += survivors[:, -1]
    return older


def numpy_abc(last_numbers, last_f, beta, quadrature):
    """Project from last year at each node, and take the weighted mean of this year's catch."""
    first = A * np.minimum(last_numbers @ (WEIGHT * MATURITY), B) * np.exp(-(SD**2) / 2)
    numbers, first = aged(last_numbers, last_f), first * np.exp(-last_f[..., 0] - M[0])
    abc = 0.0
    for (first_factor, second_factor), weight in zip(
        quadrature.factors, quadrature.weights, strict=True
    ):
        numbers[:, 1] = first * first_factor
        ssb = numbers @ (WEIGHT * MATURITY)
        numbers[:, 0] = A * np.minimum(ssb, B) * second_factor * np.exp(-(SD**2) / 2)
        effort = beta * np.clip((ssb - BAN) / (LIMIT - BAN), 0, 1)
        abc += weight * catch_of(numbers, effort[:, None] * F)
    return abc


def numpy_f(numbers, abc):
    """Find the F that takes the ABC, or 99% of what can be caught, by Newton's method."""
    catchable = numbers * WEIGHT * np.exp(-M / 2)
    goal, effort = np.minimum(abc, 0.99 * catchable.sum(axis=1)), np.zeros(len(numbers))
    while True:
        escaping = catchable * np.exp(-effort[:, None] * F)
        miss = goal - (catchable - escaping).sum(axis=1)
        if (miss <= 1e-10 * goal).all():
            return effort[:, None] * F
        effort += miss / (escaping @ F)


def numpy_mse(world):
    options = {"first_is_known": False, "spawning": SpawningCohorts.FIRST, "replicates": 1}
    quadrature = recruitment_quadrature(ASSUMED, [], ramp=np.log(LIMIT / BAN), **options)

    def means(beta):
        numbers, f, found = np.tile(np.nan_to_num(NUMBERS), (world.replicates, 1)), F, []
        last_numbers = numbers
        for year, factor in enumerate(world.recruitment.factors):
            ssb = np.maximum(numbers @ (WEIGHT * MATURITY), 1e-4)
            numbers[:, 0] = TRUTH.a * np.minimum(ssb, TRUTH.b) * factor
            if year >= len(LEAD_IN):
                f = numpy_f(numbers, numpy_abc(last_numbers, f, beta, quadrature))
            found.append([ssb.mean(), catch_of(numbers, f).mean()])
            last_numbers, numbers = numbers, aged(numbers, f)
        return np.transpose(found)

    return [means(beta) for beta in BETAS]


def shigen_mse(world, threads=None):
    def means(beta):
        policies = [*LEAD_IN, *[ControlRule(F, beta, LIMIT, BAN)] * (YEARS - len(LEAD_IN))]
        paths = project(world, Manager(world, [ASSUMED], F).applying(policies))
        return [paths.ssb.mean(axis=1), paths.catch.mean(axis=1)]

    return side_by_side(means, BETAS, threads)


def measured(name, task, replicates):
    world = sardine(replicates)
    tracemalloc.start()
    began, used = time.perf_counter(), time.process_time()
    result = task(world)
    wall, cpu = time.perf_counter() - began, time.process_time() - used
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"{name:<22}{replicates:>11,}{wall:>8.2f}s{cpu:>8.2f}s{peak:>7.0f} MB", flush=True)
    return result


def main():
    shigen_mse(sardine(10))  # compiles
    print(f"{'11 betas, 33 years':<22}{'replicates':>11}{'wall':>9}{'CPU':>9}{'arrays':>10}")
    expected = measured("NumPy", numpy_mse, 10_000)
    found = measured("shigen", shigen_mse, 10_000)
    alone = measured("shigen, one thread", lambda world: shigen_mse(world, 1), 10_000)
    np.testing.assert_allclose(found, expected, rtol=1e-5)
    np.testing.assert_array_equal(found, alone)


if __name__ == "__main__":
    main()

"""What is read off a fit: numbers and F, yearly totals, parameters and fitted values."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from casadi import exp, log, sum1, vertcat

from shigen.numerics import laplace
from shigen.numerics.arrays import Floats
from shigen.sections.sam.model import equations
from shigen.sections.sam.model.setup import LOG_LEAST_SIGMA, Setup, at_least

TOTALS = ("biomass", "ssb", "recruits", "f", "mean_f", "catch", "exploitation_rate", "survivors")
_PARTS = ("f_steps", "recruitment", "survival", "catches", "indices")


class Part(NamedTuple):
    """One part of the likelihood at the estimates, on the scale of logarithms."""

    value: Floats
    expected: Floats
    sd: Floats

    @property
    def standardised(self) -> Floats:
        return (self.value - self.expected) / self.sd


class Quantities:
    """A model's derived quantities. Its fits share one of these, and so share the derivatives."""

    def __init__(self, s: Setup) -> None:
        self._s = s
        self.at_age, self.totals = partial(_at_age, s), partial(_totals, s)
        self.parameters = partial(_parameters, s)
        self._tracked = lambda p, u, d: equations.tracked(s, u)
        self._parts = {name: partial(_part, getattr(equations, name), s) for name in _PARTS}

    def by_year(self, vector: Floats) -> Floats:
        """Return the values of `at_age` or `totals` with years across again."""
        return vector.reshape((-1, self._s.years), order="F")

    def numbers_and_f(self, fit: laplace.Fit, *, corrected: bool) -> list[Floats]:
        """Return N and F: the most likely, or their means given the data."""
        return np.split(self.by_year((fit.corrected if corrected else fit.value)(self.at_age)), 2)

    def tracked(self, fit: laplace.Fit) -> Floats:
        return self.by_year(fit.value(self._tracked))

    def part(self, fit: laplace.Fit, name: str) -> Part:
        """Return a part of `equations`. Its last column is the last year."""
        s = self._s
        skipped = {"f_steps": 1, "recruitment": s.first_predicted, "survival": s.first_predicted}
        values = fit.value(self._parts[name])
        return Part(*np.split(values.reshape((-1, s.years - skipped.get(name, 0)), order="F"), 3))


def _at_age(s: Setup, p: Any, u: Any, d: Any) -> Any:
    return vertcat(exp(u.log_n), equations.fishing(s, u))


def _totals(s: Setup, p: Any, u: Any, d: Any) -> Any:
    """A row for each of `TOTALS`. As in frasam, `mean_f` leaves α out and `f` the oldest age."""
    numbers, f = exp(u.log_n), exp(u.log_f)
    biomass = numbers * s.weight
    catch = sum1(exp(equations.catches(s, p, u, d)[1]) * s.catch_weight)
    return vertcat(
        sum1(biomass),
        sum1(biomass * s.maturity),
        numbers[0, :],
        sum1(f),
        (sum1(f) + f[-1, :]) / numbers.shape[0],
        catch,
        catch / sum1(numbers * s.catch_weight),
        sum1(biomass * exp(-equations.fishing(s, u) - d.natural_mortality)),
    )


def _parameters(s: Setup, p: Any, u: Any, d: Any) -> Any:
    """The parameters in their order, with ln q for each level, and ln b even if it has limits."""
    log_q = p.log_level - exp(s.exponent.logs(p.log_exponent)) * d.log_usual
    sigmas = {name: at_least(x, LOG_LEAST_SIGMA) for name, x in vars(p).items() if "sigma" in name}
    changed = {"log_level": log_q, "log_b": log(equations.curve_b(s, p)), **sigmas}
    return vertcat(*(vars(p) | changed).values())


def _part(part: Callable[..., equations.Normal], s: Setup, p: Any, u: Any, d: Any) -> Any:
    value, expected, log_sd = part(s, p, u, d)
    return vertcat(value, expected, exp(log_sd) + 0 * value)

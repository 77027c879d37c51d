"""A delay-difference model: the biology, the observations and the priors."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.curves import Form
from shigen.numerics.refits import FitError
from shigen.sections.delay_difference.model.equilibrium import Life
from shigen.sections.delay_difference.model.growth import Growth

Bounds = tuple[float, float]


@dataclass(frozen=True)
class Survey:
    """An abundance index."""

    name: str
    values: Floats  # by year; NaN where missing
    counted: Floats  # the share of each age that it counts; the last holds for all older fish
    of: Literal["biomass", "numbers"] = "biomass"
    steps: tuple[int, ...] = (0,)  # from the start of its year, and perhaps into the next
    q_breaks: tuple[int, ...] = ()  # the years (rows) in which a new q starts

    @cached_property
    def rows(self) -> Ints:
        return np.flatnonzero(np.isfinite(self.values))

    def period(self, rows: Ints | int) -> Ints:
        """Return which q applies: the number of breaks up to each row."""
        return np.asarray(np.searchsorted(np.array(self.q_breaks), rows, side="right"))

    @property
    def spare_values(self) -> int:
        return len(self.rows) - len(np.unique(self.period(self.rows)))


@dataclass(frozen=True)
class Priors:
    """The bounds of uniform priors. A standard deviation with equal bounds is fixed."""

    ssb0: Bounds
    depletion: Bounds
    shape: Bounds  # Beverton-Holt's steepness, or the hockey stick's break point
    f: Bounds  # per step, and without the season
    sigma_r: Bounds
    sigma_catch: Bounds
    sigma_f: Bounds  # of the random walk of log F
    sigma_season: Bounds
    sigma_index: Bounds


@dataclass(frozen=True)
class Model:
    """Masses are tonnes, and weights are tonnes per unit of numbers."""

    form: Form
    growth: Growth  # per step
    natural_mortality: float  # per year
    maturity: Floats  # by age from recruitment; the last holds for all older fish
    yearly_catch: Floats
    split_catch: Floats  # [year, step], of the last years: those whose catch is known by step
    surveys: tuple[Survey, ...]
    priors: Priors
    recruit_step: int = 0  # within the year
    recruit_age: int = 0  # years from spawning to recruitment

    @property
    def years(self) -> int:
        return len(self.yearly_catch)

    @property
    def steps(self) -> int:
        """Steps in a year."""
        return self.split_catch.shape[1]

    @property
    def unsplit_years(self) -> int:
        return self.years - len(self.split_catch)

    @cached_property
    def catch(self) -> Floats:
        """Catch by [year, step]. Early years are split by the mean shares of the later ones."""
        shares = (self.split_catch / self.split_catch.sum(axis=1, keepdims=True)).mean(axis=0)
        return np.vstack(
            [np.outer(self.yearly_catch[: self.unsplit_years], shares), self.split_catch]
        )

    @cached_property
    def life(self) -> Life:
        yearly, by_step = self.growth.over(self.steps), self.growth
        return Life(
            form=int(self.form),
            natural_mortality=float(self.natural_mortality),
            omega=float(by_step.omega),
            rho=float(by_step.rho),
            yearly_omega=float(yearly.omega),
            yearly_rho=float(yearly.rho),
            weight=yearly.weights(len(self.maturity)),
            maturity=np.array(self.maturity, dtype=np.float64),
        )

    def peeled(self, years: int) -> Self:
        """Return the model as it stood `years` earlier. It holds nothing of the later years."""
        kept = self.years - years
        if kept <= max(self.unsplit_years, 2):
            raise FitError(msg("too few years of catches are left"))
        surveys = [replace(survey, values=survey.values[:kept].copy()) for survey in self.surveys]
        usable = tuple(survey for survey in surveys if survey.spare_values > 0)
        if not usable:
            raise FitError(msg("no index has enough values left"))
        return replace(
            self,
            yearly_catch=self.yearly_catch[:kept].copy(),
            split_catch=self.split_catch[: kept - self.unsplit_years].copy(),
            surveys=usable,
        )

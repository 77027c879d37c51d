"""What follows from the draws: the stock's history, MSY and status. Arrays are [draw, ...]."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.delay_difference.model.density import State, state_of
from shigen.sections.delay_difference.model.dynamics import BIOMASS
from shigen.sections.delay_difference.model.equilibrium import Msy, curve_constants, maximum_yield
from shigen.sections.delay_difference.model.layout import (
    CATCH,
    FIRST_INDEX,
    RECRUITMENT,
    Layout,
    lay_out,
)
from shigen.sections.delay_difference.model.model import Model, Survey
from shigen.sections.delay_difference.model.timeline import Timeline, as_sums, evaluate

RECENT_YEARS = 3


@dataclass(frozen=True)
class IndexFit:
    """By [draw, value], over the years that have a value."""

    log_q: Floats
    log_fitted: Floats


@dataclass(frozen=True, eq=False)
class Posterior:
    """`sigma` is by group of residuals. `seed` is for the q's, which the sampler never saw."""

    model: Model
    x: Floats
    sigma: Floats
    seed: int

    @cached_property
    def layout(self) -> Layout:
        return lay_out(self.model)

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.model, self.model.years)

    @cached_property
    def states(self) -> list[State]:
        pairs = zip(self.x, self.sigma[:, RECRUITMENT], strict=True)
        return [state_of(self.layout, x, sigma_r) for x, sigma_r in pairs]

    @cached_property
    def structure(self) -> Floats:
        """SSB0, the first year's depletion, and steepness or the break point, as rows."""
        return np.exp([[value.value for value in state.start[:3]] for state in self.states]).T

    @cached_property
    def curve(self) -> tuple[Floats, Floats]:
        """a and b of `median_recruits`, which here gives the mean."""
        a, b = np.array([(state.start.a, state.start.b) for state in self.states]).T
        return a, b

    @cached_property
    def f(self) -> Floats:
        """By [draw, year, step]."""
        catch = self.model.catch
        return np.array([s.fishing.f[: catch.size].reshape(catch.shape) for s in self.states])

    @property
    def f_level(self) -> Floats:
        """What F's prior bounds, by [draw, year]: F per step, without the season."""
        trend = np.array([state.fishing.trend for state in self.states])
        return np.asarray(np.exp(trend.reshape(self.f.shape).mean(axis=2)))

    @cached_property
    def biomass(self) -> Floats:
        """Each year's mean over its steps."""
        by_step = np.array([state.path[BIOMASS, self.timeline.fished] for state in self.states])
        return np.asarray(by_step.reshape(self.f.shape).mean(axis=2))

    @cached_property
    def recruits(self) -> Floats:
        return np.exp([state.log_recruits[self.timeline.early_years :] for state in self.states])

    @cached_property
    def ssb(self) -> Floats:
        sums = as_sums(self.timeline.spawners(year) for year in range(self.model.years))
        return evaluate(sums, self.model.steps, ((s.log_recruits, s.path) for s in self.states))

    def residuals(self, group: int) -> Floats:
        own = slice(*self.layout.group_first[group : group + 2])
        return np.array([state.residuals[own] for state in self.states])

    @cached_property
    def log_catch(self) -> Floats:
        """By [draw, year, step]."""
        return (self.layout.log_catch - self.residuals(CATCH)).reshape(self.f.shape)

    @cached_property
    def index_fits(self) -> list[IndexFit]:
        rng = np.random.default_rng(self.seed)
        return [self._index_fit(n, survey, rng) for n, survey in enumerate(self.model.surveys)]

    def _index_fit(self, number: int, survey: Survey, rng: np.random.Generator) -> IndexFit:
        """Draw each log q from its normal distribution given everything else."""
        first, group = self.layout.group_first, FIRST_INDEX + number
        own = slice(*first[group : group + 2] - first[FIRST_INDEX] + first[CATCH])
        log_tracked = np.log([state.totals[own] for state in self.states])
        centre = np.log(survey.values[survey.rows]) - log_tracked - self.residuals(group)
        _, period, counts = np.unique(
            survey.period(survey.rows), return_inverse=True, return_counts=True
        )
        errors = rng.normal(size=(len(self.x), len(counts))) / np.sqrt(counts)
        log_q = centre + errors[:, period] * self.sigma[:, [group]]
        return IndexFit(log_q, log_q + log_tracked)

    @cached_property
    def recent_f(self) -> Floats:
        """The last years' mean, by step."""
        return np.asarray(self.f[:, -RECENT_YEARS:].mean(axis=1))

    @cached_property
    def msy(self) -> Msy:
        return self._msy(*self.curve, self.recent_f)

    @cached_property
    def msy_of_medians(self) -> Msy:
        """The same, once, from the posterior medians of the parameters."""
        ssb0, _, shape = np.median(self.structure, axis=1, keepdims=True)
        a, b = curve_constants(self.model.form, self.layout.unfished_spr, ssb0, shape)
        return self._msy(a, b, np.median(self.recent_f, axis=0, keepdims=True))

    @cached_property
    def kobe(self) -> tuple[Floats, Floats]:
        """B/Bmsy and F/Fmsy by year, each under the year's own pattern of F."""
        yearly = [self._msy(*self.curve, self.f[:, year]) for year in range(self.model.years)]
        multiplier, _, bmsy, _ = np.transpose(yearly, (1, 2, 0))
        return self.biomass / bmsy, 1 / multiplier

    @property
    def status(self) -> tuple[Floats, Floats]:
        """B/Bmsy and F/Fmsy of the last years' mean biomass and F."""
        recent = self.biomass[:, -RECENT_YEARS:].mean(axis=1)
        return recent / self.msy.biomass, 1 / self.msy.multiplier

    def _msy(self, a: Floats, b: Floats, f: Floats) -> Msy:
        return maximum_yield(self.model.life, a, b, np.roll(f, -self.model.recruit_step, axis=1))

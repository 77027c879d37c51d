"""A batch of simulated fisheries, fished one year at a time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.day_by_day import MEMORY, RUNNING_TERMS, fish_days
from shigen.sections.effort.model.days import Calendar, lagged, log_biomass
from shigen.sections.effort.model.latent import Latent

Estimates = Mapping[str, float]
# So steep a logit is a step: the day after any catch above the trigger is closed, and no other.
STRICT_RULE: Estimates = {terms.EXCESS: 1e12}
NO_RULE: Estimates = {terms.INTERCEPT: -np.inf}


@dataclass(frozen=True)
class Behaviour:
    """Each part's coefficients, and how many days a closure lasts.

    `random_closures` [replicate, year] replaces the closure model by that many days closed, drawn
    from those on which the rule is in force.
    """

    parts: Mapping[str, Estimates]
    closure_length: int = 1
    random_closures: Ints | None = None

    def closing_by(self, rule: Estimates) -> "Behaviour":
        return Behaviour({**self.parts, terms.CLOSURE: rule})


class FishedDays(NamedTuple):
    """Arrays are [day, replicate]; `capped` [replicate] tells who used up the limit."""

    closed: Floats
    fleets: Floats
    catch: Floats
    capped: Floats


class Fishery:
    """Replicates `batch`. Their random numbers depend on the seed, never on the closure rule."""

    def __init__(self, behaviour: Behaviour, calendar: Calendar, seed: int, batch: range) -> None:
        self._behaviour, self._calendar, self._batch = behaviour, calendar, batch
        parts = [behaviour.parts[part] for part in terms.PARTS]
        self._slopes = np.array([[part.get(t, 0.0) for t in RUNNING_TERMS] for part in parts])
        self._memory = np.zeros((len(batch), MEMORY))
        self._memory[:, RUNNING_TERMS.index(terms.EXCESS)] = -1
        rng, size = np.random.default_rng([seed, batch.start]), (calendar.year.size, len(batch))
        self._base = np.stack([np.broadcast_to(self._given(p)[:, None], size) for p in parts])
        for part in terms.LATENT_PARTS:
            latent = Latent.of(behaviour.parts[part])
            self._base[terms.PARTS.index(part)] += latent.paths(rng.standard_normal(size))
        shape = behaviour.parts[terms.CATCH][terms.SHAPE]
        draws = [*rng.logistic(size=(2, *size)), rng.random(size)]
        self._noise = np.stack([*draws, rng.gamma(shape, 1 / shape, size)])
        # The first day has no yesterday, and goes by its own trigger.
        self._ruled = np.isfinite(lagged(calendar.trigger))
        self._ruled[0] = np.isfinite(calendar.trigger[0])
        self._base[0, ~self._ruled] = -np.inf

    def fish(self, year: int, biomass: Floats, limit: Floats) -> FishedDays:
        """Fish the calendar's year number `year`, at each replicate's biomass and catch limit."""
        calendar, behaviour = self._calendar, self._behaviour
        first, end = np.searchsorted(calendar.year, calendar.year[0] + np.array([year, year + 1]))
        days = slice(first, end)
        response = np.array([behaviour.parts[p].get(terms.BIOMASS, 0.0) for p in terms.PARTS])
        base = self._base[:, days] + response[:, None, None] * log_biomass(biomass)
        if behaviour.random_closures is not None:
            base[0] = self._closing_at_random(days, behaviour.random_closures[self._batch, year])
        room, out = limit.copy(), np.zeros((3, *base.shape[1:]))
        fish_days(
            np.ascontiguousarray(base),
            self._slopes,
            np.ascontiguousarray(self._noise[:, days]),
            calendar.trigger[days].copy(),
            calendar.licensed[days].astype(float),
            behaviour.closure_length,
            room,
            self._memory,
            out,
        )
        return FishedDays(out[0], out[1], out[2], (room <= 0).astype(float))

    def _given(self, estimates: Estimates) -> Floats:
        """Return the terms that the calendar alone fixes."""
        months = np.array([estimates.get(terms.month_term(m), 0.0) for m in range(1, 13)])
        given = estimates.get(terms.INTERCEPT, 0.0) + months[self._calendar.month - 1]
        if terms.OTHER_BIOMASS in estimates:
            given += estimates[terms.OTHER_BIOMASS] * log_biomass(self._calendar.other_biomass)
        return given

    def _closing_at_random(self, days: slice, counts: Ints) -> Floats:
        ruled = self._ruled[days, None]
        ranks = np.where(ruled, self._noise[0, days], np.inf).argsort(axis=0).argsort(axis=0)
        return np.where(ruled & (ranks < counts), np.inf, -np.inf)

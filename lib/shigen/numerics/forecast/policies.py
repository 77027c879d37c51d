"""Ways to set a year's fishing. A policy is any function from a `Season` to `Fishing`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast import kernels
from shigen.numerics.forecast.operating_model import Season


@dataclass(frozen=True)
class Fishing:
    """F at age is ``f`` times each replicate's ``effort``. ``f`` may have a column for each."""

    f: Floats
    effort: Floats
    carried_out: Floats | float = 0.0  # next year's `carried_in`


Policy = Callable[[Season], Fishing]


@dataclass(frozen=True)
class ConstantF:
    f: Floats

    def __call__(self, season: Season) -> Fishing:
        return Fishing(self.f, np.ones(season.ssb.size))


@dataclass(frozen=True)
class ControlRule:
    f_msy: Floats
    beta: float
    limit: float
    ban: float

    def __call__(self, season: Season) -> Fishing:
        effort = np.empty_like(season.ssb)
        kernels.apply_rule(season.ssb, float(self.beta), float(self.limit), float(self.ban), effort)
        return Fishing(self.f_msy, effort)


@dataclass(frozen=True)
class GivenCatch:
    """Takes ``tonnes`` with the selectivity of ``f``."""

    f: Floats
    tonnes: float

    def __call__(self, season: Season) -> Fishing:
        return fishing_for_catch(season, self.f, intended_catch(self, season))


@dataclass(frozen=True)
class ChangeLimit:
    """Holds another policy's catch between two multiples of the previous year's."""

    policy: Policy
    lower: float = 0.0
    upper: float | None = None
    closes_at: float = -np.inf  # the spawning biomass at or below which `lower` gives way

    def __call__(self, season: Season) -> Fishing:
        intended = self.policy(season)
        catch, _ = fish(season, intended)
        allowed = self.allowed(catch, season)
        changed = allowed != catch
        held = fishing_for_catch(season, intended.f, np.where(changed, allowed, 0.0))
        return Fishing(intended.f, np.where(changed, held.effort, intended.effort))

    def allowed(self, catch: Floats, season: Season) -> Floats:
        if self.upper is not None:
            catch = np.minimum(catch, self.upper * season.previous_catch)
        floor = np.where(season.ssb > self.closes_at, self.lower * season.previous_catch, 0.0)
        return np.maximum(catch, floor)


def intended_catch(policy: Policy, season: Season) -> Floats:
    """Return the tonnes that a policy asks for, whether or not the stock can yield them."""
    if isinstance(policy, GivenCatch):
        return np.full(season.ssb.size, float(policy.tonnes))
    if isinstance(policy, ChangeLimit):
        return policy.allowed(intended_catch(policy.policy, season), season)
    return fish(season, policy(season))[0]


def fishing_for_catch(season: Season, f: Floats, tonnes: Floats) -> Fishing:
    """Return the fishing that takes each replicate's ``tonnes``, or 99% of what can be caught."""
    effort = np.empty_like(tonnes)
    kernels.find_effort(*_kernel_arguments(season, f), tonnes, effort)
    return Fishing(f, effort)


def fish(season: Season, fishing: Fishing) -> tuple[Floats, Floats]:
    """Return each replicate's catch in tonnes, and next year's numbers without recruits."""
    if fishing.f.ndim > 1:
        return _fish_each(season, fishing.f * fishing.effort)
    catch, older = np.empty_like(season.ssb), np.empty_like(season.numbers)
    usual, own_weights = float(fishing.effort.max()), season.catch_weight.shape[1] > 1
    others = np.arange(catch.size) if own_weights else np.flatnonzero(fishing.effort != usual)
    effort = fishing.effort[others]
    escaping = np.exp(-fishing.f[:, None] * effort)  # NumPy's exp is vectorised; numba's is not
    survival = np.exp(-np.array(season.biology.natural_mortality, dtype=float))
    arguments = (*_kernel_arguments(season, fishing.f), survival, season.biology.plus_group)
    kernels.fish(*arguments, usual, others, effort, escaping, catch, older)
    return catch, older


def _fish_each(season: Season, f: Floats) -> tuple[Floats, Floats]:
    """Do as `fish` does, where no two replicates share a selectivity."""
    biology = season.biology
    catch = (season.numbers * season.catch_weight * biology.caught(f.T).T).sum(axis=0)
    left = season.numbers * np.exp(-f - biology.natural_mortality[:, None])
    older = np.zeros_like(season.numbers)
    older[1:] = left[:-1]
    older[-1] += left[-1] * biology.plus_group
    return catch, older


def _kernel_arguments(
    season: Season, f: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats, bool]:
    # Copies are writable and contiguous whatever came in, so each kernel compiles once.
    m = np.array(season.biology.catch_mortality, dtype=float)
    weight = np.array(season.catch_weight, dtype=float, order="C")
    return season.numbers, weight, np.array(f, dtype=float), m, np.exp(-m), season.biology.baranov

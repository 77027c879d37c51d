"""The ways of setting F at age in the last year from a few unknowns.

Reference years are *lags*, counted back from the last catch, so a retrospective peel moves them.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.refits import FitError
from shigen.sections.vpa.model.cohorts import back_calculate
from shigen.sections.vpa.model.fishery import Fishery, NoRootError

F_BOUNDS = (1e-5, 10.0)
Lags = tuple[int, ...]


class TerminalRule(ABC):
    """Turns unknowns [candidate, unknown] into F in the last year [candidate, age]."""

    @abstractmethod
    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats: ...

    def unknown_ages(self, fishery: Fishery) -> tuple[int | None, ...]:
        """Return the column that each unknown is the F of; None for a multiplier of all ages."""
        return (None,)

    def prepared(self, fishery: Fishery) -> "TerminalRule":
        """Return the rule with whatever it derives from the catches alone worked out."""
        return self


@dataclass(frozen=True)
class MeanF(TerminalRule):
    """The oldest age's F is the unknown; each younger age has its mean F of the reference years."""

    lags: Lags

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        recent, rows = _recent(fishery, self.lags)
        f = np.repeat(unknowns, fishery.n_ages, axis=1)
        # An age's earlier F depends only on older cohorts, so one pass per age is exact.
        for age in reversed(range(fishery.last_oldest)):
            f[:, age] = back_calculate(recent, f).f[:, rows, age].mean(axis=1)
        return f

    def unknown_ages(self, fishery: Fishery) -> tuple[int | None, ...]:
        return (fishery.last_oldest,)

    def untuned_roots(self, fishery: Fishery) -> Floats:
        """Return every f that is `oldest_f_ratio` times the F of the age below, the best first.

        The first is the lowest root that repeated substitution would settle on.
        """
        from scipy.optimize import brentq

        def gap(log_f: Floats) -> Floats:
            f = self.terminal_f(fishery, np.exp(log_f).reshape(-1, 1))
            return np.log(fishery.oldest_f_ratio * f[:, fishery.last_oldest - 1]) - log_f

        grid = np.linspace(np.log(F_BOUNDS[0]), np.log(F_BOUNDS[1]), 200)
        with np.errstate(all="ignore"):
            gaps = gap(grid)
            cells = np.flatnonzero(gaps[:-1] * gaps[1:] < 0)
            cells = cells[np.argsort(gaps[cells] < 0, kind="stable")]
            roots = [brentq(lambda x: gap(np.array(x))[0], grid[i], grid[i + 1]) for i in cells]
        if not roots:
            raise NoRootError(
                f"no F between {F_BOUNDS[0]:g} and {F_BOUNDS[1]:g} for the oldest age in the last "
                "year agrees with the mean F of the age below"
            )
        return np.exp(roots)


@dataclass(frozen=True)
class FixedSelectivity(TerminalRule):
    """F is the unknown times a given selectivity, one value per column."""

    selectivity: Floats

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        return unknowns * self.selectivity


@dataclass(frozen=True)
class TwoStep(TerminalRule):
    """Fixed selectivity, taken from the last year of an untuned run on the same catches."""

    lags: Lags

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        return self.prepared(fishery).terminal_f(fishery, unknowns)

    def prepared(self, fishery: Fishery) -> TerminalRule:
        untuned = MeanF(self.lags)
        f = untuned.terminal_f(fishery, untuned.untuned_roots(fishery)[:1, None])
        return FixedSelectivity(fishery.selectivity(f[0], fishery.last))


@dataclass(frozen=True)
class SelectivityUpdate(TerminalRule):
    """F is the unknown times the reference years' mean selectivity, which depends on F itself."""

    lags: Lags

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        recent, rows = _recent(fishery, self.lags)
        oldest = fishery.last_oldest
        selectivity = np.ones((len(unknowns), fishery.n_ages))
        for passes in range(400):
            f = back_calculate(recent, unknowns * selectivity).f[:, rows]
            mean = recent.selectivity(f, rows).mean(axis=1)
            mean[:, oldest:] = mean[:, oldest, None]
            change = fishery.selectivity(mean, fishery.last) - selectivity
            # Half steps settle the rare iteration that swings between two states.
            selectivity += change if passes < 40 else change / 2
            unsettled = np.abs(change).max(axis=1) > 1e-12
            if not unsettled.any():
                break
        selectivity[unsettled] = np.nan
        return unknowns * selectivity


@dataclass(frozen=True)
class AllAges(TerminalRule):
    """Every age below the oldest has its own unknown, unless its recruitment is given."""

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        oldest = fishery.last_oldest
        f = np.ones((len(unknowns), fishery.n_ages))
        f[:, self._free_ages(fishery)] = unknowns
        f[:, oldest:] = fishery.oldest_f_ratio * f[:, oldest - 1, None]
        return f

    def unknown_ages(self, fishery: Fishery) -> tuple[int | None, ...]:
        return tuple(self._free_ages(fishery))

    @staticmethod
    def _free_ages(fishery: Fishery) -> list[int]:
        given = fishery.last - np.flatnonzero(np.isfinite(fishery.given_recruits))
        below = fishery.last_oldest - 1  # it also sets the oldest age's F, so it is always free
        return [age for age in range(below) if age not in given] + [below]


def _recent(fishery: Fishery, lags: Lags) -> tuple[Fishery, Ints]:
    """Return the years from the first reference year on, and the reference years' rows in it."""
    if max(lags) > fishery.last:
        raise FitError("the reference years fall before the first year of catches")
    return fishery.years(slice(fishery.last - max(lags), None)), max(lags) - np.array(lags)

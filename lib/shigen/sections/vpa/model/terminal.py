"""The ways of setting F at age in the last year from a few unknowns.

Reference years are *lags*, counted back from the last catch, so a retrospective peel moves them.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.refits import FitError
from shigen.sections.vpa.model.cohorts import back_calculate
from shigen.sections.vpa.model.fishery import Fishery, NoRootError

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

    @property
    def longest_lag(self) -> int:
        return 0


@dataclass(frozen=True)
class _FromRecentYears(TerminalRule):
    """A rule that follows reference years. Columns in `own_lags` take the mean F of their own."""

    lags: Lags
    own_lags: Mapping[int, Lags] = field(default_factory=dict)

    @property
    def longest_lag(self) -> int:
        return max(map(max, (self.lags, *self.own_lags.values())))

    def _recent(self, fishery: Fishery) -> Fishery:
        """Return the years from the first reference year on."""
        if self.longest_lag > fishery.last:
            raise FitError(msg("the reference years fall before the first year of catches"))
        return fishery.years(slice(fishery.last - self.longest_lag, None))

    def _mean_f(self, f: Floats, age: int) -> Floats:
        """Return an age's mean of F [candidate, recent year, age] over its reference years."""
        return f[:, self._rows(self.own_lags.get(age, self.lags)), age].mean(axis=1)

    def _rows(self, lags: Lags) -> Ints:
        return self.longest_lag - np.array(lags)


@dataclass(frozen=True)
class MeanF(_FromRecentYears):
    """The oldest age's F is the unknown; each younger age has its mean F of the reference years."""

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        recent = self._recent(fishery)
        f = np.repeat(unknowns, fishery.n_ages, axis=1)
        # An age's earlier F depends only on older cohorts, so one pass per age is exact.
        for age in reversed(range(fishery.last_oldest)):
            f[:, age] = self._mean_f(back_calculate(recent, f).f, age)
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

        low, high = fishery.f_bounds
        grid = np.linspace(np.log(low), np.log(high), 200)
        with np.errstate(all="ignore"):
            gaps = gap(grid)
            cells = np.flatnonzero(gaps[:-1] * gaps[1:] < 0)
            cells = cells[np.argsort(gaps[cells] < 0, kind="stable")]
            roots = [brentq(lambda x: gap(np.array(x))[0], grid[i], grid[i + 1]) for i in cells]
        if not roots:
            raise NoRootError(
                msg(
                    "no F between {low:g} and {high:g} for the oldest age in the last year agrees "
                    "with the mean F of the age below",
                    low=low,
                    high=high,
                )
            )
        return np.exp(roots)


@dataclass(frozen=True)
class FixedSelectivity(TerminalRule):
    """F is the unknown times a given selectivity, one value per column."""

    selectivity: Floats

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        return unknowns * self.selectivity


@dataclass(frozen=True)
class TwoStep(_FromRecentYears):
    """Fixed selectivity, taken from the last year of an untuned run on the same catches."""

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        return self.prepared(fishery).terminal_f(fishery, unknowns)

    def prepared(self, fishery: Fishery) -> TerminalRule:
        untuned = MeanF(self.lags)
        f = untuned.terminal_f(fishery, untuned.untuned_roots(fishery)[:1, None])
        return FixedSelectivity(fishery.selectivity(f[0], fishery.last))


@dataclass(frozen=True)
class SelectivityUpdate(_FromRecentYears):
    """F is the unknown times the reference years' mean selectivity, which depends on F itself.

    Ages with their own years then take their mean F at that fixed point, all at once and
    without iterating again, as frasyr's `tf.mat` does.
    """

    def terminal_f(self, fishery: Fishery, unknowns: Floats) -> Floats:
        recent = self._recent(fishery)
        f = unknowns * self._fixed_point(recent, unknowns)
        if self.own_lags:
            history = back_calculate(recent, f).f
            # A peel's plus group may be younger than today's.
            for age in self.own_lags.keys() & range(fishery.last_oldest):
                f[:, age] = self._mean_f(history, age)
        return f

    def _pattern(self, recent: Fishery, f: Floats, rows: Ints) -> Floats:
        """Return the shape by age that F [candidate, reference year, age] implies."""
        return recent.selectivity(f, rows).mean(axis=1)

    def _fixed_point(self, recent: Fishery, unknowns: Floats) -> Floats:
        rows, oldest = self._rows(self.lags), recent.last_oldest
        selectivity = np.ones((len(unknowns), recent.n_ages))
        for passes in range(400):
            f = back_calculate(recent, unknowns * selectivity).f[:, rows]
            mean = self._pattern(recent, f, rows)
            mean[:, oldest:] = mean[:, oldest, None]
            change = recent.selectivity(mean, recent.last) - selectivity
            # Half steps settle the rare iteration that swings between two states.
            selectivity += change if passes < 40 else change / 2
            unsettled = np.abs(change).max(axis=1) > 1e-12
            if not unsettled.any():
                break
        selectivity[unsettled] = np.nan
        return selectivity


@dataclass(frozen=True)
class SelectivityOfMeanF(SelectivityUpdate):
    """The update with the ratio of mean F's in place of the mean of their ratios."""

    def _pattern(self, recent: Fishery, f: Floats, rows: Ints) -> Floats:
        return f.mean(axis=1)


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

"""The search from several starts, the verdict on a fit, and its estimates with their errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtri

from shigen.messages import msg
from shigen.numerics import laplace
from shigen.numerics.arrays import Flags, Floats
from shigen.numerics.laplace.objective import Expression
from shigen.numerics.refits import FitError
from shigen.sections.spict.model.setup import Key, Setup, Values

Outcome = Literal["converged", "no_minimum", "zero_variance", "ran_away"]

Z90 = float(ndtri(0.95))
SAME_OBJECTIVE = 1e-3
# A fit has run away if the 90% interval of its size or its productivity spans a factor of 2,000,
# or if fishing never takes a thousandth of the stock, or takes it over twenty times in a year.
RUNAWAY_SE = 2.3
PLAUSIBLE_F = (1e-3, 20.0)
_FEWEST = 3  # values that can tell a variance
_FURTHER_STARTS = 5  # tried in any case if the first fails


class Logs(laplace.Estimate):
    """Logarithms of positive quantities. Rows and differences keep their covariance."""

    def __getitem__(self, rows: int | slice | list[int]) -> "Logs":
        return Logs(np.atleast_1d(self.value[rows]), np.atleast_2d(self.root[rows]))

    def __sub__(self, other: "Logs") -> "Logs":
        return Logs(self.value - other.value, self.root - other.root)


class Trajectory(NamedTuple):
    biomass_t: Logs
    f: Logs
    b_ratio: Logs
    f_ratio: Logs


@dataclass(frozen=True, eq=False)
class Fitted:
    """Where one search ended. Read `outcome` before anything else."""

    setup: Setup
    fit: laplace.Fit

    @cached_property
    def outcome(self) -> Outcome:
        verdict = self.fit.verdict
        if verdict.flat and all(name.startswith("log_sigma") for name, _ in verdict.flat):
            return "zero_variance"
        if not verdict.at_minimum:
            return "no_minimum"
        highest = np.exp(self.fit.states["log_f"].max())
        errors = [self.parameter((name, "")).se[0] for name in ("r", "k_t", "m_t")]
        errors += [self._logs(self.setup.graph.states).se.min()]
        plausible = PLAUSIBLE_F[0] < highest < PLAUSIBLE_F[1] and max(errors) < RUNAWAY_SE
        return "converged" if plausible and not verdict.flat else "ran_away"

    @property
    def converged(self) -> bool:
        return self.outcome == "converged"

    @property
    def p(self) -> SimpleNamespace:
        return SimpleNamespace(**self.fit.parameters)

    def _logs(self, function: Expression) -> Logs:
        with np.errstate(all="ignore"):
            found = self.fit.estimate(function)
        return Logs(found.value, found.root)

    @cached_property
    def parameters(self) -> Logs:
        """The quantities that `setup.graph.keys` names."""
        return self._logs(self.setup.graph.logs)

    def parameter(self, key: Key) -> Logs:
        return self.parameters[self.setup.graph.keys.index(key)]

    @cached_property
    def both_points(self) -> dict[str, Logs]:
        """Bmsy, Fmsy and MSY of each kind. A stochastic one that is negative is NaN."""
        logs = self._logs(self.setup.graph.points)
        return {"deterministic": logs[:3], "stochastic": logs[3:]}

    @cached_property
    def kind(self) -> str:
        """The reference points in use: stochastic if asked for, and if their formulas hold."""
        (_, fmsy, _), own = self.both_points["deterministic"].value, self.both_points["stochastic"]
        hold = self.p.log_n > 0 and fmsy < np.log(2) and np.isfinite(own.value).all()
        return "stochastic" if self.setup.stochastic and hold else "deterministic"

    @cached_property
    def _trajectory(self) -> Trajectory:
        states, points = self._logs(self.setup.graph.states), self.both_points[self.kind]
        b, f = states[: len(states.value) // 2], states[len(states.value) // 2 :]
        return Trajectory(b, f, b - points[0], f - points[1])

    @property
    def by_year(self) -> Trajectory:
        """The first day of each of the grid's years, and its last point."""
        return Trajectory(*(own[:-1] for own in self._trajectory))

    @property
    def status(self) -> Trajectory:
        """The last point that the data reach."""
        return Trajectory(*(own[-1] for own in self._trajectory))

    @cached_property
    def catch(self) -> Logs:
        """The catch of each of the grid's years."""
        return self._logs(self.setup.graph.catch)

    @property
    def log_index(self) -> Floats:
        """The expected logarithm of each index value."""
        return self.fit.value(self.setup.graph.index)

    def paths(self, kind: str) -> dict[str, Floats]:
        """Return B, F and their ratios to one kind of reference point, at every point."""
        b, f = np.exp(self.fit.states["log_b"]), np.exp(self.fit.states["log_f"])
        bmsy, fmsy, _ = np.exp(self.both_points[kind].value)
        return {"biomass_t": b, "f": f, "b_ratio": b / bmsy, "f_ratio": f / fmsy}


class Search(NamedTuple):
    """The fit that is kept, and where each start ended: None if it could not be fitted at all."""

    best: Fitted | None
    runs: list[Fitted | None]


def fit_from(setup: Setup, parameters: Values) -> Fitted:
    """Descend from one start, or raise `FitError`."""
    states = setup.start_states(parameters)
    return Fitted(setup, setup.graph.model.fit(parameters, states, setup.data, setup.held))


def search(setup: Setup, restarts: int, seed: int) -> Search:
    """Fit from the usual start and from random ones, and keep the lowest fit that converged.

    Of those that reach the same objective, the first is kept.
    """
    rng, runs = np.random.default_rng(seed), list[Fitted | None]()
    while len(runs) <= restarts or (
        len(runs) <= _FURTHER_STARTS and not any(run and run.converged for run in runs)
    ):
        try:
            runs.append(fit_from(setup, setup.start(rng if runs else None)))
        except FitError:
            runs.append(None)
    ended = [run for run in runs if run]
    rivals = (
        [run for run in ended if run.converged]
        or [run for run in ended if run.outcome != "no_minimum"]
        or ended
    )
    lowest = min((run.fit.objective for run in rivals), default=0)
    return Search(
        next((r for r in rivals if r.fit.objective < lowest + SAME_OBJECTIVE), None), runs
    )


def refit(full: Fitted, catches: Flags, values: Flags) -> Fitted:
    """Fit to the catches and index values that are flagged, or raise `FitError` if that fails.

    An index that is left with no value keeps its q, and with under three keeps its sigma.
    """
    if catches.sum() < _FEWEST or values.sum() < _FEWEST:
        raise FitError(msg("too few data are left"))
    for attempt in _attempts(full, {"catch_used": catches, "index_used": values}):
        if attempt.converged:
            return attempt
    raise FitError(msg("the fit did not converge"))


def _attempts(full: Fitted, used: Values) -> Iterator[Fitted]:
    setup, grid = full.setup, full.setup.grid
    few = {
        "log_q": np.bincount(grid.value_q, used["index_used"]).squeeze() < 1,
        "log_sigma_index": np.bincount(grid.value_sigma, used["index_used"]).squeeze() < _FEWEST,
    }
    held = setup.held | {name: setup.held[name] | flags for name, flags in few.items()}
    start = setup.start()
    start |= {name: np.where(few[name], full.fit.parameters[name], start[name]) for name in few}
    for attempt in (
        lambda: full.fit.refit(used, held),
        lambda: setup.graph.model.fit(start, setup.start_states(start), setup.data | used, held),
    ):
        try:
            yield Fitted(setup, attempt())
        except FitError:
            continue

"""A cohort analysis with all its settings, as a function of its unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.sections.vpa.model.cohorts import given_cohorts, reconstruct
from shigen.sections.vpa.model.criteria import Criterion, LeastSquares, Ridge
from shigen.sections.vpa.model.fishery import Cohorts, Fishery
from shigen.sections.vpa.model.indices import Index, IndexFit, tracked
from shigen.sections.vpa.model.terminal import AllAges, TerminalRule


@dataclass(frozen=True)
class Model:
    """Without indices the analysis is untuned, and `terminal` must be `MeanF`."""

    fishery: Fishery
    terminal: TerminalRule
    indices: tuple[Index, ...] = ()
    criterion: Criterion = field(default_factory=LeastSquares)
    ridge: Ridge = field(default_factory=Ridge)

    @cached_property
    def unknown_ages(self) -> tuple[int | None, ...]:
        return self.terminal.unknown_ages(self.fishery)

    @cached_property
    def log_observed(self) -> list[Floats]:
        return [np.log(index.values[index.rows]) for index in self.indices]

    @cached_property
    def _prepared(self) -> tuple[TerminalRule, Cohorts]:
        return self.terminal.prepared(self.fishery), given_cohorts(self.fishery)

    def cohorts(self, unknowns: Floats) -> Cohorts:
        """Return the stock that each row of `unknowns` [candidate, unknown] implies."""
        rule, given = self._prepared
        return reconstruct(self.fishery, rule.terminal_f(self.fishery, unknowns), given)

    def fit_indices(self, cohorts: Cohorts, log_observed: Sequence[Floats]) -> list[IndexFit]:
        return [
            self.criterion.fit_index(
                index, observed, np.log(tracked(index, self.fishery, cohorts)[..., index.rows])
            )
            for index, observed in zip(self.indices, log_observed, strict=True)
        ]

    @property
    def penalises_by_age(self) -> bool:
        """Whether the penalty is on F at each age, and not on a single unknown."""
        ridge = self.ridge
        return isinstance(self.terminal, AllAges) or ridge.on != "f" or ridge.eta is not None

    def penalty(self, unknowns: Floats, cohorts: Cohorts) -> Floats:
        if self.penalises_by_age:
            return self.ridge.by_age(self.fishery, cohorts.f)
        return unknowns[..., 0] ** self.ridge.exponent

    def objective(self, unknowns: Floats, log_observed: Sequence[Floats]) -> Floats:
        """Return (1 - lambda) misfit + lambda penalty for each row of `unknowns`."""
        cohorts = self.cohorts(unknowns)
        squares = [fit.squares for fit in self.fit_indices(cohorts, log_observed)]
        misfit, weight = self.criterion.misfit(self.indices, squares), self.ridge.weight
        if weight == 0:
            return misfit
        return (1 - weight) * misfit + weight * self.penalty(unknowns, cohorts)

    def years(self, rows: slice) -> Self:
        indices = tuple(index.years(rows) for index in self.indices)
        return replace(self, fishery=self.fishery.years(rows), indices=indices)

    def shortened(self) -> Self:
        """Drop the early years that cannot affect the objective, which makes it cheaper."""
        fishery = self.fishery
        lags = (self.terminal.longest_lag, *self.ridge.lags)
        needed = [
            fishery.last - max(lags),
            *np.flatnonzero(np.isfinite(fishery.given_recruits)),
            *(index.rows[0] for index in self.indices),
        ]
        return self.years(slice(max(int(min(needed)), 0), None))

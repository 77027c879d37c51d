"""Abundance indices: what each one tracks, and its fit I = q X^b."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Literal, Self

import numpy as np

from shigen.messages import msg
from shigen.numerics.arrays import Floats, Ints
from shigen.sections.vpa.model.fishery import Cohorts, Fishery

Kind = Literal["numbers", "biomass", "ssb", "f"]


@dataclass(frozen=True)
class Index:
    """One series and how it relates to the stock."""

    name: str
    values: Floats  # by year; NaN where missing
    of: Kind
    ages: tuple[int, ...]  # columns
    timing: float = 0.0  # years of natural mortality before the survey
    fished: float = 0.0  # share of the year's F before the survey
    selected: bool = False  # weighted by the fishery's selectivity
    catch_share: Floats | None = None  # the index fleet's share of the catch, by [year, age]
    maturity: Floats | None = None  # by age, in place of the stock's
    exponent: float | None = 1.0  # None: estimated
    weight: float = 1.0
    sigma_group: str | None = None
    q_breaks: tuple[int, ...] = ()  # rows at which a new q starts
    lag: int = 0  # years by which its values come late

    @cached_property
    def rows(self) -> Ints:
        """The years with a value."""
        return np.flatnonzero(np.isfinite(self.values))

    @cached_property
    def periods(self) -> Ints:
        """For each value, which q applies: 0, 1, ... over the periods that have values."""
        period = np.searchsorted(np.array(self.q_breaks), self.rows, side="right")
        return np.unique(period, return_inverse=True)[1]

    @property
    def spare_values(self) -> int:
        """How many values are left once its own q and b are estimated."""
        return len(self.rows) - len(np.unique(self.periods)) - (self.exponent is None)

    @cached_property
    def _averaging(self) -> Floats:
        members = np.equal.outer(self.periods, np.unique(self.periods))
        return members / members.sum(axis=0)

    def period_mean(self, values: Floats) -> Floats:
        """Replace each of `values` [..., value] by the mean of its q period."""
        return np.einsum("...n,np->...p", values, self._averaging)[..., self.periods]

    def years(self, rows: slice) -> Self:
        breaks = tuple(row - (rows.start or 0) for row in self.q_breaks)
        share = None if self.catch_share is None else self.catch_share[rows]
        return replace(self, values=self.values[rows], q_breaks=breaks, catch_share=share)


@dataclass(frozen=True)
class IndexFit:
    """The fit of one index. Arrays are [..., value], over the years that have a value."""

    log_q: Floats
    exponent: Floats  # [..., 1]
    log_fitted: Floats
    residuals: Floats  # on the scale that is fitted

    @property
    def squares(self) -> Floats:
        return np.einsum("...n,...n->...", self.residuals, self.residuals)


def tracked(index: Index, fishery: Fishery, cohorts: Cohorts) -> Floats:
    """Return X [..., year]: the quantity that the index is taken to follow."""
    counted = np.isin(np.arange(fishery.n_ages), index.ages) * fishery.present
    share = 1.0 if index.catch_share is None else index.catch_share
    if index.of == "f":
        return (cohorts.f * share * counted).sum(axis=-1) / counted.sum(axis=-1)

    per_fish = np.where(counted, np.exp(-index.timing * fishery.natural_mortality), 0.0)
    if index.of != "numbers":
        per_fish *= fishery.weight
    if index.of == "ssb":
        per_fish *= fishery.maturity if index.maturity is None else index.maturity
    numbers = cohorts.numbers
    if index.fished:
        numbers = numbers * np.exp(-index.fished * cohorts.f)
    if index.selected:
        numbers = numbers * fishery.selectivity(cohorts.f, slice(None))
    if index.catch_share is not None:
        fleet_f = cohorts.f * share * fishery.present
        numbers = numbers * fleet_f / fleet_f.sum(axis=-1, keepdims=True)
    return reduce(np.add, (numbers[..., age] * per_fish[:, age] for age in sorted(set(index.ages))))


def fit_logged(index: Index, log_observed: Floats, log_x: Floats) -> IndexFit:
    """Regress ln I on ln X, with one intercept per q period."""
    if index.exponent is None:
        centred = log_x - index.period_mean(log_x)
        spread = (centred * centred).sum(axis=-1, keepdims=True)
        exponent = (centred * log_observed).sum(axis=-1, keepdims=True) / spread
    else:
        exponent = np.array([index.exponent])
    log_q = index.period_mean(log_observed - exponent * log_x)
    log_fitted = log_q + exponent * log_x
    return IndexFit(log_q, exponent, log_fitted, log_observed - log_fitted)


def fit_unlogged(index: Index, log_observed: Floats, log_x: Floats) -> IndexFit:
    """Regress I on X^b through the origin, with one slope per q period."""
    if index.exponent is None:
        raise ValueError(msg("an exponent cannot be estimated on the unlogged scale"))
    observed, x = np.exp(log_observed), np.exp(index.exponent * log_x)
    q = index.period_mean(observed * x) / index.period_mean(x * x)
    return IndexFit(np.log(q), np.array([index.exponent]), np.log(q * x), observed - q * x)

"""A fishery's days, and the response and covariates that each daily model takes from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.families import Binomial, Family, Gamma


def log_biomass(tonnes: Floats) -> Floats:
    """Return biomass as a covariate: the log of thousand tonnes."""
    return np.log(tonnes / 1000)


def lagged(values: Floats | Flags, days: int = 1) -> Floats:
    """Return each day's value of `days` before; NaN where the series does not reach."""
    return np.concatenate([np.full(days, np.nan), values[:-days]])


@dataclass(frozen=True)
class Calendar:
    """What is given for each of a run of days. Masses are tonnes.

    `trigger` is NaN while no rule is in force, and `other_biomass` is NaN if there is none.
    """

    year: Ints
    month: Ints
    trigger: Floats
    licensed: Ints
    other_biomass: Floats

    def within(self, chosen: Flags) -> "Calendar":
        return Calendar(**{name: values[chosen] for name, values in vars(self).items()})


@dataclass(frozen=True)
class Days:
    """What happened on each day of a calendar. Fishing happened where there was a catch."""

    calendar: Calendar
    biomass: Floats
    closed: Flags
    fleets: Ints
    catch: Floats


@dataclass(frozen=True)
class Design:
    """One part's observations: the days they fall on, and every usable covariate's columns."""

    part: str
    family: Family
    days: Ints
    n_days: int
    columns: Mapping[str, Mapping[str, Floats]]

    def matrix(self, covariates: Sequence[str]) -> tuple[list[str], Floats]:
        """Return the terms of a model with these covariates, and its design matrix."""
        chosen = {terms.INTERCEPT: np.ones(self.days.size)}
        for covariate in covariates:
            chosen |= self.columns[covariate]
        return list(chosen), np.column_stack(list(chosen.values()))

    def predictor(self, estimates: Mapping[str, float]) -> Floats:
        """Return the linear predictor, without the latent process. An absent term is 0."""
        names, matrix = self.matrix(list(self.columns))
        return matrix @ np.array([estimates.get(name, 0.0) for name in names])


def design(days: Days, part: str, leave_out: Sequence[str] = ()) -> Design:
    """Return a part's design. Days whose yesterday is not in the data are left out."""
    covariates = _covariates(days)
    applies, response, trials = _response(days, part, covariates)
    used = np.flatnonzero(applies & np.isfinite(covariates[terms.AFTER_FISHING]))
    observed = response[used].astype(float)
    family = Gamma(observed) if trials is None else Binomial(observed, trials[used].astype(float))
    columns = {}
    for name in terms.CANDIDATES[part] if np.ptp(observed) > 0 else ():
        values = covariates[name][used]
        if np.ptp(values) > 0 and name not in leave_out:
            columns[name] = _months(values, observed) if name == terms.MONTH else {name: values}
    return Design(part, family, used, days.catch.size, columns)


def _covariates(days: Days) -> dict[str, Floats]:
    calendar = days.calendar
    excess = days.catch / calendar.trigger - 1
    return {
        terms.EXCESS: lagged(excess),
        terms.OVERDUE: lagged(excess > 0, 2) * (1 - lagged(days.closed)),
        terms.LOG_FLEETS: np.log(np.maximum(days.fleets, 1)),
        terms.BIOMASS: log_biomass(days.biomass),
        terms.OTHER_BIOMASS: log_biomass(calendar.other_biomass),
        terms.MONTH: calendar.month.astype(float),
        terms.AFTER_CLOSURE: lagged(days.closed),
        terms.AFTER_FISHING: lagged(days.catch > 0),
    }


def _response(
    days: Days, part: str, covariates: Mapping[str, Floats]
) -> tuple[Flags, Floats | Ints | Flags, Ints | None]:
    """Return the days that a part applies to, its response, and its trials if it counts."""
    fished, once = days.catch > 0, np.ones_like(days.fleets)
    ruled = np.isfinite(covariates[terms.EXCESS] + covariates[terms.OVERDUE])
    if part == terms.CLOSURE:
        return ruled, days.closed, once
    if part == terms.FISHING:
        return ~days.closed, fished, once
    if part == terms.FLEETS:
        return fished, days.fleets - 1, days.calendar.licensed - 1
    return fished, days.catch, None


def _months(month: Floats, observed: Floats) -> dict[str, Floats]:
    """Contrast each month with the first in which the response varies."""
    present = list(dict.fromkeys(month.astype(int).tolist()))
    base = next((m for m in present if np.ptp(observed[month == m]) > 0), present[0])
    return {terms.month_term(m): (month == m).astype(float) for m in present if m != base}

"""From a stock's settings and tables to the model's arrays."""

import numpy as np
import pandas as pd

from shigen.sections.vpa.inputs import VpaInputs
from shigen.sections.vpa.model import bounds, criteria, terminal
from shigen.sections.vpa.model.fishery import Fishery
from shigen.sections.vpa.model.indices import Index
from shigen.sections.vpa.model.model import Model

_CRITERIA = {
    "least_squares": criteria.LeastSquares(),
    "likelihood": criteria.Likelihood(),
    "least_squares_unlogged": criteria.UnloggedLeastSquares(),
}


def build_model(inputs: VpaInputs) -> Model:
    """Return the model. A ridge weight that is still to be chosen is 0."""
    settings = inputs.settings
    return Model(
        fishery=bounds.with_own_bound(build_fishery(inputs)),
        terminal=_terminal_rule(inputs),
        indices=tuple(_index(inputs, name) for name in settings.indices),
        criterion=_CRITERIA[settings.fit],
        ridge=_ridge(inputs),
    )


def build_fishery(inputs: VpaInputs) -> Fishery:
    stock, settings = inputs.stock, inputs.settings
    given = dict(settings.given_recruits)
    if settings.extra_year:
        given[inputs.last_year + 1] = settings.extra_year.recruits
    catch = stock.data.catch_at_age
    return Fishery(
        catch=inputs.year_by_age(pd.DataFrame() if catch is None else catch),
        natural_mortality=inputs.biology("natural_mortality"),
        weight=inputs.biology("weight") * stock.units.to_tonnes,
        maturity=inputs.biology("maturity"),
        oldest=np.array(list(inputs.oldest.values()), dtype=np.int64) - stock.ages[0],
        given_recruits=np.array([given.get(year, np.nan) for year in inputs.years]),
        plus_group=stock.settings.plus_group,
        baranov=inputs.catch_equation == "baranov",
        catch_timing=stock.settings.catch_timing,
        oldest_f_ratio=settings.oldest_f_ratio,
        selectivity_scale=settings.selectivity_scale,
        extra_year=inputs.has_extra_year,
    )


def _lags(inputs: VpaInputs, years: tuple[int, ...]) -> terminal.Lags:
    return tuple(inputs.last_year - year for year in years)


def _terminal_rule(inputs: VpaInputs) -> terminal.TerminalRule:
    settings = inputs.settings
    if settings.selectivity is not None:
        missing = len(inputs.stock.ages) - len(settings.selectivity)
        return terminal.FixedSelectivity(np.pad(settings.selectivity, (0, missing), mode="edge"))
    lags, first = _lags(inputs, inputs.reference_years), inputs.stock.ages[0]
    own = {age - first: _lags(inputs, years) for age, years in inputs.own_years.items()}
    rules = {
        "mean": terminal.MeanF(lags, own),
        "fixed_selectivity": terminal.TwoStep(lags),
        "selectivity_update": terminal.SelectivityUpdate(lags, own),
        "selectivity_of_mean_f": terminal.SelectivityOfMeanF(lags, own),
        "all": terminal.AllAges(),
    }
    return rules[settings.terminal_f]


def _index(inputs: VpaInputs, name: str) -> Index:
    index = inputs.settings.indices[name]
    return Index(
        name=name,
        values=np.array(inputs.index_values(name).reindex(inputs.years), dtype=np.float64),
        of=index.of,
        ages=tuple(age - inputs.stock.ages[0] for age in inputs.index_ages(name)),
        timing=index.timing,
        fished=index.share_fished,
        selected=index.selected,
        catch_share=inputs.catch_shares(name),
        maturity=None if index.maturity is None else np.array(index.maturity),
        exponent=None if index.exponent == "estimate" else index.exponent,
        weight=index.weight,
        sigma_group=index.sigma_group,
        lag=inputs.index_lag(name),
        q_breaks=tuple(year - inputs.years[0] for year in sorted(index.q_breaks)),
    )


def eta_ages(inputs: VpaInputs) -> tuple[int, ...]:
    ridge = inputs.settings.ridge
    if ridge is None or ridge.eta_ages is None:
        return inputs.stock.ages[:1]
    return ridge.eta_ages.resolve(inputs.oldest[inputs.last_year] - 1)


def _ridge(inputs: VpaInputs) -> criteria.Ridge:
    ridge = inputs.settings.ridge
    if ridge is None:
        return criteria.Ridge()
    return criteria.Ridge(
        weight=0.0 if ridge.weight == "retrospective" else ridge.weight,
        on=ridge.penalty,
        exponent=ridge.exponent,
        eta=0.0 if ridge.eta == "retrospective" else ridge.eta,
        eta_ages=tuple(age - inputs.stock.ages[0] for age in eta_ages(inputs)),
        lags=() if ridge.penalty == "f" else _lags(inputs, inputs.reference_years),
    )

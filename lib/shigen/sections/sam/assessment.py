"""The state-space model, as later sections and the comparison of models take it."""

from dataclasses import replace
from functools import cache

import numpy as np

from shigen.assessment import Assessment, NextRecruits, Peel, Peels, saved_assessment
from shigen.messages import msg
from shigen.numerics.refits import FitError
from shigen.results.store import ReadOnlyResults
from shigen.sections.sam.estimates import Estimate, Fitted, estimate
from shigen.sections.sam.model import fitting
from shigen.stock.stock import Stock


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    full = cache(lambda: estimate(stock))
    peel = cache(lambda years: _peel(full(), years))

    def refit(name: str, count: int, _: NextRecruits) -> Peels:
        """The model forecasts its own recruits, so every outside curve has the same peels."""
        return Peels.of(name, count, peel)

    return replace(saved_assessment("sam", stock, results), refit=refit)


def _peel(own: Estimate, years: int) -> Peel:
    """Refit without the last years, and predict the indices of the first that is left out."""
    if not isinstance(own, Fitted):
        raise FitError(msg("the model was fitted elsewhere"))
    s, inputs, next_year = own.setup, own.inputs, own.setup.fished_years - years
    hold = inputs.settings.retrospective.hold_exponents
    usual, blind = (
        fitting.peel(s, own.fit, years, hold_exponents=hold),
        fitting.blind_peel(s, own.fit, years),
    )
    numbers, _ = own.quantities.numbers_and_f(usual, corrected=inputs.settings.bias_correction)
    biomass = dict(zip(inputs.years[:next_year], (numbers * s.weight).sum(axis=0), strict=False))
    forecast = own.quantities.part(blind, "indices")
    rows = [
        {
            "index": name,
            "year": inputs.years[next_year],
            "observed": s.index_values[k, next_year],
            "predicted": np.exp(forecast.expected[k, next_year]),
            "sigma": forecast.sd[k, next_year],
        }
        for k, name in enumerate(inputs.indices)
        if own.fit.data["index_used"][k, next_year] and blind.data["index_used"][k].any()
    ]
    return Peel(biomass, rows)

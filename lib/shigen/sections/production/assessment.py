"""The production model, as the summary and the comparison of models take it."""

from functools import cache, partial

import numpy as np

from shigen.assessment import STATUS_YEARS, Advice, Assessment, NextRecruits, Peel, Peels
from shigen.results.store import ReadOnlyResults
from shigen.sections.production.fits import Fitted, fit_scenario, own_settings
from shigen.sections.production.frames import by_year, parameters, trajectory
from shigen.stock.stock import Stock

_PARAMETERS = {"r": "r", "k_t": "k_t", "msy_t": "msy_t", "bmsy_t": "bmsy_t", "fmsy": "f_msy"}


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    scenario = model or own_settings(stock).adopted_name
    fitted = cache(partial(fit_scenario, stock, scenario))
    if results.has("production/fits"):
        history, fits = (results.read(f"production/{table}") for table in ("by_year", "fits"))
    else:  # a comparison may run before this section does
        history, fits = (table([fitted()]) for table in (by_year, parameters))
    (fit,) = fits[fits["scenario"] == scenario].to_dict("records")
    fished = history[(history["scenario"] == scenario) & history["catch_t"].notna()]
    status = {ratio: fished[ratio].tail(STATUS_YEARS).mean() for ratio in ("b_ratio", "f_ratio")}

    def refit(name: str, count: int, _: NextRecruits) -> Peels:
        index = own_settings(stock).scenarios[scenario].index
        return Peels.of(name, count, partial(_peel, fitted(), index))

    return Assessment(
        fished[["year", "biomass_t", "b_ratio", "f_ratio"]],
        advice=Advice(fit["abc_year"], fit["abc_t"]),
        parameters={name: fit[column] for name, column in _PARAMETERS.items()} | status,
        refit=refit,
    )


def _peel(fitted: Fitted, index: str, years: int) -> Peel:
    peel = fitted.peeled(years)
    *past, following = trajectory(peel).to_dict("records")
    observed = fitted.fit.data.index[-years]
    predicted = {**following, "index": index, "observed": observed, "sigma": peel.fit.sigma}
    biomass = {row["year"]: row["biomass_t"] for row in past}
    return Peel(biomass, [predicted] if np.isfinite(observed) else [])

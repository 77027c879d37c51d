"""An age-structured model with a recruitment curve, on the same footing as the other models."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from shigen.assessment import STATUS_YEARS, Assessment
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form, median_recruits
from shigen.numerics.refits import FitError
from shigen.numerics.statistics import marginal_sd
from shigen.results.store import ReadOnlyResults
from shigen.sections.comparison.steady_yield import SteadyMsy, steady_msy
from shigen.sections.current.biology import future_biology, mean_f
from shigen.sections.recruitment.model import fitting, types
from shigen.stock.stock import Stock


def _curve(results: ReadOnlyResults, name: str) -> Any:
    fits = results.read("recruitment/fits")
    return fits[(fits["model"] == name) & fits["future"]].iloc[0]


def with_status(own: Assessment, stock: Stock, results: ReadOnlyResults, name: str) -> Assessment:
    """Add the deterministic MSY and status that the recruitment model `name` implies, if any."""
    by_year = own.by_year.query("has_catch") if "has_catch" in own.by_year else own.by_year
    if not name or own.at_age is None:
        return replace(own, by_year=by_year)
    curve, years = _curve(results, name), by_year["year"].tolist()
    at_age = {int(rows["year"].iloc[0]): rows for _, rows in own.at_age.groupby("year")}
    biology, form = future_biology(stock, at_age), Form[curve["form"].upper()]

    def msy_of(period: list[int]) -> SteadyMsy:
        f = mean_f(at_age, period, biology.weight.size)
        return steady_msy(biology, form, curve["a"], curve["b"], f)

    yearly, recent = [msy_of([year]) for year in years], msy_of(years[-STATUS_YEARS:])
    kobe = by_year.assign(
        b_ratio=by_year["biomass_t"] / np.array([msy.biomass for msy in yearly]),
        f_ratio=[1 / msy.multiplier for msy in yearly],
    )
    is_hockey_stick = form == Form.HOCKEY_STICK
    parameters = {
        "ssb0_t": curve["sb0_t"],
        **({"break_point_t": curve["b"]} if is_hockey_stick else {"steepness": curve["steepness"]}),
        "sigma_r": marginal_sd(curve["sd"], curve["rho"]),
        "msy_t": recent.catch,
        "bmsy_t": recent.biomass,
        "fmsy": recent.multiplier
        * mean_f(at_age, years[-STATUS_YEARS:], biology.weight.size).mean(),
        "b_ratio": by_year["biomass_t"].tail(STATUS_YEARS).mean() / recent.biomass,
        "f_ratio": 1 / recent.multiplier,
    }
    ssb = np.linspace(0, 1.3 * by_year["ssb_t"].max(), 81)
    line = {"ssb_t": ssb, "recruits": median_recruits(form, curve["a"], curve["b"], ssb)}
    return replace(own, by_year=kobe, parameters=parameters, curve=pd.DataFrame(line))


def next_recruits(
    stock: Stock,
    results: ReadOnlyResults,
    name: str,
    first_year: int,
    ssb: Floats,
    recruits: Floats,
) -> float:
    """Refit the curve `name` to a peel's own history. Without one, take the geometric mean."""
    if not name:
        return float(np.exp(np.log(recruits[recruits > 0]).mean()))
    curve, lag = _curve(results, name), stock.ages[0]
    form, a, b = Form[curve["form"].upper()], curve["a"], curve["b"]
    if not curve["given"]:
        used = results.read("recruitment/residuals").query("used")
        used = used[(used["model"] == name) & (used["regime"] == curve["regime"])]
        rows = used["year"].to_numpy() - first_year
        rows = rows[rows < len(recruits)]
        pairs = types.Pairs(rows, ssb[rows - lag], recruits[rows], np.zeros_like(rows))
        try:
            refitted = fitting.fit(types.Model(form, curve["method"]), pairs).curve
        except FitError as error:
            raise FitError(
                msg("its recruitment curve cannot be fitted: {error}", error=error)
            ) from None
        a, b = refitted.a[0], refitted.b[0]
    return float(median_recruits(form, a, b, ssb[-1 - lag]))

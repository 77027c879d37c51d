"""The state-space production model, as the summary and the comparison of models take it."""

from functools import partial

import numpy as np
import pandas as pd

from shigen.assessment import STATUS_YEARS, Advice, Assessment, NextRecruits, Peel, Peels
from shigen.messages import msg
from shigen.numerics.refits import FitError
from shigen.results.store import ReadOnlyResults
from shigen.sections.spict.analysis import SpictFit
from shigen.sections.spict.estimates import POINTS, setup_of
from shigen.sections.spict.model import diagnostics
from shigen.sections.spict.model.fit import SAME_OBJECTIVE, Fitted, fit_from, refit
from shigen.sections.spict.model.setup import PARAMETERS
from shigen.stock.stock import Stock
from shigen.unsaved import Unsaved

_RATIOS = ["b_ratio", "f_ratio"]


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    """Return one model's assessment, or else that of all the models together."""
    if not results.has("spict/fits"):  # a comparison may be asked for before this section
        results = Unsaved(stock)
    return _of_one(stock, results, model) if model else _pooled(results)


def _pooled(results: ReadOnlyResults) -> Assessment:
    if not results.has("spict/pooled"):
        return Assessment(converged=False)
    history = results.read("spict/pooled_by_year")[["year", "biomass_t", *_RATIOS]]
    # With several steps a year, the current status is later than the last year's first day.
    now = results.read("spict/pooled").set_index("quantity")["value"]
    for name in history.columns[1:]:
        history.loc[history.index[-1], name] = now[name]
    if not results.has("spict/abc"):
        return Assessment(history)
    (abc,) = results.read("spict/abc").to_dict("records")
    future = results.read("spict/by_beta")
    future = future[future["beta"] == abc["beta"]]
    outlook = pd.concat(
        future[["year", name, f"{name}_lower", f"{name}_upper"]]
        .set_axis(["year", "mean", "q05", "q95"], axis=1)
        .assign(quantity=name)
        for name in ("biomass_t", "catch_t")
    )
    return Assessment(history, advice=Advice(abc["year"], abc["abc_t"]), outlook=outlook)


def _of_one(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    (fit,) = _rows(results, "fits", model).to_dict("records")

    def peels(name: str, count: int, _: NextRecruits) -> Peels:
        full = _fitted_again(stock, results, model, fit["objective"]) if fit["converged"] else None
        return Peels.of(name, count, partial(_peel, full))

    if not fit["converged"]:
        unknown = results.read("spict/catch")[["year"]].assign(biomass_t=np.nan)
        return Assessment(unknown, converged=False, refit=peels)
    # Models are compared at their deterministic reference points.
    saved = _rows(results, "estimates", model).groupby("quantity")["estimate"].first()
    points = {name: saved[f"deterministic_{name}"] for name in POINTS}
    years = _rows(results, "by_year", model)
    history = years[["year", "biomass_t"]].assign(
        b_ratio=years["biomass_t"] / points["bmsy_t"], f_ratio=years["f"] / points["fmsy"]
    )
    history = history[history["year"] <= results.read("spict/index")["year"].max()]
    status = {ratio: history[ratio].tail(STATUS_YEARS).mean() for ratio in _RATIOS}
    parameters = {"r": fit["r"], "k_t": fit["k_t"], **points, **status}
    return Assessment(history, parameters=parameters, refit=peels)


def _rows(results: ReadOnlyResults, table: str, model: str) -> pd.DataFrame:
    rows = results.read(f"spict/{table}")
    return rows[rows["model"].astype(str) == model]


def _fitted_again(
    stock: Stock, results: ReadOnlyResults, model: str, objective: float
) -> Fitted | None:
    """Return the fit behind the results. One made with a notebook's own equations is lost."""
    if isinstance(results, Unsaved) and isinstance(own := results.analysis("spict"), SpictFit):
        return own.kept[model]
    saved = _rows(results, "estimates", model).groupby("quantity")["estimate"]
    start = {own: np.log(saved.get_group(n).to_numpy()).squeeze() for n, own in PARAMETERS.items()}
    try:
        fitted = fit_from(setup_of(stock, model), start)
    except FitError:
        return None
    return fitted if abs(fitted.fit.objective - objective) < SAME_OBJECTIVE else None


def _peel(full: Fitted | None, years: int) -> Peel:
    if full is None:
        raise FitError(msg("the fit to all the data did not converge, or could not be repeated"))
    grid = full.setup.grid
    last = grid.catch_years[-1] - years
    peel = refit(full, np.less_equal(grid.catch_years, last), np.less(grid.value_time, last + 1))
    biomass = np.exp(peel.by_year.biomass_t.value[: last + 1 - grid.years[0]])
    errors = diagnostics.hindcast_errors(diagnostics.hindcast(full, last + 1), last + 1)
    return Peel(dict(zip(grid.years, biomass, strict=False)), list(errors))

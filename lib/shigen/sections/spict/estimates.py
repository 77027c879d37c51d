"""Fits each model of a stock, and tabulates the estimates. Intervals are 90%."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from shigen.sections.spict import inputs
from shigen.sections.spict.inputs import CATCH, positive
from shigen.sections.spict.model import status
from shigen.sections.spict.model.equations import Equations
from shigen.sections.spict.model.fit import SAME_OBJECTIVE, Z90, Fitted, Logs, Search, Trajectory
from shigen.sections.spict.model.grid import Index
from shigen.sections.spict.model.setup import Prior, Setup
from shigen.stock.stock import Stock

Kept = Mapping[str, Fitted]  # the models that converged
STATES = Trajectory._fields
POINTS = ("bmsy_t", "fmsy", "msy_t")
FIT_COLUMNS = ["r", "k_t", "n", *POINTS, *STATES, "b_ratio_se", "f_ratio_se", "correlation"]


def setup_of(stock: Stock, model: str, equations: type[Equations] = Equations) -> Setup:
    settings, table = inputs.own_settings(stock), inputs.series(stock)
    known: dict[str, Any] = {name: positive(table[name]).to_dict() for name in table.columns}
    indices = [
        Index(name, known[name], own.timing, own.same_q_as or "", own.same_sigma_as or "")
        for name, own in settings.indices.items()
        if name in inputs.model_indices(settings, model)
    ]
    priors = inputs.laid_over(settings, model, "priors")
    return Setup(
        known[CATCH],
        indices,
        inputs.option(settings, model, "steps_per_year"),
        {key: Prior(own.median, own.sd_log) for key, own in priors.items()},
        inputs.laid_over(settings, model, "fixed"),
        inputs.option(settings, model, "stabilise"),
        inputs.option(settings, model, "reference_points") == "stochastic",
        equations,
    )


def stacked(models: Mapping[str, Any], table: Callable[[Any], Any]) -> pd.DataFrame | None:
    """Return each model's table, one under the other, if there are any rows."""
    parts = {name: pd.DataFrame(table(own)) for name, own in models.items()}
    filled = {name: part for name, part in parts.items() if len(part)}
    if not filled:
        return None
    return pd.concat(filled, names=["model", None]).reset_index("model").reset_index(drop=True)


def fit_row(search: Search) -> list[dict[str, Any]]:
    """A fit that did not converge has no estimates."""
    best = search.best
    row = {
        "converged": bool(best and best.converged),
        "outcome": best.outcome if best else "no_minimum",
        "objective": best.fit.objective if best else np.nan,
        **dict.fromkeys(["reference_points", *FIT_COLUMNS], np.nan),
    }
    if not best or not best.converged:
        return [row]
    b, f = best.status.b_ratio, best.status.f_ratio
    values = {name: np.exp(logs.value[0]) for (name, _), logs in _quantities(best)}
    errors = {"b_ratio_se": b.se[0], "f_ratio_se": f.se[0]}
    errors["correlation"] = b.root[0] @ f.root[0] / (b.se[0] * f.se[0])
    found = {name: (values | errors)[name] for name in FIT_COLUMNS}
    return [row | {"reference_points": best.kind} | found]


def start_rows(search: Search) -> Iterator[dict[str, Any]]:
    """Start 0 is the usual one. `excess` is the objective above that of the fit that was kept."""
    for number, run in enumerate(search.runs):
        excess = run.fit.objective - search.best.fit.objective if run and search.best else np.nan
        yield {
            "start": number,
            "outcome": run.outcome if run else "no_minimum",
            "excess": excess,
            "agrees": abs(excess) < SAME_OBJECTIVE,
            "k_t": np.exp(run.p.log_k) if run else np.nan,
        }


def _quantities(fitted: Fitted) -> Iterator[tuple[inputs.Key, Logs]]:
    yield from ((key, fitted.parameter(key)) for key in fitted.setup.graph.keys)
    for kind, points in {"": fitted.both_points[fitted.kind], **fitted.both_points}.items():
        yield from (((f"{kind}_{n}".lstrip("_"), ""), points[k]) for k, n in enumerate(POINTS))
    yield from (((name, ""), logs) for name, logs in zip(STATES, fitted.status, strict=True))


def estimate_rows(fitted: Fitted) -> Iterator[dict[str, Any]]:
    for (name, index), logs in _quantities(fitted):
        prior = fitted.setup.priors.get((name, index)) or fitted.setup.priors.get((name, ""))
        value, se = logs.value[0], logs.se[0]
        yield {
            "quantity": name,
            "index": index,
            "estimate": np.exp(value),
            "se_log": se,
            "lower": np.exp(value - Z90 * se),
            "upper": np.exp(value + Z90 * se),
            "fixed": (name, index) in fitted.setup.fixed,
            "prior_median": prior.median if prior else np.nan,
            "prior_sd_log": prior.sd_log if prior else np.nan,
        }


def by_year(fitted: Fitted) -> pd.DataFrame:
    """The relative values are over their mean in the catch years."""
    grid = fitted.setup.grid
    columns: dict[str, Any] = {"year": np.arange(grid.years[0], grid.years[-1] + 2)}
    for name, logs in zip(STATES, fitted.by_year, strict=True):
        columns[name] = np.exp(logs.value)
        columns[f"{name}_lower"] = np.exp(logs.value - Z90 * logs.se)
        columns[f"{name}_upper"] = np.exp(logs.value + Z90 * logs.se)
        columns[f"{name}_se"] = logs.se
    table = pd.DataFrame(columns)
    mean = table[table["year"].between(grid.catch_years[0], grid.catch_years[-1])].mean()
    table["relative_biomass"] = table["biomass_t"] / mean["biomass_t"]
    table["relative_f"] = table["f"] / mean["f"]
    return table[table["year"] <= grid.last_year]


def stock_index(years: pd.DataFrame | None, catch_years: Sequence[int]) -> pd.DataFrame:
    """Return the models' mean relative biomass as `value`, and their mean relative F."""
    if years is None:
        return pd.DataFrame(columns=["year", "value", "relative_f"])
    fished = years[years["year"].between(catch_years[0], catch_years[-1])]
    means = fished.groupby("year")[["relative_biomass", "relative_f"]].mean()
    return means.rename(columns={"relative_biomass": "value"}).reset_index()


def kobe_path(fitted: Fitted) -> pd.DataFrame:
    """Each year's ratios at its last step, so that the path ends in the current status."""
    grid, paths = fitted.setup.grid, fitted.paths(fitted.kind)
    years = range(grid.years[0], grid.last_year + 1)
    points = [min(grid.points(year).stop - 1, grid.last_point) for year in years]
    return pd.DataFrame({"year": years, **{n: paths[n][points] for n in ("b_ratio", "f_ratio")}})


def curve(fitted: Fitted) -> pd.DataFrame:
    biomass = np.linspace(1e-4, 1, 101) * np.exp(fitted.p.log_k)
    production = biomass * fitted.setup.graph.equations.growth(fitted.p, np.log(biomass))
    return pd.DataFrame({"biomass_t": biomass, "production_t": production})


def pooled(estimates: pd.DataFrame) -> pd.DataFrame:
    """Return the reference points and the status of all the models together.

    `side` is 1 or −1 for a ratio whose 90% region is above or below 1 in every model.
    """
    rows = []
    for name in (*POINTS, *STATES):
        own = estimates[estimates["quantity"] == name]
        logs, errors = np.log(own["estimate"].to_numpy()), own["se_log"].to_numpy()
        side = status.side(logs, errors) if name.endswith("_ratio") else 0
        rows.append([name, *status.pooled(logs, errors), side])
    return pd.DataFrame(rows, columns=["quantity", "value", "lower", "upper", "side"])


def pooled_by_year(years: pd.DataFrame, catch: "pd.Series[float]") -> pd.DataFrame:
    """Return the pooled medians and intervals, in the years that every model has."""
    rows = []
    for year, own in years.groupby("year"):
        if len(own) == years["model"].nunique():
            row = {"year": year, "catch_t": catch.get(year, np.nan)}
            for name in STATES:
                found = status.pooled(np.log(own[name].to_numpy()), own[f"{name}_se"].to_numpy())
                row |= zip([name, f"{name}_lower", f"{name}_upper"], found, strict=True)
            rows.append(row)
    return pd.DataFrame(rows)

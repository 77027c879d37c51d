"""What the comparison knows of each model, whatever its kind."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from shigen.assessment import Peels
from shigen.results.store import ReadOnlyResults
from shigen.sections.comparison.settings import TRUE_COLUMNS
from shigen.stock.roles import FittedModel
from shigen.stock.stock import Stock, required

COLUMNS = {
    "by_year": ["year", "biomass_t", "ssb_t", "recruits", "b_ratio", "f_ratio"],
    "parameters": ["parameter", "estimate"],
    "curves": ["ssb_t", "recruits"],
}
PARAMETERS = (
    *("ssb0_t", "steepness", "break_point_t", "sigma_r", "r", "k_t"),
    *("msy_t", "bmsy_t", "fmsy", "b_ratio", "f_ratio"),
)


@dataclass(frozen=True, eq=False)
class Contender:
    """One model's estimates and peels. What a model does not estimate is left out, or NaN."""

    entrant: FittedModel
    converged: bool
    by_year: pd.DataFrame
    parameters: dict[str, float]
    curves: pd.DataFrame
    refits: Peels

    def table(self, name: str) -> pd.DataFrame:
        """Return by_year, parameters, curves, peels, retrospective or hindcast."""
        if name not in COLUMNS:
            refitted: pd.DataFrame = getattr(self.refits, name)
            return refitted
        known = [(key, self.parameters[key]) for key in PARAMETERS if key in self.parameters]
        own = (
            pd.DataFrame(known, columns=COLUMNS[name])
            if name == "parameters"
            else getattr(self, name)
        )
        return own.reindex(columns=["model", *COLUMNS[name]]).assign(model=self.entrant.name)


def combined(models: Sequence[Contender], name: str) -> pd.DataFrame:
    """Return one of `Contender.table`, for all the models together."""
    tables = [model.table(name) for model in models]
    return pd.concat([t for t in tables if len(t)] or tables, ignore_index=True)


def true_history(stock: Stock) -> pd.DataFrame:
    """Return a simulated stock's true history by year. It has no rows for any other stock."""
    if required(stock.settings.comparison, "comparison").truth is None:
        return pd.DataFrame(columns=["year", *TRUE_COLUMNS.values()])
    history = required(stock.data.history, "data.history")
    return history[list(TRUE_COLUMNS)].rename(columns=TRUE_COLUMNS).reset_index()


def sensitivity(stock: Stock, results: ReadOnlyResults) -> pd.DataFrame:
    """Return the parameters of the refits with the given sigma R, and each one's convergence."""
    tables = []
    for name in dict.fromkeys(required(stock.settings.comparison, "comparison").sensitivity):
        fit = results.read(f"comparison_sensitivity.{name}/convergence")
        fit = fit.rename(columns={"rhat": "worst_rhat", "ess": "least_ess"})
        tables.append(results.read(f"comparison_sensitivity.{name}/parameters").merge(fit))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=["model"])

"""A delay-difference model, as the comparison of models takes it."""

import pandas as pd

from shigen.assessment import Assessment, Peels
from shigen.results.store import ReadOnlyResults
from shigen.stock.stock import Stock


def assessment(stock: Stock, results: ReadOnlyResults, model: str) -> Assessment:
    def read(table: str) -> pd.DataFrame:
        return results.read(f"delay_difference_fit.{model}/{table}")

    def saved_peels(*_: object) -> Peels:
        # Sampling takes minutes, so a stage of their own has made them.
        tables = ("peels", "retrospective", "hindcast")
        return Peels(*(results.read(f"comparison_peels.{model}/{table}") for table in tables))

    by_year = read("by_year").pivot(index="year", columns="quantity", values="median")
    parameters = read("parameters")
    return Assessment(
        by_year.rename(columns={"kobe_b": "b_ratio", "kobe_f": "f_ratio"}).reset_index(),
        parameters=dict(zip(parameters["parameter"], parameters["median"], strict=True)),
        curve=read("curve").rename(columns={"median": "recruits"}),
        converged=bool(read("convergence")["converged"].item()),
        refit=saved_peels,
    )

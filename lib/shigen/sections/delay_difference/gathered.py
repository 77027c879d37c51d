"""The tables that each model's own stage saved."""

import pandas as pd

from shigen.results.store import ReadOnlyResults
from shigen.stock.stock import Stock, required


def model_names(stock: Stock) -> list[str]:
    return list(required(stock.settings.delay_difference, "delay_difference").models)


def gather(stock: Stock, results: ReadOnlyResults, table: str) -> pd.DataFrame:
    """Return one of the fits' tables, such as `parameters`, for all the models together."""
    tables = [results.read(f"delay_difference_fit.{name}/{table}") for name in model_names(stock)]
    return pd.concat(tables, ignore_index=True)


def posterior_draws(stock: Stock, results: ReadOnlyResults) -> dict[str, pd.DataFrame]:
    """Return each model's draws, a row for each chain and draw."""
    return {name: results.read(f"delay_difference_fit.{name}/draws") for name in model_names(stock)}

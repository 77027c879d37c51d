"""The series that a scenario is fitted to."""

import pandas as pd

from shigen.stock.series import joined, named_index, total_catch, years_used
from shigen.stock.stock import Stock, required


def production_data(stock: Stock, scenario: str) -> pd.DataFrame:
    """Return a scenario's catch_t and index, with a row for every year fitted."""
    settings = required(stock.settings.production, "production")
    catch = total_catch(stock)
    key = f"production.scenarios.{scenario}.index"
    index = named_index(stock, settings.scenarios[scenario].index, key)
    years = years_used(settings.years, "production.years", catch.index.min(), [catch, index])
    return joined(years, catch, index)

"""The series that the rule is applied to."""

import pandas as pd

from shigen.stock.series import joined, named_index, total_catch, years_used
from shigen.stock.stock import Stock, required


def catch_rule_data(stock: Stock) -> pd.DataFrame:
    """Return catch_t and, if the rule has one, the index, with a row for every year used."""
    settings = required(stock.settings.catch_rule, "catch_rule")
    series = [total_catch(stock)]
    if settings.index is not None:
        series.append(named_index(stock, settings.index, "catch_rule.index"))
    first = min(values.index.min() for values in series)
    return joined(years_used(settings.years, "catch_rule.years", first, series), *series)

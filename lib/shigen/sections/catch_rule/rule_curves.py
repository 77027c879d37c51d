"""The rule as a function of the level, and the distribution fitted to the index."""

import numpy as np
import pandas as pd

from shigen.sections.catch_rule.advice import advise, own_settings, reading, type2_rule, type3_rule
from shigen.sections.catch_rule.inputs import catch_rule_data
from shigen.sections.catch_rule.model.scales import Normal
from shigen.stock.stock import Stock

_POINTS = 201
_SPREAD = 3.2  # standard deviations either side of the mean


def curves(stock: Stock) -> dict[str, pd.DataFrame]:
    """Return `curve` (level, multiplier) and `density` (value, density), if the rule has them."""
    settings, now = own_settings(stock), advise(stock).iloc[0]
    if settings.is_old:
        return {}
    marked = [*settings.levels.values(), now["level"], *(settings.other_levels or ())]
    levels = np.union1d(np.linspace(0, 1, _POINTS), marked)
    if settings.rule == "type3":
        multipliers = [type3_rule(settings).alpha(level) for level in levels]
        return {"curve": pd.DataFrame({"level": levels, "multiplier": multipliers})}
    rule, data = type2_rule(settings), catch_rule_data(stock)
    multipliers = [rule.beta * rule.alpha(level, now["aav"]) for level in levels]
    tables = {"curve": pd.DataFrame({"level": levels, "multiplier": multipliers})}
    scale = reading(data, settings).scale(data["index"].to_numpy())
    if isinstance(scale, Normal):
        fitted = scale.fitted
        grid = fitted.mean + fitted.stdev * np.linspace(-_SPREAD, _SPREAD, _POINTS)
        values = np.union1d(grid, [now["index_value"]])
        tables["density"] = pd.DataFrame({"value": values, "density": map(fitted.pdf, values)})
    return tables

"""The rule as a function of the level, and the distribution fitted to the index."""

import numpy as np
import pandas as pd

from shigen.sections.catch_rule.advice import by_area, reading, type2_rule, type3_rule
from shigen.sections.catch_rule.inputs import Area, areas, catch_rule_data
from shigen.sections.catch_rule.model.scales import Normal
from shigen.stock.stock import Stock

_POINTS = 201
_SPREAD = 3.2  # standard deviations either side of the mean


def curves(stock: Stock) -> dict[str, pd.DataFrame]:
    """Return `curve` (level, multiplier) and `density` (value, density), if the rule has them."""
    steps = by_area(stock)
    each = {area: _curves(stock, area, area.part_of(steps).iloc[0]) for area in areas(stock)}
    return {
        name: pd.concat([area.marked(own[name]) for area, own in each.items()], ignore_index=True)
        for name in next(iter(each.values()))
    }


def _curves(stock: Stock, area: Area, now: "pd.Series[float]") -> dict[str, pd.DataFrame]:
    settings = area.settings
    if settings.is_old:
        return {}
    marked = [*settings.levels.values(), now["level"], *(settings.other_levels or ())]
    levels = np.union1d(np.linspace(0, 1, _POINTS).round(12), np.round(marked, 12))
    if settings.rule == "type3":
        multipliers = [type3_rule(settings).alpha(level) for level in levels]
        return {"curve": pd.DataFrame({"level": levels, "multiplier": multipliers})}
    rule, data = type2_rule(settings), catch_rule_data(stock, area)
    scale = reading(data, settings).scale(data["index"].to_numpy())
    curve = {
        "level": levels,
        "multiplier": [rule.beta * rule.alpha(level, now["aav"]) for level in levels],
        "index_value": [scale.value(level) for level in levels],
    }
    tables = {"curve": pd.DataFrame(curve)}
    if isinstance(scale, Normal):
        fitted = scale.fitted
        grid = fitted.mean + fitted.stdev * np.linspace(-_SPREAD, _SPREAD, _POINTS)
        values = np.union1d(grid, [now["index_value"]])
        tables["density"] = pd.DataFrame({"value": values, "density": map(fitted.pdf, values)})
    return tables

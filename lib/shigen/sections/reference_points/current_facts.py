"""What documents say of current F."""

from typing import Any

import numpy as np
import pandas as pd

from shigen.results.rows import Row
from shigen.sections.current.biology import mean_f
from shigen.sections.current.conditions import Conditions
from shigen.sections.current.timeline import current_settings, past_years
from shigen.stock.data import ByAge
from shigen.stock.spans import runs

_SAME_F = 0.02  # typed values are rounded
_BIOLOGY = {"weight": "体重", "maturity": "成熟割合", "natural_mortality": "自然死亡係数"}


def current_facts(conditions: Conditions, f_points: pd.DataFrame) -> dict[str, Any]:
    stock, current = conditions.stock, current_settings(conditions.stock)
    # A given F belongs to certain years only if the authors say so.
    dated = current.f is None or "years" in current.model_fields_set
    inputs = {key: getattr(stock.data, key) for key in _BIOLOGY if getattr(current, key) is None}
    averaged = any(given.years for given in inputs.values())
    shaped = current.selectivity_years
    years = past_years(stock, current.years) if dated else ()
    unlike = current.f is not None and _is_unlike(conditions, years)
    found = {
        "years": [] if unlike else years,
        "unlike_years": years if unlike else [],
        "f_given": current.f is not None,
        "selectivity_years": past_years(stock, shaped) if shaped else [],
        "biology_years": past_years(stock, current.biology_years or current.years)
        if averaged
        else [],
        "biology_averaged": [_BIOLOGY[key] for key, given in inputs.items() if _varies(given)],
        "biology_given": [name for key, name in _BIOLOGY.items() if key not in inputs],
        "spr": Row("reference_points/f_points", f_points, point="Fcurrent").fact(
            "spr_percent", "spr"
        ),
        "plotted_years": _recent_f_years(conditions),
    }
    return found | {"symbol": _current_symbol(found)}


def _varies(given: ByAge) -> bool:
    return bool(given.years and given.table(given.years).nunique(axis="columns").max() > 1)


def _is_unlike(conditions: Conditions, years: tuple[int, ...]) -> bool:
    """Tell whether a given current F is shown by the assessment not to be these years' mean."""
    if not years or not set(years) <= conditions.at_age.keys() & set(conditions.history.index):
        return False
    given = current_settings(conditions.stock).f or ()
    mean = mean_f(conditions.at_age, years, len(given))
    return not np.allclose(given, mean, rtol=_SAME_F, atol=_SAME_F / 4)


def _current_symbol(current: dict[str, Any]) -> str:
    """Name current F by its years, as F2019-2023, if it is the mean of one run of them."""
    spans = list(runs(current["years"]))
    if current["f_given"] or len(spans) != 1:
        return "Fcurrent"
    return "F" + "-".join(map(str, dict.fromkeys(spans[0])))


def _recent_f_years(conditions: Conditions) -> list[int]:
    """Return the years drawn beside current F: those that it averages, and two before."""
    years = [year for year in conditions.at_age if year in conditions.history.index]
    first = min(past_years(conditions.stock, current_settings(conditions.stock).years))
    return [year for year in years if year >= first - 2][-8:]

"""The curves, as later sections take them."""

from collections.abc import Mapping
from typing import Any

from shigen.results.store import Results
from shigen.sections.recruitment.estimates import parameters, residuals
from shigen.sections.recruitment.pairs import stock_recruit_pairs
from shigen.sections.recruitment.relationships import fit_models
from shigen.stock.keys import Key, value_at
from shigen.stock.stock import Stock


def compute(stock: Stock, results: Results) -> None:
    if stock.settings.reference_points is not None:
        pairs = stock_recruit_pairs(stock, results)
        models = fit_models(stock, pairs)
        results.save_data("fits", parameters(models))
        results.save_data("residuals", residuals(pairs, models))


def unused_keys(written: Mapping[str, Any]) -> list[Key]:
    """Return the models that are only there to be compared with the adopted one."""
    used = {str(value_at(written, ("recruitment", "adopted")))}
    for section in ("reference_points", "projection"):
        used |= set(map(str, value_at(written, (section, "model_average")) or ()))
    models = map(str, value_at(written, ("recruitment", "models")) or ())
    unused = [("recruitment", "models", name) for name in models if name not in used]
    return [*unused, ("recruitment", "change_years")]

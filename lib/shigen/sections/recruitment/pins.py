"""The settings that hold the adopted recruitment model as it was."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from shigen.results.store import ReadOnlyResults
from shigen.sections.current.assumptions import Assumptions
from shigen.sections.current.conditions import read_conditions
from shigen.stock.archive import Pin, pinned_value
from shigen.stock.keys import Edits, Key, value_at
from shigen.stock.roll_forward import written_span
from shigen.stock.stock import Stock, required

_SIMULATING = ("reference_points", "projection")


def pins(stock: Stock, results: ReadOnlyResults) -> Iterator[Pin]:
    """Yield a pin for the curves that the advice rests on, if they are still estimated afresh."""
    settings = stock.settings
    if settings.reference_points is None:
        return
    adopted = required(settings.recruitment, "recruitment").adopted
    if edits := _recruitment(stock, results):
        yield Pin(key=("recruitment", "models", adopted, "given"), edits=list(edits.items()))


def _recruitment(stock: Stock, results: ReadOnlyResults) -> Edits:
    settings = required(stock.settings.recruitment, "recruitment")
    fits, residuals = results.read("recruitment/fits"), results.read("recruitment/residuals")
    curves = fits[fits["future"]].set_index("model")
    edits: Edits = {}
    names = [settings.adopted]
    for section in _SIMULATING:
        averaged = value_at(stock.written, (section, "model_average")) or ()
        names += map(str, averaged)
        if averaged and None in getattr(stock.settings, section).model_average.values():
            # Given curves have no AICc to be weighted by.
            conditions = read_conditions(stock, results)
            own = Assumptions(
                conditions, settings.adopted, getattr(stock.settings, section), section
            )
            edits[section, "model_average"] = {
                name: pinned_value(w) for name, w in own.weights.items()
            }
    for name in dict.fromkeys(names):
        if settings.models[name].given is None:
            curve = curves.loc[name].to_dict()
            rows = residuals[(residuals["model"] == name) & residuals["used"]]
            years = written_span(rows.loc[rows["regime"] == curve["regime"], "year"])
            edits |= _given(stock, name, curve, years)
            edits |= _latest_residuals(stock, years) if name == settings.adopted else {}
    return edits


def _given(stock: Stock, name: str, curve: dict[Any, Any], years: Any) -> Edits:
    key: Key = ("recruitment", "models", name)
    model = value_at(stock.written, key)
    names = ["a", "b", "sd", *["rho"] * bool(pd.notna(curve["rho"]) and curve["rho"])]
    edits: Edits = {
        (*key, "years"): years,
        (*key, "given"): {n: pinned_value(curve[n]) for n in names},
    }
    if model.get("regimes"):
        # Given parameters describe one regime, so the whole model goes on beside them.
        refit = {**model, "label": f"{curve['label']}（再推定）"}
        edits |= dict.fromkeys((*key, own) for own in ("regimes", "shared", "future_regime"))
        edits["recruitment", "models", f"{name[:34]}_refit"] = refit
    return edits


def _latest_residuals(stock: Stock, years: Any) -> Edits:
    """Resampling backwards must go on starting from the latest year, though the fit's stop."""
    edits: Edits = {}
    for section in _SIMULATING:
        residuals = getattr(getattr(stock.settings, section), "residuals", None)
        if residuals and residuals.method == "backward" and residuals.years is None:
            edits[section, "residuals"] = {
                **residuals.model_dump(exclude_unset=True),
                "years": years,
            }
    return edits

"""Names and marks for several models' estimates side by side."""

from typing import Any

from shigen.plots import style
from shigen.results.facts import Facts
from shigen.stock.units import Units

NOT_CONVERGED = "※"
_NAMES = {
    "ssb0_t": "SB0",
    "depletion": "δ",
    "steepness": "h",
    "break_point_t": "折れ点",
    "sigma_r": "σR",
    "sigma_catch": "σC",
    "sigma_f": "σF",
    "sigma_trend": "σμ",
    "sigma_season": "σS",
    "r": "r",
    "k_t": "K",
    "msy_t": "MSY",
    "bmsy_t": "Bmsy",
    "ssbmsy_t": "SBmsy",
    "fmsy": "Fmsy",
    "b_ratio": "B/Bmsy",
    "f_ratio": "F/Fmsy",
    "last_biomass_t": "最終年の資源量",
}


def parameter_label(name: str, units: Units) -> str:
    return units.mass_label(_NAMES[name]) if name.endswith("_t") else _NAMES[name]


def present(models: Facts, names: tuple[str, ...] = tuple(_NAMES)) -> list[str]:
    """Return the parameters that any of the models has, in the order that tables use."""
    return [name for name in names if any(name in own["parameters"] for own in models.values())]


def model_label(model: Facts) -> str:
    return str(model["label"]) + ("" if model["converged"] else NOT_CONVERGED)


def convergence_notes(models: Facts) -> list[str]:
    if all(model["converged"] for model in models.values()):
        return []
    return [f"{NOT_CONVERGED}収束の基準を満たさなかった推定であり、値は参考にとどまる。"]


def model_looks(models: Facts) -> dict[str, dict[str, Any]]:
    """Return each model's label, colour and dashes, which alternate for printing in grey."""
    colours = style.age_colours(len(models))
    return {
        name: {
            "label": model_label(model),
            "color": colours[n],
            "linestyle": "--" if n % 2 else "-",
        }
        for n, (name, model) in enumerate(models.items())
    }

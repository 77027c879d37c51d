"""The values that the report prints, read back from the saved tables."""

from typing import Any

import pandas as pd

from shigen.results.facts import Fact, Kind, Origin
from shigen.results.store import ReadOnlyResults
from shigen.sections.delay_difference.fit.sensitivity import CHANCE_RANGE, RATIO_RANGE
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs
from shigen.sections.delay_difference.model.fitting import HIGHEST_RHAT, LEAST_ESS, MOST_DIVERGENCES
from shigen.sections.delay_difference.model.posterior import RECENT_YEARS
from shigen.stock.stock import Stock

Facts = dict[str, Any]
_KINDS: dict[str, Kind] = {"fmsy": "f", "b_ratio": "ratio", "f_ratio": "ratio"}
_STATUS: dict[str, Kind] = {
    "b_ratio": "ratio",
    "p_below_bmsy": "percent",
    "p_above_fmsy": "percent",
}
PRIOR_LABELS = {
    "ssb0_t": "SB0",
    "depletion": "δ",
    "steepness": "h",
    "break_point_t": "折れ点",
    "f": "漁獲係数",
}


def origin(table: str, **row: object) -> Origin:
    return Origin(f"delay_difference/{table}.csv", **row)


def kind_of(parameter: str) -> Kind:
    is_mass = parameter.endswith("_t") and "." not in parameter
    return "mass" if is_mass else _KINDS.get(parameter, "significant")


def intervals(parameters: pd.DataFrame, source: str, **keys: object) -> dict[str, dict[str, Fact]]:
    """Return the median, q05 and q95 of each row of one model's `parameters`."""
    return {
        row["parameter"]: {
            end: Origin(source, **keys, parameter=row["parameter"])(
                row[end], kind_of(row["parameter"])
            )
            for end in ("median", "q05", "q95")
        }
        for row in parameters.to_dict("records")
    }


def convergence_facts(row: Any, made: Origin) -> Facts:
    return {
        "converged": bool(row["converged"]),
        "rhat": made(row["rhat"], "f_fine"),
        "ess": made(row["ess"], "count"),
        "divergences": made(row["divergences"], "rate"),
        "draws": made(row["draws"], "count"),
    }


def sensitivity_facts(row: Any, made: Origin) -> Facts:
    """Return the prior that a row of `status` rests on, if any, and its ranges under others."""
    return {
        "rests_on_prior": PRIOR_LABELS.get(row["rests_on"]),
        "under_other_priors": {
            name: [made(row[f"{name}_{end}"], kind) for end in ("min", "max")]
            for name, kind in _STATUS.items()
        },
    }


def section_facts(stock: Stock, results: ReadOnlyResults) -> Facts:
    """Return the section's facts. Each model's are under `models`."""
    inputs = DelayDifferenceInputs(stock)
    settings = inputs.settings
    tables = {
        name: results.read(f"delay_difference/{name}").set_index("model")
        for name in ("parameters", "convergence", "status", "growth", "priors")
    }
    steps = {model.step for model in settings.models.values()}
    return {
        "models": {name: _model(inputs, name, tables) for name in settings.models},
        "years": inputs.years,
        "recent_years": inputs.years[-RECENT_YEARS:],
        "has_yearly": "year" in steps,
        "monthly_years": inputs.monthly_years if "month" in steps else [],
        "recruit_month": settings.recruit_month,
        "recruit_age": stock.ages[0],
        "year_starts": stock.settings.fishing_year_starts,
        "chains": settings.sampler.chains,
        "indices": {name: _index(inputs, name) for name in settings.indices},
        "criteria": {
            "rhat": str(HIGHEST_RHAT),
            "ess": LEAST_ESS,
            "divergences": round(100 * MOST_DIVERGENCES),
            "ratio_range": round(100 * RATIO_RANGE),
            "chance_range": round(100 * CHANCE_RANGE),
        },
    }


def _model(inputs: DelayDifferenceInputs, name: str, tables: dict[str, pd.DataFrame]) -> Facts:
    own, status, growth = (
        inputs.settings.models[name],
        origin("status", model=name),
        origin("growth", model=name),
    )
    shares, constants = (tables[table].loc[name].to_dict() for table in ("status", "growth"))
    f_prior = "monthly_f" if own.step == "month" else "yearly_f"
    priors = {
        row["parameter"]: [
            origin("priors", model=name, parameter=row["parameter"])(
                row[end], "mass" if kind_of(row["parameter"]) == "mass" else "as_typed"
            )
            for end in ("low", "high")
        ]
        for row in tables["priors"].loc[[name]].to_dict("records")
    }
    priors[f_prior] = [
        Origin("stock.yaml")(end, "as_typed") for end in getattr(inputs.settings.priors, f_prior)
    ]
    return {
        "label": inputs.settings.label(name),
        "step": own.step,
        "form": own.form,
        **convergence_facts(tables["convergence"].loc[name], origin("convergence", model=name)),
        "parameters": intervals(
            tables["parameters"].loc[[name]], "delay_difference/parameters.csv", model=name
        ),
        "priors": priors,
        "p_below_bmsy": status(shares["p_below_bmsy"], "percent"),
        "p_above_fmsy": status(shares["p_above_fmsy"], "percent"),
        **sensitivity_facts(shares, status),
        "msy_of_medians": status(shares["msy_of_medians_t"], "mass"),
        "growth": {key: growth(constants[key], "significant") for key in ("omega", "rho", "w0")},
        "growth_given": bool(constants["given"]),
        "natural_mortality": growth(constants["natural_mortality"], "f"),
    }


def _index(inputs: DelayDifferenceInputs, name: str) -> Facts:
    index, stock = inputs.settings.indices[name], inputs.stock
    return {
        "label": inputs.index_label(name),
        "of": index.of,
        "ages": [age for age in stock.ages if age in inputs.index_ages(name)],
        "and_older": stock.ages[-1] in inputs.index_ages(name),
        "months": index.months,
        "years": inputs.index_values(name).dropna().index.tolist(),
        "q_breaks": sorted(index.q_breaks),
    }

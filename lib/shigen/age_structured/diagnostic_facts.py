"""The values that documents print about the refits."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from shigen.age_structured.checks import RHO_LIMIT
from shigen.age_structured.diagnostics import QUANTITIES, Diagnostic
from shigen.age_structured.inputs import Inputs
from shigen.results.facts import Origin
from shigen.results.rows import Row


def refit_facts(inputs: Inputs, diagnostics: Sequence[Diagnostic]) -> dict[str, Any]:
    """Return the facts of each diagnostic, which are None if it has no results."""
    describe = {
        "retrospective": _retrospective,
        "m_sensitivity": _m_sensitivity,
        "leave_one_out": _leave_one_out,
    }
    return {
        **dict.fromkeys(describe),
        **{d.name: describe[d.name](inputs, d) for d in diagnostics if d and d.name in describe},
        "failed": _failed(inputs, {d.name: list(d.failures) for d in diagnostics}),
    }


def _failed(inputs: Inputs, failures: dict[str, list[str]]) -> dict[str, Any]:
    origin = Origin(f"{inputs.section}/failed_refits.csv")
    return {
        "peels": [int(peel) for peel in failures.get("retrospective", [])],
        "m_factors": [origin(float(m), "beta") for m in failures.get("m_sensitivity", [])],
        "indices": [inputs.index_label(name) for name in failures.get("leave_one_out", [])],
        "replicates": origin(len(failures.get("bootstrap", [])), "count"),
    }


def _retrospective(inputs: Inputs, peels: Diagnostic) -> dict[str, Any]:
    settings, rho = inputs.settings, peels.summary.set_index("quantity")["rho"]
    estimated = any(index.exponent == "estimate" for index in settings.indices.values())
    ssb = Row(f"{inputs.section}/mohn", peels.summary, quantity="ssb")
    return {
        "peels": peels.attempts,
        "ssb_error": ssb.known("mean_absolute_error", "ratio"),
        "ssb_error_within_limit": bool(ssb["mean_absolute_error"] <= RHO_LIMIT),
        "late": [inputs.index_label(n) for n in settings.indices if inputs.index_lag(n)],
        "ended": [inputs.index_label(n) for n in settings.indices if inputs.index_ended(n)],
        "rho": {
            q: Origin(f"{inputs.section}/mohn.csv", quantity=q)(rho[q], "ratio")
            if pd.notna(rho[q])
            else None
            for q in QUANTITIES
        },
        "limit": Origin("shigen", rule="retrospective_bias")(RHO_LIMIT, "ratio"),
        "ssb_within_limit": bool(abs(rho["ssb"]) <= RHO_LIMIT),
        "biomass_within_limit": bool(abs(rho["biomass"]) <= RHO_LIMIT),
        "exponents_held": estimated and settings.retrospective.hold_exponents,
    }


def _ratios(origin: Origin, row: dict[Any, Any]) -> dict[str, Any]:
    return {f"{q}_ratio": origin(row[f"{q}_ratio"], "ratio") for q in QUANTITIES}


def _m_sensitivity(inputs: Inputs, runs: Diagnostic) -> list[dict[str, Any]]:
    found = []
    for row in runs.summary.to_dict("records")[1:]:
        origin = Origin(f"{inputs.section}/m_sensitivity_summary.csv", m_factor=row["m_factor"])
        found.append({"factor": origin(row["m_factor"], "beta"), **_ratios(origin, row)})
    return found


def _leave_one_out(inputs: Inputs, runs: Diagnostic) -> dict[str, Any]:
    cases = [
        {"label": row["label"]}
        | _ratios(Origin(f"{inputs.section}/leave_one_out_summary.csv", index=row["index"]), row)
        for row in runs.summary.to_dict("records")[1:]
    ]
    return {
        "cases": cases,
        "lowest_ssb_ratio": min(case["ssb_ratio"] for case in cases),
        "highest_ssb_ratio": max(case["ssb_ratio"] for case in cases),
        "most_influential": max(cases, key=lambda c: abs(c["ssb_ratio"].value - 1))["label"],
    }

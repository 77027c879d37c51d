"""The values that documents print about the diagnostics."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from shigen.results.facts import Kind, Origin
from shigen.results.rows import Row
from shigen.sections.vpa import fits
from shigen.sections.vpa.checks import autocorrelated
from shigen.sections.vpa.diagnostics import COVERAGE, Diagnostic
from shigen.sections.vpa.estimates import QUANTITIES, Estimate
from shigen.sections.vpa.refit_checks import RHO_LIMIT, is_centred

_KINDS: dict[str, Kind] = {"biomass": "mass", "ssb": "mass", "recruits": "numbers", "f": "f"}


def diagnostic_facts(estimate: Estimate, diagnostics: Sequence[Diagnostic]) -> dict[str, Any]:
    describe = {
        "retrospective": _retrospective,
        "m_sensitivity": _m_sensitivity,
        "leave_one_out": _leave_one_out,
        "bootstrap": _bootstrap,
    }
    failures = {d.name: list(d.failures) for d in diagnostics}
    errors = [d.survivors_sd for d in diagnostics if pd.notna(d.survivors_sd)]
    return {
        **dict.fromkeys(describe),
        **{d.name: describe[d.name](estimate, d) for d in diagnostics if d},
        "residuals": _residuals(estimate) if estimate.tuned else None,
        "restarts": _restarts(estimate) if estimate.tuned else None,
        "failed": _failed(estimate, failures),
        "survivors_sd": max(errors, default=None),
    }


def _residuals(estimate: Estimate) -> dict[str, Any]:
    return {"autocorrelated": [estimate.inputs.index_label(n) for n in autocorrelated(estimate)]}


def _restarts(estimate: Estimate) -> dict[str, Any]:
    table, origin = fits.restarts(estimate), Origin("vpa/restarts.csv")
    return {
        "starts": origin(len(table), "count"),
        "agreeing": origin(table["at_estimate"].sum(), "count"),
        "at_bound": bool(fits.tuned_fit(estimate).undetermined.any()),
    }


def _failed(estimate: Estimate, failures: dict[str, list[str]]) -> dict[str, Any]:
    inputs, origin = estimate.inputs, Origin("vpa/failed_refits.csv")
    return {
        "peels": [int(peel) for peel in failures.get("retrospective", [])],
        "m_factors": [origin(float(m), "beta") for m in failures.get("m_sensitivity", [])],
        "indices": [inputs.index_label(name) for name in failures.get("leave_one_out", [])],
        "replicates": origin(len(failures.get("bootstrap", [])), "count"),
    }


def _retrospective(estimate: Estimate, peels: Diagnostic) -> dict[str, Any]:
    settings, rho = estimate.inputs.settings, peels.summary.set_index("quantity")["rho"]
    estimated = any(index.exponent == "estimate" for index in settings.indices.values())
    inputs, ssb = estimate.inputs, Row("vpa/mohn", peels.summary, quantity="ssb")
    return {
        "peels": peels.attempts,
        "ssb_error": ssb.known("mean_absolute_error", "ratio"),
        "ssb_error_within_limit": bool(ssb["mean_absolute_error"] <= RHO_LIMIT),
        "late": [inputs.index_label(n) for n in settings.indices if inputs.index_lag(n)],
        "ended": [inputs.index_label(n) for n in settings.indices if inputs.index_ended(n)],
        "rho": {
            q: Origin("vpa/mohn.csv", quantity=q)(rho[q], "ratio") if pd.notna(rho[q]) else None
            for q in QUANTITIES
        },
        "limit": Origin("shigen", rule="retrospective_bias")(RHO_LIMIT, "ratio"),
        "ssb_within_limit": bool(abs(rho["ssb"]) <= RHO_LIMIT),
        "exponents_held": estimated and settings.retrospective.hold_exponents,
    }


def _ratios(origin: Origin, row: dict[Any, Any]) -> dict[str, Any]:
    return {f"{q}_ratio": origin(row[f"{q}_ratio"], "ratio") for q in QUANTITIES}


def _m_sensitivity(estimate: Estimate, runs: Diagnostic) -> list[dict[str, Any]]:
    found = []
    for row in runs.summary.to_dict("records")[1:]:
        origin = Origin("vpa/m_sensitivity_summary.csv", m_factor=row["m_factor"])
        found.append({"factor": origin(row["m_factor"], "beta"), **_ratios(origin, row)})
    return found


def _leave_one_out(estimate: Estimate, runs: Diagnostic) -> dict[str, Any]:
    cases = [
        {"label": row["label"]}
        | _ratios(Origin("vpa/leave_one_out_summary.csv", index=row["index"]), row)
        for row in runs.summary.to_dict("records")[1:]
    ]
    return {
        "cases": cases,
        "lowest_ssb_ratio": min(case["ssb_ratio"] for case in cases),
        "highest_ssb_ratio": max(case["ssb_ratio"] for case in cases),
        "most_influential": max(cases, key=lambda c: abs(c["ssb_ratio"].value - 1))["label"],
    }


def _bootstrap(estimate: Estimate, intervals: Diagnostic) -> dict[str, Any]:
    year, settings = estimate.inputs.last_year, estimate.inputs.settings
    found: dict[str, Any] = {
        "errors": settings.bootstrap,
        "replicates": Origin("stock.yaml", key="vpa.replicates")(settings.replicates, "count"),
        "coverage": Origin("shigen", rule="bootstrap")(COVERAGE, "percent"),
    }
    for quantity, kind in _KINDS.items():
        row = Row("vpa/bootstrap", intervals.by_year, quantity=quantity, year=year)
        found[quantity] = {
            **{end: row.fact(end, kind, f"{end}_se") for end in ("lower", "upper")},
            **{centre: row.fact(centre, kind) for centre in ("estimate", "median")},
            "median_ratio": row.ratio("median", row["estimate"]),
            "centred": is_centred(row),
        }
    return found

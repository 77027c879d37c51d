"""The values that documents print about the diagnostics."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from shigen.age_structured.diagnostic_facts import refit_facts
from shigen.age_structured.diagnostics import Diagnostic
from shigen.results.facts import Kind, Origin
from shigen.results.rows import Row
from shigen.sections.vpa import fits
from shigen.sections.vpa.checks import autocorrelated
from shigen.sections.vpa.diagnostics import COVERAGE
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.refit_checks import is_centred

_KINDS: dict[str, Kind] = {"biomass": "mass", "ssb": "mass", "recruits": "numbers", "f": "f"}


def diagnostic_facts(estimate: Estimate, diagnostics: Sequence[Diagnostic]) -> dict[str, Any]:
    intervals = next((d for d in diagnostics if d.name == "bootstrap"), None)
    errors = [d.survivors_sd for d in diagnostics if pd.notna(d.survivors_sd)]
    return {
        **refit_facts(estimate.inputs, diagnostics),
        "bootstrap": _bootstrap(estimate, intervals) if intervals else None,
        "residuals": _residuals(estimate) if estimate.tuned else None,
        "restarts": _restarts(estimate) if estimate.tuned else None,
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

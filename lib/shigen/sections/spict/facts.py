"""The values that templates print."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from shigen.results.catches import catch_facts, series_facts
from shigen.results.facts import Fact, Origin
from shigen.results.replicates import DRAFT_BELOW
from shigen.results.rows import Row
from shigen.sections.spict import inputs
from shigen.sections.spict.acceptance import SIGNIFICANT, Acceptance, process_share
from shigen.sections.spict.checks import LARGEST_SPREAD, gaps, index_spread
from shigen.sections.spict.model.diagnostics import TESTS
from shigen.sections.spict.model.grid import CATCH
from shigen.sections.spict.settings import Projection
from shigen.sections.spict.words import FAULTS, MODEL, OUTCOMES, STATUS, kind_of, model_label

if TYPE_CHECKING:
    from shigen.sections.spict.analysis import SpictFit


def section_facts(fit: "SpictFit") -> dict[str, Any]:
    settings, table = inputs.own_settings(fit.stock), fit.series.set_index("year")
    used = {name: inputs.positive(table[name]) for name in table}
    facts: dict[str, Any] = {
        "models": {name: _model(fit, name) for name in settings.models},
        "kept": list(fit.kept),
        "years": list(range(used[CATCH].index[0], used[CATCH].index[-1] + 1)),
        "missing_catch_years": gaps(used[CATCH]),
        "indices": {
            name: {
                "label": label,
                "years": used[name].index.tolist(),
                "timing": Origin("stock.yaml")(settings.indices[name].timing, "as_typed"),
            }
            for name, label in inputs.index_labels(fit.stock).items()
        },
        "restarts": settings.restarts,
        "peels": settings.peels,
        "catch": catch_facts("spict", fit.catch),
        "rule": None,
        "headline": {"basis": MODEL},
    }
    if not fit.kept:
        return facts
    facts |= _together(fit)
    headline = {"basis": MODEL, "status_year": facts["last_year"]}
    if facts["status"]["declared"]:
        headline |= {name: facts["pooled"][name]["value"] for name in ("b_ratio", "f_ratio")}
    if projection := inputs.projection_settings(fit.stock):
        facts |= {"rule": (rule := _rule(fit, projection))}
        facts |= {"replicates": projection.replicates, "draft": projection.replicates < DRAFT_BELOW}
        headline |= {"abc_year": rule["year"], "abc": rule["abc"]}
    return facts | {"headline": headline}


def interval(row: Row, column: str, quantity: str) -> dict[str, Fact]:
    ends = {"value": column, "lower": "lower", "upper": "upper"}
    return {name: row.fact(own, kind_of(quantity)) for name, own in ends.items()}


def _model(fit: "SpictFit", name: str) -> dict[str, Any]:
    settings, row = inputs.own_settings(fit.stock), Row("spict/fits", fit.fits, model=name)
    labels = {CATCH: "漁獲量", **inputs.index_labels(fit.stock)}
    facts = {
        "label": model_label(settings, name),
        "converged": row["converged"],
        "outcome": OUTCOMES[row["outcome"]],
        "indices": [labels[index] for index in inputs.model_indices(settings, name)],
        **{key: inputs.option(settings, name, key) for key in ("steps_per_year", "stabilise")},
    }
    if not row["converged"]:
        return facts
    failed = _own(fit.residual_tests, name).set_index("series")[TESTS] < SIGNIFICANT
    mohn, mase, refits = (_own(table, name) for table in (fit.mohn, fit.mase, fit.refits))
    share = process_share(_own(fit.causes, name))
    return facts | {
        "stochastic": row["reference_points"] == "stochastic",
        "fit": {
            quantity.removesuffix("_t"): interval(
                Row("spict/estimates", fit.estimates, model=name, quantity=quantity),
                "estimate",
                quantity,
            )
            for quantity in ("r", "k_t", "n", *STATUS)
        },
        "failed_series": [labels[series] for series in failed.index[failed.any(axis=1)]],
        "faults": [FAULTS[test] for test in TESTS if failed[test].any()],
        "rho": {
            quantity: Row("spict/mohn", mohn, model=name, quantity=quantity).fact("rho", "ratio")
            for quantity in mohn.get("quantity", [])
        },
        "predicted": {labels[r["index"]]: r["mase"] < 1 for r in mase.to_dict("records")},
        "failed_refits": int((~refits["converged"]).sum()) if len(refits) else 0,
        "process_share": Origin("spict/causes.csv", model=name)(share, "percent"),
        "passed": {c.name.removesuffix(f"_{name}"): c.passed for c in Acceptance(fit, name)},
    }


def _own(table: pd.DataFrame | None, model: str) -> pd.DataFrame:
    return pd.DataFrame() if table is None else table[table["model"] == model]


def _together(fit: "SpictFit") -> dict[str, Any]:
    rows = {name: Row("spict/pooled", fit.pooled, quantity=name) for name in STATUS}
    sides = {name: rows[name]["side"] for name in ("b_ratio", "f_ratio")}
    spread, grids = index_spread(fit.by_year, fit.index), [m.setup.grid for m in fit.kept.values()]
    return {
        "last_year": grids[0].last_year,
        "within_year": any(grid.last_point % grid.steps_per_year for grid in grids),
        "pooled": {n.removesuffix("_t"): interval(row, "value", n) for n, row in rows.items()},
        "status": {"declared": all(sides.values()), **sides},
        "index": series_facts("spict/index", fit.index, "value", "f"),
        "relative_f": series_facts("spict/index", fit.index, "relative_f", "f"),
        "biomass": series_facts("spict/pooled_by_year", fit.pooled_by_year, "biomass_t", "mass"),
        "spread": Origin("spict/by_year.csv")(spread, "percent"),
        "trends_agree": spread <= LARGEST_SPREAD,
    }


def _rule(fit: "SpictFit", settings: Projection) -> dict[str, Any]:
    abc, given = Row("spict/abc", fit.abc), Origin("stock.yaml")
    goal_year = abc["year"] + settings.horizon
    goal = Row("spict/by_beta", fit.by_beta, beta=settings.beta, year=goal_year)
    masses = ["lower", "upper", "biomass", "catch_between", "limit", "ban"]
    levels = {"limit": settings.limit.definition, "ban": settings.ban.definition}
    return {
        "year": abc["year"],
        "beta": given(settings.beta, "beta"),
        "abc": abc.fact("abc_t", "mass", "abc_se"),
        **{name: abc.fact(f"{name}_t", "mass") for name in masses},
        "f_ratio": abc.fact("f_ratio", "ratio"),
        "replicates": abc["replicates"],
        "discarded": abc.fact("discarded_share", "rate"),
        "levels": {
            name: {"by": kind, "value": given(value, "mass" if kind == "biomass_t" else "percent")}
            for name, (kind, value) in levels.items()
        },
        "goal": {
            "year": goal_year,
            "biomass": goal.fact("biomass_t", "mass"),
            **{name: goal.fact(f"p_above_{name}", "percent") for name in ("target", "limit")},
        },
        "own_points": settings.points == "own",
        "statistic": "平均値" if settings.statistic == "mean" else "中央値",
        "by_difference": settings.dynamics == "difference",
    }

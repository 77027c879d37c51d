"""The values and words that templates insert."""

from collections.abc import Mapping
from typing import Any

from shigen.results.facts import Origin
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.recruitment.comparisons import search_windows
from shigen.sections.recruitment.model.change_years import periods
from shigen.sections.recruitment.relationships import (
    AS_GOOD_AS_OPTIMUM,
    Relationship,
    section_settings,
)
from shigen.sections.recruitment.rules import recruitment_age
from shigen.sections.recruitment.saved import Saved, origin, tied_parameters
from shigen.sections.recruitment.settings import JAPANESE
from shigen.stock.stock import Stock

Facts = dict[str, Any]
_SIMILAR = 0.02  # of the widest gap between two of the jackknife's estimates
_NAMED = ("form", "method", "autocorrelation")


def section_facts(
    stock: Stock, models: Mapping[str, Relationship], results: ReadOnlyResults
) -> Facts:
    """Return the section's facts, from the tables that the notebook has saved.

    `candidates`, `change_years` and `diagnostics` are None for a stock that lacks them.
    """
    settings, saved = section_settings(stock), Saved.read(results)
    adopted, stocked = models[settings.adopted], stock.data.stocked
    facts = {
        "adopted": settings.adopted,
        "term": settings.term,
        "recruitment_age": recruitment_age(stock),
        "stocked": stocked is not None and bool((stocked > 0).any()),
        "has_pairs": not results.read("recruitment/residuals").empty,
        "models": {name: _model(stock, model, saved) for name, model in models.items()},
        "candidates": _candidates(saved),
        "change_years": _change_years(stock, models, saved),
        "diagnostics": _diagnostics(stock, adopted, saved) if adopted.fit else None,
    }
    if any(model.constant for model in settings.models.values()):
        facts["section_title"] = settings.term
    return facts | ({"replicates": settings.replicates} if adopted.fit else {})


def _model(stock: Stock, model: Relationship, saved: Saved) -> Facts:
    rows = saved.fits[saved.fits["model"] == model.name].set_index("regime")
    regimes = {name: _regime(model, name, rows.loc[name]) for name in model.regimes}
    future, optimum = regimes[model.future_regime], _optimum(model, saved)
    given = model.settings.given is not None
    # A given curve belongs to certain years only if the authors say so.
    dated = not given or model.settings.years is not None
    own = {} if given else optimum or {}
    return {
        "label": model.label,
        "named": bool(model.settings.label),
        "given": given,
        "fitted": not given,
        "constant": model.settings.constant,
        "mean_recruits": origin("fits", model=model.name)(rows["mean_recruits"].item(), "numbers")
        if model.settings.constant
        else None,
        **_names(rows.loc[model.future_regime]),
        "years": sorted(year for years in model.years.values() for year in years) if dated else [],
        "regimes": list(regimes.values()) if model.settings.regimes else [],
        "future_regime": future if model.settings.regimes else None,
        "shared": [name for name in ("a", "b", "sd") if name in model.settings.shared],
        **{name: future[name] for name in ("a", "b", "sd", "rho", "sb0", "steepness")},
        "a_unit": f"{stock.units.input_number_unit}/トン",
        "b_unit": "トン" if model.settings.form == "hockey_stick" else "/トン",
        **{name: own.get(name) for name in ("aicc", "rank", "delta_aicc")},
        **{name: own.get(name, False) for name in ("at_bound", "tied")},
        "optimum": optimum,
    }


def _regime(model: Relationship, regime: str, row: Any) -> Facts:
    fact = origin("fits", model=model.name, regime=regime)
    has_biology = row["sb0_t"] >= 0
    return {
        "name": regime,
        "label": model.regime_label(regime),
        "years": model.years[regime],
        "future": regime == model.future_regime,
        **_parameters(fact, row),
        "sb0": fact(row["sb0_t"], "mass") if has_biology else None,
        "steepness": fact(row["steepness"], "ratio") if row["sb0_t"] > 0 else None,
    }


def _optimum(model: Relationship, saved: Saved) -> Facts | None:
    if model.fit is None:
        return None
    rows = saved.optima[saved.optima["model"] == model.name]
    first, fact = rows.iloc[0], origin("optima", model=model.name)
    regimes = [_optimum_regime(model, row) for _, row in rows.iterrows()]
    return {
        **_names(first),
        "years": model.fit.pairs.year,
        "pairs": fact(first["n"], "count"),
        "aicc": fact(first["aicc"], "aicc"),
        **_standing(saved.candidate_of(model.name)),
        "regimes": regimes,
        "at_bound": any(regime["bound"] for regime in regimes),
        "tied": any(regime["tied"] for regime in regimes),
        "shortfall": None if model.shortfall is None else fact(model.shortfall, "aicc"),
        "reproduces_given": model.shortfall is not None and model.shortfall <= AS_GOOD_AS_OPTIMUM,
    }


def _optimum_regime(model: Relationship, row: Any) -> Facts:
    fact = origin("optima", model=model.name, regime=row["regime"])
    return {
        "label": model.regime_label(row["regime"]),
        **_parameters(fact, row),
        **{end: fact(row[end], "significant") for end in ("a_low", "a_high", "b_low", "b_high")},
        "tied": row["tied"],
        "tied_parameters": tied_parameters(row),
        "bound": None if row["bound"] == "none" else row["bound"],
    }


def _parameters(fact: Origin, row: Any) -> Facts:
    return {name: fact(row[name], "significant") for name in ("a", "b", "sd", "rho")}


def _names(row: Any) -> Facts:
    """Return the form, method and autocorrelation, each with its Japanese name; None if unknown."""
    keys = {key: row[key] if row[key] in JAPANESE else None for key in _NAMED}
    return keys | {f"{key}_name": JAPANESE.get(value or "") for key, value in keys.items()}


def _standing(candidate: Any) -> Facts:
    if candidate is None:
        return {"rank": None, "delta_aicc": None}
    fact = origin("candidates", candidate=candidate["candidate"])
    return {
        "rank": fact(candidate["rank"], "count"),
        "delta_aicc": fact(candidate["delta_aicc"], "aicc"),
    }


def _candidates(saved: Saved) -> Facts | None:
    table = saved.candidates.drop_duplicates("candidate").sort_values(["rank", "candidate"])
    if table.empty:
        return None

    def best(rows: Any) -> Facts | None:
        if rows.empty:
            return None
        row = rows.iloc[0]
        aicc = origin("candidates", candidate=row["candidate"])(row["aicc"], "aicc")
        return {**_names(row), "split": row["block"] == "regimes", "aicc": aicc}

    same_pairs, two_step = table["comparison"] == 1, table["autocorrelation"] == "two_step"
    rivals = same_pairs & (two_step == (two_step & table["adopted"]).any())
    return {
        "count": origin("candidates", comparison=1)(rivals.sum(), "count"),
        "same_pairs": same_pairs.all(),
        "best": best(table[same_pairs & ~two_step]),
        "best_pooled": best(table[(table["block"] == "pooled") & ~two_step]),
        "best_split": best(table[table["block"] == "regimes"]),
    }


def _change_years(stock: Stock, models: Mapping[str, Relationship], saved: Saved) -> Facts | None:
    model = models.get(section_settings(stock).regime_model or "")
    if model is None or model.fit is None:
        return None
    chosen = saved.change_years[saved.change_years["chosen"]].iloc[0]
    key = {column: chosen[column] for column in ("form", "method", "pattern")}
    rivals = saved.change_years.merge(saved.change_years.loc[[chosen.name], list(key)])

    def describe(row: Any) -> Facts:
        fact = origin("change_years", **key, change_years=row["change_years"])
        return {
            "years": [int(year) for year in str(row["change_years"]).split("/")],
            "aicc": fact(row["aicc"], "aicc"),
            "delta_aicc": fact(row["delta_aicc"], "aicc"),
            "rank": fact(row["rank"], "count"),
        }

    return {
        "model": model.name,
        "windows": search_windows(stock, model.fit.pairs),
        "count": origin("change_years", **key)(len(rivals), "count"),
        "returns": len(periods(model.fit.pairs)[1]) > len(model.regimes),
        "chosen": describe(chosen),
        "best": describe(rivals.iloc[0]),
    }


def _diagnostics(stock: Stock, model: Relationship, saved: Saved) -> Facts:
    settings = section_settings(stock)
    failed = saved.bootstrap.loc[~saved.bootstrap["ok"], "replicate"].nunique()
    return {
        "tests": _tests(saved),
        "jackknife": {
            "failed_years": sorted(set(saved.jackknife.loc[~saved.jackknife["ok"], "year"])),
            "largest": _largest_changes(model, saved),
        },
        "bootstrap": {
            "kind": settings.bootstrap,
            "replicates": Origin("stock.yaml")(settings.replicates, "count"),
            "failed": origin("bootstrap", ok=False)(failed, "count"),
            "intervals": _intervals(model, saved),
        },
    }


def _tests(saved: Saved) -> Facts | None:
    if saved.residual_tests.empty:
        return None
    row, fact = saved.residual_tests.iloc[0], origin("residual_tests")
    values = row[["shapiro_p", "kolmogorov_p", "ljung_box_p", "rho"]]
    facts: Facts = dict.fromkeys(values.index)
    facts |= {str(name): fact(value, "significant") for name, value in values.dropna().items()}
    facts["ljung_box_lag"] = fact(row["ljung_box_lag"], "count")
    return facts | {"delta_aic": fact(row["delta_aic"], "aicc")}


def _largest_changes(model: Relationship, saved: Saved) -> Facts:
    rows = saved.influence[saved.influence["regime"] == model.future_regime]
    return {
        row["parameter"]: {
            "year": row["year"],
            "similar_years": _similar_years(saved, row),
            "change": origin("influence", regime=row["regime"], parameter=row["parameter"])(
                row["change"], "rate"
            ),
        }
        for _, row in rows.iterrows()
    }


def _similar_years(saved: Saved, largest: Any) -> list[int]:
    """Return the other years whose removal gives nearly the same estimate, as tied years do."""
    refits = saved.jackknife[
        saved.jackknife["ok"] & (saved.jackknife["regime"] == largest["regime"])
    ]
    values = refits.set_index("year")[largest["parameter"]]
    gaps = (values - values[largest["year"]]).abs().drop(largest["year"])
    return [int(year) for year in gaps.index[gaps < _SIMILAR * gaps.max()]]


def _intervals(model: Relationship, saved: Saved) -> Facts:
    table = saved.bootstrap_intervals
    rows = table[
        (table["regime"] == model.future_regime) & table["quantity"].isin(["a", "b", "sd"])
    ]
    found = {
        name: Row(
            "recruitment/bootstrap_intervals", rows, regime=model.future_regime, quantity=name
        )
        for name in rows["quantity"]
    }
    return {
        name: {end: row.fact(end, "significant") for end in ("low", "median", "high")}
        for name, row in found.items()
    }

"""The values and words that documents take from this section."""

from typing import Any

import pandas as pd

from shigen.results.facts import Fact, Kind
from shigen.results.rounding import EVEN_CHANCE
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.cases import second_rule
from shigen.sections.cases.case import Case
from shigen.sections.cases.gathering import Cases, measure_of
from shigen.sections.cases.settings import BASE
from shigen.sections.cases.wording import described
from shigen.stock.roles import advising_section
from shigen.stock.stock import Stock

Facts = dict[str, Any]

_KINDS: dict[str, Kind] = {
    **dict.fromkeys(["abc_t", "target_t", "limit_t", "ban_t", "target_catch_t"], "mass"),
    **dict.fromkeys(["latest_biomass_t", "latest_ssb_t"], "mass"),
    **dict.fromkeys(["ssb_ratio", "b_ratio", "f_ratio"], "ratio"),
    "level": "rate",
}
_MEASURE_NAMES = {"latest_ssb_t": "親魚量", "latest_biomass_t": "資源量", "level": "資源水準"}
_DRAWN = ("biomass_t", "ssb_t", "recruits", "ssb_ratio", "b_ratio", "f_ratio", "level")
_RISKS = ("risk_limit", "risk_ban", "risk_catch_halving", "catch_aav")
_NO_CHANGE = 0.0005  # prints as 0.0%


def section_facts(cases: Cases, results: ReadOnlyResults) -> Facts:
    """Return each case's facts under `each`, and what each of the three appendices says."""
    summary = results.read("cases/summary")
    each = {name: _case(case, cases[BASE], summary) for name, case in cases.items()}

    def of_kind(kind: str) -> list[Facts]:
        return [each[name] for name, case in cases.items() if case.kind == kind]

    assumptions, scenarios = of_kind("assumption"), of_kind("scenario")
    return {
        "each": each,
        "assumptions": assumptions and _assumptions(cases, each[BASE], assumptions, results),
        "scenarios": scenarios and _scenarios(cases, each[BASE], scenarios, results),
        "rules": [own | second_rule.facts(cases, own["name"], results) for own in of_kind("rule")],
    }


def _term(stock: Stock) -> str:
    by_rule = advising_section(stock) == "catch_rule"
    return str(stock.settings.catch_rule.term) if by_rule else "ABC"


def _case(case: Case, base: Case, summary: pd.DataFrame) -> Facts:
    row, new = Row("cases/summary", summary, case=case.name), case.new_checks(base)
    change, measure = row.known("change", "rate"), measure_of(summary)
    return {
        "name": case.name,
        "label": case.label,
        "failed": bool(case.failure),
        "unsound": case.is_unsound(base),
        "critical": [check.label for check in new if check.critical],
        "doubts": [check.label for check in new if not check.critical],
        "levels": _levels(case.stock),
        "changes": described(base.stock, case.stock),
        **{key: None if pd.isna(row[key]) else int(row[key]) for key in ("year", "latest_year")},
        **{column.removesuffix("_t"): row.known(column, kind) for column, kind in _KINDS.items()},
        "value": (measure and row.known(measure, _KINDS[measure])) or None,
        "change": change,
        "moved": change is not None and abs(change.value) >= _NO_CHANGE,
        "size": change and row.origin(abs(change.value), "rate"),
    }


def _is_proposed(base: Case) -> bool:
    """Tell whether the reference points are yet to be adopted, and so are called 案."""
    settings = base.stock.settings
    if settings.reference_points:
        return not settings.reference_points.adopted
    return bool(settings.catch_rule and base.rule_facts["proposed"])


def _levels(stock: Stock) -> dict[str, float]:
    """Return the target and limit that a type-2 rule judges the level by."""
    rule = stock.settings.catch_rule
    return {p: rule.levels[p] for p in ("target", "limit")} if rule and rule.rule == "type2" else {}


def _grouped(base: Facts, cases: list[Facts]) -> Facts:
    """`sound` are those that a conclusion may rest on."""
    worked_out = [case for case in cases if not case["failed"]]
    sound = [case for case in worked_out if not case["unsound"]]
    return {"base": base, "cases": cases, "worked_out": worked_out, "sound": sound}


def _shares_numbers(cases: Cases, own: list[Facts]) -> bool:
    """Tell whether the base simulates, and these cases draw the same random numbers."""

    def draws(stock: Stock) -> tuple[int, ...]:
        simulating = (stock.settings.reference_points, stock.settings.projection)
        return stock.settings.seed, *(section.replicates for section in simulating if section)

    base = draws(cases[BASE].stock)
    return len(base) > 1 and all(draws(cases[case["name"]].stock) == base for case in own)


def _assumptions(cases: Cases, base: Facts, own: list[Facts], results: ReadOnlyResults) -> Facts:
    def effect(case: Facts) -> float:
        return abs(case["value"].value - base["value"].value) if case["value"] else -1.0

    stock, measure = cases[BASE].stock, measure_of(results.read("cases/summary"))
    grouped = _grouped(base, sorted(own, key=effect, reverse=True))
    when, history = "year" if measure == "abc_t" else "latest_year", results.read("cases/by_year")
    valued = [case for case in grouped["sound"] if case["value"]]
    same_year = [case for case in valued if case[when] == base[when]]
    curves, points = stock.settings.recruitment, stock.settings.reference_points
    values = [case["value"] for case in (base, *same_year)]
    return grouped | {
        "term": _term(stock),
        "measure": _MEASURE_NAMES.get(measure, _term(stock)),
        "year": base[when],
        "ranked": [case for case in grouped["worked_out"] if case["change"] is not None],
        "compared": same_year,
        "other_year": [case for case in valued if case[when] != base[when]],
        "lowest": min(values) if same_year else None,
        "highest": max(values) if same_year else None,
        "drawn": _differing(history, [case["name"] for case in grouped["worked_out"]]),
        "same_history": all(
            _past(history, c) == _past(history, base) for c in grouped["worked_out"]
        ),
        "status": _status(base, grouped["sound"]),
        "curve_given": bool(curves and curves.models[curves.adopted].given),
        "points_pinned": bool(points and points.adopted),
        "proposed": _is_proposed(cases[BASE]),
        "same_numbers": _shares_numbers(cases, own),
    }


def _differing(history: pd.DataFrame, names: list[str]) -> list[str]:
    """Return the quantities whose history some case changes."""
    rows = history[history["case"].isin([BASE, *names])]
    counts = rows.groupby(["quantity", "year"])["value"].nunique().groupby("quantity").max()
    return [quantity for quantity in _DRAWN if counts.get(quantity, 0) > 1]


def _past(history: pd.DataFrame, case: Facts) -> set[tuple[Any, ...]]:
    rows = history[(history["case"] == case["name"]) & history["quantity"].isin(_DRAWN)]
    return set(rows[["quantity", "year", "value"]].itertuples(index=False))


def _status(base: Facts, cases: list[Facts]) -> list[Facts]:
    """Return each judgement that the base makes, with the cases that reverse it."""

    def ratios(case: Facts) -> dict[str, float]:
        found = {key: case[key] and case[key].value for key in ("ssb_ratio", "b_ratio", "f_ratio")}
        if case["latest_ssb"] and case["limit"] and case["limit"] > 0:
            found["limit"] = case["latest_ssb"].value / case["limit"].value
        if case["level"]:
            found |= {f"{p}_level": case["level"].value / at for p, at in case["levels"].items()}
        order = ("ssb_ratio", "limit", "b_ratio", "f_ratio", "target_level", "limit_level")
        return {key: found[key] for key in order if found.get(key) is not None}

    return [
        {
            "of": key,
            "above": ratio >= 1,
            "reversed": [c["label"] for c in able if (ratios(c)[key] >= 1) != (ratio >= 1)],
        }
        for key, ratio in ratios(base).items()
        if (able := [case for case in cases if key in ratios(case)])
    ]


def _scenarios(cases: Cases, base: Facts, own: list[Facts], results: ReadOnlyResults) -> Facts:
    outlook, scores = results.read("cases/outlook"), results.read("cases/scores")
    plan = results.read_facts("projection")
    years = list(range(plan["rule_from"], plan["goal_year"] + 1))

    def projected(case: Facts) -> Facts:
        if case["failed"]:
            return case
        rows = [Row("cases/outlook", outlook, case=case["name"], year=year) for year in years]
        return case | {
            "catches": [row.fact("mean_catch_t", "mass", "catch_se_t") for row in rows],
            "ssb": [row.fact("mean_ssb_t", "mass", "ssb_se_t") for row in rows],
            "chance": rows[-1].fact("p_above_target", "percent", "p_above_target_se"),
            "meets_goal": rows[-1]["p_above_target"] >= EVEN_CHANCE,
            **_scores(scores, case["name"]),
        }

    grouped = _grouped(projected(base), list(map(projected, own)))
    everyone = [grouped["base"], *grouped["sound"]]
    meeting = [case for case in everyone if case["meets_goal"]]
    return grouped | {
        "years": years,
        **{f"{what}_years": _period(scores, what) for what in ("catch", "risk")},
        "proposed": _is_proposed(cases[BASE]),
        "goal_chance": plan["goal_chance"],
        "beta": plan["beta"],
        "meeting": meeting,
        "missing": [case for case in everyone if not case["meets_goal"]],
        "first_catches": [f(case["catches"][0] for case in everyone) for f in (min, max)],
        "most_catch": _best(meeting, "mean_catch", -1),
        "least_risk": _best(everyone, "risk_limit", 1),
        "steadiest": _best(everyone, "catch_aav", 1),
    }


def _period(scores: pd.DataFrame, what: str) -> range:
    return (
        range(scores[f"{what}_from"][0], scores[f"{what}_to"][0] + 1) if len(scores) else range(0)
    )


def _scores(scores: pd.DataFrame, name: str) -> dict[str, Fact | None]:
    if name not in set(scores["case"]):
        return dict.fromkeys(["mean_catch", *_RISKS])
    row = Row("cases/scores", scores, case=name)
    risks = {key: row.known(key, "percent", f"{key}_se") for key in _RISKS}
    return {"mean_catch": row.known("mean_catch_t", "mass", "mean_catch_t_se"), **risks}


def _best(cases: list[Facts], key: str, sign: int) -> list[Facts]:
    """Return the cases that have a score, the best first."""
    return sorted((case for case in cases if case[key]), key=lambda case: sign * case[key].value)

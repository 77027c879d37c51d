"""Which method, equations and options a stock really used."""

from itertools import pairwise
from typing import Any

from shigen.age_structured.facts import method_basics
from shigen.age_structured.labels import QUANTITY_NAMES
from shigen.numerics.biology import MID_YEAR
from shigen.results.facts import Fact, Kind, Origin
from shigen.sections.vpa import fits, setup
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.units import age_label

_CRITERIA = {
    "least_squares": "最小二乗法",
    "likelihood": "最尤法",
    "least_squares_unlogged": "対数をとらない最小二乗法",
}
_RULES = {
    "mean": "過去の平均を用いる方法",
    "fixed_selectivity": "選択率を固定する方法",
    "two_step": "二段階法",
    "selectivity_update": "選択率更新法",
    "selectivity_of_mean_f": "平均漁獲係数による選択率更新法",
    "all": "全F推定法",
}


def method_facts(estimate: Estimate) -> dict[str, Any]:
    inputs, settings = estimate.inputs, estimate.inputs.settings
    found = method_basics(inputs, "コホート解析") | {
        "catch_timing": _catch_timing(estimate.fishery.catch_timing),
        "plus_group_changes": _plus_group_changes(inputs),
    }
    if estimate.fit is None:
        return found
    two_step = settings.terminal_f == "fixed_selectivity" and settings.selectivity is None
    rule = "two_step" if two_step else settings.terminal_f
    ridge = _ridge(estimate)
    return found | {
        "choices": [found["catch_equation_name"], _RULES[rule], *["リッジVPA"] * bool(ridge)],
        "terminal_f": rule,
        "terminal_f_name": _RULES[rule],
        "reference_years": inputs.reference_years if settings.uses_reference_years else None,
        "mean_f": _mean_f(inputs),
        "selectivity": [_given("selectivity")(s, "f_fine") for s in settings.selectivity or ()],
        "oldest_f_summed": settings.retrospective.oldest_f,
        "selectivity_scale": settings.selectivity_scale,
        "oldest_f_ratio": _given("oldest_f_ratio")(settings.oldest_f_ratio, "ratio"),
        "given_recruits": [
            {"year": year, "value": _given(f"given_recruits.{year}")(recruits, "numbers")}
            for year, recruits in sorted(settings.given_recruits.items())
        ],
        "tuning": _tuning(estimate) if estimate.tuned else None,
        "ridge": ridge,
    }


def _given(key: str) -> Origin:
    return Origin("stock.yaml", key=f"vpa.{key}")


def _catch_timing(timing: float) -> Fact | None:
    origin = Origin("stock.yaml", key="catch_timing")
    return None if timing == MID_YEAR else origin(timing, "as_typed")


def _mean_f(inputs: VpaInputs) -> list[dict[str, Any]]:
    """Return the ages whose last F is a mean, grouped by their years; none without `mean_f`."""
    years = inputs.own_years
    if years and inputs.settings.terminal_f == "mean":
        younger = range(inputs.stock.ages[0], inputs.oldest[inputs.last_year])
        years = dict.fromkeys(younger, inputs.reference_years) | years
    return [
        {"ages": inputs.age_range([a for a in years if years[a] == own]), "years": own}
        for own in dict.fromkeys(years.values())
    ]


def _plus_group_changes(inputs: VpaInputs) -> list[dict[str, Any]]:
    return [
        {
            "year": year,
            "before": age_label(before, plus_group=True),
            "after": age_label(after, plus_group=True),
        }
        for (_, before), (year, after) in pairwise(inputs.oldest.items())
        if before != after
    ]


def _tuning(estimate: Estimate) -> dict[str, Any]:
    inputs = estimate.inputs
    named = inputs.settings.indices
    labelled = [(inputs.index_label(name), index) for name, index in named.items()]
    groups = dict.fromkeys(i.sigma_group for i in named.values() if i.sigma_group is not None)
    sharing = [[label for label, i in labelled if i.sigma_group == group] for group in groups]
    forms: dict[tuple[str, bool, str], list[str]] = {}
    for label, index in labelled:
        by_f = "selectivity" if index.selected else "catch_share" if index.catch_share else ""
        forms.setdefault((index.of, bool(index.timing or index.fished), by_f), []).append(label)
    return {
        "fit": inputs.settings.fit,
        "fit_name": _CRITERIA[inputs.settings.fit],
        "fitted": [label for label, index in labelled if index.weight > 0],
        "unfitted": [label for label, index in labelled if index.weight == 0],
        "weighted": any(index.weight not in (0, 1) for index in named.values()),
        "estimated_exponents": [label for label, i in labelled if i.exponent == "estimate"],
        "has_exponents": any(index.exponent != 1 for index in named.values()),
        "sigma_groups": [labels for labels in sharing if len(labels) > 1],
        "q_breaks": [
            {"label": label, "years": sorted(i.q_breaks)} for label, i in labelled if i.q_breaks
        ],
        "forms": [
            {"of": of, "timed": timed, "weighted_by": by_f, "labels": labels}
            for (of, timed, by_f), labels in forms.items()
        ],
        "timings": [
            {
                "label": inputs.index_label(name),
                "timing": _given(f"indices.{name}.timing")(index.timing, "ratio"),
                "fished": _given(f"indices.{name}.fished")(index.share_fished, "ratio"),
            }
            for name, index in named.items()
            if index.timing or index.fished
        ],
    }


def _ridge(estimate: Estimate) -> dict[str, Any] | None:
    inputs, ridge = estimate.inputs, estimate.inputs.settings.ridge
    if ridge is None or (ridge.weight == 0 and not ridge.searched):
        return None
    used = fits.tuned_fit(estimate).model.ridge

    def weight(name: str, value: float) -> Fact:
        kind: Kind = "beta" if round(value, 2) == value else "significant"
        return Origin("vpa/summary.csv", name=name)(value, kind)

    return {
        "weight": weight("lambda", used.weight),
        "eta": None if used.eta is None else weight("eta", used.eta),
        "eta_ages": inputs.age_range(setup.eta_ages(inputs)),
        "penalty": ridge.penalty,
        "by_age": fits.tuned_fit(estimate).model.penalises_by_age,
        "exponent": f"{ridge.exponent:g}",
        "weight_chosen": ridge.weight == "retrospective",
        "logarithmic": ridge.search == "logarithmic",
        "eta_chosen": ridge.eta == "retrospective",
        "bias_of": QUANTITY_NAMES[ridge.bias_of],
    }

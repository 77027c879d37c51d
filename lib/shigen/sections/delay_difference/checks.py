"""Named checks on the delay-difference fits."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.store import ReadOnlyResults
from shigen.results.support import last_year_informed
from shigen.sections.delay_difference.facts import (
    PRIOR_LABELS,
    convergence_facts,
    origin,
    sensitivity_facts,
)
from shigen.sections.delay_difference.fit.sensitivity import CHANCE_RANGE, RATIO_RANGE
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs
from shigen.sections.delay_difference.model.fitting import HIGHEST_RHAT, LEAST_ESS, MOST_DIVERGENCES
from shigen.stock.stock import Stock

EXTREME_P = 0.005  # at each end; a stock has dozens of these p-values
PILED_UP = 0.25
CATCH_MISMATCH = 0.05
_SIZES = ("ssb0_t", "break_point_t")

CONVERGENCE_RULE = f"Rhat {HIGHEST_RHAT}未満、ESS {LEAST_ESS}超、発散{MOST_DIVERGENCES:.0%}未満"
CONVERGENCE_FIX = msg(
    "Raise `delay_difference.sampler.draws` or `target_accept`, or narrow the priors that the "
    "data say little about"
)


def section_checks(stock: Stock, results: ReadOnlyResults) -> list[Check]:
    """Check each model's convergence, what it owes to its priors, and its predictions."""
    inputs = DelayDifferenceInputs(stock)
    convergence, priors, status, predictive = (
        results.read(f"delay_difference/{name}").set_index("model")
        for name in ("convergence", "priors", "status", "predictive_checks")
    )
    checks = [*_monthly_total(inputs), _last_year_informed(inputs)]
    for name in inputs.settings.models:
        label, made = inputs.settings.label(name), origin("convergence", model=name)
        checks += [
            convergence_check(name, label, convergence.loc[name], made),
            _size(name, label, priors.loc[[name]]),
            _predictions(inputs, name, predictive.loc[[name]]),
        ]
        if convergence.loc[name, "converged"]:
            f_prior = "monthly_f" if inputs.settings.models[name].step == "month" else "yearly_f"
            checks.append(sensitivity_check(name, label, status.loc[name], f_prior))
    return checks


def convergence_check(name: str, label: str, row: Any, made: Origin) -> Check:
    facts = convergence_facts(row, made)
    return Check(
        f"converged_{name}",
        f"サンプリングの収束（{label}）",
        ["Rhat ", facts["rhat"], "、ESS ", facts["ess"], "、発散", facts["divergences"], "%"],
        CONVERGENCE_RULE,
        passed=facts["converged"],
        message=msg(
            "`{name}` has not converged (R-hat {rhat:.3f}, ESS {ess:.0f}, {divergences:.1%} "
            "divergences), so it is marked and not ranked. {convergence_fix}",
            name=name,
            rhat=row["rhat"],
            ess=row["ess"],
            divergences=row["divergences"],
            convergence_fix=CONVERGENCE_FIX,
        ),
        caveat=f"遅延差分モデル（{label}）のサンプリングは収束しておらず、その推定値は信頼できない。",
    )


def _last_year_informed(inputs: DelayDifferenceInputs) -> Check:
    ends = (inputs.index_values(name).dropna().index.max() for name in inputs.settings.indices)
    return last_year_informed(int(max(ends)), inputs.years[-1], inputs.stock.units)


def _size(name: str, label: str, priors: pd.DataFrame) -> Check:
    piled = priors[priors[["at_low", "at_high"]].max(axis="columns") > PILED_UP]["parameter"]
    sizes = [parameter for parameter in piled if parameter in _SIZES]
    return Check(
        f"prior_bounds_{name}",
        f"資源の規模と事前分布の範囲（{label}）",
        "、".join(PRIOR_LABELS[size] for size in sizes) + "が端に集中" if sizes else "範囲内",
        "事後分布が事前分布の端に集中しない",
        passed=not sizes,
        message=msg(
            "In `{name}`, {sizes} piles up at a bound of its prior, which then decides the "
            "stock's size. Widen it under `delay_difference.priors`",
            name=name,
            sizes=joined(" and ", sizes),
        ),
        caveat=f"遅延差分モデル（{label}）による資源の規模は、データではなく事前分布の範囲で決まっている。",
    )


def sensitivity_check(name: str, label: str, row: Any, f_prior: str) -> Check:
    facts = sensitivity_facts(row, origin("status", model=name))
    ratio, below, above = ([low, "～", high] for low, high in facts["under_other_priors"].values())
    return Check(
        f"prior_sensitivity_{name}",
        f"資源状態の事前分布への依存（{label}）",
        ["B/Bmsy ", *ratio, "、Bmsyを下回る確率", *below, "%、Fmsyを上回る確率", *above, "%"],
        f"事前分布を変えたときの幅が、B/Bmsyで中央値の{RATIO_RANGE:.0%}以内、"
        f"確率で{100 * CHANCE_RANGE:.0f}ポイント以内",
        passed=not facts["rests_on_prior"],
        message=msg(
            "The status in `{name}` rests on its priors, most of all on `{prior}`: under others, "
            "B/Bmsy is {low:.2f} to {high:.2f}, and the chance of B < Bmsy {least:.0%} to "
            "{most:.0%}. Set `delay_difference.priors` from what is known of the stock",
            name=name,
            prior=f_prior if row["rests_on"] == "f" else row["rests_on"],
            low=row["b_ratio_min"],
            high=row["b_ratio_max"],
            least=row["p_below_bmsy_min"],
            most=row["p_below_bmsy_max"],
        ),
        caveat=f"遅延差分モデル（{label}）による資源状態の推定値は、事前分布の与え方に左右される。",
    )


def _predictions(inputs: DelayDifferenceInputs, name: str, checks: pd.DataFrame) -> Check:
    p = checks[["p_autocorrelation", "p_largest"]]
    odd = checks[((p < EXTREME_P) | (p > 1 - EXTREME_P)).any(axis="columns")]["index"].fillna("")
    series = joined(", ", (index or msg("the catch") for index in odd))
    return Check(
        f"predictive_{name}",
        f"事後予測チェック（{inputs.settings.label(name)}）",
        "、".join(inputs.index_label(i) if i else "漁獲量" for i in odd) or "該当なし",
        f"ベイズp値が{EXTREME_P}～{1 - EXTREME_P}を外れる系列がない",
        passed=odd.empty,
        message=msg(
            "`{name}` does not reproduce the residuals of {series}. Look for a trend or an "
            "outlier; a change in q can be given in `q_breaks`",
            name=name,
            series=series,
        ),
    )


def _monthly_total(inputs: DelayDifferenceInputs) -> Iterator[Check]:
    if years := inputs.monthly_years:
        sums = inputs.monthly_catch.loc[years].sum(axis="columns")
        gap = (sums / inputs.all_catches[years] - 1).abs()
        file = inputs.stock.settings.data.sources["monthly_catch"].file
        source = Origin(f"data/{file}", year=gap.idxmax())
        yield Check(
            "monthly_total",
            "月別漁獲量の合計と年間漁獲量の差",
            ["最大", source(gap.max(), "rate"), "%"],
            f"{CATCH_MISMATCH:.0%}以内",
            passed=bool(gap.max() <= CATCH_MISMATCH),
            message=msg(
                "The months of {gap} differ from its total by {most:.0%}, so the yearly and "
                "monthly models are fitted to different catches. Reconcile them",
                gap=gap.idxmax(),
                most=gap.max(),
            ),
        )

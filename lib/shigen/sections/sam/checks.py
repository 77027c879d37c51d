"""Named checks on the state-space model."""

from collections.abc import Iterator
from itertools import compress
from typing import TYPE_CHECKING

import pandas as pd

from shigen.age_structured import checks as shared
from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.sections.sam.diagnostics import SAME_MAXIMUM
from shigen.sections.sam.estimates import Fitted
from shigen.sections.sam.inputs import SamInputs
from shigen.sections.sam.parameters import NAMES
from shigen.sections.sam.residuals import LEVEL
from shigen.stock.spans import describe
from shigen.stock.units import listed

if TYPE_CHECKING:
    from shigen.sections.sam.analysis import SamFit

_OTHER_SSB = 0.1  # a relative difference that makes another solution matter
# At their limits, nothing fixes the stock's size, or one index fixes it without error.
_VITAL = ("q", "sigma_index")
_AT_LIMIT_FIXES = {
    "rho": msg("If it is near 1 use `f_correlation: full`, and if near 0 `independent`."),
    "sigma_numbers": msg("Give `survival_sd` or `recruitment_sd` a number, such as 0.01."),
    "sigma_index": msg("Let that index share a `sigma_group` with another."),
    "q": msg("The data do not tell the stock's size. Add an index, or estimate less."),
    "exponent": msg("Give that `exponent` a number."),
    **dict.fromkeys(("sigma_f", "sigma_catch"), msg("Use fewer `sigma_groups`.")),
    **dict.fromkeys(("a", "b", "k", "psi"), msg("Choose a simpler `recruitment`.")),
}


def section_checks(result: "SamFit") -> Iterator[Check]:
    own, inputs = result.estimate, result.estimate.inputs
    if isinstance(own, Fitted):
        yield at_bounds(result.parameters)
        yield from restarts_agree(result.restarts)
        yield missing_catch(inputs)
        yield shared.indices_up_to_date(own, list(inputs.indices))
        ssb = Row("sam/intervals", result.intervals, quantity="ssb", year=inputs.last_year)
        yield shared.ssb_precision(ssb)
        yield from _residuals(result.residual_tests)
        remedy = msg("try another `recruitment` or `f_correlation`")
        yield from shared.retrospective_checks("sam", result.retrospective(), remedy)
        if any(diagnostic.attempts for diagnostic in result.diagnostics):
            yield shared.refits_succeeded("sam", msg("a simpler model"), result.diagnostics)
    yield from shared.copied_catch(inputs.stock)
    yield from shared.unnamed_indices(inputs)


def limit_names(parameters: pd.DataFrame) -> list[str]:
    """Name, for documents, the parameters that have run to a limit."""
    rows = parameters[parameters["estimate_at_bound"]].to_dict("records")
    return [NAMES[r["parameter"]] + f"（{r['label']}）" * bool(r["label"]) for r in rows]


def series_names(tests: pd.DataFrame) -> list[str]:
    """Name, for documents, the series whose residuals fail a test."""
    rows = tests[tests["failed"]].to_dict("records")
    return [row["label"] + "の漁獲尾数" * (row["kind"] == "catch") for row in rows]


def missing_cells(inputs: SamInputs) -> str:
    """Name, for documents, the catches that are zero or blank."""
    years_by_ages: dict[tuple[int, ...], list[int]] = {}
    for year, missing in zip(
        inputs.catch_years, inputs.observed_catch.isna().to_numpy().T, strict=True
    ):
        if ages := tuple(compress(inputs.stock.ages, missing)):
            years_by_ages.setdefault(ages, []).append(year)
    years_of = inputs.stock.units.years
    return "、".join(f"{years_of(y)}の{inputs.age_range(a)}" for a, y in years_by_ages.items())


def at_bounds(parameters: pd.DataFrame) -> Check:
    held, names = parameters[parameters["estimate_at_bound"]], listed(limit_names(parameters))
    english = (f"{r.parameter} ({r.group}) = {r.estimate:.3g}" for r in held.itertuples())
    return Check(
        "parameters_within_bounds",
        "取りうる範囲の端に達したパラメータ",
        names or "なし",
        "なし",
        passed=held.empty,
        message=msg(
            "These parameters ran to a bound, and the errors hold them fixed: {names}. {fixes}",
            names=joined("; ", english),
            fixes=joined(" ", dict.fromkeys(_AT_LIMIT_FIXES[name] for name in held["parameter"])),
        ),
        critical=bool(held["parameter"].isin(_VITAL).any()),
        caveat=f"{names}は取りうる範囲の端に達しており、推定誤差はこれを固定して求めた。",
    )


def restarts_agree(table: pd.DataFrame) -> Iterator[Check]:
    if len(table) < 2:
        return
    agreeing, differs = int(table["at_estimate"].sum()), (table["ssb_ratio"] - 1).abs() > _OTHER_SSB
    better = table["gain"] >= SAME_MAXIMUM
    rivals = better | (differs & (table["gain"] > -shared.RIVAL_SHORTFALL))
    fix = msg("Estimate fewer parameters.")
    if better.any():
        best = table["start"].iloc[int(table["gain"].argmax())]
        fix = msg("Set `sam.start: {start}` to adopt the best.", start=best)
    yield Check(
        "restarts_agree",
        "初期値を変えたときの解の一致",
        f"{len(table)}通り中{agreeing}通り" + "（同程度以上の別解あり）" * bool(rivals.any()),
        "2通り以上が一致し、同程度以上に当てはまる別解がない",
        passed=agreeing > 1 and not rivals.any(),
        message=msg(
            "{agreeing} of {count} starts reached the estimate, and {rivals} found another that "
            "fits about as well or better (sam/restarts.csv). {fix}",
            agreeing=agreeing,
            count=len(table),
            rivals=rivals.sum(),
            fix=fix,
        ),
        critical=bool((better & differs).any()),
        caveat="状態空間資源評価モデルの解は初期値によって異なり、一つに定まっていない。",
    )


def missing_catch(inputs: SamInputs) -> Check:
    cells, missing = missing_cells(inputs), inputs.missing_catch
    english = (msg("age {age} in {years}", age=a, years=describe(y)) for a, y in missing.items())
    filled = "表に空欄であった分は、モデルの予測値で補って漁獲量に含めた。"
    return Check(
        "cells_without_catch",
        "漁獲尾数が0または空欄の年と年齢",
        cells or "なし",
        "なし",
        passed=not missing,
        message=msg(
            "The catch is 0 or blank at {cells}, and is treated as missing. If next to nothing was "
            "caught, enter that small catch: the model otherwise assumes that fishing went on.",
            cells=joined("; ", english),
        ),
        caveat=f"{cells}の漁獲尾数は0または空欄であり、欠測として扱った。"
        + filled * bool(inputs.stock.data.blank_catches),
    )


def _residuals(tests: pd.DataFrame) -> Iterator[Check]:
    if tests.empty:
        return
    failed = tests[tests["failed"]]
    yield Check(
        "one_step_residuals",
        "一期先予測残差に偏り、自己相関または非正規性のある系列",
        listed(series_names(tests)) or "なし",
        f"なし（検定全体の有意水準{LEVEL:.0%}）",
        passed=failed.empty,
        message=msg(
            "The one-step-ahead residuals are biased, autocorrelated or not normal for {series} "
            "(sam/residual_tests.csv), so the intervals may be too narrow. Try other "
            "`sigma_groups`, `f_correlation` or exponents.",
            series=joined(", ", failed["kind"] + " " + failed["series"]),
        ),
    )

"""What a reviewer would ask of the daily models and of the simulation."""

from collections.abc import Iterator

import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.replicates import enough_replicates, small_error
from shigen.sections.effort.model import terms
from shigen.sections.effort.models import AVERAGE, DailyModels
from shigen.sections.effort.record import Record
from shigen.sections.effort.saved import matching, row_of
from shigen.sections.effort.scenarios import BASE, Comparison

SMALLEST_P = 0.01
MOST_CAPPED = 0.05
_LEAST_COVERAGE = 0.8
_LARGEST_GAP = 0.05
# Catch in proportion to biomass is 1. Far beyond that, chiom is standing in for a year effect.
_STRONGEST_RESPONSE = 3
_RESPONSES = {terms.FLEETS: "出漁統数", terms.CATCH: "日別漁獲量"}


def section_checks(
    record: Record, models: DailyModels, comparison: Comparison, summary: pd.DataFrame
) -> list[Check]:
    """Check the data against the assessment, the state-space fits, and scenario S1."""
    ratio = row_of(comparison.effects, "effects", scenario=BASE, quantity="biomass")
    label, error = "資源量の比のモンテカルロ誤差（S1）", ratio["q50_se"] / ratio["q50"]
    return [
        _within_assessed_catch(record.yearly),
        _replay(record.yearly),
        _convergence(models.candidates),
        _biomass_response(models),
        *_descriptions(summary),
        _observed_catch(record.yearly, comparison.arms),
        _capping(comparison.arms),
        enough_replicates("effort", record.inputs.settings.replicates),
        small_error("effort", BASE, label, ratio.origin, error),
    ]


def _within_assessed_catch(yearly: pd.DataFrame) -> Check:
    share = yearly["catch_share"].max()
    return Check(
        name="daily_total",
        label="日別漁獲量の合計と資源評価の漁獲量の比",
        value=["最大", Origin("effort/yearly.csv")(share, "ratio")],
        criterion=f"{1 + _LARGEST_GAP}以下",
        passed=bool(share <= 1 + _LARGEST_GAP),
        message=(
            msg(
                "a year's daily catches sum to {share:.2f} times the assessment's catch. Check "
                "that they are tonnes of this stock alone, and check `fishing_year_starts`",
                share=share,
            )
        ),
    )


def _replay(yearly: pd.DataFrame) -> Check:
    gap = (yearly["replayed_biomass_t"] / yearly["biomass_t"] - 1).abs().max()
    return Check(
        name="replay",
        label="実際の漁獲量で再現した資源量と資源評価の差",
        value=["最大", Origin("effort/yearly.csv")(gap, "rate"), "%"],
        criterion=f"{_LARGEST_GAP:.0%}以下",
        passed=bool(gap <= _LARGEST_GAP),
        message=(
            msg(
                "under the observed catches, the simulated stock is up to {gap:.0%} off the "
                "assessed biomass. Check that numbers, F, M, `catch_equation` and the catches "
                "belong together",
                gap=gap,
            )
        ),
    )


def _convergence(candidates: pd.DataFrame) -> Check:
    failed, origin = int(candidates["aicc"].isna().sum()), Origin("effort/candidates.csv")
    return Check(
        name="convergence",
        label="収束しなかった候補モデル",
        value=[origin(len(candidates), "count"), "個中", origin(failed, "count"), "個"],
        criterion="0個",
        passed=failed == 0,
        message=msg(
            "{failed} candidate models failed and were left out. See effort/candidates.csv",
            failed=failed,
        ),
    )


def _biomass_response(models: DailyModels) -> Check:
    forms = {terms.FISHING: terms.GLM, terms.FLEETS: terms.GASSM, terms.CATCH: terms.GASSM}
    sizes = {
        part: abs(models.chosen(part, form, AVERAGE).estimates.get(terms.BIOMASS, 0.0))
        for part, form in forms.items()
    }
    part = max(sizes, key=sizes.__getitem__)
    origin = Origin("effort/coefficients.csv", part=part, model=AVERAGE, term=terms.BIOMASS)
    return Check(
        name="biomass_response",
        label="資源量の係数の絶対値（S1）",
        value=["最大", origin(sizes[part], "ratio")],
        criterion=f"{_STRONGEST_RESPONSE}以下",
        passed=bool(sizes[part] <= _STRONGEST_RESPONSE),
        message=(
            msg(
                "`chiom` has a size of {sizes:.1f} in the `{part}` model, too steep to carry to "
                "other biomasses. Add years that differ in biomass, or put it in "
                "`effort.leave_out`",
                sizes=sizes[part],
                part=part,
            )
        ),
    )


def _descriptions(summary: pd.DataFrame) -> Iterator[Check]:
    for part, response in _RESPONSES.items():
        fit = row_of(summary, "fit_summary", part=part, form=terms.GASSM)
        yield Check(
            name=f"autocorrelation_{part}",
            label=f"{response}の残差の自己相関（GASSM）",
            value=["p = ", fit.fact("p_value", "f_fine")],
            criterion=f"pが{SMALLEST_P}以上",
            passed=bool(fit["p_value"] >= SMALLEST_P),
            message=(
                msg(
                    "the `{part}` model's residuals are still autocorrelated, which can bias pC. "
                    "Look in their correlogram for a weekly or lunar cycle",
                    part=part,
                )
            ),
        )
        yield Check(
            name=f"coverage_{part}",
            label=f"{response}が90%区間に入った割合（GASSM）",
            value=[fit.fact("coverage", "percent"), "%"],
            criterion=f"{_LEAST_COVERAGE:.0%}以上",
            passed=bool(fit["coverage"] >= _LEAST_COVERAGE),
            message=(
                msg(
                    "only {coverage:.0%} of days lie in the `{part}` model's 90% band. Look in "
                    "the daily figure for a change in the fishery",
                    coverage=fit["coverage"],
                    part=part,
                )
            ),
        )


def _observed_catch(yearly: pd.DataFrame, arms: pd.DataFrame) -> Check:
    total, run = yearly["catch_t"].sum(), row_of(arms, "arms", scenario=BASE, arm="with")
    return Check(
        name="observed_catch",
        label="実際の総漁獲量と休漁ありの中央値の比（S1）",
        value=run.origin(total / run["catch_t_q50"] if total else None, "ratio"),
        criterion="実際の値が90%区間内",
        passed=bool(run["catch_t_q05"] <= total <= run["catch_t_q95"]),
        message=(
            msg(
                "the observed total catch is outside S1's 90% interval with closures, so the "
                "simulation is not of this fishery. Compare the yearly series with the data"
            )
        ),
    )


def _capping(arms: pd.DataFrame) -> Check:
    share = matching(arms, scenario=BASE)["capped_share"].max()
    return Check(
        name="capped",
        label="漁獲量が上限に達した試行の割合（S1）",
        value=[Origin("effort/arms.csv", scenario=BASE)(share, "rate"), "%"],
        criterion=f"{MOST_CAPPED:.0%}以下",
        passed=bool(share <= MOST_CAPPED),
        message=(
            msg(
                "in {share:.0%} of S1's replicates the daily models catch nearly the whole stock, "
                "so the ratios' intervals depend on the cap. See whether catch responds to `chiom`",
                share=share,
            )
        ),
    )

"""What a reviewer would ask of the reference points."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.replicates import enough_replicates, small_error
from shigen.results.rounding import number_text
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.conditions import Conditions
from shigen.sections.reference_points.definitions import definitions, is_constant
from shigen.sections.reference_points.equilibria import assumptions, is_simulated
from shigen.sections.reference_points.in_force import obstacle
from shigen.sections.reference_points.names import target_words
from shigen.sections.reference_points.per_recruit import own_settings
from shigen.sections.reference_points.state_checks import above_ban, current_f_typical, highest_f
from shigen.stock.stock import required
from shigen.stock.units import Units

LARGEST_DRIFT = 0.05
LARGEST_F_MSY = 3.0  # unless the stock's own M or F is high
LARGEST_REVISION = 0.2
LARGEST_EXTRAPOLATION = 1.0
FEWEST_PAST_YEARS = 10
_SOURCE = "reference_points/computed_points"


def section_checks(conditions: Conditions, results: ReadOnlyResults) -> list[Check]:
    """Return the named checks on every model's points, from the saved tables."""
    settings, computed = own_settings(conditions), results.read(_SOURCE)
    f_msy = results.read("reference_points/f_msy")
    checks = [enough_replicates("reference_points", settings.replicates)] * is_simulated(conditions)
    f_limit = _largest_credible_f(conditions)
    for model in conditions.models:
        pinned = settings.adopted if model == conditions.adopted else None
        advises = model == conditions.adopted and not pinned
        own = _Model(conditions, computed, model, advises)
        start = len(checks)
        checks.append(own.found())
        if own.target["reached"]:
            checks += own.soundness(f_msy.loc[f_msy["model"] == model, "computed_f"].max(), f_limit)
            checks += own.within_experience(conditions.history["ssb_t"].dropna())
            checks += [own.still_holds(pinned.target_t)] if pinned else []
        if model != conditions.adopted:
            checks[start:] = [replace(check, caveat="") for check in checks[start:]]
    points = results.read("reference_points/points")
    return [*checks, *current_f_typical(conditions), *above_ban(conditions, points)]


def _largest_credible_f(conditions: Conditions) -> float:
    """Return 3, or if higher 4 M or twice the highest F at age of the stock's median year."""
    past = highest_f(conditions)
    usual = past.median() if len(past) else conditions.current_f.max()
    own = max(2 * usual, 4 * conditions.biology.natural_mortality.max())
    return max(LARGEST_F_MSY, round(float(own), 1))


class _Model:
    def __init__(
        self, conditions: Conditions, points: pd.DataFrame, model: str, advises: bool
    ) -> None:
        self.stock, self.points, self.model, self.advises = conditions.stock, points, model, advises
        recruitment = required(self.stock.settings.recruitment, "recruitment")
        self.which = recruitment.which(assumptions(conditions, model).label)
        words = target_words(self.stock, model)
        self.f, self.ssb = words["f"], words["ssb"]
        self.target, self.limit, self.unfished = (
            Row(_SOURCE, points, model=model, point=p) for p in ("target", "limit", "unfished")
        )

    def found(self) -> Check:
        fault = obstacle(self.stock, self.points, self.model)
        return Check(
            f"points_found_{self.model}",
            f"管理基準値の算出{self.which}",
            "算出できない" if fault else "算出できた",
            "目標、限界および禁漁水準がすべて定まる",
            passed=fault is None,
            message=msg("{cause}. {fix}", cause=fault.cause, fix=fault.fix) if fault else "",
        )

    def soundness(self, largest_f: float, f_limit: float) -> Iterator[Check]:
        target, proxy = self.target, definitions(self.stock, self.model).proxy
        simulated = not is_constant(self.stock, self.model)
        error = target["ssb_se_t"] / target["ssb_t"]
        label = f"{self.ssb}のモンテカルロ誤差{self.which}"
        if simulated:
            yield small_error("reference_points", self.model, label, target.origin, error)
        yield Check(
            f"msy_interior_{self.model}",
            f"{self.f}の年齢別の最大値{self.which}",
            target.origin(largest_f, "f"),
            f"{f_limit:g}以下",
            passed=bool(largest_f <= f_limit),
            message=msg(
                "{f} is F = {largest_f:.1f}, which takes nearly every fish of that age. Check the "
                "selectivity, or choose a more cautious `target`",
                f=self.f,
                largest_f=largest_f,
            )
            if proxy
            else (
                msg(
                    "with model `{model}`, yield peaks only at F = {largest_f:.1f}, which takes "
                    "nearly every fish of that age. Check the selectivity and the curve's slope",
                    model=self.model,
                    largest_f=largest_f,
                )
            ),
            critical=self.advises,
            caveat=f"算出した{self.f}は、その年齢の魚をほぼ獲り尽くすほど高く、"
            f"{'選択率' if proxy else '選択率と再生産関係'}の仮定に強く依存する。",
        )
        if simulated:
            yield self._equilibrium()
        if ratio := self.limit.ratio("ssb_t", target["ssb_t"]):
            yield Check(
                f"limit_below_target_{self.model}",
                f"限界管理基準値の目標管理基準値に対する比{self.which}",
                ratio,
                "1以下",
                passed=ratio.value <= 1,
                message=msg(
                    "with model `{model}`, the limit is above {ssb}. Lower `limit`",
                    model=self.model,
                    ssb=self.ssb,
                ),
                critical=self.advises,
                caveat="算出した限界管理基準値は、目標管理基準値を上回っている。",
            )

    def _equilibrium(self) -> Check:
        worst = max(self.target, self.unfished, key=lambda row: abs(row["drift"]))
        drift = abs(worst["drift"])
        return Check(
            f"equilibrium_{self.model}",
            f"計算期間を4分の3にしたときの{self.ssb}とSB0の変化{self.which}",
            [worst.origin(drift, "rate"), "%"],
            f"{LARGEST_DRIFT:.0%}以下",
            passed=drift <= LARGEST_DRIFT,
            message=(
                msg(
                    "with model `{model}`, a run a quarter shorter moves {ssb} or SB0 by "
                    "{drift:.0%}, so this is no equilibrium. Raise `years_to_equilibrium`, and "
                    "check that the stock can replace itself without fishing",
                    model=self.model,
                    ssb=self.ssb,
                    drift=drift,
                )
            ),
            critical=self.advises,
            caveat="管理基準値を求めたシミュレーションは平衡状態に達しておらず、"
            "その値は計算期間によって変わる。",
        )

    def within_experience(self, past: "pd.Series[float]") -> Iterator[Check]:
        if len(past) < FEWEST_PAST_YEARS:
            return
        ratio = self.target["ssb_t"] / past.max()
        times = number_text(self.target.origin(ratio, "ratio"), Units())
        yield Check(
            f"within_experience_{self.model}",
            f"{self.ssb}の過去最大の親魚量に対する比{self.which}",
            self.target.origin(ratio, "ratio"),
            f"{LARGEST_EXTRAPOLATION:g}以下",
            passed=bool(ratio <= LARGEST_EXTRAPOLATION),
            message=(
                msg(
                    "with model `{model}`, {ssb} is {ratio:.3g} times the largest spawning "
                    "biomass seen, where there are no data. Say so in the report",
                    model=self.model,
                    ssb=self.ssb,
                    ratio=ratio,
                )
            ),
            caveat=f"算出した{self.ssb}は過去のどの年の親魚量よりも大きく（最大値の{times}倍）、"
            "観測のない範囲への外挿に基づいている。",
        )

    def still_holds(self, pinned: float) -> Check:
        ratio = self.target["ssb_t"] / pinned
        return Check(
            "adopted_points_hold",
            f"再計算した{self.ssb}の目標管理基準値に対する比",
            self.target.origin(ratio, "ratio"),
            f"{1 - LARGEST_REVISION:g}～{1 + LARGEST_REVISION:g}",
            passed=abs(ratio - 1) <= LARGEST_REVISION,
            message=msg(
                "{ssb} is now {ratio:.2f} times the adopted target. Consider a revision",
                ssb=self.ssb,
                ratio=ratio,
            ),
            caveat=f"最新のデータで再計算した{self.ssb}は、目標管理基準値の{ratio:.2f}倍である。",
        )

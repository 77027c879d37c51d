"""The eight checks by which one model is accepted, and those on what spict passes over."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.table import Cell
from shigen.sections.spict import inputs
from shigen.sections.spict.model.diagnostics import TESTS
from shigen.sections.spict.words import KINDS, MODEL, OUTCOMES, model_label

if TYPE_CHECKING:
    from shigen.sections.spict.analysis import SpictFit

SIGNIFICANT, STRONGLY = 0.05, 0.01
LARGEST_RHO = 0.25
LARGEST_SE, LARGEST_SIGMA = 3.0, 1.5
RIVAL = 2.0  # an objective this near the best fits about as well
_Z95 = 1.959964
_RATIOS = ["b_ratio", "f_ratio"]
_REMEDIES = {
    "no_minimum": msg(
        "The search found no minimum. Give priors on `n` and `r`, or fix `n`, and look for a "
        "slip in the series"
    ),
    "zero_variance": msg(
        "A variance ran to 0, so there are no estimates. Give a prior on it (`sigma_biomass`, "
        "`sigma_index`, `sigma_f` or `sigma_catch`), or restore those on `alpha` and `beta`"
    ),
    "ran_away": msg(
        "The fit ran away: the data do not determine the stock's size or productivity. Give "
        "priors on `r` and on `k_t` or one index's `q`, or add an index with more contrast"
    ),
}


class Acceptance:
    """The checks of one model."""

    def __init__(self, fit: "SpictFit", model: str) -> None:
        self._fit, self._model, self._settings = fit, model, inputs.own_settings(fit.stock)
        self._several = len(self._settings.models) > 1
        (self._row,) = self._rows("fits").to_dict("records")

    def _rows(self, name: str) -> pd.DataFrame:
        table = getattr(self._fit, name)
        return pd.DataFrame() if table is None else table[table["model"] == self._model]

    def _fact(self, table: str, value: float, kind: Any = "ratio") -> Any:
        return Origin(f"spict/{table}.csv", model=self._model)(value, kind)

    def _check(
        self, name: str, label: str, value: Cell, criterion: str, passed: Any, **more: Any
    ) -> Check:
        label += f"（{model_label(self._settings, self._model)}）" * self._several
        said = msg("Model `{model}`: {message}", model=self._model, message=more.pop("message"))
        return Check(f"{name}_{self._model}", label, value, criterion, bool(passed), said, **more)

    def _caveat(self, finding: str) -> str:
        return f"{MODEL}の点検で、{finding}"

    def __iter__(self) -> Iterator[Check]:
        yield self._convergence()
        if self._row["converged"]:
            yield from (self._variances(), *self._residuals(), *self._retrospective())
            yield from (self._curve(), self._uncertainty(), *self._starts(), self._causes())
            yield from (*self._hindcast(), *self._refits(), *self._reference_points())

    def _convergence(self) -> Check:
        outcome, alone = self._row["outcome"], not self._fit.kept
        label = model_label(self._settings, self._model)
        return self._check(
            "convergence",
            "①収束",
            OUTCOMES[outcome],
            "最小点で全パラメータが定まる",
            self._row["converged"],
            message=_REMEDIES.get(outcome, ""),
            critical=alone,
            caveat=f"{MODEL}の推定値は得られなかった。"
            if alone
            else f"{MODEL}のうち{label}は推定値が得られず、結果から除いた。",
        )

    def _variances(self) -> Check:
        own = self._rows("estimates").query("quantity.str.startswith('sigma')")
        name, index, largest = own.nlargest(1, "se_log")[["quantity", "index", "se_log"]].iloc[0]
        return self._check(
            "variances",
            "②誤差の大きさ（σ）の対数の標準誤差",
            ["最大", self._fact("estimates", largest)],
            f"{LARGEST_SE:g}未満",
            largest < LARGEST_SE,
            message=msg(
                "`{name}` is near 0 and hardly determined, so the intervals may be too narrow. "
                "Give it a prior",
                name=f"{name}.{index}".rstrip("."),
            ),
            caveat=self._caveat("誤差の大きさが定まらず、信頼区間が狭すぎる可能性が示された。"),
        )

    def _residuals(self) -> Iterator[Check]:
        least = self._rows("residual_tests").set_index("series")[TESTS].min(axis=1).dropna()
        if len(least):
            failed = least.index[least < SIGNIFICANT]
            finding = "残差がモデルの仮定を満たさないことが示された。"
            yield self._check(
                "residuals",
                "③OSA残差の検定",
                f"{len(least)}系列中{len(failed)}系列で有意",
                "いずれも有意でない（5%水準）",
                failed.empty,
                message=msg(
                    "The one-step-ahead residuals of {names} are biased, autocorrelated or not "
                    "normal. Slight violations are usual; look at the figure of residuals",
                    names=", ".join(failed),
                ),
                caveat=self._caveat(finding) if least.min() < STRONGLY else "",
            )

    def _retrospective(self) -> Iterator[Check]:
        if (mohn := self._rows("mohn")).empty:
            return
        rho = mohn.set_index("quantity")["rho"][_RATIOS]
        runs = self._rows("retrospective").set_index("year")
        ends = runs[(runs.index == runs["last_year"]) & (runs["peel"] > 0)]
        shifts = np.log(ends[_RATIOS] / runs[runs["peel"] == 0][_RATIOS].loc[ends.index].to_numpy())
        errors = self._rows("by_year").set_index("year").loc[ends.index]
        limits = _Z95 * errors[[f"{name}_se" for name in _RATIOS]].to_numpy()
        outside = int((np.abs(shifts) > limits).any(axis=1).sum())
        b, f = (self._fact("mohn", value) for value in rho)
        yield self._check(
            "retrospective",
            "④B/BmsyとF/FmsyのMohnのρ",
            [b, "、", f, f"（区間外{outside}回）" * bool(outside)],
            f"±{LARGEST_RHO:g}以内、各回が95%区間内",
            rho.abs().max() <= LARGEST_RHO and not outside,
            message=msg(
                "Mohn's rho is {b:.2f} for B/Bmsy and {f:.2f} for F/Fmsy, and {outside} of the "
                "peels end outside the 95% intervals. Review the latest index values",
                b=b.value,
                f=f.value,
                outside=outside,
            ),
            caveat=self._caveat(
                "データを追加するたびに最近年の推定値が大きく変わる傾向が認められた。"
            ),
        )

    def _curve(self) -> Check:
        values = self._rows("estimates").groupby("quantity")["estimate"].first()
        peak = values["deterministic_bmsy_t"] / values["k_t"]
        return self._check(
            "production_curve",
            "⑤余剰生産量曲線の形（Bmsy/K）",
            self._fact("estimates", peak),
            "0.1～0.9",
            0.1 <= peak <= 0.9,
            message=msg(
                "Bmsy is {peak:.2f} of K, which is implausible. Narrow the prior on `n`", peak=peak
            ),
            caveat=self._caveat("余剰生産量曲線の形が極端であることが示された。"),
        )

    def _uncertainty(self) -> Check:
        orders = [orders_spanned(self._row[name], self._row[f"{name}_se"]) for name in _RATIOS]
        sigma = self._rows("estimates").query("quantity.str.startswith('sigma')")["estimate"].max()
        return self._check(
            "uncertainty",
            "⑥B/BmsyとF/Fmsyの95%信頼区間の桁差、最大のσ",
            [f"{orders[0]}桁と{orders[1]}桁、σは", self._fact("estimates", sigma)],
            f"桁差は1以下、σは{LARGEST_SIGMA:g}以下",
            max(orders) <= 1 and sigma <= LARGEST_SIGMA,
            message=msg(
                "The intervals of the status span up to {orders} orders of magnitude, and the "
                "largest sigma is {sigma:.2f}. Add data or well-founded priors",
                orders=max(orders),
                sigma=sigma,
            ),
            caveat=self._caveat("推定値の不確実性が非常に大きいことが示された。"),
        )

    def _starts(self) -> Iterator[Check]:
        if len(starts := self._rows("starts")) > 1:
            # One that ran away counts if it fits as well: the data then cannot rule it out.
            rival = (starts["excess"] < RIVAL) & (starts["outcome"] != "no_minimum")
            ended = starts[rival | (starts["outcome"] == "converged")]
            others = ended[~ended["agrees"]]
            finding = "データに同程度に当てはまる別の解が見つかった。"
            yield self._check(
                "starting_values",
                "⑦初期値を変えた推定",
                f"{len(starts)}回中{len(ended)}回が解に達し、{len(ended) - len(others)}回が一致",
                "解に達した回がすべて一致",
                others.empty,
                message=msg(
                    "{count} of the starts ended at other optima, whose objectives differ by "
                    "{excess:+.2f} or more. See spict/starts.csv, and narrow the priors",
                    count=len(others),
                    excess=others["excess"].min(),
                ),
                caveat=self._caveat(finding) if (others["excess"] < RIVAL).any() else "",
            )

    def _causes(self) -> Check:
        share = process_share(self._rows("causes"))
        return self._check(
            "causes",
            "⑧資源量の変化に占めるプロセス誤差の割合",
            [self._fact("causes", share, "percent"), "%"],
            "50%以下",
            share <= 0.5,
            message=msg(
                "Process error makes {share:.0%} of the changes in biomass, so production and the "
                "catch explain little. Take the reference points with caution",
                share=share,
            ),
            caveat=self._caveat(
                "資源量の変化の過半が余剰生産と漁獲では説明できないことが示された。"
            ),
        )

    def _hindcast(self) -> Iterator[Check]:
        if len(mase := self._rows("mase")):
            worse = int((mase["mase"] >= 1).sum())
            others = f"（{len(mase)}系列中{worse}系列は1以上）" * (0 < worse < len(mase))
            yield self._check(
                "hindcast",
                "指標値の予測誤差（MASE）の最小値",
                [self._fact("mase", mase["mase"].min()), others],
                "1未満",
                mase["mase"].min() < 1,
                message=msg("It predicts no index better than that index's previous value does"),
            )

    def _refits(self) -> Iterator[Check]:
        if len(refits := self._rows("refits")):
            failed = refits[~refits["converged"]]
            names = {"retrospective": msg("peel"), "hindcast": msg("hindcast")}
            yield self._check(
                "refits",
                "データを除いた再推定の収束",
                f"{len(refits)}回中{len(refits) - len(failed)}回",
                "すべて収束",
                failed.empty,
                message=msg(
                    "Mohn's rho and MASE leave out what did not converge: {which}. Lower "
                    "`spict.peels` if the series is short",
                    which=joined(
                        ", ", (names[k] + f" {n}" for k, n in failed[["kind", "peel"]].to_numpy())
                    ),
                ),
            )

    def _reference_points(self) -> Iterator[Check]:
        if inputs.option(self._settings, self._model, "reference_points") == "stochastic":
            yield self._check(
                "reference_points",
                "用いた管理基準値",
                KINDS[self._row["reference_points"]],
                "確率論的な値の近似式が成り立つ",
                self._row["reference_points"] == "stochastic",
                message=msg(
                    "The stochastic reference points need n above 1 and a small process error. "
                    "They fail at n = {n:.2f} and Fmsy = {f:.2f}, so the deterministic ones are "
                    "used. To choose those, set `reference_points: deterministic`",
                    n=self._row["n"],
                    f=self._row["fmsy"],
                ),
            )


def orders_spanned(value: float, se_log: float) -> int:
    """Return ⌊log₁₀ upper⌋ − ⌊log₁₀ lower⌋ of the 95% interval.

    >>> orders_spanned(1.2, 0.2), orders_spanned(1.2, 1.5)
    (1, 3)
    """
    lower, upper = np.floor((np.log(value) + _Z95 * se_log * np.array([-1, 1])) / np.log(10))
    return int(upper - lower)


def process_share(causes: pd.DataFrame) -> float:
    """Return Σ|process error| over itself plus Σ|production − catch|."""
    error = causes["process_error_t"].abs().sum()
    return float(error / (error + (causes["production_t"] - causes["catch_t"]).abs().sum()))

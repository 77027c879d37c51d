"""What a reviewer would ask of a production model."""

from functools import cached_property

import pandas as pd

from shigen.messages import joined, msg
from shigen.results.catches import uses_latest_catch
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.replicates import enough_replicates
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.results.support import advice_precision, within_past_catch, within_past_f
from shigen.results.table import Cell
from shigen.sections.production.fits import own_settings
from shigen.stock.stock import Stock
from shigen.stock.units import listed

WIDEST_RATIO = 5.0
LARGEST_RHO = 0.25
LARGEST_B0_OVER_K = 1.5
LARGEST_FAILED_SHARE = 0.05
# Another optimum matters if its B/Bmsy differs by more than this.
SAME_STATUS = 0.1
_INTERVAL_ERRORS = 1.645  # half the width of a 90% interval
_LIMIT_WORDS = {"r": "r", "k": "K", "biomass": "資源量"}
_CRITICAL = ("r_and_k_separable", "optimum_interior", "refits_converged")
_CAVEATS = {
    "r_and_k_separable": "データからは内的自然増加率と環境収容力を区別できず、"
    "資源の規模は定まらない。",
    "optimum_interior": "プロダクションモデルの推定値は探索範囲の端にあり、"
    "データからは定まっていない。",
    "refits_converged": "プロダクションモデルの再推定には収束しないものがあり、"
    "信頼区間は実際より狭い可能性がある。",
    "single_optimum": "プロダクションモデルには、同程度に当てはまり資源状態の異なる別の解がある。",
    "first_biomass": "初年の資源量の推定値は環境収容力を大きく上回り、モデルの仮定と整合しない。",
    "residuals": "プロダクションモデルの残差は独立な正規分布に従っておらず、"
    "信頼区間は実際より狭い可能性がある。",
    "retrospective": "プロダクションモデルによる最終年の資源量は、"
    "データを加えるたびに同じ向きに修正される傾向がある。",
}


def section_checks(stock: Stock, results: ReadOnlyResults) -> list[Check]:
    """Return the named checks on every scenario, from the saved tables."""
    settings = own_settings(stock)
    last_year = int(results.read("production/fits")["abc_year"].min()) - 2
    checks = [
        enough_replicates("production", settings.replicates),
        uses_latest_catch(stock, "production", last_year),
    ]
    for name in settings.scenarios:
        review = Review(stock, results, name)
        checks += [*review.soundness(), *review.diagnostics()]
    return [*checks, *Review(stock, results, settings.adopted_name).support()]


class Review:
    """One scenario's saved results, and the checks on them."""

    def __init__(self, stock: Stock, results: ReadOnlyResults, scenario: str) -> None:
        self._results, self._name, self._settings = results, scenario, own_settings(stock)
        self.stock = stock

    def table(self, name: str) -> pd.DataFrame:
        table = self._results.read(f"production/{name}")
        return table[table["scenario"] == self._name]

    def row(self, name: str, **keys: object) -> Row:
        return Row(f"production/{name}", self.table(name), scenario=self._name, **keys)

    @cached_property
    def accepted(self) -> pd.DataFrame:
        """The profile's rows that the data do not reject."""
        return self.table("profile").query("accepted")

    @cached_property
    def rival(self) -> Row | None:
        """Another local optimum that fits about as well, with a different status."""
        optima = self.table("optima")
        differs = (optima["b_ratio"] / optima["b_ratio"].iloc[0] - 1).abs() > SAME_STATUS
        rivals = optima[differs & (optima["ss"] <= self.accepted["threshold"].iloc[0])]
        return self.row("optima", rank=rivals["rank"].iloc[0]) if len(rivals) else None

    def soundness(self) -> list[Check]:
        """Return the checks whose failure leaves the ABC without support."""
        return [self._separable(), self._interior(), self._refits()]

    def diagnostics(self) -> list[Check]:
        checks = [self._single_optimum(), self._start(), self._residuals(), self._retrospective()]
        return [check for check in checks if check]

    def support(self) -> list[Check]:
        """Return the checks that set the ABC against the stock's history and its own interval."""
        fit, past = self.row("fits"), self.table("by_year")
        lower, origin = self.row("intervals", quantity="abc_t")["lower"], fit.origin
        if fit["abc_t"]:  # from the interval's end to one standard error, on a log scale
            lower = fit["abc_t"] * (lower / fit["abc_t"]) ** (1 / _INTERVAL_ERRORS)
        fix = msg("The index must show both a fall and a recovery; narrow `r_range` if it does not")
        return [
            *within_past_catch(fit["abc_t"], past["catch_t"], origin),
            within_past_f(fit["f_limit"], past["harvest_rate"].dropna(), origin),
            advice_precision(fit["abc_t"], lower, origin, fix),
        ]

    def _check(
        self, name: str, label: str, value: Cell, criterion: str, *, passed: bool, why: str
    ) -> Check:
        several = len(self._settings.scenarios) > 1
        advises = self._name == self._settings.adopted_name
        return Check(
            f"{name}_{self._name}",
            f"{label}（{self._name.upper()}）" if several else label,
            value,
            criterion,
            passed=bool(passed),
            message=msg("in scenario `{name}`, {why}", name=self._name, why=why),
            critical=advises and name in _CRITICAL,
            caveat=_CAVEATS[name] if advises else "",
        )

    def _separable(self) -> Check:
        r, k = self.accepted["r"], self.row("intervals", quantity="k_t")
        r_ratio, k_ratio = r.max() / r.min(), k["upper"] / k["lower"]
        origin = Origin("production/profile.csv", scenario=self._name)
        is_cut = self.table("profile")["r"].agg(["min", "max"]).isin(r).any()
        times = "倍以上（区間が探索範囲の端に達する）" if is_cut else "倍"
        return self._check(
            "r_and_k_separable",
            "rとKの識別",
            ["rは", origin(r_ratio, "decimal"), times, "、Kは", k.origin(k_ratio, "decimal"), "倍"],
            f"90%信頼区間の上限が下限の{WIDEST_RATIO:g}倍以下",
            passed=max(r_ratio, k_ratio) <= WIDEST_RATIO,
            why=(
                msg(
                    "the data cannot tell r from K: r may be {least:.2g} to {most:.2g}, and K "
                    "{lower:,.0f} to {upper:,.0f} t. The index needs both a fall and a recovery. "
                    "Narrow `r_range` from life history, set `b0_over_k`, or use `catch_rule`",
                    least=r.min(),
                    most=r.max(),
                    lower=k["lower"],
                    upper=k["upper"],
                )
            ),
        )

    def _interior(self) -> Check:
        found = self.row("optima", rank=1)["at_limits"]
        names = found.split() if isinstance(found, str) else []
        return self._check(
            "optimum_interior",
            "探索範囲の端に達した推定値",
            listed(_LIMIT_WORDS[name] for name in names) or "なし",
            "なし",
            passed=not names,
            why=(
                msg(
                    "{names} ended at a limit of the search, so the data do not fix the estimate. "
                    "Review `r_range`, `b0_over_k` and the index",
                    names=joined(" and ", names),
                )
            ),
        )

    def _refits(self) -> Check:
        row, peels = self.row("intervals", quantity="r"), self.row("mohn")["failed"]
        share = row["failed"] / self._settings.replicates
        lost = "" if pd.isna(peels) else msg(", nor did the peels that end in {peels}", peels=peels)
        return self._check(
            "refits_converged",
            "再推定の収束",
            ["収束しない試行は", row.origin(share, "rate"), "%"],
            f"{LARGEST_FAILED_SHARE:.0%}以下で、レトロスペクティブ解析はすべて収束",
            passed=share <= LARGEST_FAILED_SHARE and not lost,
            why=msg(
                "{failed} bootstrap refits did not converge{lost}. They are left out",
                failed=row["failed"],
                lost=lost,
            ),
        )

    def _single_optimum(self) -> Check:
        rival = self.rival
        return self._check(
            "single_optimum",
            "同程度に当てはまる別の解",
            ["あり（B/Bmsyは", rival.fact("b_ratio", "ratio"), "）"] if rival else "なし",
            "なし",
            passed=rival is None,
            why=msg("another optimum fits about as well, with a different status. See optima.csv"),
        )

    def _start(self) -> Check | None:
        if self._settings.b0_over_k is not None:
            return None
        ratio = self.row("fits").fact("b0_over_k", "ratio")
        return self._check(
            "first_biomass",
            "初年の資源量のKに対する比",
            ratio,
            f"{LARGEST_B0_OVER_K:g}以下",
            passed=ratio <= LARGEST_B0_OVER_K,
            why=msg(
                "the first biomass is {value:.1f} times K. Consider `b0_over_k: 1`",
                value=ratio.value,
            ),
        )

    def _residuals(self) -> Check | None:
        row = self.row("residual_tests")
        if not (lagged := row.known("autocorrelation", "ratio")):
            return None
        return self._check(
            "residuals",
            "残差の自己相関と正規性",
            ["自己相関は", lagged, "、正規性のp値は", row.fact("normality_p", "f_fine")],
            "いずれも5%水準で有意でない",
            passed=abs(lagged.value) <= row["bound"] and row["normality_p"] >= 0.05,
            why=(
                msg(
                    "the residuals are not independent and normal (autocorrelation {value:.2f}, "
                    "Shapiro-Wilk p {normality_p:.3f}), so the intervals may be too narrow",
                    value=lagged.value,
                    normality_p=row["normality_p"],
                )
            ),
        )

    def _retrospective(self) -> Check | None:
        if not (rho := self.row("mohn").known("rho", "ratio")):
            return None
        return self._check(
            "retrospective",
            "資源量のMohnのρ",
            rho,
            f"±{LARGEST_RHO:g}以内",
            passed=abs(rho.value) <= LARGEST_RHO,
            why=msg(
                "Mohn's rho of biomass is {value:.2f}. Review the latest index values",
                value=rho.value,
            ),
        )

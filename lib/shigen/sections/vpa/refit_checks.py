"""Checks on how far the estimate moves when it is refitted."""

from collections.abc import Iterator, Sequence

from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.results.support import Factor, ratio
from shigen.sections.vpa.diagnostics import Diagnostic
from shigen.sections.vpa.estimates import Estimate

RHO_LIMIT = 0.25
OFF_CENTRE_LIMIT = 1.25
# Shares of refits that may fail. An index that the fit cannot do without is a finding, not a fault.
_TOLERATED_FAILURES = {"bootstrap": 0.05, "leave_one_out": 1.0}
_MOST_LOST_REPLICATES = 0.25


def refit_checks(estimate: Estimate, diagnostics: Sequence[Diagnostic]) -> Iterator[Check]:
    by_name = {diagnostic.name: diagnostic for diagnostic in diagnostics}
    if peels := by_name.get("retrospective"):
        biomass, ssb = (Row("vpa/mohn", peels.summary, quantity=q) for q in ("biomass", "ssb"))
        yield _retrospective_bias(biomass, ssb)
        yield _retrospective_error(biomass, ssb)
    if intervals := by_name.get("bootstrap"):
        ssb = Row(
            "vpa/bootstrap", intervals.by_year, quantity="ssb", year=estimate.inputs.last_year
        )
        yield _precision(ssb)
        yield _centred(ssb)
    if any(diagnostic.attempts for diagnostic in diagnostics):
        yield _failed_refits(diagnostics)


def _retrospective_bias(*rows: Row) -> Check:
    biomass, ssb = (row.fact("rho", "ratio") for row in rows)
    worst, what = max((biomass.value, "資源量"), (ssb.value, "親魚量"), key=lambda x: abs(x[0]))
    return Check(
        "retrospective_bias",
        "レトロスペクティブバイアス（Mohnのρ）",
        ["資源量 ", biomass, "、親魚量 ", ssb],
        f"いずれも±{RHO_LIMIT:g}以内",
        bool(abs(worst) <= RHO_LIMIT),
        msg(
            "Mohn's rho is {value:.2f} for biomass and {value_2:.2f} for SSB. Review the indices "
            "and M, or tune with `ridge: {{lambda: retrospective}}`.",
            value=biomass.value,
            value_2=ssb.value,
        ),
        caveat=f"最終年の{what}を平均で{abs(worst):.0%}{'過大' if worst > 0 else '過小'}に"
        "推定する傾向がある。",
    )


def _retrospective_error(*rows: Row) -> Check:
    """Revisions up and down cancel in Mohn's rho, but not here."""
    biomass, ssb = (row.fact("mean_absolute_error", "ratio") for row in rows)
    worst, what = max((biomass.value, "資源量"), (ssb.value, "親魚量"))
    return Check(
        "retrospective_error",
        "レトロスペクティブ解析の平均絶対誤差",
        ["資源量 ", biomass, "、親魚量 ", ssb],
        f"いずれも{RHO_LIMIT:g}以下",
        bool(worst <= RHO_LIMIT),
        msg(
            "A last year's estimate is on average {value:.0%} off for biomass and {value_2:.0%} "
            "for SSB, up or down (vpa/mohn.csv). Add an index, or use fewer unknowns.",
            value=biomass.value,
            value_2=ssb.value,
        ),
        caveat=f"最終年の{what}の推定値は、後年のデータを加えた推定値から平均で{worst:.0%}ずれる。",
    )


def _precision(ssb: Row) -> Check:
    factor = Factor(ratio(ssb["upper"], ssb["lower"]), doubtful=5, unsound=10)
    return factor.check(
        "ssb_precision",
        "最終年の親魚量の信頼区間の上限の下限に対する比",
        ssb.origin,
        msg(
            "The interval for SSB in {year} spans a factor of {factor}. Add an index of the older "
            "ages, or estimate fewer unknowns.",
            year=ssb["year"],
            factor=factor,
        ),
        f"最終年の親魚量の信頼区間は広く、上限は下限の{factor.times}である。",
    )


def is_centred(row: Row) -> bool:
    """Tell whether an interval holds its estimate, and has its median near it."""
    estimate, margin = row["estimate"], 1e-9 * row["estimate"]
    near = estimate / OFF_CENTRE_LIMIT <= row["median"] <= estimate * OFF_CENTRE_LIMIT
    return bool(near and row["lower"] - margin <= estimate <= row["upper"] + margin)


def _centred(ssb: Row) -> Check:
    shift = ssb["median"] / ssb["estimate"]
    outside = not ssb["lower"] <= ssb["estimate"] <= ssb["upper"]
    return Check(
        "bootstrap_centred",
        "最終年の親魚量のブートストラップ中央値の推定値に対する比",
        [ssb.origin(shift, "ratio"), "（推定値は区間の外）" * outside],
        f"{1 / OFF_CENTRE_LIMIT:g}～{OFF_CENTRE_LIMIT:g}で、推定値が信頼区間の中にある",
        is_centred(ssb),
        msg(
            "The bootstrap's median SSB in {year} is {shift:.2f} times the estimate{outside}. A "
            "ridge penalty does this, as it shrinks each refit again. Compare with a smaller "
            "`ridge.lambda`, or fewer unknowns.",
            year=ssb["year"],
            shift=shift,
            outside=msg(", which lies outside its own interval") * outside,
        ),
        caveat=f"最終年の親魚量は、ブートストラップの中央値が推定値の{shift:.2f}倍であり、"
        "信頼区間は推定値の誤差を正しく表していない。",
    )


def _failed_refits(diagnostics: Sequence[Diagnostic]) -> Check:
    failed = [diagnostic for diagnostic in diagnostics if diagnostic.failures]
    named = [
        msg(
            "{name} ({count} of {attempts})",
            name=d.name,
            count=len(d.failures),
            attempts=d.attempts,
        )
        if d.name == "bootstrap"
        else f"{d.name} ({', '.join(d.failures)})"
        for d in failed
    ]
    lost = max((len(d.failures) / d.attempts for d in failed if d.name == "bootstrap"), default=0)
    attempts = sum(diagnostic.attempts for diagnostic in diagnostics)
    return Check(
        "failed_refits",
        "解が得られず除いた再計算",
        f"{attempts:,}回中{sum(len(d.failures) for d in failed):,}回",
        "レトロスペクティブ解析と感度分析ではなし、"
        f"ブートストラップでは{_TOLERATED_FAILURES['bootstrap']:.0%}以下",
        all(len(d.failures) <= d.attempts * _TOLERATED_FAILURES.get(d.name, 0) for d in failed),
        msg(
            "These refits failed and are left out: {named}. vpa/failed_refits.csv says why; a "
            "ridge penalty or fewer unknowns often helps.",
            named=joined("; ", named),
        ),
        critical=lost > _MOST_LOST_REPLICATES,
        caveat="データや設定をわずかに変えた再計算で解が得られない場合があり、"
        "推定の不確実性は本書に示すよりも大きい可能性がある。",
    )

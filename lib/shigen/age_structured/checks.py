"""Checks that any age-structured model faces: on its inputs, and on how far its refits move."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shigen.age_structured.diagnostics import Diagnostic
from shigen.age_structured.history import History
from shigen.age_structured.inputs import Inputs
from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.results.support import Factor, last_year_informed, ratio
from shigen.stock.cells import file_of
from shigen.stock.plausibility import copied_years
from shigen.stock.stock import Stock

RHO_LIMIT = 0.25
_ONE_SIDED = 0.8
RIVAL_SHORTFALL = 1.92  # half the 95% point of chi-squared with one degree of freedom
# Shares of refits that may fail. An index that the fit cannot do without is a finding, not a fault.
_TOLERATED_FAILURES = {"bootstrap": 0.05, "leave_one_out": 1.0}
_MOST_LOST_REPLICATES = 0.25
LEAST_OBSERVED_SHARE = 0.5


def retrospective_checks(section: str, peels: Diagnostic, remedy: str) -> Iterator[Check]:
    """Judge the peels, if there are any. `remedy` is what this model offers against a bias."""
    if peels:
        rows = [Row(f"{section}/mohn", peels.summary, quantity=q) for q in ("biomass", "ssb")]
        bias, error = _retrospective_bias(remedy, *rows), _retrospective_error(section, *rows)
        rho, either_way = (max(abs(row[c]) for row in rows) for c in ("rho", "mean_absolute_error"))
        # Where the bias is nearly all of the error, a summary says so once.
        one_sided = not bias.passed and rho >= _ONE_SIDED * either_way
        yield from (bias, replace(error, caveat=bias.caveat) if one_sided else error)


def _retrospective_bias(remedy: str, *rows: Row) -> Check:
    biomass, ssb = (row.fact("rho", "ratio") for row in rows)
    worst, what = max((biomass.value, "資源量"), (ssb.value, "親魚量"), key=lambda x: abs(x[0]))
    return Check(
        "retrospective_bias",
        "レトロスペクティブバイアス（Mohnのρ）",
        ["資源量 ", biomass, "、親魚量 ", ssb],
        f"いずれも±{RHO_LIMIT:g}以内",
        bool(abs(worst) <= RHO_LIMIT),
        msg(
            "Mohn's rho is {biomass:.2f} for biomass and {ssb:.2f} for SSB. Review the indices "
            "and M, or {remedy}.",
            remedy=remedy,
            biomass=biomass.value,
            ssb=ssb.value,
        ),
        caveat=f"最終年の{what}を平均で{abs(worst):.0%}{'過大' if worst > 0 else '過小'}に"
        "推定する傾向がある。",
    )


def _retrospective_error(section: str, *rows: Row) -> Check:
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
            "A last year's estimate is on average {biomass:.0%} off for biomass and {ssb:.0%} "
            "for SSB, up or down ({section}/mohn.csv). Add an index, or use fewer unknowns.",
            section=section,
            biomass=biomass.value,
            ssb=ssb.value,
        ),
        caveat=f"最終年の{what}の推定値は、後年のデータを加えた推定値から平均で{worst:.0%}ずれる。",
    )


def ssb_precision(ssb: Row) -> Check:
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


def refits_succeeded(section: str, remedy: str, diagnostics: Sequence[Diagnostic]) -> Check:
    failed = [diagnostic for diagnostic in diagnostics if diagnostic.failures]
    named = [
        msg(
            "{name} ({count} of {attempts})",
            name=d.name,
            count=len(d.failures),
            attempts=d.attempts,
        )
        if d.name == "bootstrap"
        else f"{d.name} (" + joined(", ", d.failures) + ")"
        for d in failed
    ]
    lost = max((len(d.failures) / d.attempts for d in failed if d.name == "bootstrap"), default=0)
    resampled = any(d.name == "bootstrap" for d in diagnostics)
    attempts = sum(diagnostic.attempts for diagnostic in diagnostics)
    return Check(
        "failed_refits",
        "解が得られず除いた再計算",
        f"{attempts:,}回中{sum(len(d.failures) for d in failed):,}回",
        "レトロスペクティブ解析とMの感度解析ではなし"
        + f"、ブートストラップでは{_TOLERATED_FAILURES['bootstrap']:.0%}以下" * resampled,
        all(len(d.failures) <= d.attempts * _TOLERATED_FAILURES.get(d.name, 0) for d in failed),
        msg(
            "These refits failed and are left out: {named}. {section}/failed_refits.csv says "
            "why; {remedy} often helps.",
            section=section,
            remedy=remedy,
            named=joined("; ", named),
        ),
        critical=lost > _MOST_LOST_REPLICATES,
        caveat="データや設定をわずかに変えた再計算で解が得られない場合があり、"
        "推定の不確実性は本書に示すよりも大きい可能性がある。",
    )


def unnamed_indices(inputs: Inputs) -> Iterator[Check]:
    indices = inputs.indices
    if names := [name for name, index in indices.items() if name.isdigit() and not index.label]:
        yield Check(
            "index_labels",
            "資源量指標値の名称",
            f"{'、'.join(map(inputs.index_label, names))}は番号のみ",
            "すべてに名称がある",
            passed=False,
            message=msg(
                "Documents can only call these indices by number: {names}. Give each a `label` "
                "under `{section}.indices`, such as `label: 産卵量`.",
                section=inputs.section,
                names=", ".join(names),
            ),
        )


def copied_catch(stock: Stock) -> Iterator[Check]:
    catch = stock.data.catch_at_age
    if catch is not None and (pairs := copied_years(catch)):
        named = "、".join("と".join(map(stock.units.year, pair)) for pair in pairs)
        yield Check(
            "copied_catch",
            "年齢別漁獲尾数が全年齢で一致する年",
            named,
            "なし",
            False,
            msg(
                "{file} has the same catches in ",
                file=file_of(stock.settings.data, "catch_at_age"),
            )
            + joined(
                ", and in ",
                (
                    msg("{first} and {second}", first=first, second=second)
                    for first, second in pairs
                ),
            )
            + msg(". Check that a year was not pasted twice."),
            caveat=f"{named}の年齢別漁獲尾数は全年齢で一致しており、入力の誤りが疑われる。",
        )


def indices_up_to_date(estimate: History, fitted: Sequence[str]) -> Check:
    """An index that has ended still tells of the cohorts that it saw, for as long as they live."""
    inputs, last = estimate.inputs, estimate.inputs.last_year
    end = max(int(inputs.index_values(name).index.max()) for name in fitted)
    biomass = estimate.at_age.loc[estimate.at_age["year"] == last, "biomass_t"]
    observed = biomass.iloc[max(last - end, 0) :].sum() / biomass.sum()
    check = last_year_informed(end, last, inputs.stock.units)
    return replace(check, critical=bool(last - end > 1 and observed < LEAST_OBSERVED_SHARE))

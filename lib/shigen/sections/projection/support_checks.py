"""Checks that follow the ABC back to the data, and to what is assumed in their place."""

from collections.abc import Iterator

import numpy as np

from shigen.assessment import survivors_sd
from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.results.support import (
    Factor,
    advice_precision,
    ratio,
    within_past_catch,
    within_past_f,
)
from shigen.sections.current.conditions import adopted_rows
from shigen.sections.projection.basis import RECENT_RECRUITMENTS, Assumed, Basis
from shigen.sections.projection.plans import Plan
from shigen.sections.reference_points.definitions import is_constant
from shigen.stock.units import listed

LARGEST_ASSUMED_SHARE = 0.05
# In ln numbers. Refits leave out errors in catch and M, and imported estimates have no refits.
_LEAST_ERROR = 0.5


def support_checks(plan: Plan, results: ReadOnlyResults) -> Iterator[Check]:
    conditions, basis = plan.conditions, Basis(plan)
    row = Row("projection/abc", results.read("projection/abc"), model=conditions.adopted)
    yield from within_past_catch(row["abc_t"], conditions.history["catch_t"], row.origin)
    past = adopted_rows(conditions.stock, results, "reference_points/kobe")["f_ratio"]
    yield within_past_f(row["f_to_f_msy"], past, row.origin, 1 / plan.f_msy_to_current)
    if conditions.at_age:
        error = max(survivors_sd(conditions.stock, results) or 0, _LEAST_ERROR)
        lower = basis.with_survivors(np.exp(-error))
        fix = msg(
            "The estimate is loose, or SSB is so low that the rule is steep. Add data, or lower β"
        )
        # The error may be far wider than the report's intervals, so the sentence gives its size.
        supposing = f"最終年末の資源尾数が推定値より{1 - np.exp(-error):.0%}少ないと仮定すると"
        yield advice_precision(basis.abc, lower, row.origin, fix, supposing)
    if (recent := basis.with_recent_recruitment) is not None:
        yield _recent_recruitment(basis.abc, recent, row, is_constant(conditions.stock))
    yield _assumed(basis, row)


def _recent_recruitment(abc: float, recent: float, row: Row, constant: bool) -> Check:
    level = "仮定した水準" if constant else "再生産関係の水準"
    factor = Factor(ratio(abc, recent), doubtful=1.5, unsound=2.5)
    return factor.check(
        "recent_recruitment",
        f"算定した漁獲量の、加入が直近{RECENT_RECRUITMENTS}年並みの場合に対する比",
        row.origin,
        msg(
            "The ABC is {abc:,.0f} t, but {recent:,.0f} t if recruitment stays as far below the "
            "model as in the last {recent_recruitments} years. Review the model, or draw recent "
            "residuals with `projection.residuals`",
            abc=abc,
            recent=recent,
            recent_recruitments=RECENT_RECRUITMENTS,
        ),
        f"算定した漁獲量は加入が{level}に戻ることを前提としており、"
        f"近年並みの加入が続く場合の{factor.times}である。",
    )


def _assumed(basis: Basis, row: Row) -> Check:
    conditions = basis.plan.conditions
    year, share = conditions.stock.units.year, sum(one.share for one in basis.assumed)
    typed = [one.year for one in basis.assumed if one.recruits is not None]
    record = conditions.history["recruits"].drop(typed, errors="ignore").max()

    def is_record(one: Assumed) -> bool:
        return bool((one.recruits or 0) > record)

    def japanese(one: Assumed) -> str:
        what = "資源尾数" if one.recruits is None else "加入量"
        return f"{year(one.year)}の{what}" + "（過去最大を上回る）" * is_record(one)

    def english(one: Assumed) -> str:
        what = msg("the numbers at age") if one.recruits is None else msg("the recruitment")
        return msg(
            "{what} of {year} ({share:.0%}{one})",
            what=what,
            year=one.year,
            share=one.share,
            one=msg(", above any estimated") * is_record(one),
        )

    return Check(
        "assumed_share",
        "算定した漁獲量のうち、仮定した加入量または資源尾数に由来する割合",
        [row.origin(share, "percent"), "%"],
        f"{LARGEST_ASSUMED_SHARE:.0%}以下",
        passed=share <= LARGEST_ASSUMED_SHARE,
        message=msg(
            "{share:.0%} of the ABC comes from numbers that were typed in, not estimated: "
            "{assumed}. Give their source in `check_answers`",
            share=share,
            assumed=joined(", ", map(english, basis.assumed)),
        ),
        critical=sum(one.share for one in basis.assumed if is_record(one)) > 0.5,
        caveat=f"算定した漁獲量の{share:.0%}は、推定値ではなく仮定値である"
        f"{listed(map(japanese, basis.assumed))}に由来する。",
    )

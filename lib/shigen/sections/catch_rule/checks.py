"""What a reviewer would ask of a catch rule's result."""

from collections.abc import Iterator

import pandas as pd

from shigen.results.catches import uses_latest_catch
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.rows import Row
from shigen.results.store import Results
from shigen.sections.catch_rule.advice import own_settings
from shigen.sections.catch_rule.inputs import catch_rule_data
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.sections.catch_rule.support_checks import support_checks
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

ENOUGH_YEARS = 10
LEAST_CONTRAST = 1.5
_DATA = Origin("catch_rule/by_year.csv")


def section_checks(stock: Stock, results: Results) -> list[Check]:
    """Return the named checks, from the saved tables."""
    settings, data = own_settings(stock), results.read("catch_rule/by_year")
    now = Row("catch_rule/abc", results.read("catch_rule/abc"), rule=settings.rule)
    checks = [uses_latest_catch(stock, "catch_rule", now["last_year"]), _complete(stock, data)]
    checks += soundness(settings, data)
    if settings.rule == "type2":
        checks.append(_limit_reachable(now))
    if settings.is_old:
        checks.append(_own_delta(settings))
    return [*checks, *support_checks(catch_rule_data(stock), settings, now, stock.units)]


def soundness(settings: CatchRuleSettings, data: pd.DataFrame) -> Iterator[Check]:
    """Yield the checks whose failure leaves the level without meaning."""
    if settings.grade:
        return
    column, word = ("observed", "資源量指標値") if settings.index else ("catch_t", "漁獲量")
    name = f"`{settings.index}`" if settings.index else "the catch"
    values = data.set_index("year")[column].loc[: settings.reference_until].dropna()
    yield Check(
        "series_length",
        f"水準の判断に用いた{word}の年数",
        [_DATA(len(values), "count"), "年"],
        f"{ENOUGH_YEARS}年以上",
        passed=len(values) >= ENOUGH_YEARS,
        message=f"the level rests on only {len(values)} years of {name}. Add earlier years",
        critical=True,
        caveat=f"資源水準の判断に用いた{word}は{len(values)}年分しかない。",
    )
    share = values.min() / values.max()
    yield Check(
        "contrast",
        f"{word}の変動幅",
        ["最小値は最大値の", _DATA(share, "percent"), "%"],
        f"{1 / LEAST_CONTRAST:.0%}以下",
        passed=bool(share <= 1 / LEAST_CONTRAST),
        message=(
            f"{name} has little contrast (its least value is {share:.0%} of its greatest), so the "
            "level may reflect noise. Add earlier years, or use another series"
        ),
        critical=True,
        caveat=f"{word}の変動が小さく、資源水準の判断は誤差に左右されている可能性がある。",
    )


def _complete(stock: Stock, data: pd.DataFrame) -> Check:
    names = {"catch_t": ("漁獲量", "the catch"), "observed": ("資源量指標値", "the index")}
    gaps = {}
    for column in data.columns.intersection(list(names)):
        started = data[column].notna().cummax()
        if years := data.loc[started & data[column].isna(), "year"].tolist():
            gaps[names[column]] = years
    named = "、".join(f"{word}の{stock.units.years(y)}" for (word, _), y in gaps.items())
    return Check(
        "complete_series",
        "期間の途中の欠測",
        named or "なし",
        "なし",
        passed=not gaps,
        message=" and ".join(f"{name} of {describe(y)}" for (_, name), y in gaps.items())
        + " is missing, and was skipped",
        caveat=f"{named}は欠測であり、算定に用いていない。",
    )


def _limit_reachable(now: Row) -> Check:
    value = now.fact("index_at_limit", "significant")
    return Check(
        "limit_reachable",
        "限界管理水準に対応する資源量指標値",
        value,
        "0より大きい",
        passed=value > 0,
        message=(
            f"the limit level lies at an index of {value.value:.3g}, so not even an index of 0 "
            "is below it. Try another `distribution`, or raise `limit`"
        ),
        caveat="資源量指標値が0になっても限界管理水準を下回らないため、"
        "資源が減っても漁獲量は十分に引き下げられない。",
    )


def _own_delta(settings: CatchRuleSettings) -> Check:
    return Check(
        "delta_given",
        "資源水準に応じた係数δ",
        "指定値" if settings.delta else "既定値",
        "資源ごとに指定",
        passed=settings.delta is not None,
        message="the default δ is unconfirmed. Give the stock's own as `catch_rule.delta`",
        caveat="資源水準に応じた係数δには、この資源について定めた値ではなく既定値を用いた。",
    )

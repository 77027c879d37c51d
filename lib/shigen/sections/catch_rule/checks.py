"""What a reviewer would ask of a catch rule's result."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from shigen.messages import joined, msg
from shigen.results.catches import uses_latest_catch
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.catch_rule.inputs import Area, areas, catch_rule_data
from shigen.sections.catch_rule.settings import CatchRuleSettings
from shigen.sections.catch_rule.sum_checks import sum_checks
from shigen.sections.catch_rule.support_checks import support_checks
from shigen.stock.spans import describe
from shigen.stock.stock import Stock

ENOUGH_YEARS = 10
LEAST_CONTRAST = 1.5
MINOR_AREA = 0.1  # of both the ABC and the recent catch
_DATA = Origin("catch_rule/by_year.csv")


def section_checks(stock: Stock, results: ReadOnlyResults) -> list[Check]:
    """Return the named checks, from the saved tables."""
    each, last_year = areas(stock), results.read("catch_rule/abc")["last_year"].item()
    return [
        uses_latest_catch(stock, each[0].key, last_year),
        *(_named(c, area, results) for area in each for c in _in_area(stock, area, results)),
        *sum_checks(stock, results),
    ]


def doubts(stock: Stock, results: ReadOnlyResults) -> list[str]:
    """Return the labels of the failed `soundness` checks."""
    data = results.read("catch_rule/by_year")
    found = [
        _named(check, area, results)
        for area in areas(stock)
        for check in soundness(area.settings, area.part_of(data))
    ]
    return [check.label for check in found if check.critical and not check.passed]


def _named(check: Check, area: Area, results: ReadOnlyResults) -> Check:
    """Say which area a check is of. A fault in a minor area does not make the sum unsound."""
    if not area.name:
        return check
    each = results.read("catch_rule/by_area").set_index("area")[["abc_t", "mean_catch_t"]]
    minor = (each.loc[[area.name]].sum() < MINOR_AREA * each.sum()).all()
    return replace(
        check,
        name=f"{check.name}_{area.name}",
        label=f"{check.label}（{area.label}）",
        message=msg("in area `{name}`, {message}", name=area.name, message=check.message),
        critical=check.critical and not minor,
        caveat=check.caveat and f"{area.label}について、{check.caveat}",
    )


def _in_area(stock: Stock, area: Area, results: ReadOnlyResults) -> list[Check]:
    settings, data = area.settings, area.part_of(results.read("catch_rule/by_year"))
    source = "catch_rule/by_area" if area.name else "catch_rule/abc"
    now = Row(source, results.read(source), **(area.row or {"rule": settings.rule}))
    checks = [_complete(stock, data), *soundness(settings, data)]
    if settings.rule == "type2":
        checks.append(_limit_reachable(now))
    if settings.is_old:
        checks.append(_own_delta(settings))
    return [*checks, *support_checks(catch_rule_data(stock, area), settings, now, stock.units)]


def soundness(settings: CatchRuleSettings, data: pd.DataFrame) -> Iterator[Check]:
    """Yield the checks whose failure leaves the level without meaning."""
    if settings.grade:
        return
    column, word = ("observed", "資源量指標値") if settings.index else ("catch_t", "漁獲量")
    name = f"`{settings.index}`" if settings.index else msg("the catch")
    values = data.set_index("year")[column].loc[: settings.reference_until].dropna()
    yield Check(
        "series_length",
        f"水準の判断に用いた{word}の年数",
        [_DATA(len(values), "count"), "年"],
        f"{ENOUGH_YEARS}年以上",
        passed=len(values) >= ENOUGH_YEARS,
        message=msg(
            "the level rests on only {count} years of {name}. Add earlier years",
            count=len(values),
            name=name,
        ),
        critical=True,
        caveat=f"資源水準の判断に用いた{word}は{len(values)}年分しかない。",
    )
    if settings.grade_bounds:  # a steady series is then simply 中位
        return
    share = values.min() / values.max()
    yield Check(
        "contrast",
        f"{word}の変動幅",
        ["最小値は最大値の", _DATA(share, "percent"), "%"],
        f"{1 / LEAST_CONTRAST:.0%}以下",
        passed=bool(share <= 1 / LEAST_CONTRAST),
        message=(
            msg(
                "{name} has little contrast (its least value is {share:.0%} of its greatest), so "
                "the level may reflect noise. Add earlier years, or use another series",
                name=name,
                share=share,
            )
        ),
        critical=True,
        caveat=f"{word}の変動が小さく、資源水準の判断は誤差に左右されている可能性がある。",
    )


def _complete(stock: Stock, data: pd.DataFrame) -> Check:
    names = {
        "catch_t": ("漁獲量", msg("the catch")),
        "observed": ("資源量指標値", msg("the index")),
    }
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
        message=joined(
            " and ",
            (
                msg("{name} of {years}", name=name, years=describe(y))
                for (_, name), y in gaps.items()
            ),
        )
        + msg(" is missing, and was skipped"),
        caveat=f"{named}は欠測であり、算定に用いていない。",
    )


def _limit_reachable(now: Row) -> Check:
    value = now.fact("index_at_limit", "significant")
    return Check(
        "limit_reachable",
        "限界水準に対応する資源量指標値",
        value,
        "0より大きい",
        passed=value > 0,
        message=(
            msg(
                "the limit level lies at an index of {value:.3g}, so not even an index of 0 is "
                "below it. Try another `distribution`, or raise `limit`",
                value=value.value,
            )
        ),
        caveat="資源量指標値が0になっても限界水準を下回らないため、"
        "資源が減っても漁獲量は十分に引き下げられない。",
    )


def _own_delta(settings: CatchRuleSettings) -> Check:
    return Check(
        "delta_given",
        "資源水準に応じた係数δ",
        "指定値" if settings.delta else "既定値",
        "資源ごとに指定",
        passed=settings.delta is not None,
        message=msg("the default δ is unconfirmed. Give the stock's own as `catch_rule.delta`"),
        caveat="資源水準に応じた係数δには、この資源について定めた値ではなく既定値を用いた。",
    )

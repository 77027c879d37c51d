"""Checks on a stock's inputs themselves: what was read, but may not be what its author meant."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from shigen.messages import joined
from shigen.registry import declarations
from shigen.results.checks import Check
from shigen.stock.cases import without_cases
from shigen.stock.doubts import Doubt, DoubtName
from shigen.stock.settings.base import half_width
from shigen.stock.stock import Stock

INPUTS = "inputs"  # these checks' section, as no other can be so named
# What is checked, and what passes.
_COLUMNS: dict[DoubtName, tuple[str, str]] = {
    "stated_unit": ("入力表の単位の記載", "すべて計算に反映されている"),
    "number_format": ("入力表のセルの表示形式", "表示と値の桁が一致する"),
    "short_row": ("入力表の行の長さ", "見出しと同じ"),
    "plus_group_change": ("プラスグループの年齢の変更", "ないか、設定に明記されている"),
    "stated_total": ("入力表に記された合計", "各欄から求めた値と一致する"),
    "stated_catch": ("入力表に記された漁獲量", "計算に用いた漁獲量と一致する"),
    "file_current_f": ("結果ファイルの現状の漁獲圧", "計算に用いた値と一致する"),
    "past_unused": ("過去の評価結果の表", "過年度評価との比較に用いている"),
}
_FINDINGS: dict[DoubtName, str] = {"past_unused": "を比較に用いていない"}
_ALWAYS_USED = (
    "ssb_t",
    "recruits",
    "biomass_t",
    "catch_t",
    "catch",
    "trigger",
    "survivors",
    "released",
    "survival",
)


def input_checks(stock: Stock) -> list[Check]:
    """Return the checks that a stock's inputs fail, each with every place that fails it."""
    used = set(_ALWAYS_USED)
    used.update(
        _words({key: value for key, value in without_cases(stock.written).items() if key != "data"})
    )
    doubts = [doubt for reading in stock.data.readings.values() for doubt in reading.doubts]
    for declared in declarations().values():
        doubts += declared.load(declared.doubts)(stock) if declared.doubts else ()
    by_name: dict[DoubtName, dict[tuple[str, str], Doubt]] = {}
    for doubt in doubts:
        is_used = not doubt.series or not used.isdisjoint(doubt.series)
        weighed = replace(doubt, critical=doubt.critical and is_used, caveat=doubt.caveat * is_used)
        same = by_name.setdefault(doubt.name, {})
        key = doubt.problem.file, doubt.problem.cause
        if key not in same or weighed.critical:
            same[key] = weighed
    return [_check(name, list(found.values())) for name, found in by_name.items()]


def _check(name: DoubtName, doubts: list[Doubt]) -> Check:
    worst = max(doubts, key=lambda doubt: (doubt.critical, bool(doubt.caveat)))
    label, criterion = _COLUMNS[name]
    return Check(
        name,
        label,
        "、".join(dict.fromkeys(doubt.problem.file for doubt in doubts))
        + _FINDINGS.get(name, "に不一致がある"),
        criterion,
        passed=False,
        message=joined("\n", (doubt.problem for doubt in doubts)),
        critical=worst.critical,
        caveat=worst.caveat,
    )


def _words(settings: object) -> Iterator[str]:
    """Yield every key and value, among which are the names of the series that a stock uses."""
    if isinstance(settings, Mapping):
        settings = [*settings, *settings.values()]
    if isinstance(settings, list | tuple):
        for part in settings:
            yield from _words(part)
    else:
        yield half_width(str(settings))

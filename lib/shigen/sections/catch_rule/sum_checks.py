"""Checks on adding the areas up, and on rounding the sum."""

from collections.abc import Iterator
from typing import Any

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.catch_rule.inputs import areas, own_settings
from shigen.stock.stock import Stock

LARGEST_GAP = 0.02
SOUND_SHARES = (0.5, 1.1)  # beyond these, an area is missing, repeated or in another unit
LARGEST_ROUNDING = 0.05


def sum_checks(stock: Stock, results: ReadOnlyResults) -> Iterator[Check]:
    settings = own_settings(stock)
    if settings.areas:
        yield _areas_add_up(stock, results)
    if settings.round_to_t:
        yield _rounding(Row("catch_rule/abc", results.read("catch_rule/abc"), rule=settings.rule))


def _areas_add_up(stock: Stock, results: ReadOnlyResults) -> Check:
    """Hold the areas' catches against the stock's, in the years that the ABC scales."""
    count = max(area.settings.option("catch_years") for area in areas(stock))
    added = results.read("catch_rule/by_year").groupby("year")["catch_t"].sum().tail(count)
    whole = results.read("catch_rule/catch").set_index("year")["catch_t"].reindex(added.index)
    shares = (added / whole).where(added != whole, 1.0).dropna()
    year: Any = (shares - 1).abs().idxmax() if len(shares) else added.index[-1]
    share = float(shares.get(year, 0.0))
    origin = Row("catch_rule/by_year", added.reset_index(), year=year).origin
    return Check(
        "areas_add_up",
        "海域別の漁獲量の合計",
        [f"差が最大の{stock.units.year(int(year))}で全体の", origin(share, "rate"), "%"],
        f"全体との差が{LARGEST_GAP:.0%}以内",
        passed=abs(share - 1) <= LARGEST_GAP,
        message=(
            msg(
                "the areas' catches of {year} add up to {added:,.0f} t, but the stock's is "
                "{whole:,.0f} t. Check each area's `catch`, and its unit",
                year=year,
                added=added[year],
                whole=whole[year],
            )
        ),
        critical=not SOUND_SHARES[0] <= share <= SOUND_SHARES[1],
        caveat="算定に用いた海域別の漁獲量の合計は、系群全体の漁獲量と一致しない。",
    )


def _rounding(now: Row) -> Check:
    change = abs(now["abc_t"] / now["unrounded_t"] - 1) if now["unrounded_t"] else 0.0
    return Check(
        "rounding",
        "四捨五入による算定値の変化",
        [now.origin(change, "rate"), "%"],
        f"{LARGEST_ROUNDING:.0%}以下",
        passed=change <= LARGEST_ROUNDING,
        message=(
            msg(
                "rounding turns {unrounded_t:,.1f} t into {abc_t:,.10g} t. Lower "
                "`catch_rule.round_to_t`",
                unrounded_t=now["unrounded_t"],
                abc_t=now["abc_t"],
            )
        ),
        critical=change > 10 * LARGEST_ROUNDING,
        caveat="四捨五入の単位が大きく、算定値は規則から得られる値と無視できない差がある。",
    )

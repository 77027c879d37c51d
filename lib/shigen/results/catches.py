"""The history of the catch, as a stock without a VPA reports it."""

from typing import Any

import pandas as pd

from shigen.messages import msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.rows import Row
from shigen.results.trends import course
from shigen.stock.series import total_catch
from shigen.stock.stock import Stock

__all__ = ["catch_history"]

RECENT_YEARS = 5


def catch_history(stock: Stock) -> pd.DataFrame:
    """Return year and catch_t for every year with a catch, whether or not a method uses it."""
    return total_catch(stock).rename("catch_t").rename_axis("year").reset_index()


def series_facts(source: str, table: pd.DataFrame, column: str, kind: Any, **keys: str) -> Any:
    """Return the first, latest, previous, highest and lowest of a column, each with its year.

    `periods` are those of rise and fall, as `trends.course` gives them.
    """
    values = table.set_index("year")[column].dropna()
    years = {
        "first": values.index[0],
        "latest": values.index[-1],
        "previous": values.index[-2:][0],
        "highest": values.iloc[::-1].idxmax(),
        "lowest": values.iloc[::-1].idxmin(),
    }
    return (course(source, table, column, kind, **keys) or {}) | {
        name: {"year": year, "value": Row(source, table, **keys, year=year).fact(column, kind)}
        for name, year in years.items()
    }


def catch_facts(section: str, catch: pd.DataFrame) -> dict[str, Any]:
    recent = catch[catch["year"] > catch["year"].max() - RECENT_YEARS]
    origin = Origin(f"{section}/catch.csv", year=f"{recent['year'].min()}-{recent['year'].max()}")
    return {
        **series_facts(f"{section}/catch", catch, "catch_t", "mass"),
        "recent_years": recent["year"].tolist(),
        "recent_mean": origin(recent["catch_t"].mean(), "mass"),
    }


def uses_latest_catch(stock: Stock, section: str, last_year: int) -> Check:
    latest = int(total_catch(stock).index.max())
    return Check(
        "latest_data",
        "計算に用いた最終年",
        stock.units.year(last_year),
        f"漁獲量の最新年（{stock.units.year(latest)}）",
        passed=last_year == latest,
        message=msg(
            "the catch runs to {latest}, but `{section}.years` ends in {last_year}. Extend it",
            latest=latest,
            section=section,
            last_year=last_year,
        ),
        caveat=f"漁獲量は{stock.units.year(latest)}まで得られているが、"
        f"計算には{stock.units.year(last_year)}までのデータを用いた。",
    )

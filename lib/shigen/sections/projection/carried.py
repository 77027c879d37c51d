"""What carry-over and borrowing do to the projection: its account, facts, check and table."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from shigen.messages import msg
from shigen.numerics.forecast.carry_over import CarryOver
from shigen.numerics.forecast.policies import intended_catch
from shigen.numerics.forecast.simulation import simulate
from shigen.results.checks import Check
from shigen.results.facts import Facts, Kind, Origin
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.results.table import Cell, Table
from shigen.sections.projection.plans import Plan
from shigen.stock.spans import describe
from shigen.stock.units import Units

_SOURCE = "projection/carry_over"
_WORTH_TELLING = 0.005  # of the replicates


def account(plans: Mapping[str, Plan]) -> pd.DataFrame:
    """Return each year's means under the stock's beta, beside those without carry-over.

    `lapsed_t` is what reaches a year without a rate, and so is lost. A debt is negative.
    """
    return pd.DataFrame({"model": m, **row} for m, plan in plans.items() for row in _years(plan))


def _years(plan: Plan) -> Iterator[dict[str, float]]:
    beta, target = plan.settings.beta, plan.levels["target"]
    policies = plan.under_rule(beta)
    plain = simulate(plan.world, plan.without_carry_over.under_rule(beta))
    runs = zip(plan.years, policies, simulate(plan.world, policies), plain, strict=True)
    for year, policy, outcome, without in runs:
        if year < plan.timeline.rule_from:
            continue
        season, carried = outcome.season, np.mean(outcome.season.carried_in)
        rate, own = (
            (policy.rate, policy.policy) if isinstance(policy, CarryOver) else (np.nan, policy)
        )
        abc, has_rate = intended_catch(own, season), not np.isnan(rate)
        yield {
            "year": year,
            "rate": rate,
            "abc_t": abc.mean(),
            "carried_in_t": float(carried) if has_rate else 0.0,
            "catch_t": outcome.catch.mean(),
            "carried_out_t": float(np.mean(outcome.fishing.carried_out)),
            "lapsed_t": 0.0 if has_rate else float(carried),
            "p_not_borrowing": float(np.mean(season.ssb < plan.levels["limit"])) * (rate < 0),
            "p_written_off": float(np.mean(abc + season.carried_in < 0)) * has_rate,
            "ssb_t": season.ssb.mean(),
            "p_above_target": float(np.mean(season.ssb > target)),
            "catch_without_t": without.catch.mean(),
            "ssb_without_t": without.season.ssb.mean(),
            "p_above_target_without": float(np.mean(without.season.ssb > target)),
        }


def facts(plan: Plan, results: ReadOnlyResults) -> dict[str, Any] | None:
    """Return the settings, and what they did under the adopted model. None without carry-over."""
    if (settings := plan.settings.carry_over) is None:
        return None
    written, rates = Origin("stock.yaml"), dict(sorted(plan.rates.items()))
    return {
        "rates": [
            {
                "years": [y for y in rates if rates[y] == rate],
                "rate": written(abs(rate), "rate"),
                "borrows": rate < 0,
            }
            for rate in dict.fromkeys(rates.values())
        ],
        "borrows": min(rates.values()) < 0,
        "carries": max(rates.values()) > 0,
        "of_abc": settings.rate_of == "abc",
        "compound": settings.compound,
        "in_abc_year": bool(plan.rates.get(plan.timeline.rule_from)),
        "effect": _effect(plan, _adopted(plan, results)) if results.has(_SOURCE) else None,
    }


def _adopted(plan: Plan, results: ReadOnlyResults) -> pd.DataFrame:
    table = results.read(_SOURCE)
    return table[table["model"] == plan.conditions.adopted]


def _effect(plan: Plan, rows: pd.DataFrame) -> dict[str, Any]:
    model, years = plan.conditions.adopted, plan.timeline
    goal = Row(_SOURCE, rows, model=model, year=years.goal)
    period = rows[rows["year"] <= years.goal]
    mean = Origin(f"{_SOURCE}.csv", model=model)

    def most(column: str) -> dict[str, Any] | None:
        row = Row(_SOURCE, rows, model=model, year=rows.set_index("year")[column].idxmax())
        found = {"year": row["year"], "share": row.fact(column, "percent")}
        return found if row[column] >= _WORTH_TELLING else None

    return {
        "years": period["year"].tolist(),
        "catch": mean(period["catch_t"].mean(), "mass"),
        "catch_without": mean(period["catch_without_t"].mean(), "mass"),
        "chance": goal.fact("p_above_target", "percent"),
        "chance_without": goal.fact("p_above_target_without", "percent"),
        "not_borrowing": most("p_not_borrowing"),
        "written_off": most("p_written_off"),
        "lapse_years": rows.loc[rows["lapsed_t"] != 0, "year"].tolist(),
    }


def checks(plan: Plan, results: ReadOnlyResults) -> Iterator[Check]:
    """Check that no debt is dropped for want of a rate in the year after it."""
    if not (plan.rates and results.has(_SOURCE)):
        return
    rows, units = _adopted(plan, results), plan.conditions.stock.units
    years = rows.loc[(rows["lapsed_t"] < 0) & (rows["rate"].shift() < 0), "year"].tolist()
    yield Check(
        "borrowing_repaid",
        "前年に繰り入れた漁獲量が差し引かれない年",
        units.years(years) or "なし",
        "なし",
        passed=not years,
        message=msg(
            "What was borrowed from {years} is never repaid, as a year without a rate keeps no "
            "account. To repay it, give that year the rate 0 in `carry_over.rate`",
            years=describe(years),
        ),
        caveat=f"将来予測では、前年に繰り入れた漁獲量を{units.years(years)}の漁獲量から"
        "差し引いていない。",
    )


def table(rows: pd.DataFrame, projection: Facts, units: Units) -> Table:
    """Lay out the adopted model's account, from the year of the ABC to the goal year."""
    model, mass = projection["adopted"], f"\n（{units.mass_unit}）"
    columns: dict[str, tuple[str, Kind]] = {
        "rate": ("繰越率\n（%）", "rate"),
        "abc_t": (f"繰越前の\n漁獲量{mass}", "mass"),
        "carried_in_t": (f"前年から\nの繰越{mass}", "mass"),
        "catch_t": (f"漁獲量{mass}", "mass"),
        "carried_out_t": (f"翌年へ\nの繰越{mass}", "mass"),
        "ssb_t": (f"親魚量{mass}", "mass"),
        "catch_without_t": (f"漁獲量※{mass}", "mass"),
        "ssb_without_t": (f"親魚量※{mass}", "mass"),
    }
    cells: list[list[Cell]] = []
    for year in range(projection["rule_from"], projection["goal_year"] + 1):
        row = Row(_SOURCE, rows, model=model, year=year)
        cells.append([year, *(row.fact(name, kind) for name, (_, kind) in columns.items())])
    notes = ["値は試行の平均であり、負の値は繰入を表す。", "※ 繰越も繰入も行わない場合。"]
    return Table([units.year_label, *(title for title, _ in columns.values())], cells, notes=notes)

"""The section's facts and checks."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from shigen.messages import joined, msg
from shigen.past import typed_years
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.changes.explanation import SAME_YEAR, Explanation
from shigen.sections.changes.past import ALLOWANCE, yardstick
from shigen.sections.changes.quantities import QUANTITIES, STEPS, japanese
from shigen.stock.archive import Archive, archived_years, earlier_archives
from shigen.stock.cells import files_behind
from shigen.stock.spans import describe
from shigen.stock.stock import Stock, required

REVIEW_AFTER = 5  # years
# Recruitment and catch vary too much for one year to say anything.
_YEARS_RUNNING = {"ssb_t": 1, "recruits": 2, "catch_t": 2}
_SIDES = {"below": "範囲を下回る", "above": "範囲を上回る", "within": "範囲内"}


def section_facts(
    stock: Stock, explanation: Explanation, results: ReadOnlyResults
) -> dict[str, Any]:
    """Return what the appendix says, from the explanation and the saved `projected_range`."""
    cells = explanation.cells
    moved = {q: _moved(stock, explanation, q) for q in explanation.totals["quantity"]}
    same_year = [moved.pop(q) for q in SAME_YEAR.values() if q in moved]
    revised = Origin("changes/cells.csv", step="revised_data")
    return {
        "since": explanation.since,
        "typed_years": sorted(set(typed_years(stock)) - set(archived_years(stock.folder))),
        "moved": moved,
        "same_year": same_year[0] if same_year else None,
        "inseparable": [STEPS[step][1] for step in explanation.obstacles],
        "edited_notebooks": bool((explanation.steps["step"] == "notebooks").any()),
        "revised_cells": revised((cells["step"] == "revised_data").sum(), "count"),
        "range": _range(stock, results.read("changes/projected_range")),
        "review": _review(stock),
    }


def _moved(stock: Stock, explanation: Explanation, quantity: str) -> dict[str, Any]:
    total = Row("changes/totals", explanation.totals, quantity=quantity)
    own = explanation.steps[explanation.steps["quantity"] == quantity]
    sizes, described = own.set_index("step")["change"].abs(), QUANTITIES[quantity]
    largest = None
    if sizes.max() > 0:
        step = str(sizes.idxmax())
        row = Row("changes/steps", own, step=step, quantity=quantity)
        largest = {
            "step": STEPS[step][1],
            "size": row.origin(sizes[step], described.fine_kind),
            "rose": row["change"] > 0,
        }
    return {
        "label": japanese(stock, quantity),
        "year_before": int(total["year_before"]),
        "year_after": int(total["year_after"]),
        "before": total.fact("before", described.kind),
        "after": total.fact("after", described.kind),
        "changed": total["change"] != 0,
        "largest": largest,
    }


def _judged(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Yield each quantity, the years that it is judged on, and the side that it has left by."""
    for quantity, count in _YEARS_RUNNING.items():
        own = table[(table["quantity"] == quantity) & table["estimate"].notna()].tail(count)
        if len(own) == count:
            yield quantity, own, own["side"].iloc[0] if own["side"].nunique() == 1 else "within"


def _range(stock: Stock, table: pd.DataFrame) -> dict[str, Any] | None:
    archive, judged = yardstick(stock), {}
    for quantity, own, side in _judged(table):
        row = Row("changes/projected_range", own, quantity=quantity, year=own["year"].iloc[-1])
        kind = QUANTITIES[quantity].kind
        judged[quantity] = {
            "label": QUANTITIES[quantity].japanese,
            "year": int(row["year"]),
            "side": side,
            **{name: row.fact(name, kind) for name in ("estimate", "low", "high")},
        }
    if archive is None or not judged:
        return None
    return {
        "projected_in": archive.year,
        "allowance": Origin("changes/projected_range.csv")(ALLOWANCE, "percent"),
        "ssb": judged.get("ssb_t"),
        "left": [own for own in judged.values() if own["side"] != "within"],
    }


def _review(stock: Stock) -> dict[str, Any] | None:
    adopted, points = (
        required(stock.settings.changes, "changes").adopted,
        stock.settings.reference_points,
    )
    if adopted is None or (points is not None and points.adopted is None):
        return None  # points that are estimated afresh are under review already
    year = adopted + REVIEW_AFTER
    return {"adopted": adopted, "year": year, "due": stock.settings.assessment_year >= year}


def section_checks(stock: Stock, results: ReadOnlyResults) -> list[Check]:
    """Return the checks on the new data, the archives, the projected range and the review."""
    archives = earlier_archives(stock.folder, stock.settings.assessment_year)
    checks = [_new_data(stock, archives[-1]), _archives_intact(archives)] if archives else []
    checks += [_in_range(*judged) for judged in _judged(results.read("changes/projected_range"))]
    if review := _review(stock):
        checks.append(
            Check(
                "five_year_review",
                "管理規則の見直しの時期",
                f"{review['adopted']}年度に採用",
                f"採用から{REVIEW_AFTER}年未満",
                passed=not review["due"],
                message=(
                    msg(
                        "the rule was adopted in {adopted}, so its five-year review is due. Once "
                        "it is done, set `changes.adopted` to that year",
                        adopted=review["adopted"],
                    )
                ),
                caveat=f"{review['adopted']}年度に採用された漁獲管理規則は、見直しの時期を迎えている。",
            )
        )
    return checks


def _new_data(stock: Stock, latest: Archive) -> Check:
    wanted = latest.years_wanted(stock.settings.assessment_year)
    behind = files_behind(stock.settings.data, stock.data, wanted)
    needs = joined(
        ", ", (msg("{file} lacks {year}", file=file, year=year) for file, year in behind.items())
    )
    return Check(
        "new_year_added",
        "新しい年のデータの追加",
        f"未追加（{'、'.join(behind)}）" if behind else "追加済み",
        "年別の表がすべて更新されている",
        passed=not behind,
        message=msg("the year has advanced, but {needs}. Add the new year's data", needs=needs),
        caveat="評価年度は更新されたが、新しい年のデータの一部または全部が入力されていない。",
    )


def _archives_intact(archives: list[Archive]) -> Check:
    altered = [name for archive in archives for name in archive.altered_files()]
    return Check(
        "archives_intact",
        "過去の評価の保存記録",
        "変更あり" if altered else "変更なし",
        "保存時から変更がない",
        passed=not altered,
        message=msg(
            "changed since it was archived: {altered}. Restore it from a backup",
            altered=", ".join(altered),
        ),
    )


def _in_range(quantity: str, rows: pd.DataFrame, side: str) -> Check:
    named = QUANTITIES[quantity]
    return Check(
        f"{quantity.removesuffix('_t')}_as_projected",
        f"採用時の将来予測との比較（{named.japanese}）",
        _SIDES[side] if side != "within" or len(rows) == 1 else "続けて外れていない",
        "最新年が予測の範囲内" if len(rows) == 1 else "2年続けて同じ側に外れない",
        passed=side == "within",
        message=(
            msg(
                "{english} in {years} is {side} the range projected when the rule was adopted. "
                "Consider reviewing the rule before its five years are up",
                english=named.english,
                years=describe(rows["year"]),
                side=msg("above") if side == "above" else msg("below"),
            )
        ),
        caveat=f"近年の{named.japanese}は、漁獲管理規則の採用時に予測された範囲を"
        f"{'上' if side == 'above' else '下'}回っている。",
    )

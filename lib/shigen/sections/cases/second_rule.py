"""A second type-2 rule beside the basic one, such as 変動緩和措置."""

from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from shigen.results.facts import Origin
from shigen.results.rows import Row
from shigen.results.store import ReadOnlyResults
from shigen.sections.cases.case import Case
from shigen.sections.cases.gathering import Cases, stacked
from shigen.sections.cases.settings import BASE

_SAME = 1e-9


def worked_out(cases: Cases) -> list[Case]:
    return [case for case in cases.values() if case.kind == "rule" and not case.failure]


def stretches(cases: Cases) -> pd.DataFrame | None:
    """Return the stretches of the level, from 0 to 1, and the side of the base's multiplier."""
    rules = worked_out(cases)
    return stacked(rules, lambda case: _stretches(cases[BASE], case)) if rules else None


def _stretches(base: Case, case: Case) -> pd.DataFrame:
    curves = [own.results.read("catch_rule/curve").set_index("level") for own in (case, base)]
    own, basic = (curve["multiplier"] for curve in curves[0].align(curves[1], join="inner"))
    # In logarithms, as both multipliers are vanishingly small near the ban level.
    gap = (np.log(own.clip(lower=1e-300)) - np.log(basic.clip(lower=1e-300)))[
        lambda g: abs(g) > _SAME
    ]
    levels, rows = list(own.index), list[dict[str, Any]]()
    for above, run in groupby(gap.items(), key=lambda point: point[1] > 0):
        inside = [level for level, _ in run]
        first, last = levels.index(inside[0]), levels.index(inside[-1])
        # A stretch runs on to where the curves meet: at the next point, or on the way there.
        ends = [
            _meeting(gap, levels[n], levels[min(max(n + step, 0), len(levels) - 1)])
            for n, step in ((first, -1), (last, 1))
        ]
        rows.append({"from_level": ends[0], "to_level": ends[1], "above": above})
    return pd.DataFrame(rows)


def _meeting(gap: "pd.Series[float]", inside: float, outside: float) -> float:
    if outside == inside or outside not in gap.index:
        return outside
    return float(inside + (outside - inside) * gap[inside] / (gap[inside] - gap[outside]))


def facts(cases: Cases, name: str, results: ReadOnlyResults) -> dict[str, Any]:
    """Return the rule's own facts under `rule`, and how it differs from the base's."""
    if (case := cases[name]).failure:
        return {}
    rule, basic = case.rule_facts, cases[BASE].rule_facts
    now, limit, origin = rule["now"], rule["max_change"], Origin("cases/summary.csv", case=name)
    table = results.read("cases/rule_stretches")
    table = table[table["case"] == name]
    rows = [
        Row("cases/rule_stretches", table, case=name, from_level=at)
        for at in table.get("from_level", ())
    ]
    pairs = list(zip(rule["past"], basic["past"], strict=True))
    held = [row for row in rule["past"] if row["unlimited"] != row["unrounded"]]
    return {
        "rule": {
            key: value for key, value in rule.items() if key not in ("past", "by_year", "catches")
        },
        "bounds": limit
        and [
            Origin(now["last_catch"].source)(
                now["last_catch"].value * (1 + side * limit.value), "mass"
            )
            for side in (-1, 1)
        ],
        "gap_share": origin(abs(now["abc"].value / basic["now"]["abc"].value - 1), "rate")
        if basic["now"]["abc"] > 0
        else None,
        "stretches": [
            {
                "above": bool(row["above"]),
                **{end: row.fact(f"{end}_level", "percent") for end in ("from", "to")},
            }
            for row in rows
        ],
        "replayed_years": [own["last_year"] for own, _ in pairs],
        "years_above": sum(own["abc"] > other["abc"] for own, other in pairs),
        "years_below": sum(own["abc"] < other["abc"] for own, other in pairs),
        "raised_in": [row["last_year"] for row in held if row["unrounded"] > row["unlimited"]],
        "lowered_in": [row["last_year"] for row in held if row["unrounded"] < row["unlimited"]],
        "variation": _variation(rule["past"]),
        "basic_variation": _variation(basic["past"]),
    }


def _variation(past: list[dict[str, Any]]) -> Any:
    """Return the mean of 2 |A[y] - A[y-1]| / (A[y] + A[y-1]), as the rule's own AAV is defined."""
    advised = pd.Series({row["year"]: row["abc"].value for row in past})
    advised = advised.reindex(range(advised.index.min(), advised.index.max() + 1))
    changes = (2 * advised.diff().abs() / (advised + advised.shift())).dropna()
    return Origin(past[0]["abc"].source)(changes.mean(), "rate") if len(changes) else None

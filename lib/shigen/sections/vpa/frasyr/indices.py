"""frasyr's arguments for each index, as entries of `vpa.indices`."""

from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.sections.vpa.frasyr.saved import Saved
from shigen.sections.vpa.frasyr.writing import rounded, span

_TRACKS = {
    **dict.fromkeys(("N", "Nm", "Ns", "N1sj", "N0sj"), "numbers"),
    **dict.fromkeys(("B", "Bm", "Bs", "Bo"), "biomass"),
    **dict.fromkeys(("SSB", "SSBm", "SSBmsj"), "ssb"),
    "F": "f",
}
_YEARS_BEFORE = {"N1sj": 1, "N0sj": 2}


def settings(saved: Saved, fit: str) -> dict[str, dict[str, Any]]:
    """Return the entry of each index in use, by its name."""
    rows = _rows_in_use(saved)
    kinds = saved.texts("abund") or ["B"]
    # These go by all the rows, unless `abund` was given for just those in use.
    places = range(len(rows)) if len(kinds) == len(rows) else rows
    groups = _sigma_groups(saved, rows) if fit == "likelihood" else {}
    fixed = saved.numbers("b.fix")
    entries = {}
    for nth, (row, place) in enumerate(zip(rows, places, strict=True)):
        name = saved.indices.index[row]
        entry = _tracked(saved, _at(kinds, place, "B"), place, saved.indices.loc[name].dropna())
        if (exponent := _at(fixed, nth, None)) is None and saved.is_on("b.est"):
            entry["exponent"] = "estimate"
        elif exponent not in (None, 1):
            entry["exponent"] = rounded(exponent)
        if (weight := _at(saved.numbers("index.w"), place, 1)) != 1:
            entry["weight"] = rounded(weight)
        if row in groups:
            entry["sigma_group"] = groups[row]
        if _at(saved.texts("link"), place, "id") != "id":
            saved.lacks("link")
        entries[name] = entry
    return entries


def _at(values: list[Any], place: int, default: Any) -> Any:
    """One value stands for every index."""
    value = values[0] if len(values) == 1 else values[place] if place < len(values) else None
    return default if value is None else value


def _rows_in_use(saved: Saved) -> list[int]:
    every = list(range(len(saved.indices)))
    if saved.texts("use.index")[:1] in ([], ["all"]):
        rows = every
    elif all(x is not None and x < 0 for x in saved.numbers("use.index")):
        rows = [row for row in every if -1 - row not in saved.numbers("use.index")]
    else:
        rows = [int(x or 0) - 1 for x in saved.numbers("use.index")]
    if not rows or not set(rows) <= set(every):
        cause = msg("the result is tuned, but does not hold the indices that it used")
        fix = msg("Keep its numbers with `--kind estimates`")
        raise InputError(Problem("use.index", cause, fix))
    return rows


def _sigma_groups(saved: Saved, rows: list[int]) -> dict[int, str]:
    is_constrained = saved.is_on("est.constraint")
    for name in ("q.const", "b.const") if is_constrained else ():
        if len(set(saved.texts(name))) < len(saved.texts(name)):
            saved.lacks(name)
    older = is_constrained or not saved.argument("sigma.constraint")
    given = saved.numbers("sigma.const" if older else "sigma.constraint")
    places = range(len(rows)) if len(given) == len(rows) < len(saved.indices) else rows
    groups = {row: given[at] for row, at in zip(rows, places, strict=True) if at < len(given)}
    sizes = Counter(groups.values())
    return {row: f"sigma{n:g}" for row, n in groups.items() if n is not None and sizes[n] > 1}


def _tracked(saved: Saved, kind: str, place: int, values: "pd.Series[float]") -> dict[str, Any]:
    if kind not in _TRACKS:
        saved.lacks("abund", kind)
    entry: dict[str, Any] = {"of": _TRACKS.get(kind, "biomass")}
    if kind in _YEARS_BEFORE:
        return entry | {"ages": saved.ages[0], "timing": -_YEARS_BEFORE[kind]}
    if entry["of"] == "ssb":
        entry |= _maturity(saved, values.index)
    else:
        ends = [int(_at(saved.numbers(name), place, 0)) for name in ("min.age", "max.age")]
        first, last = np.clip(sorted(ends), 0, len(saved.ages) - 1)
        entry["ages"] = span(saved.ages[first : last + 1])
    if kind in ("Nm", "Bm", "SSBm", "SSBmsj"):
        timing = _at(saved.numbers("p.m"), place, 0.5)
        share = 0 if kind == "SSBmsj" else _at(saved.numbers("af"), place, 0)
        entry |= {"timing": rounded(timing), "fished": rounded(timing * share)}
    if kind in ("Ns", "Bs"):
        entry["selected"] = True
    if kind == "Bo" and (omega := saved.argument("omega")):
        shares = saved.at_age(omega, "omega")
        entry["catch_share"] = _from_each_change(shares / max(shares.max().max(), 1))
    if kind == "F" and (shares_of_catch := saved.dat["catch.prop"]):
        entry["catch_share"] = _from_each_change(saved.at_age(shares_of_catch, "catch.prop"))
    return entry


def _maturity(saved: Saved, years: pd.Index) -> dict[str, Any]:
    if not saved.dat["maa.tune"]:
        return {}
    table = saved.at_age(saved.dat["maa.tune"], "maa.tune").reindex(columns=years)
    usual = saved.at_age(saved.dat["maa"], "maa").reindex(columns=years)
    if table.equals(usual):
        return {}
    first, *later = _from_each_change(table).values()
    if later:
        saved.lacks("maa.tune")
    return {"maturity": first}


def _from_each_change(table: pd.DataFrame) -> dict[int, list[float]]:
    """Return the first year's values by age, and those of each year in which they change."""
    table = table.fillna(0)
    changed = table.ne(table.shift(axis="columns")).any()
    return {int(year): [rounded(x) for x in table[year]] for year in table.columns[changed]}

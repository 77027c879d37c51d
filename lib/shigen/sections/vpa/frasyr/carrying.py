"""From a saved result to the tables and settings of a new stock."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import joined, msg
from shigen.sections.vpa.frasyr import arguments
from shigen.sections.vpa.frasyr.refit import TOLERANCE, Refit, refit
from shigen.sections.vpa.frasyr.saved import BIOLOGY, STOCKING, Saved, refusing
from shigen.sections.vpa.frasyr.writing import csv_of, rounded, span
from shigen.stock.r_files.carrying import Carried
from shigen.stock.r_files.values import NULL, RValue
from shigen.stock.spans import describe

_FITTED, _AS_STORED = "catch-at-age", "estimates"


def result(value: RValue, kind: str | None) -> Carried:
    """Carry over a result of `vpa`: its settings if shigen can repeat the fit, or its numbers."""
    classes = value.attribute("class").texts()
    if "hvpa" in classes:
        cause = msg("this is a half-year VPA, which shigen lacks")
        fix = msg("Write its yearly numbers and F as naa.csv and faa.csv, and give those")
        raise InputError(Problem("", cause, fix))
    saved = Saved(value, value["input"]["dat"])
    _require_kind(kind, _FITTED, _AS_STORED)
    if "sam" in classes or not saved.argument("tune"):
        _require_kind(kind, _AS_STORED)
        carried = _as_stored(saved)
        carried.notes.append(
            msg("It has no settings of a VPA, so its numbers are taken as they are.")
        )
        return carried
    return _as_stored(saved) if kind == _AS_STORED else _fitted(saved, insists=kind == _FITTED)


def data(value: RValue, kind: str | None) -> Carried:
    """Carry over what `data.handler` returns."""
    _require_kind(kind, _FITTED)
    saved = Saved(NULL, value)
    carried = _with_tables(saved, _FITTED, saved.years)
    carried.notes.append(msg("It holds tables alone, so `vpa` has the usual settings."))
    return carried


def _require_kind(kind: str | None, *usable: str) -> None:
    if kind not in (None, *usable):
        cause = msg("it cannot start a stock of the kind `{kind}`", kind=kind)
        raise InputError(Problem("--kind", cause, msg("Leave `--kind` out")))


def _fitted(saved: Saved, *, insists: bool) -> Carried:
    common, own = arguments.common_settings(saved), arguments.vpa_settings(saved)
    notes = list(_add_extra_year(saved, own))
    carried = _with_tables(
        saved, _FITTED, saved.years if "extra_year" in own else saved.catch_years
    )
    fit = refit(common | {"vpa": own}, carried.tables, _stored(saved, "naa"))
    _add_settings(carried, saved, common, fit.settings)
    arguments.note_unread(saved)
    lacking = "; ".join(saved.lacking.values())
    if lacking and not fit.reproduces and not insists:
        cause = msg(
            "the stored numbers are not reproduced, and shigen lacks these options: {options}",
            options=lacking,
        )
        fix = msg(
            "Add `--kind estimates` to keep the stored numbers, "
            "or `--kind catch-at-age` to fit without these options"
        )
        raise InputError(Problem("", cause, fix))
    verdict = list(_verdict(fit, saved))
    if fit.settings != own:
        notes.append(msg("`lambda` was applied as L + λΩ, so it is written as λ / (1 + λ)."))
    carried.notes += notes + verdict
    carried.comments["vpa", "terminal_f"] = joined("\n", verdict)
    return carried


def _verdict(fit: Refit, saved: Saved) -> Iterator[str]:
    if fit.reproduces:
        yield msg(
            "Refitted: frasyr's numbers at age are reproduced, to {gap:.4%}.",
            gap=max(fit.gap, 1e-6),
        )
    elif fit.failure:
        yield msg("NOT reproduced: the fit could not be repeated. {why}", why=fit.failure)
    else:
        yield msg(
            "NOT reproduced: numbers at age differ from frasyr's by up to {gap:.2%} "
            "(age {age} in {year}).",
            gap=fit.gap,
            age=fit.age,
            year=fit.year,
        )
    yield from _not_carried(saved)
    if fit.reproduces:
        return
    if not (saved.lacking or fit.failure):
        yield msg("frasyr's search may have stopped short, or the result may have been edited.")
    yield msg("To keep the stored numbers, start the stock again with `--kind estimates`.")


def _not_carried(saved: Saved) -> Iterator[str]:
    if lacking := "; ".join(saved.lacking.values()):
        yield msg("Not carried over, as shigen lacks them: {options}", options=lacking)
    if saved.lacking.keys() & {"ssb.def", "ssb.lag"}:
        yield msg("SSB is therefore NOT frasyr's: it is that of the first day of each year.")


def _as_stored(saved: Saved) -> Carried:
    numbers = _stored(saved, "naa")
    years = saved.years if (numbers.iloc[0, -1:] > 0).all() else saved.catch_years
    carried = _with_tables(saved, _AS_STORED, years)
    carried.tables["numbers_at_age"] = ("naa.csv", csv_of(numbers.filter(years), "age"))
    f = _stored(saved, "faa").filter(saved.catch_years)
    carried.tables["f_at_age"] = ("faa.csv", csv_of(f, "age"))
    _add_settings(carried, saved, arguments.common_settings(saved), {})
    if years != saved.years:
        carried.notes.append(_without_extra_year(saved))
    for name, default in (("ssb.def", "i"), ("ssb.lag", "0")):
        if saved.texts(name) not in ([], [default]):
            saved.lacks(name)
    carried.notes += _not_carried(saved)
    return carried


def _stored(saved: Saved, name: str) -> pd.DataFrame:
    """Return a table of the result, blank above each year's oldest age."""
    table = saved.at_age(saved.result[name], name)
    present = saved.catch.notna().reindex(columns=table.columns, method="ffill")
    return table.where(present)


def _with_tables(saved: Saved, kind: str, years: list[int]) -> Carried:
    tables = {"catch_at_age": ("caa.csv", csv_of(saved.catch, "age"))}
    for key, name in BIOLOGY.items():
        if saved.dat[name]:
            table = saved.at_age(saved.dat[name], name).filter(years)
            tables[key] = (f"{name.replace('.', '_')}.csv", csv_of(table, "age"))
    indices = saved.indices.filter(years).dropna(how="all")
    if not indices.empty:
        tables["indices"] = ("index.csv", csv_of(indices, "index"))
    if stocking := dict(_stocking(saved)):
        if "survivors" in stocking:
            stocking.pop("survival", None)
        tables["stocked"] = ("stocked.csv", csv_of(pd.DataFrame(stocking).fillna(0), "year"))
    carried = Carried(kind, tables, saved.catch_years[-1], indices.index.tolist())
    ages, fished = describe(saved.ages), describe(saved.catch_years)
    carried.notes.append(msg("The catches are of ages {ages} in {years}.", ages=ages, years=fished))
    return carried


def _stocking(saved: Saved) -> Iterator[tuple[str, "pd.Series[float]"]]:
    for name, column in STOCKING.items():
        if saved.dat[name]:
            with refusing(name):
                first = saved.dat[name].table().iloc[0]
            years = first.index.str.removeprefix("X")
            yield column, first.set_axis(years)[~years.duplicated()]


def _add_extra_year(saved: Saved, own: dict[str, Any]) -> Iterator[str]:
    """Set the year after the last catch, and yield what the user must know of it."""
    given, year = saved.number("rec.new"), saved.years[-1]
    if saved.years == saved.catch_years:
        return
    stored = saved.at_age(saved.result["naa"], "naa").to_numpy()[0, -1]
    # frasyr's compiled route writes 0.001 for none.
    recruits = given or (stored if 0.001 < stored < np.inf else None)
    latest = saved.indices.reindex(columns=[year])[year].dropna().index
    reaching = {name: index for name, index in own.get("indices", {}).items() if name in latest}
    if not recruits and not reaching:
        yield _without_extra_year(saved)
        return
    own["extra_year"] = {"recruits": recruits and rounded(recruits)}
    if not recruits:
        yield msg(
            "frasyr has no recruitment in {year}. Give it as `vpa.extra_year.recruits`.", year=year
        )
    for name, index in reaching.items() if not given else ():
        if index.get("ages") == saved.ages[0]:
            values = saved.indices.loc[name].dropna()
            index["years"] = span(range(values.index[0], max(year, values.index[0] + 1)))
            yield msg(
                "The value of `{name}` in {year} is not fitted, as that recruitment is given.",
                name=name,
                year=year,
            )


def _without_extra_year(saved: Saved) -> str:
    return msg("{year} has no catch and no recruitment, so it is left out.", year=saved.years[-1])


def _add_settings(
    carried: Carried, saved: Saved, common: dict[str, Any], own: dict[str, Any]
) -> None:
    carried.notes.append(msg("The sections after the VPA start with the usual settings."))
    carried.settings |= {(key,): value for key, value in common.items()}
    carried.settings |= {("vpa", key): value for key, value in own.items()}
    if years := saved.years_of("fc.year", saved.catch_years):
        carried.settings["current", "years"] = span(years)
    with refusing("Fc.at.age"):
        stored = np.array(saved.result["Fc.at.age"].plain()[: len(saved.last_ages)], dtype=float)
    mean = _stored(saved, "faa").filter(years or saved.catch_years[-3:]).mean(axis="columns")
    if len(stored) != len(saved.last_ages) or not (np.isfinite(stored).all() and stored.any()):
        return
    if not np.allclose(stored, mean[saved.last_ages], rtol=TOLERANCE):
        carried.settings["current", "f"] = [rounded(f) for f in stored]
        note = msg(
            "The stored current F is not the mean of `current.years`, so it is kept as given."
        )
        carried.comments["current", "f"] = note
        carried.notes.append(note)

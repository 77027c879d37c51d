"""What is said of a unit that cannot be applied: a failed check, or seldom a refusal."""

import re
from collections.abc import Sequence

from shigen.errors import Problem
from shigen.messages import joined, msg
from shigen.stock.doubts import Doubt, DoubtName
from shigen.stock.tables.grid import Cell, Grid, squeezed
from shigen.stock.tables.quantities import Quantity
from shigen.stock.tables.unit_statements import Series, Statement, headings
from shigen.stock.tables.unit_words import Unit, unit_of
from shigen.stock.units import FISH, GRAMS


def refuse_if_outright(grid: Grid, series: Series, found: Statement) -> None:
    """Refuse a table that names, in so many words, another of the choices that `units` has."""
    quantity, text = series.quantity or Quantity(), found.unit.text
    is_outright = re.search(
        rf"(?:\({re.escape(text)}\)|単位:{re.escape(text)}\)?)$", squeezed(found.cell.text)
    )
    if is_outright and text in {*FISH, *GRAMS} and not found.is_around:
        cause = msg(
            "the table is in {text}, but `{setting}` is {unit}",
            text=text,
            setting=quantity.setting,
            unit=quantity.unit,
        )
        fix = msg(
            "Correct `{setting}`. Or, to have the table converted, {how}",
            setting=quantity.setting,
            how=_how(series, text),
        )
        raise grid.refuse(found.cell.place, cause, fix)


def of_statement(
    grid: Grid,
    series: Series,
    found: Statement,
    why: str,
    used: Statement | None,
    *,
    critical: bool,
) -> None:
    unit = used.unit.text if used else (series.quantity or Quantity()).unit
    read = msg("in {unit}", unit=unit) if unit else msg("as they stand")
    cause = msg(
        "it says `{text}`, but {why}. The values were read {read}",
        text=found.unit.text,
        why=why,
        read=read,
    )
    fix = msg("Correct the table, or state the true unit: {how}", how=_how(series, unit))
    taken = f"単位を「{unit}」として" if unit else "数値をそのまま"
    caveat = f"入力表（{grid.file}）は{taken}読み込んだが、これと異なる単位の記載もある。"
    problem = Problem(found.cell.place, cause, fix, grid.file)
    _note(grid, series, "stated_unit", problem, caveat * critical, critical=critical)


def of_index(grid: Grid, series: Series) -> None:
    """An index is read in whatever unit it has, which must be the same in every year."""
    units: dict[object, tuple[Cell, Unit]] = {}
    for entry in (entry for entry in series.entries if not entry.value.is_missing):
        own = [found.unit for found in series.own[headings(entry)] if not found.is_loose]
        if unit := unit_of(entry.value.unit) or next(reversed(own), None):
            units.setdefault(unit[1:] if unit.kind != "other" else unit, (entry.value, unit))
    if not units:
        of_formats(grid, series, [entry.value for entry in series.entries])
        return
    grid.reading.units[series.name] = joined(" and ", (unit.text for _, unit in units.values()))
    if len(units) > 1:
        (_, first), (cell, second), *_ = units.values()
        cause = msg(
            "`{name}` is in {unit} here, but in {earlier} before",
            name=series.name,
            unit=second.text,
            earlier=first.text,
        )
        problem = Problem(cell.place, cause, msg("Give it one unit in every year"), grid.file)
        caveat = f"入力表（{grid.file}）の{series.name}は、年によって単位が異なる。"
        _note(grid, series, "stated_unit", problem, caveat)


def of_formats(grid: Grid, series: Series, without_unit: Sequence[Cell]) -> None:
    """Where a format shows another number than the cell holds, only a unit tells which is meant."""
    if not (cells := [cell for cell in without_unit if cell.format]):
        return
    first, more = (
        cells[0],
        msg(" (so too in {count} more cells)", count=len(cells) - 1) * (len(cells) > 1),
    )
    cause = msg(
        "its format `{format}` does not show the number that it holds{more}",
        format=first.format,
        more=more,
    )
    how = _how(series, (series.quantity or Quantity()).unit)
    fix = msg(
        "It was read as {text}. Give it a plain format, or state the unit of that: {how}",
        text=first.text,
        how=how,
    )
    caveat = f"入力表（{grid.file}）には表示と値が異なるセルがあり、数値の桁を確定できない。"
    _note(grid, series, "number_format", Problem(first.place, cause, fix, grid.file), caveat)


def _how(series: Series, unit: str) -> str:
    given = f"{{{series.name}: {unit or 1}}}" if series.name else unit or 1
    return msg(
        "write the table's entry in stock.yaml like `{{file: …, unit: {given}}}`", given=given
    )


def _note(
    grid: Grid,
    series: Series,
    name: DoubtName,
    problem: Problem,
    caveat: str,
    *,
    critical: bool = True,
) -> None:
    names = (series.name,) if series.name else ()
    grid.reading.doubts.append(Doubt(name, problem, caveat, critical, names))

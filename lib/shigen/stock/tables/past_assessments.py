"""What earlier reports printed: for each assessment, a table of quantities by year."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from shigen.errors import InputError, suggestion
from shigen.messages import msg
from shigen.stock.tables.by_year import read_year_table
from shigen.stock.tables.consistency import negative_cells
from shigen.stock.tables.grid import Cell, Grid, squeezed
from shigen.stock.tables.labels import heads, without_brackets, year_of
from shigen.stock.tables.stacked import header_row, unstacked
from shigen.stock.tables.unit_words import stated_in
from shigen.stock.tables.yearly import history_quantity

COLUMNS = ["assessment_year", "quantity", "year", "value", "status"]
_HEADINGS = {
    "assessment_year": "assessment_?year|assessed_?in|評価年度?",
    "year": "abc_?year|評価対象年",
    "name": "quantity|項目",
    "status": "status|区分",
}
_QUANTITIES = {
    "ssb_t": "ssb|親魚量",
    "biomass_t": "biomass|資源量",
    "recruits": "recruits|加入量",
    "catch_t": "catch|漁獲量",
    "abc_t": "abc|abc_?limit|算定漁獲量",
    "abc_target_t": "abc_?target",
    "ssb_ratio": "ssb_ratio|s?sb/sbmsy",
    "b_ratio": "b_ratio|b/bmsy",
    "f_ratio": "f_ratio|f/fmsy",
}
_STATUSES = {
    "estimated": "estimated|final|推定値?|確定値?",
    "provisional": "provisional|暫定値?",
    "assumed": "assumed|仮定値?",
    "projected": "projected|予測値?",
}


def read_past_assessments(grid: Grid, names: Mapping[str, str], number_unit: str) -> pd.DataFrame:
    """Return `COLUMNS`, in tonnes and the stock's unit of numbers. `status` may be blank."""
    ours = _renamed(grid, names)

    def role(text: str) -> str:
        return ours.get(squeezed(text)) or _spelt(text, _HEADINGS) or text

    top, column = header_row(grid, lambda text: role(text) == "assessment_year", "assessment_year")
    header = [replace(cell, text=_heading(cell.text, role(cell.text))) for cell in grid.rows[top]]
    grid = replace(grid, rows=[*grid.rows[:top], header, *grid.rows[top + 1 :]])
    body = grid.rows[top + 1 :]
    words = [n for n, cell in enumerate(header) if _is_remark(cell, [row[n] for row in body])]
    statuses = {row[n].row: row[n] for row in body for n in words if header[n].text == "status"}
    rows = [
        (made, name, year, value, _status(grid, statuses.get(row)))
        for made, part in unstacked(grid, top, column, partial(_year, grid), words).items()
        for name, year, value, row in _values(part, ours, number_unit)
    ]
    table = pd.DataFrame(rows, columns=COLUMNS)
    if not table["quantity"].isin(_QUANTITIES).any():
        fix = msg(
            "Use names such as {quantities}, or map them with `columns`",
            quantities=", ".join(list(_QUANTITIES)[:5]),
        )
        raise grid.refuse("", msg("it has no quantity that shigen knows"), fix)
    # No estimate rests on this table, so a doubt about it is none about the advice.
    grid.reading.doubts[:] = [replace(d, critical=False, caveat="") for d in grid.reading.doubts]
    return table


def _renamed(grid: Grid, names: Mapping[str, str]) -> dict[str, str]:
    """Return our name for each word of the table that `columns` names."""
    present = {squeezed(c.text): c.text for row in grid.rows for c in row if not c.looks_numeric}
    found: dict[str, str] = {}
    for name, theirs in names.items():
        fitting = [word for word in present if squeezed(theirs) in (word, without_brackets(word))]
        if not fitting:
            cause = msg(
                "it has no `{theirs}`, which `columns` in stock.yaml asks for", theirs=theirs
            )
            raise grid.refuse("", cause, suggestion(theirs, list(present.values())[:30]))
        found |= dict.fromkeys(fitting, _spelt(name, _HEADINGS) or name)
    return found


def _spelt(text: str, spellings: Mapping[str, str]) -> str | None:
    return next((n for n, words in spellings.items() if re.fullmatch(words, squeezed(text))), None)


def _heading(text: str, role: str) -> str:
    """A quantity's heading stays as it is written, as it may state a unit."""
    return role if role in _HEADINGS else text


def _is_remark(heading: Cell, cells: list[Cell]) -> bool:
    """Tell a column of words, such as 2024年再評価, that the reader of years has no use for."""
    is_read = any(heads(heading.text, what) for what in ("year", "name", "unit"))
    return not is_read and not any(cell.looks_numeric for cell in cells)


def _values(
    grid: Grid, ours: Mapping[str, str], number_unit: str
) -> Iterator[tuple[str, int, float, int]]:
    """Yield one assessment's quantity, year, value and the row of the file that holds it."""

    def own_name(label: str) -> str:
        stated = stated_in(label)
        bare = re.sub(r"[_( ]+$", "", stated[0].subject) if stated else label
        return ours.get(squeezed(label)) or _spelt(bare, _QUANTITIES) or label

    holds = partial(history_quantity, number_unit=number_unit)
    table = read_year_table(grid, "name", holds=holds, own_name=own_name)
    known = table.values[table.values.index.isin(_QUANTITIES)]
    if problems := list(negative_cells(replace(table, values=known))):
        raise InputError(*problems)
    for (name, year), entry in sorted(table.entries.items(), key=lambda item: item[0]):
        if pd.notna(value := table.values[year][name]):
            yield str(name), year, value, entry.value.row


def _year(grid: Grid, cell: Cell) -> int:
    if (year := year_of(cell.text.removesuffix("評価"))) is None:
        cause = msg("`{text}` is not the year of an assessment", text=cell.text)
        raise grid.refuse(cell.place, cause, msg("Write it like 2024 or 2024年度"))
    return year


def _status(grid: Grid, cell: Cell | None) -> str:
    if cell is None or cell.is_missing:
        return ""
    if (status := _spelt(cell.text, _STATUSES)) is None:
        fix = msg("Write {statuses}, or leave it blank", statuses=", ".join(_STATUSES))
        raise grid.refuse(cell.place, msg("`{text}` is not a status", text=cell.text), fix)
    return status

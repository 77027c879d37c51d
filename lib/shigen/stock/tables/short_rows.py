"""Rows of a delimited file that end before its header does."""

from collections.abc import Mapping

import pandas as pd

from shigen.errors import Problem
from shigen.messages import msg
from shigen.stock.doubts import Doubt
from shigen.stock.tables.entries import Entry
from shigen.stock.tables.grid import Grid

_OUT_OF_PLACE = 5  # times beyond all of a series' other values
_FIX = msg(
    "Write a separator or NA for each missing value. If only the last ones are missing, add "
    "`short_rows: missing` to the table's entry in stock.yaml"
)


def doubt_short_rows(
    grid: Grid, entries: Mapping[tuple[str, int], Entry], values: pd.DataFrame
) -> None:
    """Note the rows whose values may stand under the wrong years or series."""
    if grid.short_rows == "missing":
        return
    rows: dict[int, list[tuple[str, int]]] = {}
    for key, entry in sorted(entries.items(), key=lambda item: item[1].value.column):
        rows.setdefault(entry.value.row, []).append(key)
    short = {}
    for row, keys in rows.items():
        written = [key for key in keys if entries[key].value.column <= grid.widths.get(row, 1e9)]
        if 0 < len(written) < len(keys):
            short[row] = written
    # Some programs leave out the separators that end a row. Then no row ends in a blank.
    is_trimmed = not any(
        cell.column == grid.widths.get(cell.row) and cell.is_missing
        for cell in (entry.value for entry in entries.values())
    )
    for row, written in short.items():
        names = tuple(dict.fromkeys(name for name, _ in rows[row]))
        (_, first), (name, last) = written[0], written[-1]
        if len(names) == 1:
            read, subject = (
                msg("{name} in {first}-{last}", name=name, first=first, last=last),
                f"{name}の行",
            )
            critical = not is_trimmed or not entries[written[0]].value.is_missing
        else:
            read, subject = ", ".join(name for name, _ in written), f"{last}年の行"
            own = values.T[name]
            others = own.drop([keys[0][1] for keys in short.values()])
            critical = not others.min() / _OUT_OF_PLACE <= own[last] <= others.max() * _OUT_OF_PLACE
            critical = critical and own[last] > 0 and others.count() > 0
        cause = msg(
            "it has {count} of {expected} cells, which were read as {read}",
            count=len(written),
            expected=len(rows[row]),
            read=read,
        )
        caveat = (
            f"入力表（{grid.file}）の{subject}は見出しより短く、値の位置がずれているおそれがある。"
        )
        problem = Problem(msg("row {row}", row=row), cause, _FIX, grid.file)
        grid.reading.doubts.append(Doubt("short_row", problem, caveat, bool(critical), names))

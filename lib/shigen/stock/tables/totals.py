"""Holds a table's own totals and means against the values that they sum."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from shigen.errors import Problem
from shigen.messages import msg
from shigen.stock.doubts import Doubt
from shigen.stock.tables.entries import Entry
from shigen.stock.tables.grid import Cell, Grid
from shigen.stock.tables.labels import is_aside, is_total, without_brackets
from shigen.stock.tables.unit_words import stated_in

CRITICAL_GAP = 0.1
DIFFER_FIX = msg(
    "If they are meant to differ, add `totals: differ` to the table's entry in stock.yaml"
)
_NAMED_GAP = 0.002
_NAMED_TOTAL = re.compile(r"(?<![推統設])計$|total", re.IGNORECASE)
_MEAN = re.compile("平均|mean|average", re.IGNORECASE)

# A row or column: each value's heading, and its cell.
Line = Sequence[tuple[Cell, Cell]]


class _Sum(NamedTuple):
    total: Cell
    stated: float
    found: float
    rounding: float

    @property
    def gap(self) -> float:
        """The difference that rounding does not explain, as a share of the larger."""
        beyond = max(abs(self.stated - self.found) - self.rounding, 0)
        return beyond and beyond / max(abs(self.stated), abs(self.found))


def doubt_totals(
    grid: Grid, entries: Iterable[Entry], names: Mapping[str, object], *, adds_up: bool
) -> None:
    """Note the totals that differ, over labels and over years.

    Where a table `adds_up`, 計 is the sum of all its ages or months. Elsewhere a total is taken to
    be of whichever values beside it give it in most rows or columns.
    """
    of_year: dict[str, list[tuple[Cell, Cell]]] = {}
    of_label: dict[str, list[tuple[Cell, Cell]]] = {}
    for entry in entries:
        of_year.setdefault(entry.year.text, []).append((entry.label, entry.value))
        if entry.label.text in names:
            of_label.setdefault(entry.label.text, []).append((entry.year, entry.value))
    series = tuple(name for name in names.values() if isinstance(name, str))
    for lines in (
        [line for year, line in of_year.items() if not is_total(year)],
        of_label.values(),
    ):
        by_heading: dict[tuple[str, int], list[dict[int, _Sum]]] = {}
        for line in lines:
            for key, sums in _sums(grid, line):
                by_heading.setdefault(key, []).append(sums)
        for (heading, _), choices in by_heading.items():
            is_whole = adds_up and is_total(heading) and not re.search("小計", heading)
            is_whole &= not (_MEAN.search(heading) or stated_in(heading))
            _note(grid, _likeliest(choices, is_whole=is_whole), series)


def doubt_running_totals(grid: Grid, line: Line) -> None:
    """Note the totals among days that are the sum neither of the days up to them nor of all."""
    nearest = [min(sums.values(), key=lambda s: s.gap) for _, sums in _sums(grid, line)]
    _note(grid, nearest, ())


def _sums(grid: Grid, line: Line) -> Iterator[tuple[tuple[str, int], dict[int, _Sum]]]:
    """Yield each total of a line, with the sums of all (0), the n before (-n) and the n after."""
    is_sum = [is_total(h.text) or _NAMED_TOTAL.search(without_brackets(h.text)) for h, _ in line]
    if not any(is_sum):
        return
    values = [grid.number_or_nan(cell) for _, cell in line]
    parts = [at for at, (head, _) in enumerate(line) if not (is_sum[at] or is_aside(head.text))]
    known = [values[at] for at in parts if not math.isnan(values[at])]
    rounding = median(map(half_last_digit, filter(None, known))) if any(known) else 0.5
    seen: Counter[str] = Counter()
    for at, (heading, cell) in enumerate(line):
        if not is_sum[at] or math.isnan(stated := values[at]) or not known:
            continue
        seen[heading.text] += 1
        before, after = [n for n in parts[::-1] if n < at], [n for n in parts if n > at]
        sums, own, is_mean = {}, half_last_digit(stated), _MEAN.search(heading.text)
        for sign, run in ((0, parts), (-1, before), (1, after)):
            found, count = 0.0, 0
            for length, value in enumerate((values[n] for n in run), start=1):
                if not math.isnan(value):
                    found, count = found + value, count + 1
                share = 1 / max(count, 1) if is_mean else 1
                sums[sign * length] = _Sum(
                    cell, stated, found * share, own + rounding * count * share
                )
        yield (heading.text, seen[heading.text]), sums


def half_last_digit(value: float) -> float:
    """Return how far rounding can have moved a value.

    >>> half_last_digit(1200.0), half_last_digit(1.25)
    (0.5, 0.005)
    """
    exponent = int(Decimal(f"{value:.12g}").as_tuple().exponent)
    return 0.5 / 10 ** -min(exponent, 0)


def _likeliest(choices: Sequence[Mapping[int, _Sum]], *, is_whole: bool) -> list[_Sum]:
    if is_whole:
        return [sums[0] for sums in choices]

    def agreeing(run: int) -> int:
        return sum(run in sums and sums[run].gap <= _NAMED_GAP for sums in choices)

    best = max((run for run in choices[0] if abs(run) != 1), key=agreeing)
    is_evident = 2 * agreeing(best) > len(choices)
    return [sums[best] for sums in choices if best in sums] if is_evident else []


def _note(grid: Grid, sums: Sequence[_Sum], series: tuple[str, ...]) -> None:
    if not (wrong := [found for found in sums if found.gap > _NAMED_GAP]):
        return
    worst = max(wrong, key=lambda found: found.gap)
    cause = msg(
        "it says {stated:,.10g}, but its values give {found:,.10g}",
        stated=worst.stated,
        found=worst.found,
    )
    if len(wrong) > 1:
        cause += msg(" (and {count} more totals differ)", count=len(wrong) - 1)
    problem = Problem(
        worst.total.place,
        cause,
        msg("Correct the wrong cell. {differ_fix}", differ_fix=DIFFER_FIX),
        grid.file,
    )
    caveat = (
        f"入力表（{grid.file}）に記された合計または平均は、各欄の値から求めたものと一致しない"
        f"（差は最大{percent(worst.found, worst.stated)}）。"
    )
    critical = worst.gap > CRITICAL_GAP and grid.totals != "differ"
    grid.reading.doubts.append(Doubt("stated_total", problem, caveat, critical, series))


def percent(found: float, stated: float) -> str:
    """Write a difference as a share of what was found.

    >>> percent(100, 119), percent(100, 99.6)
    ('19%', '0.4%')
    """
    gap = abs(found - stated) / abs(found or stated)
    return f"{gap:.0%}" if gap >= 0.02 else f"{gap:.1%}"

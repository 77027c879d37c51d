"""What documents call an index's families, variables and terms."""

from collections.abc import Sequence

import pandas as pd

from shigen.sections.cpue.model.terms import YEAR
from shigen.sections.cpue.settings import AREA, MONTH, VESSEL, IndexSettings
from shigen.stock.spans import runs
from shigen.stock.units import Units

FAMILIES = {
    "lognormal": "対数正規",
    "gamma": "ガンマ",
    "binomial": "二項",
    "poisson": "ポアソン",
    "negative_binomial": "負の二項",
}
_USUAL = {MONTH: "月", AREA: "海区", VESSEL: "漁船"}
_AMOUNTS = {"catch": "漁獲量", "effort": "努力量", "other_catch": "他魚種の漁獲量"}
_REASONS = {
    "remark": "合計・注記などの行",
    "other_year": "対象期間外",
    "no_effort": "努力量が0",
    "no_catch": "漁獲なし",
    "not_directed": "狙い操業でない",
}
_MOST_LEVELS = 12


class Words:
    def __init__(self, own: IndexSettings, units: Units, first_month: int) -> None:
        labels = {own.name_of(name): label for name, label in own.labels.items()}
        self._names = {**_AMOUNTS, **own.columns, YEAR: units.year_label, **_USUAL, **labels}
        self._hidden, self._first_month = own.hidden, first_month

    def term(self, written: str) -> str:
        return "×".join(self._names.get(name, name) for name in written.split(":"))

    def terms(self, written: Sequence[str]) -> str:
        return "、".join(map(self.term, written))

    def axis(self, name: str) -> str:
        return self.term(name) + "（番号）" * (name in self._hidden)

    def in_order(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        """Return a table of a variable's levels, with months in the order of the fishing year."""
        if name != MONTH or name in self._hidden:
            return table
        return table.sort_values(
            "level", key=lambda own: (own.astype(float) - self._first_month) % 12
        )

    def reason(self, reason: str, column: str) -> str:
        return f"{self.term(column)}が欠測" if reason == "missing" else _REASONS[reason]

    def levels(self, name: str, levels: Sequence[str]) -> str:
        if name in self._hidden:
            return "名称は伏せ、順序を入れ替えた番号で示す"
        if all(map(str.isdecimal, levels)) and len(spans := runs(map(int, levels))) <= _MOST_LEVELS:
            return "、".join(str(a) if a == b else f"{a}～{b}" for a, b in spans)
        return _some(levels)

    def cells(self, terms: Sequence[str], cells: Sequence[str]) -> str:
        """Name cells like 年×月（2011×3、2011×4）."""
        by_term: dict[str, list[str]] = {}
        for term, cell in dict.fromkeys(zip(terms, cells, strict=True)):
            by_term.setdefault(term, []).append(cell.replace(":", "×") if ":" in term else cell)
        return "、".join(f"{self.term(term)}（{_some(own)}）" for term, own in by_term.items())


def _some(names: Sequence[str]) -> str:
    return "、".join(names[:_MOST_LEVELS]) + "など" * (len(names) > _MOST_LEVELS)

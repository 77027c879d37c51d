"""Row and column labels, as Japanese tables write them."""

import re

_ERAS = {"昭和": 1925, "S": 1925, "平成": 1988, "H": 1988, "令和": 2018, "R": 2018}
_YEAR_WORD = r"\s*(?:年度|年漁期|漁期|年)?"
_WESTERN_YEAR = re.compile(rf"X?((?:1[89]|2[0-4])\d\d)(?:\.0+)?{_YEAR_WORD}")
_ERA_YEAR = re.compile(rf"({'|'.join(_ERAS)})\s*(元|[1-9]\d?){_YEAR_WORD}")
_AGE = re.compile(r"(?:X|age[ _]?)?(\d{1,2})(?:\.0+)?\s*\+?\s*(?:[歳才]魚?)?\s*(?:以上|\+)?", re.I)

YEAR_HEADINGS = frozenset({"year", "年", "年度", "漁期年", "漁期", "西暦"})
ROW_HEADINGS = frozenset({"age", "年齢", "index", "指標", "指標値"})
_SUMMARIES = frozenset({"計", "合計", "総計", "平均", "total", "sum", "mean", "grandtotal"})
_NOTES = frozenset({"備考", "注", "出典", "note", "notes", "comment", "remarks", "source"})


def year_of(label: str) -> int | None:
    """Return the Western year that a label names.

    >>> [year_of(label) for label in ("X1990", "2018年漁期", "H30", "令和元年", "3")]
    [1990, 2018, 2018, 2019, None]
    """
    if western := _WESTERN_YEAR.fullmatch(label):
        return int(western[1])
    if era := _ERA_YEAR.fullmatch(label):
        return _ERAS[era[1]] + (1 if era[2] == "元" else int(era[2]))
    return None


def age_of(label: str) -> int | None:
    """Return the age that a label names.

    >>> [age_of(label) for label in ("0歳", "5歳以上", "4+", "1985")]
    [0, 5, 4, None]
    """
    match = _AGE.fullmatch(label)
    return int(match[1]) if match else None


def is_aside(label: str) -> bool:
    """Tell whether a label heads totals or notes, which are not data."""
    return label.lower().replace(" ", "").rstrip(":") in _SUMMARIES | _NOTES

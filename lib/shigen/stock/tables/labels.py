"""Row and column labels, as Japanese tables write them."""

import re
from typing import Literal

from shigen.stock.tables.numerals import unstarred

# What a table has beside its years.
LabelKind = Literal["age", "month", "name"]

_ERAS = {"昭和": 1925, "S": 1925, "平成": 1988, "H": 1988, "令和": 2018, "R": 2018}
_YEAR_WORD = r"\s*(?:年度|年漁期|漁期|年)?"
_WESTERN_YEAR = re.compile(rf"(?:X|FY ?)?((?:1[, ]?[89]|2[, ]?[0-4])\d\d)(?:\.0+)?{_YEAR_WORD}")
_ERA_YEAR = re.compile(rf"({'|'.join(_ERAS)})\s*(元|0?[1-9]|[1-9]\d){_YEAR_WORD}")
_AGE = re.compile(
    r"(?:X|age[ _]?)?(\d{1,3})(?:\.0*)?\s*\+?\s*(?:[歳才]魚?)?\s*(?:以上|\+)?", re.IGNORECASE
)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)

_HEADINGS = {
    "year": {"year", "年", "年度", "漁期年", "漁期", "西暦"},
    "age": {"age", "年齢"},
    "month": {"month", "月"},
    "name": {"index", "name", "指標", "指標値"},
    "unit": {"unit", "units", "単位"},
    "counter": {"", "no", "#", "id", "番号", "index", "unnamed:0"},
}
_TOTALS = re.compile(r"(?:[合総小]?計|(?:単純|加重)?平均|(?:grand)?total|sum|mean|average):?")
_NOTES = re.compile(r"(?:備考|出典|単位|notes?|comments?|remarks|source|units?|注\d*)(?::.*)?|※.*")
# What assessments print below ages or years. Only there can these not be a series' name.
_DERIVED = re.compile(r"%spr|f/fmsy|fbar|rps|ssb|漁獲割合|親魚量|資源量|再生産成功率|[qbσ]|sigma")


def year_of(label: str) -> int | None:
    """Return the Western year that a label names.

    >>> [year_of(label) for label in ("X1990", "2018年漁期", "H30", "令和元年", "3")]
    [1990, 2018, 2018, 2019, None]
    """
    label = unstarred(label)
    if western := _WESTERN_YEAR.fullmatch(label):
        return int(re.sub("[, ]", "", western[1]))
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


def month_of(label: str) -> int | None:
    """Return the month that a label names.

    >>> [month_of(label) for label in ("4月", "X04", "Sept", "13")]
    [4, 4, 9, None]
    """
    if number := re.fullmatch(r"X?(1[0-2]|0?[1-9])(?:\.0+)?\s*月?", label):
        return int(number[1])
    word = label.lower().rstrip(".")
    return next((n for n, m in enumerate(_MONTHS, 1) if word[2:] and m.startswith(word)), None)


def heads(label: str, what: str) -> bool:
    """Tell whether a label heads a column of `what`. In 年齢＼年, the first word does."""
    return _word(label).partition("\\")[0].rstrip(".") in _HEADINGS[what]


def is_total(label: str) -> bool:
    return bool(_TOTALS.fullmatch(_word(label)))


def is_note(label: str) -> bool:
    return bool(_NOTES.fullmatch(_word(label)))


def is_aside(label: str) -> bool:
    """Tell whether a label that should be an age, month or year heads something else."""
    return is_total(label) or is_note(label) or bool(_DERIVED.fullmatch(_word(label)))


def without_brackets(label: str) -> str:
    return re.sub(r"[(\[][^()\[\]]*[)\]]", "", label).strip()


def _word(label: str) -> str:
    return without_brackets(label).lower().replace(" ", "")

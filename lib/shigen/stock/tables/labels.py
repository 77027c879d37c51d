"""Row and column labels, as Japanese tables write them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

from shigen.stock.tables.numerals import is_numeral, unstarred

# What a table has beside its years.
LabelKind = Literal["age", "month", "name"]

_ERAS = {"昭": 1925, "S": 1925, "平": 1988, "H": 1988, "令": 2018, "R": 2018}
_YEAR_WORD = re.compile(r"^(?:西暦|FY|[Xx]|[Yy])|(?:年度?)?(?:漁期|漁年度)?年?$|FY$|年度?(?=[(/])")
_WESTERN_YEAR = re.compile(r"((?:1,?[89]|2,?[0-4])\d\d)(?:\.0+)?")
_ERA_YEAR = re.compile(r"(昭和?|平成?|令和?|[SHR])\.?(元|0?[1-9]|[1-9]\d)", re.IGNORECASE)
_TWO_YEARS = re.compile(r"(.+?)(?:\((.+)\)|[/~〜–-](.+)|(?<=\d{4})[._](.+))")
_BOTH_CALENDARS = re.compile(r"(\d{4})年?([SHR昭平令].+)")
_AGE = re.compile(
    r"(?:X|age[ _]?)?(\d{1,3})(?:\.0*)?\s*\+?\s*(?:[歳才]魚?)?\s*(?:以上|\+)?"
    r"(?:\s*\([^()]*[尾g%]\))?",
    re.IGNORECASE,
)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)

_HEADINGS = {
    "year": {"year", "年", "年度", "漁期年", "漁期", "西暦", "漁期年度"},
    "age": {"age", "年齢"},
    "month": {"month", "月"},
    "name": {"index", "name", "指標", "指標値"},
    "unit": {"unit", "units", "単位"},
    "counter": {"", "no", "#", "id", "番号", "index", "unnamed:0"},
}
_TOTALS = re.compile(
    r"(?:(?:\d\d?月|月間?|年間?)?[合総小]?計|(?:(?:直近|最近|過去)\d+年間?の?|単純|加重)?平均|(?:grand)?total|sum|mean|average):?"
)
_NOTES = re.compile(r"(?:備考|出典|単位|notes?|comments?|remarks|source|units?|注\d*)(?::.*)?|※.*")
FOOTNOTE = re.compile(r"\(?(?:注|備考|参考|出典|資料:)|[※*]|(?:notes?|source)\b", re.IGNORECASE)
# What assessments print below ages or years. Only there can these not be a series' name.
_DERIVED = re.compile(
    r"%spr|f/fmsy|fbar|rps|ssb|漁獲割合|漁獲重?量|親魚量|資源量|再生産成功率|[qbσ]|sigma"
)


@lru_cache(maxsize=4096)
def year_of(label: str) -> int | None:
    """Return the Western year that a label names. A season is named after its first year.

    >>> [year_of(label) for label in ("X1990", "2018年漁期", "H.30", "令和元年", "3")]
    [1990, 2018, 2018, 2019, None]
    >>> [year_of(label) for label in ("2018/19", "2018(H30)", "H30/R1", "2018(H29)", "2014-2018")]
    [2018, 2018, 2018, None, None]
    >>> [year_of(label) for label in ("2018 H30", "2018(30)", "2018(1)")]
    [2018, 2018, None]
    """
    label = unstarred(label).replace(" ", "")
    if year := _one_year(label):
        return year
    label = _BOTH_CALENDARS.sub(r"\1(\2)", label)
    if not (two := _TWO_YEARS.fullmatch(_YEAR_WORD.sub("", label))):
        return None
    if two[2]:  # the same year in both calendars
        others = [year_of(era + two[2]) for era in ("", "S", "H", "R")]
        return year if (year := year_of(two[1])) in others else None
    first, second = _one_year(two[1]), two[3] or two[4]
    if first is None:
        return None
    in_same_era = _one_year(re.sub(r"\d+$|元$", "", two[1]) + second) if second.isdigit() else None
    is_season = first + 1 in (_one_year(second), in_same_era) or second == str(first + 1)[2:]
    is_renamed = _one_year(second) == first and second != two[1]  # H31/R1
    return first if is_renamed or (is_season and not is_numeral(label)) else None


def _one_year(label: str) -> int | None:
    label = _YEAR_WORD.sub("", label)
    if western := _WESTERN_YEAR.fullmatch(label):
        return int(western[1].replace(",", ""))
    if era := _ERA_YEAR.fullmatch(label):
        return _ERAS[era[1][0].upper()] + (1 if era[2] == "元" else int(era[2]))
    return None


def with_eras(labels: Sequence[str]) -> dict[int, str]:
    """Spell out the years of a line that names each era once, by their places in it.

    >>> with_eras(["年", "平成29年", "30", "令和元年", "2", "計"]), with_eras(["H29", "30", "7"])
    ({2: '平成30', 4: '令和2'}, {})
    """
    spelt, era, last = {}, "", 0
    for at, label in enumerate(labels):
        if named := _ERA_YEAR.match(label.replace(" ", "")):
            era, last = named[1], year_of(label) or 0
        elif era and label[:1].isdigit():
            last += 1
            if year_of(era + label) != last:
                return {}
            spelt[at] = era + label
    return spelt if len(spelt) > 1 else {}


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

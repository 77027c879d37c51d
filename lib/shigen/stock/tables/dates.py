"""Dates, as Japanese tables and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from shigen.stock.tables.labels import month_of, year_of

_EXCEL_EPOCH = date(1899, 12, 30)
_SERIAL = re.compile(r"([1-7]\d,?\d{3})(?:\.\d*)?")
_WEEKDAY_OR_TIME = re.compile(
    r"\s*(?:\(\w{1,3}\)|[月火水木金土日]曜日?)?(?:[ T]+\d\d?:\d\d[\d:.]*\s*(?:[AP]M|Z|\+[\d:]+)?)?$"
)
_YEAR_FIRST = re.compile(
    r"(\d{4}|\D{1,3}(?:\d\d?|元))\s*[-/.年]\s*(\d\d?)\s*[-/.月]\s*(\d\d?)\s*日?"
)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_NAMED_MONTH = re.compile(r"(\d\d?)[- ]([A-Z]{3})[A-Z]*[- ](\d{4})")


def dates_of(labels: Sequence[str]) -> list[date | None]:
    """Return the dates that a column's labels name, and None for those that name none.

    >>> {str(day) for day in dates_of(["2004/7/1", "平成16年7月1日", "H16.7.1", "38169"])}
    {'2004-07-01'}

    Whether 7/1/2004 has the day first must show elsewhere in the column.

    >>> str(dates_of(["7/1/2004", "7/13/2004"])[0]), dates_of(["7/1/2004"])
    ('2004-07-01', [None])
    """
    texts = [_WEEKDAY_OR_TIME.sub("", label.upper(), count=1) for label in labels]
    doubtful = [match for text in texts if (match := _YEAR_LAST.fullmatch(text))]
    day_places = {place for place in (1, 2) for match in doubtful if int(match[place]) > 12}
    day_place = day_places.pop() if len(day_places) == 1 else None
    return [_date(text, day_place) for text in texts]


def _date(text: str, day_place: int | None) -> date | None:
    if serial := _SERIAL.fullmatch(text):
        return _EXCEL_EPOCH + timedelta(int(serial[1].replace(",", "")))
    if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        return _existing(re.sub(r"^([SHR]|\D\D) ?0", r"\1", match[1]), int(match[2]), int(match[3]))
    if day_place and (match := _YEAR_LAST.fullmatch(text)):
        return _existing(match[3], int(match[3 - day_place]), int(match[day_place]))
    if (match := _NAMED_MONTH.fullmatch(text)) and (month := month_of(match[2])):
        return _existing(match[3], month, int(match[1]))
    return None


def _existing(year: str, month: int, day: int) -> date | None:
    try:
        return date(year_of(year) or 0, month, day)
    except ValueError:
        return None

"""What a number format makes of a cell's value: a date, a label, a percentage, thousands."""

import operator
import re
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from shigen.stock.tables.grid import Cell, plain
from shigen.stock.tables.labels import year_of
from shigen.stock.tables.unit_words import stated_in

_TOKEN = re.compile(
    r'"[^"]*"|[\\!_*].|\[[^\]]*\]|general|g/標準|e[-+]|.', re.IGNORECASE | re.DOTALL
)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+\.?\d*)\]")
_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_HOLDS |= {"=": operator.eq, "<>": operator.ne}
_LETTERS = {"k": "千", "m": "百万"}
_ALL_DIGITS = Context(prec=400)


class _Section(NamedTuple):
    condition: re.Match[str] | None
    codes: str  # without its literal text
    before: str
    after: str
    power: int  # of ten, by which what is shown differs from the value
    decimals: int | None


def formatted(value: float, code: str, row: int, column: int, *, from_1904: bool) -> Cell:
    """Return the cell that a user sees, with its number unrounded.

    >>> [formatted(43191, code, 1, 1, from_1904=False).text for code in ("#,##0,", 'ggge"年度"')]
    ['43.191', '2018']
    """
    section = _section_for(value, code)
    if re.search("[ymdeghs]", section.codes):
        text = _date(value, section.codes, from_1904)
        return Cell(text, row, column, shown=text)
    is_percent = "%" in section.codes
    number = Decimal(repr(value)).scaleb(section.power + 2 * is_percent).normalize()
    digits = f"{number:f}" if abs(number.adjusted()) < 20 else str(number)
    shown = f"{section.before}{_rounded(number, section)}{'%' * is_percent}{section.after}".strip()
    before, after = plain(section.before), plain(section.after)
    if before and year_of(label := f"{before}{digits}{after}"):  # as in "平成"0"年"
        return Cell(label, row, column, shown=shown)
    words = before + after
    text = digits + "%" * (is_percent or "%" in words) + "*" * bool(re.search("[*※†‡]", words))
    stated = stated_in(f"({_LETTERS.get(after.lower(), after)})") if after else ()
    unit = "".join(s.unit.text for s in stated[:1] if s.unit.kind != "share")
    is_hidden = bool(value) and not re.search("[0#?@]", section.codes)
    misleads = code if section.power or is_hidden else ""
    return Cell(text, row, column, unit=unit, format=misleads, shown=shown)


def _section_for(value: float, code: str) -> _Section:
    """A format has sections for positive values, negative ones and zero, or for conditions."""
    sections = _sections(code)
    if not any(section.condition for section in sections):
        return sections[2 if value == 0 and len(sections) > 2 else 0]
    for section in sections:
        if not (test := section.condition) or _HOLDS[test[1]](value, float(test[2])):
            return section
    return _sections("General")[0]


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code or "General"):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return [_section(tokens) for tokens in parts]


def _section(tokens: list[str]) -> _Section:
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    codes = ""
    literals: dict[int, str] = {}  # by the number of codes before them
    for token in (token for token in tokens if token[0] not in "[_*"):
        if token.lower() in ("general", "g/標準", "e+", "e-"):
            codes += "@"
        elif token.lower() in "0#?.,%@ymdeghs" or (token == "/" and "?" in codes):
            codes += token.lower()
        else:
            text = token.strip('"') if token[0] == '"' else token[-1]
            literals[len(codes)] = literals.get(len(codes), "") + text
    places = [at for at, code in enumerate(codes) if code in "0#?@"]
    end = places[-1] + 1 if places else len(codes)
    after = "".join(text for at, text in literals.items() if at >= end)
    # Each comma behind the digits drops three of them. A typed point moves the real one.
    power = -3 * len(re.findall(r",(?=,*(?:\.|[^0#?,]|$))", codes)) if places else 0
    point = next((at for at, text in literals.items() if text == "." and 0 < at < end), None)
    if point is not None and "." not in codes:
        power -= sum(at >= point for at in places)
    else:
        point = codes.find(".") if "." in codes else end
    if zeros := re.match(r"[,0]*0", after):
        power, after = power + zeros[0].count("0"), after[zeros.end() :]
    decimals = None if re.search("[@/]", codes) else sum(at >= point for at in places)
    return _Section(condition, codes, literals.get(0, "") * bool(places), after, power, decimals)


def _rounded(number: Decimal, section: _Section) -> str:
    if section.decimals is None or not number.is_finite():
        return f"{float(number):.15g}"
    if not re.search("[0#?]", section.codes):
        return ""
    rounded = number.quantize(Decimal(10) ** -section.decimals, ROUND_HALF_UP, _ALL_DIGITS)
    return f"{rounded:,f}" if re.search("[0#],[0#]", section.codes) else f"{rounded:f}"


def _date(serial: float, codes: str, from_1904: bool) -> str:
    """A heading of years or months may be a date that shows only that much."""
    try:
        day = from_excel(serial, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    except (OverflowError, ValueError):
        return "####"
    if not isinstance(day, date):
        return str(day)
    if re.fullmatch("[^md]*[ye][^md]*", codes):
        return str(day.year)
    if re.fullmatch("[^yedhs]*m[^yedhs]*", codes):
        return f"{day.month}月"
    return f"{day:%Y-%m-%d}"

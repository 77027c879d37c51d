"""Finds the units that a title, heading or note states, however it spells them."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Literal, NamedTuple

# A factor is a multiplier alone, as in (×1000). Of the other units nothing is known.
Kind = Literal["mass", "number", "share", "factor", "other"]


class Unit(NamedTuple):
    text: str
    kind: Kind
    scale: Fraction = Fraction(1)  # in tonnes, fish or wholes
    per: str = ""


class Stated(NamedTuple):
    """A unit, and the words before it, which may say what it is the unit of."""

    unit: Unit
    subject: str
    is_marked: bool = False  # with the word 単位 or unit
    is_loose: bool = False  # a sentence mentions it, or gives it for some years only
    is_amount: bool = False  # 10トン may as well be a class of vessel, or a quota


# Each spelling's kind, and its power of ten.
_BASES: dict[str, tuple[Kind, int]] = {
    r"トン|とん|ton(?:ne)?s?|metric ?ton(?:ne)?s?|m\.?t\.?|[t屯噸瓲]": ("mass", 0),
    "kt|キロトン|kiloton(?:ne)?s?|gg": ("mass", 3),
    "メガトン|megaton(?:ne)?s?": ("mass", 6),
    "kgs?|キロ(?:グラム)?|kilograms?|瓩": ("mass", -3),
    "g|グラム|grams?": ("mass", -6),
    "mg|ミリグラム": ("mass", -9),
    r"[尾匹杯枚]|個体?|fish|inds?\.?|individuals?": ("number", 0),
    "%|パーセント|percent": ("share", -2),
    "‰": ("share", -3),
    "[箱缶樽俵籠貫石斤円隻]|ケース|カゴ|ポンド|対数|box(?:es)?|cases|lbs?|pounds|log|ln": (
        "other",
        0,
    ),
}
_POWERS = {"十": 1, "百": 2, "千": 3, "万": 4, "億": 8, "兆": 12, "k": 3}
_POWERS |= {"hundred": 2, "thousand": 3, "million": 6, "billion": 9}
_MULTIPLIER = (
    r"10 ?(?:\^|\*\*?|の|(?=-\d))\{?(?P<power>-?\d\d?)[}乗]?|1(?:\.0+)?e\+?(?P<e>-?\d\d?)"
    r"|(?P<digits>0\.0*1|1(?:[, ]?0)*|['’]?000)(?!\d)(?:'?s)?(?: of)?"
    r"|一?(?P<word>[十百千万億兆]|hundred|thousand|million|billion|k(?= ))s?(?: of)?"
)
_TIMES = "[×✕x*]"
_MULTIPLIERS = rf"(?:(?:{re.sub(r'[?]P<[a-z]+>', '?:', _MULTIPLIER)})[ _]?){{1,3}}"
_UNIT = (
    rf"(?:{_TIMES} ?)?(?P<before>{_MULTIPLIERS})?(?P<base>{'|'.join(_BASES)})?"
    rf"(?: ?{_TIMES} ?(?P<after>{_MULTIPLIERS}))?(?:(?: ?/ ?| per )(?P<per>[^ ]{{1,12}}))?"
)
_WHOLE = re.compile(_UNIT)
_CLOSING = re.compile(
    r" ?(?:単位|換算)?(?:で?表[示記].{0,4}|で[示表記].{1,5}|で(?:ある|す)|と[すし].)?\.?$"
)
_CLAUSE = re.compile(r"(?:\d,\d|[^()\[\]【】〔〕<>〈〉《》「」、,;。・])+")
# A space ends a clause too, where it follows a unit.
_AFTER_UNIT = re.compile(
    r"(トン|尾|kg|(?<![a-z])k?t|tonnes|tons|/[^ ]{1,4})[ :*]"
    rf"(?!{_TIMES}? ?1,?0|{_TIMES}|/|per |単位|[以未型]|(?!y)[a-z]+-1)"
)
_MARK = re.compile(r"単位(?:[ :=.→は]+|$|(?=[\d十百千万億×a-zトキグ尾]))|\bunits?\b[ :=]*")
_MARK_OF_VALUES = re.compile(r"(?:^|[^a-z] |[:#※*\d]|[量数値重]の?)$")  # unlike 管理単位
_APART = re.compile(r"(?:^|[ _:=/は#※*-]|\bin )$")
_OF_VALUES = re.compile(
    r"(?:[量数値重]|catch|biomass|ssb|recruits?)[ _/:]*$|値は ?$|\bin $|^\W*$|^(?:表|table).* $"
)
_SOME_YEARS = re.compile(
    r"\d ?年.*は|(?:before|after|since|until|prior to) \d{4}|\d{4} (?:is|in)\b"
)
_AN_AMOUNT = re.compile(r"\)? ?[をがは](?:含|除)")
_LIKE_AN_AMOUNT = re.compile(r"[1-9][\d, ]*(?![\d, ]|[\^*のe-]|'?s\b)")
_DIGITS = r"\d一二三四五六七八九十百千万億数半"
_MENTION = re.compile(
    rf"(?<![{_DIGITS}.,])(?:[十百千万億]+|(?:(?<![^ ])|(?=\S+単位))1(?:,?0)*[十百千万億]* ?)"
    r"(?:トン|尾|kg|t\b)(?! ?(?:未満|以[上下]|[型級程]|を[超下上含除]|[当あ]たり|/))"
    rf"|(?<![{_DIGITS}.,a-z])(?<!\d )(?:kg|kt)(?![a-z/]| per|[当あ]たり)"
    r"|(?<![\d.])(?:1,?00+倍|1,?00+分の[1一]|(?:1/|÷ ?)1,?00+(?!\d)|1,?00+(?:で[割除]|を[乗掛か]))"
    r"|×1,?00+|\b(?:thousands|millions)\b"
)
_PER_PERIOD = re.compile(
    r"(?:^1?/|per )(月|日|半年|month|day)$|(月|日|半年)[当あ]たり|(month|day)-1"
)
# As in 10³, where the raised digit was lost.
_MISSPELT = re.compile(
    rf"{_TIMES} ?\d[\d.,^*/]*|{_TIMES}?[{_DIGITS}][{_DIGITS}.,^*/ ]*(?:トン|尾|t|tons?|kg)"
)


def unit_of(text: str) -> Unit | None:
    """Return the unit that a whole text spells, or None.

    >>> [float(unit_of(text).scale) for text in ("100t", "×10^3 トン", "十万尾", "kg")]
    [100.0, 1000.0, 100000.0, 0.001]
    """
    if not (match := _WHOLE.fullmatch(text.lower())):
        return None
    multipliers = f"{match['before'] or ''}|{match['after'] or ''}"
    if not match["base"] and multipliers == "|":
        return None
    kind, power = next(
        (unit for words, unit in _BASES.items() if re.fullmatch(words, match["base"] or "")),
        ("factor", 0),
    )
    scale = prod(
        map(_multiplier, re.finditer(_MULTIPLIER, multipliers)), start=Fraction(10) ** power
    )
    # Mt is a million tonnes to some, and one metric ton to others.
    return Unit(text, "other" if "Mt" in text else kind, scale, match["per"] or "")


def _multiplier(match: re.Match[str]) -> Fraction:
    if digits := match["digits"]:
        return Fraction(1000 if digits.lstrip("'’") == "000" else re.sub("[, ]", "", digits))
    return Fraction(10) ** int(match["power"] or match["e"] or _POWERS[match["word"]])


@lru_cache(maxsize=4096)
def stated_in(text: str) -> tuple[Stated, ...]:
    """Return the units that a cell's text states.

    >>> [(s.subject, s.unit.text) for s in stated_in("単位: 漁獲量は千トン、加入量は億尾")]
    [('漁獲量は', '千トン'), ('、加入量は', '億尾')]
    >>> stated_in("19トン型まき網。TACは10万トン")
    ()
    """
    sentences = _AFTER_UNIT.sub(r"\1、", text).split("。")
    return tuple(stated for sentence in sentences for stated in _in_sentence(sentence))


def _in_sentence(text: str) -> Iterator[Stated]:
    start, in_list = 0, False  # of units, after the word 単位
    for clause in _CLAUSE.finditer(text):
        words, at = clause[0].strip(), clause.end() - len(clause[0].lstrip())
        before, after = text[start:at], text[clause.end() :]
        is_partial = bool(
            _SOME_YEARS.search((words if "単位:" in words else before + words).lower())
        )
        is_bracketed = bool(re.search(r"[(\[【〔<〈《][^)\]】〕>〉》]*$", text[:at]))
        mark = _MARK.search(words.lower())
        must_be_unit = is_bracketed and bool(_MISSPELT.fullmatch(words))
        # 千トン単位 has the mark behind it, and 単位: 千トン before.
        if mark and (words[mark.end() :] or not _ending(words, is_marked=True)):
            owner, words, start = words[: mark.start()], words[mark.end() :], at + mark.end()
            before = owner if owner.endswith("の") else ""
            in_list = must_be_unit = bool(_MARK_OF_VALUES.search(owner.lower()))
        is_marked = in_list or bool(mark)
        found = _ending(words, is_marked=is_marked)
        if found and not is_marked and _is_no_unit(found, before, after, is_bracketed):
            found = None
        elif not found and words and must_be_unit and not re.search("[量数重]$", words):
            found = "", Unit(words, "other")
        if found:
            is_loose = is_partial or bool(_AN_AMOUNT.match(after))
            is_amount = not in_list and bool(_LIKE_AN_AMOUNT.match(found[1].text))
            yield Stated(found[1], (before + found[0]).lower(), is_marked, is_loose, is_amount)
            start = clause.end()
        elif not _AN_AMOUNT.match(after):
            yield from _mentions(words.lower(), before.lower())


def _ending(words: str, *, is_marked: bool) -> tuple[str, Unit] | None:
    """Split words into a subject and the unit that they end in."""
    words = _CLOSING.sub("", words, count=1)
    for at in range(max(0, len(words) - 40), len(words)):
        subject = words[:at]
        if words[at] == " " or not (unit := unit_of(words[at:])):
            continue
        if re.search(
            rf"[{_DIGITS}][., ]?$", subject.removesuffix("数").removesuffix("数 ")
        ) and not re.search(r"(?:表|table ?)[\d.-]+ $", subject):
            return None  # an amount, as in 19トン
        is_glued = re.search(r"[^\x00-\x7fァ-ー]$", subject) and re.search(
            rf"トン|kg|[\d十百千万億].*[尾匹体t]|^{_TIMES} ?1", unit.text
        )
        is_amount = unit.text[0].isdigit() and not (is_marked or _OF_VALUES.search(subject.lower()))
        if is_glued or _APART.search(subject.lower()):
            return None if is_amount else (subject, unit)
    return None


def _is_no_unit(found: tuple[str, Unit], before: str, after: str, is_bracketed: bool) -> bool:
    """Tell what only looks like a unit: the numbers of notes and panels, and the t of N(t)."""
    subject, unit = found
    if unit.text[0].isdigit() and (_AN_AMOUNT.match(after) or _SOME_YEARS.search(before)):
        return True
    if unit.kind == "factor":
        is_spelt_out = re.search(rf"^{_TIMES} ?1[0,e.]|\^|[a-z]{{5}}|000s|['’]", unit.text.lower())
        is_alone = not subject and (is_bracketed or not (before or after))
        return not (is_spelt_out or (is_alone and unit.scale >= 100))
    if len(unit.text) == 1 and unit.text.isascii() and unit.kind == "mass":
        is_panel = not subject and len(before) <= 1 and len(after) > 1
        return is_panel or bool(re.search(r"(?:\b[a-zA-Z]|年|year) ?[(_]$", before + subject))
    return False


def _mentions(words: str, before: str) -> Iterator[Stated]:
    if period := _PER_PERIOD.search(words):
        per = "".join(part or "" for part in period.groups())
        yield Stated(Unit(period[0], "factor", per=per), before, is_loose=True)
    for mention in _MENTION.finditer(words):
        unit = (None if "/" in mention[0] else unit_of(mention[0])) or Unit(mention[0], "other")
        yield Stated(unit, before + words[: mention.start()], is_loose=True)

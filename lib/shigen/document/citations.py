"""Citations in the style of Japanese assessments.

The wording is ours, because one CSL style cannot write both `Surname et al.` and `姓ほか`.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from string import ascii_lowercase

from shigen.document.bibliography import JAPANESE, OTHERS, Entry, people
from shigen.document.markdown import escape

_TAG = re.compile(r"(</?(?:i|b|sub|sup|span)\b[^>]*>)")
_MARKS = {"<i>": "*", "</i>": "*", "<sup>": "[", "<sub>": "["}
_MARKS |= {"</sup>": "]{.shigen-sup}", "</sub>": "]{.shigen-sub}"}


class Citations:
    """The works of one list, given in the order in which they are first cited."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = {entry["id"]: entry for entry in entries}
        alike = defaultdict(list)
        # A letter that the author typed after a year comes before the order of citing.
        for entry in sorted(self._entries.values(), key=lambda entry: entry["year"]):
            year = re.sub(r"(?<=\d)[a-z]$", "", entry["year"]) or "n.d."
            alike[_short_names(entry), year].append(entry["id"])
        self._years = {
            key: year + (_letter(year, number) if len(keys) > 1 else "")
            for (_, year), keys in alike.items()
            for number, key in enumerate(keys)
        }

    def __contains__(self, key: str) -> bool:
        return key in self._entries

    def in_text(self, written: Sequence[str]) -> str:
        """Cite `@key` by names and year, and `-@key` by year. Names are not said twice running."""

        def names(key: str) -> str:
            return "" if key.startswith("-") else f"{_short_names(self._entries[key.lstrip('@')])} "

        return escape(
            "、".join(
                who + "、".join(sorted({self._years[key.lstrip("-@")] for key in keys}))
                for who, keys in groupby(written, names)
            )
        )

    def reference_list(self) -> list[str]:
        keys = sorted(self._entries, key=lambda k: (*_order(self._entries[k]), self._years[k]))
        return [_reference(self._entries[key], self._years[key]) for key in keys]


def _letter(year: str, number: int) -> str:
    return " " * (not year[-1].isdigit()) + ascii_lowercase[number % 26] * (1 + number // 26)


def _surname(person: Entry) -> str:
    particles = [person.get(f"{kind}dropping-particle") for kind in ("", "non-")]
    parts = (*particles, person.get("family") or person.get("literal"))
    return re.sub(r"(?<=['’-]) ", "", " ".join(filter(None, parts))) or person.get("given", "")


def _is_japanese(entry: Entry) -> bool:
    return bool(JAPANESE.search(_surname(people(entry)[0])))


def _order(entry: Entry) -> tuple[str, int, str]:
    """By first author; then that author's own works, those with one other, and those with more."""
    first, *others = map(_surname, people(entry))
    count = 2 if OTHERS in others else min(len(others), 2)
    reading = re.split(r"[,\s]", entry["yomi"])[0] if entry["yomi"] else first
    return _folded(reading), count, _folded(others[0]) if count == 1 else ""


def _folded(name: str) -> str:
    """Return a name without case or accents, and with katakana as hiragana."""
    letters = (c for c in unicodedata.normalize("NFKD", name.casefold()) if c.isalnum())
    return "".join(chr(ord(c) - 0x60) if "ァ" <= c <= "ヶ" else c for c in letters)


def _short_names(entry: Entry) -> str:
    names = [_surname(person) for person in people(entry)]
    joiner, others = ("・", "ほか") if _is_japanese(entry) else (" and ", " et al.")
    return joiner.join(names) if len(names) <= 2 and OTHERS not in names else names[0] + others


def _initials(person: Entry) -> str:
    """
    >>> [_initials({"family": "X", "given": name}) for name in ("Jean-Pierre", "JR", "Ann M.")]
    ['J.-P.', 'J.R.', 'A.M.']
    """
    given = person.get("given", "") if "family" in person else ""
    given = re.sub(r"\b[A-Z]{2,3}\b", lambda capitals: " ".join(capitals[0]), given)
    return "".join(f"{dash}{letter}." for dash, letter in re.findall(r"(-?)(\w)\w*", given))


def _full_name(person: Entry, *, is_first: bool) -> str:
    surname = _surname(person)
    if JAPANESE.search(surname):
        return surname + (person.get("given", "") if "family" in person else "")
    parts = (surname, _initials(person)) if is_first else (_initials(person), surname)
    return " ".join(filter(None, [*parts, person.get("suffix")]))


def _full_names(entry: Entry) -> str:
    names = [_full_name(person, is_first=not n) for n, person in enumerate(people(entry))]
    if _is_japanese(entry):
        return "・".join(names).replace(f"・{OTHERS}", "ほか")
    if names[-1] == OTHERS:
        return f"{', '.join(names[:-1])} et al."
    return (
        ", ".join([*names[:-1], f"and {names[-1]}"]) if len(names) > 1 else names[0]
    )  # not a message


def _rich(text: object) -> str:
    """Keep italics, which species names need, and raised and lowered letters."""
    parts = _TAG.split(str(text))
    return "".join(
        _MARKS.get(part, "") if number % 2 else escape(part) for number, part in enumerate(parts)
    )


def _reference(entry: Entry, year: str) -> str:
    pages = str(entry.get("page", "")).replace("-", "–")
    place = ": ".join(filter(None, [str(entry.get("volume", "")), pages]))
    fields = ("container-title", "publisher", "publisher-place", "number")
    source = ", ".join(_rich(p) for p in [*(entry.get(name) for name in fields), place] if p)
    link = f"doi:{entry['DOI']}" if entry.get("DOI") else entry.get("URL", "")
    sentences = [escape(f"{_full_names(entry)} ({year})"), _rich(entry["title"]), source]
    text = " ".join(
        s if s.endswith((".", "?", "。")) else f"{s}." for s in map(str, sentences) if s
    )
    return f"{text} {escape(link)}".strip()

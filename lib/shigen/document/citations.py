"""Citations in the style of Japanese assessments.

pandoc reads the bibliography. The wording is ours, because one CSL style cannot write both
`Surname et al.` and `姓ほか`.
"""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from shigen.document.markdown import escape
from shigen.document.pandoc import run_pandoc
from shigen.errors import InputError, Problem
from shigen.stock.files import read_text

Entry = Mapping[str, Any]
FORMATS = {"references.bib": "biblatex", "references.json": "csljson"}
_JAPANESE = re.compile(r"[ぁ-鿿]")
_TAG = re.compile(r"(</?(?:i|b|sub|sup|span)\b[^>]*>)")


def read_bibliography(path: Path, shown_as: str) -> dict[str, Entry]:
    """Return a BibTeX or CSL-JSON file's entries by key."""
    options = ["--sandbox", "--from", FORMATS[path.name], "--to", "csljson"]
    text = read_text(path, shown_as)
    if path.suffix == ".bib":
        # Any language but English stops pandoc from lower-casing BibTeX titles.
        text = re.sub(r"(@\w+\s*\{[^,\s=]+\s*,)", r"\1 langid = {japanese},", text)
    entries = json.loads(run_pandoc(options, text, file=shown_as))
    for entry in entries:
        if not _people(entry) or not entry.get("title"):
            cause = "the entry has no author or no title"
            raise InputError(Problem(str(entry.get("id")), cause, "Add it", shown_as))
    return {entry["id"]: entry for entry in entries}


class Citations:
    """The works that one document cites."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries = {entry["id"]: entry for entry in sorted(entries, key=_order)}
        alike = defaultdict(list)
        for key, entry in self._entries.items():
            alike[_short_names(entry), _year(entry)].append(key)
        self._years = {
            key: year + (ascii_lowercase[number % 26] if len(keys) > 1 else "")
            for (_, year), keys in alike.items()
            for number, key in enumerate(keys)
        }

    def in_text(self, key: str, *, year_only: bool) -> str:
        names = "" if year_only else f"{_short_names(self._entries[key])} "
        return escape(names + self._years[key])

    def reference_list(self) -> list[str]:
        return [_reference(entry, self._years[key]) for key, entry in self._entries.items()]


def _people(entry: Entry) -> list[Entry]:
    return list(entry.get("author") or entry.get("editor") or [])


def _surname(person: Entry) -> str:
    parts = (person.get("non-dropping-particle"), person.get("family") or person.get("literal"))
    return " ".join(filter(None, parts)) or person.get("given", "")


def _is_japanese(entry: Entry) -> bool:
    return bool(_JAPANESE.search(_surname(_people(entry)[0])))


def _year(entry: Entry) -> str:
    issued = entry.get("issued", {})
    parts = issued.get("date-parts") or [[]]
    return str(parts[0][0]) if parts[0] else issued.get("literal") or "n.d."


def _order(entry: Entry) -> tuple[bool, list[str], str, str]:
    names = [_surname(person).casefold() for person in _people(entry)]
    return _is_japanese(entry), names, _year(entry), entry["title"]


def _short_names(entry: Entry) -> str:
    names = [_surname(person) for person in _people(entry)]
    joiner, others = ("・", "ほか") if _is_japanese(entry) else (" and ", " et al.")
    return joiner.join(names) if len(names) <= 2 else names[0] + others


def _full_names(entry: Entry) -> str:
    people = _people(entry)
    if _is_japanese(entry):
        return "・".join(
            _surname(p) + (p.get("given", "") if "family" in p else "") for p in people
        )
    initials = ["".join(f"{n[0]}." for n in re.findall(r"\w+", p.get("given", ""))) for p in people]
    names = [f"{_surname(people[0])} {initials[0]}".strip()]
    names += [f"{i} {_surname(p)}".strip() for p, i in zip(people[1:], initials[1:], strict=True)]
    return ", ".join([*names[:-1], f"and {names[-1]}"]) if len(names) > 1 else names[0]


def _rich(text: object) -> str:
    """Keep italics, which species names need."""
    parts = _TAG.split(str(text))
    return "".join(
        ("*" if part in ("<i>", "</i>") else "") if number % 2 else escape(part)
        for number, part in enumerate(parts)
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

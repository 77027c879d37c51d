"""Reads BibTeX and CSL-JSON, taking names and years as Japanese authors write them.

pandoc parses the file. It would take 山田 太郎 for Mr 太郎, and drop a year such as 印刷中, so
those fields are put right first.
"""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from shigen.document.pandoc import run_pandoc
from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.stock.files import read_text

Entry = Mapping[str, Any]
FORMATS = {"references.bib": "biblatex", "references.json": "csljson"}
JAPANESE = re.compile(r"[々ぁ-鿿豈-﫿]")
OTHERS = "others"
_ENTRY = re.compile(r"@(?!comment|string|preamble)\w+\s*\{\s*([^,\s=]+)\s*,", re.IGNORECASE)
_FIELD = re.compile(
    r"""\s*(\w+)\s*=\s*(?:\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*)\}
    |"((?:\{[^{}]*\}|\\"|[^"])*)"|([^,}]*))\s*,?""",
    re.VERBOSE,
)
_OUTSIDE_BRACES = r"(?![^{]*\})"
_KANJI = "々一-鿿豈-﫿"
_BETWEEN_NAMES = re.compile(
    rf"(?:\s+(?:and|AND|\\?&)\s+|\s*[;；、]\s*|(?<=[{_KANJI}ぁ-ん])\s*・\s*){_OUTSIDE_BRACES}"
)
_AND_OTHERS = re.compile(r"[,\s]*(?:\bet\.? al\.?|ほか|\s他)$")
_BODY = re.compile(
    r".*(庁|省|県|府|道|部|課|局|所|場|会|機構|機関|センター|大学|組合|会議|グループ)"
)
_WESTERN_BODY = re.compile(
    r"\b(Agency|Institute|Council|Commission|Committee|Organi[sz]ation|Ministry|Team|Group)\b"
)
_INITIALS = r"(?:[A-Z]\.[ -]?){1,4}|[A-Z]{1,3}"
_ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925}
_STATES = {  # not a message
    "inpress": "in press",
    "forthcoming": "in press",
    "inpreparation": "in prep.",
}


@dataclass(frozen=True)
class Bibliography:
    entries: dict[str, Entry]
    warnings: list[Problem]


def read_bibliography(path: Path, shown_as: str) -> Bibliography:
    """Return a file's entries by key. Each has a `year` as it prints, and may have a `yomi`."""
    return _read(read_text(path, shown_as), path.name, shown_as)


@lru_cache(maxsize=8)
def _read(text: str, name: str, shown_as: str) -> Bibliography:
    is_bibtex = name.endswith(".bib")
    text, typed = _prepared_bibtex(text) if is_bibtex else _prepared_json(text)
    options = ["--sandbox", "--from", FORMATS[name], "--to", "csljson"]
    entries = json.loads(run_pandoc(options, text, file=shown_as))
    warnings = []
    for entry in entries:
        key = str(entry.get("id"))
        if not people(entry) or not entry.get("title"):
            cause = msg("the entry has no author or no title")
            raise InputError(Problem(key, cause, msg("Add it"), shown_as))
        fields = typed.get(key, {})
        entry |= {"year": _year(entry, fields), "yomi": fields.get("yomi") or fields.get("sortkey")}
        warnings += [Problem(key, *doubt, shown_as) for doubt in _doubts(entry, fields)]
    keys = Counter(re.findall(_ENTRY, text) if is_bibtex else re.findall(r'"id": "(.*?)"', text))
    twice = msg("two entries have this key, and only the last is used")
    warnings += [
        Problem(key, twice, msg("Rename one"), shown_as) for key, n in keys.items() if n > 1
    ]
    return Bibliography({entry["id"]: entry for entry in entries}, warnings)


def people(entry: Entry) -> list[Entry]:
    return list(entry.get("author") or entry.get("editor") or [])


def _prepared_bibtex(text: str) -> tuple[str, dict[str, dict[str, str]]]:
    """Return BibTeX that pandoc reads rightly, and each entry's fields as they were typed."""
    typed: dict[str, dict[str, str]] = {}
    pieces, position = [], 0
    while entry := _ENTRY.search(text, position):
        # Any language but English stops pandoc from lower-casing titles.
        pieces += [text[position : entry.end()], " langid = {japanese},"]
        fields, position = typed.setdefault(entry[1], {}), entry.end()
        while field := _FIELD.match(text, position):
            name, value = field[1].lower(), (field[2] or field[3] or field[4] or "").strip()
            fields[name], position = value, field.end()
            if name in ("author", "editor"):
                pieces.append(f" {name} = {{{' and '.join(_bibtex_names(value))}}},")
            elif name not in ("year", "date"):
                pieces.append(field[0])
    return "".join([*pieces, text[position:]]), typed


def _bibtex_names(typed: str) -> Iterator[str]:
    """Yield each name with its family name first, and a comma after that."""
    listed = _AND_OTHERS.sub("", " ".join(typed.replace("，", ",").split()))
    for name in filter(None, (name.strip(" ,") for name in _BETWEEN_NAMES.split(listed))):
        parts = [part.strip() for part in re.split(f",{_OUTSIDE_BRACES}", name)]
        if len(parts) > 2 and all(re.fullmatch(_INITIALS, part) for part in parts[1::2]):
            yield from (", ".join(parts[n : n + 2]) for n in range(0, len(parts), 2))
        elif len(parts) > 1 and all(_is_whole_name(part) for part in parts):
            yield from map(_family_first, parts)
        else:
            yield _family_first(name) if len(parts) == 1 else name
    if _AND_OTHERS.search(typed):
        yield OTHERS


def _is_whole_name(text: str) -> bool:
    is_japanese = re.fullmatch(rf"[{_KANJI}]+ [{_KANJI}ぁ-ん]+|[{_KANJI}]{{4,}}", text)
    return bool(is_japanese or re.fullmatch(rf".*[a-z] (?:{_INITIALS})", text))


def _family_first(name: str) -> str:
    if name.startswith("{") and name.endswith("}") and name.count("{") == 1:
        return name
    if (_BODY.fullmatch(name) and len(name) > 5) or _WESTERN_BODY.search(name):
        return f"{{{name}}}"
    if JAPANESE.search(name):
        return name.replace(" ", ", ", 1)
    return re.sub(rf"^(.*[a-z]\S*) ({_INITIALS})$", r"\1, \2", name)


def _prepared_json(text: str) -> tuple[str, dict[str, dict[str, str]]]:
    try:
        entries = [dict(entry) for entry in json.loads(text)]
    except (ValueError, TypeError):
        return text, {}  # pandoc says what is wrong
    typed = {}
    for entry in entries:
        issued = entry.pop("issued", "")
        if isinstance(issued, dict):
            parts = issued.get("date-parts") or issued.get("raw") or issued.get("literal") or ""
            while isinstance(parts, list):
                parts = parts[0] if parts else ""
            issued = parts
        typed[str(entry.get("id"))] = {
            "year": str(issued or ""),
            "yomi": str(entry.get("yomi", "")),
        }
    return json.dumps(entries, ensure_ascii=False), typed


def _year(entry: Entry, fields: Mapping[str, str]) -> str:
    typed = unicodedata.normalize("NFKC", fields.get("year") or fields.get("date", "")).strip("{} ")
    if year := re.search(r"(?<!\d)\d{4}(?:[a-z]\b|(?!\d))", typed):
        return year[0]
    if era := re.match(rf"({'|'.join(_ERAS)})\s*(\d+|元)", typed):
        return str(_ERAS[era[1]] + int(era[2].replace("元", "1")))
    state = str(entry.get("status") or fields.get("pubstate", ""))
    if note := re.search(r"(?i)in press|印刷中|投稿中", f"{entry.get('note', '')}"):
        state = note[0]
    words = typed or _STATES.get(state.replace(" ", "").lower(), state)
    is_japanese = JAPANESE.search(json.dumps(people(entry)[0], ensure_ascii=False))
    return "印刷中" if words == "in press" and is_japanese else words


def _doubts(entry: Entry, fields: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    if not entry["year"]:
        yield (
            msg("it has no year, and prints as n.d."),
            msg("Add `year`, which may be 印刷中 or in press"),
        )
    fix = msg(
        "Write each name as `family, given`, with `and` between names, and a body's in braces"
    )
    for person in people(entry):
        family = person.get("family") or person.get("literal") or person.get("given", "")
        is_braced = f"{{{family}}}" in fields.get("author", "") or not fields.get("author")
        is_unsplit = re.fullmatch(f"[{_KANJI}]{{2,}}[{_KANJI}ぁ-ん]{{2,}}", family)
        if is_unsplit and not (person.get("given") or is_braced or _BODY.fullmatch(family)):
            yield msg("the family name cannot be told in `{family}`", family=family), fix
    for name in _bibtex_names(fields.get("author", "")):
        family, *rest = re.split(f",{_OUTSIDE_BRACES}", name)
        is_suffixed = len(rest) == 2 and re.search(r"\b(Jr|Sr|II+)\b", name)
        has_two = rest and re.fullmatch(r"[A-Z]\S+ [A-Z]\S+", family) and " " in rest[0].strip()
        if (len(rest) > 1 and not is_suffixed) or (has_two and not rest[0].endswith(".")):
            yield msg("`{name}` may be several names", name=name), fix

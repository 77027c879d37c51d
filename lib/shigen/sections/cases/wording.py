"""Says in Japanese what a case changed. A key that `terms` does not know is named as it is."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from shigen.results.facts import Origin
from shigen.results.table import Piece
from shigen.sections.cases import terms
from shigen.sections.cpue.words import Words
from shigen.sections.reference_points.definitions import definitions, is_constant
from shigen.stock.cases import without_cases
from shigen.stock.keys import Key, fits, value_at
from shigen.stock.series import index_label
from shigen.stock.settings.base import FORM_LETTERS
from shigen.stock.settings_text import inline
from shigen.stock.spans import Span
from shigen.stock.stock import Stock

Sentence = list[Piece]
_WRITTEN = Origin("stock.yaml")
_LEVELS = ("reference_points.limit", "reference_points.ban")
_ONE_VALUE = ("data.*", *_LEVELS)  # however many keys it is written with


def described(base: Stock, case: Stock) -> list[Sentence]:
    """Return a sentence for each thing that differs."""
    changes = _changed(without_cases(base.written), without_cases(case.written), ())
    said = [_sentence(key, before, after, base, case) for key, before, after in changes]
    if is_constant(case) and not is_constant(base):
        said.append(["加入量を一定とするため、加入乱獲の危険は示せない。"])
    return said


def _is(key: Key, *patterns: str) -> bool:
    return any(fits(key, pattern) for pattern in patterns)


def _found(words: Mapping[str, str], key: Key, stock: Stock) -> str:
    found = next((word for pattern, word in words.items() if fits(key, pattern)), "")
    models = stock.settings.recruitment
    return found.replace("再生産関係", models.term) if models else found


def _changed(before: Any, after: Any, key: Key) -> Iterator[tuple[Key, Any, Any]]:
    """Yield the keys that differ: the innermost, but a whole thing that comes or goes."""
    if before == after:
        return
    comes_or_goes = None in (before, after) and _is(key, *terms.SECTIONS, *terms.ENTRIES)
    is_whole = comes_or_goes or _is(key, *_ONE_VALUE, *(terms.TERMS if after is None else ()))
    if (
        is_whole
        or not (after or before)
        or not isinstance(before if after is None else after, Mapping)
    ):
        yield key, before, after
        return
    before, after = (own if isinstance(own, Mapping) else {} for own in (before, after))
    for name in dict.fromkeys(map(str, [*after, *before])):
        yield from _changed(value_at(before, (name,)), value_at(after, (name,)), (*key, name))


def _sentence(key: Key, before: Any, after: Any, base: Stock, case: Stock) -> Sentence:
    stock = base if after is None else case
    if whole := _found(terms.SECTIONS, key, stock) or _entry(key, stock):
        return [f"{whole}を{'除いた' if after is None else '加えた'}。"]
    said: Sentence = [_term(key, stock)]
    said += ["の指定を外した"] if after is None else ["を", *_value(key, after, case), "とした"]
    usual = _in_force(base, key) if before is None else before
    if usual is not None and (not isinstance(usual, Mapping) or _is(key, *_ONE_VALUE)):
        said += ["（基本ケースは", *_value(key, usual, base), "）"]
    return [*said, "。"]


def _entry(key: Key, stock: Stock) -> str:
    kind = _found(terms.ENTRIES, key, stock)
    name = _index(key[-1], stock) if _is(key, "*.indices.*") else key[-1]
    return kind and f"{kind}「{_label(value_at(stock.written, key), name)}」"


def _index(name: Any, stock: Stock) -> str:
    return index_label(stock, str(name), None) or str(name)


def _label(entry: Any, name: str) -> str:
    own = entry if isinstance(entry, Mapping) else {}
    return str(
        own.get("label") or (name.upper() if name.upper() in FORM_LETTERS.values() else name)
    )


def _term(key: Key, stock: Stock) -> str:
    if not (term := _found(terms.TERMS, key, stock)):
        return f"設定{'.'.join(key)}"
    if "{}" in term:
        return term.format(_years(key[-1], stock))
    section = (
        _found(terms.SECTIONS, key[:1], stock) if _is(key[:2], *terms.OF_SEVERAL_SECTIONS) else ""
    )
    owner = _entry(key[:3], stock) or _entry(key[:2], stock) or section
    return f"{owner}の{term}" if owner else term


def _in_force(stock: Stock, key: Key) -> Any:
    """Return what holds under a key, written or not, if it is a plain value."""
    node: Any = stock.settings
    for part in key:
        if isinstance(node, BaseModel) and part in type(node).model_fields:
            node = node.option(part) if hasattr(node, "option") else getattr(node, part)
        else:
            node = node.get(part) if isinstance(node, Mapping) else None
    if isinstance(node, BaseModel) and _is(key, *_LEVELS):
        kind, value = getattr(definitions(stock), key[-1])  # rule 1B has other defaults
        return kind if kind == "lowest_ssb" else {kind: value}
    return node if isinstance(node, str | float | int | Span | list) and node != [] else None


def _value(key: Key, value: Any, stock: Stock) -> Sentence:
    if _is(key, "data.*"):
        return _input(value)
    if _is(key, *_LEVELS) and value != "lowest_ssb":
        kind = "share_of_msy" if value else "ssb_t"
        return _level(value if isinstance(value, Mapping) else {kind: value})
    if key[-1].endswith("years") and isinstance(_in_force(stock, key), Span):
        return [_years(value, stock)]
    if _is(key, "*.adopted") and isinstance(value, str):
        entries = (
            value_at(stock.written, (key[0], kind, value)) for kind in ("models", "scenarios")
        )
        return [f"「{_label(next(filter(None, entries), None), value)}」"]
    if key[-1] in ("index", "indices") and isinstance(value, str | list):
        names = value if isinstance(value, list) else [value]
        return ["".join(f"「{_index(name, stock)}」" for name in names)]
    if _is(key, *terms.OF_A_CPUE_MODEL) and isinstance(value, str | list) and value:
        return [_of_cpue(key[1], value, stock)]
    if _is(key, *terms.IN_PER_CENT):
        return _plain(100 * float(value), "%")
    if _is(key, *terms.IN_NUMBERS):
        return _plain(value, f"（{stock.units.input_number_unit}）")
    if _is(key, *terms.YEARS):
        return [_years(value, stock)]
    in_tonnes = any(part.endswith("_t") for part in key[-2:]) and key[-1] != "sd_log"
    return _plain(value, "トン" * in_tonnes)


def _of_cpue(index: str, value: str | list[Any], stock: Stock) -> str:
    """Name a filter of rows, or a model's terms as the index's own appendix does."""
    if isinstance(value, str):
        return terms.ROWS.get(value, value)
    words = Words(stock.settings.cpue[index], stock.units, stock.settings.fishing_year_starts)
    return words.terms([term if isinstance(term, str) else ":".join(term) for term in value])


def _input(value: Any) -> Sentence:
    if isinstance(value, list | int | float):
        return ["若齢から順に" if isinstance(value, list) else "全年齢で", *_plain(value)]
    where = dict(value) if isinstance(value, Mapping) else {"file": value}
    file = where.pop("file", "")
    return [f"{file}{f'（{inline(where)[1:-1]}）' * bool(where)}の値"]


def _level(written: Mapping[str, Any]) -> Sentence:
    how, size = next((how, size) for how, size in written.items() if size is not None)
    if how not in terms.LEVELS or not size:
        return _plain(size, "トン")
    return [terms.LEVELS[how][0], *_plain(100 * float(size), "%"), terms.LEVELS[how][1]]


def _plain(value: Any, unit: str = "") -> Sentence:
    if isinstance(value, bool):
        return ["あり" if value else "なし"]
    if isinstance(value, int | float):
        return [_WRITTEN(value, "as_typed"), unit]
    if value == []:
        return ["なし"]
    if isinstance(value, list):
        return [*[piece for one in value for piece in ("、", *_plain(one))][1:], unit]
    if isinstance(value, str | Span):
        return [terms.VALUES.get(str(value), str(value))]
    return [inline(value)]


def _years(written: Any, stock: Stock) -> str:
    span = Span.parse(written)
    return f"直近{span.last}年間" if span.last else stock.units.years(span.values)

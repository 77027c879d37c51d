"""Finds amounts typed into authors' prose that look like results, but are not today's."""

import math
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from shigen.assessment import yearly_totals
from shigen.errors import InputError
from shigen.messages import msg
from shigen.registry import declarations
from shigen.results.facts import Fact, Kind
from shigen.results.rounding import number_text, unit_text
from shigen.results.store import Results, read_all_facts
from shigen.section import setting
from shigen.stock.files import TEXT_FOLDER, locate, prose_files, read_text
from shigen.stock.stock import Stock
from shigen.stock.units import FISH, TONNES

# An amount further than this factor from every result is taken to be something else,
# such as one fleet's share of the catch.
_RESEMBLES = 1.5
_AMOUNT = re.compile(rf"(\d[\d,]*)(?:\.(\d+))?\s*({'|'.join([*TONNES, *FISH])})")
_YEAR = re.compile(r"((?:19|20)\d\d)\s*年")


class _Quantity(NamedTuple):
    kind: Kind = "mass"
    column: str | None = None  # in the yearly totals


_QUANTITIES = {
    "資源量": _Quantity("mass", "biomass_t"),
    "親魚量": _Quantity("mass", "ssb_t"),
    "漁獲量": _Quantity("mass", "catch_t"),
    "加入量": _Quantity("numbers", "recruits"),
    **dict.fromkeys(
        ["ABC", "MSY", "SBmsy", "目標管理基準値", "限界管理基準値", "禁漁水準"], _Quantity()
    ),
}
_NAMED = re.compile("|".join(_QUANTITIES))


def typed_number_warnings(stock: Stock, results_folder: Path) -> list[str]:
    """Return a warning for each amount that is near a result of its name, but does not equal it."""
    texts = [stock.folder / file for file in prose_files(stock.folder)]
    try:
        typed = [found for path in texts for found in _typed_amounts(stock, path)]
        if not typed:
            return []
        totals = yearly_totals(stock, Results(results_folder, "", stock.units)).set_index("year")
    except InputError:
        return []  # the build itself reports unreadable text and missing results
    facts = read_all_facts(results_folder)
    warnings = []
    for amount in typed:
        if amount.quantity.column and amount.year in totals.index:
            value = totals[amount.quantity.column].to_dict()[amount.year]
            candidates = {"": Fact(value, amount.quantity.kind, "")}
        else:
            candidates = _named_facts(amount.word, facts)
        if warning := _warning(stock, amount, candidates):
            warnings.append(warning)
    return warnings


@dataclass(frozen=True)
class _Amount:
    place: str
    text: str
    value: float  # tonnes, or the stock's unit of numbers
    last_digit: float
    word: str
    quantity: _Quantity
    year: int | None


def _typed_amounts(stock: Stock, path: Path) -> Iterator[_Amount]:
    file = f"{TEXT_FOLDER}/{path.name}"
    text = unicodedata.normalize("NFKC", read_text(locate(stock.folder, file, file), file))
    for typed in _AMOUNT.finditer(text):
        before = re.split(r"。|\n\n", text[: typed.start()])[-1]
        names, years, unit = _NAMED.findall(before), _YEAR.findall(before), typed[3]
        if not names or (_QUANTITIES[names[-1]].kind == "mass") != (unit in TONNES):
            continue
        scale = TONNES.get(unit) or FISH[unit] / FISH[stock.units.input_number_unit]
        yield _Amount(
            place=msg(
                "data/{stock_id}/{file}: line {count}",
                stock_id=stock.id,
                file=file,
                count=text.count(chr(10), 0, typed.start()) + 1,
            ),
            text=typed[0],
            value=float(f"{typed[1].replace(',', '')}.{typed[2] or 0}") * scale,
            last_digit=scale / 10 ** len(typed[2] or ""),
            word=names[-1],
            quantity=_QUANTITIES[names[-1]],
            year=int(years[-1]) if years else None,
        )


def _named_facts(word: str, facts: Mapping[str, Any]) -> dict[str, Fact]:
    names = []
    for section, declared in declarations().items():
        adopted = (setting(facts, f"{own}.adopted") for own in (section, *declared.needs))
        model = next(filter(None, adopted), None)
        names += [f"{section}.{name}".format(model=model) for name in declared.quoted.get(word, ())]
    return {name: fact for name in names if isinstance(fact := setting(facts, name), Fact)}


def _warning(stock: Stock, amount: _Amount, candidates: Mapping[str, Fact]) -> str | None:
    near = {
        name: fact
        for name, fact in candidates.items()
        if amount.value / _RESEMBLES < fact.value < amount.value * _RESEMBLES
    }
    if not near:
        return None
    name, fact = min(near.items(), key=lambda entry: abs(entry[1].value - amount.value))
    if math.isclose(fact.value, amount.value, abs_tol=amount.last_digit / 2):
        return None
    now = number_text(fact, stock.units) + unit_text(fact, stock.units)
    fix = (
        msg("Write {{{{ {name} }}}} in its place", name=name)
        if name
        else msg("Correct it, or write a fact")
    )
    return msg(
        "{place}: {text} looks out of date, as the result is now {now}. {fix}.",
        place=amount.place,
        text=amount.text,
        now=now,
        fix=fix,
    )

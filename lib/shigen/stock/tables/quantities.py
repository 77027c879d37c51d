"""What the input tables hold: the unit that each is read in, and the words that titles use."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from shigen.messages import msg
from shigen.stock.tables.unit_words import Kind, Unit, unit_of

_WORDS = {
    "catch_t": "漁獲重?量|水揚|catch|landing",
    "ssb_t": "親魚|ssb|spawning",
    "biomass_t": "資源重?量(?!指)|(?<!spawning)biomass",
    "recruits": "加入|recruit",
    "exploitation_rate": "漁獲割合|exploitation",
    "catch_at_age": "漁獲尾数|catch",
    "numbers_at_age": "資源尾数|numbers",
    "weight": "体重|weight",
    "maturity": "成熟|matur",
    "released": "放流|release",
    "survivors": "加入|生残尾数|survivor|release(?:alive)?dat",
    "survival": "生残率|添加効率|survival|aliverate",
    "trigger": "基準|閾値|trigger",
}
INDEX_WORDS = "cpue|努力|指[標数]|産卵量|密度|体重|effort|index"
# What titles and notes speak of, though no input holds it.
OTHER_WORDS = (
    "tac|abc|msy|可能量|枠|輸[出入]|金額|価|目合|水深|標本|測定|船型|階層|トン数|vessel|mesh|price"
)
SUBJECTS = "|".join([*_WORDS.values(), INDEX_WORDS, OTHER_WORDS])
_YEARLY = "|年|漁期|yr?|year"


@dataclass(frozen=True)
class Quantity:
    """What a series or table holds. Rates and shares have no `unit`."""

    unit: str = ""
    words: str = ""
    setting: str = ""  # the key of stock.yaml that states the table's unit, if one does
    per: str = ""  # what the unit may be per, beside a year
    is_share: bool = False

    @cached_property
    def _unit(self) -> Unit:
        return unit_of(self.unit) or Unit("", "share" if self.is_share else "factor")

    @property
    def kind(self) -> Kind:
        return self._unit.kind

    @property
    def scale(self) -> Fraction:
        return self._unit.scale

    @property
    def called(self) -> str:
        return self.unit or msg("plain numbers")

    def fits(self, unit: Unit) -> bool:
        """Tell whether values in `unit` can be turned into this quantity's."""
        is_per = re.fullmatch(f"{_YEARLY}|{self.per}", unit.per)
        if unit.kind == "mass" and self.scale < 1 <= unit.scale:
            return False  # no fish is weighed in tonnes
        return bool(is_per) and unit.kind in (self.kind, "factor")

    def scale_of(self, unit: Unit | None) -> Fraction:
        """Return a unit's size. A multiplier alone is of tonnes, fish, or the unit of weight."""
        if unit is None:
            return self.scale
        return unit.scale * min(self.scale, Fraction(1)) if unit.kind == "factor" else unit.scale


def tonnes(name: str, per: str = "") -> Quantity:
    return Quantity("トン", _WORDS.get(name, _WORDS["catch_t"]), per=per)


def fish(name: str, unit: str, setting: str = "") -> Quantity:
    return Quantity(unit, _WORDS[name], setting)


def body_weight(unit: str, setting: str = "") -> Quantity:
    return Quantity(unit, _WORDS["weight"], setting, per=r"1?尾|個体|匹|fish|ind\.?")


def share(name: str) -> Quantity:
    return Quantity(words=_WORDS[name], is_share=True)

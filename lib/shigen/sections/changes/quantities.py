"""What the compared quantities and the steps are called, and how each is rounded."""

from dataclasses import dataclass

from shigen.messages import msg
from shigen.results.facts import Kind
from shigen.sections.reference_points.definitions import definitions
from shigen.stock.roles import advising_section
from shigen.stock.stock import Stock
from shigen.summary import AREA_ABC


@dataclass(frozen=True)
class Quantity:
    english: str
    japanese: str
    kind: Kind

    @property
    def fine_kind(self) -> Kind:
        """The kind that shows a small change."""
        finer: dict[Kind, Kind] = {"mass": "mass_fine", "percent": "rate"}
        return finer.get(self.kind, self.kind)


class _Quantities(dict[str, Quantity]):
    def __missing__(self, name: str) -> Quantity:
        """Each stock names its own areas."""
        if not name.endswith(AREA_ABC):
            raise KeyError(name)
        return Quantity(
            msg("ABC of {area_abc}", area_abc=name.removesuffix(AREA_ABC)), "ABC", "mass"
        )


QUANTITIES = _Quantities(
    {
        "biomass_t": Quantity(msg("biomass"), "資源量", "mass"),
        "ssb_t": Quantity(msg("SSB"), "親魚量", "mass"),
        "recruits": Quantity(msg("recruitment"), "加入量", "numbers"),
        "catch_t": Quantity(msg("catch"), "漁獲量", "mass"),
        "ssb_ratio": Quantity(msg("SSB/target"), "親魚量/目標", "ratio"),
        "b_ratio": Quantity("B/Bmsy", "B/Bmsy", "ratio"),
        "f_ratio": Quantity("F/Fmsy", "F/Fmsy", "ratio"),
        "level": Quantity(msg("level"), "水準", "percent"),
        "abc_t": Quantity("ABC", "ABC", "mass"),
        "same_year_ssb_t": Quantity(msg("same-year SSB"), "同じ年の親魚量", "mass"),
        "same_year_biomass_t": Quantity(msg("same-year biomass"), "同じ年の資源量", "mass"),
    }
)
# In English and in Japanese.
STEPS = {
    "software": (msg("software"), "計算プログラム"),
    "revised_data": (msg("revised old data"), "過去のデータの修正"),
    "settings": (msg("changed settings"), "設定の変更"),
    "new_year": (msg("new year's data"), "新しい年のデータ"),
    "notebooks": (msg("edited notebooks"), "ノートブックの変更"),
}


def japanese(stock: Stock, quantity: str) -> str:
    """Return a quantity's name in this stock's documents."""
    rule = stock.settings.catch_rule
    if quantity == "abc_t" and rule and advising_section(stock) == "catch_rule":
        return rule.term
    if rule and (name := quantity.removesuffix(AREA_ABC)) in (rule.areas or {}):
        return f"{rule.areas[name].label or name}の{rule.term}"
    return _target_f(stock, QUANTITIES[quantity].japanese)


def english(stock: Stock, quantity: str) -> str:
    """Return a quantity's name in what `shigen diff` prints of this stock."""
    return _target_f(stock, QUANTITIES[quantity].english)


def _target_f(stock: Stock, name: str) -> str:
    """The assessments compared may have had different proxies, so none is named."""
    has_proxy = stock.settings.reference_points and definitions(stock).proxy
    return "F/Ftarget" if has_proxy and name == "F/Fmsy" else name

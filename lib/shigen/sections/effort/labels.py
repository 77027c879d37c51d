"""What figures and tables call the daily models and the scenarios."""

from shigen.sections.effort.model import terms
from shigen.stock.stock import Stock, required

PARTS = {
    terms.CLOSURE: "休漁",
    terms.FISHING: "操業の有無",
    terms.FLEETS: "出漁統数",
    terms.CATCH: "漁獲量",
}
FORMS = {terms.GASSM: "GASSM", terms.GLM: "GLM"}
RATIOS = {"catch": "総漁獲量の比", "effort": "総努力量の比", "biomass": "資源量の比"}
_SCENARIOS = {
    "S1": "モデル平均",
    "S2": "AICc最小",
    "S3": "pCを追加",
    "S4": "努力量の応答なし",
    "S5": "GLM",
    "S6": "無作為な日に休漁",
}


def scenario_labels(stock: Stock) -> dict[str, str]:
    """Name S1 to S6, then the alternatives as 代替案1, 代替案2, … or by their labels."""
    alternatives = required(stock.settings.effort, "effort").alternatives
    return {name: f"{name} {words}" for name, words in _SCENARIOS.items()} | {
        name: rule.label or f"代替案{number}"
        for number, (name, rule) in enumerate(alternatives.items(), start=1)
    }

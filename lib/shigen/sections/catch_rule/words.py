"""What figures and tables call things. `facts` are the section's, or one area's."""

from shigen.results.facts import Facts
from shigen.stock.units import Units

_LEVEL_NAMES = {"target": "目標水準", "limit": "限界水準", "ban": "禁漁水準"}


def each_area(facts: Facts) -> list[Facts]:
    """Return the facts of each rule: one for each area, or else the stock's own."""
    return list(facts.get("areas", {}).values()) or [facts]


def threshold_name(facts: Facts, point: str) -> str:
    return f"{_LEVEL_NAMES[point]}{facts['suffix']}"


def level_name(facts: Facts) -> str:
    return "漁獲量水準" if facts["rule"] == "type3" else "資源水準"


def result_name(facts: Facts) -> str:
    term: str = facts["term"]
    return "ABClimit" if facts["is_old"] and term == "ABC" else term


def base_name(facts: Facts, units: Units) -> str:
    years = facts["catch_years"]
    return f"{units.years(years)}の{'平均' if len(years) > 1 else ''}漁獲量"

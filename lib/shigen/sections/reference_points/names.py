"""What each model's points are called. Whatever prints or draws them takes its words from here."""

from math import isclose

from shigen.results.target_words import MSY_WORDS, Words, proxy_words
from shigen.sections.reference_points.definitions import Definition, definitions, proxy_symbol
from shigen.sections.reference_points.settings import SprTarget
from shigen.stock.stock import Stock, required

_YIELD_PROXIES = {"f_max": "YPRが最大となる", "f_0.1": "YPR曲線の傾きが原点の10分の1となる"}
_UNFISHED = {"symbol": "SB0", "meaning": "漁獲がないと仮定した場合の親魚量"}
PINNED_NAMES = {
    "target": {"symbol": "SBtarget", "meaning": "採用されている目標の親魚量"},
    "limit": {"symbol": "SBlimit", "meaning": "下回ると漁獲圧を引き下げる親魚量"},
    "ban": {"symbol": "SBban", "meaning": "下回ると漁獲を停止する親魚量"},
    "unfished": _UNFISHED,
}


def target_words(stock: Stock, model: str = "", *, pinned: bool = False) -> Words:
    """Return the words for a model's computed target, or for the one that is `pinned`."""
    proxy = definitions(stock, model).proxy
    if proxy is None:
        return MSY_WORDS
    adopted = required(stock.settings.reference_points, "reference_points").adopted
    # A pinned F keeps its name only where the pin shows it. Fmax and F0.1 move with the data.
    shown = isinstance(proxy, SprTarget) and isclose(
        (adopted and adopted.spr_percent) or 0, proxy.spr_percent, rel_tol=1e-3
    )
    if pinned and not shown:
        return proxy_words("Ftarget", "採用されている")
    if isinstance(proxy, SprTarget):
        return proxy_words(
            proxy_symbol(proxy), f"SPRが漁獲のない場合の{proxy.spr_percent:g}%となる"
        )
    return proxy_words(proxy_symbol(proxy), _YIELD_PROXIES[proxy])


def point_names(stock: Stock, model: str) -> dict[str, dict[str, str]]:
    """Return the symbol and meaning of each computed point."""
    defined, words = definitions(stock, model), target_words(stock, model)
    return {
        "target": {"symbol": words["ssb"], "meaning": words["ssb_meaning"]},
        "limit": _level(defined.limit, "limit"),
        "ban": _level(defined.ban, "ban"),
        "unfished": _UNFISHED,
    }


def _level(definition: Definition, point: str) -> dict[str, str]:
    kind, value = definition
    percent = f"{100 * value:.4g}%"
    symbol, meaning = {
        "share_of_msy": (f"SB{value:g}msy", f"MSYの{percent}の漁獲量が得られる親魚量"),
        "share_of_sb0": (f"{percent}SB0", f"初期親魚量の{percent}にあたる親魚量"),
        "share_of_limit": (f"{value:g}SBlimit", f"限界管理基準値の{percent}にあたる親魚量"),
        "lowest_ssb": ("SBmin", "過去最低の親魚量"),
        "ssb_t": (f"SB{point}", "値を指定した親魚量"),
    }[kind]
    return {"symbol": symbol, "meaning": meaning}

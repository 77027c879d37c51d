"""What documents, tables and figures call the target, whether it is MSY or a proxy for it."""

from collections.abc import Mapping

Words = Mapping[str, str]

MSY_WORDS: Words = {
    "f": "Fmsy",
    "f_subscript": "msy",
    "ssb": "SBmsy",
    "u": "Umsy",
    "catch": "MSY",
    "level": "MSYを実現する水準",
    "f_meaning": "MSYを実現する漁獲圧",
    "ssb_meaning": "最大持続生産量（MSY）を実現する親魚量",
    "catch_meaning": "最大持続生産量",
}


def proxy_words(f: str, definition: str) -> Words:
    """Return the same for a target whose F is called `f`, such as F30%SPR.

    `definition` is a clause that leads up to 漁獲圧.
    """
    return {
        "f": f,
        "f_definition": definition,
        "f_subscript": "target",
        "ssb": "SBtarget",
        "u": "Utarget",
        "catch": "目標水準の漁獲量",
        "level": "目標とする水準",
        "f_meaning": "目標とする漁獲圧",
        "ssb_meaning": f"{f}で漁獲を続けたときの平均親魚量",
        "catch_meaning": f"{f}で漁獲を続けたときの平均漁獲量",
    }

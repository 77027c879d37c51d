"""Colours and line styles, with the words that captions use for them."""

from dataclasses import dataclass

BLACK = "#000000"
GREY = "#808080"
PALE_GREY = "#D0D0D0"
RED = "#D6302B"
BLUE = "#2166AC"
GREEN = "#2E9E5B"

RULE_COLOUR = RED
CURRENT_F_COLOUR = GREEN  # users' templates name it in their captions

KOBE_GREEN = "#B3EE3A"
KOBE_YELLOW = "#FFF68F"
KOBE_RED = "#FF6A6A"


@dataclass(frozen=True)
class Line:
    label: str
    colour: str
    dashes: str
    words: str


THRESHOLDS = {
    "target": Line("目標管理基準値", "#00533E", "--", "緑の破線"),
    "limit": Line("限界管理基準値", "#EDB918", "-.", "黄の一点鎖線"),
    "ban": Line("禁漁水準", "#C73C2E", ":", "赤の点線"),
}

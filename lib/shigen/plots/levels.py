"""The reference points, as lines on a figure."""

from dataclasses import dataclass, field
from typing import Self

from matplotlib.axes import Axes

from shigen.plots import lines, style
from shigen.results.facts import Facts
from shigen.results.target_words import MSY_WORDS, Words
from shigen.stock.units import Units


@dataclass(frozen=True)
class Levels:
    """The `target`, `limit` and `ban` in tonnes of spawners, and what is caught at the target."""

    ssb_t: dict[str, float]
    proposed: bool
    msy_t: float | None = None
    exploitation_rate: float | None = None
    words: Words = field(default_factory=lambda: MSY_WORDS)

    @classmethod
    def of(cls, model: Facts) -> Self:
        """Take the levels from one recruitment model's facts."""
        at_target = (model["target"].get(key) for key in ("catch", "exploitation_rate"))
        ssb = {point: model[point]["ssb"].value for point in lines.THRESHOLDS}
        catch, rate = (fact.value if fact else None for fact in at_target)
        return cls(ssb, not model["pinned"], catch, rate, model.get("words", MSY_WORDS))


def draw_levels(panel: Axes, levels: Levels, units: Units, *, vertical: bool) -> None:
    scaled = {point: units.mass(ssb) for point, ssb in levels.ssb_t.items()}
    style.draw_thresholds(panel, scaled, vertical=vertical, proposed=levels.proposed)

"""Comparisons that cannot be made, found without fitting."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from shigen.errors import Problem, suggestion
from shigen.stock.settings.comparison import TRUE_COLUMNS
from shigen.stock.settings.delay_difference import FORM_LETTERS
from shigen.stock.settings.stock import Settings
from shigen.stock.stock import Stock, required


class Entrant(NamedTuple):
    """One model in the comparison."""

    name: str
    label: str
    family: Literal["year", "month", "vpa", "production"]
    source: str  # its name in its own section; empty for a VPA without a recruitment curve


def entrants(settings: Settings) -> list[Entrant]:
    """Return the delay-difference models, the VPA with each curve, and each production scenario."""
    found = []
    if own := settings.delay_difference:
        found += [Entrant(name, own.label(name), m.step, name) for name, m in own.models.items()]
    if settings.vpa and settings.recruitment:
        curves = settings.recruitment.models
        forms = [curve.form for curve in curves.values()]
        for name, curve in curves.items():
            short = FORM_LETTERS[curve.form] if forms.count(curve.form) == 1 else name
            found.append(Entrant(f"vpa_{name}", f"VPA-{short}", "vpa", name))
    elif settings.vpa:
        found.append(Entrant("vpa", "VPA", "vpa", ""))
    scenarios = settings.production.scenarios if settings.production else {}
    for name in scenarios:
        label = "プロダクション" + (f"（{name}）" if len(scenarios) > 1 else "")
        found.append(Entrant(f"production_{name}", label, "production", name))
    return found


def problems(stock: Stock) -> Iterator[Problem]:
    """Yield everything wrong with `comparison`."""
    settings, own = stock.settings, required(stock.settings.comparison, "comparison")
    names = [entrant.name for entrant in entrants(settings)]
    if len(names) < 2:
        fix = "Add models under `delay_difference`, `recruitment` or `production`"
        yield Problem("comparison", "the stock has fewer than two models to compare", fix)
    for name in sorted({name for name in names if names.count(name) > 1}):
        cause = "the comparison gives this name to another model"
        yield Problem(f"delay_difference.models.{name}", cause, "Rename it")
    known = settings.delay_difference.models if settings.delay_difference else {}
    for name in own.sensitivity:
        if name not in known:
            cause = f"there is no delay-difference model `{name}`"
            yield Problem("comparison.sensitivity", cause, suggestion(name, known))
    if own.sensitivity and not (settings.vpa and settings.recruitment):
        cause = "the VPA's sigma R comes from the `vpa` and `recruitment` sections"
        yield Problem("comparison.sensitivity", cause, "Add them, or remove this key")
    history = stock.data.history
    if own.truth and (history is None or not set(TRUE_COLUMNS) <= set(history.columns)):
        fix = f"Give `data.history` the columns {', '.join(TRUE_COLUMNS)}"
        yield Problem("comparison.truth", "the true history is missing", fix)

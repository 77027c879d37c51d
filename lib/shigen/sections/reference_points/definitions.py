"""How a recruitment model's points are defined: by MSY, or by a proxy under rule 1B."""

from typing import Literal, NamedTuple

from shigen.sections.reference_points.settings import Level, SprTarget
from shigen.stock.stock import Stock, required

Proxy = SprTarget | Literal["f_max", "f_0.1"]
# A key of `Level` and its value, or `lowest_ssb` and 1.
Definition = tuple[str, float]

_USUAL_PROXY = SprTarget(spr_percent=30)
_LOWEST: Definition = ("lowest_ssb", 1.0)
_NO_BAN: Definition = ("ssb_t", 0.0)


class Definitions(NamedTuple):
    """`proxy` is None where the target is MSY."""

    proxy: Proxy | None
    limit: Definition
    ban: Definition


def definitions(stock: Stock, model: str = "") -> Definitions:
    """Return those of a model, or of the adopted one.

    Constant recruitment has no MSY worth the name, so it always has a proxy. Levels that would be
    shares of MSY are then rule 1B's usual ones.
    """
    settings = required(stock.settings.reference_points, "reference_points")
    proxy = settings.target or (_USUAL_PROXY if is_constant(stock, model) else None)

    def defined(level: Level | str, usual: Definition) -> Definition:
        if not isinstance(level, Level):
            return _LOWEST
        return usual if proxy and level.share_of_msy else level.definition

    return Definitions(proxy, defined(settings.limit, _LOWEST), defined(settings.ban, _NO_BAN))


def is_constant(stock: Stock, model: str = "") -> bool:
    """Tell whether a model, or the adopted one, has constant recruitment."""
    settings = stock.settings.recruitment
    own = settings and settings.models.get(model or settings.adopted)
    return bool(own and own.constant)


def proxy_symbol(proxy: Proxy) -> str:
    """Return a proxy's name, as `f_points` has it.

    >>> proxy_symbol(SprTarget(spr_percent=40)), proxy_symbol("f_0.1")
    ('F40%SPR', 'F0.1')
    """
    if isinstance(proxy, SprTarget):
        return f"F{proxy.spr_percent:g}%SPR"
    return {"f_max": "Fmax", "f_0.1": "F0.1"}[proxy]

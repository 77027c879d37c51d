"""Deterministic MSY of an age-structured stock, on the same footing as the other models'."""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.biology import Biology
from shigen.numerics.curves import Form
from shigen.numerics.per_recruit import (
    HEAVIEST_F,
    f_at_spr,
    highest_point,
    spawners_per_recruit,
    survivorship,
    yield_per_recruit,
)
from shigen.sections.recruitment.model.unfished import unfished_ssb

_POINTS = 25


@dataclass(frozen=True)
class SteadyMsy:
    """All NaN if the stock cannot replace itself, or is not fished."""

    multiplier: float = np.nan
    catch: float = np.nan
    biomass: float = np.nan


def steady_msy(biology: Biology, form: Form, a: float, b: float, f: Floats) -> SteadyMsy:
    """Maximise the equilibrium yield over a multiplier of `f`."""
    if not f.any() or a * spawners_per_recruit(biology, 0 * f) <= 1:
        return SteadyMsy()

    def recruits(multiplier: float) -> float:
        spr = spawners_per_recruit(biology, multiplier * f)
        return float(unfished_ssb(form, np.array(a), np.array(b), spr)) / spr

    def catch(multiplier: float) -> float:
        return recruits(multiplier) * yield_per_recruit(biology, multiplier * f)

    # A hockey stick's yield may rise right up to the F at which the stock collapses.
    edge = (f_at_spr(biology, f, 1 / a) or HEAVIEST_F / f.max()) * (1 - 1e-9)
    best = highest_point(catch, np.append(0, np.geomspace(edge / 1e3, edge, _POINTS))) or edge
    biomass = recruits(best) * float(survivorship(biology, best * f) @ biology.weight)
    return SteadyMsy(best, catch(best), biomass)

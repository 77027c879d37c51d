"""MSY and the reference points that hang on it, with their Monte Carlo errors.

Each point's multiplier solves an equation in means over replicates. Linearising that equation
gives every replicate's pull on the multiplier, and through it on spawning biomass and catch.
The errors are those of the means of these pulls, so they include the error of the search.
"""

from dataclasses import dataclass

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.forecast.simulation import Outcome
from shigen.numerics.forecast.summaries import standard_error
from shigen.numerics.per_recruit import first_crossing, highest_point, multiplier_grid
from shigen.sections.reference_points.model.equilibrium import Equilibrium

_GRID_POINTS = 21
_TOLERANCE = 1e-6
_STEP = 0.01  # wide enough to smooth over the kinks that a hockey stick gives each replicate


@dataclass(frozen=True)
class Point:
    """An equilibrium, and the standard errors of its multiplier and means."""

    multiplier: float
    outcome: Outcome
    multiplier_se: float
    ssb_se: float
    catch_se: float

    @property
    def ssb(self) -> float:
        return float(self.outcome.season.ssb.mean())

    @property
    def catch(self) -> float:
        return float(self.outcome.catch.mean())


def search_grid(f: Floats) -> Floats:
    """Return the multipliers that bracket every search."""
    return multiplier_grid(f, _GRID_POINTS)


def unfished(equilibrium: Equilibrium) -> Point:
    """Return SB0."""
    return at_multiplier(equilibrium, 0.0)


def at_multiplier(equilibrium: Equilibrium, multiplier: float) -> Point:
    """Return the equilibrium of an F that is known without error, as a proxy for Fmsy is."""
    last, operating_model = equilibrium.at(multiplier), equilibrium.operating_model
    errors = [standard_error(values, operating_model) for values in (last.season.ssb, last.catch)]
    return Point(multiplier, last, 0.0, *errors)


def maximum_yield(equilibrium: Equilibrium) -> Point | None:
    """Return the peak of mean catch, or None if it has none short of the heaviest fishing."""
    multiplier = highest_point(equilibrium.mean_catch, search_grid(equilibrium.f), _TOLERANCE)
    if not multiplier:
        return None
    near = _Neighbourhood(equilibrium, multiplier)
    return near.point(-near.catch_slope / near.catch_curvature)


def at_share_of_msy(equilibrium: Equilibrium, msy: Point, share: float) -> Point | None:
    """Return where fishing harder than Fmsy leaves ``share`` of MSY, or None if it never does."""
    grid = search_grid(equilibrium.f)
    grid = np.append(msy.multiplier, grid[grid > msy.multiplier])
    goal = share * msy.catch
    multiplier = first_crossing(lambda x: equilibrium.mean_catch(x) - goal, grid, _TOLERANCE)
    if not multiplier:
        return None
    near = _Neighbourhood(equilibrium, multiplier)
    return near.point((share * msy.outcome.catch - near.at.catch) / near.catch_slope.mean())


def at_ssb(equilibrium: Equilibrium, ssb: Floats | float) -> Point | None:
    """Return where mean spawning biomass is the mean of ``ssb``, or None if it never is.

    For a share of SB0, pass that share of every replicate's unfished biomass.
    """
    goal, grid = float(np.mean(ssb)), search_grid(equilibrium.f)
    multiplier = first_crossing(lambda x: equilibrium.mean_ssb(x) - goal, grid, _TOLERANCE)
    if not multiplier:
        return None
    near = _Neighbourhood(equilibrium, multiplier)
    return near.point((ssb - near.at.season.ssb) / near.ssb_slope.mean())


def curve_multipliers(equilibrium: Equilibrium, points: list[float], count: int = 30) -> Floats:
    """Return multipliers that trace the yield curve smoothly, through ``points`` and beyond."""
    even = np.linspace(0, 1.25 * max(points), count)
    ssb = np.minimum.accumulate([equilibrium.mean_ssb(x) for x in even])
    even_in_ssb = np.interp(np.linspace(ssb[-1], ssb[0], count), ssb[::-1], even[::-1])
    return np.unique(np.concatenate([even, even_in_ssb, points]))


class _Neighbourhood:
    """Every replicate's equilibrium at a multiplier, and its slopes there."""

    def __init__(self, equilibrium: Equilibrium, multiplier: float) -> None:
        self.operating_model, self.multiplier = equilibrium.operating_model, multiplier
        step = _STEP * multiplier
        below, self.at, above = (equilibrium.at(multiplier + h) for h in (-step, 0.0, step))
        self.ssb_slope = (above.season.ssb - below.season.ssb) / (2 * step)
        self.catch_slope = (above.catch - below.catch) / (2 * step)
        self.catch_curvature = np.mean(above.catch - 2 * self.at.catch + below.catch) / step**2

    def point(self, pull: Floats) -> Point:
        ssb = self.at.season.ssb + self.ssb_slope.mean() * pull
        catch = self.at.catch + self.catch_slope.mean() * pull
        errors = [standard_error(values, self.operating_model) for values in (pull, ssb, catch)]
        return Point(self.multiplier, self.at, *errors)

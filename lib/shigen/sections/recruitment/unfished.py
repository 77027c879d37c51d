"""The unfished stock that each curve implies, for the biology of projections."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shigen.assessment import numbers_at_age
from shigen.errors import InputError
from shigen.numerics.curves import Form
from shigen.numerics.per_recruit import spawners_per_recruit, survivorship
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.biology import future_biology
from shigen.sections.recruitment.model.unfished import steepness, unfished_ssb
from shigen.stock.data import BIOLOGY
from shigen.stock.stock import Stock

UNFISHED = ["sb0_t", "r0", "b0_t", "steepness"]


@dataclass(frozen=True)
class PerRecruit:
    """Tonnes per unit of recruits, without fishing."""

    ssb: float
    biomass: float


def unfished_per_recruit(stock: Stock, results: ReadOnlyResults) -> PerRecruit | None:
    """Return unfished biomass per recruit under `current`'s biology, or None if that is unknown."""
    if any(getattr(stock.data, key) is None for key in BIOLOGY):
        return None
    at_age = numbers_at_age(stock, results)
    years = () if at_age is None else at_age.groupby("year")
    try:
        biology = future_biology(stock, {int(rows["year"].iloc[0]): rows for _, rows in years})
    except InputError:  # a curve can be fitted without it; the sections that need it say why
        return None
    no_fishing = np.zeros_like(biology.weight)
    biomass = float(survivorship(biology, no_fishing) @ biology.weight)
    return PerRecruit(spawners_per_recruit(biology, no_fishing), biomass)


def with_unfished(curves: pd.DataFrame, per_recruit: PerRecruit | None) -> pd.DataFrame:
    """Add `UNFISHED` to a table of form, a and b."""
    table = curves.assign(**dict.fromkeys(UNFISHED, np.nan))
    if per_recruit is None:
        return table
    for name, own in table.dropna(subset="a").groupby("form"):
        curve = (Form[str(name).upper()], own["a"].to_numpy(), own["b"].to_numpy(), per_recruit.ssb)
        ssb = unfished_ssb(*curve)
        recruits = ssb / per_recruit.ssb
        values = [ssb, recruits, recruits * per_recruit.biomass, steepness(*curve)]
        table.loc[own.index, UNFISHED] = np.transpose(values)
    return table

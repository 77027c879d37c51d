"""The unfished stock that each curve implies, for the biology of projections."""

import numpy as np
import pandas as pd

from shigen.models.biology import Biology
from shigen.models.curves import Form
from shigen.models.per_recruit import spawners_per_recruit, survivorship
from shigen.models.recruitment.unfished import steepness, unfished_ssb
from shigen.stock.stock import Stock

UNFISHED = ["sb0_t", "r0", "b0_t", "steepness"]


def with_unfished(stock: Stock, curves: pd.DataFrame) -> pd.DataFrame:
    """Add `UNFISHED` to a table of form, a and b. They are empty for a stock without biology."""
    table = curves.assign(**dict.fromkeys(UNFISHED, np.nan))
    biology = _biology(stock)
    if biology is None:
        return table
    no_fishing = np.zeros_like(biology.weight)
    spr0 = spawners_per_recruit(biology, no_fishing)
    biomass_per_recruit = survivorship(biology, no_fishing) @ biology.weight
    for name, own in table.dropna(subset="a").groupby("form"):
        curve = (Form[str(name).upper()], own["a"].to_numpy(), own["b"].to_numpy(), spr0)
        ssb = unfished_ssb(*curve)
        values = [ssb, ssb / spr0, ssb / spr0 * biomass_per_recruit, steepness(*curve)]
        table.loc[own.index, UNFISHED] = np.transpose(values)
    return table


def _biology(stock: Stock) -> Biology | None:
    return None

"""The priors, to set beside the posteriors."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from shigen.stock.stock import Stock, required

_EDGE = 0.02  # of the prior's range, on the log scale
_DRAWS = 20_000


def prior_bounds(stock: Stock, draws: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return each estimated parameter's bounds, and the share of its draws at either edge."""
    priors = vars(required(stock.settings.delay_difference, "delay_difference").priors)
    rows = []
    for model, own in draws.items():
        for parameter in own.columns:
            if (bounds := priors.get(parameter.partition(".")[0])) and own[parameter].nunique() > 1:
                low, high = bounds
                place = np.log(own[parameter] / low) / np.log(high / low)
                edges = {"at_low": np.mean(place < _EDGE), "at_high": np.mean(place > 1 - _EDGE)}
                rows.append(
                    {"model": model, "parameter": parameter, "low": low, "high": high} | edges
                )
    return pd.DataFrame(rows)


def prior_draws(stock: Stock, bounds: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Draw from each model's priors. A hockey stick's break point stays below SSB0."""
    rng, found = np.random.default_rng(stock.settings.seed), {}
    for model, own in bounds.groupby("model", sort=False):
        values = rng.uniform(own["low"], own["high"], (_DRAWS, len(own)))
        drawn = pd.DataFrame(values, columns=own["parameter"].tolist())
        found[str(model)] = (
            drawn.query("break_point_t < ssb0_t") if "break_point_t" in drawn else drawn
        )
    return found

"""How far the status would move under other priors. The draws are reweighted, not made again."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.sections.delay_difference.model.model import Bounds

_TILTED = ("ssb0_t", "depletion", "steepness", "break_point_t")
_NARROWED = 1.5
_LEAST_KEPT = 0.1  # of the draws; a bound is moved no further than this allows
# The widest ranges, over the priors tried, of a status that rests on the data.
CHANCE_RANGE, RATIO_RANGE = 0.1, 0.2


def status_under(drawn: Mapping[str, Floats], weights: Floats) -> dict[str, float]:
    """Return the median B/Bmsy, and the chances of B < Bmsy and of F > Fmsy."""
    b_ratio = drawn["b_ratio"]
    return {
        "b_ratio": float(np.quantile(b_ratio, 0.5, weights=weights, method="inverted_cdf")),
        "p_below_bmsy": float(np.average(b_ratio < 1, weights=weights)),
        "p_above_fmsy": float(np.average(drawn["f_ratio"] > 1, weights=weights)),
    }


def prior_sensitivity(drawn: Mapping[str, Floats], f: Floats, f_prior: Bounds) -> dict[str, Any]:
    """Return the range of `status_under` the stock's priors and others, one change at a time.

    The prior of SSB0, δ, steepness or the break point is divided by the parameter, which makes it
    uniform in the log, or multiplied by it. Either bound of F is moved in by a factor of 1.5.
    `f` is by [draw, year], in the unit of `f_prior`. `rests_on` names the prior that moves the
    status most, if the range is too wide.
    """
    own = status_under(drawn, np.ones(len(f)))
    names, weights = zip(*_other_priors(drawn, f, f_prior), strict=True)
    found = pd.DataFrame([own, *(status_under(drawn, w) for w in weights)], index=["", *names])
    limits = [RATIO_RANGE * own["b_ratio"], CHANCE_RANGE, CHANCE_RANGE]
    moves = (found - pd.Series(own)) / limits
    too_wide = (moves.max() - moves.min() > 1).any()
    return {
        **{f"{name}_{end}": found[name].agg(end) for name in own for end in ("min", "max")},
        "rests_on": moves.abs().max(axis="columns").idxmax() if too_wide else None,
    }


def _other_priors(
    drawn: Mapping[str, Floats], f: Floats, f_prior: Bounds
) -> Iterator[tuple[str, Floats]]:
    for name in _TILTED:
        if name in drawn:
            yield from ((name, 1 / drawn[name]), (name, drawn[name]))
    for room in (f.min(axis=1) / f_prior[0], f_prior[1] / f.max(axis=1)):
        yield "f", 1.0 * (room >= min(_NARROWED, np.quantile(room, 1 - _LEAST_KEPT)))

"""Fits the carried settings, and sets the result against frasyr's own."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from shigen.errors import InputError
from shigen.messages import msg
from shigen.sections.vpa.estimates import estimate
from shigen.stock.folder import checked_stock
from shigen.stock.keys import merged
from shigen.stock.loading import load_data
from shigen.stock.settings_file import parse_settings

TOLERANCE = 0.001
_UNITS = {"numbers": "尾", "weight": "g"}  # numbers at age do not depend on them


@dataclass(frozen=True)
class Refit:
    """The settings, and the largest relative gap in numbers at age, or why there is none."""

    settings: dict[str, Any]
    gap: float = np.inf
    age: int = 0
    year: int = 0
    failure: str = ""

    @property
    def reproduces(self) -> bool:
        return self.gap <= TOLERANCE


def refit(
    written: dict[str, Any], tables: dict[str, tuple[str, bytes]], stored: pd.DataFrame
) -> Refit:
    """Return the first reading of the settings that gives `stored`, or else the plain one."""
    tried = []
    for own in _readings(written["vpa"]):
        tried.append(_compared(written | {"vpa": own}, tables, stored))
        if tried[-1].reproduces:
            return tried[-1]
    return tried[0]


def _readings(own: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield own
    # Some stocks' own copies of `vpa` minimise L + λΩ.
    if (weight := own.get("ridge", {}).get("lambda", 0)) > 0:
        yield merged(own, {"ridge": {"lambda": float(f"{weight / (1 + weight):.10g}")}})


def _compared(
    written: dict[str, Any], tables: dict[str, tuple[str, bytes]], stored: pd.DataFrame
) -> Refit:
    own = written["vpa"]
    data = {key: name for key, (name, _) in tables.items()}
    whole = {"format": 1, "name": "-", "assessment_year": 2000, "units": _UNITS, "data": data}
    whole |= written
    if "extra_year" in own and not own["extra_year"]["recruits"]:
        # frasyr counts a missing recruitment as none.
        whole = merged(whole, {"vpa": {"extra_year": {"recruits": 1e-12}}})
    try:
        settings = parse_settings(whole)
        read = load_data(
            Path(),
            settings,
            extra_year="extra_year" in own,
            contents=dict(tables.values()),
            is_archived=True,  # the units are not known yet
        )
        fitted = estimate(checked_stock(Path(), settings, read, whole)).at_age
    except InputError as error:
        return Refit(own, failure=str(error.problems[0]))
    ours = fitted.pivot(index="age", columns="year", values="numbers")
    theirs = stored.reindex_like(ours)
    gaps = ((ours - theirs).abs() / np.maximum(theirs, 1e-9 * ours.max().max())).stack().dropna()
    if gaps.empty:
        return Refit(own, failure=msg("The result holds no numbers at age."))
    age, year = gaps.idxmax()
    return Refit(own, float(gaps.max()), int(age), int(year))

"""A simulated logbook of any size, and the settings of an index from it."""

import numpy as np
import pandas as pd

# These terms give 32 candidates, of up to 160 columns.
ALL_SUBSETS = {
    "catch": "catch_t",
    "effort": "sets",
    "terms": ["year", "month", "area", "vessel", "sst", "year:area", "month:area"],
    "covariates": ["sst"],
    "select": "bic",
}


def logbook(positive_rows: int) -> pd.DataFrame:
    """Return 20 years, 12 months, 4 areas and 36 vessels, and a tenth more rows with no catch."""
    rng, count = np.random.default_rng(1), positive_rows * 11 // 10
    year, month, area, vessel = (rng.integers(size, size=count) for size in (20, 12, 4, 36))
    effects = rng.normal(0, 0.2, (20, 12))[year, month] + rng.normal(0, 0.2, (20, 4))[year, area]
    effects += rng.normal(0, 0.2, (12, 4))[month, area] + rng.normal(0, 0.4, 36)[vessel]
    sets = rng.integers(1, 5, count)
    catch = (sets * np.exp(2 - 0.04 * year + effects + rng.normal(0, 0.75, count))).round(2)
    days = {"year": 2005 + year, "month": 1 + month, "day": rng.integers(1, 29, count)}
    columns = {
        "操業日": pd.to_datetime(days),
        "vessel": pd.Categorical.from_codes(vessel, [f"第{n}模擬丸" for n in range(36)]),
        "area": pd.Categorical.from_codes(area, list("東西南北")),
        "sst": rng.normal(20, 3, count).round(1),
        "sets": sets,
        "catch_t": np.where(np.arange(count) < positive_rows, catch.clip(0.01), 0),
    }
    return pd.DataFrame(columns)

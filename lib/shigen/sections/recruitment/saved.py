"""The section's saved tables, which its facts and checks are read from."""

from dataclasses import dataclass, fields
from typing import Any, Self

import pandas as pd

from shigen.results.facts import Origin
from shigen.results.store import ReadOnlyResults

SAME_VALUE = 0.01  # a tie narrower than this share is not worth a reader's attention


@dataclass(frozen=True)
class Saved:
    fits: pd.DataFrame
    optima: pd.DataFrame
    candidates: pd.DataFrame
    change_years: pd.DataFrame
    residual_tests: pd.DataFrame
    jackknife: pd.DataFrame
    bootstrap: pd.DataFrame
    bootstrap_intervals: pd.DataFrame
    influence: pd.DataFrame

    @classmethod
    def read(cls, results: ReadOnlyResults) -> Self:
        return cls(*(results.read(f"recruitment/{field.name}") for field in fields(cls)))

    def candidate_of(self, model: str) -> Any:
        """Return the row of the candidate that is a model's optimum, or None."""
        own = self.optima[self.optima["model"] == model]
        key = ["form", "method", "autocorrelation", "years", "k", "log_likelihood"]
        found = self.candidates.merge(own[key], on=key) if len(own) else own
        return found.iloc[0] if len(found) else None


def origin(table: str, **row: object) -> Origin:
    return Origin(f"recruitment/{table}.csv", **row)


def tied_parameters(fit: Any) -> list[str]:
    """Name those of a fit's a and b whose equally good values differ noticeably."""
    return [name for name in "ab" if fit[f"{name}_high"] > (1 + SAME_VALUE) * fit[f"{name}_low"]]

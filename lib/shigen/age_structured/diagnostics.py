"""Sets of refits, as tidy tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from shigen.age_structured.inputs import Inputs
from shigen.errors import InputError, Problem
from shigen.messages import msg, translated
from shigen.numerics import refits
from shigen.numerics.arrays import Floats
from shigen.stock.units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

QUANTITIES = ("biomass", "ssb", "recruits", "f")
COLUMNS = {
    "biomass": "biomass_t",
    "ssb": "ssb_t",
    "recruits": "recruits",
    "f": "f",
    "numbers": "numbers",
}
PEEL_COLUMN = "peel_"  # and the years taken off: that peel's relative error


@dataclass(frozen=True, eq=False)
class Diagnostic:
    """A set of refits. It is false if it does not apply to the stock, or if every refit failed.

    Attributes
    ----------
    by_year
        Biomass, SSB, recruitment and F summed over ages, by case and year. In refits of a changed
        model, the first case is the estimate itself.
    summary
        What the diagnostic comes to.
    attempts, failures
        How many refits were tried, and why each one that is left out failed.
    survivors_sd
        The standard error that they imply for ln of the biomass that survives the last year.
    draws
        A bootstrap's numbers and F in the last years, refit by refit.
    """

    name: str
    by_year: pd.DataFrame = field(default_factory=pd.DataFrame)
    summary: pd.DataFrame = field(default_factory=pd.DataFrame)
    attempts: int = 0
    failures: Mapping[str, str] = field(default_factory=dict)
    survivors_sd: float = np.nan
    draws: pd.DataFrame | None = None

    @classmethod
    def of(
        cls, name: str, runs: refits.Refits[Any, Any], paths: pd.DataFrame, summary: pd.DataFrame
    ) -> Self:
        failures = {str(case): reason for case, reason in runs.failures.items()}
        return cls(name, paths, summary, len(runs.fits) + len(failures), failures)

    def __bool__(self) -> bool:
        return self.attempts > len(self.failures)


@dataclass(frozen=True, eq=False)
class Refits(Diagnostic):
    """A diagnostic that shows and plots itself."""

    units: Units = field(default_factory=Units)
    f_ages: int = 0  # how many ages its F sums, if that is the same in every year

    def plot(self) -> "Figure":
        """Draw the refits beside the estimate."""
        from shigen.age_structured import diagnostic_figures

        if not self:
            cause = next(iter(self.failures.values()), msg("it does not apply to this fit"))
            raise InputError(
                Problem(
                    self.name,
                    msg("there is nothing to draw: {cause}", cause=cause),
                    msg("Leave it out"),
                    "",
                )
            )
        return getattr(diagnostic_figures, self.name)(self.by_year, self.units, self.f_ages)

    def _repr_html_(self) -> str:
        done = msg(
            "{name}: {done} of {attempts} refits",
            name=self.name,
            done=self.attempts - len(self.failures),
            attempts=self.attempts,
        )
        return f"<p>{translated(done)}</p>" + (self.summary.to_html(index=False) if self else "")


def failed_refits(diagnostics: Iterable[Diagnostic]) -> pd.DataFrame:
    """Name each refit that failed from every start, and so was left out."""
    rows = [(d.name, *failure) for d in diagnostics for failure in d.failures.items()]
    return pd.DataFrame(rows, columns=["diagnostic", "case", "reason"])


def peel_errors(pairs: Mapping[str, tuple[Floats, Floats]], peels: Iterable[int]) -> pd.DataFrame:
    """Return each peel's relative errors, from each quantity's peeled and full estimates."""
    errors = {
        name: own / np.where(full > 0, full, np.nan) - 1 for name, (own, full) in pairs.items()
    }
    return pd.DataFrame(errors, index=[f"{PEEL_COLUMN}{years}" for years in peels])


def mohn_table(errors: pd.DataFrame, *, oldest_f: bool) -> pd.DataFrame:
    """Return Mohn's rho of each quantity, with its definition and each peel's error."""
    ages = msg("all ages") if oldest_f else msg("ages below the oldest")
    definitions = [
        msg("total biomass"),
        msg("spawning biomass"),
        msg("first age"),
        msg("F summed over {ages}", ages=ages),
    ]
    columns = {
        "quantity": QUANTITIES,
        "rho": errors[list(QUANTITIES)].mean().to_numpy(),
        "peels": len(errors),
        "definition": definitions,
        "mean_absolute_error": errors[list(QUANTITIES)].abs().mean().to_numpy(),
    }
    return pd.DataFrame(columns).join(errors.T, on="quantity")


def last_year_ratios(inputs: Inputs, paths: pd.DataFrame) -> pd.DataFrame:
    """Return each case's last year, and its ratio to the first case."""
    last = paths[paths["year"] == inputs.last_year].reset_index(drop=True)
    return last.assign(
        **{f"{q}_ratio": last[COLUMNS[q]] / last[COLUMNS[q]].iloc[0] for q in QUANTITIES}
    )

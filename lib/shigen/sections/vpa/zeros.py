"""Years and cells without catch, and which of them the last year's F is worked out from."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from shigen.errors import Problem
from shigen.messages import joined, msg
from shigen.results.support import closed_years
from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.spans import describe

_SLACK = 0.25  # of the catch in the years around


@dataclass(frozen=True)
class Zeros:
    """`catch` has numbers with ages down and years across, and is blank above a plus group."""

    inputs: VpaInputs
    catch: pd.DataFrame

    @cached_property
    def closed(self) -> list[int]:
        """The years with little or no catch. Where F is averaged, a milder drop counts."""
        inputs, total = self.inputs, self.catch.sum()
        averaged = {year for years in inputs.own_years.values() for year in years}
        if inputs.settings.terminal_f == "mean" and not inputs.imported:
            averaged |= {*inputs.reference_years, inputs.last_year}
        return sorted({*closed_years(total), *averaged.intersection(closed_years(total, _SLACK))})

    @cached_property
    def cells(self) -> dict[int, list[int]]:
        """By age, the open years without catch. An age that is seldom caught is left out."""
        fished = self.catch.drop(columns=self.closed)
        zero = {age: row.index[row == 0].tolist() for age, row in fished.T.items()}
        oldest = self.inputs.oldest
        return {
            int(age): years  # type: ignore[call-overload]
            for age, years in zero.items()
            if years and (2 * len(years) < fished.shape[1] or age >= min(oldest.values()) - 1)  # type: ignore[operator]
        }

    def followed(self, age: int) -> dict[int, str]:
        """Return the years whose F at this age the last year's follows, each with its key."""
        inputs = self.inputs
        if own := inputs.own_years.get(age):
            return dict.fromkeys(own, f"vpa.mean_f.{age}")
        follows = inputs.settings.uses_reference_years and not inputs.imported
        years = inputs.reference_years if follows and age not in inputs.given_ages else ()
        return dict.fromkeys(years, "vpa.reference_years")

    @cached_property
    def closed_and_followed(self) -> dict[int, str]:
        """The closed years that the last year's F follows at some age, each with its key."""
        keys = {y: key for age in self.inputs.stock.ages for y, key in self.followed(age).items()}
        return {year: keys[year] for year in self.closed if year in keys}

    @property
    def remedy(self) -> str:
        """Name open years to follow in place of the closed ones."""
        keys = joined(
            " and ", (f"`{key}`" for key in dict.fromkeys(self.closed_and_followed.values()))
        )
        earlier = [year for year in self.inputs.catch_years[:-1] if year not in self.closed]
        return msg(
            "Set {keys} to years with fishing, such as {earlier}", keys=keys, earlier=earlier[-3:]
        )

    def obstacle(self) -> Problem | None:
        """Return the closure that a fit cannot get past, if there is one."""
        if followed := self.closed_and_followed:
            cause = msg(
                "there was little or no catch in {years}, so the last year's F cannot follow it",
                years=describe(followed),
            )
            return Problem(next(iter(followed.values())), cause, self.remedy)
        for name, index in self.inputs.settings.indices.items():
            years = set(self.closed) & set(self.inputs.index_values(name).index)
            if years and (index.of == "f" or index.selected or index.catch_share):
                cause = msg(
                    "it depends on F, and there was little or no catch in {years}",
                    years=describe(years),
                )
                return Problem(f"vpa.indices.{name}", cause, msg("Leave that out with `years`"))
        return None

"""What a stock's state-space model works on."""

from collections.abc import Sequence

import pandas as pd

from shigen.age_structured.inputs import Inputs
from shigen.sections.sam.settings import SamSettings
from shigen.stock.stock import required


class SamInputs(Inputs):
    section = "sam"

    @property
    def settings(self) -> SamSettings:
        return required(self.stock.settings.sam, "sam")

    @property
    def smoothed(self) -> bool:
        return True

    @property
    def observed_catch(self) -> pd.DataFrame:
        """The catch at age in the years that have one. A zero or a blank is NaN."""
        catch = required(self.stock.data.catch_at_age, "data.catch_at_age")[self.catch_years]
        return catch.where(catch > 0)

    @property
    def missing_catch(self) -> dict[int, list[int]]:
        """The years in which the catch is zero or blank, for each age that has any."""
        missing = self.observed_catch.isna().T
        ages = [age for age in self.stock.ages if missing[age].any()]
        return {age: missing.index[missing[age]].tolist() for age in ages}

    @property
    def numbers_sd(self) -> Sequence[float | str]:
        """Each age's standard deviation of ln numbers, or `estimate`."""
        older = self.settings.survival_sd
        each = older if isinstance(older, list) else [older] * len(self.stock.ages[1:])
        return [self.settings.recruitment_sd, *each]

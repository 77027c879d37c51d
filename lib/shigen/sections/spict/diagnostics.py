"""Tabulates one model's residual tests, peels and hindcasts."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from shigen.numerics import refits
from shigen.numerics.refits import Refits
from shigen.sections.spict.model import diagnostics
from shigen.sections.spict.model.fit import Fitted


class Diagnosis:
    """Each method returns the model's rows of the result file of its name."""

    def __init__(self, fitted: Fitted, peels: int) -> None:
        self._fitted, self._count = fitted, peels

    @cached_property
    def _residuals(self) -> pd.DataFrame:
        return pd.DataFrame(diagnostics.residuals(self._fitted))

    @cached_property
    def _peels(self) -> Refits[int, Fitted]:
        return diagnostics.peels(self._fitted, self._count)

    @cached_property
    def _hindcasts(self) -> Refits[int, Fitted]:
        return refits.peel(
            self._count, lambda back: diagnostics.hindcast(self._fitted, self._year(back))
        )

    def _year(self, back: int) -> int:
        return self._fitted.setup.grid.last_year + 1 - back

    def residuals(self) -> pd.DataFrame:
        return self._residuals

    def residual_tests(self) -> Iterator[dict[str, Any]]:
        for name, own in self._residuals.groupby("series", sort=False)["residual"]:
            yield {"series": name, **diagnostics.residual_tests(own.to_numpy())}

    def refits(self) -> Iterator[dict[str, Any]]:
        for kind, runs in [("retrospective", self._peels), ("hindcast", self._hindcasts)]:
            for peel in range(1, self._count + 1):
                yield {"kind": kind, "peel": peel, "converged": peel in runs.fits}

    def retrospective(self) -> Iterator[dict[str, Any]]:
        runs = {0: self._fitted, **self._peels.fits} if self._peels.fits else {}
        for peel, run in runs.items():
            last = diagnostics.last_catch_year(run)
            means = diagnostics.year_means(run, self._fitted.kind)
            for n, year in enumerate(range(run.setup.grid.years[0], last + 1)):
                values = {name: own[n] for name, own in means.items()}
                yield {"peel": peel, "last_year": last, "year": year, **values}

    def mohn(self) -> Iterator[dict[str, Any]]:
        if self._peels.fits:
            rho = diagnostics.mohn_rho(self._fitted, self._peels)
            spicts = diagnostics.mohn_rho(self._fitted, self._peels, self._spicts_delay)
            for name in rho:
                count = len(self._peels.fits)
                yield {
                    "quantity": name,
                    "rho": rho[name],
                    "spict_rho": spicts[name],
                    "peels": count,
                }

    @property
    def _spicts_delay(self) -> int:
        return int(self._fitted.setup.steps_per_year == 1)

    def hindcast(self) -> pd.DataFrame:
        return pd.DataFrame(
            {"peel": back} | row
            for back, run in self._hindcasts.fits.items()
            for row in diagnostics.hindcast_errors(run, self._year(back))
        )

    def mase(self) -> Iterator[dict[str, Any]]:
        errors = self.hindcast()
        for name, own in errors.groupby("index", sort=False) if len(errors) else ():
            if np.isfinite(mase := diagnostics.mase(own["model_error"], own["naive_error"])):
                yield {"index": name, "mase": mase, "predictions": len(own)}

    def causes(self) -> pd.DataFrame:
        return pd.DataFrame(diagnostics.causes_of_change(self._fitted))

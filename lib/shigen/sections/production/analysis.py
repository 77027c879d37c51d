"""`fit_production`, and its result."""

from collections.abc import Mapping
from functools import cached_property, partial
from typing import Any

import pandas as pd

from shigen.analysis import Analysis, Figures, Tables, result_file
from shigen.results.catches import catch_history
from shigen.results.checks import Check
from shigen.results.store import Results
from shigen.sections.production import steps
from shigen.sections.production.fits import Estimate, Fitted
from shigen.stock.stock import Stock


def fit_production(
    source: Stock | Analysis, results: Results | None = None, /, **settings: Any
) -> "ProductionFit":
    """Fit Schaefer's production model to the catch and an index, for each scenario.

        B[y + 1] = B[y] + r B[y] (1 − B[y] / K) − C[y],    I[y] = q B[y] exp(ε),

    by least squares of ε. Then MSY = r K / 4, Bmsy = K / 2 and Fmsy = r / 2.

    Parameters
    ----------
    source
        A stock with a yearly catch and an index.
    results
        A notebook's saved results, to read any index that another section makes.
    **settings
        Keys of `production`, laid over the stock's own.

    Returns
    -------
    ProductionFit
        `fits` has scenario, r (per year), k_t, msy_t, b_ratio, f_ratio and abc_t. `by_year` has
        scenario, year, catch_t, biomass_t, b_ratio and f_ratio. Masses are tonnes. `abc_t` is the
        adopted scenario's ABC.

    Examples
    --------
    >>> import shigen
    >>> fits = shigen.fit_production(shigen.read_stock("data/hokke_hokkaido")).fits
    >>> bool((abs(fits["msy_t"] / (fits["r"] * fits["k_t"] / 4) - 1) < 1e-12).all())
    True
    """
    fit = ProductionFit.of(source, results, settings)
    _ = fit.fits  # a failure belongs to this call
    return fit


class ProductionFit(Analysis):
    """A production model for each scenario, with its uncertainty and ABC."""

    section, main_table, main_figure = "production", "fits", "biomass"

    @cached_property
    def _estimates(self) -> list[Fitted]:
        return steps.fit_scenarios(self.stock)

    @cached_property
    def _given(self) -> list[Estimate]:
        return steps.replay_given(self.stock)

    @cached_property
    def _bootstrap(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return steps.bootstrap(self.stock, self._estimates)

    @cached_property
    def _peels(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        return steps.retrospective(self.stock, self._estimates)

    @property
    def abc_t(self) -> float:
        """The adopted scenario's ABC in tonnes. `all_checks` says whether it is sound."""
        adopted = self.stock.settings.production.adopted_name
        return float(self.fits.set_index("scenario")["abc_t"][adopted])

    @result_file
    def catch(self) -> pd.DataFrame:
        """The catch of every year."""
        return catch_history(self.stock)

    @result_file
    def by_year(self) -> pd.DataFrame:
        """Each scenario's trajectory."""
        return steps.by_year(self._estimates)

    @result_file
    def curves(self) -> pd.DataFrame:
        """Surplus production against biomass."""
        return steps.surplus_curves(self._estimates)

    @result_file
    def optima(self) -> pd.DataFrame:
        """The best few optima of each search."""
        return steps.local_optima(self._estimates)

    @result_file
    def fits(self) -> pd.DataFrame:
        """Parameters, reference points, status and the steps to the ABC."""
        return steps.parameters(self._estimates)

    @result_file
    def given_by_year(self) -> pd.DataFrame | None:
        """The trajectories of given parameters."""
        return steps.by_year(self._given) if self._given else None

    @result_file
    def given_fits(self) -> pd.DataFrame | None:
        """What follows from given parameters."""
        return steps.parameters(self._given) if self._given else None

    @result_file
    def intervals(self) -> pd.DataFrame:
        """The bootstrap's 90% intervals of single values."""
        return self._bootstrap[0]

    @result_file
    def bands(self) -> pd.DataFrame:
        """Its intervals by year."""
        return self._bootstrap[1]

    @result_file
    def profile(self) -> pd.DataFrame:
        """Refits with r held across its range."""
        return steps.profile_r(self._estimates)

    @result_file
    def residual_tests(self) -> pd.DataFrame:
        """The residuals' autocorrelation and normality."""
        return steps.residual_tests(self._estimates)

    @result_file
    def retrospective(self) -> pd.DataFrame:
        """The trajectories without the last years."""
        return self._peels[0]

    @result_file
    def mohn(self) -> pd.DataFrame:
        """Their Mohn's ρ."""
        return self._peels[1]

    def _facts(self) -> Mapping[str, Any]:
        return steps.section_facts(self.stock, self.results)

    def _checks(self) -> list[Check]:
        return steps.section_checks(self.stock, self.results)

    def _figures(self) -> Figures:
        from shigen.plots.style import heightened
        from shigen.sections.production import diagnostic_figures as diagnostic
        from shigen.sections.production import figures

        facts, units, by_year = self.facts, self.stock.units, self.by_year
        yield "catch", partial(figures.catch, self.catch, units)
        yield "biomass", partial(figures.biomass, by_year, self.bands, facts, units)
        yield "surplus", partial(figures.surplus, self.curves, by_year, facts, units)
        yield "kobe", partial(figures.kobe_plot, by_year, facts)
        yield "rule", partial(figures.rule, facts, units)
        if len(self._estimates) > 1:
            yield "scenarios", partial(figures.scenarios, by_year, facts, units)
        if self._given:
            yield (
                "given_biomass",
                partial(diagnostic.given, by_year, self.given_by_year, facts, units),
            )
        yield "index_fit", partial(diagnostic.index_fit, by_year, facts, units)
        yield "residuals", partial(diagnostic.residuals, by_year, facts, units)
        yield "profile", partial(diagnostic.profile, self.profile, facts, units)
        yield "retrospective", partial(diagnostic.retrospective, self.retrospective, facts, units)
        plain = units.for_digest()
        yield "digest_catch", lambda: heightened(figures.catch(self.catch, plain))
        yield "digest_biomass", partial(figures.biomass, by_year, self.bands, facts, plain)
        yield "digest_rule", lambda: heightened(figures.rule(facts, plain))

    def _tables(self) -> Tables:
        from shigen.sections.production import tables

        for name in ["summary", "by_year", "abc_steps", "abc", "estimates"] + ["given"] * bool(
            self._given
        ):
            yield name, partial(getattr(tables, name), self.facts, self.stock.units)
        yield "diagnostics", partial(tables.diagnostics, self.facts)

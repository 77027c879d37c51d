"""Paths, MSY points and the table by beta, against frasyr."""

import numpy as np
import pytest

from shigen.numerics.forecast.deviations import Lognormal
from shigen.numerics.forecast.policies import ControlRule, GivenCatch
from shigen.numerics.forecast.simulation import simulate
from shigen.numerics.forecast.summaries import chance_above, project
from shigen.numerics.per_recruit import spr_percent
from shigen.sections.reference_points.model import msy
from tests.projection.worlds import load_case, read


def under_the_rule(case, beta):
    rule = case.settings["hcr"]
    policy = ControlRule(case.f_target, beta, rule["SB_limit"], rule["SB_ban"])
    return [*case.lead_in, *[policy] * (case.world.years - 2)]


def four_points(equilibrium):
    target = msy.maximum_yield(equilibrium)
    return {
        "msy": target,
        "unfished": msy.unfished(equilibrium),
        "0.6msy": msy.at_share_of_msy(equilibrium, target, 0.6),
        "0.1msy": msy.at_share_of_msy(equilibrium, target, 0.1),
    }


@pytest.mark.parametrize("variant", ["pope", "baranov", "ar", "fixed_catch"])
def test_paths(variant):
    name, tolerance = f"projection_paths_{variant}", 5e-4 if variant == "fixed_catch" else 1e-7
    case = load_case(name)
    policies = under_the_rule(case, 0.8)
    if given := case.settings.get("fixed_catch"):
        policies[1] = GivenCatch(case.f_current, given["tonnes"])
    years = list(simulate(case.world, policies))[1:]
    paths = read(name, "paths").sort_values(["year", "sim"])
    at_age = read(name, "at_age").sort_values(["year", "age", "sim"])
    for ours, expected in [
        ([y.season.ssb for y in years], paths["ssb"]),
        ([y.season.biomass for y in years], paths["biomass"]),
        ([y.catch for y in years], paths["catch"]),
        ([y.season.numbers for y in years], at_age["N"]),
        ([y.f_at_age for y in years], at_age["F"]),
    ]:
        np.testing.assert_allclose(np.ravel(ours), expected, rtol=tolerance)


def test_autocorrelated_deviations_follow_from_frasyrs_innovations():
    saved = read("projection_paths_ar", "deviations").pivot(index="year", columns="sim")
    given = load_case("projection_paths_ar").settings["recruitment"]

    class SavedDraws:
        replicates = 5

        def normal(self, _, year):
            return saved["innovation"].to_numpy()[year] / given["sd"]

    process = Lognormal(given["sd"], given["rho"], given["last_residual"])
    ours = process.residuals(SavedDraws(), 12) - process.bias
    np.testing.assert_allclose(ours, saved["deviation"], atol=1e-8)


@pytest.mark.parametrize(
    "name", ["msy_deterministic_hs", "msy_deterministic_bh", "msy_deterministic_ri", "msy_paths"]
)
def test_msy_without_monte_carlo_error(name):
    case = load_case(name)
    equilibrium = case.equilibrium
    expected = read(name, "reference_points").set_index("point")
    for label, point in four_points(equilibrium).items():
        season = point.outcome.season
        ours = {
            "ssb": point.ssb,
            "catch": point.catch,
            "biomass": season.biomass.mean(),
            "U": point.catch / season.catchable_biomass.mean(),
            "F_over_F_current": point.multiplier,
            "percent_spr": spr_percent(season.biology, point.multiplier * case.f_current),
        }
        tolerance = 2e-4 if label in ("msy", "unfished") else 3e-3
        assert ours == pytest.approx(expected.loc[label, list(ours)].to_dict(), rel=tolerance)
    for row in read(name, "yield_curve").itertuples():
        x = row.F_over_F_current
        ours = equilibrium.mean_ssb(x), equilibrium.mean_catch(x)
        assert ours == pytest.approx((row.ssb, row.catch), rel=1e-6, abs=1e-3)  # a kilogram


def test_stochastic_msy_and_its_errors():
    points = four_points(load_case("msy").equilibrium)
    for row in read("msy", "monte_carlo_error").itertuples():
        quantity = row.quantity.replace("F_over_F_current", "multiplier")
        ours, error = (getattr(points[row.point], quantity + end) for end in ("", "_se"))
        assert abs(ours - row.frasyr) < 4 * 2**0.5 * row.sd_of_repeats
        assert 0.5 < error / row.sd_of_repeats < 2  # 30 repeats give only a rough spread


def test_table_by_beta():
    case = load_case("beta_table")
    for beta, expected in read("beta_table", "table").groupby("beta"):
        paths = project(case.world, under_the_rule(case, beta))
        for quantity, values in [("ssb", paths.ssb), ("catch", paths.catch)]:
            mean, sd = expected[f"{quantity}_mean"], expected[f"{quantity}_sd"]
            allowed = 4.5 * sd * np.sqrt(2 / 2000) + 1e-9 * mean
            assert (abs(values[1:].mean(axis=1) - mean) <= allowed).all()
        for point in ("target", "limit", "ban"):
            ours = chance_above(paths.ssb[1:], case.settings["hcr"][f"SB_{point}"])
            np.testing.assert_allclose(ours, expected[f"p_above_{point}"], atol=0.07)

"""The section, from a stock's settings to its results and documents."""

import re
from contextlib import ExitStack
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import shigen
from shigen.numerics.laplace.functions import exp
from shigen.recompute import rerun
from shigen.results.caveats import read_verdicts
from shigen.sections.spict import diagnostic_figures, figures
from shigen.sections.spict.model.equations import Equations
from shigen.stock.roles import advising_section
from shigen.summary import summarise
from shigen.unsaved import Unsaved
from tests.production.stocks import documents, write_stock
from tests.support import REFERENCE, ROOT

CASE = REFERENCE / "spict_sim_two_index"
HISTORY = pd.read_csv(CASE / "input.csv").rename(columns={"catch": "catch_t"})
SPICT = {
    "steps_per_year": 1,
    "stabilise": False,
    "indices": ["cpue", "survey"],
    "priors": {
        "alpha": "none",
        "beta": "none",
        "n": {"median": 2, "sd_log": 0.5},
        "r": {"median": 0.4, "sd_log": 0.5},
        "q": {"survey": {"median": 1, "sd_log": 0.3}},
        "sigma_catch": {"median": 0.001, "sd_log": 0.001},
    },
    "restarts": 0,
    "peels": 0,
}
TWO = {"a": {}, "b": {"label": "固定", "fixed": {"n": 2}, "priors": {"n": "none"}}}
RUNS_AWAY = {
    "priors": {
        "q": {"survey": {"median": 1e-5, "sd_log": 0.1}},
        "bkfrac": {"median": 1, "sd_log": 0.1},
    }
}
TYPE2 = {"rule": "type2", "index": "spict"}


def stock_of(history=HISTORY, **keys):
    spict = SPICT | keys.pop("spict", {})
    return shigen.make_stock(
        name="試験", assessment_year=2025, data={"history": history}, spict=spict, **keys
    )


def changed(column, years, value):
    return HISTORY.assign(**{column: HISTORY[column].mask(HISTORY["year"].isin(years), value)})


def failed(fit):
    return fit.checks[~fit.checks["passed"]].set_index("name")


@pytest.fixture(scope="module")
def fit():
    return shigen.fit_spict(stock_of(), models=TWO, projection={"replicates": 2000})


def test_the_settings_give_spicts_fit(fit):
    first = fit.fits.iloc[0]
    points = pd.read_csv(CASE / "reference_points.csv", index_col=0)["estimate"]
    names = ["MSY_stochastic", "Bmsy_stochastic", "B_last_over_Bmsy", "F_last_over_Fmsy"]
    assert first["objective"] == pytest.approx(-8.645052, abs=1e-5)
    assert_allclose(list(first[["msy_t", "bmsy_t", "b_ratio", "f_ratio"]]), points[names], 5e-4)
    assert fit.fits["n"][1] == pytest.approx(2)


def test_the_index_is_the_models_mean_relative_biomass(fit):
    biomass = fit.by_year.pivot(index="year", columns="model", values="biomass_t")
    expected = (biomass / biomass.mean()).mean(axis=1)
    assert_allclose(fit.index["value"], expected)
    typed = stock_of(HISTORY.assign(own=expected.to_numpy()))
    assert shigen.apply_catch_rule(stock_of(spict={"models": TWO}), **TYPE2).abc_t == pytest.approx(
        shigen.apply_catch_rule(typed, rule="type2", index="own").abc_t
    )


def test_the_tables_by_beta_hold_the_abc(fit):
    table = fit.by_beta.dropna().set_index(["year", "beta"])
    assert table.loc[(2026, 0.8), "catch_t"] == fit.abc_t
    assert table.loc[(2026, 0.4), "catch_t"] == pytest.approx(fit.abc_t / 2)
    assert table.loc[2025, "catch_t"].nunique() == table.loc[2026, "biomass_t"].nunique() == 1
    assert table.loc[2036, "p_above_target"].is_monotonic_increasing


def test_pooled_points_fish_every_draw_alike():
    options = {"points": "pooled", "limit": {"biomass_t": 2}, "ban": {"biomass_t": 1}}
    fit = shigen.fit_spict(stock_of(), projection=options | {"statistic": "median"})
    assert fit.abc_t == pytest.approx(0.8 * fit.fits["fmsy"][0] * fit.abc["biomass_t"][0])


def test_the_causes_add_up_to_the_change_in_biomass(fit):
    own = fit.causes[fit.causes["model"] == "b"]
    b, row = fit.by_year.query("model == 'b'")["biomass_t"].to_numpy(), fit.fits.iloc[1]
    assert_allclose(own["production_t"], row["r"] * b * (1 - b / row["k_t"]))
    assert_allclose(own.eval("production_t - catch_t + process_error_t")[:-1], np.diff(b))


def test_the_eight_checks_can_fail():
    fit = shigen.fit_spict(stock_of(), restarts=1, peels=1, reference_points="deterministic")
    eight = ["convergence", "variances", "residuals", "retrospective", "production_curve"]
    eight += ["uncertainty", "starting_values", "causes"]
    assert {f"{name}_base" for name in eight} <= set(fit.checks["name"])
    fit.fits["b_ratio_se"], fit.estimates["se_log"], fit.mohn["rho"] = 2.0, 4.0, 0.3
    fit.estimates.loc[fit.estimates["quantity"] == "k_t", "estimate"] *= 10
    fit.residual_tests["p_bias"], fit.causes["process_error_t"] = 0.04, 1e6
    fit.starts.loc[1, ["outcome", "excess", "agrees"]] = "ran_away", 0.3, False
    assert {f"{name}_base" for name in eight[1:]} <= {c.name for c in fit._checks() if not c.passed}


def test_a_model_that_ran_away_is_named_and_left_out(fit):
    both = shigen.fit_spict(stock_of(), models={"a": {}, "wild": RUNS_AWAY})
    assert both.fits["converged"].tolist() == [True, False]
    assert both.fits.iloc[1][["k_t", "b_ratio"]].isna().all()
    assert_allclose(both.index["value"], fit.by_year.query("model == 'a'")["relative_biomass"])
    assert "ran away" in failed(both)["message"]["convergence_wild"]


def test_an_index_that_could_not_be_made_says_why():
    with pytest.raises(shigen.InputError, match="ran away"):
        shigen.apply_catch_rule(stock_of(spict={"models": {"wild": RUNS_AWAY}}), **TYPE2)


def test_zeros_gaps_and_a_lack_of_contrast_are_named():
    history = changed("cpue", [1990], 0).assign(flat=1 + HISTORY["year"] % 3 / 10)
    history.loc[history["year"] == 2000, "catch_t"] = np.nan
    settings = {"zeros": "missing", "indices": ["cpue", "survey", "flat"]}
    messages = failed(shigen.fit_spict(stock_of(history, spict=settings)))["message"]
    assert "`cpue` in 1990" in messages["zeros"] and "`catch_t` in 2000" in messages["gaps"]
    assert messages["contrast"].startswith("flat:")


@pytest.mark.parametrize(
    ("history", "settings", "said"),
    [
        (changed("cpue", [1990], 0), {}, "`cpue` is 0 in 1990"),
        (changed("catch_t", [1991], 0), {}, "`catch_t` is 0 in 1991"),
        (HISTORY.assign(cpue=2.0), {}, "`cpue` is constant"),
        (changed("catch_t", [2023, 2024], np.nan), {}, "the catch ends in 2022"),
        (HISTORY, {"years": "2019-2024"}, "only 6 of the years"),
        (HISTORY, {"years": "1985-1993"}, "`survey` has 0 values"),
        (HISTORY, {"indices": ["cpue"]}, "`spict.indices` has no `survey`"),
        (HISTORY, {"indices": ["cpue", "survey", "egg"]}, "no table has an index `egg`"),
        (HISTORY, {"indices": {"cpue": None, "survey": {"same_q_as": "cpue"}}}, "shares this"),
        (HISTORY, {"models": {"a": {"indices": ["egg"]}}}, "has no `egg`"),
        (HISTORY, {"priors": {"r": 0.5}}, "this is no prior"),
        (HISTORY, {"projection": {"ban": {"share_of_msy": 0.7}}}, "not below the limit"),
    ],
)
def test_what_cannot_work_is_refused(history, settings, said):
    with pytest.raises(shigen.InputError, match=re.escape(said)):
        stock_of(history, spict=settings)


def test_an_index_after_the_last_catch_moves_the_status_but_not_the_abcs_year():
    fit = shigen.fit_spict(stock_of(changed("catch_t", [2024], np.nan)), projection={})
    years = fit.facts["last_year"], fit.index["year"].max(), fit.abc["year"][0]
    assert years == (2024, 2023, 2025)


def test_it_advises_only_when_asked():
    rule = {"rule": "type2", "index": "cpue"}
    assert advising_section(stock_of(catch_rule=rule)) == "catch_rule"
    assert np.isnan(shigen.fit_spict(stock_of(catch_rule=rule)).abc_t)
    with pytest.raises(shigen.InputError, match="Name the headline"):
        stock_of(catch_rule=rule, spict={"projection": {}})
    stock = stock_of(catch_rule=rule, advice="spict")
    for summary in (
        summarise(stock, Unsaved(stock)),
        rerun(stock.folder, stock.written, stock.data),
    ):
        headline = summary.headline.set_index("quantity")["value"]
        assert headline["abc_t"] == pytest.approx(shigen.fit_spict(stock).abc_t)


def test_a_model_of_ones_own_is_fitted_and_reported():
    class Power(Equations):
        extra_parameters = {"log_power": 0.0}  # noqa: RUF012

        def log_index(self, p, u, grid):
            bent = (np.array(grid.value_name) == "cpue") * (u.log_b[grid.value_point] - 10)
            return super().log_index(p, u, grid) + exp(p.log_power) * bent - bent

        def with_priors(self, p, u):
            return super().with_priors(p, u) | {"power": p.log_power}

    fit = shigen.fit_spict(stock_of(HISTORY.assign(cpue=HISTORY["cpue"] ** 0.5)), equations=Power)
    power = fit.estimates.set_index("quantity").loc["power"]
    assert power["lower"] < 0.5 < power["upper"] < 1
    assert "power" in fit.table("estimates").to_string()


@pytest.mark.slow
def test_the_manuals_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs" / "spict.md").read_text("utf-8")
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], scope := {})
    assert (
        scope["other"].kept
        and scope["other"].index["value"].std() > scope["fit"].index["value"].std()
    )


def test_it_joins_the_comparison():
    found = shigen.compare_models(
        stock_of(spict={"models": {"base": {}, "wild": RUNS_AWAY}}), peels=2
    )
    assert found.models["unranked"].tolist() == ["alone", "not_converged"]
    assert found.plot("trajectories") and found.plot("kobe") and len(found.table("parameters"))
    scores = found.models.set_index("model").loc["spict_base"]
    peels = pd.read_csv(CASE / "retrospective.csv").query("quantity == 'B' and peel <= 2")
    errors = peels["peel_value_last_catch_year"] / peels["full_value_last_catch_year"] - 1
    assert scores["mohn_rho"] == pytest.approx(errors.mean(), abs=1e-3)
    msy = found.parameters.query("parameter == 'msy_t'")["estimate"].item()
    points = pd.read_csv(CASE / "reference_points.csv", index_col=0)["estimate"]
    assert msy == pytest.approx(points["MSY_deterministic"], rel=5e-4)
    assert scores["peels"] == 2 and scores["hindcast"] > 0


def written(tmp_path, **keys):
    """Return the results and the two documents' text, without the cost of the figures."""
    keys |= {"spict": SPICT | keys.get("spict", {}), "assessment_year": 2025}
    with ExitStack() as stack:
        for module in (figures, diagnostic_figures):
            blank = dict.fromkeys(module.__all__, mock.DEFAULT)
            stack.enter_context(mock.patch.multiple(module, **blank))
        return documents(write_stock(tmp_path, HISTORY, **keys))


@pytest.mark.slow
def test_as_the_rules_index_it_comes_before_the_advice(tmp_path):
    rule = TYPE2 | {"term": "算定漁獲量"}
    _, report, _ = written(tmp_path, spict={"models": TWO, "peels": 1}, catch_rule=rule)
    assert report.index("状態空間余剰生産モデルによる解析") < report.index(
        "2系の漁獲管理規則について"
    )
    assert "資源状態は判断しない" in report and "類推" not in report


@pytest.mark.slow
def test_as_the_adviser_it_says_that_the_rule_is_inferred(tmp_path):
    heavy = {"fixed": {"n": 2, "k_t": 150_000, "m_t": 8_000, "q": {"survey": 1}}}
    results, *texts = written(tmp_path, spict=heavy, advice="spict", display={"mass": "トン"})
    abc = results.read("spict/abc")["abc_t"][0]
    for text in texts:
        assert (
            "類推" in text and "（Bmsy）を下回り、漁獲圧はMSYを実現する水準（Fmsy）を上回る" in text
        )
    assert f"2026年のABCは{abc:,.0f}トン" in texts[1].replace(" ", "")


@pytest.mark.slow
@pytest.mark.parametrize("advice", ["spict", "catch_rule"])
def test_without_a_fit_only_advice_that_rests_on_it_is_unsound(tmp_path, advice):
    keys = {"spict": {"models": {"wild": RUNS_AWAY}}, "catch_rule": TYPE2 | {"index": "cpue"}}
    _, report, _ = written(tmp_path, advice=advice, **keys)
    stock = shigen.read_stock(tmp_path / "data" / "stock")
    verdicts = read_verdicts(stock, tmp_path / "reports/stock/results", ["spict"])
    assert bool(verdicts.critical) == (advice == "spict")
    assert "推定値は得られなかった" in report

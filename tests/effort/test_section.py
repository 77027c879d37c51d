"""The section on whole stocks: from either kind of assessment to the appendix."""

import shutil

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.document.assemble import assemble
from shigen.errors import InputError
from shigen.results.store import read_checks
from shigen.section import read_section
from shigen.sections import effort
from shigen.workspace import Workspace
from tests.effort.support import (
    SABA,
    edit_daily,
    record_of,
    save_assessment,
    short_stock,
    true_tables,
    with_given_tables,
)
from tests.support import ROOT, copy_stock, edit_settings, run_sections
from tools import simulate_saba as saba

QUANTILES = ["q05", "q50", "q95"]
APPENDIX_ALONE = """{{ document(stock.name, by_section=true) }}

{% include "parts/front.qmd" %}

{% include "parts/back.qmd" %}
"""
ALTERNATIVES = {"none": {"closed_days": 0}, "low": {"trigger_t": 800}, "long": {"closed_days": 3}}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A workspace in which the notebook has run on given numbers and F."""
    workspace = Workspace(tmp_path_factory.mktemp("effort"))
    folder = with_given_tables(
        short_stock(workspace.root / "data", effort__alternatives=ALTERNATIVES)
    )
    save_assessment(folder, workspace.results("sim_saba"))
    return workspace, run_sections(folder, workspace.results("sim_saba"), "effort")


def compared(folder):
    record = record_of(folder)
    models = effort.fit_models(record)
    return models, effort.compare_scenarios(record, models)


def test_the_generator_reproduces_the_committed_example(tmp_path):
    saba.write(tmp_path)
    for name in ("caa.csv", "index.csv", "daily.csv"):
        made, committed = (pd.read_csv(folder / name) for folder in (tmp_path, SABA))
        pd.testing.assert_frame_equal(made, committed, rtol=2e-6)
    settings = shigen.read_stock(SABA).settings.effort
    for given, true in (
        (settings.licensed_fleets, saba.LICENSED),
        (settings.other_biomass_t, saba.OTHER_BIOMASS_T),
    ):
        assert {year: value for span, value in given.items() for year in span.values} == true


def test_a_fitted_and_a_given_assessment_both_replay_the_true_stock(tmp_path):
    true = (saba.WEIGHT @ true_tables()["numbers"]).loc[2004:2009].to_numpy()
    fitted = record_of(copy_stock(SABA, tmp_path / "fitted")).yearly
    given = record_of(with_given_tables(copy_stock(SABA, tmp_path / "given"))).yearly
    np.testing.assert_allclose(given["replayed_biomass_t"], true, rtol=1e-6)
    np.testing.assert_allclose(fitted["replayed_biomass_t"], fitted["biomass_t"], rtol=1e-6)
    np.testing.assert_allclose(fitted["biomass_t"], true, rtol=0.05)


def test_other_fisheries_keep_their_f_whatever_the_unit_of_numbers(tmp_path):
    folder = with_given_tables(short_stock(tmp_path, units__numbers="千尾"), numbers=1000)
    record = record_of(edit_daily(folder, lambda table: table.assign(catch=table["catch"] / 4)))
    true_f = true_tables()["f"][[2004, 2005]].max()
    np.testing.assert_allclose(record.population.other_f, 0.75 * true_f, rtol=1e-6)
    np.testing.assert_allclose(record.yearly["replayed_biomass_t"], record.yearly["biomass_t"])


def test_days_up_to_the_last_assessed_year_need_a_final_recruitment(tmp_path):
    folder = with_given_tables(copy_stock(SABA, tmp_path))
    for name in ("numbers.csv", "f.csv"):
        pd.read_csv(folder / name).loc[:, :"2008"].to_csv(folder / name, index=False)
    with pytest.raises(InputError, match=r"effort.final_recruits: .*recruitment of 2009"):
        shigen.read_stock(folder)
    true = true_tables()["numbers"][2009]
    edit_settings(folder, effort__final_recruits=float(true[0]))
    final = record_of(folder).yearly["replayed_biomass_t"].iloc[-1]
    assert final == pytest.approx(true @ saba.WEIGHT)


def test_the_notebook_saves_the_fixed_tables(built):
    coefficients, effects = (built[1].read(f"effort/{n}") for n in ("coefficients", "effects"))
    assert list(coefficients)[:6] == ["part", "form", "model", "term", "estimate", "se"]
    assert list(effects)[:5] == ["scenario", "quantity", *QUANTILES]
    profiled = coefficients.dropna(subset=["profile_low", "profile_high"])
    assert len(profiled) == 2 * 3 * 2  # parts, single models and terms
    assert profiled["estimate"].between(profiled["profile_low"], profiled["profile_high"]).all()
    assert len(coefficients.groupby(["part", "form"])) == 6
    assert list(effects["scenario"].unique()) == [f"S{n}" for n in range(1, 7)] + [*ALTERNATIVES]
    assert effects["q50_se"].notna().all()


def test_stronger_rules_leave_more_fish_and_no_rule_changes_nothing(built):
    effects = built[1].read("effort/effects").set_index(["quantity", "scenario"])
    assert (effects.xs("none", level="scenario")[QUANTILES] == 1).all(axis=None)
    biomass = effects.loc["biomass"]
    median = biomass["q50"]
    assert 1 < median["S6"] < median["S1"] < min(median["low"], median["long"])
    assert median["S5"] < median["S1"]
    assert biomass.loc["S1", "unpaired_q05"] < biomass.loc["S1", "q05"]


def test_the_checks_pass_a_sound_fit_and_mark_a_draft(built):
    workspace, results = built
    passed = {c.name: c.passed for c in read_checks(workspace.results("sim_saba") / "effort")}
    assert all(passed[name] for name in ("daily_total", "replay", "convergence", "coverage_catch"))
    assert not passed["replicates"]
    assert results.read_facts("effort")["draft"]


def test_the_appendix_prints_the_saved_ratio(built):
    workspace, results = built
    shutil.copytree(ROOT / "reports" / "templates", workspace.templates)
    (workspace.templates / "annual.qmd").write_text(APPENDIX_ALONE, "utf-8")
    sections = {"effort": read_section(ROOT / "notebooks" / "effort.ipynb", "effort")}
    stock = shigen.read_stock(workspace.root / "data" / "sim_saba")
    text = assemble(workspace, stock, sections, "annual").qmd.replace("\\", "")
    ratio = results.read("effort/effects").set_index(["scenario", "quantity"])["q50"]
    assert f"休漁を行わなかった場合の{ratio['S1', 'biomass']:.2f}倍" in text
    assert "仮定した値である" in text


def test_a_fishery_that_never_closed_has_ratios_of_one_and_can_try_a_rule(tmp_path):
    folder = short_stock(tmp_path, effort__alternatives={"new": {"trigger_t": 2000}})
    edit_daily(with_given_tables(folder), lambda table: table.assign(closed=0).head(365))
    effects = compared(folder)[1].effects.set_index("scenario")
    assert (effects.drop("new")[QUANTILES] == 1).all(axis=None)
    assert effects.loc["new"].set_index("quantity")["q50"]["biomass"] > 1


def test_a_rule_kept_to_the_letter_is_simulated_to_the_letter(tmp_path):
    def to_the_letter(table):
        table = table.head(365).copy()
        table["closed"] = 0
        for day in range(1, len(table)):
            if table.loc[day - 1, "catch"] > table.loc[day - 1, "trigger"]:
                table.loc[day, ["catch", "fleets", "closed"]] = 0, 0, 1
        return table

    folder = short_stock(tmp_path, effort__alternatives={"strict": {"strict": True}})
    models, comparison = compared(edit_daily(with_given_tables(folder), to_the_letter))
    assert "D" in models.chosen("closure", "glm", "best").unbounded
    closed = comparison.arms.query("arm == 'with'").set_index("scenario")["mean_closed_days"]
    assert closed["S1"] == pytest.approx(closed["strict"], rel=0.1)


def test_data_that_do_not_fit_the_assessment_fail_named_checks(tmp_path):
    folder = short_stock(tmp_path, effort__leave_out=["MON", "pF", "ppC"])
    record = record_of(with_given_tables(folder, numbers=0.1))
    models = effort.fit_models(record)
    assert not models.candidates["covariates"].str.contains("MON|pF|ppC").any()
    correlograms = effort.residual_autocorrelation(record, models)
    summary = effort.fit_summary(effort.daily_bands(record, models), correlograms)
    comparison = effort.compare_scenarios(record, models)
    checks = effort.section_checks(record, models, comparison, summary)
    failed = {check.name for check in checks if not check.passed}
    assert failed >= {"daily_total", "replay", "observed_catch", "capped"}
    assert comparison.arms["capped_replicates"].max() == 40

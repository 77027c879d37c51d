"""The notebooks on a shortened example, with chains too short to converge."""

import json
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import shigen
from shigen.numerics.biology import Biology
from shigen.numerics.curves import Form
from shigen.numerics.per_recruit import spawners_per_recruit, yield_per_recruit
from shigen.pipeline.plan import make_plan
from shigen.sections import comparison, comparison_peels
from shigen.sections.comparison.steady_yield import steady_msy
from shigen.sections.delay_difference import fit as delay_difference_fit
from shigen.sections.delay_difference.model import sampling
from shigen.workspace import Workspace
from tests.delay_difference.cases import BH, small_model
from tests.support import EXAMPLES, ROOT, copy_stock, run_sections

pytestmark = pytest.mark.slow

SHORT = {
    "documents": [],
    "reference_points": None,
    "projection": None,
    "vpa__replicates": 2,
    "recruitment__replicates": 2,
    "production": {"scenarios": {"a": {"index": "age2_seine"}}, "years": "2003-2019"},
    "delay_difference__years": "2008-2019",
    "delay_difference__models": {
        "y": {"step": "year", "form": "hockey_stick"},
        "m": {"step": "month", "form": "beverton_holt", "sigma_r": 0.3},
    },
    "delay_difference__indices": {
        "age0_seine": {"ages": 0, "months": "9-1"},
        "age2_seine": {"ages": 2, "months": "9-12", "q_breaks": [2019]},
    },
    "delay_difference__sampler": {"chains": 2, "warmup": 20, "draws": 20, "retries": 0},
    "comparison__peels": 1,
    "comparison__sensitivity": ["y"],
}


@pytest.fixture(scope="module", autouse=True)
def short_pilot():
    with mock.patch.object(sampling, "_PILOTS", (sampling.Effort(1, 20, 10, 0.8, depth=4),)):
        yield


def run_item(folder, root, section, item):
    stock = shigen.read_stock(folder)
    results = shigen.Results(root, f"{section}.{item}", stock.units)
    cells = json.loads((ROOT / "notebooks" / f"{section}.ipynb").read_text("utf-8"))["cells"]
    _, *code = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    with mock.patch.object(shigen, "open_section", return_value=(stock, results)):
        exec("\n".join(code), {"stock_id": folder.name, "item": item})


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root = tmp_path_factory.mktemp("results")
    folder = copy_stock(EXAMPLES / "sim_aji_monthly", tmp_path_factory.mktemp("data"), **SHORT)
    with mock.patch.object(shigen.Results, "save_figure"):
        run_sections(folder, root, "vpa", "recruitment")
        for item in "ym":
            run_item(folder, root, "delay_difference_fit", item)
            run_item(folder, root, "comparison_peels", item)
        run_item(folder, root, "comparison_sensitivity", "y")
        results = run_sections(folder, root, "delay_difference", "comparison")
    return shigen.read_stock(folder), results, root


def test_each_model_is_a_stage_that_reads_no_other_models_settings():
    plan = make_plan(Workspace(ROOT), "sim_aji_monthly")
    models = plan.stock.settings.delay_difference.models
    assert plan.needs["delay_difference"] == [f"delay_difference_fit.{name}" for name in models]
    for stage in ("delay_difference_fit.monthly_hs", "comparison_peels.monthly_hs"):
        keys = {key.split(".")[1] for key in plan.sections[stage].settings}
        assert keys >= set(type(plan.stock.settings.delay_difference).model_fields)
        assert "delay_difference.models" not in plan.sections[stage].settings
        assert plan.needs[stage] == []


def test_the_same_seed_gives_the_same_draws_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(sampling, "_WORTH_THREADS", 0)

    def draws(seed, cores):
        monkeypatch.setattr(sampling, "cores", lambda _: cores)
        return sampling.sample(
            small_model(1, BH), sampling.Effort(3, 20, 20, 0.8, 4), [seed], lambda _: None
        ).x

    assert_array_equal(draws(1, 1), draws(1, 3))
    assert not np.array_equal(draws(1, 1), draws(2, 1))


def test_the_fixed_tables_have_their_columns(built):
    _, results, _ = built
    parameters, models = (
        results.read("delay_difference/parameters"),
        results.read("comparison/models"),
    )
    assert parameters.columns.tolist() == [
        "model",
        "parameter",
        "median",
        "q05",
        "q95",
        "rhat",
        "ess",
    ]
    assert models.columns[:5].tolist() == ["model", "b_ratio", "f_ratio", "mohn_rho", "hindcast"]
    assert models["model"].tolist() == ["y", "m", "vpa_bh", "vpa_hs", "production_a"]
    fixed = parameters.query("model == 'm' and parameter == 'sigma_r'")
    assert_allclose(fixed[["q05", "q95"]], 0.3)
    refit = results.read("comparison/sensitivity").query("parameter == 'sigma_r'")
    assert_allclose(refit["median"], results.read("recruitment/fits").query("model == 'hs'")["sd"])


def test_a_fit_that_misses_is_marked_and_not_ranked(built):
    _, results, root = built
    models = results.read("comparison/models").set_index("model")
    assert models["unranked"].dropna().to_dict() == {
        "y": "not_converged",
        "m": "not_converged",
        "production_a": "other_data",
    }
    assert models["rank"].dropna().index.tolist() == ["vpa_bh", "vpa_hs"]
    for table in ("comparison/tables/scores", "delay_difference/tables/management"):
        assert "年別HS※" in (root / f"{table}.json").read_text("utf-8")


def test_the_scores_follow_from_the_saved_peels(built):
    _, results, _ = built
    row = results.read("comparison/models").set_index("model").loc["vpa_hs"]
    own = results.read("comparison/hindcast").query("model == 'vpa_hs'")
    assert len(own) == 11
    assert_allclose(
        row["hindcast"], np.mean((np.log(own["observed"] / own["predicted"]) / own["sigma"]) ** 2)
    )
    peel = results.read("comparison/retrospective").query("model == 'vpa_hs' and year == 2018")
    full = results.read("vpa/by_year").query("year == 2018")
    assert_allclose(row["mohn_rho"], peel["biomass_t"].item() / full["biomass_t"].item() - 1)


def test_an_index_is_not_predicted_across_a_change_in_q(built):
    assert built[1].read("comparison_peels.m/hindcast")["index"].tolist() == ["age0_seine"]


def test_no_hindcast_can_see_the_future(built, tmp_path, capsys):
    stock, results, _ = built
    file = copy_stock(stock.folder, tmp_path) / "index.csv"
    indices = pd.read_csv(file, index_col=0)
    indices.assign(**{"2019": 1.5 * indices["2019"]}).to_csv(file)
    changed = shigen.read_stock(file.parent)
    after = [
        comparison_peels.peel(changed, n, delay_difference_fit.build_model(changed, n))
        for n in "ym"
    ]
    after += [model.refits for model in comparison.contenders(changed, results)[2:]]
    after, before = pd.concat(own.hindcast for own in after), results.read("comparison/hindcast")
    assert before["model"].nunique() == 5
    assert_array_equal(after[["predicted", "sigma"]], before[["predicted", "sigma"]])
    assert_allclose(after["observed"], 1.5 * before["observed"])
    assert "progress: m, peel 1 of 1: " in capsys.readouterr().out


def test_a_model_with_a_failed_peel_is_not_ranked(built):
    stock, results, _ = built
    first, second = comparison.contenders(stock, results)[2:4]
    failed = replace(second.refits, peels=second.refits.peels.assign(converged=False))
    scores = comparison.model_scores(
        [first, replace(second, refits=failed)], comparison.true_history(stock)
    )
    assert scores["unranked"].tolist() == ["alone", "peel_failed"]
    assert scores[["mohn_rho", "hindcast"]].iloc[1].isna().all()


@pytest.mark.parametrize(("form", "b"), [(Form.HOCKEY_STICK, 3.0), (Form.BEVERTON_HOLT, 0.3)])
def test_the_vpas_msy_is_the_best_of_a_fine_grid(form, b):
    weight, f, a = np.array([0.2, 1, 2, 3]), np.array([0.3, 1, 1, 0.5]), 1.2
    biology = Biology(weight, weight, np.array([0, 0.5, 1, 1]), np.full(4, 0.5), baranov=True)
    grid = np.linspace(0.001, 2, 2000)
    spr, ypr = (
        np.array([of(biology, x * f) for x in grid])
        for of in (spawners_per_recruit, yield_per_recruit)
    )
    ssb = np.full(len(grid), 10.0)
    for _ in range(3000):
        ssb = spr * a * (np.minimum(ssb, b) if form == Form.HOCKEY_STICK else ssb / (1 + b * ssb))
    found = steady_msy(biology, form, a, b, f)
    assert found.catch == pytest.approx((ssb / spr * ypr).max(), rel=1e-3)
    assert found.multiplier == pytest.approx(grid[(ssb / spr * ypr).argmax()], abs=2e-3)

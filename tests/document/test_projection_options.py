"""What the documents say of carry-over and of estimation error."""

import pytest

from shigen.results.rounding import fact_text
from tests.document.worded import DOCUMENTS, SECTIONS, plain, run_without_figures
from tests.support import EXAMPLES, copy_stock

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    root, few = tmp_path_factory.mktemp("options"), {"replicates": 50}
    options = {"carry_over": {"rate": {2021: 0.3, 2022: -0.1}}, "estimation_error": True}
    folder = copy_stock(
        EXAMPLES / "sim_aji",
        root,
        cases=None,
        mse=None,
        vpa__replicates=50,
        recruitment={"adopted": "m", "models": {"m": {"form": "constant"}}},
        projection={"until": 2031, **few, **options},
    )
    return run_without_figures(root, folder, *SECTIONS)


def test_every_document_states_the_rates_and_the_debt_that_lapses(built):
    for name in DOCUMENTS:
        text = plain(built.assembled(name))
        assert "2021年は漁獲量の30.0%を翌年に繰り越し、2022年は漁獲量の10.0%を翌年から" in text
        assert "2023年の漁獲量から差し引いていない" in text


@pytest.mark.parametrize("name", ["annual", "meeting"])
def test_the_reports_set_each_option_beside_the_usual_result(built, name):
    facts, text = built.results.read_facts("projection"), plain(built.assembled(name))
    usual = facts["models"]["m"]
    abc, caught, chance, with_error = (
        fact_text(fact, built.stock.units)
        for fact in (
            usual["abc"]["catch"],
            usual["first"]["catch"],
            usual["goal"]["chance"]["target"],
            facts["estimation_error"]["goal"]["chance"]["target"],
        )
    )
    assert abc != caught
    assert f"規則に従った場合の同年の平均漁獲量は{abc}" in text
    assert f"繰越・繰入を行った後の2021年の平均漁獲量は{caught}" in text
    assert f"上回る確率は{with_error}（同{chance}）" in text
    assert {"#table-projection-carry_over", "#table-projection-estimation_error"} <= {
        word.lstrip("{") for word in text.split()
    }

"""Whole builds from the state-space model: every document, the next year, and a real stock."""

import re

import pytest

from tests.document.worded import plain, run_without_figures
from tests.sam.test_results import ADVICE, imported
from tests.support import EXAMPLES, edit_settings
from tests.years.conftest import sandbox  # noqa: F401
from tests.years.sandbox import SMALL, drop_last_year

pytestmark = pytest.mark.slow
QUICK = {
    **SMALL,
    "sam__restarts": 0,
    "sam__m_factors": [],
    "sam__retrospective__peels": 1,
    "recruitment__replicates": 10,
}
NOT_INDEPENDENT = "独立した証拠ではない"
OF_A_VPA = re.compile("コホート|VPA|チューニング")


def test_the_example_beside_a_vpa_and_then_its_next_year_alone(sandbox):  # noqa: F811
    folder = sandbox.add(EXAMPLES / "sim_iwashi", **QUICK, vpa__replicates=4, comparison__peels=1)
    add_the_year = drop_last_year(folder)
    sandbox.run("build sim_iwashi")
    annual = sandbox.text("sim_iwashi")
    assert "本系群の資源量を、状態空間資源評価モデルにより推定した" in annual
    assert re.search(r"参考として行ったコホート解析 *\{#calculation-vpa", annual)
    assert "バイアス補正を行っていない" in annual
    assert "過去の漁獲割合は、モデルが予測した漁獲量による" in annual
    assert NOT_INDEPENDENT in annual
    assert NOT_INDEPENDENT in sandbox.text("sim_iwashi", "meeting")
    models = sandbox.result("sim_iwashi", "comparison/models").set_index("model")
    assert models["hindcast"].notna().to_dict() == {"vpa": True, "sam_bh": True}
    ssb = (
        sandbox.result("sim_iwashi", f"{n}")["ssb_t"]
        for n in ("sam/by_year", "reference_points/kobe")
    )
    assert next(ssb).tolist() == next(ssb).tolist()

    before = sandbox.result("sim_iwashi", "projection/abc")["abc_t"][0]
    sandbox.run("next-year sim_iwashi")
    add_the_year()
    edit_settings(folder, vpa=None, advice=None, comparison=None)
    sandbox.run("build sim_iwashi")
    steps = sandbox.result("sim_iwashi", "changes/steps").query("quantity == 'abc_t'")
    moved = sandbox.result("sim_iwashi", "projection/abc")["abc_t"][0] - before
    assert steps["change"].tolist() == [0, 0, 0, pytest.approx(moved)]
    assert "2026" in sandbox.run("diff sim_iwashi")
    for document in ("annual", "meeting", "digest"):
        assert not OF_A_VPA.search(sandbox.text("sim_iwashi", document))


def test_models_without_a_curve_are_compared_without_a_kobe_plot(sandbox):  # noqa: F811
    bare = dict.fromkeys(["recruitment", "reference_points", "projection"])
    few = {key: value for key, value in QUICK.items() if key.startswith("sam")}
    few |= {"vpa": {"m_factors": []}, "comparison__peels": 1, "documents": ["annual"]}
    sandbox.add(EXAMPLES / "sim_iwashi", **bare, **few)
    sandbox.run("build sim_iwashi")
    annual = sandbox.text("sim_iwashi")
    assert "各モデルによる資源の推移" in annual
    assert "神戸プロット" not in annual and "MSYはいずれも" not in annual


def test_the_report_from_frasams_file(tmp_path):
    folder = imported(tmp_path / "given", sam={}, documents=["annual"], **ADVICE).folder
    edit_settings(folder, recruitment__replicates=10)
    text = plain(run_without_figures(tmp_path, folder, "sam", *ADVICE).assembled("annual"))
    assert "別途行われた状態空間資源評価モデルによる推定値" in text
    assert NOT_INDEPENDENT in text
    assert not OF_A_VPA.search(text)

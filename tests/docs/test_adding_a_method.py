"""docs/adding-a-method.md, followed to the letter: a model that the library has never heard of."""

import re
import shutil
from contextlib import chdir

import pytest

import shigen
from shigen import registry
from shigen.pipeline import fingerprint
from shigen.stock.settings_file import read_written
from tests.docs.test_extending import write_notebook
from tests.support import EXAMPLES, ROOT, copy_stock, edit_settings
from tests.years.sandbox import SMALL, Sandbox, drop_last_year, replace

PAGE = (ROOT / "docs" / "adding-a-method.md").read_text("utf-8")
DECLARATION, ANALYSIS, PARAMETERS, NOTEBOOK, KEYS, _ = re.findall(r"(?s)```\w+\n(.*?)```", PAGE)


def write_section(home):
    (folder := home / "catch_curve").mkdir(parents=True)
    (folder / "declaration.py").write_text(DECLARATION, "utf-8")
    (folder / "analysis.py").write_text(ANALYSIS, "utf-8")


@pytest.fixture
def root(tmp_path):
    for folder in ("notebooks", "reports/templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    write_section(tmp_path / "lib/sections")
    write_notebook(tmp_path, "catch_curve", PARAMETERS, NOTEBOOK)
    (tmp_path / "data").mkdir()
    folder = copy_stock(EXAMPLES / "sim_aji", tmp_path / "data", vpa=None, mse=None, **SMALL)
    shutil.rmtree(folder / "text")  # it quotes the VPA's facts
    edit_settings(folder, recruitment__replicates=10, documents=["annual", "digest"])
    with (folder / "stock.yaml").open("a", encoding="utf-8") as settings:
        settings.write(KEYS)
    return tmp_path


@pytest.mark.slow
def test_the_method_reaches_the_advice_the_comparison_and_next_year(root, monkeypatch, capsys):
    workspace, folder = Sandbox(root, monkeypatch, capsys), root / "data/sim_aji"
    add_the_year = drop_last_year(folder)
    edit_settings(folder, catch_curve__years="2014-2018")
    workspace.run("build sim_aji")

    own = workspace.result("sim_aji", "catch_curve/by_year")
    kobe = workspace.result("sim_aji", "reference_points/kobe").query("model == 'hs'")
    assert kobe["ssb_t"].tolist() == own["ssb_t"].tolist()
    models = workspace.result("sim_aji", "comparison/models")
    assert models["model"].tolist() == ["catch_curve_hs", "catch_curve_bh"]
    assert (models["peels"] == 2).all() and models[["mohn_rho", "b_ratio"]].notna().all(axis=None)
    abc = workspace.result("sim_aji", "projection/abc").set_index("model")["abc_t"]["hs"]
    assert f"{abc / 1000:.0f}千トン" in (root / "reports/index.html").read_text("utf-8")
    assert "コホート解析により" not in workspace.text("sim_aji")

    workspace.run("next-year sim_aji")
    assert read_written(folder)["catch_curve"] == {"years": "2015-2019"}
    add_the_year()
    edit_settings(folder, data__natural_mortality=0.45)
    assert "natural_mortality, age 0" in workspace.run("diff sim_aji")
    workspace.run("build sim_aji")
    steps = workspace.result("sim_aji", "changes/steps").query("quantity == 'abc_t'")
    assert (steps.set_index("step")["change"] != 0).to_dict() == {
        "software": False,
        "revised_data": True,
        "settings": False,
        "new_year": True,
    }


def test_editing_it_makes_its_own_stage_stale_and_its_keys_are_checked(root):
    with chdir(root):
        notebooks = [root / f"notebooks/{name}.ipynb" for name in ("catch_curve", "projection")]
        before = [fingerprint.used_by_notebook(path, {"catch_curve": {}}) for path in notebooks]
        replace(root / "lib/sections/catch_curve/analysis.py", "np.mean(", "np.median(")
        fingerprint._source.cache_clear()
        after = [fingerprint.used_by_notebook(path, {"catch_curve": {}}) for path in notebooks]
        assert [old == new for old, new in zip(before, after, strict=True)] == [False, True]

        stock = shigen.read_stock("data/sim_aji")
        with pytest.raises(shigen.InputError, match=r"catch_curve\.yeers: unknown key"):
            shigen.fit_catch_curve(stock, yeers=2019)
        with pytest.raises(shigen.InputError, match="`advice: vpa` or `advice: catch_curve`"):
            stock.replace(vpa={})
        both = stock.replace(vpa={}, advice="catch_curve")
        pairs = shigen.fit_recruitment(both).pairs
        assert pairs["ssb_t"].tolist() == shigen.fit_catch_curve(stock).by_year["ssb_t"].tolist()
    assert not hasattr(shigen, "fit_catch_curve")


def test_reading_a_stock_from_outside_its_workspace_runs_none_of_its_code(root):
    (root / "lib/sections/catch_curve/declaration.py").write_text("raise SystemError")
    edit_settings(root / "data/sim_aji", catch_curve=None, vpa={})
    assert shigen.read_stock(root / "data/sim_aji").ages == (0, 1, 2, 3)


def test_an_installed_package_serves_a_section_too(tmp_path, monkeypatch):
    write_section(tmp_path / "my_package/sections")
    (info := tmp_path / "my_package-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: my_package\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[shigen.sections]\nmine = my_package.sections\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(registry, "_installed", registry._installed.__wrapped__)
    monkeypatch.chdir(tmp_path)  # sections are looked for once in each place
    stock = shigen.read_stock(EXAMPLES / "sim_aji").replace(advice="vpa")
    assert len(shigen.fit_catch_curve(stock, years="last 3").by_year) == len(stock.data.catch_years)

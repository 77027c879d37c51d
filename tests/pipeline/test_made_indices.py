"""An index that one section makes serves every other, exactly as the same values in a table do."""

import shutil
from contextlib import chdir

import pandas as pd
import pytest

import shigen
from shigen.pipeline.plan import make_plan
from shigen.recompute import rerun, years_earlier
from shigen.workspace import Workspace
from tests.docs.test_extending import write_notebook
from tests.support import EXAMPLES, ROOT, copy_stock, edit_settings
from tests.years.sandbox import Sandbox

DECLARATION = """
from shigen.declaration import Declaration, MadeIndex
from shigen.stock.settings.base import Model

class Settings(Model):
    of: str
    power: float = 1

SECTION = Declaration(
    settings=Settings,
    order=1,
    makes_indices=lambda written: {"powered": MadeIndex("power", "累乗した指標値")},
    takes_indices=("power.of",),
    analyses={"power": "analysis.Power"},
)
"""
ANALYSIS = """
from shigen.analysis import Analysis, result_file
from shigen.stock.series import named_index

class Power(Analysis):
    section = "power"

    @result_file
    def index(self):
        own = self.stock.settings.power
        values = named_index(self.stock, own.of, "power.of") ** own.power
        return values.rename("value").rename_axis("year").reset_index()
"""
NOTEBOOK = """
import shigen
from shigen.sections.power.analysis import Power
stock, results = shigen.open_section("power", stock_id)
Power.of(stock, results, {}).save(results)
"""
RULE = {"rule": "type2", "index": "powered"}


@pytest.fixture
def root(tmp_path):
    (folder := tmp_path / "lib/sections/power").mkdir(parents=True)
    (folder / "declaration.py").write_text(DECLARATION, "utf-8")
    (folder / "analysis.py").write_text(ANALYSIS, "utf-8")
    for part in ("notebooks", "reports/templates"):
        shutil.copytree(ROOT / part, tmp_path / part)
    write_notebook(tmp_path, "power", 'stock_id = "hokke_hokkaido"', NOTEBOOK)
    (tmp_path / "data").mkdir()
    with chdir(tmp_path):
        yield tmp_path


def pair(example, **settings):
    """Return a stock whose index `powered` is made, and one that has it in a table."""
    stock = shigen.read_stock(EXAMPLES / example)
    table = stock.data.history.T if stock.data.indices is None else stock.data.indices
    name = next(name for name in table.index if name != "catch_t")
    typed = (table.loc[[name]] ** 0.7).set_axis(["powered"])
    both = typed if stock.data.indices is None else pd.concat([table, typed])
    return (
        stock.replace(power={"of": name, "power": 0.7}, **settings),
        stock.replace(data={"indices": both}, **settings),
    )


def test_a_catch_rule_and_a_production_model_take_it(root):
    scenarios = {"scenarios": {"made": {"index": "powered"}}, "replicates": 10}
    made, typed = pair("hokke_hokkaido", catch_rule=RULE | {"label": None}, production=scenarios)
    advice = shigen.apply_catch_rule(made)
    assert advice.abc_t == pytest.approx(shigen.apply_catch_rule(typed).abc_t, rel=1e-12)
    assert advice.facts["label"] == "累乗した指標値"
    fits = [shigen.fit_production(stock).fits["k_t"].tolist() for stock in (made, typed)]
    assert fits[0] == pytest.approx(fits[1], rel=1e-6)


def test_a_vpa_takes_it_in_a_peel_and_in_a_rerun(root):
    tuned = {"indices": {"powered": {"of": "numbers", "ages": 0}}}
    plain = dict.fromkeys(["mse", "projection", "reference_points", "recruitment", "current"])
    made, typed = pair("sim_aji", vpa=tuned, **plain)
    fit = shigen.fit_vpa(made)
    for one, other in [(made, typed), (years_earlier(fit.stock, 2), years_earlier(typed, 2))]:
        pd.testing.assert_frame_equal(shigen.fit_vpa(one).by_year, shigen.fit_vpa(other).by_year)
    again = rerun(made.folder, made.written, made.data).history("ssb_t")
    assert again.tolist() == pytest.approx(fit.by_year["ssb_t"].tolist())


def test_it_is_made_again_when_its_own_settings_change(root):
    made, _ = pair("hokke_hokkaido", catch_rule=RULE)
    before, changed = shigen.apply_catch_rule(made), {"power": {"power": 2}}
    after = shigen.apply_catch_rule(before.stock.replace(**changed))
    assert after.abc_t == shigen.apply_catch_rule(made.replace(**changed)).abc_t != before.abc_t


def test_its_values_are_checked_once_it_is_made_and_its_name_at_once(root):
    made, typed = pair("hokke_hokkaido", catch_rule=RULE)
    with pytest.raises(shigen.InputError, match=r"catch_rule\.index: `powered` is constant"):
        shigen.apply_catch_rule(made.replace(power={"power": 0}))
    with pytest.raises(shigen.InputError, match="Change it to `powered`"):
        made.replace(catch_rule={"index": "powerd"})
    with pytest.raises(shigen.InputError, match="a section makes one of that name"):
        typed.replace(power=made.written["power"])


@pytest.mark.slow
def test_a_build_runs_it_first_and_only_what_takes_it_waits(root, monkeypatch, capsys):
    made, typed = pair("hokke_hokkaido", catch_rule=RULE)
    folder = copy_stock(EXAMPLES / "hokke_hokkaido", root / "data", documents=[], spict=None)
    edit_settings(folder, power=made.written["power"], catch_rule__index="powered")
    needs = make_plan(Workspace(root), "hokke_hokkaido").needs
    assert needs["catch_rule"] == ["power"] and needs["production"] == []
    edit_settings(folder, advice=None, production=None, spict=None, comparison=None)
    workspace = Sandbox(root, monkeypatch, capsys)
    workspace.run("build hokke_hokkaido")
    built = workspace.result("hokke_hokkaido", "catch_rule/abc")["abc_t"].item()
    assert built == pytest.approx(shigen.apply_catch_rule(typed).abc_t, rel=1e-12)

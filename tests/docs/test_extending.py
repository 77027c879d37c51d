"""docs/extending.md, followed to the letter, and the slips that a researcher makes on the way."""

import json
import re
import shutil
from contextlib import chdir
from textwrap import dedent

import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter

import shigen
from shigen.pipeline.fingerprint import used_by_notebook
from shigen.pipeline.plan import make_plan
from shigen.workspace import Workspace
from tests.support import EXAMPLES, ROOT, copy_stock, edit_settings
from tests.years.sandbox import Sandbox

PAGE = (ROOT / "docs" / "extending.md").read_text("utf-8")
FIGURE, KEY, PARAMETERS, SECTION, PART, METADATA, BLANK, FROM_RESULTS = map(
    dedent, re.findall(r"(?s)```\w+\n(.*?) *```", PAGE)
)


def write_notebook(root, name, *code, heading="", **metadata):
    cells = [{"cell_type": "markdown", "source": heading}]
    cells += [{"cell_type": "code", "source": source} for source in code]
    path = root / "notebooks" / f"{name}.ipynb"
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"cells": cells, "metadata": metadata}), "utf-8")
    return path


@pytest.fixture
def root(tmp_path):
    for folder in ("notebooks", "reports/templates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "data").mkdir()
    folder = copy_stock(EXAMPLES / "sim_aji", tmp_path / "data")
    with (folder / "stock.yaml").open("a", encoding="utf-8") as settings:
        settings.write(KEY)
    write_notebook(tmp_path, "catch_share", PARAMETERS, SECTION, heading="# 年齢組成\n\n説明")
    return tmp_path


def plan(root):
    return make_plan(Workspace(root), "sim_aji")


def test_a_section_is_added_and_its_results_are_read(root, monkeypatch, capsys):
    later = dict.fromkeys(["recruitment", "reference_points", "projection", "mse"])
    edit_settings(root / "data/sim_aji", documents=["annual"], vpa={}, **later)
    (root / "reports/templates/sections/catch_share.qmd").write_text(PART, "utf-8")
    (root / "data/sim_aji/text/catch_share.md").write_text("若齢魚が多い。", "utf-8")
    sandbox = Sandbox(root, monkeypatch, capsys)
    sandbox.run("build sim_aji")

    catch, weight = (pd.read_csv(EXAMPLES / f"sim_aji/{name}.csv") for name in ("caa", "waa"))
    tonnes = catch["2019"] * weight["2019"]
    report = sandbox.text("sim_aji").replace("\\", "")
    assert f"最新年の漁獲量の{tonnes[0] / tonnes.sum():.0%}は0歳魚" in report
    assert "若齢魚が多い。" in report
    with chdir(root / "notebooks"):
        exec(FROM_RESULTS, scope := {"shigen": shigen})
    assert scope["results"].has("catch_share/by_year")


def test_a_blank_notebook_estimates_and_a_figure_is_changed(root):
    with chdir(root / "notebooks"):
        exec(BLANK, scope := {})
    assert not (root / "reports/sim_aji").exists()
    exec(FIGURE, scope := scope | {"results": shigen.Results(root, "vpa", scope["stock"].units)})
    assert "<svg" in DisplayFormatter().format(scope["figure"])[0]["image/svg+xml"]
    assert "fill: #e6e6e6" in (root / "vpa/figures/biomass.svg").read_text("utf-8")


def test_a_section_that_declares_nothing_waits_for_the_others(root):
    write_notebook(root, "after", shigen={"when": "catch_share", "needs": ["catch_share"]})
    made = plan(root)
    assert list(made.sections)[-2:] == ["catch_share", "after"]
    assert set(made.needs["catch_share"]) == set(made.sections) - {"catch_share", "after"}
    assert made.sections["catch_share"].title == "年齢組成"

    write_notebook(root, "catch_share", SECTION, **json.loads(f"{{{METADATA}}}"))
    assert plan(root).needs["catch_share"] == ["vpa"]


def test_scratch_notebooks_are_no_sections_whatever_their_names(root):
    before = list(plan(root).sections)
    write_notebook(root, "data", BLANK, FROM_RESULTS)
    write_notebook(root, "trial", FROM_RESULTS)
    assert list(plan(root).sections) == before


def test_a_stocks_own_notebook_need_not_repeat_the_declaration(root):
    shared = plan(root)
    own = write_notebook(root, "sim_aji/projection", "pass")
    assert plan(root).sections["projection"].notebook == own
    assert plan(root).needs == shared.needs


def test_a_copied_notebook_keeps_off_its_originals_results_and_follows_its_own_key(root):
    copy = root / "notebooks/catch_share.ipynb"
    shutil.copy(root / "notebooks/vpa.ipynb", copy)
    with pytest.raises(shigen.InputError, match=r"catch_share\.ipynb opens `vpa`"):
        plan(root)
    text = copy.read_text("utf-8").replace('section(\\"vpa', 'section(\\"catch_share')
    copy.write_text(text, "utf-8")
    assert "catch_share" in plan(root).sections["catch_share"].settings


@pytest.mark.parametrize(
    ("section", "said"),
    [("changes", "shigen next-year sim_aji"), ("effort", "Add the key `effort:`")],
)
def test_a_notebook_says_at_once_that_its_stock_lacks_the_section(root, section, said):
    with chdir(root), pytest.raises(shigen.InputError, match=said):
        shigen.open_section(section, "sim_aji")


def test_only_notebooks_that_draw_depend_on_the_figures_style(root):
    plain = write_notebook(root, "a", "import shigen")
    drawing = write_notebook(root, "b", "import shigen\nshigen.new_figure()")
    importing = write_notebook(root, "c", "import shigen.exhibits.style")
    assert (
        used_by_notebook(plain, {})
        != used_by_notebook(drawing, {})
        == used_by_notebook(importing, {})
    )


def test_an_unknown_kind_of_fact_is_refused_in_the_notebook():
    with pytest.raises(ValueError, match="Use one of: mass"):
        shigen.Origin("a.csv")(1, "tonnes")

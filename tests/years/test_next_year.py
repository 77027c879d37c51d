import os
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

import shigen
from shigen.errors import InputError
from shigen.sections import changes
from shigen.sections.current.timeline import timeline
from shigen.stock.keys import edited
from shigen.stock.roll_forward import moves
from shigen.stock.settings_file import read_written
from shigen.stock.settings_text import edit_text
from tests.support import EXAMPLES, edit_settings
from tests.years.sandbox import SMALL, drop_last_year, replace

pytestmark = pytest.mark.slow


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def comments(text):
    return re.findall(r"# .*", text)


def test_both_typed_numbers_of_the_chub_mackerel_are_flagged(sandbox, real):
    folder = sandbox.add(real / "masaba_pacific", **SMALL)
    sandbox.sketch(folder)
    said = sandbox.run("next-year masaba_pacific")
    written = read_written(folder)
    assert written["carried_over"] == ["vpa.extra_year.recruits", "current.f"]
    assert written["current"]["years"] == "2016-2018"
    assert written["current"]["biology_years"] == 2019
    assert written["vpa"]["indices"]["1"]["years"] == "2002-2018"
    assert written["recruitment"]["models"]["hs"]["years"] == "1970-2017"
    assert "caa.csv: 2018" in said and "waa.csv: 2019" in said
    status = sandbox.run("status")
    assert "    vpa.extra_year.recruits\n    current.f\n" in status and "waiting for 2018" in status


def test_a_stock_that_starts_from_typed_numbers_moves_on_with_its_comments(sandbox):
    folder = sandbox.add(EXAMPLES / "maiwashi_tsushima", **SMALL)
    path = folder / "stock.yaml"
    before = path.read_text("utf-8")
    path.write_bytes(before.replace("\n", "\r\n").encode("cp932"))
    sandbox.sketch(folder)
    sandbox.run("next-year maiwashi_tsushima")
    assert set(comments(before)) <= set(comments(path.read_text("utf-8")))
    assert path.read_bytes().count(b"\n") == path.read_bytes().count(b"\r\n")
    stock = shigen.read_stock(folder)
    projection = stock.settings.projection
    assert (projection.start.year, projection.rule_from, projection.until) == (2020, 2022, 2052)
    assert stock.settings.carried_over[:4] == [
        "current.f",
        "recruitment.models.whole.given.last_residual",
        "projection.start",
        "notice",
    ]
    replace(path, "1: 2830", "1: 3500")
    steps = changes.explain(shigen.read_stock(folder)).steps.query("quantity == 'abc_t'")
    assert (steps["change"] != 0).tolist() == [False, False, False, True]


REGIMES = {
    "form": "hockey_stick",
    "regimes": {"early": {"years": "1985-2000"}, "late": {"years": "2001-2018"}},
    "future_regime": "late",
}


@pytest.mark.parametrize(
    "variant",
    [
        {"recruitment__models__hs": REGIMES},
        {"reference_points__model_average": ["hs", "bh"]},
        {"recruitment__adopted": "bh", "projection__residuals": "backward"},
    ],
    ids=["regimes", "averaged", "backward"],
)
def test_pinned_values_give_the_archived_advice_and_hold_for_a_second_year(sandbox, variant):
    folder = sandbox.add(EXAMPLES / "sim_aji", **SMALL, **variant)
    add_the_year = drop_last_year(folder)
    sandbox.sketch(folder)
    sandbox.run("next-year sim_aji")
    add_the_year()
    first = shigen.read_stock(folder).settings
    assert first.recruitment.models[first.recruitment.adopted].given
    if "projection__residuals" in variant:
        assert str(first.projection.residuals.years) == "1985-2019"
    explanation = changes.explain(shigen.read_stock(folder))
    assert (explanation.steps.query("step != 'new_year'")["change"] == 0).all()

    years = timeline(shigen.read_stock(folder))
    assert (years.managed_from, years.rule_from, years.goal) == (2020, 2021, 2030)

    sandbox.sketch(folder)
    assert "Pinned" not in sandbox.run("next-year sim_aji")
    second = read_written(folder)
    assert (second["assessment_year"], second["changes"]) == (2021, {"adopted": 2019})
    assert (
        second["reference_points"]["adopted"]["target_t"] == first.reference_points.adopted.target_t
    )


@pytest.fixture
def built(sandbox):
    folder = sandbox.add(EXAMPLES / "hokke_hokkaido", production=None, advice=None, documents=[])
    sandbox.run("build")
    return folder


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_an_interruption_loses_nothing_and_the_next_run_finishes(sandbox, built, monkeypatch, step):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = files(built)
    with monkeypatch.context() as patched:
        patched.setattr(os, step, interrupt)
        sandbox.run("next-year hokke_hokkaido", succeeds=False)
    assert {name: x for name, x in files(built).items() if name.parts[0] != "archive"} == before
    assert (built / "archive" / "2006").exists() == (step == "replace")
    sandbox.run("next-year hokke_hokkaido")
    assert files(built / "archive" / "2006" / "inputs") == before
    assert read_written(built)["assessment_year"] == 2007


@pytest.mark.parametrize("left", ["archive/.2006.partial/archive.json", ".stock.yaml.7-8.partial"])
def test_what_a_killed_run_left_is_no_change(sandbox, built, left):
    (built / left).parent.mkdir(parents=True, exist_ok=True)
    (built / left).write_text("half")
    assert "up to date" in sandbox.run("status")
    sandbox.run("next-year hokke_hokkaido")
    assert not list(built.rglob("*.partial"))


def test_only_a_built_year_is_archived_and_never_twice(sandbox, built):
    replace(built / "stock.yaml", "rule: type2", "rule: type2\n  beta: 0.9")
    assert "  catch_rule: catch_rule.beta changed\n" in sandbox.run("status")
    assert "catch_rule.beta changed" in sandbox.run("next-year hokke_hokkaido", succeeds=False)
    assert not (built / "archive").exists()
    replace(built / "stock.yaml", "\n  beta: 0.9", "")
    replace(sandbox.root / "notebooks" / "catch_rule.ipynb", "## 算定\\n", "## 計算\\n")
    assert "notebooks/catch_rule.ipynb changed" in sandbox.run("status")
    sandbox.run("next-year hokke_hokkaido")
    archived = files(built / "archive")

    assert "only a built assessment" in sandbox.run("next-year hokke_hokkaido", succeeds=False)
    edit_settings(built, assessment_year=2006, changes=None)
    assert "is never overwritten" in sandbox.run("next-year hokke_hokkaido", succeeds=False)
    assert files(built / "archive") == archived


@pytest.mark.parametrize(
    ("key", "before", "after"),
    [
        ("current.years", "2016-2018", "2017-2019"),
        ("current.years", "last 3", "last 3"),
        ("current.years", "2000-2005", "2000-2005"),
        ("vpa.reference_years", [2014, "2016-2017"], [2015, "2017-2018"]),
        ("vpa.indices.a.years", "2002-2018", "2002-2019"),
        ("vpa.indices.a.years", "2002-2017", "2002-2017"),
        ("recruitment.models.a.years", "1990-2017", "1990-2018"),
        ("delay_difference.years", "1990-2018", "1990-2019"),
        ("delay_difference.indices.a.years", "2002-2018", "2002-2019"),
        ("delay_difference.indices.a.q_breaks", [2018], [2018]),
        ("effort.years", "2012-2017", "2012-2018"),
        ("projection.goal_year", 2030, 2030),
        ("projection.catch_t", {2019: 5}, {2020: 5}),
        ("projection.catch_t", {2019: 5, "2020-2021": 7}, {"2020-2021": 7}),
        ("projection.beta_by_year", {2020: 1, "2021-2023": 0.9}, {"2021-2023": 0.9}),
        ("projection.beta_by_year", {"2020-2021": 1}, {2021: 1}),
        ("projection.catch_change", {"upper": 1.1, "years": 2020}, None),
    ],
)
def test_windows_move_with_data_that_ended_in_2018(key, before, after):
    written = edited({}, {(path := tuple(key.split("."))): before})
    assert moves(written, 2018).get(path, before) == after


TEXT = """\
# top
a:  # on a
  b: 1  # on b
  # before c
  c: {d: 2, "e": [1, 2]}
  f:
    - 1  # first
    - 2
  g: >-
    folded
    text

# before h
h:
i: {}  # on i
j:
    k: 3
# end
"""
KEYS = ["a.b", "a.c", "a.c.d", "a.c.e", "a.c.x", "a.f", "a.g", "a.x", "h.x", "i.x", "j.k", "x.y.z"]
VALUES = [None, 2.5e-7, "1990-2018", "a: #b", [1, "2-3"], {"p": 1}, {2020: [0.123456789] * 12}]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.dictionaries(st.sampled_from(KEYS), st.sampled_from(VALUES), min_size=1, max_size=3))
def test_edits_change_the_values_and_keep_every_comment(wanted):
    if "a.c" in wanted:
        wanted = {key: value for key, value in wanted.items() if not key.startswith("a.c.")}
    edits = {tuple(key.split(".")): value for key, value in wanted.items()}
    text, load = edit_text(TEXT, edits, {}), YAML(typ="safe", pure=True).load
    assert load(text) == edited(load(TEXT), edits)
    assert set(comments(TEXT)) <= set(comments(text))


def test_an_edit_that_an_alias_would_spread_is_refused():
    with pytest.raises(InputError, match=r"a\.x: this key cannot be rewritten alone"):
        edit_text("a: &same {x: 1}\nb: *same\n", {("a", "x"): 2}, {})

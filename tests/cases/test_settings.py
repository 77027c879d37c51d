"""What `shigen check` says of cases, and which stages they add."""

import re

import pandas as pd
import pytest

import shigen
from shigen.pipeline.plan import make_plan
from shigen.pipeline.stages import stock_stages
from shigen.workspace import Workspace
from tests.cases.stocks import indexed
from tests.support import EXAMPLES, copy_stock, edit_settings

TO_THE_ADVICE = ["vpa", "recruitment", "reference_points", "projection"]


def planned(sandbox, **cases):
    edit_settings(copy_stock(EXAMPLES / "sim_aji", sandbox.root / "data"), cases=cases)
    return make_plan(Workspace(sandbox.root), "sim_aji")


def test_a_case_reruns_only_what_it_changes_and_what_follows(sandbox):
    expected = {
        "nothing": ({}, []),
        "as_it_is": ({"projection": {"beta": 0.8}, "display": {"mass": "トン"}}, []),
        "beta": ({"projection": {"beta": 0.6}}, ["projection"]),
        "limit": ({"reference_points": {"limit": 0.5}}, TO_THE_ADVICE[2:]),
        "current": ({"current": {"years": "last 5"}}, TO_THE_ADVICE[1:]),
        "no_index": ({"vpa": {"indices": {"ssb_survey": None}}}, TO_THE_ADVICE),
        "m": ({"data": {"natural_mortality": 0.4}}, TO_THE_ADVICE),
        "no_advice": ({"projection": None, "mse": None}, []),
        "other_rule": ({"advice": "catch_rule", "catch_rule": {"rule": "type3"}}, ["catch_rule"]),
    }
    plan = planned(sandbox, **{name: keys for name, (keys, _) in expected.items()})
    for name, (_, rerun) in expected.items():
        assert [run.name for run in plan.runs.values() if run.case == name] == rerun, name


def test_a_cases_stage_depends_on_the_results_that_it_shares_and_its_own(sandbox):
    plan = planned(sandbox, **{"low-limit": {"reference_points": {"limit": 0.5}}})
    stages = stock_stages(Workspace(sandbox.root), plan)
    read = [d.partition("results/")[2] for d in stages["sim_aji-case.low_limit.projection"]["deps"]]
    assert read[2:] == ["vpa", "recruitment", "case.low_limit/reference_points"]
    assert "reports/sim_aji/results/case.low_limit/projection" in stages["sim_aji-cases"]["deps"]
    assert list(stages).index("sim_aji-cases") > list(stages).index(
        "sim_aji-case.low_limit.projection"
    )


def test_a_notebook_that_reads_a_further_key_reruns_when_a_case_changes_it(sandbox):
    notebook = sandbox.root / "notebooks" / "vpa.ipynb"
    code = notebook.read_text("utf-8").replace("fit.indices", "stock.settings.projection.beta")
    notebook.write_text(code, "utf-8")
    plan = planned(sandbox, beta={"projection": {"beta": 0.6}})
    assert [run.name for run in plan.runs.values() if run.case] == TO_THE_ADVICE


@pytest.mark.parametrize(
    ("cases", "said"),
    [
        (
            {"x": {"catch_rule": {"bta": 1}}},
            "cases.x.catch_rule.bta: unknown key. Change it to `beta`",
        ),
        ({"x": {"lable": "甲"}}, "cases.x.lable: unknown key. Change it to `label`"),
        ({"x": {"catch_rule": {"index": "cpue_z"}}}, "cases.x.catch_rule.index: "),
        ({"x": {"catch_rule": {"lable": None}}}, "cases.x.catch_rule.lable: there is nothing"),
        ({"x": {"data": {"history": "other.csv"}}}, "cases.x"),
        ({"x": {"data": {"history": "../history.csv"}}}, "cases.x"),
        ({"x": {"cases": {}}}, "cases.x: a case cannot hold cases"),
        ({"x": 3}, "cases.x: it holds `3`, not keys"),
        ({"base": {}}, "`base` is the name of the stock itself"),
        ({"a-b": {}, "A_b": {}}, "nearly the same name"),
        ({"a": {"label": "甲"}, "b": {"label": "甲"}}, "the same label"),
    ],
)
def test_a_wrong_case_is_named(tmp_path, cases, said):
    with pytest.raises(shigen.InputError) as raised:
        shigen.read_stock(indexed(tmp_path, cases=cases))
    assert said in str(raised.value)


def test_check_names_every_wrong_case_and_its_tables(sandbox):
    cases = {"one": {"catch_rule": {"beta": -1}}, "two": {"data": {"history": "bad.csv"}}}
    folder = indexed(sandbox.root / "data", cases=cases)
    (folder / "bad.csv").write_text("year,catch_t\n2004,1\n2005,many\n")
    first, second = sandbox.run("check", succeeds=False).splitlines()
    assert first.startswith("data/hokke_hokkaido/stock.yaml: cases.one.catch_rule.beta: ")
    assert second.startswith("data/hokke_hokkaido/bad.csv: ") and "for cases.two" in second


def test_check_doubts_a_cases_own_table(sandbox):
    cases = {"typo": {"data": {"catch_at_age": "other.csv"}}}
    folder = copy_stock(EXAMPLES / "sim_aji", sandbox.root / "data", cases=cases)
    catch = pd.read_csv(folder / "caa.csv", index_col=0)
    catch.loc[3, ["2018", "2019"]] = None
    catch.to_csv(folder / "other.csv")
    assert re.search(r"cases\.typo, \w+: .*other\.csv", sandbox.run("check"))


def test_advice_from_another_model_reruns_what_starts_from_it(sandbox):
    cases = {"by_sam": {"advice": "sam"}}
    both = {"sam": {"indices": {"ssb_survey": {"of": "ssb"}}}, "advice": "vpa"}
    copy_stock(EXAMPLES / "sim_aji", sandbox.root / "data", cases=cases, **both)
    plan = make_plan(Workspace(sandbox.root), "sim_aji")
    assert [run.name for run in plan.runs.values() if run.case] == TO_THE_ADVICE[1:]

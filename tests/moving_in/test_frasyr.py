"""`shigen new --from` a saved result: frasyr's arguments, and its numbers."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import shigen
from shigen.errors import InputError
from shigen.sections.vpa.frasyr import arguments, carrying
from shigen.sections.vpa.frasyr.saved import Saved
from shigen.stock.r_files.values import RValue
from tests.moving_in.saved import HERE, SAVED, TABLES, in_r, read, result
from tests.support import REFERENCE

UNITS = "--numbers 百万尾 --weight g"
LS = {"est.method": "ls"}
ONE_F = {**LS, "term.F": "max"}
UPDATE = {**ONE_F, "sel.update": True}
INDEX = read(REFERENCE / "data/index.csv")


def marks(**years):
    table = read(REFERENCE / "data/caa.csv") * np.nan
    for age, own in years.items():
        table.loc[int(age[-1]), list(map(str, own))] = 1
    return table


CASES = {
    "vpa_untuned_baranov": {"tune": False, "Pope": False, "lambda": 0.5, "q.fix": 1},
    "vpa_alpha": {"alpha": 0.3},
    "vpa_catch_timing": {**LS, "p.pope": 0.25},
    "vpa_no_plus_group": {"plus.group": False},
    "vpa_ridge_eta": {"lambda": 0.85, "eta": 0.9},
    "vpa_estimated_b_all": {"b.est": True},
    "vpa_last_catch_zero": {"last.catch.zero": True},
    "vpa_mean_f_selectivity": {**UPDATE, "ave_S": False},
    "vpa_madara": {**ONE_F, "madara": True, "est.method": "ls_nolog"},
    "vpa_tf_mat": {**UPDATE, "use.index": [2, 3, 4, 5], "tf.mat": marks(age0=[2017, 2018])},
    "vpa_tf_mat_untuned": {
        "tune": False,
        "tf.mat": marks(age0=range(2014, 2019), age1=[2015, 2017, 2018], age2=[2017, 2018]),
    },
    "vpa_penalty_by_age": {**UPDATE, "lambda": 0.6, "p_by_age": True, "penalty_age": [0, 1, 2]},
}


@pytest.fixture
def new(sandbox, monkeypatch):
    """Run `shigen new` on a workspace of these objects."""

    def run(objects, options="", succeeds=True):
        objects = objects if isinstance(objects, dict) else {"res": objects}
        monkeypatch.setattr("shigen.stock.r_files.carrying.read_objects", lambda _: objects)
        return sandbox.run(f"new a --from '{HERE / 'res_vpa.rda'}' {UNITS} {options}", succeeds)

    return run


def numbers(sandbox):
    fit = shigen.fit_vpa(shigen.read_stock(sandbox.root / "data/a"))
    return fit.at_age.pivot(index="age", columns="year", values="numbers")


def written(arguments_given, dat=None):
    value = result(arguments=arguments_given, dat=dat)
    saved = Saved(value, value["input"]["dat"])
    arguments.common_settings(saved)
    own = arguments.vpa_settings(saved)
    arguments.note_unread(saved)
    return own, list(saved.lacking.values())


@pytest.mark.parametrize("file", ["res_vpa.rds", "workspace.RData"])
def test_only_the_units_are_typed(sandbox, file):
    said = sandbox.run(f"new a --from '{HERE / file}' {UNITS}")
    assert "are reproduced" in said and "Still to do" not in said and "lacks" not in said
    catch_t = SAVED["wcaa"].table()["2019"].sum()
    assert f"the catch in 2019 is {catch_t:,.0f} t" in said
    assert_allclose(numbers(sandbox), SAVED["naa"].table(), rtol=1e-5)


@pytest.mark.parametrize("case", CASES)
def test_the_arguments_give_frasyrs_numbers(case):
    notes = " ".join(carrying.result(result(case, CASES[case]), None).notes)
    assert "are reproduced" in notes and "lacks" not in notes


def test_a_penalty_that_was_added_to_the_whole_misfit_is_found():
    carried = carrying.result(result("vpa_ridge", {**LS, "lambda": 0.4 / 0.6}), None)
    assert carried.settings["vpa", "ridge"] == {"lambda": 0.4}


def test_an_option_that_shigen_lacks_is_named_and_the_stored_numbers_are_offered(new, sandbox):
    saved = result("vpa_fixed_q", {**LS, "q.fix": [0.0019, 0.0043, 0.045, 0.28, 0.0077]})
    said = new(saved, succeeds=False)
    assert "q.fix = 0.0019, 0.0043" in said and "--kind estimates" in said
    assert not (sandbox.root / "data/a").exists()
    assert "NOT reproduced" in " ".join(carrying.result(saved, "catch-at-age").notes)
    new(saved, "--kind estimates")
    assert_allclose(numbers(sandbox), saved["naa"].table(), rtol=1e-12)


def test_an_edited_result_is_said_to_differ_and_its_current_f_is_kept(new, sandbox):
    edited = SAVED["naa"].table()
    edited.loc["0", "2019"] *= 2
    given = {"b.est": True, "b.fix": [1, 1, 1, 1, None]}
    said = new(result(arguments=given, naa=edited, **{"Fc.at.age": [0.1, 0.2, 0.3, 0.3]}))
    assert "by up to 50.00% (age 0 in 2019)" in said and "--kind estimates" in said
    assert "NOT reproduced" in (sandbox.root / "data/a/stock.yaml").read_text("utf-8")
    assert shigen.read_stock(sandbox.root / "data/a").settings.current.f == [0.1, 0.2, 0.3, 0.3]


def test_a_recruitment_that_frasyr_left_out_is_asked_for(new):
    said = new(result("vpa_last_catch_zero", CASES["vpa_last_catch_zero"]))
    assert "vpa.extra_year.recruits" in said.partition("Still to do")[2]


def test_several_results_are_asked_about(new):
    objects = {"base": SAVED, "low_m": result("vpa_alpha", {"alpha": 0.3}), "x": in_r(1)}
    assert "several results: base, low_m." in new(objects, succeeds=False)
    assert "`low_m`, if that" in new(objects, "--object lowm", succeeds=False)
    assert "Read `low_m`, and left out: base, x" in new(objects, "--object low_m")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (in_r({"input": {"res_vpa": SAVED}}), "catch-at-age"),  # a projection
        (SAVED["input"]["dat"], "catch-at-age"),
        (result(arguments={"tune": None}), "estimates"),  # from read.vpa
        (RValue("list", SAVED.values, {**SAVED.attributes, "class": in_r("sam")}), "estimates"),
    ],
)
def test_other_objects_give_what_they_hold(new, value, kind):
    said = new(value)
    assert f"`{kind}`" in said and "Still to do" not in said


def test_each_kind_of_index_has_its_keys():
    shares = read(REFERENCE / "data/maa.csv")
    shares.loc[:, "2010":] = 0.5
    own, lacking = written(
        {
            "abund": ["Bm", "SSBmsj", "N1sj", "Ns", "Bo"],
            "af": [2, None, None, None, None],
            "p.m": 0.25,
            "omega": shares,
            "index.w": [1, 1, 1, 1, 0.5],
            "b.fix": [None, 0.7, None, None, None],
            "sigma.constraint": [1, 2, 2, 3, 4],
        },
        {"maa.tune": [0, 0, 1, 1]},
    )
    by_fleet = {1985: list(shares["1985"]), 2010: [0.5] * 4}
    assert list(own["indices"].values()) == [
        {"of": "biomass", "ages": 0, "timing": 0.25, "fished": 0.5},
        {"of": "ssb", "maturity": [0, 0, 1, 1], "timing": 0.25, "fished": 0}
        | {"exponent": 0.7, "sigma_group": "sigma2"},
        {"of": "numbers", "ages": 0, "timing": -1, "sigma_group": "sigma2"},
        {"of": "numbers", "ages": "0-3", "selected": True},
        {"of": "biomass", "ages": "1-3", "catch_share": by_fleet, "weight": 0.5},
    ]
    assert lacking == []


@pytest.mark.parametrize(
    "given",
    [
        {"use.index": [3, 5]},
        {"use.index": [-1, -2, -4]},
        {"use.index": [3, 5], "abund": ["B", "B"], "min.age": [2, 1], "max.age": 3},
    ],
)
def test_rows_count_from_the_first_age_and_follow_the_indices_in_use(given):
    older = read(REFERENCE / "data/caa.csv").set_axis(["2", "3", "4", "5+"])
    own, _ = written(given | {"b.fix": [0.5, None], "b.est": True}, {"caa": older})
    assert own["indices"] == {
        "age2plus_biomass": {"of": "biomass", "ages": "4-5", "exponent": 0.5},
        "age1plus_cpue": {"of": "biomass", "ages": "3-5", "exponent": "estimate"},
    }


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({**UPDATE, "stat.tf": "median"}, ["stat.tf = median"]),
        ({"stat.tf": "median", "kappa": 0, "intercept": False}, []),
        ({"ssb.def": "m", "ssb.lag": 1}, ["ssb.def = m", "ssb.lag = 1"]),
        ({"link": ["id", "log", "id", "id", "id"]}, ["link = id, log, id, id, id"]),
        ({"add.p.est": 0, "remove.abund": INDEX}, ["add.p.est = 0", "remove.abund"]),
        ({"est.constraint": True, "q.const": [1, 1, 2, 3, 4]}, ["q.const = 1, 1, 2, 3, 4"]),
        ({**CASES["vpa_penalty_by_age"], "penalty_age": [2, 3]}, ["penalty_age = 2, 3"]),
        ({"abund": "Bx", "own.option": 2}, ["abund = Bx", "own.option = 2"]),
    ],
)
def test_what_is_not_carried_over_is_named_unless_it_is_idle(given, named):
    assert written(given)[1] == named


def test_any_name_of_an_index_stays_text(new, sandbox):
    names = ["=1+1", "2", "合計", "CPUE (kg/網)", "CPUE (kg/網)"]
    said = new(result("vpa_tuned_ml", dat={"index": INDEX.set_axis(names)}))
    assert "are reproduced" in said and "Still to do" not in said
    assert "=" not in (sandbox.root / "data/a/index.csv").read_text("utf-8")


def test_stocked_fish_and_a_last_year_are_carried_over():
    released = pd.DataFrame([[5.0, 6.0]], columns=["2017", "2018"])
    given = {"tune": False, "last.year": 2018}
    naa = SAVED["naa"].table().iloc[:, :-1]
    carried = carrying.result(result(arguments=given, dat={"release.dat": released}, naa=naa), None)
    assert carried.tables["stocked"][1] == b"year,survivors\n2017,5\n2018,6\n"
    assert carried.last_catch_year == 2018


def test_tables_without_years_are_refused():
    unnamed = read(REFERENCE / "data/caa.csv").set_axis(range(1, 36), axis="columns")
    with pytest.raises(InputError, match="columns by years"):
        carrying.result(result(dat={"caa": unnamed}), None)


@pytest.mark.parametrize("stock", ["gomasaba_east_china_sea", "katakuchi", "masaba_pacific"])
def test_real_assessments_are_reproduced(new, sandbox, real, stock):
    given = json.loads((real / stock / "settings.json").read_bytes())["vpa"]["arguments"]
    given |= {"Lower": -np.inf, "Upper": np.inf}
    files = {name: real / stock / f"{name}.csv" for name in TABLES}
    dat = {name: read(file) for name, file in files.items() if file.exists()}
    stored = {name: read(real / stock / f"expected/{name}.csv") for name in ("naa", "faa")}
    said = new(in_r({"input": given | {"dat": dat}} | stored))
    assert "are reproduced" in said and "Still to do" not in said
    assert_allclose(numbers(sandbox), stored["naa"], rtol=1e-3)

"""The researcher's API: stocks from DataFrames, and results that equal a build's."""

import json
from contextlib import chdir

import numpy as np
import pandas as pd
import pytest
from IPython.core.formatters import DisplayFormatter

import shigen
from tests.support import EXAMPLES, ROOT, copy_stock

AJI = EXAMPLES / "sim_aji"
CATCH, WEIGHT, INDEX = (pd.read_csv(AJI / f"{n}.csv", index_col=0) for n in ("caa", "waa", "index"))
FEW = {"replicates": 100}


def made(**data):
    tables = {"catch_at_age": CATCH, "weight": WEIGHT, "maturity": [0, 0.5, 1, 1]}
    return shigen.make_stock(
        name="アジ",
        assessment_year=2020,
        units={"numbers": "百万尾", "weight": "g"},
        data=tables | {"natural_mortality": 0.5} | data,
    )


def tidy(table, row):
    return table.rename_axis(index=row, columns="year").stack().rename("value").reset_index()


@pytest.mark.parametrize(
    "catch",
    [
        CATCH.rename(columns=int),
        pd.read_csv(AJI / "caa.csv"),
        pd.DataFrame(CATCH.to_numpy(), columns=CATCH.columns.astype(int)),
        CATCH.set_axis(["0歳", "1歳", "2歳", "3歳以上"]),
        CATCH.rename(columns=int).T,
        tidy(CATCH, "age").sample(frac=1, random_state=1),
        tidy(CATCH, "age").set_index(["year", "age"])["value"],
        AJI / "caa.csv",
        str(AJI / "caa.csv"),
    ],
    ids=range(9),
)
def test_a_table_may_take_any_usual_form(catch):
    expected = shigen.read_stock(AJI).data.catch_at_age
    pd.testing.assert_frame_equal(made(catch_at_age=catch).data.catch_at_age, expected)


def test_indices_histories_and_values_by_age_come_from_pandas_and_numpy():
    expected = shigen.read_stock(AJI).data.indices
    for table in (INDEX, tidy(INDEX, "index"), INDEX.rename(columns=int).T):
        found = made(indices=table).data.indices
        pd.testing.assert_frame_equal(found.sort_index(), expected.sort_index())
    for maturity in (np.array([0, 0.5, 1, 1]), pd.Series([0, 0.5, 1, 1]), (0, 0.5, 1, 1)):
        data = made(maturity=maturity, natural_mortality=np.float64(0.4)).data
        assert data.maturity.mean([2019]).tolist() == [0, 0.5, 1, 1]
    history = pd.DataFrame({"catch_t": [5.0, 6], "cpue": [1.0, 2]}, index=[2018, 2019])
    for table in (history, history.rename_axis("year").reset_index()):
        stock = shigen.make_stock(name="a", assessment_year=2020, data={"history": table})
        assert stock.data.history["catch_t"].to_dict() == {2018: 5, 2019: 6}


def test_a_bad_table_is_named():
    with pytest.raises(shigen.InputError, match=r"DataFrame of data\.catch_at_age: .*below zero"):
        made(catch_at_age=-CATCH)
    with pytest.raises(shigen.InputError, match="has two rows for"):
        made(catch_at_age=pd.concat([tidy(CATCH, "age")] * 2))


@pytest.mark.parametrize(
    "wrong", [{"terminal_f": "meen"}, {"terminalf": "mean"}, {"reference_years": "1900-1902"}]
)
def test_a_wrong_argument_gets_the_message_of_stock_yaml(wrong, tmp_path):
    folder = copy_stock(AJI, tmp_path, vpa=wrong)
    with pytest.raises(shigen.InputError) as in_file:
        shigen.read_stock(folder)
    with pytest.raises(shigen.InputError) as in_call:
        shigen.fit_vpa(made(), **wrong)
    assert str(in_call.value) == str(in_file.value).replace(f"{folder}/", "")


def test_replace_merges_removes_and_leaves_the_original():
    stock = shigen.read_stock(AJI)
    other = stock.replace(vpa={"indices": {"ssb_survey": None}}, data={"weight": WEIGHT * 2})
    assert set(stock.settings.vpa.indices) - set(other.settings.vpa.indices) == {"ssb_survey"}
    assert other.settings.vpa.fit == "likelihood"
    heavier = other.replace(vpa=stock.written["vpa"], seed=stock.settings.seed)
    ratio = shigen.fit_vpa(heavier).by_year["ssb_t"] / shigen.fit_vpa(stock).by_year["ssb_t"]
    assert ratio.to_numpy() == pytest.approx(2, rel=1e-4)


def test_results_in_memory_equal_those_read_from_files(tmp_path):
    folder = copy_stock(AJI, tmp_path, vpa={}, mse=None, reference_points=FEW, projection=FEW)
    stock, root = shigen.read_stock(folder), tmp_path / "results"
    fit = shigen.fit_vpa(stock)
    for section, result, names in [
        ("vpa", fit, ["at_age", "by_year"]),
        ("recruitment", shigen.fit_recruitment(fit), ["fits", "residuals"]),
        ("reference_points", shigen.find_reference_points(fit), ["points", "f_msy"]),
    ]:
        for name in names:
            shigen.Results(root, section, stock.units).save_data(name, getattr(result, name))
    from_files = shigen.project(stock, shigen.Results(root, "projection", stock.units))
    in_memory = shigen.project(stock)
    pd.testing.assert_frame_equal(from_files.abc, in_memory.abc, check_exact=True)
    assert in_memory.abc_t == pytest.approx(in_memory.abc["abc_t"][0], rel=1e-12)


def test_an_earlier_result_is_reused_only_where_it_still_holds():
    stock = made().replace(
        vpa={}, recruitment={"adopted": "m", "models": {"m": {"form": "hockey_stick"}}}
    )
    points = shigen.find_reference_points(shigen.fit_vpa(stock), **FEW)
    assert shigen.project(points, **FEW).results.analysis("reference_points") is points
    refitted = shigen.fit_vpa(points, reference_years="last 2")
    assert shigen.project(refitted).results.analysis("reference_points") is not points
    start = {"year": 2019, "numbers": {1: 900, 2: 300, 3: 100}}
    assert shigen.project(points, start=start).results.analysis("reference_points") is not points


def test_a_result_shows_itself_and_says_what_it_can_draw():
    fit = shigen.fit_vpa(made().replace(name="<b>アジ"))
    shown = DisplayFormatter().format(fit)[0]["text/html"]
    assert "&lt;b&gt;アジ" in shown and "ssb_t" in shown
    assert fit.checks["passed"].dtype == bool and "single_solution" in fit.checks["name"].tolist()
    assert fit.table("history").shape[0] == len(fit.by_year)
    with pytest.raises(shigen.InputError, match="Change it to `biomass`"):
        fit.plot("biomas")
    with pytest.raises(shigen.InputError, match="does not apply"):
        fit.bootstrap().plot()
    with pytest.raises(shigen.InputError, match="a DataFrame is not a stock"):
        shigen.fit_vpa(CATCH)
    with pytest.raises(shigen.InputError, match=r"recruitment\.\w+: this key is missing"):
        shigen.project(fit)


@pytest.mark.slow
def test_the_tour_runs():
    cells = json.loads((ROOT / "notebooks/tour.ipynb").read_bytes())["cells"]
    with chdir(ROOT / "notebooks"):
        exec(
            "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"), scope := {}
        )
    assert {"vpa", "recruitment", "projection"} <= set(scope["projection"].all_checks["section"])

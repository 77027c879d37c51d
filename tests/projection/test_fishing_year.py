"""The ABC of a fishing year, on simulated monthly shares; and the intervals by beta."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import shigen
from shigen.numerics.forecast.summaries import project
from shigen.stock.roll_forward import moved_on
from tests.document.worded import plain, worded
from tests.projection.stocks import write_stock

YEARS = range(2012, 2020)
# The share of each month, by age and year.
MONTHS = np.random.default_rng(3).dirichlet(np.full(12, 2.0), (4, len(YEARS)))
INDEX = pd.MultiIndex.from_product([range(4), YEARS], names=["age", "year"])
TABLE = pd.DataFrame(MONTHS.reshape(-1, 12), INDEX, range(1, 13)).mul(np.arange(32) + 50, axis=0)


def stock_with(tmp_path, table=TABLE, **settings):
    folder = write_stock(
        tmp_path,
        data__monthly_catch_at_age="months.csv",
        projection__fishing_year={"starts": 4, **settings},
    )
    table.to_csv(folder / "months.csv")
    return shigen.read_stock(folder)


def test_the_fishing_year_adds_up_its_twelve_months(tmp_path):
    fit = shigen.fit_vpa(stock_with(tmp_path))
    found = shigen.project(fit)
    future = found.at_age.query("scenario == 'rule'")
    by_age = pd.concat([fit.at_age, future]).pivot(index="year", columns="age", values="catch_t")
    monthly = by_age.to_numpy() @ MONTHS[:, -5:].mean(axis=1)  # years by months
    expected = pd.Series(monthly.ravel()[3:-9].reshape(-1, 12).sum(axis=1), by_age.index[:-1])
    table = found.fishing_year.set_index("year")
    assert_allclose(table["fishing_year_t"], expected.drop(2019))  # 2019 would end in a projection
    assert table.loc[2021, "calendar_t"] == pytest.approx(found.abc_t)
    facts = found.facts["fishing_year"]
    assert facts["abc"].value == pytest.approx(expected[2021])
    assert facts["share_years"] == tuple(range(2015, 2020))
    assert facts["past_ratio"]["max"].value == pytest.approx(table.loc[:2018, "ratio"].max())
    assert found.plot("fishing_year_catch").axes[1].get_ylabel() == "漁期年/暦年（%）"


def test_one_row_a_month_gives_the_same_shares_and_an_uncaught_year_is_left_out(tmp_path):
    table = TABLE.copy()
    table.loc[(3, 2019)] = 0
    long = table.rename_axis(columns="月").stack().rename("漁獲尾数")
    shares = shigen.project(stock_with(tmp_path, long, starts=7)).fishing_year_shares["share"]
    late = MONTHS[:, -5:, 6:].sum(axis=2)
    assert_allclose(shares, [*late[:3].mean(axis=1), late[3, :-1].mean()])


@pytest.mark.parametrize(
    ("table", "settings", "words"),
    [
        (TABLE.drop((2, 2017)), {}, "no catch of age 2 in 2017"),
        (TABLE.drop(columns=5), {}, "month 5 is missing"),
        (TABLE.mask(TABLE.eq(TABLE.iloc[3, 3])), {}, "row 5, column F.*Write 0 for none"),
        (-TABLE, {}, "below zero"),
        (TABLE.mul(INDEX.get_level_values("age") > 0, axis=0), {}, "age 0 was not caught"),
        (TABLE.rename({3: 4}, level="age"), {}, "the stock has no age 4"),
        (TABLE.loc[0], {}, "no column `age`"),
        (TABLE, {"shares": [0.5, 0.5]}, "2 values for ages 0-3"),
        (TABLE, {"starts": 1}, "fishing_year.starts"),
    ],
    ids=range(9),
)
def test_unusable_shares_are_refused(tmp_path, table, settings, words):
    with pytest.raises(shigen.InputError, match=words):
        stock_with(tmp_path, table, **settings)


def test_the_years_of_the_shares_move_on():
    written = {"projection": {"fishing_year": {"starts": 4, "years": "2015-2019"}}}
    assert moved_on(written, 2019, 1)["projection"]["fishing_year"]["years"] == "2016-2020"


def test_the_first_year_by_beta_agrees_with_the_replicates(tmp_path):
    found = shigen.project(shigen.read_stock(write_stock(tmp_path)))
    plan, table = found._adopted, found.first_year
    for row in table.to_dict("records"):
        rule = row["scenario"] == "rule"
        policies = plan.under_rule(row["beta"]) if rule else plan.under_current_f()
        paths, at = project(plan.world, policies), plan.years.index(2021)
        expected = [paths.catch[at].mean(), *np.percentile(paths.catch[at], [5, 95])]
        assert_allclose([row["catch_t"], row["catch_q05_t"], row["catch_q95_t"]], expected)
        assert row["exploitation_rate"] == pytest.approx(expected[0] / paths.biomass[at].mean())
    by_beta = found.by_beta.query("year == 2021")
    assert_allclose(by_beta["catch_q95_t"], table["catch_q95_t"][:-1])
    assert table["f_to_current"].iloc[[0, -1]].tolist() == [0, 1]
    assert found.table("annual_first_year").shape == (12, 5)


@pytest.mark.slow
def test_the_appendix_states_the_fishing_year(tmp_path):
    sandbox = worded(tmp_path, projection__fishing_year={"starts": 4, "shares": [1, 1, 1, 1]})
    text = plain(sandbox.assembled("annual"))
    assert "4月から翌年3月までを漁期年とした" in text
    assert "2022年1～3月の漁獲量は0" in text
    assert "比は100～100%" in text

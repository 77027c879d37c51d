"""The options and the old rules against hand calculations, and what is refused."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import shigen
from shigen.sections import catch_rule
from shigen.sections.catch_rule.model import type2, type3
from tests.production.stocks import documents, hokke_history, make_stock, one_scenario, write_stock

NAN = np.nan
INDEX = [2, 4, 6, 8, 10, 9, 5, 7]
CATCH = [50, 60, 70, 80, 90, 120, 100, 110]
TYPE2 = {"rule": "type2", "index": "cpue"}


def history(index=INDEX, catch=CATCH):
    return pd.DataFrame({"year": range(2020 - len(catch), 2020), "catch_t": catch, "cpue": index})


def advice(tmp_path, table, **settings):
    return catch_rule.advise(make_stock(tmp_path, table, catch_rule=settings)).iloc[0]


def normal_level(value, basis):
    return norm.cdf(value, np.mean(basis), np.std(basis, ddof=1))


@pytest.mark.parametrize(
    ("options", "level"),
    [
        ({"reference_until": 2016}, normal_level(7, INDEX[:5])),
        ({"smoothing": "series"}, normal_level(7, [4, 6, 8, 9, 8, 7])),
        ({"smoothing": "latest", "smoothing_years": 2}, normal_level(6, INDEX)),
        ({"smoothing": "latest", "smoothing_years": 4, "distribution": "empirical"}, 5 / 8),
        ({"distribution": "range"}, 5 / 8),
        ({"distribution": "range", "reference_until": 2016}, 4 / 8),
        ({"distribution": "range", "smoothing": "series"}, 3 / 5),
    ],
)
def test_each_way_to_read_the_level(tmp_path, options, level):
    assert advice(tmp_path, history(), **TYPE2, **options)["level"] == pytest.approx(level)


def test_a_given_aav_and_a_shorter_lag(tmp_path):
    now = advice(tmp_path, history([*INDEX[:-1], 4]), **TYPE2, distribution="range", aav=1, lag=1)
    k = 0.5 + 0.4 * 2**0.4 * (0.56 - 0.25) / 0.25
    assert (now["year"], now["abc_t"]) == pytest.approx((2020, 100 * np.exp(k * (0.25 - 0.8))))


def test_a_closure_outranks_the_limit_on_change(tmp_path):
    table = history([*INDEX[:-1], 1])
    assert advice(tmp_path, table, **TYPE2, max_change=0.2)["abc_t"] == pytest.approx(88)
    assert advice(tmp_path, table, **TYPE2, max_change=0.2, ban=0.2)["abc_t"] == 0


def test_a_skipped_catch_is_not_replaced(tmp_path):
    table = history(catch=[*CATCH[:5], NAN, 100, 110])
    assert advice(tmp_path, table, **TYPE2, skip_missing_catch=True)["mean_catch_t"] == 95


@pytest.mark.parametrize(
    ("settings", "abc"),
    [
        ({"rule": "old2-1", "index": "cpue"}, 1.0 * 110 * (1 - 1 / 7)),
        ({"rule": "old2-1", "index": "cpue", "grade": "low"}, 0.8 * 110 * (1 - 1 / 7)),
        ({"rule": "old2-1", "index": "cpue", "trend_years": 4}, 110 * (1 - 1.3 / 7.75)),
        ({"rule": "old2-2"}, 1.0 * 110 * (1 - 0.5 * 5 / 110)),
        ({"rule": "old2-2", "grade": "middle", "catch_years": 2, "k": 1}, 84 * (1 - 5 / 110)),
    ],
)
def test_the_old_rules(tmp_path, settings, abc):
    now = advice(tmp_path, history(), **settings)
    assert (now["abc_t"], now["abc_target_t"]) == pytest.approx((abc, 0.8 * abc))


def test_multipliers_are_monotonic_and_one_at_the_target():
    rng, levels = np.random.default_rng(1), np.linspace(0, 1, 101)
    for _ in range(50):
        low, middle, high = np.sort(rng.uniform(0, 1, 3))
        second = type2.Rule(high, middle, low, tuple(rng.uniform(0, 1, 3)), 1, 5)
        third = type3.Rule(low, middle, high, tuple(rng.uniform(0, 3, 2)), 3)
        assert (np.diff([second.alpha(level, 0.3) for level in levels]) >= 0).all()
        assert (np.diff([third.alpha(level) for level in levels]) <= 0).all()
        assert (second.alpha(high, 0.3), third.alpha(low)) == (1, 1)


def test_unsorted_years_give_the_same_advice(tmp_path):
    shuffled = history().sample(frac=1, random_state=1)
    assert advice(tmp_path, shuffled, **TYPE2).equals(advice(tmp_path, history(), **TYPE2))


def test_no_past_advice_rests_on_an_older_index(tmp_path):
    stock = make_stock(tmp_path, history([*INDEX[:5], NAN, 5, 7]), catch_rule=TYPE2)
    assert catch_rule.past_advice(stock)["last_year"].tolist() == [2016, 2018, 2019]


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        (history(catch=[50, NAN, *CATCH[2:]]), TYPE2, "the catch of 2013 is missing"),
        (history().query("year != 2017"), {"rule": "type3"}, "the catch of 2017 is missing"),
        (
            history(catch=[*CATCH[:-1], NAN]),
            {**TYPE2, "skip_missing_catch": True},
            "the catch of 2019 is missing",
        ),
        (history([*INDEX[:-1], NAN]), TYPE2, "`cpue` has no value for 2019"),
        (history([0.1] * 8), TYPE2, "`cpue` is constant"),
        (history([3] * 7 + [4]), {**TYPE2, "reference_until": 2017}, "constant over 2012-2017"),
        (history([NAN] * 4 + INDEX[4:]), TYPE2, "too short: `cpue` has 4 values"),
        (history().tail(4), {"rule": "type3"}, "too short: the catch covers only 2016-2019"),
        (history(), {**TYPE2, "reference_until": 2014}, "too short: 3 values"),
        (history(), {**TYPE2, "reference_until": 2030}, "outside the years used"),
        (history(), {**TYPE2, "limit": 0.9}, "out of order"),
        (history(), {"rule": "type3", "target": 0.2}, "out of order"),
        (history(), {"rule": "type3", "beta": 0.9}, "rule `type3` does not use it"),
        (history(), {"rule": "type2"}, "needs an abundance index"),
        (history([*INDEX[:6], NAN, 7]), {**TYPE2, "rule": "old2-1"}, "2018, which the trend needs"),
        (history(catch=[5] * 8), {"rule": "old2-2"}, "its range gives no grade"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, table, settings, message):
    with pytest.raises(shigen.InputError, match=message) as caught:
        make_stock(tmp_path, table, catch_rule=settings)
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("table", "settings", "sentences"),
    [
        (
            hokke_history().query("year <= 1985"),
            {**TYPE2, "max_change": 0.1, "term": "算定漁獲量", "other_levels": [0.8]},
            [
                "限界水準案（56.0%）を下回っている",
                "10%以内に抑えるため、1987年の算定漁獲量は31千トン",
                "80.0%であれば、係数は1.000",
                "重大な問題が見つかった（水準の判断に用いた資源量指標値の年数）",
            ],
        ),
        (
            history([*INDEX[:-1], 0]),
            {**TYPE2, "distribution": "range", "reference_until": 2017},
            ["禁漁水準（0.0%）に達している", "2021年は禁漁となり、ABCは0トン"],
        ),
        (
            hokke_history(),
            {"rule": "type3"},
            ["（60.0%）を上回っている", "ABCは39千トン", "| 2005 |"],
        ),
        (history(), {"rule": "old2-2"}, ["資源水準は高位", "ABClimitは108トン", "は既定値であり"]),
    ],
    ids=["limited", "closed", "type3", "old"],
)
def test_the_report_follows_the_result(tmp_path, table, settings, sentences):
    _, report, digest = documents(write_stock(tmp_path, table, catch_rule=settings))
    assert [s for s in sentences if s not in report] == []
    assert "神戸プロット" not in report + digest


def test_the_other_method_becomes_an_appendix(tmp_path):
    sections = {"catch_rule": TYPE2, "production": one_scenario(peels=0), "advice": "catch_rule"}
    results, report, digest = documents(write_stock(tmp_path, hokke_history(), **sections))
    assert list(results.read("catch_rule/abc"))[:3] == ["rule", "year", "abc_t"]
    main, appendix = report.split("補足資料4　プロダクションモデルによる解析")
    assert "2007年のABCは137千トン" in main and "神戸プロット" not in main + digest
    assert "神戸プロット" in appendix

"""Stock folders in, results and sentences out."""

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.sections import production
from shigen.sections.production.model import refits
from shigen.stock.series import total_catch
from tests.production.simulated import simulate
from tests.production.stocks import (
    HOKKE,
    documents,
    history_of,
    hokke_history,
    make_stock,
    one_scenario,
    write_stock,
)
from tests.support import EXAMPLES, copy_stock, run_sections

GIVEN = {"r": 0.5, "k_t": 300_000, "b0_t": 60_000}


def changed(column, years, value):
    history = hokke_history()
    return history.assign(**{column: history[column].mask(history["year"].isin(years), value)})


@pytest.mark.parametrize(
    ("history", "settings", "message"),
    [
        (changed("catch_t", [1990], np.nan), {}, "the catch of 1990 is missing"),
        (hokke_history().query("year != 1990"), {}, "the catch of 1990 is missing"),
        (changed("catch_t", [2005], np.nan), {}, "the catch of 2005 is missing"),
        (changed("catch_t", range(3000), 0), {}, "every catch is zero"),
        (changed("cpue", [2005], np.nan), {}, "`cpue` has no value for 2005"),
        (changed("cpue", range(3000), 2.0), {}, "`cpue` is constant"),
        (changed("cpue", [1999], 0), {}, "`cpue` is 0 in 1999"),
        (changed("cpue", [1999], -1), {}, "`cpue` is negative in 1999"),
        (hokke_history().tail(6), {}, "too short: `cpue` has 6 values"),
        (hokke_history().drop(columns="catch_t"), {}, "no table gives the yearly catch"),
        (hokke_history(), {"years": ["1981-1990", "1992-2005"]}, "it skips 1991"),
        (hokke_history(), {"years": "1975-2005"}, "the catch of 1975-1979 is missing"),
        (hokke_history(), {"scenarios": {"a": {"index": "cpeu"}}}, "Change it to `cpue`"),
        (hokke_history(), {"adopted": "bse"}, "no scenario `bse`"),
        (hokke_history(), {"r_range": [1, 0.5]}, "runs backwards"),
        (hokke_history(), {"abc": {"next_catch_t": 1e7}}, "leaves only"),
        (
            hokke_history(),
            {"scenarios": {"a": {"index": "cpue", "given": GIVEN}}},
            "the biomass reaches zero in 1981",
        ),
    ],
)
def test_bad_input_gets_one_message(tmp_path, history, settings, message):
    with pytest.raises(shigen.InputError, match=message) as caught:
        stock = make_stock(tmp_path, history, production=one_scenario(**settings))
        production.fit_scenarios(stock)
        production.replay_given(stock)
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"advice": None}, "both `production` and `catch_rule` give an ABC"),
        ({"production": None}, "it names `production`, a section that this stock lacks"),
        ({"production__adopted": None}, "none is adopted"),
    ],
)
def test_the_headline_must_be_named(tmp_path, changes, message):
    with pytest.raises(shigen.InputError, match=message):
        shigen.read_stock(copy_stock(HOKKE, tmp_path, **changes))


def test_unsorted_years_give_the_same_fit(tmp_path):
    tables = []
    for history in (hokke_history(), hokke_history().sample(frac=1, random_state=1)):
        stock = make_stock(tmp_path, history, production=one_scenario())
        estimates = production.fit_scenarios(stock)
        tables.append(production.bootstrap(stock, estimates)[0])
    pd.testing.assert_frame_equal(*tables, check_exact=True)


def test_a_peel_is_the_fit_to_fewer_years(tmp_path):
    stock = make_stock(tmp_path, hokke_history(), production=one_scenario(peels=1))
    peels, mohn = production.retrospective(stock, production.fit_scenarios(stock))
    earlier = make_stock(tmp_path, hokke_history().head(-1), production=one_scenario())
    expected = production.by_year(production.fit_scenarios(earlier)).set_index("year")["biomass_t"]
    biomass = peels.pivot_table(index="year", columns="peel", values="biomass_t")
    np.testing.assert_allclose(biomass[1].dropna(), expected)
    assert mohn["rho"].item() == pytest.approx(expected[2004] / biomass[0][2004] - 1)


def test_a_stock_with_ages_uses_its_own_catch_and_indices(tmp_path):
    folder = EXAMPLES / "sim_aji"
    stock = shigen.read_stock(folder)
    data = stock.data
    by_hand = (data.catch_at_age[2000] * data.weight.table([2000])[2000]).sum()
    assert total_catch(stock)[2000] == pytest.approx(by_hand * stock.units.to_tonnes)
    name = data.indices.index[-1]
    folder = copy_stock(folder, tmp_path, production={"scenarios": {"a": {"index": name}}})
    ours = production.by_year(production.fit_scenarios(shigen.read_stock(folder)))
    assert ours.set_index("year")["observed"][2015] == data.indices.loc[name, 2015]


def test_the_hokke_report(tmp_path):
    folder = copy_stock(HOKKE, tmp_path / "data", production__replicates=40, production__peels=1)
    results, report, digest = documents(folder)
    fixed = ["scenario", "r", "k_t", "b0_t", "q", "ss", "msy_t", "bmsy_t"]
    assert list(results.read("production/fits"))[:8] == fixed
    for sentence in [
        "2007年のABClimitは189千トン",
        "2系規則を適用した場合の2007年のABCは137千トン",
        "MSYはいずれも164千トン、2005年のB/Bmsyは",
        "1981年（197.3%）には、年当初の資源量55千トンに余剰生産量80千トンが加わり",
        "シナリオBでは、B/Bmsyが0.65となる別の解",
        "補足資料4　2系規則による算定",
        "補足資料5　状態空間余剰生産モデルによる解析",
    ]:
        assert sentence in report
    assert "管理の根拠とすることはできない" not in report
    # Scenario C's two fits part in the year of the status, and agree again a year later.
    for ratios in ("0.78と1.24", "0.92と1.30"):
        assert f"{ratios}であった。同年の資源量がBmsyを上回るか否かの判断は、両者で異なる" in report
    assert "100%を超えることがある" in digest
    assert "18.9万トン" in digest and "神戸プロット" in digest


def test_a_collapsed_stock_is_told_so(tmp_path):
    truth = simulate(np.random.default_rng(1), pressure=(0.3, 1.5, 0.5, 3, 3), sigma=0.05)
    folder = write_stock(tmp_path, history_of(truth), production=one_scenario(b0_over_k=1))
    results, report, _ = documents(folder)
    assert results.read("production/fits")["cut"].item() < 0.5
    assert "）も下回っている。同年の漁獲割合" in report and "Blimitを下回る（" in report
    assert "シナリオ" not in report
    assert ("100%を超える" in report) == (
        results.read("production/by_year")["harvest_rate"].max() > 1
    )


def test_a_barely_fished_stock_gets_no_sound_abc(tmp_path):
    truth = simulate(np.random.default_rng(1), pressure=(0.02, 0.04), years=12)
    folder = write_stock(tmp_path, history_of(truth), production=one_scenario(peels=9))
    results, *texts = documents(folder)
    assert results.read("production/mohn")["peels"].item() == 4
    for text in texts:
        assert text.count("重大な問題が見つかった") == 1
        assert "【重大】データからは内的自然増加率と環境収容力を区別できず" in text


def test_failed_refits_are_counted_and_left_out(tmp_path, monkeypatch):
    whole = refits.bootstrap
    monkeypatch.setattr(refits, "bootstrap", lambda *args: [None] * 10 + whole(*args)[10:])
    monkeypatch.setattr(shigen.Results, "save_figure", lambda *_: None)
    folder = write_stock(tmp_path, hokke_history(), production=one_scenario(peels=0))
    facts = run_sections(folder, tmp_path, "production").read_facts("production")
    assert facts["scenarios"]["base"]["failed_replicates"] == 10
    assert "再推定の収束" in facts["scenarios"]["base"]["doubts"]


def test_an_interval_that_ends_at_a_limit_of_the_search_is_marked(tmp_path):
    settings = {"production": one_scenario(years="1981-2005"), "documents": ["annual", "digest"]}
    results, annual, _ = documents(write_stock(tmp_path, hokke_history(), **settings))
    own = results.read_facts("production")["scenarios"]["base"]
    for low, high in (own["interval"]["r"], own["r_profile"]):
        assert (low.at_bound, high.at_bound, high.value) == (False, True, pytest.approx(2))
    assert not any(end.at_bound for end in own["interval"]["msy"])
    assert "～100.0‡" in annual
    assert "‡ 探索範囲の端での値" in annual

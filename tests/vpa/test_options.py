"""Own years for the last F, the timing of the catch, and the logarithmic search for lambda."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shigen
from shigen.sections import vpa
from shigen.sections.vpa.diagnostic_figures import ridge_search
from shigen.stock.roll_forward import moves
from shigen.stock.settings_text import edit_text
from tests.document.worded import plain, run_without_figures
from tests.vpa.stocks import INDICES, by_age, reference_folder, reference_stock, simulate


@pytest.mark.parametrize("world", [{"first_age": 2}, {"equation": "baranov"}, {"timing": 0.2}])
@pytest.mark.parametrize("rule", ["mean", "selectivity_update", "selectivity_of_mean_f"])
def test_an_age_takes_the_mean_f_of_its_own_years(tmp_path, rule, world):
    truth = simulate(**world)
    first, years = truth.f.index[0], [2009, 2016, 2018]
    settings = {"terminal_f": rule, "mean_f": {first: years}, "indices": {"b": {"of": "ssb"}}}
    series = {"b": truth.noisy(truth.biomass.mul(truth.maturity, axis="index").sum())}
    found = vpa.estimate(truth.stock(tmp_path, settings, series))
    f, numbers = by_age(found, "f"), by_age(found, "numbers")
    assert f.loc[first, 2019] == pytest.approx(f.loc[first, years].mean())
    survivors = numbers.loc[first, :2018] * np.exp(-f.loc[first, :2018] - truth.m[first])
    assert_allclose(survivors, numbers.loc[first + 1, 2001:])


def test_own_years_move_with_the_assessment():
    text = "vpa:\n  mean_f: {0: 2014-2018, 1: last 2, 2: 2000-2004}  # kept\n"
    written = {"vpa": {"mean_f": {0: "2014-2018", 1: "last 2", 2: "2000-2004"}}}
    assert edit_text(text, moves(written, 2019), {}) == text.replace("2014-2018", "2015-2019")


@pytest.mark.slow
def test_under_one_m_the_timing_scales_the_stock_and_leaves_f_and_the_abc(tmp_path):
    stock = reference_stock(
        tmp_path,
        {},
        recruitment={"adopted": "m", "models": {"m": {"form": "beverton_holt"}}},
        reference_points={"replicates": 50},
        projection={"replicates": 50, "catch_t": {2020: 90_000}},
    ).replace(data={"natural_mortality": 0.5})
    usual, early = (shigen.project(stock.replace(catch_timing=p)) for p in (0.5, 0.1))
    scale = np.exp((0.1 - 0.5) * 0.5)
    assert_allclose(early.at_age["f"], usual.at_age["f"], rtol=1e-3)
    assert_allclose(early.at_age["numbers"], scale * usual.at_age["numbers"], rtol=1e-3)
    assert_allclose(early.at_age["catch_t"], usual.at_age["catch_t"], rtol=1e-3)
    assert early.abc_t == pytest.approx(usual.abc_t, rel=1e-3)


def test_a_given_recruitment_is_carried_forward_with_the_timing(tmp_path):
    truth = simulate(timing=0.2)
    settings = {
        "terminal_f": "selectivity_update",
        "given_recruits": {2018: float(truth.numbers.loc[0, 2018])},
        "indices": {"b": {"of": "biomass"}},
    }
    stock = truth.stock(tmp_path, settings, {"b": truth.noisy(truth.biomass.sum(), sd=1e-7)})
    assert_allclose(by_age(vpa.estimate(stock), "f"), truth.f, rtol=1e-4)


def test_baranov_has_no_timing(tmp_path):
    with pytest.raises(shigen.InputError, match="catch_timing: Baranov's equation spreads"):
        reference_stock(tmp_path, {}, catch_equation="baranov", catch_timing=0.25)


@pytest.mark.slow
def test_the_logarithmic_search_finds_a_weight_that_the_linear_one_steps_over(tmp_path):
    # With indices that weigh a millionth, lambda / (1 - lambda) must be a millionth as large.
    faint = {name: {**index, "weight": 1e-6} for name, index in INDICES.items()}
    ridge = {"lambda": "retrospective", "bias_of": "f"}
    settings = {"terminal_f": "all", "fit": "likelihood", "retrospective": {"peels": 2}}
    stock = reference_stock(tmp_path, {**settings, "indices": INDICES, "ridge": ridge})
    linear = vpa.estimate(stock).fit.model.ridge.weight
    found = vpa.estimate(stock.replace(vpa={"indices": faint, "ridge": {"search": "logarithmic"}}))
    search, chosen = found.ridge_search.set_index("lambda"), found.fit.model.ridge.weight
    assert len(search) == 58 and {0, 1e-14, 2e-13, 0.05, 0.95} < set(search.index)
    assert chosen == search["rho_f"].abs().idxmin()
    assert 1 / 2.5 < chosen / (1e-6 * linear / (1 - linear)) < 2.5
    assert ridge_search(found.ridge_search).axes[0].get_xscale() == "symlog"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "top", "said", "unsaid"),
    [
        (
            {"mean_f": {0: "last 5"}},
            {"catch_timing": 0.25},
            ["0歳では2014～2018年、1～2歳では2016～2018年", "0.25とした", "p M_{ A-1,y}"],
            ["y}/2"],
        ),
        (
            {"terminal_f": "selectivity_of_mean_f", "mean_f": {0: 2018}, "indices": INDICES},
            {},
            ["0歳の最終年の漁獲係数を", "0歳では2018年である", "max_j", "y}/2"],
            ["漁獲までの時間"],
        ),
    ],
    ids=["untuned", "update"],
)
def test_the_appendix_states_the_options(tmp_path, settings, top, said, unsaid):
    few = {"retrospective": {"peels": 0}, "m_factors": []}
    few |= {"replicates": 2} if "indices" in settings else {}
    folder = reference_folder(tmp_path / "in", settings | few, documents=["annual"], **top)
    text = plain(run_without_figures(tmp_path, folder, "vpa").assembled("annual"))
    assert [words for words in said + unsaid if words in text] == said

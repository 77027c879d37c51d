"""From a stock folder to the saved tables, facts, checks and figures."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import shigen
from shigen.numerics.curves import Form
from shigen.sections import recruitment
from shigen.sections.recruitment import figures as recruitment_figures
from tests.recruitment.support import history, run, simulate, write_stock
from tests.support import EXAMPLES, REFERENCE, run_sections

HISTORY = history(simulate(Form.HOCKEY_STICK, seed=1, rho=0.4))  # 1980-2009
SHIFTING = history(simulate(Form.HOCKEY_STICK, seed=2, sd=0.1, regimes=True))  # high in the 1990s
STICK = {"form": "hockey_stick"}


def split(high, normal):
    regimes = {"high": {"years": high}, "normal": {"years": normal}}
    return STICK | {"regimes": regimes, "future_regime": "normal"}


def fit_stock(folder):
    stock = shigen.read_stock(folder)
    pairs = recruitment.stock_recruit_pairs(stock, shigen.Results(folder, "unused", stock.units))
    return stock, pairs, recruitment.fit_models(stock, pairs)


def test_a_stock_without_pairs_keeps_its_given_parameters(tmp_path):
    results = run_sections(EXAMPLES / "maiwashi_tsushima", tmp_path, "recruitment")
    fits = results.read("recruitment/fits").set_index("model")
    assert fits.loc["whole", ["a", "b", "sd", "rho"]].tolist() == [0.0314, 1198983, 0.651, 0.517]
    assert fits["last_residual"].dropna().to_dict() == {"whole": -0.335}
    assert fits["future"].all() and fits["aicc"].isna().all() and (fits["regime"] == "all").all()
    assert results.read("recruitment/residuals").empty
    facts = results.read_facts("recruitment")
    assert (facts["candidates"], facts["diagnostics"]) == (None, None)
    figures = {path.stem for path in (tmp_path / "recruitment" / "figures").iterdir()}
    assert figures == {"curve_normal", "curve_whole", "curve_no_transition"}


@pytest.mark.parametrize("autocorrelation", ["none", "two_step", "joint"])
def test_an_excluded_year_influences_nothing(tmp_path, autocorrelation):
    models = {"m": STICK | {"years": "1980-1994, 1996-2009", "autocorrelation": autocorrelation}}
    altered = HISTORY.copy()
    altered.loc[altered["year"] == 1995, ["ssb_t", "recruits"]] *= [100, 10]
    tables = []
    for table in (HISTORY, altered):
        stock, _, fitted = fit_stock(write_stock(tmp_path, table, models))
        refits = recruitment.jackknife(fitted["m"]), recruitment.bootstrap(stock, fitted["m"])
        tables.append([recruitment.optima(fitted), *refits])
    for before, after in zip(*tables, strict=True):
        pd.testing.assert_frame_equal(before, after, check_exact=True)


def test_recruits_are_paired_with_their_parents_and_lose_stocked_fish(tmp_path):
    data = {"stocked": "stocked.csv"}
    folder = write_stock(tmp_path, HISTORY, {"m": STICK}, data=data, ages="2-5")
    stocked = pd.DataFrame({"year": HISTORY["year"], "survivors": 5.0})
    stocked.loc[stocked["year"] == 2000, "survivors"] = 1e9
    stocked.to_csv(folder / "stocked.csv", index=False)
    results, failed, _ = run(folder)
    pairs = results.read("recruitment/residuals").set_index("year")
    assert pairs.index.tolist() == list(range(1982, 2010))
    assert pairs["ssb_t"].tolist() == pytest.approx(HISTORY["ssb_t"][:-2].tolist())
    assert pairs["recruits"][1982] == pytest.approx(HISTORY["recruits"][2] - 5)
    assert failed["wild_recruits"].critical and "2000" in failed["wild_recruits"].message


def test_every_pair_has_a_residual_about_its_own_regime(tmp_path):
    models = {"m": split("1990-1999", "1980-1989, 2000-2007") | {"years": "1980-1994, 1996-2009"}}
    _, pairs, fitted = fit_stock(write_stock(tmp_path, SHIFTING, models))
    fits = recruitment.parameters(fitted).set_index("regime")
    table = recruitment.residuals(pairs, fitted).set_index("year")
    assert fits["future"].to_dict() == {"high": False, "normal": True}
    unused = table.loc[~table["used"], "regime"].to_dict()
    assert unused == {1995: "high", 2008: "normal", 2009: "normal"}
    a, b = (table["regime"].map(fits[name]) for name in "ab")
    expected = np.log(table["recruits"] / (a * np.minimum(table["ssb_t"], b)))
    assert table["residual"].tolist() == pytest.approx(expected.tolist())


def test_the_search_finds_the_true_change_years_and_the_authors_choice_stands(tmp_path):
    models = {"m": split("1992-1999", "1980-1991, 2000-2009")}
    results, failed, _ = run(write_stock(tmp_path, SHIFTING, models))
    search = results.read_facts("recruitment")["change_years"]
    assert (search["best"]["years"], search["chosen"]["years"]) == ([1990, 2000], [1992, 2000])
    assert search["chosen"]["rank"] > 1 and not failed["change_years"].critical
    assert results.read("recruitment/fits")["years"][0] == "1992-1999"


@pytest.mark.parametrize(("years", "winners"), [("1980-2009", 1), ("1985-2009", 2)])
def test_candidates_are_ranked_only_among_fits_to_the_same_pairs(tmp_path, years, winners):
    models = {"m": STICK | {"years": years}, "r": split("1990-1999", "1980-1989, 2000-2009")}
    stock, _, fitted = fit_stock(write_stock(tmp_path, SHIFTING, models))
    table = recruitment.candidates(stock, fitted).drop_duplicates("candidate")
    assert table["block"].value_counts().to_dict() == {"pooled": 18, "regimes": 6}
    assert table.query("rank == 1 and autocorrelation != 'two_step'")["block"].nunique() == winners
    assert table.loc[table["adopted"], "aicc"].item() == fitted["m"].fit.aicc


def test_given_parameters_are_compared_with_the_optimum(tmp_path):
    best = fit_stock(write_stock(tmp_path, HISTORY, {"m": STICK | {"fit": "least_absolute"}}))[2]
    a, b = best["m"].curve.a.item(), best["m"].curve.b.item()
    models = {
        "stale": STICK | {"given": {"a": 1.5 * a, "b": b, "sd": 0.4}},
        "exact": STICK | {"given": {"a": a, "b": b, "sd": 0.4}},
    }
    results, failed, figures = run(write_stock(tmp_path, HISTORY, models))
    assert "given_stale" in failed and "given_exact" not in failed
    assert results.read("recruitment/optima")["method"].tolist() == [
        "least_squares",
        "least_absolute",
    ]
    assert results.read("recruitment/fits")["a"].tolist() == [1.5 * a, a]
    assert "profile" in figures
    labels = {model["label"] for model in results.read_facts("recruitment")["models"].values()}
    assert len(labels) == 2


@pytest.mark.parametrize(("form", "critical"), [("hockey_stick", False), ("beverton_holt", True)])
def test_b_at_its_bound_is_reported_and_the_diagnostics_still_appear(tmp_path, form, critical):
    table = HISTORY.assign(recruits=0.01 * HISTORY["ssb_t"] ** 1.05)
    results, failed, figures = run(write_stock(tmp_path, table, {"m": {"form": form}}))
    assert "proportional to SSB" in failed["bound_m"].message
    assert failed["bound_m"].critical == critical
    assert results.read_facts("recruitment")["models"]["m"]["at_bound"]
    assert {"residual_series", "jackknife", "bootstrap", "profile"} <= figures


def test_a_tie_reaches_the_checks_and_a_failed_refit_is_named(tmp_path):
    table = HISTORY[:11].assign(
        ssb_t=[1, 2, 3, 4, 100, 200, 300, 400, 50, 60, 70.0],
        recruits=[0.5, 1.8, 3.3, 8, 10, 18, 22, 40, 90, 70, 120.0],
    )
    models = {"m": split("1988-1990", "1980-1987") | {"fit": "least_absolute"}}
    results, failed, _ = run(write_stock(tmp_path, table, models))
    assert "a 0.9 to 1.1; b 16.3636 to 24.4444" in failed["tie_m"].message
    assert "jackknife: 1988-1990" in failed["refits"].message
    refits = results.read("recruitment/jackknife")
    assert refits["a"].isna().tolist() == (refits["year"] >= 1988).tolist()
    assert "pairs" in failed


def test_the_unfished_stock_agrees_with_frasyr(tmp_path):
    case = REFERENCE / "stock_recruit"
    table = pd.read_csv(case / "pairs.csv").set_axis(["year", "ssb_t", "recruits"], axis="columns")
    biology, expected = pd.read_csv(case / "biology.csv"), pd.read_csv(case / "fits.csv").iloc[0]
    data = {"weight": biology["waa"].tolist(), "maturity": biology["maa"].tolist()}
    models = {"m": STICK, "doomed": STICK | {"given": {"a": 0.003, "b": 2e5, "sd": 0.3}}}
    data["natural_mortality"] = 0.5
    folder = write_stock(tmp_path, table.assign(catch_t=1e5), models, data=data)
    results, failed, _ = run(folder)
    found = results.read("recruitment/fits").loc[0, ["sb0_t", "r0", "b0_t", "steepness"]]
    assert found.tolist() == pytest.approx(expected[["SB0", "R0", "B0", "h"]].tolist(), rel=2e-3)
    assert "replacement_doomed" in failed and "replacement_m" not in failed


@pytest.mark.parametrize(("crowded", "panels"), [(False, 1), (True, 2)])
def test_year_classes_never_overlap_and_a_crowd_is_enlarged(tmp_path, crowded, panels):
    table = history(simulate(Form.HOCKEY_STICK, seed=3, n=60))
    table["ssb_t"] = np.linspace(1e4, 3e5, 60)
    if crowded:
        table.loc[0, ["ssb_t", "recruits"]] = [5e6, 5e4]
    stock, pairs, fitted = fit_stock(write_stock(tmp_path, table, {"m": STICK}))
    fits, residuals = recruitment.parameters(fitted), recruitment.residuals(pairs, fitted)
    figure = recruitment_figures.curve(stock, "m", fits, residuals)
    figure.set_dpi(600)  # so that glyphs are not rounded to whole pixels
    figure.draw_without_rendering()
    # The text's own extent leaves out any leader.
    boxes = [Text.get_window_extent(text) for panel in figure.axes for text in panel.texts]
    assert len(figure.axes) == panels and len(boxes) > 30
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_year_that_ties_for_most_influence_is_named_too(tmp_path):
    twice = HISTORY.copy()
    outlier = [HISTORY["ssb_t"].max(), 30 * HISTORY["recruits"].max()]
    twice.loc[twice["year"].isin([1985, 2000]), ["ssb_t", "recruits"]] = outlier
    stock = shigen.read_stock(write_stock(tmp_path, twice, {"m": {"form": "ricker"}}))
    largest = shigen.fit_recruitment(stock).facts["diagnostics"]["jackknife"]["largest"]["b"]
    assert sorted([largest["year"], *largest["similar_years"]]) == [1985, 2000]

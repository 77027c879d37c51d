"""Rule 1B: constant recruitment and the proxies for Fmsy, against frasyr and closed forms."""

import re

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.errors import InputError
from shigen.numerics.forecast.policies import ControlRule
from shigen.numerics.forecast.simulation import simulate
from shigen.sections.cases.wording import described
from shigen.sections.recruitment.pins import pins as recruitment_pins
from shigen.sections.reference_points.assessment import pins
from shigen.sections.reference_points.model import msy
from shigen.sections.reference_points.per_recruit import proxy_multiplier
from shigen.sections.reference_points.settings import SprTarget
from shigen.stock.keys import edited
from tests.projection.stocks import CURVE, write_stock
from tests.projection.worlds import load_case, read

CONSTANT = {"adopted": "m", "models": {"m": {"form": "constant", "given": None}}}
PROXIES = {
    "F30%SPR": {"spr_percent": 30},
    "F40%SPR": {"spr_percent": 40},
    "Fmax": "f_max",
    "F0.1": "f_0.1",
}
LIMITS = {
    "lowest_ssb": "lowest_ssb",
    "0.1sb0": {"share_of_sb0": 0.1},
    "given_ssb": {"ssb_t": 250_000},
}
COLUMNS = {
    "ssb_t": "ssb",
    "biomass_t": "biomass",
    "catch_t": "catch",
    "exploitation_rate": "U",
    "f_multiplier": "F_over_F_current",
    "spr_percent": "percent_spr",
}


@pytest.fixture(scope="module")
def frasyrs(tmp_path_factory):
    """The stock of the reference cases, from its history."""
    history = tmp_path_factory.mktemp("proxy") / "history.csv"
    read("proxy_paths", "history").rename(columns={"ssb": "ssb_t"}).to_csv(history, index=False)
    biology = read("proxy_paths", "biology")
    by_age = {"weight": "waa", "maturity": "maa", "natural_mortality": "M"}
    return shigen.make_stock(
        name="試験系群",
        assessment_year=2020,
        units={"numbers": "百万尾", "weight": "g"},
        ages="0-3",
        data={"history": history} | {key: biology[name].tolist() for key, name in by_age.items()},
        current={"f": biology["F_current"].tolist()},
        recruitment={"adopted": "m", "models": {"m": {"form": "constant", "years": "1985-2017"}}},
        reference_points={},
        projection={"start": {"year": 2020, "numbers": {1: 1200, 2: 500, 3: 200}}},
    )


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    return shigen.read_stock(write_stock(tmp_path_factory.mktemp("1b"))).replace(
        recruitment=CONSTANT
    )


def points_of(stock, model="m", **settings):
    table = shigen.find_reference_points(stock, **settings).points
    return table[table["model"] == model].set_index("point")


def agrees(row, name, tolerance=1e-4):
    expected = read("proxy_deterministic", "reference_points").set_index("point").loc[name]
    ours = {theirs: row[column] for column, theirs in COLUMNS.items()}
    return ours == pytest.approx(expected[list(ours)].to_dict(), rel=tolerance)


def test_recruitment_is_frasyrs_flat_hockey_stick(frasyrs):
    (fit,) = shigen.fit_recruitment(frasyrs).fits.to_dict("records")
    expected = load_case("proxy_paths").settings["recruitment"]
    for name in ("a", "b", "sd"):
        assert fit[name] == pytest.approx(expected[name], rel=1e-7)
    assert fit["mean_recruits"] == pytest.approx(expected["a"] * expected["b"], rel=1e-7)


@pytest.mark.parametrize("name", PROXIES)
def test_targets_are_the_exact_means_where_frasyr_simulates(frasyrs, name):
    points = points_of(frasyrs, target=PROXIES[name])
    assert agrees(points.loc["target"], name, 3e-3 if name == "F0.1" else 1e-4)
    assert agrees(points.loc["unfished"], "unfished")
    assert points.loc["target", "ssb_se_t"] == 0


@pytest.mark.parametrize("name", LIMITS)
def test_limits(frasyrs, name):
    assert agrees(points_of(frasyrs, limit=LIMITS[name]).loc["limit"], name)


@pytest.mark.parametrize("share", [0.1, 0.2])
def test_a_limit_is_the_biomass_itself_where_frasyr_gives_what_its_search_reached(frasyrs, share):
    points, lowest = points_of(frasyrs, ban={"share_of_limit": share}), 105746.8404
    assert read("proxy_paths", "history")["ssb"].min() == lowest
    assert list(points.loc[["limit", "ban"], "ssb_t"]) == pytest.approx(
        [lowest, share * lowest], rel=1e-12
    )
    assert np.isnan(points.loc["ban", "catch_t"])


def test_simulated_points_follow_frasyrs_deviations():
    case = load_case("proxy_paths")
    equilibrium, expected = case.equilibrium, read("proxy_paths", "reference_points")
    found = {
        "lowest_ssb": msy.at_ssb(equilibrium, read("proxy_paths", "history")["ssb"].min()),
        "0.1sb0": msy.at_ssb(equilibrium, 0.1 * msy.unfished(equilibrium).outcome.season.ssb),
        "given_ssb": msy.at_ssb(equilibrium, 250_000),
    }
    for name, target in PROXIES.items():
        proxy = SprTarget(**target) if isinstance(target, dict) else target
        multiplier = proxy_multiplier(proxy, case.world.biology[-1], case.f_current)
        found[name] = msy.at_multiplier(equilibrium, multiplier)
    for name, point in found.items():
        theirs = expected.set_index("point").loc[name, ["ssb", "catch", "F_over_F_current"]]
        assert [point.ssb, point.catch, point.multiplier] == pytest.approx(
            list(theirs), rel=3e-3 if name == "F0.1" else 1e-4
        )


def test_paths_under_the_rule():
    case = load_case("proxy_projection")
    rule = case.settings["hcr"]
    policy = ControlRule(case.f_target, rule["beta"], rule["SB_limit"], rule["SB_ban"])
    years = list(simulate(case.world, [*case.lead_in, *[policy] * (case.world.years - 2)]))[1:]
    paths = read("proxy_projection", "paths").sort_values(["year", "sim"])
    np.testing.assert_allclose(np.ravel([y.season.ssb for y in years]), paths["ssb"], rtol=1e-7)
    np.testing.assert_allclose(np.ravel([y.catch for y in years]), paths["catch"], rtol=1e-7)


@pytest.mark.parametrize(
    "variation",
    [{}, {"bias_correction": False, "stocking": 800}, {"residuals": "backward"}],
    ids=str,
)
def test_a_long_projection_at_the_proxy_ends_at_the_exact_target(stock, variation):
    points = shigen.find_reference_points(stock, limit={"ssb_t": 1}, **variation)
    last = shigen.project(points, replicates=2000, until=2050).by_beta.iloc[-1]
    target = points.points.set_index("point").loc["target"]
    assert (last["beta"], target["spr_percent"]) == (1, pytest.approx(30))
    assert abs(last["mean_ssb_t"] - target["ssb_t"]) < 4 * last["ssb_se_t"]
    assert abs(last["mean_catch_t"] - target["catch_t"]) < 4 * last["catch_se_t"]


def test_the_lowest_biomass_leaves_out_the_extra_year_that_frasyr_counts(tmp_path):
    def collapse(_, f):
        f[2019] = 4.0

    folder = write_stock(tmp_path, tables=collapse, vpa={"extra_year": {"recruits": 100}})
    fit = shigen.fit_vpa(shigen.read_stock(folder).replace(recruitment=CONSTANT))
    ssb = fit.by_year.set_index("year")["ssb_t"]
    assert ssb[2020] < ssb[:-1].min() == pytest.approx(points_of(fit).loc["limit", "ssb_t"])


def test_a_curve_keeps_its_msy_beside_constant_recruitment(stock):
    curve = {"models": {"hs": {"form": "hockey_stick", "given": CURVE}}}
    both = stock.replace(recruitment=curve | {"adopted": "hs"}, reference_points={"limit": 0.5})
    models = shigen.find_reference_points(both).facts["models"]
    assert [models[name]["limit"]["symbol"] for name in ("hs", "m")] == ["SB0.5msy", "SBmin"]
    assert [models[name]["words"]["f"] for name in ("hs", "m")] == ["Fmsy", "F30%SPR"]


@pytest.mark.parametrize(("target", "name"), [(None, "F30%SPR"), ("f_0.1", "Ftarget")])
def test_pins_hold_the_advice(stock, target, name):
    before = shigen.project(stock.replace(reference_points={"target": target}))
    found = [pin for own in (recruitment_pins, pins) for pin in own(before.stock, before.results)]
    edits = {key: value for pin in found for key, value in pin.edits}
    after = shigen.project(before.stock.replace(**edited(before.stock.written, edits)))
    model = after.results.read_facts("reference_points")["models"]["m"]
    assert (len(found), model["pinned"], model["words"]["f"]) == (2, True, name)
    assert after.abc_t == pytest.approx(before.abc_t, rel=1e-4)


def test_recruitment_that_follows_the_spawners_or_the_years_is_flagged(frasyrs, stock, tmp_path):
    def failed(own):
        return set(shigen.fit_recruitment(own).checks.query("not passed")["name"])

    history = pd.DataFrame({"year": range(1985, 2020), "ssb_t": np.resize([3e5, 1e5, 2e5], 35)})
    history.assign(recruits=np.linspace(5000, 2000, 35)).to_csv(tmp_path / "h.csv", index=False)
    assert failed(frasyrs) == {"independent_of_ssb"}
    assert failed(frasyrs.replace(data={"history": tmp_path / "h.csv"})) == {"no_trend"}
    assert failed(stock) == set()


def test_a_limit_above_the_target_is_critical_where_frasyr_checks_nothing(stock):
    checks = shigen.find_reference_points(stock, target={"spr_percent": 5}).checks
    assert "limit_below_target_m" in set(checks.query("critical and not passed")["name"])


def test_a_case_is_described_in_the_rules_own_words(stock):
    def said(base, case):
        return "".join(str(piece) for sentence in described(base, case) for piece in sentence)

    levels = {"limit": {"share_of_sb0": 0.2}, "ban": 0}
    years = {"models": {"m": {"years": "2005-2019"}}}
    words = said(stock, stock.replace(reference_points=levels, recruitment=years))
    assert "（基本ケースは過去最低の親魚量）" in words
    assert not re.search("MSY|再生産|加入乱獲", words)
    curve = stock.replace(recruitment={"models": {"m": {"form": "ricker"}}})
    assert "加入乱獲" in said(curve, stock)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"reference_points": {"limit": 0.6}}, "limit.*rule 1B does not estimate"),
        ({"reference_points": {"target": "F30"}}, "target.*no proxy for Fmsy"),
        ({"reference_points": {"target": {"spr": 30}}}, "spr_percent"),
        ({"reference_points": {"target": {"spr_percent": 0.3}}}, "target.spr_percent"),
        ({"reference_points": {"limit": "lowest"}}, "limit.*lowest_ssb"),
        ({"reference_points": {"limit": {"share_of_limit": 0.5}}}, "share of itself"),
        ({"reference_points": {"density_dependent_weight": "both"}}, "do not change with F"),
        ({"recruitment": {"models": {"m": {"autocorrelation": "joint"}}}}, "backward"),
        ({"recruitment": {"models": {"m": {"fit": "least_absolute"}}}}, "geometric mean"),
        ({"reference_points": {"target": "f_max"}, "current": {"f": [0, 0, 0, 1]}}, "is Fmax"),
    ],
)
def test_refusals(stock, changes, said):
    with pytest.raises(InputError, match=said):
        shigen.find_reference_points(stock.replace(**changes)).points  # noqa: B018

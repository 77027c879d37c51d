"""The options that frasam's cases lack, against the equations written out again in NumPy."""

import numpy as np
import pytest
from scipy import stats

import shigen
from shigen.sections.sam import setup
from shigen.sections.sam.inputs import SamInputs
from shigen.sections.sam.model import starts
from tests.sam.stocks import drawn, stock_of, trial, truth

SIMULATED = drawn(years=10)
WEIGHT, SHARE = truth.WEIGHT[:, None], np.array([0.1, 0.3, 0.5, 0.9, 1.0])
CURVES = {
    "beverton_holt": lambda s, a, b, k: a * s / (1 + b * s),
    "ricker": lambda s, a, b, k: a * s * np.exp(-b * s),
    "hockey_stick": lambda s, a, b, k: a * np.minimum(s, b),
    "bent_hockey_stick": lambda s, a, b, k: (
        a * b * np.where(s < b, (s / b) ** (1 - (s / b) ** k), 1)
    ),
    "constant": lambda s, a, b, k: a + 0 * s,
    "proportional": lambda s, a, b, k: a * s,
}


def by_hand(stock, p, u):
    """Return J of a stock with one index, `egg_survey`, and with the usual groups."""
    sam, first = stock.settings.sam, stock.ages[0]
    index, sd = sam.indices["egg_survey"], {k: np.exp(v) for k, v in p.items()}
    n, f = np.exp(u["log_n"]), np.exp(u["log_f"][[0, 1, 2, 3, 3]])
    z, distance = f + truth.M, np.abs(np.arange(4) - np.arange(4)[:, None])
    rho = 1 / (1 + np.exp(-p["logit_rho"]))
    correlation = rho ** (distance if sam.f_correlation == "by_distance" else distance > 0)
    steps = stats.multivariate_normal(cov=correlation * sd["log_sigma_f"] ** 2)
    total = steps.logpdf(np.diff(u["log_f"]).T).sum()

    ssb = truth.WEIGHT * truth.MATURITY @ n
    b = sd["log_b"]
    if sam.break_point_range_t:
        b = np.exp(np.interp(b / (1 + b), [0, 1], np.log(sam.break_point_range_t)))
    for y in range(first + 1, n.shape[1]):
        expected = np.roll(n[:, y - 1] * np.exp(-z[:, y - 1]), 1)
        expected[-1] += expected[0] * stock.settings.plus_group
        (expected[0],) = CURVES[sam.recruitment](ssb[y - first], sd["log_a"], b, sd["log_k"])
        errors = [*sd["log_sigma_numbers"], *[0.01] * 4]
        total += stats.norm.logpdf(np.log(n[:, y]), np.log(expected), errors).sum()

    catch = np.log(SIMULATED.catch.to_numpy() / (n * f / z * (1 - np.exp(-z))))
    total += stats.norm.logpdf(catch, 0, sd["log_sigma_catch"]).sum()
    x = n if index.of == "numbers" else n * WEIGHT
    if index.selected or index.catch_share:
        own = f * (SHARE[:, None] if index.catch_share else 1)
        x = (
            x
            * own
            / {"max": own.max(0), "mean": own.mean(0), "oldest": own[-1]}[sam.selectivity_scale]
        )
    seen = np.log(SIMULATED.indices.loc["egg_survey"] / x[1:4].sum(axis=0))
    return -(total + stats.norm.logpdf(seen, p["log_q"], sd["log_sigma_index"]).sum())


@pytest.mark.parametrize(
    ("first_age", "plus_group", "sam", "index"),
    [
        (0, True, {"recruitment": "hockey_stick"}, {"of": "numbers"}),
        (1, True, {"recruitment": "bent_hockey_stick"}, {"selected": True}),
        (2, False, {"recruitment": "ricker", "f_correlation": "common"}, {}),
        (0, True, {"recruitment": "hockey_stick", "break_point_range_t": [2e4, 4e5]}, {}),
        (0, False, {"recruitment": "constant"}, {"catch_share": SHARE.tolist()}),
        (
            0,
            True,
            {"recruitment": "proportional", "selectivity_scale": "oldest"},
            {"selected": True},
        ),
    ],
)
def test_the_joint_likelihood_at_arbitrary_values(first_age, plus_group, sam, index):
    index = {"of": "biomass", "ages": f"{first_age + 1}-{first_age + 3}"} | index
    stock = stock_of(
        SIMULATED,
        plus_group=plus_group,
        data={"catch_at_age": SIMULATED.catch.rename(lambda age: age + first_age)},
        sam=sam | {"indices": {"age0_survey": None, "age1_survey": None, "egg_survey": index}},
    )
    s, rng = setup.build(SamInputs(stock)), np.random.default_rng(1)
    p = {name: rng.normal(start, 0.2) for name, start in starts.parameters(s).items()}
    u = {"log_n": np.log(SIMULATED.numbers), "log_f": np.log(SIMULATED.f[:-1])}
    u = {name: rng.normal(true.to_numpy(), 0.02) for name, true in u.items()}
    log_q = p["log_level"] - starts.data(s)["log_usual"]
    expected = by_hand(stock, p | {"log_q": log_q}, u)
    assert starts.build(s).joint(p, u) == pytest.approx(expected, rel=1e-10)


def test_the_units_do_not_matter():
    stock = stock_of(drawn(), sam={"indices": {"age0_survey": {"exponent": "estimate"}}})
    catch, weight = 1e3 * stock.data.catch_at_age, (truth.WEIGHT / 1e3).tolist()
    small = stock.replace(
        units={"numbers": "尾", "weight": "kg"}, data={"catch_at_age": catch, "weight": weight}
    )
    usual, other = shigen.fit_sam(stock), shigen.fit_sam(small)
    np.testing.assert_allclose(other.by_year["ssb_t"], usual.by_year["ssb_t"] / 1e3, rtol=1e-4)
    assert other.fit["aic"][0] == pytest.approx(usual.fit["aic"][0], abs=1e-5)


@pytest.mark.slow
def test_intervals_hold_the_truth_about_as_often_as_they_claim():
    """benchmarks/sam_coverage.py is the full study."""
    trials = [trial(drawn(seed, years=25)).set_index("quantity").loc["ssb"] for seed in range(12)]
    assert sum(one["covered"] for one in trials) >= 8
    errors = [np.log(one["ratio"]) / (one["se"] / one["estimate"]) for one in trials]
    assert 0.6 < np.std(errors) < 1.6

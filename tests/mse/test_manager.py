"""The manager, against frasyr's cases and against an inner projection run by brute force."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtri

from shigen.numerics.curves import Form, median_recruits
from shigen.numerics.forecast.deviations import Backward, Draws, Lognormal, Resampled
from shigen.numerics.forecast.operating_model import OperatingModel, Start
from shigen.numerics.forecast.policies import ChangeLimit, ConstantF, ControlRule, GivenCatch
from shigen.numerics.forecast.recruitment import Source, draw_recruitment
from shigen.numerics.forecast.simulation import simulate
from shigen.numerics.forecast.summaries import project, side_by_side
from shigen.sections.mse.model.manager import Manager, without_noise
from tests.projection.worlds import BIOLOGY, FORMS, F, load_case, read, small_world, source

RULE = ControlRule(F, 0.8, 220_000, 40_000)
PRECOCIOUS = replace(BIOLOGY, maturity=np.array([0.3, 0.7, 1, 1]))
BIOLOGIES = {
    "usual": BIOLOGY,
    "late maturity": replace(BIOLOGY, maturity=np.array([0, 0, 1, 1.0])),
    "recruits spawn": PRECOCIOUS,
    "age 1": replace(PRECOCIOUS, first_age=1),
    "age 2": replace(BIOLOGY, first_age=2),
    "caught early": replace(BIOLOGY, catch_timing=0.1),
    "baranov, no plus group": replace(BIOLOGY, baranov=True, plus_group=False),
}


def managed(world, sources, policies):
    manager = Manager(world, sources, F)
    return list(simulate(world, manager.applying(policies))), manager.quotas


def frasyr_case(name, shortcut):
    case = load_case(name)
    given, hcr = case.settings["assumed_recruitment"], case.settings["hcr"]
    process = Lognormal(given["sd"], given["rho"], given["last_residual"])
    assumed = Source(FORMS[given["model"]], given["a"], given["b"], process)
    rule = ControlRule(case.f_target, hcr["beta"], hcr["SB_limit"], hcr["SB_ban"])
    manager = Manager(case.world, [without_noise(assumed) if shortcut else assumed], case.f_target)
    policies = [*case.lead_in, *[rule] * (case.world.years - 2)]
    return project(case.world, manager.applying(policies))


def test_the_shortcut_follows_frasyrs_paths():
    found, expected = frasyr_case("mse", shortcut=True), read("mse", "paths")
    for name in ("ssb", "catch", "biomass"):
        paths = expected.pivot(index="year", columns="sim", values=name)
        np.testing.assert_allclose(getattr(found, name)[1:], paths, rtol=2e-3)


@pytest.mark.parametrize(("name", "tolerance"), [("mse", 5e-4), ("mse_stochastic_manager", 3e-2)])
def test_means_agree_with_frasyr(name, tolerance):
    found = frasyr_case(name, shortcut=name == "mse")
    expected = read(name, "summary").query("management == 'forecast_abc'")
    np.testing.assert_allclose(found.ssb[1:].mean(axis=1), expected["ssb_mean"], rtol=tolerance)
    np.testing.assert_allclose(found.catch[1:].mean(axis=1), expected["catch_mean"], rtol=tolerance)


@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize("biology", BIOLOGIES.values(), ids=BIOLOGIES)
def test_a_right_manager_without_noise_gives_the_projection(form, biology):
    truth = source(form, sd=0.0, rho=0.6, last=-0.5)
    world = small_world(
        truth,
        biology=biology,
        given_recruits={5: np.full(6, 900.0)},
        stocked=np.full((12, 6), 100.0),
    )
    policies = [RULE] * 3 + [GivenCatch(F, 30_000)] + [RULE] * 4 + [ChangeLimit(RULE, 0.9, 1.1)] * 4
    found = project(world, Manager(world, [truth], F).applying(policies))
    expected = project(world, policies)
    np.testing.assert_allclose(found.catch, expected.catch, rtol=1e-7)
    np.testing.assert_allclose(found.ssb, expected.ssb, rtol=1e-7)


def even_normal(count):
    """Return evenly spread pairs of normal deviates and their weights, oversampling the tails."""
    middle = np.arange(count) + 0.5
    z = 1.5 * ndtri([middle / count, middle * (np.sqrt(5) - 1) / 2 % 1])
    return *z, np.exp(-(z**2).sum(axis=0) * (1 - 1.5**-2) / 2)


def inner_mean(world, outcomes, year, replicate, assumed, rule, count=2**15):
    """Run the inner projection as the method describes it, from the numbers of two years ago."""
    lag, seen = world.biology[0].first_age, outcomes[: year - 1]
    ssb = np.array([*world.start.earlier_ssb, *(o.season.ssb[replicate] for o in seen)])
    recruits = np.array([o.season.numbers[0, replicate] for o in seen])
    medians = median_recruits(assumed.form, assumed.a, assumed.b, ssb[: len(seen)])
    residuals, process = np.log(recruits / medians), assumed.process
    if isinstance(process, Resampled):
        pool = np.exp(np.append(process.pool, residuals[1:]))
        pool = (pool / pool.mean())[-process.block_years if isinstance(process, Backward) else 0 :]
        factors, weights = np.array([np.repeat(pool, pool.size), np.tile(pool, pool.size)]), None
    else:
        first, second, weights = even_normal(count)
        first = process.rho * residuals[-1] + process.sd * first
        factors = np.exp(
            np.array([first, process.rho * first + process.sd * second]) - process.bias
        )
    drawn = draw_recruitment([assumed], Draws(1, factors.shape[1]), 2, first_is_known=True)
    inner = OperatingModel(
        Start(seen[-1].season.numbers[:, replicate], ssb[len(ssb) - 1 - lag : -1]),
        world.biology[:3],
        replace(drawn, factors=np.vstack([factors[:1], factors])),
    )
    known = [ConstantF(o.f_at_age[:, replicate]) for o in outcomes[year - 2 : year]]
    return np.average(project(inner, [*known, rule]).catch[2], weights=weights)


def assert_true_mean(biology, assumed, rule, replicates=2):
    world = small_world(source(Form.BEVERTON_HOLT, sd=0.5), biology=biology, replicates=replicates)
    outcomes, quotas = managed(world, [assumed], [ConstantF(F), ConstantF(F), RULE, RULE, rule])
    expected = [inner_mean(world, outcomes, 4, i, assumed, rule) for i in range(replicates)]
    np.testing.assert_allclose(quotas[4], expected, rtol=0.01)
    return quotas[4]


@pytest.mark.parametrize("form", Form)
@pytest.mark.parametrize("biology", BIOLOGIES.values(), ids=BIOLOGIES)
def test_the_abc_is_the_mean_of_the_inner_projection(form, biology):
    assert_true_mean(biology, source(form, sd=0.7, rho=0.5), RULE)


@pytest.mark.parametrize("biology", [BIOLOGY, PRECOCIOUS])
@pytest.mark.parametrize(
    "rule",
    [
        ControlRule(F, 0.8, 2_500_000, 600_000),  # only a rare year class opens the fishery
        ControlRule(F, 0.8, 301_000, 300_000),  # almost a step
        ControlRule(10 * F, 1.0, 220_000, 40_000),
        ControlRule(40 * F, 1.0, 220_000, 40_000),  # beyond the polynomial
    ],
)
def test_the_abc_is_the_mean_under_awkward_rules(biology, rule):
    assert (assert_true_mean(biology, source(sd=0.7), rule) > 0).all()


@pytest.mark.parametrize("biology", [BIOLOGY, PRECOCIOUS])
@pytest.mark.parametrize("process", [Resampled, Backward])
def test_a_resampling_manager_adds_the_years_seen_to_the_pool(biology, process):
    pool = np.random.default_rng(3).normal(0, 0.6, 14)
    assert_true_mean(biology, replace(source(), process=process(pool)), RULE)


def test_an_averaging_manager_weights_the_models_catches():
    world, policies = small_world(), [ConstantF(F)] * 2 + [RULE]
    models = [source(weight=3.0), source(Form.RICKER, rho=0.4, last=0.3, weight=1.0)]
    each = [managed(world, [model], policies)[1][2] for model in models]
    together = managed(world, models, policies)[1][2]
    np.testing.assert_allclose(together, 0.75 * each[0] + 0.25 * each[1])


def test_the_abc_ignores_the_two_recruitments_that_the_manager_cannot_know():
    world, policies = small_world(biology=PRECOCIOUS), [ConstantF(F)] * 5 + [RULE]

    def quota(lucky_years):
        factors = world.recruitment.factors.copy()
        factors[lucky_years] *= 3
        changed = replace(world, recruitment=replace(world.recruitment, factors=factors))
        return managed(changed, [source(rho=0.5)], policies)[1][5]

    np.testing.assert_allclose(quota([4, 5]), quota([]), rtol=1e-9)
    assert (quota([3]) > 1.1 * quota([])).all()


def test_a_closure_on_a_change_limit_rests_on_the_forecast():
    world = small_world(given_recruits={1: np.full(6, 1.0), 2: np.full(6, 1.0)})
    limited = ChangeLimit(ControlRule(F, 0.8, 2e6, 1e6), lower=0.9)
    lead_in = [ConstantF(F)] * 2
    outcomes, kept = managed(world, [source()], [*lead_in, limited])
    _, closed = managed(world, [source()], [*lead_in, replace(limited, closes_at=1e6)])
    np.testing.assert_allclose(kept[2], 0.9 * outcomes[1].catch)
    assert not closed[2].any()


def test_results_depend_neither_on_threads_nor_on_the_other_replicates():
    def catches(replicates, threads):
        world = small_world(replicates=replicates)

        def run(beta):
            manager = Manager(world, [source(Form.RICKER, rho=0.3)], F)
            return project(world, manager.applying([replace(RULE, beta=beta)] * 12)).catch

        return np.array(side_by_side(run, [0.2, 0.6, 1.0], threads))

    alone = catches(600, 1)
    np.testing.assert_array_equal(catches(600, 3), alone)
    np.testing.assert_allclose(catches(300, 1), alone[..., :300], rtol=1e-9)

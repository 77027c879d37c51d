"""Small models, and an explicit age-structured stock to hold them against."""

from dataclasses import replace

import numpy as np

from shigen.numerics.curves import Form
from shigen.sections.delay_difference.model.growth import Growth
from shigen.sections.delay_difference.model.laplace import first_guess
from shigen.sections.delay_difference.model.layout import lay_out
from shigen.sections.delay_difference.model.model import Model, Priors, Survey
from shigen.sections.delay_difference.model.posterior import Posterior

YEARS = 9
LIFETIME = 110  # years; at M = 0.5, what is left then is far below the tests' tolerance
BH, HS = Form.BEVERTON_HOLT, Form.HOCKEY_STICK
# Steps in a year, curve and age at recruitment.
KINDS = [(1, BH, 0), (1, HS, 0), (12, BH, 0), (12, HS, 0), (1, BH, 2), (12, HS, 1)]


def small_model(steps, form, recruit_age=0):
    rng = np.random.default_rng(steps)
    monthly = steps == 12

    def survey(name, counted, months, **options):
        values = rng.lognormal(0, 0.3, YEARS)
        values[2] = np.nan
        return Survey(name, values, np.array(counted), steps=months if monthly else (0,), **options)

    yearly = rng.lognormal(np.log(1.5e5), 0.2, YEARS)
    return Model(
        form=form,
        growth=Growth(6.1, 0.997, 3.3) if monthly else Growth(92.0, 0.98, 16.0),
        natural_mortality=0.5,
        maturity=np.array([0.1 * recruit_age, 0.5, 0.9, 0.95]),
        yearly_catch=yearly,
        split_catch=rng.lognormal(9.4, 0.2, (4, 12)) if monthly else yearly[:, None],
        surveys=(
            survey("young", [1.0, 0, 0, 0], (8, 9, 10, 11, 12), q_breaks=(5,)),
            survey("spring", [0, 1.0, 0, 0], (2, 3, 4), of="numbers"),
            survey("old", [0, 0, 0.5, 1], tuple(range(10, 17))),
            survey("all", [1.0, 1, 1, 1], (1, 2, 3), of="numbers"),
        ),
        priors=Priors(
            ssb0=(1e5, 1e7),
            depletion=(0.01, 0.99),
            shape=(0.201, 1) if form == BH else (1e4, 1e7),
            f=(0.01, 0.5) if monthly else (0.1, 2),
            sigma_r=(0.01, 1),
            sigma_catch=(0.01, 1),
            sigma_f=(0.01, 0.3),
            sigma_season=(0.01, 0.5),
            sigma_index=(0.01, 2),
        ),
        recruit_step=3 if monthly else 0,
        recruit_age=recruit_age,
    )


def with_priors(model, **bounds):
    return replace(model, priors=replace(model.priors, **bounds))


def some_stock(model, seed=0):
    """Return a posterior of one arbitrary draw."""
    layout = lay_out(model)
    x = first_guess(model, layout)
    x += np.random.default_rng(seed).normal(0, 0.2, len(x))
    return Posterior(model, x[None], np.full((1, len(layout.freedom)), 0.3), seed=1)


class Cohorts:
    """Every cohort followed step by step. Years count from the first of the data."""

    def __init__(self, model, first_recruits, first_f, recruits, f):
        self.model, steps = model, model.steps
        self.born = np.arange(-LIFETIME, len(recruits))
        self.recruits = np.append(np.full(LIFETIME, first_recruits), recruits)
        self.f = np.concatenate([np.resize(first_f, LIFETIME * steps), f.ravel(), f[-1]])
        self.died = np.append(0, np.cumsum(self.f + model.natural_mortality / steps))
        weights = [model.growth.w0]
        for _ in self.f:
            weights.append(model.growth.omega + model.growth.rho * weights[-1])
        self.weights = np.array(weights)

    def total(self, year, step, shares=(1.0,), of="biomass"):
        now = (LIFETIME + year) * self.model.steps + step
        entered = (LIFETIME + self.born) * self.model.steps + self.model.recruit_step
        here = (entered <= now) & (self.born <= year)
        alive = self.recruits[here] * np.exp(self.died[entered[here]] - self.died[now])
        size = self.weights[now - entered[here]] if of == "biomass" else 1
        return np.sum(alive * size * np.take(shares, year - self.born[here], mode="clip"))

    def ssb(self, year):
        return self.total(year, self.model.recruit_step, self.model.maturity)

    def tracked(self, survey, year):
        return np.mean([self.total(year, step, survey.counted, survey.of) for step in survey.steps])

    def catch(self, year, step):
        f = self.f[(LIFETIME + year) * self.model.steps + step]
        z = f + self.model.natural_mortality / self.model.steps
        return f / z * (1 - np.exp(-z)) * self.total(year, step)


def steady(model, recruits, f):
    """Return a stock that has always had these recruits and this F by step."""
    return Cohorts(model, recruits, f, np.full(2, recruits), np.tile(f, (2, 1)))


def mean_recruits(model, ssb0, shape, ssb):
    r0 = ssb0 / steady(model, 1.0, np.zeros(model.steps)).ssb(0)
    if model.form == HS:
        return r0 / shape * np.minimum(ssb, shape)
    return 4 * shape * r0 / (5 * shape - 1) * ssb / (ssb0 * (1 - shape) / (5 * shape - 1) + ssb)

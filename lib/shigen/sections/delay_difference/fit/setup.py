"""From a stock's settings and tables to a model's arrays."""

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem, suggestion
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs
from shigen.sections.delay_difference.model.growth import Growth, fit_growth, mean_weights
from shigen.sections.delay_difference.model.model import Model, Priors, Survey
from shigen.sections.delay_difference.settings import ModelSettings
from shigen.stock.stock import Stock, required


def build_model(stock: Stock, name: str) -> Model:
    """Return the data, biology and priors of one of `delay_difference.models`."""
    inputs = DelayDifferenceInputs(stock)
    own = _model_settings(inputs, name)
    yearly = np.array(inputs.all_catches[inputs.years], dtype=np.float64)
    monthly = own.step == "month"
    split = (
        inputs.monthly_catch.loc[inputs.monthly_years].to_numpy() if monthly else yearly[:, None]
    )
    return Model(
        form=Form[own.form.upper()],
        growth=_growth(inputs, own).scaled(stock.units.to_tonnes),
        natural_mortality=float(inputs.natural_mortality[0]),
        maturity=inputs.maturity,
        yearly_catch=yearly,
        split_catch=split,
        surveys=tuple(_survey(inputs, index, monthly) for index in inputs.settings.indices),
        priors=_priors(inputs, own),
        recruit_step=inputs.position(inputs.settings.recruit_month) if monthly else 0,
        recruit_age=stock.ages[0],
    )


def growth_constants(stock: Stock, name: str) -> pd.DataFrame:
    """Return a model's omega, rho and w0, in the stock's unit of weight, and its M."""
    inputs = DelayDifferenceInputs(stock)
    own = _model_settings(inputs, name)
    given = getattr(inputs.settings.growth, own.step) is not None
    row = {"model": name, "step": own.step, **vars(_growth(inputs, own)), "given": given}
    return pd.DataFrame([row | {"natural_mortality": inputs.natural_mortality[0]}])


def _model_settings(inputs: DelayDifferenceInputs, name: str) -> ModelSettings:
    models = inputs.settings.models
    if name not in models:
        cause = msg("there is no model `{name}`", name=name)
        raise InputError(Problem("delay_difference.models", cause, suggestion(name, models)))
    return models[name]


def _growth(inputs: DelayDifferenceInputs, own: ModelSettings) -> Growth:
    if given := getattr(inputs.settings.growth, own.step):
        return Growth(given.omega, given.rho, given.w0)
    curve = required(inputs.settings.growth.curve, "delay_difference.growth.curve")

    def weight(age: Floats) -> Floats:
        return np.asarray(
            curve.a * (-curve.l_inf * np.expm1(-curve.k * (age - curve.t0))) ** curve.b
        )

    steps, scale = (12, np.log) if own.step == "month" else (1, np.positive)
    edges = inputs.stock.ages[0] + np.arange(curve.years * steps + 1) / steps
    return fit_growth(mean_weights(weight, edges), scale)


def _survey(inputs: DelayDifferenceInputs, name: str, monthly: bool) -> Survey:
    index = inputs.settings.indices[name]
    return Survey(
        name=name,
        values=np.array(inputs.index_values(name), dtype=np.float64),
        counted=inputs.index_shares(name),
        of="numbers" if index.of == "numbers" else "biomass",
        steps=inputs.index_steps(name) if monthly else (0,),
        q_breaks=tuple(year - inputs.years[0] for year in sorted(index.q_breaks)),
    )


def _priors(inputs: DelayDifferenceInputs, own: ModelSettings) -> Priors:
    priors, monthly = inputs.settings.priors, own.step == "month"
    return Priors(
        ssb0=priors.ssb0_t,
        depletion=priors.depletion,
        shape=priors.steepness if own.form == "beverton_holt" else priors.break_point_t,
        f=priors.monthly_f if monthly else priors.yearly_f,
        sigma_r=priors.sigma_r if own.sigma_r is None else (own.sigma_r, own.sigma_r),
        sigma_catch=priors.sigma_catch,
        sigma_f=priors.sigma_trend if monthly else priors.sigma_f,
        sigma_season=priors.sigma_season,
        sigma_index=priors.sigma_index,
    )

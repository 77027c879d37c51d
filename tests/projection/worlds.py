"""Small worlds, and those of the reference cases."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from shigen.numerics.biology import Biology
from shigen.numerics.curves import Form
from shigen.numerics.forecast.deviations import Draws, Lognormal
from shigen.numerics.forecast.operating_model import OperatingModel, Start
from shigen.numerics.forecast.policies import ConstantF
from shigen.numerics.forecast.recruitment import Source, draw_recruitment
from shigen.sections.reference_points.model.equilibrium import Equilibrium
from tests.support import REFERENCE

FORMS = {"HS": Form.HOCKEY_STICK, "BH": Form.BEVERTON_HOLT, "RI": Form.RICKER}
BIOLOGY = Biology(
    weight=np.array([20.0, 80, 160, 320]),
    catch_weight=np.array([25.0, 90, 170, 320]),
    maturity=np.array([0, 0.5, 1, 1.0]),
    natural_mortality=np.array([0.6, 0.5, 0.4, 0.4]),
)
F = np.array([0.2, 0.5, 0.7, 0.7])
CURVES = {
    Form.HOCKEY_STICK: (0.02, 250_000.0),
    Form.BEVERTON_HOLT: (0.026, 2.5e-6),
    Form.RICKER: (0.025, 1.7e-6),
}


def source(form=Form.HOCKEY_STICK, sd=0.4, rho=0.0, last=0.0, **more):
    return Source(form, *CURVES[form], Lognormal(sd, rho, last), **more)


def small_world(*sources, years=12, replicates=6, seed=1, biology=BIOLOGY, **more):
    start = Start(np.array([2400.0, 1200, 500, 200]), 2e5 + 1e4 * np.arange(biology.first_age))
    draws = Draws(seed, replicates)
    recruitment = draw_recruitment(sources or [source()], draws, years, first_is_known=True)
    return OperatingModel(start, (biology,) * years, recruitment, **more)


def read(case, name):
    return pd.read_csv(REFERENCE / case / f"{name}.csv")


def columns(table, *names):
    return [table[name].to_numpy(float, copy=True) for name in names]


@dataclass
class Case:
    settings: dict
    world: OperatingModel
    lead_in: list
    f_current: np.ndarray
    f_target: np.ndarray

    @property
    def equilibrium(self):
        return Equilibrium(self.world, self.lead_in, self.f_current)


def load_case(name, seed=1):
    settings = json.loads((REFERENCE / name / "settings.json").read_text())
    baranov, given = settings["catch_equation"] == "baranov", settings["recruitment"]
    start, future = read(name, "start"), read(name, "biology")
    first = Biology(*columns(start, "waa", "waa", "maa", "M"), baranov=baranov)
    later = Biology(*columns(future, "waa", "waa_catch", "maa", "M"), baranov=baranov)
    years = settings["last_year"] - settings["last_assessed_year"] + 1
    process = Lognormal(given["sd"], given["rho"], given.get("last_residual", 0.0))
    recruitment = draw_recruitment(
        [Source(FORMS[given["model"]], given["a"], given["b"], process)],
        Draws(seed, settings["simulations"]),
        years,
        first_is_known=True,
    )
    if (REFERENCE / name / "deviations.csv").exists():
        saved = read(name, "deviations").pivot(index="year", columns="sim", values="deviation")
        factors = np.vstack([recruitment.factors[:1], np.exp(saved.to_numpy())])
        recruitment = replace(recruitment, factors=np.ascontiguousarray(factors))
    numbers, f_first = columns(start, "N", "F")
    f_current, f_target = columns(future, "F_current", "F_target")
    world = OperatingModel(
        Start(numbers, np.empty(0)), (first, *[later] * (years - 1)), recruitment
    )
    return Case(settings, world, [ConstantF(f_first), ConstantF(f_current)], f_current, f_target)

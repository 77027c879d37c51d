"""A model's data, priors and starting values, laid out for the Laplace engine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import casadi
import numpy as np

from shigen.numerics import laplace
from shigen.numerics.arrays import Floats
from shigen.sections.spict.model.equations import Equations
from shigen.sections.spict.model.grid import Grid, Index, Key

Values = dict[str, Any]

PARAMETERS = {
    "m_t": "log_m",
    "k_t": "log_k",
    "n": "log_n",
    **{name: f"log_{name}" for name in ("q", "sigma_index")},
    **{name: f"log_{name}" for name in ("sigma_biomass", "sigma_f", "sigma_catch")},
}
# spict's stabilising terms: the logarithm of each median, with a standard deviation of 10.
_STABILISING = {"bkfrac": -0.2234, "first_f": -0.2234, "n": 0.6931472, "beta": 0.0, "alpha": 0.0}
_WIDE = 10.0
_UNUSED_EFFORT = 3.2239259  # one more of them, on nothing. It keeps objectives comparable


class Prior(NamedTuple):
    """A lognormal prior."""

    median: float
    sd_log: float


@dataclass(frozen=True, eq=False)
class Setup:
    """One model to be fitted. `catch` has the positive catches by year.

    `priors` holds every prior that is on. That of ("alpha", "") applies to each index.
    """

    catch: Mapping[int, float]
    indices: Sequence[Index]
    steps_per_year: int = 1
    priors: Mapping[Key, Prior] = field(default_factory=dict)
    fixed: Mapping[Key, float] = field(default_factory=dict)
    stabilise: bool = True
    stochastic: bool = True
    equations: type[Equations] = Equations

    @cached_property
    def grid(self) -> Grid:
        return Grid.of(self.catch, self.indices, self.steps_per_year)

    @cached_property
    def graph(self) -> "Graph":
        return _graph(self.equations, self.grid)  # type: ignore[arg-type]

    @cached_property
    def data(self) -> Values:
        priors = [self._prior(*key) for key in self.graph.keys]
        medians, sds = np.log([prior or (1.0, 1.0) for prior in priors]).T
        index = np.log([value for own in self.indices for value in own.values.values()])
        return {
            "catch": np.log(list(self.catch.values())),
            "catch_used": np.ones(len(self.catch)),
            "index": index,
            "index_used": np.ones(len(index)),
            "prior_median": medians,
            "prior_sd": sds,
            "prior_used": np.array([prior is not None for prior in priors]),
            "constant": _UNUSED_EFFORT * self.stabilise,
        }

    def _prior(self, name: str, index: str) -> Prior | None:
        prior = self.priors.get((name, index)) or self.priors.get((name, ""))
        if prior is None and self.stabilise and name in _STABILISING:
            return Prior(np.exp(_STABILISING[name]), _WIDE)
        return prior

    @cached_property
    def held(self) -> Values:
        """Which parameters are fixed."""
        return self._by_parameter({key: key in self.fixed for key in self.graph.keys})

    def start(self, rng: np.random.Generator | None = None) -> Values:
        """Return starting parameters. With `rng`, each is moved by a factor from 0.1 to 10.

        Each q starts from its own index, and nothing starts far outside its prior.
        """
        catch, logs = np.exp(self.data["catch"]), dict[Key, float]()
        usual = {"m_t": catch.mean(), "k_t": 4 * catch.max(), "n": 2.0}
        for key in (key for key in self.graph.keys if key[0] in PARAMETERS):
            value = np.log(usual.get(key[0], 0.2))
            if key[0] == "q":
                own = np.equal(self.grid.value_q, self.grid.q_names.index(key[1]))
                value = self.data["index"][own].mean() - logs["k_t", ""] + np.log(2)
            value += rng.uniform(-1, 1) * np.log(10) if rng else 0
            if prior := self.priors.get(key):
                value = np.clip(value, *(np.log(prior.median) + np.array([-2, 2]) * prior.sd_log))
            logs[key] = np.log(self.fixed[key]) if key in self.fixed else value
        return self._by_parameter(logs) | dict(self.equations.extra_parameters)

    def start_states(self, parameters: Values) -> Values:
        """Return B = K / 2, and the F that takes each year's catch from it."""
        log_b = np.full(len(self.grid.times), parameters["log_k"] - np.log(2))
        years = np.floor(self.grid.times)
        log_f = np.interp(years, self.grid.catch_years, self.data["catch"]) - log_b
        return {"log_b": log_b, "log_f": log_f}

    def _by_parameter(self, values: Mapping[Key, Any]) -> Values:
        return {
            own: np.array([values[key] for key in self.graph.keys if key[0] == name]).squeeze()
            for name, own in PARAMETERS.items()
        }


class Graph:
    """The derivatives of one model on one grid, and the logarithms that are read from its fits.

    Attributes
    ----------
    keys
        What each entry of `logs` is.
    """

    def __init__(self, equations: Equations, grid: Grid) -> None:
        self.equations, self._grid = equations, grid
        names = {"q": grid.q_names, "sigma_index": grid.sigma_names, "alpha": grid.sigma_names}
        parameters: Values = {
            own: np.zeros(len(names.get(n, "1"))) for n, own in PARAMETERS.items()
        }
        parameters = {name: own.squeeze() for name, own in parameters.items()}
        parameters |= equations.extra_parameters
        states = dict.fromkeys(["log_b", "log_f"], np.zeros(len(grid.times)))
        listed = equations.with_priors(SimpleNamespace(**parameters), SimpleNamespace(**states))
        self.keys = [(name, index) for name in listed for index in names.get(name, [""])]
        sizes = dict.fromkeys(["catch", "catch_used"], len(grid.catch_years))
        sizes |= dict.fromkeys(["index", "index_used"], len(grid.value_time))
        sizes |= dict.fromkeys(["prior_median", "prior_sd", "prior_used"], len(self.keys))
        data: dict[str, Floats] = {name: np.zeros(size) for name, size in sizes.items()}
        joint = partial(equations.joint, grid=grid)
        self.model = laplace.Model(joint, parameters, states, {**data, "constant": 0.0})

    def logs(self, p: Any, u: Any, d: Any) -> Any:
        return casadi.vertcat(*self.equations.with_priors(p, u).values())

    def states(self, p: Any, u: Any, d: Any) -> Any:
        """ln B and ln F on the first day of each year, and then at the last point."""
        grid = self._grid
        points = [*range(0, len(grid.times), grid.steps_per_year), grid.last_point]
        return casadi.vertcat(u.log_b[points], u.log_f[points])

    def points(self, p: Any, u: Any, d: Any) -> Any:
        """Bmsy, Fmsy and MSY: the deterministic, and then the stochastic."""
        both = (self.equations.reference_points(p, stochastic=kind) for kind in (False, True))
        return casadi.log(casadi.vertcat(*(point for points in both for point in points)))

    def catch(self, p: Any, u: Any, d: Any) -> Any:
        return self.equations.log_catch(p, u, self._grid)

    def index(self, p: Any, u: Any, d: Any) -> Any:
        return self.equations.log_index(p, u, self._grid)


@lru_cache(maxsize=4)
def _graph(equations: type[Equations], grid: Grid) -> Graph:
    return Graph(equations(), grid)

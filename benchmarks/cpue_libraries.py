"""Times CPUE models by statsmodels and by the Laplace engine: python -m benchmarks.cpue_libraries

Beside benchmarks/methods.py, it shows why the CPUE section has its own sparse cross-products. The
engine gets few rows, as its graph has nodes for each one.
"""

from timeit import timeit

import casadi
import numpy as np
import statsmodels.formula.api as smf

from benchmarks.logbooks import logbook
from shigen.numerics import laplace


def rows(count: int):
    table = logbook(count).query("catch_t > 0")
    days = table["操業日"].dt
    return table.assign(
        y=np.log(table["catch_t"] / table["sets"]), year=days.year, month=days.month
    )


def by_the_engine(table):
    """Fit the year, month and area as fixed terms, and the vessel and year × month as random."""
    year, month = table["year"].to_numpy() - 2005, table["month"].to_numpy() - 1
    area, vessel = (table[name].cat.codes.to_numpy() for name in ("area", "vessel"))

    def normal(values, log_sd):
        return casadi.sumsqr(values) / (2 * casadi.exp(2 * log_sd)) + values.numel() * log_sd

    def joint(p, u, d):
        mean = (
            p.year[year.tolist()] + u.vessel[vessel.tolist()] + u.cell[(12 * year + month).tolist()]
        )
        mean += (
            casadi.vertcat(0, p.month)[month.tolist()] + casadi.vertcat(0, p.area)[area.tolist()]
        )
        return sum(
            normal(own, p.log_sd[at]) for at, own in enumerate([d.y - mean, u.vessel, u.cell])
        )

    sizes = {"year": 20, "month": 11, "area": 3, "log_sd": 3}
    parameters = {name: np.zeros(size) for name, size in sizes.items()}
    states = {"vessel": np.zeros(36), "cell": np.zeros(240)}
    data = {"y": table["y"].to_numpy()}
    return laplace.Model(joint, parameters=parameters, states=states, data=data).fit()


if __name__ == "__main__":
    large, small = rows(200_000), rows(5_000)
    formula = "y ~ C(year) * area + C(month) * area + vessel + sst"
    seconds = timeit(lambda: smf.ols(formula, large).fit(), number=1)
    print(f"{seconds:.1f} s  statsmodels: 1 of the 32 candidates, 200,000 rows")
    seconds = timeit(lambda: by_the_engine(small), number=1)
    print(f"{seconds:.1f} s  Laplace engine: a mixed model, 5,000 rows")

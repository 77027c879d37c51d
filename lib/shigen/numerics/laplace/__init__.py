"""Fits a state-space model, given as its joint negative log-likelihood, by Laplace's approximation.

With parameters θ, states u and the joint negative log-likelihood J, the fit minimises

    L(θ) = J(θ, û) + ½ ln det H − (n/2) ln 2π,

where the n states û minimise J, and H is its Hessian in them. CasADi takes the derivatives.

Examples
--------
A random walk, seen with an error whose standard deviation is 0.5:

>>> import numpy as np
>>> def joint(p, u, d):
...     steps = normal(u.level[1:], u.level[:-1], p.log_sd)
...     return total(steps) + total(d.used * normal(d.seen, u.level, np.log(0.5)))
>>> seen = np.array([0.1, 1.2, 0.7, 2.5, 3.9, 3.1, 4.8, 6.0])
>>> model = Model(joint, {"log_sd": 0.0}, {"level": seen}, {"seen": seen, "used": np.ones(8)})
>>> fit = model.fit()
>>> fit.verdict.converged
True
"""

from shigen.numerics.laplace.densities import normal, total
from shigen.numerics.laplace.fit import Estimate, Fit, Model
from shigen.numerics.laplace.one_step import Observation, one_step_residuals
from shigen.numerics.laplace.search import Verdict

__all__ = [
    "Estimate",
    "Fit",
    "Model",
    "Observation",
    "Verdict",
    "normal",
    "one_step_residuals",
    "total",
]

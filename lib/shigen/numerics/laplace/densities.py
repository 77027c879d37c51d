"""The pieces that joint negative log-likelihoods are written with."""

import math
from typing import Any

import casadi

HALF_LOG_TWO_PI = math.log(2 * math.pi) / 2


def normal(value: Any, mean: Any, log_sd: Any) -> Any:
    """Return the normal negative log-density of each value: ½ ln 2π + ln s + (x − μ)² / 2s²."""
    return HALF_LOG_TWO_PI + log_sd + ((value - mean) * casadi.exp(-log_sd)) ** 2 / 2


def total(terms: Any) -> Any:
    """Sum all of a vector's or a matrix's terms."""
    return casadi.sum1(casadi.vec(terms))

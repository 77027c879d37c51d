"""Functions of either CasADi's symbols or arrays, so that one equation both fits and simulates."""

from collections.abc import Callable
from typing import Any

import casadi
import numpy as np


def _of_either(name: str) -> Callable[[Any], Any]:
    return lambda x: getattr(casadi if isinstance(x, casadi.SX) else np, name)(x)


exp, expm1, fabs, log, log1p = map(_of_either, ["exp", "expm1", "fabs", "log", "log1p"])

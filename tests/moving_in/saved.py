"""Results of frasyr's `vpa`: the one that R saved, with other arguments, tables and numbers."""

from pathlib import Path

import numpy as np
import pandas as pd

from shigen.stock.r_files.reading import read_objects
from shigen.stock.r_files.values import NULL, RValue
from tests.support import REFERENCE

HERE = Path(__file__).parent
SAVED = read_objects(HERE / "res_vpa.rda")["res_vpa"]
TABLES = ("caa", "waa", "maa", "M", "index")


def in_r(value):
    if isinstance(value, RValue) or value is None:
        return value or NULL
    if isinstance(value, pd.DataFrame):
        columns = in_r({str(name): list(column) for name, column in value.items()})
        rows = in_r([str(name) for name in value.index])
        return RValue("list", columns.values, {**columns.attributes, "row.names": rows})
    if isinstance(value, dict):
        return RValue("list", [in_r(x) for x in value.values()], {"names": in_r(list(value))})
    values = value if isinstance(value, list) else [value]
    if any(isinstance(x, str) for x in values):
        return RValue("text", values)
    return RValue("number", np.array(values, dtype=float))


def read(path):
    return pd.read_csv(path, index_col=0)


def result(case="vpa_estimated_b", arguments=None, dat=None, **fields):
    """The reference case's numbers, as if `vpa` had been called with these arguments."""
    folder = REFERENCE / case
    own = folder / "data" if (folder / "data").is_dir() else REFERENCE / "data"
    tables = {name: read(own / f"{name}.csv") for name in TABLES} | (dat or {})
    usual = dict(SAVED["input"].items()) | {"b.est": False, "b.fix": None}
    stored = {name: read(folder / f"{name}.csv") for name in ("naa", "faa")}
    return in_r({"input": usual | (arguments or {}) | {"dat": tables}} | stored | fields)

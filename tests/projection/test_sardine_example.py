"""The sardine example against its expected results."""

import numpy as np
import pandas as pd
import pytest

from tests.projection.stocks import Built
from tests.support import EXAMPLES, REFERENCE

TOLERANCES = {"normal": (0.03, 0.04), "no_transition": (0.03, 0.04), "whole": (0.05, 0.07)}


@pytest.fixture(scope="module")
def sardine(tmp_path_factory):
    return Built(EXAMPLES / "maiwashi_tsushima", tmp_path_factory.mktemp("sardine"))


def expected(name, model, index):
    table = pd.read_csv(REFERENCE / "maiwashi_tsushima" / f"{name}.csv")
    return table[table["model"] == model].drop(columns="model").set_index(index)


@pytest.mark.parametrize("model", TOLERANCES)
def test_sardine_reference_points(sardine, model):
    wanted = expected("points", model, "point")
    ours = sardine.points(model).loc[wanted.index, wanted.columns]
    np.testing.assert_allclose(ours, wanted, rtol=TOLERANCES[model][0])


@pytest.mark.parametrize("model", TOLERANCES)
def test_sardine_projections(sardine, model):
    wanted = expected("by_beta", model, ["beta", "year"])
    ours = sardine.read("projection/by_beta", ["beta", "year"], model=model)
    assert list(ours.index) == list(wanted.index)
    means, chances = wanted.filter(like="mean_"), wanted.filter(like="p_above_")
    np.testing.assert_allclose(ours[means.columns], means, rtol=TOLERANCES[model][1])
    np.testing.assert_allclose(ours[chances.columns], chances, atol=0.03)


def test_sardine_has_too_little_history_for_a_kobe_plot(sardine):
    model = sardine.facts("reference_points")["models"]["normal"]
    assert model["kobe"] is None
    assert (model["latest"]["year"], model["latest"]["f_ratio"]) == (2018, None)
    failed = sardine.failed("reference_points") | sardine.failed("projection")
    assert set(failed) == {"assumed_share"} and not failed["assumed_share"].critical

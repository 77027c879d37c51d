"""Real assessments' stock-recruit fits."""

import json

import numpy as np
import pandas as pd
import pytest

from shigen.numerics.curves import Form
from shigen.sections.recruitment.model.fitting import fit
from shigen.sections.recruitment.model.types import Model, Pairs
from tests.recruitment.support import brute_force, run
from tests.support import copy_stock


def stored(folder):
    table = pd.read_csv(folder / "expected" / "sr_pairs.csv")
    columns = (table[name].to_numpy() for name in ("year", "ssb_t", "recruits_millions"))
    expected = json.loads((folder / "expected" / "sr_fit.json").read_text())
    return Pairs(*columns, np.zeros(len(table), np.int64)), expected


@pytest.fixture(scope="module")
def sardine(real, tmp_path_factory):
    changes = {
        "recruitment__change_years": ["1975-1979", "1987-1990"],
        "recruitment__replicates": 20,
    }
    source = real / "maiwashi_tsushima_history"
    return run(copy_stock(source, tmp_path_factory.mktemp("sardine"), **changes))[0]


def test_sardine_change_years(sardine):
    own = "form == 'hockey_stick' and method == 'least_squares' and pattern == 'stated'"
    search = sardine.read("recruitment/change_years").query(own)
    assert len(search) == 20
    assert search["change_years"][:3].tolist() == ["1979/1988", "1979/1989", "1976/1988"]
    # To one unit of the last digit: the second is 117.6448, which is quoted as 117.65.
    assert search["aicc"][:3].tolist() == pytest.approx([114.99, 117.65, 118.17], abs=0.01)
    assert sardine.read_facts("recruitment")["change_years"]["chosen"]["rank"] == 3


def test_chub_mackerel(real):
    pairs, expected = stored(real / "masaba_pacific")
    best = fit(Model(Form.HOCKEY_STICK, autocorrelation="two_step"), pairs)
    found = [*best.curve.a, *best.curve.b, best.curve.rho, *best.curve.sd]
    assert found == pytest.approx([0.007578, 1_056_300, 0.375, 0.818], rel=0.01)
    assert best.aicc == pytest.approx(expected["AICc"], abs=1e-4)


def test_blue_mackerel(real):
    pairs, expected = stored(real / "gomasaba_east_china_sea")
    best = fit(Model(Form.HOCKEY_STICK, "least_absolute"), pairs)
    assert best.log_likelihood == pytest.approx(expected["loglik"], abs=1e-5)
    assert [*best.curve.a, *best.curve.b] == pytest.approx([expected["a"], expected["b"]], rel=1e-5)
    assert best.no_density_dependence[0]  # b is within 1% of the largest SSB


def test_anchovy_joint_hockey_stick_escapes_its_local_optima(real):
    numbers, ssb = (
        pd.read_csv(real / "katakuchi" / "expected" / f"{name}.csv", index_col=0).loc[:, :"2018"]
        for name in ("naa", "ssb")
    )
    years = numbers.columns.astype(int).to_numpy()
    pairs = Pairs(years, ssb.sum().to_numpy(), numbers.iloc[0].to_numpy(), np.zeros_like(years))
    model = Model(Form.HOCKEY_STICK, autocorrelation="joint")
    expected = brute_force(model, pairs, draws=3000, polished=20)
    assert fit(model, pairs).log_likelihood == pytest.approx(expected, abs=1e-5)

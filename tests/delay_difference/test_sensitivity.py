"""Whether a status rests on its priors, on made-up posteriors whose answer is known."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from shigen.document.language import Printer, make_environment
from shigen.document.tracing import Tracer, untraced
from shigen.sections.delay_difference.checks import sensitivity_check
from shigen.sections.delay_difference.facts import origin, sensitivity_facts
from shigen.sections.delay_difference.fit.sensitivity import prior_sensitivity
from shigen.stock.units import Units
from tests.support import ROOT

NORMAL = norm.ppf((np.arange(20_000) + 0.5) / 20_000)


def status(spread, f=0.5):
    """Return a row of `status`, for a B/Bmsy that is 1.2 times a lognormal SSB0 over its median."""
    size = np.exp(spread * NORMAL)
    drawn = {"ssb0_t": 1e6 * size, "b_ratio": 1.2 * size, "f_ratio": np.full(len(size), 0.5)}
    return prior_sensitivity(drawn, np.full((len(size), 3), f), (0.1, 2))


def test_reweighting_gives_the_posterior_under_the_other_prior():
    # Multiplying a lognormal density by x or 1/x moves its log by ±σ².
    row, logs = status(0.5), np.log(1.2) + np.array([-0.25, 0.25])
    assert [row["b_ratio_min"], row["b_ratio_max"]] == pytest.approx(np.exp(logs), rel=2e-3)
    chances = [row["p_below_bmsy_max"], row["p_below_bmsy_min"]]
    assert chances == pytest.approx(norm.cdf(-logs / 0.5), abs=1e-3)
    assert row["p_above_fmsy_max"] == 0


def test_a_status_that_a_bound_of_f_holds_is_found_to_rest_on_it():
    f = np.linspace(0.1, 0.2, 1001)
    row = prior_sensitivity({"b_ratio": 0.3 / f - 0.7, "f_ratio": f}, f[:, None], (0.1, 2))
    assert (row["b_ratio_min"], row["b_ratio_max"]) == pytest.approx((0.3 / 0.175 - 0.7, 1.3), 2e-3)
    assert "most of all on `yearly_f`" in sensitivity_check("m", "年別", row, "yearly_f").message


@pytest.mark.parametrize(("spread", "rests"), [(0.5, True), (0.1, False)])
def test_the_check_and_the_report_say_whether_the_status_rests_on_a_prior(tmp_path, spread, rests):
    pd.DataFrame([status(spread)]).to_csv(tmp_path / "status.csv")
    row = pd.read_csv(tmp_path / "status.csv").iloc[0]
    check = sensitivity_check("m", "年別BH", row, "yearly_f")
    assert (check.name, check.passed) == ("prior_sensitivity_m", not rests)

    own = {"label": "年別BH", **sensitivity_facts(row, origin("status", model="m"))}
    environment = make_environment(ROOT / "reports/templates", Printer(Units(), Tracer("", [])))
    template = environment.get_template("annual/delay_difference_priors.qmd")
    criteria = {"ratio_range": 20, "chance_range": 10}
    text = untraced(template.render(sound=[own], dd={"criteria": criteria})).replace("\\", "")
    assert ("事前分布の与え方に左右される" in text) == rests
    assert ("B/Bmsyの中央値は0.93～1.54" in text and "SB0の事前分布の影響" in text) == rests
    assert ("以内にとどまった" in text) != rests

import pytest
from matplotlib.figure import Figure

import shigen
from shigen.plots.style import year_axis
from tests.support import EXAMPLES


@pytest.mark.parametrize("years", [[2019], [2018, 2019, 2020]])
def test_a_year_axis_keeps_close_to_its_years(years):
    panel = Figure().subplots()
    panel.plot(years, years, "o")
    year_axis(panel, shigen.read_stock(EXAMPLES / "sim_aji").units)
    first, last = panel.get_xlim()
    assert [year for year in panel.get_xticks() if first <= year <= last] == [2018, 2019, 2020]

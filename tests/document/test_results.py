"""Whatever a notebook saves comes back as it was saved."""

import pandas as pd
import pytest

import shigen
from shigen.stock.units import Units


@pytest.mark.parametrize(
    "columns",
    [
        {"index": [0.5, 1.25], "model": [1, 2], "truth": [True, False]},
        {"index": ["2020", "007"], "model": ["NA", "1e3"]},
        {"area": ["01", "02"], "flag": ["True", "False"], "=name": ["1", None]},
        {"day": pd.to_datetime(["2020-01-02", "2020-03-04"]), "x": [1, 2]},
        {"label": [1.5, None]},
    ],
)
def test_columns_come_back_as_saved_from_the_same_csv(tmp_path, columns):
    results, data = shigen.Results(tmp_path, "demo", Units()), pd.DataFrame(columns)
    results.save_data("t", pd.DataFrame({name: ["1"] for name in columns}))
    results.save_data("t", data)
    pd.testing.assert_frame_equal(results.read("demo/t"), data)
    plain = data.to_csv(index=False, lineterminator="\n")
    assert (tmp_path / "demo/t.csv").read_text("utf-8").replace("'=", "=") == plain


def test_names_in_older_results_stay_text(tmp_path):
    (tmp_path / "t.csv").write_text("model,value\n2020,1\n")
    assert shigen.Results(tmp_path, "", Units()).read("t").to_numpy().tolist() == [["2020", 1]]

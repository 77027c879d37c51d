"""What the documents say of a collapsed stock, and of a barely fished one."""

import re

import numpy as np
import pytest

from shigen import Origin, read_stock
from shigen.document.overview import stock_entry
from shigen.results.facts import DOUBTED
from shigen.results.rounding import number_text
from shigen.stock.units import Units
from shigen.workspace import Workspace
from tests.document.worded import DOCUMENTS, plain, worded


def documents(root, **changes):
    desk = worded(root, **changes)
    return [plain(desk.assembled(name)).replace(DOUBTED.words, "") for name in DOCUMENTS]


def test_a_collapsed_stock_is_closed_but_never_printed_as_gone(tmp_path):
    def collapse(numbers, _):
        numbers *= np.geomspace(1, 3e-5, numbers.shape[1])

    annual, meeting, digest = documents(tmp_path, tables=collapse, display={"mass": "千トン"})
    assert "（ABC）は0千トン（禁漁）である" in annual
    assert "同年は禁漁となる。したがって、ABCは0千トンである" in annual
    assert "限界管理基準値案および禁漁水準案を下回る |" in annual
    assert "親魚量は2000年に最高" in annual
    assert "2019年には期間中で最低の0.0" in annual
    assert "2021年は禁漁となる" in meeting
    assert "2021年は禁漁となり" in digest
    for text in (annual, meeting, digest):
        assert "禁漁水準案をも下回っている" in text
        assert not re.search(r"親魚量[は（]0(\.0+)?[千万]トン|の0\.0+倍", text)
    entry = stock_entry(Workspace(tmp_path), read_stock(tmp_path / "data/stock"), outdated=False)
    assert (entry["status_year"], entry["abc_year"], entry["abc"]) == (2019, 2021, 0)
    assert 0 < entry["b_ratio"] < 0.001


def test_a_barely_fished_stocks_msy_is_called_an_extrapolation(tmp_path):
    annual, meeting, digest = documents(tmp_path, scale=2, f=[1e-4, 2e-4, 4e-4, 4e-4])
    for text in (annual, meeting):
        assert "Fmsyを上回った年はなく、親魚量が目標管理基準値案を下回った年もなかった" in text
        assert "外挿を含む" in text
    for text in (annual, meeting, digest):
        assert not re.search(r"Fmsyの0\.0+倍|は0\.0%|順に0\.00、|禁漁とな", text)


@pytest.mark.parametrize("kind", ["mass", "numbers", "ratio", "rate", "f"])
def test_a_small_value_keeps_a_digit(kind):
    units = Units(mass_unit="トン")
    for value in 10 ** np.random.default_rng(0).uniform(-3, 1, 200):
        text = number_text(Origin("a.csv")(value / (100 if kind == "rate" else 1), kind), units)
        assert value / 2 <= float(text) <= 2 * value

import pytest

from tests.real.comparisons import STOCKS


@pytest.mark.parametrize("stock", STOCKS, ids=lambda stock: stock.__name__)
def test_a_real_assessment_is_reproduced(real, tmp_path, stock):
    judged = [found for found in stock(real / stock.__name__, tmp_path) if found.tolerance]
    assert judged
    assert {c.quantity: c.difference for c in judged if not c.difference <= c.tolerance} == {}

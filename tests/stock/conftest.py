import pytest

from tests.support import EXAMPLES, copy_stock


@pytest.fixture
def aji(tmp_path):
    return copy_stock(EXAMPLES / "sim_aji", tmp_path)

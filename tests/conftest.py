import pytest

from tests.support import ROOT


@pytest.fixture(scope="session")
def real():
    """Real assessments, which are not ours to distribute."""
    folder = ROOT.parent / "shared" / "real"
    if not folder.is_dir():
        pytest.skip("the real assessments are not beside this checkout")
    return folder


def pytest_collection_modifyitems(items):
    # Whole builds take longest, so they start first and the other worker does the rest.
    items.sort(key=lambda item: item.path.parent.name != "pipeline")

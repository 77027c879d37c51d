import os

import pytest

from shigen.pipeline.processes import collect_garbage_rarely
from tests.support import ROOT


def pytest_configure():
    collect_garbage_rarely()
    os.environ["SHIGEN_LANG"] = "en"
    # The workers inherit this. Idle threads of one would spin against the other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def real():
    """Real assessments, which are not ours to distribute."""
    folder = ROOT.parent / "shared" / "real"
    if not folder.is_dir():
        pytest.skip("the real assessments are not beside this checkout")
    return folder


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses by these marks
def pytest_collection_modifyitems(items):
    for item in items:
        if "real" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)
    # The longest tests start first, so that neither worker is left to finish one alone.
    items.sort(key=lambda item: item.path.parent.name not in ("pipeline", "years"))

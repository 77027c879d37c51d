"""Times the state-space production model: a fit with its errors, and five peels.

Run it from the repository's root: python -m benchmarks.spict
The real cases are timed if they are beside the checkout.
"""

import time

from shigen.sections.spict.model import diagnostics
from shigen.sections.spict.model.fit import search
from shigen.sections.spict.model.setup import Setup
from tests.spict.cases import setup_of
from tests.spict.simulated import AGENCY_PRIORS, simulate
from tests.support import ROOT

REAL = ROOT.parent / "shared" / "real"
CASES = {
    "round herring M2": "urume_pacific_2025/spict/urume_M2",
    "albacore, 16 steps a year": "polacheck_albacore/spict",
}


def timed(title: str, setup: Setup) -> None:
    wall, cpu = time.perf_counter(), time.process_time()
    best = search(setup, 0, 0).best  # which builds the derivatives
    assert best and best.converged and best.by_year.b_ratio.se.all()
    fitted = time.process_time()
    peels = diagnostics.peels(best, 5)
    assert all(peel.by_year.b_ratio.se.all() for peel in peels.fits.values()) and not peels.failures
    print(
        f"{title}: {time.perf_counter() - wall:.2f} s, CPU {time.process_time() - cpu:.2f} s, "
        f"of which the graph, the fit and its errors {fitted - cpu:.2f} s"
    )


if __name__ == "__main__":
    for title, folder in CASES.items():
        if (REAL / folder).is_dir():
            timed(title, setup_of(REAL / folder))
    for years in (50, 100, 200, 400):
        timed(f"simulated, {years} years", simulate(1, years).setup(priors=AGENCY_PRIORS))

"""Time the state-space model, with the building of its derivatives.

Run `python -m benchmarks.sam [STOCK_FOLDER]` from the project's root.
"""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import shigen
from benchmarks.common import EXAMPLES


@contextmanager
def timed(what: str) -> Iterator[None]:
    wall, cpu = time.perf_counter(), time.process_time()
    yield
    print(f"{what}: {time.perf_counter() - wall:.2f} s, {time.process_time() - cpu:.2f} s of CPU")


def main(folder: Path) -> None:
    stock, fit_sam = shigen.read_stock(folder), shigen.fit_sam  # which imports the libraries
    with timed("The fit with standard errors (target: 3 s)"):
        fit = fit_sam(stock)
        _ = fit.parameters, fit.intervals, fit.errors_at_age
    with timed("That, with the bias correction and five peels (target: 12 s)"):
        fit = fit_sam(stock, bias_correction=True)
        _ = fit.parameters, fit.intervals, fit.errors_at_age, fit.retrospective(peels=5)
    with timed("One-step-ahead residuals"):
        _ = fit.residuals
    with timed("Restarts"):
        _ = fit.restarts
    with timed("Leaving out each index, and other M"):
        _ = fit.leave_one_out(), fit.m_sensitivity()
    print(fit.fit.to_string(index=False))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else EXAMPLES / "sim_iwashi")

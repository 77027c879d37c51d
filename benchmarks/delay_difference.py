"""Time one fit of each of the example's delay-difference models, as its stage makes it.

Run `python benchmarks/delay_difference.py [MODEL...]`. Compilation is not timed.
`time shigen build sim_aji_monthly` times the whole comparison.
"""

import contextlib
import io
import sys
import time
from pathlib import Path

import shigen
from shigen.sections.delay_difference.fit import build_model, estimate
from shigen.sections.delay_difference.model.fitting import fit
from shigen.sections.delay_difference.model.sampling import Effort

EXAMPLE = Path(__file__).parents[1] / "data" / "sim_aji_monthly"
TARGET_SECONDS = {"year": 45, "month": 240}


def main(names):
    stock, met = shigen.read_stock(EXAMPLE), True
    models, brief = stock.settings.delay_difference.models, Effort(2, 20, 20, 0.8)
    fit(build_model(stock, "yearly_bh"), lambda p: {"msy": p.msy.catch}, brief, retries=0, seed=1)
    for name in names or models:
        wall, cpu = time.perf_counter(), time.process_time()
        with contextlib.redirect_stdout(io.StringIO()):
            found = estimate(stock, name, build_model(stock, name)).fit
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        print(
            f"{name}: {wall:.0f} s ({cpu:.0f} s of CPU), R-hat {found.worst_rhat:.3f}, "
            f"ESS {found.least_ess:.0f}, {found.divergences:.2%} divergences"
        )
        met &= found.converged and wall < TARGET_SECONDS[models[name].step]
    return met


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))

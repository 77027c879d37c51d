"""Measure the evaluation of closures: recovery of the truth, and speed.

Run `python benchmarks/effort.py [recovery] [speed] [section]`; with no names, all three. The data
come from tools/simulate_saba.py. Times are CPU seconds, with wall time in brackets.
"""

import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))

from shigen.sections.effort.model.days import design
from shigen.sections.effort.model.glm import fit_glm
from shigen.sections.effort.model.state_space import fit_state_space, profile_intervals
from shigen.sections.effort.model.terms import RHOS
from tests.effort.support import (
    SABA,
    TRUE_COVARIATES,
    both_forms,
    changed_truth,
    save_assessment,
    simulated_days,
)
from tests.support import run_sections
from tools.simulate_saba import TRUTH

# The published process of catch is nearly an AR(1), and its rho2 trades off against the gamma's
# noise. One that oscillates does not.
CYCLIC_CATCH = {"ρ1": 1.2, "ρ2": -0.5, "σ": 0.5}
# The number of data sets, the part, the truth and the years in each.
CASES = {
    "fleets": (60, "fleets", TRUTH, 5),
    "catch": (60, "catch", TRUTH, 5),
    "catch, 40 years": (30, "catch", TRUTH, 40),
    "catch, cyclic": (30, "catch", changed_truth(catch=CYCLIC_CATCH), 5),
}
PARTS = ("fleets", "catch")
FIT_SECONDS, SECTION_SECONDS = 3, 180
PUBLISHED_RATIOS = {"S1": 1.46, "S2": 1.41, "S3": 1.37, "S4": 1.62, "S5": 1.02, "S6": 1.19}


@contextmanager
def timed(label):
    cpu, wall = time.process_time(), time.perf_counter()
    yield
    print(f"{label}: {time.process_time() - cpu:.2f} s ({time.perf_counter() - wall:.2f} s)")


def recovered_terms(seed, part, truths, years):
    days = simulated_days(seed, years, truths)
    glm, gassm = both_forms(days, part, "pC")
    if not gassm.converged:
        raise SystemExit(f"a fit of the {part} part did not converge")
    found, truth = gassm.coefficients, truths[part] | {"pC": 0}
    intervals = profile_intervals(design(days, part), gassm)
    for term in (term for term in found.estimates if not term.startswith("MON")):
        yield term, truth[term], found.estimates[term], found.errors[term], *intervals.get(term, ())
    months = [term for term in found.estimates if term.startswith("MON")]
    for term in months:
        yield "MON, less the truth", 0, found.estimates[term] - truth[term], found.errors[term]
    persistence = [terms["ρ1"] + terms["ρ2"] for terms in (truth, found.estimates)]
    yield "ρ1 + ρ2", *persistence, np.nan
    yield "pC in the GLM", 0, glm.coefficients.estimates["pC"], glm.coefficients.errors["pC"]


def recovery():
    rows = [
        (name, *row)
        for name, (sets, *case) in CASES.items()
        for seed in range(sets)
        for row in recovered_terms(seed, *case)
    ]
    fits = pd.DataFrame(rows, columns=["part", "term", "truth", "estimate", "se", "low", "high"])
    z = (fits["estimate"] - fits["truth"]) / fits["se"]
    fits["covered"], fits["too_high"] = (
        (hit.where(z.notna())) for hit in (z.abs() < 1.96, z > 1.96)
    )
    inside = fits["truth"].between(fits["low"], fits["high"])
    fits["in_profile"] = inside.where(fits["term"].isin(RHOS))
    summary = fits.groupby(["part", "term"], sort=False).agg(
        truth=("truth", "first"),
        mean=("estimate", "mean"),
        sd=("estimate", "std"),
        mean_se=("se", "mean"),
        covered=("covered", "mean"),
        in_profile=("in_profile", "mean"),
        too_high=("too_high", "mean"),
    )
    print(summary.astype(float).round(3).to_string())


def speed():
    both_forms(simulated_days(0, years=2), "catch")  # imports and compiles
    print(f"One fit from three starts, with errors (target: {FIT_SECONDS} s for five years)")
    for years in (5, 10, 20, 40):
        days = simulated_days(0, years)
        for part in PARTS:
            data = design(days, part)
            with timed(f"  {part}, {years} years"):
                fit_state_space(data, fit_glm(data, TRUE_COVARIATES[part]))


def section():
    with tempfile.TemporaryDirectory() as root:
        save_assessment(SABA, Path(root))
        with timed(f"The notebook on sim_saba (target: {SECTION_SECONDS} s)"):
            effects = run_sections(SABA, root, "effort").read("effort/effects")
    biomass = effects.query("quantity == 'biomass'").set_index("scenario")
    columns = ["q05", "q50", "q95", "unpaired_q05", "unpaired_q50", "unpaired_q95"]
    print(biomass[columns].assign(published=pd.Series(PUBLISHED_RATIOS)).round(2).to_string())


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (recovery, speed, section)}
    for name in sys.argv[1:] or measures:
        measures[name]()

"""Measure how well the closure models recover the truth, and what they find in the example.

Run `python -m benchmarks.effort_recovery [recovery] [example]`; with no names, both. The data come
from tools/simulate_saba.py.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from shigen.sections.effort.model.days import design
from shigen.sections.effort.model.state_space import profile_intervals
from shigen.sections.effort.model.terms import RHOS
from tests.effort.support import (
    SABA,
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
PUBLISHED_RATIOS = {"S1": 1.46, "S2": 1.41, "S3": 1.37, "S4": 1.62, "S5": 1.02, "S6": 1.19}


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


def example():
    with tempfile.TemporaryDirectory() as root:
        save_assessment(SABA, Path(root))
        effects = run_sections(SABA, root, "effort").read("effort/effects")
    biomass = effects.query("quantity == 'biomass'").set_index("scenario")
    columns = ["q05", "q50", "q95", "unpaired_q05", "unpaired_q50", "unpaired_q95"]
    print(biomass[columns].assign(published=pd.Series(PUBLISHED_RATIOS)).round(2).to_string())


if __name__ == "__main__":
    measures = {measure.__name__: measure for measure in (recovery, example)}
    for name in sys.argv[1:] or measures:
        measures[name]()

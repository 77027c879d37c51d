"""Why the example's B/Bmsy is above its true value: its priors, its data, or the model.

Run `python benchmarks/delay_difference_lean.py [MODEL] [STOCKS]`. It refits one model to the
example with one cause removed at a time, and then to other stocks from the same simulation.
"""

import runpy
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

import shigen
from shigen.sections.delay_difference.fit import build_model
from shigen.sections.delay_difference.model.fitting import fit
from shigen.sections.delay_difference.model.sampling import Effort

ROOT = Path(__file__).parents[1]
TABLES = runpy.run_path(str(ROOT / "tools" / "simulate_aji_monthly.py"))["tables"]
SIMULATION = TABLES.__globals__
EFFORT = Effort(2, 100, 400, 0.85)  # short, so the ESS is printed


def simulated(model, seed, *, exact_catch=False, exact_indices=False):
    """Return `model` with the data of a simulated stock, and its true B/Bmsy."""
    usual = dict(SIMULATION)
    if exact_catch:
        SIMULATION["SIGMA_CATCH"] /= 5
    if exact_indices:
        SIMULATION["INDICES"] = {n: (*i[:3], i[3] / 5, i[4]) for n, i in usual["INDICES"].items()}
    files, truth = TABLES(seed)
    SIMULATION.update(usual)
    catch = (files["caa.csv"] * files["waa.csv"]).sum().to_numpy()
    split = files["monthly_catch.csv"].to_numpy() if model.steps > 1 else catch[:, None]
    indices = files["index.csv"].reindex(columns=SIMULATION["YEARS"])
    surveys = tuple(replace(s, values=indices.loc[s.name].to_numpy()) for s in model.surveys)
    return replace(model, yearly_catch=catch, split_catch=split, surveys=surveys), truth["b_ratio"]


def with_priors(model, **bounds):
    return replace(model, priors=replace(model.priors, **bounds))


def show(title, model, truth):
    found = fit(model, lambda p: {"b_ratio": p.status[0]}, EFFORT, retries=0, seed=1)
    b_ratio, posterior = found.quantities["b_ratio"], found.posterior
    low, median, high = np.quantile(b_ratio, [0.05, 0.5, 0.95])
    # Dividing by the three parameters makes their priors uniform in the log.
    weights = 1 / posterior.structure.prod(axis=0)
    log_uniform = np.quantile(b_ratio, 0.5, weights=weights, method="inverted_cdf")
    print(
        f"{title:30}{truth:6.2f}{median:8.2f} ({low:.2f}-{high:.2f}){log_uniform:13.2f}"
        f"{np.median(posterior.f.sum(axis=2).min(axis=1)):10.2f}{found.least_ess:6.0f}",
        flush=True,
    )
    return median / truth, low < truth < high


def main(name="yearly_bh", stocks=12):
    example = build_model(shigen.read_stock(ROOT / "data" / "sim_aji_monthly"), name)
    (model, truth), (low, high) = simulated(example, 1), example.priors.f
    print(f"{name:30}  true  B/Bmsy (90%)        log-uniform  lowest F   ESS")
    show("the example", model, truth)
    show("F's lower bound doubled", with_priors(model, f=(2 * low, high)), truth)
    show("F's lower bound halved", with_priors(model, f=(low / 2, high)), truth)
    show("index errors / 5", *simulated(example, 1, exact_indices=True))
    show("catch errors / 5", *simulated(example, 1, exact_catch=True))
    show("both / 5", *simulated(example, 1, exact_catch=True, exact_indices=True))
    if others := [show(f"seed {n}", *simulated(example, n)) for n in range(2, 2 + int(stocks))]:
        ratios, held = np.transpose(others)
        print(
            f"Median over truth: {np.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f}); "
            f"the interval held the truth in {sum(held):.0f} of {len(held)}"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])

"""Times what a user asks of each method, and prints the table of docs/speed.md.

Run `python -m benchmarks.methods` from the project's root. Each task runs twice and the second run
is timed, which leaves out imports, compilation and the earlier steps that the task builds on.
"""

import io
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import shigen
from benchmarks.common import EXAMPLES
from benchmarks.logbooks import ALL_SUBSETS, logbook

Task = tuple[str, str, Callable[[], Any]]  # the example, what is done, and how


def example(name: str) -> shigen.Stock:
    return shigen.read_stock(EXAMPLES / name)


def results(analysis: Any, *names: str) -> list[Any]:
    """Compute these results, since a method computes nothing until one is asked for."""
    return [getattr(analysis, name) for name in names]


def numbers_at_age() -> Iterator[Task]:
    aji, iwashi = example("sim_aji"), example("sim_iwashi")

    def vpa_diagnostics() -> Any:
        fit = shigen.fit_vpa(aji)
        return fit.retrospective(), fit.bootstrap()

    yield "sim_aji", "Cohort analysis: one tuned fit", lambda: shigen.fit_vpa(aji).by_year
    yield "sim_aji", "The same, with 5 peels and 1,000 bootstraps", vpa_diagnostics
    yield (
        "sim_aji",
        "The same fit with a ridge, choosing λ",
        lambda: shigen.fit_vpa(aji, ridge={"lambda": "retrospective"}).by_year,
    )
    yield (
        "sim_iwashi",
        "State-space catch at age: one fit with standard errors",
        lambda: shigen.fit_sam(iwashi).intervals,
    )
    yield "sim_iwashi", "The same, with every check", lambda: shigen.fit_sam(iwashi).checks


def advice() -> Iterator[Task]:
    fit = shigen.fit_vpa(example("sim_aji"))
    curves = shigen.fit_recruitment(fit)
    points = shigen.find_reference_points(curves)
    projection = shigen.project(points)
    yield (
        "sim_aji",
        "Stock–recruitment: 2 curves, 18 candidates and 1,000 bootstraps",
        lambda: results(shigen.fit_recruitment(fit), "candidates", "bootstrap"),
    )
    yield (
        "sim_aji",
        "Reference points: 2 curves, 10,000 replicates",
        lambda: shigen.find_reference_points(curves).points,
    )
    yield (
        "sim_aji",
        "Projections: 2 curves, 11 values of β, 10,000 replicates",
        lambda: results(shigen.project(points), "abc", "by_beta"),
    )
    yield (
        "sim_aji",
        "MSE: 2 pairs of curves and 5 rules, 10,000 replicates",
        lambda: shigen.run_mse(projection).scores,
    )


def without_ages() -> Iterator[Task]:
    hokke = example("hokke_hokkaido")
    yield (
        hokke.id,
        "Type-2 rule, also applied to each past year",
        lambda: results(shigen.apply_catch_rule(hokke), "abc", "past"),
    )
    yield (
        hokke.id,
        "Production model: 3 scenarios, each with 1,000 bootstraps",
        lambda: shigen.fit_production(hokke).intervals,
    )
    yield (
        hokke.id,
        "State-space production model: one fit with standard errors",
        lambda: shigen.fit_spict(hokke, restarts=0).estimates,
    )
    yield hokke.id, "The same, with every check", lambda: shigen.fit_spict(hokke).checks


def fishery_records(scratch: Path) -> Iterator[Task]:
    ika, saba = example("sim_ika"), shigen.fit_vpa(example("sim_saba"))
    logbook(200_000).to_csv(file := scratch / "logbook.csv", index=False, encoding="cp932")
    empty = shigen.make_stock(name="-", assessment_year=2025, data={})
    yield (
        ika.id,
        "CPUE: a delta model with a random term, chosen by AIC",
        lambda: shigen.fit_cpue(ika, "trawl").index,
    )
    yield (
        "",
        "CPUE: reading 220,000 simulated rows, and choosing among 32 models",
        lambda: shigen.fit_cpue(empty, "large", logbook=file, **ALL_SUBSETS).index,
    )
    yield (
        "sim_saba",
        "Closures: every daily model, and 8 scenarios of 1,000 replicates",
        lambda: shigen.evaluate_closures(saba).effects,
    )


def seconds(work: Callable[[], Any]) -> tuple[float, float]:
    """Return the wall and CPU time of a second run."""
    with redirect_stdout(io.StringIO()):  # some methods report their progress
        work()
        wall, cpu = time.perf_counter(), time.process_time()
        work()
    return time.perf_counter() - wall, time.process_time() - cpu


def main() -> None:
    print("| Task | Example | Seconds | CPU seconds |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        groups = numbers_at_age(), advice(), without_ages(), fishery_records(Path(scratch))
        for stock, task, work in (task for group in groups for task in group):
            wall, cpu = seconds(work)
            print(f"| {task} | {stock and f'`{stock}`'} | {wall:.2f} | {cpu:.2f} |", flush=True)


if __name__ == "__main__":
    main()

"""Times CPUE standardisation on simulated logbooks: python benchmarks/cpue.py [--xlsx].

Each size runs in a process of its own, whose peak memory is printed. The first two fits are those
that R's MuMIn and lme4 were timed on, and leave out reading the file, as R's times do.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import shigen
from shigen.sections.cpue.model.selection import fit_part, select
from shigen.sections.cpue.settings import IndexSettings

MAIN = ["year", "month", "area", "vessel", "sst"]
INDICES = {
    "subsets": {
        "terms": [*MAIN, "year:area", "month:area"],
        "covariates": ["sst"],
        "select": "bic",
    },
    "mixed": {
        "terms": ["year", "month", "area", "year:area", "month:area"],
        "random": ["vessel", "year:month"],
    },
    "gamma": {"terms": [*MAIN[:4], "year:area"], "family": "gamma"},
}


def logbook(positive_rows: int) -> pd.DataFrame:
    """Return 20 years, 12 months, 4 areas and 36 vessels, and a tenth more rows with no catch."""
    rng, count = np.random.default_rng(1), positive_rows * 11 // 10
    year, month, area, vessel = (rng.integers(size, size=count) for size in (20, 12, 4, 36))
    effects = rng.normal(0, 0.2, (20, 12))[year, month] + rng.normal(0, 0.2, (20, 4))[year, area]
    effects += rng.normal(0, 0.2, (12, 4))[month, area] + rng.normal(0, 0.4, 36)[vessel]
    sets = rng.integers(1, 5, count)
    catch = (sets * np.exp(2 - 0.04 * year + effects + rng.normal(0, 0.75, count))).round(2)
    days = {"year": 2005 + year, "month": 1 + month, "day": rng.integers(1, 29, count)}
    columns = {
        "操業日": pd.to_datetime(days),
        "vessel": pd.Categorical.from_codes(vessel, [f"第{n}模擬丸" for n in range(36)]),
        "area": pd.Categorical.from_codes(area, list("東西南北")),
        "sst": rng.normal(20, 3, count).round(1),
        "sets": sets,
        "catch_t": np.where(np.arange(count) < positive_rows, catch.clip(0.01), 0),
    }
    return pd.DataFrame(columns)


def timed(label: str, work):
    wall, cpu = time.perf_counter(), time.process_time()
    done = work()
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"  {label:<38} {wall:6.2f} s wall {cpu:6.2f} s CPU")
    return done


def index_of(file: Path, name: str):
    stock = shigen.make_stock(name="-", assessment_year=2025, data={})
    return shigen.fit_cpue(
        stock, name, logbook=file, catch="catch_t", effort="sets", **INDICES[name]
    )


def parts_of(name: str):
    return IndexSettings(logbook="-", catch="catch_t", **INDICES[name]).parts


def measure(file: Path) -> None:
    found = index_of(file, "subsets")
    rows = timed(f"read and filter the {file.suffix} file", lambda: found.inputs.sample.rows)
    if file.suffix == ".csv":
        (part,) = found.inputs.settings.parts
        _, candidates = timed("32 lognormal candidates", lambda: select(rows, part))
        assert len(candidates) == 32
        (part,) = parts_of("mixed")
        fit = timed("one mixed model, by ML and by REML", lambda: fit_part(rows, part))
        assert fit.converged and len(fit.kept) == 124
        del fit
        (part,) = parts_of("gamma")
        timed("one gamma model", lambda: fit_part(rows, part).converged)
        timed(
            "every result and check of an index",
            lambda: ([f() for f in found._files().values()], found.checks),
        )
    unit = 1e9 if sys.platform == "darwin" else 1e6
    print(f"  peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit:.2f} GB")


def main() -> None:
    files = [(200_000, "xlsx")] if "--xlsx" in sys.argv else [(200_000, "csv"), (2_000_000, "csv")]
    with tempfile.TemporaryDirectory() as folder:
        for count, suffix in files:
            file = Path(folder, f"logbook.{suffix}")
            if suffix == "csv":
                logbook(count).to_csv(file, index=False, encoding="cp932")
            else:
                logbook(count).to_excel(file, index=False, engine="xlsxwriter")
            print(f"{count:,} rows with a catch, {file.stat().st_size / 1e6:.0f} MB", flush=True)
            subprocess.run([sys.executable, __file__, "--measure", file], check=True)


if __name__ == "__main__":
    measure(Path(sys.argv[2])) if "--measure" in sys.argv else main()

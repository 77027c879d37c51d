"""Input past a limit is refused at once, and below it costs grow in proportion.

Run `python -m benchmarks.limits [refusals|growth]`. Each refusal runs in a process of its own,
which is stopped if it passes the caps. Growth compares the usual size with ten times that, by CPU
seconds and by the peak that tracemalloc sees.
"""

import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import xlsxwriter

import shigen
from benchmarks.logbooks import ALL_SUBSETS, logbook
from benchmarks.projection_numpy import sardine, shigen_betas, shigen_msy
from shigen.sections import production, recruitment, vpa

EXAMPLES = Path(__file__).parents[1] / "data"
CAP_MB, CAP_SECONDS = 500, 15
CHECK = """
import sys, time
from shigen import InputError, read_stock
began = time.process_time()
try:
    read_stock(sys.argv[1])
except InputError as error:
    print(time.process_time() - began, error.problems[0].cause)
"""


def example(scratch, name="sim_aji"):
    return Path(shutil.copytree(EXAMPLES / name, Path(tempfile.mkdtemp(dir=scratch)) / name))


def with_sheet(path, body):
    """Write a workbook whose sheet holds the XML chunks in `body`."""
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet()
    with zipfile.ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    head = parts.pop(sheet := "xl/worksheets/sheet1.xml").partition(b"<sheetData/>")[0]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        for name, content in parts.items():
            book.writestr(name, content)
        with book.open(sheet, "w") as file:
            file.writelines([head, b"<sheetData>", *body, b"</sheetData></worksheet>"])


def oversized():
    """Yield what is too large, the file that it replaces, and a way to write it."""

    def text(content):
        return lambda path: path.write_text(content, "utf-8")

    def appended(content):
        return lambda path: path.write_text(path.read_text("utf-8") + content, "utf-8")

    def sparse(path):
        with path.open("wb") as file:
            file.truncate(2**30)

    row = b"<row>" + b"<c><v>1</v></c>" * 1000 + b"</row>"
    aliases = "".join(f"l{n + 1}: &l{n + 1} [{f'*l{n}, ' * 9}]\n" for n in range(30))
    yield "A table of 1 GB", "caa.csv", sparse
    yield "4 million cells", "caa.csv", text(("1," * 999 + "1\n") * 4000)
    yield "A row and a column of 100,000", "caa.csv", text("1," * 100_000 + "1\n" * 100_000)
    yield "A workbook that unpacks to 1 GB", "caa.csv", partial(with_sheet, body=[row] * 70_000)
    yield "A sheet of 3 million cells", "caa.csv", partial(with_sheet, body=[row] * 3000)
    yield "YAML nested 50,000 deep", "stock.yaml", appended("a: " + "[" * 50_000)
    yield "Aliases for 9^30 values", "stock.yaml", appended("l0: &l0 x\n" + aliases)
    yield "10^8 ages", "stock.yaml", appended(f"ages: [{'0-9999, ' * 10_000}]")
    yield "10^9 replicates", "stock.yaml", appended("  replicates: 1000000000\n")


def capped(folder):
    """Return what a check of the folder prints, and its peak in MB."""
    child = psutil.Popen(
        [sys.executable, "-X", "utf8", "-c", CHECK, folder], stdout=subprocess.PIPE
    )
    peak = 0.0
    while child.poll() is None:
        with suppress(psutil.NoSuchProcess):
            peak = max(peak, child.memory_info().rss / 1e6)
            if peak > CAP_MB or sum(child.cpu_times()[:2]) > CAP_SECONDS:
                child.kill()
        time.sleep(0.01)
    return child.stdout.read().decode().strip(), peak


def refusals(scratch):
    print(f"Capped at {CAP_MB} MB and {CAP_SECONDS} CPU seconds, with Python's own start")
    for name, file, write in oversized():
        write((folder := example(scratch)) / file)
        said, peak = capped(folder)
        seconds, _, cause = said.partition(" ")
        assert said, f"{name} was not refused within the caps"
        print(f"{name:<36}{float(seconds):>6.2f} s{peak:>5.0f} MB  {cause}")
        shutil.rmtree(folder)


def simulated(scratch, *, ages=5, years=40, replicates=100, workbook=False, all_f=False):
    """Write a stock by Pope's equations, with four indices, or one for each F to estimate."""
    rng, folder = np.random.default_rng(1), Path(tempfile.mkdtemp(dir=scratch))
    m, f = 2 / ages, np.outer(np.ones(ages), rng.uniform(1, 3, years) / ages)
    numbers = np.outer(np.exp(-4 * np.arange(ages) / ages), rng.lognormal(7, 0.4, years))
    for year in range(1, years):
        survivors = numbers[:, year - 1] * np.exp(-m - f[:, year - 1])
        numbers[1:, year] = [*survivors[:-2], survivors[-2:].sum()]
    across = range(2020 - years // 2, 2020 + years // 2)
    catch = pd.DataFrame(numbers * -np.expm1(-f) * np.exp(-m / 2), columns=across)
    index = pd.DataFrame(numbers[:-1] * rng.lognormal(0, 0.2, (ages - 1, years)), columns=across)
    weight = pd.DataFrame(np.outer(np.linspace(20, 400, ages), np.ones(years)), columns=across)
    tables = {"catch_at_age": catch, "weight": weight, "indices": index.rename("i{}".format)}
    if workbook:
        with pd.ExcelWriter(folder / "all.xlsx", engine="xlsxwriter") as book:
            for key, table in tables.items():
                table.to_excel(book, sheet_name=key)
    for key, table in tables.items():
        table.to_csv(folder / f"{key}.csv")
    totals = {"ssb_t": (numbers * weight)[1:].sum(), "recruits": numbers[0]}
    pd.DataFrame(totals).rename_axis("year").to_csv(folder / "history.csv")
    entry = "{0}: {{file: all.xlsx, sheet: {0}}}" if workbook else "{0}: {0}.csv"
    tuned, rule = (range(ages - 1), "all") if all_f else (range(4), "fixed_selectivity")
    indices = ", ".join(f"i{age}: {{of: numbers, ages: {age}}}" for age in tuned)
    (folder / "stock.yaml").write_text(
        f"""
format: 1
name: simulated
assessment_year: {across[-1] + 1}
units: {{numbers: 百万尾, weight: g}}
data: {{{", ".join(map(entry.format, tables))}, maturity: 1, natural_mortality: {m}}}
vpa: {{terminal_f: {rule}, indices: {{{indices}}}, replicates: {replicates}}}
""",
        "utf-8",
    )
    return folder


def reading(scratch, **size):
    return partial(shigen.read_stock, simulated(scratch, **size))


def reading_days(scratch, days):
    folder = example(scratch, "sim_saba")
    table = pd.read_csv(folder / "daily.csv")
    table = table.iloc[np.arange(days) % len(table)].assign(closed=0)
    table["date"] = pd.date_range("2004-07-01", periods=days)
    table.to_csv(folder / "daily.csv", index=False)
    settings = (folder / "stock.yaml").read_text("utf-8").partition("\neffort:")[0]
    (folder / "stock.yaml").write_text(settings, "utf-8")
    return partial(shigen.read_stock, folder)


def cohort_analysis(scratch, **size):
    stock = shigen.read_stock(simulated(scratch, **size))
    return lambda: vpa.bootstrap(vpa.estimate(stock))


def recruitment_bootstrap(scratch, replicates):
    folder = simulated(scratch)
    (folder / "stock.yaml").write_text(
        "{format: 1, name: s, assessment_year: 2040, data: {history: history.csv}, recruitment: "
        f"{{adopted: m, models: {{m: {{form: hockey_stick}}}}, replicates: {replicates}}}}}"
    )
    stock = shigen.read_stock(folder)
    pairs = recruitment.stock_recruit_pairs(stock, shigen.Results(folder, "r", stock.units))
    return partial(recruitment.bootstrap, stock, recruitment.fit_models(stock, pairs)["m"])


def production_bootstrap(scratch, replicates):
    folder = example(scratch, "hokke_hokkaido")
    (folder / "stock.yaml").write_text(
        "{format: 1, name: s, assessment_year: 2006, data: {history: history.csv}, production: "
        f"{{scenarios: {{a: {{index: cpue_a}}}}, replicates: {replicates}}}}}"
    )
    stock = shigen.read_stock(folder)
    return partial(production.bootstrap, stock, production.fit_scenarios(stock))


def projections(scratch, replicates):
    return lambda: (shigen_msy(sardine(77, replicates)), shigen_betas(sardine(33, replicates)))


def standardising(scratch, rows):
    file = Path(tempfile.mkdtemp(dir=scratch)) / "logbook.csv"
    logbook(rows).to_csv(file, index=False)
    stock = shigen.make_stock(name="-", assessment_year=2025, data={})
    return lambda: shigen.fit_cpue(stock, "large", logbook=file, **ALL_SUBSETS).index


GROWTH = [
    ("Reading CSV", reading, "years", 40),
    ("Reading CSV", reading, "ages", 5),
    ("Reading a workbook", partial(reading, workbook=True), "years", 40),
    ("Reading daily catches", reading_days, "days", 1826),
    ("VPA, all F", partial(cohort_analysis, all_f=True), "years", 40),
    ("VPA, all F", partial(cohort_analysis, all_f=True), "replicates", 1000),
    ("VPA, fixed selectivity", cohort_analysis, "ages", 5),
    ("VPA, all F, 2 replicates", partial(cohort_analysis, all_f=True, replicates=2), "ages", 3),
    ("Recruitment bootstrap", recruitment_bootstrap, "replicates", 1000),
    ("Production bootstrap", production_bootstrap, "replicates", 1000),
    ("MSY and projections", projections, "replicates", 10_000),
    ("CPUE", standardising, "rows", 20_000),
]


def cost(work):
    began = time.process_time()
    work()
    seconds = time.process_time() - began
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak / 1e6])


def growth(scratch):
    print(f"{'':<46}{'usual':>16}{'ten times':>18}{'ratios':>14}")
    for name, prepare, what, size in GROWTH:
        usual, large = (prepare(scratch, **{what: n}) for n in (size, 10 * size))
        usual()  # imports and compiles
        small, big = cost(usual), cost(large)
        costs = "".join(f"{seconds:>7.2f} s{mb:>6.1f} MB" for seconds, mb in (small, big))
        ratios = "{:>7.1f}{:>7.1f}".format(*big / small)
        print(f"{f'{name}, {size:,} {what}':<44}{costs}{ratios}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for part in sys.argv[1:] or ["refusals", "growth"]:
            {"refusals": refusals, "growth": growth}[part](folder)

"""Builds that are stopped or crowded. benchmarks/faults.py does this at random moments."""

import sys

import pytest

from tests.pipeline.mishaps import RunningBuild, contents, wait_until
from tests.pipeline.workbench import Workbench

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="the accidents are POSIX signals"),
    pytest.mark.slow,
]

STOCK = "format: 1\nname: 試験系群\nassessment_year: 2020\ndata: {}\ndocuments: []\n"
# It holds a build at a known moment, with a process of its own beside it.
WAITS = """import os, pathlib, subprocess, sys, time
gate = pathlib.Path(os.environ["GATE"])
helper = subprocess.Popen([sys.executable, "-S", "-c", "import time; time.sleep(900)"])
(gate / "reached").touch()
while not (gate / "open").exists():
    time.sleep(0.1)
helper.kill()
"""


@pytest.fixture
def bench(tmp_path):
    root = tmp_path / "work space"
    bench = Workbench(root, GATE=str(tmp_path))
    bench.write_notebook("first", "print(1)", needs=[])
    bench.write_notebook("second", WAITS, needs=["first"])
    bench.write("data/a/stock.yaml", STOCK + "first: {}\nsecond: {}\n")
    return bench


def held_at_the_gate(bench, *arguments):
    reached = bench.root.parent / "reached"
    reached.unlink(missing_ok=True)
    running = RunningBuild(bench.root, *arguments, environment=bench.environment)
    wait_until(lambda: reached.exists() or running.process.poll() is not None)
    assert reached.exists(), running.finish()
    return running


def test_stopped_builds_leave_nothing_running_and_resume(bench):
    sources = contents(bench.root)
    for accident in ("kill_top", "kill_group", "ctrl_c"):
        running = held_at_the_gate(bench)
        getattr(running, accident)()
        assert running.survivors() == [], accident
        status, said = running.finish()
        assert ("running first" in said) == (accident == "kill_top")
    assert status == 130
    assert said.endswith("Interrupted. Nothing is lost: run the command again.\n")
    assert "Traceback" not in said

    running = held_at_the_gate(bench)
    waiting = RunningBuild(bench.root, environment=bench.environment)
    assert waiting.process.stdout.readline().startswith("Waiting for another build")
    (bench.root.parent / "open").touch()
    assert running.finish()[0] == 0
    assert waiting.finish() == (0, "a: up to date\n  reports/a/results\n")
    assert sources.items() <= contents(bench.root).items()
    assert "pid" not in (bench.root / ".dvc/tmp/rwlock").read_text("utf-8")


def test_a_kernel_or_a_worker_that_dies_stops_no_other_stock(bench):
    worker = "next(p.pid for p in psutil.Process().parents() if WORKER in p.cmdline())"
    for stock_id, victim in (("a", "os.getpid()"), ("b", worker)):
        code = f"import os, psutil\nWORKER = 'shigen.pipeline.worker'\nos.kill({victim}, 9)"
        bench.write_notebook(f"{stock_id}/first", code, needs=[])
    for stock_id in "abc":
        bench.write(f"data/{stock_id}/stock.yaml", STOCK + "first: {}\n")
    done = bench.run("shigen", "build", "--jobs", "1", succeeds=False)
    assert "c: built" in done.stdout
    assert "a: first failed.\nthe notebook's kernel stopped" in done.stderr
    assert "See reports/a/results/first/notebook.ipynb." in done.stderr
    assert "os.kill" in (bench.root / "reports/a/results/first/notebook.ipynb").read_text("utf-8")
    assert "b: first failed.\nIts process ended with status -9" in done.stderr
    assert done.stderr.endswith("Not built: a, b.\n")

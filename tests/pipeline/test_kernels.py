"""What a stage learns from a real kernel: whether it reached its end, and what it read."""

import os

import pytest

from shigen.pipeline import kernel_source
from shigen.pipeline.execute import run_section
from shigen.pipeline.failures import SectionFailed
from shigen.pipeline.tracing import traced
from shigen.workspace import Workspace
from tests.pipeline.workbench import Workbench

pytestmark = pytest.mark.slow


def run(root, code):
    os.environ.pop("PYTEST_CURRENT_TEST", None)  # kernels are shared while the environment stays
    Workbench(root).write_notebook("fit", code)
    workspace = Workspace(root)
    run_section(workspace, "a", workspace.sections("a")["fit"])


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import sys\nsys.exit()", r"stopped at `sys.exit\(\)`, before its end"),
        ("%nonesuch", "UsageError: Line magic function `%nonesuch` not found"),
        ("import os\nos._exit(0)", "the notebook's kernel stopped"),
    ],
)
def test_a_notebook_that_does_not_reach_its_end_fails_with_the_cause(tmp_path, code, cause):
    with pytest.raises(SectionFailed, match=cause):
        run(tmp_path, code)


READS = """import os, subprocess, sys, tempfile
import helper
%run script.py
subprocess.run([sys.executable, "-S", "program.py"], check=True)
os.path.exists("absent.csv")
with tempfile.TemporaryDirectory() as scratch:
    open(f"{scratch}/own.csv", "w").close()
    open(f"{scratch}/own.csv").close()
"""


def test_only_the_users_own_files_are_traced(tmp_path):
    names = {"helper.py", "script.py", "program.py"}
    for name in names:
        Workbench(tmp_path).write(f"notebooks/{name}", "")
    with traced(tmp_path) as trace:
        run(tmp_path, READS)
    assert set(trace.read) == {tmp_path / "notebooks" / name for name in {*names, "absent.csv"}}


LEAVES_TRACES = """import os, numpy, pandas
assert not hasattr(pandas, "touched") and "TOUCHED" not in os.environ
pandas.touched = os.environ["TOUCHED"] = "1"
with open("drawn.txt", "a") as drawn:
    print(numpy.random.random(), file=drawn)
"""


def test_a_kernel_finds_nothing_of_the_one_before_and_says_nothing(tmp_path, capfd):
    kernel_source.kernel_source.close()  # the next one prints to `capfd`
    for _ in range(2):
        run(tmp_path, LEAVES_TRACES)
    assert "kernel" not in "".join(capfd.readouterr())
    assert len(set((tmp_path / "notebooks/drawn.txt").read_text().split())) == 2


def test_kernels_run_too_where_they_cannot_be_forked(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "import shigen.pipeline.processes as own\nown.FORKS = False"
    )
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setattr(kernel_source, "FORKS", False)
    for _ in range(2):
        run(tmp_path, f"{LEAVES_TRACES}assert os.getppid() == {os.getpid()} or os.name == 'nt'")
    kernel_source.kernel_source.close()
    assert len((tmp_path / "notebooks/drawn.txt").read_text().split()) == 2

"""What a stage learns from a real kernel: whether it reached its end, and what it read."""

import pytest

from shigen.pipeline.execute import run_section
from shigen.pipeline.failures import SectionFailed
from shigen.pipeline.tracing import traced
from shigen.workspace import Workspace
from tests.pipeline.workbench import Workbench

pytestmark = pytest.mark.slow


def run(root, code):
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

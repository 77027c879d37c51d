"""A build that tells from stamps alone that there is nothing to do."""

import shutil
import sys
from unittest import mock

import pytest

from shigen.pipeline import build_command
from tests.pipeline.forked import ForkedBench, history, stock_yaml

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the kernels are forks")


@pytest.fixture
def bench(tmp_path, monkeypatch):
    bench = ForkedBench(tmp_path / "work", monkeypatch)
    (tmp_path / "outside.txt").write_text("1")
    bench.section("fit", f"open({str(tmp_path / 'outside.txt')!r}).read()", needs=[])
    for stock, more in {"a": {}, "b": {"on_request": "true"}}.items():
        bench.write(f"data/{stock}/stock.yaml", stock_yaml(fit="{}", **more))
        bench.write(f"data/{stock}/history.csv", history(200))
    bench.build()
    return bench


def build(bench, *ids):
    """Return what a build says, and whether it asked DVC."""
    with mock.patch.object(build_command, "build_with", wraps=build_command.build_with) as asking:
        return bench.run("shigen", "build", *ids).stdout, asking.called


def test_it_says_what_a_whole_look_would_say(bench):
    assert "b: built" in build(bench, "b")[0]  # which had been left out
    for ids in ([], ["a"], ["b", "a", "b"]):
        (bench.root / ".dvc/tmp/shigen-settled.json").write_text("[damaged")
        said, asked = build(bench, *ids)
        assert asked and "a: up to date" in said
        assert build(bench, *ids) == (said, False)
    assert "no such" in bench.run("shigen", "build", "c", succeeds=False).stderr


def test_any_saved_source_or_result_is_noticed(bench):
    changes = [
        lambda: bench.write("data/a/history.csv", history(201)),  # the same size
        lambda: bench.write("data/a/text/summary.md", "文"),
        lambda: bench.write("../outside.txt", "2"),
        lambda: bench.write("reports/templates/meeting.qmd", "changed"),
        lambda: bench.replace("notebooks/fit.ipynb", ".read()", ".read() * 2"),
        lambda: bench.write("reports/a/results/fit/facts.json", '{"value": "forged"}'),
        lambda: (bench.root / "reports/a/meeting.pdf").unlink(),
        lambda: shutil.rmtree(bench.root / ".dvc/cache"),
    ]
    for change in changes:
        assert not build(bench)[1]
        change()
        assert build(bench)[1]
    assert bench.document("a") == "changed 文 22"


def test_a_failure_is_reported_every_time(bench):
    bench.section("fit", "1 / 0", needs=[])
    for _ in range(2):
        assert "a: fit failed" in bench.run("shigen", "build", succeeds=False).stderr

"""What DVC records, with sections that are functions here and not notebooks."""

import builtins
import errno
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import chdir
from operator import mul

import pytest
from dvc.cli import main as dvc
from dvc.repo import Repo
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from shigen.pipeline import build, stage_files, step, worker
from shigen.pipeline.claims import release_dead_claims
from shigen.pipeline.stages import write_pipeline
from shigen.pipeline.starter import write_support_files
from shigen.stock.settings_file import read_written
from shigen.workspace import Workspace
from tests.pipeline.mishaps import contents, differing
from tests.pipeline.workbench import Workbench
from tests.support import ROOT

STOCK = "format: 1\nname: 試験\nassessment_year: 2020\ndata: {}\ndocuments: []\ntally: {count: 3}\n"
STOCKS = ["001", "アジ-1"]


IDS = st.builds(mul, st.sampled_from(["1", "1e1", "a-", "ア", "_"]), st.integers(1, 150))


class Rig(Workbench):
    def __init__(self, root):
        super().__init__(root)
        self.workspace, self.ran, self.meanwhile = Workspace(root), [], []

    def run_section(self, workspace, stock_id, section):
        count = read_written(workspace.stock_folder(stock_id))["tally"]["count"]
        self.write(f"reports/{stock_id}/results/tally/count.txt", str(count))
        self.ran.append(stock_id)
        if self.meanwhile:
            self.meanwhile.pop()()

    def build(self):
        self.ran = []
        write_support_files(self.workspace)
        write_pipeline(self.workspace, build.check(self.workspace, STOCKS).plans)
        for stock_id in worker.answer(self.workspace, {"stale": STOCKS})["stale"]:
            assert worker.answer(self.workspace, {"build": [stock_id]}) == {}
        return self.ran

    def dvc_status(self):
        with chdir(self.root), Repo(".") as repo:
            return repo.status()


@pytest.fixture
def rig(tmp_path, monkeypatch):
    rig = Rig(tmp_path / "first")
    monkeypatch.setattr(step, "run_section", rig.run_section)
    rig.write_notebook("tally", "", needs=[])
    for stock_id in STOCKS:
        rig.write(f"data/{stock_id}/stock.yaml", STOCK)
    assert rig.build() == STOCKS
    return rig


def test_dvc_itself_writes_the_same_lock(rig):
    ours = (rig.root / "dvc.lock").read_text("utf-8")
    assert rig.dvc_status() == {}
    (rig.root / "dvc.lock").unlink()
    with chdir(rig.root):
        assert dvc(["commit", "--force", "--quiet"]) == 0
    assert YAML(typ="safe").load(rig.root / "dvc.lock") == YAML(typ="safe").load(ours)


@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text[: len(text) * 6 // 7],
        lambda text: text.replace("    outs:", "<<<<<<< ours\n    outs:", 1),
        lambda text: text.replace("size: ", "size: x"),
    ],
)
def test_a_damaged_lock_is_mended_from_the_cache(rig, damage):
    before = contents(rig.root)
    rig.write("dvc.lock", damage(before["dvc.lock"].decode()))
    assert rig.build() == []
    assert differing(contents(rig.root), before) == []


def test_only_a_living_process_keeps_its_claim(rig):
    claims, folder = rig.root / ".dvc/tmp/rwlock", str(rig.root / "reports/001/inputs")
    rig.replace("data/001/stock.yaml", "count: 3", "count: 4")
    with subprocess.Popen([sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE) as other:
        claims.write_text(json.dumps({"write": {folder: {"pid": other.pid, "cmd": "dvc repro"}}}))
        assert worker.answer(rig.workspace, {"stale": STOCKS}) == {"stale": ["001"]}
        assert "is busy" in worker.answer(rig.workspace, {"build": ["001"]})["failure"]
        os.utime(claims, (1e9, 1e9))  # so the number has since gone to another process
        assert rig.build() == ["001"]
        other.communicate(b"\n")
    claims.write_text('{"write": {"rep')
    rig.replace("data/001/stock.yaml", "count: 4", "count: 5")
    assert rig.build() == ["001"]


def test_a_claim_lives_though_the_file_servers_clock_is_slow(tmp_path, monkeypatch):
    held = json.dumps({"write": {"a": {"pid": os.getpid()}}, "read": {}})
    (file := tmp_path / "rwlock").write_text(held)
    os.utime(file, (time.time() - 86_400,) * 2)
    monkeypatch.setattr(os, "fstat", lambda _: file.stat())  # so is a file that is made now
    release_dead_claims(file)
    assert file.read_text() == held


def test_a_held_file_stops_only_its_own_stock_and_blames_its_own_step(rig, monkeypatch):
    rig.write("data/001/memo.xlsx", "open in Excel")
    opened = builtins.open

    def open_unless_held(path, *arguments, **options):
        if str(path).endswith("memo.xlsx"):
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return opened(path, *arguments, **options)

    monkeypatch.setattr(builtins, "open", open_unless_held)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    assert worker.answer(rig.workspace, {"stale": STOCKS}) == {"stale": ["001"]}
    answer = worker.answer(rig.workspace, {"build": ["001"]})
    assert answer["step"] == "inputs" and "memo.xlsx: Permission denied" in answer["failure"]


def test_a_result_that_is_held_for_a_moment_is_deleted_after_it(rig, monkeypatch):
    rig.replace("data/001/stock.yaml", "count: 3", "count: 4")
    refusals, remove = [PermissionError()], shutil.rmtree

    def remove_unless_held(path, **options):
        if refusals and str(path).endswith("tally"):
            raise refusals.pop()
        remove(path, **options)

    monkeypatch.setattr(shutil, "rmtree", remove_unless_held)
    assert rig.build() == ["001"] and not refusals


def test_a_result_is_never_credited_to_an_edit_made_while_it_ran(rig):
    count = rig.root / "reports/001/results/tally/count.txt"
    rig.replace("data/001/stock.yaml", "count: 3", "count: 4")
    rig.meanwhile.append(lambda: rig.replace("data/001/stock.yaml", "count: 4", "count: 5"))
    assert rig.build() == ["001", "001"]
    assert count.read_text() == "5"

    rig.write_notebook("tally", "1", needs=[])
    rig.meanwhile.append(lambda: rig.write_notebook("tally", "22", needs=[]))
    assert rig.build() == ["001", *STOCKS]
    assert rig.dvc_status() == {}


def test_what_programs_leave_behind_makes_nothing_stale(rig):
    for litter in ("__pycache__/a.pyc", ".DS_Store", "._count.txt", "~$count.xlsx", "desktop.ini"):
        rig.write(f"reports/001/results/tally/{litter}", "-")
    for litter in ("._tally.ipynb", ".~tally.ipynb", ".ipynb_checkpoints/tally.ipynb"):
        rig.write(f"notebooks/{litter}", "-")
    os.utime(rig.root / "data/001/stock.yaml")
    assert worker.answer(rig.workspace, {"stale": STOCKS}) == {"stale": []}
    assert build.check(rig.workspace, STOCKS).failures == {}
    # In a clone, the library is a dependency too, and importing it leaves bytecode there.
    assert (ROOT / ".dvcignore").read_text("utf-8") == (rig.root / ".dvcignore").read_text("utf-8")


def test_a_second_copy_pulls_the_results_and_has_nothing_to_run(rig, tmp_path):
    with chdir(rig.root):
        assert dvc(["remote", "add", "--default", "team", str(tmp_path / "shared")]) == 0
        assert dvc(["push"]) == 0
    second = Rig(tmp_path / "second")
    shutil.copytree(rig.root, second.root, ignore=shutil.ignore_patterns("reports", "cache", "tmp"))
    with chdir(second.root):
        assert dvc(["pull"]) == 0
    assert worker.answer(second.workspace, {"stale": STOCKS}) == {"stale": []}
    assert differing(contents(second.root), contents(rig.root)) == []


@given(st.lists(IDS, min_size=1, max_size=4, unique=True))
@settings(max_examples=25, derandomize=True, deadline=None)
def test_entries_join_into_the_yaml_of_all_stages(stock_ids):
    stages = {f"{id_}-fit.a": {"cmd": id_, "outs": [{id_: {"persist": True}}]} for id_ in stock_ids}
    entries = stage_files.as_entries(stages)
    assert list(entries) == list(stages)
    assert YAML(typ="safe").load("".join(entries.values())) == stages

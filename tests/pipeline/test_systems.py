"""What full disks, Windows and macOS do to files, acted out here."""

import errno
import os
import runpy
import signal
import unicodedata
from pathlib import Path
from unittest import mock

import matplotlib
import pytest
from matplotlib import font_manager

from shigen import atomic, fonts
from shigen.cli import main
from shigen.errors import InputError
from shigen.pipeline import build
from shigen.pipeline.execute import run_section
from shigen.pipeline.failures import SectionFailed, system_fault
from shigen.pipeline.plan import make_plan, require_usable_id
from shigen.plots import style
from shigen.workspace import Workspace
from tests.pipeline.mishaps import contents
from tests.pipeline.workbench import Workbench

OLD = {"a.pdf": b"old", "b.pdf": b"old"}


@pytest.fixture
def replace_both(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)
    for name, content in OLD.items():
        (tmp_path / name).write_bytes(content)
    return lambda: atomic.replace_files({Path.cwd() / name: b"new" for name in OLD})


def failing(real, code, *calls):
    """Return `real`, but for those of its calls, counted from 1."""
    count = iter(range(1, 100))

    def stand_in(*arguments):
        if next(count) in calls:
            raise OSError(code, os.strerror(code))
        return real(*arguments)

    return stand_in


def test_a_full_disk_replaces_no_document(replace_both, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(os.fsync, errno.ENOSPC, 2))
    with pytest.raises(OSError) as raised:
        replace_both()
    assert contents(tmp_path) == OLD
    assert system_fault(raised.value).startswith("b.pdf: No space left on device. Free some")


def test_a_document_that_is_held_open_is_named(replace_both, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "replace", failing(Path.replace, errno.EACCES, *range(1, 6)))
    with pytest.raises(OSError) as raised:
        replace_both()
    assert contents(tmp_path) == OLD
    assert system_fault(raised.value).startswith("a.pdf: Permission denied. If another program")
    replace_both()  # refused once more, as by a virus scanner
    assert contents(tmp_path) == dict.fromkeys(OLD, b"new")


def test_a_second_document_that_is_held_open_leaves_the_first_as_it_was(
    replace_both, tmp_path, monkeypatch
):
    monkeypatch.setattr(Path, "replace", failing(Path.replace, errno.EACCES, 2, 3, 4, 5))
    with pytest.raises(OSError, match=r"b\.pdf"):
        replace_both()
    assert contents(tmp_path) == OLD


def test_what_a_killed_process_was_writing_is_removed(replace_both, tmp_path, monkeypatch):
    with monkeypatch.context() as killed:
        killed.setattr(Path, "replace", lambda *_: None)
        killed.setattr(Path, "unlink", lambda *_, **__: None)
        replace_both()
    assert len(contents(tmp_path)) == 4
    atomic.remove_partial_files(tmp_path)
    assert contents(tmp_path) == OLD


@pytest.mark.parametrize(
    ("stock_id", "fix"),
    [("NUL", "reserved"), ("com1", "reserved"), ("Templates", "reserved"), ("AJI", "from `aji`")],
)
def test_an_id_must_be_a_folder_on_every_system(tmp_path, stock_id, fix):
    (tmp_path / "data/aji").mkdir(parents=True)
    require_usable_id(Workspace(tmp_path), "aji")
    with pytest.raises(InputError, match=fix):
        require_usable_id(Workspace(tmp_path), stock_id)


def test_sections_that_differ_only_in_case_are_refused(tmp_path):
    bench = Workbench(tmp_path)
    bench.write_notebook("fit", "", for_each="fit", settings=["fit.{item}"])
    stock = "format: 1\nname: 試験\nassessment_year: 2020\ndata: {}\nfit: {x: 1, X: 2}\n"
    bench.write("data/a/stock.yaml", stock)
    with pytest.raises(InputError, match=r"fit\.X: Windows and macOS cannot tell this from"):
        make_plan(Workspace(tmp_path), "a")


def test_a_folder_named_in_the_finder_has_the_id_that_is_typed(tmp_path, monkeypatch):
    (tmp_path / "data" / unicodedata.normalize("NFD", "マアジ")).mkdir(parents=True)
    is_dir = Path.is_dir
    monkeypatch.setattr(
        Path, "is_dir", lambda p: is_dir(Path(unicodedata.normalize("NFD", str(p))))
    )
    assert Workspace(tmp_path).stock_ids() == ["マアジ"]


def test_figures_ignore_an_installed_font_of_the_same_name(monkeypatch):
    manager = font_manager.fontManager
    twin = font_manager.FontEntry(
        str(fonts.LATIN), name="Noto Sans CJK JP", weight=400, size="scalable"
    )
    monkeypatch.setattr(manager, "ttflist", [twin, *manager.ttflist])
    with matplotlib.rc_context():
        runpy.run_path(style.__file__)
        # An odd size, as earlier answers are kept.
        found = manager.findfont(font_manager.FontProperties(family=twin.name, size=9.01))
    assert Path(found) == fonts.GOTHIC.resolve()


def test_a_kernel_that_cannot_start_is_tried_once_more(tmp_path, monkeypatch):
    Workbench(tmp_path).write_notebook("fit", "")
    start = mock.Mock(side_effect=RuntimeError("Kernel died before replying to kernel_info"))
    monkeypatch.setattr("papermill.execute_notebook", start)
    workspace = Workspace(tmp_path)
    with pytest.raises(SectionFailed, match="died before replying"):
        run_section(workspace, "a", workspace.sections("a")["fit"])
    assert start.call_count == 2


def test_a_folder_that_cannot_be_read_stops_no_other_stock(tmp_path, monkeypatch):
    def plan(_, stock_id):
        if stock_id == "a":
            raise PermissionError(errno.EACCES, "Access is denied", "data/a/text")

    monkeypatch.setattr(build, "make_plan", plan)
    outcome = build.check(Workspace(tmp_path), ["a", "b"])
    assert list(outcome.plans) == ["b"]
    assert outcome.failures["a"].startswith("a: reading it failed.\ndata/a/text: Access is denied")


@pytest.mark.parametrize("during", ["shigen.cli.import_module", "shigen.pipeline.build.make_plan"])
def test_ctrl_c_counts_though_a_library_disguises_it(during, tmp_path, monkeypatch, capsys):
    def as_pydantic_does(*_):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise ValueError("Error building validator") from None

    for folder in ("data/a", "notebooks"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(during, as_pydantic_does)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert main(["check"]) == 130
    finally:
        signal.signal(signal.SIGINT, before)
    assert capsys.readouterr().err.startswith("Interrupted.")

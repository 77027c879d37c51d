"""`shigen doctor`, on computers and workspaces whose faults are acted out."""

import errno
import os
import runpy
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from unittest import mock

import pytest

from shigen import fonts
from shigen.errors import InputError
from shigen.pipeline import computer, places
from tests.years.conftest import sandbox  # noqa: F401

pytestmark = pytest.mark.usefixtures("one_library")


@pytest.fixture
def one_library(monkeypatch):
    monkeypatch.setattr(computer, "_COMPILED", ("zlib",))


@pytest.fixture
def doctor(request):
    bench = request.getfixturevalue("sandbox")
    return bench.root, lambda succeeds=False: bench.run("doctor", succeeds)


def test_a_sound_computer_has_nothing_to_mend(doctor):
    root, run = doctor
    (root / ".shigen-files.json").write_text('{"notebooks/vpa.ipynb": "of an older shigen"}')
    said = run(succeeds=True)
    assert "ok: Typst and the fonts" in said and "shigen init --update" in said


def test_every_fault_is_named_with_its_remedy(doctor, monkeypatch, tmp_path):
    root, run = doctor
    (tmp_path / "native.py").write_text("raise ImportError('DLL load failed while importing')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(computer, "_COMPILED", ("native",))
    monkeypatch.setattr(metadata, "requires", lambda _: ["numpy<1", "absent-package"])
    monkeypatch.setattr(fonts, "FOLDERS", ())
    (held := root / "reports/a/annual.docx").parent.mkdir()
    held.touch()
    (root / "data/a").mkdir()
    opened = Path.open

    def open_unless_held(path, *arguments, **options):
        if path == held:
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return opened(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_unless_held)
    said = run()
    for words in [
        "but shigen needs numpy<1",
        "absent-package: it is not installed",
        "Visual C++ Redistributable",
        "FAILED: Typst and the fonts",
        "annual.docx: Permission denied. If another program",
        "shigen check a",
        "To mend: 5.",
    ]:
        assert words in said


def test_apple_silicon_is_told_to_install_rosetta(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(subprocess, "run", mock.Mock(side_effect=OSError(86, "Bad CPU type")))
    with pytest.raises(InputError, match="--install-rosetta"):
        computer.trials()["pandoc"]()


def test_a_long_path_is_refused_only_where_windows_has_no_room(tmp_path, monkeypatch):
    (root := tmp_path / ("深" * 84)).mkdir()
    monkeypatch.setattr(sys, "platform", "win32")
    assert list(places.path_problems(root)) == [] == list(root.iterdir())
    monkeypatch.setattr(Path, "touch", mock.Mock(side_effect=FileNotFoundError))
    assert "leaves room for 83" in str(*places.path_problems(root))
    assert list(places.path_problems(Path("/" + "a" * 82))) == []


def test_a_font_whose_package_is_gone_can_come_from_a_folder(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pylopdf_fonts_jp", None)
    with pytest.raises(InputError, match="SHIGEN_FONTS"):
        runpy.run_path(fonts.__file__)
    (tmp_path / fonts.MINCHO.name).touch()
    monkeypatch.setenv("SHIGEN_FONTS", os.fspath(tmp_path))
    assert runpy.run_path(fonts.__file__)["MINCHO"].parent == tmp_path

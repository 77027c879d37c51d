import shutil

import pytest

from shigen.pipeline import starter
from shigen.workspace import Workspace
from tests.years.sandbox import Sandbox


@pytest.fixture
def sandbox(tmp_path, monkeypatch, capsys):
    """A workspace with no stocks."""
    root = tmp_path / "workspace"
    starter.create(root)
    starter.write_support_files(Workspace(root))
    shutil.rmtree(root / "data")
    (root / "data").mkdir()
    return Sandbox(root, monkeypatch, capsys)

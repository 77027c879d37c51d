"""The authors' own tables are inputs like any other."""

import pytest

from tests.support import EXAMPLES
from tests.years.sandbox import replace


@pytest.mark.slow
def test_an_edited_table_is_rebuilt_and_archived(sandbox):
    rule = {"production": None, "advice": None, "documents": ["annual"]}
    folder = sandbox.add(EXAMPLES / "hokke_hokkaido", **rule)
    (table := folder / "by_area.csv").write_text("年,北部\n2005,1234\n", "utf-8")
    (folder / "text").mkdir(exist_ok=True)
    (folder / "text/catch.md").write_text("![海域別](by_area.csv){#by_area}", "utf-8")
    (folder / "text/cacth.md").write_text("文", "utf-8")
    assert "text/cacth.md: no document uses this file" in sandbox.run("build")
    assert "| 2005 | 1,234 |" in sandbox.text(folder.name)

    replace(table, "1234", "5678")
    assert "out of date" in sandbox.run("status")
    sandbox.run("build")
    assert "| 2005 | 5,678 |" in sandbox.text(folder.name)

    sandbox.run(f"next-year {folder.name}")
    (archived,) = folder.glob("archive/*/inputs/by_area.csv")
    assert archived.read_bytes() == table.read_bytes()

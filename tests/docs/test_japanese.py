"""The Japanese manual keeps up with the English one."""

import re

import pytest

from tests.docs.test_manual import commands, prose
from tests.support import ROOT

DOCS = ROOT / "docs"
JAPANESE = sorted(DOCS.glob("*.ja.md"))


@pytest.mark.parametrize("page", JAPANESE, ids=lambda page: page.name)
def test_both_languages_give_the_same_commands(page):
    assert commands(page) == commands(DOCS / page.name.replace(".ja", ""))


def table_rows_by_heading(page):
    return [part.count("\n|") for part in re.split(r"(?m)^#+ ", prose(page))]


@pytest.mark.parametrize("page", JAPANESE, ids=lambda page: page.name)
def test_both_languages_have_the_same_headings_and_table_rows(page):
    english = DOCS / page.name.replace(".ja", "")
    assert table_rows_by_heading(page) == table_rows_by_heading(english)


def test_every_documented_check_is_explained_in_japanese():
    english = "\n".join(page.read_text("utf-8") for page in {*DOCS.glob("*.md")} - {*JAPANESE})
    heading = r"^\| (?:(?:\| )?Check\b|Name \| Passes).*\n\|-.*\n"
    rows = "".join(re.findall(rf"{heading}((?:\|.*\n)+)", english, re.M)).splitlines()
    names = {
        name
        for row in rows
        for name in re.findall(r"`.+?`", re.sub(r"^\|[ \d]*\|", "|", row).split("|")[1])
    }
    japanese = (DOCS / "checks.ja.md").read_text("utf-8")
    assert len(names) > 80
    assert sorted(name for name in names if name not in japanese) == []

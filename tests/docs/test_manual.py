"""The manual's links, paths and commands. tools/follow_readme.sh runs the README's, in CI."""

import re
import shlex

import pytest

from shigen.cli import _parser
from tests.support import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text("utf-8"))


def links(page):
    found = re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page)))
    return [link.partition("#") for link in found if "://" not in link]


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.+)", prose(page))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands(page):
    blocks = re.findall(r"(?s)```sh\n(.*?)```", page.read_text("utf-8"))
    return [shlex.split(line, comments=True) for block in blocks for line in block.splitlines()]


@each_page
def test_links_lead_somewhere(page):
    for file, _, anchor in links(page):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@each_page
def test_the_scripts_and_tests_that_a_page_names_exist(page):
    named = re.findall(r"(?<![\w/])(?:benchmarks|tools|tests)/[\w/.]*\w", page.read_text("utf-8"))
    assert [name for name in named if not (ROOT / name).exists()] == []


@each_page
def test_the_command_line_takes_each_command(page):
    for program, *arguments in filter(None, commands(page)):
        if program == "shigen":
            assert _parser().parse_args(arguments).command == arguments[0]


def test_the_readme_lists_every_page():
    listed = {ROOT / file for file, _, _ in links(ROOT / "README.md")}
    assert set(PAGES) - listed <= {ROOT / "README.md"}


def test_both_readmes_give_the_same_commands():
    assert commands(ROOT / "README.ja.md") == commands(ROOT / "README.md")


def test_the_tutorial_runs_each_command_that_the_japanese_readme_lists():
    listed = set(re.findall(r"`shigen ([\w-]+)", prose(ROOT / "README.ja.md")))
    assert listed and listed <= {command[1] for command in commands(ROOT / "docs/tutorial.md")}

"""Compiled templates are kept in the user's cache, for every workspace."""

import pytest
from jinja2 import Environment, FileSystemLoader

from shigen.document import compiled


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "user_cache_path", lambda _: tmp_path / "cache")

    def load(workspace, text, fishing_years=False, **options):
        (tmp_path / workspace).mkdir(exist_ok=True)
        (tmp_path / workspace / "a.qmd").write_text(text)
        cache, loader = (
            compiled.CompiledTemplates(fishing_years),
            FileSystemLoader(tmp_path / workspace),
        )
        return Environment(loader=loader, bytecode_cache=cache, **options).get_template("a.qmd")

    return load


def test_an_entry_serves_only_the_same_text_and_kind_of_year(load, tmp_path):
    assert load("one", "{{ 1 }}", finalize=lambda _: "kept").render() == "kept"
    shared = load("two", "{{ 1 }}")
    assert (shared.render(), shared.filename) == ("kept", str(tmp_path / "two" / "a.qmd"))
    assert load("two", "{{ 1 }}", fishing_years=True).render() == "1"
    assert load("two", "{{ 2 }}").render() == "2"


def test_a_cache_that_is_damaged_or_cannot_be_written_does_no_harm(load, tmp_path):
    (tmp_path / "cache").touch()
    assert load("one", "text").render() == "text"
    (tmp_path / "cache").unlink()
    load("one", "text")
    (entry,) = (tmp_path / "cache").rglob("*.cache")
    entry.write_bytes(entry.read_bytes()[:30])
    assert load("one", "text").render() == "text"

"""The manual and the settings' schema name the same keys."""

import re
from typing import get_args

import pytest
from pydantic import BaseModel

from shigen.sections.current.variation import Variation
from shigen.stock.settings.stock import settings_schema
from tests.support import ROOT

INDEX = "stock-folder.md"


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def schema_keys(annotation, above=()):
    """Yield each key's path, leaving out the names that users choose."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield (path := (*above, field.alias or name))
            yield from schema_keys(field.annotation, path)
    for inner in get_args(annotation):
        yield from schema_keys(inner, above)


def key_rows(text):
    """Yield the keys in the first cell of each row of the tables headed Key, with the row."""
    for table in re.findall(r"^\| [Kk]ey \|.*\n\|-.*\n((?:\|.*\n)+)", text, re.M):
        for row in table.splitlines():
            yield from ((key, row) for key in re.findall(r"`(.+?)`", row.split("|")[1]))


KEYS = set(schema_keys(settings_schema()))
TOP_LEVEL = key_rows(page(INDEX).partition("## Naming a table")[0])
LINKED = {key: re.findall(r"\(([\w-]+\.md)", row) for key, row in TOP_LEVEL}


def pages_of(key):
    if key[0] not in settings_schema().section_keys():
        return [INDEX]
    varies = all((key[0], name) in KEYS for name in Variation.model_fields)
    return LINKED[
        "projection" if varies and set(key[1:2]) & set(Variation.model_fields) else key[0]
    ]


def test_every_key_is_documented():
    code = {
        name: set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`.+?`", page(name), re.S))))
        for name in {name for key in KEYS for name in pages_of(key)}
    }
    missing = [key for key in KEYS if set(key[-2:]).difference(*map(code.get, pages_of(key)))]
    assert sorted(map(".".join, missing)) == []
    assert {key.partition(".")[0] for key in LINKED} == set(settings_schema().model_fields)


@pytest.mark.parametrize("name", sorted({name for key in KEYS for name in pages_of(key)}))
def test_every_documented_key_exists(name):
    written = {re.sub(r"\.<\w+>|^\.", "", key) for key, _ in key_rows(page(name))}
    endings = {".".join(key[n:]) for key in KEYS for n in range(len(key))}
    own = {".".join(key[n:]) for key in KEYS if name in pages_of(key) for n in range(len(key))}
    assert written
    assert written <= (endings if name in (INDEX, "next-year.md", "reference-points.md") else own)

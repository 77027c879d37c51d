"""The schema accepts what shigen accepts, and rejects wrong keys."""

import json
import re

import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from shigen.errors import InputError
from shigen.stock.json_schema import SCHEMA_FILE, json_schema
from shigen.stock.settings_file import parse_settings
from tests.pipeline.workbench import Workbench
from tests.support import ROOT
from tests.years.conftest import sandbox  # noqa: F401

BARE = {"format": 1, "name": "試験", "assessment_year": 2020, "data": {}}


@pytest.fixture(scope="module")
def schema():
    return json_schema()


def load(text):
    return YAML(typ="safe").load(text)


def faults(schema, written):
    as_an_editor_reads_it = json.loads(json.dumps(written))
    return [error.json_path for error in Draft7Validator(schema).iter_errors(as_an_editor_reads_it)]


def stock_files(*folders):
    return [path for folder in folders for path in sorted(folder.rglob("stock.yaml"))]


def test_every_stock_of_the_project_is_accepted(schema):
    Draft7Validator.check_schema(schema)
    files = stock_files(ROOT / "data", ROOT / "tests")
    assert len(files) > 10
    for path in files:
        own = {key: value for key, value in load(path).items() if key in schema["properties"]}
        assert faults(schema, own) == [], path


def test_real_stocks_are_accepted(schema, real):
    accepted = list(filter(is_accepted, map(load, stock_files(real))))
    assert accepted and not any(faults(schema, written) for written in accepted)


def test_the_manuals_examples_are_accepted(schema):
    pages = [page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md")]
    examples = [load(text) for page in pages for text in re.findall(r"(?s)```yaml\n(.*?)```", page)]
    whole = [BARE | one for one in examples if one.keys() <= schema["properties"].keys()]
    accepted = [written for written in whole if is_accepted(written)]
    assert len(accepted) > 10
    assert [(w, found) for w in accepted if (found := faults(schema, w))] == []


def is_accepted(written):
    try:
        return bool(parse_settings(written))
    except InputError:
        return False


@pytest.mark.parametrize(
    "text",
    [
        "vpa:",
        "name: 2020",
        "data: {weight: 1, maturity: [0, 1], natural_mortality: {file: a.xlsx, sheet: M}}",
        "data: {history: {file: a.csv, unit: {catch_t: t}}, indices: {file: a.csv, unit: 0.01}}",
        "vpa: {reference_years: [2010, 2014-2018], mean_f: {0: last 5, 1: 2018}}",
        "vpa: {indices: {1: {of: f, catch_share: [0, 1]}, 産卵量: {of: ssb, exponent: estimate}}}",
        "current: {natural_mortality: 0.4}",
        "reference_points: {limit: 0.6, ban: {ssb_t: 100}}",
        "projection: {residuals: resample, model_average: [a, b], recruits: {2020: 5}}",
        "recruitment: {adopted: 通常期, models: {通常期: {form: ricker}}}",
    ],
)
def test_shorthand_is_accepted(schema, text):
    written = BARE | load(text)
    assert is_accepted({key: {} if value is None else value for key, value in written.items()})
    assert faults(schema, written) == []


@pytest.mark.parametrize(
    "text",
    [
        "vpaa: {}",
        "vpa: {terminal_f: al}",
        "vpa: {oldest_f_ratio: 0}",
        "vpa: {oldest_f_ratio: high}",
        "vpa: {reference_years: {from: 2010}}",
        "vpa: {indices: {a: {of: ssb, age: 1}}}",
        "vpa: {ridge: {weight: 0.5}}",
        "data: {weight: {file: a.xlsx, shet: W}}",
        "data: {catch_at_age: {file: a.xlsx, shet: C}}",
        "document_numbers: {anual: A-1}",
        "reference_points: {limit: {ssb: 100}}",
        "recruitment: {adopted: 通常期, models: {通常期: {form: ricker, year: 2000}}}",
    ],
)
def test_wrong_keys_and_values_are_rejected(schema, text):
    assert not is_accepted(BARE | load(text))
    assert faults(schema, BARE | load(text))


def test_a_case_takes_any_part_of_the_file_but_no_wrong_key(schema):
    part = "{label: 低M, units: {weight: kg}, vpa: {ridge: null, indices: {a: null, b: {ages: 1}}}}"
    assert faults(schema, BARE | load(f"cases: {{低M: {part}}}")) == []
    for wrong in ("{vpaa: {}}", "{vpa: {indices: {b: {age: 1}}}}"):
        assert faults(schema, BARE | load(f"cases: {{a: {wrong}}}"))


def test_a_workspaces_own_sections_are_in_the_file_that_a_new_stock_names(request):
    bench = request.getfixturevalue("sandbox")
    files = Workbench(bench.root)
    files.write_notebook("growth", "", settings=["growth.k", "growth.ages.first"])
    files.write(
        "lib/sections/tags/declaration.py",
        "from shigen.declaration import Declaration\n"
        "from shigen.stock.settings.base import Model\n"
        "class Tags(Model):\n    released: int\n"
        "SECTION = Declaration(settings=Tags, has_notebook=False)\n",
    )
    bench.run("new a")
    first_line = (bench.root / "data/a/stock.yaml").read_text("utf-8").splitlines()[0]
    named = bench.root / "data/a" / first_line.removeprefix("# yaml-language-server: $schema=")
    assert named.resolve() == bench.root / SCHEMA_FILE
    schema = json.loads(named.read_bytes())
    assert not faults(
        schema, BARE | load("{growth: {k: 1, ages: {first: 0}}, tags: {released: 3}}")
    )
    for wrong in ("growth: {kk: 1}", "growth: {ages: {last: 1}}", "tags: {released: many}"):
        assert faults(schema, BARE | load(wrong))


def test_hints_follow_the_language(monkeypatch):
    assert json_schema()["properties"]["seed"]["description"] == "Seeds every simulation."
    monkeypatch.setenv("SHIGEN_LANG", "ja")
    assert "乱数の種" in json_schema()["properties"]["seed"]["description"]

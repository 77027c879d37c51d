"""The API's pages are the promise: no public name comes, goes or changes without an edit there."""

import inspect
import re
from typing import get_args

import pandas as pd

import shigen
from shigen.registry import api_modules
from shigen.results.facts import Kind
from shigen.stock.units import Units
from tests.released.names import call, step_calls
from tests.support import EXAMPLES, ROOT

PAGE = (ROOT / "docs" / "api.md").read_text("utf-8")


def test_the_steps_page_lists_every_step_figure_and_table():
    page = (ROOT / "docs" / "single-steps.md").read_text("utf-8")
    rows = re.findall(r"(?m)^\| `(shigen\.\w+\.\w+)` \| (.*) \|$", page)
    listed = {f"{module}.{one}" for module, row in rows for one in re.findall("`(.+?)`", row)}
    assert listed == set(step_calls())


def test_the_page_lists_the_package_and_its_members():
    owners = {"shigen": shigen, "Stock": shigen.Stock, "Results": shigen.Results, "Units": Units}
    listed = re.findall(rf"`({'|'.join(owners)})\.(\w+)(\(.*?\))?`", PAGE.split("## Kinds")[0])
    names = {owner: {name for of, name, _ in listed if of == owner} for owner in owners}
    assert names["shigen"] == set(shigen.__all__)
    for owner in ("Stock", "Results"):
        members = {*vars(owners[owner]), *vars(owners[owner]).get("__annotations__", ())}
        assert names[owner] == {name for name in members if not name.startswith("_")}
    assert names["Units"] <= set(dir(Units))
    for owner, name, parameters in listed:
        if parameters:
            assert name + parameters == call(name, getattr(owners[owner], name))


def test_the_page_lists_every_kind_of_fact():
    table = PAGE.split("## Kinds of fact")[1].split("##")[0]
    assert set(re.findall(r"`(\w+)`", table)) == set(get_args(Kind))


def test_every_public_name_has_a_docstring():
    # A dataclass without a docstring is given its signature for one.
    docs = {name: getattr(shigen, name).__doc__ or f"{name}(" for name in shigen.__all__}
    assert [name for name, doc in docs.items() if doc.startswith(f"{name}(")] == []


def test_every_method_says_what_it_takes_and_returns_and_has_an_example():
    for name in api_modules():
        doc = inspect.getdoc(getattr(shigen, name))
        assert all(f"\n{part}\n---" in doc for part in ("Parameters", "Returns", "Examples")), name


def test_the_first_example_takes_ten_lines_and_writes_nothing(tmp_path, monkeypatch):
    code = re.search(r"(?s)```python\n(.*?)```", PAGE)[1]
    catch, weight = (
        pd.read_csv(EXAMPLES / f"sim_aji/{n}.csv", index_col=0) for n in ("caa", "waa")
    )
    monkeypatch.chdir(tmp_path)
    exec(code, scope := {"catch": catch, "weight": weight})
    assert len(code.splitlines()) <= 10
    assert list(tmp_path.iterdir()) == []
    assert 0 < scope["abcs"][0] != scope["abcs"][1] > 0
    # A lower M means that fewer fish are needed to explain the same catches.
    assert (scope["fits"][1].by_year["recruits"] < scope["fits"][0].by_year["recruits"])[:-3].all()
    assert all(len(figure.axes[0].lines) >= 6 for figure in scope["figures"])

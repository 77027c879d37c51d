"""Small stock folders without ages, and their documents."""

import re
import shutil
from unittest import mock

import pandas as pd
from ruamel.yaml import YAML

import shigen
from shigen.document.assemble import assemble
from shigen.section import turned_on
from shigen.workspace import Workspace
from tests.support import EXAMPLES, ROOT, run_sections

HOKKE = EXAMPLES / "hokke_hokkaido"
SECTIONS = ("spict", "production", "catch_rule")


def hokke_history():
    history = pd.read_csv(HOKKE / "history.csv")
    return history[["year", "catch_t", "cpue_a"]].rename(columns={"cpue_a": "cpue"})


def history_of(fit):
    years = range(2020 - len(fit.data.catch), 2020)
    return pd.DataFrame({"year": years, "catch_t": fit.data.catch, "cpue": fit.data.index})


def one_scenario(**settings):
    return {"scenarios": {"base": {"index": "cpue"}}, "replicates": 40, "peels": 2, **settings}


def write_stock(parent, history, **settings):
    folder = parent / "data" / "stock"
    folder.mkdir(parents=True, exist_ok=True)
    history.to_csv(folder / "history.csv", index=False)
    common = {"format": 1, "name": "試験系群", "assessment_year": 2020}
    YAML().dump({**common, "data": {"history": "history.csv"}, **settings}, folder / "stock.yaml")
    return folder


def make_stock(parent, history, **settings):
    return shigen.read_stock(write_stock(parent, history, **settings))


def blank_figures():
    """Have figures made but not drawn, which would take most of a notebook's time."""

    def save(results, name, _):
        results._target(name, ".svg", "figures").write_text("<svg/>")

    return mock.patch.object(shigen.Results, "save_figure", save)


def documents(folder):
    """Run a stock's notebooks, and return its results and the text of its report and digest."""
    root = folder.parents[1]
    for part in ("notebooks", "reports/templates"):
        shutil.copytree(ROOT / part, root / part)
    workspace, stock = Workspace(root), shigen.read_stock(folder)
    sections = turned_on(workspace.sections(stock.id).values(), stock.written)
    own = [name for name in SECTIONS if name in sections]
    with blank_figures():
        results = run_sections(folder, workspace.results(stock.id), *own)
    texts = [assemble(workspace, stock, sections, name).qmd for name in ("annual", "digest")]
    return results, *(re.sub(r"\\(.)|[\u2060\u00a0]", r"\1", text) for text in texts)

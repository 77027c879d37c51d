"""The examples, from a wheel to their documents, in an awkward path and locale."""

import compileall
import re
import shutil
import zipfile
from collections import Counter

import docx
import nbformat
import openpyxl
import pandas as pd
import pytest
from hatchling.builders.wheel import WheelBuilder
from nbclient import NotebookClient

from tests.browser import needs_chromium, opened
from tests.drawn import naming_faults
from tests.pages import layout_faults, page_texts, printed
from tests.pipeline.workbench import Workbench
from tests.reviewing import (
    WIDTHS,
    broken_links,
    follow_contents,
    links_of,
    scrolling_faults,
    trace_box_faults,
)
from tests.support import ROOT, edit_settings
from tests.years.sandbox import FEW_DIAGNOSTICS

pytestmark = pytest.mark.slow

SARDINE, AJI = "maiwashi_tsushima", "sim_aji"
FEW_REPLICATES = {"reference_points__replicates": 1000, "projection__replicates": 1000}
COLUMNS = {
    "vpa/at_age": "year age numbers f",
    "vpa/by_year": "year biomass_t ssb_t recruits catch_t exploitation_rate",
    "vpa/indices": "index q b sigma",
    "vpa/mohn": "quantity rho",
    "recruitment/fits": "model regime form a b sd rho aicc",
    "reference_points/points": "model point ssb_t catch_t spr_percent exploitation_rate "
    "f_multiplier ssb_se_t",
    "projection/by_beta": "model beta year mean_ssb_t mean_catch_t p_above_target p_above_limit "
    "p_above_ban",
}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    installed = tmp_path_factory.mktemp("site")
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(installed), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(installed)
    compileall.compile_dir(installed, quiet=1)  # as pip does
    root = tmp_path_factory.mktemp("user") / "資源評価 2020"
    root.mkdir()
    only_ascii = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    bench = Workbench(root, PYTHONPATH=str(installed), **only_ascii)
    bench.run("shigen", "init", root)
    # Every kind of page once. `make report` builds the examples in full.
    edit_settings(root / "data" / AJI, **FEW_REPLICATES, **FEW_DIAGNOSTICS, mse=None)
    few_recruits = {"label": "加入が少ない", "projection": {"recruits": {2020: 1000}}}
    edit_settings(root / "data" / AJI, cases__low_m=few_recruits)  # one stage in place of four
    edit_settings(
        root / "data" / SARDINE,
        **FEW_REPLICATES,
        recruitment__models__no_transition=None,
        mse={"pairs": [{"truth": "whole", "assumed": "normal"}], "replicates": 200},
    )
    bench.build(SARDINE, AJI)
    return bench


@pytest.fixture
def copied(original, tmp_path):
    shutil.copytree(original.root, tmp_path / "copy")
    return Workbench(tmp_path / "copy", **original.environment)


def documents(bench, suffix):
    found = sorted(bench.root.glob(f"reports/*/*.{suffix}"))
    assert {path.parent.name for path in found} >= {SARDINE, AJI}
    return found


def test_results_have_their_fixed_columns(original):
    for name, columns in COLUMNS.items():
        table = pd.read_csv(original.root / f"reports/{AJI}/results/{name}.csv")
        assert set(columns.split()) <= set(table), name


def test_the_report_prints_its_results(original):
    folder = original.root / "reports" / AJI
    points = pd.read_csv(folder / "results/reference_points/points.csv", index_col=[0, 1])
    pages = printed(folder / "meeting.pdf")
    assert f"SBmsy：{points.loc[('hs', 'target'), 'ssb_t'] / 1000:,.0f}千トン" in pages[0]
    assert "シミュレーションで生成" in pages[0]
    text = "".join(pages)
    for label in (
        "図6.漁獲管理規則案の下での",
        "図4.神戸プロット",
        "表2.管理基準値",
        "表9.親魚量、漁獲量",
    ):
        assert label in text


def test_what_the_sardine_lacks_is_left_out(original):
    text = "".join(printed(original.root / "reports" / SARDINE / "meeting.pdf"))
    assert "神戸プロットは省略する" in text
    assert "図4.漁獲管理規則案" in text


def test_no_page_overflows(original):
    for path in documents(original, "pdf"):
        assert layout_faults(path, margin_mm=17 if path.stem == "digest" else 30) == [], path
        assert "$" not in "".join(printed(path)), path


def all_pages(bench):
    notebooks = sorted(bench.root.glob("reports/*/results/*/notebook.html"))
    assert len(notebooks) >= 8
    return [bench.root / "reports" / "index.html", *documents(bench, "html"), *notebooks]


def test_pages_fetch_nothing_and_link_to_nothing_outside_reports(original):
    for path in documents(original, "html"):
        page = path.read_text("utf-8")
        assert not re.search(r'(src="|url\(|<link[^>]*href=")(?!data:)', page), path
        assert any("notebook.html#" in link for link in links_of(path)), path
    assert broken_links(original.root / "reports", all_pages(original)) == []


def test_the_index_names_documents_and_not_files(original):
    page = (original.root / "reports" / "index.html").read_text("utf-8")
    words = re.sub(r"<[^>]*>", " ", page.partition("<body")[2])
    assert not re.search(r"\.(html|pdf|docx|pptx|xlsx)|annual|meeting|digest|slides", words)
    made = (p for p in original.root.glob("reports/*/*") if p.parent.name in (SARDINE, AJI))
    wanted = {f"{p.parent.name}/{p.name}" for p in made if p.suffix not in ("", ".qmd")}
    assert wanted <= links_of(original.root / "reports" / "index.html")


def test_a_notebooks_page_names_its_own_stock_alone(original):
    for path in original.root.glob(f"reports/{SARDINE}/results/*/notebook.html"):
        page = path.read_text("utf-8")
        assert f"（{SARDINE}）</header>" in page and AJI not in page, path


def test_every_figure_has_its_data_with_named_series(original):
    figures = sorted(original.root.glob("reports/*/results/*/figures/*.svg"))
    assert len(figures) > 60
    for path in figures:
        data = pd.read_csv(path.with_suffix(".csv"), dtype={"series": "str"}, low_memory=False)
        assert len(data) and naming_faults(data) == [], path


def test_every_table_of_results_offers_its_values(original):
    for path in documents(original, "html"):
        parts = re.split(r'<div (?:id="table-|class="shigen-headline)', path.read_text("utf-8"))[1:]
        of_results = [part for part in parts if "data-fact" in part.partition("</table>")[0]]
        assert of_results and all('href="data:text/csv' in part for part in of_results), path
        if path.stem == "digest":
            sheets = openpyxl.load_workbook(path.with_name("tables.xlsx")).sheetnames
            assert sum(name.startswith("簡易版") for name in sheets) == len(of_results)


def test_word_holds_the_numbers_of_the_pdf(original):
    def numbers(text):
        return Counter(re.findall(r"\d+(?:[,.]\d+)+", text))

    path = original.root / "reports" / AJI / "meeting.docx"
    paragraphs = docx.Document(str(path)).element.xpath("//w:p")
    in_word = numbers("\n".join(paragraph.text for paragraph in paragraphs))
    in_pdf = numbers("\n".join(page_texts(path.with_suffix(".pdf"))))
    assert in_word.total() > 500
    assert in_word == in_pdf


@needs_chromium
def test_pages_can_be_read_at_every_width(original):
    index, *others = all_pages(original)
    scrolled = 0
    with opened(index) as page:
        assert "仮想アジ模擬系群" in page.inner_text("table")
        # The sardine adds the MSE's tables, and the notebooks are all laid out alike.
        for path in [index, *(p for p in others if AJI in p.parts or p.stem == "meeting")]:
            page.goto(path.as_uri())
            for width in WIDTHS[: 1 if path.stem == "notebook" else None]:
                page.set_viewport_size({"width": width, "height": 800})
                faults, wide = scrolling_faults(page)
                scrolled += wide
                assert faults == [], (path, width)
                if path.stem not in ("index", "notebook"):
                    assert trace_box_faults(page) == [], (path, width)
                    assert follow_contents(page), (path, width)
    assert scrolled > 50


def test_a_copied_workspace_is_up_to_date(copied):
    assert copied.build(SARDINE, AJI) == []
    assert "Running" not in copied.run("dvc", "repro", f"{AJI}-documents").stdout


def test_editing_a_sentence_only_renders(copied):
    copied.replace("reports/templates/meeting.qmd", "を検討した。", "を点検した。")
    assert copied.build(SARDINE) == ["documents"]
    assert "を点検した。" in printed(copied.root / "reports" / SARDINE / "meeting.pdf")[0]


def test_editing_beta_spares_the_earlier_sections(copied):
    copied.replace(f"data/{AJI}/stock.yaml", "beta: 0.8", "beta: 0.75")
    copied.replace(f"data/{AJI}/stock.yaml", "[annual, meeting, digest, slides]", "[meeting]")
    ran = copied.build(AJI)
    assert "projection" in ran
    assert not {"vpa", "recruitment", "reference_points"} & set(ran)
    assert "βを0.75とした" in "".join(printed(copied.root / "reports" / AJI / "meeting.pdf"))


def test_a_library_change_reruns_only_what_uses_it(copied, tmp_path):
    shutil.copytree(copied.environment["PYTHONPATH"], tmp_path / "site")
    copied.environment["PYTHONPATH"] = str(tmp_path / "site")
    with (tmp_path / "site/shigen/document/pdf.py").open("a") as source:
        source.write("# changed\n")
    assert copied.build(SARDINE) == ["documents"]


def test_a_build_from_scratch_gives_the_same_bytes(original, copied):
    for leftover in (f"reports/{AJI}", ".dvc/cache"):
        shutil.rmtree(copied.root / leftover)
    (copied.root / "dvc.lock").unlink()
    copied.environment |= {"LC_ALL": "C.UTF-8", "TZ": "Asia/Tokyo"}
    copied.run("dvc", "repro", f"{AJI}-documents")
    again, first = copied.built(AJI), original.built(AJI)
    assert [name for name in first.keys() | again if first.get(name) != again.get(name)] == []


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("stock.yaml", "terminal_f:", "terminal_ff:"),
        ("stock.yaml", "caa.csv", "absent.csv"),
        ("caa.csv", "279.325", "-279.325"),
        ("waa.csv", ",2019\n", ",1984\n"),
    ],
)
def test_bad_input_keeps_the_last_good_documents(copied, file, old, new):
    before = copied.built(AJI)
    copied.replace(f"data/{AJI}/{file}", old, new)
    fault, kept = copied.run("shigen", "build", AJI, succeeds=False).stderr.splitlines()
    assert fault.startswith(f"data/{AJI}/{file}: ")
    assert "out of date" in kept
    assert before.items() <= copied.built(AJI).items()


def test_a_notebook_runs_as_it_is(copied):
    """As JupyterLab runs it: no parameters, in the notebook's folder."""
    before = copied.built(AJI)
    notebook = nbformat.read(copied.root / "notebooks/reference_points.ipynb", as_version=4)
    folder = {"metadata": {"path": str(copied.root / "notebooks")}}
    NotebookClient(notebook, resources=folder, startup_timeout=180).execute()
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert any("image/svg+xml" in data for data in shown)
    assert [name for name, now in copied.built(AJI).items() if before[name] != now] == []


@pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not installed")
def test_quarto_renders_the_same_document(copied):
    pdf = copied.root / "reports" / SARDINE / "meeting.pdf"
    before, embedded = pdf.read_bytes(), printed(pdf)
    copied.build(SARDINE, "--engine", "quarto")
    assert pdf.read_bytes() != before
    assert printed(pdf) == embedded
    page = pdf.with_suffix(".html").read_text("utf-8")
    assert "@font-face" in page and "<figcaption" not in page
    assert not [path for path in pdf.parent.iterdir() if "quarto" in path.name]

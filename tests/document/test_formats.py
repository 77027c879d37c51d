"""Facts in prose, Word, Excel and the data behind exhibits."""

import base64
import csv
import io
import re
import shutil
import subprocess

import docx
import numpy as np
import openpyxl
import pandas as pd
import pdfplumber
import pytest

import shigen
from shigen import Origin, Table
from shigen.document.typed_numbers import typed_number_warnings
from shigen.plots.style import new_figure
from tests.reviewing import links_of
from tests.support import edit_settings

fact = Origin("demo/data.csv", year=2019)
FORMULAS = ["=1+1", "{=1+1}", "@SUM(1)", "<script>x</script>", "#panic()"]
BODY = """# 見出し

親魚量は{{ demo.ssb }}である（{{ ref('demo/t') }}）。

{{ figure('demo/f', '図の題') }}
{{ table('demo/t', '表の題') }}
"""


@pytest.fixture
def filled(sandbox):
    edit_settings(sandbox.folder, name=FORMULAS[0], document_numbers={"meeting": "A&B-01"})
    sandbox.results.save_facts({"ssb": fact(1_092_345.678, "mass", se=4321), "year": 2019})
    rows = [
        [text, fact(1234.5 * n, "mass"), fact(0.1234, "rate")] for n, text in enumerate(FORMULAS)
    ]
    sandbox.results.save_table("t", Table(["名", "量", "割合"], rows, left=[0]))
    figure, (panel,) = new_figure(height_mm=40)
    panel.plot([2018, 2019], [1.25, 2.5], label=FORMULAS[0])
    panel.bar([2018], [0.75], label="棒")
    panel.axhline(2, label="基準")
    sandbox.results.save_figure("f", figure)
    return sandbox


def test_prose_prints_facts_and_evaluates_nothing(filled):
    filled.write_prose("a.md", "{{ demo.year | year }}は{{demo.ssb}}。{{ 7*7 }}{% raw %}")
    filled.publish("{{ prose('a') }}")
    assert "2019年は1,092千トン。{{7*7}}{%raw%}" in filled.printed


@pytest.mark.parametrize(
    ("written", "said"),
    [("demo.sbb", "`ssb`"), ("demo", "one value"), ("demo.ssb.__class__", "no such fact")],
)
def test_a_wrong_fact_in_prose_is_named(filled, written, said):
    filled.write_prose("a.md", f"{{{{ {written} }}}}")
    with pytest.raises(shigen.InputError, match=f"data/test/text/a.md: .*{said}"):
        filled.publish("{{ prose('a') }}")


@pytest.mark.parametrize(
    ("prose", "now"),
    [
        ("2018年の漁獲量は7.1万トンであった。", None),
        ("2018年の漁獲量は６８千トンであった。", "71千トン"),
        ("2018年の漁獲量のうち、定置網は9千トンであった。", None),
        ("ABCは50千トンである。", "58千トン. Write {{ projection.models.hs.abc.catch }}"),
        ("ABCは5.8万トンである。", None),
        ("漁船の規模は50トンである。", None),
    ],
)
def test_a_typed_number_that_looks_stale(sandbox, prose, now):
    (sandbox.folder / "history.csv").write_text("year,catch_t\n2018,71200\n")
    edit_settings(sandbox.folder, data__history="history.csv")
    stock, root = shigen.read_stock(sandbox.folder), sandbox.workspace.results("test")
    shigen.Results(root, "recruitment", stock.units).save_facts({"adopted": "hs"})
    abc = {"models": {"hs": {"abc": {"catch": fact(58_300, "mass")}}}}
    shigen.Results(root, "projection", stock.units).save_facts(abc)
    sandbox.write_prose("a.md", f"前文。\n{prose}")
    warnings = typed_number_warnings(stock, root)
    assert len(warnings) == (now is not None)
    assert all("text/a.md: line 2" in warning and now in warning for warning in warnings)


def test_tables_and_figures_offer_their_data(filled):
    filled.publish(BODY)
    (encoded,) = re.findall(r'href="data:text/csv;base64,([^"]+)"', filled.html)
    rows = list(csv.reader(io.StringIO(base64.b64decode(encoded).decode("utf-8-sig"))))
    assert rows[1][0] == "'=1+1"
    assert [float(value) for value in rows[2][1:]] == pytest.approx([1.2345, 12.34])
    (link,) = re.findall(r'href="(results/[^"]+\.csv)"', filled.html)
    drawn = pd.read_csv(filled.output / link)
    assert drawn["series"].tolist() == ["'=1+1", "'=1+1", "基準", "基準", "棒"]
    np.testing.assert_array_equal(drawn["x"], [2018, 2019, np.nan, np.nan, 2018])
    np.testing.assert_array_equal(drawn["y"], [1.25, 2.5, 2, 2, 0.75])


def test_results_keep_formulas_as_text_and_read_back_whole(sandbox):
    data = pd.DataFrame({"label": ["=1+1", "'=2", "-", "魚"], "value": [-1.5, 0.1, 1 / 3, 2.0]})
    sandbox.results.save_data("data", data)
    assert "\n=" not in (sandbox.output / "results/demo/data.csv").read_text("utf-8")
    pd.testing.assert_frame_equal(sandbox.results.read("demo/data"), data, check_exact=True)


def test_the_data_book_holds_unrounded_numbers_and_no_formula(filled):
    filled.publish(BODY)
    book = openpyxl.load_workbook(filled.output / "tables.xlsx")
    sheet = book["研究機関会議 表1"]
    assert [row[0].value for row in sheet.iter_rows(min_row=3)] == FORMULAS
    assert (sheet["B4"].value, sheet["B4"].number_format) == (1.2345, "#,##0")
    assert (sheet["C4"].value, sheet["C4"].number_format) == (pytest.approx(12.34), "#,##0.0")
    assert {cell.data_type for page in book for row in page for cell in row} == {"s", "n"}


def test_cells_with_units_or_words_download_unrounded(filled):
    low, high = fact(1234.5, "mass"), fact(5678.9, "mass")
    filled.results.save_table("u", Table(["量", "範囲"], [[[low, "千トン"], [low, "～", high]]]))
    placed = "{{ table('demo/u', '題') }}"
    printed = (
        "{% set said %}約{{ demo.ssb }}{% endset %}{{ boxed_table('c', '題', [[said]], ['a']) }}"
    )
    written = "| 親魚量 | 注 |\n|:-:|:-:|\n| {{ demo.ssb }} | a\\|b |\n"
    filled.publish(f"{placed}\n\n{printed}\n\n{written}")
    offered = re.findall(r'href="data:text/csv;base64,([^"]+)"', filled.html)
    assert sorted(base64.b64decode(one).decode("utf-8-sig").split()[-1] for one in offered) == [
        "1.2345千トン,1.2345～5.6789",
        "1092.345678千トン,a|b",
        "約1092.345678千トン",
    ]
    _, first, _, last = openpyxl.load_workbook(filled.output / "tables.xlsx")
    assert (first["A3"].value, first["A3"].number_format) == (1.2345, '#,##0"千トン"')
    assert (last["A2"].value, last["A3"].value) == ("親魚量", pytest.approx(1092.345678))


def test_inputs_are_named_but_neither_linked_nor_copied(sandbox):
    sources = {"a": "stock.yaml", "b": "data/logbook.csv", "c": "logbook.csv"}
    (sandbox.folder / "logbook.csv").write_text("vessel\n第一秘密丸\n", "utf-8")
    sandbox.results.save_facts({key: Origin(file)(1, "count") for key, file in sources.items()})
    sandbox.publish("{{ demo.a }}、{{ demo.b }}、{{ demo.c }}")
    assert '"name":"logbook.csv"' in sandbox.html and '"name":"stock.yaml"' in sandbox.html
    assert links_of(sandbox.output / "meeting.html") == set()
    assert not [p for p in sandbox.output.rglob("*") if p.name in ("logbook.csv", "stock.yaml")]


def test_word_has_real_tables_and_figures(filled):
    filled.publish(BODY)
    word = docx.Document(str(filled.output / "meeting.docx"))
    assert [row.cells[0].text for row in word.tables[0].rows][1:] == FORMULAS
    assert len(word.inline_shapes) == 1


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.slow
def test_word_opens_in_libreoffice(filled, tmp_path):
    filled.publish(BODY)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path]
    subprocess.run([*command, filled.output / "meeting.docx"], check=True, capture_output=True)
    with pdfplumber.open(tmp_path / "meeting.pdf") as converted:
        pages = (*converted.pages, *filled.pages)
        # The page number stands in the margin, in a different place in each.
        texts = [p.crop((0, 70, p.width, p.height - 70)).extract_text() for p in pages]
    in_word, in_pdf = (re.findall(r"\d[\d,.]*", text) for text in texts)
    assert in_word == in_pdf


def test_a_table_needs_no_header(sandbox):
    sandbox.publish("{{ boxed_table('a', '題', [['甲', '乙'], ['丙', none]]) }}")
    assert "甲乙丙" in sandbox.printed and "丙" in sandbox.html and "丙" in sandbox.word


def test_a_boxed_tables_numbers_are_shaded_by_their_size(sandbox):
    rows = [["β", fact(1.0, "percent"), fact(0.0, "percent"), fact(0.5, "percent")]]
    sandbox.results.save_table("t", shigen.Table(["", 1, 2, 3], rows, boxed=True, shade="chance"))
    sandbox.publish("{{ table('demo/t', '表') }}")
    fills = re.findall(r"<td[^>]*background-color: (#\w+)", sandbox.html)
    assert fills == ["#E7E6E6", "#FFCC33", "#FFFFFF", "#FFE599"]

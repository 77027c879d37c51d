"""An executed notebook's page, as a reviewer arrives at it from a number."""

import re

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from shigen.pipeline.executed import tidy_and_publish


def test_a_result_leads_to_the_cell_that_shows_it_or_else_to_the_fit(tmp_path):
    cells = [
        new_code_cell('stock_id = "default"', metadata={"tags": ["parameters"]}),
        new_code_cell('stock_id = "own"', metadata={"tags": ["injected-parameters"]}),
        new_code_cell('stock, results = shigen.open_section("demo", stock_id)'),
        new_markdown_cell("## 推定"),
        new_code_cell("fit = shigen.fit(stock)\nfit.by_year_and_age"),
        new_markdown_cell("## 推移"),
        new_code_cell("fit.by_year.tail()"),
    ]
    ran = {"papermill": {"parameters": {"stock_id": "own"}}}
    nbformat.write(new_notebook(cells=cells, metadata=ran), tmp_path / "notebook.ipynb")
    for name in ("by_year.csv", "facts.json"):
        (tmp_path / name).touch()
    tidy_and_publish(tmp_path / "notebook.ipynb", "題")
    page = (tmp_path / "notebook.html").read_text("utf-8").partition("<body>")[2]
    in_order = re.findall(r'<a id="([^"]+)"|<h2[^>]*>(\w+)', page)
    assert list(map("".join, in_order)) == ["facts.json", "推定", "by_year.csv", "推移"]
    assert "題（own）" in page and "default" not in page
    assert len(nbformat.read(tmp_path / "notebook.ipynb", as_version=4).cells) == len(cells)


def test_the_page_shows_every_kind_of_output_and_printed_text_as_text(tmp_path):
    outputs = [
        new_output("stream", name="stdout", text="10%\r100%\n<b>"),
        new_output("display_data", {"image/svg+xml": "<svg/>", "text/plain": "<Drawing>"}),
        new_output("stream", name="stdout", text="\x1b[31m太字\x1b[0m"),
        new_output("display_data", {"image/png": "AAAA\n"}),
        new_output("execute_result", {"text/html": "<table></table>", "text/plain": "frame"}),
    ]
    pasted = {"a b.png": {"image/png": "BBBB"}}
    cells = [
        new_markdown_cell("![図](<attachment:a b.png>)\n\n|列|\n|-|\n|1|", attachments=pasted),
        new_code_cell('print("<script>")', outputs=outputs),
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "notebook.ipynb")
    tidy_and_publish(tmp_path / "notebook.ipynb", "題")
    page = (tmp_path / "notebook.html").read_text("utf-8").partition("<body>")[2]
    assert "<pre>100%\n&lt;b&gt;太字</pre>" in page
    assert "<th>列</th>" in page and "<table></table>" in page
    assert not re.search("<script|Drawing|frame", page)
    assert re.findall(r'src="data:image/([^;]+);base64,([^"]+)', page) == [
        ("png", "BBBB"),
        ("svg+xml", "PHN2Zy8+"),
        ("png", "AAAA"),
    ]

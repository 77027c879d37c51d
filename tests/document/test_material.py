"""The authors' own tables, figures, pictures and appendices."""

import io
import json
import math
import re
import shutil

import openpyxl
import pandas as pd
import pytest
from PIL import Image

import shigen
from shigen.document.material import material_files, read_material
from shigen.document.own_drawing import chart_figure
from shigen.document.prose import read_prose
from shigen.results.table import cell_text
from shigen.stock.units import Units
from tests.pages import layout_faults

BY_GEAR = """表9 府県別の漁獲量
単位：トン
府県,漁法,北部,,南部
,,2019,2020,2020
甲県,まき網,1234,x,0.50
甲県,定置網,12*,NA,1.25
乙県,まき網,-3,4,
,=1+1 *a* <b>,5,6,7
合計,,"1,248",10,8.75
注1：xは秘匿（面積はkm²）。
"""
ROWS = [
    ["甲県", "まき網", "1,234", "x", "0.50"],
    ["甲県", "定置網", "12*", "－", "1.25"],
    ["乙県", "まき網", "−3", "4", ""],
    ["乙県", "=1+1 *a* <b>", "5", "6", "7"],
    ["合計", "", "1,248", "10", "8.75"],
]


def read(folder, content, options="", name="t.csv"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    (line,) = read_prose(f"![題]({name}){{#t {options}}}")
    return read_material(line, "text/a.md", folder)


def texts(table):
    return [[cell_text(cell, Units()) for cell in row] for row in table.rows]


def headings(table):
    return ["/".join(table.headings(n)) for n in range(len(table.header))]


def test_a_table_keeps_its_spans_stubs_marks_decimals_and_notes(tmp_path):
    table = read(tmp_path, BY_GEAR).table
    assert headings(table) == ["府県", "漁法", "北部/2019", "北部/2020", "南部/2020"]
    assert texts(table) == ROWS
    assert table.stub == 2
    assert list(table.notes) == ["単位：トン", "注1：xは秘匿（面積はkm²）。"]


def test_a_workbook_prints_as_it_is_seen(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["年", "CPUE", None],
        [None, "北", "割合"],
        [2019, 1234.5678, 0.196],
        [2020, 1, 0.5],
    ]:
        book.active.append(row)
    for cells in ("A1:A2", "B1:C1"):
        book.active.merge_cells(cells)
    for number, percent in book.active["B3:C4"]:
        number.number_format, percent.number_format = "0.00", "0.0%"
    book.save(saved := io.BytesIO())
    table = read(tmp_path, saved.getvalue(), name="t.xlsx").table
    assert headings(table) == ["年", "CPUE/北", "CPUE/割合"]
    assert texts(table) == [["2019", "1,234.57", "19.6%"], ["2020", "1.00", "50.0%"]]


@pytest.mark.parametrize(
    ("content", "options", "header", "first"),
    [
        ("year,catch_t\n2019,1000", "", ["年", "漁獲量（トン）"], ["2019", "1,000"]),
        ("年,量\n,(t)\n2019,1000\n2020,1", "", ["年", "量\n(t)"], ["2019", "1,000"]),
        (",量,\n齢,0,1\n2019,1,2", "", ["齢", "量/0", "量/1"], ["2019", "1", "2"]),
        ("年,a,b\n2019,x,x\n2020,1,2", "", ["年", "a", "b"], ["2019", "x", "x"]),
        ("港,開始年,コード\n甲,1999,0012", "", ["港", "開始年", "コード"], ["甲", "1999", "0012"]),
        ("齢,2019年\n0,1999", "", ["齢", "2019年"], ["0", "1,999"]),
        ("齢,a\n0,0.30000000000000004", "", ["齢", "a"], ["0", "0.3"]),
        ("齢;a;b\n0;1,25;1.234,5", "", ["齢", "a", "b"], ["0", "1.25", "1,234.5"]),
        ("齢,a,b\n0,1,2.345", "columns=C digits=2", ["齢", "b"], ["0", "2.35"]),
        ("齢,a\n0,1", "names=北/CPUE（kg/網）", ["齢", "北/CPUE（kg/網）"], ["0", "1"]),
        ("資料,出典\n漁獲量,統計\n体長,測定", "", ["資料", "出典"], ["漁獲量", "統計"]),
    ],
)
def test_headers_and_numbers_are_told_apart(tmp_path, content, options, header, first):
    table = read(tmp_path, content, options).table
    assert (headings(table), texts(table)[0]) == (header, first)


@pytest.mark.parametrize(
    "content",
    [
        "年,北,南,計\n2019,1,2,9\n2020,3,x,9\n平均,2,2,9",
        "年,北,北部小計,南,合計（トン）\n2019,1,1,2,3\n2020,3,3,x,9",
        "海区,2019,2020,計\n北,1,3,4\n南,2,x,2\n合計,3,9,12",
        "年,海区,漁獲量\n2019,北,1\n,南,2\n,計,3\n2020,北,3\n2020,南,x\n注1,xは秘匿,",
    ],
)
def test_totals_are_not_stacked_and_withheld_values_are_not_drawn(tmp_path, content):
    chart = read(tmp_path, content, "plot=stacked").chart
    assert chart.x == [2019, 2020] and chart.withheld
    north, south = chart_figure(chart).axes[0].containers
    assert [(bar.get_y(), bar.get_height()) for bar in (*north, south[0])] == [
        (0, 1),
        (0, 3),
        (1, 2),
    ]
    assert math.isnan(south[1].get_height())


def test_a_total_is_told_by_its_values_and_statistics_are_no_total(tmp_path):
    chart = read(tmp_path, "年,漁業統計,他,全国\n2019,10,20,30\n2020,5,6,11", "plot=stacked").chart
    assert [series.name for series in chart.series] == ["漁業統計", "他"]


def test_two_axes_each_have_their_own_series(tmp_path):
    chart = read(tmp_path, "年,網数,CPUE\n2019,100,1\n2020,300,2", "plot=bars right=CPUE").chart
    left, right = chart_figure(chart).axes
    assert (left.get_ylabel(), right.get_ylabel()) == ("網数", "CPUE")
    assert [bar.get_height() for bar in left.patches] == [100, 300]
    assert right.lines[0].get_xydata().tolist() == [[2019, 1], [2020, 2]]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("![題](u.csv){#t}", "outlook.md: line 1: u.csv is not in the stock folder"),
        ("![題](../../t.csv){#t}", "line 1: .* is outside the stock folder"),
        ("![題](t.csv){#t plot=stack}", "line 1: there is no plot `stack`"),
        ("![題](t.csv){#t colums=a}", "line 1: a table has no option `colums`"),
        ("![題](t.csv){#t columns=z}", "line 1: t.csv has no one column `z`"),
        ("![題](t.csv){#t range=x}", "line 1: its `range`"),
        ("![題](t.csv){#t plot=lines}", "t.csv: row 4, column B .*`多い` is not a number"),
        ("![題](t.csv){#t plot=bars x=b columns=年}", "t.csv: a value of `b` is there twice"),
        ("![題](stock.yaml){#t}", "line 1: stock.yaml is not a table or a picture"),
    ],
)
def test_check_and_build_say_what_is_wrong(sandbox, line, said):
    (sandbox.folder / "t.csv").write_text("年,a,b\n2018,1,5\n2019,2,5\n2020,多い,6", "utf-8")
    sandbox.write_prose("outlook.md", line)
    assert re.search(f"{said}.*printed as typed", sandbox.check()[0])
    sandbox.write_prose("outlook.md", f"{line}\n\n[@t]")  # which cannot be printed without it
    for attempt in (sandbox.check, lambda: sandbox.assemble("{{ prose('outlook') }}")):
        with pytest.raises(shigen.InputError, match=f"data/test/.*{said}"):
            attempt()


def test_an_appendix_without_a_title_is_named_after_its_file(sandbox):
    sandbox.write_prose("appendix_old.md", "本文")
    assert sandbox.assemble("# 一")[-2:] == ["# 補足資料1　appendix_old", "本文"]
    assert "appendix_old.md: line 1: it has no title" in sandbox.check()[0]


def test_an_id_is_used_once(sandbox):
    sandbox.write_prose("a.md", "$$x$$ {#a}\n\n$$y$$ {#a}")
    sandbox.write_prose("b.md", "## 題 {#a}\n\n[@a]")
    assert sandbox.assemble("# 一\n\n{{ prose('a') }}{{ prose('b') }}")[-1] == "式(1)"
    assert "line 3: the id `#a` is used twice" in sandbox.warnings[0]
    assert "b.md: the id `#a` is used twice" in sandbox.warnings[1]


@pytest.mark.slow
def test_material_is_numbered_traced_and_set_in_every_format(sandbox):
    (sandbox.folder / "t.csv").write_bytes(BY_GEAR.replace("²", "2").encode("cp932"))
    Image.new("RGB", (400, 1200)).save(sandbox.folder / "text/tall.png")
    sandbox.save_figure("f")
    sandbox.write_prose(
        "a.md",
        "[@t]、[@p]、[@tall]、[@appendix_x]。[@ricker1954]\n\n![漁獲量](t.csv){#t}\n注2：*追加*\n"
        "![推移](t.csv){#p plot=bars}\n![絵](tall.png){#tall}",
    )
    sandbox.write_prose(
        "appendix_x.md", "# 補足資料7 調査\n\n## 方法\n\n[@pope1972]\n\n![再掲](t.csv)"
    )
    sandbox.publish(
        "{{ figure('demo/f', '前') }}{{ prose('a') }}\n\n{{ references() }}\n\n# 既存 {.appendix}"
        "\n\n# 末尾 {.back}"
    )
    order = [
        "表1、図2、図3、補足資料2。",
        "RickerW.E.",
        "図1.前",
        "図2.推移",
        "表1.漁獲量",
        "=1+1*a*<b>",
    ]
    order += ["注2：追加", "補足資料2調査（1）方法", "引用文献PopeJ.G.", "補足表2-1.再掲", "末尾"]
    assert re.search(".*".join(map(re.escape, order)), sandbox.printed)
    assert sandbox.printed.count("PopeJ.G.") == 1
    assert layout_faults(sandbox.output / "meeting.pdf") == []
    (picture,) = (image for page in sandbox.pages for image in page.images)
    assert picture["height"] / picture["width"] == pytest.approx(3, rel=0.01)
    for wanted in ('colspan="2"[^>]*>北部', 'rowspan="2"[^>]*>府県', 'rowspan="2"[^>]*>甲県'):
        assert re.search(wanted, sandbox.html)
    assert "<w:gridSpan" in sandbox.word and "<w:vMerge" in sandbox.word
    traced = json.loads(re.search(r'id="facts">(.*?)</script>', sandbox.html)[1])
    assert ["1,234", "", None, 0, "row 5, column C"] in traced["facts"]
    assert traced["sources"][0]["name"] == "t.csv"
    sheet = openpyxl.load_workbook(sandbox.output / "tables.xlsx")["研究機関会議 表1"]
    assert (sheet["C2"].value, sheet["C3"].value, sheet["B6"].data_type) == ("北部 2019", 1234, "s")
    assert material_files(sandbox.folder) == ["t.csv"]
    assert "入力：t.csv" in "".join(sandbox.assemble("{{ table(provenance, here=true) }}"))


@pytest.mark.slow
def test_a_wide_long_table_splits_with_its_spans_and_whole_groups(sandbox):
    years = range(1990, 2020)
    lines = ["府県,漁法,漁獲量" + "," * 29, ",," + ",".join(map(str, years))]
    lines += [
        f"第{n // 3}県,網{n},{','.join(str(n * 10000 + y) for y in years)}" for n in range(60)
    ]
    (sandbox.folder / "t.csv").write_text("\n".join(lines), "utf-8")
    sandbox.write_prose("a.md", "![題](t.csv){#t}")
    sandbox.publish("{{ prose('a') }}")
    assert layout_faults(sandbox.output / "meeting.pdf") == []
    pages = ["".join(page.extract_text().split()) for page in sandbox.pages]
    assert all(f"{n * 10000 + y:,}" in "".join(pages) for n in range(60) for y in years)
    for text in pages:
        assert "漁獲量" in text
        assert text.count("網") == 3 * len(re.findall(r"第\d+県", text))


def test_every_appendix_can_list_its_own_works(sandbox):
    lines = sandbox.assemble(
        "[@pope1972]\n\n{{ references(by_part=true) }}\n\n# 甲 {.appendix}\n\n"
        "[@pope1972; @mohn1999]\n\n# 乙 {.appendix}\n\n文"
    )
    starts = [line[:4] for line in lines]
    assert starts == ["（Pop", "Pope", "# 補足", "（Pop", "## 引", "Mohn", "Pope", "# 補足", "文"]


@pytest.mark.parametrize("name", ["katakuchi_setouchi", "urume_pacific", "yariika_pacific"])
def test_real_authors_text_prints_every_number_of_its_tables(sandbox, real, name):
    source = real / f"{name}_2025"
    for file in [*source.glob("*.csv"), *source.glob("text/*")]:
        shutil.copyfile(file, sandbox.folder / file.relative_to(source))
    assert sandbox.check() == []
    sandbox.publish("{{ prose('catch') }}")
    assert layout_faults(sandbox.output / "meeting.pdf") == []
    words = {word["text"] for page in sandbox.pages for word in page.extract_words(x_tolerance=2)}
    for file in material_files(sandbox.folder):
        values = (
            pd.read_csv(source / file).select_dtypes("number").drop(columns="year", errors="ignore")
        )
        assert {f"{value:,.0f}" for value in values.stack().dropna()} <= words


def test_a_slash_outside_a_unit_sets_one_name_over_another(tmp_path):
    table = read(tmp_path, "齢,a\n0,1", "names=CPUE（kg/網）/北部").table
    assert table.headings(1) == ["CPUE（kg/網）", "北部"]

"""Templates, from facts to printed pages."""

import re
from html import unescape

import pytest

import shigen
from shigen import Check, Origin, Table
from shigen.plots.style import new_figure
from tests.pages import layout_faults
from tests.support import edit_settings

fact = Origin("demo/data.csv")
AWKWARD = [
    "=1+1",
    "<script>alert(1)</script>",
    "#panic()",
    "1960~1975と1988~2017",
    "(1)*a*_b_$c$@d[e](f)`g`",
    "{{<includex>}}{{7*7}}",
    "-a--b//c",
    "\\newpage|&amp;",
    ":::",
]


def test_facts_print_in_the_display_unit_and_choose_words(sandbox):
    sandbox.results.save_facts({"ssb": fact(1_092_500, "mass"), "target": fact(990_000, "mass")})
    body = "親魚量は{{ demo.ssb }}で、\n目標を{{ '上' if demo.ssb > demo.target else '下' }}回る。"
    sandbox.publish(body)
    assert "親魚量は1,093千トンで、目標を上回る。" in sandbox.printed
    assert "親魚量は1,093千トンで、目標を上回る。" in re.sub(r"<[^>]+>", "", sandbox.html)
    edit_settings(sandbox.folder, display={"mass": "万トン"})
    sandbox.publish(body)
    assert "109.3万トン" in sandbox.printed


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("{{ demo.absent }}", "meeting.qmd: line 3: .*absent"),
        ("{{ demo.unknown }}", "has no value"),
        ("{{ demo.ssb.value }}", "is not a fact"),
        ("{{ ref('demo/curve') }}", "@demo/curve"),
        ("{{ figure('demo/curve', '題') }}", "no notebook saved `demo/curve`"),
        ("[@nobody2020]", "@nobody2020"),
        ("{% if %}", "meeting.qmd: line 3"),
        ("\u0915", "Typst cannot set it"),
    ],
)
def test_a_fault_stops_the_build_and_keeps_the_last_documents(sandbox, body, said):
    sandbox.results.save_facts({"ssb": fact(1, "mass"), "unknown": fact(None, "mass")})
    sandbox.publish("前回")
    before = {path: path.read_bytes() for path in sandbox.output.glob("meeting.*")}
    with pytest.raises(shigen.InputError, match=said):
        sandbox.publish(body)
    assert {path: path.read_bytes() for path in sandbox.output.glob("meeting.*")} == before


@pytest.mark.parametrize(("by_section", "first"), [("false", "図1"), ("true", "図2-1")])
def test_numbering_follows_what_is_there(sandbox, by_section, first):
    for name in "abc":
        sandbox.save_figure(name)
    sandbox.results.save_table("t", Table(["年"], [[2020]]))
    sandbox.publish(
        "# 一\n\n# 二\n\n{{ table('demo/t', '表題') }}\n"
        "{% if saved('demo/absent') %}{{ figure('demo/absent', '無') }}{% endif %}\n"
        "{{ figure('demo/a', '甲') }}\n本文{{ ref('demo/a') }}と{{ ref('demo/c') }}。\n\n"
        "# 付録 {.appendix}\n\n{{ figure('demo/b', '乙') }}{{ figure('demo/c', '丙') }}",
        by_section=by_section,
    )
    table = first.replace("図", "表")
    assert sandbox.printed.index(f"本文{first}と補足図1-2。") < sandbox.printed.index(f"{first}.甲")
    assert sandbox.printed.index(f"{first}.甲") < sandbox.printed.index(f"{table}.表題")
    assert "補足資料1付録" in sandbox.printed
    for target in re.findall(r'href="#([^"]+)"', sandbox.html):
        assert f'id="{target}"' in sandbox.html


def test_users_text_stays_text(sandbox):
    edit_settings(sandbox.folder, name=AWKWARD[2] + AWKWARD[1])
    sandbox.results.save_facts({"labels": AWKWARD})
    sandbox.results.save_table("t", Table(["名"], [[text] for text in AWKWARD], left=[0]))
    prose = [text for text in AWKWARD if "*" not in text and "\\" not in text]
    sandbox.write_prose(
        "a.md", "\n\n".join([*prose, "![x](/etc/hostname)", "```{=typst}\n#panic()"])
    )
    sandbox.publish(
        "{% for label in demo.labels %}\n{{ label }}\n\n{% endfor %}\n"
        "{{ table('demo/t', here=true) }}\n{{ prose('a') }}"
    )
    visible = unescape(re.sub(r"<[^>]+>", "", sandbox.html))
    for text in AWKWARD:
        assert sandbox.printed.count(text) >= 2 + (text in prose), text
        assert visible.count(text) >= 2 + (text in prose), text
    assert "<script>alert" not in sandbox.html
    assert "<img" not in sandbox.html


def test_prose_keeps_its_markdown_and_a_missing_one_is_asked_for(sandbox):
    sandbox.write_prose(
        "a.md",
        "*Sardinops*は\n$F<1$である。\n\n- 一\n- 二\n\n|資料|出典|\n|---|---|\n|漁獲量|統計|\n",
    )
    sandbox.publish("{{ prose('a', '甲') }}{{ prose('b', '乙') }}{{ prose('c') }}")
    for wanted in ("<em>Sardinops</em>は<math", "<li>二</li>", "<td>統計</td>"):
        assert wanted in sandbox.html
    assert sandbox.printed.count("執筆者記入") == 1
    assert "乙（text/b.md）" in sandbox.printed


def test_citations_in_both_languages_and_formats(sandbox):
    sandbox.write_prose(
        "references.bib",
        "@article{x, author={甲野, 一 and 乙野, 二 and 丙野, 三}, year={2019}, title={題名},"
        " journal={架空誌}, volume={3}, pages={1--9}}\n"
        "@book{unused, author={Unused, U.}, year={2000}, title={Never cited}}",
    )
    sandbox.write_prose(
        "references.json",
        '[{"id": "y", "type": "book", "author": [{"literal": "架空機関"}], "title": "報告",'
        ' "issued": {"date-parts": [[2001]]}}]',
    )
    sandbox.write_prose(
        "a.md", "既報[@x; @clark1985; @y]とRicker[-@ricker1954]による[@beverton1957]。"
    )
    sandbox.publish("{{ prose('a') }}\n\n{{ references() }}")
    assert "既報（甲野ほか2019、Clarketal.1985、架空機関2001）とRicker（1954）" in sandbox.printed
    assert "（BevertonandHolt1957）" in sandbox.printed
    assert (
        "ClarkC.W.,A.T.Charles,J.R.Beddington,andM.Mangel(1985).Optimalcapacity" in sandbox.printed
    )
    assert "甲野一・乙野二・丙野三(2019).題名.架空誌,3:1–9." in sandbox.printed
    assert "Never" not in sandbox.printed


@pytest.mark.parametrize(("years", "blocks"), [(15, 1), (65, 5)])
def test_wide_tables_split_and_nothing_is_clipped_or_tiny(sandbox, years, blocks):
    values = [[(1000 + 100 * age + year) * 1000 for year in range(years)] for age in range(10)]
    rows = [[f"{age}歳", *(fact(v, "mass") for v in row)] for age, row in enumerate(values)]
    sandbox.results.save_table("t", Table(["年齢", *range(1960, 1960 + years)], rows, bold=[2]))
    sandbox.publish("{{ table('demo/t', '題') }}")
    assert sandbox.printed.count("年齢") == blocks
    assert sandbox.printed.count("（続き）") == blocks - 1
    words = {word["text"] for page in sandbox.pages for word in page.extract_words(x_tolerance=2)}
    assert {f"{value // 1000:,}" for row in values for value in row} <= words
    assert min(c["size"] for page in sandbox.pages for c in page.chars) >= 7.5
    assert layout_faults(sandbox.output / "meeting.pdf") == []


def test_a_table_a_little_too_long_shrinks_to_one_page(sandbox):
    sandbox.results.save_table("t", Table(["年", "量"], [[year, "1"] for year in range(47)]))
    sandbox.publish("{{ table('demo/t', '題') }}")
    (page,) = [page for page in sandbox.pages if "\n46 1" in page.extract_text()]
    assert "\n0 1" in page.extract_text()


def test_a_narrow_column_is_broken_between_words(sandbox):
    header = [
        "項目",
        *["中部1そうびき", "太平洋系群合計"] * 2,
        "年間の平均水温",
        "北部漁獲量",
        "南部漁獲量",
    ]
    row = ["1981年の資源量（千トン）", *["1"] * 7]
    sandbox.results.save_table("t", Table(header, [row], left=[0]))
    said = "".join(sandbox.assemble("{{ table('demo/t', '題') }}"))
    for broken in ("中部\n1そうびき", "太平洋\n系群合計", "年間の\n平均水温", "資源量\n（千トン）"):
        assert broken in said


def test_an_equation_of_another_part_is_cited_with_it(sandbox):
    cited = "{{ ref('a') }}と{{ ref('b') }}"
    parts = [
        f"# 題{heading}\n\n{cited}\n\n{{% call equation('{name}') %}}x{{% endcall %}}"
        for heading, name in (("", "a"), (" {.appendix}", "b"))
    ]
    said = [line for line in sandbox.assemble("\n\n".join(parts)) if "と" in line]
    assert said == ["式(1)と補足資料1の式(1)", "本文の式(1)と式(1)"]


def test_a_long_table_repeats_its_header(sandbox):
    sandbox.results.save_table("t", Table(["漁期"], [[year] for year in range(1900, 2020)]))
    sandbox.publish("{{ table('demo/t', '題') }}")
    assert len(sandbox.pages) > 1
    texts = [page.extract_text() for page in sandbox.pages]
    assert all("漁期" in text for text in texts)
    continued = ["表1.（続き）" in "".join(text.split()) for text in texts]
    assert continued == [False] + [True] * (len(texts) - 1)


def test_a_table_with_no_number_is_continued_under_its_title(sandbox):
    sandbox.results.save_table("t", Table(["漁期"], [[year] for year in range(1900, 1970)]))
    sandbox.publish("{{ table('demo/t', '題', here=true) }}")
    assert "題（続き）" in sandbox.pages[-1].extract_text().replace(" ", "").splitlines()


def test_a_long_tables_notes_stay_with_its_last_rows(sandbox):
    # The rows alone would fit on one page.
    rows = [*([year] for year in range(1900, 1936)), ["末行"]]
    sandbox.results.save_table("t", Table(["年"], rows, notes=["注記である。"] * 25))
    sandbox.publish("{{ table('demo/t', '題') }}")
    first, second = (page.extract_text() for page in sandbox.pages)
    assert "注記" not in first
    assert "末行" in second and second.count("注記") == 25


def test_a_group_of_rows_that_runs_on_repeats_its_heading(sandbox):
    years = [[year, "値"] for year in range(1900, 1940)]
    rows = [["甲群", None], *years, ["乙群", None], *years]
    sandbox.results.save_table("t", Table(["年", "量"], rows))
    sandbox.publish("{{ table('demo/t', '題') }}")
    first, second = (page.extract_text() for page in sandbox.pages[:2])
    assert "甲群" in first and "乙群" in first
    assert "甲群" not in second and "乙群" in second


def test_no_page_is_left_nearly_empty(sandbox):
    sandbox.results.save_figure("f", new_figure(height_mm=175)[0])
    sandbox.results.save_table("t", Table(["年"], [[year] for year in range(2015, 2020)]))
    first = "{{ figure('demo/f', '図') }}\n{{ table('demo/t', '表') }}"
    sandbox.publish(f"{first}\n\n# 甲 {{.appendix}}\n\n本文\n\n# 乙 {{.appendix}}\n\n本文")
    main, appendices = (page.extract_text() for page in sandbox.pages)
    assert "2019" in main
    assert "甲" in appendices
    assert "乙" in appendices


def test_the_layout_check_sees_overflow(sandbox):
    sandbox.publish("W" * 80)
    assert layout_faults(sandbox.output / "meeting.pdf")


def test_a_draft_is_marked_on_every_page(sandbox):
    sandbox.results.save_facts({"draft": True})
    sandbox.publish("本文\n\n" * 50)
    assert ["草稿" in page.extract_text() for page in sandbox.pages] == [True, True]
    assert 'class="draft"' in sandbox.html


@pytest.mark.parametrize("critical", [False, True])
def test_a_failed_check_tops_the_page(sandbox, critical):
    sandbox.results.save_checks([Check("c", "対比の不足", "値", "基準", False, "Try", critical)])
    sandbox.publish('{% include "parts/front.qmd" %}\n\n# 本文\n\n{% include "parts/back.qmd" %}')
    main = sandbox.html[sandbox.html.index("<main>") :]
    assert main.index("対比の不足") < main.index("本文")
    assert ("対比の不足" in sandbox.printed.partition("本文")[0]) == critical
    assert "対比の不足値基準要確認" in sandbox.printed

"""Whatever markup an author types is set properly, or named by its line."""

import random
import re

import pytest

import shigen
from shigen.document.inline import Inline
from tests.pages import layout_faults

SET = {
    r"体長は$L_\infty$40 cm、$K$は0.3": "</math><span></span>40 cm、<math",
    r"\(x_1\)と$ y_1 $": "</math>と<math",
    "km^2^、m<sup>3</sup>、10^-4": "km<sup>2</sup>、m<sup>3</sup>、10<sup>-4</sup>",
    "CO~2~とF<sub>msy</sub>": "CO<sub>2</sub>とF<sub>msy</sub>",
    "_Scomber_と<i>Engraulis</i>": "<em>Scomber</em>と<em>Engraulis</em>",
    "__甲__と**乙\n丙**": "<strong>甲</strong>と<strong>乙丙</strong>",
    "上<br>下": "上<br />\n下",
    "<https://example.invalid/a_b>": '<a href="https://example.invalid/a_b">',
    "・一\n・二\n  - 三": "<li>二\n<ul>\n<li>三</li>",
    "　段落一\n　段落二": "<p>段落一</p>\n<p>段落二</p>",
    "資料|出典\n-|-\n$|x|$|統計": "</math></td>\n<td>統計</td>",
}


@pytest.mark.slow
def test_markup_is_set_in_every_format(sandbox):
    notes = "注[^a]と^[別の注、km^2^](x)。\n\n[^a]: 脚注の\n本文"
    maths = "前$$\nN = 1\n- C\n$$ {#n}後[@n]。\n\n\\begin{equation}z=1\\end{equation}"
    sandbox.write_prose("a.md", "\n\n".join([*SET, notes, maths]))
    sandbox.publish("{{ prose('a') }}")
    assert [wanted for wanted in SET.values() if wanted not in sandbox.html] == []
    assert sandbox.html.count('<math display="block"') == 2
    assert not re.search(r"[$^~\\<]", sandbox.printed)
    for wanted in ("後式(1)。", "脚注の本文", "別の注", "(x)。"):
        assert wanted in sandbox.printed
    for wanted in (
        "superscript",
        "subscript",
        "<m:oMathPara",
        "<w:footnoteReference ",
        "脚注の本文",
    ):
        assert wanted in sandbox.word
    assert sandbox.check() == sandbox.warnings == []


@pytest.mark.parametrize(
    "text",
    [
        "1960~1975と1988~2017",
        "産卵量*と漁獲量*は指標値",
        "漁獲量*1、努力量*2",
        "$5と$10の間",
        "catch_by_area_t",
        "a < b > c、R&D、[1]、#3",
        "name@example.invalid、https://example.invalid/~a_b_",
    ],
)
def test_ordinary_text_is_not_taken_for_markup(text):
    inline = Inline("a.md", str, {})
    assert re.sub(r"\\(.)", r"\1", str(inline.markdown(text, 1))) == text
    assert "*" not in inline.markdown(text, 1).replace(r"\*", "")
    assert inline.warnings == []


def test_check_names_the_line_of_all_that_prints_as_typed(sandbox):
    unset = [
        "`code`",
        "~~消す~~",
        "> 引用",
        "---",
        "<u>線",
        "a&nbsp;b",
        r"\textit{a}",
        "F_{msy}",
        "$x = 1",
        "$x_{1$",
        "**太字",
        "[@a, p. 3]",
        "[@a, @b]",
        r"$\nosuch{x}$",
        r"$$ \nosuch{x} $$ {#uncited}",
        "![図](absent.png){width=5cm}",
        "![設定](stock.yaml)",
        "@pope1972 による",
        "{{ 1 + 1 }}",
        "文中の![図](a.png)",
        "![図](absent.png)",
        "[資料](report.pdf)",
        "注[^none]",
        "[^unused]: 注",
        "#見出し",
        "|a|b|",
        "::: note",
    ]
    sandbox.write_prose(
        "outlook.md", "<!-- 二行の\n覚書 -->\n" + "\n\n".join(f"{t}" for t in unset)
    )
    lines = {int(re.search(r"outlook.md: line (\d+)", said)[1]) for said in sandbox.check()}
    assert lines == set(range(3, 3 + 2 * len(unset), 2))
    printed = "".join(sandbox.assemble("{{ prose('outlook') }}"))
    assert printed.count("nosuch") == 2
    assert len(sandbox.warnings) == len(sandbox.check())


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[@n]\n$$\\nosuch{x}$$ {#n}", "line 2: this formula cannot be set"),
        ("一\n\n[@nobody2020]", "line 3: @nobody2020 names no work"),
    ],
)
def test_check_and_build_name_the_line_of_a_fault(sandbox, text, said):
    sandbox.write_prose("outlook.md", text)
    for attempt in (sandbox.check, lambda: sandbox.assemble("{{ prose('outlook') }}")):
        with pytest.raises(shigen.InputError, match=f"data/test/text/outlook.md: {said}"):
            attempt()


def test_a_percent_sign_in_a_formula_starts_no_comment():
    assert Inline("a.md", str, {}).markdown(r"$F_{30%SPR} = 5\%$", 1) == r"$F_{30\%SPR} = 5\%$"


def test_no_mix_of_markup_loses_a_word(sandbox):
    pieces = [
        *"*_^~$[]()<>{}|\\!#:-\n ",
        "**",
        "^[",
        "<sup>",
        "</sup>",
        "<i>",
        "</i>",
        "\n\n",
        "1.",
    ]
    draw = random.Random(1)
    words = [chr(0x4E00 + n) for n in range(400)]
    mixed = ["".join(draw.choices(pieces, k=draw.randint(0, 3))) + word for word in words]
    text = "\n\n".join("".join(mixed[n : n + 4]) for n in range(0, len(mixed), 4))
    sandbox.write_prose("a.md", text.replace("$", "$ ") + "\n\n|\n|-|")
    lines = "".join(sandbox.assemble("{{ prose('a') }}"))
    assert [word for word in words if word not in lines] == []


@pytest.mark.slow
def test_a_wide_table_in_prose_is_split(sandbox):
    rows = [["年", *range(2000, 2020)], ["-"] * 21, ["量", *range(123456, 123476)]]
    wide = "\n".join(f"|{'|'.join(map(str, row))}|" for row in rows)
    sandbox.write_prose("a.md", f"{wide}\n\n: 題 {{#t}}\n\n|a|b|\n|-|-|\n|[@t]|{'W' * 90}|")
    sandbox.publish("{{ prose('a') }}")
    assert all(str(number) in sandbox.printed for number in rows[2])
    assert "表1.（続き）" in sandbox.printed
    assert layout_faults(sandbox.output / "meeting.pdf") == []


def test_subsections_are_numbered_after_the_generated_text(sandbox):
    sandbox.write_prose("a.md", "補足。[@own]\n\n## （9）特記事項 {#own}\n\n本文\n\n#### 小見出し")
    lines = sandbox.assemble("# 一\n\n## 甲\n\n{{ prose('a') }}\n\n生成文\n\n# 二")
    wanted = [
        "## 1-1） 甲",
        "補足。1-2）",
        "生成文",
        "## 1-2） 特記事項",
        "本文",
        "小見出し",
        "# 2. 二",
    ]
    assert lines[1:] == wanted


def test_a_file_that_no_document_uses_is_named(sandbox):
    for name in ("outlook.md", "outlok.md", "growth.md", "old.png"):
        sandbox.write_prose(name, "文")
    sandbox.write_prose("empty.md", "<!-- 未記入 -->")

    def named(warnings):
        return [re.fullmatch(r"data/test/text/(\S+): no document uses .*", w)[1] for w in warnings]

    sandbox.write_prose("growth.md", "[@nobody]")  # only the annual report would print it
    assert named(sandbox.check()) == ["growth.md", "old.png", "outlok.md"]
    sandbox.assemble("{{ prose('outlook') }}")
    assert named(sandbox.warnings) == ["growth.md", "old.png", "outlok.md"]

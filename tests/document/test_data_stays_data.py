"""Nothing in a stock folder runs as code, or reaches a file outside it."""

import html
import json
import random
import re
import shutil
import zipfile
from contextlib import chdir
from xml.etree import ElementTree

import pytest
from dvc.repo import Repo

import shigen
from shigen.document.assemble import assemble
from shigen.document.pictures import embedded_picture
from shigen.document.quarto import find_quarto, render_with_quarto
from shigen.pipeline.starter import write_support_files
from shigen.stock.archive import read_archive
from tests.pages import printed
from tests.support import REFERENCE, copy_stock, edit_settings

SECRET = "kept-outside"
SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 150 20">{}</svg>'
# Each must print as it is typed. OUT is a folder outside the stock's.
INERT = [
    "{{ 7+7 }}{% include 'references.bib' %}{{ stock.name.upper() }}",
    "{{< include OUT/secret.md >}}",
    "{{< env SHIGEN_SECRET >}} {{<version>}}",
    '```{=typst}\n#read("OUT/secret.md")\n```',
    "`<w:p/>`{=openxml} `<b>`{=html}",
    "```{python}\nopen('OUT/ran', 'w')\n```",
    "`{python} 6+6` `r 6+6`",
    "---\nfilters: [OUT/filter.lua]\n---",
    "::: {.content-hidden}\nshown\n:::",
    '<iframe src="OUT/secret.md"></iframe>',
    "![a](OUT/secret.png)",
    "[a](javascript:alert(1)) [b](file://OUT/secret.md) [c]: OUT/secret.md",
    "$\\text{ ![a](OUT/secret.png)$",
    f"b58fc729-690b-4000-b19f-365a4093b2ff;{b'{{< env SHIGEN_SECRET >}}'.hex()};",
    "@fig-a",
    "***",
]
# Prose whose markup is kept, and what it must print.
KEPT = {
    '*a*.func()(read("x")) **b**.body': 'a.func()(read("x"))b.body',
    "[a](https://example.invalid/).dest": "a.dest",
    "|h|\n|-|\n|*a*.body {{<version>}}|\n\nTable: kept": "ha.body{{<version>}}Table:kept",
    "$![1](2)${{ demo.year }} $<![3](4)$": "![1](2)2019<![3](4)",
    "{{ demo.shout }}[c](https://example.invalid/)": "!c",
    "[@b] [@j]": "（B2000）（{{<version>}}2001）",
}


@pytest.fixture
def outside(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("out")
    (folder / "secret.md").write_text(SECRET)
    (folder / "filter.lua").write_text(f'io.open("{folder.as_posix()}/ran", "w")')
    shigen.new_figure(height_mm=10)[0].savefig(folder / "secret.png")
    monkeypatch.setenv("SHIGEN_SECRET", SECRET)
    return folder


def publish_hostile_stock(sandbox, outside):
    """Return what must be printed."""
    inert = [text.replace("OUT", outside.as_posix()) for text in INERT]
    label = "{{< env SHIGEN_SECRET >}}]#panic()<b>"
    edit_settings(
        sandbox.folder, name=label, notice=label, document_numbers={"meeting": label + "\1"}
    )
    sandbox.results.save_facts({"year": 2019, "shout": "!"})
    sandbox.results.save_table("t", shigen.Table([label], [["{{<version>}}"]], left=[0]))
    sandbox.write_prose("a.md", "\n\n".join([*inert, *KEPT]))
    title = f"<i>T</i>.body \\input{{{outside.as_posix()}/secret.md}}"
    sandbox.write_prose("references.bib", f"@book{{b, author={{B}}, year=2000, title={{{title}}}}}")
    entry = {"id": "j", "title": "<i>U</i>.body <script>", "issued": {"date-parts": [[2001]]}}
    entry |= {"type": "book", "author": [{"literal": "{{<version>}}"}], "URL": "javascript:1"}
    sandbox.write_prose("references.json", json.dumps([entry]))
    sandbox.write_prose("map.svg", SVG.format(f'<text y="15"><![CDATA[{label}]]></text>'))
    sandbox.publish(
        "{{ stock.notice }}\n\n{{ prose('a') }}\n\n{{ references() }}\n\n"
        "{{ table('demo/t', stock.name) }}\n{{ picture('map', stock.name, '') }}"
    )
    return [*("".join(text.split()) for text in (*inert, label)), *KEPT.values(), "U.body<script>"]


def assert_only_text(sandbox, outside, expected):
    pages = [page.replace("\xad", "") for page in printed(sandbox.output / "meeting.pdf")]
    main = re.sub(r"(?s)<annotation.*?</annotation>", "", sandbox.html.split("<main>")[1])
    main = main.split("</main>")[0]
    visible = "".join(html.unescape(re.sub(r"<[^>]+>", "", main)).split())
    for text in ("".join(pages), visible):
        assert [wanted for wanted in expected if wanted not in text] == []
        assert SECRET not in text
    assert SECRET not in sandbox.html
    assert main.count("<img") == 1
    assert not re.search(r'<(script|iframe|b)\b|href="(javascript|file):', main)
    assert not (outside / "ran").exists()


def test_prose_names_references_and_maps_stay_text(sandbox, outside):
    assert_only_text(sandbox, outside, publish_hostile_stock(sandbox, outside))
    with zipfile.ZipFile(sandbox.output / "meeting.docx") as word:
        assert len([name for name in word.namelist() if "/media/" in name]) == 1
        parts = [word.read(name) for name in word.namelist() if name.endswith(".xml")]
    text = "".join("".join(ElementTree.fromstring(part).itertext()) for part in parts)
    assert "<w:p/>" in text and SECRET not in text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("quarto"), reason="Quarto is not installed")
def test_they_stay_text_in_quarto(sandbox, outside):
    expected = publish_hostile_stock(sandbox, outside)
    render_with_quarto(find_quarto(), sandbox.output / "meeting.qmd")
    assert_only_text(sandbox, outside, expected)


def test_any_text_prints_as_it_is_beside_markup(sandbox):
    pieces = [*"\\`*_{}[]()<>#|$@&~^!-+=:%/.,;\"'?a1 あ", "1.", "--", "//", "/*", "body", "..."]
    draw = random.Random(1)
    texts = ["".join(draw.choices(pieces, k=draw.randint(1, 6))).strip() or "a" for _ in range(120)]
    sandbox.results.save_facts({"texts": texts})
    sandbox.publish(
        "{% for text in demo.texts %}\n{{ text }}\n\n**甲**{{ text }}[乙](#x){{ text }}\n\n"
        "{% endfor %}\n\n# 末 {#x}"
    )
    pages = enumerate(printed(sandbox.output / "meeting.pdf"), start=1)
    written = "".join(page.removesuffix(str(number)) for number, page in pages)
    assert [t for t in texts if f"{t}甲{t}乙{t}".replace(" ", "") not in written] == []


@pytest.mark.parametrize(
    "name", ["stock.__class__", "units.mass", "stock.name | attr", "prose", "sections", "range"]
)
def test_a_name_in_prose_is_looked_up_and_never_evaluated(sandbox, name):
    sandbox.write_prose("a.md", f"{{{{ {name} }}}}")
    with pytest.raises(shigen.InputError, match=r"text/a\.md: .*no such fact"):
        sandbox.publish("{{ prose('a') }}")


@pytest.mark.parametrize("joined", ["bold() ~ stock.name", "[bold(), stock.name] | join"])
def test_a_name_joined_to_a_templates_markdown_stays_text(sandbox, joined):
    edit_settings(sandbox.folder, name="*a*[b](c)")
    template = "{% macro bold() %}**甲**{% endmacro %}{{ " + joined + " }}"
    (sandbox.workspace.templates / "meeting.qmd").write_text(template, "utf-8")
    document = assemble(sandbox.workspace, shigen.read_stock(sandbox.folder), {}, "meeting")
    assert r"**甲**\*a\*\[b\](c)" in document.qmd


def test_a_formula_names_no_image(sandbox):
    sandbox.write_prose("a.md", "$a](results/../../../absent.svg)$")
    sandbox.publish("{{ prose('a') }}")
    assert sandbox.html.count("<math") == 1


@pytest.mark.parametrize(
    ("drawing", "said"),
    [
        (SVG.format('<image href="OUT/secret.png"/>'), "draws on"),
        (SVG.format('<use xmlns:x="http://www.w3.org/1999/xlink" x:href="../a.svg#b"/>'), "draws"),
        (SVG.format("<script>1</script>"), "script"),
        ('<!DOCTYPE svg [<!ENTITY x SYSTEM "OUT/secret.md">]>' + SVG.format("&x;"), "be read"),
    ],
)
def test_a_map_that_is_more_than_a_drawing_is_refused(tmp_path, drawing, said):
    (path := tmp_path / "map.svg").write_text(drawing.replace("OUT", tmp_path.as_posix()))
    with pytest.raises(shigen.InputError, match=f"map.svg: .*{said}"):
        embedded_picture(path, tmp_path)


def test_a_map_as_illustrator_saves_it_is_taken(tmp_path):
    body = '<g id="a" fill="&ink;"/><use href="#a"/><image href="data:image/png;base64,"/>'
    (path := tmp_path / "map.svg").write_text(
        '<!DOCTYPE svg [<!ENTITY ink "red">]>' + SVG.format(body)
    )
    assert embedded_picture(path, tmp_path).startswith("data:image/svg+xml")


@pytest.mark.parametrize("name", ["text/a.md", "text/unused.txt", "archive", "stock.yaml"])
def test_a_link_out_of_the_folder_is_refused(sandbox, tmp_path, name):
    try:
        (sandbox.folder / "text/inner.md").symlink_to(sandbox.folder / "text")
    except OSError:
        pytest.skip("this account may not make links")
    (sandbox.folder / name).unlink(missing_ok=True)
    (sandbox.folder / name).symlink_to(tmp_path / "notebooks")
    with pytest.raises(shigen.InputError) as refusal:
        shigen.read_stock(sandbox.folder)
    assert [problem.file for problem in refusal.value.problems] == [f"data/test/{name}"]


@pytest.mark.parametrize("name", ["inputs/../../../../secret", "summary/..\\..\\secret"])
def test_an_archive_lists_no_file_outside_it(tmp_path, name):
    folder = copy_stock(REFERENCE / "archive_format_1", tmp_path)
    manifest = json.loads((path := folder / "archive/2019/archive.json").read_bytes())
    path.write_text(json.dumps(manifest | {"files": {name: "0"}}))
    with pytest.raises(shigen.InputError, match="outside the archive"):
        read_archive(folder, 2019)


def test_dvc_finds_no_stage_in_a_stock_folder(sandbox):
    stage = "stages:\n  a:\n    cmd: echo\n    outs: [made.md]\n"
    for folder in (sandbox.folder, sandbox.folder / "text", sandbox.workspace.root):
        (folder / "dvc.yaml").write_text(stage)
    (sandbox.folder / "a.dvc").write_text("deps:\n- path: ../../a\nouts:\n- path: a\n")
    (sandbox.folder / ".dvcignore").write_text("!dvc.yaml\n!a.dvc\n")
    (sandbox.workspace.root / ".dvcignore").write_text("the-users-own")
    write_support_files(sandbox.workspace)
    with chdir(sandbox.workspace.root), Repo(".") as repo:
        assert [stage.addressing for stage in repo.index.stages] == ["a"]
    assert (sandbox.workspace.root / ".dvcignore").read_text().startswith("the-users-own\n")

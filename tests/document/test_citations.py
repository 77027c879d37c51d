"""Names, years and order in references, however they were typed."""

import json

import pytest

from shigen.document.bibliography import read_bibliography
from shigen.document.citations import Citations
from shigen.document.markdown import plain

# The fields, the citation, and how the entry starts.
WORKS = [
    ("author={田中 一郎 and 高橋 三郎},year=2016", "田中・高橋 2016", "田中一郎・高橋三郎 (2016)"),
    (
        "author={佐藤　花子・林　守・森　学},year={２０１７}",
        "佐藤ほか 2017",
        "佐藤花子・林守・森学",
    ),
    ("author={鈴木 一, 伊藤 二郎},year={平成28年}", "鈴木・伊藤 2016", "鈴木一・伊藤二郎"),
    ("author={中村, 一 and others},year=2001", "中村ほか 2001", "中村一ほか (2001)"),
    ("author={小林 一 and Smith, John},year=2001", "小林・Smith 2001", "小林一・J. Smith"),
    ("author={模擬県 水産試験場},year=2001", "模擬県 水産試験場 2001", "模擬県 水産試験場"),
    ("author={山田, 太郎},year={印刷中}", "山田 印刷中", "山田太郎 (印刷中)"),
    ("author={加藤, 太郎},pubstate={inpress}", "加藤 印刷中", "加藤太郎 (印刷中)"),
    ("author={Brown, Carl},year={in press}", "Brown in press", "Brown C. (in press)"),
    ("author={Green, Dee},pubstate={inpress}", "Green in press", "Green D. (in press)"),
    (
        "author={de la Mare, Ann and Bo van der Berg},date={2001-05}",
        "de la Mare and van der Berg 2001",
        "de la Mare A., and B. van der Berg (2001)",
    ),
    ('author="M{\\"u}ller, Jean-Pierre",year="2002"', "Müller 2002", "Müller J.-P. (2002)"),
    ("author={King, Jr., Al},year=2003", "King 2003", "King A. Jr. (2003)"),
    ("author={White JR, Black K},year=2004", "White and Black 2004", "White J.R., and K. Black"),
    ("author={Gray, A., Rose, B.C.},year=2005", "Gray and Rose 2005", "Gray A., and B.C. Rose"),
    ("author={Stone, A. et al.},year={2006b}", "Stone et al. 2006", "Stone A. et al. (2006)"),
    ("author={{Sea and Fish Office}},year=2007", "Sea and Fish Office 2007", "Sea and Fish Office"),
]


def read(folder, *fields):
    entries = (f"@article{{k{n},{f},title={{T{n}}}}}" for n, f in enumerate(fields))
    (path := folder / "references.bib").write_text("\n".join(entries), "utf-8")
    return read_bibliography(path, path.name)


def test_names_and_years_print_as_they_were_meant(tmp_path):
    works = read(tmp_path, *(fields for fields, *_ in WORKS))
    assert works.warnings == []
    for (key, entry), (_, cited, listed) in zip(works.entries.items(), WORKS, strict=True):
        citations = Citations([entry])
        assert plain(citations.in_text([f"@{key}"])) == cited
        assert plain(citations.reference_list()[0]).startswith(listed)


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ("author={田中一郎},year=2016", "the family name cannot be told"),
        ("author={John Smith, Ann Brown},year=2016", "may be several names"),
        ("author={Smith, John}", "no year"),
    ],
)
def test_what_cannot_be_told_draws_a_warning(tmp_path, fields, said):
    (warning,) = read(tmp_path, fields).warnings
    assert warning.where == "k0" and said in warning.cause


def test_letters_follow_the_text_and_the_list_follows_them(tmp_path):
    works = read(
        tmp_path,
        "author={Smith, J. and Zed, A. and Young, B.},year=2010",
        "author={Smith, J. and Abel, A. and Young, B.},year=2010",
        "author={Smith, J.},year={in press}",
        "author={Smith, J.},year=2012",
        "author={Ådne, J.},year=2012",
        "author={渡辺 一},year=2012,yomi={Watanabe}",
        "author={青木 一},year=2012,yomi={Aoki, Hajime}",
    )
    citations = Citations(works.entries.values())
    assert citations.in_text(["@k0", "@k1"]) == "Smith et al. 2010a、2010b"
    assert [entry[-2] for entry in citations.reference_list()] == list("4632015")


def test_a_year_in_words_is_kept_from_csl_json(tmp_path):
    entry = {"id": "a", "author": [{"family": "山田", "given": "太郎"}], "title": "題"}
    (path := tmp_path / "references.json").write_text(
        json.dumps(
            [
                entry | {"issued": {"raw": "印刷中"}},
                entry | {"id": "b", "issued": {"date-parts": [["2001"]]}},
            ]
        )
    )
    entries = read_bibliography(path, path.name).entries
    assert [entry["year"] for entry in entries.values()] == ["印刷中", "2001"]

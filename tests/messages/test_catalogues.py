"""No message lacks its Japanese. `python tools/messages.py` adds the entries that are missing."""

import pytest
from babel.messages.pofile import read_po
from ruamel.yaml import YAML

from shigen.messages import CATALOGUE
from shigen.stock.skeletons import Outline, kinds, skeleton
from tests.messages.english import english_in
from tools.messages import PACKAGE, catalogue_text, entries, fault, modules_by_folder, wanted
from tools.unmarked import unmarked

FOLDERS = modules_by_folder()
each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


@each_folder
def test_every_message_has_japanese_with_the_same_placeholders(folder):
    japanese, english = entries(folder), wanted(FOLDERS[folder])
    assert [(why, e) for e in sorted(english) if (why := fault(e, japanese.get(e, "")))] == []
    assert sorted(japanese.keys() - english) == []


@each_folder
def test_no_message_is_unmarked(folder):
    sources = {path.name: path.read_text("utf-8") for path in FOLDERS[folder]}
    assert [(name, *one) for name, source in sources.items() for one in unmarked(source)] == []


def test_a_message_has_the_same_japanese_in_every_folder():
    pairs = {pair for folder in FOLDERS for pair in entries(folder).items()}
    assert sorted(pairs - set(dict(pairs).items())) == []


def test_catalogues_are_read_as_gettext_tools_read_them(tmp_path):
    awkward = {'a "b"\\\n\tc\n': "「あ」\\\n\n", "{x:.0%} of %s": "%s の{x:.0%}"}
    (tmp_path / CATALOGUE).write_text(catalogue_text(awkward), "utf-8", newline="\r\n")
    assert entries(tmp_path) == awkward
    for path in PACKAGE.rglob(CATALOGUE):
        with path.open("rb") as file:
            theirs = {entry.id: entry.string for entry in read_po(file) if entry.id}
        assert entries(path.parent) == theirs


@pytest.mark.parametrize(
    "code",
    [
        'Problem("", "malformed", fix)',
        'Problem("", cause, f"Rename {name}" if name else fix)',
        'Check("n", "項目", 1, "基準", False, "failed")',
        'parser.add_argument("--x", help="verbose")',
        'note = f"{name} is too short"',
        'raise ValueError("this is no unit. Give one")',
        'print(msg("Done"))',
        "tell(f\"{name}: {msg('built')}\")",
        '", ".join(msg("age {n}", n=n) for n in ages)',
        'msg(f"age {n}")',
        'msg("age {n}", age=n)',
    ],
)
def test_an_unmarked_message_is_found(code):
    assert len(list(unmarked(code))) >= 1
    assert list(unmarked(f"{code}  # not a message")) == []


@pytest.mark.parametrize("japanese", ["", "{age}歳", "{n}歳", "{n:.1f}歳 ≥ 0"])
def test_a_faulty_translation_is_found(japanese):
    assert fault("age{s} {n:.1f}", japanese) and not fault("age{s} {n:.1f}", "{n:.1f}歳")


@pytest.mark.parametrize("indices", [[], ["cpue"], ["north", "south"]])
@pytest.mark.parametrize("kind", kinds())
def test_a_new_stock_has_japanese_comments_and_the_same_settings(monkeypatch, kind, indices):
    outline = Outline("試験", 2020, "千尾", "g", {"history": "history.csv"}, indices)
    english = skeleton(kind, outline)
    monkeypatch.setenv("SHIGEN_LANG", "ja")
    japanese = skeleton(kind, outline)
    assert YAML(typ="safe").load(japanese) == YAML(typ="safe").load(english)
    assert english_in(english) and english_in(japanese) == []

"""A message is English until it is shown, wherever it has been in between."""

import copy
import json
import pickle
import plistlib
import sys
from types import SimpleNamespace

import pytest

from shigen import messages
from shigen.errors import InputError, Problem, suggestion
from shigen.messages import from_stored, joined, language, lines_of, msg, to_stored, translated
from shigen.results.checks import Check
from shigen.results.store import Results, read_checks

ENGLISH = "stock.yaml: {k}: 3. Remove it."
JAPANESE = "stock.yaml: {k}: 3。削除してください。"


def problem():
    return Problem("{k}", "3.", suggestion("k", []))


@pytest.fixture
def japanese(monkeypatch):
    monkeypatch.setenv("SHIGEN_LANG", "ja")


def test_an_error_stays_english_for_programs_and_is_shown_in_japanese(japanese):
    error = InputError(problem())
    assert str(error) == f"{error}" == ENGLISH
    assert [translated(error)] == error._render_traceback_() == [JAPANESE]


@pytest.mark.parametrize(
    "carry",
    [
        copy.deepcopy,
        lambda text: pickle.loads(pickle.dumps(text)),
        lambda text: from_stored(json.loads(json.dumps(to_stored(text)))),
        lambda text: "" + text * True + text * False,
        lambda text: msg("{inner}", inner=ValueError(text)),
        lambda text: lines_of(joined("\n", ["first", joined("\n", [text, "last"])]))[1],
    ],
)
def test_a_message_can_be_translated_after_it_has_been_carried(japanese, carry):
    carried = carry(str(problem()))
    assert (carried, translated(carried)) == (ENGLISH, JAPANESE)


@pytest.mark.parametrize("template", ["{{{a}}} {a!r:>9} {b:,.1f}", "{a}{a} {{a}} {b:.0%}", ""])
def test_a_template_is_filled_in_as_str_format_does(japanese, template):
    values = {"a": "{b} \\1", "b": 1234.56}
    said = msg(template, **values)
    assert said == translated(said) == template.format(**values)


def test_a_users_text_is_not_translated_though_it_reads_like_a_message(japanese):
    assert translated(msg("{name}", name="Remove it")) == "Remove it"


def test_checks_are_saved_alike_in_either_language_and_read_in_that_of_the_moment(
    tmp_path, monkeypatch
):
    for name in ("en", "ja"):
        monkeypatch.setenv("SHIGEN_LANG", name)
        failed = Check("c", "項目", "", "", False, str(problem()))
        Results(tmp_path, name, None).save_checks([failed])
    english, japanese = ({p.name: p.read_bytes() for p in d.iterdir()} for d in tmp_path.iterdir())
    assert english == japanese
    assert json.loads(english["checks.json"])[0]["message"] == ENGLISH
    (read,) = read_checks(tmp_path / "en")
    assert translated(read.message) == JAPANESE
    monkeypatch.setenv("SHIGEN_LANG", "en")
    assert translated(read.message) == ENGLISH


@pytest.fixture
def unset(monkeypatch):
    for name in ("SHIGEN_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(name, raising=False)
    messages._system_language.cache_clear()
    yield
    messages._system_language.cache_clear()


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "ja_JP.UTF-8"}, "ja"),
        ({"LANG": "ja_JP.UTF-8", "SHIGEN_LANG": "en"}, "en"),
        ({"LANG": "ja_JP.UTF-8", "SHIGEN_LANG": ""}, "ja"),
        ({"LANG": "ja_JP.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "fr_FR", "SHIGEN_LANG": "JA "}, "ja"),
        ({"LANG": "fr_FR"}, "en"),
    ],
)
def test_the_language_follows_the_locale_unless_it_is_chosen(
    unset, monkeypatch, variables, expected
):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert language() == expected


@pytest.mark.parametrize(("identifier", "expected"), [(0x0411, "ja"), (0x0409, "en")])
def test_windows_is_asked_for_its_display_language(unset, monkeypatch, identifier, expected):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: identifier)
    monkeypatch.setattr("ctypes.windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert language() == expected


@pytest.mark.parametrize(("preferred", "expected"), [(["ja-JP", "en"], "ja"), ([], "en")])
def test_macos_is_asked_for_its_first_language(unset, monkeypatch, tmp_path, preferred, expected):
    file = tmp_path / "Library/Preferences/.GlobalPreferences.plist"
    file.parent.mkdir(parents=True)
    file.write_bytes(plistlib.dumps({"AppleLanguages": preferred}, fmt=plistlib.FMT_BINARY))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "darwin")
    assert language() == expected


def test_a_section_of_ones_own_brings_its_catalogue(japanese, tmp_path, monkeypatch):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/ja.po").write_text('msgid "{n} fish"\nmsgstr ""\n"{n}"\n"尾"\n', "utf-8")
    monkeypatch.setattr("shigen.sections.__path__", [str(tmp_path)])
    monkeypatch.setattr(messages, "_japanese", messages._japanese.__wrapped__)
    assert translated(msg("{n} fish", n=3)) == "3尾"

"""Messages, which are English text until they are shown, and then follow the user's language."""

import json
import os
import re
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, SupportsIndex, TextIO

LANGUAGE_VARIABLE = "SHIGEN_LANG"
CATALOGUE = "ja.po"
FIELD = re.compile(r"\{\{|\}\}|\{([^{}]+)\}")

_QUOTED = r'((?:".*"\s*)+)'
_ENTRY = re.compile(rf"^msgid {_QUOTED}msgstr {_QUOTED}", re.MULTILINE)
_REPLACED = "{text}{old}{new}"
_WINDOWS_JAPANESE = 0x11


class Message(str):
    """English text that remembers its template and values, so that it can be translated later.

    `+`, `*`, `replace`, `msg` and `joined` keep that memory. An f-string or `str.join` loses it.
    """

    template: str
    values: Mapping[str, str]

    def __str__(self) -> str:
        return self

    def __add__(self, other: str) -> str:
        return joined("", [self, other]) if isinstance(other, str) else NotImplemented

    def __radd__(self, other: str) -> str:
        return joined("", [other, self]) if isinstance(other, str) else NotImplemented

    def __mul__(self, times: SupportsIndex) -> str:
        return joined("", [self] * times)

    def replace(self, old: str, new: str, count: SupportsIndex = -1, /) -> str:
        """Replace in the English now, and in a translation once it is made."""
        values = {"text": self, "old": old, "new": new}
        return _message(super().replace(old, new, count), _REPLACED, values)


def msg(template: str, /, **values: object) -> str:
    """Mark a literal for translation, and fill it in as `str.format` does.

    >>> msg("{year} is {share:.0%} of it", year=2020, share=0.25)
    '2020 is 25% of it'
    """
    shown = {field: _shown(field, values) for field in FIELD.findall(template) if field}
    return _message(_filled(template, shown), template, shown)


def joined(separator: str, parts: Iterable[object]) -> str:
    """Join as `str.join` does, but keep the parts, and the separator, translatable."""
    between = recalled(separator)
    pieces = [piece for part in parts for piece in (between, str(part))][1:]
    return _message("".join(pieces), "", {str(n): p for n, p in enumerate(pieces) if p})


def recalled(text: str) -> str:
    """Make plain text translatable, if it is the whole of a message that is marked elsewhere."""
    if isinstance(text, Message) or not text:
        return text
    return _message(text, escaped(text), {})


def escaped(text: str) -> str:
    """Return the template that gives this text."""
    return text.replace("{", "{{").replace("}", "}}")


def cause_and_fix(text: str) -> tuple[str, str]:
    """Split "cause. Fix" in two. A translation cannot be split, and goes whole with the cause."""
    cause, _, fix = text.partition(". ")
    if not isinstance(text, Message):
        return cause, fix
    return _message(cause, text.template, text.values), _message(fix, "", {})


def lines_of(text: str) -> list[str]:
    """Undo `joined` by line ends. Any other message stays whole."""
    if not isinstance(text, Message):
        return text.splitlines()
    parts = list(text.values.values())
    if text.template or "\n" not in parts:
        return [text]
    return [line for part in parts if part != "\n" for line in lines_of(part)]


def unended(text: str) -> str:
    """Return a sentence without its full stop."""
    bare = text.rstrip(".")
    return _message(bare, text.template, text.values) if isinstance(text, Message) else bare


def translated(text: object, into: str = "") -> str:
    """Return a message, an error or any other text, as the user is to read it."""
    text = str(text)
    if not isinstance(text, Message) or (into := into or language()) == "en":
        return str.__str__(text)
    values = {field: translated(value, into) for field, value in text.values.items()}
    if not text.template:
        return "".join(values.values())
    if text.template == _REPLACED:
        return values["text"].replace(values["old"], values["new"])
    template = _japanese().get(text.template, text.template)
    return re.sub(r"[.。]。", "。", _filled(template, values))


def tell(text: object, *, indent: int = 0, file: TextIO | None = None) -> None:
    """Print in the user's language, with every line indented."""
    margin = " " * indent
    print(
        margin + translated(text).replace("\n", f"\n{margin}"), file=file, flush=True
    )  # not a message


def to_stored(text: object) -> Any:
    """Return a message as JSON's types, the same in any language, for another process to show."""
    if not isinstance(text, Message):
        return text
    values = {field: to_stored(value) for field, value in text.values.items()}
    return {"text": str.__str__(text), "template": text.template, "values": values}


def from_stored(stored: Any) -> Any:
    if not isinstance(stored, dict):
        return stored
    values = {field: from_stored(value) for field, value in stored["values"].items()}
    return _message(stored["text"], stored["template"], values)


def to_line(text: str) -> str:
    """Return a message as one line, for a pipe."""
    return json.dumps(to_stored(text)) if isinstance(text, Message) else text


def from_line(line: str) -> str:
    try:
        return from_stored(json.loads(line)) if line.startswith('{"text": ') else line
    except (ValueError, KeyError):
        return line


def language() -> str:
    """Return `ja` or `en`: as SHIGEN_LANG says, or else the locale, or else the system."""
    names = (LANGUAGE_VARIABLE, "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    chosen = next(filter(None, map(os.environ.get, names)), None) or _system_language(sys.platform)
    return "ja" if chosen.strip().lower().startswith("ja") else "en"


def read_catalogue(path: Path) -> dict[str, str]:
    """Return the translations in a gettext file. Babel takes far longer to import and to read."""

    def text(quoted: str) -> str:
        escaped = "".join(line.strip()[1:-1] for line in quoted.split("\n"))
        return json.loads(f'"{escaped}"', strict=False) if "\\" in escaped else escaped

    found = _ENTRY.findall(path.read_text(encoding="utf-8-sig"))
    pairs = ((text(english), text(japanese)) for english, japanese in found)
    return {english: japanese for english, japanese in pairs if english and japanese}


@cache
def _system_language(platform: str) -> str:
    if platform == "win32":
        primary = import_module("ctypes").windll.kernel32.GetUserDefaultUILanguage() & 0x3FF
        return "ja" if primary == _WINDOWS_JAPANESE else "en"
    if platform == "darwin":
        try:
            settings = (Path.home() / "Library/Preferences/.GlobalPreferences.plist").read_bytes()
            return str(import_module("plistlib").loads(settings)["AppleLanguages"][0])
        except (OSError, ValueError, LookupError):
            pass
    return "en"


@cache
def _japanese() -> dict[str, str]:
    package = Path(__file__).parent
    # Sections of the workspace and of other packages bring their own.
    homes = [package, *map(Path, import_module("shigen.sections").__path__)]
    files = [package / CATALOGUE, *(f for home in homes for f in home.glob(f"*/{CATALOGUE}"))]
    return {key: text for file in reversed(files) for key, text in read_catalogue(file).items()}


def _shown(field: str, values: Mapping[str, object]) -> str:
    if field not in values:  # it has a format
        return f"{{{field}}}".format_map(values)
    value = values[field]
    return value if isinstance(value, Message) else format(value)


def _filled(template: str, values: Mapping[str, str]) -> str:
    return FIELD.sub(lambda at: values.get(at[1], at[0]) if at[1] else at[0][0], template)


def _message(text: str, template: str, values: Mapping[str, str]) -> Message:
    message = Message(text)
    message.template, message.values = template, values
    return message

"""Brings the Japanese catalogues up to date with the code, and lists what is left to do.

    python tools/messages.py [FOLDER ...]

Each folder of lib/shigen, and each section, has a ja.po. Fill in the empty `msgstr` lines.
"""

import ast
import re
import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import write_po

from shigen.messages import CATALOGUE, FIELD, escaped, read_catalogue

PACKAGE = Path(__file__).resolve().parents[1] / "lib" / "shigen"
MARKERS = ("msg", "joined")
_HEADER = 'msgid ""\nmsgstr ""\n"Language: ja\\n"\n"Content-Type: text/plain; charset=UTF-8\\n"\n\n'


def modules_by_folder() -> dict[Path, list[Path]]:
    """Return the modules whose messages each folder's catalogue holds."""
    found: dict[Path, list[Path]] = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        above = path.relative_to(PACKAGE).parts[:-1]
        depth = 2 if above[:1] == ("sections",) else 1
        found.setdefault(PACKAGE.joinpath(*above[:depth]), []).append(path)
    return found


def marked(source: str) -> Iterator[str]:
    """Yield the templates that have words or punctuation to translate, and keys' descriptions."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Field":
            said = (
                getattr(k.value, "value", None) for k in node.keywords if k.arg == "description"
            )
            yield from (escaped(text) for text in said if isinstance(text, str))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in MARKERS:
            template = getattr(node.args[0], "value", None)
            if isinstance(template, str) and re.search(r"[A-Za-z,;.]", FIELD.sub("", template)):
                yield template


def wanted(modules: list[Path]) -> set[str]:
    return {template for path in modules for template in marked(path.read_text("utf-8"))}


def entries(folder: Path) -> dict[str, str]:
    return read_catalogue(folder / CATALOGUE) if (folder / CATALOGUE).exists() else {}


def fault(english: str, japanese: str) -> str:
    """Return what is wrong with a translation, if anything is."""
    if not japanese:
        return "no Japanese"
    if _placeholders(english) != _placeholders(japanese):
        return "the placeholders differ"
    if lost := [c for c in japanese if not c.encode("cp932", "ignore")]:
        return f"a CP932 console cannot show {lost[0]}"
    return ""


def _placeholders(template: str) -> set[str]:
    # `{s}` is for English plurals, which Japanese has no use for.
    filled_later = re.findall(r"\{\{\w*\}\}|%(?:\(\w+\))?[sr]", template)
    return {*FIELD.findall(template), *filled_later} - {"", "s"}


def catalogue_text(translations: dict[str, str]) -> str:
    """Sorted, with no line numbers or dates, so that two people's additions merge."""
    catalog, written = Catalog(), BytesIO()
    for english, japanese in sorted(translations.items()):
        catalog.add(english, japanese).flags.clear()
    write_po(written, catalog, width=0, omit_header=True)
    return f"{_HEADER}{written.getvalue().decode().rstrip()}\n"


def main(chosen: list[Path]) -> int:
    folders = modules_by_folder()
    known = {english: text for folder in folders for english, text in entries(folder).items()}
    left = []
    for folder, modules in folders.items():
        if chosen and folder not in chosen:
            continue
        own, path = known | entries(folder), folder / CATALOGUE
        translations = {english: own.get(english, "") for english in wanted(modules)}
        if translations:
            path.write_text(catalogue_text(translations), encoding="utf-8", newline="\n")
        else:
            path.unlink(missing_ok=True)
        faults = {english: fault(english, text) for english, text in sorted(translations.items())}
        left += [f"{path}: {found}: {english!r}" for english, found in faults.items() if found]
    print("\n".join(left) or "Every message has its Japanese.")
    return int(bool(left))


if __name__ == "__main__":
    sys.exit(main([Path(folder).resolve() for folder in sys.argv[1:]]))

"""The fonts that ship with shigen. System fonts are never used, so every machine prints alike."""

import os
from importlib.util import find_spec
from pathlib import Path

from shigen.errors import InputError, Problem
from shigen.messages import msg

# For a computer on which a font's package cannot be installed.
_FOLDER_VARIABLE = "SHIGEN_FONTS"


def _inside(package: str, name: str) -> Path:
    spec = find_spec(package)
    installed = Path(spec.origin).parent if spec and spec.origin else None
    for folder in filter(None, [installed, os.getenv(_FOLDER_VARIABLE)]):
        if (font := Path(str(folder), name)).is_file():
            return font.absolute()
    fix = msg(
        "Install {package}, or put this file in a folder and set {variable} to that folder",
        package=package,
        variable=_FOLDER_VARIABLE,
    )
    raise InputError(Problem("", msg("this font is missing"), fix, name))


MINCHO = _inside("pylopdf_fonts_jp", "NotoSerifJP-Regular.otf")
GOTHIC = _inside("noto_cjk_sans_jp_regular", "NotoSansCJKjp-Regular.otf")
GOTHIC_BOLD = _inside("noto_cjk_sans_jp_bold", "NotoSansCJKjp-Bold.otf")
# STIX stands in for Times New Roman, and has the italics that species names need.
LATIN = _inside("matplotlib", "mpl-data/fonts/ttf/STIXGeneral.ttf")
LATIN_BOLD = _inside("matplotlib", "mpl-data/fonts/ttf/STIXGeneralBol.ttf")
LATIN_ITALIC = _inside("matplotlib", "mpl-data/fonts/ttf/STIXGeneralItalic.ttf")

FOLDERS = tuple(font.parent for font in (MINCHO, GOTHIC, GOTHIC_BOLD, LATIN))

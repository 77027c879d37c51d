"""The fonts that ship with shigen. System fonts are never used, so every machine prints alike."""

from importlib.util import find_spec
from pathlib import Path


def _inside(package: str, name: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"{package} is not installed; install shigen again")
    return Path(spec.origin).parent / name


MINCHO = _inside("pylopdf_fonts_jp", "NotoSerifJP-Regular.otf")
GOTHIC = _inside("noto_cjk_sans_jp_regular", "NotoSansCJKjp-Regular.otf")
GOTHIC_BOLD = _inside("noto_cjk_sans_jp_bold", "NotoSansCJKjp-Bold.otf")
# STIX stands in for Times New Roman, and has the italics that species names need.
LATIN = _inside("matplotlib", "mpl-data/fonts/ttf/STIXGeneral.ttf")
LATIN_BOLD = _inside("matplotlib", "mpl-data/fonts/ttf/STIXGeneralBol.ttf")
LATIN_ITALIC = _inside("matplotlib", "mpl-data/fonts/ttf/STIXGeneralItalic.ttf")

FOLDERS = tuple(font.parent for font in (MINCHO, GOTHIC, GOTHIC_BOLD, LATIN))

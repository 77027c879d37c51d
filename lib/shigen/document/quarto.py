"""Hands an assembled .qmd to an installed Quarto."""

import os
import shutil
import subprocess
from pathlib import Path

from shigen import fonts
from shigen.atomic import replace_file
from shigen.errors import InputError, Problem


def find_quarto() -> str:
    if (quarto := shutil.which("quarto")) is None:
        fix = "Install it (environment.yml does), or leave out `--engine quarto`"
        raise InputError(Problem("", "Quarto is not on the PATH", fix, ""))
    return quarto


def render_with_quarto(quarto: str, qmd: Path) -> None:
    """Replace the PDF and HTML beside `qmd` with Quarto's, if it makes both."""
    font_folders = os.pathsep.join(str(folder) for folder in fonts.FOLDERS)
    # Quarto writes beside its input, so it gets a copy under another name.
    copy = qmd.with_stem(f"{qmd.stem}-quarto")
    try:
        shutil.copyfile(qmd, copy)
        for target, suffix in (("typst", ".pdf"), ("html", ".html")):
            done = subprocess.run(
                [quarto, "render", copy.name, "--to", target],
                cwd=qmd.parent,
                env=os.environ | {"TYPST_FONT_PATHS": font_folders},
                capture_output=True,
                encoding="utf-8",
                errors="replace",
            )
            if done.returncode or not copy.with_suffix(suffix).is_file():
                cause = f"Quarto could not render it: {done.stderr.strip()[-500:]}"
                raise InputError(Problem("", cause, "Leave out `--engine quarto`", qmd.name))
        for suffix in (".pdf", ".html"):
            replace_file(qmd.with_suffix(suffix), copy.with_suffix(suffix).read_bytes())
    finally:
        for leftover in qmd.parent.glob(f"{copy.stem}*"):
            shutil.rmtree(leftover) if leftover.is_dir() else leftover.unlink()

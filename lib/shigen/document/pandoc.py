"""Runs the pandoc that ships in the pypandoc-binary wheel."""

import os
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from shigen.errors import InputError, Problem
from shigen.messages import msg

# Without these, 1960~1975 … 1988~2017 would be a subscript, and (1) would start a list.
READER = (
    "markdown+east_asian_line_breaks-subscript-smart-raw_html-raw_tex-fancy_lists"
    "-implicit_figures-citations"
)

_BAD_CPU_TYPE = 86  # on Apple Silicon, where the wheel's pandoc is one for Intel
STYLE = "../templates/style"  # from a stock's folder of reports
FILTERS = (f"{STYLE}/layout.lua", f"{STYLE}/word.lua")
LAYOUT = ("--from", READER, "--standalone", "--wrap=none", *(f"--lua-filter={f}" for f in FILTERS))


def run_pandoc(options: Sequence[str], text: str, *, file: str, folder: Path | None = None) -> str:
    """Convert `text`. A warning counts as a failure, since it means that something was dropped."""
    try:
        done = subprocess.run(
            [_executable(), "--fail-if-warnings", "--eol=lf", *options],
            input=text.encode(),
            cwd=folder,
            env=os.environ | {"SOURCE_DATE_EPOCH": "0"},
            capture_output=True,
        )
    except OSError as error:
        raise InputError(_cannot_start(error)) from None
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").split())[:400]
        raise InputError(
            Problem(
                "", msg("pandoc cannot read it: {said}", said=said), msg("Correct that text"), file
            )
        )
    return done.stdout.decode()


def _cannot_start(error: OSError) -> Problem:
    fix = msg("Install pypandoc-binary again, and let your security software run it")
    if sys.platform == "darwin" and error.errno == _BAD_CPU_TYPE:
        fix = msg("It is an Intel program, so run `softwareupdate --install-rosetta` once")
    return Problem("", msg("pandoc does not start: {why}", why=error.strerror), fix, "")


def _executable() -> str:
    # pypandoc itself would prefer a newer pandoc on the machine, and pages would then differ.
    spec = find_spec("pypandoc")
    return str(Path(str(spec and spec.origin)).parent / "files" / "pandoc")

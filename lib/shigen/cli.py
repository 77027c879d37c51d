"""The `shigen` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from shigen.errors import InputError

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal can show Japanese
    options = _parser().parse_args(arguments)
    from shigen.pipeline import commands

    try:
        return int(getattr(commands, options.command)(options))
    except InputError as error:
        print(error, file=sys.stderr)
    except OSError as error:
        print(f"{error.filename or 'shigen'}: {error.strerror or error}.", file=sys.stderr)
    except KeyboardInterrupt:
        print("Interrupted. The next build carries on from here.", file=sys.stderr)
        return _INTERRUPTED
    return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="shigen", description="Build Japanese stock assessment documents from stock folders."
    )
    parser.add_argument("--version", action="version", version=f"shigen {version('shigen')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    init = command("init", "make a workspace with the notebooks, templates and examples")
    init.add_argument("folder", metavar="DIR", type=Path, nargs="?", default=Path())
    init.add_argument(
        "--update", action="store_true", help="refresh unedited notebooks and templates"
    )

    check = command("check", "validate stock folders without computing")
    build = command("build", "bring results and documents up to date")
    for takes_stocks in (check, build):
        takes_stocks.add_argument("ids", metavar="ID", nargs="*", help="default: every stock")
    build.add_argument("--engine", choices=["embedded", "quarto"], default="embedded")
    build.add_argument(
        "--jobs", "-j", type=_count, metavar="N", help="stocks at a time (default: one per core)"
    )

    stage = command("stage", "run one stage, as dvc.yaml does")
    stage.add_argument("id", metavar="ID")
    stage.add_argument("step", metavar="STEP")
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number, 1 or more")
    return int(text)

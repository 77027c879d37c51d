"""The `shigen` command."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.metadata import version
from pathlib import Path, PurePath

from shigen.errors import InputError
from shigen.messages import msg, tell, translated
from shigen.pipeline.argparse_words import Parser
from shigen.pipeline.failures import interrupts_kept, system_fault
from shigen.pipeline.processes import collect_garbage_rarely
from shigen.registry import declarations

_INTERRUPTED = 130
# The module of shigen.pipeline, and the function, of each command that no section serves.
_HANDLERS = {
    **{name: ("commands", name) for name in ("init", "check")},
    "build": ("launch", "build"),
    "new": ("new_stock", "new"),
    "status": ("status", "status"),
    "next-year": ("next_year", "next_year"),
    "verify": ("verify", "verify"),
    "parts": ("rewording", "parts"),
    "reword": ("rewording", "reword"),
    "import-word": ("importing", "import_word"),
    "preview": ("preview", "preview"),
    "stage": ("step", "stage"),
    "clean": ("cleaning", "clean"),
    "doctor": ("doctor", "doctor"),
    "schema": ("schema", "schema"),
}


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None and sys.getfilesystemencoding() != "utf-8":
        _start_again_in_utf8()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # not every terminal can show Japanese
    collect_garbage_rarely()
    words = sys.argv[1:] if arguments is None else arguments
    try:
        options = _parser(*words[:1]).parse_args(words)
        options.is_the_command = arguments is None  # and not a call from another program
        with interrupts_kept():
            return _handler(options.command)(options)
    except InputError as error:
        tell(error, file=sys.stderr)
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        tell(system_fault(error), file=sys.stderr)
    except KeyboardInterrupt:
        tell(msg("Interrupted. Nothing is lost: run the command again."), file=sys.stderr)
        return _INTERRUPTED
    return 1


def _handler(command: str) -> Callable[[argparse.Namespace], int]:
    # Importing only the command that runs keeps the others' libraries from slowing it.
    if command in _HANDLERS:
        module, function = _HANDLERS[command]
        return getattr(import_module(f"shigen.pipeline.{module}"), function)
    (serving,) = (own for own in declarations().values() if command in own.commands)
    return serving.load(serving.commands[command].function)


def _start_again_in_utf8() -> None:
    """DVC and Typst need file names in UTF-8. On Windows and macOS they always are."""
    environment = os.environ | {"PYTHONUTF8": "1", "PYTHONIOENCODING": sys.stdout.encoding}
    command = [sys.executable, "-X", "utf8", "-m", "shigen", *sys.argv[1:]]
    os.execve(sys.executable, command, environment)


def _parser(first_word: str = "") -> argparse.ArgumentParser:
    parser = Parser(
        prog="shigen",
        description=msg("Build Japanese stock assessment documents from stock folders."),
    )
    parser.add_argument("--version", action="version", version=f"shigen {version('shigen')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    init = command("init", msg("make a workspace with the notebooks, templates and examples"))
    init.add_argument("folder", metavar="DIR", type=Path, nargs="?", default=Path())
    init.add_argument(
        "--update", action="store_true", help=msg("refresh unedited notebooks and templates")
    )

    check = command("check", msg("validate stock folders without computing"))
    build = command("build", msg("bring results and documents up to date"))
    status = command("status", msg("list what is out of date, failed or waiting for an author"))
    for takes_stocks in (check, build, status):
        takes_stocks.add_argument(
            "ids", metavar="ID", type=_stock_id, nargs="*", help=msg("default: every stock")
        )
    check.add_argument(
        "--show",
        action="store_true",
        help=msg("list each table's years, ages, unit and last values"),
    )
    build.add_argument("--engine", choices=["embedded", "quarto"], default="embedded")
    build.add_argument(
        "--jobs",
        "-j",
        type=_count,
        metavar="N",
        help=msg("stocks at a time (default: one per core)"),
    )

    _add_stock_commands(command)
    if first_word not in (*_HANDLERS, "--version"):  # which need not wait for the declarations
        _add_section_commands(command)
    _add_text_commands(command)

    command("doctor", msg("check this computer and workspace, and name each remedy"))
    command("schema", msg("write the JSON Schema with which editors complete stock.yaml"))
    command("clean", msg("free the space that earlier builds take in the cache"))

    stage = command("stage", msg("run one stage, as dvc.yaml does"))
    stage.add_argument("id", metavar="ID")
    stage.add_argument("step", metavar="STEP")
    return parser


def _add_stock_commands(command: Callable[[str, str], argparse.ArgumentParser]) -> None:
    new = command("new", msg("start a commented stock folder, from existing tables if given"))
    next_year = command("next-year", msg("archive this assessment and start next year's"))
    verify = command("verify", msg("recompute from scratch, and report what differs"))
    for takes_a_stock in (new, next_year, verify):
        takes_a_stock.add_argument("id", metavar="ID", type=_stock_id)

    new.add_argument(
        "--kind",
        help=msg("such as index or catch; default: what the tables suggest, or else catch-at-age"),
    )
    new.add_argument(
        "--from",
        dest="sources",
        metavar="PATH",
        type=Path,
        nargs="+",
        default=[],
        help=msg("tables to copy in, a folder of them, or frasyr's result as .rda or .rds"),
    )
    new.add_argument("--object", metavar="NAME", help=msg("which result, if an R file has several"))
    new.add_argument("--name", help=msg("species and stock, as in the title"))
    new.add_argument("--year", type=int, help=msg("default: the year after the last catch"))
    new.add_argument("--numbers", metavar="UNIT", help=msg("of numbers of fish, such as 百万尾"))
    new.add_argument("--weight", metavar="UNIT", choices=["g", "kg"], help=msg("g or kg"))
    next_year.add_argument(
        "--no-pin", action="store_true", help=msg("go on estimating the curve and reference points")
    )
    verify.add_argument("--all", action="store_true", help=msg("do not shorten long lists"))


def _add_section_commands(command: Callable[[str, str], argparse.ArgumentParser]) -> None:
    for own in declarations().values():
        for name, served in own.commands.items():
            parser = command(name, served.summary)
            parser.add_argument("id", metavar="ID", type=_stock_id)
            served.add_arguments(parser)


def _add_text_commands(command: Callable[[str, str], argparse.ArgumentParser]) -> None:
    parts = command("parts", msg("list a document's parts, by the names that text/edits_*.md uses"))
    reword = command("reword", msg("start your own wording of a part, from the generated one"))
    for takes_a_document in (parts, reword):
        takes_a_document.add_argument("id", metavar="ID", type=_stock_id)
        takes_a_document.add_argument(
            "--document", help=msg("default: annual, or else the stock's first")
        )
    reword.add_argument("name", metavar="NAME", help=msg("as `shigen parts` lists it"))
    preview = command("preview", msg("show a stock's pages in a browser, and rebuild on each save"))
    preview.add_argument("id", metavar="ID", type=_stock_id)
    preview.add_argument("--port", type=int, default=0, help=msg("default: any that is free"))
    revised = command("import-word", msg("bring co-authors' edits of a Word file back into text/"))
    revised.add_argument("id", metavar="ID", type=_stock_id)
    revised.add_argument("file", metavar="FILE.docx", type=Path)
    revised.add_argument(
        "--partial", action="store_true", help=msg("pass over edits that conflict with text/")
    )


def _stock_id(typed: str) -> str:
    # A shell completes an id as data/<id>/.
    return PurePath(typed).name


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(translated(msg("give a whole number, 1 or more")))
    return int(text)

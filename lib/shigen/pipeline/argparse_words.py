"""argparse, with its help and its own words in the user's language."""

import argparse
from typing import Any

from shigen.messages import msg, recalled, translated

# Those that shigen's commands can show, as each version of Python words them.
WORDS = (
    msg("usage: "),
    msg("positional arguments"),
    msg("options"),
    msg("show this help message and exit"),
    msg("show program's version number and exit"),
    msg("%(prog)s: error: %(message)s\n"),
    msg("the following arguments are required: %s"),
    msg("unrecognized arguments: %s"),
    msg("ambiguous option: %(option)s could match %(matches)s"),
    msg("not allowed with argument %s"),
    msg("ignored explicit argument %r"),
    msg("expected one argument"),
    msg("expected at least one argument"),
    msg("invalid %(type)s value: %(value)r"),
    msg("invalid choice: %(value)r (choose from %(choices)s)"),
    msg("invalid choice: %(value)r, maybe you meant %(closest)r? (choose from %(choices)s)"),
)


class _Formatter(argparse.HelpFormatter):
    def _get_help_string(self, action: argparse.Action) -> str:
        return _shown(action.help or "")

    def add_text(self, text: str | None) -> None:
        super().add_text(text and _shown(text))

    def start_section(self, heading: str | None) -> None:
        super().start_section(heading and _shown(heading))


class Parser(argparse.ArgumentParser):
    """Translates nothing until there is help or an error to show."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.formatter_class = _Formatter

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        # argparse would look for its words only in the system's compiled catalogues.
        own, vars(argparse)["_"] = vars(argparse)["_"], lambda words: words and _shown(words)
        try:
            return super().parse_args(args, namespace)
        finally:
            vars(argparse)["_"] = own

    def error(self, message: str) -> Any:
        # Not every version of argparse passes this word through gettext.
        name, colon, rest = message.partition(": ")
        if name.startswith("argument "):
            message = translated(msg("argument {name}", name=name.split(" ", 1)[1])) + colon + rest
        super().error(message)


def _shown(text: str) -> str:
    return translated(recalled(text))

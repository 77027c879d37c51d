"""Writing Markdown in which users' text stays text."""

import re

from markupsafe import Markup

from shigen.document.tracing import untraced

# The assembler's own marks, from Unicode's noncharacters, which no text has a use for.
BLOCK_MARK = "\ufdd0"
OPEN, CLOSE = "\ufdd1", "\ufdd2"
NOTHING = Markup("\ufdd3")  # printed in place of nothing, so that its line is not a blank one
AUTHORS = "\ufdda"  # on both sides of what comes from a file of the authors
LINE_BREAK = "[]{.shigen-break}"

_QUARTO_MARK = "365a4093b2ff"  # the end of a UUID in its reader
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ufdd0-\ufdef\ufffe\uffff]")
# `!` would make the next link an image, and `Table:` would make a paragraph a table's caption.
_SPECIAL = re.compile(
    r"[\\`*_{}\[\]<>#|$@&~^!]|^[-+=:%]|(?<=[-:])[-:]|(?<=[Tt]able):|^(\d+)([.)])(?=\s|$)"
)
_WIDE = "\u2e80-\U0003ffff"
_BREAK_IN_JAPANESE = re.compile(rf"(?<=[{_WIDE}])\s*\n\s*|\s*\n\s*(?=[{_WIDE}])")
# YAML folds a long line with a space.
_FOLD = re.compile("(?<=[、。]) +")


def escape(text: str) -> Markup:
    r"""Return Markdown that prints `text` as it is, on one line.

    >>> print(escape("<b>*1*</b>"))
    \<b\>\*1\*\</b\>
    """
    line = _FOLD.sub("", join_lines(printable(text)))
    return Markup(_SPECIAL.sub(lambda m: f"{m[1]}\\{m[2]}" if m[1] else f"\\{m[0]}", line))


def for_metadata(markdown: str) -> str:
    """Quarto runs a shortcode in metadata even if it is escaped, so widen its braces."""
    return without_quarto_marks(markdown).replace(r"\{", "｛").replace(r"\}", "｝")


def without_quarto_marks(markdown: str) -> str:
    """Split the mark by which Quarto knows its own encoded shortcodes. It prints the same."""
    return str(markdown).replace(_QUARTO_MARK, f"{_QUARTO_MARK[0]}[]{{}}{_QUARTO_MARK[1:]}")


def plain(markdown: str) -> str:
    """Undo `escape`, for a title that is also wanted outside the document."""
    text = PENDING.sub("", untraced(markdown)).replace(LINE_BREAK, "\n")
    return re.sub(r"\\(.)|[*^]|[][]|\{[^{}]*\}", r"\1", text)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub("", text)


def join_lines(text: str) -> str:
    """Join lines as Japanese does, with a space only between Latin words."""
    return _BREAK_IN_JAPANESE.sub("", text).replace("\n", " ")


def div(name: str, *blocks: str, anchor: str = "", **attributes: str) -> str:
    """Wrap blocks in a div that the styles know as `shigen-<name>`."""
    parts = [f"#{anchor}"] if anchor else []
    parts += [f".shigen-{name}", *(f'data-{key}="{value}"' for key, value in attributes.items())]
    body = "\n\n".join(block for block in blocks if block)
    return f"::: {{{' '.join(parts)}}}\n{body}\n:::"


def by_authors(file: str, *blocks: str) -> Markup:
    """Mark finished blocks as coming from a file of the authors."""
    body = "\n\n".join(block for block in blocks if block)
    return Markup(f"\n\n{AUTHORS}{file}\n\n{body}\n\n{AUTHORS}\n\n" if body else "")


def unmarked(markdown: str) -> str:
    """Undo `by_authors`, for prose that a template has put in a caption."""
    return re.sub(f"{AUTHORS}.*", "", markdown)


def pending(kind: str, name: str = "") -> Markup:
    """Stand in for something that is known only once the whole document is laid out."""
    return Markup(f"{OPEN}{kind}:{name}{CLOSE}")


PENDING = re.compile(f"{OPEN}(\\w+):([^{CLOSE}]*){CLOSE}")

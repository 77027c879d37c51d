"""Authors' prose: a small part of Markdown is kept, and the rest is printed as text."""

import re
from collections.abc import Callable
from itertools import accumulate

from markupsafe import Markup

from shigen.document.markdown import escape, pending, printable

FactWriter = Callable[[str], str]

_KEY = r"-?@[\w:./+-]+"
_KEPT = re.compile(
    rf"""(?P<citation>\[{_KEY}(?:\s*;\s*{_KEY})*\])
    |\{{\{{(?P<fact>\s*[\w.-]+\s*(?:\|\s*\w+\s*)?)\}}\}}
    |(?P<maths>\$(?=\S)(?:[^$\\`]|\\[^$`])+(?<=\S)\$(?!\d))
    |(?<!!)\[(?P<words>[^][]+)\]\((?P<address>https?://[\w./?=&%\#~:+-]+)\)
    |\\(?P<escaped>[!-/:-@[-`{{-~])
    |(?P<emphasis>\*{{1,2}})""",
    re.VERBOSE,
)
_LIST_ITEM = re.compile(r"(?:[-*]|\d+\.) ")
_TABLE_RULE = re.compile(r"\|(?:\s*:?-+:?\s*\|)+")
_RULE = re.compile(r"(?:\* *){3,}")
_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_HEADING = re.compile(r"#{1,6} +(.+)")
CITATION = re.compile(rf"(?<!\\)\[({_KEY}(?:\s*;\s*{_KEY})*)\]")


def as_markdown(text: str, file: str, fact: FactWriter) -> Markup:
    """Keep paragraphs, lists, pipe tables, emphasis, maths, web links, citations and facts."""
    lines = _COMMENT.sub("", printable(text)).split("\n")
    return Markup("\n".join(_line(line.strip(), file, fact) for line in lines).strip())


def _line(line: str, file: str, fact: FactWriter) -> str:
    if _TABLE_RULE.fullmatch(line):
        return line
    if _RULE.fullmatch(line):
        return escape(line)
    if line.startswith("|"):
        return "|".join(
            _inline(cell, file, fact) for cell in re.split(r"(?<!\\)\|(?!\s*\w+\s*\}\})", line)
        )
    if heading := _HEADING.fullmatch(line):
        return f"\n**{escape(heading[1])}**\n"  # the document's own headings carry the numbers
    marker = item[0] if (item := _LIST_ITEM.match(line)) else ""
    return marker + _inline(line.removeprefix(marker).lstrip(), file, fact)


def _inline(text: str, file: str, fact: FactWriter) -> str:
    parts, position = [], 0
    for match in _KEPT.finditer(text):
        parts += [escape(text[position : match.start()]), _kept(match, file, fact)]
        position = match.end()
    return "".join([*parts, escape(text[position:])])


def _kept(match: re.Match[str], file: str, fact: FactWriter) -> str:
    if match["fact"]:
        return fact(match["fact"])
    if match["citation"]:
        return pending("cite", f"{match['citation'][1:-1]}|{file}")
    if match["words"]:
        return f"[{escape(match['words'])}]({match['address']})"
    if match["maths"]:
        return _maths(match["maths"], before_fact=match.string.startswith("{{", match.end()))
    return match[0] if match["emphasis"] else escape(match["escaped"])


def _maths(written: str, *, before_fact: bool) -> str:
    """Return a formula that pandoc is sure to take for one: as Markdown it could be anything."""
    if not _balanced(written) or "@" in written:
        return escape(written)
    # Quarto would run a shortcode even here, and images are found by their `](`.
    formula = re.sub(r"\](?=[(\[{])", "] ", written.replace("<", "\\lt "))
    # pandoc takes no `$` for a formula's end if a space comes before it, or a digit after.
    return formula.replace(" $", " {}$") + ("[]{}" if before_fact else "")


def _balanced(formula: str) -> bool:
    steps = [{"{": 1, "}": -1}.get(token, 0) for token in re.findall(r"\\.|[{}]", formula)]
    return sum(steps) == 0 and min(accumulate(steps), default=0) >= 0

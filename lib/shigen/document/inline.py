"""Markup inside a paragraph of prose. What is not set prints as typed, and is named by line."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import accumulate

from markupsafe import Markup

from shigen.document.markdown import LINE_BREAK, escape, pending
from shigen.document.pandoc import READER, run_pandoc
from shigen.document.prose import Footnote
from shigen.document.wording import FACT_NAME
from shigen.errors import InputError, Problem
from shigen.messages import msg

KEY = r"-?@[\w:./+-]+"
_ADDRESS = r"https?://(?:[\w./?=&%\#~:+,;-]|\([\w.-]*\))+"
_MASK = "\ufddb"  # stands where markup has been read
_WHOLE = re.compile(
    rf"""\[(?P<citation>{KEY}(?:\ *;\ *{KEY})*)\]
    |\{{\{{(?P<fact>\s*{FACT_NAME}\s*(?:\|\s*\w+\s*)?)\}}\}}
    |\$(?P<maths>(?=[^\s\d])(?:[^$\\`]|\\[^$`])+(?<=\S)(?=\$)
        |(?=\d)(?:[^$\\`]|\\[^$`])+(?<=\S)(?=\$(?!\d))
        |(?=[^$ぁ-ん]*[\\^_=])(?:[^$\\`ぁ-ん]|\\[^$`])+)\$
    |\\\((?P<latex>(?:(?!\\\)).)*?(?:[_^=]|\\[A-Za-z]).*?|\s*[A-Za-z]\s*)\\\)
    |(?<!!)\[(?P<words>[^][]+)\]\((?P<address>{_ADDRESS})(?:\ +"[^"]*")?\)
    |<(?P<link>{_ADDRESS})>
    |(?P<bare_address>(?a:{_ADDRESS}))
    |\[\^(?P<note>[^]\s]+)\]
    |\^\[(?P<own_note>(?:[^][]|\[[^][]*\])+)\]
    |\^(?P<raised>[^\s^$。、ぁ-ん]{{1,20}})\^|<sup>(?P<sup>.+?)</sup>
    |(?<=[A-Za-z0-9])\^(?P<power>[-−]?\d+(?:\.\d+)?)
    |(?<=[A-Za-zα-ω])~(?P<lowered>[A-Za-z0-9α-ω∞.,%+-]{{1,12}})~|<sub>(?P<sub>.+?)</sub>
    |(?P<break><br\s*/?>\n?|\\\n)
    |\\(?P<escaped>[!-/:-@[-`{{-~])""",
    re.VERBOSE,
)
# In 産卵量*と漁獲量*, or 産卵量*1, a star is a note's mark.
_ITALIC = r"\*(?![\s*\d、。）とはがをのにもで])(?P<words>[^*]+)(?<=\S)\*"
_PAIRED = [
    (re.compile(pattern, re.DOTALL), mark)
    for pattern, mark in (
        (r"\*\*\*(?![\s*])(?P<words>[^*]+)(?<=\S)\*\*\*", "***"),
        (r"\*\*(?=\S)(?P<words>.+?)(?<=\S)\*\*(?!\*)", "**"),
        (r"(?<![A-Za-z0-9_])__(?=[^\s_])(?P<words>[^_]+)(?<=\S)__(?![A-Za-z0-9_])", "**"),
        (r"<(b|strong)>(?=\S)(?P<words>.+?)(?<=\S)</\1>", "**"),
        (_ITALIC, "*"),
        (r"(?<![A-Za-z0-9_])_(?=[A-Za-z])(?P<words>[ -^`-~]+)(?<=\S)_(?![A-Za-z0-9_])", "*"),
        (r"<(i|em)>(?=\S)(?P<words>.+?)(?<=\S)</\1>", "*"),
    )
]
_MATHS = msg("Write maths between two $, as `$L_\\infty$`")
CORRECT_LATEX = msg("Correct its LaTeX")
_REMOVE = msg("Remove it")
_UNSET = [
    (re.compile(pattern, re.MULTILINE), fix)
    for pattern, fix in (
        (
            r"!\[[^]]*\]\([^)]*\)",
            msg("Put it on a line of its own, and its file in the stock folder"),
        ),
        (
            r"\{\{.*?\}\}|\{%.*?%\}|\{\{",
            msg("Write a fact's name alone, as `{{{{ vpa.latest.ssb }}}}`"),
        ),
        (
            r"[\[［][^][]*[@＠][^][]*[]］]|(?<![A-Za-z0-9._-])@\w+",
            msg("Write `[@key]` or `[@a; @b]`"),
        ),
        (r"\[[^][]+\]\([^)]*\)|^\[[^]]+\]: ", msg("Link to http:// or https://, or write `[@id]`")),
        (r"\{[#.][^{}]*\}", msg("Put an id after a heading, an equation or an exhibit's line")),
        (r"`+[^`]*`*|~~.+?~~|==\S.*?==|^:::+|^>|^(?:[-*_=] *){3,}$", _REMOVE),
        (r"</?[A-Za-z][A-Za-z0-9]*(?: [^<>]*)?/?>|<!--", msg("Close it, or use Markdown")),
        (r"&#?[A-Za-z0-9]+;", msg("Type the character itself")),
        (r"\$(?![\d ])\S{0,12}|\\[A-Za-z]+|[_^]\{[^}]*\}|\^\S{1,12}", _MATHS),
        (
            r"\*\*\S{0,12}|(?<![^\s(（。、])\*[A-Za-z]\S{0,12}",
            msg("Close it, with no space inside"),
        ),
        (r"^#+[^\s\d#]\S{0,12}", msg("Put a space after the #")),
        (r"^\|.*\|$", msg("Put a line like `|---|---|` under the table's first row")),
    )
]


class Inline:
    """Writes one file's text as safe Markdown, and keeps what it found."""

    def __init__(
        self, file: str, fact: Callable[[str], str], notes: Mapping[str, Footnote]
    ) -> None:
        self.warnings: list[Problem] = []
        self.unused_notes = dict(notes)
        self._file = file
        self._fact = fact
        self._notes = notes
        self._in_note = False

    def problem(self, line: int, cause: str, fix: str) -> Problem:
        return Problem(msg("line {line}", line=line), cause, fix, self._file)

    def markdown(self, text: str, line: int) -> Markup:
        whole, marks, rest = _read(text)
        found = {
            match.start(): (
                match.end(),
                self._whole(match, line + text.count("\n", 0, match.start())),
            )
            for match in whole
        }
        found |= marks
        for pattern, fix in _UNSET:
            for match in pattern.finditer(rest):
                start, end = match.span()
                self.unset(text[start:end], line + text.count("\n", 0, start), fix)
                rest = rest[:start] + _MASK * (end - start) + rest[end:]
        parts, position = [], 0
        for start, (end, written) in sorted(found.items()):
            parts += [escape(text[position:start]), written]
            position = end
        return Markup("".join([*parts, escape(text[position:])]))

    def unset(self, typed: str, line: int, fix: str) -> Markup:
        cause = msg("`{typed}` is printed as typed", typed=" ".join(typed.split())[:40])
        self.warnings.append(self.problem(line, cause, fix))
        return escape(typed)

    def _whole(self, match: re.Match[str], line: int) -> str:
        kind = str(match.lastgroup)
        typed = match[kind]
        match kind:
            case "citation":
                return pending("cite", f"{';'.join(re.findall(KEY, typed))}|{self._file}|{line}")
            case "fact":
                return self._fact_text(typed, line)
            case "maths" | "latex":
                if (formula := safe_formula(typed)) is None:
                    return self.unset(match[0], line, CORRECT_LATEX)
                # A digit after the last $ would undo it.
                return f"${formula}$" + "[]{}" * bool(
                    re.match(r"\d|\{\{|\n", match.string[match.end() :])
                )
            case "address" | "link":
                words = self.markdown(match["words"], line) if match["words"] else escape(typed)
                return f"[{words}]({typed.replace('(', '%28').replace(')', '%29')})"
            case "note" | "own_note":
                return self._note(match, line)
            case "raised" | "sup" | "power":
                return "^{}^".format(str(escape(typed)).replace(" ", "\\ "))
            case "lowered" | "sub":
                return f"[{self.markdown(typed, line)}]{{.shigen-sub}}"
        return LINE_BREAK if kind == "break" else escape(typed)

    def _fact_text(self, expression: str, line: int) -> str:
        try:
            return self._fact(expression)
        except LookupError as fix:
            cause = msg("{{{{{expression}}}}}: there is no such fact", expression=expression)
            raise InputError(self.problem(line, cause, str(fix))) from None

    def _note(self, match: re.Match[str], line: int) -> str:
        note = (
            self._notes.get(match["note"])
            if match["note"]
            else Footnote(line, "", match["own_note"])
        )
        if self._in_note:
            return self.unset(match[0], line, msg("A footnote cannot have one of its own"))
        if note is None:
            return self.unset(
                match[0], line, msg("Add a line `{first}: …` to this file", first=match[0])
            )
        self.unused_notes.pop(note.key, None)
        self._in_note = True
        text = self.markdown(note.text, note.line)
        self._in_note = False
        return f"[[]{{}}^[{text} ]]{{}}"


def _read(text: str) -> tuple[list[re.Match[str]], dict[int, tuple[int, str]], str]:
    """Return the whole pieces of markup, each mark of emphasis by its start, and the rest."""
    marks: dict[int, tuple[int, str]] = {}
    rest = _WHOLE.sub(lambda match: _MASK * len(match[0]), text)
    for pattern, mark in _PAIRED:
        for match in pattern.finditer(rest):
            words = match.span("words")
            for start, end in (match.start(), words[0]), (words[1], match.end()):
                marks[start] = end, mark
                rest = rest[:start] + _MASK * (end - start) + rest[end:]
    return list(_WHOLE.finditer(text)), marks, rest


def markup_in(text: str) -> Iterator[tuple[int, int, str, str]]:
    """Yield the start, end, kind and words of each piece of markup, in no order."""
    whole, marks, _ = _read(text)
    for match in whole:
        kind = str(match.lastgroup)
        yield *match.span(), kind, match["words"] or match[kind]
    yield from ((start, end, "emphasis", "") for start, (end, _) in marks.items())


def safe_formula(tex: str) -> str | None:
    """Return TeX that pandoc is sure to set as a formula, or None."""
    if not _balanced(tex) or "@" in tex or "`" in tex:
        return None
    # Quarto would run a shortcode even here, and images are found by their `](`.
    safe = re.sub(r"\](?=[(\[{])", "] ", " ".join(tex.split()).replace("<", "\\lt "))
    safe = re.sub(r"(?<!\\)%", r"\\%", safe)  # as in 30%SPR, whose end TeX would drop
    # pandoc takes no `$` for a formula's end if a space comes before it.
    safe += "{}" * safe.endswith(" ")
    return safe if _can_be_set(safe) else None


def _balanced(formula: str) -> bool:
    steps = [{"{": 1, "}": -1}.get(token, 0) for token in re.findall(r"\\.|[{}]", formula)]
    return sum(steps) == 0 and min(accumulate(steps), default=0) >= 0


@lru_cache(maxsize=1024)
def _can_be_set(tex: str) -> bool:
    try:
        run_pandoc(["--sandbox", "--from", READER, "--to", "html", "--mathml"], f"${tex}$", file="")
    except InputError:
        return False
    return True

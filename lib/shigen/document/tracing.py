"""Remembers where each printed number came from, so that the HTML can say."""

import json
import re
from urllib.parse import quote

from markupsafe import Markup

from shigen.errors import SETTINGS_FILE
from shigen.results.facts import Fact, Typed
from shigen.results.rounding import number_text, unit_text, unrounded
from shigen.section import case_folder
from shigen.stock.units import Units

# Noncharacters, like the assembler's other marks. They pass through pandoc as text.
_MARKED = re.compile("\ufdd4(\\d+)\ufdd5(.*?)\ufdd6")
NAMED = re.compile("\ufdd7([^\ufdd8]*)\ufdd8(.*?)\ufdd9")
_MATHS = re.compile(r"(?<!\\)\$\$.+?\$\$|(?<!\\)\$[^$\n]+\$")
# Where a number can be printed but not pointed at.
_OUT_OF_REACH = re.compile(r"<title>.*?</title>|<nav\b.*?</nav>|<[^<>]*\ufdd4[^<>]*>", re.DOTALL)


def untraced(text: str) -> str:
    return _MARKED.sub(r"\2", NAMED.sub(r"\2", str(text)))


def named(expression: str, printed: str) -> str:
    """Mark a printed value with what prose would write to get it."""
    return f"\ufdd7{expression}\ufdd8{printed}\ufdd9"


class Printed(Markup):
    """A printed fact. Two are equal when they read alike."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, str) and untraced(str(self)) == untraced(str(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(untraced(str(self)))


class Tracer:
    def __init__(self, stock_id: str, sections: list[str]) -> None:
        self._stock_id = stock_id
        self._sections = sections
        self._facts: list[tuple[Fact, Units]] = []

    def mark(self, fact: Fact, units: Units, markdown: str) -> Printed:
        self._facts.append((fact, units))
        return Printed(f"\ufdd4{len(self._facts) - 1}\ufdd5{markdown}\ufdd6")

    def parts(self, markdown: str) -> list[str | Fact]:
        """Split printed text into its words and its numbers, each in the unit that it has there."""
        first, *others = _MARKED.split(NAMED.sub(r"\2", str(markdown)))
        found: list[str | Fact] = [first]
        for number, printed, words in zip(others[::3], others[1::3], others[2::3], strict=True):
            fact, units = self._facts[int(number)]
            digits = number_text(fact, units)
            if fact.marks or "×" in digits:
                found += [printed + words]
            else:
                decimals = len(digits.partition(".")[2])
                found += [Typed(unrounded(fact, units), "as_typed", "", decimals=decimals), words]
        return found

    def for_html(self, qmd: str) -> str:
        """Return the text with its marks only where they can become links to their origins."""
        return _MATHS.sub(lambda maths: untraced(maths[0]), NAMED.sub(r"\2", qmd))

    def add_to(self, page: str) -> str:
        """Turn a page's marks into elements, and give its script what to show for them."""
        sources: dict[str, int] = {}
        entries: list[list[object]] = []

        def element(marked: re.Match[str]) -> str:
            fact, units = self._facts[int(marked[1])]
            error = None if fact.se is None else f"{unrounded(fact, units, fact.se):.2g}"
            value, source = f"{unrounded(fact, units):,.12g}", fact.source
            number = sources.setdefault(source, len(sources))
            entries.append(
                [value, unit_text(fact, units), error and float(error), number, fact.row]
            )
            return f'<span class="fact" data-fact="{len(entries) - 1}">{marked[2]}</span>'

        page = _MARKED.sub(element, _OUT_OF_REACH.sub(lambda part: untraced(part[0]), page))
        data = {"facts": entries, "sources": [self._links(source) for source in sources]}
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
        script = f'<script type="application/json" id="facts">{text}</script>'
        return page.replace("</main>", f"</main>\n{script}", 1)

    def _links(self, source: str) -> dict[str, str]:
        section = source.partition("/")[0]
        if section in self._sections or section.startswith(case_folder("")):
            folder, _, file = map(quote, source.rpartition("/"))
            notebook = f"results/{folder}/notebook.html"
            return {
                "name": source,
                "file": f"results/{folder}/{file}",
                "notebook": notebook,
                "cell": file,
            }
        if source == SETTINGS_FILE or section == "data":
            # Named only: reports/ is passed on without the inputs, which may be confidential.
            return {"name": source.removeprefix("data/"), "folder": f"data/{self._stock_id}/"}
        return {"name": source}

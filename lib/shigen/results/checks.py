"""Named checks on a result, each with its value and verdict."""

import re
from dataclasses import dataclass, replace

from shigen.results.facts import Fact, Shown
from shigen.results.table import Cell, pieces

_NUMBER = re.compile(r"(\d+(?:\.\d+)?)(%?)")


@dataclass(frozen=True)
class Check:
    """One question that a reviewer would ask of a result.

    Attributes
    ----------
    name
        A short English identifier, unique in its section.
    label, value, criterion
        The checks page's columns, in Japanese: what is checked, what was found, what passes.
    message
        Shown by the build if the check fails, in English: what is wrong and what to try.
    critical
        Whether a failure makes the advice unsound. Documents then say so on their first page.
    caveat
        One plain Japanese sentence for the documents' 留意点, if a failure bears on the advice.
    """

    name: str
    label: str
    value: Cell
    criterion: str
    passed: bool
    message: str
    critical: bool = False
    caveat: str = ""

    def for_reference(self) -> "Check":
        """Return it as a check on something that the advice does not rest on."""
        return replace(self, critical=False, caveat="")

    @property
    def verdict(self) -> str:
        """The word for it on the checks page."""
        return "適合" if self.passed else "要確認（重大）" if self.critical else "要確認"

    @property
    def shown_value(self) -> Cell:
        """The value, with the decimals that tell it from each number in the criterion."""
        limits = [float(n) / (100 if pct else 1) for n, pct in _NUMBER.findall(self.criterion)]
        rivals = tuple(sign * limit for limit in limits if limit for sign in (1, -1))
        return self.value and [
            Shown(**vars(piece), rivals=rivals) if type(piece) is Fact else piece
            for piece in pieces(self.value)
        ]

"""Where a section saves its results, and finds those of earlier sections."""

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial
from io import StringIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import from_stored, msg, to_stored
from shigen.results import forks
from shigen.results.checks import Check
from shigen.results.drawing import Drawing, draw_whole
from shigen.results.facts import from_json, to_json
from shigen.results.spreadsheet import guard_text, unguard_text
from shigen.results.table import Table, cell_text
from shigen.stock.units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from shigen.results.of_cases import CaseResults

FACTS_FILE = "facts.json"
CHECKS_FILE = "checks.json"
MESSAGES_FILE = "messages.json"  # what it takes to translate the messages of failed checks
KINDS_SUFFIX = ".kinds.json"
# Names that users choose may look like numbers, or like "NA". Any column that the CSV file would
# not bring back as it was saved has its kind in a file beside it.
_NAME_COLUMNS = ("model", "regime", "index", "label", "scenario", "truth", "assumed")


class ReadOnlyResults(ABC):
    """A stock's results as a later step reads them, from their files or from memory."""

    @abstractmethod
    def has(self, name: str) -> bool: ...

    @abstractmethod
    def read(self, name: str) -> pd.DataFrame: ...

    @abstractmethod
    def read_facts(self, section: str) -> dict[str, Any]: ...

    @abstractmethod
    def checks(self, section: str) -> Sequence[Check]: ...


class Results(ReadOnlyResults):
    """One section's folder of results. Each `save_` method returns something to display."""

    has_exhibits = True  # whether figures and tables are wanted

    def __init__(self, root: Path, section: str, units: Units) -> None:
        self._root = root
        self._folder = root / section
        self._units = units
        self._to_show: dict[tuple[str, str], Drawing | pd.DataFrame] = {}
        self.cases: Mapping[str, CaseResults] = {}  # given to the section that compares them

    def folder_of(self, section: str) -> Path:
        """Return where a section's results are."""
        return self._root / section

    def has(self, name: str) -> bool:
        """Tell whether a data table such as `vpa/by_year` has been saved."""
        return self._path(f"{name}.csv").is_file()

    def read(self, name: str) -> pd.DataFrame:
        """Return a saved data table, such as `vpa/by_year`, to the last digit."""
        path = self._existing(f"{name}.csv")
        kinds = path.with_suffix(KINDS_SUFFIX)
        return _read_csv(path, read_json(kinds) if kinds.is_file() else {})

    def read_facts(self, section: str) -> dict[str, Any]:
        """Return the facts that a section saved."""
        facts: dict[str, Any] = read_json(self._existing(f"{section}/{FACTS_FILE}"))
        return facts

    def checks(self, section: str) -> Sequence[Check]:
        """Return the checks that a section saved, if any."""
        return read_checks(self.folder_of(section))

    def save_data(self, name: str, data: pd.DataFrame) -> pd.DataFrame:
        """Write tidy, unrounded data to `<name>.csv`. The index is not written."""
        _write_csv(path := self._target(name, ".csv"), data)
        path.with_suffix(KINDS_SUFFIX).unlink(missing_ok=True)
        if kinds := _misread_kinds(data):
            write_json(path.with_suffix(KINDS_SUFFIX), kinds)
        return data

    def save_figure(self, name: str, figure: "Figure") -> Drawing:
        """Write a figure that templates place as `<section>/<name>`, and the points it draws."""
        from shigen.results.figure_data import figure_data

        path = self._target(name, ".svg", "figures")
        drawing = draw_whole(figure, msg("figure {name}", name=name))
        path.write_text(drawing.text, encoding="utf-8", newline="\n")
        _write_csv(path.with_suffix(".csv"), figure_data(figure), "utf-8-sig")
        self._to_show[name, "figure"] = drawing
        return drawing

    def save_table(self, name: str, table: Table) -> pd.DataFrame:
        """Write a table that templates place as `<section>/<name>`."""
        write_json(self._target(name, ".json", "tables"), table)
        return self._shown(name, table)

    def save_facts(self, facts: Mapping[str, Any]) -> None:
        """Write all the section's facts, nested in dicts and lists with years, words and flags."""
        write_json(self._target("facts", ".json"), dict(facts))

    def save_checks(self, checks: Sequence[Check]) -> pd.DataFrame:
        """Write all the section's checks."""
        write_json(self._target("checks", ".json"), checks)
        (self._folder / MESSAGES_FILE).unlink(missing_ok=True)
        if messages := [to_stored(check.message) for check in checks if not check.passed]:
            write_json(self._folder / MESSAGES_FILE, messages)
        return self._shown("checks", checks_table(checks))

    def show(self, *names: str) -> None:
        """Display the figures and tables just saved under these names, or `checks`.

        `*` stands for any text. A name that this stock has no exhibit for is passed over.
        """
        from IPython.display import display

        keys = (key for name in names for key in self._to_show if fnmatchcase(key[0], name))
        for key in dict.fromkeys(keys):
            display({"text/plain": key[0]}, raw=True)
            display(self._to_show[key], exclude=["text/plain"])  # which is slow for a table

    def _shown(self, name: str, table: Table) -> pd.DataFrame:
        self._to_show[name, "table"] = shown = shown_table(table, self._units)
        return shown

    def _path(self, name: str) -> Path:
        section, _, file = name.partition("/")
        return self.folder_of(section) / file

    def _target(self, name: str, suffix: str, subfolder: str = "") -> Path:
        if not re.fullmatch(r"\w[\w-]*", name):
            raise ValueError(
                msg("a result's name takes letters, digits, _ and -, not {name!r}", name=name)
            )
        (self._folder / subfolder).mkdir(parents=True, exist_ok=True)
        return self._folder / subfolder / f"{name}{suffix}"

    def _existing(self, name: str) -> Path:
        if not self._path(name).is_file():
            fix = msg(
                "Run `shigen build`, and check that the notebook's `needs` names that section"
            )
            raise InputError(
                Problem("", msg("the result {name} does not exist", name=name), fix, file="")
            )
        return self._path(name)


@contextmanager
def saving_figures(
    results: Results, figures: Iterable[tuple[str, Callable[[], "Figure"]]]
) -> Iterator[None]:
    """Draw and save figures, on the other cores while the block runs, and then on all."""

    def save(name: str, draw: Callable[[], "Figure"]) -> tuple[tuple[str, str], Drawing]:
        return (name, "figure"), results.save_figure(name, draw())

    with forks.begun([partial(save, *figure) for figure in figures]) as finish:
        yield
        drawings = dict(finish())
    # `show` goes by this order, which must not depend on who drew what.
    results._to_show = drawings | results._to_show | drawings


def shown_table(table: Table, units: Units) -> pd.DataFrame:
    """Return a table as text, rounded as documents print it."""

    def plain(row: Sequence[Any]) -> list[str]:
        return [cell_text(cell, units).replace("\n", " ") for cell in row]

    rows = [plain(row) for row in table.rows]
    return pd.DataFrame(rows, columns=plain(table.header), index=[""] * len(rows))


def checks_table(checks: Sequence[Check]) -> Table:
    """Lay checks out with their values and verdicts, the failed ones in bold."""
    return Table(
        header=["点検項目", "値", "基準", "判定"],
        rows=[[c.label, c.shown_value, c.criterion, c.verdict] for c in checks],
        left=[0, 1, 2],
        bold=[row for row, check in enumerate(checks) if not check.passed],
    )


def read_json(path: Path) -> Any:
    """Return saved facts, checks or a table."""
    return json.loads(path.read_text(encoding="utf-8"), object_hook=from_json)


def read_all_facts(root: Path) -> dict[str, Any]:
    """Return the facts of every section that has saved some, by section."""
    return {path.parent.name: read_json(path) for path in sorted(root.glob(f"*/{FACTS_FILE}"))}


def read_checks(section_folder: Path) -> list[Check]:
    """Return a section's checks, if it saved any."""

    def saved(name: str) -> list[Any]:
        return read_json(path) if (path := section_folder / name).is_file() else []

    messages = {message: message for message in map(from_stored, saved(MESSAGES_FILE))}
    checks = [Check(**fields) for fields in saved(CHECKS_FILE)]
    return [replace(c, message=messages.get(c.message, c.message)) for c in checks]


def as_saved(data: pd.DataFrame) -> pd.DataFrame:
    """Return a table as it would be read back from its file."""
    return _read_csv(_in_memory(data), _misread_kinds(data))


def _in_memory(data: pd.DataFrame) -> StringIO:
    return StringIO(guard_text(data).to_csv(index=False))


def _read_csv(path: Path | StringIO, kinds: Mapping[str, str]) -> pd.DataFrame:
    as_text = [name for name in _NAME_COLUMNS if name not in kinds]
    as_text += [name for name, kind in kinds.items() if kind == "text"]
    saved = pd.read_csv(
        path,
        dtype=dict.fromkeys(as_text, "str"),
        keep_default_na=False,
        na_values=[""],
        parse_dates=[name for name, kind in kinds.items() if kind == "date"],
        skip_blank_lines=False,
    )
    return unguard_text(saved)


def _misread_kinds(data: pd.DataFrame) -> dict[str, str]:
    """Return the kind of each column that its CSV file alone would bring back as another."""
    if data.columns.is_unique:  # a column of numbers comes back as one, unless it holds names
        doubtful = [
            kind.kind not in "if" or name in _NAME_COLUMNS for name, kind in data.dtypes.items()
        ]
        data = data.loc[:, doubtful]
    if data.empty:
        return {}
    read = _read_csv(_in_memory(data), {})
    names = guard_text(read.head(0)).columns
    kinds = ((_kind(data.iloc[:, n]), _kind(read.iloc[:, n])) for n in range(len(names)))
    return {
        name: saved
        for name, (saved, back) in zip(names, kinds, strict=True)
        if saved not in ("", back)
    }


def _kind(column: pd.Series) -> str:
    values = column.dropna()
    if values.empty:
        return ""
    found = pd.api.types.infer_dtype(values.to_numpy())
    kinds = {"string": "text", "mixed": "", "mixed-integer": "", "datetime64": "date"}
    return kinds.get(found, "date" if found == "datetime" else "number")


def _write_csv(path: Path, data: pd.DataFrame, encoding: str = "utf-8") -> None:
    guard_text(data).to_csv(path, index=False, lineterminator="\n", encoding=encoding)


def write_json(path: Path, tree: Any) -> None:
    text = json.dumps(to_json(tree), ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")

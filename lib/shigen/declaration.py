"""What a section says about itself. The core knows sections only through these declarations."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from argparse import ArgumentParser

    from shigen.stock.roll_forward import Move
    from shigen.stock.settings.base import Model
    from shigen.stock.skeletons import Starter

Provided = Literal["assessment", "numbers_at_age", "status", "advice"]
Hook = Literal["problems", "analyses", "assessment", "models", "pins", "next_year", "inessential"]


class MadeIndex(NamedTuple):
    """An index that a section makes: the stage that saves it as `index`, with year and value."""

    stage: str
    label: str | None = None  # what documents call it, unless the section that takes it says


class Command(NamedTuple):
    """A command that a section serves. Its first argument is a stock's `id`."""

    function: str  # takes the parsed arguments, and returns the exit status
    summary: str
    add_arguments: "Callable[[ArgumentParser], None]" = lambda _: None


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """One section, as the `SECTION` of the `declaration.py` in its folder.

    That file is imported whenever settings are read, so it must import nothing slow. It names the
    section's functions as text, such as ``"rules.problems"``, which is looked up in its folder.

    Attributes
    ----------
    settings
        The schema of its key in stock.yaml: a model, or a dict of them by name.
    order
        Its place among the others, from low to high. Put it after those that it needs.
    needs
        The sections whose results it reads, by name or by what they provide. A trailing ``?``
        means "if the stock has it".
    provides
        ``assessment``: it fits a model of the stock. ``numbers_at_age``: it saves `by_year` and
        `at_age` as `shigen.assessment` describes them. ``status``: it sets the stock against
        reference points. ``advice``: it gives an ABC.
    advises_with
        A key without which it gives advice only if `advice` names it. Its failed checks bear on
        the headline only if it advises, or the advice rests on its index.
    label
        Its short name beside other models.
    document
        A short title, if it has a document of its own name that `documents` can list.
    makes_indices
        ``(its settings as written)`` returns a `MadeIndex` for each index that it makes, by name.
    takes_indices
        The keys whose value, or whose own keys, name indices. It runs after the stages that make
        any of them, and reads them all with `shigen.stock.series.named_index`.
    catch_equation, allows_missing_catch
        Of a model with numbers at age: the equation that it is built on, which then holds for
        the later sections too; and whether cells of the catch at age may be blank.
    holds_cases
        Each entry of its key is a case: a label, and keys to lay over the stock's. The sections
        that it `needs` run again for each case that changes what they read.
    tables
        Keys under `data` that few sections read. Those that do not list such a table do not rerun
        when it changes.
    own_tables
        Its own keys that name a table, such as a logbook. ``*`` stands for any name. A stock only
        notes where they are, in `data.own`, and the stages that read the key follow the file.
    own_rows
        ``(written, key, table)`` reads one as a DataFrame, with `year` if it has years. Two
        assessments are compared by how many of these rows differ.
    inspect
        ``(stock)`` reads those tables for `shigen check`, and yields the lines of `--show`.
    data_only
        Its slow notebooks that print nothing, and so do not rerun when `display` changes. Each has
        the files that it reads of earlier results, in place of their whole folders.
    moves
        How each key that holds years moves to the next assessment. ``*`` stands for any name.
        Every such key is listed here or in `one_year`, even if it `STAYS`.
    one_year
        The keys whose typed values are true of one year only.
    comments
        What `shigen next-year` writes above a key that it adds.
    extra_year, first_simulated_year
        The key that carries the estimate a year past the catch, and the key whose year ends the
        past early.
    starters
        What `shigen new` writes for it, by the kind of stock or by what that kind provides.
    from_r
        The function that starts a stock from a list that R saved, by the fields of such a list.
        ``(value, kind)`` returns a `Carried`. The first entry that a file has is used.
    quoted
        The facts that authors mean by a word such as 親魚量. ``{model}`` is its `adopted` fact.
    advised
        The saved columns that hold advised catches, as ``table.column``. Documents print these
        values with two figures at least, and mark them under a failed critical check.
    judged, thresholds
        Facts that sentences call above or below a threshold, and facts that are such thresholds.
        Each is printed with the decimals that tell it from the others.
    packages
        Libraries whose versions a document records, beyond the usual ones.
    calls
        What of the following its notebook calls on other sections. It then reruns when their
        code or settings change.
    commands
        The `Command`s that it adds to `shigen`, by name.
    api
        The functions that `shigen` offers for it, such as `shigen.fit_vpa`.
    analyses
        The `shigen.analysis.Analysis` that works out each of its notebooks' results.
    problems
        ``(stock)`` yields what `shigen check` refuses.
    doubts
        ``(stock)`` yields its own `Doubt`s of the input tables, whether or not the stock names it.
    assessment
        ``(stock, results, model)`` returns its `Assessment`. With numbers at age it is optional.
    models
        ``(stock)`` lists its models, if it fits several and none has numbers at age.
    pins
        ``(stock, results)`` yields the settings that would hold its estimates as adopted.
    next_year
        ``(stock, archive, pins)`` returns further edits for the next assessment's settings.
    inessential
        ``(written)`` lists the keys that cannot move the status or the advice.
    unread
        ``(stock)`` lists the keys under `data` that its `data_only` notebooks do not read.
    """

    name: str = ""  # that of its folder
    settings: "type[Model] | None" = None
    has_notebook: bool = True
    order: int = 15
    needs: tuple[str, ...] = ()
    provides: tuple[Provided, ...] = ()
    advises_with: str = ""
    label: str = ""
    document: str = ""
    makes_indices: Callable[[Mapping[str, Any]], Mapping[str, MadeIndex]] | None = None
    takes_indices: tuple[str, ...] = ()
    catch_equation: Literal["", "pope", "baranov"] = ""
    allows_missing_catch: bool = False
    holds_cases: bool = False
    tables: tuple[str, ...] = ()
    own_tables: tuple[str, ...] = ()
    own_rows: str = ""
    inspect: str = ""
    data_only: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    moves: "Mapping[str, Move]" = field(default_factory=dict)
    one_year: tuple[str, ...] = ()
    comments: Mapping[str, str] = field(default_factory=dict)
    extra_year: str = ""
    first_simulated_year: str = ""
    starters: "Mapping[str, Starter]" = field(default_factory=dict)
    from_r: Mapping[tuple[str, ...], str] = field(default_factory=dict)
    quoted: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    advised: tuple[str, ...] = ("*.abc_t",)
    judged: tuple[str, ...] = ()
    thresholds: tuple[str, ...] = ()
    packages: tuple[str, ...] = ()
    calls: tuple[Hook, ...] = ()
    commands: Mapping[str, Command] = field(default_factory=dict)

    api: tuple[str, ...] = ()
    analyses: Mapping[str, str] = field(default_factory=dict)

    problems: str = ""
    doubts: str = ""
    assessment: str = ""
    models: str = ""
    pins: str = ""
    next_year: str = ""
    inessential: str = ""
    unread: str = ""

    def functions(self, hook: Hook) -> list[str]:
        """Return the functions that it gives for one purpose."""
        given = getattr(self, hook)
        return list(given.values()) if isinstance(given, Mapping) else [given] * bool(given)

    def module_of(self, function: str) -> str:
        """Return the module that holds one of its functions, such as ``"rules.problems"``."""
        return f"shigen.sections.{self.name}.{function.rpartition('.')[0]}"

    def load(self, function: str) -> Callable[..., Any]:
        """Import one of its functions."""
        module = import_module(self.module_of(function))
        return getattr(module, function.rpartition(".")[2])

"""A stock's failed checks, as its documents state them (留意点) and its authors answer them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from shigen.errors import SETTINGS_FILE, Problem, suggestion
from shigen.messages import msg
from shigen.registry import declared_by
from shigen.results.checks import Check
from shigen.results.input_checks import INPUTS, input_checks
from shigen.results.store import read_checks
from shigen.stock.made_indices import makers, taken_indices
from shigen.stock.roles import advising_section, age_structured_section
from shigen.stock.settings.stock import ANSWERS
from shigen.stock.stock import Stock

UNSOUND_ADVICE = msg("The advice is unsound while a critical check fails, and must not be used.")


@dataclass(frozen=True)
class Caveat:
    """One sentence on a failed check that bears on the advice, and its authors' answer."""

    sentence: str
    critical: bool
    answer: str

    @property
    def text(self) -> str:
        """The whole of it, as it is printed."""
        return "【重大】" * self.critical + self.sentence + f"（{self.answer}）" * bool(self.answer)


@dataclass(frozen=True, eq=False)
class Verdicts:
    """Every check of a stock, by its name as `section/check`."""

    stock: Stock
    checks: Mapping[str, Check]

    @property
    def failed(self) -> dict[str, Check]:
        """The failed checks, the critical ones first."""
        failed = [(name, check) for name, check in self.checks.items() if not check.passed]
        return dict(sorted(failed, key=lambda pair: not pair[1].critical))

    @property
    def critical(self) -> list[str]:
        """The names of the failed checks that make the advice unsound, answered or not."""
        return [name for name, check in self.failed.items() if check.critical]

    @property
    def caveats(self) -> list[Caveat]:
        """What the summaries say. Checks that would say the same share one sentence."""
        same: dict[str, list[str]] = {}
        for name, check in self.failed.items():
            if check.caveat or check.critical:
                sentence = check.caveat or f"点検項目「{check.label}」が基準を満たしていない"
                same.setdefault(_ended(sentence), []).append(name)
        return [
            Caveat(
                sentence, names[0] in self.critical, "".join(dict.fromkeys(map(self.answer, names)))
            )
            for sentence, names in same.items()
        ]

    def answer(self, name: str) -> str:
        """Return the reason that stock.yaml gives for a failed check, as it is printed."""
        settings = self.stock.settings
        if name not in self.failed or name not in settings.check_answers:
            return ""
        unreviewed = f"{ANSWERS}.{name}" in settings.carried_over
        heading = "前年度の執筆者の説明（未確認）" if unreviewed else "執筆者の説明"
        return f"{heading}：{_ended(settings.check_answers[name])}"

    def idle_answers(self) -> Iterator[Problem]:
        """Yield each answer that is not printed, as its check passes or does not exist."""
        for name in self.stock.settings.check_answers:
            key, file = f"{ANSWERS}.{name}", f"data/{self.stock.id}/{SETTINGS_FILE}"
            if name not in self.checks:
                fix = suggestion(name, self.failed) if self.failed else msg("Delete the answer")
                yield Problem(key, msg("no check of this name fails"), fix, file)
            elif name not in self.failed:
                yield Problem(key, msg("this check passes"), msg("Delete the answer"), file)


def read_verdicts(stock: Stock, results: Path, sections: Iterable[str]) -> Verdicts:
    """Return the checks on a stock's inputs, and those that its sections saved in `results`."""
    found = {INPUTS: input_checks(stock)} | {name: read_checks(results / name) for name in sections}
    return weighed(stock, found)


def weighed(stock: Stock, by_stage: Mapping[str, Sequence[Check]]) -> Verdicts:
    """Return these checks, of which only those that the advice rests on can be critical."""
    found = dict(by_stage)
    for name in _beside_the_advice(stock):
        found[name] = [c.for_reference() for c in found.get(name, ())]
    return Verdicts(stock, {f"{s}/{c.name}": c for s, checks in found.items() for c in checks})


def _beside_the_advice(stock: Stock) -> Iterator[str]:
    """Yield the stages that the advice does not rest on: a second model, and an unused index."""
    written, declared = stock.written, declared_by(stock.written)
    used = {name for name in (advising_section(stock), age_structured_section(stock)) if name}
    used |= makers(written, used)
    models = {own.name for own in declared if "numbers_at_age" in own.provides or own.advises_with}
    yield from (aside := models - used)
    if not taken_indices(written, written):  # then the indices are themselves the result
        return
    taken = taken_indices(written, written.keys() - aside)
    for own in (own for own in declared if not own.provides):
        made = own.makes_indices(written[own.name]) if own.makes_indices else {}
        yield from (index.stage for name, index in made.items() if name not in taken)


def _ended(sentence: str) -> str:
    text = sentence.strip()
    return text if text.endswith(("。", ".", "．")) else f"{text}。"

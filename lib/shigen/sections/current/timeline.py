"""The years and ages of a stock's future, as its settings and tables fix them."""

from dataclasses import dataclass

from shigen.sections.current.settings import CurrentSettings, StartSettings
from shigen.stock.roles import age_structured_section
from shigen.stock.spans import Span
from shigen.stock.stock import Stock, required


def given_start(stock: Stock) -> StartSettings | None:
    """Return `projection.start`, if there is one."""
    return stock.settings.projection.start if stock.settings.projection else None


def current_settings(stock: Stock) -> CurrentSettings:
    """Return `current`, whose defaults hold where the key is absent."""
    return stock.settings.current or CurrentSettings()


def last_past_year(stock: Stock) -> int:
    """Return the year before the first projected catch."""
    start = given_start(stock)
    return start.year - 1 if start else required(stock.last_catch_year, "projection.start")


def estimated_years(stock: Stock) -> tuple[int, ...]:
    """Return the past years that have F at age."""
    years = stock.data.catch_years if age_structured_section(stock) else ()
    start = given_start(stock)
    return tuple(year for year in years if start is None or year < start.year)


def past_years(stock: Stock, span: Span) -> tuple[int, ...]:
    """Return a span's years; `last n` ends with the last catch."""
    return span.resolve(max(estimated_years(stock), default=last_past_year(stock)))


def future_ages(stock: Stock) -> tuple[int, ...]:
    """Return the ages of the last year with a catch, whose plus group may be younger."""
    table = stock.data.at_age
    if table is None or not stock.data.catch_years:
        return stock.ages
    return stock.ages[: int(table[stock.data.catch_years[-1]].count())]


@dataclass(frozen=True)
class Timeline:
    """The first year with a projected catch, the rule's first year, the goal year and the last."""

    first: int
    rule_from: int
    goal: int
    until: int
    managed_from: int  # the first year that the rule ever applied to, which may be past

    @property
    def catch_period(self) -> tuple[int, int]:
        """The first and last years of the catches that scores quote: those before the goal."""
        return self.rule_from, max(self.goal - 1, self.rule_from)

    @property
    def risk_period(self) -> tuple[int, int]:
        """The later half of the years to the goal. No rule can undo a bad start sooner."""
        return min((self.rule_from + self.goal) // 2 + 1, self.goal), self.goal


def timeline(stock: Stock) -> Timeline:
    """Return the projection's years, with their defaults."""
    settings = required(stock.settings.projection, "projection")
    first = last_past_year(stock) + 1
    rule_from = settings.rule_from or first + 1
    managed_from = settings.managed_from or rule_from
    goal = settings.goal_year or max(managed_from + 10, rule_from)
    until = settings.until or max(rule_from + 30, goal)
    return Timeline(first, rule_from, goal, until, managed_from)

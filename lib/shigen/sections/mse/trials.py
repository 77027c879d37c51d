"""Which rules are tried on which stocks, and over which years they are judged."""

from dataclasses import dataclass, replace
from typing import Literal

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.numerics.forecast.policies import ConstantF, ControlRule, GivenCatch, Policy
from shigen.numerics.forecast.summaries import project
from shigen.results.store import ReadOnlyResults
from shigen.sections.current.conditions import read_conditions
from shigen.sections.current.timeline import Timeline
from shigen.sections.mse.settings import MseSettings
from shigen.sections.projection.plans import Plan, make_plans
from shigen.stock.spans import by_year
from shigen.stock.stock import Stock, required

Kind = Literal["projection", "mse"]
Rule = Literal["type1", "constant_f", "forty_ten", "current_f", "constant_catch"]

RULES_WITH_BETA: tuple[Rule, ...] = ("type1", "constant_f", "forty_ten")
RULES_WITHOUT_BETA: tuple[Rule, ...] = ("current_f", "constant_catch")
_USUAL_PERIODS = ((0, 9), (0, 4), (5, 9), (1, 10), (1, 4), (6, 10))  # years after the rule starts


@dataclass(frozen=True)
class Scenario:
    """One run. A `projection` applies the rule to the true stock, and an `mse` to a forecast."""

    kind: Kind
    truth: str
    assumed: str
    rule: Rule
    beta: float | None = None


@dataclass(frozen=True, eq=False)
class Trials:
    """Each model's future, on the projection's own deviations.

    Attributes
    ----------
    unfished
        Each model's SB0 in tonnes, on which its 40-10 rule rests.
    constant_catch
        The tonnes of the constant-catch rule.
    """

    settings: MseSettings
    plans: dict[str, Plan]
    unfished: dict[str, float]
    constant_catch: float

    @property
    def adopted(self) -> str:
        """The name of the main recruitment model."""
        return next(iter(self.plans))

    @property
    def timeline(self) -> Timeline:
        """The projection's years."""
        return self.plans[self.adopted].timeline

    @property
    def beta(self) -> float:
        """The stock's own beta."""
        return self.plans[self.adopted].settings.beta

    @property
    def catch_period(self) -> tuple[int, int]:
        """The first and last years of the catches that scores quote."""
        return self.timeline.catch_period

    @property
    def risk_period(self) -> tuple[int, int]:
        """The same of the risks."""
        return self.timeline.risk_period

    @property
    def periods(self) -> list[tuple[int, int]]:
        """Those two, and the usual periods that the projection reaches."""
        start, until = self.timeline.rule_from, self.timeline.until
        usual = [(start + a, start + b) for a, b in _USUAL_PERIODS if start + b <= until]
        return list(dict.fromkeys([*usual, self.catch_period, self.risk_period]))

    def projections(self) -> list[Scenario]:
        """Return every rule under every model. The adopted model tries each with every beta."""
        return [
            scenario
            for model in self.plans
            for scenario in self._rules("projection", model, model, model == self.adopted)
        ]

    def pairs(self) -> list[Scenario]:
        """Return every rule for each pair, and a manager who is right about each truth."""
        pairs = self.settings.pairs
        wrong = [s for p in pairs for s in self._rules("mse", p.truth, p.assumed, False)]
        right = [Scenario("mse", p.truth, p.truth, "type1", self.beta) for p in pairs]
        return list(dict.fromkeys(wrong + right))

    def policies(self, scenario: Scenario) -> list[Policy]:
        """Return each year's policy. Runs that only scores need stop with the last period."""
        plan, beta = self.plans[scenario.assumed], scenario.beta
        if scenario.rule == "type1":
            policies = plan.under_rule(required(beta, "projection.beta"))
            if scenario.kind == "mse" or beta == self.beta:
                return policies
        else:
            policy, given = self._other_rule(scenario), by_year(plan.settings.catch_t)
            policies = [
                usual if year < self.timeline.rule_from or year in given else policy
                for year, usual in zip(plan.years, plan.under_current_f(), strict=True)
            ]
        return policies[: plan.years.index(max(last for _, last in self.periods)) + 1]

    def _rules(self, kind: Kind, truth: str, assumed: str, every_beta: bool) -> list[Scenario]:
        betas = self.plans[truth].betas
        return [
            Scenario(kind, truth, assumed, rule, beta)
            for rule in RULES_WITH_BETA
            for beta in (betas if every_beta or rule == "type1" else [self.beta])
        ] + [Scenario(kind, truth, assumed, rule) for rule in RULES_WITHOUT_BETA]

    def _other_rule(self, scenario: Scenario) -> Policy:
        plan, beta = self.plans[scenario.assumed], scenario.beta or 0.0
        sb0, current_f = self.unfished[scenario.assumed], plan.conditions.current_f
        policies: dict[Rule, Policy] = {
            # With a limit of zero the rule never bends, yet an MSE still sets it by forecast.
            "constant_f": ControlRule(plan.f_msy, beta, limit=0.0, ban=-1.0),
            "forty_ten": ControlRule(plan.f_msy, beta, limit=0.4 * sb0, ban=0.1 * sb0),
            "current_f": ConstantF(current_f),
            "constant_catch": GivenCatch(self.plans[scenario.truth].f_msy, self.constant_catch),
        }
        return policies[scenario.rule]


def make_trials(stock: Stock, results: ReadOnlyResults) -> Trials:
    """Set up every model's future as the projection does, with this section's replicates."""
    settings = required(stock.settings.mse, "mse")
    projection = required(stock.settings.projection, "projection")
    resized = {"projection": projection.model_copy(update={"replicates": settings.replicates})}
    own = replace(stock, settings=stock.settings.model_copy(update=resized))
    plans = make_plans(read_conditions(own, results), results)
    for pair in settings.pairs:
        if unusable := [name for name in (pair.truth, pair.assumed) if name not in plans]:
            cause = msg(
                "model `{first}` has no reference points that can define a control rule",
                first=unusable[0],
            )
            fix = msg("See the checks of `reference_points`, or remove the pairs that name it")
            raise InputError(Problem("mse.pairs", cause, fix))
    points = results.read("reference_points/points")
    unfished = points[points["point"] == "unfished"].set_index("model")["ssb_t"]
    catch = settings.constant_catch_t
    return Trials(
        settings,
        plans,
        {model: float(unfished[model]) for model in plans},
        _latest_catch(next(iter(plans.values()))) if catch is None else catch,
    )


def _latest_catch(plan: Plan) -> float:
    """Return the last known catch, or without one the first projected at current F."""
    known = plan.conditions.history["catch_t"].dropna()
    if len(known):
        return float(known.iloc[-1])
    return float(project(plan.world, plan.under_current_f()[:1]).catch.mean())

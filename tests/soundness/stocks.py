"""Seeded stocks whose truth is known. Nothing here uses shigen.

An even seed gives an ordinary stock, and an odd one a stock with one to three awkward features.
"""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

LAST_YEAR = 2023
KINDS = ("tuned", "untuned", "production", "imported", "tuned_by_age", "given_curve", "catch_rule")
ANY_STOCK = ("closure", "short", "no_contrast", "collapse", "barely_fished")
OF_INDICES = ("index_ends", "gaps")
REPLICATES = {"vpa": 40, "recruitment": 20, "simulation": 200, "production": 40}


@dataclass
class Case:
    """`settings` are the keys of stock.yaml, with tables in place of their files.

    The advice from the true state is `true_abc`, or else that of the settings `truth`.
    """

    kind: str
    features: list
    settings: dict = field(default_factory=dict)
    truth: dict | None = None
    true_abc: float | None = None


def simulate(seed, kind=None, features=None):
    rng = np.random.default_rng(seed)
    kind = kind or KINDS[seed // 2 % len(KINDS)]
    by_age = kind not in ("production", "catch_rule")
    pool = ANY_STOCK + OF_INDICES * (kind not in ("untuned", "imported")) + ("zeros",) * by_age
    drawn = rng.choice(pool, rng.choice([1, 2, 3], p=[0.5, 0.35, 0.15]), replace=False)
    case = Case(kind, sorted(drawn.tolist()) * (seed % 2) if features is None else list(features))
    count = rng.integers(8, 13) if "short" in case.features else rng.integers(24, 36)
    years = np.arange(LAST_YEAR + 1 - count, LAST_YEAR + 1)
    (_age_structured if by_age else _surplus)(case, years, rng)
    return case


def _wander(rng, count, sd, rho):
    values = rng.normal(0, sd, count)
    for t in range(1, count):
        values[t] = rho * values[t - 1] + np.sqrt(1 - rho**2) * values[t]
    return values


def _effort(features, course, rng):
    """Return each year's F over the stock's usual, from its smooth `course`."""
    count, steady = len(course), "no_contrast" in features
    effort = np.exp(_wander(rng, count, 0.03 if steady else 0.15, 0.5)) * (1 if steady else course)
    if "barely_fished" in features:
        effort *= rng.uniform(0.02, 0.1)
    elif "collapse" in features:
        span = min(count - 1, rng.integers(7, 14))
        effort[-span:] = np.minimum(np.linspace(1.5, 5, span), rng.uniform(2.2, 3.5))
    if "closure" in features:
        first = count - rng.integers(2, min(count - 1, 10))
        effort[first : first + rng.integers(1, 3)] *= rng.choice([0, 0, 0.03])
    return effort


def _observed(features, series, years, rng):
    """Return indices with their errors, a row each. Those that end do so in the same year."""
    table = pd.DataFrame(series, index=years)
    table *= np.exp(rng.normal(0, rng.uniform(0.12, 0.25, table.shape[1]), table.shape))
    if "gaps" in features:
        table = table.mask(rng.random(table.shape) < 0.35)
    if "index_ends" in features:
        table.iloc[-rng.integers(2, min(14, len(years) - 4)) :] = np.nan
    return table.T


def _common(**keys):
    return {"name": "模擬魚試験系群", "assessment_year": LAST_YEAR + 1, **keys}


class _Life:
    """A life history with a hockey-stick curve. Numbers are millions, and weights grams."""

    def __init__(self, rng):
        short_lived = rng.random() < 0.15
        self.m = round(rng.uniform(1, 1.6) if short_lived else rng.uniform(0.25, 0.6), 2)
        ages = np.arange(3 if short_lived else rng.integers(4, 8))
        self.weight = np.round(400 * (1 - np.exp(-0.8 * self.m * (ages + 1))) ** 3, 1)
        ripe = 0.7 if short_lived else rng.uniform(1, len(ages) / 2)
        self.maturity = np.round((ages > 0) / (1 + np.exp(-3 * (ages - ripe))), 2)
        self.selectivity = 1 / (1 + np.exp(-2.5 * (ages - ripe * rng.uniform(0.3, 0.8))))
        self.selectivity[-2:] = self.selectivity[-2]
        self.selectivity /= self.selectivity.max()
        crash = rng.uniform(0.15, 0.3)  # the share of unfished SPR that just replaces the stock
        self.recruits, self.sd = 1000.0, rng.uniform(0.25, 0.55)
        self.b = self.recruits * self.spr(0) * crash
        grid, wanted = np.geomspace(0.01, 8, 200), self.spr(0) * crash * rng.uniform(1.15, 1.8)
        self.f = grid[np.abs([self.spr(f) - wanted for f in grid]).argmin()]

    def survivors(self, f):
        z = self.m + f * self.selectivity
        alive = np.exp(z - np.cumsum(z))
        alive[-1] /= 1 - np.exp(-z[-1])
        return alive

    def spr(self, f):
        return self.survivors(f) @ (self.weight * self.maturity)

    def run(self, f, deviations):
        """Return numbers [year, age] under F [year, age]."""
        numbers = np.zeros_like(f)
        numbers[0] = self.recruits * self.survivors(min(self.f, f[0].max()))
        for t in range(1, len(f)):
            left = numbers[t - 1] * np.exp(-f[t - 1] - self.m)
            numbers[t, 1:] = left[:-1]
            numbers[t, -1] += left[-1]
            ssb = numbers[t] @ (self.weight * self.maturity)
            numbers[t, 0] = self.recruits * min(ssb / self.b, 1) * np.exp(deviations[t])
        return numbers

    def curve(self, rng, error):
        a, b = np.array([self.recruits / self.b, self.b]) * rng.lognormal(0, error, 2)
        return {"form": "hockey_stick", "given": {"a": float(a), "b": float(b), "sd": self.sd}}


def _age_structured(case, years, rng):
    life, count, features = _Life(rng), len(years), case.features
    course = np.exp(0.3 * np.sin(rng.uniform(0, 7) + np.arange(count) / rng.uniform(2.5, 5)))
    f = life.f * np.outer(_effort(features, course, rng), life.selectivity)
    f[:, :-2] *= rng.lognormal(0, 0.1, f[:, :-2].shape)
    sd = 0.08 if "no_contrast" in features else life.sd
    numbers = life.run(f, _wander(rng, count, sd, 0.3))
    catch = numbers * (1 - np.exp(-f)) * np.exp(-life.m / 2) * rng.lognormal(0, 0.08, f.shape)
    if "zeros" in features:
        for _ in range(rng.integers(1, 4)):
            catch[-rng.integers(2, min(count, 12)), rng.choice([0, -2, -1, -1])] = 0

    def table(values):
        return pd.DataFrame(values.T, columns=years).rename_axis("age")

    def stock(data, vpa, curve):
        biology = {"weight": life.weight.tolist(), "maturity": life.maturity.tolist()}
        models = {"adopted": "m", "models": {"m": curve}}
        return _common(
            units={"numbers": "百万尾", "weight": "g"},
            data=data | biology | {"natural_mortality": life.m},
            vpa=vpa,
            recruitment=models | {"replicates": REPLICATES["recruitment"]},
            reference_points={"replicates": REPLICATES["simulation"]},
            projection={"replicates": REPLICATES["simulation"], "until": LAST_YEAR + 12},
        )

    given, fitted = case.kind == "given_curve", {"form": "hockey_stick"}
    true_state = {"numbers_at_age": table(numbers), "f_at_age": table(f)}
    case.truth = stock(true_state, {}, life.curve(rng, 0) if given else fitted)
    data, vpa = {"catch_at_age": table(catch)}, {}
    if case.kind == "imported":
        estimates = _estimated_elsewhere(catch, f[-1] * rng.lognormal(0, 0.25), life.m)
        data |= dict(zip(true_state, map(table, estimates), strict=True))
    elif case.kind != "untuned":
        series, vpa = _tuning(life, numbers, by_age=case.kind == "tuned_by_age")
        data["indices"] = _observed(features, series, years, rng).rename_axis("index")
    case.settings = stock(data, vpa, life.curve(rng, 0.25) if given else fitted)


def _tuning(life, numbers, *, by_age):
    ages = range(numbers.shape[1] - 1 if by_age else 1)
    series = {f"age{age}": numbers[:, age] for age in ages}
    series["ssb"] = numbers @ (life.weight * life.maturity)
    indices = {f"age{age}": {"of": "numbers", "ages": age} for age in ages} | {"ssb": {"of": "ssb"}}
    rule = "all" if by_age else "selectivity_update"
    return series, {"terminal_f": rule, "indices": indices, "replicates": REPLICATES["vpa"]}


def _estimated_elsewhere(catch, last_f, m):
    """Return numbers and F by Pope's cohort analysis, from a given F in the last year."""
    catch, half = np.maximum(catch, 1e-4), np.exp(m / 2)
    numbers = catch * half / (1 - np.exp(-np.maximum(last_f, 1e-4)))
    for t in reversed(range(len(catch) - 1)):
        shares = catch[t, -2:] / catch[t, -2:].sum()
        left = np.append(numbers[t + 1, 1:-1], numbers[t + 1, -1] * shares)
        numbers[t] = (left * half + catch[t]) * half
    return numbers, -np.log1p(-catch * half / numbers)


def _surplus(case, years, rng):
    """A Schaefer stock that is fished down and let recover, unless its features say otherwise."""
    r, k, count, features = rng.uniform(0.25, 0.8), 1e5, len(years), case.features
    turns = [0, rng.uniform(0.35, 0.5), rng.uniform(0.65, 0.8), 1]
    levels = [0.3, rng.uniform(1.5, 2), rng.uniform(0.5, 0.8), rng.uniform(0.6, 1.2)]
    course = np.interp(np.linspace(0, 1, count), turns, levels)
    rate = np.minimum(r / 2 * _effort(features, course, rng), 0.85)
    biomass = [k * (1 - rate[0] / r)]
    for u in rate:
        b = biomass[-1]
        biomass.append((b + r * b * (1 - b / k) - u * b) * rng.lognormal(0, 0.04))
    *past, following = biomass
    catch = rate * past
    index = _observed(features, {"cpue": np.array(past) / 1000}, years, rng).iloc[0]
    history = pd.DataFrame({"year": years, "catch_t": catch, "cpue": index.to_numpy()})
    if case.kind == "production":
        own = {"scenarios": {"a": {"index": "cpue"}}, "replicates": REPLICATES["production"]}
        b = following * (1 + r * (1 - following / k) - rate[-1])
        case.true_abc = min(b / (k / 4), 1) * 0.8 * r / 2 * b
    else:
        own = {"rule": "type2", "index": "cpue"}
        case.true_abc = _type2(catch, np.array(past))
    case.settings = _common(data={"history": history}, **{case.kind: own})


def _type2(catch, biomass):
    """Return the type-2 rule's catch, with its usual parameters, if the index were exact."""
    from scipy.stats import norm

    level = norm.cdf(biomass[-1], biomass.mean(), biomass.std(ddof=1))
    aav = np.mean(2 * np.abs(np.diff(biomass)) / (biomass[1:] + biomass[:-1]))
    slope = 0.5 + 0.4 * (1 + aav**2) ** 0.4 * max(0.56 - level, 0) / level
    return float(np.exp(slope * (level - 0.8)) * catch[-5:].mean())

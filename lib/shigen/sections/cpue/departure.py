"""The result files that show why an index departs from nominal CPUE."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.sections.cpue.estimates import is_withheld
from shigen.sections.cpue.fitting import Standardised
from shigen.sections.cpue.model.influence import Step, effect_lines, overall_and_trend
from shigen.sections.cpue.model.terms import YEAR, Term, written

_WINDOW = 5  # years at each end


def level_counts(found: Standardised) -> pd.DataFrame:
    """Return the kept rows by year and level of each factor, with their share of the year's."""
    sample, rows = found.inputs.sample, []
    totals = np.bincount(sample.rows.years)
    for name in found.inputs.settings.factors[1:]:
        cells, lines = sample.rows.cells((name, YEAR))
        for (level, year), count in zip(cells, np.bincount(lines), strict=True):
            rows.append(
                (name, sample.levels[name][level], sample.years[year], count, count / totals[year])
            )
    return pd.DataFrame(rows, columns=["factor", "level", "year", "rows", "share"])


def influence(found: Standardised, deltas: Mapping[Term, Floats]) -> pd.DataFrame:
    """Return exp(δ) by term and year: above 1, that year's rows raised nominal CPUE."""
    rows = [
        (written(term), year, np.exp(delta))
        for term, own in deltas.items()
        for year, delta in zip(found.inputs.sample.years, own, strict=True)
    ]
    return pd.DataFrame(rows, columns=["term", "year", "influence"])


def step_indices(found: Standardised, steps: Sequence[Step]) -> pd.DataFrame:
    """Return the index, with a geometric mean of 1, as each term is added."""
    rows = [
        (written(step.term), year, value)
        for step in steps
        for year, value in zip(found.inputs.sample.years, step.values, strict=True)
    ]
    return pd.DataFrame(rows, columns=["term", "year", "value"])


def term_summary(steps: Sequence[Step], deltas: Mapping[Term, Floats]) -> pd.DataFrame:
    """Return what each term adds to the fit, and its influence: overall, and as a yearly trend."""
    table = pd.DataFrame(steps).drop(columns="values")
    none = (np.nan, np.nan)
    table[["overall", "trend"]] = [
        overall_and_trend(deltas[t]) if t in deltas else none for t in table["term"]
    ]
    return table.assign(term=table["term"].map(written))


def level_effects(found: Standardised, deltas: Mapping[Term, Floats]) -> pd.DataFrame:
    """Return each level's effect on ln CPUE, from the mean of the levels, with its error."""
    columns = ["factor", "level", "effect", "se"]
    rows = [row for term in deltas if len(term) == 1 for row in _effects(found, term[0])]
    return pd.DataFrame(rows, columns=columns)


def _effects(found: Standardised, name: str) -> Iterator[tuple[str, str, float, float]]:
    fit, sample = found.fits[-1], found.inputs.sample
    if name not in sample.levels:
        return
    cells, of_row = fit.design.rows.cells((name,))
    if random := fit.random.get((name,)):
        effects, errors = random.effects, np.full(len(cells), np.nan)
    else:
        lines = effect_lines(fit.design, (name,), {name: cells[:, 0]})
        effects = np.where(fit.estimable(lines), lines @ fit.beta, np.nan)
        errors = np.sqrt((lines * (lines @ fit.covariance)).sum(axis=1).clip(0))
    hidden = is_withheld(found, (name,), np.bincount(of_row)) | np.isnan(effects)
    for code, effect, error, hide in zip(cells[:, 0], effects, errors, hidden, strict=True):
        yield name, sample.levels[name][code], np.nan if hide else effect, np.nan if hide else error


def change(index: pd.DataFrame, influences: pd.DataFrame) -> pd.DataFrame:
    """Return the last years over the first years: of the index, nominal CPUE and each influence.

    The windows are five years with an index, or half of them. `rest` is what the influences leave
    of nominal / index: interactions with the year, the areas' weights, and zero catches.
    """
    known = index.dropna(subset="value").set_index("year")
    count = min(_WINDOW, len(known) // 2)
    first, last = known.index[:count], known.index[-count:]

    def ratio(values: "pd.Series[float]") -> float:
        start = values.reindex(first).mean()
        return values.reindex(last).mean() / start if start > 0 else np.nan

    rows = [(name, "", ratio(known[name])) for name in ("value", "nominal")]
    for term, own in influences.groupby("term", sort=False):
        rows.append(("influence", str(term), ratio(own.set_index("year")["influence"])))
    explained = np.prod([value for _, _, value in (rows[0], *rows[2:])])
    rows.append(("rest", "", rows[1][2] / explained if explained > 0 else np.nan))
    windows = {
        "first_from": first[0],
        "first_to": first[-1],
        "last_from": last[0],
        "last_to": last[-1],
    }
    return pd.DataFrame(rows, columns=["quantity", "term", "ratio"]).assign(**windows, years=count)

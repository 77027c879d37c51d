"""How well each form's averaged models describe the days."""

import numpy as np
import pandas as pd

from shigen.numerics.arrays import Floats
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.residuals import correlogram, forecast_residuals
from shigen.sections.effort.model.simulation import simulate_days
from shigen.sections.effort.models import AVERAGE, DailyModels
from shigen.sections.effort.record import Record
from shigen.sections.effort.scenarios import QUANTILES, behaviour_of

FORMS = (terms.GASSM, terms.GLM)
LAGS = 20
# Bands keep every day of every replicate in memory.
_MOST_REPLICATES = 1000


def daily_bands(record: Record, models: DailyModels) -> pd.DataFrame:
    """Return each day's fleets and catch beside their simulated quantiles, given that it is fished.

    Biomass is held at the assessment's, so a miss is the daily models' own.
    """
    days, inputs = record.days, record.inputs
    biomass = record.daily.groupby("year")["biomass_t"].first().to_numpy()
    replicates, seed = min(inputs.settings.replicates, _MOST_REPLICATES), inputs.stock.settings.seed
    observed = np.where(days.catch > 0, [days.fleets, days.catch], np.nan)
    tables = []
    for form in FORMS:
        behaviour = behaviour_of(models, form, (AVERAGE,) * len(terms.PARTS))
        simulated = simulate_days(behaviour, days.calendar, biomass, replicates, seed)
        for part, seen, values in zip(terms.LATENT_PARTS, observed, simulated, strict=True):
            keys = {"part": part, "form": form, "date": record.daily["date"], "observed": seen}
            tables.append(pd.DataFrame(keys | _quantiles_when_fished(values)))
    return pd.concat(tables, ignore_index=True)


def residual_autocorrelation(record: Record, models: DailyModels) -> pd.DataFrame:
    """Return the correlogram of one-step-ahead residuals, and one p-value for all its lags."""
    tables = []
    for part in terms.LATENT_PARTS:
        for form in FORMS:
            rng = np.random.default_rng(record.inputs.stock.settings.seed)
            estimates = models.chosen(part, form, AVERAGE).estimates
            found = correlogram(forecast_residuals(models.designs[part], estimates, rng), LAGS)
            columns = {"part": part, "form": form, "lag": np.arange(1, LAGS + 1), **vars(found)}
            p_value = found.p_value(fitted=2 if form == terms.GASSM else 0)
            tables.append(pd.DataFrame(columns).assign(bound=found.bound, p_value=p_value))
    return pd.concat(tables, ignore_index=True)


def fit_summary(bands: pd.DataFrame, autocorrelation: pd.DataFrame) -> pd.DataFrame:
    """Return the share of fishing days within the 90% band, and the residuals' lag 1 and test."""
    fished = bands.dropna(subset="observed")
    inside = fished["observed"].between(fished["q05"], fished["q95"])
    coverage = inside.groupby([fished["part"], fished["form"]]).mean().rename("coverage")
    first = autocorrelation[autocorrelation["lag"] == 1].rename(columns={"correlation": "lag_one"})
    return first[["part", "form", "lag_one", "p_value"]].join(coverage, on=["part", "form"])


def _quantiles_when_fished(values: Floats) -> dict[str, Floats]:
    ordered = np.sort(np.where(values > 0, values, np.nan), axis=1)
    count, days = np.maximum(np.count_nonzero(values, axis=1), 1), np.arange(len(values))
    # A new value falls below the k-th of n with chance k / (n + 1), however few the replicates.
    ranks = {name: np.clip(np.rint(q * (count + 1)), 1, count) for name, q in QUANTILES.items()}
    return {name: ordered[days, rank.astype(int) - 1] for name, rank in ranks.items()}

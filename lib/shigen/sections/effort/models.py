"""The four daily models: every candidate, and the ones that scenarios use."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from shigen.errors import InputError, Problem
from shigen.messages import msg
from shigen.sections.effort.model import terms
from shigen.sections.effort.model.days import Design, design
from shigen.sections.effort.model.fits import Coefficients, Fit
from shigen.sections.effort.model.selection import Ranking, rank_forms
from shigen.sections.effort.model.state_space import profile_intervals
from shigen.sections.effort.record import Record

AVERAGE, BEST, WITH_PC, NO_BIOMASS = "average", "best", "best_with_pC", "best_without_biomass"


@dataclass(frozen=True, eq=False)
class DailyModels:
    """Each part's candidates, ranked within each form.

    Attributes
    ----------
    candidates
        Every subset of covariates, with its AICc, Akaike weight and share of the average.
    coefficients
        The terms of the average, the best model, and the best with pC or without biomass.
        Each single GASSM has 95% likelihood-profile intervals for its autoregressive terms.
    """

    designs: Mapping[str, Design]
    rankings: Mapping[tuple[str, str], Ranking]

    def chosen(self, part: str, form: str, model: str) -> Coefficients:
        ranking = self.rankings[part, form]
        return ranking.average if model == AVERAGE else _fit(ranking, model, part).coefficients

    @cached_property
    def candidates(self) -> pd.DataFrame:
        return pd.DataFrame([row for key in self.rankings for row in self._candidate_rows(*key)])

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        return pd.DataFrame([row for key in self.rankings for row in self._term_rows(*key)])

    def _candidate_rows(self, part: str, form: str) -> Iterator[dict[str, object]]:
        ranking = self.rankings[part, form]
        unranked = np.full(len(ranking.failed), np.nan)
        weights, shares = (np.append(v, unranked) for v in (ranking.weights, ranking.shares))
        for fit, weight, share in zip(ranking.fits + ranking.failed, weights, shares, strict=True):
            yield {
                "part": part,
                "form": form,
                "covariates": " + ".join(fit.covariates) or terms.INTERCEPT,
                "n": fit.n,
                "k": fit.k,
                "log_likelihood": fit.log_likelihood if fit.converged else np.nan,
                "aicc": fit.aicc,
                "delta_aicc": fit.aicc - ranking.best.aicc,
                "weight": weight,
                "share": share,
                "converged": fit.converged,
                "unbounded": bool(fit.coefficients.unbounded),
            }

    def _term_rows(self, part: str, form: str) -> Iterator[dict[str, object]]:
        order = self.designs[part].matrix(list(self.designs[part].columns))[0]
        for model in (
            (AVERAGE, BEST) if part == terms.CLOSURE else (AVERAGE, BEST, WITH_PC, NO_BIOMASS)
        ):
            chosen = self.chosen(part, form, model)
            aicc, intervals = np.nan, {}
            if model != AVERAGE:
                fit = _fit(self.rankings[part, form], model, part)
                aicc = fit.aicc
                if form == terms.GASSM:
                    intervals = profile_intervals(self.designs[part], fit)
            for term in (*order, *terms.LATENT_TERMS, terms.SHAPE):
                if term in chosen.estimates:
                    low, high = intervals.get(term, (np.nan, np.nan))
                    yield {
                        "part": part,
                        "form": form,
                        "model": model,
                        "term": term,
                        "estimate": chosen.estimates[term],
                        "se": chosen.errors[term],
                        "unbounded": term in chosen.unbounded,
                        "aicc": aicc,
                        "profile_low": low,
                        "profile_high": high,
                    }


def fit_models(record: Record) -> DailyModels:
    """Fit every subset of each part's covariates, as a GLM and, for fleets and catch, a GASSM."""
    left_out = record.inputs.settings.leave_out
    designs = {part: design(record.days, part, left_out) for part in terms.PARTS}
    rankings = {
        (part, form): ranking
        for part in terms.PARTS
        for form, ranking in rank_forms(designs[part]).items()
    }
    for (part, form), ranking in rankings.items():
        if not ranking.fits:
            raise _failure(
                msg("no {form} of the `{part}` part converged", form=form.upper(), part=part)
            )
    return DailyModels(designs, rankings)


def _fit(ranking: Ranking, model: str, part: str) -> Fit:
    if model == BEST:
        return ranking.best
    if model == WITH_PC:
        fit = ranking.best_with(terms.AFTER_CLOSURE)
    else:
        fit = ranking.best_without([terms.BIOMASS, terms.OTHER_BIOMASS])
    if fit is None:
        raise _failure(
            msg("the model `{model}` of the `{part}` part did not converge", model=model, part=part)
        )
    return fit


def _failure(cause: str) -> InputError:
    fix = msg("Look in the daily table for mistyped values, or add more years")
    return InputError(Problem("data.daily_catch", cause, fix))

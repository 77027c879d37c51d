"""A model as the arrays that its density's kernels take.

The unknowns are SSB0, the first SSB and the curve's shape; log recruitment from the second year;
the log trend of F by step; and the seasonal terms. Recruitment itself is the unknown, not its
deviation, so the curve enters only its prior and never bends the stock's path.

Every other part of the density is a group of normal residuals with one standard deviation.
"""

from typing import NamedTuple

import numpy as np

from shigen.numerics.arrays import Floats, Ints
from shigen.numerics.curves import Form
from shigen.sections.delay_difference.model.dynamics import Sums
from shigen.sections.delay_difference.model.equilibrium import Life, spawners_per_recruit
from shigen.sections.delay_difference.model.model import Bounds, Model
from shigen.sections.delay_difference.model.timeline import Timeline, as_sums

SSB0, FIRST_SSB, SHAPE, F = range(4)  # rows of `bounds`; the first three are also unknowns
STRUCTURAL = 3
RECRUITMENT, CATCH, TREND, SEASON, FIRST_INDEX = range(5)  # groups of residuals
_MARGIN, _F_MARGIN = 0.4, 0.25
_SOFT_REACH = 2.0
SOFT_SD = 0.1  # of log F beyond a soft bound, when it stays there for a year


class Layout(NamedTuple):
    life: Life
    unfished_spr: float
    steps: int  # in a year
    first_step: int
    length: int
    early_years: int
    repeated: int  # the first steps, whose season repeats one pattern
    log_catch: Floats
    difference: Floats  # the weights that turn the log trend into the random walk's steps
    sums: Sums  # the parents of each recruitment, then what each index value follows
    log_index: Floats
    q_first: Ints  # where the values of each q start
    group_first: Ints  # where each group's residuals start
    freedom: Floats  # by group: its residuals, less its q's, which are integrated out
    bounds: Floats  # [row, (low, high, margin)], as logs
    soft_f: Bounds  # logs; the density fades beyond them
    sigma_bounds: Floats  # like `bounds`, by group


def lay_out(model: Model) -> Layout:
    timeline, surveys, priors = Timeline(model, model.years), model.surveys, model.priors
    seasonal, count = model.steps > 1, model.catch.size
    difference = np.array([1.0, -2.0, 1.0] if seasonal else [-1.0, 1.0])
    repeated = model.unsplit_years * model.steps if seasonal else 0
    windows = count - max(repeated, model.steps - 1) if seasonal else 0
    sizes = [model.years - 1, count, count + 1 - len(difference), windows]
    parents = [timeline.spawners(year - model.recruit_age) for year in range(1, model.years)]
    tracked = [timeline.tracked(survey, year) for survey in surveys for year in survey.rows]
    q_sizes = [n for s in surveys for n in np.unique(s.period(s.rows), return_counts=True)[1]]
    season = priors.sigma_season if seasonal else (1.0, 1.0)
    sigmas = [priors.sigma_r, priors.sigma_catch, priors.sigma_f, season]
    return Layout(
        life=model.life,
        unfished_spr=spawners_per_recruit(model.life, float(model.natural_mortality))[0],
        steps=model.steps,
        first_step=timeline.first_step,
        length=timeline.length,
        early_years=timeline.early_years,
        repeated=repeated,
        log_catch=np.log(model.catch).ravel(),
        difference=difference,
        sums=as_sums([*parents, *tracked]),
        log_index=np.log(np.concatenate([survey.values[survey.rows] for survey in surveys])),
        q_first=np.cumsum([0, *q_sizes], dtype=np.int64),
        group_first=np.cumsum([0, *sizes, *(len(s.rows) for s in surveys)], dtype=np.int64),
        freedom=np.array([*sizes, *(s.spare_values for s in surveys)], dtype=np.float64),
        bounds=_structural_bounds(model),
        soft_f=(float(np.log(priors.f[0])), float(np.log(priors.f[1]))),
        sigma_bounds=_log_bounds([*sigmas, *[priors.sigma_index] * len(surveys)]),
    )


def _log_bounds(bounds: list[Bounds]) -> Floats:
    low, high = np.log(bounds).T
    return np.column_stack([low, high, np.minimum(_MARGIN, (high - low) / 2)])


def _structural_bounds(model: Model) -> Floats:
    priors = model.priors
    bounds = _log_bounds([priors.ssb0, priors.depletion, priors.shape, priors.f])
    bounds[F, 2] = min(bounds[F, 2], _F_MARGIN)
    if model.steps > 1:
        # A hard bound would put a kink in the smooth trend, and the sampler would diverge there.
        bounds[F, :2] += [-_SOFT_REACH, _SOFT_REACH]
    if model.form == Form.HOCKEY_STICK:  # the break point also stays below SSB0
        bounds[SHAPE, 2] = min(bounds[SHAPE, 2], (bounds[SSB0, 0] - bounds[SHAPE, 0]) / 2)
    return bounds

"""A frasyr results file has a current F of its own, but `current` decides."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from shigen.errors import Problem
from shigen.messages import msg
from shigen.numerics.arrays import Floats
from shigen.sections.current.settings import CurrentSettings
from shigen.sections.current.timeline import current_settings
from shigen.stock.doubts import Doubt
from shigen.stock.roles import advising_section
from shigen.stock.spans import describe
from shigen.stock.stock import Stock
from shigen.stock.tables.totals import CRITICAL_GAP

_SAME_F = 0.01


def doubts(stock: Stock) -> Iterator[Doubt]:
    """Say so if the file's current F is not the one used, and which setting would give it."""
    theirs, f_at_age = np.array(stock.data.file_current_f), stock.data.f_at_age
    if not theirs.any() or f_at_age is None or not (years := stock.data.catch_years):
        return
    current = current_settings(stock)
    own_years = current.years.resolve(years[-1])
    ours = np.array(current.f) if current.f else _mean(f_at_age, own_years)
    if _is_same(ours, theirs):
        return
    spans = (years[-end - length :][:length] for end in range(3) for length in range(1, 11))
    span = next((span for span in spans if _is_same(_mean(f_at_age, span), theirs)), None)
    source = "`current.f`" if current.f else msg("the mean of {years}", years=describe(own_years))
    cause = msg(
        "the file has {theirs}, but the stock uses {source}: {ours}",
        theirs=_listed(theirs),
        source=source,
        ours=_listed(ours),
    )
    setting = f"years: {describe(span)}" if span else f"f: [{_listed(theirs)}]"
    fix = msg("To use the file's, write `current: {{{setting}}}`", setting=setting)
    if not (is_chosen := bool(current.f) or current.years != CurrentSettings().years):
        fix += msg(
            ". To keep yours, write `current: {{years: {years}}}`", years=describe(own_years)
        )
    used = "設定で与えた値" if current.f else f"{stock.units.years(own_years)}の漁獲係数の平均"
    caveat = f"現状の漁獲圧には、結果ファイルに記された値ではなく、{used}を用いた。"
    is_far = len(ours) != len(theirs) or np.abs(ours - theirs).sum() > CRITICAL_GAP * theirs.sum()
    critical = is_far and not is_chosen and advising_section(stock) is not None
    problem = Problem("# Current F", cause, fix, str(stock.settings.data.frasyr_results))
    yield Doubt("file_current_f", problem, caveat, bool(critical))


def _mean(f_at_age: pd.DataFrame, years: Sequence[int]) -> Floats:
    return f_at_age.reindex(columns=list(years)).mean(axis="columns").dropna().to_numpy()


def _is_same(f: Floats, other: Floats) -> bool:
    return len(f) == len(other) and np.allclose(f, other, rtol=_SAME_F, atol=_SAME_F / 2)


def _listed(f: Floats) -> str:
    return ", ".join(f"{value:.4g}" for value in f)

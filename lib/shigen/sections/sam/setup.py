"""From a stock's settings and tables to the model's arrays."""

from collections.abc import Sequence

import numpy as np

from shigen.sections.sam.inputs import SamInputs
from shigen.sections.sam.model.setup import Grouped, Index, Setup

_SMOOTHING = 0.1  # of the mean catch


def build(inputs: SamInputs) -> Setup:
    stock, settings, groups = inputs.stock, inputs.settings, inputs.settings.sigma_groups
    catch = inputs.observed_catch.reindex(columns=inputs.years).to_numpy(np.float64)
    catch_weight = inputs.biology("catch_weight").T * stock.units.to_tonnes
    mean_catch_t = np.nansum(catch * catch_weight) / len(inputs.catch_years)
    one_group, limits = ["all"] * len(stock.ages), settings.break_point_range_t
    indices = settings.indices
    return Setup(
        catch=catch,
        weight=inputs.biology("weight").T * stock.units.to_tonnes,
        catch_weight=catch_weight,
        maturity=inputs.biology("maturity").T,
        natural_mortality=inputs.biology("natural_mortality").T,
        indices=tuple(_index(inputs, name) for name in indices),
        first_age=stock.ages[0],
        plus_group=stock.settings.plus_group,
        fished_years=len(inputs.catch_years),
        oldest_f_ratio=settings.oldest_f_ratio,
        f_correlation=settings.f_correlation,
        f_breaks=tuple(year - inputs.years[0] for year in settings.f_breaks),
        recruitment=settings.recruitment,
        autocorrelated=settings.recruitment_autocorrelation,
        smoothing=settings.smoothing_t or _SMOOTHING * mean_catch_t,
        break_range=(limits[0], limits[1]) if limits else None,
        selectivity_scale=settings.selectivity_scale,
        sigma_f=Grouped(tuple(groups.f or one_group)[:-1]),
        sigma_numbers=_given_or(groups.numbers or ["recruits", *one_group[1:]], inputs.numbers_sd),
        sigma_catch=Grouped(tuple(groups.catch or one_group)),
        sigma_index=Grouped(tuple(_group(n, own.sigma_group) for n, own in indices.items())),
        exponent=_given_or(
            [_group(name, own.exponent_group) for name, own in indices.items()],
            [own.exponent for own in indices.values()],
        ),
    )


def _group(index: str, group: str | None) -> str:
    """Keep the names of groups apart from those of indices."""
    return f"index {index}" if group is None else f"group {group}"


def _given_or(groups: Sequence[str], values: Sequence[float | str]) -> Grouped:
    pairs = zip(groups, values, strict=True)
    return Grouped(tuple(group if value == "estimate" else value for group, value in pairs))


def _index(inputs: SamInputs, name: str) -> Index:
    index, shares = inputs.settings.indices[name], inputs.catch_shares(name)
    tonnes = inputs.biology("weight") * inputs.stock.units.to_tonnes
    ones = np.ones_like(tonnes)
    per_fish = {"numbers": ones, "biomass": tonnes, "ssb": tonnes * inputs.biology("maturity")}
    return Index(
        values=np.array(inputs.index_values(name).reindex(inputs.years), dtype=np.float64),
        per_fish=(per_fish[index.of] * np.isin(inputs.stock.ages, inputs.index_ages(name))).T,
        catch_share=ones.T if index.selected else None if shares is None else shares.T,
        lag=inputs.index_lag(name),
        ended=inputs.index_ended(name),
    )

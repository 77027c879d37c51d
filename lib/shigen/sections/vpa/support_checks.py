"""What the last year's estimate rests on: recent data, years with a catch, and a credible F."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from shigen.age_structured.checks import indices_up_to_date
from shigen.messages import joined, msg
from shigen.results.checks import Check
from shigen.results.facts import Origin
from shigen.results.support import last_year_informed
from shigen.sections.vpa.estimates import Estimate
from shigen.sections.vpa.zeros import Zeros
from shigen.stock.spans import describe
from shigen.stock.units import age_label, listed

FAR_FROM_USUAL = 10
LARGEST_EFFECT = 0.15
_USUAL_YEARS = 5
_SPIKE = 3


def support_checks(estimate: Estimate) -> Iterator[Check]:
    zeros = Zeros(estimate.inputs, _by_age(estimate, "catch_numbers"))
    if estimate.fit is not None:
        fitted = [name for name, own in estimate.inputs.settings.indices.items() if own.weight > 0]
        yield (
            indices_up_to_date(estimate, fitted) if estimate.tuned else _last_year_assumed(estimate)
        )
    yield _closures(estimate, zeros)
    yield _zero_cells(estimate, zeros)
    yield _terminal_f(estimate, zeros)


def _by_age(estimate: Estimate, column: str) -> pd.DataFrame:
    fished = estimate.at_age[estimate.at_age["has_catch"]]
    return fished.pivot(index="age", columns="year", values=column)


def _last_year_assumed(estimate: Estimate) -> Check:
    inputs, units = estimate.inputs, estimate.inputs.stock.units
    return replace(
        last_year_informed(inputs.last_year, inputs.last_year, units),
        value="指標値なし",
        passed=False,
        message=msg(
            "No index informs {last_year}: its F is assumed to be that of earlier years. Tune to "
            "an index, or say in `check_answers` why fishing has not changed",
            last_year=inputs.last_year,
        ),
        caveat=f"{units.year(inputs.last_year)}の資源量は、漁獲係数が過去の平均に等しいという"
        "仮定によるものであり、資源量指標値には裏付けられていない。",
    )


def _closures(estimate: Estimate, zeros: Zeros) -> Check:
    inputs, years = estimate.inputs, estimate.inputs.stock.units.years
    followed = zeros.closed_and_followed
    # Where F is the mean of earlier years', a last catch next to nothing reads as no fish.
    last = inputs.last_year in zeros.closed and estimate.fit is not None and not estimate.tuned
    if followed:
        advice = msg(
            "The last year's F follows {years}. {remedy}",
            years=describe(followed),
            remedy=zeros.remedy,
        )
        caveat = (
            f"漁獲が極端に少なかった{years(followed)}を最終年の漁獲係数の計算に含めているため、"
        )
        caveat += "直近の資源量は信頼できない。"
    else:
        advice = (
            msg("An untuned analysis takes that for a lack of fish. Tune to an index")
            if last
            else msg(
                "Such a year says little about the cohorts that pass through it. Check the table"
            )
        )
        caveat = f"{years(zeros.closed)}は漁獲が極端に少なく、その前後の資源量は不確かである。"
    return Check(
        "years_without_catch",
        "漁獲が極端に少ない年",
        years(zeros.closed) or "なし",
        "なし",
        passed=not zeros.closed,
        message=msg(
            "There was little or no catch in {years}. {advice}",
            years=describe(zeros.closed),
            advice=advice,
        ),
        critical=bool(followed or last),
        caveat=caveat,
    )


def _zero_cells(estimate: Estimate, zeros: Zeros) -> Check:
    """A zero in the two oldest ages reads as a cohort that was fished out the year before."""
    inputs, f = estimate.inputs, _by_age(estimate, "f")
    units, highest = inputs.stock.units, f.max()
    recent = set(inputs.catch_years[-_USUAL_YEARS:])
    spikes = set(highest.index[highest > _SPIKE * highest.median()])
    deciding = {
        year
        for age, years in zeros.cells.items()
        for year in years
        if year in zeros.followed(age)
        or (age >= inputs.oldest[year] - 1 and {year - 1, year} & spikes & recent)
    }
    japanese = "、".join(f"{units.years(y)}の{age_label(age)}" for age, y in zeros.cells.items())
    english = joined(
        "; ",
        (
            msg("age {age} in {years}", age=age, years=describe(years))
            for age, years in zeros.cells.items()
        ),
    )
    return Check(
        "cells_without_catch",
        "漁獲尾数が0の年と年齢",
        japanese or "なし",
        "なし",
        passed=not zeros.cells,
        message=msg(
            "The catch is 0 at {english}, which distorts F along those cohorts", english=english
        )
        + (msg(", and in {years} decides recent F", years=describe(deciding)) if deciding else "")
        + msg(". Enter the small catch that was taken, or start the plus group at a younger age"),
        critical=bool(deciding),
        caveat=f"{japanese}は漁獲尾数が0であり、"
        "その年級群の漁獲係数と資源尾数は正しく求められていないおそれがある。",
    )


def _terminal_f(estimate: Estimate, zeros: Zeros) -> Check:
    """Set each age's last F against its median in the open years before."""
    inputs, last = estimate.inputs, estimate.inputs.last_year
    rows = estimate.at_age[estimate.at_age["year"] == last].set_index("age")
    earlier = _by_age(estimate, "f").drop(columns=[*zeros.closed, last], errors="ignore")
    f, usual = rows["f"], earlier.iloc[:, -_USUAL_YEARS:].median(axis="columns").reindex(rows.index)
    far = ((f > FAR_FROM_USUAL * usual) | (usual > FAR_FROM_USUAL * f)) & (f > 0) & (usual > 0)
    fishery = estimate.fishery
    now, then = (fishery.caught(x.to_numpy(), (fishery.last, slice(len(f)))) for x in (f, usual))
    change = np.abs(now[far] / then[far] - 1)
    effect = max(rows[c][far] @ change / rows[c].sum() for c in ("biomass_t", "ssb_t"))
    ages = rows.index[far].tolist()
    labels = [age_label(age, plus_group=rows["plus_group"][age]) for age in ages]
    cells = [
        piece
        for age, label in zip(ages, labels, strict=True)
        for piece in (
            "、",
            f"{label} ",
            Origin("vpa/at_age.csv", year=last, age=age)(f[age], "significant"),
        )
    ]
    return Check(
        "terminal_f_usual",
        "最終年の漁獲係数が直前の年からかけ離れた年齢",
        cells[1:] or "なし",
        f"なし（直前{_USUAL_YEARS}年の中央値の1/{FAR_FROM_USUAL}～{FAR_FROM_USUAL}倍）",
        passed=not ages,
        message=msg("F in {last} is far from that of the years before: ", last=last)
        + joined(
            "; ",
            (
                msg("{f:.2g} for {usual:.2g} at age {age}", f=f[age], usual=usual[age], age=age)
                for age in ages
            ),
        )
        + msg(
            ". Unless fishing changed so, check that catch, or try another `terminal_f` or a ridge"
        ),
        critical=bool(effect > LARGEST_EFFECT),
        caveat=f"{inputs.stock.units.year(last)}の{listed(labels)}の漁獲係数は"
        "直前の年からかけ離れており、その資源尾数は信頼できない。",
    )

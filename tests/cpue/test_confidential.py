"""What keeps a vessel, and a row, from being recognised in the results."""

import numpy as np
import pandas as pd
import pytest

from tests.cpue.cases import bare_stock, fit, simulated

LOGBOOK = simulated()


def numbering(logbook, stock=None):
    return fit(logbook, stock).inputs.sample.codes["vessel"]


def test_the_numbering_follows_neither_the_names_nor_anything_that_is_published():
    numbers = numbering(LOGBOOK)
    assert list(numbers) != sorted(numbers)
    assert numbering(LOGBOOK, bare_stock(seed=7)) == numbers
    # The last digit of one row, which no result shows, reshuffles the other vessels too.
    others = [name for name in numbers if name != LOGBOOK["vessel"][0]]
    nudged = numbering(LOGBOOK.assign(catch=LOGBOOK["catch"] + 1e-9 * (LOGBOOK.index == 0)))
    assert [name for name in nudged if name in others] != others


@pytest.mark.parametrize(
    ("heading", "settings"),
    [
        ("船名", {"terms": ["year", "船名"]}),
        ("Vessel", {"terms": ["year", "Vessel"]}),
        ("漁船名", {"terms": ["year", "who"], "columns": {"who": "漁船名"}}),
        ("操業者", {"terms": ["year", "操業者"], "columns": {"vessel": "操業者"}}),
        ("操業者", {"terms": ["year"], "random": ["year:操業者"], "confidential": ["操業者"]}),
    ],
)
def test_vessels_are_hidden_under_any_usual_or_declared_heading(heading, settings):
    found = fit(LOGBOOK.rename(columns={"vessel": heading}), **settings)
    assert "秘密" not in found.level_counts.to_csv() and found.level_counts["level"].nunique() == 8


@pytest.mark.parametrize("settings", [{}, {"terms": ["year", "area"], "random": ["vessel"]}])
def test_the_effect_of_a_vessel_with_one_row_and_the_totals_of_such_a_year_are_withheld(settings):
    lone = pd.concat(
        [LOGBOOK, LOGBOOK.head(1).assign(vessel="一度丸"), LOGBOOK.tail(1).assign(year=2021)]
    )
    found = fit(lone, **settings)
    number = str(found.inputs.sample.codes["vessel"]["一度丸"] + 1)
    effects = found.random_effects if settings else found.coefficients
    assert effects.set_index(["term", "level"]).loc[[("vessel", number)], "estimate"].isna().all()
    assert found.level_effects.query("factor == 'vessel'")["effect"].isna().sum() == 1
    assert np.isnan(found.by_year.iloc[-1][["catch", "effort", "kept_catch"]].astype(float)).all()
    assert not found.checks.set_index("name").loc["disclosure", "passed"]
    assert found.residual_quantiles["rows"].min() >= 3

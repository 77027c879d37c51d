"""What `shigen check` refuses, and the key that it names."""

import numpy as np
import pytest

from shigen.errors import InputError
from tests.support import REFERENCE
from tests.vpa.stocks import FILES, INDICES, TUNED, reference_stock, set_cell, with_index

SSB = "vpa.indices.ssb_survey"
EXTRA = REFERENCE / "vpa_last_catch_zero" / "data"
UPDATE = {"terminal_f": "selectivity_update", "indices": INDICES}


def ssb(settings=TUNED, **changes):
    return with_index("ssb_survey", settings, **changes)


def ridge(settings=TUNED, weight=0.5, **changes):
    return {**settings, "ridge": {"lambda": weight, **changes}}


def refusal(folder, settings, **options):
    with pytest.raises(InputError) as raised:
        reference_stock(folder, settings, **options)
    (problem,) = raised.value.problems
    return problem


@pytest.mark.parametrize(
    ("settings", "key", "words"),
    [
        (ssb(ages="2-4"), f"{SSB}.ages", "age 4 is not in"),
        (ssb(ages=0), f"{SSB}.ages", "mature"),
        (ssb(years="2010-2021"), f"{SSB}.years", "2020-2021"),
        (ssb(years="2019"), SSB, "too few"),
        (ssb(q_breaks=[1990]), f"{SSB}.q_breaks", "without values"),
        (ssb(exponent="free"), f"{SSB}.exponent", "`estimate`"),
        (ssb(UPDATE, sigma_group="a"), f"{SSB}.sigma_group", "likelihood"),
        (
            ssb({**TUNED, "fit": "least_squares_unlogged"}, exponent="estimate"),
            f"{SSB}.exponent",
            "unlogged",
        ),
        (ssb(of="biomass", maturity=[0, 0, 1, 1]), f"{SSB}.maturity", "only to"),
        (ssb(maturity=[0, 1]), f"{SSB}.maturity", "2 values"),
        (ssb(catch_share=[0, 0, 0, 0]), f"{SSB}.catch_share", "is 0"),
        (ssb(catch_share={2010: [1, 1, 1, 1]}), f"{SSB}.catch_share", "starts after"),
        (ssb(catch_share=[1, 1, 1, 1], selected=True), f"{SSB}.selected", "Keep one"),
        (ssb(of="f", timing=0.5), f"{SSB}.timing", "does not apply"),
        (with_index("ssb_survy", of="ssb"), "vpa.indices.ssb_survy", "`ssb_survey`"),
        ({"indices": {"ssb_survey": {"of": "ssb", "weight": 0}}}, "vpa.indices", "weight 0"),
        (
            {"terminal_f": "all", "indices": {"ssb_survey": {"of": "ssb", "years": "last 5"}}},
            "vpa.terminal_f",
            "too many unknowns",
        ),
        ({"terminal_f": "all"}, "vpa.terminal_f", "needs indices"),
        ({**TUNED, "mean_f": {0: "last 3"}}, "vpa.mean_f", "does not use it"),
        ({**UPDATE, "mean_f": {2: "last 3"}}, "vpa.mean_f.2", "Choose from 0-1"),
        ({"mean_f": {3: "last 3"}}, "vpa.mean_f.3", "Choose from 0-2"),
        ({"mean_f": {0: "2017-2019"}}, "vpa.mean_f.0", "2019 is not"),
        ({"mean_f": {0: 2018}, "given_recruits": {2019: 9000}}, "vpa.mean_f.0", "already sets"),
        (ridge(search="logarithmic"), "vpa.ridge.search", "lambda is given"),
        ({"fit": "likelihood"}, "vpa.fit", "only when tuning"),
        ({"reference_years": "2017-2019"}, "vpa.reference_years", "2019 is not"),
        ({"reference_years": "last 40"}, "vpa.reference_years", "1979-1984"),
        ({**TUNED, "reference_years": "last 3"}, "vpa.reference_years", "uses it"),
        ({**UPDATE, "selectivity": [1, 1, 1, 1]}, "vpa.selectivity", "does not use"),
        (
            {**UPDATE, "terminal_f": "fixed_selectivity", "selectivity": [1, 1]},
            "vpa.selectivity",
            "2 values",
        ),
        ({"given_recruits": {2010: 3000}}, "vpa.given_recruits.2010", "2017-2019"),
        ({"given_recruits": {2019: 3}}, "vpa.given_recruits.2019", "unit"),
        ({"extra_year": True}, "vpa.extra_year", "recruits"),
        (ridge(weight=1), "vpa.ridge.lambda", "below 1"),
        (ridge(weight=2), "vpa.ridge.lambda", "retrospective"),
        ({**TUNED, "ridge": {"lamda": 0.5}}, "vpa.ridge.lamda", "`lambda`"),
        (ridge(eta_ages=0), "vpa.ridge.eta_ages", "needs `eta`"),
        (ridge(eta=0.5, eta_ages=3), "vpa.ridge.eta_ages", "0-2"),
        (ridge(UPDATE, penalty="selectivity_change"), "vpa.ridge.penalty", "already"),
        (ridge(bias_of="f"), "vpa.ridge.bias_of", "to choose"),
        (
            ridge({**TUNED, "retrospective": {"peels": 0}}, "retrospective"),
            "vpa.retrospective.peels",
            "1 or more",
        ),
        (
            ridge({**TUNED, "given_recruits": {2019: 2400}}, "retrospective", bias_of="recruits"),
            "vpa.ridge.bias_of",
            "is given",
        ),
    ],
)
def test_settings_that_cannot_work(tmp_path, settings, key, words):
    problem = refusal(tmp_path, settings)
    assert problem.where == key
    assert words in str(problem)


def without(*keys):
    return {key: file for key, file in FILES.items() if key not in keys}


def younger_plus_group(table):
    table.loc[3, 2015:] = np.nan
    return table


IMPORTED = {**FILES, "numbers_at_age": "caa.csv", "f_at_age": "M.csv"}


@pytest.mark.parametrize(
    ("settings", "options", "words"),
    [
        (TUNED, {"source": EXTRA}, "vpa.extra_year: 2020 is in the tables but has no catch"),
        (
            ssb({**TUNED, "extra_year": {"recruits": 1}}, selected=True),
            {"source": EXTRA},
            "which 2020 does not have",
        ),
        (
            {"extra_year": {"recruits": 1}},
            {"data": {**FILES, "maturity": 1, "natural_mortality": 0.5}},
            "data.weight: the table has no column for 2020",
        ),
        (TUNED, {"edit": {"caa.csv": set_cell(0, 2019, 0)}}, "caa.csv: age 0 in 2019"),
        (
            TUNED,
            {"edit": {"caa.csv": set_cell(2, 2000, 0)}, "plus_group": False},
            "caa.csv: age 2 in 2000",
        ),
        ({"reference_years": 2018}, {"edit": {"caa.csv": set_cell(0, 2018, 0)}}, "was not caught"),
        ({}, {"edit": {"caa.csv": younger_plus_group}, "plus_group": False}, "only a plus group"),
        (ssb(ages=3), {"edit": {"caa.csv": younger_plus_group}}, "inside a younger plus group"),
        (ssb(exponent="estimate"), {"edit": {"index.csv": lambda t: t * 0 + 1}}, "no contrast"),
        ({}, {"data": {**FILES, "maturity": 0}}, "data.maturity: it is 0 at every age"),
        (TUNED, {"data": without("indices")}, "data.indices"),
        ({}, {"data": without("catch_at_age"), "ages": "0-3"}, "data.catch_at_age"),
        ({}, {"edit": dict.fromkeys(FILES.values(), lambda t: t.loc[:, 2018:])}, "needs 3 years"),
        ({}, {"data": {**FILES, "numbers_at_age": "caa.csv"}}, "data.f_at_age"),
        ({"terminal_f": "all"}, {"data": IMPORTED}, "vpa.terminal_f: nothing is fitted"),
    ],
)
def test_tables_that_do_not_suit_the_settings(tmp_path, settings, options, words):
    assert words in str(refusal(tmp_path, settings, **options))


def test_a_blank_index_cell_is_missing_and_a_zero_is_queried(tmp_path):
    def blank_and_zero(table):
        table.loc["ssb_survey", [2010, 2011]] = [np.nan, 0]
        return table

    edit = {"index.csv": blank_and_zero}
    problem = refusal(tmp_path, TUNED, edit=edit)
    assert "index.csv: ssb_survey in 2011: 0 has" in str(problem)
    assert "blank" in problem.fix and f"{SSB}.years" in problem.fix
    assert reference_stock(tmp_path, ssb(years=["2003-2010", "2012-2019"]), edit=edit)

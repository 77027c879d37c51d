"""The example's generator, the monthly catch's layouts, and what `shigen check` refuses."""

import pandas as pd
import pytest

import shigen
from shigen.errors import InputError
from shigen.sections.delay_difference.inputs import DelayDifferenceInputs
from shigen.stock.tables.delimited import parse_grid
from shigen.stock.tables.monthly import read_monthly_catch
from tests.support import EXAMPLES, copy_stock
from tools import simulate_aji_monthly

EXAMPLE = EXAMPLES / "sim_aji_monthly"
CATCH = pd.DataFrame([range(1, 13), range(21, 33)], [2018, 2019], range(1, 13), dtype=float)
LONG = "".join(f"{y},{m},{v}\n" for (y, m), v in CATCH.stack().items())
WIDE = CATCH.rename_axis("year").to_csv()


def test_the_generator_reproduces_the_example(tmp_path):
    truth = simulate_aji_monthly.write(tmp_path)
    names = sorted(path.name for path in EXAMPLE.glob("*.csv"))
    assert names == sorted(path.name for path in tmp_path.iterdir())
    for name in names:
        pd.testing.assert_frame_equal(
            pd.read_csv(tmp_path / name), pd.read_csv(EXAMPLE / name), rtol=1e-5
        )
    assert truth == pytest.approx(vars(shigen.read_stock(EXAMPLE).settings.comparison.truth))


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        CATCH.T.rename_axis("month").to_csv(sep="\t"),
        "year,month,catch_t\n" + LONG,
        "月別漁獲量\n年,月,漁獲量\n" + LONG,
        CATCH.rename(columns="{}月".format, index={2018: "H30", 2019: "令和元年"})
        .assign(計=9)
        .rename_axis("年")
        .to_csv(),
        CATCH[[*range(4, 13), 1, 2, 3]].rename(columns={4: "Apr"}).rename_axis("year").to_csv(),
        WIDE + "2020" + "," * 12 + "\n",
    ],
)
def test_every_layout_gives_the_same_catches(text):
    found = read_monthly_catch(parse_grid(text, "m.csv"))
    assert found.to_dict() == CATCH.to_dict()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace("23.0", "0"), "row 3, column D .*no logarithm"),
        (WIDE.replace("23.0", ""), "row 3, column D .*has no catch"),
        (WIDE.replace(",12\n", ",13\n"), "`13` is not a month"),
        (WIDE.replace(",12\n", ",Jan\n"), "month 1 in 2018 is already given"),
        (CATCH.drop(columns=7).rename_axis("year").to_csv(), "month 7 is missing"),
    ],
)
def test_a_faulty_table_is_refused_by_its_cell(text, message):
    with pytest.raises(InputError, match=message):
        read_monthly_catch(parse_grid(text, "m.csv"))


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("growth", {"year": {"omega": 90, "rho": 1, "w0": 16}}, "no growth for a step of a month"),
        ("growth__curve__t0", 0.6, "no length when they recruit"),
        ("years", "2015-2019", "too few"),
        ("years", "1960-2019", "missing in 1960-1972"),
        ("maturity", [0.1, 1, 1, 1], "their own parents"),
        ("priors", {"ssb0_t": [0.1, 10]}, "out of scale"),
        ("priors", {"ssb0_t": [5e3, 1e7]}, "below every SSB0"),
        ("priors", {"sigma_r": [1, 0.1]}, "lower one first"),
        ("priors", {"steepness": [0.1, 1]}, "above 0.2"),
        ("indices__age0_sein", {}, "age0_seine"),
        ("indices__age0_seine__months", "1-3", "before age 0 recruits"),
        ("indices__age0_seine__months", "9-13", "not a run of months"),
        ("indices__age0_seine__ages", 7, "no age 7"),
        ("indices__age0_seine__q_breaks", [1990], "period without values"),
        ("models__vpa_bh", {"step": "year", "form": "hockey_stick"}, "another model"),
        ("models__yearly_bh", None, "no delay-difference model `yearly_bh`"),
    ],
)
def test_impossible_settings_are_refused(tmp_path, key, value, message):
    with pytest.raises(InputError, match=message):
        shigen.read_stock(copy_stock(EXAMPLE, tmp_path, **{f"delay_difference__{key}": value}))


@pytest.mark.parametrize(
    ("change", "message"),
    [(lambda t: t / 1000, "in tonnes"), (lambda t: t.drop(index=2010), "no catches for 2010")],
)
def test_monthly_catches_must_fit_the_yearly_ones(tmp_path, change, message):
    file = copy_stock(EXAMPLE, tmp_path) / "monthly_catch.csv"
    change(pd.read_csv(file, index_col=0)).to_csv(file)
    with pytest.raises(InputError, match=message):
        shigen.read_stock(file.parent)


def test_months_count_from_the_start_of_the_fishing_year(tmp_path):
    inputs = DelayDifferenceInputs(
        shigen.read_stock(copy_stock(EXAMPLE, tmp_path, fishing_year_starts=4))
    )
    assert inputs.monthly_catch.columns.tolist() == [*range(4, 13), 1, 2, 3]
    assert inputs.index_steps("age0_seine") == (5, 6, 7, 8, 9)
    assert inputs.index_steps("age1_coastal") == (11, 12, 13)

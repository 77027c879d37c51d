"""What the section saves."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import shigen
from shigen.sections import vpa
from shigen.sections.vpa import diagnostic_figures as vpa_diagnostic_figures
from shigen.sections.vpa import tables as vpa_tables
from tests.support import REFERENCE, run_sections
from tests.vpa.stocks import (
    FILES,
    TUNED,
    by_age,
    read_table,
    reference_folder,
    reference_stock,
    simulate,
)

EXTRA = REFERENCE / "vpa_last_catch_zero" / "data"


def test_the_notebook_saves_the_promised_tables(tmp_path):
    settings = {**TUNED, "extra_year": {"recruits": 2500}, "replicates": 20}
    folder = reference_folder(tmp_path / "stock", settings, EXTRA)
    results = run_sections(folder, tmp_path / "results", "vpa")
    promised = {
        "at_age": "year age numbers f",
        "by_year": "year biomass_t ssb_t recruits catch_t exploitation_rate",
        "indices": "index q b sigma",
        "mohn": "quantity rho",
    }
    for name, columns in promised.items():
        assert " ".join(results.read(f"vpa/{name}").columns).startswith(columns)
    extra = results.read("vpa/by_year").iloc[-1]
    assert (extra["year"], extra["recruits"], extra["has_catch"]) == (2020, 2500, False)
    assert np.isnan(extra["catch_t"]) and np.isnan(extra["exploitation_rate"])

    facts, totals = results.read_facts("vpa"), read_table(EXTRA / "caa.csv")
    catch = (totals * read_table(EXTRA / "waa.csv")).sum().loc[:2019]
    assert facts["lowest"]["catch"]["year"] == catch.idxmin()
    assert facts["latest"]["catch"].value == pytest.approx(catch[2019])
    assert facts["ssb_trend"]["word"] == "減少"
    assert facts["extra_year"]["catch"] is None


def test_catch_weights_change_the_catch_and_not_the_stock(tmp_path):
    plain = vpa.estimate(reference_stock(tmp_path, TUNED)).by_year
    (1.2 * read_table(tmp_path / "waa.csv")).to_csv(tmp_path / "caught.csv")
    stock = reference_stock(tmp_path, TUNED, data={**FILES, "catch_weight": "caught.csv"})
    heavier = vpa.estimate(stock).by_year
    assert_allclose(heavier["catch_t"], 1.2 * plain["catch_t"])
    assert_allclose(heavier[["ssb_t", "exploitation_rate"]], plain[["ssb_t", "exploitation_rate"]])


def test_the_unit_of_numbers_changes_no_mass(tmp_path):
    millions = vpa.estimate(reference_stock(tmp_path, TUNED))
    units, edit = {"numbers": "千尾", "weight": "g"}, {"caa.csv": lambda table: 1000 * table}
    thousands = vpa.estimate(reference_stock(tmp_path, TUNED, units=units, edit=edit))
    assert_allclose(thousands.by_year["ssb_t"], millions.by_year["ssb_t"], rtol=1e-5)


def test_the_plus_group_is_explicit_in_each_year(tmp_path):
    truth = simulate(first_age=2, oldest=lambda year: 4 if year < 2010 else 3)
    stock = truth.stock(tmp_path, {})
    estimate = vpa.estimate(stock)
    plus = estimate.at_age.query("plus_group").set_index("year")["age"]
    assert plus.tolist() == [6] * 10 + [5] * 10
    assert estimate.at_age.groupby("year")["age"].max().equals(plus)
    table = vpa_tables.at_age(estimate.at_age, estimate.by_year, "numbers", stock.units)
    assert [row[0] for row in table.rows[-3:]] == ["5歳（以上）", "6歳以上", "計"]
    totals = estimate.by_year.set_index("year")
    expected = totals.loc[2007, "recruits"] / totals.loc[2005, "ssb_t"]
    assert totals.loc[2005, "recruits_per_spawner"] == expected


@pytest.mark.parametrize("with_catches", [True, False])
def test_estimates_made_elsewhere_pass_through(tmp_path, with_catches):
    extra = {"extra_year": {"recruits": 2500}}
    fitted = vpa.estimate(reference_stock(tmp_path, {**TUNED, **extra}, EXTRA))
    data = {**FILES, "numbers_at_age": "naa.csv", "f_at_age": "faa.csv"}
    if not with_catches:
        del data["catch_at_age"]
    # With 2020 in the table it is read; without, the survivors are carried into it.
    for last_year, settings in ((2020, {}), (2019, extra)):
        by_age(fitted, "numbers").loc[:, :last_year].to_csv(tmp_path / "naa.csv")
        by_age(fitted, "f").loc[:, :last_year].to_csv(tmp_path / "faa.csv")
        imported = vpa.estimate(reference_stock(tmp_path, settings, EXTRA, data=data))
        assert_allclose(imported.by_year.astype(float), fitted.by_year.astype(float))
        assert not vpa.retrospective(imported) and not vpa.bootstrap(imported)
        passed = {check.name: check.passed for check in vpa.section_checks(imported, [])}
        assert all(passed.values()) and ("implied_catch" in passed) == with_catches


def test_imported_estimates_under_the_wrong_m_are_flagged(tmp_path):
    for file in ("naa.csv", "faa.csv"):
        read_table(REFERENCE / "vpa_tuned_ml" / file).to_csv(tmp_path / file)
    data = {**FILES, "numbers_at_age": "naa.csv", "f_at_age": "faa.csv", "natural_mortality": 0.2}
    results = run_sections(reference_folder(tmp_path, {}, data=data), tmp_path / "out", "vpa")
    assert not results.has("vpa/mohn")
    checks = vpa.section_checks(vpa.estimate(shigen.read_stock(tmp_path)), [])
    assert [check.name for check in checks if not check.passed] == ["implied_catch"]


def test_the_retrospective_figure_follows_the_display_unit(tmp_path):
    estimate = vpa.estimate(stock := reference_stock(tmp_path, {}, display={"mass": "万トン"}))
    figure = vpa_diagnostic_figures.retrospective(vpa.retrospective(estimate).by_year, stock.units)
    assert figure.axes[1].get_ylabel() == "親魚量（万トン）"
    drawn = figure.axes[1].lines[0].get_ydata()
    assert drawn[-1] == pytest.approx(estimate.by_year["ssb_t"].iloc[-1] / 1e4)

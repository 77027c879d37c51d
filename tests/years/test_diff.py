import json
import shutil

import pandas as pd
import pytest

import shigen
from shigen.recompute import rerun
from shigen.sections import changes
from shigen.sections.changes import figures as changes_figures
from shigen.sections.changes import tables as changes_tables
from tests.support import EXAMPLES, REFERENCE, copy_stock, edit_settings
from tests.years.sandbox import SMALL, drop_last_year, replace

pytestmark = pytest.mark.slow

FROZEN = REFERENCE / "archive_format_1"  # never to be made again: later releases must open it


@pytest.fixture
def rolled(sandbox):
    """sim_aji after `next-year`, and the function that adds its new year."""
    windows = {"current__years": "2016-2018", "projection__rule_from": 2020}
    folder = sandbox.add(EXAMPLES / "sim_aji", **SMALL, **windows, documents=[])
    add_the_year = drop_last_year(folder)
    sandbox.sketch(folder)
    sandbox.run("next-year sim_aji")
    return folder, add_the_year


def by_step(explanation):
    return explanation.steps.pivot(index="step", columns="quantity", values="change")


def whole(explanation):
    return explanation.totals.set_index("quantity")["change"]


@pytest.mark.parametrize("option", ["", "--no-pin"])
def test_one_old_cell_is_named_and_given_the_whole_change(sandbox, option):
    folder = sandbox.add(EXAMPLES / "sim_aji", **SMALL, documents=[])
    sandbox.sketch(folder)
    sandbox.run(f"next-year sim_aji {option}")
    replace(folder / "caa.csv", "435.203", "535.203")
    explanation = changes.explain(shigen.read_stock(folder))
    assert explanation.cells.to_numpy().tolist() == [
        ["revised_data", "caa.csv", "catch_at_age", "1", 2018, 435.203, 535.203]
    ]
    steps = by_step(explanation)
    assert (steps.drop("revised_data") == 0).all(axis=None)
    assert (whole(explanation) != 0).all()
    assert steps.loc["revised_data"].to_dict() == pytest.approx(whole(explanation).to_dict())
    assert explanation.settings.empty


def test_several_changes_each_get_their_step_and_sum_to_the_whole(sandbox, rolled):
    folder, add_the_year = rolled
    add_the_year()
    replace(folder / "waa.csv", "148.3", "158.3")
    edit_settings(folder, projection__beta=0.6)
    stock = shigen.read_stock(folder)
    explanation = changes.explain(stock)
    steps = by_step(explanation)
    assert steps.sum().to_dict() == pytest.approx(whole(explanation).to_dict())
    assert steps.loc["settings", "ssb_t"] == 0 and steps.loc["settings", "abc_t"] < 0
    assert steps.loc["revised_data", "ssb_t"] > 0
    assert explanation.settings.to_numpy().tolist() == [
        ["settings", "projection.beta", "0.8", "0.6"],
        ["new_year", "current.years", "2016-2018", "2017-2019"],
        ["new_year", "projection.rule_from", "2020", "2021"],
    ]

    # The state after the settings, made by hand from the archived folder.
    by_hand = copy_stock(folder / "archive" / "2019" / "inputs", sandbox.root)
    replace(by_hand / "waa.csv", "148.3", "158.3")
    pins = {key: stock.written[key] for key in ("recruitment", "reference_points")}
    edit_settings(by_hand, projection__beta=0.6, **pins)
    middle = shigen.read_stock(by_hand)
    expected = rerun(by_hand, middle.written, middle.data).headline.set_index("quantity")["value"]
    reached = explanation.steps.query("step == 'settings'").set_index("quantity")["value"]
    assert reached[expected.index].tolist() == pytest.approx(expected.tolist())


def test_a_window_that_an_author_changed_is_a_changed_setting(rolled):
    folder, add_the_year = rolled
    add_the_year()
    edit_settings(folder, current__years="2015-2019")
    settings = changes.explain(shigen.read_stock(folder)).settings
    assert settings.iloc[0].tolist() == ["settings", "current.years", "2016-2018", "2014-2018"]


def test_a_step_that_cannot_run_alone_is_counted_in_the_next(sandbox, rolled):
    folder, add_the_year = rolled
    add_the_year()
    for name in ("index.csv", "stock.yaml"):
        replace(folder / name, "ssb_survey", "eggs")
    replace(folder / "caa.csv", "435.203", "535.203")
    explanation = changes.explain(stock := shigen.read_stock(folder))
    steps = by_step(explanation)
    assert steps.loc["revised_data"].isna().all() and steps.loc["settings", "ssb_t"] != 0
    assert steps.sum().to_dict() == pytest.approx(whole(explanation).to_dict())
    assert changes_tables.steps(stock, explanation).rows[2][0] == "過去のデータの修正"
    assert changes_figures.waterfall(stock, explanation).axes
    said = sandbox.run("diff sim_aji")
    assert "`revised old data` cannot be run alone" in said and "--all lists every one" in said


@pytest.fixture
def frozen(tmp_path):
    return copy_stock(FROZEN, tmp_path)


def test_an_archive_of_format_1_still_opens(frozen):
    explanation = changes.explain(shigen.read_stock(frozen))
    assert explanation.archive.altered_files() == []
    ssb = explanation.totals.set_index("quantity").loc["ssb_t"]
    headline = pd.read_csv(FROZEN / "archive/2019/summary/headline.csv", index_col="quantity")
    assert (ssb["year_before"], ssb["year_after"]) == (2018, 2019)
    assert ssb["before"] == pytest.approx(headline.loc["ssb_t", "value"])
    assert explanation.obstacles == {} and by_step(explanation).loc["software", "ssb_t"] == 0


def scale(path, quantity, factor, *columns):
    table = pd.read_csv(path)
    table.loc[table["quantity"] == quantity, list(columns)] *= factor
    table.to_csv(path, index=False)


def test_what_neither_inputs_nor_settings_explain_goes_to_software_or_notebooks(frozen):
    scale(frozen / "archive/2019/summary/headline.csv", "biomass_t", 2, "value")
    stock = shigen.read_stock(frozen)
    current = rerun(frozen, stock.written, stock.data)
    current.headline.loc[current.headline["quantity"] == "abc_t", "value"] += 500
    explanation = changes.explain(stock, current)
    steps, before = by_step(explanation), explanation.totals.set_index("quantity")["before"]
    assert steps.loc["software", "biomass_t"] == pytest.approx(-before["biomass_t"] / 2)
    assert steps.loc["notebooks", ["abc_t", "ssb_t"]].tolist() == [pytest.approx(500), 0]
    assert steps.sum().to_dict() == pytest.approx(whole(explanation).to_dict())


def failed_checks(folder, current=None):
    stock = shigen.read_stock(folder)
    results = shigen.Results(folder.parent / "results", "changes", stock.units)
    current = current or rerun(folder, stock.written, stock.data)
    results.save_data("projected_range", changes.against_projection(stock, current))
    return {check.name for check in changes.section_checks(stock, results) if not check.passed}


@pytest.mark.parametrize(
    ("ssb", "recruits", "failed"),
    [
        (1.15, (1, 1), set()),
        (0.01, (1, 1), {"ssb_as_projected"}),
        (99, (1, 0.01), {"ssb_as_projected"}),
        (1, (0.01, 0.01), {"recruits_as_projected"}),
        (1, (99, 0.01), set()),
    ],
)
def test_the_stock_is_checked_against_the_range_projected_at_adoption(
    frozen, ssb, recruits, failed
):
    mean = pd.read_csv(frozen / "archive/2019/summary/outlook.csv", index_col=[0, 1])["mean"]
    factors = {
        ("ssb_t", 2019): ssb,
        ("recruits", 2019): recruits[0],
        ("recruits", 2020): recruits[1],
    }
    rows = [(*key, factor * mean[key]) for key, factor in factors.items()]
    series = pd.DataFrame(rows, columns=["quantity", "year", "value"])
    assert failed_checks(frozen, changes.Summary(series, series, series)) == failed


def test_the_review_falls_due_after_five_years_and_until_the_points_are_estimated_afresh(frozen):
    edit_settings(frozen, changes__adopted=2016)
    assert "five_year_review" not in failed_checks(frozen)
    edit_settings(frozen, changes__adopted=2015)
    assert "five_year_review" in failed_checks(frozen)
    edit_settings(frozen, reference_points__adopted=None)
    assert "five_year_review" not in failed_checks(frozen)


def test_missing_data_and_an_edited_archive_fail_checks_but_line_ends_do_not(frozen):
    archived = frozen / "archive/2019/inputs/caa.csv"
    archived.write_bytes(archived.read_bytes().replace(b"\n", b"\r\n"))
    assert not failed_checks(frozen) & {"new_year_added", "archives_intact"}
    shutil.copyfile(archived, frozen / "caa.csv")
    replace(archived, "435.203", "535.203")
    assert failed_checks(frozen) >= {"new_year_added", "archives_intact"}


def test_diff_says_when_the_advice_is_unsound(sandbox):
    folder = sandbox.add(FROZEN)
    results = folder.parents[1] / "reports" / folder.name / "results"
    failed = shigen.Check("own", "点検", "", "", passed=False, message="", critical=True)
    shigen.Results(results, "vpa", shigen.read_stock(folder).units).save_checks([failed])
    assert "failed vpa/own. The advice is unsound" in sandbox.run(f"diff {folder.name}")


def test_archives_that_cannot_be_used_are_refused_plainly(sandbox):
    folder = sandbox.add(FROZEN)
    said = sandbox.run(f"diff {folder.name} 2017", succeeds=False)
    assert "there is no earlier assessment of 2017. Choose from 2019" in said
    manifest = folder / "archive/2019/archive.json"
    manifest.write_text(json.dumps({"format": 2}))
    assert "format 2 is newer than this shigen reads" in sandbox.run("check", succeeds=False)
    manifest.write_text("{")
    assert "archive.json: this file is missing or damaged" in sandbox.run("check", succeeds=False)
    shutil.rmtree(folder / "archive")
    assert "no assessment before 2020 is archived" in sandbox.run("check", succeeds=False)

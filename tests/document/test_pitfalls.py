"""Faults known from other assessment software, looked for in whole documents and their figures."""

import re
import shutil
from dataclasses import dataclass
from math import exp
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import shigen
from shigen.results.figure_data import figure_data
from tests.drawn import drawing_faults, naming_faults
from tests.mse.stocks import Sandbox
from tests.support import EXAMPLES, copy_stock, edit_settings
from tests.years.sandbox import FEW_DIAGNOSTICS, SMALL

pytestmark = pytest.mark.slow

SECTIONS = ("vpa", "recruitment", "reference_points", "projection", "digest")
DOCUMENTS = ("annual", "meeting", "digest")
INDICES = ("age0_numbers", "age1_numbers")
YEAR = re.compile(r"(?<![\d,.])(?<!FRA-SA)(?:19[89]|20[0-6])\d(?![\d,]|\.\d)")


@dataclass
class Assessment:
    sandbox: Sandbox
    text: dict[str, str]  # by document, as far as its references
    figures: dict[str, pd.DataFrame]  # what each draws
    words: dict[str, str]  # each figure's legends, titles and labels
    faults: dict[str, list]  # where a figure's data are not what it draws, or lack a name


def awkward_stock(root, years_later):
    """sim_aji, whose 3+ becomes 2+ in its last five years."""
    folder = copy_stock(EXAMPLES / "sim_aji", root, **SMALL, **FEW_DIAGNOSTICS, mse=None)
    shutil.rmtree(folder / "text")
    for path in folder.glob("*.csv"):
        table = pd.read_csv(path, index_col=0).iloc[:, -16:]
        if path.name == "caa.csv":
            table.iloc[2, -5:] += table.iloc[3, -5:]
            table.iloc[3, -5:] = np.nan
        table.rename(columns=lambda year: int(year) + years_later).to_csv(path)
    edit_settings(
        folder,
        assessment_year=2020 + years_later,
        vpa__indices={name: {"of": "numbers", "ages": age} for age, name in enumerate(INDICES)},
        vpa__retrospective__oldest_f=False,
        recruitment__models={"hs": {"form": "hockey_stick"}},
        projection__catch_change={"lower": 0.5, "below_ban": "close"},
    )
    return folder


def assess(root, years_later, **changes):
    edit_settings(folder := awkward_stock(root, years_later), **changes)
    figures, words, faults = {}, {}, {}

    def record(results, name, figure):
        results._target(name, ".svg", "figures").write_text("<svg/>")
        name = f"{results._folder.name}/{name}"
        figures[name] = figure_data(figure).reset_index(drop=True)
        faults[name] = drawing_faults(figure, figures[name]) + naming_faults(figures[name])
        legends = [*figure.legends, *filter(None, (panel.get_legend() for panel in figure.axes))]
        texts = [text for part in (figure, *legends) for text in part.texts]
        labels = [(p.get_title("left"), p.get_xlabel(), p.get_ylabel()) for p in figure.axes]
        words[name] = " ".join([*(text.get_text() for text in texts), *sum(labels, ())])

    with mock.patch.object(shigen.Results, "save_figure", record):
        sandbox = Sandbox(root, folder, *SECTIONS)
    text = {name: sandbox.assembled(name).qmd.replace("\\", "") for name in DOCUMENTS}
    return Assessment(
        sandbox, {name: _generated(qmd) for name, qmd in text.items()}, figures, words, faults
    )


def _generated(qmd):
    """Leave out the years of cited works, and the record of versions and hashes."""
    qmd = re.sub(r"(?s)::: \{\.shigen-references\}.*?:::", "", qmd)
    return re.sub(r"(Mohn|Pope|平松|et al\.)[ （]\d{4}", "", qmd).split("本書の作成に用いた入力")[0]


@pytest.fixture(scope="module")
def now(tmp_path_factory):
    return assess(tmp_path_factory.mktemp("now"), 0, display={"mass": "千トン"})


@pytest.fixture(scope="module")
def later(tmp_path_factory):
    """The same numbers, a year later and in 万トン."""
    return assess(tmp_path_factory.mktemp("later"), 1, display={"mass": "万トン"})


def test_every_year_advances_in_text_tables_and_legends(now, later):
    assert "2019年まで" in later.words["vpa/retrospective"]
    for kind in ("text", "words"):
        for name, text in getattr(now, kind).items():
            years = [int(year) + 1 for year in YEAR.findall(text)]
            assert [int(year) for year in YEAR.findall(getattr(later, kind)[name])] == years, name


def test_every_mass_changes_unit_together(now, later):
    assert [name for name, text in (later.text | later.words).items() if "千トン" in text] == []
    for name in ("annual", "meeting"):
        before, after = (
            [float(x.replace(",", "")) for x in re.findall(rf"([\d,.]+){unit}", one.text[name])]
            for one, unit in ((now, "千トン"), (later, "万トン"))
        )
        assert len(before) > 10
        np.testing.assert_allclose(10 * np.array(after), before, atol=0.5)
    scaled = 0
    for name, before in now.figures.items():
        for axis in "xy":
            masses = before[f"{axis}_axis"].str.contains("千トン")
            after = later.figures[name][axis]
            np.testing.assert_allclose(10 * after[masses], before[axis][masses], 1e-6, 1e-9, name)
            scaled += masses.any()
    assert scaled > 10


def test_every_figures_data_are_named_and_are_what_it_draws(now):
    assert len(now.faults) > 40
    assert {name: faults for name, faults in now.faults.items() if faults} == {}


def test_spr_has_the_last_years_plus_group_wherever_it_is_printed(now):
    last = now.sandbox.results.read("vpa/at_age").query("year == 2019")
    assert last["age"].tolist() == [0, 1, 2]

    def spawning(fished):
        alive, total = 1.0, 0.0
        for age in (last.iloc[min(age, 2)] for age in range(100)):
            total += alive * age["weight"] * age["maturity"]
            alive *= exp(-age["natural_mortality"] - fished * age["f"])
        return total

    by_hand = f"{100 * spawning(1) / spawning(0):.1f}"
    assert re.search(rf"%SPR（F2019） \| {by_hand}%", now.text["annual"])
    assert re.search(rf"(?m)^\| 2019 (\| [^|]+){{6}}\| {by_hand} \|", now.text["annual"])


def test_f_over_fmsy_is_one_value_in_the_summary_the_kobe_plot_and_the_digest(now):
    ratio = now.sandbox.results.read("reference_points/kobe").set_index("year").at[2019, "f_ratio"]
    for name, text in now.text.items():
        said = re.findall(r"(?:同年の漁獲圧はFmsyを.回っている（|F2019/Fmsy \| )(\d\.\d\d)", text)
        assert set(said) == {f"{ratio:.2f}"}, name
    plots = [drawn for name, drawn in now.figures.items() if "kobe" in name]
    assert len(plots) >= 2
    assert all(np.isclose(drawn["y"], ratio, rtol=1e-12).any() for drawn in plots)


def test_mohns_rho_of_f_is_printed_with_its_definition(now):
    rho = now.sandbox.results.read("vpa/mohn").set_index("quantity").at["f", "rho"]
    said = f"漁獲係数（最高齢を除く年齢の合計）で{rho:.2f}".replace("-", "−")
    assert said in now.text["annual"]


def test_each_document_says_whether_the_ban_or_the_limit_on_change_wins(now):
    said = "禁漁水準以下の年は、変動幅の制限によらず禁漁とする"
    assert [name for name, text in now.text.items() if said not in text] == []


def test_a_misspelt_key_for_catch_weights_is_an_error(tmp_path):
    folder = copy_stock(EXAMPLES / "sim_aji", tmp_path, data__catch_weigth="waa.csv")
    with pytest.raises(shigen.InputError, match=r"catch_weigth: unknown key.*`catch_weight`"):
        shigen.read_stock(folder)

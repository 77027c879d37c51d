"""The MCMC does not rerun for what it does not depend on."""

import pytest

from shigen.pipeline.inputs import input_record
from shigen.pipeline.plan import make_plan
from shigen.pipeline.stages import stock_stages
from shigen.workspace import Workspace
from tests.support import EXAMPLES, ROOT, copy_stock, edit_settings

MCMC = {"delay_difference_fit", "comparison_peels", "comparison_sensitivity"}
ID = "sim_aji_monthly"


@pytest.fixture
def workspace(tmp_path):
    for name in ("data", "notebooks", "reports/templates"):
        (tmp_path / name).mkdir(parents=True)
    for path in [*ROOT.glob("notebooks/*.ipynb"), ROOT / "reports/templates/annual.qmd"]:
        (tmp_path / path.relative_to(ROOT)).write_bytes(path.read_bytes())
    copy_stock(EXAMPLES / ID, tmp_path / "data")
    return Workspace(tmp_path)


def test_only_the_records_of_those_that_use_it_change(workspace):
    def records():
        plan = make_plan(workspace, ID)
        return {name: input_record(workspace, plan, name) for name in plan.sections}

    def changed():
        history.append(records())
        return {n.partition(".")[0] for n, new in history[-1].items() if new != history[-2][n]}

    folder, history = workspace.stock_folder(ID), [records()]
    edit_settings(folder, display={"mass": "万トン"})
    assert "delay_difference" in (found := changed()) and not found & MCMC
    with (folder / "truth.csv").open("a") as table:
        table.write("\n")
    assert "comparison" in (found := changed()) and not found & MCMC
    with (folder / "monthly_catch.csv").open("a") as table:
        table.write("\n")
    assert changed() == {*MCMC, "delay_difference", "comparison"}


def test_the_mcmc_waits_for_no_figure_of_an_earlier_section(workspace):
    stages = stock_stages(workspace, make_plan(workspace, ID))
    slow = [s for name, s in stages.items() if name.split("-")[1].partition(".")[0] in MCMC]
    earlier = {dep for stage in slow for dep in stage["deps"] if "/results/" in dep}
    assert earlier == {f"reports/{ID}/results/recruitment/fits.csv"}

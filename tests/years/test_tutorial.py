"""The tutorial, followed to the letter but for smaller simulations."""

import re

import pytest

from shigen.stock.settings_file import read_written
from tests.messages.english import english_in
from tests.support import ROOT, edit_settings
from tests.years.sandbox import FEW_DIAGNOSTICS, SMALL, Sandbox, replace

pytestmark = pytest.mark.slow

STEP = re.compile(
    r"```(?P<language>\w+)\n(?P<block>.*?)```"
    r"|\| `(?P<table>\w+\.csv)` \| (?P<column>[\d., ]+) \|"
    r"|`(?P<old>\d+\.\d+)`\D{1,4}`(?P<new>\d+)`",
    re.DOTALL,
)


def steps(page):
    return [m.groupdict() for m in STEP.finditer((ROOT / "docs" / page).read_text("utf-8"))]


def test_both_languages_take_the_same_steps():
    assert steps("tutorial.ja.md") == steps("tutorial.md")


def follow(step, sandbox, said):
    stock = sandbox.root / "data" / "aji"
    if step["language"] == "sh":
        for line in step["block"].splitlines():
            program, arguments = line.split(maxsplit=1)
            if program == "cd":
                sandbox.root /= arguments
            else:
                said.setdefault(arguments.split()[0], []).append(sandbox.run(arguments))
    elif step["language"] == "yaml":
        text = (stock / "stock.yaml").read_text("utf-8")
        replace(stock / "stock.yaml", re.search(r"(?ms)^vpa:.*?\n$", text)[0], step["block"])
        edit_settings(stock, **SMALL, **FEW_DIAGNOSTICS)
    elif step["language"] == "markdown":
        (stock / "text" / "fishery.md").write_text(step["block"], "utf-8")
    elif step["table"]:
        lines = (stock / step["table"]).read_text().splitlines()
        column = zip(lines, ["2020", *step["column"].split(", ")], strict=True)
        (stock / step["table"]).write_text("".join(f"{line},{new}\n" for line, new in column))
    else:
        replace(stock / "caa.csv", step["old"], step["new"])


def test_the_tutorial_does_what_it_says(tmp_path, monkeypatch, capsys):
    sandbox, said = Sandbox(tmp_path, monkeypatch, capsys), {}
    monkeypatch.setenv("SHIGEN_LANG", "ja")
    for step in steps("tutorial.md"):
        follow(step, sandbox, said)

    settings = (sandbox.root / "data" / "aji" / "stock.yaml").read_text("utf-8")
    everything = "".join([settings, *(text for texts in said.values() for text in texts)])
    assert english_in(everything.encode("cp932").decode("cp932")) == []
    assert "残っている作業" not in said["new"][0]
    assert re.findall(r"(?m)^  (\w+): ", said["status"][0]) == ["documents"]
    assert "caa.csv: catch_at_age、1歳、2019: 432.346 -> 460\n" in said["diff"][0]
    assert "aji: 最新です" in said["status"][1] and "text/fishery.md" in said["status"][1]
    assert "aji: 検証しました" in said["verify"][0]
    assert read_written(sandbox.root / "data" / "aji")["assessment_year"] == 2021
    report = sandbox.text("aji")
    assert "過去の資源評価との比較" in report
    assert re.search("前年度の評価から引き継いだ.*text/fishery.md", report)

    changes = sandbox.result("aji", "changes/steps").pivot(index="step", columns="quantity")[
        "change"
    ]
    assert (changes.loc[["software", "settings"]] == 0).all(axis=None)
    assert (changes.loc[["revised_data", "new_year"]] != 0).all(axis=None)

"""What the command line says in Japanese."""

import errno
import subprocess
import sys

import pytest

from shigen.cli import _parser, main
from shigen.errors import InputError
from shigen.messages import translated
from shigen.pipeline.failures import system_fault
from shigen.stock.settings_file import parse_settings, read_written
from tests.messages.english import english_in
from tests.pipeline.mishaps import contents
from tests.pipeline.workbench import Workbench

COMMANDS = next(action.choices for action in _parser()._actions if action.dest == "command")
STOCK = "format: 1\nname: 試験\nassessment_year: 2020\ndata: {}\ndocuments: []\n"


@pytest.fixture(autouse=True)
def japanese(monkeypatch):
    monkeypatch.setenv("SHIGEN_LANG", "ja")


@pytest.mark.parametrize(
    "arguments",
    [
        *(f"{command} --help" for command in ["", *COMMANDS]),
        *("", "biuld", "new", "new a --year x", "new a --from", "build -j", "build -j 0"),
        *("check --shw", "new a --n 1", "check --show=1"),
    ],
)
def test_help_and_mistakes_on_the_command_line(capsys, monkeypatch, arguments):
    def run():
        with pytest.raises(SystemExit) as stopped:
            main(arguments.split())
        return stopped.value.code, "".join(capsys.readouterr())

    status, said = run()
    assert said.startswith("使い方: ") and english_in(said) == []
    assert not {"options:", "error:", "argument"} & set(said.split())
    monkeypatch.setenv("SHIGEN_LANG", "en")
    assert run()[0] == status and run()[1].startswith("usage: ")


@pytest.mark.parametrize(
    "line",
    [
        *("seed: 1.5", "seed: many", "plus_group: 3", "ages: 4-0", "institute: [a]"),
        *("catch_equation: pop", "fishing_year_starts: 13", "catch_timing: .inf", "sed: 1"),
        *("catch_rule: {delta: [1]}", "catch_rule: {delta: 1}", "catch_rule: {target: 0}"),
        *("recruitment: {models: {}}", "units: 3", "seed: [1", "seed: a: b", "\tseed: 1"),
        *("seed: 'a", "seed: *a", "seed: !a 1", "- a", "seed: {a", "---\na: 1", " seed: 1"),
    ],
)
def test_what_pydantic_and_yaml_say_of_the_settings(tmp_path, line):
    (tmp_path / "stock.yaml").write_text(f"{STOCK}{line}\n", "utf-8")
    with pytest.raises(InputError) as refused:
        parse_settings(read_written(tmp_path))
    assert english_in(str(refused.value))
    assert english_in(translated(refused.value)) == []


def test_what_the_system_says_of_a_file():
    said = translated(system_fault(OSError(errno.ENOSPC, "No space left on device", "a.pdf")))
    assert said.startswith("a.pdf: ディスクに空き容量がありません。")


NOTEBOOK = """import shigen
from shigen.errors import Problem, suggestion
stock, results = shigen.open_section("tally", stock_id)
problem = Problem("tally", "3", suggestion("x", []))
if stock.settings.seed == 2:
    raise shigen.InputError(problem, Problem("seed", "2", problem.fix))
results.save_checks([shigen.Check("count", "項目", "", "", False, str(problem))])
shigen.InputError(problem)._render_traceback_()
"""


@pytest.mark.slow
def test_kernels_messages_reach_a_cp932_console_and_results_are_alike(tmp_path):
    def run(command, language="ja"):
        done = subprocess.run(
            [sys.executable, "-m", "shigen", command],
            cwd=bench.root,
            env=bench.environment | {"SHIGEN_LANG": language, "PYTHONIOENCODING": "cp932"},
            capture_output=True,
        )
        return done.returncode, (done.stdout + done.stderr).decode("cp932")

    built = {}
    for language in ("en", "ja"):
        bench = Workbench(tmp_path / language)
        bench.write("data/a/stock.yaml", f"{STOCK}tally: {{count: 3}}\n")
        bench.write_notebook("tally", NOTEBOOK, settings=["tally.count"])
        status, said = run("build", language)
        built[language] = status, contents(bench.root / "reports" / "a" / "results")
    assert built["ja"] == built["en"] and status == 0
    assert "tally/count: stock.yaml: tally: 3。削除してください。" in said
    assert english_in(said) == [] and "\\u" not in said
    assert "tally/count: stock.yaml: tally: 3. Remove it." in run("status", "en")[1]

    bench.replace("data/a/stock.yaml", "tally:", "seed: 2\ntally:")
    status, said = run("build")
    assert status == 1 and english_in(said) == []
    assert "data/a/stock.yaml: seed: 2。削除してください。" in said

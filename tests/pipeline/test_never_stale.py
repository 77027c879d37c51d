"""Over random edits, builds, interruptions and renames, "up to date" means a clean build's result.

To try more seeds: `SHIGEN_SEEDS=0-50 pytest tests/pipeline/test_never_stale.py`.
"""

import os
import random
import re
import shutil
import sys
from contextlib import suppress

import pytest

from tests.pipeline.forked import ForkedBench, history, stock_yaml

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="the kernels are forks"),
]

FIRST, LAST = map(int, os.environ.get("SHIGEN_SEEDS", "1-1").split("-"))
ACTIONS = 8
FIT = '[stock.written["fit"]["m"], int(stock.data.history["catch_t"].iloc[-1]), {}]'
# It declares only that it needs `fit`.
USE = """[
    results.read_facts("fit")["value"],
    (extra := stock.folder / "extra.txt").exists() and extra.read_text(),
    __import__("helper").SCALE,
    stock.settings.assessment_year,
    stock.id != "a" and open("../reports/a/results/fit/facts.json").read(),
]"""


class Team:
    """Each thing that can be edited has two versions, so that edits are often taken back."""

    def __init__(self, bench, seed):
        self.bench, self.random, self.log = bench, random.Random(seed), []
        self.ids = {"a": "a", "b": "b"}
        own = ("m", "year", "documents", "table", "prose", "extra")
        self.state = {(stock, thing): 0 for stock in self.ids for thing in own}
        self.state |= {("", thing): 0 for thing in ("notebook", "helper", "template")}
        bench.section("use", USE, needs=["fit"])
        for key in self.state:
            self.save(*key)

    def save(self, stock, thing):
        bench, version = self.bench, self.state[stock, thing]
        folder = f"data/{self.ids.get(stock)}"
        if thing == "notebook":
            bench.section("fit", FIT.format(version), needs=[])
        elif thing == "helper":
            bench.write("notebooks/helper.py", f"SCALE = {version}")
        elif thing == "template":
            bench.write("reports/templates/meeting.qmd", f"template{version}")
        elif thing == "table":
            bench.write(f"{folder}/history.csv", history(200 + version))
        elif thing == "prose":
            bench.write(f"{folder}/text/summary.md", f"prose{version}")
        elif thing == "extra":
            bench.write(f"{folder}/extra.txt", "extra")
            if version:
                (bench.root / folder / "extra.txt").unlink()
        else:
            m, year, none = (self.state[stock, key] for key in ("m", "year", "documents"))
            text = stock_yaml("[]" if none else "[meeting]", fit=f"{{m: {m}}}", use="{}")
            bench.write(f"{folder}/stock.yaml", text.replace("2020", f"202{year}"))

    def edit(self, key=None):
        key = key or self.random.choice(list(self.state))
        self.log.append(f"  edit {key}")
        self.state[key] ^= 1
        self.save(*key)
        return key

    def expected(self, stock):
        """Return what a clean build makes of a stock, worked out without building."""

        def fit(of):
            return str([self.state[of, "m"], 200 + self.state[of, "table"], shared["notebook"]])

        own, shared = ({t: v for (s, t), v in self.state.items() if s == x} for x in (stock, ""))
        theirs = stock != "a" and f'{{"value": "{fit("a")}"}}\n'
        extra = not own["extra"] and "extra"
        use = str([fit(stock), extra, shared["helper"], 2020 + own["year"], theirs])
        document = f"template{shared['template']} prose{own['prose']} {fit(stock)} {use}"
        return fit(stock), use, None if own["documents"] else document

    def found(self, stock):
        bench, id_ = self.bench, self.ids[stock]
        document = None
        with suppress(FileNotFoundError):
            document = bench.document(id_)
        return bench.value(id_, "fit"), bench.value(id_, "use"), document

    def disturb(self):
        """Arrange for a few accidents, at random moments of the next build."""
        left, undo = [self.random.choice([0, 1, 2])], []

        def meanwhile(step, moment):
            if undo:
                self.edit(undo.pop())
            elif left[0] and self.random.random() < 0.2:
                left[0] -= 1
                accident = self.random.choice(["save", "save and undo", "save and undo", "kill"])
                self.log.append(f"  {accident}, {step} {moment}")
                if accident == "kill":
                    raise KeyboardInterrupt
                key = self.edit()
                undo.extend([key] * (accident == "save and undo"))

        self.bench.meanwhile = meanwhile

    def act(self):
        for _ in range(self.random.choice([0, 1, 1, 2])):
            self.edit()
        action = self.random.choice(["build", "build", "build a", "repro", "repro", "rename", "rm"])
        self.log.append(action)
        self.disturb()
        if action == "rename":
            old, self.ids["b"] = self.ids["b"], "c" if self.ids["b"] == "b" else "b"
            (self.bench.root / "data" / old).rename(self.bench.root / "data" / self.ids["b"])
        elif action == "rm":
            stock = self.random.choice(list(self.ids.values()))
            part = self.random.choice(["", "inputs", "results/fit", "results/use"])
            shutil.rmtree(self.bench.root / "reports" / stock / part, ignore_errors=True)
        elif action == "repro":
            with suppress(KeyboardInterrupt):
                self.bench.repro()
        else:
            self.bench._execute("shigen", action.split())
        self.bench.meanwhile = lambda *_: None

    def check(self):
        """Hold each stock that is called up to date to a clean build. Return how many were."""
        current = re.findall(r"^(\w): up to date", self.bench.run("shigen", "status").stdout, re.M)
        # A stock that reads another's results is as current as those are.
        stocks = [s for s, id_ in self.ids.items() if id_ in current and "a" in current]
        for stock in stocks:
            assert self.found(stock) == self.expected(stock), "\n".join(self.log)
        return len(stocks)


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_up_to_date_means_equal_to_a_clean_build(tmp_path, monkeypatch, seed):
    bench = ForkedBench(tmp_path, monkeypatch)
    team = Team(bench, seed)
    bench.build()
    assert team.check() == 2  # so `expected` is what a clean build makes
    for _ in range(ACTIONS):
        team.act()
        team.check()
    bench.build()
    assert team.check() == 2, "\n".join(team.log)
    assert bench.build() == []
    for note in tmp_path.glob("reports/*/OUT_OF_DATE.txt"):
        assert note.parent.name not in team.ids.values()

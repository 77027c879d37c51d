"""Breaks builds at random moments: python benchmarks/faults.py [--kills N] [--small-disk DIR]

The stock has one section and a digest. Half the trials start from nothing, and half from the
documents of earlier data. After each accident, this must hold:

- no process is left, no input has changed, and no traceback was printed
- each document is wholly the old one or wholly the new, and an old one is marked out of date
- the next build reruns no finished stage, and gives every byte that a clean build does

It needs Linux or macOS. For a full disk, give it an empty one of its own, as made by
`mount -t tmpfs -o size=40m tmpfs DIR`.
"""

import argparse
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from common import EXAMPLES, empty_workspace

from tests.pipeline.mishaps import RunningBuild, contents, differing

STOCK = """format: 1
name: ホッケ道北系群
assessment_year: 2006
documents: [digest]
data: {history: history.csv}
catch_rule: {rule: type3, catch_years: 3}
"""
ACCIDENTS = ("kill_top", "kill_tree", "kill_group", "ctrl_c")
DOCUMENT = re.compile(r"reports/[^/]+/\w+\.(pdf|html|docx|qmd|xlsx)")
LARGEST_SMALL_DISK = 200e6


class Trials:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        unbuilt = empty_workspace(scratch / "unbuilt")
        (unbuilt / "data/a").mkdir()
        shutil.copy(EXAMPLES / "hokke_hokkaido/history.csv", unbuilt / "data/a")
        settings = Path("data/a/stock.yaml")
        earlier = self.copy(unbuilt, scratch / "earlier")
        (earlier / settings).write_text(STOCK.replace("years: 3", "years: 5"), "utf-8")
        build(earlier)
        for root in (unbuilt, earlier):
            (root / settings).write_text(STOCK, "utf-8")
        self.starts = [unbuilt, earlier]
        clean = self.copy(unbuilt, scratch / "clean")
        started = time.monotonic()
        build(clean)
        self.seconds, self.clean = time.monotonic() - started, contents(clean)
        self.bytes_needed = size(clean) - size(unbuilt)

    def copy(self, start: Path, root: Path) -> Path:
        shutil.rmtree(root, ignore_errors=True)
        return shutil.copytree(start, root)

    def accident(self, kind: str, start: Path, rng: random.Random) -> tuple[str, list[str]]:
        while True:
            root = self.copy(start, self.scratch / "trial")
            running, moment = RunningBuild(root), rng.uniform(0.01, 1) * self.seconds
            with suppress(subprocess.TimeoutExpired):
                running.process.wait(moment)
            if running.process.returncode is None:
                break
        getattr(running, kind)()
        status, said = running.finish()
        wrong = [f"left running: {command}" for command in running.survivors(patience=5)]
        if kind == "ctrl_c" and status not in (0, 130, -2):
            wrong.append(f"exit status {status}")
        return f"at {moment:.1f} s, in {last_step(said)}", wrong + self.aftermath(root, start, said)

    def full_disk(self, disk: Path, start: Path, rng: random.Random) -> tuple[str, list[str]]:
        root, ballast = self.copy(start, disk / "trial"), disk / "ballast"
        free = int(rng.random() ** 2 * self.bytes_needed)  # the early stages write little
        ballast.write_bytes(bytes(shutil.disk_usage(disk).free - free))
        environment = os.environ | ({"TMPDIR": str(disk)} if rng.random() < 0.5 else {})
        running = RunningBuild(root, environment=environment)
        status, said = running.finish()
        ballast.unlink()
        wrong = [f"left running: {command}" for command in running.survivors(patience=5)]
        if status and not re.search("No space left|disk is full|pandoc cannot", said):
            wrong.append(f"the cause is not named: {said}")
        wrong += self.aftermath(root, start, said)
        shutil.rmtree(root)
        return f"with {free // 1000} kB, status {status} in {last_step(said)}", wrong

    def two_at_once(self, start: Path, rng: random.Random) -> tuple[str, list[str]]:
        root, delay = self.copy(start, self.scratch / "trial"), rng.random() ** 4 * self.seconds / 2
        first = RunningBuild(root)
        time.sleep(delay)
        second = RunningBuild(root)
        ends = [first.finish(), second.finish()]
        wrong = [said for status, said in ends if status]
        if sorted(len(steps(said)) for _, said in ends) != [0, 3]:
            wrong.append("the work was not done exactly once")
        return f"{delay:.1f} s apart", wrong + differing(contents(root), self.clean)

    def aftermath(self, root: Path, start: Path, said: str) -> list[str]:
        before, now = contents(start), contents(root)
        changed = differing(before, now)
        sources = ("data/", "notebooks/", "reports/templates/")
        wrong = [f"touched {name}" for name in changed if name.startswith(sources)]
        new = [name for name in changed if DOCUMENT.fullmatch(name)]
        wrong += [f"half-written {name}" for name in new if now.get(name) != self.clean[name]]
        old = [name for name in now if DOCUMENT.fullmatch(name) and now[name] != self.clean[name]]
        marked = now.get("reports/a/OUT_OF_DATE.txt") is not None
        if old and any("/results/" in name for name in changed) and not marked:
            wrong.append("old documents look current")
        if re.search(r'File ".*[/\\]shigen[/\\](?!__)', said):  # Python's own start is not ours
            wrong.append(said)
        status, resumed = RunningBuild(root).finish()
        wrong += [resumed] if status else []
        wrong += [f"reran {step}" for step in steps(said)[:-1] if step in steps(resumed)]
        if "pid" in (root / ".dvc/tmp/rwlock").read_text("utf-8"):
            wrong.append("a DVC lock is left")
        return wrong + [f"{name} differs" for name in differing(contents(root), self.clean)]


def build(root: Path) -> None:
    status, said = RunningBuild(root).finish()
    if status:
        sys.exit(said)


def size(root: Path) -> int:
    return sum(path.stat().st_size for path in root.rglob("*") if path.is_file())


def steps(said: str) -> list[str]:
    return re.findall(r": running (\S+)", said)


def last_step(said: str) -> str:
    return (steps(said) or ["the start"])[-1]


def run(trials: Trials, options: argparse.Namespace) -> Iterator[tuple[str, str, list[str]]]:
    rng = random.Random(options.seed)
    for number in range(options.full_disks if options.small_disk else 0):
        yield "full_disk", *trials.full_disk(options.small_disk, trials.starts[number % 2], rng)
    for number in range(options.kills):
        turn, kind = divmod(number, len(ACCIDENTS))
        yield ACCIDENTS[kind], *trials.accident(ACCIDENTS[kind], trials.starts[turn % 2], rng)
    for start in trials.starts:
        yield "two_at_once", *trials.two_at_once(start, rng)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--kills", type=int, default=28, help="every fourth is a Ctrl-C")
    parser.add_argument("--full-disks", type=int, default=8)
    parser.add_argument("--small-disk", type=Path, metavar="DIR")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.small_disk and shutil.disk_usage(options.small_disk).total > LARGEST_SMALL_DISK:
        sys.exit(f"{options.small_disk} is on a disk of over 200 MB, which this will not fill")
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for kind, when, wrong in run(Trials(Path(scratch)), options):
            print(f"{kind} {when}: {'; '.join(wrong) or 'ok'}", flush=True)
            failed += bool(wrong)
    sys.exit(f"{failed} trials failed" if failed else 0)


if __name__ == "__main__":
    main()

"""Write data/sim_aji/tables, the simulated statistics that its authors' text places.

Run `python tools/simulate_aji_fishery.py`. The stock's own catch is shared out among three areas,
and its effort is that catch over its CPUE index, so both agree with the assessment's inputs.
"""

from pathlib import Path

import numpy as np
import pandas as pd

SEED = 1
FOLDER = Path(__file__).resolve().parents[1] / "data" / "sim_aji"
AREAS = {"北部": 0.3, "中部": 0.5, "南部": 0.2}
WITHHELD_YEARS = (1988, 1989)
SURVEY_YEARS = range(2015, 2020)
STRATA = {"100 m未満": 0.6, "100 m以上": 0.4}
STATIONS, TONNES_PER_HAUL = 150, 10


def write(name: str, *lines: list[object]) -> None:
    text = "".join(",".join(map(str, line)) + "\n" for line in lines)
    (FOLDER / "tables" / name).write_text(text, "utf-8", newline="\n")


def main() -> None:
    random = np.random.default_rng(SEED)
    numbers, weight, index = (
        pd.read_csv(FOLDER / f"{name}.csv", index_col=0) for name in ("caa", "waa", "index")
    )
    catch = (numbers * weight).sum().round().astype(int)  # 百万尾 × g = tonnes
    rows: list[list[object]] = []
    for year, total in catch.items():
        shares = random.dirichlet(120 * np.array(list(AREAS.values())))
        parts = [int(part) for part in random.multinomial(total, shares)]
        withheld = int(str(year)) in WITHHELD_YEARS
        rows.append([year, parts[0], *(["x", "x"] if withheld else parts[1:]), total])
    header = ["年", "漁獲量（トン）", "", "", ""], ["", *AREAS, "合計"]
    write(
        "catch_by_area.csv", *header, *rows, ["注：xは秘匿を想定した値であり、合計には含まれる。"]
    )

    cpue = TONNES_PER_HAUL * index.loc["age1plus_cpue"].dropna()
    effort: list[list[object]] = [
        [year, round(catch[year] / cpue[year]), f"{cpue[year]:.1f}"]
        if year in cpue
        else [year, "-", "-"]
        for year in catch.loc[cpue.index[0] :].index
    ]
    write("effort.csv", ["年", "網数（網）", "CPUE（トン/網）"], *effort)

    strata = [(area, depth, a * d) for area, a in AREAS.items() for depth, d in STRATA.items()]
    tows = random.binomial([[round(STATIONS * s)] for *_, s in strata], 0.9, (6, len(SURVEY_YEARS)))
    rows = [[area, depth, *row] for (area, depth, _), row in zip(strata, tows, strict=True)]
    write(
        "survey_tows.csv", ["海域", "水深", *SURVEY_YEARS], *rows, ["合計", "", *tows.sum(axis=0)]
    )


if __name__ == "__main__":
    main()

"""The tables that set assumptions and harvest scenarios beside the base."""

from collections.abc import Mapping, Sequence
from functools import partial

from shigen.analysis import Tables
from shigen.results.facts import Fact, Facts
from shigen.results.table import Cell, Piece, Table
from shigen.stock.units import Units

RATIOS = {"ssb_ratio": "親魚量の目標比", "b_ratio": "資源量の目標比", "f_ratio": "漁獲圧の目標比"}
_MOST_COLUMNS = 6  # of values; more are laid out as two tables
_LARGEST_AAV = 10  # reopening after a near closure multiplies the catch almost without limit
_UNSOUND = "「要検証」は、点検で重大な問題が見つかったケースである。"


def marked(case: Facts) -> str:
    """Return a case's label, with a warning if it is unsound."""
    return str(case["label"]) + "［要検証］" * case["unsound"]


def changes(facts: Facts) -> Table:
    """Lay out what each case changed, and note the checks that only it fails."""
    rows: list[list[Cell]] = [
        [
            case["label"] + "［計算不能］" if case["failed"] else marked(case),
            [piece for sentence in case["changes"] for piece in ("\n", *sentence)][1:]
            or "設定は基本ケースと同じである。",
        ]
        for case in facts["cases"]
    ]
    notes = [
        f"「{case['label']}」で新たに要確認となった点検項目：{'、'.join(case['doubts'])}"
        for case in facts["cases"]
        if case["doubts"]
    ]
    return Table(["ケース", "基本ケースからの変更"], rows, left=[0, 1], notes=notes, boxed=True)


def of_assumptions(facts: Facts, units: Units) -> Tables:
    def mass(name: str) -> str:
        return f"{name}\n（{units.mass_unit}）"

    an = "案" * facts["proposed"]
    status = {
        "latest_biomass": mass("資源量"),
        "latest_ssb": mass("親魚量"),
        **{key: name.replace("の", "の\n") for key, name in RATIOS.items()},
        "level": "資源水準\n（%）",
    }
    advice = {
        "target": mass(f"目標管理\n基準値{an}"),
        "limit": mass(f"限界管理\n基準値{an}"),
        "target_catch": mass("目標での\n漁獲量"),
        "abc": mass(facts["term"]),
    }
    cases = [facts["base"], *facts["worked_out"]]
    status, advice = (
        {key: title for key, title in columns.items() if any(case[key] for case in cases)}
        for columns in (status, advice)
    )
    ranks, year = (
        facts["measure"] * bool(facts["ranked"]),
        "year" if "abc" in advice else "latest_year",
    )
    if len(status | advice) > _MOST_COLUMNS:
        yield "status", partial(_by_case, cases, status, "latest_year", "", units)
        yield "advice", partial(_by_case, cases, advice, year, ranks, units)
    elif status | advice:
        yield "results", partial(_by_case, cases, status | advice, year, ranks, units)


def _by_case(
    cases: Sequence[Facts], columns: Mapping[str, str], year: str, ranks: str, units: Units
) -> Table:
    """`year` gets a column if the cases differ in it, and so does the change in what `ranks`."""
    header, rows = ["ケース", *columns.values()], [_row(case, *columns) for case in cases]
    if len({case[year] for case in cases} - {None}) > 1:
        header.insert(1, units.year_label)
        rows = [
            [row[0], case[year] or "-", *row[1:]] for row, case in zip(rows, cases, strict=True)
        ]
    if ranks:
        header.append(f"{ranks}の\n変化\n（%）")
        rows = [[*row, _signed(case)] for row, case in zip(rows, cases, strict=True)]
        rows[0][-1] = "-"
    notes = ["漁獲圧の目標比は、目標管理基準値に対応する漁獲圧に対する比である。"] * (
        "f_ratio" in columns
    )
    return _table(header, rows, cases, notes)


def _row(case: Facts, *keys: str) -> list[Cell]:
    return [marked(case), *(case[key] or "-" for key in keys)]


def _signed(case: Facts) -> Cell:
    if case["change"] is None:
        return "-"
    return ["+", case["change"]] if case["moved"] and case["change"] > 0 else case["change"]


def _table(
    header: Sequence[str | int], rows: list[list[Cell]], cases: Sequence[Facts], notes: list[str]
) -> Table:
    notes = notes + [_UNSOUND] * any(case["unsound"] for case in cases)
    return Table(header, rows, left=[0], bold=[0], notes=notes, right=range(1, len(header)))


def of_scenarios(facts: Facts, units: Units) -> Tables:
    cases = [facts["base"], *facts["worked_out"]]
    for name, key in (("scenario_catch", "catches"), ("scenario_ssb", "ssb")):
        rows: list[list[Cell]] = [[marked(case), *case[key]] for case in cases]
        yield name, partial(_table, ["ケース", *facts["years"]], rows, cases, [])
    yield "scenario_scores", partial(_scores, cases, facts, units)


def _scores(cases: Sequence[Facts], facts: Facts, units: Units) -> Table:
    an, goal = "案" * facts["proposed"], units.year(facts["years"][-1])
    header = ["ケース", "目標達成\n確率\n（%）"]
    notes = [f"目標達成確率は、{goal}の親魚量が目標管理基準値{an}を上回る確率である。"]
    rows = [_row(case, "chance") for case in cases]
    if facts["catch_years"]:
        header += ["限界\nリスク\n（%）", "禁漁\nリスク\n（%）"]
        header += [
            f"平均\n漁獲量\n（{units.mass_unit}）",
            "漁獲量の\n変動\n（%）",
            "半減\nリスク\n（%）",
        ]
        for row, case in zip(rows, cases, strict=True):
            row += _row(case, "risk_limit", "risk_ban", "mean_catch")[1:]
            row += [_capped(case["catch_aav"]), case["risk_catch_halving"] or "-"]
        risks, years = (units.years(facts[f"{what}_years"]) for what in ("risk", "catch"))
        notes += [
            f"限界リスクと禁漁リスクは、{risks}に親魚量が一度でも限界管理基準値{an}"
            f"または禁漁水準{an}を下回る確率である。",
            f"平均漁獲量から右は{years}の値である。漁獲量の変動は前年からの変化率の絶対値の平均、"
            "半減リスクは漁獲量が一度でも前年の半分を下回る確率である。",
        ]
    return _table(header, rows, cases, notes)


def _capped(variation: Fact | None) -> Piece:
    if variation and variation > _LARGEST_AAV:
        return f"{100 * _LARGEST_AAV:,}超"
    return variation or "-"

"""A stated unit or multiplier is applied or named, wherever it stands."""

import pytest

from shigen.errors import InputError
from shigen.stock.settings.data import Source
from shigen.stock.tables.by_year import read_age_column, read_year_table
from shigen.stock.tables.daily import read_daily
from shigen.stock.tables.delimited import parse_grid
from shigen.stock.tables.monthly import read_monthly_catch
from shigen.stock.tables.quantities import Quantity, body_weight, fish, share
from shigen.stock.tables.reader import TableFile
from shigen.stock.tables.yearly import read_history, read_stocking
from tests.stock.support import doubts, grid_of

TONNES = {
    1: "トン|t|ton|tonnes|MT|㌧|屯|トン/年|metric tons|湿重量トン",
    1e-3: "kg|ｋｇ|㎏|Kg|キロ|キログラム",
    10: "10トン|十トン|10t",
    100: "100t|１００ｔ|100 t|百トン|百t|100トン|×100t|x100 t|10^2 t|10²トン|hundred tonnes|×100",
    1e3: "千トン|千ｔ|千㌧|千屯|1,000トン|1000 t|1千トン|kt|キロトン|×10³t|10^3トン|10**3 t|1e3 t"
    "|千|×1,000|x1000|t×1000|'000 t|000 tonnes|thousand tons|thousands of tonnes|1000 MT|1000s",
    1e4: "万トン|万t|1万トン|10,000t|10^4 t|10千トン",
    1e5: "10万トン|十万トン",
    1e6: "百万トン|100万トン|million tonnes",
}
# The title, heading, row of units and note of a table.
PLACES = [
    ("単位：{}", "漁獲量", "", ""),
    (",,（単位 {}）", "漁獲量", "", ""),
    ("表1　漁獲量（{}）とCPUE（kg/網）", "漁獲量", "", ""),
    ("# Unit: {}", "漁獲量", "", ""),
    ("", "漁獲量（{}）", "", ""),
    ("", "漁獲量【{}】", "", ""),
    ("", "漁獲量", "単位,{},kg/網", ""),
    ("", "漁獲量", ",（{}）,", ""),
    ("", "漁獲量", "", "注：単位は{}。2001年は暫定値"),
]


def history(title="", heading="漁獲量", units="", note="", **declared):
    rows = [title.split(",", 2) if title[:1] == "," else [title], ["年", heading, "CPUE"]]
    units = [units[: units.find(",")], *units.partition(",")[2].rsplit(",", 1)]
    grid = grid_of([*rows, units, [2000, 583, 1.5], [2001, 607, 2], [note]], **declared)
    values = read_history(grid, {"catch_t": heading}, "百万尾").values
    assert values.loc["CPUE"].tolist() == [1.5, 2]
    return values.loc["catch_t", 2000] / 583, doubts(grid)


@pytest.mark.parametrize("place", PLACES, ids="".join)
def test_every_spelling_is_applied_in_every_place(place):
    for scale, spellings in TONNES.items():
        for unit in spellings.split("|"):
            assert history(*(text.format(unit) for text in place)) == (pytest.approx(scale), []), (
                unit
            )


@pytest.mark.parametrize(
    ("words", "scale"),
    [
        ({"heading": "漁獲量 千トン"}, 1e3),
        ({"heading": "漁獲量千t"}, 1e3),
        ({"heading": "catch_kt"}, 1e3),
        ({"heading": "catch_1000t"}, 1e3),
        ({"heading": "catch_kg"}, 1e-3),
        ({"heading": "漁獲量/100トン"}, 100),
        ({"heading": "漁獲量（トン）（×1000）"}, 1e3),
        ({"heading": "漁獲量（太平洋、万トン）"}, 1e4),
        ({"title": "Catch in thousand tonnes"}, 1e3),
        ({"title": "千トン単位"}, 1e3),
        ({"title": "漁獲量（100トン単位）"}, 100),
        ({"title": "単位千トン"}, 1e3),
        ({"title": "（単位）百トン"}, 100),
        ({"title": "単位：千トン、kg/網"}, 1e3),
        ({"title": "単位：資源量は万トン、漁獲量は千トン、加入量は億尾"}, 1e3),
        ({"title": "1990年以降の漁獲量（千トン）"}, 1e3),
        ({"title": "漁獲量（千トン）とCPUE（kg）"}, 1e3),
        ({"note": "※数値は千トンで示した。"}, 1e3),
        ({"note": "注）漁獲量の単位は百トンである"}, 100),
        ({"title": "単位：100t　出典：農林統計　2001年は暫定値"}, 100),
        ({"title": "漁獲量の単位：千トン　CPUEの単位：kg"}, 1e3),
        ({"title": "表1 漁獲量の推移（100t）"}, 100),
        ({"title": "マアジ太平洋系群（千トン）"}, 1e3),
        ({"heading": "太平洋（1000トン）"}, 1e3),
        ({"note": "※表中の数値は千トン"}, 1e3),
        ({"heading": "漁獲量（千トン：暦年）"}, 1e3),
        ({"heading": "Catch (kt yr-1)"}, 1e3),
        # These state no unit of the catch.
        ({"title": "19トン型まき網（80トン以上を除く）の漁獲量"}, 1),
        ({"title": "千葉県と広尾の動物プランクトン"}, 1),
        ({"title": "単位努力量当たり漁獲量（2000年=100）"}, 1),
        ({"title": "(g) 漁獲量（1）"}, 1),
        ({"title": "CPUEの単位はkg/網"}, 1),
        ({"title": "漁獲量とCPUE（トン/網）"}, 1),
        ({"note": "注：2001年のTACは10万トン"}, 1),
        ({"note": "注：ロシアの漁獲（100トン）を含む。千トン未満の県は除く"}, 1),
        ({"note": "注：2001年の漁獲量は100トン"}, 1),
        ({"heading": "漁獲量（暫定）"}, 1),
        ({"title": "管理単位：太平洋系群"}, 1),
        ({"title": "漁獲量と努力量（隻）"}, 1),
        ({"title": "漁獲量と金額（千円）"}, 1),
        ({"title": "漁獲可能量（10万トン）"}, 1),
        ({"title": "目合（100）"}, 1),
        ({"title": "階層：100トン"}, 1),
    ],
)
def test_the_words_around_a_unit(words, scale):
    assert history(**words) == (pytest.approx(scale), [])


@pytest.mark.parametrize(
    ("words", "scale"),
    [
        ({"note": "注：2000年以前は千トン"}, 1),
        ({"note": "注：数値は1000倍したもの"}, 1),
        ({"note": "注：千トン単位の統計から引用"}, 1),
        ({"title": "単位：千トン", "heading": "漁獲量（トン）"}, 1),
        ({"title": "単位：千トン", "heading": "catch_t"}, 1e3),
        ({"title": "単位：千トン", "note": "単位：トン"}, 1),
        ({"title": "資源量の推定結果（千トン）"}, 1),
        ({"title": "単位：千尾"}, 1),
        ({"title": "単位：箱", "heading": "catch_t"}, 1),
        ({"heading": "漁獲量（1/1000）"}, 1),
        # These may be a class of vessel, an amount, or the unit of something else.
        ({"title": "沖底（10トン）"}, 1),
        ({"title": "漁獲量（沖底、10トン）"}, 1),
        ({"title": "漁獲量の上限（1万トン）"}, 1),
        ({"title": "1箱（10kg）"}, 1),
        ({"title": "（10トン）沖底"}, 1),
        ({"title": "最大漁獲量（10万トン）"}, 1),
        ({"title": "表3は千トン"}, 1),
        ({"title": "前年比（×100）"}, 1),
        ({"title": "TAC（万トン）との比較"}, 1),
        ({"heading": "沖底（10トン）"}, 1),
        ({"heading": "漁獲量 100トン"}, 1),
        ({"note": "注：表3の単位は千トン"}, 1),
        ({"note": "注：韓国の漁獲量（千トン）はFAOによる"}, 1),
        ({"note": "出典：農林水産統計（千トン）"}, 1),
        ({"note": "目標漁獲量 1万トン"}, 1),
    ],
)
def test_a_unit_in_doubt_is_critical_until_it_is_declared(words, scale):
    assert history(**words) == (scale, [("stated_unit", True)])
    assert history(**words, unit="100t") == (100, [])


@pytest.mark.parametrize(
    "words",
    [
        {"title": "単位：箱"},
        {"title": "単位：500t"},
        {"title": "Unit: Mt"},
        {"title": "単位：ひゃくとん"},
        {"heading": "漁獲量（千尾）"},
        {"heading": "漁獲量（千箱）"},
        {"heading": "漁獲量（五百トン）"},
        {"heading": "漁獲量（×103トン）"},
        {"heading": "漁獲量（トン/月）"},
        {"units": "単位,たる,"},
    ],
)
def test_a_unit_that_cannot_be_converted_is_critical(words):
    assert history(**words) == (1, [("stated_unit", True)])
    assert history(**words, unit={"catch_t": "kg"}) == (1e-3, [])


def test_each_series_takes_the_unit_of_its_own_kind_and_name():
    grid = grid_of(
        [
            ["漁獲量・北部（千トン）、親魚量（万トン）、加入量（億尾）、漁獲割合（%）"],
            ["年", "漁獲量", "北部", "親魚量", "加入量", "漁獲割合"],
            [2000, 1, 1, 1, 1, 25],
        ]
    )
    ours = ["catch_t", "catch_north_t", "ssb_t", "recruits", "exploitation_rate"]
    names = dict(zip(ours, (cell.text for cell in grid.rows[1][1:]), strict=True))
    values = read_history(grid, names, "百万尾").values[2000]
    assert (values[ours].tolist(), doubts(grid)) == ([1e3, 1e3, 1e4, 100, 0.25], [])


def test_a_unit_beside_one_of_shigens_own_names():
    grid = parse_grid("year,CATCH_T (×1000),recruits (千尾)\n2000,2,3\n", "history.csv")
    assert read_history(grid, {}, "尾").values[2000].to_dict() == {"catch_t": 2e3, "recruits": 3e3}
    grid = parse_grid("year,catch_t,catch_t (千トン)\n2000,2100,2\n", "history.csv")
    assert read_history(grid, {}, "尾").values.loc["catch_t", 2000] == 2100


def test_a_remark_in_one_row_and_an_index_that_changes_its_unit_are_named():
    grid = parse_grid("year,catch_t,備考\n2000,2,千トン\n2001,3000,\n", "history.csv")
    assert read_history(grid, {}, "尾").values.loc["catch_t"].tolist() == [2, 3000]
    assert doubts(grid) == [("stated_unit", True)]
    grid = parse_grid("year,index,value,unit\n2000,a,2,kg/網\n2001,a,3,t/網\n", "index.csv")
    read_year_table(grid, "name")
    assert doubts(grid) == [("stated_unit", True)]


def at_age(title, holds, **declared):
    grid = grid_of([[title], ["年齢", 2000, 2001], [0, 20, 30], [1, 80, 90]], **declared)
    return read_year_table(grid, "age", holds=lambda _: holds).values.loc[0, 2000], doubts(grid)


@pytest.mark.parametrize(
    "unit", ["千尾", "1000尾", "×10³尾", "千匹", "千個体", "×1000", "thousand fish", "thousands"]
)
def test_a_table_at_age_must_be_in_the_unit_that_the_settings_give(unit):
    title = f"漁獲尾数（{unit}）"
    assert at_age(title, fish("catch_at_age", "千尾", "units.numbers")) == (20, [])
    millions = fish("catch_at_age", "百万尾", "units.numbers")
    if unit == "千尾":
        with pytest.raises(InputError, match=r"but `units.numbers` is 百万尾.*unit: "):
            at_age(title, millions)
    else:
        assert at_age(title, millions) == (20, [("stated_unit", True)])
    assert at_age(title, millions, unit="千尾") == (0.02, [])


def test_other_tables_at_age():
    catch = fish("catch_at_age", "千尾", "units.numbers")
    assert at_age("年齢別漁獲量（千トン）", catch) == (20, [("stated_unit", True)])
    assert at_age("漁獲量（トン）と体重（g/尾）", body_weight("g", "units.weight")) == (20, [])
    assert at_age("体重と資源量（トン）", body_weight("g", "key")) == (20, [("stated_unit", True)])
    assert at_age("成熟率（％）", share("maturity")) == (0.2, [])
    assert at_age("自然死亡係数（/年）", Quantity()) == (20, [])
    assert at_age("自然死亡係数（/月）", Quantity()) == (20, [("stated_unit", True)])
    assert at_age("単位：1/年", Quantity()) == (20, [])
    assert at_age("年齢別漁獲量（千尾）", catch) == (20, [])
    assert at_age("漁獲係数（×100）", Quantity()) == (20, [("stated_unit", True)])
    assert at_age("漁獲係数（×100）", Quantity(), unit="0.01") == (0.2, [])


def test_ages_in_different_units_are_each_converted():
    grid = parse_grid("年齢,単位,2000,2001\n0,g,20,30\n1,kg,1.5,2\n", "waa.csv")
    table = read_year_table(grid, "age", holds=lambda _: body_weight("g", "units.weight"))
    assert table.values[2000].tolist() == [20, 1500]


def test_a_column_of_values_by_age():
    grid = parse_grid("年齢,成熟率(%)\n0,25\n1,100\n", "maa.csv")
    assert read_age_column(grid, share("maturity")).tolist() == [0.25, 1]
    grid = parse_grid("年齢,成熟率(%)\n0,0.25\n1,1\n", "maa.csv")
    assert read_age_column(grid, share("maturity")).tolist() == [0.25, 1]
    assert doubts(grid) == [("stated_unit", False)]
    grid = parse_grid("age,weight_kg\n0,2\n1,3\n", "w")
    assert read_age_column(grid, body_weight("g", "key")).tolist() == [2, 3]
    assert doubts(grid) == [("stated_unit", True)]


@pytest.mark.parametrize(
    ("name", "scale", "is_named"),
    [
        ("漁獲量（千トン）", 1e3, False),
        ("history (100)", 1, False),
        ("catch_10t", 1, True),
        ("沖底（10トン）", 1, True),
        ("aji_g", 1, True),
    ],
)
def test_a_files_name_gives_a_unit_only_with_what_it_measures(name, scale, is_named):
    grid = TableFile("年,漁獲量\n2000,1\n".encode(), f"{name}.csv").grid(Source(file="a.csv"))
    assert read_history(grid, {"catch_t": "漁獲量"}, "尾").values.loc["catch_t", 2000] == scale
    assert doubts(grid) == [("stated_unit", True)] * is_named


def test_stocked_monthly_and_daily_tables():
    grid = parse_grid("年,放流尾数(万尾),添加効率(%)\n2000,300,0.5\n", "stocked.csv")
    survivors, released = read_stocking(
        grid, {"released": "放流尾数", "survival": "添加効率"}, "千尾"
    )
    assert (survivors[2000], released[2000]) == (15, 3000)

    grid = grid_of([["月別漁獲量 単位:100t"], ["年", *range(1, 13)], [2000, *[2] * 12]])
    assert read_monthly_catch(grid).loc[2000].tolist() == [200] * 12

    grid = parse_grid("date,catch (boxes),fleets,closed,trigger\n2004/7/1,5,3,0,9\n", "daily.csv")
    assert (read_daily(grid)["catch_t"].tolist(), doubts(grid)) == ([5], [("stated_unit", True)])

    days = "日付,漁獲量,統数,休漁,閾値(トン)\n2004/7/1,500,3,0,9\n"
    for text in (f"単位:kg\n{days}", f"{days}注:漁獲量の単位はkg\n"):
        grid = parse_grid(text, "daily.csv")
        assert read_daily(grid)[["catch_t", "trigger_t"]].iloc[0].tolist() == [0.5, 9]
        assert doubts(grid) == []

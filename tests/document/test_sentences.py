"""What the documents say of a collapsed stock, and of a barely fished one."""

import re

import numpy as np
import pytest

from shigen import Origin, read_stock
from shigen.document.language import Printer, make_environment
from shigen.document.overview import stock_entry
from shigen.document.tracing import Tracer, untraced
from shigen.results.facts import DOUBTED
from shigen.results.rounding import number_text
from shigen.stock.units import Units
from shigen.workspace import Workspace
from tests.document.worded import DOCUMENTS, SECTIONS, plain, run_without_figures, worded
from tests.projection.stocks import YEARS, write_stock
from tests.support import ROOT

pytestmark = pytest.mark.slow


def documents(root, **changes):
    sandbox = worded(root, **changes)
    return [plain(sandbox.assembled(name)).replace(DOUBTED.words, "") for name in DOCUMENTS]


def test_a_collapsed_stock_is_closed_but_never_printed_as_gone(tmp_path):
    def collapse(numbers, _):
        numbers *= np.geomspace(1, 3e-5, numbers.shape[1])

    annual, meeting, digest = documents(tmp_path, tables=collapse, display={"mass": "千トン"})
    assert "（ABC）は0千トン（禁漁）である" in annual
    assert "同年は禁漁となる。したがって、ABCは0千トンである" in annual
    assert "限界管理基準値案および禁漁水準案を下回る |" in annual
    assert re.search("親魚量は2000年の[0-9]+千トンから.*減少", annual)
    assert "2019年には期間中で最低の0.0" in annual
    assert "2021年は禁漁となる" in meeting
    assert "2021年は禁漁となり" in digest
    for text in (annual, meeting, digest):
        assert "禁漁水準案をも下回っている" in text
        assert not re.search(r"親魚量[は（]0(\.0+)?[千万]トン|の0\.0+倍", text)
    entry = stock_entry(Workspace(tmp_path), read_stock(tmp_path / "data/stock"), outdated=False)
    assert (entry["status_year"], entry["abc_year"], entry["abc"]) == (2019, 2021, 0)
    assert 0 < entry["b_ratio"] < 0.001


def test_a_barely_fished_stocks_msy_is_called_an_extrapolation(tmp_path):
    annual, meeting, digest = documents(tmp_path, scale=2, f=[1e-4, 2e-4, 4e-4, 4e-4])
    for text in (annual, meeting):
        assert "Fmsyを上回った年はなく、親魚量が目標管理基準値案を下回った年もなかった" in text
        assert "外挿を含む" in text
    for text in (annual, meeting, digest):
        assert not re.search(r"Fmsyの0\.0+倍|は0\.0%|順に0\.00、|禁漁とな", text)


@pytest.mark.parametrize("kind", ["mass", "numbers", "ratio", "rate", "f"])
def test_a_small_value_keeps_a_digit(kind):
    units = Units(mass_unit="トン")
    for value in 10 ** np.random.default_rng(0).uniform(-3, 1, 200):
        text = number_text(Origin("a.csv")(value / (100 if kind == "rate" else 1), kind), units)
        assert value / 2 <= float(text) <= 2 * value


def test_fixed_catches_and_limits_are_told_wherever_the_rule_is(tmp_path):
    changes = {"catch_t": {"2021-2023": 90_000}, "catch_change": {"lower": 0.8, "upper": 1.2}}
    _, meeting, digest = documents(tmp_path, **{f"projection__{k}": v for k, v in changes.items()})
    for text in (meeting.partition("# 1.")[0], digest):
        assert re.search("2021～2023年の漁獲量は9(0千|.0万)トンと仮定した", text)
        assert "前年の80%以上120%以下に制限した" in text
    for text in (meeting, digest):
        assert set(re.findall(r"(\d+)年から適用した", text)) == {"2024"}
        assert not re.search("(?<!を除いて)現状の漁獲圧を続けた場合[、に]", text)
    assert "漁獲圧※ |" in digest
    assert "※ 2021～2023年は他の行と同じ漁獲量を仮定" in digest


@pytest.fixture(scope="module")
def overfished(tmp_path_factory):
    """A stocked fish, whose typed current F is far above that of the years that it names."""
    root = tmp_path_factory.mktemp("overfished")
    folder = write_stock(
        root,
        f=[0.6, 1.5, 2, 2],
        tables=lambda numbers, _: numbers.update(0.7 * numbers[[2000]]),
        documents=DOCUMENTS,
        data__stocked="stocked.csv",
        current={"years": "2017-2019", "f": [2, 4, 6, 6]},
        recruitment={"adopted": "m", "models": {"m": {"form": "hockey_stick"}}, "replicates": 20},
        projection__until=2045,
        projection__recruits={2020: [3000]},
    )
    (folder / "stocked.csv").write_text("year,survivors\n" + "".join(f"{y},100\n" for y in YEARS))
    sandbox = run_without_figures(root, folder, *SECTIONS)
    return sandbox, *(plain(sandbox.assembled(name)) for name in DOCUMENTS)


def test_the_digest_says_where_current_f_leads_in_the_end(overfished):
    sandbox, _, _, digest = overfished
    (last,) = sandbox.results.read("projection/current_f").query("year == 2045").to_dict("records")
    assert last["p_above_limit"] < 0.05
    assert re.search(
        "2045年まで続けると、.*?(限界管理基準値|禁漁水準)案を下回り、.*?より少ない", digest
    )


def test_a_typed_current_f_is_not_labelled_by_years_whose_mean_it_is_not(overfished):
    _, annual, meeting, digest = overfished
    assert "2017～2019年の漁獲係数の平均とは異なる" in meeting
    assert not re.search("漁獲圧（2017|2017～2019年を代表|F2017", annual + meeting + digest)


def test_an_assumed_recruitment_is_called_so_beside_the_abc(overfished):
    sandbox, _, meeting, digest = overfished
    (assumed,) = sandbox.results.read_facts("projection")["abc_basis"]["assumed"]
    share = f"{100 * assumed['share'].value:.0f}%"
    for text in (meeting.partition("まとめ {")[2], digest):
        assert f"2021年の漁獲量のうち、{share}は2020年の加入量の仮定値" in text


def test_a_target_above_every_past_biomass_is_remarked_in_every_summary(overfished):
    sandbox, *texts = overfished
    target = sandbox.results.read_facts("reference_points")["models"]["m"]["target"]["ssb"]
    assert target > sandbox.results.read("vpa/by_year")["ssb_t"].max()
    for text in texts:
        assert "・算出したSBmsyは過去のどの年の親魚量よりも大きく" in text


def test_stocking_is_told_in_every_document(overfished):
    for text in overfished[1:]:
        assert "放流魚を除いた" in text
        assert "将来の放流は見込んでいない" in text


def test_the_wording_is_not_a_machines(overfished):
    _, annual, meeting, digest = overfished
    faults = (
        r"(\d+)年間.{0,40}年は\1年あ|これを下回るが|([\d,.]+[千万]トン)と\2|すべてのβと年を通じた"
        r"|入力データに含まれない|ABCWG|加入量の中央値、点線"
    )
    for text in (annual, meeting, digest):
        assert not re.search(faults, text)
    abstract, closing = (meeting.partition(heading)[2] for heading in ("要　約 {", "まとめ {"))
    abstract, closing = (
        set(re.findall("[^。\n]+。", p.split("\n# ")[0])) for p in (abstract, closing)
    )
    assert abstract and closing and not abstract & closing


def test_a_ranking_by_hindcast_says_what_it_does_not_show():
    fact = Origin("comparison/models.csv")
    compared = [
        {"label": label, "rank": rank, "mohn_rho": None, "failed_peels": []}
        | {"hindcast": fact(rank / 2, "ratio"), "biomass_error": fact(error, "percent")}
        for label, rank, error in [("年別", 1, 0.52), ("月別", 2, 0.44), ("VPA", 3, 0.11)]
    ]
    environment = make_environment(ROOT / "reports/templates", Printer(Units(), Tracer("", [])))
    silent = dict.fromkeys(["ref", "figure", "table", "equation"], lambda *_, **__: "")
    text = environment.get_template("annual/comparison_skill.qmd").render(
        compared=compared,
        sound=compared,
        families=["vpa"],
        comparison={"peels": 3, "indices": ["a"], "truth": True},
        **silent,
    )
    text = untraced(text).replace("\\", "")
    assert "資源量の絶対値や管理基準値の正しさではない" in text
    assert "予測スコアで3位のVPAであり、その誤差は11%（他のモデルは44～52%）" in text

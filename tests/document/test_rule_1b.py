"""Under rule 1B, no document or figure speaks of an estimated MSY or of a stock-recruit curve."""

import re

import pytest
from matplotlib.text import Text

import shigen
from shigen.document.overview import stock_entry, write_overview
from shigen.sections.changes.quantities import english, japanese
from tests.document.worded import plain, run_without_figures
from tests.projection.stocks import write_stock

pytestmark = pytest.mark.slow
DOCUMENTS = ["annual", "meeting", "digest", "slides"]
UNTRUE = re.compile(r".{0,20}(?:msy(?!の代替値)|最大持続|再生産(?!成功率)|ホッケー).{0,20}", re.I)
OF_OTHER_THINGS = re.compile(
    r'f_msy|\[\]\{.*?\}|\{#.*?\}|data:[^"]*|(その他の系群|プロダクションモデル)では[^。]*'
)
ADOPTED = {"target_t": 3e5, "limit_t": 2e5, "ban_t": 0, "f_msy": [0.1, 0.3, 0.5, 0.5], "msy_t": 1e5}
POINTS = {"proposed": {"ban": {"share_of_limit": 0.2}}, "pinned": {"adopted": ADOPTED}}


def written(root, **changes):
    return write_stock(
        root, documents=DOCUMENTS, recruitment__models__m={"form": "constant"}, **changes
    )


@pytest.mark.parametrize("kind", POINTS)
def test_the_words(tmp_path, kind):
    mse = {"pairs": [{"truth": "m", "assumed": "m"}], "replicates": 20}
    folder = written(tmp_path, reference_points=POINTS[kind], mse=mse if kind == "pinned" else None)
    sections = ["vpa", "recruitment", "reference_points", "projection", "digest"]
    built = run_without_figures(tmp_path, folder, *sections, *["mse"] * (kind == "pinned"))
    entry = stock_entry(built.workspace, built.stock, outdated=False)
    index = write_overview(built.workspace, [entry]).read_text("utf-8")
    for text in [*(plain(built.assembled(name)) for name in DOCUMENTS), index]:
        assert UNTRUE.findall(OF_OTHER_THINGS.sub("", text)) == []
        assert "加入乱獲" in text
        assert ("Ftarget" if kind == "pinned" else "F30%SPR") in text
    assert japanese(built.stock, "f_ratio") == english(built.stock, "f_ratio") == "F/Ftarget"


def test_the_figures_labels(tmp_path):
    projection = shigen.project(shigen.read_stock(written(tmp_path)))
    labels = {
        text.get_text()
        for section in ("recruitment", "reference_points", "projection")
        for _, draw in projection.results.analysis(section)._figures()
        for text in draw().findobj(Text)
    }
    assert "漁獲圧の比（F/F30%SPR）" in labels
    assert UNTRUE.findall("\n".join(labels)) == []

"""Japanese names for ages and for what an index tracks."""

from collections.abc import Sequence

from shigen.sections.vpa.inputs import VpaInputs
from shigen.stock.spans import runs
from shigen.stock.units import age_label

_TRACKED = {"numbers": "資源尾数", "biomass": "資源量", "ssb": "親魚量", "f": "平均漁獲係数"}
_TIMES = {-2.0: "2年前に遡った", -1.0: "1年前に遡った", 0.5: "年央の", 1.0: "年末の"}


def age_range(inputs: VpaInputs, ages: Sequence[int]) -> str:
    """Return 1歳, 0～2歳 or 2歳以上."""

    def run(first: int, last: int) -> str:
        if inputs.stock.settings.plus_group and last >= inputs.oldest[inputs.last_year]:
            return age_label(first, plus_group=True)
        return age_label(first) if first == last else f"{first}～{age_label(last)}"

    return "・".join(run(first, last) for first, last in runs(ages))


def tracks(inputs: VpaInputs, name: str) -> str:
    """Describe the quantity that an index follows, such as 年央の2歳以上の資源量."""
    index, ages = inputs.settings.indices[name], inputs.index_ages(name)
    when = _TIMES.get(index.timing, f"年初から{index.timing:g}年後の") if index.timing else ""
    who = "" if ages == inputs.stock.ages else f"{age_range(inputs, ages)}の"
    notes = {
        "漁獲前": index.timing > 0 and index.share_fished == 0,
        "選択率で重み付け": index.selected,
        "対象漁業の漁獲比率を考慮": index.catch_share is not None,
        "指標値用の成熟割合による": index.maturity is not None,
    }
    note = "、".join(text for text, applies in notes.items() if applies)
    return when + who + _TRACKED[index.of] + (f"（{note}）" if note else "")

"""Japanese names for what an index tracks."""

from shigen.sections.vpa.inputs import VpaInputs

_TIMES = {-2.0: "2年前に遡った", -1.0: "1年前に遡った", 0.5: "年央の", 1.0: "年末の"}


def tracks(inputs: VpaInputs, name: str) -> str:
    """Describe the quantity that an index follows, such as 年央の2歳以上の資源量."""
    index = inputs.settings.indices[name]
    when = _TIMES.get(index.timing, f"年初から{index.timing:g}年後の") if index.timing else ""
    unfished = "漁獲前" * (index.timing > 0 and index.share_fished == 0)
    return when + inputs.tracks(name, unfished, "指標値用の成熟割合による" * bool(index.maturity))

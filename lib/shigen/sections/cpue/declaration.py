"""What the core knows of `cpue`."""

from collections.abc import Mapping
from typing import Any

from shigen.declaration import Declaration, MadeIndex
from shigen.sections.cpue.settings import CpueSettings, stage_of
from shigen.stock.roll_forward import TO_THE_PRESENT


def _indices(written: Mapping[str, Any]) -> dict[str, MadeIndex]:
    labels = {n: own.get("label") for n, own in written.items() if isinstance(own, Mapping)}
    return {n: MadeIndex(stage_of(n), label and str(label)) for n, label in labels.items()}


SECTION = Declaration(
    settings=CpueSettings,
    order=2,
    document="CPUE標準化",
    makes_indices=_indices,
    own_tables=("cpue.*.logbook", "cpue.*.area_sizes", "cpue.*.cells"),
    own_rows="reading.own_rows",
    inspect="reading.inspect",
    moves={"cpue.*.years": TO_THE_PRESENT},
    api=("analysis.standardise_cpue", "one_index.fit_cpue"),
    analyses={"cpue": "analysis.Indices", "cpue_index": "one_index.CpueIndex"},
)

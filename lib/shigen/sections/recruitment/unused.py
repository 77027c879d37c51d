"""The settings that a rerun of the advice can do without."""

from collections.abc import Mapping
from typing import Any

from shigen.stock.keys import Key, value_at


def unused_keys(written: Mapping[str, Any]) -> list[Key]:
    """Return the models that are only there to be compared with the adopted one."""
    used = {str(value_at(written, ("recruitment", "adopted")))}
    for section in ("reference_points", "projection"):
        used |= set(map(str, value_at(written, (section, "model_average")) or ()))
    models = map(str, value_at(written, ("recruitment", "models")) or ())
    unused = [("recruitment", "models", name) for name in models if name not in used]
    return [*unused, ("recruitment", "change_years")]

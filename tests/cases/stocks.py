"""Small stocks with cases."""

from tests.projection.stocks import write_stock
from tests.support import EXAMPLES, copy_stock

DAMPED = {"label": "変動緩和措置", "catch_rule": {"delta": [0.3, 0.6, 0.3], "max_change": 0.4}}
SMALL = {"reference_points__replicates": 50, "reference_points__years_to_equilibrium": 15}


def aged(parent, **changes):
    return write_stock(parent, **(SMALL | changes))


def indexed(parent, **changes):
    """A stock with a type-2 rule alone."""
    usual = {"production": None, "spict": None, "advice": None, "documents": ["annual"]}
    return copy_stock(EXAMPLES / "hokke_hokkaido", parent, **(usual | changes))

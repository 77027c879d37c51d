"""A stock in two areas, small enough to work by hand.

East: 1.8 is 1.57 times the mean, so δ = 1; γ = 1 + 0.3/1.5; ABC = 1.2 × 1,005 = 1,206 t.
West: 1.0 is just 0.5 times the mean, so δ = 0.9; γ = 1 − 0.5/1.5; ABC = 0.6 × 50 = 30 t.
"""

import pandas as pd

import shigen

AREAS = {
    "east": {"label": "東部", "catch": "east_t", "index": "east", "grade_bounds": [0.7, 1.3]},
    "west": {"label": "西部", "catch": "west_t", "index": "west", "grade_bounds": [0.5, 1.5]},
}
OLD = {"rule": "old2-1", "catch_years": 3, "delta": [1, 0.9, 0.7], "round_to_t": 10, "areas": AREAS}
TYPE2 = {
    "rule": "type2",
    "areas": {name: {**own, "grade_bounds": None} for name, own in AREAS.items()},
}
PAST = "abc_year,assessed_in,east_delta,east_gamma,far_west_delta,far_west_gamma,abc_limit_t\n"
PAST += (
    "2019,2018,0.9,1.1,0.9,0.8,850\n2019,2019,0.9,1.1,0.9,0.8,830\n2020,2019,1,1.2,0.9,0.75,1130\n"
)


def history(**changes):
    columns = {
        "east_t": [500, 600, 700, 600, 500, 700, 800, 905, 1005, 1105],
        "west_t": [90, 80, 90, 80, 90, 80, 70, 60, 50, 40],
        "east": [1, 1, 1, 1, 1, 1, 1, 1.2, 1.5, 1.8],
        "west": [2, 2, 2, 2, 2, 3, 2.5, 2, 1.5, 1],
    }
    table = pd.DataFrame({"year": range(2010, 2020), **columns})
    return table.assign(catch_t=table["east_t"] + table["west_t"]).assign(**changes)


def advice(table=None, rule=OLD, **settings):
    data = {"history": history() if table is None else table}
    stock = shigen.make_stock(name="試験系群", assessment_year=2020, data=data, catch_rule=rule)
    return shigen.apply_catch_rule(stock, **settings)

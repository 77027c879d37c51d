"""The production model in the comparison's terms."""

import numpy as np
import pandas as pd

from shigen.models.delay_difference.posterior import RECENT_YEARS
from shigen.sections.comparison.contenders import Contender
from shigen.sections.comparison_peels.refits import Peels, Row
from shigen.sections.production.fits import Fitted, fit_scenarios, own_settings
from shigen.sections.production.frames import trajectory
from shigen.stock.rules.comparison import Entrant
from shigen.stock.rules.production import FEWEST_VALUES
from shigen.stock.stock import Stock, required


def production_contender(stock: Stock, entrant: Entrant) -> Contender:
    (fitted,) = (own for own in fit_scenarios(stock) if own.scenario == entrant.source)
    curve, by_year = fitted.fit.curve, trajectory(fitted).iloc[:-1]
    recent = by_year.tail(RECENT_YEARS)
    parameters = {
        "r": curve.r,
        "k_t": curve.k,
        "msy_t": curve.msy,
        "bmsy_t": curve.b_msy,
        "fmsy": curve.f_msy,
        "b_ratio": recent["b_ratio"].mean(),
        "f_ratio": recent["f_ratio"].mean(),
    }
    return Contender(
        entrant, True, by_year, parameters, pd.DataFrame(), _peels(stock, entrant, fitted)
    )


def _peels(stock: Stock, entrant: Entrant, fitted: Fitted) -> Peels:
    data, index = fitted.fit.data, own_settings(stock).scenarios[entrant.source].index
    peels: list[Row] = []
    retrospective, hindcast = [], []
    for peeled in range(1, required(stock.settings.comparison, "comparison").peels + 1):
        enough = peeled < len(data.catch) and data.peeled(peeled).count >= FEWEST_VALUES
        if not (peel := fitted.peeled(peeled) if enough else None):
            failure = "no start converged" if enough else "too few index values are left"
            peels.append({"peel": peeled, "converged": False, "failure": failure})
            continue
        peels.append({"peel": peeled, "converged": True})
        *past, following = trajectory(peel).assign(peel=peeled).to_dict("records")
        retrospective += past
        if np.isfinite(observed := data.index[-peeled]):
            hindcast.append(
                {**following, "index": index, "observed": observed, "sigma": peel.fit.sigma}
            )
    return Peels.of_rows(entrant.name, peels=peels, retrospective=retrospective, hindcast=hindcast)

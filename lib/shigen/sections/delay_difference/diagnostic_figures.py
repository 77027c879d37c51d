"""Figures of the delay-difference models' priors, posteriors and chains, drawn by ArviZ."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from shigen.plots import lines, style
from shigen.plots.model_labels import model_label, model_looks, parameter_label, present
from shigen.plots.panels import grid
from shigen.results.facts import Facts
from shigen.sections.delay_difference.model.sampling import arviz
from shigen.stock.units import Units

__all__ = ["chain_ranks", "priors_and_posteriors"]

_RANKED = {"ssb0_t": "SB0", "msy_t": "MSY", "last_biomass_t": "最終年の資源量"}
_PRIOR_BINS = 20


def priors_and_posteriors(
    priors: Mapping[str, pd.DataFrame],
    draws: Mapping[str, pd.DataFrame],
    facts: Facts,
    units: Units,
) -> Figure:
    """Draw each model's posterior densities over the priors, leaving out the indices' sigmas."""
    names = [n for n in present(facts["models"]) if any(n in own for own in priors.values())]
    figure, panels = grid(len(names), columns=3, row_mm=32)
    for panel, name in zip(panels, names, strict=True):
        scale, drawn = units.mass(1.0) if name.endswith("_t") else 1.0, set()
        for model, look in model_looks(facts["models"]).items():
            if name not in priors[model]:
                continue
            if (form := facts["models"][model]["form"]) not in drawn:  # priors differ only by form
                drawn.add(form)
                density, edges = np.histogram(
                    scale * priors[model][name], _PRIOR_BINS, density=True
                )
                panel.stairs(
                    density, edges, fill=True, color=lines.GREY, alpha=0.25, label="事前分布"
                )
            values = scale * draws[model][name].to_numpy()
            arviz().plot_kde(
                values, ax=panel, plot_kwargs={**look, "linewidth": 1}, textsize=8, legend=False
            )
            panel.lines[-1].set_label(look["label"])
        panel.set(xlabel=parameter_label(name, units), yticks=[])
        panel.set_ylim(0, 1.05 * panel.dataLim.ymax)
        style.commas(panel, "x")
    figure.supylabel("確率密度", fontsize=9)
    style.legend_above(figure, 5)
    return figure


def chain_ranks(draws: Mapping[str, pd.DataFrame], facts: Facts) -> Figure:
    """Draw a histogram of each chain's ranks among all the draws. Flat ones have mixed well."""
    figure, panels = grid(len(draws) * len(_RANKED), columns=len(_RANKED), row_mm=19)
    pairs = [(model, name) for model in draws for name in _RANKED]
    for panel, (model, name) in zip(panels, pairs, strict=True):
        by_chain = draws[model].pivot(index="chain", columns="draw", values=name).to_numpy()
        looks = {"ref_line_kwargs": {"linewidth": 0.5}, "bar_kwargs": {"linewidth": 0.2}}
        arviz().plot_rank(
            {name: by_chain}, ax=panel, bins=20, labels=False, colors=lines.BLUE, **looks
        )
        panel.set_title("", loc="center")
        panel.set_title(f"{model_label(facts['models'][model])}：{_RANKED[name]}", fontsize=8)
        panel.set(xticks=[], yticks=[], xlabel="", ylabel="")
    figure.supxlabel("全標本の中での順位", fontsize=9)
    figure.supylabel("チェーン", fontsize=9)
    return figure

"""The values that the report prints, read back from the saved tables."""

from typing import Any

import pandas as pd

from shigen.assessment import STATUS_YEARS
from shigen.results.facts import Fact, Kind, Origin
from shigen.results.store import ReadOnlyResults
from shigen.sections.comparison.rules import compared_models
from shigen.sections.delay_difference.facts import Facts, intervals, kind_of
from shigen.stock.roles import FittedModel
from shigen.stock.stock import Stock, required


def origin(table: str, **row: object) -> Origin:
    return Origin(f"comparison/{table}.csv", **row)


def section_facts(stock: Stock, results: ReadOnlyResults) -> Facts:
    """Return the section's facts. Each model's are under `models`."""
    settings = required(stock.settings.comparison, "comparison")
    tables = {
        name: dict(list(results.read(f"comparison/{name}").groupby("model", sort=False)))
        for name in ("models", "parameters", "by_year", "peels", "hindcast_by_index", "sensitivity")
    }
    models = {
        own.name: _model(own, {name: table.get(own.name) for name, table in tables.items()})
        for own in compared_models(stock)
    }
    truth = vars(settings.truth) if settings.truth else {}
    years = {tuple(model["recent_years"]) for model in models.values()}
    indices = dict.fromkeys(index for model in models.values() for index in model["by_index"])
    return {
        "models": models,
        "peels": settings.peels,
        "recruit_age": stock.ages[0] if stock.ages else 0,
        "recent_years": years.pop() if len(years) == 1 else None,
        "indices": {name: _index_label(stock, name) for name in indices},
        "truth": {key: Origin("stock.yaml")(value, kind_of(key)) for key, value in truth.items()},
    }


def _model(listed: FittedModel, own: dict[str, Any]) -> Facts:
    name, row = listed.name, own["models"].iloc[0]

    def score(column: str, kind: Kind) -> Fact | None:
        return None if pd.isna(row[column]) else origin("models", model=name)(row[column], kind)

    def rows(table: str) -> list[Any]:
        return [] if own[table] is None else list(own[table].to_dict("records"))

    last, refit = own["by_year"].iloc[-1], own["sensitivity"]
    return {
        "label": listed.label,
        "family": listed.family,
        "converged": bool(row["converged"]),
        **{key: score(key, "ratio") for key in ("b_ratio", "f_ratio", "mohn_rho", "hindcast")},
        "biomass_error": score("biomass_error", "percent"),
        "rank": None if pd.isna(row["rank"]) else int(row["rank"]),
        "unranked": None if pd.isna(row["unranked"]) else row["unranked"],
        "failed_peels": [peel["peel"] for peel in rows("peels") if not peel["converged"]],
        "recent_years": own["by_year"]["year"].tail(STATUS_YEARS).tolist(),
        "last_biomass": origin("by_year", model=name, year=last["year"])(last["biomass_t"], "mass"),
        "parameters": {
            key: origin("parameters", model=name, parameter=key)(value, kind_of(key))
            for key, value in ((one["parameter"], one["estimate"]) for one in rows("parameters"))
        },
        "by_index": {
            one["index"]: origin("hindcast_by_index", model=name, index=one["index"])(
                one["hindcast"], "ratio"
            )
            for one in rows("hindcast_by_index")
        },
        "sensitivity": None
        if refit is None
        else {
            "converged": bool(refit["converged"].all()),
            "parameters": intervals(refit, "comparison/sensitivity.csv", model=name),
        },
    }


def _index_label(stock: Stock, name: str) -> str:
    labels = (model.index_labels.get(name) for model in compared_models(stock))
    return next(filter(None, labels), name)

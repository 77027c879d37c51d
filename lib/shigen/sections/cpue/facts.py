"""What documents say of one index."""

from typing import TYPE_CHECKING, Any

import numpy as np

from shigen.results.facts import Origin
from shigen.results.replicates import DRAFT_BELOW
from shigen.results.rows import Row
from shigen.sections.cpue import fitting
from shigen.sections.cpue.model.terms import YEAR, written
from shigen.sections.cpue.settings import AREA, Directed, stage_of
from shigen.sections.cpue.words import FAMILIES

if TYPE_CHECKING:
    from shigen.sections.cpue.one_index import CpueIndex

_NOTABLE = np.log(1.05)  # a ratio that is worth a sentence


def index_facts(found: "CpueIndex") -> dict[str, Any]:
    """Return the facts of one index."""
    own, stage = found.inputs.settings, stage_of(found.item)
    known = found.index.dropna(subset="value")
    latest = Row(f"{stage}/index", known, year=known["year"].iloc[-1])
    facts: dict[str, Any] = {
        "name": found.item,
        "stage": stage,
        "label": found.label,
        "section_title": f"{found.label}の標準化",
        "years": found.inputs.sample.years,
        "latest": {"year": latest["year"]}
        | {name: latest.known(name, "f") for name in ("value", "lower", "upper", "nominal")},
        "data": _data(found),
        "parts": [_part(found, at) for at in range(len(own.parts))],
        "trend": _trend(found),
        "missing": _missing(found),
        "change": _change(found),
        "intervals": own.intervals,
        "effects": [
            {
                "name": found.words.term(name),
                "figure": figure,
                "is_random": (name,) in own.parts[-1].random,
            }
            for figure, name in found.drawn_factors.items()
        ],
    }
    if (spread := found.bootstrap) is not None:
        used = Origin(f"{stage}/bootstrap.csv")(spread["used"].max(), "count")
        facts |= {"replicates": own.replicates, "draft": own.replicates < DRAFT_BELOW, "used": used}
        facts["drawn"] = Origin("stock.yaml")(own.replicates, "count")
    return facts


def _data(found: "CpueIndex") -> dict[str, Any]:
    own, totals = found.inputs.settings, found.by_year.sum()
    origin = Origin(f"{stage_of(found.item)}/by_year.csv")
    dropped = Origin(f"{stage_of(found.item)}/dropped.csv")
    gone = found.dropped["rows"][found.dropped["reason"] != "remark"].sum()
    level = own.rows.directed if isinstance(own.rows, Directed) else None
    return {
        "source": own.source or ("調査データ" if own.cells else "操業記録"),
        "unit": own.unit,
        "has_effort": own.effort is not None,
        "filter": own.filter,
        "level": level
        and Origin("stock.yaml")(level, "percent" if round(level, 2) == level else "rate"),
        "read": dropped(totals["kept_rows"] + gone, "count"),
        "kept": origin(totals["kept_rows"], "count"),
        "zero_share": origin(1 - totals["positive_rows"] / totals["rows"], "rate"),
        "calendar": found.inputs.sample.calendar,
        "first_month": found.stock.settings.fishing_year_starts,
        "hidden": found.words.terms(own.hidden),
        "has_covariates": own.variables != own.factors,
        "has_areas": AREA in own.factors and AREA not in own.hidden,
    }


def _part(found: "CpueIndex", at: int) -> dict[str, Any]:
    words, stage = found.words, stage_of(found.item)
    full, chosen, fit = found.inputs.settings.parts[at], found.model.parts[at], found.model.fits[at]
    summary = found.fit[found.fit["family"] == fit.family].set_index("name")["value"]

    def fact(name: str, kind: Any) -> Any:
        origin = Origin(f"{stage}/fit.csv", family=fit.family, name=name)
        return origin(summary[name], kind) if name in summary else None

    facts = {
        "family": fit.family,
        "name": FAMILIES[fit.family],
        "full": words.terms(list(map(written, full.terms))),
        "chosen": words.terms(list(map(written, chosen.terms))),
        "rejected": words.terms([written(term) for term in full.terms if term not in chosen.terms]),
        "random": words.terms(list(map(written, full.random))),
        "kept": words.terms(list(map(written, dict.fromkeys([(YEAR,), *full.keep])))),
        "zero_variance": words.terms([written(t) for t, own in fit.random.items() if own.sd == 0]),
        "converged": fit.converged,
        "criterion": (full.select or "").upper(),
        "overdispersion": fact("pearson_over_df", "ratio"),
    }
    if full.select and (table := found.selection) is not None:
        own = table[table["family"] == fit.family]
        facts["candidates"] = Origin(f"{stage}/selection.csv", family=fit.family)(len(own), "count")
        second = own["terms"].iloc[min(1, len(own) - 1)]
        row = Row(f"{stage}/selection", own, family=fit.family, terms=second)
        facts["lead"] = row.known("delta", "decimal") if len(own) > 1 else None
    return facts


def _trend(found: "CpueIndex") -> dict[str, Any]:
    own, words, parts = found.inputs.settings, found.words, found.model.parts
    fixed = dict.fromkeys(name for part in parts for term in part.terms for name in term)
    apart = [name for name in found.inputs.strata.values if name in own.factors and name in fixed]
    with_year = any(YEAR in term and len(term) > 1 for part in parts for term in part.terms)
    shares = found.terms["deviance_share"].dropna()
    return {
        "cells": own.cells and Origin(str(own.cells))(len(found.inputs.strata.weights), "count"),
        "separate": words.terms(apart),
        "by_size": own.area_sizes is not None and AREA in apart,
        "averaged": words.terms([n for n in fixed if n in own.factors[1:] and n not in apart]),
        "covariates": words.terms([name for name in fixed if name not in own.factors]),
        "weights_matter": with_year or len(parts) > 1,
        "explained": Origin(f"{stage_of(found.item)}/terms.csv")(shares.sum(), "rate"),
    }


def _missing(found: "CpueIndex") -> dict[str, Any]:
    years, words, apart = found.model.years_without, found.words, found.separated_cells
    empty = found.empty_cells if years else found.empty_cells[:0]
    unexplained = fitting.confounded(found.model) if years and empty.empty else []
    return {
        "years": years,
        "cells": words.cells(empty["term"], empty["cell"]),
        "confounded": words.terms(unexplained),
        "separated": words.cells(apart["term"], apart["cell"]),
    }


def _change(found: "CpueIndex") -> dict[str, Any] | None:
    table, source = found.change, f"{stage_of(found.item)}/change"
    index, nominal, rest = (Row(source, table, quantity=q) for q in ("value", "nominal", "rest"))
    if not (index["ratio"] > 0 and nominal["ratio"] > 0):
        return None
    own = table[table["quantity"] == "influence"]
    sizes = np.log(own.set_index("term")["ratio"]).abs().sort_values(ascending=False, kind="stable")
    gap, years = (
        np.log(nominal["ratio"] / index["ratio"]),
        found.index.dropna(subset="value")["year"],
    )
    return {
        "first": years[years <= index["first_to"]].tolist(),
        "last": years[years >= index["last_from"]].tolist(),
        "index": index.fact("ratio", "ratio"),
        "nominal": nominal.fact("ratio", "ratio"),
        "gap": "none" if abs(gap) < _NOTABLE else "above" if gap > 0 else "below",
        "causes": [
            {
                "name": found.words.term(str(term)),
                "is_factor": str(term).partition(":")[0] in found.inputs.settings.factors,
                "ratio": Row(source, own, quantity="influence", term=term).fact("ratio", "ratio"),
            }
            for term in sizes.index[sizes >= _NOTABLE]
        ],
        "minor": found.words.terms(sizes.index[sizes < _NOTABLE].tolist()),
        "rest": rest.fact("ratio", "ratio") if abs(np.log(rest["ratio"])) >= _NOTABLE else None,
    }

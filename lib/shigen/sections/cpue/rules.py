"""Settings of an index that make no model. Each fault is worded as "cause. Fix"."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import islice
from typing import TYPE_CHECKING

from shigen.errors import suggestion
from shigen.messages import msg
from shigen.sections.cpue.model.terms import ON_POSITIVES, YEAR, Term, candidates, margins, written

if TYPE_CHECKING:
    from shigen.sections.cpue.settings import IndexSettings

MOST_CANDIDATES = 1024


def faults(own: "IndexSettings") -> Iterator[str]:
    """Yield the faults. Each rule may rely on those before it."""
    yield from _of_terms(own.named(own.terms), own.named(own.random), "terms")
    if own.binomial and own.binomial.terms is not None:
        yield from _of_terms(own.named(own.binomial.terms), (), "binomial.terms")
    for rule in (_of_family, _of_names, _of_covariates, _of_trend, _of_selection):
        yield from rule(own)


def _of_terms(fixed: tuple[Term, ...], random: tuple[Term, ...], key: str) -> Iterator[str]:
    present = list(map(frozenset, fixed))
    if {YEAR} not in present:
        yield msg("`{key}` lacks `year`, from which the index is made. Add it", key=key)
    every = [*present, *map(frozenset, random)]
    for term in (term for term in (*fixed, *random) if every.count(frozenset(term)) > 1):
        yield msg("the term `{term}` is given twice. Keep one, fixed or random", term=written(term))
    for term in fixed:
        for lower in (lower for lower in margins(term) if frozenset(lower) not in present):
            yield msg(
                "the interaction `{term}` is in `{key}` without `{lower}`. Add that, or make the "
                "interaction random",
                term=written(term),
                key=key,
                lower=written(lower),
            )


def _of_family(own: "IndexSettings") -> Iterator[str]:
    if own.family in ON_POSITIVES and own.filter == "all":
        yield msg(
            "a {family} model cannot describe a catch of 0. Set `rows: positive`, or "
            "`family: delta_{family}`",
            family=own.family,
        )
    if own.family not in ON_POSITIVES and own.filter != "all":
        yield msg(
            "a {family} model needs the rows with no catch. Set `rows: all`", family=own.family
        )
    if own.random and own.parts[-1].family != "lognormal":
        yield msg(
            "only a lognormal model can have random terms. Move them to `terms`, or change `family`"
        )
    if own.binomial and len(own.parts) == 1:
        yield msg("only a delta model has a binomial part. Remove `binomial`, or change `family`")
    if own.random and own.intervals == "bootstrap":
        yield msg(
            "resampling rows leaves out the variation of the random terms. Set "
            "`intervals: parametric_bootstrap`"
        )


def _of_names(own: "IndexSettings") -> Iterator[str]:
    terms = {frozenset(term): written(term) for part in own.parts for term in part.terms}
    factors, covariates = own.factors, [name for name in own.variables if name not in own.factors]
    listed = {
        "covariates": (own.covariates, own.variables[1:]),
        "needs": ([*own.needs, *own.needs.values()], covariates),
        "separate": (own.separate or [], factors),
        "labels": (list(own.labels), own.variables),
        # A slip here would publish names. The default may be of a column that the model lacks.
        "confidential": ([name for name in own.confidential if name != "vessel"], factors[1:]),
    }
    unknown = [
        (key, name, known)
        for key, (names, known) in listed.items()
        for name in own.names(names)
        if name not in known
    ]
    unknown += [
        ("keep", written(term), list(terms.values()))
        for term in own.named(own.keep)
        if frozenset(term) not in terms
    ]
    for key, name, known in unknown:
        yield msg(
            "`{key}` names `{name}`, which the model does not have in that role. {fix}",
            key=key,
            name=name,
            fix=suggestion(name, known),
        )
    if own.name_of(own.catch) in own.variables:
        yield msg("the catch cannot explain itself. Take `{name}` out of the terms", name=own.catch)


def _of_covariates(own: "IndexSettings") -> Iterator[str]:
    for name in (n for term in own.named(own.random) for n in term if n not in own.factors):
        yield msg("a random term takes factors only. Move `{name}` to `terms`", name=name)
    try:
        TopologicalSorter({n: [lower] for n, lower in own.parts[0].needs.items()}).prepare()
    except CycleError:
        yield msg("`needs` goes round in a circle. Give each power the next lower one")


def _of_trend(own: "IndexSettings") -> Iterator[str]:
    if own.cells and (own.area_sizes or own.separate is not None):
        yield msg("`cells` already gives the strata. Remove `separate` and `area_sizes`")
    if own.area_sizes and "area" not in own.separate_factors:
        yield msg(
            "`area_sizes` has no `area` to weight. Put that factor in `terms` and in `separate`, "
            "and give its heading in `columns`"
        )


def _of_selection(own: "IndexSettings") -> Iterator[str]:
    for part in own.parts:
        if part.select and any(islice(candidates(part), MOST_CANDIDATES, None)):
            yield msg(
                "there are too many candidate models: {count} terms make more than the limit of "
                "{most:,}. List the terms that every model needs in `keep`, or drop some",
                count=len(part.terms),
                most=MOST_CANDIDATES,
            )

"""A model's terms, and the subsets of them that selection compares."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Literal

YEAR = "year"
Term = tuple[str, ...]  # a variable, or an interaction of several
Family = Literal["lognormal", "gamma", "binomial", "poisson", "negative_binomial"]
ON_POSITIVES = ("lognormal", "gamma")  # the families that cannot describe a catch of 0


@dataclass(frozen=True)
class Part:
    """One regression. `needs` gives the covariate that a power cannot be without."""

    family: Family
    terms: tuple[Term, ...]
    random: tuple[Term, ...] = ()
    select: Literal["aic", "bic"] | None = None
    keep: tuple[Term, ...] = ()
    needs: Mapping[str, str] = field(default_factory=dict)


def in_order(terms: Sequence[Term]) -> tuple[Term, ...]:
    """Return terms as R orders them: main effects first, and interactions' parts in their order.

    >>> in_order([("year",), ("area", "year"), ("area",)])
    (('year',), ('area',), ('year', 'area'))
    """
    mains = [term[0] for term in terms if len(term) == 1]
    ordered = (tuple(name for name in mains if name in term) for term in terms)
    return tuple(sorted(ordered, key=len))


def written(term: Term) -> str:
    """Return a term as stock.yaml writes it, such as year:area."""
    return ":".join(term)


def margins(term: Term) -> list[Term]:
    """Return the terms one order below an interaction."""
    return list(combinations(term, len(term) - 1)) if len(term) > 1 else []


def candidates(part: Part) -> Iterator[tuple[Term, ...]]:
    """Yield every subset of the terms that holds the year and `keep`, and respects marginality.

    >>> len(list(candidates(Part("gamma", (("year",), ("area",), ("year", "area"))))))
    3
    """
    needed = {term: _needed(term, part) for term in part.terms}
    held = {other for term in ((YEAR,), *part.keep) for other in (term, *needed[term])}
    free = sorted((term for term in part.terms if term not in held), key=lambda t: len(needed[t]))

    def extended(chosen: Collection[Term], rest: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
        yield tuple(term for term in part.terms if term in chosen)
        for at, term in enumerate(rest):
            if needed[term].issubset(chosen):
                yield from extended({*chosen, term}, rest[at + 1 :])

    return extended(held, free)


def _needed(term: Term, part: Part) -> set[Term]:
    """Return the terms that one cannot be without, at any remove."""
    by_names = {frozenset(other): other for other in part.terms}
    lower = [[part.needs.get(n, n) if n == power else n for n in term] for power in term]
    direct = {by_names.get(frozenset(other), term) for other in (*margins(term), *lower)} - {term}
    return direct.union(*(_needed(other, part) for other in direct))

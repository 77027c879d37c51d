"""A logbook's rows as arrays, and the columns that a model's terms make of them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from shigen.numerics.arrays import Flags, Floats, Ints
from shigen.sections.cpue.model.terms import YEAR, Term

Values = Mapping[str, NDArray[Any]]
_BLOCK = 50_000  # rows at a time: their products then stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Rows:
    """`values` has each covariate, and each factor as codes from 0 to its entry in `sizes`."""

    values: Values
    sizes: Mapping[str, int]
    catch: Floats
    effort: Floats

    def __len__(self) -> int:
        return len(self.catch)

    @property
    def years(self) -> Ints:
        return self.values[YEAR]

    def take(self, chosen: NDArray[Any]) -> "Rows":
        values = {name: own[chosen] for name, own in self.values.items()}
        return Rows(values, self.sizes, self.catch[chosen], self.effort[chosen])

    def cells(self, factors: Term) -> tuple[Ints, Ints]:
        """Return the combinations of levels that occur, one a line, and each row's line."""
        shape = [self.sizes[name] for name in factors]
        flat = np.ravel_multi_index([self.values[name] for name in factors], shape)
        if prod(shape) > 4 * len(self):
            found, lines = np.unique(flat, return_inverse=True)
        else:  # counting is linear in the rows, and sorting is not
            occurs = np.bincount(flat) > 0
            found, lines = np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[flat]
        return np.column_stack(np.unravel_index(found, shape)), lines


class Design:
    """The columns X of some terms, in R's order and with its treatment contrasts.

    A factor's first level among these rows has no column. The term () is the intercept.
    """

    def __init__(self, rows: Rows, terms: Sequence[Term]) -> None:
        self.rows, self.terms = rows, tuple(terms)
        names = dict.fromkeys(name for term in terms for name in term)
        self.levels = {
            name: np.flatnonzero(np.bincount(rows.values[name]))
            for name in names
            if name in rows.sizes
        }
        self._means = {n: float(rows.values[n].mean()) for n in names if n not in self.levels}
        # Cross-products lose the digits of a covariate far from 0, such as a latitude.
        crossed = {name for term in terms if len(term) > 1 for name in term}
        self.centres = {name: mean for name, mean in self._means.items() if name not in crossed}
        self.spans: dict[Term, range] = {}
        self.width = 0
        for term in ((), *terms):
            self.spans[term] = range(self.width, self.width + prod(map(self._width, term)))
            self.width = self.spans[term].stop

    def _width(self, name: str) -> int:
        return len(self.levels[name]) - 1 if name in self.levels else 1

    @cached_property
    def matrix(self) -> sparse.csr_array:
        return self.at(self.rows.values, len(self.rows))

    def columns(self) -> Iterator[tuple[Term, tuple[int | None, ...]]]:
        """Yield each column's term, and the level of each of its parts that is a factor."""
        for term in self.spans:
            parts = [self.levels[n][1:].tolist() if n in self.levels else [None] for n in term]
            yield from ((term, levels[::-1]) for levels in product(*parts[::-1]))

    def at(self, values: Values, count: int) -> sparse.csr_array:
        """Return `count` lines of X. Other factors are averaged, and covariates at their mean."""
        coded = {name: self._coded(name, values.get(name)) for name in (*self.levels, *self._means)}
        terms = [term for term, span in self.spans.items() if span]
        ends = np.cumsum([0, *(prod(coded[n][0].shape[1] for n in term) for term in terms)])
        columns, entries = np.empty((count, ends[-1]), np.int32), np.empty((count, ends[-1]))
        for term, start, end in zip(terms, ends, ends[1:], strict=False):
            own, weights, stride = np.full((1, 1), self.spans[term].start), np.ones((1, 1)), 1
            for name in term:  # the first part varies fastest
                own = _side_by_side(own[:, None, :] + stride * coded[name][0][:, :, None])
                weights = _side_by_side(weights[:, None, :] * coded[name][1][:, :, None])
                stride *= self._width(name)
            columns[:, start:end], entries[:, start:end] = own, weights
        starts = np.arange(count + 1, dtype=np.int32) * np.int32(ends[-1])
        return sparse.csr_array((entries.ravel(), columns.ravel(), starts), (count, self.width))

    def _coded(self, name: str, given: NDArray[Any] | None) -> tuple[NDArray[Any], NDArray[Any]]:
        """Return the columns that a variable fills in each line, and what it fills them with."""
        if name not in self.levels:
            value = np.array([self._means[name]]) if given is None else given
            return np.zeros((1, 1), np.int32), (value - self.centres.get(name, 0.0))[:, None]
        count = len(self.levels[name])
        if given is None:
            return np.arange(count - 1)[None], np.full((1, count - 1), 1 / count)
        place = np.zeros(self.rows.sizes[name], np.int32)
        place[self.levels[name]] = np.arange(count)
        return np.maximum(place - 1, 0)[given, None], (place > 0)[given, None]

    def knows(self, values: Values, count: int) -> Flags:
        """Tell which lines have only levels that occur in these rows."""
        known = np.ones(count, dtype=bool)
        for name in self.levels.keys() & values.keys():
            if len(self.levels[name]) < self.rows.sizes[name]:
                known &= np.isin(values[name], self.levels[name])
        return known


def _side_by_side(products: NDArray[Any]) -> NDArray[Any]:
    return products.reshape(len(products), -1)


def blocks(count: int) -> Iterator[slice]:
    """Yield slices that cover `count` rows, a block at a time."""
    return (slice(start, start + _BLOCK) for start in range(0, count, _BLOCK))


def cross_products(matrix: sparse.csr_array, weights: Floats | None = None) -> Floats:
    """Return XᵀWX."""
    total = np.zeros((matrix.shape[1],) * 2)
    for block in blocks(matrix.shape[0]):
        part = matrix[block]
        weighted = part.tocsc()
        if weights is not None:
            weighted.data *= weights[block][weighted.indices]
        total += (weighted.T @ part).toarray()
    return total

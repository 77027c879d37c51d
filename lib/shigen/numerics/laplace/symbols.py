"""Named arrays as one vector, in numbers and in CasADi's symbols, and functions of such vectors."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import casadi
import numpy as np
from numpy.typing import ArrayLike

from shigen.numerics.arrays import Floats, Ints

Arrays = Mapping[str, ArrayLike]


class Layout:
    """Lays arrays of up to two dimensions end to end, each column by column as CasADi does."""

    def __init__(self, arrays: Arrays) -> None:
        self._shapes = {name: np.shape(array) for name, array in arrays.items()}
        ends = np.cumsum([0, *map(np.size, arrays.values())]).tolist()
        self._slices = dict(zip(arrays, map(slice, ends, ends[1:]), strict=True))
        self.size: int = ends[-1]
        self.given = self.pack(arrays, np.zeros(self.size))
        symbols = {
            name: casadi.SX.sym(name, *(*shape, 1, 1)[:2]) for name, shape in self._shapes.items()
        }
        self.named = SimpleNamespace(**symbols)
        self.symbol = casadi.vertcat(casadi.SX(0, 1), *map(casadi.vec, symbols.values()))

    def pack(self, arrays: Arrays | None, others: Floats) -> Floats:
        """Return a copy of the vector `others` with these arrays put in their places."""
        vector = others.copy()
        for name, array in (arrays or {}).items():
            vector[self._slices[name]] = np.broadcast_to(array, self._shapes[name]).ravel("F")
        return vector

    def unpack(self, vectors: Floats) -> dict[str, Floats]:
        """Split the last axis into the named arrays."""
        return {
            name: vectors[..., part].reshape((*vectors.shape[:-1], *self._shapes[name]), order="F")
            for name, part in self._slices.items()
        }

    def position(self, name: str, index: int | tuple[int, ...]) -> int:
        """Return where one element of an array lies in the vector."""
        flat = np.ravel_multi_index(tuple(np.atleast_1d(index)), self._shapes[name], order="F")
        return self._slices[name].start + int(flat)

    @property
    def labels(self) -> list[tuple[str, int]]:
        """Each element's array, and its place in that array."""
        return [(name, i) for name, s in self._slices.items() for i in range(s.stop - s.start)]


class Compiled:
    """A function of vectors. It returns each output's stored entries, column by column."""

    def __init__(self, inputs: Sequence[Any], outputs: Sequence[Any]) -> None:
        self._function = casadi.Function("f", inputs, outputs)
        # An ordinary call spends longer converting its arrays than a small model takes.
        self._buffer: Any
        self._buffer, self._run = self._function.buffer()
        self._inputs = [np.zeros(symbol.nnz()) for symbol in inputs]
        self._outputs = [np.zeros(symbol.nnz()) for symbol in outputs]
        for i, array in enumerate(self._inputs):
            self._buffer.set_arg(i, array.data)
        for i, array in enumerate(self._outputs):
            self._buffer.set_res(i, array.data)

    def __call__(self, *values: Floats) -> list[Floats]:
        for array, value in zip(self._inputs, values, strict=True):
            array[:] = value
        self._run()
        return [array.copy() for array in self._outputs]


def gradient(scalar: Any, symbol: Any) -> Any:
    """Return a gradient that stores its zeros too."""
    return casadi.densify(casadi.gradient(scalar, symbol))


def entries(matrix: Any) -> tuple[Ints, Ints]:
    """Return the rows and columns of a symbolic matrix's stored entries."""
    rows, columns = np.array(matrix.sparsity().get_triplet(), dtype=np.int64)
    return rows, columns


def lower_hessian(slope: Any, symbol: Any) -> Any:
    """Return the lower triangle of the Jacobian of a gradient."""
    return casadi.tril(casadi.jacobian(slope, symbol, {"symmetric": True}))


def trace_of_product(lower: Any, other: Any) -> Any:
    """Return trace(A B) of symmetric matrices, from A's lower triangle and B's entries there."""
    rows, columns = entries(lower)
    return casadi.dot(casadi.vec(lower.nz[:]), casadi.DM(2.0 - (rows == columns)) * other)

"""A sparse symmetric matrix, reordered into a band so that its cost is linear in its size."""

import numpy as np
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.csgraph import reverse_cuthill_mckee

from shigen.numerics.arrays import Floats, Ints

_SMALLEST_BLOCK = 24  # smaller ones spend their time in Python


class Band:
    """Where the entries (rows, columns) of one triangle of a matrix lie in its band."""

    def __init__(self, rows: Ints, columns: Ints, size: int) -> None:
        pattern = sparse.csr_matrix((np.ones(len(rows)), (rows, columns)), (size, size))
        reordered = reverse_cuthill_mckee(pattern + pattern.T, symmetric_mode=True)
        self.place = min(
            (np.arange(size), np.argsort(reordered)),
            key=lambda place: np.abs(place[rows] - place[columns]).max(initial=0),
        )
        self.order = np.argsort(self.place)
        left, right = np.sort([self.place[rows], self.place[columns]], axis=0)
        self.size, self.width = size, int((right - left).max(initial=0)) + 1
        self.entries = (right - left, left)

        # Cut into blocks at least as wide as the band, the matrix is block-tridiagonal. A panel
        # is one diagonal block with the block below it.
        self.block = min(size, max(self.width, _SMALLEST_BLOCK))
        self.entries_in_panels = self._in_panels(*self.entries)
        self.band_in_panels = self._in_panels(*np.indices((self.width, size)))

    def _in_panels(self, below: Ints, column: Ints) -> tuple[Ints, Ints, Ints]:
        panel, within = np.divmod(column, self.block)
        return panel, within + below, within

    def factor(self, values: Floats, ridge: float = 0.0) -> "Factor | None":
        """Return the Cholesky factor after adding `ridge` to the diagonal, if there is one."""
        bands = np.zeros((self.width, self.size), order="F")
        bands[self.entries] = values
        bands[0] += ridge
        lower, failed = lapack.dpbtrf(bands, lower=True, overwrite_ab=True)
        return None if failed or not np.isfinite(lower[0]).all() else Factor(self, lower)


class Factor:
    """A positive definite matrix H, held as the R of H = R Rᵀ."""

    def __init__(self, band: Band, lower: Floats) -> None:
        self._band, self._lower = band, lower

    @property
    def log_determinant(self) -> float:
        return 2 * float(np.log(self._lower[0]).sum())

    def solve(self, right: Floats) -> Floats:
        """Return H⁻¹ times a vector or a matrix."""
        return lapack.dpbtrs(self._lower, right[self._band.order], lower=True)[0][self._band.place]

    def whiten(self, right: Floats) -> Floats:
        """Return R⁻¹ times a matrix A, whose cross product is Aᵀ H⁻¹ A."""
        return lapack.dtbtrs(self._lower, right[self._band.order], uplo="L")[0]

    def colour(self, noise: Floats) -> Floats:
        """Turn columns of standard normal noise into draws whose covariance is H⁻¹."""
        return lapack.dtbtrs(self._lower, noise, uplo="L", trans="T")[0][self._band.place]

    def inverse_entries(self) -> Floats:
        """Return H⁻¹ where H has entries, by Takahashi's recursion from the last block back."""
        band, block = self._band, self._band.block
        panels = np.zeros((-(-band.size // block), 2 * block, block))
        panels[-1, :block] = np.eye(block)  # pads the last block
        panels[band.band_in_panels] = self._lower
        later = np.zeros((block, block))
        for panel in panels[::-1]:
            inverse = lapack.dtrtri(panel[:block], lower=True)[0]
            link = panel[block:] @ inverse
            panel[block:] = -later @ link
            panel[:block] = later = inverse.T @ inverse - link.T @ panel[block:]
        return panels[band.entries_in_panels]

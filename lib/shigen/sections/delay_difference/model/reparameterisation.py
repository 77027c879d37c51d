"""Builds the sampler's coordinates from a normal approximation. See `transport`."""

from dataclasses import replace

import numpy as np

from shigen.numerics.arrays import Floats
from shigen.numerics.curves import Form
from shigen.sections.delay_difference.model.density import state_of
from shigen.sections.delay_difference.model.funnels import Funnels
from shigen.sections.delay_difference.model.laplace import Laplace, by_group
from shigen.sections.delay_difference.model.layout import (
    CATCH,
    FIRST_INDEX,
    RECRUITMENT,
    SHAPE,
    SSB0,
    TREND,
    Layout,
)
from shigen.sections.delay_difference.model.products import packed
from shigen.sections.delay_difference.model.ridge import Ridge, bent_back, ridge_through, straight
from shigen.sections.delay_difference.model.transport import Transport
from shigen.sections.delay_difference.model.unknowns import places

# Distinct numbers make the groups' directions distinct eigenvectors. The catches' matter most.
_GROUP_MARKS = (0.45, 10.0, 1.0, -1.0)
_INDEX_MARK = -0.3
_PINNED_SHARE = 0.1
_TRIED_PER_YEAR = 2  # the sheet bends only in slow, yearly directions
_F_STIFFNESS = 0.01  # as a share of the catches' precision
_FUNNEL_SHARE = 0.1
_LEAN = 0.5  # in standard deviations


def reparameterise(layout: Layout, laplace: Laplace) -> Transport:
    ridge = ridge_through(layout, state_of(layout, laplace.x, laplace.sigma[RECRUITMENT]))
    laplace = _straightened(layout, ridge, laplace)
    sizes, catches = np.diff(layout.group_first), slice(*layout.group_first[[CATCH, TREND]])
    whitening = np.linalg.inv(np.linalg.cholesky(laplace.precision)).T
    loadings = laplace.jacobian @ whitening
    marks = np.repeat([*_GROUP_MARKS, *[_INDEX_MARK] * (len(sizes) - FIRST_INDEX)], sizes)
    rotation = np.linalg.eigh(loadings.T @ (marks[:, None] * loadings))[1]
    rotation = rotation[:, np.argsort(((loadings[catches] @ rotation) ** 2).sum(axis=0))]
    loadings = loadings @ rotation
    share = by_group(layout, loadings**2) * (1 - 1e-6)  # rounding must not pass 1 in all
    pull = -by_group(layout, loadings * laplace.residuals[:, None])
    pinned = share[CATCH] > _PINNED_SHARE
    pull[CATCH, pinned] = 0
    free = np.flatnonzero(layout.sigma_bounds[:, 2] > 0)
    freedom = np.maximum(layout.freedom - share.sum(axis=1), 0.5)
    per_year = _TRIED_PER_YEAR if layout.steps > 1 else 0  # a yearly model gains nothing by it
    tried = min(per_year * sizes[CATCH] // layout.steps, pinned.sum())
    basis = whitening @ rotation
    basis[:, pinned] = _through_recruitment(layout, laplace, basis[:, pinned])
    if layout.life.form == Form.HOCKEY_STICK:
        _lean_break_point(basis)
    catch_pull = -loadings[catches, pinned].T / laplace.sigma[CATCH]
    origin = np.zeros(len(basis))  # the u that the catches place at the centre
    origin[pinned] = loadings[catches, pinned].T @ laplace.residuals[catches]
    return Transport(
        centre=laplace.x,
        basis=packed(basis.T),
        catch_pull=packed(catch_pull),
        trial_share=share[CATCH, len(pinned) - tried :],
        other_pull=pull.sum(axis=0) * pinned,
        free=free,
        log_sigma=np.log(laplace.sigma),
        spread=np.minimum(1 / np.sqrt(2 * freedom), layout.sigma_bounds[:, 2])[free],
        share=share[:FIRST_INDEX],
        pull=pull[:FIRST_INDEX],
        funnels=_funnels(layout, laplace, whitening, basis, origin),
        ridge=ridge,
    )


def _straightened(layout: Layout, ridge: Ridge, laplace: Laplace) -> Laplace:
    """Return the approximation in the unknowns that `ridge` bends."""
    x, shear = straight(layout, ridge, laplace.x), np.eye(len(laplace.x))
    for row in (SSB0, SHAPE):
        bent_back(layout, ridge, laplace.x, shear[row])
    precision = shear.T @ laplace.precision @ shear
    return replace(laplace, x=x, jacobian=laplace.jacobian @ shear, precision=precision)


def _funnels(
    layout: Layout, laplace: Laplace, whitening: Floats, basis: Floats, origin: Floats
) -> Funnels:
    """Return the directions that each index informs. The most precise index comes last."""
    groups = FIRST_INDEX + np.flatnonzero(layout.sigma_bounds[FIRST_INDEX:, 2])
    found = [(np.empty(0, np.int64), np.empty((0, len(whitening))), np.empty(0), np.empty(0))]
    for group in groups[np.argsort(-laplace.sigma[groups], kind="stable")]:
        own = slice(*layout.group_first[group : group + 2])
        left, sizes, right = np.linalg.svd(laplace.jacobian[own] @ whitening, full_matrices=False)
        pull, kept = -sizes * (laplace.residuals[own] @ left), sizes**2 > _FUNNEL_SHARE
        found.append((np.full(kept.sum(), group), right[kept], sizes[kept] ** 2, pull[kept]))
    group, whitened, share, pull = map(np.concatenate, zip(*found, strict=True))
    moves = whitening @ whitened.T
    direction, reading = np.linalg.solve(basis, moves).T, moves.T @ laplace.precision @ basis
    singles = np.array([direction, reading], np.float32, order="C")
    return Funnels(group, singles[0], singles[1], reading @ origin, share, pull)


def _through_recruitment(layout: Layout, laplace: Laplace, directions: Floats) -> Floats:
    """Return directions that move the catches as these do, but by recruitment where they can.

    A lasting change in catch is always in proportion to recruitment, whereas its response to F
    changes sign at Fmax. So only the former can be trusted far from the centre.
    """
    stiffness = np.zeros(len(laplace.x))
    stiffness[slice(*places(layout)[:2])] = _F_STIFFNESS / laplace.sigma[CATCH] ** 2
    return np.asarray(
        np.linalg.solve(laplace.precision + np.diag(stiffness), laplace.precision @ directions),
        dtype=np.float64,
    )


def _lean_break_point(basis: Floats) -> None:
    """Make the break point's direction move SSB0 a little too.

    Below the lowest SSB, the density's slope by the break point is constant. nutpie scales each
    coordinate by the variance of its slope, so it would then stretch this one without limit, and
    shrink a chain's steps to nothing.
    """
    own = np.abs(basis[SHAPE]).argmax()
    others = np.delete(basis, own, axis=1)
    partner = others[:, np.abs(others[SSB0]).argmax()]
    basis[:, own] += _LEAN * np.sign(basis[SHAPE, own] * partner[SSB0]) * partner

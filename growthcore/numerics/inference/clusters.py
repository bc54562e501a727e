"""Errors of a linear regression whose rows come in clusters, also where those are few.

They are CR2, with Satterthwaite's degrees of freedom. statsmodels has neither.
"""

import numpy as np

from growthcore.arrays import Floats, Ints

# A leverage this near to 1 means that the fit passes through the cluster, and leaves no residual.
_FULL_LEVERAGE_GAP = 1e-8
# The residuals must show this share of a contrast's variance. They show all of it unless one
# cluster alone settles a part of the contrast.
_LEAST_VARIANCE_SHOWN = 0.9


class Clustered:
    """The covariance of a regression's coefficients, and the degrees of freedom of its tests."""

    def __init__(self, design: Floats, residuals: Floats, cluster: Ints) -> None:
        """Clusters are numbered from 0, and the design has full rank."""
        # In the orthonormal columns of q, each cluster's leverage is a small matrix.
        q, r = np.linalg.qr(design)
        self._to_coefficients = np.linalg.inv(r)
        order = np.argsort(cluster, kind="stable")
        q = q[order]
        first_rows = np.flatnonzero(np.diff(cluster[order], prepend=-1))
        self._leverage = np.add.reduceat(q[:, :, None] * q[:, None, :], first_rows)
        self._widening = _leverage_correction(self._leverage)
        sums = np.add.reduceat(q * residuals[order, None], first_rows)
        scores = (self._widening @ sums[..., None])[..., 0] @ self._to_coefficients.T
        self.covariance: Floats = scores.T @ scores

    def df(self, contrast: Floats) -> float:
        """The degrees of freedom of a contrast of the coefficients.

        NaN where one cluster alone settles the contrast, so that nothing can test it.
        """
        direction = contrast @ self._to_coefficients
        widened = self._widening @ direction
        # The clusters' scores have the covariance diag(before_fit) − absorbed·absorbedᵀ.
        absorbed = (self._leverage @ widened[..., None])[..., 0]
        before_fit = (widened * absorbed).sum(axis=1)
        lost_to_fit = np.square(absorbed).sum(axis=1)
        # Satterthwaite's df is that matrix's squared trace, over the sum of its squared entries.
        trace = before_fit.sum() - lost_to_fit.sum()
        if not trace > _LEAST_VARIANCE_SHOWN * (direction @ direction):
            return np.nan
        overlaps = np.square(absorbed.T @ absorbed).sum()
        return float(trace**2 / (before_fit @ (before_fit - 2 * lost_to_fit) + overlaps))


def _leverage_correction(leverage: Floats) -> Floats:
    """(1 − leverage)^−½ for each cluster, which undoes how the fit shrank its residuals."""
    values, vectors = np.linalg.eigh(leverage)
    has_residual = values < 1 - _FULL_LEVERAGE_GAP
    factors = np.where(has_residual, (1 - values).clip(_FULL_LEVERAGE_GAP) ** -0.5, 0)
    widening: Floats = (vectors * factors[:, None, :]) @ vectors.transpose(0, 2, 1)
    return widening

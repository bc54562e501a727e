"""Errors of a linear regression whose rows come in clusters, also where those are few.

They are CR2, with Satterthwaite's degrees of freedom. statsmodels has neither.
"""

import numpy as np

from growthcore.arrays import Floats, Ints


class Clustered:
    """Clusters are numbered from 0, and the design has full rank."""

    def __init__(self, design: Floats, residuals: Floats, cluster: Ints) -> None:
        q, r = np.linalg.qr(design)
        self._inverse, order = np.linalg.inv(r), np.argsort(cluster, kind="stable")
        q, starts = q[order], np.flatnonzero(np.diff(cluster[order], prepend=-1))
        self._leverage = np.add.reduceat(q[:, :, None] * q[:, None, :], starts)
        values, vectors = np.linalg.eigh(self._leverage)
        widening = np.where(values < 1 - 1e-8, (1 - values).clip(1e-8) ** -0.5, 0)
        self._widening = (vectors * widening[:, None, :]) @ vectors.transpose(0, 2, 1)
        sums = np.add.reduceat(q * residuals[order, None], starts)
        scores = (self._widening @ sums[..., None])[..., 0] @ self._inverse.T
        self.covariance: Floats = scores.T @ scores

    def df(self, contrast: Floats) -> float:
        """NaN where one cluster alone settles the contrast, so that nothing can test it."""
        aim = contrast @ self._inverse
        widened = self._widening @ aim
        shared = (self._leverage @ widened[..., None])[..., 0]
        own, lengths = (widened * shared).sum(axis=1), np.square(shared).sum(axis=1)
        mean = own.sum() - lengths.sum()
        if not mean > 0.9 * (aim @ aim):
            return np.nan
        return float(mean**2 / (own @ (own - 2 * lengths) + np.square(shared.T @ shared).sum()))

"""How the other crops grew, by age and by size. Each crop's peers never include itself."""

from dataclasses import dataclass

import numpy as np

from growthcore.analyses.forecast.crops import Crops, read_each
from growthcore.arrays import Floats, Ints

_STRETCHES = 40


@dataclass(frozen=True, eq=False)
class Progress:
    """For each crop, its peers' average progress in y as x passes each edge."""

    edges: Floats
    totals: Floats
    """(crops, edges)."""
    reach: Floats
    """For each crop, the x at which its peers' evidence ends."""

    def at(self, crop: Ints, x: Floats) -> Floats:
        return read_each(self.edges, self.totals, crop, x)

    def reaching(self, crop: Ints, total: Floats) -> Floats:
        return read_each(self.totals, self.edges, crop, total)


def progress(crops: Crops, x: Floats, y: Floats) -> Progress:
    """x must rise within each crop. Where no peer was seen, the nearest pace holds."""
    edges = np.unique(np.quantile(x, np.linspace(0, 1, _STRETCHES + 1)))
    shifts = np.arange(len(crops.firsts)) * (np.ptp(x) + 1)
    within = np.clip(edges, x[crops.firsts, None], x[crops.lasts, None])
    gains = np.diff(np.interp(within + shifts[:, None], x + shifts[crops.crop], y))
    spans = np.diff(within)
    gains = _without_extremes(gains, spans)
    gains, spans = gains.sum(axis=0) - gains, spans.sum(axis=0) - spans
    peers = spans / np.diff(edges)
    # A lone crop that went on after the others is too little to follow.
    seen = peers >= np.clip(peers.max(axis=1, keepdims=True) / 10, 0.3, 2.5)
    places = np.arange(seen.shape[1])
    latest = np.maximum.accumulate(np.where(seen, places, -1), axis=1)
    nearest = np.where(latest < 0, seen.argmax(axis=1)[:, None], latest)
    pace = np.take_along_axis(gains / np.where(seen, spans, np.inf), nearest, axis=1)
    pace = np.maximum(pace, 1e-6 * np.ptp(y) / np.ptp(x))
    # One more stretch at each end carries the pace on.
    edges = np.concatenate([[edges[0] - np.ptp(x)], edges, [edges[-1] + 50 * np.ptp(x)]])
    steps = np.pad(pace, ((0, 0), (1, 1)), "edge") * np.diff(edges)
    totals = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
    return Progress(edges, totals, np.where(seen.any(axis=1), edges[latest[:, -1] + 2], -np.inf))


def _without_extremes(gains: Floats, spans: Floats) -> Floats:
    """One slipped decimal must not become everybody's pace."""
    total = np.maximum(spans.sum(axis=0), 1e-300)
    pace = gains / np.where(spans > 0, spans, np.inf)
    for _ in range(2):
        mean = (pace * spans).sum(axis=0) / total
        reach = 4 * (np.abs(pace - mean) * spans).sum(axis=0) / total
        pace = np.clip(pace, mean - reach, mean + reach)
    return np.asarray(pace * spans)

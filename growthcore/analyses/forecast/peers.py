"""How the other crops grew, by age or by size. A crop is never among its own peers."""

from dataclasses import dataclass

import numpy as np

from growthcore.analyses.forecast.crops import Crops
from growthcore.arrays import Floats, Ints

# The peers' pace is averaged over each of this many stretches, with equally many samplings.
_STRETCHES = 40
# A stretch counts as seen if a tenth of the most peers covered it, within these limits. A lone
# crop that went on after the others is too little to follow.
_FEWEST_PEERS_ASKED = 0.3
_MOST_PEERS_ASKED = 2.5
# The least pace, as a share of the overall one. It keeps the totals rising, to be inverted.
_LEAST_PACE = 1e-6
# The last pace is carried on for this many times the whole span, further than any forecast looks.
_SPANS_AHEAD = 50
# A crop's pace is clipped at this many mean deviations from the others'.
_MOST_DEVIATIONS = 4


@dataclass(frozen=True, eq=False)
class Progress:
    """For each crop, its peers' average progress in y as x passes each edge.

    By age, x is the time and y the size. By size, x is the size and y the time.
    """

    edges: Floats
    totals: Floats
    """A row for each crop, and a column for each edge."""
    reach: Floats
    """For each crop, the x at which its peers' evidence ends."""

    def at(self, crop: Ints, x: Floats) -> Floats:
        """The progress of each crop's peers by each x."""
        return _interpolate_in_rows(self.edges, self.totals, crop, x)

    def reaching(self, crop: Ints, total: Floats) -> Floats:
        """The x by which each crop's peers had made this progress."""
        return _interpolate_in_rows(self.totals, self.edges, crop, total)


def progress(crops: Crops, x: Floats, y: Floats) -> Progress:
    """Average the peers' progress. x must rise within each crop.

    Where no peer was seen, the nearest pace holds.
    """
    edges = np.unique(np.quantile(x, np.linspace(0, 1, _STRETCHES + 1)))
    gains, spans = _in_each_stretch(crops, x, y, edges)
    peer_gains, peer_spans = gains.sum(axis=0) - gains, spans.sum(axis=0) - spans
    peers = peer_spans / np.diff(edges)
    enough = np.clip(peers.max(axis=1, keepdims=True) / 10, _FEWEST_PEERS_ASKED, _MOST_PEERS_ASKED)
    is_seen = peers >= enough

    latest_seen = np.maximum.accumulate(np.where(is_seen, np.arange(len(edges) - 1), -1), axis=1)
    nearest_seen = np.where(latest_seen < 0, is_seen.argmax(axis=1, keepdims=True), latest_seen)
    pace = peer_gains / np.where(is_seen, peer_spans, np.inf)
    pace = np.take_along_axis(pace, nearest_seen, axis=1)
    pace = np.maximum(pace, _LEAST_PACE * np.ptp(y) / np.ptp(x))
    reach = np.where(is_seen.any(axis=1), edges[latest_seen[:, -1] + 1], -np.inf)

    # One more stretch at each end carries the pace on.
    edges = np.concatenate([[edges[0] - np.ptp(x)], edges, [edges[-1] + _SPANS_AHEAD * np.ptp(x)]])
    steps = np.pad(pace, ((0, 0), (1, 1)), "edge") * np.diff(edges)
    totals = np.pad(np.cumsum(steps, axis=1), ((0, 0), (1, 0)))
    return Progress(edges, totals, reach)


def _in_each_stretch(crops: Crops, x: Floats, y: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """Each crop's gain in y within each stretch, and how much of the stretch it covered."""
    # Shifting each crop clear of the others lets one interpolation serve them all.
    shifts = np.arange(len(crops.firsts)) * (np.ptp(x) + 1)
    within = np.clip(edges, x[crops.firsts, np.newaxis], x[crops.lasts, np.newaxis])
    gains = np.diff(np.interp(within + shifts[:, np.newaxis], x + shifts[crops.crop], y))
    spans = np.diff(within)
    return _without_extremes(gains, spans), spans


def _without_extremes(gains: Floats, spans: Floats) -> Floats:
    """Clip gains that are far from the others', so that one slipped decimal sets nobody's pace."""
    total_span = np.maximum(spans.sum(axis=0), 1e-300)
    pace = gains / np.where(spans > 0, spans, np.inf)
    # The first round's mean and deviation are still pulled by the extreme, so it is done twice.
    for _round in range(2):
        mean = (pace * spans).sum(axis=0) / total_span
        reach = _MOST_DEVIATIONS * (np.abs(pace - mean) * spans).sum(axis=0) / total_span
        pace = np.clip(pace, mean - reach, mean + reach)
    return np.asarray(pace * spans)


def _interpolate_in_rows(xs: Floats, ys: Floats, row: Ints, x: Floats) -> Floats:
    """Interpolate each x in its own row of (xs, ys), holding the ends. Rows of xs must rise."""
    xs, ys = np.broadcast_arrays(xs, ys)
    shifts = np.arange(len(xs)) * (float(xs.max() - xs.min()) + 1)
    within = np.clip(x, xs[row, 0], xs[row, -1])
    return np.interp(within + shifts[row], (xs + shifts[:, np.newaxis]).ravel(), ys.ravel())

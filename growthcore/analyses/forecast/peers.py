"""How the other crops grew, by age or by size. A crop is never among its own peers."""

from functools import cached_property

import numpy as np

from growthcore.analyses.forecast.crops import Crops
from growthcore.arrays import ABOVE_ZERO, Floats, Ints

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


class Progress:
    """For each crop, its peers' average progress in y as x passes each edge.

    By age, x is the time and y the size. By size, x is the size and y the time.
    """

    def __init__(self, edges: Floats, totals: Floats, reach: Floats) -> None:
        """`totals` has a row for each crop, and a column for each edge."""
        self._edges = edges
        self._totals = totals
        self._paces = np.diff(totals) / np.diff(edges)
        self.reach = reach
        """For each crop, the x at which its peers' evidence ends."""

    def at(self, crop: Ints, x: Floats) -> Floats:
        """The progress of each crop's peers by each x."""
        x = np.clip(x, self._edges[0], self._edges[-1])
        stretch = np.searchsorted(self._edges[1:-1], x, side="right")
        within = self._paces[crop, stretch] * (x - self._edges[stretch])
        return np.asarray(self._totals[crop, stretch] + within)

    def x_at_progress(self, crop: Ints, total: Floats) -> Floats:
        """The x by which each crop's peers had made this progress."""
        shifts, shifted_totals = self._end_to_end
        total = np.clip(total, 0, self._totals[crop, -1])
        place = np.searchsorted(shifted_totals, total + shifts[crop], side="right") - 1
        stretch = np.minimum(place % len(self._edges), len(self._edges) - 2)
        # A stretch that is too short to add to the total has no pace.
        pace = np.maximum(self._paces[crop, stretch], ABOVE_ZERO)
        x = self._edges[stretch] + (total - self._totals[crop, stretch]) / pace
        return np.asarray(np.clip(x, self._edges[stretch], self._edges[stretch + 1]))

    @cached_property
    def _end_to_end(self) -> tuple[Floats, Floats]:
        """Shifts that put each crop's totals above the last one's, and all the shifted totals.

        One search then serves any mix of crops.
        """
        shifts: Floats = np.arange(len(self._totals)) * (self._totals.max() + 1)
        return shifts, (self._totals + shifts[:, np.newaxis]).ravel()


def progress(crops: Crops, x: Floats, y: Floats) -> Progress:
    """Average the peers' progress. x must rise within each crop.

    Where no peer was seen, the nearest pace holds.
    """
    edges = np.unique(np.quantile(x, np.linspace(0, 1, _STRETCHES + 1)))
    gains, spans = _in_each_stretch(crops, x, y, edges)
    peer_gains = gains.sum(axis=0) - gains
    peer_spans = spans.sum(axis=0) - spans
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


def peers_size(crops: Crops, by_age: Progress) -> Floats:
    """At each sampling, the size of the crop's peers at that age. It is NaN unless above 0."""
    youngest = np.full(len(crops.firsts), crops.time.min())
    gained = by_age.at(crops.crop, crops.time)
    gained -= by_age.at(np.arange(len(youngest)), youngest)[crops.crop]
    size_when_youngest = (crops.size - gained)[crops.firsts]
    size = _median_of_the_others(size_when_youngest)[crops.crop] + gained
    return np.where(size > 0, size, np.nan)


def _median_of_the_others(values: Floats) -> Floats:
    """For each of two or more values, the median of all the others."""
    ordered = np.sort(values)
    middles = np.array([[(len(values) - 2) // 2], [(len(values) - 1) // 2]])
    # Leaving a value out moves those above it down by one place.
    return np.asarray(ordered[middles + (values <= ordered[middles])].mean(axis=0))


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
    total_span = np.maximum(spans.sum(axis=0), ABOVE_ZERO)
    pace = gains / np.where(spans > 0, spans, np.inf)
    # The first round's mean and deviation are still pulled by the extreme, so it is done twice.
    for _round in range(2):
        mean = (pace * spans).sum(axis=0) / total_span
        reach = _MOST_DEVIATIONS * (np.abs(pace - mean) * spans).sum(axis=0) / total_span
        pace = np.clip(pace, mean - reach, mean + reach)
    return np.asarray(pace * spans)

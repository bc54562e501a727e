"""Finds the ponds that need a look: those behind their peers, and those that have stalled."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from growthcore.arrays import Floats

FEWEST_PEERS = 3
"""A median and a scatter need this many other crops."""
# More peers than this would only take longer.
_MOST_PEERS = 500
# A pond may be judged at any of its last few samplings, since its peers may be younger.
_RECENT_SAMPLINGS = 3
# In percent. A smaller lag is not worth a farmer's time.
_SMALLEST_LAG = 10
# A pond is behind if it lies this many of its peers' SDs below them.
_SDS_BEHIND = 2
# It has stalled if it gained under this share of its usual gain, and missed that by this many SDs.
_STALLED_SHARE = 1 / 3
_SDS_SHORT = 2.5
# Turns a median absolute deviation into an SD, for a normal scatter.
_MAD_TO_SD = 1.4826
# Samplings are judged in batches, since each needs a number for every peer.
_JUDGED_AT_ONCE = 1_000


class _Peer(NamedTuple):
    """One pond's samplings, for others to be set against."""

    pond: object
    times: Floats
    sizes: Floats


def percent_behind_peers(samplings: pd.DataFrame) -> pd.Series:
    """How far each pond is behind its peers' median, in percent, if that is beyond their scatter.

    It is judged at the last of its samplings that enough peers have reached. It is 0 for a pond
    that is not behind, and NaN for one that has too few peers to be judged.
    """
    table = samplings[samplings["size"] > 0]
    recent = table.groupby("pond", observed=True).tail(_RECENT_SAMPLINGS)
    if recent.empty:
        return pd.Series(dtype=float)
    ponds = list(table.groupby("pond", observed=True))[-_MOST_PEERS:]
    peers = [_Peer(pond, rows["time"].to_numpy(), rows["size"].to_numpy()) for pond, rows in ponds]
    lag: pd.Series = pd.concat(
        _lags(recent.iloc[start : start + _JUDGED_AT_ONCE], peers)
        for start in range(0, len(recent), _JUDGED_AT_ONCE)
    )
    latest: pd.Series = lag.groupby(recent["pond"], observed=True).last()
    return latest


def _lags(judged: pd.DataFrame, peers: list[_Peer]) -> pd.Series:
    """The lag of each sampling that enough peers have reached. It is 0 within their scatter."""
    sizes = _log_sizes_of_peers(judged, peers)
    sizes = sizes[sizes.count(axis="columns") >= FEWEST_PEERS]
    usual = sizes.median(axis="columns")
    scatter = _MAD_TO_SD * sizes.sub(usual, axis="index").abs().median(axis="columns")
    gap = judged["size"].map(np.log)[sizes.index] - usual
    lag = 100 * (1 - gap.map(np.exp))
    # A few peers give a poor idea of the scatter, so more is asked.
    is_beyond_scatter = gap < -_SDS_BEHIND * scatter * (1 + 2 / sizes.count(axis="columns"))
    return lag.where(is_beyond_scatter & (lag > _SMALLEST_LAG), 0)


def _log_sizes_of_peers(judged: pd.DataFrame, peers: list[_Peer]) -> pd.DataFrame:
    """A row for each judged sampling, and a column for each other pond's log size at that age."""
    times = judged["time"].to_numpy()
    ponds = judged["pond"].to_numpy()
    columns = {}
    for peer in peers:
        sizes = np.interp(times, peer.times, peer.sizes, left=np.nan, right=np.nan)
        columns[peer.pond] = np.where(ponds == peer.pond, np.nan, np.log(sizes))
    return pd.DataFrame(columns, judged.index)


def has_stalled(samplings: pd.DataFrame) -> pd.Series:
    """Whether each pond's last gain is under a third of its pace before, beyond sampling noise."""
    by_pond = samplings.groupby("pond", observed=True)[["time", "size"]]
    before = by_pond.shift(1)
    earliest = by_pond.shift(3)
    last_period = samplings["time"] - before["time"]
    earlier_periods = before["time"] - earliest["time"]
    gain = samplings["size"] - before["size"]
    expected_gain = (before["size"] - earliest["size"]) / earlier_periods * last_period

    farm_noise = _noise_of_the_farm(samplings, before, by_pond.shift(2))
    standard_error = samplings["cv"] / 100 / samplings["n"].where(samplings["n"] > 1) ** 0.5
    noise = standard_error.fillna(farm_noise).clip(lower=farm_noise / 2) * before["size"]
    # The size before is part of both the pace and the gain, so its noise counts more than once.
    noise_of_the_miss = noise * (1 + (1 + last_period / earlier_periods) ** 2) ** 0.5
    is_slow = gain < _STALLED_SHARE * expected_gain
    is_beyond_noise = expected_gain - gain > _SDS_SHORT * noise_of_the_miss
    return (is_slow & is_beyond_noise).groupby(samplings["pond"], observed=True).last()


def _noise_of_the_farm(later: pd.DataFrame, middle: pd.DataFrame, earlier: pd.DataFrame) -> float:
    """A sampling's usual relative error, from how far each lies off the line of its neighbours."""
    share_of_the_way = (middle["time"] - earlier["time"]) / (later["time"] - earlier["time"])
    on_the_line = earlier["size"] + (later["size"] - earlier["size"]) * share_of_the_way
    wobble = (middle["size"] - on_the_line) / middle["size"]
    # The two neighbours' own errors add half as much variance again.
    return float(_MAD_TO_SD * wobble.abs().dropna().median() / math.sqrt(1.5))

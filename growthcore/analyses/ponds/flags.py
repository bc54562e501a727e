"""Ponds that need a look."""

import numpy as np
import pandas as pd

_FEWEST_PEERS = 3
_MOST_PEERS = 500
_SMALLEST_LAG = 0.1
_MAD_TO_SD = 1.4826


def lagging(samplings: pd.DataFrame) -> pd.Series:
    """How far each pond is behind its peers' median, in percent, if that is beyond their scatter.

    It is judged at the last of its samplings that enough peers have reached.
    """
    table = samplings[samplings["size"] > 0]
    recent = table.groupby("pond", observed=True).tail(3)
    if recent.empty:
        return pd.Series(dtype=float)
    peers = {}
    for pond, rows in list(table.groupby("pond", observed=True))[-_MOST_PEERS:]:
        sizes = np.interp(recent["time"], rows["time"], rows["size"], np.nan, np.nan)
        peers[pond] = np.where(recent["pond"] == pond, np.nan, np.log(sizes))
    logs = pd.DataFrame(peers, recent.index)
    logs = logs[logs.count(axis="columns") >= _FEWEST_PEERS]
    usual = logs.median(axis="columns")
    scatter = _MAD_TO_SD * logs.sub(usual, axis="index").abs().median(axis="columns")
    gap = recent["size"].map(np.log)[logs.index] - usual
    lag = 100 * (1 - gap.map(np.exp))
    # A few peers give a poor idea of the scatter, so more is asked.
    beyond = gap < -2 * scatter * (1 + 2 / logs.count(axis="columns"))
    judged = (
        lag.where(beyond & (lag > 100 * _SMALLEST_LAG), 0)
        .groupby(recent["pond"], observed=True)
        .last()
    )
    return judged.where(judged > 0)


def stalled(samplings: pd.DataFrame) -> pd.Series:
    """Whether the last gain is under a third of the pace before, by more than sampling noise."""
    ponds = samplings.groupby("pond", observed=True)
    (t0, t1, t2, t3), (y0, y1, y2, y3) = (
        [ponds[column].shift(back) for back in range(4)] for column in ("time", "size")
    )
    wobble = (y1 - (y2 + (y0 - y2) * (t1 - t2) / (t0 - t2))) / y1
    noise = _MAD_TO_SD * wobble.abs().dropna().median() / 1.5**0.5
    own = samplings["cv"] / 100 / samplings["n"].where(samplings["n"] > 1) ** 0.5
    expected = (y1 - y3) / (t1 - t3) * (t0 - t1)
    # The size before is part of both the pace and the gain, so its noise counts more than once.
    margin = (
        2.5
        * own.fillna(noise).clip(lower=noise / 2)
        * y1
        * (1 + (1 + (t0 - t1) / (t1 - t3)) ** 2) ** 0.5
    )
    slow = (y0 - y1 < expected / 3) & (expected - (y0 - y1) > margin)
    return slow.groupby(samplings["pond"], observed=True).last()

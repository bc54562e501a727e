"""`forecast`, from plain arrays."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.analyses.forecast.crops import Crops
from growthcore.analyses.forecast.forecast import Forecast
from growthcore.analyses.forecast.time_scale import (
    checked_warmer,
    time_scale_from_samples,
)
from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.observations import as_days, as_numbers
from growthcore.records.dates import day_number
from growthcore.records.temperatures import (
    checked_monthly,
    if_enough_for_a_clock,
    in_celsius,
    water_from,
)
from growthcore.records.water import WaterTemperature
from growthcore.text import say, say_plural

Series = tuple[Floats, Floats]


def forecast(
    time: ArrayLike,
    size: ArrayLike,
    history: Iterable[tuple[ArrayLike, ArrayLike]] | None = None,
    *,
    temperature: tuple[ArrayLike, ArrayLike] | pd.Series | None = None,
    monthly: Sequence[float] | None = None,
    warmer: float = 0.0,
) -> Forecast:
    """Forecast one pond from its samples so far.

    Args:
        time: days since stocking, or any ages. Dates become days since each crop's first.
        size: lengths or weights. Those of one time are averaged.
        history: (time, size) for each other pond or earlier crop, on the same kind of clock.
        temperature: the farm's log, as (dates, readings) or as a Series by date, in °C or °F.
            With it or with `monthly`, every crop's times must be dates.
        monthly: the usual temperatures from January to December, in place of the log's.
        warmer: °C to add to the temperatures ahead.
    """
    own = _series(time, size)
    if not _usable(own[0]).any():
        raise DataError(
            say("No row has both a time and a size above 0, so there is nothing to go on.")
        )
    try:
        given = [own, *(_series(t, y) for t, y in (() if history is None else history))]
    except DataError:
        raise
    except (TypeError, ValueError):
        raise DataError(
            say("history must be a list with a pair (time, size) for each crop.")
        ) from None
    crops, water = Crops.of([series for series, _ in given]), None
    if temperature is not None or monthly is not None:
        origins = [origin for series, origin in given if _usable(series).any()]
        water = _water(crops, origins, temperature, () if monthly is None else monthly)
    outlook = Forecast(time_scale_from_samples(crops, water), 0, own[1], checked_warmer(warmer))
    times, sizes = (np.concatenate(each) for each in zip(*(s for s, _ in given), strict=True))
    if unused := int((~_usable((times, sizes))).sum()):
        message = say_plural(
            "Left out {n} row without a time or a size above 0.",
            "Left out {n} rows without a time or a size above 0.",
            unused,
        )
        outlook.warnings += (FitWarning("rows_dropped", message, voids=()),)
    return outlook


def _usable(series: Series) -> np.ndarray:
    return np.asarray(np.isfinite(series[0]) & np.isfinite(series[1]) & (series[1] > 0))


def _series(time: ArrayLike, size: ArrayLike) -> tuple[Series, pd.Timestamp | None]:
    # Hundreds of crops may pass here, and pandas' checks would take longer than the forecast.
    plain = [
        np.asarray(values) if np.ndim(values) == 1 else np.array("") for values in (time, size)
    ]
    times, origin = as_days(plain[0] if plain[0].dtype.kind in "fiu" else time, None, dates=True)
    sizes = as_numbers(plain[1] if plain[1].dtype.kind in "fiu" else size, "size")
    if len(times) != len(sizes):
        raise DataError(
            say(
                "Each row needs a time and a size, but there are {times} and {sizes}.",
                times=len(times),
                sizes=len(sizes),
            )
        )
    return (times, sizes), origin


def _water(
    crops: Crops,
    origins: list[pd.Timestamp | None],
    log: tuple[ArrayLike, ArrayLike] | pd.Series | None,
    monthly: Sequence[float],
) -> WaterTemperature:
    if any(origin is None for origin in origins):
        raise DataError(say("To match them with temperatures, give every crop's times as dates."))
    zero, dates, celsius = day_number(pd.Series(origins)), np.empty(0), np.empty(0)
    if log is not None:
        pair = (log.index, log) if isinstance(log, pd.Series) else log
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2 and np.ndim(pair[0]) == 1
        (days, readings), first = _series(*pair) if is_pair else ((dates, celsius), None)
        if first is None:
            raise DataError(
                say("temperature must be a pair (dates, readings), or a Series by date.")
            )
        dates, celsius = (
            days + day_number(pd.Series([first])),
            in_celsius(pd.Series(readings)).to_numpy(),
        )
    # The log is the farm's, so one crop can carry it for all.
    table = pd.DataFrame({"crop": 0, "day": dates - zero[0], "celsius": celsius})
    water = if_enough_for_a_clock(
        water_from(table, crops.spans, zero, 1.0, checked_monthly(monthly))
    )
    if water is None:
        raise DataError(
            say(
                "Degree-days need a temperature at least every two months, or twelve monthly values, "
                "and a crop that was sampled twice."
            )
        )
    return water

"""`forecast`, from plain arrays."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from growthcore.analyses.forecast.crops import Crops, Samples
from growthcore.analyses.forecast.forecast import Forecast
from growthcore.analyses.forecast.time_scale import (
    checked_warmer,
    time_scale_from_samples,
)
from growthcore.arrays import Floats
from growthcore.claims import FitWarning
from growthcore.errors import DataError
from growthcore.numerics.fitting.columns import as_days, as_numbers
from growthcore.records.dates import day_number
from growthcore.records.temperatures import (
    checked_monthly,
    if_enough_for_a_clock,
    in_celsius,
    water_from,
)
from growthcore.records.water import WaterTemperature
from growthcore.text import say, say_plural


class _Given(NamedTuple):
    """A crop or a log as it was given, in numbers."""

    samples: Samples
    origin: pd.Timestamp | None
    """The date of time 0, if the times were dates."""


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
    own = _in_numbers(time, size)
    if not own.samples.is_usable.any():
        raise DataError(
            say("No row has both a time and a size above 0, so there is nothing to go on.")
        )
    given = [own, *_history_in_numbers(() if history is None else history)]
    crops = Crops.of([crop.samples for crop in given])
    water = None
    if temperature is not None or monthly is not None:
        origins = [crop.origin for crop in given if crop.samples.is_usable.any()]
        water = _water(crops, origins, temperature, () if monthly is None else monthly)
    outlook = Forecast(time_scale_from_samples(crops, water), 0, own.origin, checked_warmer(warmer))
    if unused := sum(int((~crop.samples.is_usable).sum()) for crop in given):
        message = say_plural(
            "Left out {n} row without a time or a size above 0.",
            "Left out {n} rows without a time or a size above 0.",
            unused,
        )
        outlook.warnings += (FitWarning("rows_dropped", message, voids=()),)
    return outlook


def _history_in_numbers(history: Iterable[tuple[ArrayLike, ArrayLike]]) -> list[_Given]:
    try:
        return [_in_numbers(time, size) for time, size in history]
    except DataError:
        raise
    except (TypeError, ValueError):
        raise DataError(
            say("history must be a list with a pair (time, size) for each crop.")
        ) from None


def _in_numbers(time: ArrayLike, size: ArrayLike) -> _Given:
    times, origin = as_days(_as_array_if_numeric(time), None, dates=True)
    sizes = as_numbers(_as_array_if_numeric(size), "size")
    if len(times) != len(sizes):
        raise DataError(
            say(
                "Each row needs a time and a size, but there are {times} and {sizes}.",
                times=len(times),
                sizes=len(sizes),
            )
        )
    return _Given(Samples(times, sizes), origin)


def _as_array_if_numeric(values: ArrayLike) -> ArrayLike:
    """Skip pandas' checks, which for hundreds of crops would take longer than the forecast."""
    if np.ndim(values) == 1 and (array := np.asarray(values)).dtype.kind in "fiu":
        return array
    return values


def _water(
    crops: Crops,
    origins: list[pd.Timestamp | None],
    log: tuple[ArrayLike, ArrayLike] | pd.Series | None,
    monthly: Sequence[float],
) -> WaterTemperature:
    """The water of the crops, from the farm's log and the usual months."""
    if any(origin is None for origin in origins):
        raise DataError(say("To match them with temperatures, give every crop's times as dates."))
    start_dates = day_number(pd.Series(origins))
    dates, celsius = (np.empty(0), np.empty(0)) if log is None else _dates_and_celsius(log)
    # The log is the farm's, so one crop can carry it for all.
    readings = pd.DataFrame({"crop": 0, "day": dates - start_dates[0], "celsius": celsius})
    water = water_from(readings, crops.spans, start_dates, 1.0, checked_monthly(monthly))
    if enough := if_enough_for_a_clock(water):
        return enough
    raise DataError(
        say(
            "Degree-days need a temperature at least every two months, or twelve monthly values, "
            "and a crop that was sampled twice."
        )
    )


def _dates_and_celsius(log: tuple[ArrayLike, ArrayLike] | pd.Series) -> tuple[Floats, Floats]:
    refusal = DataError(say("temperature must be a pair (dates, readings), or a Series by date."))
    pair = (log.index, log) if isinstance(log, pd.Series) else log
    if not (isinstance(pair, tuple | list) and len(pair) == 2 and np.ndim(pair[0]) == 1):
        raise refusal
    (days, readings), origin = _in_numbers(*pair)
    if origin is None:
        raise refusal
    return days + day_number(pd.Series([origin])), in_celsius(pd.Series(readings)).to_numpy()

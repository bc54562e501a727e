"""What a user must know before trusting a fit."""

import math
from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from growthcore.claims import Claim, FitWarning
from growthcore.models.forms.data_scale import DataScale
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.fitting.observations import COARSE_TIMES, Observations
from growthcore.numerics.inference.derived import final_size
from growthcore.numerics.inference.estimates import (
    Estimates,
    close_rivals,
    has_infinite_asymptote,
    limit_is_plausible,
    runs_off,
    t_quantile,
)
from growthcore.numerics.solver.optimum import Optimum
from growthcore.records.phrases import sized, when
from growthcore.text import Text, listed, paragraph, say, say_plural

# Time 0 this many spans away, as on a clock of calendar years, leaves y0 or k1 to guesswork.
_DISTANT_ORIGIN = 10
# The classic shapes lie between −1 and 1, so an SE above their range tells none of them apart.
_RANGE_OF_SHAPES = 2.0
# A rate × span of this much is the difference between a straight line and a levelled curve.
_RANGE_OF_STEEPNESS = 5
# A value that fits as well, and is this many standard errors away, lies in another valley.
_ERRORS_TO_ANOTHER_VALLEY = 6
# The curve is looked at in this many places, for dips that lie between the samples.
_TIMES_INSPECTED = 201
# As shares of the largest size: below zero by more than rounding, and a fall that a plot shows.
_BELOW_ZERO = 1e-9
_VISIBLE_FALL = 1e-3
# The highest plausible asymptote, as a multiple of the largest size. A weight is about the cube
# of a length, so it is given more room.
_HIGHEST_FOR_LENGTHS = 1.5
_HIGHEST_FOR_WEIGHTS = 2.0
# Far ahead, a curve that levels off at its maximum is within this share of it.
_AT_THE_MAXIMUM = 0.05
# The lowest plausible asymptote, as a share of the mean size over the last fifth of the period.
_LOWEST_ASYMPTOTE = 0.7
_FINAL_SHARE_OF_PERIOD = 0.2


def collect_warnings(
    optimum: Optimum, estimates: Estimates, data: Observations
) -> tuple[FitWarning, ...]:
    """All the warnings on one fit: about its data, its parameters and its curve."""
    warnings = list(_about_data(data))
    no_asymptote = _about_the_asymptote(optimum, estimates, data)
    if no_asymptote:
        warnings.append(no_asymptote)
    already_explained = no_asymptote.parameters if no_asymptote else ()
    warnings += _about_parameters(optimum, estimates, data, already_explained)
    warnings += _about_curve(optimum, data)
    if not no_asymptote:
        warnings += _about_plausibility(optimum, estimates, data)
    return tuple(warnings)


def _about_data(data: Observations) -> Iterator[FitWarning]:
    """Warn of rows that were left out, of negative sizes, and of sizes that fall."""
    if data.dropped:
        yield FitWarning("rows_dropped", _rows_dropped(data), voids=())
    if negatives := int((data.size < 0).sum()):
        message = paragraph(
            say_plural(
                "The data has {n} negative size, fitted as given.",
                "The data has {n} negative sizes, fitted as given.",
                negatives,
            ),
            say("If such numbers mark missing measurements, blank them."),
        )
        yield FitWarning("impossible_size", message, voids=("curve",))
    if data.fall_begins is not None:
        message = say(
            "The sizes fall from {time} on, which is not growth. Check for a partial harvest, "
            "mixed groups or wrong dates, or fit only the period before the fall.",
            time=when(data.fall_begins, data.units),
        )
        yield FitWarning("sizes_fall", message, voids=("curve",))


def _rows_dropped(data: Observations) -> Text:
    if data.weights is None:
        return say_plural(
            "Left out {n} row without a time or a size.",
            "Left out {n} rows without a time or a size.",
            data.dropped,
        )
    return say_plural(
        "Left out {n} row without a time, a size or a weight above 0.",
        "Left out {n} rows without a time, a size or a weight above 0.",
        data.dropped,
    )


def _about_the_asymptote(
    optimum: Optimum, estimates: Estimates, data: Observations
) -> FitWarning | None:
    """Warn where a curve with no maximum fits about as well."""
    parameters = optimum.curve.parameters
    if optimum.limit is not None and limit_is_plausible(optimum):
        lost = tuple(p.name for p in compress(parameters, runs_off(optimum.limit, parameters)))
        return _no_asymptote(data, lost, is_certain=has_infinite_asymptote(optimum))
    name = optimum.curve.asymptote
    if optimum.curve.purpose != "typed" or name not in optimum.estimated:
        return None
    # A typed equation's limit is not known, so it cannot be fitted. But its maximum may be endless
    # if Wald's interval of 1/maximum holds 0, or if this curve does not level off there at all.
    position = [parameter.name for parameter in parameters].index(name)
    maximum, se = estimates.values[position], estimates.se[position]
    if estimates.bounded[position]:
        return None
    levels_off = math.isclose(final_size(optimum, data.scale), maximum, rel_tol=_AT_THE_MAXIMUM)
    if not levels_off or t_quantile(optimum, 0.95) * se >= maximum:
        return _no_asymptote(data, (name,), is_certain=False)
    return None


def _no_asymptote(data: Observations, lost: tuple[str, ...], is_certain: bool) -> FitWarning:
    """The warning that there may be no maximum, which takes the `lost` parameters with it."""
    last = when(data.scale.last, data.units)
    if is_certain:
        cause = say("Growth has not begun to level off by {time}.", time=last)
    else:
        cause = say("Growth has not clearly levelled off by {time}.", time=last)
    effect = {
        "length": say("So the maximum length cannot be estimated."),
        "weight": say("So the maximum weight cannot be estimated."),
        None: say("So the maximum size cannot be estimated."),
    }[data.units.kind]
    if data.units.kind == "weight":
        cure = say(
            "To compare groups, use the Hernandez-Llamas & Ratkowsky model. Its parameters do not "
            "include the maximum."
        )
    else:
        cure = say(
            "To compare groups, use the Ratkowsky or Schnute model. Their parameters do not "
            "include the maximum."
        )
    message = paragraph(
        cause, effect, say("The curve can be used up to then, but not beyond."), cure
    )
    return FitWarning("no_asymptote", message, lost, voids=("Linf", "index"))


def _about_parameters(
    optimum: Optimum, estimates: Estimates, data: Observations, already_explained: tuple[str, ...]
) -> Iterator[FitWarning]:
    """Warn of parameters that are at a bound, or that the data cannot pin down."""
    if np.isnan(optimum.parameters().get("Linf", 0.0)):
        message = say(
            "The sizes do not rise with time, so this curve is flat and its parameters say "
            "nothing about growth. Check the time and size columns."
        )
        yield FitWarning("at_boundary", message, tuple(optimum.estimated), voids=("curve", "index"))
        return
    if bounded := list(compress(optimum.curve.parameters, estimates.bounded)):
        message = say(
            "The best fit is at the edge of the shapes that this curve allows, so there is no "
            "standard error for {parameters}. Prefer a simpler model, or fix a parameter.",
            parameters=listed(p.label(data.units) for p in bounded),
        )
        yield _warning_on(bounded, "at_boundary", message)
    vague = [p for p in _vague_parameters(optimum, estimates) if p.name not in already_explained]
    if vague:
        yield _warning_on(vague, "not_identifiable", _cannot_pin_down(vague, data))


def _warning_on(parameters: Sequence[Parameter], code: str, message: Text) -> FitWarning:
    """A warning that voids these parameters, and the growth index if it is made from them."""
    names = tuple(parameter.name for parameter in parameters)
    voids: tuple[Claim, ...] = ("index",) if "Linf" in names or "K" in names else ()
    return FitWarning(code, message, names, voids=voids)


def _cannot_pin_down(parameters: Sequence[Parameter], data: Observations) -> Text:
    cause = say(
        "The data cannot pin down {parameters}: very different values fit about as well. The "
        "curve itself can still be used within the data.",
        parameters=listed(parameter.label(data.units) for parameter in parameters),
    )
    if abs(data.scale.first) > _DISTANT_ORIGIN * data.scale.span:
        cure = say(
            "Count time from nearer the first sample, fix a parameter, or choose a simpler model."
        )
    else:
        cure = say("Sample more times, fix a parameter, or choose a simpler model.")
    return paragraph(cause, cure)


def _vague_parameters(optimum: Optimum, estimates: Estimates) -> Iterator[Parameter]:
    """The parameters with a useless standard error, or with no estimate though not at a bound."""
    rivals = close_rivals(optimum)
    for i, parameter in enumerate(optimum.curve.parameters):
        value = estimates.values[i]
        se = estimates.se[i]
        is_lost = np.isnan(value) and not estimates.bounded[i]
        elsewhere = rivals.parameters()[parameter.name] if rivals else value
        has_two_answers = np.abs(elsewhere - value).max() > _ERRORS_TO_ANOTHER_VALLEY * se
        if (
            is_lost
            or has_two_answers
            or se > _largest_useful_se(parameter, value, optimum.curve.scale)
        ):
            yield parameter


def _largest_useful_se(parameter: Parameter, value: float, scale: DataScale) -> float:
    """The standard error beyond which an estimate says nothing."""
    if parameter.cannot_be_zero:
        return abs(value)
    if parameter.role == "coefficient":
        # A polynomial's terms mean nothing one by one, so nobody quotes them.
        return np.inf
    if parameter.positive:
        return value
    if parameter.role == "rate":
        return max(abs(value), _RANGE_OF_STEEPNESS / scale.span)
    return {"size": scale.largest_size, "time": scale.span, "shape": _RANGE_OF_SHAPES}[
        parameter.role
    ]


def _about_curve(optimum: Optimum, data: Observations) -> Iterator[FitWarning]:
    """Warn of a curve that depends on the unit of time, goes below zero, or turns down."""
    scale = data.scale
    units = data.units
    if optimum.curve.depends_on_time_unit:
        message = say(
            "This curve uses log(t + 1), so unlike the others its fit changes with the unit of "
            "time. Compare it only with fits in the same unit; Chen's are in years."
        )
        yield FitWarning("depends_on_time_unit", message, voids=())
    times = np.linspace(scale.first, scale.last, _TIMES_INSPECTED)
    sizes = optimum.size(times)
    if sizes.min() < -_BELOW_ZERO * scale.largest_size:
        message = say(
            "The curve is below zero at {time}, so do not read sizes from it near there. "
            "Multiplicative error keeps a curve above zero.",
            time=when(times[sizes.argmin()], units),
        )
        yield FitWarning("negative_size", message, voids=("start",))
    loss = np.maximum.accumulate(sizes) - sizes
    if loss.max() > _VISIBLE_FALL * scale.largest_size:
        peak = times[sizes[: loss.argmax()].argmax()]
        message = say(
            "The curve turns down from {time}, as if the animals shrank. Unless they did, choose "
            "a curve that cannot fall.",
            time=when(peak, units),
        )
        yield FitWarning("shrinks", message, voids=("rate",))


def _about_plausibility(
    optimum: Optimum, estimates: Estimates, data: Observations
) -> Iterator[FitWarning]:
    """Chen's check that the asymptote is near the largest sizes."""
    name = optimum.curve.asymptote
    if name is None or name not in optimum.estimated:
        return
    units = data.units
    asymptote = estimates.values[[p.name for p in optimum.curve.parameters].index(name)]
    largest = float(data.size.max())
    room = _HIGHEST_FOR_LENGTHS if units.kind == "length" else _HIGHEST_FOR_WEIGHTS
    if asymptote > largest * room:
        message = say(
            "The maximum size of {maximum} is far above the largest measured, {largest}. It rests "
            "on the shape of this curve, not on the data, so do not quote it as the size that "
            "these animals reach.",
            maximum=sized(asymptote, units),
            largest=sized(largest, units),
        )
        yield FitWarning("implausible_asymptote", message, (name,), voids=())
    elif asymptote < _LOWEST_ASYMPTOTE * _typical_final_size(data):
        message = say(
            "The maximum size of {maximum} is well below the latest sizes, so this curve levels "
            "off too early. Try a more flexible model.",
            maximum=sized(asymptote, units),
        )
        yield FitWarning("implausible_asymptote", message, (name,), voids=("curve",))


def _typical_final_size(data: Observations) -> float:
    coarse = data.additive.pooled(COARSE_TIMES)
    late = coarse.time >= coarse.time[-1] - _FINAL_SHARE_OF_PERIOD * data.scale.span
    return float(np.average(coarse.mean[late], weights=coarse.weight[late]))

"""What a user must know before trusting a fit."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from growthcore.arrays import Mask
from growthcore.claims import Claim, FitWarning
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.fitting.observations import Observations
from growthcore.numerics.inference.estimates import Estimates, endless, limit_is_plausible, runs_off
from growthcore.numerics.solver.optimum import Optimum
from growthcore.records.phrases import sized, when
from growthcore.text import count, listed


def collect_warnings(
    optimum: Optimum, estimates: Estimates, data: Observations
) -> tuple[FitWarning, ...]:
    no_asymptote = limit_is_plausible(optimum)
    return (
        *_about_data(data),
        *([_no_asymptote(optimum, data)] if no_asymptote else []),
        *_about_parameters(optimum, estimates, data, no_asymptote),
        *_about_curve(optimum, data),
        *([] if no_asymptote else _about_plausibility(optimum, estimates, data)),
    )


def _about_data(data: Observations) -> Iterator[FitWarning]:
    if data.dropped:
        lacking = (
            "a time or a size" if data.weights is None else "a time, a size or a weight above 0"
        )
        yield FitWarning(
            "rows_dropped", f"Left out {count(data.dropped, 'row')} without {lacking}.", voids=()
        )
    if negatives := int((data.size < 0).sum()):
        yield FitWarning(
            "impossible_size",
            f"The data has {count(negatives, 'negative size')}, fitted as given. If such numbers "
            "mark missing measurements, blank them.",
            voids=("curve",),
        )
    if data.fall_begins is not None:
        yield FitWarning(
            "sizes_fall",
            f"The sizes fall from {when(data.fall_begins, data.units)} on, which is not growth. "
            "Check for a partial harvest, mixed groups or wrong dates, or fit only the period "
            "before the fall.",
            voids=("curve",),
        )


def _no_asymptote(optimum: Optimum, data: Observations) -> FitWarning:
    units = data.units
    state = "has not begun to level off" if endless(optimum) else "has not clearly levelled off"
    other = "Hernandez-Llamas & Ratkowsky" if units.kind == "weight" else "Ratkowsky or Schnute"
    assert optimum.limit is not None
    parameters = optimum.curve.parameters
    running = [p.name for p in compress(parameters, runs_off(optimum.limit, parameters))]
    return FitWarning(
        "no_asymptote",
        f"Growth {state} by {when(data.frame.last, units)}, so the maximum {units.noun} cannot be "
        f"estimated. The curve can be used up to then, but not beyond. To compare groups, use the "
        f"{other} model, which needs no maximum.",
        tuple(running),
        voids=("Linf", "index"),
    )


def _about_parameters(
    optimum: Optimum, estimates: Estimates, data: Observations, no_asymptote: bool
) -> Iterator[FitWarning]:
    parameters = optimum.curve.parameters

    def warning(code: str, flags: Mask, message: str) -> FitWarning:
        chosen = [*compress(parameters, flags)]
        labels = listed(p.label(data.units) for p in chosen)
        names = tuple(p.name for p in chosen)
        voids: tuple[Claim, ...] = ("index",) if {"Linf", "K"} & {*names} else ()
        return FitWarning(code, message.format(labels), names, voids=voids)

    lost = np.isnan(estimates.values)
    if np.isnan(optimum.parameters().get("Linf", 0.0)):
        yield FitWarning(
            "at_boundary",
            "The sizes do not rise with time, so this curve is flat and its parameters say "
            "nothing about growth. Check the time and size columns.",
            tuple(optimum.estimated),
            voids=("curve", "index"),
        )
        return
    if estimates.bounded.any():
        yield warning(
            "at_boundary",
            estimates.bounded,
            "The best fit is at the edge of the shapes that this curve allows, so there is no "
            "standard error for {}. Prefer a simpler model, or fix a parameter.",
        )
    vague = np.array(
        [
            _vague(*row, optimum)
            for row in zip(parameters, estimates.values, estimates.se, strict=True)
        ]
    )
    vague |= lost & ~estimates.bounded
    if no_asymptote:
        vague &= [p.name not in _no_asymptote(optimum, data).parameters for p in parameters]
    frame = data.frame
    if vague.any():
        # Such as y0 or k1, on a clock of calendar years.
        distant = abs(frame.first) > 10 * frame.span
        cure = "Count time from nearer the first sample" if distant else "Sample more times"
        yield warning(
            "not_identifiable",
            vague,
            "The data cannot pin down {}: very different values fit about as well. The curve "
            f"itself can still be used within the data. {cure}, fix a parameter, or "
            "choose a simpler model.",
        )


def _vague(parameter: Parameter, value: float, se: float, optimum: Optimum) -> bool:
    if parameter.role == "coefficient":
        return False
    if parameter.positive:
        return se > value
    frame = optimum.curve.frame
    typical = {"size": frame.scale, "time": frame.span, "shape": 2.0}
    return se > typical.get(parameter.role, max(abs(value), 5 / frame.span))


def _about_curve(optimum: Optimum, data: Observations) -> Iterator[FitWarning]:
    frame, units = data.frame, data.units
    if optimum.curve.depends_on_time_unit:
        yield FitWarning(
            "depends_on_time_unit",
            "This curve uses log(t + 1), so unlike the others its fit changes with the unit of "
            "time. Compare it only with fits in the same unit; Chen's are in years.",
            voids=(),
        )
    times = np.linspace(frame.first, frame.last, 201)
    sizes = optimum.size(times)
    if sizes.min() < -1e-9 * frame.scale:
        yield FitWarning(
            "negative_size",
            f"The curve is below zero at {when(times[sizes.argmin()], units)}, so do not read "
            f"{units.noun}s from it near there. Multiplicative error keeps a curve above zero.",
            voids=("start",),
        )
    loss = np.maximum.accumulate(sizes) - sizes
    if loss.max() > 1e-3 * frame.scale:
        peak = times[sizes[: loss.argmax()].argmax()]
        yield FitWarning(
            "shrinks",
            f"The curve turns down from {when(peak, units)}, as if the animals shrank. Unless "
            "they did, choose a curve that cannot fall.",
            voids=("rate",),
        )


def _about_plausibility(
    optimum: Optimum, estimates: Estimates, data: Observations
) -> Iterator[FitWarning]:
    """Chen's check that the asymptote is near the largest sizes."""
    if "Linf" not in optimum.estimated:
        return
    units = data.units
    top = estimates.values[[p.name for p in optimum.curve.parameters].index("Linf")]
    largest = float(data.size.max())
    # A weight is about the cube of a length, so it is given more room.
    if top > largest * (1.5 if units.kind == "length" else 2.0):
        yield FitWarning(
            "implausible_asymptote",
            f"The maximum {units.noun} of {sized(top, units)} is far above the largest measured, "
            f"{sized(largest, units)}. It rests on the shape of this curve, not on the data, so "
            "do not quote it as the size that these animals reach.",
            ("Linf",),
            voids=(),
        )
    elif top < 0.7 * _typical_final_size(data):
        yield FitWarning(
            "implausible_asymptote",
            f"The maximum {units.noun} of {sized(top, units)} is well below the latest sizes, "
            "so this curve levels off too early. Try a more flexible model.",
            ("Linf",),
            voids=("curve",),
        )


def _typical_final_size(data: Observations) -> float:
    coarse = data.additive.pooled(48)
    late = coarse.time >= coarse.time[-1] - 0.2 * data.frame.span
    return float(np.average(coarse.mean[late], weights=coarse.weight[late]))

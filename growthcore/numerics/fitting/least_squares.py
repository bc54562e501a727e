"""Fitting one curve or several by least squares: the public `fit` and `fit_all`."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal

from numpy.typing import ArrayLike

from growthcore.errors import DataError, message_of
from growthcore.models import Curve, default_models, find_curve
from growthcore.models.forms.parameters import Parameter
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.fitting.observations import Observations, checked_units, observe
from growthcore.numerics.fitting.ranking import Ranking, rank
from growthcore.numerics.fitting.solution import Solution
from growthcore.numerics.solver.sample import Error
from growthcore.numerics.solver.search import search
from growthcore.text import Text, listed, number, paragraph, say, say_plural

ERRORS: tuple[Error, ...] = ("additive", "multiplicative")


def fit(
    time: ArrayLike,
    size: ArrayLike,
    model: str = "von_bertalanffy",
    error: Error = "additive",
    weights: ArrayLike | None = None,
    fixed: Mapping[str, float] | None = None,
    time_unit: str | None = None,
    *,
    size_unit: str | None = None,
    reference_times: tuple[float, float] | None = None,
    sd: ArrayLike | None = None,
) -> Fit:
    """Fit one growth curve by least squares. It needs no starting values.

    Args:
        time: ages, day numbers or dates. Dates become days since the first.
        size: lengths or weights.
        model: a curve's id, such as "gompertz".
        error: "additive", or "multiplicative" where the scatter grows with size.
        weights: for rows that are means, their counts.
        fixed: parameters to hold at given values, such as {"t0": 0}.
        time_unit: "day", "week", "month" or "year".
        size_unit: such as "mm", "cm", "g" or "kg".
        reference_times: t1 and t2 of Schnute's and the Ratkowsky curves, if not the first
            and last time.
        sd: the SD behind each mean. With the counts, it rebuilds the additive fit to every animal.
    """
    curve = find_curve(model)
    check_error(error)
    data = observe(time, size, weights, checked_units(time_unit, size_unit), reference_times, sd)
    return fit_curve(data, curve, error, checked_fixed([curve], fixed))


def fit_all(
    time: ArrayLike,
    size: ArrayLike,
    models: Iterable[str] | None = None,
    error: Error | Literal["both"] = "both",
    weights: ArrayLike | None = None,
    fixed: Mapping[str, float] | None = None,
    time_unit: str | None = None,
    *,
    size_unit: str | None = None,
    reference_times: tuple[float, float] | None = None,
    sd: ArrayLike | None = None,
) -> Ranking:
    """Fit several curves, under both errors unless one is named, and rank them by AICc.

    The arguments are those of `fit`. The default models suit the kind of size, where `size_unit`
    tells it. A fixed parameter is held in every model that has it. A model that the data cannot
    support is left out, with the reason in `skipped`.
    """
    units = checked_units(time_unit, size_unit)
    if isinstance(models, str):
        models = [models]
    if models is None:
        models = default_models(units.kind)
    curves = [find_curve(model) for model in models]
    held = checked_fixed(curves, fixed)
    by_model = {
        curve.id: {p.name: held[p.name] for p in curve.parameters if p.name in held}
        for curve in curves
    }
    data = observe(time, size, weights, units, reference_times, sd)
    return rank_curves(data, by_model, error)


def rank_curves(
    data: Observations,
    models: Mapping[str, Mapping[str, float]],
    error: Error | Literal["both"],
    fitter: Callable[[Observations, type[Curve], Error, Mapping[str, float]], Fit] | None = None,
) -> Ranking:
    """Fit and rank the models, each given with its own fixed parameters.

    `fitter` takes the place of `fit_curve`, so that a caller can cache the fits.
    """
    if error not in (*ERRORS, "both"):
        raise DataError(
            say(
                "error cannot be {given}. Use 'additive', 'multiplicative' or 'both'.",
                given=repr(error),
            )
        )
    if not models:
        raise DataError(say("No model is chosen. Choose at least one."))
    errors, skipped = _usable_errors(data, error)
    fit_one = fitter or fit_curve
    fits = []
    for model, fixed in models.items():
        curve = find_curve(model)
        for kind in errors:
            try:
                fits.append(fit_one(data, curve, kind, checked_fixed([curve], fixed)))
            except DataError as refusal:
                skipped.setdefault(model, message_of(refusal))
    if not fits:
        # The simplest model's reason says the least that the data must have.
        simplest = min(models, key=lambda model: len(find_curve(model).parameters))
        raise DataError(skipped[simplest])
    return rank(fits, skipped)


def _usable_errors(
    data: Observations, error: Error | Literal["both"]
) -> tuple[tuple[Error, ...], dict[str, Text]]:
    """The errors to fit under, and the reason if multiplicative error has to be left out.

    An error that was asked for by name is refused instead, if the data does not allow it.
    """
    if error != "both":
        data.sample(error)
        return (error,), {}
    try:
        data.sample("multiplicative")
    except DataError as refusal:
        return ("additive",), {"multiplicative": message_of(refusal)}
    return ERRORS, {}


def check_error(error: Error) -> None:
    """Refuse anything but the name of one kind of error."""
    if error not in ERRORS:
        raise DataError(
            say("error cannot be {given}. Use 'additive' or 'multiplicative'.", given=repr(error))
        )


def fit_curve(
    data: Observations, curve: type[Curve], error: Error, fixed: Mapping[str, float]
) -> Fit:
    """Fit one curve to rows and fixed values that have been checked."""
    sample = data.sample(error)
    if objection := curve(data.scale).objection():
        raise DataError(objection)
    estimated = len(curve.parameters) - len(fixed)
    if len(sample.time) < estimated or sample.n <= estimated:
        raise DataError(_too_little_data(curve, estimated, sample.n, len(sample.time)))
    optimum = search(curve(data.scale), sample, fixed)
    if optimum is None:
        reason = curve(data.scale).why_no_curve(needs_positive_sizes=sample.logged)
        raise DataError(reason or _no_such_curve(curve, error, fixed))
    return Fit(Solution(optimum, data))


def _too_little_data(curve: type[Curve], estimated: int, rows: int, times: int) -> Text:
    return paragraph(
        say_plural(
            "The {model} curve has {n} parameter to estimate, so it needs at least {rows} "
            "measurements.",
            "The {model} curve has {n} parameters to estimate, so it needs at least {rows} "
            "measurements from {n} different times.",
            estimated,
            model=curve.name,
            rows=estimated + 1,
        ),
        say("The data has {rows} from {times}.", rows=rows, times=times),
        say("Add samples, or choose a simpler model."),
    )


def _no_such_curve(curve: type[Curve], error: Error, fixed: Mapping[str, float]) -> Text:
    """Explain a search that found no curve with a usable size at every time."""
    if not fixed and error == "additive":
        return say(
            "No {model} curve is defined at every time in the data. Choose another model.",
            model=curve.name,
        )
    if not fixed:
        return say(
            "No {model} curve is above zero at every time in the data. Choose another model, or "
            "use additive error.",
            model=curve.name,
        )
    values = listed(
        say("{name} = {value}", name=name, value=number(value)) for name, value in fixed.items()
    )
    if error == "additive":
        return say(
            "No {model} curve with {values} is defined at every time in the data. Change or free "
            "the fixed value.",
            model=curve.name,
            values=values,
        )
    return say(
        "No {model} curve with {values} is above zero at every time in the data. Change or free "
        "the fixed value, or use additive error.",
        model=curve.name,
        values=values,
    )


def checked_fixed(curves: list[type[Curve]], fixed: Mapping[str, float] | None) -> dict[str, float]:
    """Return the fixed values as floats. Each must suit every curve that has its parameter."""
    if fixed is None:
        return {}
    if not hasattr(fixed, "items"):
        raise DataError(
            say("fixed must give a value for each name, as in {example}.", example="{'t0': 0}")
        )
    parameters = [parameter for curve in curves for parameter in curve.parameters]
    return {name: _checked_value(name, given, parameters) for name, given in fixed.items()}


def _checked_value(name: str, given: float, parameters: list[Parameter]) -> float:
    matches = [parameter for parameter in parameters if parameter.name == name]
    if not matches:
        known = dict.fromkeys(parameter.name for parameter in parameters)
        raise DataError(
            say(
                "There is no parameter {name} to fix. Use {names}.",
                name=repr(name),
                names=listed(known, "or"),
            )
        )
    try:
        value = float(given)
    except (TypeError, ValueError):
        raise DataError(
            say("{name} must be fixed at a number, not {given}.", name=name, given=repr(given))
        ) from None
    for parameter in matches:
        if not parameter.allows(value):
            refusal = say("{name} cannot be fixed at {given}.", name=name, given=str(given))
            raise DataError(paragraph(refusal, parameter.domain))
    return value

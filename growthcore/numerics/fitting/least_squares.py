"""`fit` and `fit_all`."""

from collections.abc import Callable, Iterable, Mapping
from typing import Literal

from numpy.typing import ArrayLike

from growthcore.errors import DataError
from growthcore.models import Curve, default_models, find_curve
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.fitting.observations import Observations, checked_units, observe
from growthcore.numerics.fitting.ranking import Ranking, rank
from growthcore.numerics.fitting.solution import Solution
from growthcore.numerics.solver.sample import Error
from growthcore.numerics.solver.search import search
from growthcore.text import count, listed, number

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
    curves = [find_curve(m) for m in (default_models(units.kind) if models is None else models)]
    held = checked_fixed(curves, fixed)
    by_model = {
        c.id: {p.name: held[p.name] for p in c.parameters if p.name in held} for c in curves
    }
    data = observe(time, size, weights, units, reference_times, sd)
    return rank_curves(data, by_model, error)


def rank_curves(
    data: Observations,
    models: Mapping[str, Mapping[str, float]],
    error: Error | Literal["both"],
    fitter: Callable[[Observations, type[Curve], Error, Mapping[str, float]], Fit] | None = None,
) -> Ranking:
    """Rank the models, each given with its own fixed parameters."""
    if error not in (*ERRORS, "both"):
        raise DataError(f"error cannot be {error!r}. Use 'additive', 'multiplicative' or 'both'.")
    if not models:
        raise DataError("No model is chosen. Choose at least one.")
    errors = ERRORS if error == "both" else (error,)
    skipped: dict[str, str] = {}
    try:
        data.sample(errors[-1])
    except DataError as refusal:
        if error != "both":
            raise
        errors, skipped["multiplicative"] = errors[:1], str(refusal)

    fits = []
    for model, fixed in models.items():
        curve = find_curve(model)
        for kind in errors:
            try:
                fits.append((fitter or fit_curve)(data, curve, kind, checked_fixed([curve], fixed)))
            except DataError as refusal:
                skipped.setdefault(model, str(refusal))
    if not fits:
        simplest = min(models, key=lambda model: len(find_curve(model).parameters))
        raise DataError(skipped[simplest])
    return rank(fits, skipped)


def check_error(error: Error) -> None:
    if error not in ERRORS:
        raise DataError(f"error cannot be {error!r}. Use 'additive' or 'multiplicative'.")


def fit_curve(
    data: Observations, curve: type[Curve], error: Error, fixed: Mapping[str, float]
) -> Fit:
    """Fit one curve to rows and fixed values that have been checked."""
    sample = data.sample(error)
    if objection := curve(data.frame).objection():
        raise DataError(f"The {curve.name} curve {objection}.")
    p = len(curve.parameters) - len(fixed)
    if len(sample.time) < p or sample.n <= p:
        raise DataError(
            f"The {curve.name} curve has {count(p, 'parameter')} to estimate, so it needs at least "
            f"{p + 1} measurements from {p} different times. The data has {sample.n:,} from "
            f"{len(sample.time)}. Add samples, or choose a simpler model."
        )
    optimum = search(curve(data.frame), sample, fixed)
    if optimum is None:
        held = listed(f"{name} = {number(value)}" for name, value in fixed.items()) if fixed else ""
        need = "above zero" if sample.logged else "defined"
        raise DataError(
            f"No {curve.name} curve{f' with {held}' if held else ''} is {need} at every time in "
            f"the data. {'Change or free the fixed value' if held else 'Choose another model'}"
            f"{', or use additive error' if sample.logged else ''}."
        )
    return Fit(Solution(optimum, data))


def checked_fixed(curves: list[type[Curve]], fixed: Mapping[str, float] | None) -> dict[str, float]:
    if fixed is not None and not hasattr(fixed, "items"):
        raise DataError("fixed must give a value for each name, as in {'t0': 0}.")
    checked = {}
    for name, given in () if fixed is None else fixed.items():
        matches = [p for curve in curves for p in curve.parameters if p.name == name]
        if not matches:
            known = dict.fromkeys(p.name for curve in curves for p in curve.parameters)
            raise DataError(f"There is no parameter {name!r} to fix. Use {listed(known, 'or')}.")
        try:
            checked[name] = float(given)
        except (TypeError, ValueError):
            raise DataError(f"{name} must be fixed at a number, not {given!r}.") from None
        for parameter in matches:
            if not parameter.allows(checked[name]):
                raise DataError(
                    f"{name} cannot be fixed at {given}. It must be {parameter.domain}."
                )
    return checked

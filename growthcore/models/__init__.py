"""The growth curves, one family a file. Every curve defined here is in `CURVES`."""

import difflib
import importlib
import pkgutil
from typing import NamedTuple

from growthcore.errors import DataError
from growthcore.models.forms.curve import CURVES, Curve, Purpose
from growthcore.models.typed.curve import typed_curve
from growthcore.records.units import SizeKind
from growthcore.text import Text, listed, paragraph, say

__all__ = ["CURVES", "Curve"]

# These come first, in this order, wherever curves are listed; any other family follows.
_FIRST = "asymptotic ratkowsky schnute steady linear_asymptote double damped seasonal polynomials"
for _module in (*_FIRST.split(), *(module.name for module in pkgutil.iter_modules(__path__))):
    importlib.import_module(f"{__name__}.{_module}")


class Family(NamedTuple):
    """The curves that share a purpose, as they are offered to users."""

    title: Text
    when: Text
    """When to choose one of them."""


PURPOSES: dict[Purpose, Family] = {
    "classic": Family(say("Classic"), say("For growth that is seen to level off.")),
    "one crop": Family(
        say("One crop"), say("For animals harvested before they level off: most farm data.")
    ),
    "long lives": Family(
        say("Long lives"), say("For many years of ages, where the classic curves miss.")
    ),
    "seasons": Family(
        say("Seasons"), say("For half a year or more of growth that follows the seasons.")
    ),
    "description": Family(
        say("Polynomials"), say("To describe the data, with no meaning beyond it.")
    ),
    "other parameters": Family(say("Rewritten"), say("The same curves, with other parameters.")),
}


def models_for(purpose: Purpose) -> list[str]:
    """The ids of the curves that have this purpose."""
    return [model for model, curve in CURVES.items() if curve.purpose == purpose]


def is_typed(model: str) -> bool:
    """Whether an id is an equation, which always has an equals sign."""
    return "=" in model


def find_curve(model: str) -> type[Curve]:
    """The curve with this id. An unknown id is refused, with the nearest one as a hint."""
    if isinstance(model, str) and model in CURVES:
        return CURVES[model]
    if isinstance(model, str) and is_typed(model):
        return typed_curve(model)
    if set(str(model)) & set("*/^+("):
        raise DataError(
            say(
                "There is no model called {model}. To fit it as an equation, write y = before it.",
                model=repr(model),
            )
        )
    similar = difflib.get_close_matches(str(model).lower(), CURVES, n=1)
    raise DataError(
        paragraph(
            say("There is no model called {model}.", model=repr(model)),
            say("Did you mean {model}?", model=repr(similar[0])) if similar else None,
            say("The models: {models}.", models=listed(CURVES, ",")),
        )
    )


def place_of(model: str) -> tuple[int, str]:
    """A key that sorts models as they are listed: the built-in curves, and then the typed ones."""
    return (list(CURVES).index(model), "") if model in CURVES else (len(CURVES), model)


def equation(text: str) -> str:
    """Read your own growth equation. The result is accepted wherever a model's id is.

    Args:
        text: arithmetic in `t` and up to six parameters, such as "Linf*(1 - exp(-(K*t)^c))".
            A name may come first, and limits or fixed values last:
            "Weibull: y = Linf*(1 - exp(-(K*(t - t0))^c)); 0 < c < 5; t0 = 0".
    """
    return typed_curve(text).id


def default_models(kind: SizeKind | None) -> list[str]:
    """The ids of the curves that suit lengths or weights; of both, where the kind is not known."""
    kinds = {kind} if kind else {"length", "weight"}
    return [model for model, curve in CURVES.items() if kinds.intersection(curve.default_for)]

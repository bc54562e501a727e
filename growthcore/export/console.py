"""Fits as the command line gives them in JSON."""

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

from growthcore.claims import FitWarning
from growthcore.fitting.fit import Fit
from growthcore.fitting.ranking import Ranking
from growthcore.text import listed


def omissions(
    rankings: Mapping[str | None, Ranking], refused: Mapping[str | None, str]
) -> list[str]:
    """A line for each reason that a group, a model or an error was not fitted."""
    groups: dict[str, list[str | None]] = {}
    skipped = ((g, why) for g, ranking in rankings.items() for why in ranking.skipped.values())
    for group, why in (*refused.items(), *skipped):
        groups.setdefault(why, []).append(group)
    return [
        f"Not fitted{'' if where == [None] else ' in ' + listed(map(repr, where))}: {why}"
        for why, where in groups.items()
    ]


def as_json(rankings: Mapping[str | None, Ranking]) -> str:
    fits = [_record(group, fit) for group, ranking in rankings.items() for fit in ranking.fits]
    return json.dumps({"fits": fits}, indent=2, allow_nan=False)


def _record(group: str | None, fit: Fit) -> dict[str, Any]:
    return {
        "group": group,
        "model": fit.model,
        "error": fit.error,
        "n": fit.n,
        "params": {name: _or_null(value) for name, value in fit.params.items()},
        "se": {name: _or_null(value) for name, value in fit.se.items()},
        "rss": fit.rss,
        "aicc": _or_null(fit.aicc),
        "warnings": warning_records(fit.warnings),
    }


def warning_records(warnings: Iterable[FitWarning]) -> list[dict[str, str]]:
    return [{"code": w.code, "message": w.message} for w in warnings]


def _or_null(value: float) -> float | None:
    return value if math.isfinite(value) else None

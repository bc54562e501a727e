"""Fits as one HTML page that opens with no internet."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader
from plotly.offline import get_plotlyjs

from growthcore.fitting.analysis import Analysis
from growthcore.fitting.estimate_tables import parameter_table
from growthcore.fitting.ranking import Ranking
from growthcore.fitting.summary import findings
from growthcore.plots.curves import curves
from growthcore.plots.rates import rates
from growthcore.plots.residuals import residuals
from growthcore.report.one_ranking import ranking_as_text, sentences, under_best_error


def as_html(
    analysis: Analysis, rankings: Mapping[str | None, Ranking], reading: Sequence[str], version: str
) -> str:
    """`reading` says how the file was read."""
    templates = Environment(loader=PackageLoader("growthcore.report", "."), autoescape=True)
    return templates.get_template("document.html").render(
        study=analysis.study,
        reading=reading,
        sections=[_section(analysis, group, ranking) for group, ranking in rankings.items()],
        plotly=get_plotlyjs(),
        version=version,
    )


def _section(analysis: Analysis, group: str | None, ranking: Ranking) -> dict[str, Any]:
    study, rows, shown = analysis.study, analysis.rows(group), under_best_error(ranking)
    return {
        "group": group,
        "sentences": sentences(study, rows, ranking),
        "best": shown.best,
        "findings": findings(shown.best),
        "ranking": ranking_as_text(shown, study.units),
        "parameters": parameter_table(shown.best),
        "curves": _embedded(curves(study, rows, shown.fits, analysis.excluded(group))),
        "rates": _embedded(rates(study, shown.fits)),
        "residuals": _embedded(residuals(study, rows, shown.best, "time")),
    }


def _embedded(figure: go.Figure) -> str:
    figure.update_layout(template="simple_white")
    config = {"displaylogo": False}
    return str(figure.to_html(full_html=False, include_plotlyjs=False, config=config))

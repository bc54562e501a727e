"""The analyses as one HTML page that opens with no internet."""

import platform
from datetime import date
from importlib.metadata import version

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader
from plotly.offline import get_plotlyjs

from growthcore.models import CURVES
from growthcore.presenting.export.console import written_out
from growthcore.project import Project
from growthcore.text import listed

_MOST_ROWS = 250
_VERSIONS = [f"{n} {version(n)}" for n in ("growthcore", "numpy", "scipy", "pandas", "statsmodels")]
_REFERENCES = {
    "Chen": "Chen, Jackson & Harvey (1992). A comparison of von Bertalanffy and polynomial "
    "functions in modelling fish growth data. Can. J. Fish. Aquat. Sci. 49: 1228–1235.",
    "Graaf": "de Graaf & Prein. Fitting growth with the von Bertalanffy growth function: a "
    "comparison of three approaches of multivariate analysis of fish growth in aquaculture "
    "experiments.",
    "Ratkowsky": "Hernandez-Llamas & Ratkowsky (2004). Growth of fishes, crustaceans and molluscs: "
    "estimation of the von Bertalanffy, Logistic, Gompertz and Richards curves and a new growth "
    "model. Mar. Ecol. Prog. Ser. 282: 237–244.",
    "Lindstrom": "Lindstrom & Bates (1990). Nonlinear mixed effects models for repeated measures "
    "data. Biometrics 46: 673–687.",
    "Porch": "Porch, Wilson & Nieland (2002). A new growth model for red drum (Sciaenops "
    "ocellatus) that accommodates seasonal and ontogenic changes in growth rates.",
}


def as_html(work: Project) -> str:
    methods = list(dict.fromkeys(chapter.method for chapter, _ in work.sections if chapter.method))
    fitted = work.settings.fitting(work.records).models if "fit" in work.done else ()
    cited = " ".join([*methods, *(CURVES[model].source for model in fitted)])
    templates = Environment(
        loader=PackageLoader("growthcore.presenting.export", "."), autoescape=True
    )
    return templates.get_template("document.html").render(
        work=work,
        today=date.today(),
        methods=methods,
        references=[text for author, text in _REFERENCES.items() if author in cited],
        versions=listed([*_VERSIONS, f"Python {platform.python_version()}"]),
        plotly=get_plotlyjs(),
        drawn=_drawn,
        written_out=written_out,
        most_rows=_MOST_ROWS,
    )


def _drawn(figure: go.Figure) -> str:
    """As JSON, in which Plotly escapes everything that could end a script."""
    return str(figure.update_layout(template="none", font_size=12).to_json())

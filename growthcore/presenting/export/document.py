"""The analyses as one HTML page that opens with no internet."""

import platform
from datetime import date
from importlib.metadata import version

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader
from plotly.offline import get_plotlyjs

from growthcore.presenting.blocks import Source, Table
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.console import written_out
from growthcore.presenting.wording import in_the_words_of
from growthcore.records.records import Records
from growthcore.text import Text, full_date, listed, paragraph, render, say, translate
from growthcore.text.languages import current_language

# A longer table would swamp a printed report.
_MOST_ROWS = 250
_VERSIONS = [f"{n} {version(n)}" for n in ("growthcore", "numpy", "scipy", "pandas", "statsmodels")]
_REFERENCES: dict[Source, str] = {
    "chen": "Chen, Jackson & Harvey (1992). A comparison of von Bertalanffy and polynomial "
    "functions in modelling fish growth data. Can. J. Fish. Aquat. Sci. 49: 1228–1235.",
    "de_graaf": "de Graaf & Prein. Fitting growth with the von Bertalanffy growth function: a "
    "comparison of three approaches of multivariate analysis of fish growth in aquaculture "
    "experiments.",
    "hernandez_llamas": "Hernandez-Llamas & Ratkowsky (2004). Growth of fishes, crustaceans and "
    "molluscs: estimation of the von Bertalanffy, Logistic, Gompertz and Richards curves and a new "
    "growth model. Mar. Ecol. Prog. Ser. 282: 237–244.",
    "lindstrom": "Lindstrom & Bates (1990). Nonlinear mixed effects models for repeated measures "
    "data. Biometrics 46: 673–687.",
    "porch": "Porch, Wilson & Nieland (2002). A new growth model for red drum (Sciaenops "
    "ocellatus) that accommodates seasonal and ontogenic changes in growth rates.",
}


def as_html(contents: Contents) -> str:
    """Write the report, in the current language."""
    with in_the_words_of(contents.project.records):
        return _written(contents)


def _written(contents: Contents) -> str:
    records = contents.project.records
    cited = {source for chapter in contents.sections for source in chapter.sources}
    templates = Environment(
        loader=PackageLoader("growthcore.presenting.export", "."),
        autoescape=True,
        finalize=in_the_language,
    )
    return templates.get_template("document.html").render(
        language=current_language().locale.language,
        title=say("Growth report: {name}", name=records.name),
        today=full_date(date.today()),
        cautions=cautions_on_the_reading(records),
        contents=contents,
        methods_title=say("Methods"),
        methods=_methods(contents),
        references=[text for source, text in _REFERENCES.items() if source in cited],
        save_as_svg=translate("Download plot as SVG"),
        plotly=get_plotlyjs(),
        drawn=_figure_as_json,
        written_out=written_out,
        caption_of=_caption_of,
        most_rows=_MOST_ROWS,
    )


def in_the_language(value: object) -> object:
    """Jinja calls this on whatever the template prints."""
    return render(value) if isinstance(value, Text) else value


def cautions_on_the_reading(records: Records) -> list[Text]:
    """What puts every result from these records in doubt."""
    cautions = []
    if records.doubts:
        unconfirmed = say("The reading of the file is unconfirmed, and so is every result below.")
        cautions.append(paragraph(unconfirmed, *records.doubts))
    if records.undecided:
        cautions.append(say("The data checks found problems that were not reviewed."))
    return cautions


def _methods(contents: Contents) -> Text:
    methods = dict.fromkeys(chapter.method for chapter in contents.sections)
    versions = listed([*_VERSIONS, f"Python {platform.python_version()}"])
    return paragraph(*methods, say("Computed with {programs}.", programs=versions))


def _caption_of(table: Table) -> Text:
    if len(table) <= _MOST_ROWS:
        return table.title
    return say(
        "{title}: the first {shown} of {total}; the workbook has all",
        title=table.title,
        shown=_MOST_ROWS,
        total=len(table),
    )


def _figure_as_json(figure: go.Figure) -> str:
    """The figure as JSON, in which Plotly escapes everything that could end a script."""
    return str(figure.update_layout(template="none", font_size=12).to_json())

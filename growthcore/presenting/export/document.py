"""The analyses as one HTML page that opens with no internet."""

from datetime import date

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from growthcore.presenting.blocks import Table
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.bibliography import as_bibtex, as_entry
from growthcore.presenting.export.console import written_out
from growthcore.presenting.methods import methods_of
from growthcore.presenting.plots.language import language_config
from growthcore.presenting.wording import in_the_words_of
from growthcore.records.records import Records
from growthcore.text import Text, full_date, paragraph, render, say, translate
from growthcore.text.languages import current_language

# A longer table would swamp a printed report.
_MOST_ROWS = 250


def as_html(contents: Contents) -> str:
    """Write the report, in the current language."""
    with in_the_words_of(contents.project.records):
        return _written(contents)


def _written(contents: Contents) -> str:
    records = contents.project.records
    methods = methods_of(contents)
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
        methods=methods,
        references_title=say("References"),
        references=[as_entry(reference) for reference in methods.references],
        bibtex=as_bibtex(methods.references),
        save_as_svg=translate("Download plot as SVG"),
        plotly=get_plotlyjs(),
        plot_language=language_config(),
        drawn=_figure_as_json,
        written_out=written_out,
        caption_of=_caption_of,
        most_rows=_MOST_ROWS,
    )


def in_the_language(value: object) -> object:
    """Jinja calls this on whatever the template prints."""
    return render(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def cautions_on_the_reading(records: Records) -> list[Text]:
    """What puts every result from these records in doubt."""
    cautions = []
    if records.doubts:
        unconfirmed = say("The reading of the file is unconfirmed, and so is every result below.")
        cautions.append(paragraph(unconfirmed, *records.doubts))
    if records.undecided:
        cautions.append(say("The data checks found problems that were not reviewed."))
    return cautions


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

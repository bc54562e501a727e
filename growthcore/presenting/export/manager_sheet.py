"""The farm's week on one printed page, for the manager."""

from jinja2 import Environment, PackageLoader

from growthcore.presenting.chapters import ponds
from growthcore.presenting.export.console import written_out
from growthcore.presenting.export.document import cautions_on_the_reading, in_the_language
from growthcore.presenting.wording import in_the_words_of
from growthcore.project import Project
from growthcore.review.questions import review_of
from growthcore.text import Text, paragraph, say
from growthcore.text.languages import current_language


def as_manager_sheet(project: Project) -> str:
    """Write the sheet as HTML. With up to 20 standing crops it prints on one A4 page."""
    with in_the_words_of(project.records):
        return _written(project)


def _written(project: Project) -> str:
    overview = project.overview
    plan = project.harvest_dates
    table = ponds.standing_table(overview, plan, project.rates)
    tones = table.column("status").tones if len(overview.standing) else None
    questions = [warning.message for warning in review_of(project, "ponds").warnings]
    templates = Environment(
        loader=PackageLoader("growthcore.presenting.export", "."),
        autoescape=True,
        finalize=in_the_language,
    )
    return templates.get_template("manager_sheet.html").render(
        language=current_language().locale.language,
        title=say("The farm this week"),
        subtitle=_subtitle(project),
        verdict=paragraph(*questions) if questions else ponds.verdict(overview),
        tiles=ponds.tiles(overview, project.rates).tiles,
        table=written_out(table) if tones else None,
        tones=tones,
        cautions=cautions_on_the_reading(project.records),
        notes=[*(warning.message for warning in overview.warnings), _small_print(project)],
    )


def _subtitle(project: Project) -> Text:
    name = project.records.name
    today = project.overview.today
    if today is None:
        return say("From {file}", file=name)
    return say("From {file}, with the samplings up to {date}", file=name, date=today.date())


def _small_print(project: Project) -> Text:
    has_estimates = project.overview.totals.is_estimate
    return paragraph(
        ponds.HOW_FLAGS_WORK,
        say("A figure with ≈ is an estimate.") if has_estimates else None,
        say("The harvest dates are forecasts.") if project.harvest_dates else None,
    )

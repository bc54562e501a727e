"""The methods of a report, with the works that they cite."""

import platform
from dataclasses import dataclass
from importlib.metadata import version

from growthcore.presenting.contents import Contents
from growthcore.text import Text, listed, paragraph, say
from growthcore.text.citations import Reference, cited_in

_VERSIONS = [f"{n} {version(n)}" for n in ("growthcore", "numpy", "scipy", "pandas", "statsmodels")]


@dataclass(frozen=True)
class Methods:
    """What was done, as a paper tells it."""

    paragraphs: list[Text]
    """One for each analysis that was run, and one on the programs."""

    @property
    def references(self) -> list[Reference]:
        """The works that the paragraphs cite, and no others."""
        return cited_in(*self.paragraphs)

    @property
    def to_check(self) -> Text | None:
        """Name the references that were not checked, if there are any."""
        unchecked = [each.label for each in self.references if not each.is_checked]
        if not unchecked:
            return None
        return say(
            "We have not checked these references against the works themselves. Check them "
            "before you publish: {references}.",
            references=listed(unchecked, ","),
        )


def methods_of(contents: Contents) -> Methods:
    """Gather the method of each analysis. No tab has to be worked out for it."""
    # Each group's chapter says the same, which is told once.
    paragraphs = [
        paragraph(*dict.fromkeys(chapter.method for chapter in chapters))
        for chapters in contents.done.values()
    ]
    programs = listed([*_VERSIONS, f"Python {platform.python_version()}"])
    closing = paragraph(
        say("The data is simulated.") if contents.project.records.simulated else None,
        say("Computed with {programs}.", programs=programs),
    )
    return Methods([*paragraphs, closing])

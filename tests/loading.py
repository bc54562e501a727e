from growthcore.readings.draft import Draft
from growthcore.readings.loading import files_for
from growthcore.study.recipe import Recipe


def load(path, recipe=None, join=()):
    """A finished import."""
    draft = Draft.of(*files_for(path, recipe or Recipe(), join))
    draft.finished()
    return draft

from growthcore.reading.building.recipe import Recipe
from growthcore.reading.import_state import ImportState
from growthcore.reading.loading import files_for


def load(path, recipe=None, join=()):
    """A finished import."""
    import_state = ImportState.of(*files_for(path, recipe or Recipe(), join))
    import_state.finished()
    return import_state

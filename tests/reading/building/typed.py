"""Studies from tables typed into a test."""

from growthcore.reading.building.files import Files, Source
from growthcore.reading.building.recipe import Join, Recipe
from growthcore.reading.import_state import ImportState


def import_state(text, *others, **choices):
    sources = tuple(Source(f"{i}.csv", other.encode()) for i, other in enumerate(others))
    choices.setdefault("joins", tuple(Join(source.name) for source in sources))
    return ImportState.of(Files(Source("farm.csv", text.encode()), sources), Recipe(**choices))


def load(text, *others, **choices):
    return import_state(text, *others, **choices).finished()


def columns(records, *names):
    return [records.measurements[name].tolist() for name in names]

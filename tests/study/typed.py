"""Studies from tables typed into a test."""

from growthcore.readings.draft import Draft
from growthcore.study.files import Files, Source
from growthcore.study.recipe import Join, Recipe


def draft(text, *others, **choices):
    sources = tuple(Source(f"{i}.csv", other.encode()) for i, other in enumerate(others))
    choices.setdefault("joins", tuple(Join(source.name) for source in sources))
    return Draft.of(Files(Source("farm.csv", text.encode()), sources), Recipe(**choices))


def load(text, *others, **choices):
    return draft(text, *others, **choices).finished()


def columns(study, *names):
    return [study.measurements[name].tolist() for name in names]

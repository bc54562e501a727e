"""Workers give the same results as the server itself, and a failure costs one user one try."""

import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import growthcore as gc
from growthcore.analyses.growth.choices import FitChoices
from growthcore.presenting.contents import Contents
from growthcore.presenting.export.console import as_plain_text
from growthcore.workers.pool import POOL, Pool, WorkerError
from tests.projects import project_of

ROWS = (
    f"P{pond},{'AB'[pond % 2]},{day},{(2 + day / 5) * (1 + pond / 40) + day * pond % 3 / 9:.2f}"
    for pond in range(6)
    for day in range(0, 70, 10)
)
FILE = "\n".join(["Pond,Diet,Day,Weight (g)", *ROWS])


@pytest.fixture(scope="module")
def pool():
    pool = Pool(1)
    yield pool
    pool.close()


def test_a_worker_tells_the_same_as_the_server(pool):
    def everything():
        choices = FitChoices(("logistic", gc.equation("a + b*t^c")), separately=True)
        project = project_of(FILE, fit=choices)
        return project, as_plain_text(*Contents(project).analyses)

    _, here = everything()
    token = POOL.set(pool)
    try:
        project, there = everything()
    finally:
        POOL.reset(token)
    assert there == here
    assert "key for workers" in project.fits.keep
    assert project.growth("A").records is project.records


def test_a_refusal_keeps_its_words(pool):
    fits = project_of(FILE).fits
    with pytest.raises(gc.DataError, match="no model called"):
        pool.run(fits, type(fits).ranking, None, FitChoices(("spline",)).to_fit(fits.records))


class Calls:
    """Becomes a call of `function` as the worker unpickles it, which needs no module of tests."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def test_a_death_fails_only_the_task_that_was_running(pool):
    fits = project_of(FILE).fits
    with ThreadPoolExecutor() as users:
        dying = users.submit(pool.run, fits, getattr, Calls(os._exit, 1))
        others = [users.submit(pool.run, fits, getattr, "records") for _ in range(3)]
    with pytest.raises(WorkerError, match="interrupted"):
        dying.result()
    assert all(other.result() is fits.records for other in others)


def test_an_endless_task_is_stopped_and_the_next_is_served(pool, monkeypatch):
    fits = project_of(FILE).fits
    with monkeypatch.context() as patch:
        patch.setattr(pool, "_longest", 0.2)
        with pytest.raises(WorkerError, match="too long"):
            pool.run(fits, getattr, Calls(time.sleep, 3600))
    assert pool.run(fits, getattr, "records") is fits.records

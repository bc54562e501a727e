"""Pages work one at a time, and neither a slow one nor a waiting one holds up the others."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Event

import pytest

from growthcore.pacing import Memo
from growthcore.turns import Line, out_of_turn

# No test here is timed. This only turns a hang into a failure.
AT_LAST = 30


class Overtaken(BaseException):
    pass


@pytest.fixture
def threads():
    with ThreadPoolExecutor(8) as threads:
        yield threads


def join(threads, line, work):
    """Start some work in a thread, and return once it stands in the line."""
    is_waiting = Event()

    def in_turn():
        with line.turn(is_waiting.set):
            return work()

    future = threads.submit(in_turn)
    assert is_waiting.wait(AT_LAST)
    return future


def test_pages_work_one_at_a_time_in_the_order_of_their_arrival(threads):
    line, done = Line(math.inf), []
    with line.turn():
        futures = [join(threads, line, lambda name=name: done.append(name)) for name in "abcd"]
        assert done == []
    wait(futures, AT_LAST)
    assert done == list("abcd")


def test_nobody_waits_for_a_slow_page(threads):
    line = Line(longest_turn=0.3)

    def quick():
        with line.turn():
            return "shown"

    with line.turn():
        assert threads.submit(quick).result(AT_LAST) == "shown"


def test_a_page_that_waits_lets_others_work_and_then_goes_before_later_ones(threads):
    line, done, has_begun, may_end = Line(math.inf), [], Event(), Event()

    def second():
        has_begun.set()
        assert may_end.wait(AT_LAST)
        done.append("second")

    with line.turn(look=may_end.set):
        futures = [join(threads, line, second), join(threads, line, lambda: done.append("third"))]
        with out_of_turn():
            assert has_begun.wait(AT_LAST)
        done.append("first")
    wait(futures, AT_LAST)
    assert done == ["second", "first", "third"]


def test_a_page_that_is_overtaken_in_the_line_gives_up_its_place(threads):
    line = Line(math.inf)

    def give_up():
        raise Overtaken

    def overtaken():
        with line.turn(give_up):
            return "shown"

    with line.turn():
        with pytest.raises(Overtaken):
            threads.submit(overtaken).result(AT_LAST)
        later = join(threads, line, lambda: "shown")
    assert later.result(AT_LAST) == "shown"


def test_waiting_for_a_result_that_another_user_works_out_keeps_nobody_waiting(threads):
    line, memo = Line(math.inf), Memo()

    def fit():
        same_example = join(threads, line, lambda: memo("fit", lambda: "fitted again"))
        other_page = join(threads, line, lambda: "shown")
        with out_of_turn():
            assert other_page.result(AT_LAST) == "shown"
        futures.append(same_example)
        return "fitted"

    futures = []
    with line.turn():
        memo("fit", fit)
    assert futures[0].result(AT_LAST) == "fitted"


def test_stepping_aside_gives_a_slow_page_no_new_turn():
    line = Line(longest_turn=0.05)
    with line.turn() as slow:
        while line.whose_turn() is slow:
            pass
        with out_of_turn():
            pass
        assert line.whose_turn() is None

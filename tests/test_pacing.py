from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

import pytest

import growthcore as gc
from growthcore.pacing import LISTENER, Memo


class Overtaken(BaseException):
    pass


def test_a_fit_can_be_given_up_and_is_then_not_remembered():
    def give_up():
        raise Overtaken

    def fit():
        return gc.fit_all([1, 2, 3, 4, 5, 6], [15, 27, 37, 43, 48, 51])

    memo, impatient = Memo(), copy_context()
    impatient.run(LISTENER.set, give_up)
    with pytest.raises(Overtaken):
        impatient.run(memo, "fit", fit)
    assert "fit" not in memo
    assert memo("fit", fit).best.r2 > 0.99


def test_a_memo_works_each_result_out_once_and_keeps_the_latest():
    memo = Memo(2)
    with ThreadPoolExecutor(8) as threads:
        made = list(threads.map(lambda _: memo("a", lambda: [*range(100_000)]), range(32)))
    assert len({id(each) for each in made}) == 1
    for key in "bac":
        memo(key, list)
    assert [key in memo for key in "abc"] == [True, False, True]

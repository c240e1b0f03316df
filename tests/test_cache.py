import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from propdesk.cache import Cache, Inputs, remembered


def test_the_result_unused_for_longest_goes_before_a_new_one_is_made():
    cache = Cache(most=2)
    for key in "aba":
        cache.get(key, key.upper)
    assert cache.get("c", cache.items) == [("a", "A")]
    assert (cache.find("a"), cache.find("b")) == ("A", None)


def test_work_that_is_cancelled_leaves_nothing():
    cache = Cache(most=2)
    with pytest.raises(ZeroDivisionError):
        cache.get("a", lambda: 1 / 0)
    assert cache.get("a", lambda: 2) == 2


def test_threads_get_one_object():
    cache = Cache(most=1)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: cache.get("a", object), range(50)))
    assert len(set(results)) == 1


def test_unchanged_inputs_are_known_by_their_identity():
    class Record:
        __hash__ = None

        def __eq__(self, other):
            raise AssertionError("compared in full")

    record, cache = Record(), Cache(most=2)
    first = cache.get(Inputs([record], 1), object)
    assert cache.get(Inputs([record], 1), object) is first
    assert cache.get(Inputs([record], 2), object) is not first


def test_remembered_results_are_freed_with_their_object():
    class Model:
        @remembered
        def paths(self, year):
            return {year}

    model = Model()
    result = weakref.ref(model.paths(1))
    assert model.paths(1) is result()
    gc.disable()
    try:
        del model
        assert result() is None
    finally:
        gc.enable()

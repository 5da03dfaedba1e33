import threading

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import copasym_core as cs
from copasym_core.kernels.blas import one_blas_thread
from copasym_core.margins import filters
from tests.planted import analysis_of, remembering
from tests.samples import dataset, prices


def counts():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def two_threads():
    with threadpool_limits(2, "blas"):
        if counts() != {2}:
            pytest.skip("This BLAS has no thread count to set.")
        yield


def test_the_limit_holds_until_the_last_thread_leaves(two_threads):
    entered, release = threading.Event(), threading.Event()

    def first_visitor():
        with one_blas_thread():
            entered.set()
            release.wait(30)

    thread = threading.Thread(target=first_visitor)
    thread.start()
    entered.wait(30)
    with one_blas_thread():
        release.set()
        thread.join()
        with one_blas_thread():
            pass
        assert counts() == {1}
    assert counts() == {2}


def test_an_error_gives_the_count_back(two_threads):
    with pytest.raises(KeyError), one_blas_thread():
        raise KeyError
    assert counts() == {2}


def test_filters_are_fitted_on_one_thread(two_threads, monkeypatch):
    seen, fit = [], filters._fit
    monkeypatch.setattr(filters, "_fit", lambda *given: seen.append(counts()) or fit(*given))
    cs.prepare_pair(dataset(prices()))
    assert seen == [{1}, {1}]


def test_the_thread_count_changes_no_bit(two_threads):
    def numbers():
        analysis = analysis_of(*remembering([0.1], 3000).round(2), kind="returns")
        pvalues = analysis.tail_pvalue, analysis.direction.pvalue, analysis.direction_map.pvalue
        return np.r_[analysis.pair.x, analysis.pair.y, analysis.tail.band_lower, pvalues]

    with_two = numbers()
    with threadpool_limits(1, "blas"):
        np.testing.assert_array_equal(numbers(), with_two)

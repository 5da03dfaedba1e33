import copasym_core as cs
from copasym_app.server import cache
from tests.samples import dataset, prices


def test_the_cache_is_bounded_and_never_mixes_data_of_one_name():
    first, second = (cache.analysis(dataset(prices(seed=k)), cs.Settings()) for k in (1, 2))
    assert first.coskewness != second.coskewness
    assert cache.analysis(dataset(prices(seed=1)), cs.Settings()) is first
    for k in range(100):
        cache.remember(("filler", k), list)
    assert cache.analysis(dataset(prices(seed=1)), cs.Settings()) is not first

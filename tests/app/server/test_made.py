"""Charts that are kept with their results."""

import gc
import weakref

from copasym_app.server import cache
from tests.planted import analysis_of
from tests.samples import draw


class Drawn:
    def __init__(self, *_, **__):
        pass


def test_a_chart_is_made_once_for_each_result_and_choice():
    first, second = (analysis_of(*draw(seed=seed)) for seed in (0, 1))

    def charts():
        return [
            cache.made(Drawn, first),
            cache.made(Drawn, second),
            cache.made(Drawn, first, [second.pair]),
            cache.made(Drawn, first, "tails"),
            cache.made(Drawn, first, published=True),
        ]

    before = charts()
    assert len(set(before)) == 5 and charts() == before


def test_a_chart_goes_with_its_result_even_where_an_argument_refers_to_that():
    analysis = analysis_of(*draw())
    chart = weakref.ref(cache.made(Drawn, analysis.pair, analysis))
    assert chart()
    del analysis
    gc.collect()
    assert chart() is None

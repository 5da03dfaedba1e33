"""The sentences and charts of a portfolio's pairs and contributors."""

import pytest

import copasym_core as cs
from copasym_app.charts import style
from copasym_app.charts.holdings import contributions_chart, pairs_matrix
from copasym_app.wording.portfolio.pairs import featured_note, pairs_basis, pairs_finding
from tests.core.workflow.portfolio.test_pairs import UNFILTERED, pairs_of, planted
from tests.portfolios import crashing, portfolio_prices, t_shocks
from tests.samples import dataset


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (1, "2 crash together more than they rally together."),
        (
            -1,
            "1 crashes together more than it rallies together; "
            "1 rallies together more than it crashes together.",
        ),
    ],
)
def test_the_finding_counts_each_side(second, words):
    pairs = pairs_of(planted(second), [100, 100, 300, 300, 100, 100])
    assert pairs_finding(pairs) == f"Of 15 pairs of holdings, {words}"
    assert featured_note(pairs).startswith("C and D were picked from 15 pairs: of those with clear")
    assert "Only" not in pairs_basis(pairs)


def test_symmetric_holdings_have_no_finding_and_their_featured_pair_may_be_chance():
    pairs = pairs_of(dataset(portfolio_prices(t_shocks(600, 4))), [100] * 4)
    assert "none shows evidence" in pairs_finding(pairs)
    assert "may be chance" in featured_note(pairs)


def test_a_cut_is_told():
    pairs = pairs_of(planted(), [10, 10, 300, 300, 200, 10], most=3)
    assert pairs_finding(pairs).startswith("Of 3 pairs of the largest holdings, 1 crashes")
    assert pairs_basis(pairs).startswith("Only the 3 of 6 holdings")


def test_a_marked_cell_names_its_pair_and_has_its_sides_sign():
    strong, _, cells = pairs_matrix(pairs_of(planted(-1), [100] * 6)).figure.data[:3]
    points = zip(cells.customdata, cells.y, cells.x, cells.marker.opacity, strict=True)
    signs = {"".join(names): strong.z[i][j] < 0 for names, i, j, marked in points if marked}
    assert signs == {"CD": True, "DC": True, "EF": False, "FE": False}
    assert ("crashes" in strong.colorbar.ticktext[0], strong.colorbar.tickvals[0] < 0) == (1, 1)


@pytest.mark.parametrize(("sign", "colour"), [(1, style.CRASH), (-1, style.RALLY)])
def test_the_bars_add_up_and_are_coloured_by_sign(sign, colour):
    data = crashing(450, 14)
    amounts = {name: sign * (100 + 900 * (name == "F")) for name in data.names}
    risk = cs.portfolio_risk(data, amounts, UNFILTERED)
    figure = contributions_chart(risk).figure
    (es, effect), names = figure.data, figure.layout.yaxis.ticktext
    assert (sum(es.x), sum(effect.x)) == pytest.approx((1, risk.effect.effect))
    assert (names[0], names[-1], len(names)) == ("F", "The other 4", 11)
    assert (effect.x[0], effect.marker.color[0]) == (risk.shares["effect"]["F"], colour)


def test_parts_of_an_effect_that_may_be_chance_have_no_colour():
    risk = pairs_of(dataset(portfolio_prices(t_shocks(600, 4))), [100] * 4).risk
    figure = contributions_chart(risk).figure
    assert figure.data[1].marker.color == style.GUIDE
    assert "may be chance" in figure.layout.annotations[1].text

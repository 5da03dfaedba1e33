"""Who carries a portfolio's risk: each holding's part, and each pair's tails."""

import pandas as pd

from copasym_app.charts import style
from copasym_app.charts.screen import screen_axes, screen_matrix
from copasym_app.charts.style import Chart
from copasym_app.wording import formatting as fmt
from copasym_core.workflow.portfolio.pairs import HeldPairs
from copasym_core.workflow.portfolio.risk import PortfolioRisk

MOST_BARS = 10


def pairs_matrix(pairs: HeldPairs, height: int | None = None) -> Chart:
    """A clicked point's `customdata` is its row's name and its column's."""
    figure = screen_matrix(pairs.screen, pairs.names, "tails").figure
    rows, columns = screen_axes(pairs.screen, pairs.names)
    strong, _, cells = figure.data[:3]
    cells.customdata = [[rows[i], columns[j]] for i, j in zip(cells.y, cells.x, strict=True)]
    strong.colorbar.update(
        title_text="",
        tickvals=[0.85 * strong.zmin, 0, 0.85 * strong.zmax],
        ticktext=["More joint<br>crashes", "Alike", "More joint<br>rallies"],
        tickfont_size=12,
    )
    figure.update_layout(height=height or min(figure.layout.height, 560))
    guide = (
        "Each cell is a pair of holdings. Marked cells are findings, and faded ones may be chance."
    )
    if pairs.screen.table["flipped"].any():
        guide += (
            " Two that move against each other have a cell of each colour: orange in the row of "
            "the one whose falls tie them more tightly."
        )
    if (pairs.discoveries["tail_side"] == "mixed").any():
        guide += " A cross: it depends on the size of the moves."
    return Chart("Which holdings crash together more than they rally together", figure, guide)


def contributions_chart(risk: PortfolioRisk, most: int = MOST_BARS) -> Chart:
    """Each holding's part of expected shortfall, beside its part of the effect."""
    shares, effect = _largest(risk, most), risk.effect
    found = effect.found
    titles = [
        "Share of expected shortfall",
        "Part of the effect" + ("" if found else " (may be chance)"),
    ]
    figure = style.panels(titles, 2, 70 + 24 * len(shares), shared_yaxes=True)
    # A share of a shortfall that is a gain has no meaning, so it is then of the portfolio.
    if effect.es <= 0:
        figure.layout.annotations[0].text = "Loss, as a share of the portfolio"
    parts = shares["es"] / (effect.es if effect.es > 0 else risk.holdings.base)
    colours = [style.CRASH if part > 0 else style.RALLY for part in shares["effect"]]
    plain = [style.DATA] * len(shares)
    if len(shares) < len(risk.shares):
        colours[-1], plain[-1] = style.faded(colours[-1], 0.45), style.faded(style.DATA, 0.45)
    panels = (
        (parts, plain, [fmt.percent(part, 1) for part in parts]),
        (
            shares["effect"],
            colours if found else style.GUIDE,
            list(map(fmt.signed, shares["effect"])),
        ),
    )
    places = list(range(len(shares)))
    for column, (values, colour, labels) in enumerate(panels, 1):
        bars = {"orientation": "h", "textposition": "outside", "cliponaxis": False}
        figure.add_bar(
            x=values.tolist(),
            y=places,
            marker_color=colour,
            text=labels,
            hoverinfo="skip",
            textfont_size=12,
            constraintext="none",
            row=1,
            col=column,
            **bars,
        )
        low, high = min(values.min(), 0), max(values.max(), 0)
        room = 0.3 * (high - low)
        figure.update_xaxes(range=[low - room * (low < 0), high + room * (high > 0)], col=column)
    figure.update_xaxes(
        showticklabels=False, showgrid=False, zeroline=True, zerolinecolor=style.GUIDE
    )
    names = [style.text(name, 22) for name in shares.index]
    figure.update_yaxes(
        tickvals=places, ticktext=names, autorange="reversed", showgrid=False, automargin=True
    )
    return Chart(
        "Who contributes to expected shortfall, and to the effect of asymmetry",
        figure.update_layout(margin={"t": 30, "b": 8}, bargap=0.3),
        "A bar to the right adds to the risk. Each side adds up to the portfolio's figure.",
    )


def _largest(risk: PortfolioRisk, most: int) -> pd.DataFrame:
    """The holdings with the largest part of either, by expected shortfall, and then the rest."""
    shares = risk.shares[["es", "effect"]]
    if len(shares) <= most + 1:
        return shares.sort_values("es", ascending=False)
    weight = (shares.abs() / shares.abs().sum()).max(axis=1)
    shown = shares.loc[weight.nlargest(most).index].sort_values("es", ascending=False)
    rest = (shares.sum() - shown.sum()).to_frame(f"The other {len(shares) - most:,}").T
    return pd.concat([shown, rest])

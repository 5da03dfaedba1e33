"""The methods of the Direction page."""

from copasym_app.wording.methods import Method

COSKEWNESS = Method(
    "Copula coskewness",
    "The verdict. It weighs each row by the cube of the gap between its two ranks, U and V, and is "
    "zero where the two series are interchangeable.",
    r"\frac{256}{27}\,\operatorname{mean}\,(V - U)^3",
    "Bücher, Irresberger and Weiß (2017), North American Actuarial Journal",
    "For opposite movers the second series is reversed. As quoted, their coskewness only repeats "
    "the tail skewness.",
)
HEATMAP = Method(
    "Siburg's heatmap",
    "Compares the empirical copula at each point with its value at the mirror point.",
    r"D(u, v) = C_n(u, v) - C_n(v, u)",
    "Siburg, Stehling, Stoimenov and Woerner (2013), TU Dortmund preprint",
    "Outlined cells are significant over the whole map. The paper judges each cell alone; its map "
    "is on Direction, under “As published”.",
)
GNQ = Method(
    "GNQ test",
    "Sums the squared gaps of that map over the rows, and so reacts to any kind of direction.",
    r"S = \sum_j \left[C_n(U_j, V_j) - C_n(V_j, U_j)\right]^2",
    "Genest, Nešlehová and Quessy (2012), Annals of the Institute of Statistical Mathematics",
)
METHODS = COSKEWNESS, HEATMAP, GNQ

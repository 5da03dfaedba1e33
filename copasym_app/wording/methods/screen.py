"""The methods of the Screen page."""

from copasym_app.wording.methods import Method

METHODS = (
    Method(
        "Tail skewness with Kato's α",
        "The tail verdict of each pair, exactly as on Tails. U and V are the pseudo-observations, "
        "with the second series reversed where the two move against each other.",
        r"s = \frac{256}{27}\,\mathrm{mean}\,(U + V - 1)^3, \qquad "
        r"p = \min\left(\frac{p_s}{0.9},\ \frac{p_\alpha}{0.1},\ 1\right)",
        "Rosco and Joe (2013), Statistical Papers; Kato, Yoshiba and Eguchi (2022), Statistical "
        "Papers",
        "The two tests are joined into one, with the level shared between them.",
    ),
    Method(
        "Bücher's coskewness",
        "The direction verdict of each pair, exactly as on Direction.",
        r"a = \frac{256}{27}\,\mathrm{mean}\,(V - U)^3",
        "Bücher, Irresberger and Weiß (2017), North American Actuarial Journal",
        "Opposite movers are reversed as for the tails, where the paper takes a pair as quoted.",
    ),
    Method(
        "Benjamini-Hochberg q-values",
        "Among m pairs, chance alone gives some small p-values. Of the pairs with q at or below "
        "5%, on average at most 5% are false alarms. Each test is corrected on its own.",
        r"q_{(i)} = \min_{j \ge i}\ \frac{m\,p_{(j)}}{j}",
        "Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B",
        "Pairs that share a series are not independent, so the rate is checked by simulation.",
    ),
    Method(
        "Average-linkage clustering",
        "Orders the matrix so that series which move most closely together, in either direction, "
        "are neighbours. It changes no test.",
        r"d(X, Y) = 1 - |\tau(X, Y)|",
        "Sokal and Michener (1958), University of Kansas Science Bulletin",
    ),
)

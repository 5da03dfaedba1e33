"""The samples behind `test_peers.py`. Run as a script, it prints the peers' values for them.

python -m venv peers && peers/bin/pip install copulae==0.8.0 pyvinecopulib==1.0.1
peers/bin/python tests/core/peer_values.py
"""

import numpy as np

REPLICATES = 2000
CORNERS = [(0.1, 0.1), (0.25, 0.7), (0.7, 0.25), (0.9, 0.95)]


def sample(name):
    # NumPy promises that RandomState's stream never changes. 255 rows make each rank over
    # n + 1 exact in binary, so the peers' comparisons of floats cannot go astray.
    first, second = np.random.RandomState(7).standard_normal((2, 255))
    bend = {"symmetric": 0.0, "bent": 0.3, "tied": 0.3}[name]
    x, y = first, 0.7 * first - bend * first**2 + 0.7 * second
    return (x.round(1), y.round(1)) if name == "tied" else (x, y)


def peer_values(name):
    from copulae.core import pseudo_obs
    from copulae.empirical.distribution import emp_dist_func
    from copulae.gof import exch_test, rad_sym_test
    from pyvinecopulib.utils import to_pseudo_obs, wdm

    np.random.seed(1)  # noqa: NPY002 (copulae draws from the global stream)
    x, y = sample(name)
    rows = np.column_stack((x, y))
    exchange, radial = exch_test(x, y, N=REPLICATES), rad_sym_test(rows, N=REPLICATES)
    return {
        "tau": wdm(x, y, "tau"),
        "rho": wdm(x, y, "rho"),
        "uniform": to_pseudo_obs(rows)[:3, 0].tolist(),
        "copula": emp_dist_func(np.array(CORNERS), pseudo_obs(rows), "none").tolist(),
        "exchange": (float(exchange.statistic), float(exchange.p_value)),
        "radial": (float(radial.statistic), float(radial.p_value)),
    }


if __name__ == "__main__":
    print({name: peer_values(name) for name in ("symmetric", "bent", "tied")})

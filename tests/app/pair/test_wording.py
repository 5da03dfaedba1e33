import numpy as np
import pytest

import copasym_core as cs
from copasym_app.tables.evidence import Evidence, direction_evidence, disagreement, tail_evidence
from copasym_app.wording import formatting as fmt
from copasym_app.wording.cautions import cautions
from tests.planted import analysis_of
from tests.samples import dataset, draw, prices


def test_only_sound_tests_can_disagree():
    analysis = analysis_of(*draw())
    rows = [
        Evidence("Joint test (headline)", "", 1, 0.4, ""),
        Evidence("As published", "", 1, 0.001, "", counts=False),
    ]
    assert disagreement(analysis, rows) == ""
    assert "J test finds asymmetry" in disagreement(
        analysis, [*rows, Evidence("J test", "", 1, 0.01, "")]
    )


@pytest.mark.parametrize(
    ("frame", "settings", "words"),
    [
        (prices(1500), {"filter": "none"}, "unfiltered and has volatility clustering"),
        (prices(60), {"filter": "none"}, "No tail size gives 30 points"),
        ((prices() / 10).round(), {}, "results are unreliable"),
        ((prices() / 10).round(), {"filter": "none"}, "are tied"),
    ],
)
def test_cautions(frame, settings, words):
    data = dataset(frame)
    assert words in " ".join(
        cautions(data, cs.Analysis(cs.prepare_pair(data, cs.Settings(**settings))))
    )


def test_very_coarse_data_keeps_only_the_pvalues_that_hold():
    analysis = analysis_of(*np.round(draw(600)))
    rows = tail_evidence(analysis, True) + direction_evidence(analysis, True)
    assert [row.test for row in rows if row.pvalue] == [
        "Joint test (headline)",
        "Tail skewness (in the headline)",
        "Kato's α band (in the headline)",
        "Coskewness (headline)",
        "Siburg's heatmap",
    ]


def test_numbers():
    assert [
        fmt.pvalue(0.001, 999),
        fmt.pvalue(0.005, 199),
        fmt.pvalue(0.0496),
        fmt.pvalue(0.5),
    ] == ["< 0.001", "≤ 0.005", "0.050", "0.50"]
    assert [fmt.number(-1e-5), fmt.number(-np.inf), fmt.significant(12345.6), fmt.level(0.975)] == [
        "0.000",
        "−∞",
        "12,346",
        "97.5%",
    ]
    assert list(map(fmt.level, (0.0864, 0.9975, 0.99999))) == ["8.6%", "99.75%", "99.999%"]
    assert list(map(fmt.signed, (0.073, -0.0004, 1e-6))) == ["+7.3%", "−0.04%", "0.00%"]

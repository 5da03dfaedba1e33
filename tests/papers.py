"""Papers of seeded data, and their words by part."""

import re
from html import unescape

import pandas as pd

import copasym_core as cs
from copasym_app.reports.contents import Contents
from copasym_app.reports.paper import paper
from tests.samples import dataset, draw

MARKUP = "<script>alert(1)</script> **x** {{ 7 * 7 }}"


def returns(rotation=0, n=800):
    """A and B crash together, or at a rotation of 180 rally together. C is apart from both."""
    a, b = draw(n, theta=2, rotation=rotation)
    c, _ = draw(n, seed=5)
    dates = pd.bdate_range("2019-01-01", periods=n)
    return dataset(pd.DataFrame({"A": a, "B": b, "C": c}, dates) / 100, "returns")


def study_of(data, pair=(), **more):
    return cs.Study(data, cs.Settings(pair, filter="none"), **more)


def contents_of(study, backtest=False, screen=None):
    """With three families, so that any fit is quick."""
    analysis = cs.Analysis(cs.prepare_pair(study.data, study.settings))
    models = cs.Modelling(analysis.pair, ("gaussian", "t", "clayton"))
    risk = study.portfolio_risk()
    study = study.with_portfolio(risk, cs.backtest_portfolio(risk) if backtest else None)
    return Contents(study, risk, (analysis, models), screen)


def parts_of(html):
    """The words of the first page, of the rest of the body, and of the appendix."""
    front, rest = html.split('<div id="front">')[1].split("<script>\n  // The chart takes")
    parts = front, *f"<script>{rest}".split('<div id="appendix">')
    words = (re.sub(r"(?s)<script.*?</script>|<[^>]+>", " ", part) for part in parts)
    return [" ".join(unescape(text).split()) for text in words]


def words_of(contents):
    return parts_of(paper(contents).decode())

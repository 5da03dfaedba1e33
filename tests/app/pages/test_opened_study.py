"""What an opened study brings with it, and what must not outlive its data."""

import io
import json
import zipfile

import copasym_core as cs
from copasym_app.server import portfolio_cache
from tests.app.visiting import switch, text, upload, visit
from tests.live import ROOT
from tests.samples import csv_bytes, prices

FIXTURES = ROOT / "tests" / "fixtures"
NOTE = "computed with its second series reversed"


def reversed_by_noise():
    """A study of format 2, whose pair had a τ just below zero."""
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(FIXTURES / "version-2.copasym") as old,
        zipfile.ZipFile(buffer, "w") as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            if name == "study.json":
                numbers = {"n": 600, "Kendall's τ": -0.01}
                content = json.dumps(json.loads(content) | {"numbers": numbers})
            new.writestr(name, content)
    return buffer.getvalue()


def test_an_old_reversal_is_explained_on_the_page_and_the_command_line(command, tmp_path):
    (path := tmp_path / "old.copasym").write_bytes(reversed_by_noise())
    assert NOTE in command("analyze", path)[2]
    assert NOTE not in command("analyze", path, "--flip", "auto")[2]
    app = switch(upload(visit("data"), path.name, path.read_bytes()), "risk")
    assert NOTE in text([*app.warning, *app.info, *app.markdown, *app.caption])


def test_a_studys_rates_are_used_for_its_own_data_alone(monkeypatch):
    seen, assessed = [], portfolio_cache.assessed

    def watched(study, *more):
        seen.append(study.rates)
        return assessed(study, *more)

    monkeypatch.setattr(portfolio_cache, "assessed", watched)
    data = cs.Dataset.from_frame(prices(400), "prices")
    risk = cs.portfolio_risk(data, {"A": 1, "B": 1}, currency="EUR", quoted_in="USD")
    saved = cs.save_study(cs.Study(data).with_portfolio(risk))
    app = switch(upload(visit("data"), "a.copasym", saved), "risk")
    assert seen[-1].codes == ["EUR", "USD"]
    switch(upload(switch(app, "data"), "other.csv", csv_bytes(prices(400, seed=1))), "risk")
    assert seen[-1] is None

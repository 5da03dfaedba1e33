"""The dashboard's downloads, and the paper as Chromium prints it."""

import io
from dataclasses import replace

import openpyxl
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

import copasym_core as cs
from copasym_app.reports.paper import paper
from copasym_core.workflow.portfolio.options import PortfolioOptions
from tests.live import saved, settle
from tests.papers import contents_of, returns, study_of
from tests.portfolios import clayton_shocks, portfolio_prices
from tests.samples import dataset


def printed(page, path, content):
    """The text of each sheet, having checked that the paper is whole and needs no network."""
    requests = []
    path.write_bytes(content)
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    expect(page.locator("figure").last.locator(".main-svg").first).to_be_visible()
    assert page.locator(".js-plotly-plot").count() == page.locator("figure").count() >= 4
    assert not [address for address in requests if address.startswith("http")]
    sheets = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    texts = [" ".join(sheet.extract_text().split()) for sheet in sheets]
    assert round(sheets[0].mediabox.height) == 842
    assert min(map(len, texts)) > 300
    assert not any("Save as PDF" in text for text in texts)
    # A chart that was cut would have its title and its caption on different sheets.
    for figure in page.locator("figure").all():
        title, caption = (figure.locator(part).inner_text()[:14] for part in ("h3", "figcaption"))
        assert any(title in text and caption in text for text in texts), title
    return texts


def body_sheets(texts):
    return next(k for k, text in enumerate(texts) if "Appendix: evidence" in text)


def test_from_risk_to_a_printed_paper(page, blank_page, url, tmp_path):
    page.goto(url + "risk")
    expect(page.get_by_role("button", name="Download report")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Title and comment").click()
    page.get_by_label("Author").fill("<i>Market risk</i>")
    page.get_by_label("Author").press("Enter")
    page.keyboard.press("Escape")
    settle(page)
    shown = page.get_by_test_id("stMain").inner_text()
    texts = printed(blank_page, tmp_path / "r.html", saved(page, "Download report"))
    assert all(words in texts[0] for words in ("<i>Market risk</i>", "Not run", "Past crises"))
    figures = blank_page.locator(".tile .figure").all_inner_texts()
    assert [figure.split()[0].lstrip("+−") in shown for figure in figures] == [True] * 3
    blank_page.evaluate("window.print = () => document.title = 'printed'; 0")
    assert blank_page.title() != "printed"
    blank_page.get_by_role("button", name="Save as PDF").click()
    assert blank_page.title() == "printed"
    assert "Risk figures" in openpyxl.load_workbook(io.BytesIO(saved(page, "Excel workbook")))
    assert cs.load_study(saved(page, "Save study")).numbers["n"] > 1000


def test_a_crowded_portfolio_has_one_first_page_and_a_body_of_four(blank_page, tmp_path):
    frame = portfolio_prices(clayton_shocks(1500, 20))
    frame.loc["2020-09-01":, "A"] /= 2
    data = replace(dataset(frame), warnings=tuple(f"Warning {k}. {'Words. ' * 20}" for k in "123"))
    amounts = dict.fromkeys(data.names, 6e8) | {"A": 6e9, "Unknown": 1e9}
    study = cs.Study(
        data,
        cs.Settings(filter="none"),
        holdings=cs.Holdings.of(amounts).matched(data, skip_unknown=True),
        compare=cs.Holdings.of({"B": 1e9, "C": 1e9}),
        options=PortfolioOptions(limit=1e8, currency="EUR", quoted_in=(("*", "USD"),)),
        cover={"comment": "We keep the limit, and review it in June. The end."},
    )
    texts = printed(blank_page, tmp_path / "r.html", paper(contents_of(study, backtest=True)))
    for words in ("of the limit: over", "not priced", "Backtest", "The other 13", "The end."):
        assert words in texts[0]
    assert "Where the risk comes from" in texts[1]
    assert body_sheets(texts) <= 4


@pytest.mark.parametrize("sentences", [10, 80])
def test_a_long_comment_leaves_no_sheet_nearly_empty(blank_page, tmp_path, sentences):
    comment = "We keep the limit, and review it in June. " * sentences + "The end."
    study = study_of(returns(), cover={"comment": comment})
    texts = printed(blank_page, tmp_path / "r.html", paper(contents_of(study)))
    assert "joint crashes" in texts[0]
    assert ("The end." in texts[0]) == (sentences == 10)

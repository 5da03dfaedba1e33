"""Summary on a laptop, its downloads, and the paper as Chromium prints it."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from copasym_app.reports.paper import paper
from tests.app.test_paper import contents_of, returns, study_of
from tests.live import settle, shows


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    return started.value.path().read_bytes()


def printed(page, path):
    """The text of each sheet, having checked that the paper is whole and needs no network."""
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    expect(page.locator("figure").last.locator(".main-svg").first).to_be_visible()
    assert page.locator(".js-plotly-plot").count() == page.locator("figure").count() >= 5
    assert not [address for address in requests if address.startswith("http")]
    sheets = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    texts = [" ".join(sheet.extract_text().split()) for sheet in sheets]
    assert round(sheets[0].mediabox.height) == 842
    assert min(map(len, texts)) > 300
    # A chart that was cut would have its title and its caption on different sheets.
    for figure in page.locator("figure").all():
        title, caption = (figure.locator(part).inner_text()[:14] for part in ("h3", "figcaption"))
        assert any(title in text and caption in text for text in texts), title
    return texts


def test_from_summary_to_a_printed_paper(page, blank_page, url, tmp_path):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto(url)
    shows(page, "off the portfolio's expected shortfall")
    settle(page)
    sidebar = page.get_by_test_id("stSidebar")
    for control in sidebar.locator("[data-testid=stSelectbox], [data-testid=stDateInput]").all():
        expect(control).to_be_in_viewport(ratio=1)
    assert sidebar.get_by_test_id("stDateInput").count() == 2
    findings = page.get_by_role("heading", level=3).all_inner_texts()
    page.get_by_role("button", name="Title and comment").click()
    page.get_by_label("Author").fill("<i>Market risk</i>")
    page.get_by_label("Author").press("Enter")
    page.keyboard.press("Escape")
    with page.expect_download() as started:
        page.get_by_role("button", name="Download report").click()
        expect(page.get_by_role("progressbar")).to_be_visible()
    started.value.save_as(tmp_path / "r.html")
    assert "Risk figures" in openpyxl.load_workbook(io.BytesIO(download(page, "Excel workbook")))
    texts = printed(blank_page, tmp_path / "r.html")
    assert len(findings) == 3
    for words in (*findings, "<i>Market risk</i>", "Tail size", "in-sample"):
        assert words in texts[0]
    assert blank_page.locator("#front").bounding_box()["height"] > 930


@pytest.mark.parametrize("sentences", [10, 60])
def test_a_long_comment_leaves_no_sheet_nearly_empty(blank_page, tmp_path, sentences):
    comment = "We keep the limit, and review it in June. " * sentences + "The end."
    study = study_of(returns(), cover={"comment": comment})
    (tmp_path / "r.html").write_bytes(paper(contents_of(study)))
    texts = printed(blank_page, tmp_path / "r.html")
    assert "Caveats" in texts[0]
    assert ("The end." in texts[0]) == (sentences == 10)

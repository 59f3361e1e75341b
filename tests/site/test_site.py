"""The site as it is opened from disk."""

import datetime
import posixpath
from urllib.parse import urldefrag

import pytest
from lxml import html

from rbcrules.catalog import shipped
from rbcrules.documents.site import site
from rbcrules.rules.model.sources import ADDRESSES
from renderers.site import render
from tests.support.browser import DESKTOP, PHONE, open_page
from tests.support.commands import run
from tests.support.folders import contents


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("site") / "RBC site"
    run("site", "-o", path)
    return path


@pytest.fixture(scope="module")
def files(folder):
    return contents(folder)


@pytest.fixture(scope="module")
def browser_page(folder):
    with open_page(folder / "index.html") as page:
        yield page


@pytest.fixture
def page(browser_page, folder):
    browser_page.set_viewport_size(DESKTOP)
    browser_page.goto((folder / "index.html").as_uri())
    return browser_page


def assert_links_hold(files):
    """Every link and anchor leads somewhere, and every file is linked from another."""
    trees = {path: html.fromstring(data) for path, data in files.items() if path.endswith(".html")}
    anchors = {path: {"", *tree.xpath("//@id")} for path, tree in trees.items()}
    dead, reached = [], set()
    for path, tree in trees.items():
        for link in set(tree.xpath("//@href | //@src | //@action")) - ADDRESSES:
            address, anchor = urldefrag(link)
            target = posixpath.normpath(posixpath.join(path, "..", address)) if address else path
            reached |= {target} - {path}
            if target not in files or anchor not in anchors.get(target, {""}):
                dead.append((path, link))
    assert dead == []
    assert reached == set(files)


def search(page, words):
    page.get_by_role("searchbox").fill(words)
    page.keyboard.press("Enter")
    page.wait_for_selector("#tally:has-text('found')")
    return page.locator("#results a")


def test_no_link_is_dead_and_no_page_is_orphaned(files):
    assert_links_hold(files)


def test_each_proposal_and_year_has_its_pages(files):
    for proposal in shipped.register():
        assert f"proposals/{proposal.id}.html" in files
        assert (f"redlines/{proposal.id}.html" in files) == proposal.is_modelled
    assert all(f"rules/{year}-LR031.html" in files for year in range(2019, 2027))
    assert "rules/2019-LR025-A.html" not in files


def test_a_line_is_followed_through_its_numbers(files):
    heading = html.fromstring(files["history/LR031.html"]).get_element_by_id("LR031-line-acl")
    rows = [heading.getnext(), heading.getnext().getnext()]
    cells = [[row[n].text_content() for n in (0, 1, 5)] for row in rows]
    assert cells == [["2019 to 2022", "(73)", ""], ["2023 to 2026", "(75)", "2023-affiliates"]]


def test_search_leads_to_a_history_and_on_to_the_rulebook(page):
    search(page, "lr031 (46b)").first.click()
    assert page.inner_text("tr:target") == "Line (46b) · longevity_rbc"
    page.locator("tr:target + tr a").first.click()
    assert page.inner_text("h1").startswith("LR031 Calculation of Authorized Control Level")
    assert "Longevity Risk" in page.inner_text("tr:target")


def test_search_finds_proposals_and_text_and_every_result_leads_somewhere(page, files):
    assert "2025-10-L" in search(page, "pledged").first.inner_text()
    page.get_by_role("searchbox").fill("structured settlements")
    assert "LR025-A" in page.locator("#results a").first.inner_text()
    links = "".join(f'<a href="{path}"></a>' for path in page.evaluate("FINDABLES.map(f => f[3])"))
    home = files["index.html"].replace(b"</main>", f"{links}</main>".encode())
    assert_links_hold({**files, "index.html": home})


def test_what_is_searched_for_stays_text(page):
    assert search(page, "<img src=x> zebra").count() == 0
    assert page.inner_text("#tally") == "0 found for “<img src=x> zebra”."


def test_the_register_shows_timelines_and_leads_to_redlines(page):
    card = page.locator(".card:has-text('2025-01-L')")
    assert card.locator(".timeline b").all_inner_texts() == [
        "2025-02-21",
        "2025-05-01",
        "2025-05-15",
    ]
    card.get_by_role("link", name="Redline").click()
    page.get_by_label("Old", exact=True).check()
    assert "Company Records" in page.inner_text("#LR025-line-individual_nar")


@pytest.mark.parametrize("path", ["index.html", "history/LR030.html", "redlines/2025-13-L.html"])
def test_a_page_fits_a_phone(page, folder, path):
    page.set_viewport_size(PHONE)
    page.goto((folder / path).as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_as_of_a_date_it_holds_only_what_was_known():
    files = render(site(datetime.date(2021, 7, 1)))
    assert "proposals/2021-11-L.html" in files
    assert "proposals/2025-13-L.html" not in files
    assert b"2023-affiliates" not in files["history/LR031.html"]
    assert_links_hold(files)

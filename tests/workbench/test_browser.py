"""The workbench as a person uses it, in Chromium."""

import re
import threading

import pytest
from playwright.sync_api import expect

import rbcrules
from rbcrules.inputs.statement import reading
from tests.support.browser import DESKTOP, accessibility_faults, open_browser, watched
from tests.support.word_xml import find, word_part
from tests.support.workbench import STATEMENT, proposal, serving

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with open_browser() as opened:
        yield opened


@pytest.fixture
def server():
    with serving() as started:
        yield started


@pytest.fixture
def page(browser, server):
    own = f"http://127.0.0.1:{server.port}/"
    with watched(browser.new_context(viewport=DESKTOP), own, f"blob:{own}") as context:
        context.set_default_timeout(60_000)
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        opened = context.new_page()
        opened.goto(server.address)
        yield settled(opened)


def settled(page):
    page.wait_for_selector("#screen[aria-busy=false] main")
    return page


def go(page, address):
    arrive = """address => new Promise(done => {
        addEventListener("hashchange", done, {once: true}); location.hash = address; })"""
    page.evaluate(arrive, address)
    settled(page)


def saved(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def press_on(page, name, key="Enter", tab="Tab"):
    """Tabs to the control of that name, as someone without a mouse would."""
    named = """name => { const e = document.activeElement;
        const label = e.ariaLabel ?? e.labels?.[0]?.innerText ?? e.innerText;
        return e !== document.body && label.trim().startsWith(name) }"""
    for _ in range(60):
        page.keyboard.press(tab)
        if page.evaluate(named, name):
            page.keyboard.press(key)
            return
    pytest.fail(f"{name} cannot be reached by keyboard")


def test_from_an_uploaded_statement_to_a_downloaded_report(page, monkeypatch):
    assert "token" not in page.url
    is_seen, read_pdf = threading.Event(), reading.read_pdf

    def slowly(file, progress):
        progress(3, 40)
        is_seen.wait(60)
        return read_pdf(file, progress)

    monkeypatch.setattr(reading, "read_pdf", slowly)
    page.get_by_label("Choose files").set_input_files(STATEMENT)
    expect(page.get_by_role("status")).to_have_text("Reading statement.pdf: page 3 of 40")
    is_seen.set()
    page.get_by_role("link", name="See what proposals cost").click()
    page.get_by_role("checkbox", name="2025-13-L").check()
    company = rbcrules.read_statement(STATEMENT)
    change = rbcrules.compare(company, "2025", "+2025-13-L").alternatives[0].change_figure("acl")
    cost = change.shown
    expect(page.locator(".tile").first).to_contain_text(change.between)
    expect(page.get_by_role("row", name="2025-13-L")).to_contain_text(cost)
    page.get_by_text("Notices (").click()
    expect(page.locator("#notices li").first).to_be_visible()
    assert page.locator("#attribution svg:visible").bounding_box()["width"] > 600
    assert len({badge.bounding_box()["x"] for badge in page.locator(".status:visible").all()}) == 1
    name, report = saved(page, "Download the report")
    words = "".join(word_part(report).itertext())
    assert name.endswith("-report.docx") and cost in words and company.name in words
    # The browser keeps these on disk, so they may hold the tab's key and nothing else.
    stored = "[Object.keys(sessionStorage), localStorage.length, location.hash]"
    assert page.evaluate(stored) == [["tab"], 0, "#/compare"]


def test_from_an_edited_factor_to_a_word_redline_that_holds_it(page):
    page.get_by_role("button", name="Example insurer").click()
    settled(page).get_by_role("link", name="Write").click()
    # The screen that is being left has a box of the same name.
    expect(page.locator("h1")).to_have_text("Write a proposal")
    page.get_by_role("textbox", name=re.compile(r"Long-Term.* 2\.B")).fill("0.0199")
    effect = page.get_by_role("region", name="Effect and redline")
    expect(effect.locator("ins", has_text="0.0199").first).to_be_visible()
    expect(effect.locator(".tile").first).to_contain_text(re.compile(r"\+\d,\d{3},\d{3}"))
    word = word_part(saved(page, "Download the Word redline")[1])
    assert "0.0199" in [each.text for each in find(word, ".//w:ins//w:t")]
    assert "0.01523" in "".join(each.text for each in find(word, ".//w:del//w:delText"))


def test_by_keyboard_alone_and_reloading_or_going_back_loses_nothing(page):
    press_on(page, "Type the totals")
    press_on(settled(page), "C-1cs", "End")
    for text in ("400,000,000", "300,000,000"):
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    expect(page.locator(".tile").first).to_contain_text("257,500,000")
    press_on(page, "Total adjusted capital", "End")
    page.keyboard.type("1,030,000,000")
    page.reload()  # with the last amount still being typed
    expect(page.locator(".tiles")).to_contain_text("400%")
    press_on(settled(page), "Compare")
    expect(page).to_have_title(re.compile("Compare"))
    # The boxes to tick come before the heading, and a link of the same name after it.
    press_on(page, "2025-13-L", "Space", tab="Shift+Tab")
    # The root of 300² + 400² + 2 x 0.5 x 300 x 400 million is 608,276,253. Its 3% is
    # 18,248,288, and half their sum rounds to 313,262,271.
    expect(page.locator(".tile").first).to_contain_text("+55,762,271")
    press_on(page, "+55,762,271")
    expect(page.get_by_role("heading", name="How it is worked")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("checkbox", name="2025-13-L")).to_be_checked()


def test_a_duplicated_tab_goes_its_own_way_and_the_page_says_when_the_server_stops(page, server):
    page.get_by_role("button", name="Type the totals").click()
    with page.expect_popup() as popup:
        settled(page).evaluate("void open(location.href)")
    copy = settled(popup.value)
    copy.get_by_role("textbox", name="Name").fill("The copy")
    copy.keyboard.press("Enter")
    expect(copy.locator("h1")).to_have_text("The copy")
    page.reload()
    expect(page.locator("h1")).to_have_text("Your company")
    expect(page.get_by_text("The workbench has stopped")).to_be_hidden()
    server.stop()
    expect(page.get_by_text("The workbench has stopped")).to_be_visible()


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")
    settled(page)


def test_a_paste_a_double_click_and_a_drop_each_do_one_thing_that_can_be_undone(page):
    page.get_by_role("button", name="Type the totals").dblclick()
    settled(page).get_by_label("C-0").click()
    paste(page, "125\r\n350\r\n420\r\n.8k\r\n")
    expect(page.get_by_label("C-2")).to_have_value("800")
    expect(page.get_by_label("C-0")).to_have_value("125")
    go(page, "#/company?view=holdings")
    page.locator(".rows input").first.click()
    paste(page, "037833AK6\t2.B\t1m\n594918AB0\t1.A\t2m\n")
    # The second click comes after the next row has moved under the pointer.
    page.get_by_label("Remove row 1").click()
    settled(page).mouse.down(click_count=2)
    page.mouse.up(click_count=2)
    expect(settled(page).locator(".rows input").first).to_have_value("594918AB0")
    page.keyboard.press("Control+z")
    expect(page.locator(".rows input").first).to_have_value("037833AK6")
    go(page, "#/company?view=totals")
    page.get_by_label("C-3a").press_sequentially("7k")
    drop = """text => { const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "b.json"));
        document.dispatchEvent(new DragEvent("drop", {dataTransfer})) }"""
    page.evaluate(drop, '{"company": "B", "year": 2025, "c1o": 5}')
    expect(page.locator("h1")).to_have_text("B")
    expect(page.get_by_label("C-3a")).to_have_value("")
    page.get_by_label("Company, of 2").select_option(index=0)
    expect(page.get_by_label("C-3a")).to_have_value("7,000")
    with page.expect_event("dialog") as warning:
        page.close(run_before_unload=True)
    warning.value.accept()


def test_a_tab_from_before_a_restart_says_so_and_gets_its_work_back(browser, tmp_path, monkeypatch):
    monkeypatch.setenv("RBCRULES_WORKSPACE", str(tmp_path))
    with browser.new_context() as context:
        with serving() as first:
            (page := context.new_page()).goto(first.address)
            page.get_by_role("button", name="Type the totals").click()
            page.get_by_label("C-1o").fill("3.5 million")
            page.keyboard.press("Enter")
            expect(page.get_by_label("C-1o")).to_have_value("3,500,000")
        with serving(first.port) as second:
            (new := context.new_page()).goto(second.address)
            expect(new.get_by_role("heading", name="Carry on")).to_be_visible()
            expect(page.get_by_text("has been started again")).to_be_visible()
            page.get_by_role("button", name="Reload").click()
            expect(page.get_by_text("has been started again")).to_be_hidden()
            expect(page.get_by_label("C-1o")).to_have_value("3,500,000")


def test_axe_finds_nothing_on_any_screen_at_either_width(page):
    def audit(address=""):
        if address:
            go(page, address)
        for width in (375, 1366):
            page.set_viewport_size({"width": width, "height": 900})
            assert page.evaluate("document.documentElement.scrollWidth") <= width, page.url
            assert not accessibility_faults(page), (page.url, width)

    audit()
    page.get_by_role("button", name="Type the totals").click()
    page.get_by_label("C-1o").fill("300,000,000")
    page.keyboard.press("Enter")
    settled(page)
    audit()
    go(page, "#/compare")
    page.get_by_role("checkbox", name="2025-13-L").check()
    settled(page)
    audit()
    audit("#/line?cell=rbc_ratio")
    go(page, "#/plan?tool=solve")
    page.get_by_label("Bring").select_option("acl")
    audit()
    audit("#/proposals?find=covariance")
    go(page, "#/write?page=LR025-A")
    page.locator("input.factor").first.fill("0.02")
    page.keyboard.press("Enter")
    settled(page)
    audit()
    broken = {"name": "mine.toml", "mimeType": "text/plain", "buffer": proposal("x").encode()}
    page.get_by_label("Open a proposal or redline").set_input_files(broken)
    expect(page.get_by_role("heading", name="1 fault")).to_be_visible()
    audit()


def test_the_address_opens_as_a_link_on_another_page(browser, server, tmp_path):
    (notes := tmp_path / "notes.html").write_text(f'<a href="{server.address}">Workbench</a>')
    with browser.new_context() as context:
        (page := context.new_page()).goto(notes.as_uri())
        page.get_by_role("link").click()
        assert "token" not in settled(page).url
        page.reload()
        settled(page)

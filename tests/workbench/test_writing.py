"""Write and Proposals, used through the controls that their screens draw."""

import re
import tomllib

import pytest

from rbcrules.catalog import workspace
from rbcrules.workbench.screens import write
from tests.support.browser import DESKTOP, accessibility_faults, open_browser
from tests.support.commands import ROOT
from tests.support.word_files import Editor, paragraph, word_bytes
from tests.support.word_xml import word_part
from tests.support.workbench import COMPANY, Tab, faults_of, opened, proposal, serving, tiles

EXAMPLE = (ROOT / "examples" / "my-longevity.toml").read_text(encoding="utf-8")
INSURER = {key: v for key, v in COMPANY.items() if not key.startswith("longevity_reinsurance")}
CHANGE = "Change in ACL, dollars"
# 181,070,943 less 180,545,573, as docs/writing-proposals.md works it.
PRICE = "+525,370"
BLANK, INSTRUCTIONS = "write", "write?view=instructions"
MINE = "my-proposal.toml"


class Writer(Tab):
    """Finds each control by its words, as a person would."""

    def use(self, label, value=None, *, at=BLANK, under=""):
        scope = f"//fieldset[starts-with(legend, '{under}')]" if under else ""
        labelled = f"starts-with(normalize-space(parent::label/text()[1]), '{label}')"
        named = (
            f"starts-with(@aria-label, '{label}') or (self::button and starts-with(., '{label}'))"
        )
        found = self.screen(at).xpath(f"{scope}//*[@data-action][{named} or {labelled}]")
        control = found[-1]
        if control.tag == "select":
            value = next(o.get("value") for o in control.iter("option") if value in o.text)
        value = control.get("value", "") if value is None else value
        return self.do(control.get("data-action"), control.get("name", ""), value)

    def file(self, name=MINE):
        return self.get(f"/downloads/file?proposal={name}&format=toml").text

    def price(self, at=BLANK):
        return tiles(self.screen(at))[CHANGE]

    def redline(self):
        (link,) = self.screen(BLANK).xpath("//*[@id='word']/@data-download")
        return self.get(f"/downloads/{link}").data


@pytest.fixture
def tab():
    tab = opened(Writer(), INSURER)
    tab.use("Year-end", "2025")
    tab.use("Page", "LR025-A")
    return tab


def is_plain(words):
    assert not re.findall(r".{0,80}(?:[a-z]_[a-z]|\.toml|my-proposal|`|--[a-z]).{0,80}", words)
    return True


def test_the_longevity_example_is_rebuilt_on_the_blank_at_the_same_price(tab, monkeypatch):
    # The redline is most of the cost of a screen, and only the last is looked at.
    monkeypatch.setattr(write, "_add_effect", lambda *_: None)
    first, second = "Column (1)", "Column (2)"

    def calculated(column, formula):
        tab.use("Amount", "Calculated", under=column)
        tab.use("Formula", formula, under=column)

    def requirement(caption, formula):
        tab.use("Add a line", caption)
        calculated(second, formula)
        tab.use("Amount", "Nothing", under=first)

    tab.use("Add a factor", "Cap on the offset")
    tab.use("Cap on the offset", "25%")
    tab.use("Add a tier table", "Benefits")
    for band, factor in enumerate(("0.0150", "0.0100", "0.0085", "0.0075"), 1):
        tab.use(f"Benefits: factor of band {band}", factor)
    tab.use("Add a line", "Less Reinsurance Reserves Included Above")
    tab.use("Add a line", "Reserves Other Than Longevity Reinsurance")
    calculated(first, "(5) - (6)")
    tab.use("Charged at", "Life Contingent Annuity Reserves")
    tab.use("Add a line", "Present Value of Benefits")
    tab.use("Charged at", "Benefits")
    tab.use("Add a line", "Future Surplus Not Included in Reserves")
    requirement("Less Offset Credit", "min(max((9), 0), [Cap on the offset] x (8))")
    requirement("Total Longevity Risk Requirement", "(7) + (8) - (10)")
    tab.use("Other pages take this", "Line (5) Column (2)")
    tab.use("Total Life Contingent")
    tab.use("Charged at", "None")
    tab.use("Amount", "Nothing", under=second)
    tab.use("Add a check", "Reinsurance reserves exceed all reserves.")
    tab.use("What must be so", "(6) <= (5)")
    tab.use("And then", "Refuse")
    tab.use("Add a paragraph", "Reinsurance is charged on [Line (8)].", at=INSTRUCTIONS)
    tab.use("Followed by", "Benefits", at=INSTRUCTIONS)
    monkeypatch.undo()
    amounts = {
        "Reinsurance Reserves": "12m",
        "Present Value": "3.9 billion",
        "Future Surplus": "14m",
    }
    for caption, amount in amounts.items():
        (box,) = tab.screen(BLANK).xpath(
            f"//*[@id='amounts']//input[starts-with(@aria-label, '{caption}')]"
        )
        tab.do("input", box.name, amount)

    assert tab.price() == PRICE
    words = tab.words(BLANK)
    assert (
        is_plain(words) and not tab.screen(BLANK).get_element_by_id("doubts").text_content().strip()
    )
    assert "Reinsurance is charged on Line (8)." in words
    tab.use("Total Longevity Risk")
    assert re.search(r"Goes on to LR030 line 138b and LR031 line", tab.words(BLANK))
    example = opened(Writer(), COMPANY)
    assert (
        example.price(example.upload("my-longevity.toml", EXAMPLE, "proposal").json["go"]) == PRICE
    )

    # It opens again with nothing lost, and a change that is taken back leaves it as it was.
    (again := Writer()).upload("saved.toml", saved := tab.file(), "proposal")
    opened(again, tab.company())
    again.use("Cap on the offset", "0")
    assert again.price() != PRICE
    again.use("Cap on the offset", "0.25")
    assert (again.price(), again.file("saved.toml")) == (PRICE, saved)
    tab.do("input", "reinsurance_reserves_included_above", "9 billion")
    assert "Reinsurance reserves exceed all reserves" in tab.words(BLANK)
    assert is_plain(tab.words(BLANK))


def test_a_wrong_formula_stays_in_its_box_and_is_made_once_its_line_is_there(tab):
    tab.use("Total Life Contingent")
    tab.use("Formula", "(1) + (6)", under="Column (1)")
    (box,) = tab.screen(BLANK).xpath("//input[@aria-invalid]")
    assert box.value == "(1) + (6)" and "LR025-A has no line (6)" in box.getnext().text
    tab.use("Add a line", "Other Reserves")
    assert not tab.screen(BLANK).xpath("//input[@aria-invalid]")
    assert "Lines (1) + (6)" in tab.words(BLANK)
    tab.use("Amount", "Calculated", under="Column (1)")
    tab.use("Formula", "(5)", under="Column (1)")
    (said,) = tab.screen(BLANK).xpath("//small[@role='alert']/text()")
    assert "cycle" in said and "(LR025-A line 5)" in said and is_plain(said)


@pytest.mark.parametrize(("typed", "said"), [("35", "is 3500%"), ("-0.35", "is negative")])
def test_a_doubtful_factor_draws_a_caution_and_an_unreadable_one_stops_no_download(
    tab, typed, said
):
    tab.use("Page", "LR002")
    tab.use("Line (3.2)", typed)
    doubts = tab.screen(BLANK).get_element_by_id("doubts").text_content()
    assert said in doubts and "2.B" in doubts and is_plain(doubts)
    tab.use("Line (3.3)", "lots")
    assert "Not yet in the proposal, on LR002: “lots” is not a factor" in tab.words(BLANK)
    assert [edit["new"] for edit in tomllib.loads(tab.file())["edit"]] == [typed]


def test_an_amount_on_a_removed_line_stops_the_price_until_it_is_sent_somewhere(tab):
    tab.use("General Account Life Contingent Supplemental")
    tab.use("Remove: line (2)")
    assert not tiles(tab.screen(BLANK)) and is_plain(tab.words(BLANK))
    tab.use("If a company has", "Leave it out")
    assert tab.price() != "0"
    tab.use("If a company has", "Add it to General Account Life Contingent Annuity")
    assert tab.price() == "0"


def test_a_new_line_takes_the_companys_amount_with_it_when_it_goes(tab):
    before = tab.company()
    tab.use("Add a line", "Passing Thought")
    tab.do("input", "passing_thought", "5")
    tab.use("Remove: line (6)")
    assert tab.company() == before and tiles(tab.screen("company"))


def test_a_file_of_the_same_name_opens_beside_the_one_that_was_changed(tab):
    tab.upload("mine.toml", proposal(), "proposal")
    tab.use("Line (3.2)", "0.03")
    assert tab.upload("mine.toml", proposal(), "proposal").json["go"] == "#/write?file=mine-2.toml"
    assert "0.03" in tab.file("mine.toml") and tab.file("mine-2.toml") == proposal()


def test_an_edited_redline_comes_back_as_a_new_version_with_its_questions(tab, tmp_path):
    tab.use("Life Contingent Annuity Reserves: factor of band 1", "0.0200")
    tab.use("Add a line", "A line to copy")
    sent, price = tab.file(), tab.price()
    editor = Editor(tab.redline()).retype("0.0200", "0.0171").copy_row("A line to copy")
    edited = editor.retype("0.0095", "0.0500").save(tmp_path / "back.docx").read_bytes()
    go = tab.upload("back.docx", edited, "proposal", MINE).json["go"]
    assert go == "#/write?file=my-proposal-2.toml" and tab.file() == sent
    assert "1 question to answer" in tab.words(go) and "changes only" in tab.words(go)
    assert is_plain(tab.words(go))
    tab.use("Dismiss: question 1")
    assert tab.price(go) != price and "changes only" not in tab.words(go)
    assert "0.0500" in tab.file("my-proposal-2.toml")
    tab.do("close-file", MINE)
    assert "another version" in faults_of(tab.upload("back.docx", edited, "proposal"))


def test_an_exposure_is_priced_once_its_question_is_answered(tab):
    exposure = word_bytes(
        paragraph("LR025-A"),
        paragraph("The guardrail factor is [-0.0-][+0.9+]."),
        paragraph("Option 1"),
        paragraph("Option 2"),
    )
    go = tab.upload("Exposure.docx", exposure, "proposal").json["go"]
    assert "someone else's redline of the 2025 rules" in tab.words(go) and is_plain(tab.words(go))
    assert not tiles(tab.screen(go))
    tab.use("Factor for question 1", "100%")
    tab.use("Make this change")
    assert [(e["id"], e["new"]) for e in tomllib.loads(tab.file("Exposure.toml"))["edit"]] == [
        ("guardrail", "1.00")
    ]
    assert "question" not in tab.words(go) and tab.price(go)


def test_official_wording_follows_the_rules_once_its_link_is_confirmed(tab):
    text = "LR025-A\n\nTheir own words give -0.25 for some of it.\n"
    go = tab.upload("instructions.txt", text, "official", MINE).json["go"]
    tab.use("Correlation of mortality", "-0.40")
    assert "1 link needs confirming, on LR025-A" in tab.words(go) and is_plain(tab.words(go))
    assert not re.search(r"give -0.25 ?-0.40", tab.words(BLANK))
    tab.use("Confirm", at=go)
    assert "Every link is settled" in tab.words(go)
    assert re.search(r"give -0.25 ?-0.40", tab.words(BLANK))
    assert "Their own words" in "".join(word_part(tab.redline()).itertext())
    tab.use("-0.25 stands for", "Nothing", at=go)
    assert "Not linked on LR025-A: 1" in tab.words(go)


def test_a_proposal_of_the_register_is_adapted_as_a_copy_and_moved_to_a_later_year(tab):
    tab.use("Adapt a copy", at="proposals?id=2025-longevity-reinsurance")
    assert "VM-22" in tab.words(BLANK)
    tab.use("Year-end", "2026")
    assert "A proposal on the 2026 rules" in tab.words(BLANK)


def test_an_event_needs_a_workspace_and_can_be_taken_back(tab, tmp_path):
    at = "proposals?id=2025-13-L"
    assert tab.screen(at).xpath("//*[@id='event']//*[@data-action='start-saving']")
    with workspace.choosing(tmp_path):
        tab.use("What happened", "Rejected", at=at)
        tab.use("Who did it", "Life RBC (E) Working Group", at=at)
        assert "does not say when" in faults_of(tab.send("record", "2025-13-L"))
        tab.use("Date", "2027-02-18", at=at)
        tab.use("Record it", at=at)
        assert "The status is now rejected" in tab.words(at)
        (event,) = tomllib.loads((tmp_path / "events/2025-13-L.toml").read_text())["event"]
        assert (event["kind"], str(event["date"])) == ("rejected", "2027-02-18")
        assert "2025-13-L" not in tab.words("proposals?only=open")
        tab.use("Take back", at=at)
        assert "2025-13-L" in tab.words("proposals?only=open")


def test_a_proposal_of_ones_own_is_exposed_and_can_still_be_written_on(tab, tmp_path):
    at = f"proposals?id={MINE}"
    with workspace.choosing(tmp_path):
        tab.use("Guardrail factor", "0.9")
        tab.use("What happened", "Exposed", at=at)
        typed = {"Who did it": "Subgroup", "Date": "2027-02-18", "Comments due": "2027-03-22"}
        for label, text in typed.items():
            tab.use(label, text, at=at)
        tab.use("Record it", at=at)
        assert "My proposal" in tab.words("proposals?only=open") and "Take back" in tab.words(at)
        tab.use("Guardrail factor", "1")
        assert tab.price()
        tab.use("Start another")
        tab.use("Add a line", "Another line")
        assert "Another line" in tab.words(BLANK)


def test_a_packet_has_its_items_in_order_with_the_action_due(tab):
    at = "proposals?view=packet"
    tab.use("Guardrail factor", "0.9")
    for title in ("2025-10-L", "My proposal"):
        tab.use("Add an item", title, at=at)
    tab.use("Move up", at=at)
    tab.use("Date", "18 June", at=at)
    assert not tab.screen(at).xpath("//@data-download")
    tab.use("Date", "2025-06-18", at=at)
    assert re.search(
        "Consider Exposure of My proposal.*Consider Adoption of 2025-10-L", tab.words(at)
    )
    agenda = tab.get("/downloads/packet?format=json").json["agenda"]
    assert [item["id"] for item in agenda] == ["my-proposal", "2025-10-L"]


def test_the_register_finds_a_page_without_its_hyphen_and_downloads_what_it_lists(tab):
    screen = tab.screen("proposals?find=lr025a&only=adopted")
    shown = {card.get("id").removeprefix("card-") for card in screen.find_class("card")}
    (link,) = screen.xpath("//@data-download[starts-with(., 'proposals') and contains(., 'json')]")
    saved = {each["id"] for each in tab.get(f"/downloads/{link}").json["proposals"]}
    assert "2019-13-L" in shown and "2025-10-L" not in shown and saved == shown


def test_a_years_summary_names_the_proposal_of_each_change(tab):
    summary = tab.words("proposals?year=2024").partition("Summary of changes")[2]
    assert re.search(r"0\.0175 ?0\.0068", summary) and "2024-17-L" in summary


@pytest.mark.parametrize("id_", ["2025-13-L", "sketch-longevity-tar", MINE])
def test_a_record_speaks_in_titles(tab, id_):
    tab.use("Guardrail factor", "0.9")
    words = re.sub(r"https?://\S+", "", tab.words(f"proposals?id={id_}"))
    assert is_plain(words) and "sketch-" not in words and "2023-affiliates" not in words


def test_a_page_with_no_edits_yet_goes_out_in_word_and_comes_back_with_them(tab, tmp_path):
    (link,) = tab.screen(BLANK).xpath("//@data-download[contains(., 'full')]")
    editor = Editor(tab.get(f"/downloads/{link}").data).retype("0.0171", "0.0300")
    tab.upload("back.docx", editor.save(tmp_path / "back.docx").read_bytes(), "proposal", MINE)
    assert "0.0300" in tab.file() and tab.price().startswith("+")


def test_in_chromium_a_formula_shows_its_error_as_it_is_typed():
    with serving() as server, open_browser() as browser:
        page = browser.new_context(viewport=DESKTOP).new_page()
        page.set_default_timeout(60_000)
        page.goto(server.address)
        page.get_by_role("link", name="Write").click()
        page.locator("#page").select_option("LR025-A")
        page.wait_for_selector("#view--LR025-A")
        page.get_by_label("Add a line", exact=True).fill("Other Reserves")
        page.get_by_role("button", name="Add a line", exact=True).dblclick()
        page.get_by_role("group", name="Column (2)").get_by_label("Amount").select_option(
            "calculated"
        )
        formula = page.get_by_label("Formula of column (2)")
        formula.fill("2% x (7)")
        page.get_by_role("alert").get_by_text("LR025-A has no line (7)").wait_for()
        for key in ("ArrowLeft", "Backspace", "6"):
            page.keyboard.press(key)
        page.locator(".reads", has_text="Prints as 0.02 x Column (1) Line (6)").wait_for()
        assert formula.input_value() == "2% x (6)" and not accessibility_faults(page)


def test_a_negative_band_draws_a_caution_and_a_negative_correlation_none(tab):
    tab.use("Correlation of mortality", "-0.5")
    assert "is negative" not in tab.words(BLANK)
    tab.use("Life Contingent Annuity Reserves: factor of band 3", "-1%")
    assert "at -0.01 is negative" in tab.words(BLANK)


def test_a_restart_keeps_the_proposal_its_page_and_what_could_not_be_read(tab, tmp_path):
    with workspace.choosing(tmp_path):
        tab.use("Add a line", "Other Reserves")
        tab.do("input", "other_reserves", "5")
        tab.use("Guardrail factor", "lots")
        tab.upload("instructions.txt", "LR025-A\n\nTheir own words.\n", "official", MINE)
        later = Writer(earlier=tab)
        assert (
            (tmp_path / "drafts" / MINE).read_text(encoding="utf-8") == later.file() == tab.file()
        )
        assert later.screen(BLANK).xpath("//input[@aria-invalid]/@value") == ["lots"]
        assert later.company()["other_reserves"] == 5
        assert "Every link is settled" in later.words("write?view=official")


def test_a_proposal_that_was_saved_again_in_notepad_opens_as_it_was(tab):
    tab.use("Guardrail factor", "0.9")
    tab.upload("again.toml", tab.file().replace("\n", "\r\n").encode("utf-8-sig"), "proposal")
    tab.use("Guardrail factor", "0.8")
    assert [edit["new"] for edit in tomllib.loads(tab.file("again.toml"))["edit"]] == ["0.8"]

"""What the screens show, and what a tab's changes do. The browser's part is tested apart."""

from urllib.parse import quote

import pytest

import rbcrules
from rbcrules.commands import site
from rbcrules.rules.model.parts import GRADES
from rbcrules.workbench.openapi import ROUTES
from tests.support.commands import INDUSTRY
from tests.support.workbench import (
    BONDS,
    COMPANY,
    STATEMENT,
    TOTALS,
    Tab,
    faults_of,
    opened,
    proposal,
    tiles,
)

FACTOR = "my-proposal.toml|LR002|factor.value|bond_factor_2b|"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def tab():
    return Tab()


def test_ten_typed_totals_give_the_acl_worked_by_hand(tab):
    tab.do("totals")
    for name, text in {"c1o": "300,000,000", "c1cs": "$400,000,000", "tac": "1.03e9"}.items():
        tab.do("input", name, text)
    # The root of 300 and 400 squared is 500. With 3% for operational risk, half of it is 257.5.
    shown = tiles(tab.screen("company"))
    assert (shown["Authorized Control Level RBC"], shown["RBC ratio"]) == ("257,500,000", "400%")


def test_an_amount_that_cannot_be_read_is_kept_and_stops_every_result_until_corrected(tab):
    opened(tab, TOTALS).do("input", "c1o", "3OO")
    (box,) = tab.screen("company").xpath("//input[@aria-invalid]")
    assert (box.name, box.value) == ("c1o", "3OO")
    assert not tiles(tab.screen("compare")) and "3OO" in tab.words("compare")
    assert "3OO" in faults_of(tab.get("/downloads/import?format=json"))
    tab.do("input", "c1o", "")
    assert tab.company() == {key: value for key, value in TOTALS.items() if key != "c1o"}


def test_an_amount_given_by_its_address_is_corrected_and_not_given_twice(tab):
    opened(tab, {"year": 2024, "LR002:3.2:1": 5}).do("input", "bonds_long_2b", "7")
    assert tab.company() == {"year": 2024, "bonds_long_2b": 7}
    assert "The file has 5." in tab.words("company")


def test_a_statement_shows_where_each_amount_was_read_and_what_was_typed(tab):
    tab.upload("statement.pdf", STATEMENT.read_bytes())
    assert "Asset Valuation Reserve, Default Component, page 30" in tab.words("company?view=read")
    tab.do("input", "bond_issuers", "900")
    (typed,) = tab.screen("company?view=read").xpath("//tbody[starts-with(@id, 'group-Typed in')]")
    assert typed.xpath(".//input/@name") == ["bond_issuers"]


def test_a_statement_opens_on_its_questions_which_stay_in_order_as_the_range_narrows(tab):
    tab.upload("statement.pdf", STATEMENT.read_bytes())
    tab.do("tick", "2025-13-L", "on")
    comparison = rbcrules.compare(rbcrules.read_statement(STATEMENT), "2025", "+2025-13-L")
    questions = comparison.alternatives[0].estimate.questions
    (banner,) = tab.screen("compare").xpath("//*[@id='to-missing']")
    assert banner[0].get("href") == "#/company?view=missing"
    assert f"First: {questions[0].caption}" in banner.text_content()

    def shown():
        screen = tab.screen("company")
        low, high = screen.find_class("tile")[-1][2].text.replace(",", "").split(" to ")
        return screen, screen.xpath("//tr[@class='heading']/td/text()[1]"), int(high) - int(low)

    screen, order, width = shown()
    assert order[: len(questions)] == [question.caption for question in questions]
    (issuers,) = screen.xpath("//tr[.//input[@name='bond_issuers']]")
    assert issuers.find(".//input").get("placeholder").endswith(" est.")
    assert " to " in issuers.find(".//summary").text
    tab.do("input", "c3a_pretax", f"{comparison.base['c3a_pretax']:.0f}")
    screen, later, narrower = shown()
    assert later == order and narrower < width and screen.find_class("filled")


def test_a_result_with_no_caution_is_not_sent_to_what_is_missing(tab):
    assert not opened(tab, COMPANY).screen("compare").xpath("//*[@id='to-missing']")


def test_a_status_short_of_adoption_is_explained(tab):
    words = opened(tab, TOTALS).words("impact")
    assert "Passed working group" in words and "passed a working group is still open" in words


def test_a_file_of_holdings_joins_the_open_company_and_its_rows_can_be_typed_over(tab):
    answer = opened(tab, {"company": "Holder", "year": 2025, "tac": 5e6}).upload("d.csv", BONDS)
    assert answer.json["go"] == "#/company?view=holdings"
    tab.do("row", "holdings.0.value", "2,000,000")
    assert tab.company()["company"] == "Holder"
    assert "30,460" in tiles(tab.screen("line?cell=bonds_long_2b_rbc")).values()
    tab.do("row", "holdings.1.cusip", "594918AB0")
    assert "designation" in tab.words("company?view=holdings") and not tiles(tab.screen("compare"))
    tab.do("row", "holdings.1")
    assert len(tab.company()["holdings"]) == 1


def test_a_file_that_is_refused_or_opened_by_mistake_loses_nothing(tab):
    opened(tab, TOTALS)
    assert "bad.csv" in faults_of(tab.upload("bad.csv", "name,value\nc1o,lots\n"))
    assert "9.Z" in faults_of(tab.upload("d.csv", BONDS.replace("2.B", "9.Z")))
    tab.upload("industry.csv", INDUSTRY.read_bytes())
    tab.do("company", value=5)
    assert tab.company()["company"] == "Industry sums 2023"
    tab.do("undo")
    assert tab.company() == TOTALS


def test_the_industry_example_gives_the_academys_published_change(tab):
    tab.upload("industry.csv", INDUSTRY.read_bytes())
    tab.do("company", value=4)
    tab.do("year", value=2025)
    assert "+1,729,335,252" in tab.words("impact")
    tab.do("tick", "2025-13-L", "on")
    assert tiles(tab.screen("compare"))["Change in ACL, dollars"].startswith("+1,729,335,252")


def test_an_option_is_set_or_refused_in_its_own_words(tab):
    opened(tab, TOTALS).do("tick", "2025-13-L", "on")
    assert tiles(tab.screen("compare"))["Change in ACL, dollars"] != "0"
    tab.do("option", "2025-13-L@credit_equity", "0")
    # Uncorrelated, these two risks combine as they do today.
    assert tiles(tab.screen("compare"))["Change in ACL, dollars"] == "0"
    tab.do("option", "2025-13-L@credit_equity", "1.1")
    assert 'Correlation of credit and equity risk: it cannot be "1.1"' in tab.words("compare")


def test_conflicting_proposals_say_why(tab):
    opened(tab, TOTALS).upload("mine.toml", proposal(), "proposal")
    tab.do("blank", FACTOR, "0.03")
    for name in ("mine.toml", "my-proposal.toml"):
        tab.do("tick", name, "on")
    screen = tab.screen("compare")
    said = screen.find_class("faults")[0].text_content()
    assert all(words in said for words in ("“Another factor”", "“My proposal”", "LR002", "2.B"))
    assert "bond_factor" not in said
    assert set(screen.xpath("//input[@aria-invalid]/@name")) == {"mine.toml", "my-proposal.toml"}


def test_a_figure_leads_down_the_blank_to_its_input_factor_and_citation(tab):
    screen = opened(tab, COMPANY).screen("line?cell=bonds_long_2b_rbc&by=acl,c1o")
    words = " ".join(screen.text_content().split())
    assert "1,620,000,000 x 0.01523" in words and "Last changed by 2021-11-L" in words
    assert "(3.2)" in screen.find_class("current")[0].text_content()
    (below,) = screen.xpath("//table[contains(@class, 'beneath')]//th/a/@href")
    assert below == "#/line?cell=bonds_long_2b&by=acl,c1o,bonds_long_2b_rbc"
    assert "Correct this input" in tab.words(below)


def test_a_line_that_a_proposal_changed_cites_the_proposal_first_and_explains_grades(tab):
    opened(tab, TOTALS).do("tick", "2025-13-L", "on")
    screen = tab.screen("line?cell=rbc_after_covariance")
    changed, formula, line = screen.get_element_by_id("sources")
    assert changed[0].get("href") == "#/proposals?id=2025-13-L"
    assert "Proposal Form 2025-13-L" in formula.text_content()
    assert "2022" in line.text_content() and "2025-13-L" not in line.text_content()
    assert [grade.text for grade in screen.get_element_by_id("grades")] == list(GRADES)


def test_a_tax_deduction_is_called_one_and_has_the_line_that_the_formula_names(tab):
    words = opened(tab, COMPANY).words("line?cell=c1o")
    assert "Line (42) - Line (43)" in words
    assert "Tax effect: Subtotal for C-1o AssetsLR031 line (43), from LR030 line" in words


def test_goal_seek_restores_the_base_ratio_until_a_percent_is_typed(tab):
    def answer():
        return tab.screen("plan?tool=solve").xpath("string(//*[@class='paper']//p)")

    opened(tab, TOTALS)
    assert not answer()
    tab.do("tick", "2025-13-L", "on")
    # The ACL goes from 257,500,000 to 313,262,271, and 2,000,000,000 in proportion to
    # 2,433,105,017.48.
    restored = answer()
    assert restored.startswith("Under the 2025 rules with proposal 2025-13-L, ")
    assert "must rise by 433,105,018 to restore" in restored and "776.70%" in restored
    for typed in ("800", "800 %"):
        tab.do("plan", "value", typed)
        assert "must rise by 506,098,168 to reach" in answer()  # 8 x 313,262,271, less capital
    (button,) = tab.screen("plan?tool=solve").xpath("//*[@id='restore']/button")
    tab.do("plan", button.get("name"), button.get("value", ""))
    assert answer() == restored


def test_a_goal_is_dropped_with_its_target_and_refused_in_the_screens_words(tab):
    opened(tab, TOTALS).do("plan", "value", "lots")
    assert "Type a number." in tab.words("plan?tool=solve")
    tab.do("plan", "target", "acl")
    assert "lots" not in tab.words("plan?tool=solve")


def test_planning_answers_under_the_rules_being_compared(tab):
    opened(tab, TOTALS).do("tick", "2025-13-L", "on")
    for part, text in enumerate(("tac", "-=", "970,000,000")):
        tab.do("change", f"0.{part}", text)
    assert "400%" in tab.words("plan") and "2025-13-L" in tab.words("plan")
    tab.do("plan", "value", "400%")
    assert "can fall by 970,000,000" in tab.words("plan?tool=solve")
    # One more dollar of C-1o adds 300/500 of a dollar under the root.
    assert "60.0%" in tab.words("plan?tool=marginal")


def test_an_uploaded_proposal_has_each_fault_at_its_line_until_it_is_mended(tab):
    text = proposal().replace("0.01523", "0.5")
    go = tab.upload("a+b@c.toml", text.encode("utf-16"), "proposal").json["go"]
    (fault,) = tab.screen(go).xpath("//div[@class='faults']//li")
    assert (fault[0].get("data-line"), fault[-1].text) == ("10", 'old = "0.5"')
    tab.do("edit-file", "a-b-c.toml", proposal())
    assert "mine is valid" in tab.words(f"{go}&view=text")


def test_users_text_stays_text_on_every_screen(tab):
    opened(tab, {**COMPANY, "company": MARKUP})
    tab.upload(f"{MARKUP}.toml", proposal(title=MARKUP), "proposal")
    tab.upload("mine.toml", proposal(title=MARKUP), "proposal")
    tab.do("alone", "mine.toml")
    tab.do("about", "my-proposal.toml|title", f'"{MARKUP}')
    tab.do("plan", "value", f'">{MARKUP}')
    query = quote(f'">{MARKUP}')
    for address in (
        *("company", f"company?find={query}", "compare", f"line?cell={query}", "plan?tool=solve"),
        *("write", "write?file=mine.toml", f"proposals?id={query}"),
    ):
        screen = tab.screen(address)
        assert MARKUP in screen.text_content() and not screen.xpath("//img | //*[@onerror]")


def test_every_command_has_a_download_and_each_gives_its_document(tab, monkeypatch):
    monkeypatch.setattr(site, "render", lambda _: {"index.html": b"home"})
    monkeypatch.setattr(site, "site", lambda as_of, official: None)
    screens = [tab.screen("company")]
    opened(opened(tab, TOTALS | {"year": 2024}), TOTALS).do("tick", "2025-13-L", "on")
    tab.do("blank", FACTOR, "0.02")
    tab.do("change", "0.0", "tac")
    tab.do("change", "0.2", "5")
    for name, value in {"value": "500%", "swept": "credit_equity", "values": "0,0.5"}.items():
        tab.do("plan", name, value)
    tools = (f"plan?tool={tool}" for tool in ("whatif", "solve", "marginal", "sweep"))
    addresses = (
        "company",
        "compare",
        "bridge",
        "line",
        "proposals",
        "proposals?id=2025-10-L",
        "write",
    )
    screens += map(tab.screen, (*addresses, *tools))
    tab.do("agenda", "add", "2025-10-L")
    tab.upload("asks.toml", proposal() + '[[question]]\nask = "Why?"\n', "proposal")
    screens += map(tab.screen, ("proposals?view=packet", "write"))
    links = [link for screen in screens for link in screen.xpath("//@data-download")]
    offered = {}
    for link in links:
        offered.setdefault(link.partition("?")[0], []).append(link)
    no_screen = ("record", "revise")
    routes = {name: command for name, command in ROUTES.items() if name not in no_screen}
    assert set(offered) == {*routes, "file"}
    for name, command in routes.items():
        formats = {link.partition("format=")[2].partition("&")[0] for link in offered[name]}
        # The other formats of `new` only list what it read from a Word file.
        assert formats == set(command.formats), name
        cheapest = min(offered[name], key=lambda link: not link.endswith(("markdown", "csv")))
        answer = tab.get(f"/downloads/{cheapest}")
        assert answer.status_code == 200 and len(answer.data) > 100, (cheapest, answer.text)
        assert answer.headers["Content-Disposition"].startswith("attachment")


@pytest.mark.parametrize(
    "control",
    [
        ("year", "", "1999"),
        ("row", "holdings.7.value", "1"),
        ("blank", "LR002.x", "1"),
        ("company", "", "9"),
        ("option", "2025-13-L@x", "1"),
        ("nothing", "", ""),
    ],
    ids=str,
)
def test_a_control_that_is_out_of_date_is_refused(tab, control):
    assert "Reload the page" in faults_of(opened(tab, TOTALS).send(*control))


def test_units_are_asked_for_in_the_screens_words_and_scale_only_the_next_file(tab):
    in_thousands = "Amounts in thousands\nname,value\nc1o,5\n"
    said = faults_of(tab.upload("a.csv", in_thousands))
    assert "thousands as the file's units" in said and "--" not in said
    tab.do("units", value="thousands")
    tab.upload("a.csv", in_thousands)
    tab.upload("d.csv", BONDS)
    tab.do("input", "year", "2025")
    company = tab.company()
    assert (company["c1o"], company["holdings"][0]["value"]) == (5000, 1_000_000)


def test_a_total_that_no_longer_ties_offers_the_choice_of_which_to_use(tab):
    opened(tab, {"year": 2025, "bonds_long_2b": 1e6, "bonds_long_2b_rbc": 15_230})
    tab.do("input", "bonds_long_2b", "2,000,000")
    screen = tab.screen("company")
    assert not tiles(screen) and screen.xpath("//select[@id='prefer']")
    assert "--" not in screen.find_class("faults")[0].text_content()
    tab.do("prefer", value="detail")
    assert "30,460" in tiles(tab.screen("line?cell=bonds_long_2b_rbc")).values()

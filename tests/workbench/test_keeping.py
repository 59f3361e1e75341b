"""Work is kept: every change can be undone, and with a workspace it outlasts the workbench."""

import os
import tomllib
from pathlib import Path

import pytest

import rbcrules
from rbcrules.catalog import shipped, workspace
from tests.support.workbench import (
    BONDS,
    STATEMENT,
    TOTALS,
    Tab,
    faults_of,
    opened,
    proposal,
    tiles,
)

# At 1.523%, these bonds need 30,460.
UNTIED = {"company": "Untied", "year": 2025, "bonds_long_2b": 2e6, "bonds_long_2b_rbc": 15_230}
SAVED = "companies/Totals 2025.toml"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    (tmp_path / "home" / "Documents").mkdir(parents=True)
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setenv(workspace.SETTING, "")
    yield tmp_path / "home"
    os.environ[workspace.SETTING] = ""
    shipped.refresh()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv(workspace.SETTING, str(tmp_path / "team"))
    return tmp_path / "team"


def in_file(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def warns(tab):
    return bool(tab.screen("company?view=open").xpath("//main[@data-unsaved]"))


def offered(tab):
    buttons = tab.screen("company?view=open").xpath("//*[@id='saved']//button")
    return [(button.text, button.get("value")) for button in buttons]


def test_work_is_saved_under_names_that_windows_allows(folder, monkeypatch):
    monkeypatch.setenv("LOGNAME", "con")
    Tab().upload("aux.toml", proposal(), "proposal")
    assert (folder / "drafts/aux_.toml").read_text(encoding="utf-8") == proposal()
    assert len(list(folder.glob("sessions/con_/*.json"))) == 1


def test_every_change_is_undone_in_turn_and_redone_until_another_is_made():
    tab, seen = opened(Tab(), TOTALS), []
    for change in (
        lambda: tab.do("input", "c1o", "5"),
        lambda: tab.upload("d.csv", BONDS),
        lambda: tab.do("row", "holdings.0.value", "7"),
        lambda: tab.upload("other.csv", BONDS.replace("2.B", "1.A")),
        lambda: opened(tab, UNTIED),
        lambda: tab.do("close"),
    ):
        seen.append(tab.company())
        change()
    last = tab.company()
    for company in reversed(seen):
        tab.do("undo")
        assert tab.company() == company
    for company in [*seen[1:], last, last]:
        tab.do("redo")
        assert tab.company() == company
    tab.do("undo")
    tab.do("input", "tac", "9")
    tab.do("redo")
    assert tab.company() == UNTIED | {"tac": 9}


def test_undo_shows_the_company_that_it_changes_and_switching_is_no_step():
    tab = opened(opened(Tab(), TOTALS), UNTIED)
    tab.do("input", "tac", "9")
    tab.do("input", "tac", "9")
    tab.do("company", value=0)
    assert tab.screen("company").get_element_by_id("undo").get("title").endswith("to Untied")
    tab.do("undo")
    assert tab.company() == UNTIED


def test_typing_that_goes_on_in_one_field_is_one_step():
    tab = opened(Tab(), TOTALS)
    tab.do("input", "tac", "1")
    tab.do("input?more", "tac", "12")
    tab.do("input?more", "c1o", "3")
    tab.do("undo")
    assert tab.company() == TOTALS | {"tac": 12}
    tab.do("undo")
    assert tab.company() == TOTALS


def test_a_file_read_again_replaces_its_company_only_if_nothing_was_typed():
    tab = opened(opened(Tab(), TOTALS), TOTALS | {"tac": 1})
    assert not tab.screen("company").xpath("//select[@id='company']")
    tab.do("input", "tac", "2")
    assert opened(tab, TOTALS).company() == TOTALS
    tab.do("company", value=0)
    assert tab.company()["tac"] == 2


def test_without_a_workspace_nothing_is_written_and_typed_work_draws_a_warning(home, monkeypatch):
    monkeypatch.chdir(home)
    tab = opened(Tab(), TOTALS)
    tab.upload("mine.toml", proposal(), "proposal")
    assert not warns(tab) and "Nothing is saved to disk" in tab.words("company?view=open")
    tab.do("input", "tac", "5")
    assert warns(tab)
    tab.company()  # which downloads it
    assert not warns(tab) and list(home.rglob("*")) == [home / "Documents"]
    assert "does not have this tab's work" in Tab(earlier=tab).words("company")


def test_saving_can_be_started_from_the_page_and_takes_in_every_tab(home):
    tab = opened(Tab(), TOTALS)
    other = opened(Tab(tab.client), UNTIED)
    tab.do("input", "tac", "5")
    tab.do("start-saving", value="/elsewhere")
    assert in_file(home / "Documents/rbcrules" / SAVED)["tac"] == 5
    assert not warns(other) and len(list(home.glob("Documents/rbcrules/companies/*"))) == 2


def test_a_restart_loses_nothing_and_the_commands_read_what_was_saved(folder):
    tab = opened(opened(Tab(), UNTIED), TOTALS)
    tab.upload("mine.toml", proposal(), "proposal")
    for control in (
        *(("input", "c1cs", "350m"), ("tick", "2025-13-L", "on"), ("tick", "mine.toml", "on")),
        *(("option", "2025-13-L@credit_equity", "0.25"), ("plan", "value", "400")),
        *(("company", "", "0"), ("prefer", "", "totals"), ("input", "tac", "lots")),
    ):
        tab.do(*control)
    again = Tab(earlier=tab)
    assert again.screen("company?view=totals").xpath("//input[@aria-invalid]/@value") == ["lots"]
    for each in (again, tab):
        each.do("company", value=1)
    for address in ("compare", "plan?tool=solve"):
        shown = (each.screen(address).get_element_by_id("main") for each in (again, tab))
        assert len({(each.text_content(), *each.xpath(".//input/@value")) for each in shown}) == 1
    (company,) = rbcrules.read_companies(folder / "companies/Untied 2025.toml")
    result = rbcrules.calculate(company, f"2025+{folder / 'drafts/mine.toml'}")
    assert company.prefer == "totals" and result.rules.steps[-1].id == "mine"
    assert in_file(folder / SAVED)["c1cs"] == 350e6


def test_the_first_screen_lists_what_was_saved_and_opens_nothing_else(folder):
    tab = opened(Tab(), TOTALS)
    tab.upload("mine.toml", proposal(), "proposal")
    tab.do("tick", "mine.toml", "on")
    (carry_on, session), *files = offered(new := Tab())
    assert carry_on == "Totals 2025 and Another factor"
    assert files == [("Totals 2025", SAVED), ("Another factor", "drafts/mine.toml")]
    (folder.parent / "secret.toml").write_text("c1o = 5")
    for name in ("../secret.toml", "companies/../../secret.toml", folder.parent / "secret.toml"):
        assert "There is no" in faults_of(new.send("open-saved", value=name))
    assert new.do("open-saved", value="drafts/mine.toml") == "#/write?file=mine.toml"
    new.do("open-saved", value=session)
    assert "Change in ACL, dollars" in tiles(new.screen("compare"))
    assert len(list(folder.glob("sessions/*/*"))) == 1


def test_two_tabs_never_overwrite_each_other_and_the_second_is_told(folder):
    first, second = opened(Tab(), TOTALS), Tab()
    second.do("open-saved", value=SAVED)
    first.do("input", "c1o", "1")
    second.do("input", "tac", "2")
    assert "Yours is now “Totals 2025 (2)”" in second.words("company")
    second.do("undo")
    second.do("redo")
    assert in_file(folder / SAVED) == TOTALS | {"c1o": 1}
    assert in_file(folder / "companies/Totals 2025 (2).toml") == TOTALS | {"tac": 2}
    second.do("open-saved", value=SAVED)
    assert second.company()["c1o"] == 1 and "Yours is now" not in second.words("company")
    assert len(list(folder.glob("companies/*"))) == 2


def test_a_new_proposal_under_a_closed_ones_name_does_not_replace_its_file(folder):
    (tab := Tab()).upload("mine.toml", proposal(), "proposal")
    tab.do("close-file", "mine.toml")
    tab.upload("mine.toml", proposal(title="Later"), "proposal")
    titles = {in_file(file)["title"] for file in folder.glob("drafts/*")}
    assert titles == {"Another factor", "Later"}


def with_parent(tab):
    """Marks the company on show as a subsidiary of the first that is offered."""
    tab.do("parent", value=tab.screen("company").xpath("//*[@id='parent']/option/@value")[1])
    return tab


def acl_of(tab, at):
    tab.do("company", value=at)
    return tiles(tab.screen("company"))["Authorized Control Level RBC"]


def test_a_parent_follows_its_subsidiary_on_the_screen_in_its_file_and_when_reopened(folder):
    parent = {"company": "Parent", "year": 2025, "c1cs": 100e6, "tac": 1e9}
    tab = with_parent(opened(opened(Tab(), parent), TOTALS))
    first = acl_of(tab, 0)
    assert "would own itself" in faults_of(
        tab.send("parent", value=tab.screen("company").xpath("//*[@id='parent']/option/@value")[1])
    )
    tab.do("company", value=1)
    tab.do("input", "c1o", "")
    tab.do("input", "company", "Renamed")
    # The subsidiary's 400 million is added to the parent's 100, and 3% to both, and it is halved.
    assert acl_of(tab, 0) == "257,500,000" != first
    (saved,) = rbcrules.read_companies(folder / "companies/Parent 2025.toml")
    assert rbcrules.calculate(saved).acl == 257_500_000
    (new := Tab()).do("open-saved", value="companies/Parent 2025.toml")
    assert acl_of(new, 0) == acl_of(Tab(earlier=tab), 0) == "257,500,000"
    new.do("company", value=1)
    new.do("close")
    assert "“Renamed 2025” is not open" in new.words("company")
    new.do("undo")
    new.do("parent", value="")
    assert acl_of(new, 0) == "51,500,000"


def test_a_typed_company_is_saved_under_its_name_even_with_no_amounts(folder):
    (tab := Tab()).do("totals")
    tab.do("input", "company", "../A/B: Life, Inc.")
    assert [file.name for file in folder.glob("companies/*")] == ["A B Life Inc 2025.toml"]
    assert Tab(earlier=tab).company() == {"company": "../A/B: Life, Inc.", "year": 2025}


def test_a_file_that_a_person_wrote_is_left_as_it_is(folder):
    (folder / "companies").mkdir(parents=True)
    (own := folder / "companies/ours.toml").write_text(text := "# Checked\nyear = 2025\nc1o = 5\n")
    (tab := Tab()).do("open-saved", value="companies/ours.toml")
    tab.do("input", "c1o", "6")
    assert own.read_text() == text
    assert in_file(folder / "companies/Unnamed company 2025.toml")["c1o"] == 6


def test_a_statement_comes_back_with_its_estimates_and_what_was_typed(folder):
    (tab := Tab()).upload("statement.pdf", STATEMENT.read_bytes())
    tab.do("input", "bond_issuers", "900")
    tab.do("tick", "2025-13-L", "on")
    again = Tab(earlier=tab)
    assert tiles(again.screen("compare")) == tiles(tab.screen("compare"))
    typed = again.screen("company?view=read").xpath("//tr[@class='corrected']//input/@name")
    assert typed == ["bond_issuers"]


def test_a_folder_that_cannot_be_written_or_a_damaged_file_is_said_and_loses_no_more(folder):
    folder.mkdir()
    (folder / "companies").write_text("in the way")
    tab = opened(opened(Tab(), TOTALS), UNTIED)
    assert warns(tab) and "Your work is not being saved" in tab.words("compare")
    (folder / "companies").unlink()
    tab.do("noted")
    assert not warns(tab)
    (folder / "companies/Untied 2025.toml").write_text("c1o = = 5")
    again = Tab(earlier=tab)
    assert "This could not be opened" in again.words("company") and again.company() == TOTALS

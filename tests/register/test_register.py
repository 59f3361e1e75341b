"""The register and the list of rulesets. Dates are those of the proposals' source documents."""

import pytest

import rbcrules
from rbcrules.catalog.selection import read_date
from rbcrules.documents.views.proposals import record_document, register_document
from tests.support.commands import ROOT, run, run_json, words

CALL = "only the call for proposals"


def listed(*arguments):
    return {entry["id"]: entry for entry in run_json("proposals", *arguments)["proposals"]}


def test_the_register_lists_every_file_and_says_what_it_is_not():
    assert set(listed()) == {path.stem for path in (ROOT / "proposals").glob("*.toml")}
    text = words("proposals")
    assert "not a full list" in text
    assert "2025-longevity-reinsurance*" in text and "An id marked * is ours" in text
    assert "2025-13-L*" not in text
    assert "a sketch by rbcrules, not any body's own proposal" in text


def test_filters():
    exposed = listed("--status", "Exposed")
    assert {"2025-13-L", "2025-longevity-reinsurance", "2026-09-L"} < set(exposed)
    assert {entry["status"] for entry in exposed.values()} == {"exposed"}
    assert set(listed("--year", "2023")) == {
        "2023-09-IRE",
        "2023-affiliates",
        "2023-mortality",
        "2023-mortgages",
        "2023-residuals",
    }
    assert set(listed("--year", "2021", "--page", "lr025a")) == {"2021-13-L"}
    assert "No proposal in the register matches" in words("proposals", "--year", "1999")


def test_a_page_finds_the_proposal_that_reaches_it_without_an_edit():
    assert set(listed("--page", "LR037", "--status", "exposed")) == {"2025-13-L"}


@pytest.mark.parametrize(
    ("day", "status", "in_rules"),
    [
        ("2025-02-21", "exposed", False),
        ("2025-04-30", "exposed", False),
        ("2025-05-10", "passed", False),
        ("2025-05-14", "passed", False),
        ("2025-05-15", "adopted", True),
    ],
)
def test_a_proposal_enters_the_rules_when_the_task_force_adopts_it(day, status, in_rules):
    assert listed("--as-of", day)["2025-01-L"]["status"] == status
    years = {entry["year"]: entry for entry in run_json("rulesets", "--as-of", day)["rulesets"]}
    assert ({"id": "2025-01-L", "modelled": True} in years[2025]["adds"]) == in_rules
    assert (years[2025]["digest"] != years[2024]["digest"]) == in_rules


def test_a_record_as_of_a_date_stops_there():
    text = words("proposals", "2025-01-l mod", "--as-of", "2025-05-10")
    assert "passed the Working Group (latest evidence 2025-05-01)" in text
    assert "2025-05-15" not in text


def test_a_proposal_with_no_event_yet_is_not_shown_as_if_it_existed():
    assert not {"2025-13-L", "sketch-longevity-tar"} & set(listed("--as-of", "2025-05-10"))
    assert listed("--as-of", "2025-05-10", "--status", "draft") == {}
    record = run_json("proposals", "2025-13-L", "--as-of", "2025-05-10")
    assert (record["proposal"]["status"], record["proposal"]["events"]) == (None, [])
    assert "no known event by 2025-05-10" in record["notes"][0]


def test_an_adoption_without_a_date_is_reported_and_not_guessed():
    entry = listed("--as-of", "2025-08-01")["2025-04-L"]
    assert (entry["status"], entry["undated_adoption"]) == ("passed", True)
    assert "unknown date: 2025-07-CA" in words("proposals", "--as-of", "2025-08-01")
    text = words("rulesets", "--as-of", "2025-08-01")
    assert "unknown date, and left out until their year-end: 2024-21-L" in text
    assert listed("--as-of", "2025-12-31")["2025-04-L"]["status"] == "adopted"


def test_the_record_of_the_exposure():
    shown = run_json("proposals", "2025-longevity-reinsurance")
    record = shown["proposal"]
    assert shown["schema"] == 1 and "This id is ours" in shown["notes"][0]
    assert (record["pages"], record["pages_reached"]) == (["LR025-A"], ["LR030", "LR031"])
    assert record["builds_on"] == ["2021-13-L"]
    assert record["options"]["bands"]["choices"] == ["total-reserves", "floor"]
    assert [conflict["id"] for conflict in record["conflicts"]] == [
        "sketch-longevity-pv-benefits",
        "sketch-longevity-tar",
    ]
    event, later = record["events"]
    assert (later["date"], later["month"]) == (None, "2025-12")
    assert "unsigned" in record["sponsor"] and len(record["checklist"]) == 5
    assert (event["date"], event["comments_due"]) == ("2025-10-16", "2025-11-14")
    assert event["grade"] == "primary" and "October 16, 2025" in event["citation"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("2025-13-L", "Pages reached without an edit LR037, LR049"),
        ("2025-10-L", "Conflicts with no shipped proposal"),
        ("2019-academy-longevity", "none: give one"),
        ("2021-02-CA", "Why it is not modelled Health risk is entered as amounts"),
        ("sketch-longevity-tar", "a sketch by rbcrules"),
        (ROOT / "examples" / "my-longevity.toml", "This file is not in the register"),
    ],
)
def test_records_in_words(name, expected):
    assert expected in words("proposals", name)


def test_rulesets_mark_what_is_only_tracked():
    years = run_json("rulesets")["rulesets"]
    assert [entry["year"] for entry in years] == list(range(2019, 2027))
    assert all(entry["version"].startswith(f"{entry['year']}.") for entry in years)
    assert {"id": "2024-09-CA", "modelled": False} in years[5]["adds"]
    assert "2024-09-CA (tracked)" in words("rulesets")


@pytest.mark.parametrize("command", [["proposals"], ["proposals", "2025-13-L"], ["rulesets"]])
def test_text_fits_a_terminal_and_documents_can_be_saved(command, tmp_path):
    assert max(map(len, run(*command).stdout.splitlines())) <= 80
    run(*command, "-o", tmp_path / "register.html")
    assert "<table" in (tmp_path / "register.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["2025-13"], "Did you mean 2025-13-L?"),
        (["--page", "LR999"], "the register knows no page LR999. The pages are LR002"),
        (["--as-of", "5/10/2025"], "Write it as year-month-day"),
        (["2025-13-L", "--year", "2026"], "leave out the ID"),
    ],
)
def test_refusals(arguments, expected):
    assert expected in words("proposals", *arguments, exit_code=2)


def test_each_tracked_proposal_says_why():
    assert [p.id for p in rbcrules.proposals() if not (p.edits or p.why_not_modelled)] == []


@pytest.mark.parametrize(
    ("name", "day", "expected"),
    [
        ("2024-21-L", None, "adopted (Working Group 2025-05-01; Task Force date unknown)"),
        ("2024-21-L", "2025-02-10", "exposed (latest evidence 2025-02-05)"),
        ("2019-13-L", "2020-04-29", "submitted (latest evidence 2019-11-25)"),
        ("2019-13-L", "2020-04-30", "adopted (latest evidence 2020-04-30)"),
        ("2023-09-IRE", "2023-12-31", "adopted (latest evidence 2023-07-19)"),
        ("2025-12-IRE", None, "deferred (latest evidence December 2025)"),
        ("2025-12-IRE", "2025-11-30", "discussed (latest evidence 2025-11-04)"),
        (
            "2025-13-L",
            None,
            "exposed (inferred from a draft agenda; latest evidence December 2025)",
        ),
        (
            "2025-longevity-reinsurance",
            "2025-12-30",
            f"exposed ({CALL}; latest evidence 2025-10-16)",
        ),
        (
            "2025-longevity-reinsurance",
            "2025-12-31",
            f"exposed ({CALL}; latest evidence December 2025)",
        ),
        ("2026-12-IRE", None, "adopted (latest evidence 2026-08-14)"),
        ("2026-ba-residential", None, "passed the Working Group (latest evidence 2026-04-30)"),
    ],
)
def test_only_a_decision_moves_the_status(name, day, expected):
    assert str(rbcrules.proposal(name).status(read_date(day))) == expected


def test_a_record_has_its_letters_related_proposals_and_addresses():
    text = words("proposals", "2024-24-L")
    assert "2025-02-05 Letter from the American" in text
    assert "2023-06BWG MOD" in text and "Related 2025-05-L" in text
    assert "https://github.com/lifelib-dev/lifelib-products" in text


def test_the_register_says_how_complete_it_is():
    known = run_json("proposals")["completeness"]
    assert [entry["year"] for entry in known["years"]] == [r.year for r in rbcrules.rulesets()]
    assert f"last checked on {known['checked']}" in words("proposals")


def test_documents_for_other_callers():
    sections = register_document(rbcrules.proposals(), None).sections
    anchors = [row.anchor for part in sections for row in part.blocks[0].rows if row.anchor]
    assert sorted(anchors) == sorted(p.id for p in rbcrules.proposals())
    assert record_document(rbcrules.proposal("2025-01-L"), None).title.startswith("2025-01-L: ")


def test_a_proposal_is_a_table_in_a_notebook():
    html = rbcrules.proposal("2025-13-L")._repr_html_()
    assert "<th>2025-13-L</th>" in html and "<td>For year-end</td><td>2026</td>" in html


def test_the_register_is_one_table_in_a_terminal():
    heading = next(line for line in run("proposals").stdout.split("\n") if line.startswith("Id"))
    assert heading.split() == ["Id", "For", "Status", "Title"]

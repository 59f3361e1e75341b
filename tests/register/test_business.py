"""What is open business, proposals that gained a number, and the lines that a record touches."""

import pytest

import rbcrules
from rbcrules.analysis.touched import touched_lines
from rbcrules.catalog.business import is_open
from rbcrules.catalog.selection import read_date
from rbcrules.documents.site import card_of
from tests.support.commands import refusal, run_json, words

COMPANY = {"c1o": 3e6, "tac": 9e6, "year": 2025}


def open_ids(*arguments):
    return {p["id"] for p in run_json("proposals", "--status", "open", *arguments)["proposals"]}


def test_only_undecided_and_recent_business_is_open():
    found = open_ids()
    assert {"2025-13-L", "2025-14-L", "2025-12-IRE", "2026-06-L", "2026-09-L"} <= found
    adopted_since = {"2022-mortality-option-2", "2019-academy-longevity", "2025-22-IRE"}
    quiet = {"2018-14-CA", "2018-18-L", "2020-covid-mortgages", "2021-04-CA"}
    assert not found & (adopted_since | quiet | {"2024-16-CA", "sketch-longevity-tar"})
    assert found == {p["id"] for p in run_json("proposals")["proposals"] if p["open"]}


def test_impact_and_the_site_agree_with_the_register():
    listed = [effect.pending for effect in rbcrules.impact(COMPANY).effects]
    assert {p.proposal.id for p in listed if p.status.name != "adopted"} == open_ids()
    assert "2025-22-IRE" not in {p.proposal.id for p in listed}
    assert {p.id for p in rbcrules.proposals() if card_of(p, None).business == "Open"} == open_ids()


@pytest.mark.parametrize(
    ("name", "day", "expected"),
    [
        # The Task Force adopted 2019-13-L on April 30, 2020.
        ("2019-academy-longevity", "2020-04-29", True),
        ("2019-academy-longevity", "2020-04-30", False),
        # It was last heard of on March 23, 2021.
        ("2021-04-CA", "2023-03-23", True),
        ("2021-04-CA", "2023-03-24", False),
        # Nothing is known of the years since the register was checked.
        ("2025-13-L", "2040-01-01", True),
    ],
)
def test_when_a_proposal_stops_being_open(name, day, expected):
    assert is_open(rbcrules.proposal(name), read_date(day)) == expected


def test_a_record_says_why_it_is_not_open_and_keeps_its_status():
    assert "Not open: it became 2022-mortality" in words("proposals", "2022-mortality-option-2")
    assert "Not open: last heard of in 2019" in words("proposals", "2018-14-CA")
    assert run_json("proposals", "2018-14-CA")["proposal"]["status"] == "discussed"


def test_a_structure_that_is_modelled_with_its_factors_is_not_called_unmodelled():
    assert "2025-22-IRE" not in [p.id for p in rbcrules.diff("2025", "2026").tracked]


@pytest.mark.parametrize(
    ("former", "number"),
    [("2025-scenario-generator", "2025-14-L"), ("2024-preamble", "2024-16-CA")],
)
def test_a_proposal_that_gained_a_number_answers_to_its_released_id(former, number):
    record = run_json("proposals", former)["proposal"]
    assert (record["id"], record["former_ids"], record["numbered"]) == (number, [former], True)
    assert rbcrules.select(f"2025+{former}").tracked == (number,)
    assert rbcrules.select(f"2025.1.0+{former}").tracked == (former,)
    assert rbcrules.impact(COMPANY)[former].id == number


def test_every_shipped_record_names_cells_and_proposals_that_exist():
    register = rbcrules.proposals()
    assert {p.became for p in register} - {""} <= {p.id for p in register}
    named = {p.id: touched_lines(p) for p in register if p.touches}
    assert "Residual" in named["2026-clo-portfolio"]["residual_tranches_value"]
    assert all("LR008" in label for label in named["2026-09-L"].values())


def record_touching(folder, cells):
    path = folder / "mine.toml"
    head = 'format = 1\nid = "mine"\ntitle = "Mine"\nbase = "2025"\n'
    path.write_text(f"{head}touches = {cells}\n", encoding="utf-8")
    return path


def test_a_users_record_may_name_the_lines_it_touches(tmp_path):
    path = record_touching(tmp_path, ["annuity_reserves", "residual_tranches_value"])
    assert "Life Contingent Annuity Reserves (LR025-A line 1)" in words("proposals", path)
    assert len(run_json("proposals", path)["proposal"]["touches"]) == 2


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["anuity_reserves"], "Did you mean annuity_reserves"),
        (["bond_issuers"], "not an amount in dollars"),
        (["annuity_reserves", "annuity_reserves"], "listed twice"),
        (["annuity_reserves", "longevity_reserves"], "already includes annuity_reserves"),
    ],
)
def test_cells_that_cannot_be_added_up_are_refused(tmp_path, cells, cause):
    message = " ".join(refusal("check", record_touching(tmp_path, cells)).split())
    assert cause in message and "line 5, touches" in message

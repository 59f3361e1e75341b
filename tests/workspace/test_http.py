"""Over HTTP the workspace is the server's, and a request names no path."""

from tests.support.recording import TASK_FORCE, note
from tests.support.workbench import faults_of, new_client, proposal

ADOPTION = {"kind": "adopted", "body": TASK_FORCE, "date": "2027-04-30", "for": 2027}


def test_a_proposal_that_is_sent_is_entered_and_the_next_request_sees_its_year():
    client, body = new_client(), {"proposal": "mine.toml", "proposals": {"mine.toml": proposal()}}
    done = client.post("/api/record", json={**body, **ADOPTION}).json
    assert (done["entry"], done["ruleset"]["version"]) == (1, "2027.0.0+local.mine")
    company = {"year": 2027, "bonds_long_2b": 1e6}
    [result] = client.post("/api/calc", json={"company": company}).json["results"]
    assert result["values"]["bonds_long_2b_rbc"] == 20_000


def test_the_server_sees_what_another_person_records_while_it_runs():
    client = new_client()
    assert client.get("/api/proposals?since=2027-01-01").json["changes"] == []
    note("2025-13-L")
    assert len(client.get("/api/proposals?since=2027-01-01").json["changes"]) == 1


def test_a_request_cannot_name_a_folder_or_a_file_on_the_disk(folder, tmp_path):
    client = new_client()
    (tmp_path / "mine.toml").write_text(proposal())
    for body in ({"proposal": "mine.toml"}, {"proposal": "2025-13-L", "workspace": "other"}):
        faults_of(client.post("/api/record", json={**body, **ADOPTION}))
    assert not folder.exists() and not (tmp_path / "other").exists()

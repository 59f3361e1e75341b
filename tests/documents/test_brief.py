"""The board's brief: what it says, and that it stays on two pages."""

import base64
import json
import re

import pypdfium2
import pytest

import rbcrules
import renderers
from rbcrules.workbench.server import create_app
from tests.support.browser import open_page
from tests.support.commands import INSURER, ROOT, refusal, run, run_json
from tests.support.office import as_pdf

EARLIER, PEERS = ROOT / "examples" / "insurer-2023.toml", ROOT / "examples" / "peers.csv"
# Its ACL is half of 500 + 40 million.
TOTALS = {"company": "A", "year": 2025, "c1o": 300e6, "c1cs": 400e6, "c4a": 40e6, "tac": 2.7e9}


def text_of(*years, **options):
    return " ".join(renderers.render(rbcrules.brief(*years, **options), "text").decode().split())


@pytest.fixture(scope="module")
def fullest():
    """Long names, seven years, a bridge with a gap, estimates, many proposals and six peers."""
    (new,) = rbcrules.read_companies(ROOT / "examples" / "statement.pdf")
    name = {"company": "The Very Long Mutual Life and Annuity Insurance Company " * 2}
    old = {**TOTALS, "naic_code": new.naic_code, "year": new.year - 2, "filed_acl": 250e6}
    old |= {"c2": 9e7, "c3a": 5e7, "acl_prior_2": 2e8, "tac_prior_2": 2e9}
    peers = [{**TOTALS, "company": f"{n} {name['company']}", "year": 2024} for n in range(6)]
    return rbcrules.brief(old, {**new, **name}, peers=peers)


def test_it_is_two_pages_of_pdf_however_much_or_little_there_is_to_say(fullest):
    for document in (fullest, rbcrules.brief(TOTALS)):
        assert len(pypdfium2.PdfDocument(renderers.render(document, "pdf"))) == 2


def test_it_is_two_pages_in_word(fullest):
    (printed,) = as_pdf([renderers.render(fullest, "docx")])
    assert len(pypdfium2.PdfDocument(printed)) == 2


def test_it_is_two_pages_when_printed_from_a_browser(fullest, tmp_path):
    renderers.save(fullest, tmp_path / "brief.html")
    with open_page(tmp_path / "brief.html") as page:
        assert len(pypdfium2.PdfDocument(page.pdf(format="Letter"))) == 2


def test_it_opens_with_a_picture_and_has_no_ids_and_one_caution(fullest):
    blocks = [block for section in fullest.sections for block in section.blocks]
    assert type(blocks[0]).__name__ == "Chart"
    assert [getattr(block, "style", "") for block in blocks].count("alert") == 1
    text = renderers.render(fullest, "text").decode()
    assert not re.search(r"[a-z]_[a-z]|LR0|\d{4}-(\d\d-[A-Z]|[a-z])", text)


def test_the_downside_leaves_out_proposals_that_would_help():
    (found,) = run_json("brief", ROOT / "examples" / "statement.pdf")["results"]
    changes = {p["id"]: p["change"]["rbc_ratio"] or 0 for p in found["proposals"]}
    costly = "".join(f"+{id_}" for id_, change in changes.items() if change < 0)
    (apart,) = rbcrules.compare([ROOT / "examples" / "statement.pdf"], "2025", costly)
    assert found["downside"]["rbc_ratio"] == apart.alternatives[0]["rbc_ratio"]
    assert found["downside"]["rbc_ratio"] < found["together"]["rbc_ratio"]


def test_the_capital_to_keep_the_ratio_restores_it():
    (found,) = run_json("brief", INSURER)["results"]
    priced = [each for each in found["proposals"] if "capital_to_keep_ratio" in each]
    assert priced
    for each in priced:
        before, after = each["before"]["values"], each["after"]["values"]
        restored = (after["tac"] + each["capital_to_keep_ratio"]) / after["acl"]
        assert restored == pytest.approx(before["rbc_ratio"])


@pytest.mark.parametrize(
    ("tac", "said"),
    [
        (2.7e9, "Capital of $2.70 billion is $2.16 billion above the 200%"),
        (540e6, "is $0 above the 200% at which regulators step in. Under 300%"),
        (500e6, "is $40.0 million below the 200%"),
    ],
)
def test_it_says_how_far_capital_is_from_the_action_level(tac, said):
    assert said in text_of({**TOTALS, "tac": tac})


def test_what_was_filed_comes_before_what_is_calculated():
    text = text_of({**TOTALS, "filed_acl": 300e6, "acl_prior_1": 250e6, "tac_prior_1": 2e9})
    assert "The filed ratio is 900%, up 100 points on 2024" in text
    assert "above the industry's 868% and below the median insurer's 993%" in text
    assert "do not give the figures that were filed" in text


def test_a_peer_counts_once_and_the_company_is_not_its_own():
    peers = [TOTALS, *({**TOTALS, "company": "B", "year": y, "tac": y * 2e6} for y in (2025, 2023))]
    text = text_of(TOTALS, peers=[*peers, {**TOTALS, "company": "C", "year": 2024, "tac": 1e9}])
    assert "it ranks 2 of 3" in text and "B 1,500%" in text and "C (2024) 370%" in text


def test_two_years_give_the_bridge_and_many_peers_their_quartiles():
    (found,) = run_json("brief", INSURER, EARLIER, "--peers", PEERS)["results"]
    assert (found["year"], found["bridge"]["from"]["year"], len(found["peers"])) == (2024, 2023, 12)
    assert found["industry"]["bands"][found["industry"]["band"]] == 297
    text = text_of(EARLIER, INSURER, peers=PEERS)
    assert "Since 2023" in text and "Median of the peers" in text and "Alder" not in text


def test_a_bad_peer_is_left_out_but_a_bad_year_is_refused(tmp_path):
    (bad := tmp_path / "bad.json").write_text(json.dumps({"company": "B", "c1o": 1}))
    done = run("brief", EARLIER, "--peers", bad, "--peers", PEERS, exit_code=2)
    assert "of 13" in done.stdout and "has no RBC ratio" in done.stderr
    bad.write_text("{")
    assert "bad.json" in refusal("brief", EARLIER, bad)


def test_two_companies_or_no_capital_are_refused():
    with pytest.raises(rbcrules.RbcError, match="different companies"):
        rbcrules.brief(TOTALS, {**TOTALS, "company": "B", "year": 2024})
    with pytest.raises(rbcrules.RbcError, match="needs both capital and an ACL"):
        rbcrules.brief({"c1o": 1e6})


def test_the_brief_the_bridge_and_a_return_are_served_over_http():
    client = create_app(8000, "token").test_client()
    headers = {"Authorization": "Bearer token", "Host": "127.0.0.1:8000"}
    old, peers = (
        {"name": path.name, "base64": base64.b64encode(path.read_bytes()).decode()}
        for path in (EARLIER, PEERS)
    )
    brief = client.post("/api/brief", json={"file": old, "peers": [peers]}, headers=headers)
    assert len(brief.json["results"][0]["peers"]) == 12
    years = {"company": [{**TOTALS, "year": 2024}, TOTALS]}
    bridge = client.post("/api/bridge", json=years, headers=headers)
    assert bridge.json["results"][0]["to"]["acl"] == 270e6
    asked = client.post(
        "/api/template", json={"for": "2025-13-L", "format": "csv"}, headers=headers
    )
    assert "c1cs" in asked.text and "bonds" not in asked.text


def test_a_subsidiarys_rbc_is_in_the_ratio():
    owned = {"company": "B", "year": 2025, "c1o": 100e6, "c4a": 10e6, "capital_and_surplus": 1e9}
    # 2,700 million over half of 500 + 40 + 110 million.
    assert "works out at 831%" in text_of(TOTALS, subsidiaries=[owned])

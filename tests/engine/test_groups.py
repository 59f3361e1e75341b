"""Subsidiaries, recalculated under each ruleset. Expected figures are worked here, in floats."""

import csv
import io
import json
import pickle
import shutil
import weakref
from math import hypot, sqrt
from pathlib import Path

import pytest

import rbcrules
from rbcrules.engine.reading import read_with_estimates
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.inputs.statement.reading import read_pdf
from rbcrules.inputs.statement.record import Origin
from tests.support.commands import ROOT, refusal, run, run_json, words
from tests.support.statements import FILED_ACL
from tests.support.workbench import STATEMENT, as_file, faults_of, new_client, proposal

GROUP = ROOT / "examples" / "group"
PARENT = GROUP / "parent.toml"
M = 1e6
FILED_TAC = 576 * M
# C-1cs, C-1o, C-2, C-3a and C-4a, in millions, as the example's files have them.
HOLDINGS, ANNUITY = (60, 140, 90, 45, 4), (70, 210, 15, 130, 6)
NEW_YORK, PROTECTION = (5, 24, 2, 14, 0.5), (4, 18, 52, 5, 1)
SMALL = {"company": "Small", "year": 2025, "c1o": 30 * M, "c1cs": 40 * M}
OWNER = {"company": "Owner", "year": 2025, "c2": 100 * M, "capital_and_surplus": 900 * M}


def adopted(c1cs, c1o, c2, c3a, c4a):
    return M * (c4a + hypot(c1o + c3a, c1cs, c2))


def proposed(c1cs, c1o, c2, c3a, c4a):
    """2025-13-L: equity is correlated 50% with credit and interest, and those two 25%."""
    pairs = c1o * c1cs + 0.5 * c1o * c3a + c1cs * c3a
    return M * sqrt(c1cs**2 + c1o**2 + c2**2 + c3a**2 + c4a**2 + pairs)


def acl_of(rbc, c4a=0.0):
    return (rbc + max(0.03 * rbc - c4a, 0)) / 2


def group_acl(own, theirs):
    beneath = theirs(*ANNUITY) + theirs(*NEW_YORK) + 0.8 * theirs(*PROTECTION)
    return acl_of(own(*HOLDINGS) + beneath, (4 + 6 + 0.5 + 0.8 * 1) * M)


def near(amount):
    return pytest.approx(amount, abs=3)


def row(**fields):
    return {"affiliate": "Small", "kind": "life_direct", "share": 1, "value": 500 * M, **fields}


@pytest.fixture
def copy(tmp_path):
    return Path(shutil.copytree(GROUP, tmp_path / "group"))


@pytest.fixture(scope="module")
def parent():
    return rbcrules.read_companies(PARENT)[0]


@pytest.fixture(scope="module")
def statement():
    """The example, as if it owned $50 million of life insurers that have $5 million of AVR."""
    with STATEMENT.open("rb") as file:
        read = read_pdf(file)
    for name, amount in (("affiliated_life_stock", 50 * M), ("filed_tac", FILED_TAC)):
        read.origins[name] = Origin("a page", amount)
    return read_with_estimates(STATEMENT, vocabulary(), statement=read)[0]


def test_a_change_is_worked_from_the_bottom_up_and_split():
    (found,) = run_json("compare", PARENT, "2025", "+2025-13-L")["results"]
    (other,) = found["alternatives"]
    assert found["base"]["values"]["acl"] == near(group_acl(adopted, adopted))
    assert other["values"]["acl"] == near(group_acl(proposed, proposed))
    assert other["inherited"] == near(group_acl(proposed, proposed) - group_acl(proposed, adopted))
    assert other["values"]["tac"] == (2100 + 120 + 190 + 18 + 0.8 * (11 + 6 / 2)) * M
    annuity, protection = other["subsidiaries"]
    assert annuity["inherited"] == near((proposed(*NEW_YORK) - adopted(*NEW_YORK)) * 1.03 / 2)
    assert (protection["inherited"], protection["subsidiaries"]) == (0, [])
    assert "subsidiary-typed" not in {notice["code"] for notice in other["notices"]}


def test_every_format_shows_each_company():
    arguments = ("compare", PARENT, "2025", "+2025-13-L", "--format")
    for said in (words(*arguments, "text"), words(*arguments, "markdown"), words("calc", PARENT)):
        assert "Owned by Example Annuity" in said
    rows = list(csv.DictReader(io.StringIO(run(*arguments, "csv").stdout.lstrip("\ufeff"))))
    assert {each["company"]: each["parent"] for each in rows}["Example Annuity of New York"] == (
        "Example Annuity"
    )
    assert len(rows) == 8


def test_impact_sweeps_and_plans_recalculate_them(parent):
    after = group_acl(proposed, proposed)
    effect = rbcrules.impact(parent)["2025-13-L"]
    assert effect.result.acl == near(after)
    assert effect.to_json()["inherited"] == near(after - group_acl(proposed, adopted))
    swept = rbcrules.sweep(parent, "2025+2025-13-L", "credit_equity", [0.25, 0.5])
    assert swept.points[1].result.acl == near(after)
    assert swept.points[0].result["c0"] < swept.points[1].result["c0"]
    rules = ["2025", "+2025-13-L"]
    assert rbcrules.whatif(parent, ["tac-=1e6"], rules)[1].after.acl == near(after)
    solved = rbcrules.solve(parent, "rbc_ratio", "500%", rules=rules)[1]
    assert solved.after["tac"] == pytest.approx(5 * after, abs=20)


def test_attribution_recalculates_them_under_each_mix(tmp_path):
    (mine := tmp_path / "mine.toml").write_text(proposal(), encoding="utf-8")
    small = {"company": "Small", "year": 2025, "bonds_long_2b": 900 * M, "c1cs": 40 * M}
    both = rbcrules.compare(OWNER, "2025", f"+2025-13-L+{mine}", subsidiaries=[small])
    alone = {share.proposal: share.alone for share in both.alternatives[0].shares}
    for name, spec in (("2025-13-L", "+2025-13-L"), ("mine", f"+{mine}")):
        moved = rbcrules.compare(small, "2025", spec).alternatives[0].change["rbc_after_covariance"]
        assert moved > M
        assert alone[name] == near(moved * 1.03 / 2)


@pytest.mark.parametrize(("value", "c0"), [(500, 0.5 * (50 + 2 * 7)), (20, 20)])
def test_a_row_of_that_name_gives_the_share_and_the_limit(value, c0):
    owner = {**OWNER, "affiliates": [row(share=0.5, value=value * M, rbc=1)]}
    small = {**SMALL, "primary_security_shortfall": 7 * M}
    result = rbcrules.calculate(owner, subsidiaries=[small])
    assert result["c0"] == near(c0 * M)
    assert "but its file gives $50" in dict(result.notices)["subsidiary-row"]


def test_a_typed_rbc_is_said_to_be_left_out():
    owner = {**OWNER, "affiliates": [row(rbc=50 * M), row(affiliate="Other", rbc=9 * M)]}
    alone = rbcrules.compare(owner, "2025", "+2025-13-L")
    assert alone.alternatives[0].inherited == 0
    assert "subsidiary-typed" in dict(alone.alternatives[0].notices)
    assert "subsidiary-typed" not in dict(alone.base.notices)
    (other,) = rbcrules.compare(owner, "2025", "+2025-13-L", subsidiaries=[SMALL]).alternatives
    assert dict(other.notices)["subsidiary-typed"].startswith("The RBC of Other is typed")


def test_a_total_that_hides_a_change_marks_the_parent():
    small = {"company": "Small", "year": 2025, "rbc_after_covariance": 50 * M, "c4a": 0}
    (other,) = rbcrules.compare(
        OWNER, "2025", "+2025-13-L", subsidiaries=[{**small, "prefer": "totals"}]
    ).alternatives
    assert other.marks["acl"] == "*"
    hidden = rbcrules.calculate({**OWNER, "c0": 9 * M}, prefer="totals", subsidiaries=[SMALL])
    assert (hidden["c0"], hidden.marks["acl"]) == (9 * M, "*")


def test_capital_that_the_parent_types_is_not_added_to():
    small = {**SMALL, "capital_and_surplus": 300 * M, "avr": 20 * M}
    total = {"year": 2025, "c2": M, "tac": 700 * M}
    for owner, tac in ((OWNER, 920), ({**OWNER, "subsidiary_avr": 25 * M}, 925), (total, 700)):
        assert rbcrules.calculate(owner, subsidiaries=[small])["tac"] == tac * M


def test_a_typed_c4a_of_subsidiaries_stands_with_a_notice():
    small = {**SMALL, "c4a": 2 * M}
    result = rbcrules.calculate({**OWNER, "subsidiary_c4a": M}, subsidiaries=[small])
    assert result.acl == near(acl_of(152 * M, M))
    assert any("come to $2" in notice.message for notice in result.notices)


def test_ranges_pass_up_sample_by_sample():
    small = {**SMALL, "estimates": {"c3a": {"low": 0, "central": 10 * M, "high": 60 * M}}}
    group = rbcrules.compare(OWNER, "2025", "+2025-13-L", subsidiaries=[small])
    (other,) = group.alternatives
    # The 5th and 95th percentiles of C-3a are 1 and 55, and the change falls as it rises.
    ends = [acl_of(100 * M + adopted(40, 30, 0, c3a, 0)) for c3a in (1, 55)]
    assert group.base.estimate.ranges["acl"] == pytest.approx(ends, rel=0.003)
    own = rbcrules.compare(small, "2025", "+2025-13-L").alternatives[0].change_range["acl"]
    assert other.change_range["acl"] == pytest.approx(own, abs=3)
    assert other.inherited_change.range == pytest.approx(own, abs=3)
    assert other.marks["acl"] == " est."
    plain = rbcrules.calculate(OWNER, subsidiaries=[small], estimates=False)
    assert (plain.acl, plain.estimate) == (near(acl_of(150 * M)), None)


def test_a_parent_with_estimates_is_still_tied_in_every_sample():
    small = {**SMALL, "estimates": {"c3a": {"low": 0, "central": 10 * M, "high": 60 * M}}}
    doubt = {"c4a": {"low": 0, "central": 30 * M, "high": 90 * M}}
    owner = {**OWNER, "filed_acl": 100 * M, "estimates": doubt}
    result = rbcrules.calculate(owner, subsidiaries=[small])
    assert result.estimate.ranges["acl"] == pytest.approx([100 * M] * 2, abs=5)
    c0, c4a = (result.samples_of(cell) for cell in ("c0", "c4a"))
    assert c0.max() - c0.min() > 10 * M
    tied = [acl_of(100 * M + theirs + own, own) for theirs, own in zip(c0, c4a, strict=True)]
    assert tied == pytest.approx([100 * M] * len(tied), abs=10)


@pytest.mark.parametrize(("surplus", "rest"), [(30, 20), (52, 0), (53, 0)])
def test_only_the_rest_of_a_statements_stock_is_estimated(statement, surplus, rest):
    small = {"company": "Small", "year": 2025, "c1o": 2 * M, "avr": 3 * M}
    small["capital_and_surplus"] = surplus * M
    result = rbcrules.calculate(statement, subsidiaries=[small])
    assert result.acl == FILED_ACL
    inputs = {each.id: each for each in result.estimate.inputs}
    cautions = " ".join(n.message for n in result.notices_coded("estimate-caution"))
    assert ("subsidiaries" in cautions) == bool(rest)
    line = inputs.get("affiliates_life_direct")
    if rest:
        assert line.central == near((rest + 5 - 3) * M / 4.34 / 0.79)
    assert result["subsidiary_avr"] == (5 if rest else 3) * M
    is_too_much = any("shows only" in notice.message for notice in result.notices)
    assert is_too_much == (surplus == 53)
    assert result["affiliates_life_direct"] == near(2 * M / 0.79 + (line.used if rest else 0))


def test_another_year_is_noted_and_leaves_the_filed_capital(statement):
    small = {
        **SMALL,
        "year": 2024,
        "c1o": M,
        "c1cs": 0,
        "capital_and_surplus": 9 * M,
        "avr": 77 * M,
    }
    result = rbcrules.calculate(statement, subsidiaries=[small])
    assert "Small (2024)" in dict(result.notices)["mixed-years"]
    assert (result.acl, result["tac"]) == (FILED_ACL, FILED_TAC)


def test_a_missing_file_and_a_circle_are_refused(copy):
    assert "own itself" in refusal(
        "calc", copy / "annuity.toml", "--subsidiary", copy / "parent.toml"
    )
    assert "own itself" in refusal("calc", PARENT, "--subsidiary", copy / "parent.toml")
    assert "given twice" in refusal("calc", PARENT, "--subsidiary", copy / "new-york.toml")
    assert "no such file" in refusal("calc", PARENT, "--subsidiary", copy / "absent.toml")
    with pytest.raises(CompanyError, match="no such file"):
        rbcrules.calculate({**OWNER, "affiliates": [row(file="~nobody-here/a.toml")]})
    with (copy / "new-york.toml").open("a", encoding="utf-8") as file:
        file.write('affiliates = [{ file = "../group/annuity.toml", share = 1 }]\n')
    assert "Example Annuity would own itself, through" in refusal("calc", copy / "parent.toml")
    (copy / "annuity.toml").unlink()
    assert "annuity.toml: There is no such file" in refusal("calc", copy / "parent.toml")


def test_one_that_a_row_names_already_is_not_counted_twice():
    found = run_json("calc", PARENT, "--subsidiary", GROUP / "new-york.toml")
    assert found["results"][0]["values"]["acl"] == near(group_acl(adopted, adopted))


def test_a_group_that_has_been_calculated_can_be_pickled(parent):
    acl = rbcrules.calculate(parent).acl
    assert rbcrules.calculate(pickle.loads(pickle.dumps(parent))).acl == acl


def test_a_run_of_samples_is_freed_without_a_collection():
    """Fifty statements would otherwise hold two gigabytes of them."""
    small = {**SMALL, "estimates": {"c3a": {"low": 0, "central": M, "high": 6 * M}}}
    samples = weakref.ref(rbcrules.calculate(small).outcome.run_of_samples(["acl"]))
    assert samples() is None


def test_one_file_may_hold_the_whole_group(tmp_path):
    rows = [row(affiliate=name, file="all.json") for name in ("Small", "Twin")]
    companies = [{**OWNER, "affiliates": rows}, SMALL, {**SMALL, "company": "Twin", "c1cs": 0}]
    (tmp_path / "all.json").write_text(json.dumps(companies), encoding="utf-8")
    assert rbcrules.calculate([tmp_path])[0]["c0"] == near(80 * M)


@pytest.mark.parametrize(
    ("owner", "small", "said"),
    [
        ({"affiliates": [row(kind="pc_direct")]}, SMALL, "Only a life insurer"),
        ({}, {"company": "Small", "acl": M}, "does not give its RBC after covariance"),
    ],
)
def test_what_cannot_pass_up_is_refused(owner, small, said):
    with pytest.raises(CompanyError, match=said):
        rbcrules.calculate({**OWNER, **owner}, subsidiaries=[small])


def test_over_http_a_file_is_one_that_was_sent(copy, monkeypatch):
    monkeypatch.chdir(copy)
    client, sent = new_client(), [as_file(path) for path in GROUP.iterdir() if path != PARENT]
    answer = client.post("/api/calc", json={"file": as_file(PARENT), "subsidiaries": sent})
    assert answer.json["results"][0]["values"]["acl"] == near(group_acl(adopted, adopted))
    assert "no such file" in faults_of(client.post("/api/calc", json={"file": as_file(PARENT)}))
    company = {**OWNER, "affiliates": [row(file=str(copy / "protection.toml"))]}
    assert "no such file" in faults_of(client.post("/api/calc", json={"company": company}))

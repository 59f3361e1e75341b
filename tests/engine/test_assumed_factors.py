"""A result says how many dollars rest on assumed factors, and three lines replace any of them."""

import re
from pathlib import Path

import pytest

import rbcrules
from rbcrules.rules.model.index import index_of
from tests.support.commands import INSURER, refusal, run_json, words

M = 10**6
# Every factor of this invented page is assumed: 0.02, 0.05, and 0.20 on poor loans.
LOANS = f"2026+{Path(__file__).with_name('every-construct.toml')}"
ROWS = [
    {"borrower": "A", "quality": "good", "owed": 50 * M, "beta": 1},
    {"borrower": "A", "quality": "poor", "owed": 333, "beta": 1.5},
    {"borrower": "B", "quality": "poor", "owed": 10 * M, "beta": 1},
    {"borrower": "C", "quality": "poor", "owed": 1 * M, "beta": 1},
]


def evidence(result):
    return next(notice for notice in result.notices if notice.code == "evidence")


def setting(path, *lines, base="2025"):
    path.write_text("\n".join(["format = 1", f'base = "{base}"', *lines]), encoding="utf-8")
    return path


def test_only_the_rows_that_bear_an_assumed_factor_count():
    company = {"first_lien": 100 * M, "first_lien_reserve": 10 * M, "loans": ROWS, "c2": 9 * M}
    # 90 million at 0.02, B at 0.20 and A's poor loan at 0.20 x 1.5. C is not among the largest.
    expected = 1_800_000 + 2_000_000 + 100
    assert evidence(rbcrules.calculate(company, LOANS)).dollars == expected
    results = rbcrules.calculate([company, *[{"second_lien": 20 * M}] * 9], LOANS)
    assert [evidence(result).dollars for result in results[:2]] == [expected, 1_000_000]


def test_an_amount_that_is_entered_rests_on_no_factor_of_ours():
    company = {"first_lien_rbc": 2 * M, "individual_nar": 100 * M}
    notice = evidence(rbcrules.calculate(company, LOANS))
    assert notice.dollars == 0
    assert "rests on" not in notice.message


def test_three_lines_set_a_factor_in_any_year(tmp_path):
    path = setting(tmp_path / "From my blank.toml", "factors.LR029.life_premiums_factor = 0.0250")
    for year in (2019, 2025):
        result = rbcrules.calculate({"life_premiums": 100 * M}, f"{year}+{path}")
        assert result["c4a_pretax"] == 2_500_000
        assert evidence(result).dollars == 2_500_000
    assert rbcrules.proposal(path).id == "From-my-blank"
    assert ("0.0253", "0.0250") in {(change.old, change.new) for change in rbcrules.diff(path)}
    assert run_json("check", path)["classification"] == "non-structural"
    assert "0.0250" in words("redline", path, "--format", "md")


def test_a_factor_that_the_user_confirms_takes_their_grade(tmp_path):
    lines = (
        'cite = "My blank"',
        'grade = "primary"',
        "factors.LR029.life_premiums_factor = 0.0253",
    )
    rules = rbcrules.select(f"2025+{setting(tmp_path / 'read.toml', *lines)}")
    assert index_of(rules).factors["life_premiums_factor"].evidence == ("My blank", "primary")


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("factors.life_premiums_factor = 0.02", "Put its page first"),
        ("factors.LR002.life_premiums_factor = 0.02", "It is defined on LR029"),
        ("factors.LR029.life_premium_factor = 0.02", "life_premiums_factor"),
        ('factors.LR029.life_premiums_factor = "2%"', "a decimal number"),
        ("factors.page29.life_premiums_factor = 0.02", "page29"),
    ],
)
def test_a_setting_that_misses_is_refused_at_its_line(tmp_path, line, said):
    message = " ".join(refusal("check", setting(tmp_path / "mine.toml", line)).split())
    assert said in message
    assert "line 3" in message


def test_two_files_that_set_one_factor_conflict(tmp_path):
    one, two = (
        setting(tmp_path / f"mine{n}.toml", f"factors.LR029.life_premiums_factor = 0.0{n}")
        for n in (1, 2)
    )
    with pytest.raises(rbcrules.RbcError, match="both change LR029 factor life_premiums_factor"):
        rbcrules.select(f"2025+{one}+{two}")


def test_the_notice_gives_three_lines_that_work(tmp_path):
    company = {"second_lien": 20 * M, "first_lien": 1 * M}
    lines = re.findall("`(.*?)`", evidence(rbcrules.calculate(company, LOANS)).message)
    assert lines == ["format = 1", 'base = "2026"', "factors.LR099.second_lien_factor = 0.05"]


@pytest.mark.parametrize(
    ("company", "dollars"),
    [
        ({"premium_notes_value": 100 * M, "ba_other_value": 50 * M}, 6_800_000),
        ({"miscellaneous_assets": 6_800_000, "ba_bonds_1_value": M}, 0),
        ({"real_estate_investment_value": 10 * M}, 0),
        # Only the encumbrances' part at 0.1125, until the cap of 0.45 sets the whole.
        ({"ba_real_estate_value": 10 * M, "ba_real_estate_encumbrances": 4 * M}, 450_000),
        ({"ba_real_estate_value": 10 * M, "ba_real_estate_encumbrances": 40 * M}, 4_500_000),
    ],
)
def test_the_dollars_on_the_asset_pages(company, dollars):
    assert evidence(rbcrules.calculate(company, "2025")).dollars == dollars


def test_the_dollars_are_in_the_terminal_json_and_the_report(tmp_path):
    path = tmp_path / "loans.toml"
    path.write_text("year = 2025\npremium_notes_value = 100_000_000", encoding="utf-8")
    said = "$6,800,000 of pre-tax RBC rests on assumed factors"
    assert said in words("calc", path)
    assert said in words("compare", path, "2025", "2026", "--format", "html")
    (result,) = run_json("calc", path)["results"]
    assert [n["dollars"] for n in result["notices"] if n["code"] == "evidence"] == [6_800_000]


def test_only_the_factors_that_a_companys_rows_pick_are_named():
    kinds = ("parent", "non_insurer")
    companies = [{"affiliates": [{"kind": kind, "value": M}]} for kind in kinds] * 5
    parent, other, *_ = (evidence(r).message for r in rbcrules.calculate(companies, "2025"))
    assert ("non_insurer_factor" in parent, "non_insurer_factor" in other) == (False, True)


@pytest.mark.parametrize("year", [2019, 2026])
def test_every_assumed_factor_can_be_set_and_then_no_dollars_rest_on_one(tmp_path, year):
    index = index_of(rbcrules.select(year))
    assumed = [f for f in index.factors.values() if f.evidence.grade == "assumed"]
    lines = [f"factors.{index.owners[f.id].id}.{f.id} = {f.value}" for f in assumed]
    path = setting(tmp_path / "read.toml", 'grade = "primary"', *lines, base=year)
    (insurer,) = rbcrules.read_companies(INSURER)
    before, after = (rbcrules.calculate(insurer, spec) for spec in (year, f"{year}+{path}"))
    assert evidence(before).dollars > 0 == evidence(after).dollars
    assert after["acl"] == before["acl"]

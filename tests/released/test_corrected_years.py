"""Proposals and company files that were written for either release serve with today's years."""

import json
import tomllib
from pathlib import Path

import pytest

import rbcrules
from tests.released import test_earlier_work as earlier
from tests.released.test_earlier_work import (  # noqa: F401 - these hold for today's years too
    test_a_proposal_that_adds_a_line_to_lr030_and_merges_two_others,
    test_a_proposal_that_adds_to_and_renumbers_every_page,
    test_a_proposal_that_removes_a_line_which_a_new_page_prints,
    test_a_proposal_that_works_out_every_amount_of_lr030_from_its_own_input,
)
from tests.support.proposal_files import write

HERE = Path(__file__).parent
# The formulas of 1.1.0 that have been corrected since.
FORMULAS = {
    *("c3a_after_testing", "c3a_other_reserves"),
    *("ba_other_reduction", "ba_other_increase", "ba_c1cs_net", "ba_affiliated_stock_total"),
    *("netted_reduction", "netted_increase"),
    *("ba_common_stock_public", "ba_common_stock_affiliated", "ba_collateral_loans"),
    "fhlb_collateral",
}
FROM_2026 = {"bond_rbc_subject_to_size", "bond_rbc", "bond_size_effect"}
VERSIONS = {"1.0": "0.0", "1.1": "1.0"}


def companies_of(release):
    cases = json.loads((HERE / release / "figures.json").read_bytes())["cases"]
    first = tomllib.loads((HERE / release / "company.toml").read_text(encoding="utf-8"))
    return [first, *(case["company"] for case in cases)]


def without_what_was_corrected(company, year, release):
    """Indexed annuities beside cash flow testing, and CLOs where they have their own factors."""
    if release == "1.0":
        company = earlier.without_what_was_corrected(company, year)
    gone = {name for name in company if name.startswith("clo_") and year == "2026"}
    gone |= {"equity_indexed_rbc"} if "cash_flow_testing_rbc" in company else set()
    kept = {name: value for name, value in company.items() if name not in gone}
    if "holdings" in kept and year == "2026":
        kept["holdings"] = [row for row in kept["holdings"] if not row.get("clo")]
    return kept


@pytest.mark.parametrize("release", VERSIONS)
@pytest.mark.parametrize("year", ["2019", "2026"])
def test_a_proposal_that_changes_every_part_of_every_page(year, release, tmp_path, monkeypatch):
    corrected = FORMULAS | (FROM_2026 if year == "2026" else set())
    monkeypatch.setattr(earlier, "CORRECTED", corrected | earlier.CORRECTED)
    version = f"{year}.{VERSIONS[release]}"
    old, today = rbcrules.select(version), rbcrules.select(year)
    company = without_what_was_corrected(companies_of(release)[0], year, release)
    # One proposal may not have so many edits.
    for pages in (list(old.pages.values())[start::2] for start in (0, 1)):
        body = [each for page in pages for each in earlier.rewordings(page, today.pages[page.id])]
        body += [each for page in pages for each in earlier.recalculations(page)]
        path = write(
            "\n".join(body), base=year, page="LR030", path=tmp_path / f"{pages[0].id}.toml"
        )
        released, plain = (earlier.headline(company, f"{v}+{path}") for v in (version, year))
        assert released == plain != earlier.headline(company, year)


@pytest.mark.parametrize("release", VERSIONS)
@pytest.mark.parametrize("year", earlier.YEARS)
def test_a_company_file_gives_the_same_result_but_for_the_corrections(year, release):
    companies, cells, compared = companies_of(release), earlier.RECORD["cells"], 0
    for company in companies:
        kept = without_what_was_corrected(company, year, release)
        specs = (f"{year}.{VERSIONS[release]}", year)
        released, plain = (rbcrules.calculate(kept, spec) for spec in specs)
        codes = {notice.code for notice in plain.notices}
        if release == "1.1" or codes.isdisjoint({"tax-follows", "carried"}):
            compared += 1
            assert [plain[id_] for id_ in cells] == [released[id_] for id_ in cells]
    assert compared >= len(companies) - 2


def test_the_diff_from_release_1_1_lists_additions_and_corrections():
    changes = rbcrules.diff("2026.1.0", "2026")
    assert {c.page for c in changes if c.kind == "page" and c.old is None} == {"LR016"}
    assert {c.id for c in changes if c.kind == "formula"} >= FORMULAS | FROM_2026

"""Proposals priced from a statement or a share, and exposure. Figures are worked by hand."""

from functools import cache

import numpy as np
import pytest
from attrs import evolve

import rbcrules
import renderers
from rbcrules.engine.estimates.from_statement import estimates_for
from tests.statement.test_reading import M, plain
from tests.support.commands import refusal, run_json, words
from tests.support.statements import EXAMPLE

TODAY = "2026-12-21"
CLASSES = {1: "abcdefg", 2: "abc", 3: "abc", 4: "abc", 5: "abc", 6: [""]}
CATEGORIES = [f"{n}{letter}" for n, letters in CLASSES.items() for letter in letters]
BONDS = {"year": 2025, "bonds_long_1f": 800 * M, "bonds_long_2b": 190 * M, "bonds_long_3b": 10 * M}
RESIDUALS, PARTNERSHIPS = (f"collateral_loans_{k}_value" for k in ("residuals", "partnerships"))
RESIDENTIAL = "ba_mortgages_unaffiliated_residential_value"


@cache
def company():
    return rbcrules.read_statement(EXAMPLE)


@cache
def compared():
    return rbcrules.compare(company(), "2025", "2026", "+2025-16-L")


def test_every_sample_of_clos_adds_up_to_the_statements_classes_within_the_bonds_held():
    result = compared().alternatives[0]
    run = result.outcome.run_of_samples(None).values
    for n, total in {1: 200 * M, 2: 40 * M, 3: 9 * M, 4: 0}.items():
        assert np.abs(run[f"clo_{n}"] - total).max() < 500
    for c in CATEGORIES[7:13]:
        assert np.all(run[f"clo_{c}"] <= result[f"bonds_long_{c}"])
        assert np.all(run.get(f"clo_thin_{c}", 0) <= run[f"clo_{c}"])
    assert run["clo_2b"].std() > 0 and run["clo_thin"].std() > 0


def test_the_filing_year_is_as_it_was_without_these_estimates():
    ours = ("clos", "ceded clos", "collateral", "residential funds")
    fewer = {k: each for k, each in company().estimates.items() if each.method not in ours}
    assert len(company().estimates) - len(fewer) > 20
    without = rbcrules.calculate(evolve(company(), estimates=fewer))
    assert rbcrules.calculate(company()).to_json() == without.to_json()


def test_the_ceded_credit_keeps_its_share_under_the_clo_factors():
    base, (after, _) = compared().base, compared().alternatives
    share = base["bond_reduction"] / base["all_bonds_rbc"]
    # The example's CLOs are in NAIC 1 to 3. The factors are in hundredths of a percent.
    clo = [4, 5, 5, 5, 17, 17, 97, 218, 324, 328, 1514, 2515, 2799]
    bond = [15.8, 27.1, 41.9, 52.3, 65.7, 81.6, 101.6, 126.1, 152.3, 216.8, 315.1, 453.7, 601.7]
    held = [after[f"clo_{c}"] for c in CATEGORIES[:13]]
    on_clos = np.dot(held, clo) / 1e4 + 0.1177 * after["clo_thin"]
    gross = base["all_bonds_rbc"] - np.dot(held, bond) / 1e4 + on_clos
    assert after["bond_reduction"] == pytest.approx(share * gross, abs=10)
    kept = (1 - share + base["bond_increase"] / base["all_bonds_rbc"]) * gross
    size = base["bond_rbc_after_size"] / base["bond_rbc_subject_to_size"]
    assert after["bond_rbc"] == pytest.approx((kept - on_clos) * size + on_clos, abs=10)


def test_doubt_in_the_clos_ceded_widens_the_range_until_it_is_typed():
    def width(**typed):
        exact = {k: e for k, e in company().estimates.items() if k in ("bond_reduction", *typed)}
        exact["bond_reduction"] = evolve(
            exact["bond_reduction"], low=6 * M, central=6 * M, high=6 * M
        )
        exact["clo_ceded_multiple"] = company().estimates["clo_ceded_multiple"]
        amounts = {**company().amounts, "clo_3b": 9 * M, **typed}
        found = rbcrules.compare(evolve(company(), amounts=amounts, estimates=exact), 2025, 2026)
        return found.alternatives[0]

    doubtful, none, double = width(), width(clo_ceded_multiple=0), width(clo_ceded_multiple=2)
    assert doubtful.change_figure("acl").width > 0 == none.change_figure("acl").width
    assert none.change["bond_reduction"] == 0
    assert double.change["bond_reduction"] == pytest.approx(
        2 * doubtful.change["bond_reduction"], abs=2
    )


def test_an_earlier_statement_has_clos_from_none_to_its_ceiling_and_says_why():
    found = estimates_for(plain(2023))
    clos = [found[f"clo_{c}"] for c in CATEGORIES]
    assert sum(each.central for each in clos) == pytest.approx(520 * M / 2, rel=0.01)
    assert {each.low for each in clos} == {0}
    assert "only a ceiling" in clos[0].caution


def test_loans_backed_by_residuals_come_out_of_partnerships_only_under_the_proposal():
    base, (_, after) = compared().base, compared().alternatives
    assert (base[PARTNERSHIPS], base[RESIDUALS]) == (21 * M, 0)
    assert after[PARTNERSHIPS] + after[RESIDUALS] == 21 * M and after[RESIDUALS] > 0
    rise = 21 * M * (0.30 - 0.068) + after[RESIDUALS] * 0.15
    assert after.change["ba_other_subtotal"] == pytest.approx(rise, abs=2)
    share = base["ba_other_assets_reduction"] / base["ba_other_subtotal"]
    assert share and after.change["ba_other_assets_reduction"] == pytest.approx(share * rise, abs=2)


@pytest.mark.parametrize(("line", "factor"), [(RESIDUALS, 0.45), (PARTNERSHIPS, 0.30)])
def test_a_trade_adds_to_a_line_that_is_divided_by_an_estimate(line, factor):
    plan = rbcrules.whatif(company(), f"{line}+=1e6", rules=["2025", "+2025-16-L"])
    rises = [c.change["ba_other_subtotal"] for c in plan.cases]
    assert rises == pytest.approx([68_000, factor * M], abs=2)


def test_a_share_of_bonds_stands_for_the_clo_inputs_with_a_range():
    (after,) = rbcrules.compare({**BONDS, "clo_share": 0.1}, 2025, 2026).alternatives
    # 16% and 3% of 100 million are NAIC 2 and 3, and the 0.5% in NAIC 4 has no bonds to be in.
    assert [after[f"clo_{n}"] / M for n in (1, 2, 3)] == pytest.approx([80.9, 16.1, 3], abs=0.02)
    assert abs(after.samples_of("clo_total") - 100 * M).max() < 500
    low, high = after.change_range["acl"]
    assert low < after.change["acl"] < high
    assert after.base.estimate is None and not after.base.marks["acl"]


@pytest.mark.parametrize(("share", "is_refused"), [(0, 0), (1, 0), (1.01, 1), (-0.01, 1)])
def test_a_share_is_from_0_to_1(share, is_refused, tmp_path):
    (path := tmp_path / "c.csv").write_text(f"year,bonds_long_2b,clo_share\n2025,1000,{share}\n")
    if is_refused:
        assert "from 0 to 1" in refusal("compare", path, 2025, 2026)
    else:
        (found,) = run_json("compare", path, 2025, 2026)["results"]
        assert found["alternatives"][0]["values"]["clo_2b"] == 1000 * share


def test_a_share_is_set_aside_with_a_reason_beside_totals_or_the_clos_themselves():
    effect = rbcrules.impact({"year": 2025, "c1o": 3e6, "clo_share": 0.1})["2026-12-IRE"]
    assert effect.state == "needs-input" and "in place of the total for C-1o" in effect.reason
    result = rbcrules.calculate({**BONDS, "clo_share": 0.1, "clo_2b": 5 * M}, 2026)
    assert result["clo_total"] == 5 * M
    assert any("CLO share is not used" in notice.message for notice in result.notices)


def test_holdings_that_mark_clos_replace_their_estimates():
    rows = [{"issuer": "A", "designation": "2.B", "value": 1000, "clo": True}]
    estimates = {"clo_2b": {"low": 1, "central": 2, "high": 3}}
    result = rbcrules.calculate({"year": 2025, "holdings": rows, "estimates": estimates}, 2026)
    assert (result["clo_2b"], result.estimate) == (1000, None)


@pytest.mark.parametrize("format", ["text", "markdown"])
def test_clos_that_are_not_given_are_unknown_and_not_no_change(format):
    said = words("compare", EXAMPLE, 2025, 2026, "--no-estimates", "--format", format)
    assert "unknown" in said.partition("missing-input")[0] and "no change" not in said
    assert format == "text" or "| Change in ACL | | unknown" in said


@pytest.mark.parametrize(
    ("amounts", "state"),
    [
        ({"ba_mortgages_senior_value": 100 * M}, "needs-input"),
        ({"ba_mortgages_senior_value": 100 * M, RESIDENTIAL: 0}, "worked"),
        ({"ba_mortgages_senior_value": 0}, "worked"),
    ],
)
def test_a_blank_line_is_unknown_where_the_line_it_would_come_from_has_an_amount(amounts, state):
    effect = rbcrules.impact({**BONDS, **amounts}, as_of=TODAY)["2026-ba-residential"]
    assert (effect.state, effect.bears) == (state, state != "worked")
    assert ("$1,070,000" in effect.reason) == (state != "worked")


def test_any_blank_line_whose_factor_changes_is_unknown():
    file = {**BONDS, "year": 2023, "ba_collateral_loans_value": 5 * M}
    effect = rbcrules.impact(file, as_of=TODAY)["2024-15-L"]
    assert (effect.state, effect.needs) == ("needs-input", ("mortgage_collateral_loans_value",))


def test_exposure_is_the_amount_on_the_lines_and_the_acl_for_a_point():
    file = {**BONDS, "bond_issuers": 500, "clo_2b": 50 * M, "ba_collateral_loans_value": 20 * M}
    impact = rbcrules.impact({**file, "c3c_pretax": 0}, as_of=TODAY)
    loans, clos = (impact[id_].to_json()["exposure"] for id_ in ("2026-09-L", "2026-clo-portfolio"))
    assert (loans["amount"], clos["amount"]) == (20 * M, 50 * M)
    # One risk alone passes through covariance. Operational risk adds 3%, and the ACL is half.
    assert loans["acl_per_point"] == pytest.approx(200_000 * (1 - 0.1575) * 1.03 / 2, abs=2)
    assert clos["acl_per_point"] == pytest.approx(500_000 * (1 - 0.168) * 1.03 / 2, abs=2)
    assert impact["2025-va-scope"].why_folded == "No exposure"
    assert impact["2025-c3-alignment"].exposure is None
    bearing = [effect.bears for effect in impact.bearing_first]
    assert bearing == sorted(bearing, reverse=True)
    assert impact.to_frame().set_index("proposal")["exposure"]["2026-09-L"] == 20 * M


def test_clos_that_are_not_given_are_no_exposure_of_zero():
    impact = rbcrules.impact({**BONDS, "residual_tranches_value": M}, as_of=TODAY)
    assert impact["2026-clo-portfolio"].exposure is None


def test_a_statements_impact_leads_with_its_answers_and_folds_the_rest():
    impact = rbcrules.impact(company(), as_of=TODAY)
    assert {impact[id_].state for id_ in ("2026-12-IRE", "2025-16-L")} == {"worked"}
    text = renderers.render(rbcrules.report(impact), "markdown").decode()
    summary = text.split("Where each proposal stands")[1]
    assert summary.index("Filed ") < summary.index("ACL by about") < summary.index("| Proposal")
    assert summary.count("2025-15-CA") == text.count("Before that, the estimate") == 1
    assert "2026-clo-portfolio" not in text and "_value" not in text

"""Estimates have ranges, are tied to a filed ACL, and are marked wherever they reach."""

import json
import random
from math import hypot

import pytest

import rbcrules
from rbcrules.documents.views.estimates import answer_in_words
from rbcrules.inputs.case import Case, Set, SetRows, changes_from_json
from rbcrules.inputs.company.record import ScheduleRow
from tests.support.by_hand import by_hand

M = 1e6
# Business risk cancels operational risk, so ACL = (100 + hypot(300 + C-3a, 400)) / 2, in millions.
KNOWN = {"year": 2025, "c1o": 300 * M, "c1cs": 400 * M, "c4a": 100 * M, "tac": 3000 * M}


def between(low, central, high, **more):
    return {"low": low * M, "central": central * M, "high": high * M, **more}


COMPANY = KNOWN | {"estimates": {"c3a": between(0, 100, 400)}}
TWO = KNOWN | {"estimates": {"c3a": between(0, 100, 400), "c3c": between(0, 50, 200)}}


def acl(c3a, c1o=300):
    return (100 + hypot(c1o + c3a, 400)) / 2 * M


def near(amount):
    """Within the noise of sampling."""
    return pytest.approx(amount, rel=0.002)


def test_with_no_filing_the_range_is_the_5th_to_the_95th_percentile():
    result = rbcrules.calculate(COMPANY)
    assert result["acl"] == pytest.approx(acl(100), abs=1)
    # Half the samples fall evenly from 0 to 100, and half from 100 to 400.
    assert result.estimate.ranges["acl"] == (near(acl(10)), near(acl(370)))
    assert result.estimate.state == "untied"
    assert [question.ids for question in result.estimate.questions] == [("c3a",)]


def test_a_tie_finds_the_input_and_keeps_the_error_from_before():
    result = rbcrules.calculate(COMPANY | {"filed_acl": round(acl(250))})
    assert (result.estimate.state, result["acl"]) == ("tied", round(acl(250)))
    assert result["c3a"] == result.estimate.inputs[0].used == pytest.approx(250 * M, abs=5)
    assert result.estimate.before_tie == rbcrules.calculate(COMPANY).estimate.before_tie
    assert f"{1 - acl(100) / acl(250):.1%} low" in result.cautions[0]


@pytest.mark.parametrize(
    ("filed", "state"),
    [
        (acl(400) - 10, "tied"),
        (acl(400) + 10, "unreachable"),
        (acl(0) + 10, "tied"),
        (acl(0) - 10, "unreachable"),
    ],
)
def test_a_tie_is_never_forced(filed, state):
    result = rbcrules.calculate(COMPANY | {"filed_acl": round(filed)})
    assert result.estimate.state == state
    assert result["acl"] == pytest.approx(filed if state == "tied" else acl(100), abs=1)
    assert ("unreconciled" in dict(result.notices)) == (state == "unreachable")


@pytest.mark.parametrize(("each", "is_strained"), [(198, True), (150, False)])
def test_a_tie_that_needs_every_extreme_says_so_and_keeps_the_wide_range(each, is_strained):
    risks = ("c0", "c2", "c3a", "c3b", "c3c", "c4b")
    company = KNOWN | {"estimates": dict.fromkeys(risks, between(0, 100, 200))}
    filed = float(by_hand(KNOWN | dict.fromkeys(risks, each * 10**6), "2025")["acl"])
    result = rbcrules.calculate(company | {"filed_acl": filed})
    assert (result.estimate.state, result["acl"]) == ("tied", pytest.approx(filed, abs=1))
    assert ("one extreme" in result.cautions[0]) == is_strained
    assert (result.estimate.ranges["acl"].low < 0.9 * filed) == is_strained


def test_the_same_file_gives_the_same_figures_in_any_order():
    turned = TWO | {"estimates": dict(reversed(TWO["estimates"].items()))}
    first, second = (rbcrules.calculate(c | {"filed_acl": 420 * M}) for c in (TWO, turned))
    assert (dict(first), first.estimate.ranges) == (dict(second), second.estimate.ranges)


def test_a_typed_amount_replaces_its_estimate_and_every_mark():
    for result in (
        rbcrules.calculate(COMPANY | {"c3a": 0}),
        rbcrules.calculate(COMPANY, estimates=False),
    ):
        assert result["acl"] == acl(0)
        assert (result.to_json()["estimate"], result.to_json()["marks"]) == (None, {})


def test_only_what_an_estimate_feeds_is_marked_and_rounded():
    result = rbcrules.calculate(COMPANY)
    assert [result.marked(id_) for id_ in ("acl", "c3a", "c1o", "tac")] == [
        *("330,000,000 est.", "100,000,000 est.", "300,000,000", "3,000,000,000")
    ]
    (row,) = result.records()
    assert "c3a est." in row["marks"] and "c1o" not in row["marks"]
    assert (row["acl_low"], row["acl_high"]) == result.estimate.ranges["acl"]


@pytest.mark.parametrize(("capital", "level"), [(3000, "none"), (700, None)])
def test_the_action_level_is_given_only_if_it_holds_throughout_the_range(capital, level):
    result = rbcrules.calculate(COMPANY | {"tac": capital * M})
    assert result.action_level == result.to_json()["action_level"] == level
    assert (result.to_json()["values"]["level_of_action"] is None) == (level is None)


def test_a_change_is_worked_sample_by_sample():
    plan = rbcrules.whatif(COMPANY, "c1o+=100e6")
    changes = [acl(c3a, 400) - acl(c3a) for c3a in (10, 370)]
    assert plan.change_range["acl"] == tuple(map(near, changes))


def test_moving_an_estimate_keeps_its_doubt_and_setting_it_does_not():
    moved, replaced = (rbcrules.whatif(COMPANY, f"c3a{how}50e6") for how in ("+=", "="))
    assert moved.change_range["c3a"] == pytest.approx((50 * M, 50 * M), abs=1)
    assert moved.after.estimate.ranges["acl"] == (near(acl(60)), near(acl(420)))
    assert replaced.after.estimate is None
    assert replaced.change_range["c3a"] == pytest.approx((-320 * M, 40 * M), abs=2 * M)


def test_solve_marginal_and_sweep_give_ranges():
    needed = rbcrules.solve(COMPANY, "rbc_ratio", "800%").to_json()["cases"][0]["to_range"]
    assert (needed["low"], needed["high"]) == (near(8 * acl(10)), near(8 * acl(370)))
    slopes = [(300 + c3a) / hypot(300 + c3a, 400) / 2 for c3a in (10, 370)]
    assert rbcrules.marginal(COMPANY).ranges["c1o"] == pytest.approx(slopes, rel=0.02)
    (point,) = rbcrules.sweep(COMPANY, "2025", "c1o", [400 * M]).to_json()["points"]
    assert point["change_range"]["acl"]["high"] == near(acl(370, 400) - acl(370))


def test_a_range_that_takes_in_zero_gives_no_direction():
    """More C-3a makes the proposal a saving, and more C-3c makes it a cost."""
    company = TWO | {"estimates": {"c3a": between(0, 300, 900), "c3c": between(0, 50, 200)}}
    comparison = rbcrules.compare(company, "2025", "+2025-13-L")
    words = " ".join(answer_in_words(comparison.base, comparison.alternatives))
    assert comparison.alternatives[0].change_range["acl"].spans_zero
    assert "direction is not known" in words and "lowers" not in words and "raises" not in words


def test_a_share_follows_a_factor_and_a_trade():
    ceded = between(3, 3, 3, follows="all_bonds_rbc")
    company = {"bonds_long_6": 40 * M, "bond_issuers": 1, "estimates": {"bond_reduction": ceded}}
    # The bonds bear 30%, and a quarter of that is ceded.
    (point,) = rbcrules.sweep(company, "2025", "bond_factor_6", [0.45]).points
    assert point.result["bond_reduction"] == 0.45 * 40 * M / 4
    traded = rbcrules.whatif(company, "bonds_long_6*=2", "2025")
    assert traded.after["bond_reduction"] == 6 * M
    assert "estimate-follows" in dict(traded.notices)
    held = rbcrules.whatif(company, ["bonds_long_6*=2", "bond_reduction+=0"], "2025")
    assert held.after["bond_reduction"] == 3 * M


def test_an_estimate_gives_way_to_rows():
    issuers = {"bond_issuers": {"low": 100, "central": 500, "high": 900}}
    rows = [{"cusip": "037833AK6", "designation": "1.B", "value": M}]
    result = rbcrules.calculate({"holdings": rows, "estimates": issuers}, "2025")
    assert (result["bond_issuers"], result.estimate) == (1, None)


@pytest.mark.parametrize(
    ("name", "estimate", "cause"),
    [
        ("c3a", between(5, 4, 6), "low, 5,000,000, above its central, 4,000,000"),
        ("c3a", between(1, 7, 6), "central, 7,000,000, above its high"),
        ("c3a", {"low": 1, "high": 2}, "has no central"),
        ("c3a", {"low": 1, "mid": 2, "high": 3}, '"mid" is not a part'),
        ("c3a", 5, "needs a low, a central and a high"),
        ("c3x", between(1, 2, 3), "not a known name"),
        ("filed_acl", between(1, 2, 3), "not an input"),
        ("acl", between(1, 2, 3), "a result, not an input"),
        ("rbc_ratio", {"low": 1, "central": 2, "high": 3}, "a result, not an input"),
        ("bonds_long_2b", between(1, 2, 3), "beneath c1o"),
        ("c3a", between(1, 2, 3, follows="acl"), "cannot follow"),
        ("c3a", between(1, 2, 3, follows="c1o * c1cs"), "cannot follow"),
        ("c3a", between(1, 2, 3, ends="from 2 to 1"), "cannot be the ends"),
    ],
)
def test_a_wrong_estimate_is_refused_at_its_place(name, estimate, cause):
    with pytest.raises(rbcrules.RbcError) as refused:
        rbcrules.calculate(KNOWN | {"estimates": {name: estimate}})
    fault = refused.value.faults[0]
    assert cause in fault.cause and f"estimates.{name}" in fault.place


def test_the_ranges_hold_the_truth_of_companies_whose_inputs_are_hidden():
    """Each hidden input is drawn from its own range, so nine ranges in ten should hold."""
    dice, held, companies = random.Random(21), 0, 30
    for _ in range(companies):
        known = {risk: dice.randrange(50, 900) * 10**6 for risk in ("c1o", "c1cs", "c4a")}
        sizes = {risk: dice.randrange(20, 200) for risk in ("c2", "c3a", "c3c")}
        hidden = {
            risk: round(size * dice.uniform(*dice.choice([(0.2, 1), (1, 2.5)])) * M)
            for risk, size in sizes.items()
        }
        before, after = (
            float(by_hand(known | hidden, s)["acl"]) for s in ("2025", "2025+2025-13-L")
        )
        estimates = {risk: between(0.2 * size, size, 2.5 * size) for risk, size in sizes.items()}
        company = known | {"year": 2025, "filed_acl": before, "estimates": estimates}
        (other,) = rbcrules.compare(company, "2025", "+2025-13-L").alternatives
        assert other.base["acl"] == pytest.approx(before, abs=1)
        held += other.change_range["acl"].low <= after - before <= other.change_range["acl"].high
    # Fewer than this would happen by chance less than one time in a hundred.
    assert 23 <= held < companies


def test_changes_are_applied_in_order_and_can_be_saved():
    company = rbcrules.calculate(KNOWN).company
    row = ScheduleRow({"direction": "assumed", "asset_class": "bonds", "rbc": 5.0})
    changes = Set("c1o", 1.0), Set("c1o", None), Set("company", "New"), SetRows("treaties", (row,))
    case = Case(company).then(*changes)
    expected = {k: v for k, v in KNOWN.items() if k != "c1o"} | {"company": "New"}
    assert dict(case.company) == expected | {"treaties": [row.fields]}
    saved = changes_from_json(json.loads(json.dumps(case.to_json())))
    assert dict(Case(company).then(*saved).company) == dict(case.company)
    assert dict(case.original) == KNOWN

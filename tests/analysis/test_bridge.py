"""The bridge between two years, against figures worked here from the covariance formula."""

import csv
import io
from math import sqrt

import pytest

import rbcrules
import renderers
from tests.support.commands import INSURER, ROOT, refusal, run, run_json, words
from tests.support.workbooks import insurer

EARLIER = ROOT / "examples" / "insurer-2023.toml"
# C-4a is large enough to offset operational risk, and lies outside the square root.
OLD = {"company": "A", "year": 2024, "c1o": 300e6, "c1cs": 400e6, "c4a": 40e6, "tac": 2.7e9}
NEW = {**OLD, "year": 2025, "c1o": 600e6, "c1cs": 800e6, "c4a": 60e6, "tac": 4.24e9}


def steps_of(bridge):
    return {step["risk"] or step["kind"]: step for step in bridge.to_json()["steps"]}


def assert_adds_up(found):
    for key, tolerance in (("acl", 0), ("tac", 0), ("rbc_ratio", 1e-12)):
        total = found["from"][key] + sum(step[key] for step in found["steps"])
        assert abs(total - found["to"][key]) <= tolerance, key


def test_each_risk_has_its_effect_averaged_over_both_orders():
    steps = steps_of(rbcrules.bridge(OLD, NEW))
    first, last = sqrt(600**2 + 400**2) - 500, 1000 - sqrt(300**2 + 800**2)
    assert steps["c1o"]["acl"] == pytest.approx((first + last) / 4 * 1e6, abs=1)
    assert steps["c1o"]["acl"] + steps["c1cs"]["acl"] == 250e6
    assert steps["c4a"]["acl"] == 10e6
    # The ACL goes from 270 to 530 million.
    assert steps["c4a"]["rbc_ratio"] == pytest.approx((2700 / 530 - 10) * 10 / 260)
    assert steps["capital"]["rbc_ratio"] == pytest.approx(1540 / 530)
    assert [steps[kind]["acl"] for kind in ("rules", "capital", "unexplained")] == [0, 0, 0]


def test_the_same_business_in_a_later_year_is_all_rules():
    # 2024-13-CA raises the factor on receivables from 0.015 to 0.016.
    old = {"year": 2023, "receivables_for_securities_value": 1e9, "tac": 1e8}
    steps = steps_of(rbcrules.bridge(old, {**old, "year": 2024}))
    assert steps["rules"]["acl"] == pytest.approx(1e6 * (1 - 0.1575) * 1.03 / 2, abs=1)
    assert set(steps) == {"rules", "capital", "unexplained"}


@pytest.mark.parametrize("filed", [(280e6, 520e6), (20e6, 900e6), (700e6, 100e6)])
def test_it_runs_from_filed_to_filed_and_says_what_is_left(filed):
    old, new = {**OLD, "filed_acl": filed[0]}, {**NEW, "filed_acl": filed[1], "filed_tac": 4.3e9}
    for first, last in ((old, new), ({**new, "year": 2023}, old)):
        assert_adds_up(rbcrules.bridge(first, last).to_json())
    bridge = rbcrules.bridge(old, new)
    assert (bridge.start.acl.value, bridge.end.ratio.value) == (filed[0], 4.3e9 / filed[1])
    left = steps_of(bridge)["unexplained"]
    assert left["acl"] == filed[1] - filed[0] - 260e6
    assert left["acl"] * left["rbc_ratio"] < 0


def test_a_charge_outside_the_risks_is_business():
    steps = steps_of(rbcrules.bridge(OLD, {**OLD, "year": 2025, "primary_security_shortfall": 7e6}))
    assert (steps["business"]["acl"], steps["unexplained"]["acl"]) == (7e6, 0)


def test_without_capital_only_the_acl_is_bridged():
    old, new = ({k: v for k, v in year.items() if k != "tac"} for year in (OLD, NEW))
    bridge = rbcrules.bridge(old, new)
    assert {step["rbc_ratio"] for step in steps_of(bridge).values()} == {None}
    page = renderers.render(rbcrules.report(bridge), "html").decode()
    assert "The ACL went from 270,000,000 in 2024 to 530,000,000 in 2025." in page


@pytest.mark.parametrize("estimated", [("old",), ("new",), ("old", "new")])
def test_estimated_steps_are_marked_ranged_and_rounded_and_still_add_up(estimated):
    years = {"old": {**OLD, "filed_acl": 270e6}, "new": {**NEW, "filed_acl": 530e6}}
    for year in map(years.get, estimated):
        amounts = {risk: year.pop(risk) for risk in ("c1o", "c1cs")}
        year["estimates"] = {
            risk: {"low": n * 0.7, "central": n * 0.97, "high": n * 1.2}
            for risk, n in amounts.items()
        }
    bridge = rbcrules.bridge(*years.values())
    assert_adds_up(bridge.to_json())
    steps = steps_of(bridge)
    low, high = steps["c1o"]["change_range"]["acl"].values()
    assert low < steps["c1o"]["acl"] < high and high - low > 10e6
    assert steps["c1o"]["marks"]["acl"] == "est." and steps["capital"]["marks"] == {}
    page = renderers.render(rbcrules.report(bridge), "markdown").decode()
    assert f"{steps['c1o']['acl']:,}" not in page and "000,000 est." in page


def test_the_years_come_from_both_files_in_any_order():
    (found,) = run_json("bridge", INSURER, EARLIER)["results"]
    assert_adds_up(found)
    assert [(y["year"], y["acl"]) for y in found["history"][:4]] == [
        (2020, 176e6),
        (2021, 188e6),
        (2022, 197e6),
        (2023, 204e6),
    ]
    assert [year["filed"] for year in found["history"][3:]] == [True, False]
    assert "from 458% in 2023 to 537% in 2024" in words("bridge", EARLIER, INSURER)


def test_a_restated_year_is_reported():
    old = {**OLD, "filed_acl": 270e6}
    for acl, codes in ((270e6, []), (275e6, ["restated"])):
        bridge = rbcrules.bridge(old, {**NEW, "acl_prior_1": acl, "tac_prior_1": 2.7e9})
        assert [n.code for n in bridge.notices if n.code == "restated"] == codes


def test_the_table_is_the_same_as_a_frame_and_a_csv():
    frame = rbcrules.bridge(EARLIER, insurer()).to_frame()
    text = run("bridge", EARLIER, INSURER, "--format", "csv").stdout
    rows = list(csv.DictReader(io.StringIO(text.lstrip("\ufeff"))))
    assert [float(row["acl"]) for row in rows] == list(frame["acl"])
    assert frame["acl"][:-1].sum() == frame["acl"].iloc[-1]
    assert (frame["kind"].iloc[0], frame["kind"].iloc[-1]) == ("from", "to")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ({}, {"company": "B"}, "A and B are different companies"),
        ({"naic_code": "11111"}, {"naic_code": "22222"}, "are different companies"),
        ({}, {"year": 2024}, "it is for 2024, and so is"),
        ({}, {"year": None}, "which year"),
    ],
)
def test_only_two_years_of_one_company_are_taken(old, new, cause):
    with pytest.raises(rbcrules.RbcError, match=cause):
        rbcrules.bridge(OLD | old, NEW | new)


def test_a_renamed_company_is_known_by_its_code():
    code = {"naic_code": "11111"}
    assert rbcrules.bridge(OLD | code, NEW | code | {"company": "B"}).company_name == "B"


def test_one_year_is_refused():
    assert "needs two years" in refusal("bridge", INSURER)

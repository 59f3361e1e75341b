"""A what-if, held against the decimal reference on a file that has been edited to match."""

import pytest

import rbcrules
from tests.support.by_hand import RISKS, by_hand
from tests.support.notices import codes

M = 10**6
BONDS = {"year": 2025, "bonds_long_2b": 400 * M, "bond_issuers": 60, "tac": 90 * M}
TOTALS = {"year": 2025, "c1o": 300 * M, "c1cs": 150 * M, "c2": 80 * M, "tac": 1200 * M}


def holdings(*values):
    rows = [
        {"issuer": f"Issuer {at}", "designation": "2.B", "value": value}
        for at, value in enumerate(values, 1)
    ]
    return {"year": 2025, "holdings": rows, "tac": 90 * M}


@pytest.mark.parametrize("spec", ["2020", "2025", "2025+2025-13-L"])
def test_a_trade_gives_what_the_reference_gives_for_the_edited_file(spec):
    company = {"year": int(spec[:4]), "bonds_long_2b": 300 * M, "bonds_long_4b": 5 * M}
    company |= {"bond_issuers": 40, "life_premiums": 80 * M, "c1cs": 9 * M, "c3a": 7 * M}
    changes = ["bonds_long_2b-=100e6", "bonds_long_4b += 100,000,000", "life_premiums*=150%"]
    edited = company | {"bonds_long_2b": 200 * M, "bonds_long_4b": 105 * M, "bond_issuers": 75}
    edited["life_premiums"] = 120 * M
    case = rbcrules.whatif(company, [*changes, "bond_issuers=75"], spec).cases[0]
    before, after = by_hand(company, spec), by_hand(edited, spec)
    for id_ in ("acl", "operational_risk", *RISKS):
        assert (case.after[id_], case.change[id_]) == (after[id_], after[id_] - before[id_]), id_


def test_several_rulesets_are_side_by_side_and_a_mapping_gives_new_values():
    plan = rbcrules.whatif(TOTALS, {"c1cs": 200 * M}, ["2025", "+2025-13-L"])
    expected = [by_hand(TOTALS | {"c1cs": 200 * M}, s)["acl"] for s in ("2025", "2025+2025-13-L")]
    assert [case.after["acl"] for case in plan.cases] == expected
    with pytest.raises(AttributeError, match=r"\.cases\[0\]\.after"):
        plan.after  # noqa: B018


def test_a_dividend_comes_out_of_surplus_and_moves_the_action_level():
    company = {"c0": 100 * M, "capital_and_surplus": 300 * M, "avr": 20 * M}
    plan = rbcrules.whatif(company, ["tac-=230e6"], "2025")
    assert (plan.after["capital_and_surplus"], plan.after["tac"]) == (70 * M, 90 * M)
    assert (plan.before.action_level, plan.after.action_level) == ("none", "company")


def test_tax_moves_with_a_pre_tax_total():
    company = {"year": 2025, "c1o_pretax": 100 * M, "c1o_tax": 16 * M}
    plan = rbcrules.whatif(company, ["c1o_pretax*=2"])
    assert plan.after["c1o"] == 168 * M
    assert "tax-follows" in codes(plan.after)


def test_a_filed_total_beside_its_detail_does_not_hold_the_change_back():
    filed = BONDS | {"acl": float(by_hand(BONDS, "2025")["acl"])}
    edited = BONDS | {"bonds_long_2b": 500 * M}
    assert (
        rbcrules.whatif(filed, "bonds_long_2b+=1e8").after["acl"] == by_hand(edited, "2025")["acl"]
    )


@pytest.mark.parametrize(
    ("change", "total", "expected"),
    [
        # 21% tax on common stock; 30% of private stock, before that tax.
        ("common_stock+=100e6", "c1cs", 229 * M),
        ("common_stock_private_value-=100e6", "c1cs", 126_300_000),
    ],
)
def test_a_change_beneath_a_total_is_carried_into_it(change, total, expected):
    plan = rbcrules.whatif(TOTALS, [change])
    assert plan.after[total] == expected
    is_rbc = "_value" not in change
    assert codes(plan) == ["carried", *["rbc-amount"] * is_rbc]


@pytest.mark.parametrize(
    ("company", "change", "words"),
    [
        (TOTALS, "bonds_long_2b+=1e8", "part of c1o"),  # the size factor is unknown
        (TOTALS, "capital_and_surplus-=5", "Vary tac"),  # it limits any capital notes
        (TOTALS, "common_stock*=2", "part of c1cs"),
        (TOTALS, "common_stock=5", "what it is now is unknown"),
        (TOTALS, "common_stock-=200e6", "would leave it at -8,000,000"),
        (BONDS, "c1o+=5", "worked out from detail"),
        (BONDS, "bonds_long_2b-=400000001", "would leave it at -1"),
        (BONDS, "bonds_long_2b*=-1", "would leave it at -400,000,000"),
        (BONDS, "bonds_lng_2b+=1", "bonds_long_2b"),
        (BONDS, "bonds_long_2b 5", "bonds_long_2b+=100e6"),
        (BONDS, "bonds_long_2b==5", "bonds_long_2b+=100e6"),
        (BONDS, "bonds_long_2b/=2", "bonds_long_2b+=100e6"),
        (BONDS, "bonds_long_2b+=lots", "bonds_long_2b+=100e6"),
        ({"c0": M}, "tac-=5", "does not give tac"),
        (holdings(M), "holdings.7.value=0", "no row of holdings is 7"),
        (holdings(M), "holdings.1.valu=0", "value"),
        (holdings(M), "holdings.1.value-=2e6", "would leave it at -1,000,000"),
        (holdings(M), "holdings.1.designation=9.Z", "9.Z"),
        (BONDS, "holdings.1.value=0", "no holdings rows"),
    ],
)
def test_refusals(company, change, words):
    with pytest.raises(rbcrules.RbcError) as error:
        rbcrules.whatif(company, [change])
    assert words in str(error.value)


def test_all_of_a_holding_may_be_sold_and_capital_may_go_negative():
    after = rbcrules.whatif(BONDS | {"c0": M}, ["bonds_long_2b-=400e6", "tac-=91e6"]).after
    assert (after["bonds_long_2b"], after["tac"]) == (0, -M)


def same_figures(plan, edited):
    expected = rbcrules.calculate(edited)
    return dict(plan.after) == dict(expected)


def test_a_change_to_a_line_of_holdings_is_spread_over_its_rows():
    plan = rbcrules.whatif(holdings(10 * M, 30 * M), ["bonds_long_2b+=20e6"])
    assert same_figures(plan, holdings(15 * M, 45 * M))
    assert "over its 2 rows" in plan.notices[0].message


@pytest.mark.parametrize("line", ["bonds_long_3a", "bonds_short_1c", "bonds_short_exempt"])
def test_a_line_with_no_rows_gets_one(line):
    plan = rbcrules.whatif(holdings(10 * M), [f"{line}+=5e6"])
    assert (plan.after[line], plan.after["all_bonds"]) == (5 * M, 15 * M)
    assert plan.after["bond_issuers"] == (1 if "exempt" in line else 2)


def test_selling_an_issuer_moves_the_size_factor():
    values = [M] * 60
    plan = rbcrules.whatif(holdings(*values), ["holdings.issuer 60.value=0"])
    # The first 50 issuers weigh 2.40 each, and the next 50 weigh 1.53.
    assert plan.after["bond_size_factor"] == pytest.approx((50 * 2.40 + 9 * 1.53) / 59)


def test_a_downgrade():
    plan = rbcrules.whatif(holdings(10 * M, 30 * M), ["holdings.2.designation=NAIC 3A"])
    assert (plan.after["bonds_long_2b"], plan.after["bonds_long_3a"]) == (10 * M, 30 * M)


def test_a_change_that_moves_nothing_says_so():
    plan = rbcrules.whatif(BONDS, ["bonds_long_exempt+=1e6"])
    assert codes(plan) == ["flat"]


def test_an_input_that_only_one_ruleset_has():
    old, new = rbcrules.whatif(BONDS, ["clo_2b+=1e8"], ["2025", "2026"]).cases
    assert codes(old) == ["flat", "unused-input"]
    assert codes(new) == ["reclassified"]
    assert new.after["acl"] == by_hand(BONDS | {"clo_2b": 100 * M}, "2026")["acl"]


@pytest.mark.parametrize(("share", "is_estimate"), [(1.0, False), (0.5, True)])
def test_the_change_itself_does_not_make_a_filed_acl_unreconciled(share, is_estimate):
    filed = BONDS | {"filed_acl": float(by_hand(BONDS, "2025")["acl"]) * share}
    plan = rbcrules.whatif(filed, ["bonds_long_2b*=3"])
    assert ("est." in plan.after.marked("acl")) is is_estimate


@pytest.mark.parametrize("count", [30, 300])
def test_a_changed_row_gives_what_a_file_with_that_row_gives(count):
    """The work on the other rows and fields is reused, in lists and in arrays."""

    def company(**first):
        rows = [
            {"cusip": f"{0x1000AA + at:06X}AA1", "designation": "2.B", "value": 1e6 + at}
            for at in range(count)
        ]
        return {"year": 2025, "tac": 1e8, "holdings": [rows[0] | first, *rows[1:]]}

    for name, value in (("value", 9e7), ("designation", "5.A"), ("cusip", "1000ABAB1")):
        plan = rbcrules.whatif(company(), f"holdings.1.{name}={value}")
        assert plan.after.acl == rbcrules.calculate(company(**{name: value})).acl != plan.before.acl

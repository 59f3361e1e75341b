"""Rows of bond holdings are the whole detail of LR002."""

import pytest

import rbcrules
from tests.support.notices import codes

M = 10**6


def bonds(count, designation="2.B", value=M, **flags):
    return [
        {"cusip": f"{n + 100_000}AA{n % 10}", "designation": designation, "value": value, **flags}
        for n in range(count)
    ]


@pytest.mark.parametrize("count", [1, 100, 1_000])
def test_rows_give_the_same_acl_as_the_typed_amounts(count):
    same = {"year": 2025, "asset_concentration": 0}
    typed = rbcrules.calculate(same | {"bonds_long_2b": 100 * M, "bond_issuers": count})
    rows = rbcrules.calculate(same | {"holdings": bonds(count, value=100 * M // count)})
    assert (rows["acl"], rows["bond_issuers"]) == (typed["acl"], count)
    # 100 million x 0.01523 x the size factor of 2.4 x (1 - 0.168) x 1.03 / 2
    assert count > 1 or rows["acl"] == 1_566_180


@pytest.mark.parametrize(
    "false", ["bonds_long_2b", "bonds_long_2", "bonds_long_3a", "all_bonds", "c1o"]
)
def test_a_false_amount_beside_rows_is_refused(false):
    with pytest.raises(rbcrules.RbcError, match=f"{false} .* is given as 7,000,000"):
        rbcrules.calculate({"holdings": bonds(5), false: 7 * M})


def test_a_true_subtotal_beside_rows_ties():
    result = rbcrules.calculate({"holdings": bonds(5), "bonds_long_2": 5 * M})
    assert [(tie.id, tie.ties) for tie in result.tie_out] == [("bonds_long_2", True)]


def test_flags_send_each_row_to_its_line():
    rows = [
        *bonds(1, "1.A", 1 * M, exempt=True),
        *bonds(1, "exempt", 2 * M, short_term=True),
        *bonds(1, "1.A", 4 * M, agency=True),
        *bonds(1, "3.B", 8 * M, short_term=True),
        *bonds(1, "3.B", 16 * M, clo=True),
        *bonds(1, "3.B", 32 * M, clo=True, thin=True),
    ]
    result = rbcrules.calculate({"holdings": rows}, "2026")
    lines = "bonds_long_exempt bonds_short_exempt agency_bonds bonds_short_3b bonds_long_3b"
    lines += " clo_3b clo_thin_3b"
    assert [result[id_] / M for id_ in lines.split()] == [1, 2, 4, 8, 48, 48, 32]


def test_issuers_are_counted_by_name_or_else_by_six_characters_of_the_cusip():
    row = {"designation": "1.B", "value": M}
    rows = [
        row | {"cusip": "037833AA1"},
        row | {"cusip": "037833BB2"},
        row | {"cusip": "11111#AA1", "issuer": "Birch"},
        row | {"cusip": "22222@AA1", "issuer": "BIRCH"},
        row | {"cusip": "333333AA1", "agency": True},
        row | {"cusip": "444444AA1", "exempt": True},
        row,
        row,
    ]
    result = rbcrules.calculate({"holdings": rows})
    assert result["bond_issuers"] == 4
    assert any("neither a CUSIP nor an issuer: 2" in notice.message for notice in result.notices)
    assert rbcrules.calculate({"holdings": rows, "bond_issuers": 70})["bond_issuers"] == 70


def test_treasuries_that_are_not_marked_exempt_are_pointed_out_in_dollars():
    treasury = {"cusip": "912828YD6", "designation": "1.A", "value": 3 * M}

    def said(*rows):
        return " ".join(n.message for n in rbcrules.calculate({"holdings": list(rows)}).notices)

    assert "$3,000,000 of holdings have Treasury CUSIPs" in said(treasury, *bonds(2, "1.A"))
    assert "Treasury" not in said(treasury | {"exempt": True}, *bonds(2, "1.A"))


def test_rows_that_say_nothing_of_clos_leave_room_for_typed_ones_or_are_warned_of():
    company = {"year": 2025, "holdings": bonds(5)}
    assert rbcrules.calculate(company | {"clo_2b": 2 * M}, "2026")["clo_2b"] == 2 * M
    assert "missing-input" in codes(rbcrules.calculate(company, "2026"))
    flagged = {"year": 2025, "holdings": bonds(5, clo=True)}
    assert "missing-input" not in codes(rbcrules.calculate(flagged, "2026"))


def test_a_released_version_says_prominently_that_it_has_no_place_for_holdings():
    result = rbcrules.calculate({"holdings": bonds(5), "c0": M}, "2025.0.0")
    assert (result.notices[0].code, result.notices[0].severity) == ("unused-input", "prominent")


def test_rulesets_that_share_their_work_give_what_each_gives_alone():
    designations = ["1.B", "2.B", "3.A", "4.C", "6"]
    bonds = [
        {"cusip": f"{n % 70 + 1:06}AA1", "designation": designations[n % 5], "value": 1e6 + n * n}
        | {"clo": n % 3 == 0}
        for n in range(300)
    ]
    company, years = {"year": 2020, "tac": 1e9, "holdings": bonds}, ["2020", "2021", "2026"]
    together = rbcrules.compare(company, *years).results
    assert list(map(dict, together)) == [dict(rbcrules.calculate(company, year)) for year in years]
    assert len({result["asset_concentration"] for result in together}) == 3

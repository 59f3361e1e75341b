"""A row that restates other rows is never counted twice, and no bond is lost for adding up."""

import random

import pytest

import rbcrules
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.reading import read_file
from tests.company.test_exports import company, faults, notices
from tests.support.company_files import VOCABULARY, read, write

HEADER = ["CUSIP", "Description", "NAIC Designation", "BACV"]
M = 1_000_000
ALDER, BIRCH, CEDAR = "00912XAA1", "123456AA5", "765432AA0"
LOT_1, LOT_2 = [ALDER, "Alder lot 1", "1.F FE", 5 * M], [ALDER, "Alder lot 2", "1.F FE", 3 * M]
OTHERS = [[BIRCH, "Birch", "2.B FE", 4 * M], [CEDAR, "Cedar", "3.A FE", 2 * M]]
BONDS = [LOT_1, LOT_2, *OTHERS]


def values(found):
    return [row["value"] for row in found["holdings"]]


def levels(summary, lot):
    return [
        ["Level", *HEADER],
        [summary, ALDER, "Alder", "1.F FE", 8 * M],
        *([lot, ALDER, "Alder", "1.F FE", each * M] for each in (5, 3)),
        *([level, *bond] for bond in OTHERS for level in (summary, lot)),
    ]


BY_DESIGNATION = [["", "", "1.F", 8 * M], ["", "", "2.B", 4 * M], ["", "", "3.A", 2 * M]]
SETTLED = {
    "a subtotal keeps its CUSIP": [
        HEADER,
        LOT_1,
        LOT_2,
        [ALDER, "Subtotal", "1.F", 8 * M],
        *OTHERS,
    ],
    "a total of all keeps the last CUSIP": [HEADER, *BONDS, [CEDAR, "Total", "3.A", 14 * M]],
    "positions above lots": levels("Summary", "Lot"),
    "positions under any name": levels("P", "L"),
    "positions with no name": levels("", ""),
    "unlabelled, after each designation": [
        *(HEADER, LOT_1, LOT_2, BY_DESIGNATION[0]),
        *(OTHERS[0], BY_DESIGNATION[1], OTHERS[1], BY_DESIGNATION[2], ["", "", "", 14 * M]),
    ],
    "unlabelled, at the foot": [HEADER, *BONDS, *BY_DESIGNATION],
    "unlabelled, at the head": [HEADER, *BY_DESIGNATION, *BONDS],
    "a heading with its amount": [HEADER, ["", "Utilities", "", 8 * M], *BONDS],
    "carried forward": [
        *(HEADER, LOT_1, LOT_2, ["", "Carried forward", "", 8 * M]),
        *(["", "Brought forward", "", 8 * M], *OTHERS, ["", "Carried forward", "", 14 * M]),
    ],
}


@pytest.mark.parametrize("layout", SETTLED)
def test_rows_that_restate_others_are_left_out(tmp_path, layout):
    found = company(tmp_path, SETTLED[layout])
    assert values(found) == [5 * M, 3 * M, 4 * M, 2 * M]
    assert notices(found)["subtotal-rows"].severity != "prominent"


@pytest.mark.parametrize(
    "row", [[ALDER, "Alder holding", "1.F", 8 * M], ["", "Utilities", "1.F", 8 * M]]
)
def test_what_arithmetic_cannot_settle_is_refused_by_its_rows(tmp_path, row):
    (fault,) = faults(tmp_path, [HEADER, LOT_1, LOT_2, row, *OTHERS])
    assert "row 4: The row equals the sum of rows 2, 3" in fault and '"Description"' in fault


def test_a_match_to_many_digits_is_no_chance(tmp_path):
    rows = [[ALDER, "Alder", "1.F", 5_012_347], [BIRCH, "Birch", "1.F", 2_987_111]]
    found = company(tmp_path, [HEADER, *rows, ["", "Utilities", "1.F", 7_999_459], OTHERS[1]])
    assert values(found) == [5_012_347, 2_987_111, 2 * M]
    assert notices(found)["subtotal-rows"].severity == "warning"
    found = company(tmp_path, [HEADER, *rows, ["", "Utilities", "1.F", 7_999_461], OTHERS[1]])
    assert len(values(found)) == 4


def test_a_total_that_copies_the_row_above_it_is_refused_if_its_digits_match(tmp_path):
    rows = [[ALDER, "Alder", "1.F", 5_012_347], [BIRCH, "Birch", "1.F", 2_987_111]]
    (fault,) = faults(tmp_path, [HEADER, *rows, [*rows[1][:3], 7_999_458], OTHERS[1]])
    assert "row 4: The row equals the sum of rows 2, 3" in fault


HONEST = {
    "its own CUSIP": [LOT_1, LOT_2, ["00912XAB9", "Alder", "1.F", 8 * M]],
    "numbered lots": [LOT_1, LOT_2, [ALDER, "Alder lot 3", "1.F", 8 * M], *OTHERS],
    "equal lots": [LOT_1, LOT_1, *OTHERS],
    "equal lots in two books": [[ALDER, book, "1.F", M] for book in ("Life", "Annuity")] + OTHERS,
    "an issuer called Total": [[BIRCH, "Total Capital SA", "1.F", M]] * 2 + [LOT_1],
    "a private placement": [*OTHERS, ["", "Dogwood", "3.A", 2 * M]],
    "names alone": [
        ["", name, "1.A", n * M] for name, n in zip("ABCD", (5, 5, 10, 20), strict=True)
    ],
    "no names": [["", "", "1.A", n * M] for n in (1, 1, 2, 4, 4)],
}


@pytest.mark.parametrize("layout", HONEST)
def test_bonds_that_happen_to_add_up_are_kept(tmp_path, layout):
    assert values(company(tmp_path, [HEADER, *HONEST[layout]])) == [r[3] for r in HONEST[layout]]


def test_a_company_files_own_rows_are_marked_and_never_refused(tmp_path):
    rows = [["cusip", "designation", "value"], *([ALDER, "1.F", n * M] for n in (5, 3, 8))]
    path = write(tmp_path, {"Company": [["tac", 5]], "Holdings": rows})
    (found,) = read_file(path, VOCABULARY)
    assert values(found) == [5 * M, 3 * M, 8 * M]
    assert notices(found)["rows-may-be-totals"].severity == "prominent"


def test_a_row_that_needs_no_designation_is_no_total_for_lacking_one(tmp_path):
    rows = (
        "issuer,asset_class,designation,value\nA,bonds,5.A,9\nC,ba_other,,9\nC,mortgages_cm1,,9\n"
    )
    given = {"concentrations": write(tmp_path, rows, "c.csv")}
    (found,) = rbcrules.read_companies(write(tmp_path, "year,2025\n"), schedules=given)
    assert len(found["concentrations"]) == 3
    rows = [[*HEADER, "Exempt"], [*LOT_1, ""], [*LOT_2, ""], ["", "Bills", "", 8 * M, "Yes"]]
    assert "may be a total" in faults(tmp_path, rows)[0]


def random_bonds(rng, is_round, issuers):
    """Lots, in groups by bond."""
    groups = []
    for number in range(issuers):
        name = "".join(rng.choices("bcdfghklmnprvw", k=6)).title()
        bond = [f"{100_000 + number}AA1", name, rng.choice(["1.A", "1.F", "2.B"])]
        amounts = [rng.randint(1, 6) * M if is_round else rng.randint(M, 9 * M) for _ in range(3)]
        groups.append([[*bond, amount] for amount in amounts[: rng.randint(1, 3)]])
    return groups


LABELS = ["", "Subtotal", "Total {}", "{} Total", "Position", "Zwischensumme", "Together", "{}"]


@pytest.mark.parametrize("is_round", [False, True])
def test_subtotals_at_random_change_nothing_or_are_refused(tmp_path, is_round):
    was_read = 0
    for seed in range(100):
        rng = random.Random(seed)
        groups = random_bonds(rng, is_round, rng.randint(2, 12))
        label, above = rng.choice(LABELS), rng.random() < 0.3
        has_cusip, has_designation = rng.random() < 0.5, rng.random() < 0.7
        rows = []
        for lots in groups:
            cusip, name, designation, _ = lots[0]
            total = [cusip * has_cusip, label.format(name), designation * has_designation]
            # One row that equals another may be an equal lot, which has a test of its own.
            totals = [[*total, sum(lot[3] for lot in lots)]] * (
                len(lots) > 1 and rng.random() < 0.6
            )
            rows += [*totals, *lots] if above else [*lots, *totals]
        plain = [lot[3] for lots in groups for lot in lots]
        rows += [["", rng.choice(["", "Grand total", "All"]), "", sum(plain)]] * rng.randint(0, 1)
        try:
            assert values(company(tmp_path, [HEADER, *rows])) == plain, seed
            was_read += 1
        except CompanyError as error:
            assert "equals the sum of rows" in str(error), seed
    assert was_read > 50


def test_round_amounts_at_random_lose_no_bond(tmp_path):
    was_read = 0
    for seed in range(100):
        rng = random.Random(seed)
        rows = [lot for lots in random_bonds(rng, True, rng.randint(3, 60)) for lot in lots]
        share = rng.choice([0, 0.1, 1])
        rows = [["" if rng.random() < share else cusip, *rest] for cusip, *rest in rows]
        try:
            assert values(company(tmp_path, [HEADER, *rows])) == [row[3] for row in rows], seed
            was_read += 1
        except CompanyError as error:
            assert "may be a total" in str(error), seed
    assert was_read > 70


@pytest.mark.parametrize("names", [("D Part 1 Sec 1", "D Part 1 Sec 2"), ("ICO", "ABS")])
def test_both_sections_of_schedule_d_are_read(tmp_path, names):
    book = {names[0]: [HEADER, *BONDS[:3]], names[1]: [[*HEADER, "CLO"], [*BONDS[3], "No"]]}
    found = company(tmp_path, book)
    assert sum(values(found)) == 14 * M
    shown = [notice.in_words for notice in found.notices if notice.severity == "warning"]
    assert f"{names[0]}, total value 12,000,000" in shown[0] and "value 2,000,000" in shown[1]
    assert sum(values(read(tmp_path, {"Company": [["tac", 5]], **book})[0])) == 14 * M


@pytest.mark.parametrize(
    ("name", "rows", "severity"),
    [
        ("Private", [HEADER, BONDS[3]], "prominent"),
        ("Continued", [BONDS[3]], "prominent"),
        ("Private", [HEADER[1:], BONDS[3][1:]], "prominent"),
        ("Notes", [HEADER, BONDS[3]], "prominent"),
        ("Largest", [HEADER, BONDS[0]], "warning"),
        ("Summary", [HEADER[2:], ["1.F", 8 * M]], "warning"),
    ],
)
@pytest.mark.parametrize("first", ["Holdings", "Public"])
def test_bonds_left_on_another_sheet_mark_the_figure(tmp_path, first, name, rows, severity):
    book = {first: [[*HEADER, "Exempt"], *([*bond, "No"] for bond in BONDS[:3])], name: rows}
    assert notices(company(tmp_path, book))["sheet-ignored"].severity == severity


@pytest.mark.parametrize(
    ("heading", "usual", "odd"),
    [
        ("Long/Short", "Long", "Short"),
        ("L/S", "L", "S"),
        ("Status", "Held", "Sold"),
        ("Position Status", "Open", "Matured"),
        ("Disposal Date", "", "2025-03-01"),
    ],
)
def test_a_bond_that_is_not_owned_gets_a_notice(tmp_path, heading, usual, odd):
    rows = [[*HEADER, heading], [*OTHERS[0], usual]]
    assert "column-ignored" not in notices(company(tmp_path, rows))
    said = notices(company(tmp_path, [*rows, [*OTHERS[1], odd]]))["column-ignored"].message
    assert f'"{odd}" under "{heading}"' in said


@pytest.mark.parametrize("number", ["123456", "012345", "12345"])
def test_an_issuers_number_is_not_padded_into_a_cusip(tmp_path, number):
    (fault,) = faults(tmp_path, [HEADER, [number, "Alder", "1.F", M]])
    assert "too short for a CUSIP" in fault and "head it issuer" in fault


def test_a_cusip_that_lost_three_zeros_or_its_check_digit_is_restored(tmp_path):
    found = company(
        tmp_path, [HEADER, ["361105", "AAR", "1.F", 1], ["03783310", "Apple", "1.A", 5]]
    )
    assert [row["cusip"] for row in found["holdings"]] == ["000361105", "037833100"]


@pytest.mark.parametrize(
    "typed", ["3A (BB+)", "3.A(BB+)", "3.A FE (BB+)", "3A (Ba1)", "3.A BB+", "3.A (BB+/Ba1)"]
)
def test_a_rating_after_a_designation(tmp_path, typed):
    assert company(tmp_path, [HEADER, [ALDER, "", typed, 1]])["holdings"][0]["designation"] == "3.A"


@pytest.mark.parametrize(
    "heading",
    ["BACV $'000", "BACV USD '000", "BACV ($K)", "BACV in $000s", "$000 BACV", "BACV_000s"],
)
def test_a_heading_in_thousands_asks_for_units(tmp_path, heading):
    rows = [[*HEADER[:3], heading], [ALDER, "Alder", "1.F", 5000]]
    (fault,) = faults(tmp_path, rows)
    assert "--units thousands" in fault
    assert values(company(tmp_path, rows, units="thousands")) == [5 * M]

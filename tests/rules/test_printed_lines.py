"""Line numbers, references and factors typed from the printed blanks, against the patched chain.

2021 is from the Working Group's materials for April 7, 2022, and 2024 from the blanks in proposals
2025-13-L and 2025-01-L and the exposure of October 16, 2025.
"""

import pytest

import rbcrules
from rbcrules.rules.model.printed import printed_page

OPTION_2 = "2021+2022-mortality-option-2"
# A line's number, then words from its caption, then the end of its source.
LINES = {
    ("2021", "LR025"): """
        1 | Ordinary Life In Force | Column 4 Line 23 x 1000
        2 | Ordinary Life Reserves | Exhibit 5 Column 4 Line 0199999
        3 | Industrial Life In Force | Column 2 Line 23 x 1000
        4 | Industrial Life Reserves | Exhibit 5 Column 3 Line 0199999
        5 | Ordinary Life Separate Accounts | Exhibit 3 Column 3 Line 0199999
        8 | Net Amount at Risk | (1) + (3) + (7) - (2) - (4) - (5) - (6)
        9 | Group Life In Force | Column 9 Line 23 x 1000
        10 | Group FEGLI | Column 4 Line 43 x 1000
        13 | Credit Life In Force | Column 6 Line 23 x 1000
        15 | Credit SGLI | Column 2 Line 44 x 1000
        20 | Net Amount at Risk | (10) - (11) - (12) - (14) - (15) - (16) - (17) - (18)
        21 | FEGLI/SGLI In Force | Line 43 and 44 x 1000
        22 | Total Life | (20) + (21)""",
    ("2021", "LR030"): """
        001 | Long-term Bonds – NAIC 1 | Column (3) Line (2.8)
        015 | Bond Reduction | LR002 Bonds Column (2) Line (19)
        022 | Total Commercial Mortgages | LR004 Mortgages Column (6) Line (9)
        036 | Mortgage Reduction | Column (6) Line (29)
        055 | Investment Real Estate | LR007 Real Estate Column (3) Line (9)
        084 | Other BA Assets Reduction | Column (5) Line (54)
        091 | Asset Concentration | Line (62) Grand Total Page
        106 | Property and Casualty Insurers not Subject | Column (4) Line (11)
        109 | Subtotal for C-1o | (069), (077), (084), (089), (100)
        118 | Canadian | Column (4) Line (8)
        120 | Subtotal for C-0 | (111)
        128 | NAIC 01 Working Capital | Line (51.1)
        132 | Total for C-1cs | (123)
        135 | Life Insurance C-2 | LR025 Life Insurance Column (2) Line (8)
        136b | Longevity C-2 | LR025-A Longevity Risk Column (2) Line (5)
        139 | Total C-2 | L(136b)]]
        140 | Interest Rate Risk | Column (3) Line (36)
        145 | Total | (109) + (120) + (132) + (139) + (140) + (141) + (142) + (143) + (144)""",
    ("2021", "LR031"): """
        3 | Health Insurers Directly and Indirectly | Column (4) Line (3)
        8 | Off-Balance Sheet | Column (5) Line (34)
        10 | (C-0) Tax Effect | Column (2) Line (120)
        11 | Net (C-0) | Line (9) - Line (10)
        19 | (C-1cs) Tax Effect | Column (2) Line (132)
        20 | Net (C-1cs) | Line (18) - Line (19)
        35 | Schedule BA Mortgages | Column (6) Line (23)
        40 | Total (C-1o) | Sum of Lines (21) through (39)
        41 | (C-1o) Tax Effect | Column (2) Line (109)
        43 | Individual and Industrial | Column (2) Line (8)
        44b | Longevity Risk | Column (2) Line (5)
        48 | (C-2) Tax Effect | Column (2) Line (139)
        63 | Net (C-4a) | Line (61) - Line (62)
        67 | C-0 + C-4a | [(L(42) + L(52))² + (L(20) + L(58))² + L(49)² + L(55)² + L(66)²]
        70 | Net Basic Operational | Line (68) - (Line (63) + Line (69)) (Not less than zero)
        73 | Times Fifty Percent | Line (72) x 0.50
        74 | Tax Sensitivity | [(L(40) + L(50))² + (L(18) + L(56))² + L(47)² + L(53)² + L(64)²]
        75 | Tax Sensitivity | Line (74) x 0.50""",
    (OPTION_2, "LR025"): """
        9 | Industrial Life Reserves | (4) + (5) + (6) + (7) - (8)
        12 | Pricing Flexibility In Force Reserves | Company Records *
        17 | Permanent Life Policies | (3) - (11) - (14)
        20 | Total Individual & Industrial Life | (13) + (16) + (19)
        27 | excluding FEGLI/SGLI | (21) + (22) - (23) - (24) - (25) - (26)
        42 | Total Group & Credit Life | (37) + (40) + (41)
        43 | Total Life | (20) + (42)""",
    ("2024", "LR025"): """
        1 | Life Net Amount at Risk | Company Records
        4 | Permanent Life Policies without | (1) - (2) - (3)
        5 | Total Individual & Industrial Life | (2) + (3) + (4)
        6 | Excluding FEGLI/SGLI | Company Records
        10 | Permanent Life Policies without | (6) - (7) - (8) - (9)
        11 | FEGLI/SGLI Life In Force | Line 43 and 44 x 1000
        12 | Total Group & Credit Life | (7) + (8) + (9) + (10) + (11)
        13 | Total Life | (5) + (12)""",
    ("2025", "LR025"): """
        1 | Life Net Amount at Risk | Line 10.02)]
        2 | with Pricing Flexibility | Line 10.08
        3 | Term Life Policies without | Line 10.14
        6 | Excluding FEGLI/SGLI | Line 10.16)]
        7 | 36 Months and Under | Line 10.22
        8 | Over 36 Months | Line 10.28
        9 | with Pricing Flexibility | Line 10.34""",
    ("2024", "LR030"): "138b | Longevity C-2 | LR025-A Longevity Risk Column (2) Line (5)",
    ("2024", "LR031"): """
        1 | Directly Owned Health | Column (4) Line (1)
        7 | Alien Insurers - Directly | Lines (9) + (10) + (11)
        8 | Alien Insurers - Indirectly | Lines (12) + (13) + (14)
        10 | Total (C-0) | Sum of Lines (1) through (9)
        11 | (C-0) Tax Effect | Column (2) Line (122)
        12 | Net (C-0) | Line (10) - Line (11)
        15 | Schedule BA Affiliated | Lines (49.2) + (51)
        20 | (C-1cs) Tax Effect | Column (2) Line (134)
        21 | Net (C-1cs) | Line (19) - Line (20)
        27 | Health Entities Not Subject to RBC | Column (4) Line (16)
        37 | Schedule BA Mortgages | Column (6) Line (24)
        42 | Total (C-1o) | Sum of Lines (22) through (41)
        43 | (C-1o) Tax Effect | Column (2) Line (110)
        45 | Individual and Industrial | Column (2) Line (5)
        46 | Group and Credit | Column (2) Line (12)
        46b | Longevity Risk | Column (2) Line (5)
        50 | (C-2) Tax Effect | Column (2) Line (141)
        53 | (C-3a) Tax Effect | Column (2) Line (142)
        69 | C-0 + C-4a | [(L(44) + L(54))² + (L(21) + L(60))² + L(51)² + L(57)² + L(68)²]
        72 | Net Basic Operational | Line (70) - (Line (65) + Line (71)) (Not less than zero)
        75 | Times Fifty Percent | Line (74) x 0.50
        76 | Tax Sensitivity | [(L(42) + L(52))² + (L(19) + L(58))² + L(49)² + L(55)² + L(66)²]
        77 | Tax Sensitivity | Line (76) x 0.50""",
    ("2024", "LR049"): """
        1 | C-0 Asset Risk | Column (1) Line (12)
        3 | C-1o Asset Risk | Column (1) Line (44)
        6 | All Other Reserves | (22) + (27) + (29) + (30) + (31) + (35)) x (1 - 0.21)
        10 | C-4b Business Risk | Column (1) Line (68)
        15 | Total Adjusted Capital | Column (2) Line (13)
        20 | RBC After Covariance | [(L(3) + L(19))² + (L(2) + L(8))² + L(4)² + L(7)² + L(10)²]""",
    ("2025+2025-13-L", "LR031"): """
        69 | Interest Rate² + Insurance² + Business² | 2 x 0.50 x L(81) x L(54)]
        76 | Tax Sensitivity | 2 x 0.50 x L(80) x L(52)]
        78 | Net Credit Risk Pre-Tax | [L(42)² + L(55)² + 2 x 0.25 x L(42) x L(55)]
        79 | Net Credit Risk Post-Tax | [L(44)² + L(57)² + 2 x 0.25 x L(44) x L(57)]
        80 | Net Equity Risk Pre-Tax | (19) + (58)
        81 | Net Equity Risk Post-Tax | (21) + (60)
        82 | Net Business Risk Pre-Tax | [L(63)² + L(66)²]
        83 | Net Business Risk Post-Tax | [L(65)² + L(68)²]""",
}


def lines_of(spec, page):
    return {line.number: line for line in printed_page(rbcrules.select(spec), page).lines}


@pytest.mark.parametrize(("spec", "page"), LINES)
def test_lines_are_where_the_blank_prints_them(spec, page):
    printed = lines_of(spec, page)
    for typed in LINES[spec, page].strip().splitlines():
        number, caption, source = typed.strip().split(" | ")
        assert caption in printed[number].caption, number
        assert printed[number].source.endswith(source), number


@pytest.mark.parametrize(
    ("spec", "page", "last", "lettered"),
    [
        ("2019", "LR030", 145, []),
        ("2021", "LR025", 22, []),
        ("2021", "LR030", 145, ["136b"]),
        ("2021", "LR031", 75, ["44b"]),
        (OPTION_2, "LR025", 43, []),
        ("2024", "LR025", 13, []),
        ("2024", "LR025-A", 5, []),
        ("2024", "LR030", 147, ["138b"]),
        ("2024", "LR031", 77, ["46b"]),
        ("2024", "LR049", 23, []),
        ("2025+2025-13-L", "LR031", 83, ["46b"]),
    ],
)
def test_no_line_is_missing_or_extra(spec, page, last, lettered):
    numbers = list(lines_of(spec, page))
    assert [int(number) for number in numbers if number.isdigit()] == list(range(1, last + 1))
    assert [number for number in numbers if not number.isdigit()] == lettered


def test_the_daggers_on_lr030():
    daggered = [int(n) for n, line in lines_of("2021", "LR030").items() if line.mark == "†"]
    assert daggered == [13, 14, 15, 36, 44, 49, 56, 61, 69, 77, 84, 89, 100, 111, 122, 123]


def test_the_tax_factors_on_lr030_keep_their_printed_digits():
    by_factor = {}
    for number, line in lines_of("2021", "LR030").items():
        for factor in line.factors.values():
            by_factor.setdefault(factor, []).append(int(number.rstrip("b")))
    assert by_factor.keys() == {"0.0000", "0.1575", "0.1680", "0.2100"}
    assert by_factor["0.0000"] == [59, 60, 119, 138, 141, 144]
    assert by_factor["0.1680"] == [1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 13, 17, 18]
    assert by_factor["0.1575"] == [
        *(*range(19, 36), *range(38, 43), 46, 47, 48, 51, 52, *range(63, 68), *range(71, 76)),
        *(79, 80, 82, 86, 87, 88, *range(91, 99), 102, 110, 128, 129),
    ]

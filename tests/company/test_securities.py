import pytest

from rbcrules.errors import CompanyError
from rbcrules.inputs.company.schedules.securities import check_digit, parse_cusip, parse_designation
from tests.support.company_files import DESIGNATIONS

SPELLINGS = {
    "1.A": ["1.A", "1A", "1a", "NAIC 1.A", "naic-1a", " 1 A ", "1-A", "1.A Z*", "1AFE", "1.A FM"],
    "1.F": ["1.F", "1F", "1.F FE", "1.FFE", "1.F.PL"],
    "1.G": ["1.G", "1.G GI", "1.G (FE)"],
    "2.B": ["2.B FE", "2.BFE", "2.B YE", "NAIC Designation Category 2.B", "2.B\xa0PL", "2.B E"],
    "6": ["6", 6, 6.0, "6.0", "6.", "6.*", "6*", "6.F", "6.None", "6. FE", "6FE", "NAIC 6", "6.Z"],
    "exempt": ["exempt", "EXEMPT", "Exempt obligations"],
    None: ["", None, "XXX", "-"],
}


@pytest.mark.parametrize("expected", SPELLINGS)
def test_a_designation_in_one_cell(expected):
    for typed in SPELLINGS[expected]:
        assert parse_designation([typed], DESIGNATIONS) == expected, typed


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([2, "B"], "2.B"),
        (["2.", ".b"], "2.B"),
        (["2", "2.B"], "2.B"),
        ([6, "*"], "6"),
        ([6, None], "6"),
    ],
)
def test_a_designation_in_two_cells(cells, expected):
    assert parse_designation(cells, DESIGNATIONS) == expected


@pytest.mark.parametrize(
    "typed", ["1", 2, "3.0", "NAIC 4", "1FE", "1.FE", "1 FM", "5GI", "2Z", "5*"]
)
def test_a_class_with_no_modifier_is_refused_and_a_symbol_is_no_modifier(typed):
    with pytest.raises(CompanyError, match=r"no modifier.*Give its category, \d\.A to"):
        parse_designation([typed], DESIGNATIONS)


@pytest.mark.parametrize(
    "typed", ["1.H", "2.D", "7", "0", "BBB", "A", "1.5", "6.5", "2.B+", "61", "NR"]
)
def test_what_is_no_designation_is_refused(typed):
    with pytest.raises(CompanyError, match="is not an NAIC designation"):
        parse_designation([typed], DESIGNATIONS)


@pytest.mark.parametrize("cells", [["1", "2.B"], ["2.A", "B"], ["exempt", "2.B"]])
def test_columns_that_disagree_are_refused(cells):
    with pytest.raises(CompanyError, match="disagree"):
        parse_designation(cells, DESIGNATIONS)


CUSIPS = {
    "037833100": [
        *("037833-10-0", "037833100", "37833100", 37833100, 37833100.0, "37,833,100"),
        *('="037833100"', "'037833100", "037833 10 0", "US0378331005"),
    ],
    "38259P508": ["38259p508", "38259P-50-8", "38259P50"],
    "12345#AA1": ["12345#-AA-1"],
    "G1234*A@7": ["G1234*-A@-7"],
    # The digits of 1, 2x2, 3, 2x4, 5, 2x14, 1 and 2x0 add up to 32, so the check digit is 8.
    "12345E108": ["12345E108", 1.2345e112],
    None: ["000000-00-0", "000000000", 0, "999999-99-9", "N/A", "-", "3.78E+103", "XS1234567890"],
}


@pytest.mark.parametrize("expected", CUSIPS)
def test_a_cusip(expected):
    for typed in CUSIPS[expected]:
        assert parse_cusip(typed) == expected, typed


def test_the_check_digit_of_published_cusips():
    assert [check_digit(each) for each in ("03783310", "38259P50", "59491810")] == ["0", "8", "4"]


@pytest.mark.parametrize("typed", ["ACME", "037833AK61", "#REF!", "03783!100", 1.5, True])
def test_what_is_no_cusip_is_refused(typed):
    with pytest.raises(CompanyError):
        parse_cusip(typed)

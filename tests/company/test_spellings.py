from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rbcrules.errors import CompanyError
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.amounts import parse_amount, parse_flag
from rbcrules.inputs.company.scales import scale_stated

AMOUNTS = {
    "$1,234": 1234, "(1,234)": -1234, " $(1,234)": -1234, "($1,234.50)": -1234.5, "-$5": -5,
    " $-   ": 0, "$ -": 0, "—": 0, "1.2E+09": 1_200_000_000, "−7": -7, "7-": -7, "+.5": 0.5,
    "1\u00a0234\u202f567": 1_234_567, "1'234": 1234, "'12": 12, '="12"': 12, "USD 12": 12,
    "１２": 12, "86,652,329,484": 86_652_329_484, "": None, "\u200b ": None,
}  # fmt: skip


@pytest.mark.parametrize(("text", "amount"), AMOUNTS.items())
def test_amounts_as_accountants_write_them(text, amount):
    assert parse_amount(text) == amount


@pytest.mark.parametrize(
    "value",
    [
        *("N/A", "nan", "inf", "1e999", "1_000", "12,34", "1,2345", "(5", "-(5)", "--5", "5%"),
        *("5k", "€5", "1 2", "100²", ".", "1.2.3", "#REF!", "9" * 5000),
        *(True, float("nan"), Decimal("sNaN"), 10**20, date(2024, 12, 31), [1], 1j),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_what_is_not_plainly_an_amount_is_refused(value):
    with pytest.raises(CompanyError):
        parse_amount(value)


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(st.text() | st.text("0123456789.,-+()$%e' "), st.sampled_from([".", ",", ""]))
def test_any_text_gives_an_amount_or_our_own_error(text, mark):
    try:
        amount = parse_amount(text, mark, percent=True)
    except CompanyError as error:
        assert error.faults[0].remedy
    else:
        assert amount is None or abs(amount) < 1e15


@settings(derandomize=True, deadline=None, database=None)
@given(st.integers(-(10**14), 10**14))
def test_accounting_format_reads_back_under_either_mark(cents):
    digits = f"{abs(cents) // 100:,}.{abs(cents) % 100:02}"
    text = f" $({digits})" if cents < 0 else f" ${digits} "
    assert parse_amount(text) == cents / 100
    assert parse_amount(text.translate(str.maketrans(".,", ",.")), ",") == cents / 100


def test_flags():
    assert all(parse_flag(each) is True for each in ("Yes", " Y", "TRUE", "1", 1, 1.0, True))
    assert all(parse_flag(each) is False for each in ("no", "N", "False", "0", 0, False))
    with pytest.raises(CompanyError, match="not a yes or no"):
        parse_flag(2)


ADDRESSES = {
    "LR025:1:1": "LR025:1:1", "LR025 Column (1) Line (2)": "LR025:2:1", "lr25 line 2": "LR025:2",
    "LR030 / (020)": "LR030:20", "LR025-A, Line (5), Col. 2": "LR025-A:5:2",
    "LR025A:5:2": "LR025-A:5:2", "LR025–a 5": "LR025-A:5", "LR031 L(46B)": "LR031:46b",
    "LR031 C1 L5": "LR031:5:1", "LR031 L5 C2": "LR031:5:2", "LR002:2.10:1": "LR002:2.10:1",
    "LR045:9999999:4": "LR045:9999999:4", "LR030 (020) (2)": "LR030:20:2",
    "LR025-C 5": "LR025-C:5",
}  # fmt: skip


@pytest.mark.parametrize(("typed", "address"), ADDRESSES.items())
def test_addresses_as_typed(typed, address):
    assert str(parse_address(typed)) == address


@pytest.mark.parametrize("typed", ["c1o", "LR025", "LR0251", "LR025 Column 1", "LR025:1:1:1", ""])
def test_other_text_is_no_address(typed):
    assert parse_address(typed) is None


def test_titles_that_state_a_scale():
    for title in ("Amounts in thousands", "($000s)", "$'000", "(000 omitted)", "Thousands of $"):
        assert scale_stated(title) == "thousands", title
    assert scale_stated("RBC ($ millions)") == "millions"
    for title in ("Thousand Oaks Life", "Over $500,000", "First 500 Million", "Whole dollars"):
        assert scale_stated(title) == "", title

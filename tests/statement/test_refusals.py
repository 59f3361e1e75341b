"""A statement that cannot be trusted gets one message, and no file is written."""

from functools import partial
from io import BytesIO

import pytest
from pypdf import PdfWriter

from rbcrules.inputs.statement import pdf
from tests.support import statements
from tests.support.commands import refusal, run
from tests.support.statement_pdf import HEIGHT, WIDTH, Row, Sheet, pdf_bytes
from tests.support.statements import EXAMPLE, line, page

statement = partial(statements.statement, further=False)


@pytest.fixture
def refused(tmp_path):
    def refused(content):
        path, output = tmp_path / "statement.pdf", tmp_path / "company.xlsx"
        path.write_bytes(content if isinstance(content, bytes) else pdf_bytes(content))
        message = refusal("import", path, "-o", output)
        assert not output.exists()
        assert message.startswith(f"Error: {path}")
        assert message.count("\n") == 1
        return message

    return refused


def titled(*titles):
    return [Sheet(str(number), [title], [], []) for number, title in enumerate(titles, 1)]


def without(*numbers):
    return [sheet for sheet in statement() if sheet.number not in numbers]


def scanned(*numbers):
    return [None if sheet.number in numbers else sheet for sheet in statement()]


def two_pages_a_sheet():
    writer, file = PdfWriter(), BytesIO()
    pages = PdfWriter(clone_from=EXAMPLE).pages
    for at in (1, 11):
        sheet = writer.add_blank_page(2 * WIDTH, HEIGHT)
        sheet.merge_page(pages[at])
        sheet.merge_translated_page(pages[at + 1], WIDTH, 0)
    writer.write(file)
    return file.getvalue()


def spoilt(page_number):
    """Zeros over part of one page's compressed text."""
    data = EXAMPLE.read_bytes()
    index = [sheet.number for sheet in statement()].index(page_number)
    at = data.index(b"stream", data.index(b"\n%d 0 obj" % (5 + 2 * index))) + 20
    return data[:at] + bytes(200) + data[at + 200 :]


def encrypted():
    writer, file = PdfWriter(clone_from=EXAMPLE), BytesIO()
    writer.encrypt("secret", algorithm="RC4-128")
    writer.write(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: [None] * 3, "is a scan"),
        (encrypted, "is encrypted"),
        (lambda: EXAMPLE.read_bytes()[:-400], "is cut off"),
        (lambda: b"%PDF-1.4\nnothing\n%%EOF\n", "is damaged"),
        (lambda: spoilt("31"), "is damaged"),
        (lambda: spoilt("49"), "is damaged"),
        (lambda: b"", "is empty"),
        (list, "has no pages"),
        (lambda: EXAMPLE.read_bytes() + b"99 0 obj\n<< /Type", "is cut off"),
        (lambda: scanned("30", "31", "32"), "no text to read on PDF pages 12 to 14,"),
        (lambda: scanned("12", "34"), "no text to read on PDF pages 4 and 16,"),
        (two_pages_a_sheet, "two or more pages on each sheet"),
        (lambda: b"company,c1o\n", "not a PDF"),
        (lambda: titled("QUARTERLY STATEMENT AS OF JUNE 30, 2025"), "a quarterly statement"),
        (lambda: titled("STATEMENT AS OF MARCH 31, 2025 OF THE Sample"), "a quarterly statement"),
        (lambda: titled("PROPERTY AND CASUALTY COMPANIES - ASSOCIATION EDITION"), "a property"),
        (lambda: titled("Cover", "ASSETS", "LIABILITIES, CAPITAL AND SURPLUS"), "a health"),
        (lambda: without("30", "31", "32", "33", "34", "35"), "Default Component and Equity and"),
        (lambda: without("33", "34", "35"), "no Asset Valuation Reserve pages for the Equity"),
        (lambda: without("32"), '"Total Schedule B mortgages", was not found'),
        (lambda: without("34"), "was not found"),
        (lambda: statement(2018), "for 2018 is not known"),
        (lambda: statement(2027), "for 2027 is not known"),
        (lambda: statement(2024) + statement(2025), "more than one statement"),
    ],
)
def test_a_file_that_is_not_a_whole_life_statement(refused, make, cause):
    assert cause in refused(make())


@pytest.mark.parametrize("limit", ["MOST_PAGES", "MOST_BYTES"])
def test_each_limit(refused, monkeypatch, limit):
    size = len(statements.statement()) if limit == "MOST_PAGES" else EXAMPLE.stat().st_size
    monkeypatch.setattr(pdf, limit, size)
    run("import", EXAMPLE)
    monkeypatch.setattr(pdf, limit, size - 1)
    assert f"over the limit of {size - 1:,}" in refused(EXAMPLE.read_bytes())


@pytest.mark.parametrize(
    ("where", "column", "total"),
    [
        (("30", "3.2"), 0, "Default Component, page 30 (PDF page 12), line 3.4, column 1"),
        (("33", "19"), 2, "line 21, column 3"),
        (("2", "9"), 2, "Assets, page 2 (PDF page 2), line 12, column 3"),
        (("3", "24.01"), 0, "line 26, column 1"),
        (("12", "0199999"), 3, "Exhibit 5, page 12 (PDF page 4), line 9999999, column 4"),
        (("21", "10.08"), 0, "line 10.08"),
        (("25", "23"), 3, "line 23, column 4"),
        (("49", "95"), 1, "line 95, column 2"),
    ],
)
def test_each_section_is_checked_against_its_total(refused, where, column, total):
    sheets = statement()
    line(sheets, *where).cells[column] += 1000
    assert total in refused(sheets)


def test_a_total_may_be_out_by_rounding_only(refused, tmp_path):
    sheets = statement()
    line(sheets, "30", "3.2").cells[0] += 5
    (path := tmp_path / "rounded.pdf").write_bytes(pdf_bytes(sheets))
    assert "= 688_123_461" in run("import", path).stdout
    line(sheets, "30", "3.2").cells[0] += 1
    assert "is 1,443,123,456, but lines 3.1 to 3.3 come to 1,443,123,462" in refused(sheets)


def test_a_line_that_is_not_known_is_named(refused):
    sheets = statement()
    line(sheets, "35", "102").caption = "Collateral loans backed by equity"
    assert 'line 102: The layout is not recognised: "Collateral loans backed' in refused(sheets)


def test_lines_in_another_order_are_not_guessed_at(refused):
    sheets = statement()
    first, second = line(sheets, "32", "43"), line(sheets, "32", "44")
    first.caption, second.caption = second.caption, first.caption
    assert "line 43: The layout is not recognised" in refused(sheets)


def test_columns_in_another_order_are_not_guessed_at(refused):
    sheets = statement()
    page(sheets, "22").columns.reverse()
    assert 'column 1 is not headed "2025"' in refused(sheets)


def test_a_misprinted_amount_is_not_zero(refused):
    sheets = statement()
    line(sheets, "22", "31").cells[0] = "71,5OO,000"
    assert 'line 31, column 1: "71,5OO,000" is not an amount' in refused(sheets)


def test_a_line_printed_twice_with_different_amounts(refused):
    sheets = statement()
    page(sheets, "22").rows.append(Row("30", "Total adjusted capital", [1, 2, 3, 4, 5]))
    assert "printed twice" in refused(sheets)

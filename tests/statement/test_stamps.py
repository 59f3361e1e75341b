"""Only the statement's own text is the statement, and a read that fails is never an empty page."""

import random
import subprocess
import sys
from io import BytesIO

import pytest
from pypdf import PdfWriter

from rbcrules.errors import CompanyError
from rbcrules.inputs.statement.reading import read_pdf
from tests.statement.test_reading import amounts, plain, read
from tests.support.statement_pdf import HEIGHT, WIDTH, Row, Sheet, Stamp, pdf_bytes
from tests.support.statements import EXAMPLE, page, statement

TEXTS = [
    "RECEIVED\nMAR 02 2026",
    "Control No. 20260302",
    "1,234,567",
    "Downloaded by Example Reader on 2 March 2026 at 10:15",
    "NAIC Group Code 0000 NAIC Company Code 11111",
    "QUARTERLY STATEMENT",
    "30. Total adjusted capital 9,999",
    "\n".join(["CONFIDENTIAL 2026"] * 12),
]


def stamped(*stamps):
    sheets = statement()
    for sheet in sheets:
        sheet.stamps = stamps
    return sheets


@pytest.mark.parametrize("seed", range(6))
def test_stamps_at_random_places_change_nothing(seed):
    chance, sheets = random.Random(seed), statement()
    for sheet in sheets:
        texts = [text for text in TEXTS if sheet.number != "24" or "Code" not in text]
        sheet.stamps = [
            Stamp(
                text=chance.choice(texts),
                x=chance.uniform(0, WIDTH - 60),
                # Most of the tables are in the upper part of the page.
                y=HEIGHT - chance.triangular(0, HEIGHT, 100),
                size=chance.choice([6, 8, 9, 10, 12, 20, 48]),
                font=chance.choice(["Helvetica", "Times-Bold", "Courier"]),
                angle=chance.choice([0, 0, 0, 0, 10, 45, 90, 270]),
                grey=chance.choice([0, 0.6]),
                under=chance.random() < 0.3,
            )
            for _ in range(6)
        ]
    assert read(sheets) == plain()


def on_a_blank_answer(text, **type):
    """Beside interrogatory 25.05, which no total checks."""
    sheets = statement()
    page(sheets, "20").stamps = [Stamp(text, 985, 766, **type)]
    return sheets


@pytest.mark.parametrize(
    "type", [{"size": 8}, {"size": 7, "grey": 0.5}, {"size": 7, "font": "Courier"}]
)
def test_a_stamp_supplies_no_amount(type):
    assert read(on_a_blank_answer("1,234,567", **type)) == plain()


def test_a_reference_number_in_the_very_type_of_the_form_is_no_amount():
    found = read(on_a_blank_answer("No. 20260302", size=7))
    assert "non_controlled_assets_value" not in found.origins
    assert '"20260302" is not an amount' in found.notices[0].message


def test_a_stamp_on_every_page_supplies_no_code_and_hides_no_title():
    beside_the_title = Stamp("RECEIVED", 700, 800, size=9)
    assert read(stamped(beside_the_title, Stamp(TEXTS[4], 50, 60, under=True))) == plain()


def test_a_covering_letter_supplies_no_code_and_no_kind():
    words = [TEXTS[4], "Quarterly statement", "Our property and casualty company files apart."]
    letter = Sheet("", [], [], [Row("", text) for text in words])
    found = read([letter, *statement()])
    assert (found[:3], amounts(found)) == (plain()[:3], amounts(plain()))
    with pytest.raises(CompanyError, match="not only its key pages"):
        read([letter, *statement()[:5]])


def test_a_scanned_page_is_named_where_a_table_is_not_found():
    (notice,) = read([None if s.number == "49" else s for s in statement()]).notices
    assert "Not found: Schedule T. There is no text to read on PDF page 18," in notice.message


def test_a_malformed_bookmark_and_words_after_the_end_change_nothing():
    writer, file = PdfWriter(clone_from=EXAMPLE), BytesIO()
    writer.add_outline_item(title="Assets \N{GRINNING FACE}", page_number=1)
    writer.write(file)
    # The second half of the face's surrogate pair becomes a letter.
    data = file.getvalue().replace(rb"\330\075\336\000", rb"\330\075\000\101")
    assert data != file.getvalue()
    assert read_pdf(BytesIO(data + b"This object was scanned for viruses.")) == plain()


@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_a_read_that_fails_is_the_error(error):
    class Failing(BytesIO):
        def read(self, size=-1):
            """Only the first and last bytes can be read."""
            if self.tell() < 5000 and not 0 <= size < 2000:
                raise error
            return super().read(size)

    with pytest.raises(error):
        read_pdf(Failing(pdf_bytes(statement())))


def test_python_exits_cleanly_while_a_thread_is_reading():
    script = f"""
import threading
from rbcrules.inputs.statement.reading import read_pdf

begun = threading.Event()

def read():
    while True:
        with open({str(EXAMPLE)!r}, "rb") as file:
            read_pdf(file, lambda done, total: done == 12 and begun.set())

for _ in range(2):
    threading.Thread(target=read, daemon=True).start()
begun.wait()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")

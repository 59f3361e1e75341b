import sys
from io import BytesIO

import pytest
from attrs import evolve
from pypdf import PdfReader

import renderers
from rbcrules.documents.blocks import Section, plain
from rbcrules.errors import OutputError
from tests.support.sample_documents import document_of, redline, report, row, table


def read(document):
    return PdfReader(BytesIO(renderers.render(document, "pdf")))


def text_of(document):
    return "\n".join(page.extract_text() for page in read(document).pages)


def test_blanks_are_landscape_with_the_header_on_every_page():
    pages = read(redline(lines=70)).pages
    turned = [page.extract_text() for page in pages if page.mediabox.width > page.mediabox.height]
    assert len(pages) - len(turned) == 2
    assert len(turned) > 3
    assert all("Caption" in text for text in turned[:-1])
    assert "Counterparty" in turned[-1]


def test_every_page_has_the_footer_and_every_section_a_bookmark():
    pdf = read(report())
    for number, page in enumerate(pdf.pages, start=1):
        assert "Invented figures" in page.extract_text()
        assert f"Page {number} of {len(pdf.pages)}" in page.extract_text()
    assert [mark.title for mark in pdf.outline] == ["Results", "Components"]


def test_a_long_document_gets_contents():
    sections = tuple(Section(plain(f"Page XX{n:03}"), (), "") for n in range(12))
    assert text_of(evolve(report(), sections=sections)).count("Page XX011") == 2


def test_chart_labels_are_text():
    assert "+$18,250,000" in text_of(report())


def test_a_row_longer_than_a_page_loses_nothing():
    long = table([("Notes", 1, "left")], row("\n".join(f"note{n}" for n in range(120))))
    pages = read(document_of(long)).pages
    assert len(pages) > 1
    assert "note119" in pages[-1].extract_text()


def test_no_date_is_recorded():
    assert "/CreationDate" not in read(report()).metadata


def test_without_typst_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(OutputError, match=r'pip install typst.*pip install "\.\[pdf\]"'):
        renderers.render(report(), "pdf")


@pytest.mark.parametrize("error", ["ImportError", "OSError"])
def test_a_typst_that_cannot_be_loaded_gives_the_loaders_error(error, tmp_path, monkeypatch):
    (tmp_path / "typst.py").write_text(f"raise {error}('GLIBC_2.99 not found')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "typst", raising=False)
    with pytest.raises(OutputError, match=r"installed but cannot be loaded \(GLIBC_2.99 not found"):
        renderers.render(report(), "pdf")


@pytest.mark.parametrize(("words", "own"), [("Łódź ☒ −5 €", True), ("\u2705", False), ("₹", False)])
def test_system_fonts_serve_for_a_character_that_typsts_may_lack(words, own, monkeypatch):
    monkeypatch.setattr("typst.compile", lambda *_, **given: given["ignore_system_fonts"])
    assert renderers.render(document_of(table([(words, 1, "left")], row("a"))), "pdf") is own

import re
from io import BytesIO
from unittest.mock import Mock
from zipfile import ZipFile

import pytest

import renderers
from rbcrules.documents.excel.sheets import Box, Sheet
from rbcrules.errors import OutputError
from renderers.spreadsheet import write_text
from renderers.spreadsheet.sheets import workbook_bytes
from tests.support.sample_documents import report


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("a report.HTML", b"<!DOCTYPE html>"),
        ("a.md", b"# Capital"),
        ("a.docx", b"PK"),
        ("a.pdf", b"%PDF"),
        ("a.txt", b"Capital"),
    ],
)
def test_the_extension_picks_the_format(tmp_path, name, start):
    renderers.save(report(), tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_a_named_format_wins_over_the_extension(tmp_path):
    renderers.save(report(), tmp_path / "a.html", "markdown")
    assert (tmp_path / "a.html").read_bytes().startswith(b"# Capital")


@pytest.mark.parametrize(
    ("name", "message"),
    [("a.doc", r"as \.doc\..*\.docx"), ("a", "no extension"), ("absent/a.md", "no folder")],
)
def test_a_name_that_cannot_be_written_is_refused(tmp_path, name, message):
    with pytest.raises(OutputError, match=message):
        renderers.save(report(), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_file_open_in_word_is_left_as_it_was(tmp_path, files_are_locked):
    target = tmp_path / "a.docx"
    target.write_bytes(b"earlier")
    with pytest.raises(OutputError, match="close it and try again"):
        renderers.save(report(), target)
    assert target.read_bytes() == b"earlier"
    assert list(tmp_path.iterdir()) == [target]


def test_a_formula_whose_result_is_empty_text_is_saved_as_text():
    row = [Box(value, formula='=""') for value in ("", None, "a", 0)]
    with ZipFile(BytesIO(workbook_bytes([Sheet("A", [10] * 4, [row])]))) as archive:
        cells = re.findall("<c [^>]*>", archive.read("xl/worksheets/sheet1.xml").decode())
    assert [cell.count('t="str"') for cell in cells] == [1, 1, 1, 0]


@pytest.mark.parametrize(
    ("text", "length"),
    [("x" * 32_767, 32_767), ("x" * 42_000, 32_767), ("𠮷" * 20_000, 16_383)],
    ids=["fits", "long", "pairs"],
)
def test_text_is_cut_to_a_cell_before_the_library_would_do_it_slowly(text, length):
    sheet = Mock()
    write_text(sheet, 0, 0, text)
    sheet.write_string.assert_called_once_with(0, 0, text[:length], None)

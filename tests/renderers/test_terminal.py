import subprocess
import sys
from io import BytesIO, StringIO, TextIOWrapper

import pytest

from renderers.terminal import show, wrapping
from tests.support.commands import ROOT
from tests.support.sample_documents import document_of, paragraph, redline, report, row, table

PIPED = """
import sys
from renderers.terminal import wrapping, show
from tests.support.sample_documents import report
show(report())
print(sorted({"rich", "jinja2", "docx", "typst", "numpy"} & set(sys.modules)))
"""


class Terminal(StringIO):
    def isatty(self):
        return True


def shown(document, stream_type=StringIO):
    stream = stream_type()
    show(document, stream)
    return stream.getvalue()


def test_piped_output_is_plain_and_imports_nothing_heavy():
    output = subprocess.check_output([sys.executable, "-c", PIPED], cwd=ROOT)
    assert b"\x1b" not in output
    assert output.splitlines()[-1] == b"[]"


@pytest.mark.parametrize("document", [redline(), report(), document_of(paragraph("x" * 200))])
def test_everything_fits_80_columns(document):
    assert max(map(len, shown(document).splitlines())) <= 80


def test_changes_are_bracketed():
    text = shown(redline())
    assert "is [-1.50%-]{+1.75%+} of" in text
    assert "{+Report each treaty on XX002.+}" in text


def test_figures_line_up_on_the_right():
    columns = [("Risk", 1, "left"), ("Amount", 1, "right")]
    text = shown(document_of(table(columns, row("C-1o", "1,234,567"), row("C-2", "89"))))
    assert "Risk     Amount\n----  ---------\nC-1o  1,234,567\nC-2          89\n" in text


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [("ascii", "-5 x sqrt2 Societe ?"), ("cp1252", "-5 × sqrt2 Société ?")],
)
def test_a_narrow_console_gets_stand_ins_and_a_minus_stays_a_minus(encoding, expected):
    console = TextIOWrapper(BytesIO(), encoding=encoding)
    show(document_of(paragraph("−5 × √2 Société 株")), console)
    console.seek(0)
    assert expected in console.read()


def test_a_terminal_gets_styles_but_never_reads_text_as_markup(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    text = shown(document_of(paragraph("[bold]Acme[/bold] :smile: \x1b[2J")), Terminal)
    assert "\x1b[1m" in text
    assert "[bold]Acme[/bold] :smile: [2J" in text


def test_a_long_word_is_measured_a_few_times_and_not_once_for_each_letter(monkeypatch):
    measured, cells = [], wrapping._cells
    monkeypatch.setattr(wrapping, "_cells", lambda letter: measured.append(1) or cells(letter))
    lines = wrapping.wrap([wrapping.StyledText("漢" * 3000)], 2001)
    assert list(map(len, lines)) == [1000] * 3 and len(measured) < 3000 * 10

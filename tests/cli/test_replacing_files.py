"""An output replaces earlier results, and never a company or proposal file."""

import shutil

import pytest
from openpyxl import Workbook

import rbcrules
import renderers
from rbcrules.errors import OutputError
from tests.support.commands import INSURER, ROOT, refusal, run
from tests.support.sample_documents import report

RELEASED = ROOT / "tests" / "released" / "1.1"
FORMATS = {".xlsx": "xlsx", ".pdf": "pdf"}


def assert_kept(path):
    before = path.read_bytes()
    said = refusal("calc", INSURER, "-o", path, "--format", FORMATS.get(path.suffix, "csv"))
    assert "Write to another name, or delete it first" in said
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "source",
    [
        *(RELEASED / f"imported.{format}" for format in ("xlsx", "csv", "json", "toml")),
        *(RELEASED / name for name in ("filled-template.xlsx", "companies.csv", "holdings.csv")),
        RELEASED / "proposal.toml",
        ROOT / "examples" / "statement.pdf",
    ],
    ids=lambda path: path.name,
)
def test_a_file_that_the_command_does_not_read_is_kept(source, tmp_path):
    assert_kept(shutil.copyfile(source, tmp_path / source.name))


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("mistyped.csv", b"name,value\nc1o,lots\nc1x,5\n"),
        ("unclosed.json", b'{"c1o": 5, "tac": 9'),
        ("unicode.txt", "name\tvalue\ntac\t5\n".encode("utf-16")),
        ("semicolons.csv", b"company;c1o;tac\nMark;1,5;9\n"),
        ("by-address.csv", b"page,line,column,value\nLR031,9,1,500\n"),
        ("legacy.xlsx", b"\xd0\xcf\x11\xe0" + bytes(600)),
    ],
)
def test_a_company_file_is_kept_in_any_layout_and_with_mistakes_in_it(name, data, tmp_path):
    (tmp_path / name).write_bytes(data)
    assert_kept(tmp_path / name)


def test_a_workbook_is_kept_only_if_it_names_an_input(tmp_path):
    for name, row in {"company": ["tac", 5], "other": ["lunch", 5]}.items():
        book = Workbook()
        book.create_sheet("Later").append(row)
        book.save(tmp_path / f"{name}.xlsx")
    assert_kept(tmp_path / "company.xlsx")
    run("calc", INSURER, "-o", tmp_path / "other.xlsx")


def test_python_keeps_a_proposal_too_whatever_link_leads_to_it(tmp_path):
    mine = shutil.copyfile(RELEASED / "proposal.toml", tmp_path / "mine.toml")
    (link := tmp_path / "report.html").symlink_to(mine)
    for path in (mine, link):
        with pytest.raises(OutputError, match="is a company or proposal file"):
            renderers.save(report(), path, "html")
    assert rbcrules.proposal(mine).edits


@pytest.mark.parametrize(
    ("command", "suffixes"),
    [
        (["calc", "--notices"], "csv xlsx json txt pdf docx"),
        (["calc", "--page", "LR031"], "csv txt"),
        (["compare", "2025", "2026"], "csv xlsx"),
        (["impact"], "csv xlsx"),
        (["sweep", "--vary", "c1o=1,2"], "csv xlsx"),
        (["whatif", "tac-=1"], "csv xlsx"),
        (["solve", "--target", "cal_ratio=3"], "csv xlsx"),
        (["marginal"], "csv xlsx"),
        (["workbook", "2025"], "xlsx"),
    ],
    ids=str,
)
def test_results_replace_anything_else_and_then_themselves(command, suffixes, tmp_path):
    (company := tmp_path / "company.csv").write_text("year,c1o,tac\n2025,1000,9000\n")
    for suffix in suffixes.split():
        (output := tmp_path / f"results.{suffix}").write_text("earlier")
        for _ in range(2):
            run(command[0], company, *command[1:], "-o", output)
        assert output.read_bytes() != b"earlier"

"""Each command and format once. It stands alone, so CI also runs it on the oldest dependencies."""

import json
import shlex
import shutil

import pytest
import xlsxwriter
from click.testing import CliRunner

from rbcrules.cli.program import program
from rbcrules.workbench.server import create_app

PDF, ZIP, HTML = b"%PDF", b"PK", b"<!doctype html"


def run(command):
    result = CliRunner().invoke(program, shlex.split(command), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("examples -o .")


@pytest.mark.parametrize(
    ("command", "name", "beginning"),
    [
        ("calc industry.csv", "out.json", b"{"),
        ("compare insurer.toml 2025 +2025-13-L", "out.pdf", PDF),
        ("compare industry.csv 2025 2026", "out.xlsx", ZIP),
        ("impact insurer.toml", "out.docx", ZIP),
        ("explain insurer.toml acl --depth 2", "out.html", HTML),
        ("sweep insurer.toml --vary acl_factor=0.5,0.6", "out.docx", ZIP),
        ("marginal insurer.toml", "out.xlsx", ZIP),
        ("solve insurer.toml --target cal_ratio=3", "out.html", HTML),
        ("import statement.pdf", "out.xlsx", ZIP),
        ("diff 2024 2025", "out.md", b"# What changed from year-end 2024 to 2025"),
        ("redline 2025-13-L", "out.docx", ZIP),
        ("redline 2025-13-L", "out.pdf", PDF),
        ("show 2025 --page LR025", "out.html", HTML),
        ("bridge insurer-2023.toml insurer.toml", "out.docx", ZIP),
        ("brief statement.pdf", "out.pdf", PDF),
        ("compare peers.csv 2024 +2025-13-L --anonymous", "out.docx", ZIP),
        ("packet 2025-13-L", "out.docx", ZIP),
        ("template", "out.xlsx", ZIP),
        ("workbook insurer.toml 2025", "out.xlsx", ZIP),
    ],
)
def test_a_file_is_written(tmp_path, command, name, beginning):
    run(f"{command} -o {name}")
    assert (tmp_path / name).read_bytes().lower().startswith(beginning.lower())


@pytest.mark.parametrize(
    "command",
    [
        "calc bondholder.toml --holdings bonds.csv",
        "compare bondholder.toml 2020 2021 --schedule holdings=bonds.csv",
        "explain bondholder.toml all_bonds --holdings bonds.csv",
    ],
)
def test_holdings_are_read_from_their_own_file(command):
    assert "298770000" in run(f"{command} --format json")


def test_the_sum_of_the_holdings_is_printed_without_being_asked_for():
    printed = run("calc bondholder.toml --holdings bonds.csv")
    assert "14 rows of holdings, total value 298,770,000." in printed


def test_every_command_that_takes_a_company_takes_its_schedules():
    helps = [run(f"{name} --help") for name in program.list_commands(None)]
    taking = [text for text in helps if "--prefer" in text]
    assert len(taking) > 5 and all("--holdings" in t and "--schedule" in t for t in taking)


def test_a_proposal_is_started_and_checked():
    run("new mine.toml --from 2025-13-L")
    assert "structural" in run("check mine.toml").lower()
    assert "2025.0" in run("rulesets")
    assert "2025-13-L" in run("proposals")


def test_a_redline_is_read_back_and_an_adoption_makes_a_year(tmp_path):
    run("new mine.toml --from 2025-13-L --base 2026")
    run("redline mine.toml -o mine.docx")
    run("revise mine.toml mine.docx -o v2.toml")
    assert "covariance" in (tmp_path / "v2.toml").read_text(encoding="utf-8")
    run("record mine.toml adopted --body 'Task Force' --date 2027-05-13 --for 2027 --workspace w")
    assert "2027" in run("rulesets --workspace w")


def test_several_statements_are_read_at_once(tmp_path):
    shutil.copy(tmp_path / "statement.pdf", tmp_path / "copy.pdf")
    assert len(json.loads(run("calc statement.pdf copy.pdf --format json"))["results"]) == 2


def test_many_companies_are_read_from_a_workbook_and_worked_as_arrays(tmp_path):
    rows = [("company", "c1o"), *((f"Life {n}", n * 1_000_000) for n in range(1, 21))]
    with xlsxwriter.Workbook(tmp_path / "many.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    # Half of 20,000,000, with 3% for operational risk.
    assert "10,300,000" in run("calc many.xlsx")


def test_the_workbench_draws_a_screen_and_answers_a_request():
    client = create_app(80, "token").test_client()
    headers = {"Host": "127.0.0.1", "Authorization": "Bearer token"}
    headers["X-Tab"] = client.post("/tab", headers=headers).json["tab"]
    assert "Drop files here" in client.get("/screens/company", headers=headers).text
    assert client.get("/static/workbench.js", headers=headers).status_code == 200
    answer = client.post("/api/calc", json={"company": {"c1o": 2000}}, headers=headers)
    assert answer.json["results"][0]["values"]["acl"] == 1030

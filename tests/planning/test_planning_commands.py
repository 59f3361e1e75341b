"""The three planning commands, in each format."""

import csv
import io

import openpyxl
import pytest

from tests.support.commands import INDUSTRY, INSURER, refusal, run, run_json, words

RULES = ("--rules", "2025", "--rules", "+2025-13-L")
COMMANDS = {
    "whatif": (["tac-=50e6", "bonds_long_2b+=1e8"], {"before", "after", "change"}),
    "solve": (["--target", "cal_ratio=400%"], {"ruleset", "name", "from", "to", "after"}),
    "marginal": ([], {"ruleset", "marginal", "allocation"}),
}


@pytest.mark.parametrize("command", COMMANDS)
def test_json_has_a_case_for_each_ruleset(command):
    arguments, keys = COMMANDS[command]
    data = run_json(command, INSURER, *arguments, *RULES)
    (result,) = data["results"]
    assert (data["schema"], list(result)) == (1, ["company", "year", "cases"])
    assert [keys <= case.keys() for case in result["cases"]] == [True, True]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_format_speaks_in_captions_and_marks_an_estimate(command, tmp_path):
    file = tmp_path / "company.toml"
    file.write_text(
        'company = "=Life <b>"\nyear = 2025\nbonds_long_2b = 4e9\nbond_issuers = 500\n'
        "tac = 3e8\nfiled_acl = 5e6\n",
        encoding="utf-8",
    )
    arguments = (command, file, *COMMANDS[command][0], *RULES)
    for format in ("text", "markdown", "html"):
        text = words(*arguments, "--format", format)
        assert " est." in text and "unreconciled" in text and "2025-13-L" in text
        assert "bonds_long_2b" not in text
    assert "<b>" not in text
    header, *rows = csv.reader(io.StringIO(run(*arguments, "--format", "csv").stdout))
    assert "est." in [row[header.index("mark")] for row in rows]
    run(*arguments, "-o", tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert "unreconciled" in [cell.value for row in book["Notices"] for cell in row]
    assert not [c for sheet in book for row in sheet for c in row if c.data_type == "f"]


def test_the_report_of_marginal_capital_charts_the_assets():
    page = run("marginal", INSURER, *RULES, "--format", "html").stdout
    assert "<svg" in page and "ACL for one more dollar of the holdings that cost most" in page


def test_each_company_in_a_file_gets_an_answer():
    results = run_json("solve", INDUSTRY, "--target", "acl=1e11", "--for", "c1o")["results"]
    assert len(results) > 1
    assert {result["cases"][0]["after"]["values"]["acl"] for result in results} == {10**11}


def test_a_malformed_target_shows_a_right_one():
    assert "cal_ratio=400%" in refusal("solve", INSURER, "--target", "400%")

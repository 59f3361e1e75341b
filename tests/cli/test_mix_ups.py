"""The right thing in the wrong place gets one plain message."""

import openpyxl
import pandas
import pytest

import rbcrules
import renderers
from tests.support.commands import INSURER, ROOT, refusal, run, run_json


@pytest.mark.parametrize(
    ("caption", "cell"),
    [("Total Adjusted Capital", "tac"), ("Authorized Control Level", "acl")],
)
def test_a_caption_used_as_a_name_is_told_its_id(caption, cell):
    with pytest.raises(rbcrules.RbcError, match=rf"Did you mean {cell}\?"):
        rbcrules.calculate({caption: 1})


def test_a_proposal_without_its_plus_is_not_sent_to_another_year():
    assert "Write 2025+2025-13-L, or +2025-13-L" in refusal("compare", INSURER, "2025", "2025-13-L")


@pytest.mark.parametrize("command", [("calc",), ("workbook", "2025")], ids=lambda c: c[0])
def test_our_own_results_are_not_read_as_inputs(tmp_path, command):
    run(command[0], INSURER, *command[1:], "-o", tmp_path / "out.xlsx")
    (message,) = refusal("calc", tmp_path / "out.xlsx").splitlines()
    assert "holds results from rbcrules" in message


def test_a_proposal_is_not_read_as_a_company():
    (message,) = refusal("calc", ROOT / "examples" / "my-longevity.toml").splitlines()
    assert "This is a proposal" in message


def test_the_template_says_where_it_wants_rbc_and_not_a_holding(tmp_path):
    run("template", "-o", tmp_path / "inputs.xlsx")
    book = openpyxl.load_workbook(tmp_path / "inputs.xlsx")
    units = {row[7]: row[5] for page in ("LR002", "LR030") for row in book[page].values}
    assert (units["common_stock"], units["bonds_long_1a"]) == ("Dollars of RBC", "Dollars")


def test_the_wrong_object_is_one_of_our_errors(tmp_path):
    result = rbcrules.calculate({"c1o": 1})
    mistakes = {
        "rbcrules.calculate gives": lambda: rbcrules.explain({"c1o": 1}, "acl"),
        "rbcrules.compare gives": lambda: rbcrules.report(result),
        "not a document": lambda: renderers.save(result, tmp_path / "result.html"),
        "frame by itself": lambda: rbcrules.calculate([pandas.DataFrame({"c1o": [1]})]),
    }
    for remedy, mistake in mistakes.items():
        with pytest.raises(rbcrules.RbcError, match=remedy):
            mistake()


def test_a_proposal_is_never_written_over(tmp_path):
    mine = tmp_path / "mine.toml"
    text = (ROOT / "examples" / "my-longevity.toml").read_bytes()
    mine.write_bytes(text)
    assert "is a company or proposal file" in refusal("diff", mine, "-o", mine, "--format", "json")
    assert mine.read_bytes() == text


def test_a_list_of_companies_gives_a_list_of_sweeps():
    sweeps = rbcrules.sweep([{"c1o": 1000}, {"c1o": 2000}], "2025", "acl_factor", [1])
    assert [sweep.points[0].result["acl"] for sweep in sweeps] == [1030, 2060]


def test_a_result_holds_its_addresses():
    result = rbcrules.calculate({"c1o": 1000}, "2025")
    assert ("LR031:75:1" in result, "LR031:99:1" in result) == (True, False)


def test_a_status_that_is_repeated_lists_both():
    def ids(*statuses):
        listed = run_json("proposals", *(f"--status={status}" for status in statuses))
        return {each["id"] for each in listed["proposals"]}

    assert ids("exposed") and ids("adopted")
    assert ids("exposed", "adopted") == ids("exposed") | ids("adopted")


@pytest.mark.parametrize("format", ["toml", "xlsx", "json"])
def test_a_statement_is_imported_with_its_holdings(format, tmp_path):
    (bonds := tmp_path / "bonds.csv").write_text("cusip,designation,value\n037833AK6,2.B,1000\n")
    statement, output = ROOT / "examples" / "statement.pdf", tmp_path / f"company.{format}"
    run("import", statement, "--holdings", bonds, "--units", "thousands", "-o", output)
    (company,) = rbcrules.read_companies(output)
    assert [(row["cusip"], row["value"]) for row in company["holdings"]] == [("037833AK6", 1e6)]
    assert company.amounts == rbcrules.read_statement(statement).amounts


def test_a_company_in_place_of_a_ruleset_is_one_line_without_its_amounts():
    (company,) = rbcrules.read_companies(INSURER)
    for given in (company, dict(company), [company], rbcrules.calculate(company)):
        for arguments in ((given,), ("2025", given)):
            with pytest.raises(rbcrules.RbcError, match="where a ruleset belongs") as raised:
                rbcrules.compare(company, *arguments)
            assert len(str(raised.value)) < 140 and "000" not in str(raised.value)

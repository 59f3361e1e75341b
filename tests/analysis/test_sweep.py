"""Sweeps. Expected figures are worked here, apart from the engine."""

import csv
from functools import partial
from io import StringIO

import pytest

import rbcrules
from rbcrules.analysis.sweep import sweep_all
from rbcrules.analysis.sweep_values import read_values
from rbcrules.errors import CompanyError, SelectionError
from rbcrules.inputs.company.record import Company
from tests.support.commands import run, run_json
from tests.support.proposal_files import edit, write

# Business risk is large enough to cancel operational risk, so ACL is half of covariance.
SMALL = {"c1o": 3e6, "c1cs": 4e6, "c4a": 1e6, "tac": 6.1e6}
AT_RISK = {"individual_nar": 1e9, "ordinary_in_force_thousands": 2e6}


def sweep(amounts, spec, name, values, *cells, year=None):
    company = Company(year=year, amounts=amounts)
    return sweep_all([company], rbcrules.select(spec), name, values, cells)[0]


def column(found, cell):
    return [point.result[cell] for point in found.points]


@pytest.fixture
def run_sweep(tmp_path):
    path = tmp_path / "companies.csv"
    rows = ["company,c1o,c1cs,c4a", "A,3000000,4000000,1000000", "B,6000000,8000000,1000000"]
    path.write_text("\n".join(rows), encoding="utf-8")
    return partial(run, "sweep", path)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("0:0.3:0.1", ["0.0", "0.1", "0.2", "0.3"]),
        ("1:0:-0.4", ["1.0", "0.6", "0.2"]),
        ("1e6, 2_000_000,.5", ["1000000", "2000000", "0.5"]),
        ("add,replace", ["add", "replace"]),
        ([0.25, 1, 1e-05], ["0.25", "1", "0.00001"]),
    ],
)
def test_values_are_exact(typed, expected):
    assert read_values(typed) == expected


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("0:1", "three numbers"),
        ("0:nan:1", "three numbers"),
        ("0:1:0", "do not lead"),
        ("1:0:0.5", "do not lead"),
        ("0:1e99:1e-99", "at most 201"),
        ("1,,2", "missing"),
        ("1,000,000", "commas out"),
    ],
)
def test_bad_values_are_refused(typed, cause):
    with pytest.raises(SelectionError, match=cause):
        read_values(typed)


def test_an_option_moves_acl_and_the_action_level():
    found = sweep(SMALL, "2025+2025-13-L", "credit_equity", "0.25:0.75:0.25")
    expected = [1e6 * (9 + 16 + 1 + 24 * rho) ** 0.5 / 2 for rho in (0.25, 0.5, 0.75)]
    assert column(found, "acl") == pytest.approx(expected, abs=1)
    assert [p.change for p in found.points] == pytest.approx(
        [e - expected[1] for e in expected], abs=2
    )
    assert [point.result.action_level for point in found.points] == ["none", "company", "company"]
    assert found.warnings == []
    assert "<th>credit_equity</th>" in found._repr_html_()


def test_a_factor_and_a_band():
    assert column(sweep(SMALL, "2025", "acl_factor", [0.4, 0.5]), "acl") == [2.4e6, 3e6]
    found = sweep({"annuity_reserves": 3e8}, "2025", "longevity_tiers.2", "0,0.02")
    assert column(found, "longevity_rbc") == [250e6 * 171 / 1e4, 250e6 * 171 / 1e4 + 1e6]


def test_an_input_by_address_replaces_the_files_figure_however_that_is_named():
    amounts = {"LR031:44:1": 9e6, "c1cs": 4e6, "c4a": 1e6}
    for name in ("c1o", "LR031:44:1"):
        assert column(sweep(amounts, "2025", name, "0,3e6"), "acl") == [2.5e6, 3e6]


def test_an_amount_may_be_typed_as_a_file_would_have_it():
    assert [point.value for point in sweep(SMALL, "2025", "tac", "$5,(5)").points] == ["5", "-5"]


def test_filed_totals_above_an_input_move_with_it():
    found = sweep({**SMALL, "acl": 3e6}, "2025", "c1o", "0:9e6:1e6")
    expected = [(1e6 + 1e6 * (n * n + 16) ** 0.5) / 2 for n in range(10)]
    assert column(found, "acl") == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    ("amounts", "name", "cause"),
    [
        (SMALL, "bonds_long_1a", r"part of c1o \(LR031:44:1\), which the file gives as a total"),
        ({"bonds_long_1a": 1e9}, "c1o", "worked out from detail"),
        ({"affiliates_alien_canadian": 1e6}, "affiliates_alien_direct", "carried into|two layouts"),
    ],
)
def test_an_input_that_cannot_be_set_alone_is_refused(amounts, name, cause):
    with pytest.raises(CompanyError, match=cause):
        sweep(amounts, "2025", name, "1e6,2e6")


@pytest.mark.parametrize(
    ("amounts", "name", "code", "reason"),
    [
        (SMALL, "bond_factor_1a", "masked", "gives only the total"),
        ({"c1cs": 1e6}, "bond_factor_1a", "flat", "moves no line"),
        (AT_RISK, "ordinary_reserves", "flat", "the file gives individual_nar"),
    ],
)
def test_a_flat_line_is_never_quiet(amounts, name, code, reason):
    [warning] = sweep(amounts, "2024", name, "0,1", year=2024).warnings
    assert warning.code == code
    assert reason in warning.message


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("clo_1a", "Only other rulesets use it"),
        ("credit_equity", "an option of 2025-13-L"),
        ("longevity_tiers.9", r"longevity_tiers.4 \(Over 1,000 Million\)"),
        ("acl_facter", "Did you mean acl_factor"),
    ],
)
def test_a_name_that_the_rules_lack_is_refused(name, remedy):
    with pytest.raises(SelectionError, match=remedy):
        sweep(SMALL, "2025", name, "1,2")


def test_an_option_with_no_default_can_be_swept(tmp_path):
    path = tmp_path / "company.json"
    path.write_text('{"annuity_reserves": 1e8, "ordinary_in_force_thousands": 4e5}', "utf-8")
    arguments = ["--rules", "2019+2019-academy-longevity", "--vary", "correlation=-1,0,1"]
    [result] = run_json("sweep", path, *arguments, "--cell", "c2_pretax")["results"]
    mortality, longevity = 4e8 * 0.00223, 1e8 * 0.0171
    expected = [longevity - mortality, (mortality**2 + longevity**2) ** 0.5, longevity + mortality]
    assert [p["values"]["c2_pretax"] for p in result["points"]] == pytest.approx(expected, abs=1)


def test_csv_has_a_row_for_each_company_and_value(run_sweep):
    text = run_sweep("--vary", "acl_factor=0.5,1", "--format", "csv").stdout_bytes.decode(
        "utf-8-sig"
    )
    found = [(r["Company"], r["ACL"], r["Change"]) for r in csv.DictReader(StringIO(text))]
    assert found == [
        ("A", "3000000", "0"),
        ("A", "6000000", "3000000"),
        ("B", "5500000", "0"),
        ("B", "11000000", "5500000"),
    ]


@pytest.mark.parametrize("format", ["text", "markdown", "html", "svg", "csv", "json"])
def test_every_format_carries_the_warning(run_sweep, format):
    outcome = run_sweep("--vary", "bond_factor_1a=0,0.1", "--format", format)
    assert "gives only the total" in " ".join(outcome.stdout.split())
    assert format != "text" or max(map(len, outcome.stdout.splitlines())) <= 80


@pytest.mark.parametrize("format", ["text", "markdown", "svg", "csv"])
def test_a_selected_proposal_that_is_not_modelled_is_warned_of(run_sweep, format):
    arguments = ("--rules", "2024+2024-24-L", "--vary", "acl_factor=0.5,1", "--format", format)
    shown = " ".join(run_sweep(*arguments).stdout.split())
    assert "2024-24-L is tracked but not modelled" in shown
    assert "not-modelled: 2024-24-L" not in shown


@pytest.mark.parametrize("name", ["a.xlsx", "a.docx", "a.pdf"])
def test_it_is_written_as_a_file(run_sweep, tmp_path, name):
    run_sweep("--vary", "c4a=1e6:3e6:1e6", "-o", tmp_path / name)
    assert (tmp_path / name).read_bytes()[:2] in (b"PK", b"%P")


@pytest.mark.parametrize("vary", [["c1o"], ["c1o=1", "--vary", "c2=1"], ["c1o=abc"]])
def test_a_malformed_request_exits_2(run_sweep, vary):
    assert not run_sweep("--vary", *vary, exit_code=2).stdout


def test_choices_made_of_digits_are_not_taken_for_numbers(run_sweep, tmp_path):
    option = '[option.vintage]\nchoices = ["2021-11", "2022-03"]\ndefault = "2021-11"\n'
    whole = edit("change", "factor", "acl_factor", 'when.vintage = "2022-03"', old="0.5", new="1")
    path = write(option + whole, page="LR031", path=tmp_path / "mine.toml")
    arguments = ("--rules", f"2025+{path}", "--vary", "vintage=2021-11,2022-03", "--format", "csv")
    text = run_sweep(*arguments).stdout_bytes.decode("utf-8-sig")
    found = [(row["vintage"], row["ACL"]) for row in csv.DictReader(StringIO(text))]
    assert found[:2] == [("2021-11", "3000000"), ("2022-03", "6000000")]

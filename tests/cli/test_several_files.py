"""Several files or a folder, wherever one file is taken."""

import csv
import subprocess
import sys
from pathlib import Path

import loky
import pytest

import rbcrules
from rbcrules.errors import CompanyError, RbcWarning
from tests.support.commands import ROOT, refusal, run, run_json, words
from tests.support.statement_pdf import pdf_bytes
from tests.support.statements import FILED_TAC, statement
from tests.support.workbench import as_file, new_client

# Half of C-1o, with 3% for operational risk.
ACLS = {"A": 515, "B": 1030}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a.toml").write_text('company = "A"\nyear = 2023\nc1o = 1000\ntac = 9000\n', "utf-8")
    Path("in/b.csv").write_text("company,year,c1o,tac\nB,2025,2000,9000\n", "utf-8")
    return Path("in")


@pytest.fixture
def with_bad_files(folder):
    (folder / "broken.xlsx").write_text("not a workbook")
    (folder / "untied.toml").write_text("year = 2025\nc1o = 9e6\nbonds_long_2b = 1e6\n")
    return folder


@pytest.fixture(scope="module")
def statements(tmp_path_factory):
    folder = tmp_path_factory.mktemp("statements")
    for year in (2024, 2025):
        (folder / f"{year}.pdf").write_bytes(pdf_bytes(statement(year, further=False)))
    (folder / "cut.pdf").write_bytes((folder / "2025.pdf").read_bytes()[:2000])
    return folder


def acls(data):
    return {result["company"]: result["values"]["acl"] for result in data["results"]}


@pytest.mark.parametrize(
    "given", [["in"], ["in/a.toml", "in/b.csv"], ["in/a.toml", "in/../in"], ["in/*.*"]]
)
def test_each_file_is_read_once(folder, given):
    assert [result["year"] for result in run_json("calc", *given)["results"]] == [2023, 2025]
    assert acls(run_json("calc", *given)) == pytest.approx(ACLS)


def test_what_else_a_folder_holds_is_passed_over(folder):
    for name in ("notes.docx", "~$b.xlsx", ".hidden.csv"):
        (folder / name).write_text("x")
    assert (
        run("calc", folder).stderr.split()
        == f"Passed over, as not company files: {folder / 'notes.docx'}.".split()
    )


@pytest.mark.parametrize(
    "command",
    [
        "calc",
        "compare 2025 +2025-13-L",
        "impact --rules 2026",
        "sweep --rules 2025 --vary tac=1,2",
        "whatif tac-=1",
        "solve --target cal_ratio=400%",
        "marginal",
    ],
)
def test_bad_files_are_named_and_cost_no_other(with_bad_files, command):
    name, *rest = command.split()
    data = run_json(name, "in/a.toml", "in", *rest, exit_code=2)
    assert [(each["company"], each["year"]) for each in data["results"]] == [
        ("A", 2023),
        ("B", 2025),
    ]
    files = {Path(fault["place"].partition(",")[0]).name for fault in data["faults"]}
    assert files == {"broken.xlsx", "untied.toml"}
    table = run(name, "in", *rest, "--format", "csv", exit_code=2)
    assert "broken.xlsx" in table.stderr
    rows = csv.DictReader(table.stdout.lower().splitlines())
    assert {row["year"] for row in rows} == {"2023", "2025"}


def test_a_document_says_what_it_leaves_out(with_bad_files):
    run("compare", "in", "2025", "2026", "-o", "report.md", exit_code=2)
    assert "broken.xlsx and untied.toml" in Path("report.md").read_text(encoding="utf-8")


def test_with_no_good_file_nothing_is_written(with_bad_files):
    said = refusal("calc", "in/broken.xlsx", "absent.csv")
    assert "broken.xlsx" in said
    assert "absent.csv" in said


def test_a_folder_named_as_a_year_does_not_take_the_place_of_the_base(folder):
    folder.rename("2025")
    assert len(run_json("compare", "2025/a.toml", "2025", "2026")["results"]) == 1
    assert len(run_json("compare", "2025/a.toml", "2025/", "2025", "2026")["results"]) == 2


def test_a_command_for_one_company_chooses_among_the_files(folder):
    assert "--company" in refusal("explain", folder, "acl")
    assert "1,030" in words("explain", folder, "acl", "--company", "B", "--depth", "0")


def test_rows_are_not_given_to_every_file(folder):
    assert "which of the 2 files" in refusal("calc", folder, "--holdings", "bonds.csv")


def test_impact_says_whose_year_is_not_that_of_its_base(folder):
    older, newer = rbcrules.impact([folder], as_of="2024-01-01")
    assert "mixed-years" in dict(older.base.notices)
    assert "mixed-years" not in dict(newer.base.notices)


def test_python_warns_of_each_file_left_out(with_bad_files):
    with pytest.warns(RbcWarning) as warned:
        frame = rbcrules.calculate([with_bad_files]).to_frame("pandas")
    assert len(warned) == 2
    assert frame[["company", "year"]].to_numpy().tolist() == [["A", 2023], ["B", 2025]]
    with pytest.warns(RbcWarning, match="broken.xlsx"):
        companies = rbcrules.read_companies(with_bad_files)
    with pytest.raises(CompanyError, match="untied"):
        rbcrules.calculate(companies)


def test_http_takes_a_list_of_files_and_no_folder(with_bad_files):
    files = [as_file(path) for path in sorted(with_bad_files.iterdir())]
    answer = new_client().post("/api/calc", json={"file": [*files, {"name": "in", "base64": ""}]})
    assert acls(answer.json) == pytest.approx(ACLS)
    assert answer.headers["Rbcrules-Files-Left-Out"] == "3"


def test_statements_are_read_by_other_processes_from_a_script_with_no_guard(statements, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "import loky, rbcrules\n"
        "loky.cpu_count = lambda: 2\n"
        "print('started')\n"
        f"paths = [{str(statements)!r} + f'/{{year}}.pdf' for year in (2025, 2024)]\n"
        "print([each.year for each in rbcrules.read_companies(paths, estimates=False)])\n"
        "print('pypdfium2' in sys.modules)\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["started", "[2025, 2024]", "False"]


def test_statements_are_read_here_where_no_process_can_start(statements, monkeypatch):
    def forbidden(*_):
        raise PermissionError

    monkeypatch.setattr(loky, "ProcessPoolExecutor", forbidden)
    counts = []
    with pytest.warns(RbcWarning, match="cut.pdf"):
        found = rbcrules.read_companies(statements, progress=lambda *done: counts.append(done))
    assert [(each.year, each["filed_tac"]) for each in found] == [
        (2024, FILED_TAC),
        (2025, FILED_TAC),
    ]
    assert counts == [(1, 3), (2, 3), (3, 3)]

import subprocess
import sys

import pytest

from rbcrules.inputs.company.reading import read_file
from tests.support.company_files import VOCABULARY, read, write

ACME = {"company": "Société Life", "naic_code": "01234", "year": 2024, "c0": 1500, "c1o": -20}
WIDE = "company,naic_code,year,c0,c1o\nSociété Life,01234,2024,1500,-20\n"
LIST = "company,Société Life\nnaic_code,1234\nyear,2024\nc0,1500\nc1o,-20\n"
TOML = 'company = "Société Life"\nnaic_code = 1234\nyear = 2024\nc0 = 1_500\nC-1o = "(20)"\n'
SAME = {
    "clean.csv": WIDE,
    "mark.csv": WIDE.encode("utf-8-sig"),
    "unicode.txt": WIDE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "unmarked.tsv": WIDE.replace(",", "\t").encode("utf-16-be"),
    "windows.CSV": WIDE.replace(",", ";").encode("cp1252"),
    "mixed.csv": WIDE.encode().replace("é".encode(), b"\xe9", 1).replace(b" ", b"\xa0"),
    "mac.csv": WIDE.replace("\n", "\r"),
    "declared.csv": "sep=|\n" + WIDE.replace(",", "|"),
    "dressed.csv": 'RBC inputs, final\n,,\n,Company Name,NAIC Code,Year,,C-0,C1O,Notes\n\n'
    ',Société Life,1234,2024,," $1,500 ", $(20),"see\nmemo",ask Finance\n\nSource: ledger\n',
    "pandas.csv": ",company,naic_code,year,c0,c1o\n0,Société Life,1234.0,2024.0,1500.0,-20.0\n",
    "long.csv": "name,value\n" + LIST,
    "headless.csv": LIST,
    "own-words.csv": "Risk,Balance\n" + LIST,
    "above.csv": "Company:,Société Life\nNAIC code:,1234\nYear:,2024\n\nItem,Amount ($),Owner\n"
    "Asset risk\nC-0,1500,Finance\nItem,Amount ($),Owner\nC-1o,-20\nc2,\n",
    "flat.toml": TOML.encode("utf-8-sig"),
    "flat.json": '{"Company": "Société Life", "naic_code": 1234, "year": "2024", "c0": 1500,'
    ' "c1o": -20, "c2": null, "notes": "draft"}',
    "wide.xlsx": {"Data": [["Draft"], [], list(ACME), ["Société Life", 1234, 2024, "1,500", -20]]},
}  # fmt: skip


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_people_save_it_reads_as_a_clean_one(tmp_path, name):
    assert read(tmp_path, SAME[name], name) == [ACME]


MANY = {
    "wide.csv": "company,c0,c2\nA,1,\nB,3,4\n",
    "long.csv": "company,name,value\nA,c0,1\nB,c0,3\nA,c2,\nB,c2,4\n",
    "beside.csv": "name,A,B,Notes\nc0,1,3,7\nc2,,4\n",
    "corner.csv": "Title\n,A,B\nc0,1,3\nc2,,4\n",
    "turned.csv": "company,A,B\nc0,1,3\nc2,,4\n",
    "list.json": '[{"company": "A", "c0": 1}, {"company": "B", "c0": 3, "c2": 4}]',
    "long.json": '[{"company": "A", "name": "c0", "value": 1}, {"company": "B", "name": "c0",'
    ' "value": 3}, {"company": "B", "name": "c2", "value": 4}]',
    "list.toml": '[[companies]]\ncompany="A"\nc0=1\n[[companies]]\ncompany="B"\nc0=3\nc2=4\n',
    "each.xlsx": {
        "One": [["company", "A"], ["c0", 1]],
        "Two": [["company", "B"], ["c0", 3], ["c2", 4]],
    },
    "joined.xlsx": {
        "Affiliates": [["company", "c0"], ["A", 1], ["B", 3]],
        "Insurance": [["company", "c2"], ["b", 4], ["a"]],
    },
}


@pytest.mark.parametrize("name", MANY)
def test_many_companies(tmp_path, name):
    expected = [{"company": "A", "c0": 1}, {"company": "B", "c0": 3, "c2": 4}]
    assert read(tmp_path, MANY[name], name) == expected


def test_years_side_by_side_and_rows_without_names(tmp_path):
    years = [{"year": 2023, "c0": 1}, {"year": 2024, "c0": 2}]
    assert read(tmp_path, "name,2023,2024\nc0,1,2\n") == years
    assert read(tmp_path, "year,name,value\n2023,c0,1\n2024,c0,2\n") == years
    assert read(tmp_path, "c0\n1\n2\n") == [{"c0": 1}, {"c0": 2}]


def test_addresses_stay_the_keys(tmp_path):
    rows = [
        ["Year", 2024],
        ["Page", "Line", "Column", "Value"],
        ["LR030", "(020)", "(1)", 5],
        ["lr025-a", -5, -2, 6],
        ["LR031", "46B", None, 6],
        ["LR030", 2.1, 1, 7],
        ["LR030", "2.10", 1, 8],
    ]
    expected = {"LR030:20:1": 5, "LR025-A:5:2": 6, "LR031:46b": 6, "LR030:2.1:1": 7}
    assert read(tmp_path, {"RBC": rows}) == [{"year": 2024, **expected, "LR030:2.10:1": 8}]


HEADER = ["Page", "Line", "Column", "Caption", "Source", "Unit", "Needed by", "Name", "Value"]
IDENTITY_ROWS = [[*[""] * 7, *pair] for pair in (("company", "A"), ("year", 2024), ("c0", ""))]
PAGE_ROWS = [
    ["", "", "", "Amounts in thousands"],
    ["LR025", "9", "1", "In force (in thousands)", "", "thousands", 2025,
     "ordinary_in_force_thousands", 7],
    ["LR025", "1", "1", "Net amount at risk", "Exhibit 5", "dollars", "", "", 9],
    ["LR099", "1", "1", "Only in my proposal", "", "dollars", "", "mine", ""],
    ["", "", "", "Fraternal?", "", "flag", "", "fraternal", "No"],
]  # fmt: skip
FILLED = {
    "company": "A",
    "year": 2024,
    "ordinary_in_force_thousands": 7,
    "LR025:1:1": 9,
    "fraternal": False,
}


def test_the_template_reads_back(tmp_path):
    book = {
        "Read me": [["Some lines are in thousands"], ["c0", 5]],
        "Company": [["Company"], [], HEADER, *IDENTITY_ROWS],
        "LR025": [["LR025", "Life insurance"], HEADER, *PAGE_ROWS],
        "LR030": [["LR030"], HEADER],
        "Treaties": [["Treaties"], ["treaty", "direction", "rbc"]],
        "Captives": [["Captives"], ["captive", "c0"]],
    }
    (company,) = read_file(write(tmp_path, book), VOCABULARY)
    assert dict(company) == FILLED
    assert company.amounts["fraternal"] is False
    assert company.place("LR025:1:1").endswith("company.xlsx, sheet LR025, cell I5")
    rows = [HEADER, *IDENTITY_ROWS, *PAGE_ROWS]
    assert read(tmp_path, "\n".join(",".join(map(str, row)) for row in rows)) == [FILLED]


def test_places(tmp_path):
    _, second = read_file(write(tmp_path, MANY["wide.csv"]), VOCABULARY)
    assert dict(second.places) == {"c0": "cell B3", "c2": "cell C3"}
    (company,) = read_file(write(tmp_path, TOML, "a.toml"), VOCABULARY)
    assert company.places["c1o"] == "line 5, C-1o"


def test_a_small_file_needs_no_heavy_library(tmp_path):
    paths = [write(tmp_path, SAME[name], name) for name in ("clean.csv", "flat.toml", "flat.json")]
    script = (
        "import sys\n"
        "from rbcrules.inputs.company.names import Vocabulary\n"
        "from rbcrules.inputs.company.reading import read_file\n"
        "known = Vocabulary(dict.fromkeys(['c0', 'c1o'], 'dollars'), {}, None)\n"
        "print([len(read_file(path, known)) for path in sys.argv[1:]],"
        " {'numpy', 'openpyxl'} & set(sys.modules))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, *paths], encoding="utf-8")
    assert printed.strip() == "[1, 1, 1] set()"

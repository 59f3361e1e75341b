"""A toy Health formula, with other risks and other page ids, needs no Python of its own."""

import pytest
from openpyxl import load_workbook

import rbcrules
from rbcrules.catalog.release import Release
from rbcrules.catalog.shipped import using
from rbcrules.errors import RuleError
from tests.support.commands import run

FILES = {
    "rbcrules/catalog/versions.toml": '[[2024]]\nversion = "2024.0.0"\n',
    "health/formula.toml": """
title = "Health"
page_prefix = "XR"
[risks]
h0 = { label = "H0", caption = "affiliates" }
h1 = { label = "H1", caption = "assets", assets = true }
h2 = { label = "H2", caption = "underwriting" }
[headlines]
acl = "Authorized Control Level RBC"
tac = "Total adjusted capital"
rbc_ratio = "RBC ratio"
cal_ratio = "CAL ratio"
level_of_action = "Action level"
""",
    "health/pages/XR025.toml": """
id = "XR025"
title = "Calculation of Total Risk-Based Capital"
column = [{ id = "amount", number = "1", heading = "Amount" }]
factor = [{ id = "claims_factor", caption = "Factor on claims", value = "0.10" }]
cell = [{ id = "cal_ratio", caption = "CAL ratio", unit = "ratio", formula = "tac / (2 * acl)" }]
line = [
  { number = "1", id = "h0", caption = "Affiliates" },
  { number = "2", id = "h1", caption = "Assets" },
  { number = "3", id = "claims", caption = "Claims" },
  { number = "4", id = "h2", caption = "Underwriting", formula = "claims_factor * claims" },
  { number = "5", id = "rbc_after_covariance", caption = "After covariance", formula = "h0 + sqrt(h1 * h1 + h2 * h2)" },
  { number = "6", id = "acl", caption = "Authorized Control Level", formula = "0.5 * rbc_after_covariance" },
  { number = "7", id = "tac", caption = "Total Adjusted Capital" },
  { number = "8", id = "rbc_ratio", caption = "Ratio", unit = "ratio", formula = "tac / acl" },
  { number = "9", id = "level_of_action", caption = "Level", unit = "level", formula = "2 if tac < 2 * acl else 0" },
]
""",  # noqa: E501
    "proposals/2025-01-H.toml": """
format = 1
id = "2025-01-H"
title = "A higher factor on claims"
base = "2024"
[[edit]]
change = "factor"
page = "XR025"
id = "claims_factor"
old = "0.10"
new = "0.18"
""",
}
# 1,000,000 + the root of 3,000,000 and 4,000,000 squared is 6,000,000. At 0.18, H2 is 7,200,000
# and the root is 7,800,000.
COMPANY = {"h0": 1e6, "XR025:2:1": 3e6, "claims": 40e6, "tac": 12e6}
LIFE_WORDS = ("Life", "C-1o", "c1o", "LR0")


@pytest.fixture(autouse=True)
def health(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{name},{amount}\n" for name, amount in COMPANY.items())
    (tmp_path / "company.csv").write_text(f"name,value\n{rows}")
    with using(Release(tmp_path, "health")):
        yield


def test_it_calculates():
    result = rbcrules.calculate(COMPANY, "2024")
    assert (result.acl, result["XR025:8:1"], result.action_level) == (3e6, 4, "none")
    [record] = result.records()
    assert (record["h2"], "c1o" in record) == (4e6, False)


def test_it_compares():
    [other] = rbcrules.compare(COMPANY, "2024", "+2025-01-H").alternatives
    assert (other.acl, other.attribution) == (4.4e6, {"2025-01-H": 1.4e6})


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("calc company.csv --rules 2024", ["H2", "3,000,000"]),
        ("calc company.csv --rules 2024 --format csv", ["h0,h1,h2"]),
        ("compare company.csv 2024 +2025-01-H", ["H2", "+3,200,000"]),
        ("compare company.csv 2024 +2025-01-H --format html", ["H2 underwriting", "4,400,000"]),
        ("marginal company.csv --rules 2024", ["H1 assets"]),
        ("show 2024 --format markdown", ["Health RBC, year-end 2024", "XR025"]),
        ("redline 2024 +2025-01-H --format html", ["XR025", "0.10</del>", "0.18</ins>"]),
    ],
)
def test_its_documents_speak_of_its_own_risks_and_pages(command, expected):
    text = run(*command.split()).stdout
    assert [words for words in expected if words not in text] == []
    assert [words for words in LIFE_WORDS if words in text] == []


def test_it_makes_a_workbook():
    run("workbook", "company.csv", "2024", "+2025-01-H", "-o", "book.xlsx")
    rows = {row[0]: row[1:] for row in load_workbook("book.xlsx", data_only=True).active.values}
    assert rows["Authorized Control Level RBC"] == (3e6, 4.4e6)


def test_a_page_of_another_formula_is_refused(tmp_path):
    head = FILES["proposals/2025-01-H.toml"].partition("[[edit]]")[0].replace("2025-01-H", "mine")
    (tmp_path / "mine.toml").write_text(f'{head}[[edit]]\nadd = "page"\nid = "LR001"\ntitle = "A"')
    with pytest.raises(RuleError, match="the pages of the Health formula begin with XR"):
        rbcrules.select("2024+mine.toml")

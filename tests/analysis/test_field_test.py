"""The anonymous exhibit: its statistics, worked here by hand, and what it must not give away."""

import base64
import io
import json
import re
import zipfile
from math import hypot
from statistics import median

import pypdfium2
import pytest

import rbcrules
from rbcrules.workbench.server import create_app
from tests.support.commands import ROOT, refusal, run, run_json

PEERS = ROOT / "examples" / "peers.csv"
RECEIVABLES = "receivables_for_securities_value"
COVARIANCE = ("2025", "+2025-13-L")


def field(count=7, size=1e7, **more):
    """Company n has an ACL of 2.5 n sizes, with C-4a, and a ratio of about n + 2."""
    return [
        {
            "company": f"Zebulon {n}",
            "naic_code": f"9871{n}" if n < 10 else "",
            "year": 2025,
            "c1o": 2.4 * size * n,
            "c1cs": 3.2 * size * n + n**3,
            "c4a": size * n,
            "tac": 2.5 * size * n * (n + 2.2),
            **more,
        }
        for n in range(1, count + 1)
    ]


def statistics(companies, *rules, cells=()):
    test = rbcrules.field_test(companies, *(rules or COVARIANCE), cells=cells)
    return test.to_json()["statistics"]


@pytest.fixture
def folder(tmp_path):
    (returns := tmp_path / "returns").mkdir()
    for at, company in enumerate(field(filed_acl=1)):
        (returns / f"quagga-{at}.json").write_text(json.dumps(company))
    return returns


def test_the_statistics_are_those_of_the_companies():
    companies = field()
    before, after = statistics(companies)
    acl = [(hypot(c["c1o"], c["c1cs"]) + c["c4a"]) / 2 for c in companies]
    tac = [c["tac"] for c in companies]
    assert (before["companies"], before["tac"]) == (7, sum(tac))
    assert before["acl"] == pytest.approx(sum(acl), abs=7)
    assert before["aggregate_ratio"] == pytest.approx(sum(tac) / sum(acl))
    assert before["median_ratio"] == pytest.approx(tac[3] / acl[3])
    assert {k: n for k, n in before["bands"].items() if n} == {"300_500": 2, "500_1000": 5}
    assert before["action_levels"]["none"] == sum(before["action_levels"].values()) == 7
    assert before["risks"]["c4a"] == 28e7
    changes = [
        c.alternatives[0].acl / c.base.acl - 1 for c in rbcrules.compare(companies, *COVARIANCE)
    ]
    assert after["change"]["acl"]["median"] == pytest.approx(median(changes))
    assert list(after["change"]["acl"]) == ["lower_quartile", "median", "upper_quartile"]


@pytest.mark.parametrize("format", ["text", "md", "html", "docx", "pdf", "json", "csv", "xlsx"])
def test_no_format_names_a_company_or_a_file_even_one_that_was_left_out(folder, format):
    (folder / "quagga-bad.json").write_text('{"company": "Zebulon 8", "c1o": "lots"}')
    out = folder.parent / f"out.{format.replace('text', 'txt')}"
    done = run("compare", folder, *COVARIANCE, "--anonymous", "--cell=c1o", "-o", out, exit_code=2)
    assert "quagga-bad" in done.stderr
    data = out.read_bytes()
    if zipfile.is_zipfile(out):
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = b"".join(map(archive.read, archive.namelist()))
    elif format == "pdf":
        pages = pypdfium2.PdfDocument(data)
        data += "".join(page.get_textpage().get_text_range() for page in pages).encode()
    text = data.decode("latin-1").casefold()
    assert "2025" in text
    assert not any(secret in text for secret in ("zebulon", "quagga", "98711", "98717", "returns/"))
    # The largest and the smallest capital.
    assert not re.search(r"(?<![\d.])(1610000000|80000000)(?!\d)", text.replace(",000", "000"))


def test_a_file_that_is_passed_over_is_not_named(folder):
    (folder / "quagga notes.docx").write_text("notes")
    done = run("compare", folder, *COVARIANCE, "--anonymous")
    assert "passed over" in done.output and "quagga" not in done.output


@pytest.mark.parametrize(("having", "total"), [(0, 0), (4, None), (5, 5e5)])
def test_a_sum_needs_five_companies_or_none(having, total):
    companies = [c | {"c3b": 1e5 * (at < having)} for at, c in enumerate(field())]
    before, _ = statistics(companies, cells=["c3b"])
    assert before["risks"]["c3b"] == before["cells"][0]["total"] == total
    assert ("c3b" in before["withheld"]) == (total is None)


def with_receivables(having, count=12):
    """Each has other assets, so the totals are safe, but only some are moved by 2024-13-CA."""
    return [
        {"company": f"C{n}", "year": 2023, "tac": 1e9, "cash_value": 10 ** (8 + n // 6 * 3) + n}
        | {RECEIVABLES: 1e6 * (n in having)}
        for n in range(count)
    ]


@pytest.mark.parametrize("count", [4, 5])
def test_a_total_is_withheld_where_its_change_rests_on_too_few(count):
    before, after = statistics(with_receivables(range(count)), "2023", "+2024-13-CA")
    assert before["acl"] and before["risks"]["c1o"]
    figures = [after[key] for key in ("acl", "aggregate_ratio", "median_ratio")]
    figures += [after["risks"]["c1o"], after["change"]["acl"], after["change"]["rbc_ratio"]]
    assert [figure is None for figure in figures] == [count < 5] * 6


def test_size_groups_are_merged_until_each_and_its_change_rest_on_five():
    def sizes(having, count=12):
        found = statistics(with_receivables(having, count), "2023", "+2024-13-CA")[1]["sizes"]
        return [(size["low"], size["high"], size["companies"]) for size in found]

    assert sizes(range(12)) == sizes(range(6)) == [(None, 1e6, 6), (1e6, None, 6)]
    assert sizes(range(11), 11) == [(None, 1e6, 6), (1e6, None, 5)]
    assert sizes(range(10), 10) == sizes(range(7)) == []


def test_a_part_is_withheld_where_the_total_less_it_would_show_one_company():
    companies = [{"company": f"C{n}", "year": 2025, "bonds_long_1a": 1e6 * n} for n in range(1, 8)]
    companies[0]["bonds_long_2b"] = 777_777

    def totals(*cells):
        return [cell["total"] for cell in statistics(companies, cells=cells)[0]["cells"]]

    assert totals("bonds_long_total", "bonds_long_1a") == [28_777_777, None]
    assert totals("bonds_long_1a", "bonds_long_total") == [28_000_000, None]


def test_unknown_is_not_zero():
    companies = field()
    del companies[0]["tac"]
    before, _ = statistics(companies, cells=["bonds_long_1a"])
    assert before["tac"] is before["aggregate_ratio"] is before["cells"][0]["total"] is None
    assert before["bands"]["unknown"] == before["action_levels"]["unknown"] == 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"naic_code": "98712"}, "given twice"),
        ({"company": "ZEBULON 2", "naic_code": ""}, "given twice"),
        ({"year": 2024}, "it is for 2025, but"),
    ],
)
def test_a_company_twice_and_mixed_years_are_refused(change, cause):
    first, *rest = field()
    with pytest.raises(rbcrules.RbcError, match=cause):
        statistics([first | change, *rest])


def test_five_companies_are_the_fewest(folder):
    assert statistics(field(5))[0]["companies"] == 5
    with pytest.raises(rbcrules.RbcError, match="needs 5 companies, and this has 4"):
        statistics(field(4))
    assert "anonymous" in refusal("compare", folder, *COVARIANCE, "--cell", "c2")


def test_a_frame_has_a_row_for_each_ruleset():
    frame = rbcrules.field_test(PEERS, "2024", "+2025-13-L", cells="c1o").to_frame()
    assert list(frame["ruleset"]) == ["2024", "2024+2025-13-L"]
    assert list(frame["companies"]) == [12, 12] and "company" not in frame


def test_it_is_the_same_over_http_and_in_a_packet():
    expected = run_json("compare", PEERS, "2024", "+2025-13-L", "--anonymous")["statistics"]
    client = create_app(8000, "token").test_client()
    headers = {"Authorization": "Bearer token", "Host": "127.0.0.1:8000"}
    file = {"name": "peers.csv", "base64": base64.b64encode(PEERS.read_bytes()).decode()}
    body = {"file": file, "base": 2024, "alternatives": ["+2025-13-L"], "anonymous": True}
    assert client.post("/api/compare", json=body, headers=headers).json["statistics"] == expected
    body = {"items": ["2025-13-L", "2025-14-L"], "companies": [file], "format": "json"}
    found = client.post("/api/packet", json=body, headers=headers).json
    assert (found["statistics"], found["not_modelled"]) == (expected, ["2025-14-L"])


def test_a_packet_ends_with_the_table(folder):
    (folder / "quagga-bad.json").write_text("{")
    text = run("packet", "2025-13-L", "--companies", folder, "--format=md", exit_code=2).stdout
    assert "Attachment 2: Aggregated RBC" in text and "Discuss the Impact" in text
    assert "1 file" in text and "quagga" not in text and "Zebulon" not in text

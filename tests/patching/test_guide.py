"""The guide and the reference say what the product does."""

import math
import re
import tomllib

import pytest

import rbcrules
from rbcrules.rules.formula.tree import BUILT_INS
from rbcrules.rules.model.schema import KEYS
from rbcrules.rules.model.wording import Wording
from tests.support.commands import INSURER, ROOT, run_json
from tests.support.proposal_files import write

GUIDE = (ROOT / "docs" / "writing-proposals.md").read_text(encoding="utf-8")
REFERENCE = (ROOT / "docs" / "proposal-format.md").read_text(encoding="utf-8")
EXAMPLE = ROOT / "examples" / "my-longevity.toml"


def toml_blocks(page):
    return re.findall(r"```toml\n(.*?)```", page, re.S)


def row(label):
    cells = re.search(rf"^\| {label} \|(.*)\|$", GUIDE, re.M)[1].split("|")
    return [int(cell.replace(",", "").strip() or 0) for cell in cells]


def test_the_guides_toml_is_the_example_file():
    assert tomllib.loads("\n".join(toml_blocks(GUIDE))) == tomllib.loads(EXAMPLE.read_text("utf-8"))


def test_the_guides_figures():
    first_billion = 250e6 * 0.0171 + 250e6 * 0.0108 + 500e6 * 0.0095
    old, reserves = (round(first_billion + excess * 0.0089) for excess in (1350e6, 1338e6))
    benefits = round(250e6 * 0.0150 + 250e6 * 0.0100 + 500e6 * 0.0085 + 2900e6 * 0.0075)
    credit = min(14e6, benefits / 4)
    new = reserves + benefits - credit
    assert row("Charge on reserves") == [old, reserves]
    assert (row("Charge on benefits"), row("Less offset credit")) == ([0, benefits], [0, credit])
    assert row("Longevity requirement") == [old, new]

    (company,) = rbcrules.read_companies(INSURER)
    base, result = (rbcrules.calculate(company, spec) for spec in ("2025", f"2025+{EXAMPLE}"))
    assert (base["longevity_rbc"], result["longevity_rbc"]) == (old, new)
    assert row("Authorized Control Level") == [base["acl"], result["acl"]]

    # Only C-2 moves, so the new ACL follows from the base's other components.
    mortality = base["individual_life_rbc"] + base["group_life_rbc"]
    combined = [math.sqrt(mortality**2 + x**2 - 0.5 * mortality * x) for x in (old, new)]
    c2 = base["c2"] + 0.79 * (combined[1] - combined[0])
    pairs = base["c1o"] + base["c3a"], base["c1cs"] + base["c3c"]
    after = base["c0"] + base["c4a"] + math.hypot(*pairs, c2, base["c3b"], base["c4b"])
    assert 0.03 * after < base["c4a"]  # so there is no net operational risk
    assert result["acl"] == pytest.approx(after / 2, abs=2)
    assert f"rises by only {result['acl'] / base['acl'] - 1:.2%}" in GUIDE


def test_what_the_guide_says_check_reports():
    report = run_json("check", EXAMPLE)
    assert (report["classification"], report["cautions"]) == ("structural", [])
    assert [(c["page"], c["line"], c["new"][-9:]) for c in report["consequential"]] == [
        ("LR030", "138b", "Line (11)"),
        ("LR031", "46b", "Line (11)"),
    ]
    assert len(report["conflicts"]) == 3


@pytest.mark.parametrize("block", toml_blocks(REFERENCE), ids=lambda block: block.split("\n")[1])
def test_the_references_examples_are_valid(block):
    assert run_json("check", write(block.replace('format = 1\nbase = "2025"', "")))["valid"]


def test_the_reference_lists_every_key_and_function():
    for kind, keys in KEYS.items():
        assert f"| `{kind}` | {', '.join(f'`{key}`' for key in keys)} |" in REFERENCE
    assert all(f"`{name}(" in REFERENCE for name in BUILT_INS)


def test_references_print_as_the_reference_says():
    rows = re.findall(r"^\| `(\{\w+:longevity\w+\})` \| (.*) \|$", REFERENCE, re.M)
    wording = Wording(rbcrules.select("2025"), "LR025-A")
    assert len(rows) == 5 and [(written, wording.text(written)) for written, _ in rows] == rows

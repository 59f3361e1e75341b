"""Writes a release's folder of tests/released: `python -m tests.support.release 1.2`.

It records what this release gives, so that every later one can be held to it.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import rbcrules
from tests.support.by_hand import RISKS
from tests.support.by_hand_companies import invented_company
from tests.support.commands import INDUSTRY, INSURER, ROOT, run
from tests.support.surface import KINDS
from tests.support.workbooks import fill_template, insurer

EXAMPLES = ROOT / "examples"
CELLS = [*RISKS, "acl", "tac", "tax_sensitivity_acl", "level_of_action"]
# Between them, these have a row for each of the example insurer's inputs.
TEMPLATE_RULES = (
    *("2024", "2026", "2025+2025-longevity-reinsurance", "2025+sketch-longevity-tar"),
    *("2025+sketch-longevity-pv-benefits", "2021+2022-mortality-option-1"),
)
LAYERED = ("+2025-13-L", "+2025-longevity-reinsurance", "~2025-10-L")


def figures():
    versions = [rules.version for rules in rbcrules.rulesets()]
    specs = [*versions, *(rbcrules.select(2025).version + term for term in LAYERED)]
    (bondholder,) = rbcrules.read_companies(
        EXAMPLES / "bondholder.toml", holdings=EXAMPLES / "bonds.csv"
    )
    cases = [(company, specs) for company in (insurer(), dict(bondholder))]
    cases += [(invented_company(at, int(spec[:4])), [spec]) for at, spec in enumerate(versions)]

    def worked(company, spec):
        result = rbcrules.calculate(company, spec)
        return [result[cell] for cell in CELLS]

    return {
        "cells": CELLS,
        "digests": {spec: rbcrules.select(spec).digest for spec in specs},
        "cases": [
            {"company": company, "figures": {spec: worked(company, spec) for spec in its}}
            for company, its in cases
        ],
    }


def record(folder):
    folder.mkdir()
    copies = {
        INSURER: "company.toml",
        INDUSTRY: "companies.csv",
        EXAMPLES / "my-longevity.toml": "proposal.toml",
        EXAMPLES / "bonds.csv": "holdings.csv",
        ROOT / "tests" / "engine" / "every-construct.toml": "every-construct.toml",
    }
    for source, name in copies.items():
        shutil.copy(source, folder / name)
    with tempfile.TemporaryDirectory() as scratch:
        blank = Path(scratch) / "blank.xlsx"
        run("template", *(f"--rules={spec}" for spec in TEMPLATE_RULES), "-o", blank)
        assert not fill_template(blank, folder / "filled-template.xlsx", insurer())
    for format in ("xlsx", "toml", "csv", "json"):
        run("import", EXAMPLES / "statement.pdf", "-o", folder / f"imported.{format}")
    names = {name: sorted(set(kind())) for name, kind in KINDS.items()}
    (folder / "surface.json").write_text(json.dumps(names, indent=0) + "\n", encoding="utf-8")
    (folder / "figures.json").write_text(json.dumps(figures()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    record(ROOT / "tests" / "released" / sys.argv[1])

"""Invented companies to run the benchmarks on."""

import csv
import json
import tomllib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import rbcrules
from rbcrules.rules.model.graph import graph_of

Columns = dict[str, NDArray[np.float64]]
EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "insurer.toml"
UNSCALED = ("common_stock_beta", "unqualified_opinion")
TYPICAL = {
    "c0": 4e7,
    "c1cs": 1.5e8,
    "c1o": 3.1e8,
    "c3a": 9e7,
    "c3b": 2e5,
    "c3c": 1.2e7,
    "c4a": 6e6,
    "c4b": 1e6,
    "ordinary_in_force": 4.7e10,
    "industrial_in_force": 1.2e8,
    "ordinary_reserves": 6e9,
    "industrial_reserves": 7e7,
    "ordinary_separate_account_reserves": 9e8,
    "individual_modco_assumed": 2.5e8,
    "individual_modco_ceded": 1e8,
    "group_in_force": 9e9,
    "credit_in_force": 3e8,
    "fegli_sgli_in_force": 1e9,
    "group_reserves": 2.8e8,
    "credit_reserves": 2e7,
    "individual_flexible_nar": 1.2e10,
    "individual_term_nar": 1.5e10,
    "group_short_term_nar": 4e9,
    "group_long_term_nar": 1.5e9,
    "group_flexible_nar": 6e8,
    "annuity_reserves": 2.4e9,
    "supplemental_contract_reserves": 1e8,
}


def life_columns(count: int) -> Columns:
    """LR025 and LR025-A in detail, and the other risks as totals."""
    random = np.random.default_rng(0)
    size = random.lognormal(-1, 1.5, count)
    return {
        name: np.round(amount * size * random.uniform(0.9, 1.1, count))
        for name, amount in TYPICAL.items()
    }


def _every_input(example: Mapping[str, float]) -> dict[str, float]:
    """The example's inputs and an amount in each blank one, less the totals that they now make."""
    rules = rbcrules.select("2025")
    amounts = {
        cell.id: example.get(cell.id, 250_000)
        for page in rules.pages.values()
        for cell in page.cells.values()
        if not cell.formula and cell.unit == "dollars" and page.id != "LR025"
    }
    graph = graph_of(rules)
    inputs = {*amounts, *example}
    for name, value in example.items():
        if name not in graph.formulas or inputs.isdisjoint(graph.beneath(name) - {name}):
            amounts[name] = value
    return amounts


def write_json(folder: Path, bonds: int = 100) -> str:
    """The example insurer, with its treaties, and with rows of bonds in place of their lines."""
    example = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
    company = {k: v for k, v in example.items() if not k.startswith(("bonds_", "bond_"))}
    company["holdings"] = [
        {"cusip": f"{0x1000AA + at:06X}AA{at % 10}", "designation": "1.G", "value": 50e6 + at}
        for at in range(bonds)
    ]
    (path := folder / "company.json").write_text(json.dumps(company), encoding="utf-8")
    return str(path)


def write_detailed(folder: Path, count: int) -> list[str]:
    """Files in which every input of the 2025 blanks is filled. Gives the arguments to read them."""
    (example,) = rbcrules.read_companies(EXAMPLE)
    amounts = _every_input(example.amounts)
    random = np.random.default_rng(0)
    tables: dict[str, list[dict[str, object]]] = {"companies": [], "treaties": [], "captives": []}
    for number, size in enumerate(random.lognormal(-1, 1.5, count)):
        who = {"company": f"Invented Life {number + 1}"}
        scaled = {n: a if n in UNSCALED else round(a * size) for n, a in amounts.items()}
        capital = round(amounts["capital_and_surplus"] * size * random.uniform(0.3, 2))
        tables["companies"].append({**who, "year": 2025, **scaled, "capital_and_surplus": capital})
        for schedule in ("treaties", "captives"):
            for row in example.schedules[schedule]:
                fields = row.fields.items()
                sized = {k: round(v * size) if isinstance(v, float) else v for k, v in fields}
                tables[schedule].append({**who, **sized})
    for name, rows_ in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list({key: 0 for row in rows_ for key in row}))
            writer.writeheader()
            writer.writerows(rows_)
    companies, treaties, captives = (str(folder / f"{name}.csv") for name in tables)
    return [companies, "--treaties", treaties, "--captives", captives]

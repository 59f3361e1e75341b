"""Invented companies for the workbook."""

from random import Random

import rbcrules
from rbcrules.rules.model.graph import graph_of

TOTALS = {"company": '=HYPERLINK("x","y")', "year": 2024, "tac": 900e6, "c0": 30e6, "c1cs": 70e6}
TOTALS |= {"c1o": 210e6, "c2": 95e6, "c3a": 40e6, "c3b": 1e6, "c3c": 8e6, "c4a": 20e6, "c4b": 2e6}
TAXED = {"year": 2025, "tac": 9e8, "c1o_pretax": 1e8, "c1o_tax": 1.575e7, "c2": 5e7}
DETAILED = {"year": 2020, "tac": 9e8, "bonds_long_2a": 2e9, "bond_issuers": 300, "c1o_tax": 4e6}
GROUP_LIFE = {"year": 2022, "tac": 9e8, "group_in_force": 9e6, "group_short_term_in_force": 2e6}


def rows(names, *values):
    return [{n: v for n, v in zip(names.split(), row, strict=False) if v != ""} for row in values]


BONDS = rows(
    "cusip designation value short_term exempt",
    ("11111AAA1", "2.B", 6e7),
    ("11111AAB2", "3.A", 3e7, True),
    ("912828AA1", "1.A", 2e7, "", True),
    ("", "6", 1e6),
)
LOANS = rows(
    "cusip borrower quality balance beta share",
    ("1234*AAA1", "", "good", 4e6, 1.45, 0.45),
    ("12345AAA1", "", "poor", 4e6, 0.5),
    ("1234*ABB2", "", "fair", 1_000_000.5),
    ("", "Birch Co", "fair", 2e6, 1.2),
    ("", "", "poor", 3e5, 1),
    ("", "", "fair", 3e5, 1),
)
LEASES = rows("tenant rent", ("BIRCH co", 2e6), ("Alder", 4e6))
LENDER = {"year": 2025, "tac": 5e7, "c2": 1e7, "odd_loans": LOANS, "odd_leases": LEASES}
BORROWERS = rows(
    "borrower quality owed beta",
    ("Alder", "good", 5e6, 1.5),
    ("Birch", "poor", 7e6),
    ("Cedar", "poor", 1e6, 0.5),
)
LIENS = {"year": 2026, "tac": 5e7, "loans": BORROWERS, "first_lien": 9e6, "first_lien_reserve": 1e6}

_CLASSES = ["mortgages_cm3", "ba_real_estate", "preferred_stock_4", "ba_other", "mortgages_cm1"]
SCHEDULES = {
    "concentrations": rows(
        "issuer asset_class value designation subsidiary_rbc",
        *((f"Issuer {n}", _CLASSES[n % 5], 9e6 + n * 7e5) for n in range(15)),
        ("issuer 1", "bonds", 8e6, "1.B", 2e4),
        ("11111A", "non_bond_debt", 3e7, "3.C"),
        ("Issuer 3", "residual_tranches", 2e6),
    ),
    "stock_concentrations": rows(
        "issuer value beta private subsidiary_rbc",
        *((f"Stock {n}", 5e6 + n * 3e5, n * 0.375) for n in range(1, 6)),
        ("Stock 2", 4e6, "", "", 5e4),
        ("Stock 9", 9e6, "", True),
    ),
    "affiliates": rows(
        "kind value share rbc shortfall market_excess",
        ("life_direct", 9e7, 0.8, 3e7, 1e6),
        ("health_indirect", 1e7, 1, 4e7, "", 2e6),
        ("investment", 2e7, 0.5, 6e6),
        ("health_not_subject", 3e6),
        ("non_insurer", 7e6),
    ),
    "capital_notes": rows(
        "original_principal current_principal term years_left",
        (5e7, 4e7, 10, 3.5),
        (3e7, 3e7, 20, 7),
    ),
    "cessions": rows("required_security security_held security_added", (9e6, 6e6, 1e6), (1e6, 2e6)),
    "captives": rows("captive c1o c2 tac", ("Captive", 14e6, 26e6, 4e7)),
    "treaties": rows(
        "treaty direction asset_class rbc risk_transferred pledged",
        ("Modco", "ceded", "bonds", 2e6, True, False),
        ("Modco", "ceded", "mortgages", 1e6, True, True),
        ("Withheld", "assumed", "bonds", 5e5, True, False),
    ),
}
FILED_AMOUNTS = {"mortgages_farm": 4e6, "real_estate_foreclosed": 2e6, "ba_bonds_3": 9e5}
FILED_AMOUNTS |= {"miscellaneous_assets": 1.5e6, "preferred_stock_2": 7e5}


def _statement_values(year):
    """A different amount for each statement value that no filed amount stands in for."""
    graph, random = graph_of(rbcrules.select(year)), Random(0)
    covered = graph.beneath(*FILED_AMOUNTS)
    largest = {"value": 9e7, "encumbrances": 9e6, "reserve": 9e4}
    return {
        id_: round(largest[kind] * random.uniform(0.1, 1))
        for id_, cell in graph.index.cells.items()
        if (kind := id_.rpartition("_")[2]) in largest and not cell.formula and id_ not in covered
    }


# Statement values, filed amounts and schedules, mixed.
MIXED = {
    "year": 2024,
    **_statement_values(2024),
    **FILED_AMOUNTS,
    **SCHEDULES,
    "capital_and_surplus": 3e9,
    "surplus_notes_issued": 2e8,
    "common_stock_beta": 1.2,
    "fhlb_collateral_value": 3e8,
    "unqualified_opinion": True,
    "group_health_rbc": 5e6,
    "individual_nar": 4e10,
    "individual_flexible_nar": 9e9,
    "individual_term_nar": 2e10,
    "group_nar": 5e9,
    "group_short_term_nar": 3e9,
    "disability_rbc": 2e6,
}
INSURER = MIXED | {"bonds_long_1b": 2e9, "bonds_long_2a": 1e9, "bond_issuers": 420}
BONDHOLDER = MIXED | {"holdings": BONDS, "mortgages": [{"value": 4e6, "category": "CM6"}]}

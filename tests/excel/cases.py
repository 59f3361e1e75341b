"""The rulesets that the workbook is tried under, and the changes that are typed into it."""

from pathlib import Path

import rbcrules
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.ruleset import option_terms
from tests.excel.companies import (
    BONDHOLDER,
    BONDS,
    DETAILED,
    GROUP_LIFE,
    INSURER,
    LENDER,
    LIENS,
    TAXED,
    TOTALS,
)
from tests.support.commands import ROOT
from tests.support.workbook_cases import Case
from tests.support.workbooks import insurer


def every_ruleset():
    yield from (str(rules.year) for rules in rbcrules.rulesets())
    for proposal in filter(lambda each: each.is_modelled, rbcrules.proposals()):
        is_adopted = proposal.status().name == "adopted"
        spec = str(proposal.year) if is_adopted else f"{proposal.base}+{proposal.id}"
        spec += option_terms(proposal.examples)
        yield spec
        for name, option in proposal.options.items():
            yield from (f"{spec}@{name}={c}" for c in option.choices if c != option.default)


def shape(node):
    """A formula without its names and numbers, or the lengths of its lists."""
    is_list = node.kind in ("+", "min", "max", "lookup")
    return node.kind, (frozenset if is_list else tuple)(map(shape, node.args))


def covering_rulesets():
    """A few that between them have every shape of formula in any shipped ruleset."""
    graphs = {spec: graph_of(rbcrules.select(spec)) for spec in every_ruleset()}
    left = {spec: set(map(shape, graph.formulas.values())) for spec, graph in graphs.items()}
    while any(left.values()):
        yield (best := max(left, key=lambda spec: len(left[spec])))
        left = {spec: shapes - left[best] for spec, shapes in left.items()}


def shipped_cases():
    """Choosing the rulesets is slow, so it is not done while tests are being collected."""
    specs = list(covering_rulesets())
    # LibreOffice slows with the square of the number of sheets.
    return {
        f"{name} {number}": Case(company, some, *changes)
        for number, some in enumerate((specs[0::3], specs[1::3], specs[2::3]), 1)
        for name, company, *changes in [
            ("insurer", INSURER),
            ("insurer changed", INSURER, NEW_AMOUNTS, NEW_FACTORS, NEW_ROWS),
        ]
    }


SHIPPED = [f"{name} {number}" for name in ("insurer", "insurer changed") for number in (1, 2, 3)]
FILES = Path(__file__).parent
ODDITIES = [f"2025+{FILES / 'oddities.toml'}"]
ODD = [f"2025+{FILES / 'schedules.toml'}"]
EVERY_CONSTRUCT = [f"2026+{FILES.parent / 'engine' / 'every-construct.toml'}"]
FEW = ["2025@scope=treaty", "2022"]
BOND_YEARS = ["2020", "2026"]

OFFICE = {"property": "office", "value": 4e7}
LISTED_MORTGAGES = {
    "year": 2025,
    "capital_and_surplus": 2e7,
    "mortgages": [
        OFFICE | {"dsc": 1.5, "ltv": 0.845},
        OFFICE | {"noi": 3e6, "rate": 0.055, "property_value": 5e7, "reserve": 1e6},
        {"property": "farm", "value": 9e6, "category": "CM2"},
    ],
}
MORTGAGES_CHANGED = {
    ("mortgages", 1): {"property": "hotel"},
    ("mortgages", 3): OFFICE | {"dsc": 1.1, "ltv": 0.8, "subordinate": True},
}
NEW_AMOUNTS = {"bonds_long_2a": 2_500_000_000.5, "bonds_short_3a": 7e6, "capital_and_surplus": 1e9}
NEW_AMOUNTS |= {"mortgages_farm": None, "mortgages_farm_cm2_value": 8e7, "common_stock_beta": None}
NEW_AMOUNTS |= {"derivatives_2_value": None, "derivatives_2": 6e5, "residual_tranches_value": 1e8}
NEW_FACTORS = {"acl_factor": "0.55", "mortgages_commercial_cm3_value_factor": "0.25"}
NEW_ROWS = {
    ("concentrations", 18): {"issuer": "Issuer 0", "asset_class": "ba_bonds_5", "value": 5e7},
    ("stock_concentrations", 0): {"value": 2e7, "beta": None},
    ("affiliates", 5): {"kind": "parent", "value": 4e6},
    ("capital_notes", 0): {"years_left": 5.5},
    ("cessions", 1): {"security_held": 0},
}
NEW_TREATY = {"treaty": "Modco", "direction": "ceded", "asset_class": "ba_common_stock"}
NEW_TREATY |= {"rbc": 1_000_000.5, "risk_transferred": True, "pledged": False}
NEW_LOAN = {"borrower": " alder ", "quality": "poor", "balance": 9e6, "beta": 2, "insured": True}
LOANS_CHANGED = {
    ("odd_loans", 2): {"beta": 0.9, "borrower": "Birch Co"},
    ("odd_leases", 1): {"tenant": None},
}
DETAIL = {"c1o": None, "tac": None, "bonds_long_2a": 9e8, "bond_issuers": 75, "fraternal": True}
MORE_GROUP_LIFE = {"group_in_force": 2e7}
NAR_ONLY = {**TOTALS, "c2": None, "individual_nar": 3e10}
APART = {**INSURER, "c1o": 5e8}
BOTH = LENDER | {"holdings": BONDS}
MORTGAGES = {"year": 2024, "tac": 5e7, "mortgages_farm": 1e6, "ba_other_value": 4e7}
CLASSES = {"year": 2020, "tac": 5e7, "bonds_long_2": 4e8, "mortgages_farm": 1e6}
NAMES = [
    "Großbank AG",
    "GROSSBANK AG",
    "ΟΔΟΣ",
    "οδος",
    "İş",
    "İŞ",
    "Æon",
    "AEon",
    "Acme\ufffe",
    "F",
]
ABROAD = {
    "year": 2025,
    "common_stock_public_value": 3e8,
    "stock_concentrations": [{"issuer": n, "value": 1e7 + at * 1e6} for at, n in enumerate(NAMES)],
}

CEDED = {"low": 2e6, "central": 3e6, "high": 4e6, "follows": "all_bonds_rbc", "basis": 12e6}
CEDANT = {"year": 2025, "bonds_long_6": 4e7, "estimates": {"bond_reduction": CEDED}}
LOANS = "collateral_loans_partnerships_value"
WITHIN = {"low": 0, "central": 3e6, "high": 9e6, "within": LOANS}
WITH_PART = {"year": 2025, LOANS: 9e6, "estimates": {"collateral_loans_residuals_value": WITHIN}}
WITH_CLOS = {
    **CEDANT,
    "clo_share": 0.2,
    "clo_ceded_multiple": 1.5,
    "estimates": {"bond_reduction": {**CEDED, "multiple": "clo_ceded_multiple"}},
}
# Its subsidiary's file is named from the working folder, and so in full.
OWNED = {"file": str(ROOT / "examples/group/annuity.toml"), "share": 0.9, "value": 1e9}
GROUP = {"year": 2025, "c1o": 90e6, "capital_and_surplus": 2e9, "affiliates": [OWNED]}
AGREEING = {
    "an estimated part of a line": Case(WITH_PART, ["2025", "2025+2025-16-L"]),
    "CLOs from a share, ceded more than other bonds": Case(WITH_CLOS, ["2025", "2026"]),
    "issuers whose names are not ASCII": Case(ABROAD, ["2025"], {"common_stock_public_value": 4e8}),
    "a share that follows a factor": Case(CEDANT, ["2025"], factors={"bond_factor_6": "0.45"}),
    "a share that is typed over": Case(
        CEDANT, ["2025"], {"bond_reduction": 1, "bonds_long_6": 9e7}
    ),
    "a group": Case(GROUP, ["2025", "2025+2025-13-L"]),
    "the example": Case(insurer(), ["2025"]),
    "totals": Case(TOTALS, FEW),
    "totals changed": Case(TOTALS, FEW, {"c1o": 333e6, "tac": 520e6}, NEW_FACTORS),
    "totals under proposals": Case(TOTALS, ["2025+2025-13-L", "2025+2025-longevity-reinsurance"]),
    "a total swapped for detail": Case(TOTALS, FEW, DETAIL),
    "a trend test": Case(TOTALS, FEW, {"tac": 420e6, "tac_prior_1": 9e8, "acl_prior_1": 15e7}),
    "an amount carried to another layout": Case(INSURER, FEW, {"affiliates_alien_indirect": 5e6}),
    "a treaty added": Case(INSURER, FEW, rows={("treaties", 3): NEW_TREATY}),
    "mortgages changed": Case(LISTED_MORTGAGES, ["2025"], rows=MORTGAGES_CHANGED),
    "own rules that are not shown": Case(NAR_ONLY, ["2021"], {"individual_nar": 6e8}),
    "a total preferred": Case(APART, ["2024"], {"c1o": 4e8}, prefer="totals"),
    "detail preferred": Case(APART, ["2024"], {"ba_bonds_3": 4e6}, prefer="detail"),
    "the whole language": Case(INSURER, ODDITIES),
    "the whole language, filled in": Case(INSURER, ODDITIES, {"odd_input": -2.5}),
    "every construct": Case(LIENS, EVERY_CONSTRUCT),
    "every construct changed": Case(
        LIENS, EVERY_CONSTRUCT, {"second_lien": 3e6}, rows={("loans", 2): {"owed": 9e6}}
    ),
    "loans": Case(LENDER, ODD),
    "a row added": Case(LENDER, ODD, rows={("odd_loans", 6): NEW_LOAN}),
    "rows changed": Case(LENDER, ODD, factors={"loan_poor": "0.3"}, rows=LOANS_CHANGED),
    "an amount that the rows leave open": Case(LENDER, ODD, {"odd_insured": 7}),
    "a new line that the rows give": Case(LENDER, ODD, {"odd_charge": 7}),
    "holdings": Case(BONDHOLDER, BOND_YEARS),
    "holdings changed": Case(BONDHOLDER, BOND_YEARS, {"bond_issuers": 80}, {"acl_factor": "0.6"}),
    "holdings and loans": Case(BOTH, ODD),
    "tax": Case(TAXED, ["2025"]),
    "tax follows an input": Case(TAXED, ["2025"], {"c1o_pretax": 2e8}),
    "tax typed too": Case(TAXED, ["2025"], {"c1o_pretax": 2e8, "c1o_tax": 1e7}),
    "tax follows the rules": Case(DETAILED, ["2021", "2020"], prefer="totals"),
    "tax follows detail": Case(DETAILED, ["2021", "2020"], {"bonds_long_2a": 3e9}, prefer="totals"),
    "tax follows rules not shown": Case(DETAILED, ["2021"], prefer="totals"),
    "a split": Case(GROUP_LIFE, ["2023", "2022"]),
    "a split follows": Case(GROUP_LIFE, ["2023", "2022"], MORE_GROUP_LIFE),
    "a split given": Case(GROUP_LIFE, ["2023", "2022"], {"group_flexible_nar": 4e6}),
    "a split of rules not shown": Case(GROUP_LIFE, ["2023"]),
    "a split of rules not shown follows": Case(GROUP_LIFE, ["2023"], MORE_GROUP_LIFE),
    "a second formula": Case(CLASSES, ["2020"]),
    "an earlier release": Case(MORTGAGES, ["2024.0.0", "2024"]),
}
STOPPED = {
    "detail beneath a total": Case(TOTALS, FEW, {"bonds_long_2a": 9e8}),
    "a value beneath a filed amount": Case(INSURER, FEW, {"mortgages_farm_cm2_value": 8e7}),
    "text for an amount": Case(TOTALS, FEW, {"c1o": "lots"}),
    "two layouts": Case(INSURER, FEW, {"affiliates_health": 1e6, "affiliates_health_direct": 1e6}),
    "a check that refuses": Case(INSURER, FEW, {"bond_issuers": -1}),
    "half a treaty": Case(INSURER, FEW, rows={("treaties", 3): {**NEW_TREATY, "pledged": None}}),
    "a mortgage with no category": Case(
        LISTED_MORTGAGES, ["2025"], rows={("mortgages", 0): {"dsc": None}}
    ),
    "a line that a proposal drops": Case(INSURER, ODDITIES, {"bonds_short_5b": 1e6}),
    "a row with no choice": Case(LENDER, ODD, rows={("odd_loans", 6): {"balance": 1}}),
    "text for a number": Case(LENDER, ODD, rows={("odd_loans", 0): {"beta": "high"}}),
    "bonds beside holdings": Case(BONDHOLDER, BOND_YEARS, {"bonds_long_4a": 99}),
}
OTHERS = {
    "a factor in a sum": Case(BOTH, ODD, factors={"loan_poor": "0.3"}),
    "a row in a sum": Case(BOTH, ODD, rows={("odd_loans", 1): {"balance": 5e6}}),
    "a sum typed over": Case(BONDHOLDER, BOND_YEARS, sums={"bonds_long_2b": 8e7}),
}

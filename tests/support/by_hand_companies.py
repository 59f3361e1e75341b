"""Invented companies, drawn from a seed, that fill in every page the by-hand calculation knows."""

import random

from tests.support.by_hand import OTHER_RESERVES, RISKS, by_hand
from tests.support.by_hand_assets import (
    AMOUNT_ON,
    LINE_IN_2021,
    NETTED,
    REDUCTIONS,
    REGROUPED,
    THIN_DESIGNATIONS,
    TREATY_LINES,
)
from tests.support.by_hand_detail import invented_rows, invented_values, mortgage
from tests.support.by_hand_factors import DESIGNATIONS
from tests.support.by_hand_mortgages import from_loans

LARGE = "ordinary_in_force group_in_force annuity_reserves longevity_reinsurance_pv_benefits"
MIDDLING = """industrial_in_force ordinary_reserves group_reserves credit_in_force
    industrial_reserves ordinary_separate_account_reserves individual_modco_assumed
    individual_modco_ceded group_fegli_in_force credit_sgli_in_force credit_reserves
    group_separate_account_reserves group_modco_assumed group_modco_ceded
    supplemental_contract_reserves miscellaneous_annuity_reserves separate_account_annuity_reserves
    life_premiums annuity_considerations health_premiums
    separate_account_liabilities"""
SMALL = f"""{OTHER_RESERVES} callable_tested_rbc cash_flow_testing_rbc variable_annuity_interest_rbc
    c3b_pretax c3c_pretax c4b_pretax disability_rbc long_term_care_rbc health_claim_reserves_rbc
    other_health_rbc deferred_tax_asset_rbc subsidiary_c4a primary_security_shortfall avr
    dividends_apportioned dividends_not_apportioned hedging_adjustment subsidiary_avr
    subsidiary_dividend_liability non_admitted_affiliates non_tabular_discount
    capital_notes_credit longevity_reinsurance_offset"""
CATEGORIES = {
    "ordinary_in_force": ("individual_flexible_nar", "individual_term_nar", "individual_ulsg_nar"),
    "group_in_force": ("group_short_term_nar", "group_long_term_nar", "group_flexible_nar"),
    "annuity_reserves": ("longevity_reinsurance_reserves",),
}


def invented_company(seed, year, schedules=True):
    """From a few millions to hundreds of billions, with about one input in five left blank."""
    chance = random.Random(seed)
    size = 10 ** chance.uniform(7.5, 11.5)

    def some(names, share, filled=0.8):
        chosen = [name for name in names if chance.random() < filled]
        return {name: round(size * share * chance.random()) for name in chosen}

    company = {"company": f"Invented {seed}", "year": year}
    company |= {name: round(size * chance.uniform(1, 4)) for name in LARGE.split()}
    company |= some(MIDDLING.split(), 0.03) | some(SMALL.split(), 0.001)
    company |= some(["ordinary_reserves", "group_reserves", "bonds_long_exempt"], 0.1, filled=1)
    company |= some(["longevity_reinsurance_benefits", "longevity_reinsurance_tar"], 0.3, filled=1)
    for whole, parts in CATEGORIES.items():
        company |= some(parts, 0.2 * company[whole] / size)
    if year <= 2022:
        # With no later category given, the engine takes group life as the filing year divided it.
        company.setdefault("group_long_term_nar", 0)
    company["tested_reserves_rbc"] = tested = round(size * 10 ** chance.uniform(-3, -1))
    company["equity_indexed_rbc"] = tested // chance.randint(2, 9)
    company["premium_stabilization_credit"] = -round(size * 0.0001 * chance.random())

    values, worked = invented_values(chance, size)
    rows, summed = invented_rows(chance, size) if schedules else ({}, set())
    worked |= summed
    has_collateral = any(name.startswith("collateral_bonds_") for name in worked)
    if "holdings" in rows:
        del company["bonds_long_exempt"]
        lines = [13, 14]
    elif has_collateral or chance.random() < 0.75:
        company |= some([f"bonds_long_{name}" for name in DESIGNATIONS], 0.01)
        company |= some([f"bonds_short_{name}" for name in DESIGNATIONS], 0.001)
        company |= some([f"collateral_bonds_{n}" for n in range(1, 7)], 0.0001)
        company |= some(["agency_bonds"], 0.001) | {"bond_issuers": chance.randint(1, 900)}
        for name in (name for name in DESIGNATIONS if f"bonds_long_{name}" in company):
            company[f"clo_{name}"] = clo = company[f"bonds_long_{name}"] // chance.randint(2, 20)
            if name in THIN_DESIGNATIONS:
                company[f"clo_thin_{name}"] = clo // chance.randint(1, 5)
        lines = [13, 14]
    else:
        del company["bonds_long_exempt"]
        lines = [*range(1, 15), 17, 18]
    lines += [line for line in range(19, 106) if line not in TREATY_LINES]
    later = LINE_IN_2021 if year >= 2023 else {n: n for n in range(106, 132) if n not in (109, 120)}
    lines += [line for line, in_2021 in later.items() if in_2021 not in TREATY_LINES]
    lines = [n for n in lines if AMOUNT_ON.get(later.get(n, n)) not in worked]
    company |= some([f"LR030:{line}:1" for line in lines], 0.0002)
    company = {name: given for name, given in company.items() if name not in worked}
    company |= values | rows
    if "tested_reserves_rbc" in worked:
        del company["equity_indexed_rbc"]

    if schedules:
        loans = [mortgage(chance, size) for _ in range(chance.randrange(30))]
        company["mortgages"] = [loan for loan in loans if from_loans([loan]).keys() & values]
        company = {k: v for k, v in company.items() if k not in from_loans(company["mortgages"])}
        company["treaties"] = [treaty(chance, size) for _ in range(chance.randrange(12))]
        company["captives"] = [
            {"captive": f"Captive {n}", **some(RISKS, 0.0002), **some(["tac"], 0.002, filled=1)}
            for n in range(chance.randrange(3))
        ]
        for captive in (each for each in company["captives"][1:] if "c1o" in each):
            captive |= {
                "c1o_adjustment": -captive["c1o"] // 9,
                "c1o_unadjusted": captive.pop("c1o"),
            }
    acl = by_hand(company, str(year))["acl"]
    company["capital_and_surplus"] = round(acl * chance.uniform(0.2, 3.4))
    for back in (1, 3):
        company[f"acl_prior_{back}"] = round(acl * chance.uniform(0.8, 1.2))
        company[f"tac_prior_{back}"] = round(acl * chance.uniform(2, 4))
    return company


def treaty(chance, size):
    return {
        "treaty": chance.choice("ABC"),
        "direction": chance.choice(["ceded", "ceded", "assumed"]),
        "asset_class": chance.choice([*REDUCTIONS, *NETTED, *REGROUPED]),
        "rbc": round(size * 0.00005 * chance.random()),
        "risk_transferred": chance.random() < 0.8,
        "pledged": chance.random() < 0.4,
        "benefit_to_reinsurer": chance.random() < 0.3,
    }

"""Invented statement values and schedules. Each function also gives the amounts that they make."""

from tests.support.by_hand_basics import Amounts, Spec
from tests.support.by_hand_factors import DESIGNATIONS, real_estate_factors
from tests.support.by_hand_mortgages import GRIDS
from tests.support.by_hand_schedules import (
    ALIEN,
    CANADIAN,
    INSURERS,
    KINDS,
    affiliate_amount,
    concentration_classes,
)
from tests.support.by_hand_values import lines_by_amount

ANY_YEAR = Spec("2021")
LINES = lines_by_amount(Amounts({}), ANY_YEAR)
# A line moves between these in some year, so a file gives the values of both or of neither.
TOGETHER = {
    "ba_other": "ba_common_stock_affiliated_c1cs",
    "ba_collateral_loans": "ba_mortgages_good_standing",
}
BETAS = ("common_stock_beta", "ba_common_stock_beta")
ISSUERS = [f"{900_000 + n}" for n in range(14)]


def invented_values(chance, size):
    """About half of the amounts. Now and then a value is negative, or below its reserve."""

    def amount(share=0.002):
        return round(size * share * chance.uniform(-0.03, 1))

    worked = {name for name in LINES if name not in TOGETHER.values() and chance.random() < 0.5}
    worked |= {TOGETHER[name] for name in worked & TOGETHER.keys()}
    if chance.random() < 0.5:
        worked = {name for name in worked if not name.startswith("collateral_bonds_")}
    values = {"unqualified_opinion": chance.random() < 0.7}
    for name in (name for total in sorted(worked) for name in LINES[total]):
        values[f"{name}_value"] = amount()
        if "mortgages_" in name and "taxes" not in name and chance.random() < 0.3:
            values[f"{name}_reserve"] = abs(amount(0.0005))
    if "off_balance_sheet" in worked:
        parts = [abs(amount()), abs(amount())]
        values["fhlb_collateral_tested_value"], values["fhlb_collateral_over_limit_value"] = parts
        values["fhlb_collateral_value"] = sum(parts) + abs(amount())
        if chance.random() < 0.5:
            values["fhlb_collateral_required_value"] = values["fhlb_collateral_value"] * 4 // 5
    if "deferred_tax_asset_rbc" in worked:
        values["insurer_files_tax_return"] = chance.random() < 0.5
    if "tested_reserves_rbc" in worked:
        values["tested_synthetic_gic_rbc"] = abs(amount(0.0001))
    for name in (name for name in BETAS if chance.random() < 0.6):
        values[name] = round(chance.uniform(0.5, 1.8), 2)
    for name in (name for name in real_estate_factors(ANY_YEAR) if chance.random() < 0.5):
        worked.add(name)
        values[f"{name}_value"] = amount()
        values[f"{name}_encumbrances"] = abs(amount(chance.choice([0, 0.001, 0.02])))
        values[f"{name}_fair_value"] = abs(amount())
    if chance.random() < 0.5:
        worked.add("premium_stabilization_credit")
        values["premium_stabilization_credit_value"] = amount(0.01)
        values["group_health_rbc"] = abs(amount(0.0005))
    return values, worked


def invented_rows(chance, size):
    def amount(share=0.001):
        return round(size * share * chance.uniform(0.01, 1))

    makers = {
        "holdings": (holding, 30, "asset_concentration"),
        "concentrations": (concentration, 25, "asset_concentration"),
        "stock_concentrations": (stock, 9, "common_stock_concentration"),
        "capital_notes": (capital_note, 6, "capital_notes_credit"),
        "cessions": (cession, 4, "primary_security_shortfall"),
        "affiliates": (affiliate, 8, "affiliates_publicly_traded"),
    }
    rows, summed = {}, set()
    for name, (row, most, total) in makers.items():
        if chance.random() < (0.25 if name == "holdings" else 0.5):
            rows[name] = [row(chance, amount, n) for n in range(chance.randint(1, most))]
            summed.add(total)
    summed |= {affiliate_amount(row["kind"], 2021) for row in rows.get("affiliates", ())}
    if any(row["kind"] in (*CANADIAN, *ALIEN) for row in rows.get("affiliates", ())):
        summed |= {"affiliates_alien_canadian", "affiliates_alien_other"}
    if any("c4a" in row for row in rows.get("affiliates", ())):
        summed.add("subsidiary_c4a")
    if "capital_notes" in rows:
        rows["surplus_notes_issued"] = amount(0.003)
    return rows, summed


def designation(chance):
    return ".".join(chance.choice(DESIGNATIONS).upper())


def holding(chance, amount, n):
    kind = chance.choice([{}, {}, {"short_term": True}, {"clo": True}, {"designation": "exempt"}])
    row = {"cusip": f"{chance.choice(ISSUERS)}{n:03}", "designation": designation(chance)}
    return {**row, "value": amount(0.01), "clo": False, **kind}


def concentration(chance, amount, _):
    classes = [*concentration_classes(ANY_YEAR), *["bonds", "non_bond_debt"] * 8]
    row = {"issuer": chance.choice(ISSUERS), "asset_class": chance.choice(classes)}
    if row["asset_class"] in ("bonds", "non_bond_debt"):
        row["designation"] = designation(chance)
    if row["asset_class"] in real_estate_factors(ANY_YEAR):
        row["encumbrances"] = amount(0.005)
    row["passed_to_reinsurer"] = chance.random() < 0.1
    return {**row, "value": amount(0.005), "subsidiary_rbc": amount(chance.choice([0, 0, 0.0001]))}


def stock(chance, amount, _):
    kind = chance.choice([{}, {"private": True}, {"beta": round(chance.uniform(0.5, 1.8), 2)}])
    row = {"issuer": chance.choice(ISSUERS[:7]), "value": amount()}
    return {**row, "subsidiary_rbc": amount(chance.choice([0, 0.00005])), **kind}


def capital_note(chance, amount, n):
    term = chance.choice([10, 15, 16, 30])
    years_left = min(chance.choice([0.5, 1, 1.5, 4, 5, 5.01, 10, 10.5, 25]), term)
    principal = {"original_principal": amount(0.004), "current_principal": amount(0.004)}
    return {"note": f"Note {n}", "term": term, "years_left": years_left, **principal}


def cession(chance, amount, n):
    held = {"security_held": amount(), "security_added": amount(chance.choice([0, 0.0002]))}
    return {"cession": f"Cession {n}", "required_security": amount(), **held}


def affiliate(chance, amount, n):
    row = {"affiliate": f"Affiliate {n}", "kind": chance.choice(KINDS), "value": amount()}
    if row["kind"] in (*INSURERS, *CANADIAN, "investment"):
        row |= {"share": chance.choice([1, 0.8, 0.255]), "rbc": amount(0.0007)}
    if row["kind"] in ("life_direct", "life_indirect"):
        row |= {"shortfall": amount(0.00005), "unlimited": chance.random() < 0.5}
    if row["kind"] == "life_direct":
        row["c4a"] = amount(0.00005)
    if row["kind"] in INSURERS and chance.random() < 0.3:
        row["market_excess"] = row["value"] // 4
    return row


def mortgage(chance, size):
    """With its category, with its ratios, or with the amounts that give them."""
    value = round(size * 0.001 * chance.uniform(0.01, 1))
    row = {"property": chance.choice([*GRIDS, "farm"]), "value": value}
    row |= {"reserve": value // 10} if chance.random() < 0.2 else {}
    if row["property"] == "farm" or chance.random() < 0.2:
        return row | {"category": f"CM{chance.randint(1, 7)}"}
    row["subordinate"] = chance.random() < 0.2
    if chance.random() < 0.5:
        return row | {"dsc": chance.randint(700, 2100) / 1000, "ltv": chance.randint(80, 240) / 200}
    row |= {"balance": value * 5 // 4} if chance.random() < 0.3 else {}
    row |= {"noi": round(value * chance.uniform(0.04, 0.16)), "rate": chance.randint(0, 16) / 200}
    return row | {"property_value": round(value / chance.uniform(0.4, 1.2))}

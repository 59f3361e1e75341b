"""The whole formula in plain decimal arithmetic, as a check on the engine and the rule files.

It was written from the description of the formula, not from the rule files, and imports nothing
from the product. It takes detail, or in its place a line's pre-tax RBC or a post-tax component; it
does not know the other rules for totals.
"""

from decimal import Decimal
from itertools import product

from tests.support.by_hand_assets import NETTED, asset_risks, by_id, counted_treaties
from tests.support.by_hand_basics import ZERO, Amounts, Spec, dollars, times
from tests.support.by_hand_insurance import life, longevity, with_longevity
from tests.support.by_hand_mortgages import from_loans
from tests.support.by_hand_schedules import capital_notes, from_holdings, from_rows
from tests.support.by_hand_values import from_values, stabilization_credit

RISKS = ("c0", "c1cs", "c1o", "c2", "c3a", "c3b", "c3c", "c4a", "c4b")
TAX, HALF = Decimal("0.21"), Decimal("0.5")
OTHER_RESERVES = (
    "low_risk_reserves_rbc medium_risk_reserves_rbc high_risk_reserves_rbc "
    "synthetic_gic_c3_rbc callable_other_rbc"
)


def covariance(risks, spec):
    c0, c1cs, c1o, c2, c3a, c3b, c3c, c4a, c4b = (Decimal(risks[name]) for name in RISKS)
    if not spec.has("2025-13-L"):
        return c0 + c4a + ((c1o + c3a) ** 2 + (c1cs + c3c) ** 2 + c2**2 + c3b**2 + c4b**2).sqrt()
    credit, equity = (c1o**2 + c3b**2 + HALF * c1o * c3b).sqrt(), c1cs + c3c
    squares = credit**2 + equity**2 + c3a**2 + c2**2 + c4a**2 + c4b**2
    crossed = (
        spec.number("credit_equity", "0.50") * credit * equity
        + spec.number("credit_interest", "0.25") * credit * c3a
        + spec.number("equity_interest", "0.50") * equity * c3a
    )
    return c0 + (squares + 2 * crossed).sqrt()


def insurance_risk(given, spec, found):
    individual, group = found["individual_life_rbc"], found["group_life_rbc"]
    annuities = longevity(given, spec)
    if spec.year > 2019 or spec.has("2019-academy-longevity"):
        found["longevity_rbc"] = annuities
    taxed = [given[f"{name}_rbc"] for name in ("disability", "long_term_care")]
    taxed.append(given["health_claim_reserves_rbc"])
    pretax = sum(taxed) + given.total("other_health_rbc premium_stabilization_credit")
    pretax += with_longevity(individual + group, annuities, spec)
    tax = with_longevity(times(individual, TAX) + times(group, TAX), times(annuities, TAX), spec)
    return pretax, tax + sum(times(amount, TAX) for amount in taxed)


def other_risks(given):
    interest = given.total(f"callable_tested_rbc tested_reserves_rbc {OTHER_RESERVES}")
    testable = given.total("callable_tested_rbc tested_reserves_rbc") - given["equity_indexed_rbc"]
    if given["cash_flow_testing_rbc"]:
        interest = max(interest + given["cash_flow_testing_rbc"] - testable, times(interest, HALF))
    interest += given["variable_annuity_interest_rbc"]
    business = (
        times(given["life_premiums"], "0.0253")
        + times(given["annuity_considerations"], "0.0253")
        + times(given["health_premiums"], "0.0063")
        + times(given["separate_account_liabilities"], "0.0006")
    )
    return {
        "c3a": (interest, times(interest, TAX)),
        "c3b": (given["c3b_pretax"], ZERO),
        "c3c": (given["c3c_pretax"], times(given["c3c_pretax"], TAX)),
        "c4a": (business, times(business, TAX)),
        "c4b": (given["c4b_pretax"], ZERO),
    }


def control_level(given, spec, found):
    after = dollars(covariance(found, spec))
    operational = max(times(after, "0.03") - found["c4a"] - given["subsidiary_c4a"], ZERO)
    shortfall = 2 * max(given["primary_security_shortfall"], ZERO)
    return {
        "rbc_after_covariance": after,
        "operational_risk": operational,
        "acl": times(after + operational + shortfall, HALF),
    }


def capital(company, given, spec):
    if "tac" in given:
        return given["tac"]
    captives = [Amounts(row) for row in company.get("captives", ())]
    for captive, risk in product(captives, ("c1o", "c1cs")):
        captive.setdefault(risk, captive.total(f"{risk}_unadjusted {risk}_adjustment"))
    shortfall = sum(max(3 * times(covariance(c, spec), HALF) - c["tac"], ZERO) for c in captives)
    halved = ("dividends_apportioned", "dividends_not_apportioned", "subsidiary_dividend_liability")
    before_notes = (
        given.total("capital_and_surplus avr subsidiary_avr non_admitted_affiliates")
        + sum(times(given[name], HALF) for name in halved)
        - given.total("hedging_adjustment non_tabular_discount alien_subsidiaries")
    )
    issued = given["surplus_notes_issued"]
    limit = max(times(before_notes - issued, HALF) - issued, ZERO)
    credit = min(capital_notes(company.get("capital_notes", ())), limit)
    return before_notes + given.get("capital_notes_credit", credit) - shortfall


def action_level(given, tac, acl):
    triggers = {"mandatory": "0.7", "authorized": "1", "regulatory": "1.5", "company": "2"}
    for level, multiple in triggers.items():
        if tac < times(acl, multiple):
            return level
    if tac >= 3 * acl or "tac_prior_1" not in given:
        return "none"
    fall_1, fall_3 = (given[f"tac_prior_{n}"] - given[f"acl_prior_{n}"] - tac + acl for n in (1, 3))
    fall = max(fall_1, dollars(fall_3 / 3), ZERO)
    return "company-trend" if tac - fall < times(acl, "1.9") else "none"


def exemption_test(given, spec, found):
    tested = given["tested_reserves_rbc"] - given["equity_indexed_rbc"]
    annuities = times(tested + given["callable_tested_rbc"], 1 - TAX)
    others = given.total(f"{OTHER_RESERVES} variable_annuity_interest_rbc equity_indexed_rbc")
    interest = annuities + times(others, 1 - TAX)
    total = sum(found[name] for name in RISKS if name != "c3a") + interest
    stressed = interest + times(tested * Decimal("6.5"), 1 - TAX)
    after = dollars(covariance({**found, "c3a": stressed}, spec))
    is_significant = total != 0 and interest / total > Decimal("0.4")
    fails = after != 0 and found["tac"] != 0 and found["tac"] / after < 1
    return {"LR049:20:1": after, "LR049:14:2": int(is_significant), "LR049:22:2": int(fails)}


def page_amounts(company, given, spec, group_life):
    """What the pages pass on to LR030 and LR031, where the company does not enter it."""
    amounts = from_values(given, spec) | from_rows(company, spec)
    amounts["premium_stabilization_credit"] = stabilization_credit(given, group_life)
    for asset_class, rbc in counted_treaties(company.get("treaties", ()), spec):
        if asset_class in NETTED:
            amounts[NETTED[asset_class]] += rbc
    return {name: amount for name, amount in amounts.items() if amount and name not in given}


def by_hand(company, spec_text):
    """The main figures by id or address, and `action_level`."""
    spec = Spec(spec_text)
    summed = from_holdings(company.get("holdings", ())) | from_loans(company.get("mortgages", ()))
    given = Amounts(by_id(company, spec.year) | summed)
    found = life(given, spec)
    amounts = page_amounts(company, given, spec, found["group_life_rbc"])
    given.update(amounts)
    # The lines for alien insurers have other ids from 2023, and are seen through C-0.
    found |= {name: amount for name, amount in amounts.items() if "affiliates_alien" not in name}
    risks = asset_risks(company, given, spec) | other_risks(given)
    risks["c2"] = insurance_risk(given, spec, found)
    for name, (pretax, tax) in risks.items():
        found[name] = given.get(name, pretax - tax)
        if name not in given:
            found |= {f"{name}_pretax": pretax, f"{name}_tax": tax}
    found |= control_level(given, spec, found)
    found["tac"] = capital(company, given, spec)
    if not given.keys() & RISKS:
        before_tax = dollars(covariance({name: risks[name][0] for name in RISKS}, spec))
        found["tax_sensitivity_acl"] = times(before_tax, HALF)
        found |= exemption_test(given, spec, found)
    figures = {name: float(value) for name, value in found.items()}
    return figures | {"action_level": action_level(given, found["tac"], found["acl"])}

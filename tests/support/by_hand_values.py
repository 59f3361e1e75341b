"""The pages that charge statement values, by hand: the pre-tax RBC that each passes on."""

from decimal import Decimal

from tests.support.by_hand_basics import ZERO, dollars, times
from tests.support.by_hand_factors import (
    CM1_TO_CM5,
    bond_factors,
    numbered,
    real_estate_factors,
    residual_factor,
    troubled_mortgages,
    with_beta,
)


def alone(factors):
    """Amounts that each have one line, of the same name."""
    return {name: {name: factor} for name, factor in factors.items()}


def mortgages(spec):
    overdue, foreclosure = troubled_mortgages(spec)
    factors = {
        "residential_insured": "0.0014",
        "residential_other": "0.0068",
        "commercial_insured": "0.0014",
        "overdue_farm": overdue,
        "overdue_residential_insured": "0.0027",
        "overdue_residential_other": "0.0140",
        "overdue_commercial_insured": "0.0027",
        "overdue_commercial_other": overdue,
        "foreclosure_farm": foreclosure,
        "foreclosure_residential_insured": "0.0054",
        "foreclosure_residential_other": "0.0270",
        "foreclosure_commercial_insured": "0.0054",
        "foreclosure_commercial_other": foreclosure,
        "unpaid_taxes": "1",
        "foreclosure_unpaid_taxes": "1",
    }
    return alone({f"mortgages_{name}": factor for name, factor in factors.items()}) | {
        "mortgages_commercial_other": numbered("mortgages_commercial_cm{}", CM1_TO_CM5),
        "mortgages_farm": numbered("mortgages_farm_cm{}", CM1_TO_CM5),
    }


def ba_mortgages(spec):
    overdue, foreclosure = troubled_mortgages(spec)
    affiliated, unaffiliated = (
        "0.0068" if spec.has(name) else "0.0175" for name in ("2024-17-L", "2026-ba-residential")
    )
    return {
        "ba_mortgages_good_standing": {
            "ba_mortgages_insured": "0.0014",
            **numbered("ba_mortgages_cm{}", CM1_TO_CM5),
            "ba_mortgages_defeased": "0.0090",
            "ba_mortgages_senior": "0.0175",
            "ba_mortgages_other": "0.0300",
            "ba_mortgages_affiliated_residential": affiliated,
            "ba_mortgages_unaffiliated_residential": unaffiliated,
        },
        "ba_mortgages_overdue": {
            "ba_mortgages_overdue_insured": "0.0027",
            "ba_mortgages_overdue_other": overdue,
        },
        "ba_mortgages_foreclosure": {
            "ba_mortgages_foreclosure_insured": "0.0054",
            "ba_mortgages_foreclosure_other": foreclosure,
        },
    }


def stocks(public):
    preferred = {
        name: {name: factor, f"collateral_{name}": factor}
        for name, factor in numbered("preferred_stock_{}").items()
    }
    common = {"common_stock_fhlb": "0.011", "common_stock_private": "0.30"}
    common |= {"common_stock_public": public, "collateral_common_stock": public}
    return preferred | {"common_stock": common}


def collateral_loans(spec):
    kinds = dict.fromkeys(("partnerships", "residuals", "debt", "real_estate", "other"), "0.068")
    if spec.has("2025-16-L"):
        kinds = {kind: spec.number(kind, factor) for kind, factor in kinds.items()}
        for kind, factor in (("partnerships", "0.30"), ("residuals", "0.45")):
            kinds[kind] = spec.number(kind, factor) * spec.number("adjustment", "1")
    return {"ba_collateral_loans": "0.068"} | {f"collateral_loans_{k}": f for k, f in kinds.items()}


def reinsurance():
    due = dict.fromkeys(("paid_recoverable", "unpaid_recoverable", "reserve_credit"), "0.0078")
    credits = ("affiliate_assumed", "unauthorized", "funds_held", "reestablished")
    lines = due | dict.fromkeys(credits, "-0.0078")
    return {"reinsurance": {f"reinsurance_{name}": factor for name, factor in lines.items()}}


def long_term_assets(public, spec):
    single = numbered("ba_bonds_{}") | numbered("ba_preferred_stock_{}")
    single |= {"ba_common_stock_affiliated_c1cs": "0.30"}
    single |= {"working_capital_notes_1": "0.0050", "working_capital_notes_2": "0.0163"}
    affiliated = ("ba_common_stock_affiliated", "ba_common_stock_certain_other")
    return alone(single) | {
        "ba_common_stock_affiliated": dict.fromkeys(affiliated, "0.30"),
        "ba_collateral_loans": collateral_loans(spec),
        "rated_surplus_notes": numbered("rated_surplus_notes_{}"),
        "rated_capital_notes": numbered("rated_capital_notes_{}"),
        "ba_common_stock": {"ba_common_stock_public": public, "ba_common_stock_private": "0.30"},
        "ba_other": {"ba_other": "0.30", "collateral_ba": "0.30", "collateral_other": "0.30"},
        "housing_credits_guaranteed": {
            "housing_credits_federal_guaranteed": "0.0014",
            "housing_credits_state_guaranteed": "0.0014",
        },
        "housing_credits_other": {
            "housing_credits_federal_other": "0.0260",
            "housing_credits_state_other": "0.0260",
            "housing_credits_all_other": "0.1500",
        },
    }


def miscellaneous(spec):
    receivables = "0.016" if spec.has("2024-13-CA") else "0.015" if spec.year >= 2021 else "0.014"
    return alone(numbered("derivatives_{}")) | {
        "miscellaneous_assets": {
            **dict.fromkeys(("cash", "cash_equivalents", "short_term_investments"), "0.0039"),
            "premium_notes": "0.068",
            "receivables_for_securities": receivables,
            "invested_asset_write_ins": "0.068",
        },
        "derivatives_collateral": {
            "derivatives_collateral_off_balance": "0.0039",
            "derivatives_collateral_on_balance": "0",
            "derivatives_exchange_traded": "0.0039",
        },
    }


def off_balance_sheet(given, spec):
    collateral = {f"collateral_bonds_{n}": {} for n in range(1, 7)}
    for name, factor in bond_factors(spec).items():
        collateral[f"collateral_bonds_{name[0]}"][f"collateral_bonds_{name}"] = factor
    return collateral | {
        "off_balance_sheet": {
            "securities_lending_conforming": "0.002",
            "non_controlled_assets": "0.0126",
            "derivative_collateral_pledged": "0.0039",
            "fhlb_collateral": "0.0039",
            "fhlb_collateral_tested": "0",
            "fhlb_collateral_over_limit": "0.0126",
            "off_balance_derivatives_exchange_traded": "0.0039",
            **numbered("off_balance_derivatives_{}"),
            "affiliate_guarantees": "0.0126",
            "contingent_liabilities": "0.0126",
            "long_term_leases": "0",
        },
        "deferred_tax_asset_rbc": {
            "deferred_tax_assets_11a": "0.005" if given["insurer_files_tax_return"] else "0.010",
            "deferred_tax_assets_11b": "0.010",
        },
    }


def interest_rate_classes(given):
    factors = "0.0063 0.0127 0.0253" if given["unqualified_opinion"] else "0.0095 0.0190 0.0380"
    classes = dict(zip(("low", "medium", "high"), factors.split(), strict=True))
    tested = {f"tested_{name}_risk_reserves": factor for name, factor in classes.items()}
    others = {f"{n}_risk_reserves_rbc": {f"{n}_risk_reserves": f} for n, f in classes.items()}
    return others | {"tested_reserves_rbc": tested}


def lines_by_amount(given, spec):
    """By amount, the factor of each line that adds into it. A line's input is NAME_value."""
    beta = given.get("common_stock_beta")
    lines = mortgages(spec) | ba_mortgages(spec) | stocks(with_beta("0.30", beta)) | reinsurance()
    lines |= long_term_assets(with_beta("0.30", given.get("ba_common_stock_beta", beta)), spec)
    lines |= miscellaneous(spec) | off_balance_sheet(given, spec) | interest_rate_classes(given)
    residuals = "ba_common_stock_affiliated_c1cs" if spec.year >= 2023 else "ba_other"
    lines[residuals]["residual_tranches"] = residual_factor(spec)
    if spec.has("2024-15-L"):
        lines["ba_mortgages_good_standing"]["mortgage_collateral_loans"] = "0.0300"
    else:
        lines["ba_collateral_loans"]["mortgage_collateral_loans"] = "0.068"
    return lines


def charged_value(name, given):
    value = given[f"{name}_value"] - given[f"{name}_reserve"]
    if name == "fhlb_collateral":
        value = min(value, given.get("fhlb_collateral_required_value", value))
        value -= given.total("fhlb_collateral_tested_value fhlb_collateral_over_limit_value")
    return max(value, ZERO)


def from_values(given, spec):
    """Each amount that statement values give, before any treaty."""
    found = {
        amount: sum(times(charged_value(name, given), factor) for name, factor in lines.items())
        for amount, lines in lines_by_amount(given, spec).items()
    }
    found["reinsurance"] = max(found["reinsurance"], ZERO)
    found["tested_reserves_rbc"] += given["tested_synthetic_gic_rbc"]
    for name, (factor, on_encumbrances, cap) in real_estate_factors(spec).items():
        value = max(given[f"{name}_value"], ZERO)
        gross = factor * value + on_encumbrances * given[f"{name}_encumbrances"]
        found[name] = dollars(min(gross, cap * value))
    return found


def stabilization_credit(given, group_life):
    half = Decimal("0.5") * max(given["premium_stabilization_credit_value"], ZERO)
    return -dollars(min(half, group_life + given["group_health_rbc"]))

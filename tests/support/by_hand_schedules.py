"""The pages that are worked from rows, by hand: LR010, LR011, LR032, LR036 and LR042."""

from collections import defaultdict
from decimal import Decimal
from math import ceil

from tests.support.by_hand_basics import ZERO, Amounts, dollars
from tests.support.by_hand_factors import (
    CLO,
    CM1_TO_CM5,
    DESIGNATIONS,
    SIX_CLASSES,
    bond_factors,
    numbered,
    real_estate_factors,
    residual_factor,
    troubled_mortgages,
    with_beta,
)

HIGHEST = Decimal("0.45")
INSURERS = [f"{n}_{how}" for how in ("direct", "indirect") for n in ("health", "pc", "life")]
NOT_SUBJECT = [f"{n}_not_subject" for n in ("health", "pc", "life")]
CANADIAN = ["canadian_life_direct", "canadian_life_indirect"]
ALIEN = ["alien_direct", "alien_indirect"]
KINDS = [*INSURERS, *NOT_SUBJECT, *CANADIAN, *ALIEN]
KINDS += ["holding_company", "investment", "parent", "non_insurer"]


def category(row):
    return row["designation"].lower().replace(".", "")


def issuer_of(row):
    return row.get("issuer") or row["cusip"][:6]


def from_holdings(holdings):
    """LR002's inputs."""
    found, issuers = defaultdict(int), set()
    for row in holdings:
        term = "short" if row.get("short_term") else "long"
        found[f"bonds_{term}_{category(row)}"] += row["value"]
        if row.get("clo"):
            found[f"clo_{category(row)}"] += row["value"]
        if category(row) != "exempt":
            issuers.add(issuer_of(row))
    return {**found, "bond_issuers": len(issuers)} if holdings else {}


def concentration_classes(spec):
    """The factor of each class other than bonds. CM1 mortgages are left out, and so have none."""
    overdue, foreclosure = troubled_mortgages(spec)
    factors = numbered("preferred_stock_{}") | numbered("mortgages_cm{}", CM1_TO_CM5)
    for name in ("ba_bonds", "ba_preferred_stock", "rated_notes"):
        factors |= {f"{name}_{n}": SIX_CLASSES[n - 1] for n in range(2, 7)}
    factors |= {n: f[0] for n, f in real_estate_factors(spec).items() if "occupied" not in n}
    return factors | {
        "mortgages_cm1": ZERO,
        "mortgages_overdue": overdue,
        "mortgages_foreclosure": foreclosure,
        "housing_credits_qualifying": Decimal("0.026"),
        "housing_credits_all_other": Decimal("0.15"),
        "ba_mortgages_senior": Decimal("0.0175"),
        "ba_mortgages_other": Decimal("0.03"),
        "ba_collateral_loans": Decimal("0.068"),
        "working_capital_notes_2": Decimal("0.0163"),
        "ba_other": Decimal("0.30"),
        "residual_tranches": residual_factor(spec),
    }


def own_factor(row, spec):
    """A row's factor, and whether it counts only once its issuer is among the ten."""
    kind = row.get("asset_class", "bonds")
    if kind not in ("bonds", "non_bond_debt"):
        return concentration_classes(spec)[kind], kind == "preferred_stock_1"
    if (name := category(row)) == "exempt":
        return ZERO, False
    if kind == "non_bond_debt" and not spec.has("2025-05-L"):
        return ZERO if name[0] == "1" else SIX_CLASSES[int(name[0]) - 1], False
    if row.get("clo") and spec.has("2026-12-IRE"):
        return CLO[DESIGNATIONS.index(name)], name[0] == "1"
    return bond_factors(spec)[name], name[0] == "1"


def largest(sizes, charges, count):
    chosen = sorted((name for name in sizes if sizes[name] > 0), key=sizes.get, reverse=True)
    return sum((max(dollars(charges[name]), ZERO) for name in chosen[:count]), ZERO)


def asset_concentration(rows, spec):
    sizes, charges = defaultdict(Decimal), defaultdict(Decimal)
    for row in rows:
        if row.get("passed_to_reinsurer"):
            continue
        factor, is_added_back = own_factor(row, spec)
        if "encumbrances" in row:
            on_each_dollar = real_estate_factors(spec)[row["asset_class"]][1]
            factor += on_each_dollar * row["encumbrances"] / row["value"]
        addition = max(min(factor, HIGHEST - factor), ZERO)
        sizes[issuer_of(row)] += row["value"] if addition and not is_added_back else 0
        charges[issuer_of(row)] += row["value"] * addition - row.get("subsidiary_rbc", 0)
    return largest(sizes, charges, 10)


def stock_concentration(rows):
    sizes, charges = defaultdict(Decimal), defaultdict(Decimal)
    for row in rows:
        given = Amounts(row)
        factor = Decimal("0.15") if given["private"] else with_beta("0.15", given.get("beta"))
        sizes[row["issuer"]] += given["value"]
        charges[row["issuer"]] += given["value"] * factor - given["subsidiary_rbc"]
    return largest(sizes, charges, 5)


def affiliate_amount(kind, year):
    """The amount of LR030 that a kind of affiliate goes to."""
    if kind in (*CANADIAN, *ALIEN):
        # From 2023 they are all untaxed, as "other" was before.
        return f"affiliates_alien_{'canadian' if kind in CANADIAN and year <= 2022 else 'other'}"
    if year <= 2022 and kind.startswith("health"):
        kind = "life_not_subject" if kind == "health_not_subject" else "health"
    return f"affiliates_{kind}{'s' * (kind == 'non_insurer')}"


def affiliates(rows, spec):
    found = defaultdict(Decimal)
    for row in rows:
        given, kind = Amounts(row), row["kind"]
        charge = given["value"] * Decimal("0.30")
        if kind in INSURERS:
            own = given["share"] * (given["rbc"] + 2 * given["shortfall"])
            limit = own if given["unlimited"] else given["value"] - given["market_excess"]
            charge = min(own, limit) / Decimal("0.79")
        elif kind in CANADIAN or (kind == "investment" and "rbc" in given):
            charge = given["share"] * given["rbc"]
        elif kind in ALIEN:
            charge = ZERO
            found["alien_subsidiaries"] += given["value"]
        if kind == "life_direct":
            found["subsidiary_c4a"] += given["share"] * given["c4a"]
        found[affiliate_amount(kind, spec.year)] += dollars(charge)
        if given["market_excess"]:
            found["affiliates_publicly_traded"] += dollars(
                given["market_excess"] * Decimal("0.346")
            )
    return {name: dollars(amount) for name, amount in found.items()}


def capital_notes(rows):
    """LR032's total, before the limit."""
    original, current = defaultdict(Decimal), defaultdict(Decimal)
    for row in rows:
        step = Decimal("0.2" if row["term"] <= 15 else "0.1")
        line = step, min(step * max(ceil(row["years_left"]) - 1, 0), 1)
        original[line] += row["original_principal"]
        current[line] += row["current_principal"]
    return sum(min(dollars(original[line] * line[1]), current[line]) for line in original)


def from_rows(company, spec):
    """Each amount that a schedule gives, but for the credit for capital notes."""
    cessions = map(Amounts, company.get("cessions", ()))
    gaps = (c["required_security"] - c.total("security_held security_added") for c in cessions)
    concentrated = [*company.get("holdings", ()), *company.get("concentrations", ())]
    return {
        **affiliates(company.get("affiliates", ()), spec),
        "asset_concentration": asset_concentration(concentrated, spec),
        "common_stock_concentration": stock_concentration(company.get("stock_concentrations", ())),
        "primary_security_shortfall": sum((max(gap, ZERO) for gap in gaps), ZERO),
    }

"""LR002, the treaty schedules and the asset lines of LR030 by hand, in 2021's numbering."""

from collections import defaultdict
from decimal import Decimal

from tests.support.by_hand_basics import ZERO, dollars, tax_table, times
from tests.support.by_hand_factors import CLO, DESIGNATIONS, bond_factors

THIN_DESIGNATIONS = DESIGNATIONS[DESIGNATIONS.index("2c") :]
THIN = Decimal("0.1177")

# Each class's reduction line. Its increase is on the next.
REDUCTIONS = {
    "bonds": 15,
    "mortgages": 36,
    "preferred_stock": 44,
    "separate_accounts": 49,
    "real_estate": 56,
    "ba_real_estate": 61,
    "ba_bonds": 69,
    "ba_preferred_stock": 77,
    "ba_other": 84,
    "ba_mortgages": 89,
    "miscellaneous": 100,
    "off_balance_sheet": 111,
    "common_stock": 123,
}
# These classes have their reductions and increases taken on LR008, before they reach LR030.
NETTED = {
    "surplus_notes": "rated_surplus_notes",
    "capital_notes": "rated_capital_notes",
    "ba_common_stock": "ba_common_stock",
}
# The assets are in C-1cs, but their reinsurance is in C-1o until 2025-04-L.
REGROUPED = ("ba_affiliated_stock", "residual_tranches")
TREATY_LINES = {line + side for line in REDUCTIONS.values() for side in (0, 1)}
DEDUCTED = {13, 14, 122, *REDUCTIONS.values()}
AT_FULL_RATE = {6, 12, 14, 43, *range(53, 59), 68, 76, 81, 83, 99, *range(103, 109)}
AT_FULL_RATE |= {*range(113, 119), *range(121, 128), 130, 131, *TREATY_LINES}
UNTAXED = {59, 60, 119}

# From 2023: the 2021 line that each line from 106 on becomes. Health insurers not subject to RBC
# join the life ones, the two health lines are summed, and alien insurers are "all others".
LINE_IN_2021 = {106: 107, 107: 106, 108: 107, 109: 108, 111: 110, 112: 111, 113: 112}
LINE_IN_2021 |= {114: 115, 115: 113, 116: 114, 117: 115, 118: 116, 119: 117, 120: 119, 121: 119}
LINE_IN_2021 |= {line: line - 2 for line in range(123, 134)}


def six(name):
    return " ".join(f"{name}_{n}" for n in range(1, 7))


def troubled(state):
    loans = "farm residential_insured residential_other commercial_insured commercial_other"
    return " ".join(f"mortgages_{state}_{name}" for name in loans.split())


# The amounts on each run of lines, by the number of its first.
RUNS = {
    19: f"""mortgages_residential_insured mortgages_residential_other mortgages_commercial_insured
        mortgages_commercial_other mortgages_farm {troubled("overdue")} {troubled("foreclosure")}
        mortgages_unpaid_taxes mortgages_foreclosure_unpaid_taxes""",
    38: six("preferred_stock"),
    46: "separate_accounts_indexed separate_accounts_book separate_accounts_market",
    51: """synthetic_gics separate_account_surplus real_estate_occupied real_estate_foreclosed
        real_estate_investment""",
    58: "ba_real_estate housing_credits_guaranteed housing_credits_other",
    63: six("ba_bonds"),
    71: six("ba_preferred_stock"),
    79: """rated_surplus_notes rated_capital_notes ba_common_stock_affiliated ba_collateral_loans
        ba_other""",
    86: "ba_mortgages_good_standing ba_mortgages_overdue ba_mortgages_foreclosure",
    91: f"asset_concentration miscellaneous_assets derivatives_collateral {six('derivatives')}",
    102: """replications reinsurance affiliates_investment affiliates_parent
        affiliates_pc_not_subject affiliates_life_not_subject affiliates_publicly_traded""",
    110: "off_balance_sheet",
    113: """affiliates_pc_direct affiliates_life_direct affiliates_health affiliates_pc_indirect
        affiliates_life_indirect affiliates_alien_canadian affiliates_alien_other""",
    121: "common_stock common_stock_hedging",
    125: """ba_common_stock ba_common_stock_affiliated_c1cs common_stock_concentration
        working_capital_notes_1 working_capital_notes_2 affiliates_holding_company
        affiliates_non_insurers""",
}
AMOUNT_ON = {n: name for first, run in RUNS.items() for n, name in enumerate(run.split(), first)}
LINE_OF = {name: line for line, name in AMOUNT_ON.items()}
LINE_OF |= {"affiliates_health_direct": 115, "affiliates_health_indirect": 115}
LINE_OF |= {"affiliates_health_not_subject": 107}


def by_id(company, year):
    """The company, with each address of LR030 that has an id here replaced by it."""
    found = {name: value for name, value in company.items() if not name.startswith("LR030:")}
    for name in company.keys() - found.keys():
        line = int(name.split(":")[1])
        line = LINE_IN_2021.get(line, line) if company.get("year", year) >= 2023 else line
        key = AMOUNT_ON.get(line, f"LR030:{line}")
        found[key] = found.get(key, 0) + company[name]
    return found


def tax_factor(line, spec):
    if line in UNTAXED or (line == 118 and spec.year >= 2023):
        return "0"
    if line in AT_FULL_RATE:
        return "0.21"
    return "0.168" if line <= 18 and spec.has("2021-11-L") else "0.1575"


def size_factor(issuers, spec):
    widths, weights = [50, 50, 300], "2.5 1.3 1.0 0.9"
    if spec.has("2021-11-L"):
        widths, weights = [50, 50, 100, 300], "2.40 1.53 0.85 0.85 0.82"
    issuers = max(issuers, Decimal(1))
    return tax_table(issuers, widths, weights) / issuers


def bond_lines(given, spec, lines):
    """Fills in lines 1 to 12, 17 and 18, given lines 13 to 16."""
    factors, on_clos = list(bond_factors(spec).values()), ZERO
    for name, factor, clo_factor in zip(DESIGNATIONS, factors, CLO, strict=True):
        clo = thin = ZERO
        if spec.has("2026-12-IRE"):
            clo, thin = given[f"clo_{name}"], given[f"clo_thin_{name}"]
        at_clo_factor = clo - thin if spec.options.get("thin") == "replace" else clo
        ordinary = (given[f"bonds_long_{name}"] - clo) * factor
        lines[int(name[0])] += dollars(ordinary + at_clo_factor * clo_factor) + times(thin, THIN)
        on_clos += at_clo_factor * clo_factor + times(thin, THIN)
        lines[int(name[0]) + 6] += times(given[f"bonds_short_{name}"], factor)
    before_size = sum(signed(line, lines[line]) for line in range(1, 17))
    lines[17] = times(given["agency_bonds"], factors[0])
    unsized = min(dollars(on_clos), max(before_size - lines[17], ZERO))
    sized = times(before_size - lines[17] - unsized, size_factor(given["bond_issuers"], spec))
    lines[18] = sized + unsized - before_size


def counted_treaties(treaties, spec):
    """The class and RBC of each row that counts. It is negative for a reduction."""

    def is_barred(row):
        return row["direction"] == "ceded" and row["pledged"] and not row["benefit_to_reinsurer"]

    for row in treaties:
        if row["direction"] == "assumed":
            yield row["asset_class"], row["rbc"]
            continue
        bearing_on_it = [row]
        if spec.options.get("scope") == "treaty":
            bearing_on_it = [other for other in treaties if other["treaty"] == row["treaty"]]
        barred = spec.has("2025-10-L") and any(map(is_barred, bearing_on_it))
        if row["risk_transferred"] and not barred:
            yield row["asset_class"], -row["rbc"]


def signed(line, amount):
    return -amount if line in DEDUCTED else amount


def asset_risks(company, given, spec):
    """The pre-tax amount and tax effect of C-0, C-1cs and C-1o."""
    lines = defaultdict(Decimal)
    for name in (name for name in given if name in LINE_OF or name.startswith("LR030:")):
        lines[LINE_OF.get(name) or int(name.split(":")[1])] += given[name]
    treaties = list(counted_treaties(company.get("treaties", ()), spec))
    for asset_class, rbc in treaties:
        if asset_class in REGROUPED and not spec.has("2025-04-L"):
            asset_class = "ba_other"
        if asset_class in REDUCTIONS:
            lines[REDUCTIONS[asset_class] + (rbc > 0)] += abs(rbc)
    if any(name.startswith("bonds_") for name in given):
        bond_lines(given, spec, lines)
    for line in range(1, 7):
        lines[line] += given[f"collateral_bonds_{line}"]

    def amount(first, last):
        return sum(signed(n, lines[n]) for n in range(first, last + 1))

    def tax(first, last):
        return sum(signed(n, times(lines[n], tax_factor(n, spec))) for n in range(first, last + 1))

    # Working capital notes are taxed with C-1cs, but charged with C-1o.
    notes = amount(128, 129)
    moved = [rbc for name, rbc in treaties if name in REGROUPED and spec.has("2025-04-L")]
    sides = [sum(rbc for rbc in moved if rbc * side > 0) for side in (-1, 1)]
    tax_on_moved = sum(times(side, "0.21") for side in sides)
    return {
        "c0": (amount(110, 119) + given["deferred_tax_asset_rbc"], tax(110, 119)),
        "c1cs": (amount(121, 131) - notes + sum(sides), tax(121, 131) + tax_on_moved),
        "c1o": (amount(1, 108) + notes, tax(1, 108)),
    }

"""The inputs that are worked out from several lines, and checks of one table against another.

In the layouts, a name that begins with `_` is a figure that is used only here.
"""

from collections.abc import Iterator, Mapping
from functools import reduce
from itertools import pairwise

from rbcrules.errors import refusal
from rbcrules.inputs.statement.record import Origin
from rbcrules.inputs.statement.tables import MISSING_PAGE, ROUNDING, ties
from rbcrules.rules.model.notice import Notice

Origins = Mapping[str, Origin]
# The AVR's factor for public common stock is this times beta, within these limits.
STOCK_FACTOR, STOCK_FACTOR_LIMITS = 0.158, (0.1215, 0.2431)
# A total on the Assets page, and that of the AVR which should equal it.
SAME_ASSETS = {
    "bonds": ("_assets_bonds", "_avr_bonds"),
    "preferred stock": ("_assets_preferred", "_avr_preferred"),
    "common stock": ("_assets_common", "_avr_common"),
    "mortgages": ("_assets_mortgages", "_avr_mortgages"),
    "real estate": ("_assets_real_estate", "_avr_real_estate"),
}
# Amounts in force and their reserves. One without the other gives a wrong net amount at risk.
IN_FORCE, RESERVES = "ordinary_in_force_thousands", "ordinary_reserves"
# For each kind of life insurance, its mortality categories and its lines of business.
_MORTALITY = {
    "individual": (("flexible", "term"), ("ordinary", "industrial")),
    "group": (("short_term", "long_term", "flexible"), ("group", "credit")),
}
# LR008's kinds of collateral, and those of Note 5S that each holds.
_COLLATERAL = {
    "partnerships": ("partnerships",),
    "debt": ("bonds", "asset_backed"),
    "real_estate": ("real_estate",),
    "other": ("cash", "preferred_stock", "common_stock", "other", "not_qualifying"),
}
# What the AVR leaves out is the difference of two sums of some dozens of rounded lines.
_LOANS_ROUNDING = 50
# The amounts in force are printed in thousands.
_NAR_ROUNDING = 5000
# An amount that is this many times too small is taken to be in thousands.
_THOUSANDS = 100
_LIFE = ("ordinary_", "industrial_", "individual_", "group_", "credit_")


def inputs(read: Origins, figures: Origins) -> dict[str, Origin]:
    """What goes in the company file, from all that was read."""
    found = dict(read)
    for work in (_beta, _covenant_mortgages, _cash, _collateral_loans):
        found |= dict(work(read))
    for step in (_held_for_reinsurers, _premiums, _loans_by_kind, _derivative_collateral):
        found |= dict(step(found | dict(figures)))
    found |= dict(_mortality_totals(read))
    if IN_FORCE not in found or RESERVES not in found:
        found = {name: origin for name, origin in found.items() if not name.startswith(_LIFE)}
    # The notes may be in thousands. In dollars, what they admit is at least the Assets page's net.
    net, admitted = _amount(read, "_assets_deferred_tax"), _amount(read, "_deferred_tax_admitted")
    if (net or admitted) and not 0 < net <= admitted + ROUNDING:
        found = {name: origin for name, origin in found.items() if not name.startswith("deferred_")}
    # A company files no ACL of zero, so a blank there is a year in which it did not file.
    for acl, tac in (
        ("filed_acl", "filed_tac"),
        *((f"acl_prior_{n}", f"tac_prior_{n}") for n in "1234"),
    ):
        for name in (acl, tac) if not _amount(read, acl) else ():
            found.pop(name, None)
    return {name: origin for name, origin in found.items() if not name.startswith("_")}


def is_note_32_in_thousands(figures: Origins) -> bool:
    reserves = _amount(figures, "individual_net") + _amount(figures, "group_net")
    return 0 < reserves * _THOUSANDS < _amount(figures, "annuities")


def cross_checks(read: Origins) -> Iterator[Notice]:
    for what, names in SAME_ASSETS.items():
        if all(name in read for name in names):
            assets, reserve = (read[name].amount for name in names)
            # The Assets page is before nonadmitted amounts, and some insurers' AVR is after them.
            admitted = _amount(read, f"{names[0]}_admitted")
            if not ties(assets, [reserve]) and not ties(admitted, [reserve]):
                words = (
                    f"The Assets page has {assets:,.0f} of {what}, but the Asset Valuation Reserve "
                    f"has {reserve:,.0f}. The amounts of the latter are used."
                )
                yield Notice("statement", words, "prominent" if not reserve else "warning")


def _amount(read: Origins, name: str) -> float:
    return read[name].amount if name in read else 0.0


def _held_for_reinsurers(read: Origins) -> Iterator[tuple[str, Origin]]:
    """The memos, which are of the general account alone."""
    if life := read.get("modco_ceded_life"):
        yield "modco_reserves_ceded", read.get("modco_ceded_health", Origin("", 0)).plus(life)
    if "_ceded_modco" in read:
        yield "funds_withheld_assets", read["_ceded_withheld"]
        yield "modco_assets", read["_ceded_modco"]


def _premiums(read: Origins) -> Iterator[tuple[str, Origin]]:
    """Direct premiums, less those of the separate accounts: off annuities first, then off life."""
    if "separate_premiums" not in read or "life_premiums" not in read:
        return
    separate = read["separate_premiums"]
    left = max(separate.amount, 0)
    for name in ("annuity_considerations", "life_premiums"):
        direct = read[name]
        taken = min(left, max(direct.amount, 0))
        left -= taken
        words = (
            f"Less {taken:,.0f} of separate account premiums ({separate.place}). The note does not "
            "divide them, so we take them off annuities first."
        )
        yield name, Origin(direct.place, direct.amount - taken, words if taken else "")


def _beta(read: Origins) -> Iterator[tuple[str, Origin]]:
    """With no public stock, the printed factor is only the software's default."""
    for kind in ("ba_common_stock", "common_stock"):
        factor = read.get(f"_{kind}_factor")
        low, high = STOCK_FACTOR_LIMITS
        if factor and _amount(read, f"{kind}_public_value") and low <= factor.amount <= high:
            words = f"The factor {factor.amount:.4f} is {STOCK_FACTOR} times the beta."
            if factor.amount in STOCK_FACTOR_LIMITS:
                words += " It is at its limit, so the true beta may be further from 1."
            beta = round(factor.amount / STOCK_FACTOR, 4)
            # Earlier versions of the rules have one beta, for which the first can stand in.
            for name in (f"{kind}_beta", "common_stock_beta"):
                yield name, Origin(factor.place, beta, words)


def _covenant_mortgages(read: Origins) -> Iterator[tuple[str, Origin]]:
    """The AVR gives these as one amount, with a reserve that shows their average category."""
    if not (value := _amount(read, "_covenant_mortgages")):
        return
    average = _amount(read, "_covenant_mortgages_reserve") / value
    factors = [_amount(read, f"_cm{n}_factor") for n in range(1, 6)]
    shares = {1 if average <= factors[0] else 5: 1.0}
    for category, (low, high) in enumerate(pairwise(factors), 1):
        if low < average <= high:
            dearer = (average - low) / (high - low)
            shares = {category: 1 - dearer, category + 1: dearer}
    words = (
        "Unaffiliated mortgages with covenants are printed as one amount. We put them in the "
        f"categories that give their average maximum reserve factor, {average:.4f}."
    )
    for category, share in shares.items():
        name, place = f"ba_mortgages_cm{category}_value", read["_covenant_mortgages"].place
        if affiliated := _amount(read, name):
            place = f"{read[name].place}; and {place}"
        yield name, Origin(place, affiliated + round(share * value), words)


def _cash(read: Origins) -> Iterator[tuple[str, Origin]]:
    """Cash equivalents and short-term investments, less what is charged elsewhere or exempt."""
    if "_short_term" not in read:
        return
    equivalents, short_term = read["_cash_equivalents"], read["_short_term"]
    parts = [read["cash_value"].amount, equivalents.amount, short_term.amount]
    if not ties(total := read["_cash_total"].amount, parts):
        cause = (
            f"The printed total is {total:,.0f}, but its parts come to {sum(parts):,.0f} as read"
        )
        raise refusal(cause, MISSING_PAGE, read["_cash_total"].place)
    elsewhere = _amount(read, "_avr_short_bonds") + _amount(read, "_da_other")
    taken = min(elsewhere, max(short_term.amount, 0))
    words = "Less {:,.0f} that the AVR lists as bonds or other invested assets."
    notes = [words.format(taken)] if taken else []
    if mortgages := _amount(read, "_da_mortgages"):
        notes.append(f"Short-term mortgages of {mortgages:,.0f} have no category, and stay here.")
    left = short_term.amount - taken
    yield "short_term_investments_value", Origin(short_term.place, left, " ".join(notes))
    rest, exempt = elsewhere - taken, read.get("_exempt_funds")
    notes = [words.format(rest)] if not ties(0, [rest]) else []
    if exempt and exempt.amount:
        notes.append(f"Less {exempt.amount:,.0f} of exempt money market funds ({exempt.place}).")
    elif equivalents.amount and not exempt:
        notes.append("No exempt money market funds were found, so none is taken off.")
    net = max(equivalents.amount - rest - _amount(read, "_exempt_funds"), 0)
    yield "cash_equivalents_value", Origin(equivalents.place, net, " ".join(notes))


def _collateral_loans(read: Origins) -> Iterator[tuple[str, Origin]]:
    if "_assets_ba" not in read or "_avr_ba" not in read:
        return
    assets, reserve = read["_assets_ba"], read["_avr_ba"]
    left = assets.amount - (reserve.amount - _amount(read, "_da_other"))
    words = (
        "The AVR has no line for collateral loans, so we take them to be the admitted Schedule BA "
        "assets that it leaves out."
    )
    amount = 0.0 if left < 0 or ties(0, [left]) else left
    place = f"{assets.place}; less {reserve.place}"
    yield "ba_collateral_loans_value", Origin(place, amount, words if amount else "")


def _loans_by_kind(read: Origins) -> Iterator[tuple[str, Origin]]:
    """Note 5S's kinds, if they are among the collateral loans that the AVR leaves out."""
    if "collateral_loans_total" not in read or "ba_collateral_loans_value" not in read:
        return
    loans, mortgages = read["ba_collateral_loans_value"], read["collateral_loans_mortgages"]
    kinds = {
        kind: reduce(Origin.plus, (read[f"collateral_loans_{name}"] for name in names))
        for kind, names in _COLLATERAL.items()
    }
    named = sum(origin.amount for origin in kinds.values())
    left = loans.amount - named
    if left < -_LOANS_ROUNDING or 0 < named * _THOUSANDS < loans.amount:
        return
    words = "Note 5S does not tell residual tranches from other interests, so this may hold some."
    for kind, origin in kinds.items():
        judgement = words if kind == "partnerships" and origin.amount else ""
        yield f"collateral_loans_{kind}_value", origin._replace(judgement=judgement)
    if abs(left - mortgages.amount) <= _LOANS_ROUNDING:
        yield "mortgage_collateral_loans_value", Origin(*mortgages)
        left = 0.0
    elif left <= _LOANS_ROUNDING:
        words = f"The {mortgages.amount:,.0f} there is already among the Schedule BA mortgages."
        yield "mortgage_collateral_loans_value", Origin(mortgages.place, 0.0, words)
        left = 0.0
    words = f"{loans.judgement} Less {named:,.0f} whose kind Note 5S gives." if left else ""
    yield "ba_collateral_loans_value", Origin(loans.place, left, words)


def _derivative_collateral(read: Origins) -> Iterator[tuple[str, Origin]]:
    """The part of the pledged assets that Note 5L describes as for derivatives."""
    if "_pledged" not in read or "_pledged_for_derivatives" not in read:
        return
    described, rest = read["_pledged_for_derivatives"], read["non_controlled_assets_value"]
    amount = max(min(described.amount, read["_pledged"].amount), 0)
    words = "The entries whose description speaks of derivatives." if amount else ""
    yield "derivative_collateral_pledged_value", Origin(described.place, amount, words)
    if amount:
        words = f"Less {amount:,.0f} that is pledged for derivatives."
        yield "non_controlled_assets_value", Origin(rest.place, rest.amount - amount, words)


def _mortality_totals(read: Origins) -> Iterator[tuple[str, Origin]]:
    """Modco ceded, raised where categories that leave modco out add to more than LR025's total."""
    for kind, (categories, lines) in _MORTALITY.items():
        if not (ceded := read.get(f"{kind}_modco_ceded")):
            continue
        modco = _amount(read, f"{kind}_modco_assumed") - ceded.amount
        total = -modco
        for line in lines:
            federal = sum(
                _amount(read, f"{line}_{p}_in_force_thousands") for p in ("fegli", "sgli")
            )
            total += 1000 * (_amount(read, f"{line}_in_force_thousands") - federal)
            total -= _amount(read, f"{line}_reserves")
        excess = sum(_amount(read, f"{kind}_{name}_nar") for name in categories) - total
        left_out = modco - _amount(read, f"_{kind}_modco_in_categories")
        if min(excess, left_out) > _NAR_ROUNDING:
            words = (
                f"The statement has {ceded.amount:,.0f}. Its mortality categories leave out modco "
                f"reserves, so we add {excess:,.0f} to bring the total at risk up to theirs."
            )
            yield f"{kind}_modco_ceded", Origin(ceded.place, ceded.amount + excess, words)

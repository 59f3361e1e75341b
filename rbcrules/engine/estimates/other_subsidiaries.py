"""Cuts a statement's estimates for all its life subsidiaries down to those that are not given."""

from collections.abc import Mapping
from typing import Any

from attrs import evolve

from rbcrules.common.display import dollars
from rbcrules.engine.estimates.methods import methods
from rbcrules.engine.subsidiaries import Subsidiaries
from rbcrules.inputs.company.estimates import Estimate
from rbcrules.inputs.company.subsidiaries import AVR, LIFE_STOCK, affiliates_of, is_typed_insurer


def for_the_rest(estimates: Mapping[str, Estimate], given: Subsidiaries) -> dict[str, Estimate]:
    """The estimates, with the method applied only to the stock that has no row of its own."""
    parent, found = given.parent, dict(estimates)
    stock = float(parent.amounts.get(LIFE_STOCK, 0))
    typed = filter(is_typed_insurer, affiliates_of(parent))
    listed = sum(float(row.fields.get("value", 0)) for row in typed)
    rest = max(stock - listed - given.carrying_value, 0)
    all_avr = parent.estimates[AVR].central if AVR in parent.estimates else 0
    most = next(c.value for c in methods()["subsidiaries"].constants if c.id == "most_avr")
    avr = round(min(max(all_avr - given.total(AVR), 0), most * rest))
    share = (rest + avr) / (stock + all_avr) if rest else 0
    working = (
        f"Life insurers' stock of {dollars(rest)}, out of {dollars(stock)}, is of subsidiaries "
        f"that are not given. Their AVR is taken as {dollars(avr)}."
    )
    caution = (
        f"A proposal would also change the RBC of the subsidiaries that are not given, whose stock "
        f"is {dollars(rest)} of {dollars(stock)}, and the figures leave that out."
    )
    for id_ in found.keys() & given.rest:
        each = found.pop(id_)
        if id_ == AVR and not given.fills_capital:
            found[id_] = each
        elif id_ == AVR and avr:
            found[id_] = evolve(each, low=avr, central=avr, high=avr, working=working)
        elif id_ != AVR and rest:
            low, central, high = (round(x * share) for x in (each.low, each.central, each.high))
            said: dict[str, Any] = {"working": working, "caution": each.caution and caution}
            found[id_] = Estimate(low, central, high, method=each.method, **said)
    return found

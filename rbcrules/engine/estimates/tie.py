"""Samples a company's estimates, and ties them to the ACL that it filed.

The samples that come near the filed ACL are kept. Each is then brought to it exactly by one dial,
which moves every unknown the same fraction of the way to its end. The company that is shown is the
average of those samples, dialled likewise. No range is widened, and nothing is added to balance.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import evolve

from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.estimates.from_share import with_share_estimated
from rbcrules.engine.estimates.in_use import estimates_in_use, is_from_statement, with_typed_totals
from rbcrules.engine.estimates.sampling import (
    Floats,
    amounts_at,
    draw,
    range_of,
    shares_of_doubt,
    typical_of,
    unknowns_of,
    zero_of,
)
from rbcrules.engine.following import can_follow
from rbcrules.engine.reconciliation import MOST_PERCENT_APART
from rbcrules.engine.run import Prefer, Run
from rbcrules.inputs.case import has_estimates, settings
from rbcrules.inputs.company.estimates import Estimate, parts_among, weights_in
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.settled import Following, LowCentralHigh, Settled, State
from rbcrules.rules.model.ruleset import Ruleset

# With a smaller share of the samples near the filed ACL, and few beyond it, the tie is strained.
LEAST_KEPT = 0.005
FEWEST_KEPT, MOST_KEPT = 200, 2000
# The draw that takes each subsidiary as it is shown.
_AS_SHOWN = np.array([-1])


def with_estimates_settled(company: Company, rules: Ruleset, prefer: Prefer) -> Company:
    """The company with `settled`, if any estimate counts. `rules` are its filing year's."""
    if is_from_statement(company) and not prefer:
        company = with_typed_totals(company, rules)
    plain = Run(batch_of_one(company, rules), rules, prefer="totals", wanted=())
    company = with_share_estimated(company, plain)
    estimates = estimates_in_use(company, plain, prefer)
    if not estimates and not any(map(has_estimates, company.subsidiaries.values())):
        return company
    central = plain.batch.changed(settings({k: float(e.central) for k, e in estimates.items()}))
    central = evolve(central, parts=parts_among(estimates))
    estimates, following = _followed(estimates, Run(central, rules, prefer=prefer))
    central = central.changed(settings({k: float(e.central) for k, e in estimates.items()}))
    run = Run(evolve(central.in_arrays(), following=following), rules, None, prefer, ["acl"])
    with run.batch.ignoring_float_errors():
        settled = _Sampler(run, estimates).settled(company.amounts.get("filed_acl"))
    return evolve(company, settled=settled)


def _followed(
    estimates: Mapping[str, Estimate], central: Run
) -> tuple[dict[str, Estimate], dict[str, Following]]:
    """Each estimate that is a share, scaled to what it is now a share of; and what each follows."""
    scaled, following = dict(estimates), {}
    followed = {id_: weights_in(each.follows) for id_, each in estimates.items() if each.follows}
    for id_, weights in followed.items():
        each = estimates[id_]
        if not can_follow(central.graph, id_, followed):
            if each.basis:
                # Later rules may have what it follows.
                following[id_] = Following(weights, each.basis, each.multiple)
            continue
        now = sum(weight * central.values[cell] for cell, weight in weights.items())
        if each.basis and (scale := now / each.basis) >= 0:
            low, middle, high = (amount * scale for amount in (each.low, each.central, each.high))
            scaled[id_] = evolve(each, low=low, central=middle, high=high, basis=now)
        if abs(now) > 0:
            following[id_] = Following(weights, now, each.multiple)
    return scaled, following


class _Sampler:
    """`run` has every estimate at its central value."""

    def __init__(self, run: Run, estimates: Mapping[str, Estimate]) -> None:
        self.run, self.estimates, self.unknowns = run, estimates, unknowns_of(estimates)
        cells, count = run.graph.index.cells, len(self.unknowns)
        self.counts = {id_ for id_ in estimates if id_ in cells and cells[id_].unit == "count"}
        # The others are of inputs that only other rules charge.
        charged = {*run.amounts, *run.batch.rest} & cells.keys()
        self.in_rules = np.array([not charged.isdisjoint(ids) for ids in self.unknowns], dtype=bool)
        at_first, at_last = self.acl(np.vstack([-np.eye(count), np.eye(count)])).reshape(2, count)
        # The end of each unknown that raises the ACL.
        self.up = np.where(at_last >= at_first, 1.0, -1.0)
        self.matters = (at_first != run.values["acl"]) | (at_last != run.values["acl"])

    def amounts(self, positions: Floats, *, in_rules: bool = False) -> dict[str, Floats]:
        wanted = np.flatnonzero(self.in_rules | (not in_rules))
        found = amounts_at(
            positions[:, wanted], [self.unknowns[at] for at in wanted], self.estimates
        )
        return {id_: each.round() if id_ in self.counts else each for id_, each in found.items()}

    def acl(self, positions: Floats, draws: Any = None) -> Floats:
        """`draws` says which of the subsidiaries' samples each row takes, if any."""
        given, amounts = self.run.batch.subsidiaries, self.amounts(positions, in_rules=True)
        drawn = given.drawn(self.run.rules, draws) if given else None
        acl = self.run.varied(settings(amounts), drawn, is_refiled=True).values["acl"]
        return np.array(np.broadcast_to(acl, len(positions)))

    def dialled(self, positions: Floats, draws: Any, filed: float, moving: Floats) -> Floats:
        """Each row, with the `moving` unknowns turned together until its ACL is the filed one."""

        def turned(by: Floats) -> Floats:
            end = np.sign(by)[:, None] * self.up
            return np.where(moving, positions + abs(by)[:, None] * (end - positions), positions)

        return turned(zero_of(lambda by: self.acl(turned(by), draws) - filed, len(positions)))

    def tied(self, positions: Floats, draws: Any, filed: float) -> Floats:
        """A count moves in whole steps, so it is turned only where the rest cannot make the tie."""
        is_smooth = np.array([self.counts.isdisjoint(ids) for ids in self.unknowns])
        found = self.dialled(positions, draws, filed, self.matters & is_smooth)
        if (is_short := abs(self.acl(found, draws) - filed) > 5).any() and self.counts:
            again = self.dialled(positions[is_short], draws[is_short], filed, self.matters)
            found[is_short] = self.dialled(again, draws[is_short], filed, self.matters & is_smooth)
        return found

    def rebased(
        self, shown: Floats, positions: Floats
    ) -> tuple[dict[str, float], dict[str, Floats], dict[str, Following]]:
        """The amounts used and sampled, with each share restated on the company that is shown."""
        used = {id_: float(each.central) for id_, each in self.estimates.items()}
        used |= {id_: float(amount[0]) for id_, amount in self.amounts(shown).items()}
        values = self.run.varied(settings(used), is_refiled=True).values
        samples, following = self.amounts(positions), dict(self.run.batch.following)
        for id_, (weights, basis, _) in self.run.following.items():
            if now := sum(weight * values[cell] for cell, weight in weights.items()):
                following[id_] = following[id_]._replace(basis=now)
                used[id_] *= now / basis
                samples |= {id_: samples[id_] * now / basis} if id_ in samples else {}
        cells, whole = self.run.graph.index.cells, self.run.arithmetic.round
        used |= {id_: whole(used[id_]) for id_ in used.keys() & cells if cells[id_].is_rounded}
        return used, samples, following

    def settled(self, filed: float | None) -> Settled:
        # The filed ACL says nothing of an unknown that only other rules charge.
        positions = draw(self.unknowns, self.matters) * self.up
        draws = np.arange(len(positions))
        acl, central = self.acl(positions, draws), float(self.run.values["acl"])
        low, high = range_of(acl, central)
        acl_shares = shares_of_doubt(positions, acl)
        shown, nearest, is_strained = np.zeros((1, len(self.unknowns))), central, False
        state: State = "untied"
        if filed is not None:
            least, most = self.acl(np.outer([-1, 1], self.up))
            nearest = float(min(max(filed, min(least, central)), max(most, central)))
            # Where nothing moves the ACL there is nothing to tie, and it is only reconciled.
            slack = 1 if self.matters.any() else abs(filed) * MOST_PERCENT_APART / 100
            state = "tied" if abs(nearest - filed) <= slack else "unreachable"
        if filed is not None and state == "tied" and self.matters.any():
            apart = abs(acl - filed)
            near = np.flatnonzero(apart * 100 <= MOST_PERCENT_APART * abs(filed))
            beyond = min((acl < filed).mean(), (acl > filed).mean())
            is_strained = bool(max(len(near) / len(acl), beyond) < LEAST_KEPT)
            if is_strained:
                shown = self.tied(shown, _AS_SHOWN, filed)
            else:
                near = near if len(near) >= FEWEST_KEPT else np.argsort(apart)[:FEWEST_KEPT]
                kept = positions[draws := near[:MOST_KEPT]]
                typical = np.where(
                    self.matters, typical_of(kept, self.unknowns, self.estimates), 0.0
                )
                tied = self.tied(np.vstack([typical, kept]), np.append(_AS_SHOWN, draws), filed)
                shown, positions = np.split(tied, [1])
                if self.run.batch.subsidiaries:
                    # Its own estimates may not reach far enough to offset a subsidiary's sample.
                    fits = abs(self.acl(positions, draws) - filed) <= 5
                    if fits.any():
                        positions, draws = positions[fits], draws[fits]
        used, samples, following = self.rebased(shown, positions)
        return Settled(
            state,
            self.estimates,
            used,
            samples,
            following,
            LowCentralHigh(low, central, high),
            nearest,
            is_strained,
            self.unknowns,
            positions,
            acl_shares,
            draws,
        )

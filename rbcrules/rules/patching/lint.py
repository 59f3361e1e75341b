"""Edits that make a sound ruleset, but probably not the one that their author meant."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from rbcrules.common.display import listed
from rbcrules.errors import Advice, Fault
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model.graph import Graph, graph_of
from rbcrules.rules.model.parts import Tax
from rbcrules.rules.model.printed import tax_factor_in_words
from rbcrules.rules.model.proposal import Edit
from rbcrules.rules.model.ruleset import Ruleset

PLACEHOLDER = "PASTE THE OFFICIAL WORDING HERE."
FACTORS_ARE_FRACTIONS = "A factor is a fraction: write 1.5% as 0.015."
# A percentage is 100 times its fraction, and the new factor may be meant to be lower.
AS_PERCENTAGE = 25
# The ids involved, most telling first, then the cause and the remedy.
_Doubt = tuple[tuple[str, ...], str, str]


def lint(old: Ruleset, new: Ruleset, edits: Sequence[Edit]) -> list[Fault]:
    """Each is placed at the edit that most likely caused it."""
    before, after = graph_of(old), graph_of(new)
    found = []
    for find in (
        _unreached,
        _uncharged,
        _unused_factors,
        _misprinted,
        _counted_twice,
        _misrounded,
        _percentages,
        _negatives,
        _unpasted,
    ):
        for ids, cause, remedy in find(before, after):
            found.append(Fault((blamed(ids, [edits]) or edits[0]).place, cause, remedy))
    for edit in edits:
        if (edit.action, edit.kind) == ("change", "factor") and edit.id in after.index.tax_factors:
            alias = edit.id.removesuffix("_factor")
            remedy = f"If the tax factor is meant, call it {alias}_tax_factor."
            remedy = Advice(remedy, "tax-factor")
            found.append(Fault(edit.place_of("id"), tax_factor_in_words(new, edit.id), remedy))
    return found


def blamed(ids: Sequence[str], groups: Sequence[Sequence[Edit]]) -> Edit | None:
    """The last edit, in the first group that has one, that touched one of these parts."""
    suspects = (
        edit
        for group in groups
        for id_ in ids
        for is_exact in (True, False)
        for edit in reversed(group)
        if (id_ in (edit.id, edit.page) if is_exact else id_.startswith(f"{edit.id}_"))
    )
    return next(suspects, None)


def _unreached(before: Graph, after: Graph) -> Iterator[_Doubt]:
    """An input that is new, or that used to count, and that no result depends on."""
    counted, counts = (graph.beneath("acl", "tac") for graph in (before, after))
    cited = {cell for id_ in after.index.checks for cell in after.cites[id_]}
    inputs = [id_ for id_, cell in after.index.cells.items() if not cell.formula]
    idle = [id_ for id_ in inputs if id_ not in counts and id_ not in before.cites]
    read = (
        after.beneath("level_of_action", *cited, *(before.cites.keys() & after.index.cells))
        if idle
        else ()
    )
    for id_ in idle:
        if id_ not in read:
            cause = f"the new input {id_} reaches neither the ACL nor capital"
            yield (id_,), cause, "If it should count, add it to the formula of a total."
    gone = counted - counts
    if lost := [id_ for id_ in inputs if id_ in gone]:
        totals = [id_ for id_ in before.order if id_ in counts and gone & {*before.cites[id_]}]
        cause = f"the ACL and capital no longer depend on {listed(lost, 4)}"
        yield (*totals, *lost), cause, "If that is not meant, restore it to its total."


class Uncharged(NamedTuple):
    """An amount that lowers RBC through a tax effect, and that no pre-tax total includes."""

    id: str
    tax: Tax
    cause: str
    remedy: str


@lru_cache(maxsize=64)
def uncharged(graph: Graph) -> list[Uncharged]:
    """Each input or sum of rows that earns a tax credit and bears no charge."""
    index, found = graph.index, []
    charged = graph.beneath(*(tax.pretax for tax in index.taxes.values()))
    for tax in index.taxes.values():
        spot = index.spot(tax.pretax)
        line = f" ({spot.page.id} {spot.line.in_words})" if spot else ""
        taxed = graph.beneath(*graph.cites[tax.id]) - charged if tax.id in graph.feeds_acl else ()
        for id_ in sorted(taxed):
            # A tax effect or rate that is entered as such is no amount of RBC.
            spots = index.spots.get(id_, ())
            is_amount = any(spot.column.id in spot.line.factors for spot in spots)
            if is_amount and not graph.all_beneath(id_) & charged:
                cause = (
                    f"{id_} earns a tax credit in {tax.id} but bears no charge, so it lowers RBC"
                )
                remedy = f"Add it to {tax.pretax}{line}, or to one of the lines in that total."
                found.append(Uncharged(id_, tax, cause, remedy))
    return found


def _uncharged(_: Graph, after: Graph) -> Iterator[_Doubt]:
    return (((each.id,), each.cause, each.remedy) for each in uncharged(after))


def _unused_factors(before: Graph, after: Graph) -> Iterator[_Doubt]:
    formulas = [*after.formulas.values(), *after.required.values()]
    values: list[tuple[dict[str, object], dict[str, object]]] = [
        ({**before.factors}, {**after.factors}),
        ({**before.tiers}, {**after.tiers}),
    ]
    changed = [id_ for old, new in values for id_ in new if old.get(id_) != new[id_]]
    used = {id_ for cell in after.order if changed for id_ in after.factors_in(cell)}
    if not used.issuperset(changed):
        used.update(id_ for formula in formulas for id_ in formula.names("factor", "tiers"))
    for id_ in changed:
        if id_ not in used:
            cause = f"no formula uses {id_}, so its value moves no figure"
            yield (id_,), cause, "Use it in the formula of a cell."


def _misprinted(before: Graph, after: Graph) -> Iterator[_Doubt]:
    """The blank would show a factor or a Source that the calculation does not follow."""
    for page in after.index.pages.values():
        earlier = before.index.pages.get(page.id)
        for line in page.lines.values() if page is not earlier else ():
            was = earlier.lines.get(line.id) if earlier else None
            own = [cell for cell in line.cells.values() if after.index.line_of(cell) == line]
            changed = [cell for cell in own if _is_restated(cell, before, after)]
            is_worked = any(cell in after.formulas for cell in own)
            for factor in line.factors.values() if is_worked and (changed or was != line) else ():
                if not _uses(after, own, factor):
                    cause = f"{page.id} {line.in_words} prints {factor} but does not use it"
                    remedy = "Change the line's `factors` and its cell's formula together."
                    yield (*changed, line.id), cause, Advice(remedy, "use-factor")
            first = next((line.cells[c] for c in page.columns if c in line.cells), "")
            if was and line.source and line.source == was.source and first in changed:
                cause = (
                    f"the formula of {first} changes, but {page.id} {line.in_words} still "
                    "prints its old Source"
                )
                remedy = 'Change the line\'s `source` too; "" generates it.'
                yield (first,), cause, Advice(remedy, "change-source")


def _uses(graph: Graph, cells: list[str], factor: str) -> bool:
    if any(factor in graph.factors_in(cell) for cell in cells):
        return True
    formulas = (graph.formulas[id_] for id_ in graph.beneath(*cells) if id_ in graph.formulas)
    return any(factor in formula.names("factor", "tiers") for formula in formulas)


def _is_restated(id_: str, before: Graph, after: Graph) -> bool:
    """Whether a cell's formula changes in more than its spacing."""
    old, new = (g.index.cells[id_].formula if id_ in g.index.cells else "" for g in (before, after))
    return old != new and (not old or not new or parse(old) != parse(new))


def _counted_twice(before: Graph, after: Graph) -> Iterator[_Doubt]:
    """A subtotal or a repeat put inside a stretch that lines() adds up."""
    for total, formula in after.formulas.items():
        if formula == before.formulas.get(total):
            continue
        for stretch in (node for node in formula.walk() if node[:2] == ("+", "lines")):
            terms = [term.value for term in stretch.args if term.kind == "cell"]
            for id_ in (term for term, count in Counter(terms).items() if count > 1):
                cause = f"{total} adds up {id_} twice"
                yield (id_, total), cause, "Show it only once in that stretch of lines."
            for id_ in (term for term in terms if term not in before.cites.get(total, ())):
                added = after.formulas.get(id_, Node("number"))
                parts = added.args if added.kind == "+" else (added,)
                if twice := [p.value for p in parts if p.kind == "cell" and p.value in terms]:
                    cause = f"{total} adds up both {id_} and {twice[0]}, which is part of it"
                    yield (id_, total), cause, "Number the subtotal outside that stretch of lines."


def _misrounded(before: Graph, after: Graph) -> Iterator[_Doubt]:
    """A rate that is taken for dollars is rounded to a whole number."""
    for id_, cell in after.index.cells.items():
        formula = after.formulas.get(id_)
        if not formula or not cell.is_rounded or formula == before.formulas.get(id_):
            continue
        powers = _powers_of_dollars(formula, after)
        if any(power > 1 for power in powers):
            cause = f"{id_} multiplies dollars by dollars, and each is rounded to a whole number"
            remedy = 'If one of them is a rate, give its cell unit = "factor".'
            yield (id_,), cause, Advice(remedy, "rate-unit")
        elif powers == {0} and any(n.kind in ("cell", "factor") for n in formula.walk()):
            cause = f"{id_} looks like a rate, but is in dollars and so rounded to a whole number"
            yield (id_,), cause, Advice('Give it unit = "factor".', "rate-unit")


def as_percentage(name: str, old: float, new: float) -> str:
    """Words for a factor that has grown as if it were typed as a percentage, or else nothing."""
    if old <= 0 or new < old * AS_PERCENTAGE:
        return ""
    return f"{name} at {new:g} is {new * 100:g}%, where it was {old * 100:g}%"


def _percentages(before: Graph, after: Graph) -> Iterator[_Doubt]:
    pairs = [(id_, old, after.factors.get(id_, old)) for id_, old in before.factors.items()]
    for id_, bands in before.tiers.items():
        old, new = (max(band[2] for band in each) for each in (bands, after.tiers.get(id_, bands)))
        pairs.append((id_, old, new))
    for id_, old, new in pairs:
        if cause := as_percentage(id_, old, new):
            yield (id_,), cause, FACTORS_ARE_FRACTIONS


def _negatives(before: Graph, after: Graph) -> Iterator[_Doubt]:
    """A charge that has turned negative. A correlation, or a factor with a floor, may."""
    index = after.index
    free = {pair[2] for matrix in index.matrices.values() for pair in matrix.pairs}
    free |= {id_ for id_, factor in index.factors.items() if factor.least is not None}
    was, now = (
        g.factors | {id_: min(band[2] for band in bands) for id_, bands in g.tiers.items()}
        for g in (before, after)
    )
    for id_, new in now.items():
        if new < 0 < was.get(id_, 0) and id_ not in free:
            cause = f"{id_} at {new:g} is negative, so a charge becomes a credit"
            yield (id_,), cause, "If that is not meant, remove its minus sign."


def _powers_of_dollars(node: Node, graph: Graph) -> set[float]:
    """1 for an amount and 0 for a rate, for each term. A number of 100 or more may be either."""
    kind, args = node.kind, [_powers_of_dollars(arg, graph) for arg in node.args]
    if kind == "cell":
        return {float(graph.index.cells[node.value].unit in ("dollars", "thousands"))}
    if kind in ("number", "factor"):
        size = graph.factors[node.value] if kind == "factor" else float(node.value)
        return set() if abs(size) >= 100 else {0}
    if kind in ("*", "/"):
        powers = [a + b if kind == "*" else a - b for a in args[0] for b in args[1]]
        # Those between decide nothing, and could double in number with each factor.
        return {min(powers), max(powers)} if powers else set()
    if kind in ("**", "sqrt"):
        return {a * (0.5 if kind == "sqrt" else float(node.args[1].value)) for a in args[0]}
    if kind in ("+", "negate", "min", "max", "abs", "if"):
        terms = args[1:] if kind == "if" else args
        return {power for term in terms for power in term} if all(terms) else set()
    return {1} if kind in ("tiered", "sum") else set()


def _unpasted(_: Graph, after: Graph) -> Iterator[_Doubt]:
    for page in after.index.pages.values():
        if ids := [p.id for p in page.paragraphs.values() if PLACEHOLDER in p.text]:
            cause = f"the placeholder still stands in {len(ids)} of {page.id}'s paragraphs"
            yield tuple(ids), cause, "Paste the wording in, or delete those edits."

"""One figure: how it is worked, what it rests on, and the blank that it stands on."""

from collections.abc import Mapping

from rbcrules.analysis.comparison import compare_all
from rbcrules.analysis.explanation import explain
from rbcrules.analysis.pending import rules_to_measure
from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import off_the_blank
from rbcrules.rules.model.printed import caption_of, our_number_key
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.workbench import choices
from rbcrules.workbench.ownership import whole
from rbcrules.workbench.screens.blank import blank_of
from rbcrules.workbench.screens.parts import Context, cautions_of, compared, noting_faults
from rbcrules.workbench.work import Work

MOST_STEPS = 30


def screen(work: Work, query: Mapping[str, str]) -> Context:
    """The query has the `cell`, the `side` of the comparison, and the cells it was reached `by`.

    With a proposal `alone`, it is the working of that one's cost, whatever is ticked.
    """
    context: Context = {"step": None, "side": query.get("side", "")}
    alone = shipped.registered(query.get("alone", ""))
    context["alone"] = alone and alone.id
    with noting_faults(context, work=work):
        if alone:
            before, after = rules_to_measure(alone, select(choices.base_year(work)), None)
            (comparison,) = compare_all([whole(work)], before, [after])
        elif query.get("side") == "filed":
            comparison = compared(work, [str(choices.filing_year(work))])
        else:
            comparison = compared(work, choices.specs(work))
        cell = query.get("cell", "acl")
        results = comparison.results
        in_turn = results if query.get("side") == "base" else results[::-1]
        result = next((result for result in in_turn if cell in result), in_turn[0])
        step, index = explain(result, cell, depth=1).root, index_of(result.rules)
        trail = [id_ for id_ in query.get("by", "").split(",") if id_ in index.cells][-MOST_STEPS:]
        trail = trail[: trail.index(step.id)] if step.id in trail else trail
        page = spot.page if (spot := index.spot(step.id)) else index.owners[step.id]
        places = {each.id: _places(result.rules, each.id, page.id) for each in step.steps}
        address = index.printed_address(step.id)
        context |= {
            "comparison": comparison,
            "result": result,
            "step": step,
            "trail": trail,
            "captions": {id_: _caption(result.rules, id_) for id_ in (*trail, step.id, *places)},
            "places": places,
            "place": address,
            "number_key": our_number_key([address, *places.values()]),
            "changer": shipped.registered(step.source.changed_by or ""),
            "units": {below.id: below.unit for below in step.steps},
            "is_input": index.cells[step.id].is_entered or step.status == "stand-in",
            "page": page.id,
            "blank": blank_of(result.rules, page.id),
            "cautions": cautions_of(comparison),
        }
    return context


def _places(rules: Ruleset, cell: str, page: str) -> str:
    """A cell's line on this page, by which the formula calls it, and the line that defines it."""
    index = index_of(rules)
    spots = filter(None, [index.spot_on(cell, page), index.spot(cell)])
    lines = dict.fromkeys(f"{spot.page.id} line ({spot.line.short_number})" for spot in spots)
    return ", from ".join(lines)


def _caption(rules: Ruleset, cell: str) -> str:
    """The tax page calls a tax effect just a subtotal, which misleads away from that page."""
    words = off_the_blank(caption_of(rules, cell))
    is_unsaid = cell in index_of(rules).taxes and "tax" not in words.casefold()
    return f"Tax effect: {words}" if is_unsaid else words

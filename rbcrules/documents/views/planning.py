"""A what-if, a goal seek or marginal capital as a document, with a column for each ruleset."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from rbcrules.analysis.planning.applying import Made
from rbcrules.analysis.planning.marginal import Marginal
from rbcrules.analysis.planning.plan import C, Plan
from rbcrules.analysis.planning.solve import Solution
from rbcrules.analysis.planning.whatif import WhatIf
from rbcrules.common import display
from rbcrules.common.grid import Figure
from rbcrules.documents.blocks import Block, Chart, Document, Row, Section, Table, plain
from rbcrules.documents.figure_tables import (
    breakable,
    chart_of,
    paragraph,
    percent,
    row,
    section,
    table,
)
from rbcrules.documents.views.calc import TO_ACL, caveats, title_of
from rbcrules.documents.views.estimates import about, effect_in_words, filed_in_words
from rbcrules.documents.views.notices import Detail, brief_notices, joined
from rbcrules.engine.result import Result
from rbcrules.rules.model.notice import is_background
from rbcrules.rules.model.printed import label_of, label_with_page
from rbcrules.rules.model.rbc_formula import Formula
from rbcrules.rules.model.titles import heading_in_sentence

MOST_CHARTED = 12
MOST_IN_A_TERMINAL = 25
MARGINAL_METHOD = (
    "Each cost is after tax, covariance and operational risk, and holds for small changes. A "
    "dollar of bonds leaves the issuer count and the ten largest issuers as they are. For a large "
    "trade, use whatif."
)
_SHARED = (
    " Each dollar is taken to be ceded to reinsurers in the same share as the rest of its class."
)


def _formula(plan: Plan[Any]) -> Formula:
    first: Result = plan.cases[0].before
    return first.rules.formula


def results_of(plans: Sequence[Plan[Any]]) -> list[Result]:
    """Those whose notices go with the plans: after the changes, where there are any."""
    return [getattr(case, "after", case.before) for plan in plans for case in plan.cases]


def whatif_document(plans: Sequence[Plan[WhatIf]], detail: Detail = "document") -> Document:
    def blocks(plan: Plan[WhatIf]) -> Iterator[Block]:
        for case in (case for case in plan.cases if case.after.estimated):
            subject = f"Under {heading_in_sentence(case.rules)}, this"
            yield paragraph(effect_in_words(subject, case.after, case.before))
        yield _changes_made(plan)
        yield from _before_and_after(plan)
        if any(
            case.change.get(id_) for case in plan.cases for id_ in (*_formula(plan).risks, *TO_ACL)
        ):
            yield _by_risk(plan)

    return _document("What if", plans, blocks, detail)


def solve_document(plans: Sequence[Plan[Solution]], detail: Detail = "document") -> Document:
    def blocks(plan: Plan[Solution]) -> Iterator[Block]:
        base, *others = plan.cases
        told = others if base.target.restores is not None else [*others, base]
        yield from (paragraph(answer_in_words(case)) for case in told)
        step, cases = plan.cases[0].made[0], plan.cases
        rows = [
            row("Now", *(display.figure(case.start, step.unit) for case in cases)),
            row("Needed", *(c.needed._replace(value=c.to, is_change=False).marked for c in cases)),
            row("Change", *(case.needed.marked for case in cases), style="total"),
            *_range_row([case.needed for case in cases]),
        ]
        yield _side_by_side(step.caption, plan, rows)
        yield from _before_and_after(plan)

    return _document("What it takes", plans, blocks, detail)


def answer_in_words(case: Solution) -> str:
    step, by = case.made[0], case.to - case.start
    amount = display.figure(abs(by), step.unit) + case.marks["acl"]
    if case.needed.between:
        amount = (
            about(case.needed) if step.unit == "dollars" else f"{amount} ({case.needed.between})"
        )
    under, aim = f"Under {heading_in_sentence(case.before.rules)}", f"reach {case.target}"
    if not by:
        return f"{under}, the company is at its target: {case.target}."
    if (base := case.target.restores) is not None:
        mark = base.marks.get(case.target.cell, "")
        aim = f"restore the {case.target}{mark}, as under {heading_in_sentence(base.rules)}"
    if (ends := case.needed.range) and ends.spans_zero and all(ends):
        return (
            f"{under}, it is not known whether {step.caption} must rise or fall to {aim}: the "
            f"change is {case.needed.between}."
        )
    reached = case.before[case.target.cell]
    is_met = reached is not None and case.target.sign * (reached - case.target.value) >= 0
    verb = f"{'can' if is_met else 'must'} {'rise' if by > 0 else 'fall'}"
    return f"{under}, {step.caption} {verb} by {amount} to {aim}."


def marginal_document(plans: Sequence[Plan[Marginal]], detail: Detail = "document") -> Document:
    def blocks(plan: Plan[Marginal]) -> Iterator[Block]:
        yield from () if detail == "routine" else _assets_chart(plan)
        yield from allocation_blocks(plan)
        yield from _costs(plan, detail)
        is_shared = any(
            c.result.company.settled and c.result.company.settled.following for c in plan.cases
        )
        yield paragraph(MARGINAL_METHOD + _SHARED * is_shared, "note")

    return _document("Marginal capital", plans, blocks, detail)


def allocation_blocks(plan: Plan[Marginal]) -> Iterator[Block]:
    """The ACL allocated to the risks, and what one more dollar of each adds."""
    yield _allocation(plan)
    yield from caveats([case.result for case in plan.cases])
    weights = (
        row(name, *(percent(case.weights[id_]) for case in plan.cases))
        for id_, name in _formula(plan).risk_names.items()
    )
    yield _side_by_side("RBC after covariance for one more dollar of", plan, weights)


def _document(
    title: str,
    plans: Sequence[Plan[C]],
    blocks_of: Callable[[Plan[C]], Iterable[Block]],
    detail: Detail,
) -> Document:
    sections = []
    for at, plan in enumerate(plans):
        blocks, before = list(blocks_of(plan)), plan.cases[0].before
        if before.estimated and (filed := filed_in_words(before)):
            blocks.insert(0, paragraph(filed))
        for notice, _ in joined({notice: "" for case in plan.cases for notice in case.notices}):
            words = notice.message if detail == "all" else notice.in_words
            if detail != "routine" or not is_background(notice):
                blocks.append(paragraph(words, "note" if is_background(notice) else "alert"))
        name = plain(plan.cases[0].before.dated_name) if len(plans) > 1 else ()
        sections.append(Section(name, tuple(blocks), f"company-{at + 1}"))
    if notices := list(brief_notices(results_of(plans), detail)):
        sections.append(section("Notices", notices))
    subject = title_of([plan.cases[0].before for plan in plans])
    rules = dict.fromkeys(case.before.rules.heading for plan in plans for case in plan.cases)
    return Document(f"{title}: {subject}" if subject else title, tuple(sections), "\n".join(rules))


def _side_by_side(heading: str, plan: Plan[Any], rows: Iterable[Row]) -> Table:
    specs = (breakable(case.rules.spec) for case in plan.cases)
    return table((heading, *specs), rows, {0: 3})


def shown_value(value: float | str | None, unit: str) -> str:
    return value if isinstance(value, str) else display.figure(value, unit)


def _moved(step: Made) -> str:
    return "" if step.by is None or step.unit == "flag" else display.change(step.by, step.unit)


def _changes_made(plan: Plan[WhatIf]) -> Table:
    """A change is listed again only where it starts from another figure under other rules."""
    made: dict[tuple[object, ...], Made] = {}
    for step in (step for case in plan.cases for step in case.made):
        made.setdefault((step.name, step.old, step.new), step)
    rows = (
        row(step.caption, *(shown_value(v, step.unit) for v in (step.old, step.new)), _moved(step))
        for step in made.values()
    )
    return table(("Changed", "From", "To", "By"), rows, {0: 3})


def _before_and_after(plan: Plan[Any]) -> Iterator[Block]:
    cases: Sequence[WhatIf] = plan.cases
    rows = []
    for id_, label in _formula(plan).headlines.items():
        rows += [
            row(label, style="heading"),
            row("Before", *(case.before.marked(id_) for case in cases)),
            row("After", *(case.after.marked(id_) for case in cases)),
        ]
        if id_ != "level_of_action":
            changes = [case.change_figure(id_) for case in cases]
            rows += [
                row("Change", *(c.marked for c in changes), style="total"),
                *_range_row(changes),
            ]
    yield _side_by_side("Figure", plan, rows)
    yield from caveats([result for case in cases for result in (case.before, case.after)])


def _range_row(figures: Sequence[Figure]) -> list[Row]:
    ranges = [figure.between for figure in figures]
    return [row("Its range", *ranges)] if any(ranges) else []


def _by_risk(plan: Plan[WhatIf]) -> Table:
    labels = {**_formula(plan).risk_names, **TO_ACL}
    rows = (
        row(
            label,
            *(case.change_figure(id_).marked for case in plan.cases),
            style="total" if id_ == "acl" else "plain",
        )
        for id_, label in labels.items()
        if id_ == "acl" or any(case.change.get(id_) for case in plan.cases)
    )
    return _side_by_side("Change by risk, after tax", plan, rows)


def allocated_to(plan: Plan[Marginal]) -> dict[str, str]:
    """What to call each id that ACL is allocated to under any of the rulesets."""
    return {
        id_: case.rules.formula.risk_names.get(id_) or label_of(case.rules, id_)
        for case in plan.cases
        for id_ in case.allocation
    }


def _allocated(case: Marginal, id_: str) -> Figure:
    is_estimate = "acl" in case.result.estimated
    return Figure(
        case.allocation.get(id_, 0.0), mark=" est." * is_estimate, is_estimate=is_estimate
    )


def _allocation(plan: Plan[Marginal]) -> Table:
    rows = [
        row(label, *(_allocated(case, id_).marked for case in plan.cases))
        for id_, label in allocated_to(plan).items()
    ]
    totals = (case.result.marked("acl") for case in plan.cases)
    rows.append(row(_formula(plan).headlines["acl"], *totals, style="total"))
    return _side_by_side("ACL allocated to", plan, rows)


def amount_now(plan: Plan[Marginal], id_: str) -> Figure:
    """An input's amount, under the first of the rulesets that has it."""
    return next(case.result.figure(id_) for case in plan.cases if id_ in case.result)


def ranked_inputs(plan: Plan[Marginal]) -> tuple[dict[str, str], dict[str, str]]:
    """The captions of the assets, and of the other inputs, dearest first."""
    assets, others = dict[str, tuple[float, str]](), dict[str, tuple[float, str]]()
    for case in plan.cases:
        for asset in case.assets:
            assets.setdefault(asset.id, (-asset.cost, label_with_page(case.rules, asset.id)))
    for case in plan.cases:
        for id_ in (id_ for id_ in case.marginal if id_ not in assets):
            others.setdefault(id_, (-case.marginal[id_], label_with_page(case.rules, id_)))

    def in_order(found: dict[str, tuple[float, str]]) -> dict[str, str]:
        return {id_: found[id_][1] for id_ in sorted(found, key=lambda id_: found[id_][0])}

    return in_order(assets), in_order(others)


def _assets_chart(plan: Plan[Marginal]) -> Iterator[Chart]:
    """Of the dearest holdings, or with none held, of the dearest assets."""
    first = plan.cases[0]
    held = [asset for asset in first.assets if asset.held]
    if not (charted := [asset.id for asset in (held or first.assets)[:MOST_CHARTED]]):
        return
    yield chart_of(
        "bars",
        f"ACL for one more dollar of {'the holdings that cost most' if held else 'an asset'}",
        (label_with_page(first.rules, id_, with_line=False) for id_ in charted),
        [
            (case.rules.spec + case.result.marks["acl"], list(map(case.cost_of, charted)))
            for case in plan.cases
        ],
        "rate",
    )


def _costs(plan: Plan[Marginal], detail: Detail) -> Iterator[Block]:
    """A terminal has the largest assets that are held. A document lists every input."""
    assets, others = ranked_inputs(plan)

    def listing(heading: str, captions: dict[str, str]) -> Table:
        specs = (breakable(case.rules.spec) for case in plan.cases)
        rows = (
            row(
                caption,
                amount_now(plan, id_).marked,
                *(case.cost_of(id_).in_full.replace(" (", "\n(") for case in plan.cases),
            )
            for id_, caption in captions.items()
        )
        return table((heading, "Amount now", *specs), rows, {0: 3.5})

    sizes = {id_: size for id_ in assets if (size := amount_now(plan, id_).value)}
    held = sorted(sizes, key=sizes.__getitem__, reverse=True)
    given = {id_: caption for id_, caption in others.items() if amount_now(plan, id_).value}
    heading = "ACL for one more dollar of"
    if detail == "routine":
        most = set(held[:MOST_IN_A_TERMINAL])
        shown = {id_: c for id_, c in assets.items() if id_ in most} if held else given
        yield listing(heading, shown)
        total = len(assets) + len(others)
        words = f"These are {len(shown)} of {total} inputs. Add --all for the rest, held or not."
        yield paragraph(words, "note")
        return
    if assets:
        yield paragraph("Assets, held or not", "heading")
        yield listing(heading, assets)
    if others:
        yield paragraph("Other inputs", "heading")
        yield listing(heading, others)

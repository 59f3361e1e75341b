"""Plan: what-if, goal seek, marginal capital and sensitivity, under the rules being compared."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from attrs import evolve

from rbcrules.analysis.planning.marginal import marginal_all
from rbcrules.analysis.sweep import sweep_all
from rbcrules.analysis.sweep_values import read_values
from rbcrules.documents.blocks import Document, Section, Table
from rbcrules.documents.views import planning
from rbcrules.engine.marks import RATIOS
from rbcrules.engine.result import Result
from rbcrules.errors import CompanyError, Fault, RbcError, SelectionError
from rbcrules.inputs.company.amounts import is_flag_word, parse_amount
from rbcrules.inputs.company.faults import quoted
from rbcrules.rules.model.index import index_of
from rbcrules.workbench import choices, typed
from rbcrules.workbench.choices import one_of
from rbcrules.workbench.corrections import rulesets_in_use
from rbcrules.workbench.downloads import download, request_for
from rbcrules.workbench.plain import OPERATORS, PlainWords
from rbcrules.workbench.screens.menus import Menu, menu_for
from rbcrules.workbench.screens.parts import Action, Context, cautions_of, compared, noting_faults
from rbcrules.workbench.work import Work

TOOLS = {
    "whatif": "What if",
    "solve": "Goal seek",
    "marginal": "Marginal capital",
    "sweep": "Sensitivity",
}
TARGETS = ("rbc_ratio", "cal_ratio", "acl")
MOST_CHANGES = 30
_NO_CHANGE = ("", "+=", "")
_GONE = "it is not in these rules, or this company's file leaves no way to change it"


def screen(work: Work, query: Mapping[str, str]) -> Context:
    tool = query["tool"] if query.get("tool") in TOOLS else "whatif"
    context: Context = {"tools": TOOLS, "tool": tool, "result": None, "document": None}
    context |= {"asked": {}, "left_out": [], "marginal": None}
    with noting_faults(context, work=work):
        if not work.filer:
            return context
        results = (comparison := compared(work, choices.specs(work))).results
        menu = {} if tool == "marginal" else menu_for(tool, results)
        context |= {
            "result": results[-1],
            "base": results[0] if len(results) > 1 else None,
            "is_percent": work.plan.target in RATIOS,
            "titles": [result.rules.heading for result in results],
            "menu": menu,
            "offered": {id_ for labels in menu.values() for id_ in labels},
            "changes": [*work.plan.changes, _NO_CHANGE],
            "operators": OPERATORS,
            "targets": {id_: results[0].rules.formula.headlines[id_] for id_ in TARGETS},
        }
        if faults := list(_faults_in(tool, work, menu)):
            raise SelectionError(*faults)
        if tool == "marginal":
            context |= _marginal(results, query.get("find", "").strip())
            context["cautions"] = cautions_of(comparison)
        elif tool == "sweep" and _is_asked(tool, work, len(results) > 1):
            context |= _sweep(work, results[-1])
        elif _is_asked(tool, work, len(results) > 1):
            context["document"] = download(tool, work, {})[0]["html"]()
        context["document"] = context["document"] and PlainWords(work).document(context["document"])
    return context


def _faults_in(tool: str, work: Work, menu: Menu) -> Iterator[Fault]:
    """What is wrong in the form itself, by the place that it has on the screen."""
    plan, offered = work.plan, {"", *(id_ for labels in menu.values() for id_ in labels)}
    for at, (id_, how, by) in enumerate(plan.changes if tool == "whatif" else (), 1):
        if id_ not in offered:
            yield Fault(f"The input of change {at}", _GONE, "Remove it, or choose another.")
        try:
            if not is_flag_word(by):
                parse_amount(by, percent=True)
        except CompanyError:
            example = "0.8 or 80%" if how == "*=" else "50,000,000 or 50m"
            yield Fault(f"Change {at}", f"{quoted(by)} is not an amount", f"Type it as {example}.")
    if {"solve": plan.vary, "sweep": plan.swept}.get(tool, "") not in offered:
        yield Fault("What was chosen", _GONE, "Choose another.")


def _sweep(work: Work, result: Result) -> Context:
    """A value that cannot be worked is left out, and said to be."""
    name, values = work.plan.swept, read_values(typed.values_to_sweep(work.plan.values))

    def worked(some: list[str]) -> Context:
        asked = {"vary": f"{name}={','.join(some)}"}
        return {"asked": asked, "document": download("sweep", work, asked)[0]["html"]()}

    with suppress(RbcError):
        return worked(values)
    faults = {}
    for value in values:
        try:
            sweep_all([result.company], result.rules, name, [value])
        except RbcError as error:
            faults[value] = error.faults[0]._replace(place=value)
    good = [value for value in values if value not in faults]
    return worked(good or values) | {"left_out": [*map(PlainWords(work).fault, faults.values())]}


def _marginal(results: tuple[Result, ...], find: str) -> Context:
    """The assets that are held, or the inputs that match a search. With none, what is given."""
    (plan,) = marginal_all([results[0].company], [result.rules for result in results])
    assets, others = planning.ranked_inputs(plan)
    held = [
        {id_: label for id_, label in inputs.items() if planning.amount_now(plan, id_).value}
        for inputs in (assets, others)
    ]
    words = find.casefold().split()
    found = {i: c for i, c in (assets | others).items() if all(w in c.casefold() for w in words)}
    tables = tuple(b for b in planning.allocation_blocks(plan) if isinstance(b, Table))
    return {
        "marginal": plan,
        "find": find,
        "is_of_assets": bool(held[0]),
        "costed": found if find else held[0] or held[1],
        "amount_now": planning.amount_now,
        "document": Document("", (Section((), tables, "risks"),)),
    }


def _is_asked(tool: str, work: Work, has_other: bool) -> bool:
    plan = work.plan
    # Capital, which is varied unless something else is chosen, cannot restore an ACL.
    is_restoring = has_other and (plan.target in RATIOS or plan.vary)
    filled = {
        "solve": plan.value or is_restoring,
        "sweep": plan.swept and plan.values,
    }
    return bool(filled[tool] if tool in filled else request_for(tool, work)["changes"])


def _set_change(work: Work, name: str, text: str) -> Work:
    """`name` is a row and a part of it, both from 0. With no part, the row goes."""
    changes = [list(change) for change in (*work.plan.changes, _NO_CHANGE)][:MOST_CHANGES]
    place, _, part = name.partition(".")
    change = one_of(place, {str(at): change for at, change in enumerate(changes)})
    if part:
        change[one_of(part, {"0": 0, "1": 1, "2": 2})] = typed.in_full(text)
        if part == "0" and _can_only_be_set(work, text):
            change[1] = "="
    else:
        change[:] = _NO_CHANGE
    kept = tuple((id_, how, by) for id_, how, by in changes if (id_, how, by) != _NO_CHANGE)
    return evolve(work, plan=evolve(work.plan, changes=kept))


def _can_only_be_set(work: Work, id_: str) -> bool:
    """A yes or no, or an amount that is unknown while it is blank."""
    cells = (index_of(rules).cells.get(id_) for rules in rulesets_in_use(work))
    is_blank = id_ not in choices.open_filer(work).company.amounts
    return any(cell and (cell.unit == "flag" or (cell.optional and is_blank)) for cell in cells)


def _set(work: Work, name: str, text: str) -> Work:
    one_of(name, dict.fromkeys(("target", "value", "vary", "swept", "values")))
    values: Context = {name: text.strip()}
    if name == "target" and (text in RATIOS) != (work.plan.target in RATIOS):
        values["value"] = ""  # it was in another unit
    elif name == "value":
        values["value"] = (
            typed.in_full(text).removesuffix("%" * (work.plan.target in RATIOS)).rstrip()
        )
    return evolve(work, plan=evolve(work.plan, **values))


ACTIONS: dict[str, Action] = {"change": _set_change, "plan": _set}

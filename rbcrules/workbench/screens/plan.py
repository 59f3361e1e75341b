"""Plan: what-if, goal seek, marginal capital and sensitivity, under the rules being compared."""

from collections.abc import Mapping

from attrs import evolve

from rbcrules.documents.excel import listing
from rbcrules.engine.marks import RATIOS
from rbcrules.engine.result import Result
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.titles import option_in_words
from rbcrules.workbench import choices
from rbcrules.workbench.choices import one_of
from rbcrules.workbench.downloads import download, request_for
from rbcrules.workbench.screens.inputs import TOTALS
from rbcrules.workbench.screens.parts import Action, Context, compared, noting_faults
from rbcrules.workbench.work import Work

TOOLS = {
    "whatif": "What if",
    "solve": "Goal seek",
    "marginal": "Marginal capital",
    "sweep": "Sensitivity",
}
OPERATORS = {"+=": "rises by", "-=": "falls by", "=": "becomes", "*=": "is multiplied by"}
TARGETS = ("rbc_ratio", "cal_ratio", "acl")
MOST_CHANGES = 30
_NO_CHANGE = ("", "+=", "")
Menu = dict[str, dict[str, str]]


def screen(work: Work, query: Mapping[str, str]) -> Context:
    tool = query["tool"] if query.get("tool") in TOOLS else "whatif"
    context: Context = {"tools": TOOLS, "tool": tool, "result": None, "document": None}
    with noting_faults(context):
        if work.filer:
            results = compared(work, choices.specs(work)).results
            context |= {
                "result": results[-1],
                "base": results[0] if len(results) > 1 else None,
                "is_percent": work.plan.target in RATIOS,
                "titles": [result.rules.heading for result in results],
                "menu": _variables(results[-1]) if tool == "sweep" else _inputs(results[-1]),
                "changes": [*work.plan.changes, _NO_CHANGE],
                "operators": OPERATORS,
                "targets": {id_: results[0].rules.formula.headlines[id_] for id_ in TARGETS},
            }
            if _is_asked(tool, work, len(results) > 1):
                context["document"] = download(tool, work, {})[0]["html"]()
    return context


def _is_asked(tool: str, work: Work, has_other: bool) -> bool:
    plan = work.plan
    # Capital, which is varied unless something else is chosen, cannot restore an ACL.
    is_restoring = has_other and (plan.target in RATIOS or plan.vary)
    filled = {
        "solve": plan.value or is_restoring,
        "sweep": plan.swept and plan.values,
        "marginal": True,
    }
    return bool(filled[tool] if tool in filled else request_for(tool, work)["changes"])


def _inputs(result: Result) -> Menu:
    """Labels by id under each heading, with what the company has before what it has not."""
    rules = result.rules
    pages = listing.items_by_page(
        [rules], lambda _, cell: listing.is_asked(cell) or cell.id in result.company.amounts
    )

    def is_held(id_: str) -> bool:
        is_detail = not index_of(rules).cells[id_].formula or result.status(id_) != "calculated"
        return bool(result[id_]) and (is_detail or bool(result.company.schedules))

    menu: Menu = {"Capital": {"tac": TOTALS["tac"]}}
    for is_wanted, lead in ((True, ""), (False, "Blank now: ")):
        for page, items in pages.items():
            menu[lead + listing.page_title([rules], page)] = {
                item.id: TOTALS.get(item.id) or label_of(rules, item.id)
                for item in items
                if item.id != "tac" and item.unit != "level" and is_held(item.id) == is_wanted
            }
    return {heading: labels for heading, labels in menu.items() if labels}


def _variables(result: Result) -> Menu:
    rules = result.rules
    options = {
        name: f"{step.id}: {option_in_words(step, name)[0]}"
        for step in reversed(rules.steps)
        for name in step.options
    }
    factors = {
        f"Factors of {page.id} {page.title}": {id_: label_of(rules, id_) for id_ in page.factors}
        for page in rules.pages.values()
    }
    menu = {"Options of proposals": options, **_inputs(result), **factors}
    return {heading: labels for heading, labels in menu.items() if labels}


def _set_change(work: Work, name: str, text: str) -> Work:
    """`name` is a row and a part of it, both from 0. With no part, the row goes."""
    changes = [list(change) for change in (*work.plan.changes, _NO_CHANGE)][:MOST_CHANGES]
    place, _, part = name.partition(".")
    change = one_of(place, {str(at): change for at, change in enumerate(changes)})
    if part:
        change[one_of(part, {"0": 0, "1": 1, "2": 2})] = text.strip()
    else:
        change[:] = _NO_CHANGE
    kept = tuple((id_, how, by) for id_, how, by in changes if (id_, how, by) != _NO_CHANGE)
    return evolve(work, plan=evolve(work.plan, changes=kept))


def _set(work: Work, name: str, text: str) -> Work:
    one_of(name, dict.fromkeys(("target", "value", "vary", "swept", "values")))
    typed: Context = {name: text.strip()}
    if name == "target" and text != work.plan.target:
        typed["value"] = ""  # it was meant for another figure
    elif name == "value" and work.plan.target in RATIOS:
        typed["value"] = text.strip().removesuffix("%").rstrip()
    return evolve(work, plan=evolve(work.plan, **typed))


ACTIONS: dict[str, Action] = {"change": _set_change, "plan": _set}

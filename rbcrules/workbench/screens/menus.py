"""What Plan offers to change: only what the tool in hand can move, in this company's file."""

from collections.abc import Callable, Sequence

from rbcrules.analysis.planning.applying import capital_input, moved_amounts
from rbcrules.documents.excel import listing
from rbcrules.engine.changed_inputs import obstacles
from rbcrules.engine.result import Result
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import band_labels, label_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.titles import option_in_words
from rbcrules.workbench.screens.inputs import TOTALS

# Labels by id, under each heading.
Menu = dict[str, dict[str, str]]


def menu_for(tool: str, results: Sequence[Result]) -> Menu:
    """The last of the results is under the rules being tried."""
    result = results[-1]

    def can_change(id_: str) -> bool:
        having = (each for each in results if id_ in each)
        return not any(
            any(obstacles(each, id_, moved_amounts(each, id_, 1).keys() - {id_})) for each in having
        )

    def can_solve(id_: str) -> bool:
        counts = id_ in result.graph.feeds_acl or id_ in result.graph.all_beneath("tac")
        is_amount = index_of(result.rules).cells[id_].unit != "flag"
        return counts and is_amount and all(id_ in each for each in results) and can_change(id_)

    def can_set(id_: str) -> bool:
        return not any(obstacles(result, id_)) and not result.carried_into(id_)

    if tool == "sweep":
        menu = {**_options(result), **_inputs(result, capital_input(result), can_set)}
        menu |= _factors(result)
    else:
        menu = _inputs(result, "tac", can_solve if tool == "solve" else can_change)
    return {heading: labels for heading, labels in menu.items() if labels}


def _inputs(result: Result, capital: str, works: Callable[[str], bool]) -> Menu:
    """What the company has comes before what it has not."""
    rules = result.rules
    pages = listing.items_by_page(
        [rules], lambda _, cell: listing.is_asked(cell) or cell.id in result.company.amounts
    )

    def label(id_: str) -> str:
        return TOTALS.get(id_) or label_of(rules, id_)

    counting = result.graph.beneath(*rules.formula.headlines)
    held: Menu = {"Capital": {capital: label(capital)}}
    blank: Menu = {}
    for page, items in pages.items():
        title = listing.page_title([rules], page)
        for item in items:
            is_offered = item.id not in ("tac", capital) and item.unit != "level"
            if is_offered and item.id in counting and works(item.id):
                menu, heading = (held, title) if result[item.id] else (blank, f"Blank now: {title}")
                menu.setdefault(heading, {})[item.id] = label(item.id)
    return held | blank


def _options(result: Result) -> Menu:
    return {
        f"Options of {step.proposal.in_words}": {
            name: option_in_words(step, name)[0] for name in step.options
        }
        for step in reversed(result.rules.steps)
    }


def _factors(result: Result) -> Menu:
    rules, menu = result.rules, {}
    for page in rules.pages.values():
        bands = {
            f"{id_}.{number}": f"{tiers.caption}, {band}"
            for id_, tiers in page.tiers.items()
            for number, band in enumerate(band_labels(tiers), 1)
        }
        factors = {id_: _factor_label(rules, id_) for id_ in page.factors}
        menu[f"Factors of {page.id} {page.title}"] = factors | bands
    return menu


def _factor_label(rules: Ruleset, id_: str) -> str:
    """One with no caption of its own is called after the amount that it multiplies."""
    label = label_of(rules, id_)
    return label if label != id_ else label_of(rules, id_.removesuffix("_factor")).replace("_", " ")

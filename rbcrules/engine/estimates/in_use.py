"""Which of a company's estimates count, and the refusal of any that could not."""

from collections.abc import Collection, Iterator, Mapping

from attrs import evolve

from rbcrules.common.display import listed
from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.estimates.other_subsidiaries import for_the_rest
from rbcrules.engine.following import can_follow
from rbcrules.engine.refusals import named, refuse
from rbcrules.engine.run import Prefer, Run
from rbcrules.errors import Fault
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.estimates import Estimate, weights_in
from rbcrules.inputs.company.memos import CEDED_MULTIPLE
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.vocabulary import cell_at, filing_rules
from rbcrules.rules.model.graph import Graph, reach
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.ruleset import Ruleset

_RESULTS = ("acl", "tac")


def is_from_statement(company: Company) -> bool:
    """Whether its amounts were read from a statement, and its gaps estimated by our methods."""
    return bool(company.origins) and any(each.method for each in company.estimates.values())


def with_typed_totals(company: Company, rules: Ruleset) -> Company:
    """A statement's company, less the detail beneath each total that its user has typed.

    Such a total is from the RBC filing, which is better evidence than our reading and estimates.
    """
    run = Run(batch_of_one(company, rules), rules, prefer="totals", wanted=())
    graph = run.graph
    blank = company.estimates.keys() - run.amounts.keys()
    typed = {id_ for id_ in run.amounts if id_ not in company.origins}

    def stands(total: str) -> bool:
        """Detail that has been typed in full is still held against its total."""
        detail = graph.all_detail(total)
        return bool(detail & blank) or detail.isdisjoint(typed)

    totals = [id_ for id_ in run.ties if id_ in typed and run.sources.kept(id_) and stands(id_)]
    if not totals:
        return company
    needed = reach(_RESULTS, lambda id_: () if id_ in totals else graph.cites[id_])
    beneath = graph.beneath(*totals) - needed
    kept = {key: amount for key, amount in company.amounts.items() if key not in beneath}
    words = "The amounts beneath {} are set aside, since the total has been typed."
    notice = Notice(
        "stand-in",
        words.format(listed(totals, 9)),
        cells=totals,
        in_words=words.format(listed([label_of(rules, id_) for id_ in totals], 3)),
    )
    return evolve(company, amounts=kept, notices=(*company.notices, notice))


def estimates_in_use(company: Company, plain: Run, prefer: Prefer) -> dict[str, Estimate]:
    """By cell id, the estimates whose inputs are blank in `plain`, the run without any.

    One of the user's that a total would hide is refused. One of ours gives way in silence.
    """
    rules, graph, sources = plain.rules, plain.graph, plain.sources
    by_id: dict[str, Estimate] = {}
    for key, estimate in company.estimates.items():
        id_ = cell_at(address, rules) if (address := parse_address(key)) else key
        if id_ in by_id:
            refuse([_fault(company, estimate, f"{id_} is estimated twice", "Keep one estimate.")])
        by_id[id_] = estimate
    cells = graph.index.cells
    rest = given.rest if (given := plain.batch.subsidiaries) else ()
    by_id = for_the_rest(by_id, given) if given else by_id
    answered = answered_among(by_id, plain).difference(rest)
    blank = {id_: estimate for id_, estimate in by_id.items() if id_ not in answered}
    totals = [
        id_
        for id_ in (*plain.amounts, *blank)
        if id_ in graph.formulas
        and id_ not in rest
        and cells[id_].entry != "preferred"
        and not sources.lacks_needs(id_)
    ]
    refuse(_faults(company, blank, plain, [] if prefer == "totals" else totals))
    hidden = set().union(*map(graph.all_detail, totals))
    needed = reach(_RESULTS, lambda id_: () if id_ in totals else graph.cites[id_])
    return {
        id_: estimate
        for id_, estimate in blank.items()
        if id_ not in hidden
        and (not estimate.within or estimate.within in plain.amounts)
        and (not estimate.method or id_ in needed or id_ not in cells)
    }


def answered_among(ids: Collection[str], plain: Run) -> set[str]:
    """The inputs that the file gives, or has rows for, in its own year's rules or the latest."""
    found = {id_ for id_ in ids if id_ in plain.amounts or id_ in plain.batch.memos}
    runs = [plain]
    if plain.batch.table.rows and not plain.graph.index.cells.keys() >= set(ids):
        latest = filing_rules(plain.rules.release.years[-1], [plain.rules])
        runs.append(Run(plain.batch, latest, plain.verdicts, "totals", wanted=()))
    for run in runs:
        found |= {id_ for id_ in ids if id_ in run.graph.index.cells and _is_answered(run, id_)}
    return found


def _is_answered(plain: Run, id_: str) -> bool:
    """Whether rows or detail in the file give a line that could otherwise be entered."""
    sources = plain.sources
    return _is_line(plain.graph, id_) and (sources.is_worked_out(id_) or bool(sources.fed(id_)))


def _is_line(graph: Graph, id_: str) -> bool:
    """Whether the blank takes the cell as entered, where a total is always worked out."""
    cell = graph.index.cells[id_]
    return cell.is_entered or bool(cell.needs)


def _faults(
    company: Company, blank: Mapping[str, Estimate], plain: Run, totals: list[str]
) -> Iterator[Fault]:
    graph, index = plain.graph, plain.graph.index
    within = graph.beneath("tac", *plain.rules.formula.risks)
    results = (
        set(graph.fed_by(frozenset(plain.rules.formula.risks))) - plain.rules.formula.risks.keys()
    )
    followed = {id_: weights_in(each.follows) for id_, each in blank.items() if each.follows}
    for id_, estimate in blank.items():
        if estimate.method or id_ not in index.cells:
            continue
        cause = remedy = ""
        is_total = not _is_line(graph, id_)
        if is_total and id_ != "tac" and (id_ in results or id_ not in within):
            cause = f"{named(id_, index)} is a result, not an input, so it cannot be estimated"
            remedy = "Estimate a risk, capital or a line that it is worked from."
        elif is_total and plain.sources.is_worked_out(id_):
            cause = f"{named(id_, index)} is worked out from detail that the file gives"
            remedy = "Estimate the lines beneath it that are blank, or remove that detail."
        elif above := next((t for t in totals if id_ in graph.all_detail(t)), None):
            how = "estimates" if above in blank else "gives as a total"
            cause = f"the estimate of {id_} is beneath {named(above, index)}, which the file {how}"
            remedy = f"Remove the estimate, or remove {above} and give the rest of its detail."
        elif estimate.follows and not can_follow(graph, id_, followed):
            cause = f"the estimate of {id_} cannot follow {estimate.follows}"
            remedy = "Name pre-tax cells of these rules that do not rest on it."
        elif estimate.within and estimate.within not in plain.amounts:
            cause = f"the estimate of {id_} is within {estimate.within}, which the file lacks"
            remedy = "Name an amount that the file gives, by its id."
        elif estimate.multiple not in ("", CEDED_MULTIPLE):
            cause = f"{estimate.multiple} cannot be the multiple of the estimate of {id_}"
            remedy = f"Name {CEDED_MULTIPLE}, or leave it out."
        if cause:
            yield _fault(company, estimate, cause, remedy)


def _fault(company: Company, estimate: Estimate, cause: str, remedy: str) -> Fault:
    return Fault(", ".join(filter(None, [company.place(), estimate.place])), cause, remedy)

"""What the engine would refuse or warn of, as live checks."""

from collections.abc import Iterator, Sequence

from rbcrules.common.display import listed
from rbcrules.documents.excel import terms
from rbcrules.documents.excel.blanks import Blanks
from rbcrules.documents.excel.sheets import Box, Place, Sheet, figure_heading
from rbcrules.documents.excel.terms import Condition
from rbcrules.documents.excel.totals import Totals
from rbcrules.engine import refusals
from rbcrules.engine.batch import batch_of_one
from rbcrules.engine.carrying import one_layout_only
from rbcrules.engine.run import Run
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import usual_severity
from rbcrules.rules.model.printed import check_in_words

STOP, WARNING, REMARK = "Stop", "Look", "Note"


def checks_sheet(
    books: Sequence[Blanks], labels: Sequence[str]
) -> tuple[Sheet, Condition, Condition]:
    """With whether any check refuses the figures, and whether any warns of them."""
    sheet = Sheet("Checks", [9, 100, *[22] * len(books)])
    sheet.add_across("Checks", "title")
    sheet.add_across(
        f"{STOP} means that the figures cannot be used. {WARNING} is a warning, "
        f"and {REMARK} is only for information."
    )
    sheet.add_header(
        "Page",
        "What it would mean if the check failed",
        *map(figure_heading, labels),
    )
    first = sheet.next_place(2)
    rows: dict[str, list[Box]] = {}
    for at, book in enumerate(books):
        for id_, check in book.index.checks.items():
            page = book.index.owners[id_].id
            words = check_in_words(book.rules, id_)
            row = rows.setdefault(id_, [Box(page), Box(words), *[Box()] * len(books)])
            holds = terms.truth(book.formulas.translate(id_, first)).text
            is_minor = (check.severity or usual_severity(check.code)) == "background"
            failure = STOP if check.refuse else REMARK if is_minor else WARNING
            formula = sheet.formula(f'IF(IFERROR({holds},TRUE),"OK","{failure}")')
            value = failure if book.run.failed[id_] else "OK"
            row[first.column + at] = Box(value, "text", "plain", formula)
    sheet.rows += sorted(rows.values(), key=lambda row: str(row[0].value))
    verdicts = first.through(Place(sheet.name, len(sheet.rows), len(sheet.widths) - 1))
    values = [box.value for row in rows.values() for box in row[first.column :]]
    stops, warns = (Condition(f'COUNTIF({verdicts},"{v}")>0', v in values) for v in (STOP, WARNING))
    return sheet, stops, warns


def input_problems(shown: Sequence[Totals]) -> dict[str, list[tuple[Condition, str]]]:
    found = [
        (id_, condition, "Enter this or its detail, not both")
        for in_filing_year in dict.fromkeys(totals.in_filing_year for totals in shown)
        for id_, condition in in_filing_year.clashes()
    ]
    for totals in shown:
        found += [*_given_both_ways(totals), *_dropped(totals)]
    problems: dict[str, list[tuple[Condition, str]]] = {}
    for id_, condition, words in dict.fromkeys(found):
        problems.setdefault(id_, []).append((condition, words))
    return problems


def _given_both_ways(totals: Totals) -> Iterator[tuple[str, Condition, str]]:
    inputs, one_layout = totals.inputs, one_layout_only(totals.rules)
    for source, to in totals.carries:
        if to in one_layout:
            both = terms.all_of(map(inputs.is_nonzero, (source, to)))
            yield source, both, f"Enter this or {to}, not both"


def _dropped(totals: Totals) -> Iterator[tuple[str, Condition, str]]:
    """Found by giving the engine an amount for each input that the ruleset lacks."""
    in_filing_year = totals.in_filing_year
    carried = {carry.source for carry in totals.carries}
    lacking = in_filing_year.graph.feeds_acl & totals.inputs.places.keys() - totals.graph.feeds_acl
    if lacking := lacking - carried:
        probe = Company(amounts=dict.fromkeys(lacking, 1.0))
        batch = batch_of_one(probe, in_filing_year.rules)
        faults = refusals.dropped(
            Run(batch, totals.rules, Run(batch, in_filing_year.rules).verdicts, wanted=())
        )
        refused = {fault.place for fault in faults}
        for id_ in sorted(id_ for id_ in lacking if probe.place(id_) in refused):
            yield id_, totals.inputs.is_nonzero(id_), "A proposal removes this line"


def input_notes(books: Sequence[Blanks]) -> dict[str, list[str]]:
    """What typing in each input will and will not do."""
    notes: dict[str, list[str]] = {}
    in_filing_year = max(
        (book.totals.in_filing_year for book in books), key=lambda each: not each.rules.release.name
    )
    for id_ in in_filing_year.inputs.places:
        notes[id_] = found = []
        if in_filing_year.is_pinned(id_):
            found.append("Used in place of its detail. Clear it to use the detail.")
        elif in_filing_year.reconciled(id_).holds:
            found.append("As filed. Where a ruleset works it out, the detail is used instead.")
        elif in_filing_year.is_exclusive(id_) and in_filing_year.fed(id_) == terms.YES:
            found.append("Leave it blank: it is a sum of the file's rows, on their own sheet.")
        elif in_filing_year.is_exclusive(id_):
            found.append("Enter this or its detail.")
        tax = in_filing_year.graph.index.taxes.get(id_)
        if tax and tax.follows and in_filing_year.uses_total(id_).holds:
            found.append(f"The tax effect on the pages moves from this with {tax.pretax}.")
        if above := [
            t
            for t, condition in in_filing_year.covering(id_).items()
            if condition.holds and in_filing_year.is_exclusive(t)
        ]:
            found.append(f"To enter it, first clear {listed(above)}.")
        if any(id_ in book.totals.split_off for book in books):
            found.append("While it is blank, it is worked out from the filing year's lines.")
        idle = [book.letter or "these rules" for book in books if not _uses(book.totals, id_)]
        if idle:
            found.append(f"Not used by {listed(idle)}.")
    return notes


def _uses(totals: Totals, id_: str) -> bool:
    is_carried = any(carry.to and carry.source == id_ for carry in totals.carries)
    return is_carried or id_ in totals.graph.index.cells

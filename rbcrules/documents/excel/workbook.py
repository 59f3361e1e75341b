"""A company under one or several rulesets, as sheets of live formulas."""

from collections.abc import Sequence

from rbcrules.common.display import figure
from rbcrules.documents.excel import guards
from rbcrules.documents.excel.blanks import Blanks
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.inputs import Inputs
from rbcrules.documents.excel.schedules.book import Schedules
from rbcrules.documents.excel.sheets import Sheet
from rbcrules.documents.excel.splits import follow_splits
from rbcrules.documents.excel.summary import ALARM, Summary
from rbcrules.documents.excel.totals import Totals
from rbcrules.documents.excel.workings import Workings
from rbcrules.engine.carrying import carries_into
from rbcrules.engine.engine import beyond_their_rows, runs_of
from rbcrules.engine.result import Result
from rbcrules.engine.run import Run

_SUBSIDIARIES = (
    "Subsidiaries were worked under each ruleset when this was written, and do not follow a factor "
    "that you change. Their rows are as under the first; any more is a fixed amount on its line."
)


def workbook_sheets(results: Sequence[Result]) -> list[Sheet]:
    """`results` are of one company, calculated alone. The first is the base of every change."""
    runs = runs_of(results)
    # Rulesets with the same content share a run, so only the result has the name asked for.
    factors = Factors([result.rules for result in results])
    workings = Workings()
    inputs = Inputs(results[0].company, runs, workings)
    schedules = Schedules(inputs.rulesets, runs[0].batch, factors)
    shared = inputs, schedules, workings
    filing_year = {
        rules: Totals(verdicts, carries_into(rules, rules), None, *shared)
        for rules, verdicts in inputs.filings.items()
    }
    shown = [
        Totals(run.verdicts, run.carries, filing_year[run.filing_year.rules], *shared)
        if run.filing_year
        else filing_year[run.rules]
        for run in runs
    ]
    for result, totals in zip(results, shown, strict=True):
        totals.fixed = beyond_their_rows(result, results[0].rules)
    books = _pages(results, runs, shown, factors)
    checks, refused, warns = guards.checks_sheet(books, factors.labels)
    problems, notes = guards.input_problems(shown), guards.input_notes(books)
    for id_, words in _estimates(results).items():
        notes.setdefault(id_, []).insert(0, words)
    filled = schedules.fill()
    stops = {
        inputs.sheet.name: inputs.fill(problems, notes),
        factors.sheet.name: factors.has_problem,
        **{sheet.name: problem for sheet, problem in filled},
        checks.name: refused,
    }
    warnings = [*schedules.warnings(), (warns, "A check has a warning: see the Checks sheet.")]
    remarks = schedules.remarks() + [_SUBSIDIARIES] * bool(results[0].subsidiaries)
    return [
        Summary(books, factors.labels, stops, warnings, remarks).sheet,
        inputs.sheet,
        factors.sheet,
        *(sheet for sheet, _ in filled),
        checks,
        *(sheet for book in books for sheet in book.sheets.values()),
        workings.sheet,
    ]


def _estimates(results: Sequence[Result]) -> dict[str, str]:
    """What to say beside each input that is an estimate."""
    found = {}
    for result in results:
        for id_, low, _, high, *_ in result.estimate.inputs if result.estimate else ():
            if id_ in runs_of([result])[0].batch.rest:
                continue
            between = f", from {figure(low)} to {figure(high)}" if low != high else ""
            found[id_] = f"An estimate{between}. Type over it if you know the amount."
    return found


def _pages(
    results: Sequence[Result], runs: Sequence[Run], shown: Sequence[Totals], factors: Factors
) -> list[Blanks]:
    made: dict[int, Blanks] = {}
    # The filing year's pages go first, since taxes and splits under other rules start from theirs.
    for at in sorted(range(len(results)), key=lambda at: bool(shown[at].filing_year)):
        result, totals = results[at], shown[at]
        start = next(
            (book.formulas for book in made.values() if book.totals is totals.filing_year), None
        )
        follow_splits(result, totals, start, factors)
        made[at] = Blanks(result, runs[at], factors.letters[at], totals, factors, ALARM, start)
    return [made[at] for at in sorted(made)]

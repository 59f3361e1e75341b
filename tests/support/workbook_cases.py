"""Types changes into workbooks, and makes the same changes for the engine."""

from collections.abc import Mapping
from typing import NamedTuple

import rbcrules
from rbcrules.documents.excel.workbook import workbook_sheets
from rbcrules.engine.changed_inputs import with_inputs
from rbcrules.inputs.company.names import sheet_name
from rbcrules.rules.model.index import index_of
from rbcrules.rules.patching.variation import with_factor
from renderers.spreadsheet.sheets import workbook_bytes
from tests.support.office import recalculate
from tests.support.workbooks import address_of, as_written, bare_bytes, results_of, rows_of, typed

FIRST_SCHEDULE_ROW = 4


class Case(NamedTuple):
    """A company's workbook, and what is then typed in. None clears a cell.

    `rows` are typed over a schedule's rows, by position, and one past the end adds a row. `sums`
    are typed over those of the holdings.
    """

    company: dict
    specs: list
    typed: Mapping = {}
    factors: Mapping = {}
    rows: Mapping = {}
    sums: Mapping = {}
    prefer: str | None = None

    @property
    def is_as_written(self):
        return not (self.typed or self.factors or self.rows or self.sums)


def expected(case):
    """The engine's result under each ruleset."""
    rulesets = list(map(rbcrules.select, case.specs))
    for name, value in case.factors.items():
        rulesets = [
            with_factor(r, name, value) if name in index_of(r).factors else r for r in rulesets
        ]
    company = dict(case.company)
    for (schedule, at), fields in case.rows.items():
        rows = [*company[schedule], {}]
        company[schedule] = list(filter(None, [*rows[:at], rows[at] | fields, *rows[at + 1 :]]))
    if "c1o_tax" in company and case.typed:
        filed = rbcrules.calculate(company, prefer=case.prefer)
        return results_of(with_inputs(filed, case.typed), rulesets, case.prefer)
    return results_of({**company, **case.typed}, rulesets, case.prefer)


def recalculated(cases, folder, styled):
    """By case, the workbook as written and as LibreOffice then had it.

    Those of the `styled` cases are written as the command writes them.
    """
    written, jobs = {}, {}
    for name, case in sorted(cases.items(), key=lambda item: item[0] not in styled):
        if (key := repr((case.company, case.specs, case.prefer))) not in written:
            sheets = workbook_sheets(results_of(case.company, case.specs, case.prefer))
            path = folder / f"{len(written)}.xlsx"
            path.write_bytes(workbook_bytes(sheets) if name in styled else bare_bytes(sheets))
            written[key] = path, as_written(sheets)
        path, book = written[key]
        jobs[name] = book, (path, _typing(case, book))
    done = recalculate([job for _, job in jobs.values()])
    return {name: (jobs[name][0], after) for name, after in zip(jobs, done, strict=True)}


def _typing(case, book):
    first = "A" if case.specs[1:] else rbcrules.select(case.specs[0]).spec
    factors = {id_: float(value) for id_, value in case.factors.items()}
    typing = {
        sheet: {address_of(book[sheet], id_, heading): typed(v) for id_, v in values.items()}
        for sheet, heading, values in [
            ("Inputs", "Value", case.typed),
            ("Factors", first, factors),
            ("Holdings", "Sum", case.sums),
        ]
        if values
    }
    for (schedule, at), fields in case.rows.items():
        sheet, row = sheet_name(schedule), FIRST_SCHEDULE_ROW + at
        columns = {name: c for c, name in rows_of(book[sheet])[FIRST_SCHEDULE_ROW - 1].items()}
        cells = {f"{columns[field]}{row}": typed(value) for field, value in fields.items()}
        typing.setdefault(sheet, {}).update(cells)
    return typing

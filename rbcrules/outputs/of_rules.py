"""The outputs of the commands that take no company."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from rbcrules.outputs import Makers, as_document

if TYPE_CHECKING:
    from datetime import date

    from rbcrules.rules.authoring.checking import CheckResult
    from rbcrules.rules.changes.diff import Diff
    from rbcrules.rules.model.proposal import Proposal
    from rbcrules.rules.model.ruleset import Ruleset


def rulesets(years: Sequence[Ruleset], as_of: date | None) -> Makers:
    from rbcrules.documents.json_output.register import rulesets_data
    from rbcrules.documents.views.proposals import rulesets_document

    makers = as_document(lambda: rulesets_document(years, as_of))
    return {**makers, "json": lambda: rulesets_data(years, as_of)}


def register(proposals: Sequence[Proposal], as_of: date | None) -> Makers:
    from rbcrules.documents.json_output.register import register_data
    from rbcrules.documents.views.proposals import register_document

    makers = as_document(lambda: register_document(proposals, as_of))
    return {**makers, "json": lambda: register_data(proposals, as_of)}


def record(proposal: Proposal, as_of: date | None) -> Makers:
    from rbcrules.documents.json_output.register import record_data
    from rbcrules.documents.views.proposals import record_document

    makers = as_document(lambda: record_document(proposal, as_of))
    return {**makers, "json": lambda: record_data(proposal, as_of)}


def diff(found: Diff) -> Makers:
    from rbcrules.documents.views.diff import diff_listing

    return {**as_document(lambda: diff_listing(found)), "json": found.to_json}


def check(findings: CheckResult) -> Makers:
    from rbcrules.documents.json_output.check import check_data
    from rbcrules.documents.views.check import check_document

    return {**as_document(lambda: check_document(findings)), "json": lambda: check_data(findings)}


def template(rulesets: Sequence[Ruleset], pages: Sequence[str], *, totals: bool) -> Makers:
    """It asks for the inputs of `pages`, or with `totals` for those alone, or else for all."""
    from rbcrules.documents.excel.template import Template
    from rbcrules.documents.pages.layout import named_pages
    from renderers.spreadsheet import csv_bytes
    from renderers.spreadsheet.sheets import workbook_bytes

    made = Template(rulesets, named_pages(pages, *rulesets) if pages else () if totals else None)
    return {"xlsx": lambda: workbook_bytes(made.sheets()), "csv": lambda: csv_bytes(made.grid())}

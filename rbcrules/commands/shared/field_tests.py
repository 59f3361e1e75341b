"""What `compare`, `packet` and `template` share of a field test: its rules and its exhibit."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from attrs import evolve

from rbcrules.analysis.comparison import compare_all
from rbcrules.analysis.pending import rules_to_measure
from rbcrules.catalog.selection import select_beside, written_for
from rbcrules.catalog.shipped import find_proposal
from rbcrules.catalog.spec import parse_spec
from rbcrules.commands.shared.companies import PREFER
from rbcrules.commands.shared.files import by_file
from rbcrules.commands.shared.formats import Makers, as_grids, as_report
from rbcrules.commands.shared.options import TEXT, Option, several
from rbcrules.commands.shared.progress import progress
from rbcrules.commands.shared.request import Request
from rbcrules.common.grid import grid_of
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset

if TYPE_CHECKING:
    from rbcrules.analysis.field_test import FieldTest

CELLS = Option(
    "cells", "--cell", several(TEXT, 20), "With --anonymous, a cell to add up too.", "ID", ()
)


def proposal_named(name: str) -> Proposal:
    """The proposal of an id or a file, which may have options after it."""
    return find_proposal(parse_spec(f"+{name.strip().removeprefix('+')}").terms[0][1])


def rules_to_test(name: str, base: Ruleset | None, as_of: date | None) -> tuple[Ruleset, Ruleset]:
    """The rules without a proposal and with it, on `base` or else on those it was written for."""
    if base is None:
        return written_for(name, as_of=as_of)
    proposal, term = proposal_named(name), name.strip().removeprefix("+")
    if term == proposal.id:
        return rules_to_measure(proposal, base, as_of)
    return base, select_beside(base, f"+{term}")


def without_names(ask: Request) -> Request:
    """The same request, with remarks on its files, which would name them, put in general terms."""
    words = "Some files were passed over. Give the same files to calc to see which."
    return evolve(ask, tell=lambda _: ask.tell(words))


def field_test(
    companies: Sequence[Company], rulesets: Sequence[Ruleset], ask: Request
) -> "FieldTest":
    """The statistics under the first of the rulesets and each other, less any file with faults."""
    from rbcrules.analysis.disclosure import FEWEST, refuse_unless_a_field
    from rbcrules.analysis.field_test import FieldTest

    base, *others = rulesets

    def check(held: Sequence[Company]) -> None:
        if len(held) < FEWEST and ask.left_out:
            raise CompanyError(*ask.left_out_faults)
        refuse_unless_a_field(held, base.year)

    check(companies)
    with progress(len(companies) * len(rulesets), ask) as advance:
        comparisons = by_file(
            lambda some: compare_all(some, base, others, ask[PREFER], advance), companies, ask
        )
    if len(comparisons) < len(companies):
        check([comparison.company for comparison in comparisons])
    return FieldTest(comparisons, ask[CELLS], len(ask.left_out))


def field_test_outputs(test: "FieldTest") -> Makers:
    from rbcrules.documents.views.field_test import field_test_document, field_test_grids

    return {
        **as_report(lambda: field_test_document(test), test.to_json),
        **as_grids(lambda: grid_of("", test.table_rows()), lambda: field_test_grids(test)),
    }

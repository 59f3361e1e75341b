"""The report of a comparison, for a board: one company in depth, or many at a glance."""

from collections.abc import Sequence

from rbcrules.analysis.comparison import Comparison
from rbcrules.common.display import html_table, listed
from rbcrules.documents.blocks import Document, Paragraph, Section, Table, reading
from rbcrules.documents.figure_tables import paragraph, row, section, table
from rbcrules.documents.report.many_companies import many_sections
from rbcrules.documents.report.one_company import company_sections
from rbcrules.documents.views.calc import RATIO_KEY
from rbcrules.documents.views.group import group_sections
from rbcrules.errors import Fault, SelectionError
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.version import __version__

NOT_FOR_FILING = f"Made with rbcrules {__version__}, which is not the NAIC's filing software."


class Report(Document):
    """A document that shows its summary in a notebook."""

    def _repr_html_(self) -> str:
        blocks = self.sections[0].blocks
        summary = next(block for block in blocks if isinstance(block, Table))
        return html_table(
            [reading(column.heading, "new") for column in summary.columns],
            ([reading(cell, "new") for cell in line.cells] for line in summary.rows),
            [reading(block.text, "new") for block in blocks if isinstance(block, Paragraph)],
        )

    def __repr__(self) -> str:
        return f"<Report {self.title}: {self.subtitle}>"


def report(comparisons: Comparison | Sequence[Comparison]) -> Report:
    """The comparisons must be of the same rulesets, as those from one `compare` are."""
    comparisons = [comparisons] if isinstance(comparisons, Comparison) else comparisons
    rulesets = _rulesets(comparisons)
    base, *others = (rules.heading for rules in rulesets)
    if len(comparisons) == 1:
        subject, sections = comparisons[0].base.name, company_sections(comparisons[0])
    else:
        subject, sections = f"{len(comparisons):,} companies", many_sections(comparisons)
    sections[1:1] = group_sections([other for each in comparisons for other in each.alternatives])
    return Report(
        f"RBC impact: {subject}" if subject else "RBC impact",
        (*sections, basis(rulesets)),
        subtitle=f"{listed(others)}, compared with {base}",
        footer=NOT_FOR_FILING,
    )


def _rulesets(comparisons: Sequence[Comparison]) -> list[Ruleset]:
    specs = {tuple(r.rules.spec for r in comparison.results) for comparison in comparisons}
    if len(specs) != 1:
        cause = "the comparisons are of different rulesets" if specs else "there is no comparison"
        raise SelectionError(Fault("report", cause, "Give it what one call of compare returns."))
    return [result.rules for result in comparisons[0].results]


def basis(rulesets: Sequence[Ruleset]) -> Section:
    """The closing section: exactly which rules were used, and what the figures are not."""
    rows = (row(rules.heading, rules.spec, rules.version, rules.digest) for rules in rulesets)
    return section(
        "Basis",
        [
            table(("Rules", "Selected as", "Version", "Digest"), rows, {0: 3, 1: 2, 2: 2, 3: 2}),
            paragraph("Two rulesets with the same digest have the same content.", "note"),
            paragraph(
                f"ACL is Authorized Control Level RBC. {RATIO_KEY} Amounts are in dollars. "
                "A figure shown as n/a cannot be worked out from the file."
            ),
            paragraph(
                "The formula applies to one company. Applied to the summed risks of several, such "
                "as an industry's, it does not give their total ACL, because it lets one company's "
                "risks diversify another's."
            ),
            paragraph(
                "These figures are estimates for weighing proposals. rbcrules is not the NAIC's "
                "filing software, and this report is not a filing."
            ),
        ],
    )

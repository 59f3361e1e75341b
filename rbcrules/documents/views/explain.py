"""An explanation, as an indented tree with its sources listed beneath."""

from collections.abc import Iterator
from itertools import groupby

from rbcrules.analysis.derivation import AppliedTiers, Derivation, ScheduleSum, in_figures
from rbcrules.analysis.explanation import Explanation, Step
from rbcrules.analysis.provenance import Source
from rbcrules.common import display
from rbcrules.documents.blocks import Document, Paragraph, Section, Span
from rbcrules.documents.figure_tables import (
    cited,
    notice_paragraph,
    our_number_note,
    paragraph,
    section,
)
from rbcrules.rules.model.index import Index, index_of
from rbcrules.rules.model.notice import is_background

MOST_BLANKS_NAMED = 3
_KEY = (
    "Dollar lines are rounded where the blank rounds them, and long sums are shown without their "
    "zeros. A source is graded primary (read in an NAIC or Academy document), secondary (reported "
    "by someone who read one), inferred (follows from those) or assumed (our reading). A step "
    "that names no proposal is as in the base year."
)


def explanation_document(explanation: Explanation) -> Document:
    result, root = explanation.result, explanation.root
    tree = _Tree(index_of(result.rules))
    branches = tuple(tree.branches(root, 0))
    sources = [cited(f"[{n}] {title}", address) for (title, address), n in tree.citations.items()]
    printed = (span.text for branch in branches for span in branch.text)
    notices = [notice_paragraph(n) for n in result.notices if not is_background(n)]
    sections = (
        Section((), branches, "tree"),
        section("Sources", [*sources, paragraph(_KEY), *our_number_note(printed)]),
        section("Notices", notices),
    )
    return Document(
        f"{root.id} for {result.name}" if result.name else root.id,
        tuple(part for part in sections if part.blocks),
        subtitle=f"Rules {result.rules.spec} (version {result.rules.version})",
    )


class _Tree:
    """`citations` are numbered as they are first met."""

    def __init__(self, index: Index) -> None:
        self.index = index
        self.citations: dict[tuple[str, str | None], int] = {}

    def branches(self, step: Step, depth: int) -> Iterator[Paragraph]:
        heading = Span(f"{step.caption}: {step.marked}", strong=True)
        body = Span("".join(f"\n{line}" for line in self._lines(step)))
        yield Paragraph((heading, body), "branch", depth=depth)
        for is_blank, run in groupby(step.steps, lambda below: below.is_blank):
            if is_blank:
                names = display.listed([blank.id for blank in run], MOST_BLANKS_NAMED)
                yield Paragraph((Span(f"Blank, so zero: {names}"),), "branch", depth=depth + 1)
            else:
                for below in run:
                    yield from self.branches(below, depth + 1)

    def _cited(self, source: Source) -> str:
        number = self.citations.setdefault((source.title, source.address), len(self.citations) + 1)
        changed = f", last changed by {source.changed_by}" if source.changed_by else ""
        return f"{source.grade}\u00a0[{number}]{changed}"

    def _lines(self, step: Step) -> Iterator[str]:
        place = ", ".join(filter(None, [step.id, self.index.printed_address(step.id)]))
        if step.omitted == "repeat":
            yield f"{place}. {step.note}"
        elif not step.working:
            yield f"{place}; {self._cited(step.source)}. {step.note}"
        else:
            yield f"{place}; {self._cited(step.source)}"
            yield from self._working(step.working, step.source)
            yield from filter(None, [step.note])
            if step.omitted == "depth":
                yield "(more beneath)"

    def _working(self, working: Derivation, own: Source) -> Iterator[str]:
        yield f"= {working.formula}"
        if any(character in working.figures for character in " [") or working.sums:
            yield f"= {working.figures}"
        for shared in working.shared:
            if shared.formula:
                yield f"{shared.caption} = {shared.formula}; {self._cited(shared.source)}"
            elif shared.source[:2] != own[:2]:
                yield f"Shared formula {shared.id}; {self._cited(shared.source)}"
        for factor in working.factors:
            yield f"Factor {factor.id} = {factor.value}; {self._cited(factor.source)}"
        for tiers in working.tiers:
            yield from self._tiers(tiers)
        for total in working.sums:
            yield from self._rows(total)

    def _tiers(self, tiers: AppliedTiers) -> Iterator[str]:
        amount = "" if tiers.amount is None else f" on {in_figures(tiers.amount)}"
        yield f"Tiers {tiers.id}{amount}; {self._cited(tiers.source)}"
        for band in tiers.bands:
            product = f"{in_figures(band.amount)} x {band.factor} = {in_figures(band.product)}"
            yield f"- {band.label}: {band.factor if band.amount is None else product}"

    def _rows(self, total: ScheduleSum) -> Iterator[str]:
        count, fields = len(total.rows), self.index.schedule(total.schedule)
        yield f"Rows of {total.schedule} counted: {count:,} of {count + total.rows_left_out:,}"
        for row in total.rows:
            figures = ", ".join(
                f"{name} {_field(value, fields[name].type)}"
                for name, value in row.fields.items()
                if value != ""
            )
            name = f", {row.name}" if row.name else ""
            basis = f" ({figures})" if len(row.fields) > 1 else ""
            yield f"- Row {row.row}{name}: {in_figures(row.amount)}{basis}"


def _field(value: float | str | None, type_: str) -> str:
    if isinstance(value, str):
        return value
    return in_figures(value, "flag" if type_ == "flag" else "dollars")

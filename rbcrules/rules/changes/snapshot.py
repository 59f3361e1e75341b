"""A page as facts keyed by id, each both as printed and as stated in the rules."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, NamedTuple

from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import reach
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import (
    bands_in_words,
    caption_of,
    correlations_in_words,
    formula_in_words,
    lookup_in_words,
    printed_page,
    schedule_in_words,
    tax_in_words,
)
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.wording import REFERENCE, Wording


class Fact(NamedTuple):
    """Where `printed` changes and `stated` does not, only something that it refers to has."""

    printed: str
    stated: Hashable = None


class PartFacts(NamedTuple):
    """One part: what stands for it when it comes or goes, and its facts by kind of change."""

    line: str | None
    summary: str
    facts: dict[str, Fact]


def _as_stated(printed: str) -> Fact:
    return Fact(printed, printed)


@lru_cache(maxsize=256)
def snapshot(rules: Ruleset, page: str) -> dict[str, PartFacts]:
    """Keyed by `kind id`."""
    return _SnapshotBuilder(rules, page).take()


class _SnapshotBuilder:
    def __init__(self, rules: Ruleset, page: str) -> None:
        self.rules, self.index = rules, index_of(rules)
        self.page = self.index.pages[page]
        self.printed = printed_page(rules, page)
        self.lines = {line.id: line for line in self.printed.lines}
        self.wording = Wording(rules, page)

    def take(self) -> dict[str, PartFacts]:
        page = self.page
        entries = {
            f"page {page.id}": PartFacts(None, page.title, {"title": _as_stated(page.title)})
        }
        readers: dict[str, Callable[[Any], PartFacts]] = {
            "column": self.column,
            "line": self.line,
            "cell": self.cell,
            "field": self.field,
            "schedule": self.schedule,
            "lookup": self.lookup,
            "tax": self.tax,
            "function": self.function,
            "factor": self.factor,
            "tiers": self.tiers,
            "matrix": self.matrix,
            "footnote": self.footnote,
            "paragraph": self.paragraph,
            "check": self.check,
            "reading": self.reading,
        }
        for kind, read in readers.items():
            for id_, part in page.parts_of(kind).items():
                entry = entries[f"{kind} {id_}"] = read(part)
                entry.facts["citation"] = _as_stated(part.evidence.in_words)
        return entries

    def _number(self, id_: str) -> str | None:
        line = self.index.line_of(id_)
        return parts.bare_number(line.number) if line else None

    def _formula(self, formula: str) -> Hashable:
        """A formula with the shared functions that it calls, which count as its own."""
        if not formula:
            return None
        functions = self.index.functions

        def called_in(text: str) -> list[str]:
            return [name for name in parse(text).names("call") if name in functions]

        called = reach(called_in(formula), lambda name: called_in(functions[name].formula))
        return parse(formula), tuple(parse(functions[name].formula) for name in sorted(called))

    def _text(self, template: str) -> Fact:
        if "{" not in template:
            return Fact(template, (template, ()))
        quoted = [id_ for form, id_ in REFERENCE.findall(template) if form == "formula"]
        formulas = tuple(self._formula(self.index.functions[id_].formula) for id_ in quoted)
        return Fact(self.wording.text(template), (template, formulas))

    def column(self, column: parts.Column) -> PartFacts:
        heading = " / ".join(filter(None, [column.heading, column.factor_heading]))
        facts = {"column number": _as_stated(column.number), "heading": _as_stated(heading)}
        return PartFacts(None, f"({column.number}) {heading}", facts)

    def line(self, line: parts.Line) -> PartFacts:
        printed = self.lines[line.id]
        columns = [c for c in self.page.columns.values() if c.id in line.cells]
        facts = {
            "number": _as_stated(line.short_number),
            "heading": self._text(line.heading),
            "caption": self._text(line.caption),
            "source": Fact(printed.source, self._source(line)),
            "columns": Fact(
                ", ".join(f"({c.number})" for c in columns), (line.cells, line.factors)
            ),
            "deduction": _as_stated("deducted" if line.deducted else "added"),
        }
        summary = ": ".join(filter(None, [printed.caption, printed.source]))
        return PartFacts(parts.bare_number(line.number), summary, facts)

    def _source(self, line: parts.Line) -> Hashable:
        if line.source:
            return self._text(line.source).stated
        if line.field:
            return self._formula(self.index.fields[line.field].formula)
        cells = map(self.index.cells.__getitem__, line.cells.values())
        return frozenset(
            (cell.source, self._formula(cell.formula))
            if self.index.line_of(cell.id) == line
            else cell.id
            for cell in cells
        )

    def cell(self, cell: parts.Cell) -> PartFacts:
        words, number = formula_in_words(self.rules, cell.id), self._number(cell.id)
        facts = {
            "formula": Fact(words, self._formula(cell.formula)),
            "entry": Fact(_how_entered(cell), (cell.needs, cell.not_detail, cell.signed)),
        }
        if number is None:
            facts |= {"source": self._text(cell.source), "caption": _as_stated(cell.caption)}
        described = [caption_of(self.rules, cell.id), words or self.wording.text(cell.source)]
        return PartFacts(number, ": ".join(filter(None, described)), facts)

    def field(self, field: parts.Field) -> PartFacts:
        words = formula_in_words(self.rules, field.id)
        stated = [field.type, *field.choices, field.required and f"required if {field.required}"]
        stated += [field.entry, "optional" if field.optional else ""]
        facts = {
            "formula": Fact(words, self._formula(field.formula)),
            "entry": _as_stated(", ".join(filter(None, stated))),
            "caption": _as_stated(field.caption),
        }
        return PartFacts(self._number(field.id), f"{field.caption}: {words or field.type}", facts)

    def schedule(self, schedule: parts.Schedule) -> PartFacts:
        kinds = [word for word in ("large", "rare") if getattr(schedule, word)]
        words = "; ".join([schedule_in_words(schedule, self.index), *kinds])
        facts = {"schedule": _as_stated(words), "caption": _as_stated(schedule.caption)}
        return PartFacts(None, f"{schedule.caption}: {words}", facts)

    def lookup(self, lookup: parts.Lookup) -> PartFacts:
        words = lookup_in_words(lookup, self.index)
        facts = {"lookup": Fact(words, lookup.entries), "caption": _as_stated(lookup.caption)}
        return PartFacts(None, f"{lookup.caption}: {words}", facts)

    def tax(self, tax: parts.Tax) -> PartFacts:
        words = tax_in_words(self.rules, tax)
        return PartFacts(
            self._number(tax.id) if tax.id in self.page.cells else None,
            words,
            {"tax": Fact(words, (tax.pretax, tax.follows))},
        )

    def function(self, function: parts.Function) -> PartFacts:
        formula = self._text(f"{{formula:{function.id}}}")
        facts = {"formula": formula, "caption": _as_stated(function.caption)}
        return PartFacts(None, f"{function.caption} = {formula.printed}", facts)

    def factor(self, factor: parts.Factor) -> PartFacts:
        facts = {"factor": _as_stated(factor.value), "caption": _as_stated(factor.caption)}
        return PartFacts(self._number(factor.id), factor.value, facts)

    def tiers(self, tiers: parts.Tiers) -> PartFacts:
        words = bands_in_words(tiers)
        facts = {"tiers": _as_stated(words), "caption": _as_stated(tiers.caption)}
        return PartFacts(self._number(tiers.id), words, facts)

    def matrix(self, matrix: parts.Matrix) -> PartFacts:
        words = correlations_in_words(matrix, self.index)
        return PartFacts(None, words, {"matrix": Fact(words, (matrix.risks, matrix.pairs))})

    def _worded(self, kind: str, template: str, *also: Any) -> PartFacts:
        text = self._text(template)
        return PartFacts(None, text.printed, {kind: Fact(text.printed, (text.stated, also))})

    def footnote(self, note: parts.Note) -> PartFacts:
        return self._worded("footnote", note.text)

    def reading(self, note: parts.Note) -> PartFacts:
        return self._worded("reading", note.text)

    def paragraph(self, paragraph: parts.Paragraph) -> PartFacts:
        return self._worded("instruction", paragraph.text, paragraph.style, paragraph.table)

    def check(self, check: parts.Check) -> PartFacts:
        return self._worded("check", check.message, self._formula(check.holds), check.refuse)


def _how_entered(cell: parts.Cell) -> str:
    ways = {"": "calculated", "either": "entered or calculated", "preferred": "entered"}
    notes = [
        ways[cell.entry] if cell.formula else "entered",
        "" if cell.unit == "dollars" else f"as a {cell.unit}",
        "" if cell.round else "not rounded",
        "optional" if cell.optional else "",
        "from its total if it has no detail" if cell.otherwise else "",
    ]
    return ", ".join(filter(None, notes))

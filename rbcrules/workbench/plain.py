"""Puts titles, captions and line numbers in place of the ids and specs that commands print."""

import re
from contextlib import suppress
from functools import cached_property

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.common.regex import regex
from rbcrules.documents.blocks import Block, Chart, Document, Paragraph, Table, Text, plain
from rbcrules.documents.figure_tables import breakable
from rbcrules.errors import Fault, RbcError
from rbcrules.inputs.company.memos import MEMOS
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import band_labels, label_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.titles import option_in_words
from rbcrules.workbench import choices
from rbcrules.workbench.corrections import rulesets_in_use
from rbcrules.workbench.remedies import on_screen
from rbcrules.workbench.work import Work

OPERATORS = {"+=": "rises by", "-=": "falls by", "=": "becomes", "*=": "is multiplied by"}
PROPOSED = "the proposed formula"
# What stands in quotation marks is the user's. An id may have a caption or a change after it.
_NAME = regex(
    r'"[^"]*"|“[^”]*”|(?<![\w.-])(?P<id>[a-z0-9][\w-]*\w(?:\.\d+(?!\d*\.\w)|\.toml)?)(?!\w|\.\w)'
    r"(?P<place> \(LR[^()]*(?:\([^()]*\)[^()]*)*\))?(?:(?P<how>[-+*]?=)(?=\S))?"
)


class PlainWords:
    """Call it with any text. It knows the ids of the rules that a tab is using."""

    def __init__(self, work: Work) -> None:
        self._work = work

    @cached_property
    def _rulesets(self) -> list[Ruleset]:
        return [*reversed(rulesets_in_use(self._work)), select(choices.base_year(self._work))]

    @cached_property
    def _specs(self) -> list[str]:
        """How what is compared with the base year may be printed, unless that is a year."""
        with suppress(RbcError):
            if (spec := choices.alternative(self._work)) and not spec.isdecimal():
                forms = {spec, select(spec).spec, breakable(select(spec).spec)}
                return sorted(forms, key=len, reverse=True)
        return []

    @cached_property
    def _names(self) -> dict[str, str]:
        formula, own = shipped.current().formula, choices.own_proposals(self._work)
        names = {**MEMOS, **formula.headlines, **formula.risk_names}
        for step in (step for rules in self._rulesets for step in rules.steps):
            options = (name for name in step.options if "_" in name)
            names |= {name: f"“{option_in_words(step, name)[0]}”" for name in options}
        # An id of one word cannot be told from that word.
        titled = (p for p in (*shipped.register(), *own.values()) if not p.numbered and "-" in p.id)
        return (
            names
            | {p.id: f"“{p.title}”" for p in titled}
            | {n: f"“{p.title}”" for n, p in own.items()}
        )

    def label(self, id_: str) -> str:
        """What to call an input, factor, band, option or proposal. Empty for any other word."""
        if id_ in self._names:
            return self._names[id_]
        table, _, band = id_.partition(".")
        for rules in self._rulesets:
            if band.isdecimal() and (tiers := index_of(rules).tiers.get(table)):
                return ", ".join([tiers.caption, *band_labels(tiers)[int(band) - 1 : int(band)]])
            if (label := label_of(rules, id_)) != id_:
                return label
        return ""

    def __call__(self, text: str) -> str:
        text = on_screen(text)
        for spec in self._specs:
            text = re.sub(rf"(^|^\* |\. ){re.escape(spec)}", r"\1The proposed formula", text)
            text = text.replace(spec, PROPOSED)
        return _NAME.sub(self._named, text)

    def _named(self, found: re.Match[str]) -> str:
        id_, how = found["id"] or "", found["how"]
        is_id = how or id_ in self._names or "_" in id_
        if not is_id or not (label := self.label(id_)):
            return found[0]
        place = "" if "(LR" in label else found["place"] or ""
        return f"{label}{place}{f' {OPERATORS[how]} ' if how else ''}"

    def fault(self, fault: Fault) -> Fault:
        place = self.label(fault.place) or self(fault.place)
        return fault._replace(place=place, cause=self(fault.cause), remedy=self(fault.remedy))

    def document(self, document: Document) -> Document:
        sections = (evolve(s, blocks=tuple(map(self._block, s.blocks))) for s in document.sections)
        return evolve(document, sections=tuple(sections))

    def _heading(self, words: str) -> str:
        """Of a column or a series, which may be a spec and a mark."""
        spec = words.rstrip("*").removesuffix(" est.")
        if spec in self._specs or re.fullmatch(r"\d{4}", spec):
            return ("Proposed" if spec in self._specs else f"{spec} rules") + words[len(spec) :]
        return (self.label(words) or self(words)).strip("“”")

    def _text(self, text: Text) -> Text:
        return tuple(evolve(span, text=self(span.text)) for span in text)

    def _block(self, block: Block) -> Block:
        if isinstance(block, Paragraph):
            return evolve(block, text=self._text(block.text))
        if isinstance(block, Table):
            heads = (self._heading("".join(s.text for s in c.heading)) for c in block.columns)
            columns = (
                evolve(c, heading=plain(h)) for c, h in zip(block.columns, heads, strict=True)
            )
            rows = (evolve(row, cells=tuple(map(self._text, row.cells))) for row in block.rows)
            return evolve(block, columns=tuple(columns), rows=tuple(rows))
        return self.chart(block)

    def chart(self, chart: Chart) -> Chart:
        series = tuple((self._heading(name), values) for name, values in chart.series)
        axis = self._heading(chart.label_axis)
        return evolve(chart, title=self(chart.title), series=series, label_axis=axis)

"""What in the rules each paragraph and cell of our redline prints."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rbcrules.documents.official.printing import Overlay
from rbcrules.documents.official.record import Text
from rbcrules.documents.pages.items import Half, KeyedTable, Passage, line_anchor
from rbcrules.documents.pages.layout import printed_halves, unprinted_rows
from rbcrules.revising.units import Unit, spaced
from rbcrules.rules.authoring.recognising import setting_of
from rbcrules.rules.authoring.retyping import Piece, pieces_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import DEDUCTED_MARK
from rbcrules.rules.model.question import Setting
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.wording import Wording

# The kind of a text that is the NAIC's. Its id is the key of its passage.
OFFICIAL = "official"


class Slot(NamedTuple):
    """A factor, which has no `pieces`, or a text. `lead` and `tail` are printed around a text.

    The value of `setting` is the present one. A text that `is_plain` can hold no reference.
    """

    setting: Setting
    pieces: tuple[Piece, ...] = ()
    lead: str = ""
    tail: str = ""
    is_plain: bool = False


class Place(NamedTuple):
    """A unit's page, and by cell its slots. `key` is that of its paragraph or table on the page."""

    page: str = ""
    slots: dict[int, Slot] = {}  # noqa: RUF012
    key: str = ""
    is_instructions: bool = False


def places_of(sent: Sequence[Unit], rules: Ruleset, overlay: Overlay | None) -> dict[Unit, Place]:
    """The place of each unit that stands on a page."""
    found: dict[Unit, Place] = {}
    sections: dict[str, list[Unit]] = {}
    for unit in sent:
        sections.setdefault(unit.section, []).append(unit)
    for anchor, units in sections.items():
        page, _, part = anchor.rpartition("-")
        if page in rules.pages and part in ("instructions", "blank"):
            halves = (overlay.halves if overlay else printed_halves)(rules, page)
            found |= _Half(rules, page, halves[part == "blank"], overlay).places(units)
        elif anchor == "unprinted":
            found |= _workings(units, rules)
    return found


def _workings(units: Sequence[Unit], rules: Ruleset) -> Iterator[tuple[Unit, Place]]:
    page = ""
    for unit in units:
        page = unit.cells[0] if unit.cells[0] in rules.pages else page
        rows = unprinted_rows(rules, page).values() if page and unit.anchor else ()
        id_ = next((row.id for row in rows if row.anchor == unit.anchor), "")
        factor = index_of(rules).factors.get(id_)
        is_factor = factor and unit.cells[-1] == factor.value
        yield unit, Place(page, {2: Slot(setting_of(rules, id_))} if is_factor else {})


class _Half:
    def __init__(self, rules: Ruleset, page: str, half: Half, overlay: Overlay | None) -> None:
        self.rules, self.page, self.half, self.overlay = rules, rules.pages[page], half, overlay
        is_official = overlay and overlay.covers(page) and not half.landscape
        self.official = overlay.passages(rules, page) if overlay and is_official else {}

    def places(self, units: Sequence[Unit]) -> Iterator[tuple[Unit, Place]]:
        blocks: dict[int, list[Unit]] = {}
        for unit in units:
            blocks.setdefault(unit.block, []).append(unit)
        keys = self._keys([held for at, held in blocks.items() if at >= 0])
        for at, held in blocks.items():
            key = keys.get(at, "")
            rows = [unit for unit in held if unit.style != "header"]
            for unit in held:
                slots = self._slots(unit, key, rows) if key else {}
                yield unit, Place(self.page.id, slots, key, not self.half.landscape)

    def _keys(self, blocks: Sequence[Sequence[Unit]]) -> dict[int, str]:
        """By block, the item that it prints. Where text is left out, one of two alike has none."""

        def outline(item: Passage | KeyedTable) -> object:
            if isinstance(item, Passage):
                return spaced(item.text)
            rows = item.entries.values()
            cells = [[spaced(r.cells.get(head, "")) for head in item.heads] for r in rows]
            return "blank" if self.half.landscape else str(cells)

        def shown(units: Sequence[Unit]) -> object:
            cells = [list(unit.cells) for unit in units if unit.style != "header"]
            table = "blank" if self.half.landscape else str(cells)
            return table if units[0].is_row else units[0].cells[0]

        known: dict[object, list[str]] = {}
        for key, item in self.half.main.items():
            known.setdefault(outline(item), []).append(key)
        counts = Counter(map(shown, blocks))
        whole = {each: iter(keys) for each, keys in known.items() if len(keys) == counts[each]}
        return {
            units[0].block: next(whole[shown(units)]) for units in blocks if shown(units) in whole
        }

    def _slots(self, unit: Unit, key: str, rows: Sequence[Unit]) -> dict[int, Slot]:
        kind, _, id_ = key.partition(" ")
        if key in self.official:
            texts = self.official[key].rows[rows.index(unit)]
            return {at: self._official(key, text) for at, text in enumerate(texts)}
        if key == "lines":
            return self._blank_row(unit, rows)
        if self.official:
            return {}
        if kind == "table":
            return self._factor_row(unit, self.page.paragraphs[id_].table, rows)
        if kind == "footnote" and id_ in self.page.footnotes:
            return {0: self._text(kind, id_, "text")._replace(lead=f"{id_} ")}
        return {} if self.half.landscape else {0: self._text("paragraph", id_, "text")}

    def _text(self, kind: str, id_: str, key: str) -> Slot:
        template = getattr(self.page.parts_of(kind)[id_], key)
        pieces = pieces_of(template, Wording(self.rules, self.page.id))
        return Slot(Setting(kind, self.page.id, id_, key, template), tuple(pieces))

    def _official(self, key: str, text: Text) -> Slot:
        assert self.overlay
        setting = Setting(OFFICIAL, self.page.id, key, "text", text.words)
        return Slot(setting, tuple(self.overlay.pieces(text, self.rules)), is_plain=True)

    def _factor_row(self, unit: Unit, id_: str, rows: Sequence[Unit]) -> dict[int, Slot]:
        index = index_of(self.rules)
        if unit.style == "header":
            if id_ not in index.tiers:
                return {}
            return {0: _plain("tiers", index.owners[id_].id, id_, "caption", unit.cells[0])}
        if id_ in index.tiers:
            return {1: Slot(setting_of(self.rules, id_, rows.index(unit) + 1))}
        matrix = index.matrices[id_]
        pairs = {frozenset(pair[:2]): pair[2] for pair in matrix.pairs}
        ids = (pairs.get(frozenset((unit.cells[0], risk))) for risk in matrix.risks)
        return {at: Slot(setting_of(self.rules, each)) for at, each in enumerate(ids, 1) if each}

    def _blank_row(self, unit: Unit, rows: Sequence[Unit]) -> dict[int, Slot]:
        table, page = self.half.main["lines"], self.page
        assert isinstance(table, KeyedTable)
        heads = [key.partition(" ")[::2] for key in table.heads]
        if unit.style == "header":
            columns = (
                (at, page.columns[id_]) for at, (of, id_) in enumerate(heads) if of == "cell"
            )
            return {
                at: _plain("column", page.id, c.id, "heading", c.heading, f"({c.number}) ")
                for at, c in columns
            }
        if unit.style == "heading":
            lines = [n for n in page.lines.values() if n.heading]
            slots = [self._text("line", line.id, "heading") for line in lines]
            same = [s for s in slots if "".join(p.printed for p in s.pieces) == unit.cells[0]]
            return {0: same[0]} if len(same) == 1 else {}
        line = page.lines.get(unit.anchor.removeprefix(line_anchor(page.id, "")))
        if not line:
            return {}
        tail = f" {DEDUCTED_MARK}" * line.deducted
        found = {1: self._text("line", line.id, "caption")._replace(tail=tail)}
        for at, (of, column) in enumerate(heads):
            if of == "factor" and line.factors.get(column) in index_of(self.rules).factors:
                found[at] = Slot(setting_of(self.rules, line.factors[column]))
        return found


def _plain(kind: str, page: str, id_: str, key: str, words: str, lead: str = "") -> Slot:
    return Slot(Setting(kind, page, id_, key, words), (Piece(words, words),), lead, is_plain=True)

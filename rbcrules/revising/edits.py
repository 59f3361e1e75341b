"""Turns the differences between our redline and the one that came back into edits and questions."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

from rbcrules.common.display import counted
from rbcrules.common.prose import as_number, key_words, likeness
from rbcrules.revising.amendment import Amendment, factor_in_words
from rbcrules.revising.slots import Place, Slot
from rbcrules.revising.texts import Instructions, retype
from rbcrules.revising.units import Pair, Unit

_RECAPTIONED = 0.5  # Where rows come or go, one that keeps less of its caption may be another.
_WHAT_EDIT = "What edit does that need?"
_PARTS = {
    "summary": "The summary is made from the edits, and was changed.",
    "unprinted": "A calculation was changed.",
}


def read_edits(
    pairs: Sequence[Pair],
    places: Mapping[Unit, Place],
    amendment: Amendment,
    notes: Collection[str],
) -> None:
    """Gives `amendment` every change and comment. `notes` are the comments that we made."""
    sections, section = [], ""
    for pair in pairs:
        section = pair.sent.section if pair.sent else section
        sections.append(section)
    for anchor, group in groupby(zip(sections, pairs, strict=True), lambda each: each[0]):
        held = [pair for _, pair in group]
        _Section(anchor, held, places, amendment).read()
        page = ""
        for sent, back in held:
            page = places[sent].page if sent and sent in places else page
            for remark in back.remarks if back else ():
                if remark.kind != "comment" or remark.text not in notes:
                    amendment.report(page, remark, back.text if back else "")


class _Section:
    def __init__(
        self, anchor: str, pairs: list[Pair], places: Mapping[Unit, Place], amendment: Amendment
    ) -> None:
        self.anchor, self.pairs, self.places, self.amendment = anchor, pairs, places, amendment
        first = pairs[0].sent
        self.place = places.get(first, Place()) if first else Place()
        # By block, the tables in which a row comes or goes, and those whose columns are in doubt.
        self.disturbed: set[int] = set()
        self.recast: set[int] = set()
        block = -1
        for sent, back in pairs:
            block = sent.block if sent else block
            if any(u and u.is_row for u in (sent, back)) and not self._is_kept_row(
                Pair(sent, back)
            ):
                self.disturbed.add(block)
            if sent and sent.style == "header" and not self._fits(Pair(sent, back)):
                self.recast.add(block)

    def read(self) -> None:
        if all(pair.is_same for pair in self.pairs):
            return
        left = self.pairs
        # Without its title, a page was cut from the document, and not from the rules.
        if self.pairs[0].back:
            left = [pair for pair in left if not self._settles(pair)]
            if self.place.is_instructions:
                done = Instructions(self.amendment, self.place.page, self.pairs, self.places).read()
                left = [pair for pair in left if id(pair) not in done]
        unsettled = {id(pair) for pair in left if not pair.is_same}

        def kind(pair: Pair) -> object:
            if id(pair) not in unsettled:
                return None
            sent, back = pair
            is_alone = sent and back and len(sent.cells) == len(back.cells)
            return id(pair) if is_alone else (bool(sent), bool(back))

        for key, group in groupby(self.pairs, kind):
            if key:
                self._ask(list(group))

    def _ask(self, pairs: Sequence[Pair]) -> None:
        old, new = ([unit for unit in side if unit] for side in zip(*pairs, strict=True))
        units = new or old
        thing = counted(len(units), "row" if all(u.is_row for u in units) else "passage")
        done = "changed" if old and new else "added" if new else "removed"
        ask = f"The document has {thing} {done}. {_WHAT_EDIT}"
        if any(unit.is_struck for unit in new):
            ask = "Text is struck through, and not deleted. Is it to go?"
        elif self.anchor in _PARTS:
            ask = f"{_PARTS[self.anchor]} {_WHAT_EDIT}"
        elif not self.place.page:
            ask = "This is on no page of the rules. Should the proposal's record change?"
        page = next((self.places[u].page for u in old if u in self.places), self.place.page)
        self.amendment.ask(ask, page, *(" / ".join(u.text for u in side) for side in (old, new)))

    def _slots(self, unit: Unit) -> Mapping[int, Slot]:
        return self.places.get(unit, Place()).slots

    def _is_kept_row(self, pair: Pair) -> bool:
        """Whether a row keeps its shape, and the number or label in its first cell."""
        sent, back = pair
        if not (sent and back and len(sent.cells) == len(back.cells)):
            return False
        return sent.cells[0] == back.cells[0] or 0 in self._slots(sent)

    def _fits(self, pair: Pair) -> bool:
        """Whether every cell that changes is one that can be read."""
        sent, back = pair
        if not (sent and back and self._is_kept_row(pair)):
            return False
        slots = self._slots(sent)
        cells = enumerate(zip(sent.cells, back.cells, strict=True))
        return all(
            old == new or (at in slots and new.startswith(slots[at].lead))
            for at, (old, new) in cells
        )

    def _settles(self, pair: Pair) -> bool:
        """Reads a changed row, or a footnote, if it is plainly the same one."""
        sent, back = pair
        if not (sent and back and self._slots(sent)) or pair.is_same or back.is_struck:
            return False
        if not self._is_kept_row(pair) or sent.block in self.recast:
            return False
        if self.place.is_instructions and (not sent.is_row or sent.block in self.disturbed):
            return False
        is_line = self.places[sent].key == "lines" and bool(sent.anchor)
        is_doubted = is_line and (sent.block in self.disturbed or not self._fits(pair))
        if is_doubted and likeness(*(key_words(u.cells[1]) for u in (sent, back))) < _RECAPTIONED:
            return False
        page, slots = self.places[sent].page, self._slots(sent)
        label = f" of line {sent.cells[0]}" * is_line
        for at, (old, new) in enumerate(zip(sent.cells, back.cells, strict=True)):
            if old != new and not (at in slots and self._cell(page, slots[at], old, new, label)):
                what = f"The Source{label}" if is_line and at == 2 else f"A cell{label}"
                if at in slots and not slots[at].pieces:
                    what = f"{factor_in_words(self.amendment.rules, slots[at].setting)}, which"
                    self.amendment.ask(
                        f"{what} is no longer a plain number. What is it?", page, old, new
                    )
                else:
                    self.amendment.ask(f"{what} was changed. {_WHAT_EDIT}", page, old, new)
        return True

    def _cell(self, page: str, slot: Slot, old: str, new: str, label: str) -> bool:
        if not slot.pieces:
            number = as_number(new)
            # In a column of percentages, a bare 30 or 0.3 could mean either.
            if not number or ("%" in old and not number.is_percent):
                return False
            self.amendment.factor(page, slot.setting, number)
            return True
        words = new.removeprefix(slot.lead).removesuffix(slot.tail)
        if not (words and new == slot.lead + words + slot.tail):
            return False
        setting = slot.setting
        what = setting.key if setting.key != "text" else setting.kind
        return retype(self.amendment, page, slot, words, f"{what.capitalize()}{label} changed")

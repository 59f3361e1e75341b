"""Reads the wording that was edited in a redline: retyped, divided, joined, moved, added or cut."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

from rbcrules.common.prose import differing, key_words, numbers_in, words_in
from rbcrules.revising.amendment import Amend, Amendment, factor_in_words
from rbcrules.revising.revision import Settled
from rbcrules.revising.slots import OFFICIAL, Place, Slot
from rbcrules.revising.units import Pair, Unit
from rbcrules.rules.authoring.appending import Table, replacement_in
from rbcrules.rules.authoring.retyping import Piece, Retyped, retyped
from rbcrules.rules.model.wording import verbatim

# A text draws on another that has this share of the shorter one's words.
_DRAWN_ON = 0.6
# A page that gains more paragraphs and rows than this has had another document pasted into it.
MOST_ADDED = 200
_CONTEXT = 4  # words
_MOST_DRAWN_ON = 8


def retype(amendment: Amendment, page: str, slot: Slot, words: str, what: str) -> bool:
    """Reads a caption or other short text that was typed over. False if no edit can say it."""
    new = retyped(slot.pieces, words, str if slot.is_plain else verbatim)
    _factors(amendment, page, slot.pieces, new)
    lost = [piece for at, piece in enumerate(slot.pieces) if piece.is_live and at not in new.kept]
    _query(amendment, page, slot.pieces, lost, new, words)
    return _change(amendment, page, slot, new.source, new.printed, what)


def _printed(pieces: Sequence[Piece]) -> str:
    return "".join(piece.printed for piece in pieces)


def _change(
    amendment: Amendment, page: str, slot: Slot, source: str, words: str, what: str
) -> bool:
    setting = slot.setting
    if source == setting.value:
        return True
    told = Settled(page, what, *differing(_printed(slot.pieces), words, _CONTEXT))
    if setting.kind != OFFICIAL:
        prints = words if setting.kind == "paragraph" else ""
        amendment.amends.append(Amend(told, setting._replace(value=source), prints=prints))
        return True
    whole = amendment.official_text(page)
    wording = replacement_in(setting.value, source, whole) if source else None
    if not wording and setting.value and whole.count(setting.value) == 1:
        wording = {"find": setting.value, "replace": source}
    if wording:
        amendment.amends.append(Amend(told, wording={"page": page, **wording}))
    return bool(wording)


def _factors(amendment: Amendment, page: str, pieces: Sequence[Piece], new: Retyped) -> None:
    for at, number in new.typed.items():
        factor, printed = pieces[at].factor, pieces[at].printed
        assert factor
        if number.is_percent == numbers_in(printed)[0].is_percent:
            amendment.factor(page, factor, number)
        else:
            ask = "is now written in another form. What is it to be?"
            amendment.ask(
                f"{factor_in_words(amendment.rules, factor)} {ask}", page, printed, number.words
            )


def _query(
    amendment: Amendment,
    page: str,
    old: Sequence[Piece],
    lost: Sequence[Piece],
    new: Retyped,
    words: str,
) -> None:
    """Asks where words may say one thing while the calculation does another."""
    quoted = differing(_printed(old), words, _CONTEXT)
    for piece in lost:
        if piece.factor:
            ask = (
                f"no longer follows the rules here, and is still {piece.printed}. Should it change?"
            )
            amendment.ask(f"{factor_in_words(amendment.rules, piece.factor)} {ask}", page, *quoted)
        else:
            ask = "is gone, and what was typed will not follow the rules. Should a formula change?"
            amendment.ask(f"The reference to “{piece.printed}” {ask}", page, *quoted)
    if not lost and (figures := _figures(new.words) - _figures(_printed(old))):
        ask = "which is only text and changes no figure. Should a factor or formula change?"
        amendment.ask(f"The wording now has {min(figures)}, {ask}", page, *quoted)


def _figures(text: str) -> set[str]:
    """The rates and amounts of money in a text."""
    return {
        number.words
        for number in numbers_in(text)
        if number.is_rate
        or text.endswith("$", 0, number.start)
        or text[number.end : number.end + 12].lower().startswith((" million", " billion", " basis"))
    }


class Instructions:
    """The paragraphs of one page, as `pairs` of what was sent and what came back."""

    def __init__(
        self, amendment: Amendment, page: str, pairs: Sequence[Pair], places: Mapping[Unit, Place]
    ) -> None:
        self.amendment, self.page, self.pairs, self.places = amendment, page, pairs, places
        self.is_official = bool(amendment.overlay and amendment.overlay.covers(page))
        self.paragraphs = amendment.rules.pages[page].paragraphs
        self.slots = {
            sent: places[sent].slots[0]
            for sent, _ in pairs
            if sent and not sent.is_row and places[sent].slots
        }
        self.edited = [p.sent for p in pairs if p.sent in self.slots and p.sent and not p.is_same]
        self.words = {sent: key_words(sent.text) for sent in self.edited}
        # A paragraph takes its table along, so that one is asked about and not removed.
        gone = (pair.sent for pair in pairs if pair.sent in self.slots and not pair.back)
        self.removed = [sent for sent in gone if sent and not self._has_table(sent)]
        self.stranded = [p.sent for p in pairs if p.sent and not p.back and self._has_table(p.sent)]
        self.gone_ids = {self.slots[sent].setting.id for sent in self.removed}
        self.added_ids: set[str] = set()
        self.kept: Counter[tuple[Unit, int]] = Counter()
        # By position among the pairs, the id or the words that a later paragraph can be put after.
        self.anchors: dict[int, str] = {}

    def read(self) -> set[int]:
        """The `id` of each pair that is dealt with."""
        done, readings = set(), []
        for pair in self.pairs:
            if pair.sent in self.removed and pair.sent:
                slot = self.slots[pair.sent]
                if _change(self.amendment, self.page, slot, "", "", "Paragraph removed"):
                    done.add(id(pair))
        is_flooded = sum(not pair.sent for pair in self.pairs) > MOST_ADDED
        for at, pair in enumerate(self.pairs):
            sent, back = pair
            if back and not sent and back.style in ("heading 1", "title"):
                break  # What follows is another page's.
            if not back or back.is_row or back.is_struck or pair.is_same:
                continue
            if (sent and sent not in self.slots) or (not sent and is_flooded):
                continue
            sources = self._sources(sent, back)
            pieces = [(s, n, p) for s in sources for n, p in enumerate(self._pieces(s))]
            new = retyped([p for *_, p in pieces], back.text, str if self.is_official else verbatim)
            if sent:
                slot, self.anchors[at] = self.slots[sent], new.source
                is_read = _change(
                    self.amendment, self.page, slot, new.source, new.printed, "Wording changed"
                )
            else:
                is_stranded = any(source in self.stranded for source in sources)
                is_read = not is_stranded and self._add(at, back, new, sources)
            if is_read:
                done.add(id(pair))
                self.kept.update(pieces[n][:2] for n in new.kept)
                readings.append((pair, pieces, new))
        for (sent, back), pieces, new in readings:
            assert back
            self._check(sent, back, pieces, new)
        return done

    def _check(
        self, sent: Unit | None, back: Unit, pieces: list[tuple[Unit, int, Piece]], new: Retyped
    ) -> None:
        held = [piece for *_, piece in pieces]
        _factors(self.amendment, self.page, held, new)
        for n in new.kept - set(new.typed):
            # A paragraph was copied, so a number typed in one copy may be meant for that alone.
            if (factor := held[n].factor) and self.kept[pieces[n][:2]] > 1:
                self.amendment.factor(self.page, factor, numbers_in(held[n].printed)[0])
        lost = [
            piece
            for source, n, piece in pieces
            if piece.is_live and not self.kept[source, n] and source in (sent, *self.removed)
        ]
        _query(self.amendment, self.page, held, lost, new, back.text)

    def _pieces(self, sent: Unit) -> list[Piece]:
        return [*self.slots[sent].pieces, Piece(" ", " ")]

    def _has_table(self, sent: Unit) -> bool:
        paragraph = self.paragraphs.get(self.slots[sent].setting.id) if sent in self.slots else None
        return bool(paragraph and paragraph.table)

    def _sources(self, sent: Unit | None, back: Unit) -> list[Unit]:
        """The edited paragraphs that a text was made from, in their order."""
        words = key_words(back.text)
        shares = {
            each: len(words & theirs) / (min(len(words), len(theirs)) or 1)
            for each, theirs in self.words.items()
        }
        best = sorted(shares, key=shares.__getitem__)[-_MOST_DRAWN_ON:]
        return [s for s in self.edited if s == sent or (s in best and shares[s] >= _DRAWN_ON)]

    def _add(self, at: int, back: Unit, new: Retyped, sources: Sequence[Unit]) -> bool:
        style = next((name for name in ("bullet", "formula") if name in back.style), "text")
        if "heading" in back.style and not back.text.endswith("."):
            style = "heading"
        table: Table = {"text": new.source} | ({"style": style} if style != "text" else {})
        moved = [sent for sent in sources if sent in self.removed and sent.text == back.text]
        told = Settled(
            self.page, "Paragraph moved here" if moved else "Paragraph added", "", back.text
        )
        before = next((n for n in reversed(range(at)) if self._stands(n)), 0)
        after = next((n for n in range(at + 1, len(self.pairs)) if self._stands(n)), None)
        previous, following = self.pairs[before].sent, after and self.pairs[after].sent
        row = following if following and following.is_row else None
        if previous and row and previous.block == row.block:
            return False  # It stands inside a table.
        if self.is_official:
            if not (words := self._words_to_follow(before)):
                return False
            self.anchors[at] = new.source
            wording = {"page": self.page, "after": words, **table}
            self.amendment.amends.append(Amend(told, wording=wording, prints=back.text))
            return True
        if not (position := self._position(before, following or None)):
            return False
        self.anchors[at] = id_ = self._id_for(back, sources)
        edit = {"add": "paragraph", "page": self.page, "id": id_, **position, **table}
        edits = [edit]
        if row and back.leads_table and (lead := self.paragraphs.get(self._id_at(row))):
            # It stands between a table and the paragraph that led it, and so takes the table over.
            named = {"change": "paragraph", "page": self.page, "id": lead.id}
            edits = [{**named, "old": {"table": lead.table}, "new": {"table": ""}}]
            edits.append({**edit, "table": lead.table})
        self.amendment.amends.append(Amend(told, edits=tuple(edits), prints=back.text))
        return True

    def _stands(self, at: int) -> bool:
        """Whether the page will have this pair's text, as far as the pairs have been read."""
        sent = self.pairs[at].sent
        return sent not in self.removed if sent else at in self.anchors

    def _id_at(self, unit: Unit | None) -> str:
        id_ = self.places[unit].key.partition(" ")[2] if unit else ""
        return id_ if id_ in self.paragraphs else ""

    def _position(self, before: int, following: Unit | None) -> Table | None:
        previous = self.pairs[before].sent
        if not previous:
            return {"after": self.anchors[before]}
        if not (id_ := self._id_at(previous)):
            return {"before": next_id} if (next_id := self._id_at(following)) else None
        ids = [each for each in self.paragraphs if each not in self.gone_ids]
        position = self.paragraphs[id_].position
        # It would otherwise come after those that this proposal has already put there.
        for next_id in ids[ids.index(id_) + 1 :][:1]:
            if self.paragraphs[next_id].position[: len(position)] == position:
                return {"before": next_id}
        return {"after": id_}

    def _words_to_follow(self, before: int) -> str:
        """Words that only the official passage at this position has."""
        previous, whole = self.pairs[before].sent, self.amendment.official_text(self.page)
        if before in self.anchors:
            texts = [self.anchors[before]]
        else:
            slots = self.places[previous].slots.values() if previous else ()
            texts = [slot.setting.value for slot in slots]
        ends = (" ".join(text.split()[-size:]) for size in (8, 20, 10**6) for text in texts)
        own = self.slots[previous].setting.value if previous in self.slots and previous else ""
        others = whole.replace(own, "", 1) if own else whole
        most = 1 if previous and previous.is_row else 0
        return next((words for words in ends if words and others.count(words) <= most), "")

    def _id_for(self, back: Unit, sources: Sequence[Unit]) -> str:
        """A paragraph that moves keeps its id. Another is named by its first words."""
        moved = (self.slots[s].setting.id for s in sources if s in self.removed)
        words = [word for word in words_in(back.text) if word.isascii() and word.isalpha()]
        stem = "_".join(["added", *words[:3]])[:60]
        fresh = (f"{stem}_{n}".removesuffix("_1") for n in count(1))
        id_ = next((each for each in moved if each not in self.added_ids), "") or next(
            each for each in fresh if each not in self.added_ids and each not in self.paragraphs
        )
        self.added_ids.add(id_)
        return id_

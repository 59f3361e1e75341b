"""Prints official wording in place of ours, with its linked numbers as the rules have them.

Our own words are never put among the NAIC's. Where they change, both texts follow the likeliest
official paragraph, under a label.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from attrs import frozen

from rbcrules.catalog import shipped
from rbcrules.common.display import listed
from rbcrules.common.prose import as_number, key_words, sentences_in
from rbcrules.documents.official.record import Link, Official, Passage, Text
from rbcrules.documents.official.rewording import reworded
from rbcrules.documents.pages import items
from rbcrules.documents.pages.items import Half, Head, Items, KeyedRow, KeyedTable
from rbcrules.documents.pages.layout import printed_halves
from rbcrules.rules.authoring.recognising import setting_of
from rbcrules.rules.authoring.retyping import Piece
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.wording import REFERENCE, Wording

RESTATED = "rbcrules' restatement of this change; not the NAIC's wording."
_ADDED = "Added in the words of the proposal's author; not the NAIC's wording."
_CHANGED = "The author's change to rbcrules' restatement; not the NAIC's wording."
# How the keys begin of a label, and of the other paragraphs that are not the NAIC's.
LABEL, NOTE = "label", "note"
_LEAST_FIT = 0.2


@frozen
class Overlay:
    """Official wording, to print any rules with. What they change is told from `baseline`."""

    official: Official
    baseline: Ruleset

    def covers(self, page: str) -> bool:
        """A page that the baseline lacks is new, and the NAIC's later words must not be its."""
        return page in self.official.pages and page in self.baseline.pages

    def statement(self, rules: Ruleset) -> str:
        """Which pages of these rules have the NAIC's words."""
        pages, year = [*filter(self.covers, self.official.pages)], self.official.rules.year
        if not pages:
            return ""
        other = f" The rules here are those of {rules.year}." * (year != rules.year)
        return (
            f"The instructions for {listed(pages)} are the NAIC's wording for year-end {year}, as "
            "supplied, except where labelled. Its linked numbers follow the rules, and any other "
            f"is left as it was.{other}"
        )

    def passages(self, rules: Ruleset, page: str) -> dict[str, Passage]:
        """A page's official passages by key, with what proposals change in their words."""
        return reworded(self.official, rules, page)

    def pieces(self, text: Text, rules: Ruleset) -> list[Piece]:
        """A text, parted at the numbers that follow the rules."""
        pieces, end = [], 0
        for link in text.links:
            if link.follows and (value := self._value(link, rules)):
                is_factor = link.kind != "line"
                factor = setting_of(rules, link.id, link.band) if is_factor else None
                between = text.words[end : link.start]
                pieces += [Piece(between, between)]
                pieces += [Piece(self._spelt(link, value), link.words, True, factor)]
                end = link.end
        return [*pieces, Piece(text.words[end:], text.words[end:])]

    def halves(self, rules: Ruleset, page: str) -> tuple[Half, Half]:
        """As `printed_halves`, with the official instructions."""
        ours, blank = printed_halves(rules, page)
        if not (self.covers(page) and page in rules.pages):
            return ours, blank
        passages = self.passages(rules, page)
        notes: dict[str, Items] = defaultdict(dict)
        for like, told in self._changes(rules, page):
            notes[_likeliest(like, passages)] |= told
        main: Items = {}
        for key, passage in passages.items():
            main[key] = self._item(passage, rules)
            main |= dict(self._unfollowed(key, passage, rules)) | notes[key]
        title = ours.title or f"{page} {rules.pages[page].title}: Instructions"
        return ours._replace(title=title, main=main | notes[""]), blank

    def _item(self, passage: Passage, rules: Ruleset) -> items.Passage | KeyedTable:
        def printed(text: Text) -> str:
            return "".join(piece.printed for piece in self.pieces(text, rules))

        if not passage.is_table:
            return items.Passage(printed(passage.texts[0]), passage.style)  # type: ignore[arg-type]
        heads = {}
        for at in range(max(map(len, passage.rows), default=0)):
            longest = max(len(row[at].words) for row in passage.rows if at < len(row))
            heads[str(at)] = Head("", min(longest, 40) + 6)
        rows = (dict(zip(heads, map(printed, row), strict=False)) for row in passage.rows)
        return KeyedTable(heads, {str(at): KeyedRow(cells) for at, cells in enumerate(rows)})

    def _value(self, link: Link, rules: Ruleset) -> str:
        """What these rules have for a link. It is empty if they lack it, or have other bands."""
        index = index_of(rules)
        if link.kind == "line":
            line = rules.pages[link.page].lines.get(link.id) if link.page in rules.pages else None
            return line.short_number if line else ""
        if link.kind == "factor":
            return index.factors[link.id].value if link.id in index.factors else ""
        tiers, theirs = index.tiers.get(link.id), index_of(self.official.rules).tiers.get(link.id)
        if tiers and theirs and [b.up_to for b in tiers.bands] == [b.up_to for b in theirs.bands]:
            return tiers.bands[link.band - 1].factor
        return ""

    def _spelt(self, link: Link, value: str) -> str:
        """The NAIC's own spelling, until the value changes."""
        was = self._value(link, self.official.rules)
        if link.kind == "line":
            is_same = value.lstrip("~") == was.lstrip("~")
            return link.words if is_same else f"({value})" if "(" in link.words else value
        if Decimal(value) == Decimal(was):
            return link.words
        number = as_number(link.words)
        if not (number and number.is_percent):
            return value
        return f"{Decimal(value).scaleb(2).normalize():f}{link.words.lstrip('-−–0123456789.,')}"

    def _unfollowed(
        self, key: str, passage: Passage, rules: Ruleset
    ) -> Iterator[tuple[str, items.Passage]]:
        """A note on each number that stays as printed, though what it may stand for has changed."""
        for at, link in enumerate(link for text in passage.texts for link in text.links):
            if link.kind not in ("factor", "line"):
                continue
            was, now = (self._value(link, each) for each in (self.baseline, rules))
            if was and was != now and not (link.follows and now):
                fate = f"is now {now}" if now else "is removed"
                words = (
                    f"{link.words} above is as in the copy. The {link.kind} that it may be {fate}."
                )
                yield f"{NOTE} {key} {at}", items.Passage(f"Note by rbcrules: {words}", "note")

    def _changes(self, rules: Ruleset, page: str) -> Iterator[tuple[str, Items]]:
        """Each change to our text that the official words lack, after a text to place it by."""
        old, new = (each.pages[page].paragraphs for each in (self.baseline, rules))
        was, now = (Wording(each, page) for each in (self.baseline, rules))
        tables = [printed_halves(each, page)[0].main for each in (self.baseline, rules)]
        links = (k for each in self.official.pages[page] for t in each.texts for k in t.links)
        followed = {link.id for link in links if link.follows and self._value(link, rules)}
        users = (s.proposal for s in rules.steps if not shipped.is_shipped(s.proposal))
        own = {e.id for p in users if not p.is_mod for e in p.edits if e.kind == "paragraph"}
        like = ""
        for id_ in dict.fromkeys([*new, *old]):
            before = was.text(old[id_].text) if id_ in old else ""
            after = now.text(new[id_].text) if id_ in new else ""
            like = before or like
            is_shown = before == after
            if not is_shown and before and after and old[id_].text == new[id_].text:
                references = REFERENCE.finditer(new[id_].text)
                is_shown = all(
                    r[2] in followed or was.text(r[0]) == now.text(r[0]) for r in references
                )
            first, second = (side.get(f"table {id_}") for side in tables)
            is_table_shown = _cells(first) == _cells(second) or (
                first and second and new[id_].table in followed
            )
            if is_shown and is_table_shown:
                continue
            label = RESTATED if id_ not in own else _CHANGED if before else _ADDED
            evidence = (new[id_].evidence,) if id_ in new else ()
            told: Items = {f"{LABEL} {id_}": items.Passage(label, "alert")}
            texts = {"Text": after} if before == after else {"Old": before, "New": after}
            for side, text in texts.items():
                if text:
                    told[f"{NOTE} {side} {id_}"] = items.Passage(
                        f"{side}: “{text}”", "note", evidence
                    )
            if second and not is_table_shown:
                told[f"restated table {id_}"] = second
            yield like, told


def _cells(table: items.Passage | KeyedTable | None) -> list[list[str]]:
    rows = table.entries.values() if isinstance(table, KeyedTable) else ()
    return [list(row.cells.values()) for row in rows]


def _likeliest(ours: str, passages: dict[str, Passage]) -> str:
    """The key of the passage that a text of ours restates, or nothing if none is clearly it.

    Sentences are compared, and a rare word counts for more. A list or table stays with its lead.
    """
    keys = list(passages)
    sentences = [
        (at, key_words(sentence))
        for at, passage in enumerate(passages.values())
        for _, sentence in sentences_in(" ".join(text.words for text in passage.texts))
    ]
    counts = Counter(word for _, words in sentences for word in words)

    def weight(words: frozenset[str]) -> float:
        return sum(math.log(1 + len(sentences) / (counts[word] or 1)) ** 2 for word in words)

    wanted = key_words(ours)
    fits = [
        (weight(wanted & words) / math.sqrt(weight(wanted) * weight(words) or 1), -at)
        for at, words in sentences
    ]
    if not fits or max(fits)[0] < _LEAST_FIT:
        return ""
    at = -max(fits)[1]
    while at + 1 < len(keys) and passages[keys[at + 1]].style in ("bullet", "table"):
        at += 1
    return keys[at]

"""Puts references back into a text that was typed over its printed form."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import accumulate
from typing import NamedTuple

from rbcrules.common.prose import Number, as_number, tokens_in
from rbcrules.rules.model.question import Setting
from rbcrules.rules.model.wording import REFERENCE, Wording, verbatim

# A number is the same factor only if this many words before it were left alone, and one after.
_WORDS_BEFORE = 3


class Piece(NamedTuple):
    """A stretch of a text, as `printed` and as its `source` has it.

    One that `is_live` follows the rules. If it prints a `factor`, that has the present value.
    """

    printed: str
    source: str
    is_live: bool = False
    factor: Setting | None = None


class Retyped(NamedTuple):
    """The new `source`, and by position the live pieces that it has `kept`.

    Among those are factors that a number was `typed` over. `printed` has them as they were, and
    `words` is all that is not live.
    """

    source: str
    kept: set[int]
    typed: dict[int, Number]
    words: str
    printed: str


def pieces_of(template: str, wording: Wording) -> list[Piece]:
    """A text of the rules, parted at its references."""
    pieces, end = [], 0
    for match in REFERENCE.finditer(template):
        factor, id_ = None, match[2]
        if match[1] in ("factor", "percent"):
            page, value = wording.index.owners[id_].id, wording.index.factors[id_].value
            factor = Setting("factor", page, id_, "value", value)
        between = template[end : match.start()]
        pieces.append(Piece(wording.text(between), between))
        pieces.append(Piece(wording.text(match[0]), match[0], True, factor))
        end = match.end()
    return [*pieces, Piece(wording.text(template[end:]), template[end:])]


def retyped(pieces: Sequence[Piece], typed: str, plain: Callable[[str], str] = verbatim) -> Retyped:
    """`typed` as a source, with each live piece whose words survive. `plain` spells the rest."""
    places, over = _places(pieces, typed) if any(p.is_live for p in pieces) else ({}, {})
    parts, printed, words, end = [], [], [], 0
    for at, (start, stop, source) in sorted(places.items(), key=lambda place: place[1]):
        if start < end:
            del places[at]
            continue
        words.append(typed[end:start])
        parts += [plain(words[-1]), source]
        printed += [words[-1], pieces[at].printed if at in over else typed[start:stop]]
        end = stop
    source = "".join([*parts, plain(typed[end:])])
    return Retyped(
        source, set(places), over, " ".join([*words, typed[end:]]), "".join(printed) + typed[end:]
    )


def _places(
    pieces: Sequence[Piece], typed: str
) -> tuple[dict[int, tuple[int, int, str]], dict[int, Number]]:
    """Where in `typed` each live piece stands, with its source, and the numbers typed over any."""
    old, new = tokens_in("".join(piece.printed for piece in pieces)), tokens_in(typed)
    matcher = SequenceMatcher(None, [t[0] for t in old], [t[0] for t in new], autojunk=False)
    same = {i + n: j + n for i, j, size in matcher.get_matching_blocks() for n in range(size)}
    # The two ends of a text count as words that were left alone.
    same |= {-n: -n for n in range(1, _WORDS_BEFORE + 1)} | {len(old): len(new)}
    matched = set(same.values())
    places: dict[int, tuple[int, int, str]] = {}
    over: dict[int, Number] = {}

    def find(start: int, words: str) -> tuple[int, int] | None:
        """Where these old words now stand, if none of them was touched."""
        held = [n for n, t in enumerate(old) if t.end() > start and t.start() < start + len(words)]
        if not held or any(same.get(n) != same.get(held[0], -9) + n - held[0] for n in held):
            return None
        first = new[same[held[0]]].start() + start - old[held[0]].start()
        return (first, first + len(words)) if typed.startswith(words, first) else None

    def moved(words: str) -> tuple[int, int] | None:
        """Where they stand among the new words, if in just one place."""
        size = len(tokens_in(words))
        spans = (
            (new[n].start(), new[n + size - 1].end())
            for n in range(len(new) - size + 1)
            if n + size - 1 not in matched or n not in matched
        )
        found = [span for span in spans if size and typed[slice(*span)] == words]
        return found[0] if len(found) == 1 else None

    starts = accumulate((len(piece.printed) for piece in pieces), initial=0)
    for at, (piece, start) in enumerate(zip(pieces, starts, strict=False)):
        if not piece.is_live:
            continue
        if span := find(start, piece.printed):
            places[at] = (*span, piece.source)
        elif piece.factor:
            n = next((n for n, t in enumerate(old) if t.start() == start), -9)
            to = same.get(n - 1, -9) + 1
            around = (*range(-_WORDS_BEFORE, 0), 1)
            is_in_place = all(same.get(n + step) == to + step for step in around)
            number = as_number(new[to][0]) if is_in_place else None
            if number and old[n][0] == piece.printed:
                places[at] = (*new[to].span(), piece.source)
                if number.value != Decimal(piece.factor.value):
                    over[at] = number
            elif span := moved(piece.printed):
                places[at] = (*span, piece.source)
        elif span := moved(piece.printed):
            places[at] = (*span, piece.source)
        elif piece.printed.startswith("Line ") and piece.source.startswith("{line:"):
            # "Line (5)" may have become "line (5)" or "Lines (5) and (6)".
            span = find(start + len("Line "), piece.printed.removeprefix("Line "))
            if span:
                places[at] = (*span, piece.source.replace("line", "number", 1))
    return places, over

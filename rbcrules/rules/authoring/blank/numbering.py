"""Numbers the lines and columns of a page as they are added, moved and removed."""

from collections.abc import Collection

from rbcrules.rules.authoring.blank.page import OpenPage, out_of_date, refuse
from rbcrules.rules.model.parts import LINE_NUMBER, Column, Line, bare_number, number_order


def in_order(page: OpenPage, kind: str) -> list[str]:
    held = page.parts[kind]
    return sorted(held, key=lambda id_: number_order(held[id_].number))


def room_after(page: OpenPage, kind: str, id_: str) -> str:
    """The number for a part to follow this one, or the last. Those in its way move down."""
    if not (ids := in_order(page, kind)):
        return "1"
    number = page.get(kind, id_ or ids[-1]).number
    whole, decimal, letter = number_order(number)
    family = [i for i in ids if number_order(page.parts[kind][i].number)[0] == whole]
    if family[-1] == (id_ or ids[-1]):
        _shift(page, kind, whole + 1, 1)
        return _padded(page, kind, whole + 1)
    # Among (2.1), (2.2) and so on, the later ones of that family make room.
    later = family[family.index(id_) + 1 :]
    if letter or any(number_order(page.parts[kind][i].number)[2] for i in later):
        raise refuse("Its neighbours are lettered", "Add it at the end, and type its number.")
    head = number.partition(".")[0]
    for other in later:
        page.set(
            kind, other, number=f"{head}.{number_order(page.parts[kind][other].number)[1] + 1}"
        )
    return f"{head}.{max(decimal, 0) + 1}"


def close_up(page: OpenPage, kind: str, gone: Line | Column) -> None:
    """Moves up the parts that followed a whole number that has gone.

    If the proposal added it, only those move that had made room for it.
    """
    whole = number_order(gone.number)[0]
    if all(number_order(part.number)[0] != whole for part in page.parts[kind].values()):
        is_ours, parts = not page.as_it_was(kind, gone.id), page.parts[kind].values()
        unmoved = (
            p for p in parts if (was := page.as_it_was(kind, p.id)) and was.number == p.number
        )
        _shift(page, kind, whole + 1, -1, {number_order(p.number)[0] for p in unmoved if is_ours})


def neighbour(page: OpenPage, kind: str, ids: list[str], id_: str, way: str) -> str:
    """The part that is next to this one, `up` or `down`."""
    if id_ not in ids or way not in ("up", "down"):
        raise out_of_date()
    if not 0 <= (at := ids.index(id_) + (1 if way == "down" else -1)) < len(ids):
        raise refuse(f"That {kind} can move no further", "")
    return ids[at]


def swap(page: OpenPage, kind: str, first: str, second: str) -> None:
    one, other = (page.get(kind, id_).number for id_ in (first, second))
    page.set(kind, first, number=other)
    page.set(kind, second, number=one)


def renumber(page: OpenPage, kind: str, id_: str, typed: str) -> None:
    if not LINE_NUMBER.fullmatch(number := typed.strip(" ()").casefold()):
        raise refuse(f"“{typed[:20]}” is not a {kind} number", "Write it as 5, 2.8 or 46b.")
    others = (part.number for part in page.parts[kind].values() if part.id != id_)
    if bare_number(number) in map(bare_number, others):
        raise refuse(f"There is a {kind} ({number}) already", "Choose another number.")
    page.set(kind, id_, number=number)


def _shift(page: OpenPage, kind: str, start: int, by: int, fixed: Collection[int] = ()) -> None:
    """Moves the unbroken run of whole numbers from `start`, so that a far-off total stays put."""
    held, end = page.parts[kind], start
    wholes = {id_: number_order(part.number)[0] for id_, part in held.items()}
    while end in wholes.values() and end not in fixed:
        end += 1
    for id_, whole in wholes.items():
        if start <= whole < end:
            rest = held[id_].number.lstrip("0123456789")
            page.set(kind, id_, number=_padded(page, kind, whole + by) + rest)


def _padded(page: OpenPage, kind: str, whole: int) -> str:
    """With leading zeros, on a page whose first number has them."""
    if not LINE_NUMBER.fullmatch(str(whole)):
        raise refuse("There is no higher number", f"Add it below an earlier {kind}.")
    first = LINE_NUMBER.match(next(iter(page.page.parts_of(kind).values())).number)
    return str(whole).zfill(len(first[1]) if first and first[1].startswith("0") else 1)

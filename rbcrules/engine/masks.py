"""What is true of each company in a batch: a plain bool where all agree, and else an array."""

from collections.abc import Iterable

from rbcrules.errors import MOST_FAULTS_SHOWN
from rbcrules.rules.formula.arithmetic import Mask, Value, or_


class Masks(dict[str, Mask]):
    """A mask for each of some keys, and False for any other."""

    @classmethod
    def of(cls, items: Iterable[tuple[str, Mask]]) -> "Masks":
        found = cls()
        for key, mask in items:
            found.add(key, mask)
        return found

    def __missing__(self, key: str) -> Mask:
        return False

    def add(self, key: str, mask: Mask) -> None:
        if mask is not False:
            self[key] = or_(self[key], mask)

    def true_of(self, row: int) -> list[str]:
        """The keys whose mask is true of one company."""
        return [key for key, mask in self.items() if mask is True or pick(mask, row)]

    def any_of(self, keys: Iterable[str]) -> Mask:
        found: Mask = False
        for key in keys:
            if key in self and (found := or_(found, self[key])) is True:
                break
        return found


def pick(value: Value, row: int) -> Value:
    """One company's part of a value or mask."""
    return value if isinstance(value, (float, bool)) else value.item(row)


def rows_of(mask: Mask) -> list[int]:
    """The first few companies that a mask is true of."""
    if isinstance(mask, bool):
        return [0] if mask else []
    return [int(row) for row in mask.nonzero()[0][: MOST_FAULTS_SHOWN + 1]]

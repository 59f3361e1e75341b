"""What a file holds once its layout is understood, before any name or value is checked."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from attrs import Factory, define

from rbcrules.inputs.company.estimates import Estimate
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.schedules.table import ScheduleTable
from rbcrules.inputs.statement.record import Origin
from rbcrules.rules.model.notice import Notice


class Entry(NamedTuple):
    name: str
    value: object
    place: str


class Label(NamedTuple):
    """Text that says amounts are in a `scale` such as `thousands`. No text means a format does."""

    scale: str
    text: str
    place: str
    is_title: bool = False


@define(eq=False)
class Block:
    """One company's values from one sheet or mapping.

    Places are worked out on demand, from a position in `names`. Blocks with the same `table`
    stand beside each other, so they are different companies. `doubtful` has the positions of
    addresses whose line may have lost a trailing zero. `label` says what unit all the amounts are
    in, and `labels` what those at some positions are in.
    """

    names: Sequence[str]
    values: Sequence[object]
    name_at: Callable[[int], str]
    value_at: Callable[[int], str]
    place: str
    identity: list[Entry] = Factory(list)
    table: object = None
    tables: list[ScheduleTable] = Factory(list)
    doubtful: Sequence[int] = ()
    label: Label | None = None
    labels: Mapping[int, Label] = Factory(dict)
    notices: list[Notice] = Factory(list)

    def identify_from_names(self) -> None:
        self.identity += [
            Entry(role_of(name), self.values[position], self.value_at(position))
            for position, name in enumerate(self.names)
            if role_of(name) in IDENTITY
        ]


def block_of(entries: Sequence[Entry], place: str) -> Block:
    at = [entry.place for entry in entries].__getitem__
    block = Block([e.name for e in entries], [e.value for e in entries], at, at, place)
    block.identify_from_names()
    return block


@define
class Contents:
    """`tables` are the schedules that stand apart from any company; `titles` are by place."""

    blocks: list[Block] = Factory(list)
    tables: list[ScheduleTable] = Factory(list)
    titles: dict[str, str] = Factory(dict)
    semicolons: bool = False
    origins: dict[str, Origin] = Factory(dict)
    estimates: Mapping[str, Estimate] = Factory(dict)
    notices: list[Notice] = Factory(list)

    def all_tables(self) -> list[ScheduleTable]:
        """Those that stand apart, and then those inside a company's entry."""
        return [*self.tables, *(table for block in self.blocks for table in block.tables)]

    def punctuated(self) -> Iterator[object]:
        """The values that may show which decimal mark the file uses."""
        for block in self.blocks:
            # One look at a whole row spares a look at each cell.
            with suppress(TypeError):
                joined = "".join(cast("Sequence[str]", block.values))
                if "." not in joined and "," not in joined:
                    continue
            for name, value in zip(block.names, block.values, strict=True):
                if isinstance(value, str) and role_of(name) not in (*IDENTITY, "notes", "unit"):
                    yield value
        for table in self.all_tables():
            yield from table.figures()

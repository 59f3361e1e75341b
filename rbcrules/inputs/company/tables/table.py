"""What the tables of every layout have in common: titles, units and merged cells."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from itertools import pairwise

from rbcrules.inputs.company.amounts import looks_like_amount
from rbcrules.inputs.company.blocks import Block, Contents, Entry, block_of
from rbcrules.inputs.company.digits import split_amounts
from rbcrules.inputs.company.faults import Faults
from rbcrules.inputs.company.headings import IDENTITY, cell_headed, resembles_a_name, role_of
from rbcrules.inputs.company.layouts import Layout
from rbcrules.inputs.company.measures import before_tax, other_currency
from rbcrules.inputs.company.merged import copy_merged, refuse_merged_amounts
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.sheets import Row, Sheet
from rbcrules.inputs.company.tables.unit_labels import split_off_unit_rows, titles_in
from rbcrules.inputs.company.titles_and_footnotes import refuse_strays
from rbcrules.rules.model.notice import Notice

NAMING = ("name", "page", "line", "column")


class SheetReader(ABC):
    """A sheet whose header has been found. Reading it adds its titles to `contents`."""

    # Whether two blocks of the table are always two companies, or two years.
    keeps_blocks_apart = True

    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        contents: Contents,
        vocabulary: Vocabulary,
        faults: Faults,
    ) -> None:
        self.sheet, self.locator, self.contents = sheet, sheet.locator, contents
        self.vocabulary, self.faults = vocabulary, faults
        _, self.titles, self.header, body, self.roles = layout
        self.headings = {column: self.header.text(column) for column in self.header.filled()}
        self.naming = [self.roles[role] for role in NAMING if role in self.roles]
        # The template's captions quote the blank, some of whose lines are in thousands.
        self.is_template = "Needed by" in self.headings.values()
        self.body, self.labels = (
            (list(body), {})
            if self.is_template
            else split_off_unit_rows(self.header, body, self.locator, vocabulary)
        )
        self._note_titles(self.titles)
        contents.titles[self.locator.place] = self.locator.name

    def blocks(self) -> list[Block]:
        blocks = self._blocks()
        above = block_of(self._entries_above(), self.locator.place)
        own = {entry.name for block in blocks for entry in block.identity}
        shared = [entry for entry in above.identity if entry.name not in own]
        if len(blocks) > 1:
            # Over several companies, a name in the title is that of their group.
            shared = [e for e in shared if e.name == "year" or not own & {"company", "naic_code"}]
        for block in blocks:
            block.identity += shared
            block.table = self if self.keeps_blocks_apart and len(blocks) > 1 else None
        if blocks:
            above.identity = blocks[0].identity if len(blocks) == 1 else []
        if any(role_of(name) not in IDENTITY for name in above.names) or (shared and not blocks):
            blocks.insert(0, above)
        return blocks

    @abstractmethod
    def _blocks(self) -> list[Block]:
        """The blocks under the header."""

    def _entry(self, name: str, row: Row, column: int) -> Entry:
        return Entry(name, row.cell(column), self.locator.cell(row.number, column))

    def _entries_above(self) -> list[Entry]:
        """A title row such as `Year: | 2024` is data, and a misspelt one is to be refused."""
        return [
            self._entry(row.text(left), row, right)
            for row in self.titles
            for left, right in pairwise(row.filled())
            if role_of(row.text(left)) in IDENTITY
            or (
                looks_like_amount(row.cells[right])
                and resembles_a_name(row.text(left), self.vocabulary)
            )
        ]

    def _unmerge_down(self, columns: Collection[int]) -> None:
        ranges = [each for each in self.sheet.merged if each.left in columns]
        self.body = copy_merged(self.body, ranges, across=False)

    def _check_amounts(
        self, columns: Collection[int], used: Collection[int], named: Collection[int]
    ) -> None:
        """`named` are the columns whose headings name a cell, and so are no titles."""
        body = self.sheet._replace(rows=self.body)
        refuse_strays(body, self.header, used, self.faults)
        refuse_merged_amounts(body, columns, self.faults)
        self._note_headings(named or columns)

    def _split_amounts(
        self, rows: Sequence[Row], columns: Collection[int]
    ) -> list[tuple[Row, Notice]]:
        if self.sheet.delimiter != ",":
            return []
        return list(split_amounts(rows, self.header, columns, self.locator, self.faults))

    def _note_headings(self, amounts: Collection[int]) -> None:
        """A heading or unit over anything but a column of `amounts` is a title."""
        cells = [None if at in amounts else cell for at, cell in enumerate(self.header.cells)]
        for at in Row(0, cells).filled():
            self.contents.titles[self.locator.cell(self.header.number, at)] = self.header.text(at)
        for at, label in self.labels.items():
            if at not in amounts and label.scale != "dollars":
                self.contents.titles[label.place] = f"Units: {label.text}"

    def _label_notices(self, names: Sequence[str], column: int | None = None) -> list[Notice]:
        """Of what the titles, and the heading of their `column`, say that these amounts are."""
        heading = {}
        if column is not None:
            heading[self.locator.cell(self.header.number, column)] = self.header.text(column)
        found = other_currency(heading, self.faults)
        if not self.is_template:
            cells = {cell_headed(name, self.vocabulary) or "" for name in names}
            labels = heading | titles_in(reversed(self.titles), self.locator)
            found += before_tax(labels, cells, self.faults)
        return found

    def _note_titles(self, rows: Sequence[Row]) -> None:
        self.contents.titles |= titles_in(rows, self.locator)

"""Tables with an amount a row."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice, pairwise

from rbcrules.common.regex import regex
from rbcrules.inputs.company.addresses import joined_address
from rbcrules.inputs.company.amounts import is_blank
from rbcrules.inputs.company.blocks import Block, Label
from rbcrules.inputs.company.estimates import Part, part_columns
from rbcrules.inputs.company.faults import quoted
from rbcrules.inputs.company.headings import IDENTITY, cell_headed, is_currency_heading, role_of
from rbcrules.inputs.company.measures import unknown_unit
from rbcrules.inputs.company.scales import is_unit_label, scale_stated
from rbcrules.inputs.company.sheets import Row
from rbcrules.inputs.company.tables.sections import (
    check_sections,
    other_identity_columns,
    refuse_mixed_cases,
)
from rbcrules.inputs.company.tables.table import NAMING, SheetReader
from rbcrules.inputs.company.tables.typed_once import fill_page, fill_rows
from rbcrules.inputs.company.tables.unit_labels import label_beside
from rbcrules.rules.model.notice import Notice

_MAY_HAVE_LOST_ZERO = regex(r"-?(\d+\.)[1-9]")


class ListTable(SheetReader):
    """Names run down the sheet, with one or more columns of values beside them."""

    def _down(
        self,
        rows: Sequence[Row],
        column: int,
        place: str,
        used: Sequence[int],
        estimated: Mapping[str, int] | None = None,
    ) -> Block:
        """The values in one column, with the parts of estimates in the `estimated` columns."""
        read = {"": column, **(estimated or {})}
        name_column, page, line, page_column = map(self.roles.get, NAMING)
        others = set(range(max((len(row.cells) for row in rows), default=0))) - {
            *used,
            *self.naming,
        }
        if self.is_template:
            others = {at for at in others if at > column or at == self.roles.get("unit")}
        names: list[str] = []
        valueless: list[Row] = []
        values, numbers, columns, doubtful = [], [], [], []
        labels: dict[int, Label] = {}
        for row, following in pairwise([*rows, Row(0, ())]):
            if not (filled := [part for part, at in read.items() if not is_blank(row.cell(at))]):
                valueless += [row] if following.cells else []
                continue
            name = row.text(name_column)
            if name.startswith(("#", "//")) and cell_headed(name, self.vocabulary):
                cause = f"{quoted(name)} is marked as a comment, and has a value"
                remedy = "Remove the row to leave it out, or the mark to count it."
                self.faults.add(self.locator.row(row.number), cause, remedy)
            if not name and (row.text(page) or row.text(line)):
                name = joined_address(row.text(page), row.text(line), row.text(page_column))
                # Line 2.1 is surely itself only where another line 2.x comes next.
                bare = _MAY_HAVE_LOST_ZERO.fullmatch(row.text(line))
                if bare and not re.fullmatch(
                    rf"{re.escape(bare[1])}(?:\d|10)", following.text(line).lstrip("-")
                ):
                    doubtful.append(len(names))
            label = label_beside(row, others, self.roles, self.locator) if others else None
            for part in filled:
                if label and not (self.is_template and label.scale == "dollars"):
                    labels[len(names)] = label
                names.append(str(Part(name, part)) if part and name else name)
                values.append(row.cell(read[part]))
                numbers.append(row.number)
                columns.append(read[part])
        name_at = partial(self.locator.down, numbers, self.roles.get("name", line or 0))

        def value_at(position: int) -> str:
            return self.locator.cell(numbers[position], columns[position])

        block = Block(names, values, name_at, value_at, place, doubtful=doubtful, labels=labels)
        heading = self.header.text(column)
        block.label = self.labels.get(column)
        if scale := scale_stated(heading):
            block.label = Label(scale, heading, self.locator.cell(self.header.number, column))
        block.identify_from_names()
        block.notices += self._label_notices(names, column)
        by_row = dict(zip(reversed(numbers), reversed(names), strict=True))
        block.notices += islice(self._unknown_units(rows, by_row), 1)
        if valueless and not self.is_template:
            block.notices += check_sections(
                self.titles, valueless, self.locator, self.vocabulary, self.faults
            )
        return block

    def _unknown_units(self, rows: Sequence[Row], names: Mapping[int, str]) -> Iterator[Notice]:
        """`names` are those of the rows that have a value, by row number."""
        for at, heading in self.headings.items():
            if role_of(heading) != "unit" and not is_currency_heading(heading):
                continue
            for row in (row for row in rows if row.number in names and row.text(at)):
                label, place = row.text(at), self.locator.cell(row.number, at)
                cell = cell_headed(names[row.number], self.vocabulary)
                # The unit of an address is not known until its year is.
                unit = self.vocabulary.units.get(cell, "") if cell else "none"
                is_amount = unit == "dollars" or not (unit or is_unit_label(label))
                if is_amount and (notice := unknown_unit(label, place, self.faults)):
                    yield notice

    def _note_list_titles(self, columns: Collection[int]) -> None:
        """In a list, a row with neither a value nor a known name is a title."""
        for row in self.body:
            if not all(map(is_blank, map(row.cell, columns))):
                continue
            name = row.text(self.roles.get("name"))
            is_line = cell_headed(name, self.vocabulary) or row.text(self.roles.get("line"))
            if not is_line:
                is_ours = self.is_template and row.filled() == [self._caption_column()]
                self._note_titles([] if is_ours else [row])

    def _caption_column(self) -> int | None:
        return next((at for at, text in self.headings.items() if text == "Caption"), None)


class LongTable(ListTable):
    """One column of values, and perhaps others that say whose each is."""

    keeps_blocks_apart = False

    def _blocks(self) -> list[Block]:
        column = self.roles["value"]
        identity = {role: self.roles[role] for role in IDENTITY if role in self.roles}
        others = other_identity_columns(self.header, self.body)
        named = {role_of(row.text(self.roles.get("name"))) for row in self.body} if others else ()
        identity |= {role: at for role, at in others.items() if role not in (*identity, *named)}
        unread = [None if at in identity.values() else c for at, c in enumerate(self.header.cells)]
        self._unmerge_down([*identity.values(), *self.naming])
        estimated = part_columns(self.headings)
        values = [column, *estimated.values()]
        self._check_amounts(values, [*values, *self.naming, *identity.values()], ())
        self.body = fill_page(self.body, self.roles)
        self._note_list_titles(values)
        groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
        filled, notices = fill_rows(self.body, identity, values, self.locator, self.faults)
        for row in filled:
            groups[tuple(map(row.text, identity.values()))].append(row)
        blocks = []
        for rows in groups.values():
            place = self.locator.row(rows[0].number) if identity else self.locator.place
            refuse_mixed_cases(Row(self.header.number, unread), rows, self.locator, self.faults)
            block = self._down(rows, column, place, [*values, *identity.values()], estimated)
            block.identity += [self._entry(role, rows[0], at) for role, at in identity.items()]
            block.notices += [notices[row.number] for row in rows if row.number in notices][:1]
            if block.names:
                blocks.append(block)
        return blocks

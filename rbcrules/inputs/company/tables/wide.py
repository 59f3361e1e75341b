"""A table with a company a row."""

from functools import partial

from rbcrules.inputs.company.amounts import is_blank
from rbcrules.inputs.company.blocks import Block
from rbcrules.inputs.company.headings import IDENTITY, cell_headed, role_of
from rbcrules.inputs.company.scales import is_unit_label
from rbcrules.inputs.company.tables.table import SheetReader
from rbcrules.inputs.company.tables.typed_once import fill_blocks
from rbcrules.inputs.company.tables.unit_labels import label_beside
from rbcrules.inputs.company.titles_and_footnotes import split_off_remarks


class WideTable(SheetReader):
    def _blocks(self) -> list[Block]:
        cells_named = {
            at for at, text in self.headings.items() if cell_headed(text, self.vocabulary)
        }
        roles = {at: "" if at in cells_named else role_of(h) for at, h in self.headings.items()}
        corner = min(self.headings)
        if "company" not in self.roles and "name" in self.roles:
            roles[self.roles["name"]] = "company"
        elif "company" not in self.roles and is_unit_label(self.headings[corner]):
            roles[corner] = roles[corner] or "company" * (corner not in cells_named)
        columns = [column for column, role in roles.items() if role not in (*IDENTITY, "notes")]
        identity = [(role, column) for column, role in roles.items() if role in IDENTITY]
        used = {*columns, *(column for _, column in identity)}
        self._unmerge_down([column for _, column in identity])
        self._check_amounts(columns, used, cells_named)
        rows, remarks = split_off_remarks(self.header, self.body)
        self._note_titles(remarks)
        names = [self.headings[column] for column in columns]
        name_at = partial(self.locator.across, self.header.number, columns)
        labels = {at: self.labels[c] for at, c in enumerate(columns) if c in self.labels}
        width = len(self.header.cells)
        others = set(range(max((len(row.cells) for row in rows), default=0))) - used
        blocks, notices = {}, self._label_notices(names)
        for row in rows:
            cells = [*row.cells, *[None] * (width - len(row.cells))]
            values = [cells[column] for column in columns]
            entries = [self._entry(role, row, column) for role, column in identity]
            if not all(map(is_blank, values)) or not all(is_blank(e.value) for e in entries):
                value_at = partial(self.locator.across, row.number, columns)
                block = Block(
                    names, values, name_at, value_at, self.locator.row(row.number), entries
                )
                block.labels, block.label = labels, label_beside(row, others, {}, self.locator)
                block.notices += notices
                blocks[row.number] = block
            else:
                self._note_titles([row])
        for row, notice in self._split_amounts(rows, cells_named):
            blocks[row.number].notices.append(notice)
        year_first = [role for role, _ in identity[:1]] == ["year"]
        fill_blocks(list(blocks.values()), self.faults, year_first=year_first)
        return list(blocks.values())

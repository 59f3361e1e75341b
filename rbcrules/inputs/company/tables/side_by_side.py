"""A table with a company or a year a column."""

import re
from collections.abc import Sequence

from rbcrules.common.regex import regex
from rbcrules.errors import refusal
from rbcrules.inputs.company.amounts import is_blank, looks_like_amount, starts_as_amount
from rbcrules.inputs.company.blocks import Block, Entry
from rbcrules.inputs.company.faults import quoted
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.merged import copy_merged, refuse_merged_amounts
from rbcrules.inputs.company.scales import is_unit_label, split_unit
from rbcrules.inputs.company.sheets import Locator, Row
from rbcrules.inputs.company.tables.lists import ListTable
from rbcrules.inputs.company.tables.typed_once import fill_blocks, fill_page
from rbcrules.inputs.company.titles_and_footnotes import counts_rows
from rbcrules.inputs.company.years import year_named, year_within

_PRINTED_COLUMN = regex(r"(?:col(?:umn|\.)? ?)?[-(]?\d{1,2}\)?", re.IGNORECASE)
_WORKED_OUT = regex(
    r"(?:[$%( ]|yoy|y/y|net|pct|percent|annual)*"
    r"(?:change|chg|variance|var|diff(?:erence)?|delta|δ|movement|growth|increase|average|"
    r"inc(?:r)?\W+dec(?:r)?)\b(?:[\W\d]|yoy|y/y|decrease|pct|percent|from|prior|year|vs|py|to)*"
    r"|.*\d\s*(?:vs\.?|versus|less|minus)\s*\D{0,3}\d.*",
    re.IGNORECASE,
)


class SideBySideTable(ListTable):
    def _blocks(self) -> list[Block]:
        name = self.roles.get("name")
        identities = {row.number: row for row in self.body if role_of(row.text(name)) in IDENTITY}

        def has_values(column: int) -> bool:
            """A column with nothing but text is a remark, unless it is a company's."""
            if column in self.naming or role_of(self.header.text(column)) in ("notes", "unit"):
                return False
            if column < max(self.naming) and counts_rows(self.body, column):
                return False
            is_named = any(row.text(column) for row in (self.header, *identities.values()))
            return (is_named and column > max(self.naming)) or any(
                looks_like_amount(row.cell(column)) for row in self.body
            )

        columns = sorted(filter(has_values, {at for row in self.body for at in row.filled()}))
        if not columns and not self.header.cells:
            # With no sound amount to mark their column, mistyped ones would pass for remarks.
            cells = ((at, row.cells[at]) for row in self.body for at in row.filled())
            beside = {at for at, cell in cells if at > max(self.naming) and starts_as_amount(cell)}
            columns = sorted(beside)[:1]
        second_rows = self._take_second_headings(columns)
        headings = {self.header.number, *identities, *(row.number for row, _ in second_rows)}
        across = [r for r in self.sheet.merged if r.top in headings and r.left in columns]
        self.header, *self.body = copy_merged([self.header, *self.body], across)
        self._unmerge_down(self.naming)
        self.body = fill_page(self.body, self.roles)
        amounts = [row for row in self.body if row.number not in identities]
        refuse_merged_amounts(self.sheet._replace(rows=amounts), columns, self.faults)
        self._note_list_titles(columns)
        self._note_headings(columns)
        notices = [notice for _, notice in self._split_amounts(amounts, columns)]
        blocks = []
        for column in columns:
            block = self._down(self.body, column, self.locator.column(column), columns)
            block.notices += notices[:1]
            with self.faults.at(block.place):
                entries = [
                    self._entry(role, copy_merged([row], across)[0], column)
                    for row, role in second_rows
                ]
                entries += _heading_entries(
                    self.header, column, self.locator, alone=len(columns) == 1
                )
                for entry in entries:
                    if not is_blank(entry.value) and entry.name not in (
                        e.name for e in block.identity
                    ):
                        block.identity.append(entry)
                if len(columns) > 1 and not block.identity:
                    remedy = (
                        "Head it with the company's name, and put amounts with commas in quotes."
                    )
                    self.faults.add(block.place, "The column has amounts and no company", remedy)
                else:
                    blocks.append(block)
        year_first = any(role == "year" and row in self.titles for row, role in second_rows)
        fill_blocks(blocks, self.faults, year_first=year_first)
        return self._without_odd_columns(blocks)

    def _take_second_headings(self, columns: Sequence[int]) -> list[tuple[Row, str]]:
        """Years or companies in the row above or below the header, each with what it holds."""
        found = []
        if self.header.cells and len(columns) > 1:
            unnamed = [
                row
                for row in self.body[:1]
                if all(row.text(at) in ("", self.header.text(at)) for at in self.naming)
            ]
            rows = (*self.titles[-1:], *unnamed)
            found = [
                (row, role) for row in rows if (role := _role_of_row(row, self.header, columns))
            ]
        self.body = [row for row in self.body if all(row is not taken for taken, _ in found)]
        return found

    def _without_odd_columns(self, blocks: list[Block]) -> list[Block]:
        """Among columns headed by years, one with another heading is not a company."""
        roles = [{entry.name for entry in block.identity} for block in blocks]
        if {"year"} not in roles or {"company"} not in roles:
            return blocks
        for block in (b for b, found in zip(blocks, roles, strict=True) if found == {"company"}):
            cause = f"The column {quoted(block.identity[0].value)} is not a year, as others are"
            self.faults.add(block.place, cause, "Head it with its year, or with Notes to skip it.")
        return [block for block, found in zip(blocks, roles, strict=True) if found != {"company"}]


def _heading_entries(header: Row, column: int, locator: Locator, *, alone: bool) -> list[Entry]:
    """The company and year that a column's heading gives. `alone` is for a table's only column."""
    heading, place = header.text(column), locator.cell(header.number, column)
    if not heading or role_of(heading):
        return []
    if _PRINTED_COLUMN.fullmatch(heading):
        cause = f"{quoted(heading)} is a column of the blank, not a company"
        raise refusal(cause, "List one amount a row, under page, line, column and value.")
    if not alone and _WORKED_OUT.fullmatch(heading):
        cause = f"The column {quoted(heading)} is worked out from others, and is no company or year"
        raise refusal(cause, "Remove it, or head it Notes.")
    heading, unit = split_unit(heading)
    if not unit and is_unit_label(heading):
        return []
    if year := year_named(heading):
        return [Entry("year", year, place)]
    dated = [Entry("year", year, place)] if (year := year_within(heading)) else []
    return [Entry("company", heading, place), *dated]


def _role_of_row(row: Row, header: Row, columns: Sequence[int]) -> str:
    """`year` or `company`, for a row next to the header that is a second row of headings."""
    texts = [row.text(at) for at in columns if row.text(at)]
    leads = [
        row.text(at)
        for at in row.filled()
        if at not in columns and row.cells[at] != header.cell(at)
    ]
    role = role_of(leads[0]) if len(leads) == 1 else ""
    if not texts or (leads and role not in IDENTITY):
        return ""
    if all(map(year_named, texts)) and role in ("", "year"):
        return "year"
    are_names = len(set(texts)) > 1 and not any(map(is_unit_label, texts))
    are_years_below = all(year_named(header.cell(at)) for at in columns)
    if are_names and (role or (are_years_below and not any(map(looks_like_amount, texts)))):
        return role or "company"
    return ""

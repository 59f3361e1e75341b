"""Reads companies and schedules from mappings: Python's own, and those of JSON and TOML."""

from collections.abc import Iterator, Mapping
from typing import Any

from rbcrules.errors import refusal
from rbcrules.inputs.company.amounts import is_blank
from rbcrules.inputs.company.assembly import CompanyBuilder
from rbcrules.inputs.company.blocks import Block, Contents, Entry, block_of
from rbcrules.inputs.company.estimates import ESTIMATES, HOW_TO_WRITE, PARTS, Part
from rbcrules.inputs.company.faults import Faults, quoted, within
from rbcrules.inputs.company.frames import collected, row_labels, rows_of
from rbcrules.inputs.company.headings import role_of
from rbcrules.inputs.company.names import Vocabulary, squash
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.schedules.lists import Pairs, pairs_of, table_from_list
from rbcrules.inputs.company.sheets import Row
from rbcrules.inputs.company.statements import with_origins
from rbcrules.inputs.company.values import ValueParser


def company_from_mapping(
    mapping: Mapping[str, Any] | Pairs, vocabulary: Vocabulary, place: str = ""
) -> Company:
    """A company from a mapping shaped as a JSON file is. None is a blank; NaN is refused."""
    if isinstance(mapping, Company):
        return mapping
    if pairs_of(mapping) is None:
        cause = f"A company is a mapping of names to amounts, not a {type(mapping).__name__}"
        raise refusal(cause, "Pass a dict, or read a file with read_companies.")
    faults = Faults()
    contents = Contents([block_from_mapping(mapping, place, {}, vocabulary, faults)])
    parser = ValueParser(contents, vocabulary, faults)
    companies = CompanyBuilder(contents.blocks, parser).companies(allow_empty=True)
    return with_origins(companies, contents)[0]


def companies_from_frame(frame: Any, vocabulary: Vocabulary) -> list[Company]:
    """A company for each row, in order, even where names repeat. NaN and null are blanks."""
    frame = collected(frame)
    headings, rows = rows_of(frame)
    labels = row_labels(frame)
    if labels and not {"company", "name"} & set(map(role_of, headings)):
        headings = ["company", *headings]
        rows = [Row(n, [label, *cells]) for label, (n, cells) in zip(labels, rows, strict=True)]
    return [
        company_from_mapping(Pairs(zip(headings, row.cells, strict=True)), vocabulary, f"row {at}")
        for at, row in enumerate(rows)
    ]


def block_from_mapping(
    mapping: Any, place: str, lines: Mapping[str, int], vocabulary: Vocabulary, faults: Faults
) -> Block:
    """`lines` has the line on which a key was written, where that is known."""
    entries, tables, listed = list[Entry](), [], set()
    for key, value in pairs_of(mapping) or ():
        name = key.strip()
        at = within(place, f"line {lines[key]}" if key in lines else "", name[:60])
        if is_blank(value):
            continue
        if schedule := vocabulary.schedule_named(name):
            if schedule in listed:
                faults.add(at, f"{schedule} is given twice", "Put all its rows in one list.")
            listed.add(schedule)
            tables.append(table_from_list(schedule, value, within(place, name), vocabulary, faults))
        elif squash(name) in (ESTIMATES, "estimate"):
            entries += _estimates(value, place, lines, faults)
        elif pairs_of(value) is not None and role_of(name) != "notes":
            cause = "A group of names stands where one value belongs"
            faults.add(at, cause, "List every amount directly under the company.")
        else:
            entries.append(Entry("company" if squash(name) == "name" else name, value, at))
    block = block_of(entries, place)
    block.tables = tables
    return block


def _estimates(table: Any, place: str, lines: Mapping[str, int], faults: Faults) -> Iterator[Entry]:
    """An entry such as `c3a.low` for each part of each estimate."""
    if pairs_of(table) is None:
        faults.add(within(place, ESTIMATES), "This is not a table of estimates", HOW_TO_WRITE)
    for name, estimate in pairs_of(table) or ():
        at = within(
            place, f"line {lines[name]}" if name in lines else "", f"{ESTIMATES}.{name[:60]}"
        )
        if not (parts := pairs_of(estimate)):
            remedy = f"{HOW_TO_WRITE} A known amount goes above [{ESTIMATES}], not under it."
            faults.add(at, "An estimate needs a low, a central and a high", remedy)
        for part, value in parts or ():
            if squash(part) in PARTS:
                yield Entry(str(Part(name.strip(), squash(part))), value, f"{at}.{squash(part)}")
            else:
                remedy = faults.nearest(part, PARTS, HOW_TO_WRITE)
                faults.add(at, f"{quoted(part)} is not a part of an estimate", remedy)

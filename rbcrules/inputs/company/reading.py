"""Reads a company file of any format, with its schedule files."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rbcrules.common.decoding import Decoded, first_foreign_word
from rbcrules.errors import Advice, refusal
from rbcrules.inputs.company import limits
from rbcrules.inputs.company.assembly import CompanyBuilder
from rbcrules.inputs.company.blocks import Contents
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.files import load_decoded
from rbcrules.inputs.company.measures import currency_formats, other_currency
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.schedules.lists import table_from_list
from rbcrules.inputs.company.statements import (
    Estimator,
    is_pdf,
    statement_contents,
    statement_in,
    with_origins,
)
from rbcrules.inputs.company.structured import read_structured
from rbcrules.inputs.company.units import SCALES
from rbcrules.inputs.company.values import ValueParser
from rbcrules.inputs.statement.record import Progress, Statement
from rbcrules.rules.model.notice import Notice

FilePath = str | PathLike[str]


def read_file(
    path: FilePath,
    vocabulary: Vocabulary,
    *,
    units: str | None = None,
    schedules: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    is_statement: bool = False,
    statement: Statement | None = None,
    progress: Progress | None = None,
    estimator: Estimator | None = None,
) -> list[Company]:
    """The companies in a file, or a `CompanyError` with every fault that was found.

    `schedules` has, by name, the file, list of rows or data frame of each schedule that is kept
    apart. `units` is what dollar amounts are written in, there and in the file, and `encoding` is
    that of any text file. An annual statement PDF states its own units, and `progress` follows the
    reading of its pages. Only with an `estimator` does it get estimates. With
    `is_statement`, any other kind of file is refused. `statement` is the PDF if already read.
    """
    if units is not None and units not in SCALES:
        raise refusal(f"{quoted(units)} is not a unit", f"Give one of {', '.join(SCALES)}.")
    faults = Faults(str(path))
    if statement or is_statement or is_pdf(Path(path)):
        statement = statement or statement_in(Path(path), faults, progress)
        contents = statement_contents(statement, estimator)
        parser = ValueParser(contents, vocabulary, faults)
    else:
        contents = _contents(Path(path), None, vocabulary, faults, encoding)
        parser = ValueParser(contents, vocabulary, faults, units)
    builder = CompanyBuilder(contents.blocks, parser)
    builder.add_schedules(contents, parser)
    held = {table.schedule for table in contents.all_tables() if table.rows}
    for name, source in (schedules or {}).items():
        is_file = isinstance(source, str | PathLike)
        its_faults = Faults(str(source) if is_file else "", faults.found)
        if not (schedule := vocabulary.schedule_named(name)):
            known = f"The schedules are {', '.join(vocabulary.schedules)}."
            remedy = faults.nearest(name, vocabulary.schedules, known)
            its_faults.add("", f"These rules have no schedule {quoted(name)}", remedy)
        elif schedule in held:
            its_faults.add("", f"{path} has {schedule} too", "Keep them in one place.")
        else:
            rows = _schedule(source, schedule, vocabulary, its_faults, encoding)
            builder.add_schedules(rows, ValueParser(rows, vocabulary, its_faults, units))
            held.add(schedule)
            is_empty = not faults.found and not any(table.rows for table in rows.tables)
            if is_empty and schedule in vocabulary.large:
                its_faults.add(
                    "", f"There are no rows of {schedule}", "Enter them, or leave it out."
                )
    return with_origins(builder.companies(), contents)


def _schedule(
    source: Any, schedule: str, vocabulary: Vocabulary, faults: Faults, encoding: str | None
) -> Contents:
    if not isinstance(source, str | PathLike):
        return Contents(tables=[table_from_list(schedule, source, schedule, vocabulary, faults)])
    with limits.for_export(schedule in vocabulary.large):
        return _contents(Path(source), schedule, vocabulary, faults, encoding)


def _contents(
    path: Path, schedule: str | None, vocabulary: Vocabulary, faults: Faults, encoding: str | None
) -> Contents:
    contents = Contents()
    with faults.at(""):
        data, suffix = load_decoded(path, encoding), path.suffix.casefold()
        if isinstance(data, Decoded) and suffix in (".json", ".toml"):
            contents = read_structured(data.text, suffix == ".json", schedule, vocabulary, faults)
        else:
            from rbcrules.inputs.company.tabular import read_tabular

            content = data if isinstance(data, bytes) else data.text
            contents = read_tabular(content, schedule, vocabulary, faults)
        if isinstance(data, Decoded) and data.guess:
            contents.notices.insert(0, _guess_notice(data, faults))
        contents.notices += other_currency(contents.titles, faults)
        if isinstance(data, bytes):
            contents.notices += currency_formats(contents, faults)
    return contents


def _guess_notice(data: Decoded, faults: Faults) -> Notice:
    message = (
        f"The file is not UTF-8, and was read as {data.guess}. If "
        f"{quoted(first_foreign_word(data.text))} is spelt wrongly, "
    ) + Advice("give --encoding.", "give-encoding")
    return faults.notice("encoding-guessed", "", message)

"""Reads the company files of a request, and keeps a bad one from costing the others."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, TypeVar

from rbcrules.commands.shared.progress import reading_progress
from rbcrules.commands.shared.request import Request
from rbcrules.common.user_files import held_bytes
from rbcrules.engine.reading import read_with_estimates
from rbcrules.errors import CompanyError, Fault, RbcError
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.statements import is_pdf
from rbcrules.inputs.statement.record import Statement

Found = TypeVar("Found")


def read_files(
    paths: Sequence[Path], known: Vocabulary, ask: Request, options: Mapping[str, Any]
) -> dict[Path, list[Company] | CompanyError]:
    """Each file's companies, or else why it cannot be read. `options` are `read_file`'s."""
    pdfs = {path: held_bytes(path) for path in paths if is_pdf(path)}
    is_one = len(paths) == 1
    found: dict[Path, list[Company] | CompanyError] = {}
    unit = "pages" if is_one else "files"
    with reading_progress(unit, is_wanted=ask.shows_progress and bool(pdfs)) as bar:
        progress = ask.on_page or bar

        def read(path: Path, statement: Statement | None = None) -> None:
            pages = progress if is_one else None
            try:
                found[path] = read_with_estimates(
                    path, known, statement=statement, progress=pages, **options
                )
            except CompanyError as error:
                found[path] = error
            if not is_one:
                progress(len(found), len(paths))

        if len(pdfs) > 1:
            from rbcrules.inputs.statement.parallel import read_in_parallel

            for path, statement in read_in_parallel(pdfs):
                read(path, statement)
        for path in (path for path in paths if path not in found):
            read(path)
    return {path: found[path] for path in paths}


def by_file(
    work: Callable[[Sequence[Company]], Sequence[Found]], companies: Sequence[Company], ask: Request
) -> list[Found]:
    """What `work` gives for the companies, less those of any file that it refuses.

    Such a file is put in `ask.left_out`. If it refuses them all, that is raised.
    """
    files = {file: list(held) for file, held in groupby(companies, lambda company: company.source)}
    try:
        return list(work(companies))
    except RbcError:
        if len(files) < 2 or not ask.reads_files:
            raise
    outcomes: dict[Path, Sequence[Found] | RbcError] = {}
    for file, held in files.items():
        try:
            outcomes[Path(file)] = work(held)
        except RbcError as error:
            outcomes[Path(file)] = error
    return all_but_the_bad(outcomes, ask)


def all_but_the_bad(
    outcomes: Mapping[Path, Sequence[Found] | RbcError], ask: Request
) -> list[Found]:
    """What the good files gave, with the others put in `ask.left_out`. Raises if none is good."""
    errors = {path: each for path, each in outcomes.items() if isinstance(each, RbcError)}
    faults = {str(path): tuple(_naming(path, error)) for path, error in errors.items()}
    if errors and len(errors) == len(outcomes):
        first, *others = errors.values()
        # The same fault in every file is one in the request.
        if all(other.faults == first.faults for other in others):
            raise first
        raise CompanyError(*(fault for found in faults.values() for fault in found))
    ask.left_out.update(faults)
    return [one for each in outcomes.values() if not isinstance(each, RbcError) for one in each]


def _naming(path: Path, error: RbcError) -> Iterator[Fault]:
    for fault in error.faults:
        yield fault if fault.place.startswith(str(path)) else fault.within(str(path))

"""How large a company file may be. The limits keep a mistaken file from exhausting memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rbcrules.errors import CompanyError, Fault

MEGABYTE = 1_000_000
FILE_BYTES = 50 * MEGABYTE
UNPACKED_BYTES = 300 * MEGABYTE
# A workbook's lists of parts, comments and text boxes are held whole, at many times their size.
WORKBOOK_INDEX_BYTES = 10 * MEGABYTE
ROWS = 500_000
CELLS = 5_000_000
LINE_CHARACTERS = 1_000_000
FAULTS = 1_000
# An export of holdings has fewer rows than a company file may, but far wider ones.
EXPORT_ROWS = 250_000
_EXPORT_ALLOWANCE = 4
_HEADINGS_AND_TITLES = 1_000

_is_export = ContextVar("is_export", default=False)


@contextmanager
def for_export(is_export: bool = True) -> Iterator[None]:
    """Within it, the limits are those of a large schedule's own file."""
    token = _is_export.set(is_export)
    try:
        yield
    finally:
        _is_export.reset(token)


def allowed(limit: int) -> int:
    """A limit on bytes or cells, for the kind of file that is being read."""
    return limit * _EXPORT_ALLOWANCE if _is_export.get() else limit


def enforce(count: int, limit: int, what: str) -> None:
    if what != "rows":
        limit = limit if what.startswith(("rows", "characters")) else allowed(limit)
    elif _is_export.get() and count > EXPORT_ROWS + _HEADINGS_AND_TITLES:
        limit = EXPORT_ROWS
    if count > limit:
        cause = f"The file is over the limit of {limit:,} {what}"
        remedy = "Split it into smaller files, or remove what is not company data."
        if limit == EXPORT_ROWS:
            remedy = "Add up the lots of each security, so that it has one row."
        raise CompanyError(Fault("", cause, remedy))

"""Says why a PDF is not a statement that can be read, in terms of what the user can mend."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from rbcrules.common.display import listed, plural
from rbcrules.errors import CompanyError, refusal
from rbcrules.inputs.statement.pdf import GET_ANOTHER
from rbcrules.inputs.statement.scanning import LIFE_ONLY, Scan
from rbcrules.inputs.statement.tables import MISSING_PAGE
from rbcrules.rules.model.notice import Notice

RESERVE = {
    "avr_default": "Default Component",
    "avr_equity": "Equity and Other Invested Asset Component",
}
_KEY_PAGES = (
    "They are pages 30 to 35 of a life insurer's annual statement, and hold its investments "
    "by class. Get the whole statement, not only its key pages."
)
_MOST_RUNS = 6


def refuse_if_unreadable(scan: Scan, page_count: int) -> None:
    """Refuses a PDF that is printed several pages a sheet, or has no Asset Valuation Reserve."""
    if sum(count > 1 for count in scan.headings.values()) > len(scan.headings) / 2:
        cause = "The PDF is printed with two or more pages on each sheet"
        raise refusal(cause, "Save it with one page a sheet, or get the PDF as it was filed.")
    lacking = [name for id_, name in RESERVE.items() if not scan.has(id_)]
    if not lacking:
        return
    if len(lacking) == len(RESERVE):
        # The pages' own headings and titles outrank what a covering letter says.
        if scan.says_quarterly and len(scan.headings) <= 1:
            cause = "This is a quarterly statement, which has no Asset Valuation Reserve pages"
            raise refusal(cause, "Give the annual statement, as of December 31.")
        if scan.other_kind and not scan.has("exhibit_5") and not scan.has("life_insurance"):
            raise refusal(f"This is {scan.other_kind} statement", LIFE_ONLY)
    if page_count - len(scan.pictures) <= page_count // 10:
        raise refusal("The PDF is a scan: its pages are pictures, with no text", GET_ANOTHER)
    cause = f"The PDF has no Asset Valuation Reserve pages for the {listed(lacking)}"
    raise refusal(cause, _KEY_PAGES)


def explained(error: CompanyError, scan: Scan) -> CompanyError:
    """The error, naming the scanned pages if they may hold what was not found."""
    place, cause, remedy = error.faults[0]
    if remedy not in (_KEY_PAGES, MISSING_PAGE) or not (pictures := _pictures(scan)):
        return error
    return refusal(f"{cause}. {pictures}", GET_ANOTHER, place)


def maybe_pictures(absent: Sequence[str], scan: Scan) -> Iterator[Notice]:
    """A notice that scanned pages may hold the tables that were not found."""
    if pictures := _pictures(scan):
        yield Notice("statement", f"Not found: {listed(sorted(set(absent)))}. {pictures}.")


def _pictures(scan: Scan) -> str:
    """A sentence that names the pages with no text, but for the cover and the signed page."""
    first = min(scan.headings, default=0)
    pages = sorted(page for page in scan.pictures if page > first)
    runs = [
        [page for _, page in run] for _, run in groupby(enumerate(pages), lambda p: p[1] - p[0])
    ]
    named = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[:_MOST_RUNS]]
    named += ["others"] * (len(runs) > _MOST_RUNS)
    where = f"PDF {plural('page', len(pages))} {listed(named)}" if pages else ""
    return where and f"There is no text to read on {where}, which may be scanned"

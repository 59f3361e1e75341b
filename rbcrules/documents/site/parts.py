"""What a site is made of. Paths are from its root; all but the home page lie one folder down."""

from typing import NamedTuple

from rbcrules.documents.blocks import Document

HOME = "index.html"
SEARCH = "search/index.html"
YEARS = "rules/index.html"
HISTORIES = "history/index.html"

NO_YEAR = 0  # sorts before every year-end


class Link(NamedTuple):
    label: str
    path: str


class Card(NamedTuple):
    """A proposal in the register. `timeline` has each event's date and what happened.

    One that is tracked, not modelled, has no `redline`. `business` says whether one that has had
    no final vote is still open.
    """

    id: str
    title: str
    year: int
    status: str
    timeline: tuple[tuple[str, str], ...]
    record: str
    redline: str
    business: str = ""


class WebPage(NamedTuple):
    """`related` leads to the same subject in other years, or in other forms."""

    path: str
    document: Document
    related: tuple[Link, ...] = ()


class Findable(NamedTuple):
    kind: str
    title: str
    text: str
    path: str


class Site(NamedTuple):
    pages: tuple[WebPage, ...]
    cards: tuple[Card, ...]
    findables: tuple[Findable, ...]
    menu: tuple[Link, ...]


def record_path(proposal: str) -> str:
    return f"proposals/{proposal}.html"


def redline_path(subject: str | int) -> str:
    return f"redlines/{subject}.html"


def rules_path(year: int, page: str = "") -> str:
    return f"rules/{year}-{page}.html" if page else f"rules/{year}.html"


def history_path(page: str) -> str:
    return f"history/{page}.html"


def from_folder(path: str) -> str:
    return f"../{path}"

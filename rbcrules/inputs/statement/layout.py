"""Loads `layouts/`: a file for each table of the statement, with its lines by year.

docs/statements.md describes the format.
"""

import re
from functools import cache
from typing import Any, NamedTuple

import tomli

from rbcrules.inputs.statement.pages import squashed
from rbcrules.life import LIFE

LAYOUTS = LIFE / "statement" / "layouts"
YEARS = range(2019, 2027)
# The layouts of other years are taken to be those of their neighbours, or are recalled.
YEARS_SEEN = range(2023, 2026)


class Feed(NamedTuple):
    """An amount that a line adds to. `column` is a number, `$1` for the first amount inside the
    caption, `factor` for the line's last factor, or `answer` for its YES or NO."""

    name: str
    column: str


class Expected(NamedTuple):
    """A line of the blank. `caption` is how it begins, with alternatives after " / ".

    With `may_be_absent`, some software leaves it out when its section is empty.
    """

    number: str
    caption: str
    feeds: tuple[Feed, ...]
    judgement: str
    may_be_absent: bool

    def matches(self, printed: str) -> bool:
        return bool(_pattern(self.caption).match(printed))


class Layout(NamedTuple):
    """A table, or one of its parts, as one year prints it. `whole` is the name of the table."""

    id: str
    name: str
    whole: str
    title: str
    subtitle: str
    signs: tuple[str, ...]
    none: str
    columns: tuple[str, ...]
    begins: str
    checked: tuple[str, ...]
    tolerance: float
    first_amount: int
    lines: tuple[Expected, ...]
    totals: tuple[str, ...]
    across: str
    complete: bool
    renumbered: bool
    questions: bool
    outline: bool
    entries: str
    optional: bool
    figures: bool

    @property
    def is_lettered(self) -> bool:
        return self.lines[0].number.isalpha()

    def is_titled(self, titles: list[str]) -> bool:
        """Whether a page's top rows have the table's title, and its subtitle if it has one."""
        rows, title = [squashed(row) for row in titles], squashed(self.title)
        # A title of one word, such as Assets, begins many a row of the notes.
        has_title = any(
            row.startswith(title) if " " in self.title else row == title for row in rows
        )
        return has_title and squashed(self.subtitle) in "".join(rows)

    def is_named_none(self, row: str) -> bool:
        """Whether a row of a page that says NONE, in place of printing tables, names this one."""
        return bool(self.none and _pattern(self.none).fullmatch(squashed(row)))

    def is_begun_by(self, row: str) -> bool:
        return bool(_pattern(self.begins).match(squashed(row)))

    def may_be_on(self, text: str) -> bool:
        """A quick test of a page's squashed text, to spare finding the place of its words."""
        return squashed(self.title) in text and any(squashed(s) in text for s in self.signs)


@cache
def _pattern(caption: str) -> re.Pattern[str]:
    def loosely(word: str) -> str:
        """A ligature may come out of a PDF as any character, or none."""
        return re.sub("ff[il]?|f[il]", r"(?:\g<0>|.?)", ".*".join(map(squashed, word.split("*"))))

    forms = ("".join(map(loosely, form.split())) for form in caption.split(" / "))
    return re.compile("|".join(forms))


@cache
def _files() -> dict[str, dict[str, Any]]:
    """The keys of each table by id. A part has its table's keys, but for those that it gives."""
    paths = sorted(LAYOUTS.glob("*.toml"))
    files = {path.stem: tomli.loads(path.read_text(encoding="utf-8")) for path in paths}
    return {
        f"{stem}.{at}" if at else stem: data | {"whole": data["name"]} | part
        for stem, data in files.items()
        for at, part in enumerate(data.get("part", [{}]))
    }


@cache
def tables(year: int) -> dict[str, Layout]:
    """The tables that a year's statement has, by id."""
    made = (_table(id_, data, year) for id_, data in _files().items())
    return {table.id: table for table in made if table.lines}


def variants(id_: str, year: int) -> list[Layout]:
    """Each layout that a table has had, with the year's own first."""
    nearest = sorted(YEARS, key=lambda other: abs(other - year))
    return list(dict.fromkeys(tables(other)[id_] for other in nearest if id_ in tables(other)))


def _table(id_: str, data: dict[str, Any], year: int) -> Layout:
    sections = [s for s in data["section"] if s.get("from", year) <= year <= s.get("until", year)]
    column = data.get("column", 1)
    read = [str(number) for number in (column if isinstance(column, list) else [column])]
    return Layout(
        id=id_,
        name=data["name"],
        whole=data["whole"],
        title=data["title"],
        subtitle=data.get("subtitle", ""),
        signs=tuple(data["signs"]),
        none=data.get("none", ""),
        columns=tuple(data.get("columns", ())),
        begins=data.get("begins", ""),
        checked=tuple(map(str, data.get("checked", read))),
        tolerance=data.get("tolerance", 0.0),
        first_amount=data.get("first_amount", 1),
        lines=tuple(
            _expected(
                row.replace("{part}", data.get("word", "")), read, section.get("judgements", {})
            )
            for section in sections
            for row in section["rows"].strip().splitlines()
        ),
        totals=tuple(total for section in sections for total in section.get("totals", ())),
        across=data.get("across", ""),
        complete=data.get("complete", False),
        renumbered=data.get("renumbered", False),
        questions=data.get("questions", False),
        entries=data.get("entries", ""),
        outline=data.get("outline", False),
        optional=data.get("optional", False) or data.get("figures", False),
        figures=data.get("figures", False),
    )


def _expected(row: str, read: list[str], judgements: dict[str, str]) -> Expected:
    number, caption, names = (part.strip() for part in row.split("|"))
    number, mark, _ = number.partition("?")
    feeds = (name.partition("@") for name in names.replace(",", " ").split())
    judgement = next((text for key, text in judgements.items() if number in key.split()), "")
    return Expected(
        number,
        caption,
        tuple(Feed(name, column) for name, _, at in feeds for column in ([at] if at else read)),
        " ".join(judgement.split()),
        bool(mark),
    )

"""What a page holds. Every part has a stable id; line and column numbers are presentation."""

import re
from functools import lru_cache
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.rules.model.frozen_map import FrozenMap

GRADES = ("primary", "secondary", "inferred", "assumed")
UNITS = ("dollars", "thousands", "count", "factor", "ratio", "flag", "level")
TEXT_TYPES = ("text", "choice", "cusip", "designation")
FIELD_TYPES = ("amount", "number", "flag", *TEXT_TYPES)
# A cell whose unit is `level` holds a position in this list.
ACTION_LEVELS = ("none", "company-trend", "company", "regulatory", "authorized", "mandatory")
LINE_NUMBER = regex(r"(\d{1,7})((?:\.\d{1,3})?)([a-z]?)")
OUR_NUMBER_MARK = "~"
OUR_NUMBER_MEANS = "A line number with this mark is rbcrules' own. The NAIC's may differ."


class Evidence(NamedTuple):
    """The document that a fact rests on, and how directly."""

    citation: str
    grade: str

    @property
    def in_words(self) -> str:
        return f"{self.citation} ({self.grade})"


class Band(NamedTuple):
    """One tier: the factor as printed, on amounts up to a ceiling. The last has none."""

    up_to: float | None
    factor: str


class Cell(NamedTuple):
    """One amount: entered if it has no formula, and calculated otherwise.

    A calculated cell's `entry` may be `either` (entering it is as ordinary as entering its detail)
    or `preferred` (it is entered, and the formula only fills a blank). An `optional` cell is
    unknown, not zero, when the file has nothing for it. One that `needs` other cells is an entered
    cell in a file that has none of them. `not_detail` names cells that its formula cites but that
    a file may give beside it. `signed` says that a negative entry is ordinary. `otherwise` is a
    second formula, for a file that leaves the first unknown.
    """

    id: str
    evidence: Evidence
    formula: str = ""
    caption: str = ""
    source: str = ""
    unit: str = "dollars"
    round: bool = True
    entry: str = ""
    optional: bool = False
    signed: bool = False
    needs: tuple[str, ...] = ()
    not_detail: tuple[str, ...] = ()
    otherwise: str = ""

    @property
    def is_entered(self) -> bool:
        return not self.formula or bool(self.entry)

    @property
    def is_rounded(self) -> bool:
        return self.round and self.unit == "dollars"


class Line(NamedTuple):
    """A row of the blank. `cells` and `factors` are keyed by column id.

    A line may show a cell that another page defines, or one `field` of a schedule's rows. Its
    Source is generated from its first cell unless `source` is set. `heading` opens a section.
    `our_number` says that the blank's own number for the line is not known.
    """

    id: str
    evidence: Evidence
    number: str
    caption: str
    heading: str = ""
    source: str = ""
    cells: FrozenMap[str] = FrozenMap()
    factors: FrozenMap[str] = FrozenMap()
    deducted: bool = False
    field: str = ""
    our_number: bool = False

    @property
    def printed_number(self) -> str:
        """As on the blank, `019`, or `~19` where the number is ours."""
        return OUR_NUMBER_MARK * self.our_number + self.number

    @property
    def short_number(self) -> str:
        """As `printed_number`, without leading zeros."""
        return OUR_NUMBER_MARK * self.our_number + bare_number(self.number)

    @property
    def in_words(self) -> str:
        """`line 19`, or `our line 19`, for a sentence that has no key to the mark."""
        return f"{'our ' * self.our_number}line {bare_number(self.number)}"


class Column(NamedTuple):
    """With a `factor_heading`, a factor column follows this one.

    A line's factor turns its amount here into a cell in the next column that has a `suffix`,
    named as the amount with that suffix. A `formula`, in the ids of the other columns, takes the
    place of that product. A line that names no column goes in the `default` one, or else the first.
    `within` names a column that includes this one here, but may be net of it on the filed blank.
    """

    id: str
    evidence: Evidence
    number: str
    heading: str
    factor_heading: str = ""
    suffix: str = ""
    formula: str = ""
    default: bool = False
    within: str = ""


class Factor(NamedTuple):
    """`value` keeps the printed digits. With a `label`, formulas print that in its place."""

    id: str
    evidence: Evidence
    value: str
    caption: str = ""
    label: str = ""
    least: float | None = None
    most: float | None = None


class Tiers(NamedTuple):
    """A factor table that works as a tax table does.

    `first_band_of` is printed after the first band's size, as in "First 250 Million of Reserves".
    """

    id: str
    evidence: Evidence
    caption: str
    bands: tuple[Band, ...]
    unit: str = "dollars"
    first_band_of: str = ""


class Function(NamedTuple):
    """A formula that several cells share. `parameters` maps each to the name it prints as."""

    id: str
    evidence: Evidence
    caption: str
    parameters: tuple[tuple[str, str], ...]
    formula: str


class Matrix(NamedTuple):
    """Correlations between `risks`. Each pair is two risks and a factor id; the rest are zero."""

    id: str
    evidence: Evidence
    caption: str
    risks: tuple[str, ...]
    pairs: tuple[tuple[str, ...], ...]


class Lookup(NamedTuple):
    """A factor for each choice of a field. An entry is a factor's id, or its digits."""

    id: str
    evidence: Evidence
    caption: str
    entries: FrozenMap[str]


class Schedule(NamedTuple):
    """A table with a row for each treaty, bond or the like. Its columns are `Field` parts.

    - `complete`: its rows are the whole detail of the lines that sum them, and of all above those
    - `large`: it comes from another system, with thousands of rows and columns that we do not use
    - `rare`: few companies have any rows, so a file without them is taken to have none
    - `group`: it is not entered, but has a row for each value of these fields of other schedules
    - `repeat`: the lines that show its fields are printed once a row, by `column` or by `page`
    - `printed`: how many rows are. With `order` they are the largest in that field; without, the
      last one totals all that remain
    """

    id: str
    evidence: Evidence
    caption: str
    complete: bool = False
    large: bool = False
    rare: bool = False
    group: tuple[str, ...] = ()
    repeat: str = ""
    printed: int = 0
    order: str = ""


class Field(NamedTuple):
    """A column of a schedule, with an id such as `treaties.rbc`.

    `required` is the condition on which a row must fill it in, and `remedy` adds to the refusal of
    a row that does not. With a formula it is calculated, unless `entry` is `preferred`, when the
    formula only fills a blank. A blank is zero or no, but an `optional` number is unknown, and an
    `optional` flag that no row fills says nothing.
    """

    id: str
    evidence: Evidence
    caption: str
    type: str = "amount"
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    required: str = ""
    signed: bool = False
    formula: str = ""
    entry: str = ""
    optional: bool = False
    remedy: str = ""

    @property
    def is_entered(self) -> bool:
        """True of the key of a grouped schedule too, though no file gives that."""
        return not self.formula or bool(self.entry)

    @property
    def is_text(self) -> bool:
        return self.type in TEXT_TYPES

    @property
    def schedule(self) -> str:
        return self.id.partition(".")[0]

    @property
    def name(self) -> str:
        return self.id.partition(".")[2]


class Paragraph(NamedTuple):
    """A piece of the instructions. With a `table` (tiers or a matrix), the text introduces it.

    One whose style is `title` heads the instructions, in place of the page's id and title.
    """

    id: str
    evidence: Evidence
    text: str
    style: str = "text"
    table: str = ""
    # Sorts the paragraph among its neighbours, whatever order proposals are applied in.
    position: tuple[tuple[int, str, int], ...] = ()


class Check(NamedTuple):
    """A condition that must hold. A failure is a notice under `code`, or with `refuse` an error.

    `figures` are formulas by name, whose values its words give as `{figure:name}`.
    """

    id: str
    evidence: Evidence
    holds: str
    message: str
    remedy: str = ""
    code: str = "cross-check"
    refuse: bool = False
    severity: str = ""
    figures: FrozenMap[str] = FrozenMap()


class Tax(NamedTuple):
    """Says that the cell of this id is the tax effect of `pretax`.

    With `follows`, a tax effect that a file gives as a total moves when its pre-tax amount does.
    """

    id: str
    evidence: Evidence
    pretax: str
    follows: bool = True


class Note(NamedTuple):
    """A footnote to the blank (its id is its mark), or our reading of an unclear source."""

    id: str
    evidence: Evidence
    text: str


Part = (
    Cell
    | Line
    | Column
    | Factor
    | Tiers
    | Function
    | Matrix
    | Lookup
    | Schedule
    | Field
    | Paragraph
    | Check
    | Tax
    | Note
)


def off_the_blank(caption: str) -> str:
    """A caption without the Plus or Less that placed it in a sum."""
    return caption.removeprefix("Plus ").removeprefix("Less ")


@lru_cache(maxsize=1024)
def bare_number(number: str) -> str:
    """A line number without its mark or leading zeros: `019` is line 19."""
    return re.sub(r"^0+(?=\d)", "", number.removeprefix(OUR_NUMBER_MARK))


@lru_cache(maxsize=1024)
def number_order(number: str) -> tuple[int, int, str]:
    """Sorts line numbers as the blank does: 2, 2.9, 2.10, 46, 46b, 47."""
    match = LINE_NUMBER.fullmatch(number.removeprefix(OUR_NUMBER_MARK))
    assert match, number
    return int(match[1]), int(match[2][1:] or -1), match[3]

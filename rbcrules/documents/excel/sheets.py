"""A laid-out sheet: what each cell holds and what kind of cell it is."""

from collections.abc import Sequence
from math import isfinite
from typing import Literal, NamedTuple

from attrs import Factory, define

from rbcrules.common.display import UNKNOWN
from rbcrules.common.regex import regex
from rbcrules.errors import Fault, OutputError
from rbcrules.inputs.company.sheets import letters

LONGEST_FORMULA = 8192
MOST_ARGUMENTS = 255
DEEPEST_NESTING = 64
LONGEST_TEXT = 255
# Holds the lists that are too long for a cell's own rule. The readers skip it, for its name.
LISTS_SHEET = "Notes (lists)"
YES_NO = ("Yes", "No")
_TOKEN = regex(r""""[^"]*"|'[^']*'|\{[^}]*\}|[A-Z]*\(|[),]""")

# An `input` is typed in, and an `entered` cell repeats one. An `alarm` is empty while all is well.
Style = Literal[
    "title", "remark", "header", "section", "text", "faint", "alarm",
    "input", "optional", "entered", "figure", "headline",
]  # fmt: skip


class Box(NamedTuple):
    """One cell. With a `formula`, `value` is what that comes to.

    `unit` is that of a number, or `text`. `choices` and `limits` say what may be typed, and
    `hint` is shown meanwhile. The cell covers `span` columns, and may `link` to another sheet.
    A `mark` is shown after the figure.
    """

    value: str | float | bool | None = None
    style: Style = "text"
    unit: str = ""
    formula: str = ""
    choices: tuple[str, ...] = ()
    limits: tuple[float | None, float | None] = (None, None)
    hint: str = ""
    span: int = 1
    link: str = ""
    mark: str = ""


def figure_heading(text: str) -> Box:
    """A heading that is aligned as the figures beneath it are."""
    return Box(text, "header", "plain")


def saved_value(value: float) -> float | str:
    """A figure of the engine as a cell holds it: n/a where it is unknown."""
    return float(value) if isfinite(value) else UNKNOWN


class Place(NamedTuple):
    """Rows and columns count from zero."""

    sheet: str
    row: int
    column: int

    def local(self, lock: str = "") -> str:
        return f"{lock}{letters(self.column)}{lock}{self.row + 1}"

    def cited(self, lock: str = "") -> str:
        return f"'{self.sheet}'!{self.local(lock)}"

    def through(self, last: "Place", lock: str = "") -> str:
        return self.cited(lock) if last == self else f"{self.cited(lock)}:{last.local(lock)}"


@define
class Sheet:
    """The first `frozen` rows stay in view. Sheets of one `group` have one colour of tab.

    While the cell at `alarm` has text, the sheet's figures are not to be shown. `folded` columns
    are workings, and start out of sight.
    """

    name: str
    widths: list[float]
    rows: list[list[Box]] = Factory(list)
    frozen: int = 0
    group: int | None = None
    alarm: Place | None = None
    folded: Sequence[int] = ()

    def add(self, *boxes: Box | str) -> None:
        self.rows.append([Box(box) if isinstance(box, str) else box for box in boxes])

    def add_across(self, text: str, style: Style = "remark") -> None:
        self.add(Box(text, style, span=len(self.widths)))

    def add_header(self, *headings: Box | str) -> None:
        """Ends the rows that stay in view."""
        self.add(*(Box(name, "header") if isinstance(name, str) else name for name in headings))
        self.frozen = len(self.rows)

    def next_place(self, column: int) -> Place:
        """In the row that will be added next."""
        return Place(self.name, len(self.rows), column)

    def formula(self, text: str) -> str:
        """As it is written on this sheet, whose own name goes without saying."""
        formula = "=" + text.replace(f"'{self.name}'!", "")
        if excess := _beyond_excel(formula):
            remedy = "In the proposal, move a part of it to its own line."
            raise OutputError(Fault(f"sheet {self.name}", f"a formula {excess}", remedy))
        return formula

    def problem(self, formula: str, span: int = 1) -> Box:
        """A cell for a formula that gives the words of a problem. At first there is none."""
        return Box("", "alarm", formula=self.formula(formula), span=span)


def _beyond_excel(formula: str) -> str:
    """Which of Excel's limits a formula breaks, if any. Excel would call the file damaged."""
    if len(formula) > LONGEST_FORMULA:
        return f"is longer than the {LONGEST_FORMULA:,} characters that Excel holds"
    if formula.count(",") < MOST_ARGUMENTS and formula.count("(") <= DEEPEST_NESTING:
        return ""
    # For each open bracket, its arguments so far, or 0 where it opens no function.
    arguments: list[int] = []
    for token in _TOKEN.findall(formula):
        if token.endswith("("):
            arguments.append(int(token != "("))
            if sum(map(bool, arguments)) > DEEPEST_NESTING:
                return f"nests more than the {DEEPEST_NESTING} functions that Excel allows"
        elif token == ")":
            arguments.pop()
        elif token == ",":
            arguments[-1] += 1
            if arguments[-1] > MOST_ARGUMENTS:
                return f"gives a function more than the {MOST_ARGUMENTS} arguments that Excel takes"
    return ""

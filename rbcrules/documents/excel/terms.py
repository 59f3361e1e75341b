"""Pieces of Excel formulas.

An unknown amount is the text n/a. Arithmetic on it fails, and a cell turns any failure back into
n/a, so what needs an unknown is unknown too. MIN, MAX, SUM and comparisons would pass over text
in silence, and are never handed any.
"""

from collections.abc import Iterable
from typing import NamedTuple

from rbcrules.common.display import LEVEL_NAMES, UNKNOWN
from rbcrules.documents.excel.sheets import LONGEST_TEXT, MOST_ARGUMENTS, Place

# How tightly a term holds together, for brackets.
COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)


class Term(NamedTuple):
    """A number, or with `is_truth` TRUE or FALSE. `place` is set where it only cites one cell."""

    text: str
    rank: int = ATOM
    is_truth: bool = False
    may_fail: bool = False
    may_be_text: bool = False
    place: Place | None = None

    @property
    def may_be_unknown(self) -> bool:
        return self.may_fail or self.may_be_text

    def within(self, rank: int) -> str:
        return self.text if self.rank >= rank else f"({self.text})"


class Condition(NamedTuple):
    """A condition on what has been typed in, and whether it holds as the workbook is written."""

    text: str
    holds: bool


YES, NO = Condition("TRUE", True), Condition("FALSE", False)


def quoted(text: str) -> str:
    """Text that is longer than Excel allows in a formula is joined from pieces."""
    if len(text) > LONGEST_TEXT:
        return f"{quoted(text[:LONGEST_TEXT])}&{quoted(text[LONGEST_TEXT:])}"
    return '"' + text.replace('"', '""') + '"'


def same_text(left: str, right: str, texts: Iterable[object]) -> str:
    """A test that two references hold one name, as the engine compares these `texts`.

    Spreadsheets agree with it on ASCII, but not on such letters as ß, which it takes for ss.
    """
    foreign = sorted(char for char in set("".join(map(str, texts))) if not char.isascii())
    if not foreign:
        return f"({left}={right})"
    for char in foreign:
        if char in "Σİ" or char.casefold() != char.lower():
            pair = f"{quoted(char)},{quoted(char.casefold())}"
            left, right = f"SUBSTITUTE({left},{pair})", f"SUBSTITUTE({right},{pair})"
    return f"EXACT(LOWER({left}),LOWER({right}))"


NOT_KNOWN, ZERO, EMPTY = Term(quoted(UNKNOWN), may_be_text=True), Term("0"), Term('""')
_LEVELS = ",".join(map(quoted, LEVEL_NAMES.values()))


def call(function: str, *terms: Term, is_truth: bool = False, may_fail: bool = False) -> Term:
    text = f"{function}({','.join(term.text for term in terms)})"
    return Term(text, ATOM, is_truth, may_fail or any(term.may_be_unknown for term in terms))


def constant(value: float) -> Term:
    text = repr(float(value)).upper().removesuffix(".0")
    return Term(text, SUM if value < 0 else ATOM)


def operand(term: Term) -> Term:
    """Fit for arithmetic, which fails on text by itself."""
    return call("IF", term, Term("1"), ZERO) if term.is_truth else term


def number(term: Term) -> Term:
    """A number or a failure, and never text."""
    if term.may_be_text:
        return Term(f"{term.within(SUM)}+0", SUM, may_fail=True)
    return operand(term)


def truth(term: Term) -> Term:
    if term.is_truth:
        return term
    return Term(f"{number(term).within(SUM)}<>0", COMPARISON, True, term.may_be_unknown)


def rounded(term: Term) -> Term:
    """A product can fall a hair short of a true half, which LibreOffice would then round down."""
    if "*" in term.text:
        term = call("ROUND", operand(term), Term("6"))
    return call("ROUND", operand(term), ZERO)


def errors_as_unknown(term: Term) -> Term:
    """A number or n/a, and never a failure."""
    if not term.may_fail:
        return operand(term)
    return Term(f"IFERROR({operand(term).text},{NOT_KNOWN.text})", may_be_text=True)


def level_in_words(level: Term) -> Term:
    return errors_as_unknown(Term(f"CHOOSE(1+{level.within(PRODUCT)},{_LEVELS})", may_fail=True))


def level_from_words(place: Place) -> Term:
    return Term(f"MATCH({place.cited()},{{{_LEVELS}}},0)-1", SUM, may_fail=True)


def when(condition: Condition, chosen: Term, otherwise: Term) -> Term:
    """Between two terms that cannot fail."""
    if condition in (YES, NO):
        return chosen if condition.holds else otherwise
    may_be_text = chosen.may_be_text or otherwise.may_be_text
    return Term(f"IF({condition.text},{chosen.text},{otherwise.text})", may_be_text=may_be_text)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _joined("OR", conditions, YES, NO)


def all_of(conditions: Iterable[Condition]) -> Condition:
    return _joined("AND", conditions, NO, YES)


def not_(condition: Condition) -> Condition:
    return {YES: NO, NO: YES}.get(condition) or Condition(
        f"NOT({condition.text})", not condition.holds
    )


def _joined(
    function: str, conditions: Iterable[Condition], decisive: Condition, idle: Condition
) -> Condition:
    left = [condition for condition in dict.fromkeys(conditions) if condition != idle]
    if decisive in left or len(left) < 2:
        return decisive if decisive in left else next(iter(left), idle)
    if len(left) > MOST_ARGUMENTS:
        starts = range(0, len(left), MOST_ARGUMENTS)
        left = [_joined(function, left[at : at + MOST_ARGUMENTS], decisive, idle) for at in starts]
    is_decided = any(condition.holds == decisive.holds for condition in left)
    text = f"{function}({','.join(condition.text for condition in left)})"
    return Condition(text, decisive.holds if is_decided else idle.holds)


def first_problem(problems: Iterable[tuple[Condition, str]]) -> Term:
    """The words of the first that holds, or nothing."""
    term = EMPTY
    for condition, words in reversed(list(problems)):
        term = when(condition, Term(quoted(words)), term)
    return term


def any_text(first: Place, last: Place) -> Condition:
    """Of a column of problems. The engine has accepted the file, so there is none at first."""
    return Condition(f"IFERROR(SUMPRODUCT(LEN({first.through(last)}))>0,TRUE)", False)


def not_a_number(place: Place) -> Condition:
    return Condition(f"COUNTA({place.cited()})>COUNT({place.cited()})", False)


def not_among(place: Place, choices: Iterable[str]) -> Condition:
    listed = ",".join(map(quoted, choices))
    return Condition(f'AND({place.cited()}<>"",NOT(OR({place.cited()}={{{listed}}})))', False)

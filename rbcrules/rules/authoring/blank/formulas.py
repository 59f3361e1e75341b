"""Turns a formula in line numbers, as a person types it, into one in ids, and back."""

import re
from collections import Counter
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from rbcrules.common.regex import regex
from rbcrules.errors import Fault, RuleError, suggest
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Line, bare_number
from rbcrules.rules.model.printed import caption_of, label_of
from rbcrules.rules.model.ruleset import Page, Ruleset, page_key

HOW = "Write it as in (5) - (6), min(Line (9), 25% x Line (8)) or tiered(Line (7), [its table])."
_FUNCTIONS = ("min", "max", "abs", "sqrt", "tiered", "given", "known", "lines")
_LINE = r"~?\d+(?:\.\d+)?[a-z]?"
_COLUMN = r"(?:column|col\.?|c)\s?(?:\((?P<{0}>\d+[a-z]?)\)|(?P<{0}_bare>\d+))"
_TOKEN = regex(
    rf"""\[(?P<caption>[^\]]*)\]
    | (?P<stretch>sum\sof\s)? (?P<page>[a-z]{{2}}\d{{3}}(?:-?[a-z])?\b\s?)?
      (?:{_COLUMN.format("before")},?\s?)?
      (?:(?P<word>lines?|l)\s?(?:\((?P<line>{_LINE})\)|(?P<line_bare>{_LINE}))
        | \((?P<alone>{_LINE})\))
      (?:\s(?:through|to)\s(?:line\s?)?(?P<opened>\()?(?P<last>{_LINE})(?(opened)\)))?
      (?:\s{_COLUMN.format("after")})?
    | {_COLUMN.format("own")}
    | \$?(?P<number>\d{{1,3}}(?:,\d{{3}}){{2,}} | (?<=\$)\d{{1,3}},\d{{3}}
        | \d[\d_]*\.?\d*(?:e-?\d{{1,2}})? | \.\d+) (?:\s?(?P<scale>%|million|billion))?
    | (?P<function>(?:great|less|least)\w*\sof|{"|".join(_FUNCTIONS)})\s?\(
    | x(?=\d) | [a-z]\w* | \*\* | [<>=!]= | <> | \S""",
    re.IGNORECASE | re.VERBOSE,
)
_SIGNS = {"x": "*", "×": "*", "÷": "/", "^": "**", "²": "** 2", "−": "-", "–": "-", ";": ","}
_SIGNS |= {"=": "==", "<>": "!=", "≠": "!=", "≤": "<=", "≥": ">=", "otherwise": "else"}
_AS_TYPED = "+ - * / ** ( ) , < > <= >= == != if else and or not"
_SIGNS |= {sign: sign for sign in _AS_TYPED.split()}
_SCALES = {"%": -2, "million": 6, "billion": 9}
_NAME = regex(r"\b[a-z]\w*\b")


class Place(NamedTuple):
    """Where a formula stands: the ids of its page, and for a cell of its line and column."""

    page: str
    line: str = ""
    column: str = ""


@lru_cache(maxsize=16)
def names_on(rules: Ruleset, page: str) -> dict[str, str]:
    """By id, what a formula on this page calls each thing that has no line number."""
    index, found, seen = index_of(rules), {}, Counter[str]()
    off_the_blank = (id_ for id_ in index.cells if id_ not in index.spots)
    ids = [*index.tiers, *index.factors, *off_the_blank, *index.functions]
    for id_ in sorted(ids, key=lambda id_: index.owners[id_].id != page):
        home = index.owners[id_].id
        name = index.functions[id_].caption if id_ in index.functions else caption_of(rules, id_)
        name = name.translate(str.maketrans("[]_", "() ")) + f" ({home})" * (home != page)
        seen[name.casefold()] += 1
        found[id_] = name + f" {seen[name.casefold()]}" * (seen[name.casefold()] > 1)
    return found


def id_named(rules: Ruleset, page: str, caption: str) -> str:
    """What has that name in `names_on`, in any case. Empty if nothing has."""
    wanted = " ".join(caption.split()).casefold()
    return next((i for i, name in names_on(rules, page).items() if name.casefold() == wanted), "")


def in_captions(words: str, *rulesets: Ruleset) -> str:
    """A message with each id of these rulesets replaced by its caption and line."""

    def caption(match: re.Match[str]) -> str:
        for rules in rulesets:
            if (label := label_of(rules, match[0])) != match[0]:
                return f"“{label}”"
        return match[0].replace("_", " ")

    return re.sub(r"\b[a-z]\w*_\w+\b", caption, words)


def in_line_numbers(rules: Ruleset, place: Place, formula: str) -> str:
    """A formula as it would be typed. Empty if it cannot be, as when it sums a schedule's rows."""
    index, names = index_of(rules), names_on(rules, place.page)

    def spelt(match: re.Match[str]) -> str:
        id_ = match[0]
        if [id_] == _own_factors(rules, place):
            return "Factor"
        if id_ in names:
            return f"[{names[id_]}]"
        if id_ not in index.cells or not (
            spot := index.spot_on(id_, place.page) or index.spot(id_)
        ):
            return id_
        page = f"{spot.page.id} " * (spot.page.id != place.page)
        is_plain = _usual_cells(spot.page, spot.line, place) == [id_]
        column = f"Column ({spot.column.number}) " * (not is_plain)
        return f"{page}{column}Line ({spot.line.number})"

    typed = _NAME.sub(spelt, formula).replace(" ** ", "^").replace(" * ", " x ")
    typed = typed.replace(" == ", " = ").replace(" != ", " <> ")
    try:
        return typed if parse(in_ids(rules, place, typed)) == parse(formula) else ""
    except RuleError:
        return ""


def in_ids(rules: Ruleset, place: Place, typed: str) -> str:
    """The formula that was typed. Raises `RuleError` in the words of the blank."""
    typed = " ".join(typed.split()).removeprefix("=")
    if grouped := re.search(
        r"(?<![\d.,$])\d{1,3},\d{3}(?![\d]|,\d{3})", re.sub(r"\[.*?\]", "", typed)
    ):
        remedy = f"Write ${grouped[0]} for one amount, or put a space between two."
        raise _refuse(f"{grouped[0]} could be one number or two", remedy)
    words, shared = [], ("", "")
    for token in _TOKEN.finditer(typed):
        if token["line"] or token["line_bare"] or token["alone"]:
            named = (token["page"] or "", _column_in(token, "before") or _column_in(token, "after"))
            # In "Column (1) Lines (5) - (6)", the column is that of both.
            if token["word"]:
                shared = named if token["word"].casefold() == "lines" else ("", "")
            words.append(_lines(rules, place, token, *(named if any(named) else shared)))
        else:
            words.append(_other(rules, place, token))
    formula = re.sub(r"(?<=\() | (?=[),])", "", " ".join(words))
    if not formula:
        raise _refuse("there is no formula", HOW)
    if formula.count("(") != formula.count(")"):
        raise _refuse("its brackets do not pair up", "Close each one that is opened.")
    try:
        tree = parse(formula)
    except RuleError as error:
        if isinstance(error.__context__, SyntaxError):
            raise _refuse("a sign or an amount is missing", HOW) from None
        raise _refuse(error.faults[0].cause, HOW) from None
    if any(name not in (*_FUNCTIONS, *index_of(rules).functions) for name in tree.names("call")):
        raise _refuse("a sign is missing before a bracket", "To multiply, type x.")
    return formula


def _refuse(cause: str, remedy: str) -> RuleError:
    return RuleError(Fault("", cause, remedy))


def _column_in(token: re.Match[str], group: str) -> str:
    return token[group] or token[f"{group}_bare"] or ""


def _own_factors(rules: Ruleset, place: Place) -> list[str]:
    line = rules.pages[place.page].lines.get(place.line)
    return list(line.factors.values()) if line else []


def _other(rules: Ruleset, place: Place, token: re.Match[str]) -> str:
    word = token[0].casefold()
    if token["caption"] is not None:
        if id_ := id_named(rules, place.page, token["caption"]):
            return id_
        known = names_on(rules, place.page).values()
        remedy = suggest(token["caption"], known, "Add it first, or correct its name.")
        raise _refuse(f"no factor or table is called “{token['caption'][:80]}”", remedy)
    if (column := _column_in(token, "own")) and place.line:
        page = rules.pages[place.page]
        return _cell(page, page.lines[place.line].number, column, place)
    if digits := token["number"]:
        scale = _SCALES.get((token["scale"] or "").casefold(), 0)
        return (
            f"{Decimal(digits.replace(',', '')).scaleb(scale):f}"
            if scale
            else digits.replace(",", "_")
        )
    if function := (token["function"] or "").casefold():
        return ("max" if function[0] == "g" else "min") + "(" if " " in function else f"{function}("
    if word == "factor":
        if len(own := _own_factors(rules, place)) == 1:
            return own[0]
        cause = f"this line has {'several factors' if own else 'no factor'}"
        raise _refuse(cause, "Name one in square brackets.")
    if word in _SIGNS:
        return _SIGNS[word]
    raise _refuse(f"“{token[0][:40]}” is not a line, a number or a sign", HOW)


def _lines(rules: Ruleset, place: Place, token: re.Match[str], named: str, column: str) -> str:
    """The cell of one line, or the sum of a stretch of them."""
    pages = {page_key(id_): page for id_, page in rules.pages.items()}
    if not (page := pages.get(page_key(named or place.page))):
        raise _refuse(f"there is no page {named.strip().upper()}", "Correct it.")
    first = _cell(page, token["line"] or token["line_bare"] or token["alone"], column, place)
    if token["last"]:
        return f"lines({first}, {_cell(page, token['last'], column, place)})"
    if token["stretch"]:
        raise _refuse("the sum has no last line", "Write it as in Sum of Lines (1) through (4).")
    return first


def _cell(page: Page, number: str, column: str, place: Place) -> str:
    if not (line := page.lines_by_number.get(bare_number(number.casefold()))):
        raise _refuse(f"{page.id} has no line ({number})", "Add the line, or correct its number.")
    numbers = {
        each.number: line.cells[id_] for id_, each in page.columns.items() if id_ in line.cells
    }
    cells = [numbers.get(column, "")] if column else _usual_cells(page, line, place)
    if len(cells) > 1:
        remedy = f"Say which, as in Column ({next(iter(numbers))}) Line ({number})."
        raise _refuse(f"line ({number}) has amounts in several columns", remedy)
    own = page.id == place.page and line.id == place.line and line.cells.get(place.column)
    if own and cells in ([], [own]):
        raise _refuse("an amount cannot be worked from itself", "Name another line or column.")
    if not any(cells):
        where = f" in column ({column})" * bool(column)
        raise _refuse(f"line ({number}) has no amount{where}", "Name another line or column.")
    return cells[0]


def _usual_cells(page: Page, line: Line, place: Place) -> list[str]:
    """What a line's number alone may mean: its cell in the formula's own column, or any other."""
    column = place.column if page.id == place.page else ""
    if line.id != place.line and column in line.cells:
        return [line.cells[column]]
    return [cell for other, cell in line.cells.items() if other != column]

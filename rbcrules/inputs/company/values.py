"""Reads the names and values of one file, and checks them against the vocabulary."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain, count
from typing import Any, NamedTuple

from rbcrules.errors import Advice, CompanyError, refusal
from rbcrules.inputs.company import amounts
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.amounts import (
    is_blank,
    parse_amount,
    parse_flag,
    parse_text,
    plain_text,
)
from rbcrules.inputs.company.blocks import Block, Contents, Entry
from rbcrules.inputs.company.digits import DOTTED, is_shortened
from rbcrules.inputs.company.estimates import PARTS, Part, part_named
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.memos import CEDED_MULTIPLE, MEMOS
from rbcrules.inputs.company.names import Address, Vocabulary, squash
from rbcrules.inputs.company.scales import split_unit
from rbcrules.inputs.company.units import SCALES, check_units
from rbcrules.inputs.company.years import year_named, year_of_title
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.parts import ACTION_LEVELS

_YEARS = range(1990, 2200)
_CODE_DIGITS = 5
# What a file may say of how its amounts are to be held against each other, with each one's unit.
SETTINGS = {"prefer": "text", "rounded_to": "count"}
GIVEN_TWICE = (
    "Keep one, or add them up. If they are for different companies or years, say which under the "
    "heading company or year."
)
_UNKNOWN_NAME = Advice("`rbcrules template`", "template") + (
    " lists the names. An input of your own proposal needs that proposal named "
    "in the rules. A remark belongs under the heading Notes."
)


class Identity(NamedTuple):
    company: str = ""
    naic_code: str = ""
    year: int | None = None


class Found(NamedTuple):
    """A block's amounts, and what is needed to say where each was read."""

    amounts: dict[str, Any]
    positions: Mapping[str, int]
    value_at: Callable[[int], str]
    notices: Sequence[Notice] = ()


class Places(Mapping[str, str]):
    """Works out a place only when it is asked for."""

    def __init__(self, parts: Sequence[Found]) -> None:
        self._parts = parts

    def __getitem__(self, key: str) -> str:
        for part in self._parts:
            if key in part.amounts:
                return part.value_at(part.positions[key])
        raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(part.amounts for part in self._parts)

    def __len__(self) -> int:
        return sum(len(part.amounts) for part in self._parts)


class _Slot(NamedTuple):
    """Where a name's value goes. The unit is empty while the rules are not known."""

    key: str
    unit: str = ""
    error: CompanyError | None = None
    label: str = ""


class ValueParser:
    def __init__(
        self,
        contents: Contents,
        vocabulary: Vocabulary,
        faults: Faults,
        units: str | None = None,
    ) -> None:
        self.faults = faults
        self.scale = SCALES[units or "dollars"]
        self._vocabulary, self._contents = vocabulary, contents
        self._slots: dict[tuple[str, int | None], _Slot] = {}
        self._headers: dict[tuple[int, int | None], tuple[list[_Slot], dict[str, int]]] = {}
        self._mark = amounts.decimal_mark_of(contents.punctuated(), semicolons=contents.semicolons)
        years = (e.value for block in contents.blocks for e in block.identity if e.name == "year")
        year = next(filter(None, map(year_named, years)), None)
        check_units(contents, partial(self._describe, year=year), units, faults)

    def identity(self, entries: Sequence[Entry]) -> Identity:
        found: dict[str, str] = {}
        for name, value, place in entries:
            if not is_blank(value):
                with self.faults.at(place):
                    text = identity_text(name, value)
                    if found.setdefault(name, text) != text:
                        cause = f"{name} is given twice: {quoted(found[name])} and {quoted(text)}"
                        raise refusal(cause, "Give each company its own row or column.")
        year = int(found["year"]) if "year" in found else None
        return Identity(found.get("company", ""), found.get("naic_code", ""), year)

    def amounts(self, block: Block, year: int | None) -> Found:
        slots, positions = self._header(block, year)
        found: dict[str, Any] = {}
        scale, shortened = self.scale, []
        is_plain = scale == 1 and self._mark == "."
        longest = 16 - len(str(scale))
        for position, (key, unit, error, _), value in zip(count(), slots, block.values):
            # Most cells of a large file are whole dollars, dollars and cents, or blank.
            if (
                unit == "dollars"
                and type(value) is str
                and len(value) < longest
                and value.isdecimal()
            ):
                found[key] = float(value) * scale
            elif unit == "dollars" and is_plain and (number := amounts.usual_amount(value)):
                found[key] = number
            elif key and not is_blank(value):
                if error:
                    self.faults.add_error(block.name_at(position), error)
                    continue
                try:
                    if unit == "text":
                        found[key] = parse_text(value)
                        continue
                    found[key] = self.value(value, unit) if unit else self._of_any_unit(value)
                    if unit != "factor" and is_shortened(value):
                        shortened.append(position)
                except CompanyError as wrong:
                    cause, remedy = wrong.faults[0][1:]
                    place = block.value_at(position)
                    named = place.endswith(block.names[position])
                    self.faults.add(place if named else f"{place} ({key[:60]})", cause, remedy)
        for position in block.doubtful:
            self._check_lost_zero(block, position, year)
        notices = [self._shortened(block, shortened)] if shortened else []
        return Found(found, positions, block.value_at, [*block.notices, *notices])

    def _shortened(self, block: Block, positions: Sequence[int]) -> Notice:
        others = f", like {len(positions) - 1:,} more," if positions[1:] else ""
        message = (
            f"{quoted(block.values[positions[0]])}{others} may have lost digits, as when Excel "
            "saves a CSV. Format the cells as Number and save it again, or give the .xlsx."
        )
        return self.faults.notice("digits-lost", block.value_at(positions[0]), message)

    def _describe(self, name: str, year: int | None) -> tuple[bool, str]:
        """Whether a name may be that of a dollar amount, and the unit that it ends in."""
        slot = self._slot(name, year)
        return bool(slot.key) and slot.unit in ("dollars", "") and not slot.error, slot.label

    @cached_property
    def year_in_title(self) -> list[Notice]:
        """For a company with no year, a notice of the title that seems to give it."""
        for place, title in self._contents.titles.items():
            if year := year_of_title(title):
                message = (
                    f"{quoted(title)} is a title, so the file has no year. If its figures are for "
                    f"{year}, add a row or column named year."
                )
                return [self.faults.notice("year-missing", place, message)]
        return []

    @cached_property
    def _shows_point(self) -> bool:
        return amounts.shows_decimal_point(self._contents.punctuated())

    def _header(self, block: Block, year: int | None) -> tuple[list[_Slot], dict[str, int]]:
        """The rows of a wide file share one list of names, which is checked once."""
        if (id(block.names), year) not in self._headers:
            slots = [self._slot(name, year) for name in block.names]
            first: dict[str, int] = {}
            for position, (key, _, error, _) in enumerate(slots):
                if key and not error and first.setdefault(key, position) != position:
                    cause = f"{key} is given twice, first at {block.name_at(first[key])}"
                    self.faults.add(block.name_at(position), cause, GIVEN_TWICE)
            self._headers[id(block.names), year] = slots, first
        return self._headers[id(block.names), year]

    def _slot(self, name: str, year: int | None) -> _Slot:
        if (name, year) not in self._slots:
            try:
                self._slots[name, year] = self._resolve(name, year)
            except CompanyError as error:
                self._slots[name, year] = _Slot(name or "?", error=error.with_traceback(None))
        return self._slots[name, year]

    def _resolve(self, name: str, year: int | None) -> _Slot:
        vocabulary = self._vocabulary
        if name in vocabulary.units:
            return _Slot(name, vocabulary.units[name])
        if (named := part_named(name)) and not vocabulary.cell_named(name):
            return self._estimate_part(named, year)
        if address := parse_address(name):
            return _Slot(
                str(address), vocabulary.units.get(vocabulary.locate(address, year) or "", "")
            )
        if cell := vocabulary.cell_named(plain_text(name)):
            return _Slot(cell, vocabulary.units[cell])
        if role_of(name) in (*IDENTITY, "notes", "unit"):
            return _Slot("")
        if setting := next((key for key in SETTINGS if squash(key) == squash(name)), None):
            return _Slot(setting, SETTINGS[setting])
        bare, label = split_unit(name)
        if label and (slot := self._slot(bare, year)).key and slot.unit == "dollars":
            return slot._replace(label=label)
        raise self._unknown(name)

    def _estimate_part(self, named: Part, year: int | None) -> _Slot:
        slot = self._resolve(named.input, year)
        is_memo = slot.key in (*MEMOS, *SETTINGS) and slot.key != CEDED_MULTIPLE
        if not slot.key or is_memo or slot.unit == "level" or part_named(slot.key):
            cause = f"{quoted(named.input)} is not an input of the formula, so it has no estimate"
            raise refusal(cause, "Give it as it is, or leave it out.")
        return slot._replace(
            key=str(Part(slot.key, named.part)), unit=PARTS[named.part] or slot.unit
        )

    def _unknown(self, name: str) -> CompanyError:
        if not name:
            return refusal("A value has no name", "Name it, or remove it.")
        if role_of(name) == "value":
            return refusal(
                f"{quoted(name)} has no column of names beside it", 'Add one, headed "name".'
            )
        if ":" in name and name.casefold().startswith(("lr", ":")):
            return refusal(
                f"{quoted(name)} is not an address", "Give page, line and column, as LR025:1:1."
            )
        known = [*self._vocabulary.units, *IDENTITY, *self._vocabulary.schedules]
        if cell := self._vocabulary.captioned(name):
            remedy = f"Did you mean {cell}? Amounts are named by id or address, not by caption."
        else:
            remedy = self.faults.nearest(name, known, _UNKNOWN_NAME)
        return refusal(f"{quoted(name)} is not a known name", remedy)

    def value(self, value: object, unit: str) -> float | bool:
        if unit == "flag":
            return parse_flag(value)
        if unit == "level" and isinstance(value, str) and not amounts.looks_like_amount(value):
            return float(ACTION_LEVELS.index(parse_choice(value, ACTION_LEVELS)))
        number = parse_amount(value, self._mark, percent=unit in ("factor", "ratio")) or 0.0
        if unit == "dollars" and self.scale != 1:
            return amounts.scaled(number, self.scale)
        # Neither dollars nor counts have three decimals, so the point may part thousands.
        is_whole = unit in ("dollars", "count") and self._mark == "." and isinstance(value, str)
        if is_whole and DOTTED.fullmatch(str(value)) and not self._shows_point:
            cause = (
                f"{quoted(value)} could have a decimal point or a thousands separator, "
                "and the file does not show which"
            )
            raise refusal(cause, "Write amounts with no thousands separators, as 310000 or 310.5.")
        return number

    def _of_any_unit(self, value: object) -> float | bool:
        """At an address in a file whose filing year is not known yet."""
        if amounts.is_flag_word(value):
            return parse_flag(value)
        number = self.value(value, "count")
        if number and self.scale != 1:
            cause = (
                "Without the file's year the unit of this line is not known, so it cannot be scaled"
            )
            raise refusal(cause, "Add the year to the file, or name the cell by its id.")
        return number

    def _check_lost_zero(self, block: Block, position: int, year: int | None) -> None:
        if address := parse_address(block.names[position]):
            twin = Address(address.page, f"{address.line}0", address.column)
            if self._slot(str(twin), year).unit:
                cause = f"Line {address.line} may be line {twin.line}, whose zero Excel drops"
                remedy = f"Write Line {address.line} or Line {twin.line} in the cell."
                self.faults.add(block.name_at(position), cause, remedy)


def parse_choice(value: object, choices: Sequence[str]) -> str:
    typed = squash(plain_text(parse_text(value)))
    for choice in choices:
        if squash(choice) == typed:
            return choice
    raise refusal(f"{quoted(value)} is not a choice", f"Enter one of {', '.join(choices)}.")


def identity_text(name: str, value: object) -> str:
    """A `company`, `naic_code` or `year` as it is kept."""
    return _IDENTITY_READERS[name](value)


def _naic_code(value: object) -> str:
    code = plain_text(parse_text(value))
    digits = code.removesuffix(".00").removesuffix(".0").replace(",", "")
    return digits.zfill(_CODE_DIGITS) if digits.isdecimal() else code


def _year(value: object) -> str:
    digits = _naic_code(value).lstrip("0")
    digits = digits if digits.isdecimal() else str(year_named(value))
    if len(digits) != 4 or not digits.isdecimal() or int(digits) not in _YEARS:
        raise refusal(
            f"{quoted(value)} is not a year", "Give the year-end as four digits, as 2025."
        )
    return digits


_IDENTITY_READERS = {"company": parse_text, "naic_code": _naic_code, "year": _year}

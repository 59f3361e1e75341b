"""Puts a file's blocks and schedule rows together into companies."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from attrs import Factory, define

from rbcrules.common.display import listed
from rbcrules.inputs.company.blocks import Block, Contents
from rbcrules.inputs.company.estimates import take_estimates
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.names import squash
from rbcrules.inputs.company.record import Company, ScheduleRow
from rbcrules.inputs.company.schedules.notices import rows_read, table_notices
from rbcrules.inputs.company.schedules.owners import owner_columns, rows_by_owner
from rbcrules.inputs.company.schedules.rows import read_rows
from rbcrules.inputs.company.schedules.table import ScheduleTable
from rbcrules.inputs.company.units import SCALES
from rbcrules.inputs.company.values import GIVEN_TWICE, Identity, Places, ValueParser, parse_choice
from rbcrules.rules.model.notice import Notice

_TOTALS = ("total", "totals", "subtotal", "grandtotal")
_SAY_WHOSE = "Say whose it is with a company or naic_code, and a year if there are several."


@define(eq=False)
class _Draft:
    identity: Identity
    blocks: list[Block] = Factory(list)
    schedules: dict[str, list[ScheduleRow]] = Factory(dict)
    notices: list[Notice] = Factory(list)


def _comparable(identity: Identity) -> Identity:
    return identity._replace(company=" ".join(identity.company.casefold().split()))


def _is_named(identity: Identity) -> bool:
    return bool(identity.company or identity.naic_code)


def _vagueness(identity: Identity, block: Block) -> tuple[bool, bool]:
    """Amounts with no year wait until all of their company's years are known."""
    if not _is_named(identity):
        return True, not identity.year
    return False, not identity.year and any(role_of(name) not in IDENTITY for name in block.names)


def _label(identity: Identity) -> str:
    return quoted(" ".join(str(part) for part in identity if part))


class CompanyBuilder:
    """The companies of one file."""

    def __init__(self, blocks: Sequence[Block], parser: ValueParser) -> None:
        self._parser = parser
        self._drafts: list[_Draft] = []
        self._by_name_or_code: dict[str, list[_Draft]] = defaultdict(list)
        identified = [(parser.identity(block.identity), block) for block in blocks]
        named_tables = {block.table for identity, block in identified if _is_named(identity)}
        # Blocks that say whose they are go first, so that the others can find their company.
        order = {id(block): (not _is_named(who), at) for at, (who, block) in enumerate(identified)}
        identified.sort(key=lambda pair: _vagueness(*pair))
        for identity, block in identified:
            if len(blocks) > 1 and squash(identity.company) in _TOTALS:
                cause = f"{quoted(identity.company)} is a total, not a company"
                parser.faults.add(block.place, cause, "Remove it, or give it a name of its own.")
            elif _is_named(identity):
                self._place(identity, block)
            elif not named_tables and block.table is not None:
                self._join(self._open(), identity, block)
            elif not named_tables or (
                (block.table is None or block.table not in named_tables) and self._matches(identity)
            ):
                self._place(identity, block)
            else:
                cause = "These amounts belong to none of the file's companies"
                parser.faults.add(block.place, cause, _SAY_WHOSE)
        self._drafts.sort(key=lambda draft: min(order[id(block)] for block in draft.blocks))

    def add_schedules(self, contents: Contents, parser: ValueParser) -> None:
        """Gives each row, which may come from another file, to the company that it names."""
        for table in contents.tables:
            if table.large and table.rows and not self._drafts:
                self._open()
            self._add_table(table, parser)
        for draft in self._drafts:
            draft.notices += contents.notices

    def _add_table(
        self, table: ScheduleTable, parser: ValueParser, holder: _Draft | None = None
    ) -> None:
        """`holder` is the company inside whose entry the table stands, if any."""
        read = read_rows(table, parser)
        columns = [] if holder else owner_columns(table, [draft.identity for draft in self._drafts])
        positions: dict[_Draft, list[int]] = {}
        for owner, found in rows_by_owner(table, columns, parser).items():
            place = table.row_at(table.rows[found[0]].number)
            if draft := holder or self._owner(owner, place, parser.faults):
                positions.setdefault(draft, []).extend(found)
        notices = list(table_notices(read, columns, parser))
        for draft, found in positions.items():
            rows = [read.rows[at] for at in sorted(found)]
            draft.schedules.setdefault(table.schedule, []).extend(rows)
            draft.notices += [rows_read(table, rows, parser), *notices] if table.large else notices

    def _owner(self, owner: Identity, place: str, faults: Faults) -> _Draft | None:
        matches = self._matches(owner)
        if not matches and len(self._drafts) == 1 and not any(self._drafts[0].identity[:2]):
            matches = self._matches(Identity(year=owner.year))
        if len(matches) == 1:
            return matches[0]
        if matches:
            faults.add(place, "The row fits several companies", _SAY_WHOSE)
        elif self._drafts:
            names = (draft.identity.company for draft in self._drafts)
            remedy = faults.nearest(owner.company, names, "Match the company file.")
            faults.add(place, f"There is no company {_label(owner)}", remedy)
        return None

    def companies(self, *, allow_empty: bool = False) -> list[Company]:
        faults = self._parser.faults
        companies = [self._company(draft) for draft in self._drafts]
        if not allow_empty and not faults.found:
            _refuse_empty(companies, self._drafts, faults)
        faults.raise_any()
        return companies

    def _matches(self, identity: Identity) -> list[_Draft]:
        """The companies that share a name or code with this one, and contradict it in nothing."""
        wanted = _comparable(identity)
        near = self._drafts
        if _is_named(wanted):
            keys = filter(None, wanted[:2])
            near = list(dict.fromkeys(d for key in keys for d in self._by_name_or_code[str(key)]))
        return [
            draft
            for draft in near
            if all(
                not a or not b or a == b
                for a, b in zip(wanted, _comparable(draft.identity), strict=True)
            )
        ]

    def _place(self, identity: Identity, block: Block) -> None:
        matches = self._matches(identity)
        if len(matches) > 1:
            self._parser.faults.add(block.place, "These amounts fit several companies", _SAY_WHOSE)
        else:
            self._join(matches[0] if matches else self._open(), identity, block)

    def _open(self) -> _Draft:
        self._drafts.append(_Draft(Identity()))
        return self._drafts[-1]

    def _join(self, draft: _Draft, identity: Identity, block: Block) -> None:
        for other in draft.blocks:
            if block.table is not None and other.table is block.table:
                cause = (
                    f"The company {_label(draft.identity)} is given twice, first at {other.place}"
                )
                self._parser.faults.add(
                    block.place, cause, "Keep one, or tell them apart by name or year."
                )
                return
        for old, new in zip(draft.identity[:2], _comparable(identity)[:2], strict=True):
            if new and not old:
                self._by_name_or_code[str(new)].append(draft)
        known = draft.identity
        draft.identity = Identity(
            known.company or identity.company,
            known.naic_code or identity.naic_code,
            known.year or identity.year,
        )
        draft.blocks.append(block)
        for table in block.tables:
            self._add_table(table, self._parser, draft)

    def _company(self, draft: _Draft) -> Company:
        parser = self._parser
        parts = [parser.amounts(block, draft.identity.year) for block in draft.blocks]
        places = Places(parts)
        amounts = parts[0].amounts if len(parts) == 1 else {}
        for part in parts if len(parts) > 1 else ():
            for key in (key for key in part.amounts if key in amounts):
                cause = f"{key} is given twice, first at {places[key]}"
                parser.faults.add(Places([part])[key], cause, GIVEN_TWICE)
            amounts.update(part.amounts)
        estimates = take_estimates(amounts, places, parser.faults)
        return Company(
            *draft.identity,
            amounts=amounts,
            estimates=estimates,
            schedules={name: tuple(rows) for name, rows in draft.schedules.items()},
            rounded_to=max(parser.scale, _setting("rounded_to", amounts, places, parser) or 1),
            prefer=_setting("prefer", amounts, places, parser),
            source=parser.faults.source,
            places=places,
            notices=(
                *draft.notices,
                *(() if draft.identity.year else parser.year_in_title),
                *(notice for part in parts for notice in part.notices),
            ),
        )


def _setting(name: str, amounts: dict[str, Any], places: Places, parser: ValueParser) -> Any:
    """The value of one of the file's settings, which is taken out of its amounts."""
    if name not in amounts:
        return None
    place, value = places[name], amounts.pop(name)
    if name == "prefer":
        with parser.faults.at(place):
            return parse_choice(value, ("detail", "totals"))
    elif value in SCALES.values():
        return value
    else:
        units = listed([f"{scale}" for scale in SCALES.values()], 9)
        parser.faults.add(place, f"{value:g} is not a unit", f"The units are {units}.")
    return None


def _refuse_empty(companies: list[Company], drafts: list[_Draft], faults: Faults) -> None:
    pairs = zip(companies, drafts, strict=True)
    empty = [draft for c, draft in pairs if not (c.amounts or c.schedules or c.estimates)]
    if len(empty) == len(companies):
        faults.add("", "The file holds no amounts", "Enter the company's figures and save it.")
        return
    for draft in empty:
        cause = f"The company {_label(draft.identity)} has no amounts"
        faults.add(draft.blocks[0].place, cause, "Enter its figures, or remove it.")

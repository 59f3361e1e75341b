"""Calculates columns of amounts, for as many companies as fit in memory."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rbcrules.engine.column_blocks import BlockWork, Where, notices_of_row, work_block
from rbcrules.engine.result import resolve_cell
from rbcrules.engine.run import Prefer
from rbcrules.errors import CompanyError, Fault, RbcError, RbcWarning, suggest
from rbcrules.inputs.company.addresses import parse_address
from rbcrules.inputs.company.amounts import is_blank, parse_amount
from rbcrules.inputs.company.frames import index_names
from rbcrules.inputs.company.headings import IDENTITY, role_of
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.rules.formula.array_arithmetic import collapsed
from rbcrules.rules.formula.parser import LARGEST_NUMBER
from rbcrules.rules.formula.recording import Traits
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.notice import is_prominent
from rbcrules.rules.model.ruleset import Ruleset

Floats = NDArray[np.float64]
# Small enough that the columns in use stay in the processor's cache.
ROWS_AT_A_TIME = 32_768
_LARGEST_BITS = np.float64(LARGEST_NUMBER).view(np.uint64)
_NOT_AMOUNTS = (*IDENTITY, "notes")


def calculate_columns(
    table: Any, rules: Ruleset, outputs: Sequence[str], prefer: Prefer, *, is_chosen: bool = True
) -> dict[str, Floats]:
    """Rules that the caller has not chosen are warned of, if a row is of another year."""
    wanted = {name: resolve_cell(name, rules) for name in outputs}
    cells = set(wanted.values())
    # Whatever rests on the ACL is refused with it.
    cells |= {"acl"} & graph_of(rules).beneath(*cells)
    raw = _columns(table)
    size = _common_length(raw)
    identity = {role_of(name): raw.pop(name) for name in list(raw) if role_of(name) in _NOT_AMOUNTS}
    names = identity.get("company", identity.get("naic_code"))

    def where(row: int, key: str) -> str:
        company = "" if names is None else f" ({names[row]})"
        return f"row {row}{company}" + (f", {key}" if key else "")

    amounts = _amounts(raw, vocabulary(rules), where)
    results = {name: np.empty(size) for name in wanted}
    years = _floats(identity["year"], "year", "count", where) if "year" in identity else None
    traits, seen = dict.fromkeys(amounts, Traits()), dict[str, _Seen]()
    for year, rows in _chunks(years, size):

        def where_in_block(row: int, key: str, rows: Any = rows) -> str:
            return where(_position(rows, row), key)

        work = BlockWork(rules, year, tuple(sorted(cells)), prefer)
        columns = {key: column[rows] for key, column in amounts.items()}
        # A trait once lost stays lost, so that few recordings are needed.
        traits = {key: _traits(columns[key], key, where_in_block, traits[key]) for key in columns}
        block = work_block(work, columns, traits, where_in_block)
        for name, cell in wanted.items():
            results[name][rows] = block.values[work.cells.index(cell)]
        for code, mask in block.notices.items():
            if (mask := collapsed(mask)) is not False:
                count = len(next(iter(columns.values()), ()))
                first = seen.get(code) or _Seen(work, _position(rows, int(np.argmax(mask))), 0)
                found = int(np.count_nonzero(np.broadcast_to(mask, count)))
                seen[code] = first._replace(rows=first.rows + found)
    lines = []
    if not is_chosen and years is not None and (abs(years - rules.year) > 0).any():
        lines.append(
            f"other-year: Every row is worked under the latest rules, {rules.spec}, whatever its "
            "year. Name the rules, or use `calculate` to work each under its own year's."
        )
    _warn(rules, seen, amounts, where, lines)
    return results


class _Seen(NamedTuple):
    """The `first` row that has a notice, and how many `rows` have it."""

    work: BlockWork
    first: int
    rows: int


def _warn(
    rules: Ruleset,
    seen: Mapping[str, _Seen],
    amounts: Mapping[str, Floats],
    where: Where,
    opening: Sequence[str],
) -> None:
    lines = [*opening]
    lines += [f"{n.code}: {n.message}" for n in rules.notices if is_prominent(n)]
    for code, (work, first, rows) in seen.items():
        given = {key: float(column[first]) for key, column in amounts.items()}
        who = where(first, "") + (f" and {rows - 1:,} more" if rows > 1 else "")
        found = notices_of_row(work, given, where)
        lines += [f"{code}, {who}: {notice.message}" for notice in found if notice.code == code]
    if lines:
        warnings.warn("\n".join(lines), RbcWarning, stacklevel=4)


def _position(rows: Any, row: int) -> int:
    """Where a block's row is in the whole table."""
    return int(rows.start + row if isinstance(rows, slice) else rows[row])


def _columns(table: Any) -> dict[str, NDArray[Any]]:
    """pandas and polars frames both list their `columns` and give each by name."""
    if not isinstance(table, Mapping) and not hasattr(table, "columns"):
        cause = f"a {type(table).__name__} is not a table of companies"
        raise CompanyError(
            Fault("", cause, "Pass a mapping of arrays, or a pandas or polars frame.")
        )
    years = [n for n in index_names(table) if role_of(str(n)) == "year" and n not in table.columns]
    table = table.reset_index(years) if years else table
    names = list(table if isinstance(table, Mapping) else table.columns)
    if repeated := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise CompanyError(Fault(str(repeated[0]), "this column is given twice", "Keep one."))
    return {str(name): _array(table[name]) for name in names}


def _array(column: Any) -> NDArray[Any]:
    if isinstance(column, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(column), np.nan, column.data.astype(object))
    # A list that mixes text and numbers would otherwise become all text.
    return (
        np.array(column, dtype=object) if isinstance(column, list | tuple) else np.asarray(column)
    )


def _common_length(columns: Mapping[str, NDArray[Any]]) -> int:
    size = next((len(column) for column in columns.values() if column.ndim), 0)
    for name, column in columns.items():
        if column.shape != (size,):
            cause = f"its shape is {column.shape}, where the table has {size:,} rows"
            raise CompanyError(Fault(name, cause, "Give every column one value for each company."))
    return size


def _amounts(
    columns: Mapping[str, NDArray[Any]], known: Vocabulary, where: Where
) -> dict[str, Floats]:
    amounts, faults = {}, []
    for name, column in columns.items():
        address = parse_address(name)
        key = str(address) if address else known.cell_named(name)
        if known.schedule_named(name):
            remedy = "Pass companies with schedules to `calculate`, one or a list of them."
            faults.append(Fault(name, "a schedule cannot be a column", remedy))
        elif key is None:
            remedy = suggest(name, known.units, "Correct or drop the column.")
            faults.append(Fault(name, "no ruleset has this name", remedy))
        elif key in amounts:
            faults.append(Fault(name, f"{key} is given twice", "Keep one of the columns."))
        else:
            amounts[key] = _floats(column, name, known.units.get(key, "dollars"), where)
    if faults:
        raise CompanyError(*faults)
    return amounts


def _floats(column: NDArray[Any], name: str, unit: str, where: Where) -> Floats:
    if column.dtype.kind in "fiub":
        floats = column.astype(np.float64, copy=False)
    else:
        floats = np.empty(len(column))
        for row, value in enumerate(column.tolist()):
            try:
                floats[row] = _float(value)
            except RbcError as error:
                raise CompanyError(error.faults[0]._replace(place=where(row, name))) from None
    if unit == "flag" and (odd := np.flatnonzero(_is_not_a_flag(floats))).size:
        cause = f"{floats[odd[0]]:g} is not a yes or no"
        raise CompanyError(Fault(where(int(odd[0]), name), cause, "Give true or false, or 1 or 0."))
    return floats


def _traits(floats: Floats, name: str, where: Where, before: Traits) -> Traits:
    """Those of `before` that these rows have too. A number too large for an amount is refused."""
    # Read as integers, the bits of a negative number or a NaN exceed those of any amount.
    is_known = is_positive = bool(floats.view(np.uint64).max(initial=0) <= _LARGEST_BITS)
    if not is_known:
        least, most = floats.min(initial=0), floats.max(initial=0)
        is_known = bool(least >= -LARGEST_NUMBER and most <= LARGEST_NUMBER)
        is_positive = bool(least == 0)
    if not is_known and (enormous := np.abs(floats) > LARGEST_NUMBER).any():
        row = int(enormous.argmax())
        cause = f"{floats[row]} is not an amount"
        raise CompanyError(Fault(where(row, name), cause, "Correct it."))
    # Asked here, while the column is still in the processor's cache.
    is_whole = before.whole and is_known and bool((np.rint(floats) == floats).all())
    return Traits(before.known and is_known, before.positive and is_positive, is_whole)


def _is_not_a_flag(floats: Floats) -> Any:
    return (floats != 0) & (floats != 1) & ~np.isnan(floats)


def _float(value: Any) -> float:
    if isinstance(value, float | bool):
        return float(value)
    amount = None if type(value).__name__ == "NAType" or is_blank(value) else parse_amount(value)
    return np.nan if amount is None else amount


def _chunks(years: Floats | None, size: int) -> Iterator[tuple[int | None, Any]]:
    """Rows that share a year, a few at a time."""
    if years is None:
        for start in range(0, size, ROWS_AT_A_TIME):
            yield None, slice(start, start + ROWS_AT_A_TIME)
        return
    _traits(years, "year", lambda row, _: f"row {row}, year", Traits())
    years = np.nan_to_num(years, nan=0)
    for year in np.unique(years):
        rows = np.flatnonzero(years == year)
        if year != int(year):
            raise CompanyError(
                Fault(f"row {rows[0]}, year", f"{year} is not a year", "Correct it.")
            )
        for start in range(0, len(rows), ROWS_AT_A_TIME):
            yield int(year) or None, rows[start : start + ROWS_AT_A_TIME]

"""Adds, changes and removes factors and tier tables, and puts them on lines."""

from decimal import Decimal

from rbcrules.common.regex import regex
from rbcrules.errors import RuleError
from rbcrules.rules.authoring.blank import numbering
from rbcrules.rules.authoring.blank.formulas import Place, in_ids
from rbcrules.rules.authoring.blank.lines import own_cell, write_formula
from rbcrules.rules.authoring.blank.page import OpenPage, named, out_of_date, refuse
from rbcrules.rules.model.parts import Band
from rbcrules.rules.model.wording import verbatim

# Stands, among the factors that a line may take, for a new one of its own.
OWN = "+"
_FACTOR = regex(r"(-?(?:[0-9]{1,9}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})) ?(%?)")
_AMOUNT = regex(r"\$?([0-9]{1,3}(?:,[0-9]{3}){1,5}|[0-9]{1,15})")


def digits_of(typed: str, *earlier: str) -> str:
    """A factor that was typed, perhaps as a percentage, where the `earlier` ones have stood.

    One that equals the first of those is printed as that was, and a percentage has its places.
    """
    if not (match := _FACTOR.fullmatch(typed.strip().replace("−", "-"))):
        raise refuse(f"“{typed[:40]}” is not a factor", "Write it as 0.0125, or as 1.25%.")
    value = Decimal(match[1]).scaleb(-2 if match[2] else 0)
    if same := [digits for digits in earlier if Decimal(digits) == value]:
        return same[0]
    places = len(earlier[0].partition(".")[2]) if earlier and match[2] else 0
    return f"{value:.{max(places, len(f'{value:f}'.partition('.')[2]))}f}"


def set_factor(page: OpenPage, id_: str, _: str, typed: str) -> None:
    """Nothing typed brings back the factor of the rules."""
    was = page.as_it_was("factor", id_)
    earlier = [was.value] if was else []
    value = digits_of(typed.strip() or "".join(earlier), *earlier)
    if Decimal(value) != Decimal(page.get("factor", id_).value) or not was or value == was.value:
        page.set("factor", id_, value=value)


def add_factor(page: OpenPage, _: str, __: str, caption: str) -> None:
    page.new("factor", caption, value="0", caption=verbatim(named(caption)))


def add_tiers(page: OpenPage, _: str, __: str, caption: str) -> None:
    """A new table has the bands of the page's first, and no factors yet."""
    model = next((t for t in page.parts["tiers"].values() if t.unit == "dollars"), None)
    ceilings = [band.up_to for band in model.bands] if model else [250e6, None]
    bands = tuple(Band(ceiling, "0") for ceiling in ceilings)
    page.new("tiers", f"{caption} tiers", caption=named(caption), bands=bands)


def set_band_factor(page: OpenPage, id_: str, at: str, typed: str) -> None:
    bands, n = _bands(page, id_, at)
    was = page.as_it_was("tiers", id_)
    earlier = [band.factor for band in was.bands[n : n + 1]] if was else []
    bands[n] = bands[n]._replace(factor=digits_of(typed.strip() or "".join(earlier), *earlier))
    page.set("tiers", id_, bands=tuple(bands))


def set_band_ceiling(page: OpenPage, id_: str, at: str, typed: str) -> None:
    bands, n = _bands(page, id_, at)
    if not (match := _AMOUNT.fullmatch(typed.strip())):
        raise refuse(f"“{typed[:40]}” is not an amount", "Write it as 250,000,000, or as 250m.")
    ceiling = float(match[1].replace(",", ""))
    ceilings = [0.0, *(band.up_to or float("inf") for band in bands), 0.0]
    if not ceilings[n] < ceiling < ceilings[n + 2]:
        raise refuse("The bands must rise", "Give an amount between those of its neighbours.")
    bands[n] = bands[n]._replace(up_to=ceiling)
    page.set("tiers", id_, bands=tuple(bands))


def add_band(page: OpenPage, id_: str, _: str, __: str) -> None:
    """Parts the last band in two, which changes no charge until a factor is typed."""
    *bands, last = page.get("tiers", id_).bands
    ceiling = 2 * bands[-1].up_to if bands else 250e6
    page.set("tiers", id_, bands=(*bands, Band(ceiling, last.factor), last))


def remove_band(page: OpenPage, id_: str, at: str, _: str) -> None:
    bands, n = _bands(page, id_, at)
    if len(bands) == 1:
        raise refuse("A table needs a band", "Remove the table instead.")
    del bands[n]
    page.set("tiers", id_, bands=(*bands[:-1], bands[-1]._replace(up_to=None)))


def remove(page: OpenPage, id_: str, _: str, __: str) -> None:
    kind = "tiers" if id_ in page.parts["tiers"] else "factor"
    del page.parts[kind][page.get(kind, id_).id]
    page.refuse_if_used(id_)


def put_on_line(page: OpenPage, id_: str, column: str, factor: str) -> None:
    """Applies a factor or tier table to a line's amount, or with neither takes it off the line.

    The product goes in the column of requirements, unless that has a formula of its own.
    """
    line, earlier = page.get("line", id_), page.get("line", id_).factors.get(column, "")
    amount = line.cells.get(column)
    if not amount or (factor not in ("", OWN, *page.index.factors, *page.index.tiers)):
        raise out_of_date()
    if factor == OWN:
        factor = page.new("factor", f"{id_}_factor", value="0")
    page.place(id_, "factors", column, factor)

    def product(by: str) -> str:
        return f"tiered({amount}, {by})" if by in page.index.tiers else f"{amount} * {by}"

    columns = numbering.in_order(page, "column")
    later = columns[columns.index(column) + 1 :]
    result = next((c for c in later if page.get("column", c).suffix), later[-1] if later else "")
    cell = page.parts["cell"].get(line.cells.get(result, ""))
    is_free = result not in line.cells or (cell and cell.formula in ("0", product(earlier)))
    if factor and result and is_free:
        write_formula(page, own_cell(page, id_, result), product(factor))
    if earlier == f"{id_}_factor" and earlier != factor:
        held = page.parts["factor"].pop(earlier, None)
        try:
            page.refuse_if_used(earlier)
        except RuleError:
            page.parts["factor"] |= {earlier: held} if held else {}


def add_check(page: OpenPage, _: str, __: str, message: str) -> None:
    page.new("check", f"check {message}", holds="1", message=verbatim(named(message, "message")))


def set_condition(page: OpenPage, id_: str, _: str, typed: str) -> None:
    page.set("check", id_, holds=in_ids(page.rules, Place(page.page.id), typed))


def _bands(page: OpenPage, id_: str, at: str) -> tuple[list[Band], int]:
    bands = list(page.get("tiers", id_).bands)
    if at not in map(str, range(len(bands))):
        raise out_of_date()
    return bands, int(at)

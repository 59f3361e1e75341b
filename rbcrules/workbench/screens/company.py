"""Company: open one, see what was read and what is missing, and correct it."""

from collections.abc import Mapping

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.units import SCALES
from rbcrules.inputs.statement.record import Progress
from rbcrules.workbench import corrections
from rbcrules.workbench.choices import filing_year, one_of, open_filer
from rbcrules.workbench.screens.inputs import MOST_ROWS_TO_EDIT, Inputs
from rbcrules.workbench.screens.parts import Action, Context, Upload, compared, noting_faults
from rbcrules.workbench.tabs import Work
from rbcrules.workbench.templating import address

_EXAMPLES = {"insurer": "insurer.toml", "statement": "statement.pdf"}


def screen(work: Work, query: Mapping[str, str]) -> Context:
    context: Context = {
        "years": shipped.years(),
        "year": filing_year(work),
        "result": None,
        "inputs": None,
    }
    if not work.filer or query.get("view") == "open":
        return context
    with noting_faults(context):
        company = work.filer.company
        if company.amounts or company.schedules or company.estimates or work.filer.unread:
            context["result"] = compared(work, [str(filing_year(work))]).base
    inputs = Inputs(work, context["result"], query)
    return context | {"inputs": inputs}


def _open_file(work: Work, _: str, file: str, data: bytes, progress: Progress) -> tuple[Work, str]:
    work, schedule = corrections.with_file(work, file, data, progress)
    return _after_reading(work, schedule)


def _add_rows(work: Work, schedule: str, file: str, data: bytes, _: Progress) -> tuple[Work, str]:
    work = corrections.with_schedule_file(work, schedule, file, data)
    return _after_reading(work, schedule)


def _after_reading(work: Work, view: str) -> tuple[Work, str]:
    """The units were chosen for that file, and must not scale the next one unseen."""
    return evolve(work, units=""), address("company", view=view)


def _open_example(work: Work, _: str, example: str) -> Work:
    name = one_of(example, _EXAMPLES)
    data, in_dollars = (shipped.examples() / name).read_bytes(), evolve(work, units="")
    return corrections.with_file(in_dollars, name, data, lambda done, total: None)[0]


def _begin_totals(work: Work, _: str, __: str) -> Work:
    return corrections.with_companies(work, [Company(year=shipped.years()[-2])])


def _go_back(work: Work, _: str, __: str) -> Work:
    return evolve(work, filers=work.replaced, replaced=work.filers, chosen=0)


def _choose(work: Work, _: str, place: str) -> Work:
    return evolve(work, chosen=one_of(place, {str(at): at for at in range(len(work.filers))}))


def _set_units(work: Work, _: str, units: str) -> Work:
    return evolve(work, units=one_of(units, {name: name for name in ("", *SCALES)}))


def _set_prefer(work: Work, _: str, prefer: str) -> Work:
    one_of(prefer, dict.fromkeys(("", "detail", "totals")))
    return evolve(work, prefer="detail" if prefer == "detail" else "totals" if prefer else None)


def _type(work: Work, name: str, text: str) -> Work:
    return corrections.with_typed(work, name, text.strip())


def _type_in_row(work: Work, name: str, text: str) -> Work:
    """`name` is SCHEDULE.ROW.FIELD. With no field the row goes, and with no row they all do."""
    schedule, place, field = [*name.split("."), "", ""][:3]
    if not place:
        return corrections.with_rows(work, schedule, [])
    rows = [*corrections.typed_rows(open_filer(work), schedule), {}]
    row = one_of(place, {str(at): row for at, row in enumerate(rows[: MOST_ROWS_TO_EDIT + 1])})
    if field:
        row[field] = text.strip()
    else:
        row.clear()
    return corrections.with_rows(work, schedule, rows)


ACTIONS: dict[str, Action] = {
    "example": _open_example,
    "totals": _begin_totals,
    "go-back": _go_back,
    "company": _choose,
    "units": _set_units,
    "prefer": _set_prefer,
    "input": _type,
    "row": _type_in_row,
}
UPLOADS: dict[str, Upload] = {"company": _open_file, "schedule": _add_rows}

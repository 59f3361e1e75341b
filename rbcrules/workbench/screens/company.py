"""Company: open one, see what was read and what is missing, and correct it."""

from collections.abc import Mapping
from contextlib import suppress

from attrs import evolve

from rbcrules.analysis.impact import is_unknown
from rbcrules.catalog import shipped
from rbcrules.common.grid import Figure, Range
from rbcrules.documents.excel import listing
from rbcrules.engine.engine import calculate_all
from rbcrules.engine.result import Result
from rbcrules.errors import RbcError, refusal
from rbcrules.inputs.case import Set
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.company.units import SCALES
from rbcrules.inputs.statement.record import Progress
from rbcrules.workbench import corrections, opening, ownership, saving, typed
from rbcrules.workbench.choices import alternative, filing_year, one_of, open_filer, specs
from rbcrules.workbench.screens.inputs import MOST_ROWS_TO_EDIT, Inputs
from rbcrules.workbench.screens.parts import Action, Context, Upload, compared, noting_faults
from rbcrules.workbench.templating import address
from rbcrules.workbench.work import Work

_EXAMPLES = {"insurer": "insurer.toml", "statement": "statement.pdf"}


def screen(work: Work, query: Mapping[str, str]) -> Context:
    context: Context = {
        "years": shipped.years(),
        "year": filing_year(work),
        "result": None,
        "inputs": None,
        "saved": None,
        "is_unknown": is_unknown,
        "before_tie": _before_tie,
        "before_rows": None,
    }
    if not work.filer or query.get("view") == "open":
        with noting_faults(context):
            context["saved"] = saving.listed()
        return context
    company, others = work.filer.company, list[Result]()
    with noting_faults(context, work=work):
        if company.amounts or company.schedules or company.estimates or work.filer.unread:
            context["result"], others = _results(work)
    if (read := work.filer.rows_read) and context["result"] is not None:
        with suppress(RbcError):
            rules = context["result"].rules
            context["before_rows"] = calculate_all(
                [ownership.whole(work, evolve(work.filer, case=read.before))], rules
            )[0]
    inputs = Inputs(work, context["result"], others, query)
    return context | {
        "inputs": inputs,
        "other": others[1] if others else None,
        "parents": ownership.possible_parents(work),
        "parent": ownership.parent_of(work, work.filer),
        "owned": ownership.owned_by(work, work.filer),
    }


def _results(work: Work) -> tuple[Result, list[Result]]:
    """Under the company's own year, and then on each side of what is ticked, if that works."""
    year, both = str(filing_year(work)), []
    with suppress(RbcError):
        if alternative(work):
            both = list(compared(work, specs(work)).results)
    if both and both[0].rules.spec == year:
        return both[0], both
    return compared(work, [year]).base, both


def _before_tie(result: Result) -> Figure:
    """The ACL from the estimates alone."""
    assert result.estimate
    low, central, high = result.estimate.before_tie
    return Figure(central, is_estimate=True, range=Range(low, high))


def _open_file(
    work: Work, schedule: str, file: str, data: bytes, progress: Progress
) -> tuple[Work, str]:
    return _after_reading(opening.with_file(work, file, data, progress, schedule))


def _add_rows(work: Work, schedule: str, file: str, data: bytes, _: Progress) -> tuple[Work, str]:
    return _after_reading(opening.with_schedule_file(work, schedule, file, data))


def _after_reading(work: Work) -> tuple[Work, str]:
    """The units were chosen for that file, and must not scale the next one unseen."""
    read = open_filer(work).rows_read
    return evolve(work, units=""), address("company", view=read and read.schedule)


def _open_example(work: Work, _: str, example: str) -> Work:
    name = one_of(example, _EXAMPLES)
    data = (shipped.examples() / name).read_bytes()
    return opening.with_companies(work, opening.read_as(work, name, data, f"the example {example}"))


def _begin_totals(work: Work, _: str, __: str) -> Work:
    return opening.with_companies(work, [Company(year=shipped.years()[-2])])


def _close(work: Work, _: str, __: str) -> Work:
    filers = tuple(filer for filer in work.filers if filer is not open_filer(work))
    return evolve(work, filers=filers, chosen=max(work.chosen - 1, 0))


def _choose(work: Work, _: str, place: str) -> Work:
    return evolve(work, chosen=one_of(place, {str(at): at for at in range(len(work.filers))}))


def _set_parent(work: Work, _: str, key: str) -> Work:
    one_of(key, {"": "", **ownership.possible_parents(work)})
    return ownership.with_parent(work, key)


def _set_units(work: Work, _: str, units: str) -> Work:
    return evolve(work, units=one_of(units, {name: name for name in ("", *SCALES)}))


def _set_prefer(work: Work, _: str, prefer: str) -> Work:
    one_of(prefer, dict.fromkeys(("", "detail", "totals")))
    return corrections.with_changes(work, [Set("prefer", prefer)])


def _type(work: Work, name: str, text: str) -> Work:
    """With a pasted column, `name` lists the fields from the one that it was pasted into."""
    names, texts = name.split(","), typed.column(text) if typed.is_pasted(text) else [text]
    if len(texts) > len(names):
        cause = f"{len(texts):,} amounts were pasted, and there is room for {len(names):,}"
        raise refusal(cause, "Paste them higher up, or copy fewer.")
    return corrections.with_all_typed(work, dict(zip(names, texts, strict=False)))


def _type_in_row(work: Work, name: str, text: str) -> Work:
    """`name` is SCHEDULE.ROW.FIELD. With no field the row goes, and with no row they all do.

    A pasted block fills the rows and columns from that field on.
    """
    schedule, place, field = [*name.split("."), "", ""][:3]
    if not place:
        return corrections.with_rows(work, schedule, [])
    rows = list(corrections.typed_rows(open_filer(work), schedule))
    at = one_of(place, {str(at): at for at in range(min(len(rows), MOST_ROWS_TO_EDIT) + 1)})
    if not field:
        return corrections.with_rows(work, schedule, [*rows[:at], *rows[at + 1 :]])
    fields = one_of(schedule, listing.entered_fields(corrections.rulesets_in_use(work)))
    names = [each.name for each in fields]
    names = names[one_of(field, {name: at for at, name in enumerate(names)}) :]
    block = typed.block(text) if typed.is_pasted(text) else [[text.strip()]]
    if max(map(len, block)) > len(names) or at + len(block) >= MOST_ROWS_TO_EDIT + (
        len(block) == 1
    ):
        cause = "What was pasted has more rows or columns than there is room for"
        raise refusal(cause, "Save it as a file with its headings, and drop that here.")
    rows += [{} for _ in block]
    for row, cells in zip(rows[at:], block, strict=False):
        row.update(zip(names, cells, strict=False))
    return corrections.with_rows(work, schedule, rows)


ACTIONS: dict[str, Action] = {
    "example": _open_example,
    "totals": _begin_totals,
    "close": _close,
    "company": _choose,
    "parent": _set_parent,
    "units": _set_units,
    "prefer": _set_prefer,
    "input": _type,
    "row": _type_in_row,
}
UPLOADS: dict[str, Upload] = {"company": _open_file, "schedule": _add_rows}

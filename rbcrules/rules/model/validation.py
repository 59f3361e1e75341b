"""What must be true of a ruleset after patching."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

from rbcrules.errors import Fault, RuleError, suggest
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.formula.tree import BUILT_INS, UNRESERVED
from rbcrules.rules.model import limits, parts
from rbcrules.rules.model.graph import RuleFault, graph_of, reach
from rbcrules.rules.model.index import Index, index_of
from rbcrules.rules.model.ruleset import Page, Ruleset
from rbcrules.rules.model.wording import REFERENCE, Wording

MOST_PRINTED_ROWS = 50
_RESERVED = ("company", "naic_code", "year", *(BUILT_INS.keys() - set(UNRESERVED)))
_SHARED_KINDS = (
    "cell",
    "factor",
    "tiers",
    "matrix",
    "function",
    "lookup",
    "schedule",
    "field",
    "check",
)
_WORDED = {
    "line": ("caption", "source", "heading"),
    "cell": ("caption", "source"),
    "paragraph": ("text",),
    "footnote": ("text",),
    "reading": ("text",),
    "check": ("message", "remedy"),
}


def find_faults(rules: Ruleset) -> list[RuleFault]:
    index = index_of(rules)
    # Formulas and texts are read through the layout, so it has to be sound first.
    faults = list(islice(_layout(rules, index), limits.FAULTS)) or graph_of(rules).faults
    texts = (fault for page in rules.pages.values() for fault in _texts(rules, page))
    return faults or list(islice(texts, limits.FAULTS))


def _layout(rules: Ruleset, index: Index) -> Iterator[RuleFault]:
    yield from _names(index)
    yield from _formula(rules, index)
    factors = {*index.factors, *index.tiers}
    for page in rules.pages.values():
        yield from _faults_alone(page)
        named = _named_on(page)
        is_complete = named.cells <= index.cells.keys() and named.factors <= factors
        for check in (*(() if is_complete else (_lines, _cells)), _tables, _functions, _taxes):
            yield from check(page, index)
        yield from _schedules(page, index)
        for matrix in page.matrices.values():
            yield from _matrix(page, matrix, index)


class _Named(NamedTuple):
    """A page's `own` ids without their underscores, and what it needs of the ruleset.

    Its texts' `references` have the parts that make them.
    """

    own: list[str]
    cells: frozenset[str]
    factors: frozenset[str]
    references: dict[str, list[str]]


# Rulesets share most of their pages, so what depends on a page alone is worked out once.
@lru_cache(maxsize=256)
def _faults_alone(page: Page) -> list[RuleFault]:
    return [*_numbers(page), *_columns(page), *_factors(page), *_checks(page)]


@lru_cache(maxsize=256)
def _named_on(page: Page) -> _Named:
    lines, references = page.lines.values(), dict[str, list[str]]()
    for kind, attributes in _WORDED.items():
        for part in page.parts_of(kind).values():
            for text in (getattr(part, attribute) for attribute in attributes):
                for found in REFERENCE.finditer(text) if "{" in text else ():
                    references.setdefault(found[0], []).append(part.id)
    cells = (id_ for cell in page.cells.values() for id_ in (*cell.needs, *cell.not_detail))
    return _Named(
        [id_.replace("_", "") for kind in _SHARED_KINDS for id_ in page.parts_of(kind)],
        frozenset([*cells, *(id_ for line in lines for id_ in line.cells.values())]),
        frozenset(id_ for line in lines for id_ in line.factors.values()),
        references,
    )


def _fault(page: Page, ids: tuple[str, ...], cause: str, remedy: str) -> RuleFault:
    return RuleFault(ids, Fault(f"{page.id} {ids[0]}", cause, remedy))


def _names(index: Index) -> Iterator[RuleFault]:
    # Company files ignore underscores, so two ids may not differ by those alone.
    seen = {name.replace("_", ""): f"the reserved name {name}" for name in _RESERVED}
    every = [*seen, *(key for page in index.pages.values() for key in _named_on(page).own)]
    for page in index.pages.values() if len(set(every)) < len(every) else ():
        for kind in _SHARED_KINDS:
            for id_ in page.parts_of(kind):
                if (key := id_.replace("_", "")) in seen:
                    yield _fault(page, (id_,), f"this id clashes with {seen[key]}", "Rename it.")
                seen[key] = f"the {kind} {id_} of {page.id}"


def _formula(rules: Ruleset, index: Index) -> Iterator[RuleFault]:
    """Faults against what the formula says of itself: its page ids, and the cells of a result."""
    formula = rules.formula
    for page in rules.pages.values():
        if not page.id.startswith(prefix := formula.page_prefix):
            cause = f"the pages of the {formula.title} formula begin with {prefix}"
            yield RuleFault((page.id,), Fault(page.id, cause, f"Name it {prefix}{page.id[2:]}."))
    for id_ in dict.fromkeys([*formula.essential_cells, *formula.headlines]):
        if id_ not in index.cells:
            cause = f"every result needs the cell {id_}"
            yield RuleFault((id_,), Fault("", cause, "Keep it, and change its formula instead."))


def _numbers(page: Page) -> Iterator[RuleFault]:
    for kind in ("line", "column"):
        numbered = defaultdict(list)
        for part in page.parts_of(kind).values():
            numbered[parts.bare_number(part.number)].append(part.id)
        for number, ids in numbered.items():
            if len(ids) > 1:
                cause = f"{' and '.join(ids)} are both {kind} ({number})"
                fault = Fault(f"{page.id} {ids[-1]}", cause, "Renumber one of them.")
                yield RuleFault((*reversed(ids), page.id), fault, numbered=kind)


def _missing(page: Page, owner: str, what: str, id_: str, known: list[str]) -> RuleFault:
    cause = f"it refers to the {what} {id_}, which does not exist"
    return _fault(page, (owner, id_), cause, suggest(id_, known, "Define it, or correct the id."))


def _columns(page: Page) -> Iterator[RuleFault]:
    for part in page.columns.values():
        if part.within and part.within not in page.columns:
            yield _missing(page, part.id, "column", part.within, list(page.columns))
    for line in page.lines.values():
        for column in (*line.cells, *line.factors):
            if column not in page.columns:
                yield _missing(page, line.id, "column", column, list(page.columns))


def _lines(page: Page, index: Index) -> Iterator[RuleFault]:
    for line in page.lines.values():
        for cell in line.cells.values():
            if cell not in index.cells:
                yield _missing(page, line.id, "cell", cell, list(index.cells))
        for factor in line.factors.values():
            if factor not in index.factors and factor not in index.tiers:
                yield _missing(page, line.id, "factor", factor, [*index.factors, *index.tiers])


def _tables(page: Page, index: Index) -> Iterator[RuleFault]:
    for line in page.lines.values():
        if line.field and line.field not in index.fields:
            yield _missing(page, line.id, "field", line.field, list(index.fields))
    tables = [*index.tiers, *index.matrices]
    for paragraph in page.paragraphs.values():
        if paragraph.table and paragraph.table not in tables:
            yield _missing(page, paragraph.id, "table", paragraph.table, tables)


def _cells(page: Page, index: Index) -> Iterator[RuleFault]:
    for cell in page.cells.values():
        for other in (*cell.needs, *cell.not_detail):
            if other not in index.cells:
                yield _missing(page, cell.id, "cell", other, list(index.cells))


def _taxes(page: Page, index: Index) -> Iterator[RuleFault]:
    for tax in page.taxes.values():
        for cell in (cell for cell in (tax.id, tax.pretax) if cell not in index.cells):
            yield _missing(page, tax.id, "cell", cell, list(index.cells))


def _schedules(page: Page, index: Index) -> Iterator[RuleFault]:
    for field in page.fields.values():
        if field.formula and field.required:
            yield _fault(page, (field.id,), "a calculated field cannot be required", "Remove one.")
        if field.schedule not in index.schedules:
            yield _missing(page, field.id, "schedule", field.schedule, list(index.schedules))
        if field.type in ("choice", "designation") and not field.choices:
            yield _fault(page, (field.id,), "the field has no choices", "List them in `choices`.")
    for id_, schedule in page.schedules.items():
        fields = index.schedule(id_)
        for key in schedule.group:
            if key not in index.fields or not index.fields[key].is_text:
                yield _missing(page, id_, "text field", key, list(index.fields))
            elif (source := index.schedules.get(index.fields[key].schedule)) and source.group:
                yield _fault(page, (id_, key), f"{source.id} is grouped too", "Group its source.")
        if schedule.group and [f.type for f in fields.values() if f.is_entered] != ["text"]:
            cause = "a grouped schedule has one text field for its key, and the rest calculated"
            yield _fault(
                page, (id_, *(f.id for f in fields.values())), cause, "Correct its fields."
            )
        if schedule.order and (schedule.order not in fields or fields[schedule.order].is_text):
            yield _missing(page, id_, "field of figures", schedule.order, list(fields))
        if bool(schedule.repeat) != (0 < schedule.printed <= MOST_PRINTED_ROWS):
            remedy = f"Give both, and print from 1 to {MOST_PRINTED_ROWS} rows."
            yield _fault(page, (id_,), "`repeat` and `printed` do not agree", remedy)


def _functions(page: Page, index: Index) -> Iterator[RuleFault]:
    """A function that no cell calls is never linked, but is still printed."""

    @cache
    def called_by(name: str) -> list[str]:
        return [n for n in parse(index.functions[name].formula).names("call") if n in sizes]

    sizes = {id_: (len(each.parameters),) * 2 for id_, each in index.functions.items()}
    known = {**BUILT_INS, **sizes}
    for id_, function in page.functions.items():
        for call in (node for node in parse(function.formula).walk() if node.kind == "call"):
            if call.value not in known:
                yield _missing(page, id_, "function", call.value, list(known))
            elif not known[call.value][0] <= len(call.args) <= known[call.value][1]:
                cause = f"{call.value}() is given {len(call.args)} arguments"
                yield _fault(page, (id_, call.value), cause, "Give it as many as it takes.")
        if id_ in reach(called_by(id_), called_by):
            yield _fault(page, (id_,), "the function calls itself: a cycle", "Remove that call.")


def _checks(page: Page) -> Iterator[RuleFault]:
    for check in page.checks.values():
        if not check.holds:
            yield _fault(page, (check.id,), "the check has no condition", "Give one in `holds`.")
        for form, name in REFERENCE.findall(f"{check.message} {check.remedy}"):
            if form == "figure" and name not in check.figures:
                yield _missing(page, check.id, "figure", name, list(check.figures))


def _factors(page: Page) -> Iterator[RuleFault]:
    for factor in page.factors.values():
        value = float(factor.value)
        if factor.least is not None and value < factor.least:
            yield _fault(
                page, (factor.id,), f"{value} is too low", f"Use {factor.least:g} or more."
            )
        if factor.most is not None and value > factor.most:
            yield _fault(
                page, (factor.id,), f"{value} is too high", f"Use {factor.most:g} or less."
            )
    for tiers in page.tiers.values():
        ceilings = [band.up_to for band in tiers.bands]
        if not ceilings or ceilings[-1] is not None or None in ceilings[:-1]:
            remedy = "Give `up_to` for every tier but the last, which takes the rest."
            yield _fault(page, (tiers.id,), "the tiers do not cover every amount", remedy)
        elif any(low >= high for low, high in pairwise([0.0, *(c or 0.0 for c in ceilings[:-1])])):
            remedy = "Make each `up_to` larger than the one before, and the first above zero."
            yield _fault(page, (tiers.id,), "the tiers are not in ascending order", remedy)


def _matrix(page: Page, matrix: parts.Matrix, index: Index) -> Iterator[RuleFault]:
    risks = matrix.risks
    if len(risks) > limits.RISKS_IN_A_MATRIX:
        cause = f"a matrix has at most {limits.RISKS_IN_A_MATRIX} risks"
        yield _fault(page, (matrix.id,), cause, "Combine some of them.")
        return
    if len({*risks}) < len(risks):
        yield _fault(page, (matrix.id,), "a risk is listed twice", "List each once.")
        return
    entries = [[float(row == column) for column in risks] for row in risks]
    for pair in matrix.pairs:
        if len(pair) != 3 or len({*pair[:2]} & {*risks}) != 2 or pair[2] not in index.factors:
            remedy = "Give two of the matrix's risks, and the id of a factor."
            yield _fault(page, (matrix.id, *pair), f"{list(pair)} is not a correlation", remedy)
            return
        row, column = risks.index(pair[0]), risks.index(pair[1])
        entries[row][column] = entries[column][row] = float(index.factors[pair[2]].value)
    if not _is_positive_semidefinite(entries):
        stated = ", ".join(f"{id_} = {index.factors[id_].value}" for *_, id_ in matrix.pairs)
        yield _fault(
            page,
            (matrix.id, *(pair[2] for pair in matrix.pairs)),
            f"no risks can have these correlations at once, so the matrix is not valid ({stated})",
            "Keep each between -1 and 1, and the matrix positive semidefinite.",
        )


def _is_positive_semidefinite(matrix: list[list[float]]) -> bool:
    """By elimination, which spares a single calculation the import of numpy."""
    slack = 1e-9
    rows = [[x + slack * (i == j) for j, x in enumerate(row)] for i, row in enumerate(matrix)]
    while rows:
        (pivot, *top), *rest = rows
        if pivot <= 0:
            return False
        rows = [[x - r[0] * t / pivot for x, t in zip(r[1:], top, strict=True)] for r in rest]
    return True


def _texts(rules: Ruleset, page: Page) -> Iterator[RuleFault]:
    wording, length = Wording(rules, page.id), 0
    for reference, ids in _named_on(page).references.items():
        try:
            length += len(wording.text(reference)) * len(ids)
        except RuleError as error:
            cause, remedy = error.faults[0][1:]
            yield from (_fault(page, (i, *re.findall(r"\w+", cause)), cause, remedy) for i in ids)
        if length > limits.QUOTED_CHARACTERS:
            cause = f"the page's references come to over {limits.QUOTED_CHARACTERS:,} characters"
            yield _fault(page, (ids[-1],), cause, "Quote a long formula only once.")
            return

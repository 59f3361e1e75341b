"""Keeps the rows of a list from being added together when they are of several years or cases."""

from collections.abc import Sequence

from rbcrules.common.regex import regex
from rbcrules.inputs.company.faults import Faults, quoted
from rbcrules.inputs.company.headings import DATED, OWNED
from rbcrules.inputs.company.names import Vocabulary, squash
from rbcrules.inputs.company.sheets import Locator, Row
from rbcrules.inputs.company.tables.sheet_names import looks_like_company
from rbcrules.inputs.company.years import year_named
from rbcrules.rules.model.notice import Notice

_CASES = regex(r"scenario(?:name)?|case|run|quarter|(?:reporting)?period|currency")


def other_identity_columns(header: Row, body: Sequence[Row]) -> dict[str, int]:
    """Columns such as `As of` and `Legal entity`, where all that they hold is years or names."""
    found = {}
    for at in header.filled():
        heading = squash(header.text(at))
        if OWNED.fullmatch(heading):
            found["company"] = at
        elif DATED.fullmatch(heading):
            cells = {row.cell(at) for row in body if row.text(at)}
            if cells and all(map(year_named, cells)):
                found["year"] = at
    return found


def refuse_mixed_cases(header: Row, rows: Sequence[Row], locator: Locator, faults: Faults) -> None:
    """`rows` are one company's, and `header` has only the columns that are not otherwise read."""
    for at in (at for at in header.filled() if _CASES.fullmatch(squash(header.text(at)))):
        cases = list({squash(r.text(at)): r.text(at) for r in rows if r.text(at)}.values())
        if len(cases) > 1:
            cause = (
                f"Under {quoted(header.text(at))} are both {quoted(cases[0])} and "
                f"{quoted(cases[1])}, whose amounts would be put together"
            )
            remedy = "Head the column company to keep them apart, or Notes to join them."
            faults.add(locator.column(at), cause, remedy)


def check_sections(
    titles: Sequence[Row],
    within: Sequence[Row],
    locator: Locator,
    known: Vocabulary,
    faults: Faults,
) -> list[Notice]:
    """Looks for another year or company in the rows `within` a list that have no value."""
    lone = [(row, row.text(at[0])) for row in (*titles, *within) if len(at := row.filled()) == 1]
    years = {year: row for row, text in lone if (year := year_named(text))}
    if len(years) > 1 and (later := [row for row in years.values() if row in within]):
        cause = f"The list has sections for {' and '.join(map(str, years))}"
        faults.add(locator.row(later[-1].number), cause, "Give it a column headed year.")
    names = {text: row for row, text in lone if looks_like_company(text, known)}
    name, last = list(names.items())[-1] if names else ("", None)
    if len(names) > 1 and last and last in within:
        message = (
            f"The rows under {quoted(name)} were joined to those above. If they are another "
            "company's, give the list a column headed company."
        )
        return [faults.notice("sections-joined", locator.row(last.number), message, "prominent")]
    return []

"""The notices of one or many results: each kind once, and in a terminal only a few."""

from collections.abc import Callable, Iterator, Sequence
from textwrap import shorten
from typing import Literal

from rbcrules.common.display import listed
from rbcrules.common.regex import regex
from rbcrules.documents.blocks import Paragraph
from rbcrules.documents.figure_tables import paragraph
from rbcrules.engine.masks import pick
from rbcrules.engine.notices.batch_notice import BatchNotice
from rbcrules.engine.result import Result
from rbcrules.rules.model.notice import Notice, by_severity, is_background

# `routine` is for a terminal. `all` has every notice with the ids that a file uses, and `document`
# has every notice in the blank's captions.
Detail = Literal["routine", "all", "document"]
LINE = 77
MOST_LINES = 4
MOST_IN_BACKGROUND = 2
_SENTENCE_END = regex(r"(?<!\.[A-Z])\.(?= )")  # not that of U.S.


def distinct_notices(results: Sequence[Result]) -> dict[Notice, str]:
    """Each kind of notice once, with who has it where that is not everyone.

    For many companies it is worded for the first that has it, which spares wording them all.
    """
    by_outcome: dict[int, list[Result]] = {}
    for result in results:
        by_outcome.setdefault(id(result.outcome), []).append(result)
    companies = len({id(result.company) for result in results})
    # A company that has been changed is another object under the same name.
    is_one_company = len({result.name for result in results}) == 1 and bool(results[0].name)
    having: dict[Notice, dict[int, str]] = {}
    examples: set[Notice] = set()
    for group in by_outcome.values():
        everyone = {id(result.company): result.name for result in group}
        for finding in group[0].outcome.notices:
            mask = finding.items.any_of(finding.items)
            found = [result for result in group if pick(mask, result.row)]
            if found and (notice := finding.notice(found[0].row)):
                having.setdefault(notice, {}).update({id(r.company): r.name for r in found})
                if _may_differ(finding, notice, found):
                    examples.add(notice)
        for result in group:
            for notice in result.company.notices:
                having.setdefault(notice, {})[id(result.company)] = result.name
        for notice in group[0].rules.notices:
            having.setdefault(notice, {}).update(everyone)
    return {
        notice: ""
        if is_one_company
        else _who(list(having[notice].values()), companies, is_example=notice in examples)
        for notice in sorted(having, key=by_severity)
    }


def _may_differ(finding: BatchNotice, first: Notice, found: Sequence[Result]) -> bool:
    """Whether the words for the first of these companies may not be true of the rest."""
    is_uniform = all(mask is True for mask in finding.items.values()) and not first.dollars
    return len(found) > 1 and not (is_uniform and finding.notice(found[-1].row) == first)


def _who(names: list[str], companies: int, *, is_example: bool) -> str:
    if is_example:
        return f" ({len(names):,} companies, such as {names[0]})"
    if len(names) == companies:
        return ""
    return f" ({names[0]})" if len(names) == 1 else f" ({names[0]} and {len(names) - 1:,} more)"


def without_opening(notice: Notice) -> Notice:
    """The notice without its "Under RULESET, ", so that it can stand for several rulesets."""
    in_words = notice.in_words.removeprefix(notice.message.removesuffix(notice.statement))
    return Notice(
        notice.code, notice.statement, notice.severity, in_words=in_words, dollars=notice.dollars
    )


def joined(notices: dict[Notice, str]) -> Iterator[tuple[Notice, str]]:
    """What is said alike under several rulesets is said once, for them all."""
    alike: dict[tuple[Notice, str], list[Notice]] = {}
    for notice, who in notices.items():
        alike.setdefault((without_opening(notice), who), []).append(notice)
    for (shared, who), group in alike.items():
        for_all = Notice(
            *(shared.code, shared.message, shared.severity),
            ruleset=listed([notice.ruleset for notice in group]),
            names_ruleset=True,
            in_words=shared.in_words,
            dollars=shared.dollars,
        )
        yield for_all if len(group) > 1 else group[0], who


def _cut(words: str, width: int) -> str:
    """Ends with a whole sentence where that keeps most of what there is room for."""
    if len(words) <= width:
        return words
    end = max((found.end() for found in _SENTENCE_END.finditer(words, 0, width + 1)), default=0)
    return words[:end] if end > width // 2 else shorten(words, width, placeholder=" ...")


def brief_notices(
    results: Sequence[Result],
    detail: Detail = "routine",
    *,
    said: Callable[[Notice], bool] = lambda _: False,
) -> Iterator[Paragraph]:
    """Leaves out those that the document has `said` elsewhere."""
    notices = [pair for pair in joined(distinct_notices(results)) if not said(pair[0])]
    if detail == "routine":
        yield from _routine(notices)
        return
    for notice, who in notices:
        words = notice.message if detail == "all" else notice.in_words
        yield paragraph(
            f"{notice.code}{who}: {words}", "note" if is_background(notice) else "alert"
        )


def _routine(notices: Sequence[tuple[Notice, str]]) -> Iterator[Paragraph]:
    """Every warning, a line for each of two notices that bear on the figure, and one to close."""
    background: dict[str, tuple[Notice, str]] = {}
    for notice, who in notices:
        if is_background(notice):
            background.setdefault(notice.code, (notice, who))
        else:
            words = f"{notice.code}{who}: {notice.in_words}"
            # It ends with what the estimate means, and its length is bounded.
            is_whole = notice.code == "unreconciled"
            yield paragraph(words if is_whole else _cut(words, LINE * MOST_LINES), "alert")
    bearing = [pair for pair in background.values() if pair[0].dollars and not pair[1]]
    bearing += [background["assumed-zero"]] if "assumed-zero" in background else []
    # The sum of an export's rows is what a user holds against the statement.
    read = [background["schedule-read"]] if "schedule-read" in background else []
    for notice, who in (*read, *bearing[:MOST_IN_BACKGROUND]):
        del background[notice.code]
        yield paragraph(_cut(f"{notice.code}{who}: {notice.in_words}", LINE), "note")
    if notices:
        rest = f"Add --notices for all in full, with {listed(list(background))}."
        is_short = background and len(rest) <= LINE
        yield paragraph(rest if is_short else "Add --notices for every notice in full.", "note")

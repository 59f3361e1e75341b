"""The notices of one or many results: each kind once, and in a terminal only a few."""

from collections.abc import Callable, Iterator, Sequence
from textwrap import shorten
from typing import Literal

from rbcrules.common.display import listed
from rbcrules.common.regex import regex
from rbcrules.documents.blocks import Paragraph
from rbcrules.documents.figure_tables import paragraph
from rbcrules.engine.result import Result
from rbcrules.engine.shared_notices import distinct_notices
from rbcrules.rules.model.notice import Notice, is_background

# `routine` is for a terminal. `all` has every notice with the ids that a file uses, and `document`
# has every notice in the blank's captions.
Detail = Literal["routine", "all", "document"]
LINE = 77
MOST_LINES = 4
MOST_IN_BACKGROUND = 2
_SENTENCE_END = regex(r"(?<!\.[A-Z])\.(?= )")  # not that of U.S.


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
            is_whole = notice.code in ("unreconciled", "estimated")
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

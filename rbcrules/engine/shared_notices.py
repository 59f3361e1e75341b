"""The notices of many results, counted or listed once each without wording them all."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress
from operator import attrgetter
from typing import NamedTuple

from rbcrules.engine.masks import pick
from rbcrules.engine.notices.batch_notice import BatchNotice
from rbcrules.engine.outcome import Outcome
from rbcrules.engine.result import Result
from rbcrules.rules.model.notice import Notice, Severity, by_severity


class NoticeCount(NamedTuple):
    """How many companies have a notice of one code. `kind` is its code and severity, unworded."""

    companies: int
    first: Result
    kind: Notice

    @property
    def notice(self) -> Notice:
        """That of the first company, whose other notices are left unworded."""
        return min(self.first.notices_coded(self.kind.code), key=by_severity)


def count_notices(results: Sequence[Result]) -> dict[str, NoticeCount]:
    """By code, most urgent first. It reads a group's masks, and words no notice."""
    groups: dict[Outcome, list[Result]] = defaultdict(list)
    for result in results:
        groups[result.outcome].append(result)
    having: dict[Notice, list[Result]] = defaultdict(list)
    for outcome, members in groups.items():
        for finding in outcome.notices:
            mask = finding.items.any_of(finding.items)
            flags = [mask] * len(members) if isinstance(mask, bool) else mask[_rows(members)]
            having[_kind(finding.code, finding.severity)] += compress(members, flags)
    for result in results:
        for notice in (n for n in result.own_notices if n not in result.rules.notices):
            having[_kind(notice.code, notice.severity)].append(result)
    by_code: dict[str, tuple[Notice, list[Result]]] = {}
    for kind in sorted(filter(having.get, having), key=by_severity):
        by_code.setdefault(kind.code, (kind, []))[1].extend(having[kind])
    return {
        code: NoticeCount(len(set(map(id, found))), found[0], kind)
        for code, (kind, found) in by_code.items()
    }


def _kind(code: str, severity: Severity | None) -> Notice:
    """Notices are equal by code and message, so the message tells severities apart."""
    return Notice(code, severity or "", severity)


def _rows(results: Sequence[Result]) -> list[int]:
    return [result.row for result in results]


def distinct_notices(results: Sequence[Result]) -> dict[Notice, str]:
    """Each kind of notice once, with who has it where that is not everyone.

    For many companies it is worded for the first that has it, which spares wording them all.
    """
    by_outcome: dict[int, list[Result]] = {}
    for result in results:
        by_outcome.setdefault(id(result.outcome), []).append(result)
    companies = len({id(result.company) for result in results})
    # A company that has been changed is another object under the same name.
    is_one_company = len({result.dated_name for result in results}) == 1 and bool(results[0].name)
    spans_years = len({result.year for result in results}) > 1
    name = attrgetter("dated_name" if spans_years else "name")
    having: dict[Notice, dict[int, str]] = {}
    examples: set[Notice] = set()
    for group in by_outcome.values():
        for finding in group[0].outcome.notices:
            mask = finding.items.any_of(finding.items)
            found = [result for result in group if pick(mask, result.row)]
            if found and (notice := finding.notice(found[0].row)):
                having.setdefault(notice, {}).update({id(r.company): name(r) for r in found})
                if _may_differ(finding, notice, found):
                    examples.add(notice)
        for result in group:
            for notice in result.own_notices:
                having.setdefault(notice, {})[id(result.company)] = name(result)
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

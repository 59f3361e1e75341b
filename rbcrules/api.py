"""The functions that `rbcrules` offers. Each imports its command when it is called."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import Day, Rules, read_date, select
from rbcrules.catalog.workspace import choosing
from rbcrules.commands.shared import companies
from rbcrules.commands.shared.request import Request
from rbcrules.engine.frames import Columns, Item, Results
from rbcrules.errors import Fault, OutputError, RbcError, RbcWarning, SelectionError
from rbcrules.inputs.company.frames import Frame, is_frame
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.statement.record import Progress
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.ruleset import Ruleset

if TYPE_CHECKING:
    from rbcrules.analysis.bridge import Bridge
    from rbcrules.analysis.comparison import Comparison
    from rbcrules.analysis.explanation import Explanation
    from rbcrules.analysis.field_test import FieldTest
    from rbcrules.analysis.planning.changes import Changes
    from rbcrules.analysis.planning.marginal import Marginal
    from rbcrules.analysis.planning.plan import Plan
    from rbcrules.analysis.planning.solve import Solution
    from rbcrules.analysis.planning.whatif import WhatIf
    from rbcrules.analysis.proposal_impact import Impact
    from rbcrules.analysis.register_dates import Deadlines
    from rbcrules.analysis.register_table import Register
    from rbcrules.analysis.sweep import Sweep
    from rbcrules.documents.blocks import Document
    from rbcrules.documents.official.record import Official
    from rbcrules.engine.result import Result
    from rbcrules.revising.revision import Revision
    from rbcrules.rules.authoring.recording import Recorded
    from rbcrules.rules.changes.diff import Diff

Data = Mapping[str, Any]
FilePath = str | PathLike[str]
# A file or a folder, or several.
Files = FilePath | Sequence[FilePath]
# A file, a list of rows as mappings, or a data frame.
Schedule = FilePath | Sequence[Data] | Any
Many = Sequence[Data] | Sequence[FilePath] | Frame
# A company or its file, or a list of them.
Subsidiaries = Data | FilePath | Sequence[Data | FilePath] | None
Several = Rules | Sequence[Rules] | None
Prefer = Literal["detail", "totals"] | None


def proposal(name: FilePath) -> Proposal:
    """A shipped proposal by its id, or your own by the path of its TOML file."""
    shipped.refresh()
    return shipped.find_proposal(name if isinstance(name, str) else Path(name))


def proposals(*, since: Day = None) -> Register:
    """The register, with what a workspace adds to it. It is not a full list for any year.

    With `since`, only those to which something has happened on or after that day, latest first.
    """
    from rbcrules.analysis.register_table import Register
    from rbcrules.commands.proposals import listed

    return Register(listed(_request(since=since)))


def deadlines(*, as_of: Day = None) -> Deadlines:
    """The comment deadlines ahead, each a `day`, `proposal` and `event`. It has `to_ics()`."""
    from rbcrules.analysis.register_dates import deadlines_ahead

    return deadlines_ahead(proposals(), read_date(as_of))


def workspace(folder: FilePath) -> AbstractContextManager[None]:
    """A `with` block in which every function sees that workspace, as with RBCRULES_WORKSPACE."""
    return choosing(folder)


def record(
    proposal: FilePath,
    kind: str | None = None,
    *,
    body: str | None = None,
    date: Day = None,
    year: int | None = None,
    comments_due: Day = None,
    note: str | None = None,
    correct: int | None = None,
    withdraw: int | None = None,
    workspace: FilePath | None = None,
) -> Recorded:
    """The new entry in the workspace, with the proposal as it now stands and any `notices`.

    `proposal` is an id, or a file to enter as its latest version, and `year` is the year-end that
    it is for. `correct` is the number of an entry that this replaces. `withdraw` takes one back.
    """
    from rbcrules.commands.record import run

    event = {"kind": kind, "body": body, "date": date, "for": year, "comments_due": comments_due}
    with choosing(workspace):
        return run(
            _request(proposal=proposal, note=note, correct=correct, withdraw=withdraw, **event)
        )


def rulesets(*, as_of: Day = None, all: bool = False) -> list[Ruleset]:
    """The rules for each year-end shipped, oldest first. With `all`, each earlier version too."""
    from rbcrules.commands.rulesets import run

    return run(_request(as_of=as_of, all=all))


def read_companies(
    path: Files,
    *,
    rules: Rules | Sequence[Rules] = (),
    units: Literal["dollars", "thousands", "millions"] | None = None,
    schedules: Mapping[str, Schedule] | None = None,
    holdings: Schedule | None = None,
    treaties: Schedule | None = None,
    captives: Schedule | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
    estimates: bool = True,
) -> list[Company]:
    """The companies in an XLSX, CSV, TSV, TOML or JSON file, or an annual statement PDF.

    `path` may be a folder, or a list. A bad file among several is then named in an `RbcWarning`.
    Name `rules` if the file has inputs that only a proposal of your own defines. `schedules` gives,
    by name, each schedule that the file does not hold: a path, a list of mappings or a data frame.
    `holdings=X` is short for `schedules={"holdings": X}`, and so are `treaties` and `captives`.
    `encoding`, such as "windows-1251", is that of text files, where it should not be guessed.
    `progress` and `estimates` are as for `read_statement`.
    """
    named = [rules] if isinstance(rules, Ruleset | str | int) else rules
    short = {"holdings": holdings, "treaties": treaties, "captives": captives}
    given = [*(schedules or {}).items(), *short.items()]
    values = {"file": path, "units": units, "schedules": given, "encoding": encoding}
    ask = Request({**values, "estimates": estimates}, on_page=progress)
    found = companies.read_companies(ask, [*map(select, named)])
    _warn_of_left_out(ask)
    return found


def read_statement(
    path: FilePath, *, progress: Progress | None = None, estimates: bool = True
) -> Company:
    """The company in an annual statement PDF, with `filed_acl` and `filed_tac` beside its inputs.

    Its `origins` give the page, line and column of each amount, and its `notices` what a statement
    cannot give. `progress` is called with the pages looked at so far and the number of pages.
    What it lacks is estimated, unless `estimates` is false.
    """
    return companies.read_company(
        Request({"statement": path, "estimates": estimates}, on_page=progress)
    )


@overload
def calculate(
    company: Data,
    rules: Rules | None = None,
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Result: ...
@overload
def calculate(
    company: Many,
    rules: Rules | None = None,
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Results[Result]: ...
def calculate(
    company: Data | Many,
    rules: Rules | None = None,
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Result | Results[Result]:
    """A company's RBC, by default under the rules of its `year`, or else the latest.

    A plain mapping serves as a company, and a list or data frame of companies gives a list of
    results. So does a list of files and folders, less any bad one, which an `RbcWarning` names.
    Where a total and its detail disagree, `prefer` says which to use; without it that is
    an error. With `estimates` false, any that the company has are ignored.
    `subsidiaries` are the life insurers that it owns, each a company or its file.
    """
    from rbcrules.commands.calc import run

    ask = _request(
        company=company, rules=rules, prefer=prefer, estimates=estimates, subsidiaries=subsidiaries
    )
    return _as_given(ask, run(ask))


def calculate_many(
    columns: Any,
    rules: Rules = "latest",
    outputs: Sequence[str] = ("acl",),
    *,
    prefer: Prefer = None,
) -> Columns:
    """An array for each of `outputs`, from a mapping of arrays or a pandas or polars frame.

    NaN is a blank going in, and an unknown value coming out. One `RbcWarning` lists whatever
    `calculate` would give a prominent notice for.
    """
    from rbcrules.engine.columns import calculate_columns

    chosen = rules != "latest"
    found = calculate_columns(columns, select(rules), _names(outputs), prefer, is_chosen=chosen)
    return Columns(found, columns)


@overload
def compare(
    company: Data,
    base: Rules,
    *alternatives: Rules,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Comparison: ...
@overload
def compare(
    company: Many,
    base: Rules,
    *alternatives: Rules,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Results[Comparison]: ...
def compare(
    company: Data | Many,
    base: Rules,
    *alternatives: Rules,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Comparison | Results[Comparison]:
    """A company under `base` and each alternative, which may be written `+2025-13-L`.

    A list or data frame of companies gives a list of comparisons.
    """
    from rbcrules.commands.compare import named

    ask = _request(
        company=company,
        base=base,
        alternatives=alternatives,
        prefer=prefer,
        estimates=estimates,
        subsidiaries=subsidiaries,
    )
    return _as_given(ask, named(ask))


@overload
def impact(
    company: Data,
    rules: Rules | None = None,
    *,
    as_of: Day = None,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Impact: ...
@overload
def impact(
    company: Many,
    rules: Rules | None = None,
    *,
    as_of: Day = None,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Results[Impact]: ...
def impact(
    company: Data | Many,
    rules: Rules | None = None,
    *,
    as_of: Day = None,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Impact | Results[Impact]:
    """What each open or newly adopted proposal does to a company, largest first.

    The base is `rules`, by default those of its `year`. A list or data frame gives a list.
    """
    from rbcrules.commands.impact import run

    ask = _request(
        company=company,
        rules=rules,
        as_of=as_of,
        prefer=prefer,
        estimates=estimates,
        subsidiaries=subsidiaries,
    )
    return _as_given(ask, run(ask))


def field_test(
    companies: Many | FilePath,
    base: Rules,
    *alternatives: Rules,
    cells: Sequence[str] = (),
    prefer: Prefer = None,
    estimates: bool = True,
) -> FieldTest:
    """Anonymous `statistics` of five or more companies under each ruleset, with any `cells` too.

    The companies may be a list, a data frame, files or a folder.
    """
    from rbcrules.commands.compare import anonymous

    given = [companies] if isinstance(companies, str | PathLike) else companies
    options = {"cells": _names(cells), "prefer": prefer, "estimates": estimates}
    ask = _request(company=given, base=base, alternatives=alternatives, **options)
    found = anonymous(ask)
    _warn_of_left_out(ask)
    return found


def bridge(
    old: Data | FilePath, new: Data | FilePath, *, prefer: Prefer = None, estimates: bool = True
) -> Bridge:
    """Why a company's ratio moved between two years: `steps` that add up from `start` to `end`."""
    from rbcrules.commands.bridge import run

    return run(_request(company=[_one(old), _one(new)], prefer=prefer, estimates=estimates))[0]


def brief(
    *years: Data | FilePath,
    peers: Many | FilePath | None = None,
    as_of: Day = None,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Document:
    """Two pages for a board on one company, from one or more of its years, for `renderers.save`."""
    from rbcrules.commands.brief import run
    from rbcrules.documents.brief import brief_document

    if not years:
        raise SelectionError(Fault("", "there is no company", "Give one, or its file."))
    options = {"peers": peers, "as_of": as_of, "prefer": prefer, "estimates": estimates}
    found = run(
        ask := _request(company=list(map(_one, years)), subsidiaries=subsidiaries, **options)
    )
    _warn_of_left_out(ask)
    return brief_document(found)


def diff(old: Rules | Proposal | Path, new: Rules | Proposal | Path | None = None) -> Diff:
    """The changes between two rulesets or two proposals, or that one proposal makes to its base."""
    from rbcrules.commands.diff import run

    return run(_request(old=old, new=new))


def newsletter(old: Rules, new: Rules) -> Document:
    """The changes between two years in words: by proposal, what changed and why."""
    from rbcrules.documents.views.newsletter import newsletter

    return newsletter(diff(old, new))


def packet(
    *proposals: FilePath | Proposal,
    date: Day = None,
    body: str | None = None,
    official: FilePath | None = None,
    companies: Many | FilePath | None = None,
) -> Document:
    """The materials for a meeting: an agenda, then each proposal's form and redline.

    With `companies`, a last attachment has the proposals' impact on them, as in `field_test`.
    """
    from rbcrules.commands.packet import document, run

    given = {"date": date, "body": body, "official": official, "companies": companies}
    ask = _request(items=proposals, **{k: value for k, value in given.items() if value is not None})
    found = document(run(ask), ask)
    _warn_of_left_out(ask)
    return found


def template(
    rules: Several = None,
    *,
    proposal: FilePath | Proposal | None = None,
    format: Literal["xlsx", "csv"] = "xlsx",
) -> bytes:
    """A file to fill in with the inputs of `rules`, or only with what pricing `proposal` needs."""
    from rbcrules.commands.template import COMMAND

    if format not in COMMAND.formats:
        raise OutputError(Fault("", f"a template cannot be {format}", "Give xlsx or csv."))
    name = shipped.name_of(proposal) if isinstance(proposal, Proposal) else proposal
    ask = _request(rules=rules, **({} if name is None else {"for": os.fspath(name)}))
    return cast(bytes, COMMAND.makers(ask)[format]())


def explain(result: Result, cell: str, depth: int | None = None) -> Explanation:
    """The tree from a cell of a result down to its inputs and factors, `depth` levels deep."""
    from rbcrules.analysis import explanation
    from rbcrules.engine.result import Result

    _expect(result, Result, "calculate")
    return explanation.explain(result, cell, depth)


@overload
def sweep(
    company: Data,
    rules: Rules,
    name: str,
    values: str | Iterable[object],
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Sweep: ...
@overload
def sweep(
    company: Many,
    rules: Rules,
    name: str,
    values: str | Iterable[object],
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Results[Sweep]: ...
def sweep(
    company: Data | Many,
    rules: Rules,
    name: str,
    values: str | Iterable[object],
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Sweep | Results[Sweep]:
    """A company at each value of an option, factor or input: a list, or text such as `0:1:0.25`.

    A list or data frame of companies gives a list of sweeps.
    """
    from rbcrules.analysis.sweep_values import read_values
    from rbcrules.commands.sweep import sweep

    ask = _request(
        company=company, rules=rules, prefer=prefer, estimates=estimates, subsidiaries=subsidiaries
    )
    return _as_given(ask, sweep(ask, name, read_values(values)))


def whatif(
    company: Data,
    changes: Changes,
    rules: Several = None,
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Plan[WhatIf]:
    """A company before and after `changes`: texts such as `tac-=50e6`, or new values by name.

    The plan has a case for each of `rules`, by default those of the company's `year`.
    """
    from rbcrules.commands.whatif import run

    return run(
        _for_one(
            company=company,
            changes=changes,
            rules=rules,
            prefer=prefer,
            estimates=estimates,
            subsidiaries=subsidiaries,
        )
    )[0]


def solve(
    company: Data,
    target: str,
    value: float | str,
    vary: str | None = None,
    rules: Several = None,
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Plan[Solution]:
    """The amount of the input `vary`, or else of capital, at which the cell `target` is `value`.

    A ratio may be `"800%"` or `8`, and `"base"` is the figure under the first of `rules`. The plan
    has a case for each of them.
    """
    from rbcrules.commands.solve import run

    goal = {"target": target, "value": value, "vary": vary}
    return run(
        _for_one(
            company=company,
            rules=rules,
            prefer=prefer,
            estimates=estimates,
            subsidiaries=subsidiaries,
            **goal,
        )
    )[0]


def marginal(
    company: Data,
    rules: Several = None,
    *,
    prefer: Prefer = None,
    estimates: bool = True,
    subsidiaries: Subsidiaries = None,
) -> Plan[Marginal]:
    """The ACL that one more dollar of each input costs, and the ACL allocated to the risks.

    The plan has a case for each of `rules`.
    """
    from rbcrules.commands.marginal import run

    return run(
        _for_one(
            company=company,
            rules=rules,
            prefer=prefer,
            estimates=estimates,
            subsidiaries=subsidiaries,
        )
    )[0]


def redline(
    old: Rules | Proposal | Path,
    new: Rules | Proposal | Path | None = None,
    *,
    pages: Sequence[str] = (),
    full: bool = False,
    notes: bool = True,
    form: bool = False,
    attachment: str | int = "",
    draft_date: Day = None,
    official: Official | FilePath | None = None,
) -> Document:
    """The redline of one proposal, or between two rulesets or proposals, for `renderers.save`.

    `pages` narrows it to those named, and `full` prints edited pages whole. `notes` adds our
    readings, checks and grades, and `form` puts the NAIC's proposal form in front. `attachment`
    and `draft_date` head every page. `official` wording is printed in place of ours.
    """
    from rbcrules.commands.redline import run

    shown = {"pages": _names(pages), "full": full, "notes": notes, "form": form}
    heads = {"attachment": str(attachment), "draft_date": draft_date}
    return run(_request(old=old, new=new, official=official, **shown, **heads))


def rulebook(
    rules: Rules = "latest",
    *,
    pages: Sequence[str] = (),
    notes: bool = True,
    official: Official | FilePath | None = None,
) -> Document:
    """A ruleset's clean instructions and blanks, for `renderers.save`."""
    from rbcrules.commands.show import run

    return run(_request(rules=rules, pages=_names(pages), notes=notes, official=official))


def revise(
    proposal: Proposal | FilePath,
    edited: FilePath | None = None,
    *,
    base: str | int | None = None,
    accept: Sequence[int] | Mapping[int, str] = (),
    dismiss: Sequence[int] = (),
    official: Official | FilePath | None = None,
    against: FilePath | int | None = None,
) -> Revision:
    """A new version of a proposal: its `text`, to save beside it, and its open `questions`.

    Give its redline as `edited` in Word, with any `official` wording and old side (`against`) that
    it was made with. Or give another `base`. Or `accept` and `dismiss` questions by their numbers,
    from 1; a mapping gives each accepted factor a value.
    """
    from rbcrules.commands.revise import run

    name = shipped.name_of(proposal) if isinstance(proposal, Proposal) else os.fspath(proposal)
    answers = [f"{n}={v}" for n, v in accept.items()] if isinstance(accept, Mapping) else accept
    given = {
        "edited": edited and Path(edited),
        "base": base,
        "official": official,
        "against": against,
    }
    stated = {key: value for key, value in given.items() if value is not None}
    return run(_request(proposal=name, accept=answers, dismiss=dismiss, **stated))


def read_exposure(path: FilePath, base: str | int, *, file: FilePath = "theirs.toml") -> Revision:
    """Someone else's redline in Word as a proposal on `base`, whose `text` is for `file`.

    Factor changes that can be verified are its edits, and all others are its `questions`.
    """
    from rbcrules.commands.new import run

    return run(_request(file=Path(file), exposure=Path(path), base=base))


def read_instructions(path: FilePath, rules: Rules, *, page: str = "") -> Official:
    """The NAIC's wording in a Word, text or PDF file, its numbers linked to that year's `rules`.

    Text under no page's heading belongs to `page`. The result's `text` is the file to keep.
    """
    from rbcrules.documents.official.importing import import_official

    return import_official(Path(path), select(rules), page)


def report(
    comparison: Comparison | Impact | Bridge | FieldTest | Sequence[Comparison] | Sequence[Impact],
) -> Document:
    """A document of what `compare`, `impact`, `bridge` or `field_test` gave, to render or save."""
    from rbcrules.analysis.bridge import Bridge
    from rbcrules.analysis.comparison import Comparison
    from rbcrules.analysis.field_test import FieldTest
    from rbcrules.analysis.proposal_impact import Impact
    from rbcrules.documents.report import report
    from rbcrules.documents.views.bridge import bridge_document
    from rbcrules.documents.views.field_test import field_test_document
    from rbcrules.documents.views.impact import impact_document

    if isinstance(comparison, FieldTest):
        return field_test_document(comparison)
    if isinstance(comparison, Bridge):
        return bridge_document([comparison])
    given: Sequence[Any] = comparison if isinstance(comparison, Sequence) else [comparison]
    if given and all(isinstance(each, Impact) for each in given):
        return impact_document(given)
    for each in given:
        _expect(each, Comparison, "compare")
    return report(given)


def _expect(given: object, kind: type, maker: str) -> None:
    if not isinstance(given, kind):
        cause = f"a {type(given).__name__} was passed where a {kind.__name__} belongs"
        raise SelectionError(Fault("", cause, f"Pass what rbcrules.{maker} gives."))


def _one(company: Data | FilePath) -> Data:
    """The company itself, or the only one in a file."""
    is_file = companies.are_paths(company)
    return companies.read_company(Request({"file": company})) if is_file else cast(Data, company)


def _names(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _as_given(ask: Request, results: Sequence[Item]) -> Item | Results[Item]:
    """One result for one company, and a list for a list or frame of them, or for files."""
    _warn_of_left_out(ask, stacklevel=4)
    given = ask[companies.COMPANY]
    is_many = ask.reads_files or isinstance(given, list | tuple) or is_frame(given)
    return Results(results, given) if is_many else results[0]


def _warn_of_left_out(ask: Request, stacklevel: int = 3) -> None:
    for file, faults in ask.left_out.items():
        warnings.warn(f"{file} was left out. {RbcError(*faults)}", RbcWarning, stacklevel)


def _request(**values: object) -> Request:
    shipped.refresh()
    if isinstance(given := values.get("company"), list | tuple) and companies.are_paths(given):
        values["file"] = values.pop("company")
    return Request(values)


def _for_one(**values: object) -> Request:
    return Request(values, takes_one=True)

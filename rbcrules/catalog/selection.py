"""Gives the ruleset that a spec names."""

import datetime
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from attrs import evolve

from rbcrules.catalog import shipped
from rbcrules.catalog.spec import SYNTAX, parse_spec
from rbcrules.common.display import listed
from rbcrules.errors import Fault, RbcError, RuleError, SelectionError, suggest
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.linking import RECENT, Links
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.proposal import Proposal, folded
from rbcrules.rules.model.ruleset import Page, RuleFiles, Ruleset, Step
from rbcrules.rules.patching.proposal_file import is_proposal_path
from rbcrules.rules.patching.stack import in_order, layer, refuse_unfounded, restacked, validated
from rbcrules.rules.patching.variation import with_option

Rules = Ruleset | str | int
Day = datetime.date | str | None
LAST_BLANK_SEEN = 2024


class IdTakenError(SelectionError):
    """A user's file has the id of a shipped proposal, and other content."""


def select(spec: Rules = "latest", *, as_of: Day = None) -> Ruleset:
    """The ruleset for a spec such as `2025`, `2025~2025-10-L` or `2025+mine.toml@option=value`.

    A version such as `2025.0.0` in place of the year gives the rules as they were released.
    With `as_of`, a year holds only the proposals that had been adopted by that date.
    """
    if isinstance(spec, Ruleset):
        return spec
    if isinstance(spec, Iterable) and not isinstance(spec, str):
        cause = f"a {type(spec).__name__} was passed where a ruleset belongs"
        remedy = 'Give one such as "2025". Several companies go together, in one list.'
        raise SelectionError(Fault("", cause, remedy))
    typed = str(spec).strip()
    shipped.refresh()
    head, terms = parse_spec(typed)
    year = _year(head, typed)
    rules = year_rules(year, read_date(as_of), _release_with(head, year, typed))
    if "." in head and shipped.current() != shipped.current().shipped:
        # In a workspace the bare year may be other rules.
        rules = evolve(rules, spec=head)
    return _amended(rules, typed[len(head) :].strip()) if terms else rules


def select_beside(base: Ruleset, spec: Rules, *, as_of: Day = None) -> Ruleset:
    """As `select`, but a spec that begins with +, ~ or @ carries on from `base`."""
    if isinstance(spec, str) and spec.strip().startswith(("+", "~", "@")):
        return _amended(base, spec.strip())
    return select(spec, as_of=as_of)


def select_all(specs: Rules | Sequence[Rules] | None, *, as_of: Day = None) -> list[Ruleset]:
    """No ruleset, one or several. Any after the first may carry on from it, with +, ~ or @."""
    named = [specs] if isinstance(specs, Ruleset | str | int) else list(specs or ())
    first = [select(spec, as_of=as_of) for spec in named[:1]]
    return _told_apart(*first, *(select_beside(first[0], s, as_of=as_of) for s in named[1:]))


def _amended(start: Ruleset, amendments: str) -> Ruleset:
    """Where a user's proposal fits only an earlier version of these rules, the error names it."""
    try:
        return _with_terms(start, amendments)
    except (RuleError, IdTakenError) as error:
        if start.release.name or not (version := _version_that_fits(f"{start.spec}{amendments}")):
            raise
        remedy = f"Name {version} in place of {start.year}, or update the edits listed here."
        cause = f"it fits {version}, but the {start.year} rules have been corrected since"
        raise type(error)(*error.faults, Fault(amendments.lstrip("+"), cause, remedy)) from None


def _version_that_fits(spec: str) -> str:
    """The newest earlier version of a spec's year that the proposal files in it apply to."""
    head, terms = parse_spec(spec)
    if not head.isdecimal() or not any(_is_users(term) for _, term in terms):
        return ""
    for version in reversed(versions_of(int(head))[:-1]):
        with suppress(RbcError):
            select(f"{version}{spec[len(head) :]}")
            return version
    return ""


def _is_users(term: str) -> bool:
    """Whether it names a user's own text: a file, or a proposal entered in the workspace."""
    return is_proposal_path(term) or bool((found := shipped.registered(term)) and found.version)


def versions_of(year: int) -> list[str]:
    """Every version of a year's rules, oldest first."""
    return [release["version"] for release in shipped.current().versions.get(year, ())]


def _holds(rules: Ruleset, proposal: Proposal) -> bool:
    tracked = () if proposal.is_modelled else rules.release.adopted_by(rules.year, None)
    return proposal in (*tracked, *(step.proposal for step in rules.steps))


def _with_terms(start: Ruleset, amendments: str) -> Ruleset:
    """A `+` and a `~` of one proposal undo each other."""
    rules, terms = start, parse_spec(amendments).terms
    layered: list[tuple[Proposal, dict[str, str]]] = []
    earlier_options: dict[str, str] = {}
    left_out: list[Proposal] = []
    for operator, term in terms:
        if operator == "@":
            name, value = (part.strip() for part in term.split("=", 1))
            _set_option(name.lower().replace("-", "_"), value, rules, layered, earlier_options)
        elif operator == "+":
            proposal = _layerable(term, start.release)
            if proposal in left_out and _holds(start, proposal):
                left_out.remove(proposal)
            else:
                layered.append((proposal, {}))
        else:
            own = (each for each, _ in layered if folded(each.id) == folded(term))
            unshipped = None if shipped.shipped_proposal(term) else next(own, None)
            proposal = unshipped or shipped.find_proposal(term, start.release)
            if _holds(start, proposal) or all(each != proposal for each, _ in layered):
                left_out.append(proposal)
            layered = [pair for pair in layered if pair[0] != proposal]
    if left_out:
        rules = _without(rules, left_out)
    for name, value in earlier_options.items():
        rules = with_option(rules, name, value)
    rules = _layered(rules, layered) if layered else validated(rules)
    # A file's path says more than its id, and can be selected again.
    has_path = any(is_proposal_path(term) for _, term in terms)
    return evolve(rules, spec=f"{start.spec}{amendments}") if has_path else rules


def _layered(rules: Ruleset, layered: Sequence[tuple[Proposal, dict[str, str]]]) -> Ruleset:
    """One shipped proposal on a shipped year is checked once, and its cautions are cached."""
    (proposal, chosen), *others = layered
    release = rules.release.shipped
    is_plain = rules.spec == str(rules.year) and not (others or chosen or rules.is_local)
    if (
        is_plain
        and proposal is release.proposal(proposal.id)
        and rules.steps == year_rules(rules.year, None, release).steps
    ):
        return layer(rules, layered, partial(release.cached, f"{rules.year}+{proposal.id}"))
    return layer(rules, layered)


def written_for(name: str | Path, *, as_of: Day = None) -> tuple[Ruleset, Ruleset]:
    """The rules that a proposal was written against, and those rules with it layered on.

    `name` is an id or a path, with any options after it. A file that no longer fits its base is
    held against the newest version that it does fit, with a notice of what to update.
    """
    term = str(name).strip().removeprefix("+")
    proposal = shipped.find_proposal(parse_spec(f"+{term}").terms[0][1])
    base = base_of(proposal)
    base += _adopted_since(base, term, as_of)
    try:
        return select(base, as_of=as_of), select(f"{base}+{term}", as_of=as_of)
    except (RuleError, IdTakenError) as error:
        if not (version := _version_that_fits(f"{base}+{term}")):
            raise
        misfits = " ".join(map(str, error.faults[:-1]))
    year, earlier = base[:4], version + base[4:]
    old, new = (select(spec, as_of=as_of) for spec in (earlier, f"{earlier}+{term}"))
    message = (
        f"{proposal.id} no longer fits the {year} rules, which have been corrected, so it is shown "
        f"against {version}. To use it with {year}, update these: {misfits}"
    )
    notice = Notice("earlier-version", message, "prominent", ruleset=new.spec)
    return old, evolve(new, notices=(notice, *new.notices))


def _adopted_since(base: str, term: str, as_of: Day) -> str:
    """The fewest `~ID`s that let a proposal fit a base which a workspace has since added to."""
    release, head = shipped.current(), parse_spec(base).head
    adopted = release.adopted_by(int(head), read_date(as_of)) if head.isdecimal() else ()
    local = in_order(Step(p, FrozenMap(), False) for p in adopted if p.is_local and p.is_modelled)
    for count in range(len(local) + 1 if local else 0):
        left_out = "".join(f"~{step.id}" for step in local[len(local) - count :])
        with suppress(RbcError):
            select(f"{base}{left_out}+{term}", as_of=as_of)
            return left_out
    return ""


def select_pair(
    old: Rules | Proposal | Path, new: Rules | Proposal | Path | None = None, *, as_of: Day = None
) -> tuple[Ruleset, Ruleset]:
    """Two rulesets, or the rules without and with one proposal, or with each of two proposals."""
    before, after = _proposal_named(old), None if new is None else _proposal_named(new)
    if before and new is None:
        return written_for(before, as_of=as_of)
    if before and after:
        first, second = _told_apart(*(written_for(n, as_of=as_of)[1] for n in (before, after)))
        return first, second
    if isinstance(old, Rules) and isinstance(new, Rules):
        first, second = select_all([old, new], as_of=as_of)
        return first, second
    remedy = "Name two rulesets, as in 2024 2025, or one or two proposals, as in 2025-13-L."
    raise SelectionError(Fault("", "there is nothing to hold these rules against", remedy))


def _proposal_named(given: Rules | Proposal | Path) -> str:
    """What a spec calls it, if it is a proposal and not a ruleset."""
    if isinstance(given, Proposal):
        return shipped.name_of(given)
    return str(given) if isinstance(given, str | Path) and not _is_ruleset(str(given)) else ""


def _told_apart(*sides: Ruleset) -> list[Ruleset]:
    """The rulesets, with two versions of one proposal each labelled by the name of its file."""
    others = [step.proposal for rules in sides for step in rules.steps]

    def labelled(step: Step) -> Step:
        own = step.proposal
        for other in others if step.layered and own.path else ():
            is_namesake = other.id == own.id or other.in_words == own.in_words
            if is_namesake and other.path != own.path and not shipped.is_shipped(own):
                path = Path(own.path).absolute()
                depth = 2 if path.name == Path(other.path).name else 1
                return step._replace(proposal=evolve(own, label="/".join(path.parts[-depth:])))
        return step

    steps = ((rules, tuple(map(labelled, rules.steps))) for rules in sides)
    return [rules if new == rules.steps else evolve(rules, steps=new) for rules, new in steps]


def _is_ruleset(name: str) -> bool:
    return bool(re.fullmatch(r"latest|[0-9]{4}(\.[0-9]+){0,2}", parse_spec(name).head, re.I))


def read_date(day: Day, place: str = "as of") -> datetime.date | None:
    if day is None or isinstance(day, datetime.date):
        return day.date() if isinstance(day, datetime.datetime) else day
    try:
        return datetime.date.fromisoformat(day.strip())
    except ValueError:
        remedy = "Write it as year-month-day, such as 2025-05-10."
        raise SelectionError(Fault(place, f"{day!r} is not a date", remedy)) from None


def year_rules(
    year: int, as_of: datetime.date | None = None, release: RuleFiles | None = None
) -> Ruleset:
    """The base pages with the proposals adopted for that year and before, in a release's files."""
    return _year_rules(year, as_of, release or shipped.current())


@lru_cache(maxsize=64)
def _year_rules(year: int, as_of: datetime.date | None, release: RuleFiles) -> Ruleset:
    adopted = release.adopted_by(year, as_of)
    pending = [p for p in release.adopted_by(year, None) if p not in adopted]
    version = release.versions[year][-1]["version"] if year in release.versions else f"{year}.0.0"
    steps = in_order(Step(p, p.settle({}), False) for p in adopted if p.is_modelled)
    named = partial(
        Ruleset,
        year,
        spec=version if release.name else str(year),
        release=release,
        year_version=version,
        without=tuple(p.id for p in pending if p.is_modelled),
        notices=_year_notices(year, as_of, adopted, pending),
    )

    def patched() -> Ruleset:
        return restacked(named(release.base_pages), steps)

    def built() -> tuple[FrozenMap[Page], Links]:
        rules = patched()
        return rules.pages, graph_of(rules).links

    if release != release.shipped:
        from rbcrules.catalog.local_years import local_year

        shipped_year = partial(year_rules, release=release.shipped)
        return local_year(named(FrozenMap(), steps=steps), shipped_year)
    if release.name or pending:
        return patched()
    pages, links = release.cached(str(year), built)
    RECENT.append(links)
    return named(pages, steps=steps)


def in_release(rules: Ruleset, release: RuleFiles) -> Ruleset:
    """The rules themselves if they are of that release, and else its rules for their year."""
    if rules.release == release:
        return rules
    return year_rules(min(rules.year, release.years[-1]), None, release)


def _year_notices(
    year: int, as_of: datetime.date | None, adopted: Sequence[Proposal], pending: Sequence[Proposal]
) -> tuple[Notice, ...]:
    notices = []
    bearing = [p for p in reversed(adopted) if p.year == year or not p.no_effect]
    if tracked := [p.id for p in bearing if not p.is_modelled]:
        message = (
            f"Adopted but not modelled: {', '.join(tracked)}. Amounts entered for the pages "
            "that they change must already reflect them."
        )
        notices.append(Notice("not-modelled", message, ruleset=str(year)))
    if year > LAST_BLANK_SEEN:
        message = (
            f"Lines keep their {LAST_BLANK_SEEN} numbers; we have not seen the {year} blanks. "
            f"{shipped.NOT_A_FULL_LIST}"
        )
        notices.append(Notice("coverage", message, ruleset=str(year)))
    if as_of and pending:
        later = ", ".join(p.id for p in pending if not p.status(as_of).undated)
        message = f"As of {as_of}, not yet adopted: {later}."
        notices += [Notice("as-of", message)] if later else []
    for counted, proposals in (("left out", pending), ("counted", adopted)):
        if as_of and (undated := [p.id for p in proposals if p.status(as_of).undated]):
            message = (
                f"Adopted on an unknown date, and {counted} as of {as_of}: {', '.join(undated)}. "
                "Such a proposal counts only from the year-end it was adopted for."
            )
            notices.append(Notice("undated", message))
    return tuple(notices)


def _year(head: str, spec: str) -> int:
    years = shipped.years()
    if head.lower() == "latest":
        return years[-1]
    known = f"The years are {years[0]} to {years[-1]}."
    if not (match := re.fullmatch(r"([0-9]{4})(\.[0-9]+\.[0-9]+)?", head)):
        found = shipped.registered(head)
        example = f"{found.base if found else 'YEAR'}+{head}"
        remedy = f"Write {example}, or +{head} for an alternative to a base."
        remedy = remedy if found or is_proposal_path(head) else SYNTAX
        raise SelectionError(Fault(spec, "a ruleset begins with a year", f"{remedy} {known}"))
    if (year := int(match[1])) not in years:
        nearest = min(years, key=lambda shipped_year: abs(shipped_year - year))
        cause = f"there are no rules for year-end {year}"
        later = " An adoption recorded in a workspace can add a later one." * (year > nearest)
        raise SelectionError(Fault(spec, cause, f"{known} The nearest is {nearest}.{later}"))
    return year


def _release_with(head: str, year: int, spec: str) -> RuleFiles:
    """The release that holds the version named, or the current one for a bare year."""
    if "." not in head:
        return shipped.current()
    if not versions_of(year):
        cause = f"{year} is a year of your workspace, and has no released version"
        raise SelectionError(Fault(spec, cause, f"Ask for {year}."))
    if head not in versions_of(year):
        known, latest = listed(versions_of(year)), versions_of(year)[-1]
        remedy = f"Ask for {latest}, or install the release of rbcrules that has {head}."
        raise SelectionError(Fault(spec, f"this release has {known}, not {head}", remedy))
    name = shipped.frozen_versions().get(head)
    return shipped.archived(name) if name else shipped.current().shipped


def _lines(text: str) -> list[str]:
    """Without the blank lines and the spaces at their ends, which editors add and remove."""
    return [line.strip() for line in text.split("\n") if line.strip()]


def _layerable(name: str, release: RuleFiles) -> Proposal:
    proposal = shipped.find_proposal(name, release)
    # A file may keep an id that only a later release gave to a proposal of its own.
    namesake = release.proposal(proposal.id)
    # It may also be a new version of a shipped proposal, or model one that we only track.
    is_taken = namesake and namesake.is_modelled and not (proposal.is_mod or namesake.version)
    if namesake and is_taken and _lines(namesake.text) != _lines(proposal.text):
        # An edited copy is a new version. Anything else has taken the id by mistake.
        edited = {(edit.kind, edit.id) for edit in namesake.edits}
        if proposal.title == namesake.title or any(
            (e.kind, e.id) in edited for e in proposal.edits
        ):
            return evolve(proposal, id=f"{proposal.id}-MOD")
        cause = f"its id {proposal.id} is that of a shipped proposal"
        remedy = f'Give your file an id of its own, or id = "{namesake.id}-MOD" to stand in for it.'
        raise IdTakenError(Fault(name, cause, remedy, key="id"))
    return proposal


def _set_option(
    name: str,
    value: str,
    rules: Ruleset,
    layered: list[tuple[Proposal, dict[str, str]]],
    earlier: dict[str, str],
) -> None:
    """An option goes to the nearest proposal before it that has it, or else to one in `rules`."""
    owners = (chosen for proposal, chosen in reversed(layered) if name in proposal.options)
    is_earlier = not layered or any(name in step.options for step in rules.steps)
    chosen = next(owners, earlier if is_earlier else layered[-1][1])
    if name in chosen:
        raise SelectionError(Fault(rules.spec, f"the option {name} is set twice", "Set it once."))
    chosen[name] = value


def _without(rules: Ruleset, proposals: list[Proposal]) -> Ruleset:
    steps, notices, left_out = list(rules.steps), list(rules.notices), []
    for proposal in proposals:
        if not proposal.is_modelled and proposal in rules.release.adopted_by(rules.year, None):
            message = (
                f"{proposal.id} is tracked but not modelled: leaving it out changes no figure."
            )
            notices.append(Notice("not-modelled", message, "prominent"))
        elif not any(step.id == proposal.id for step in steps):
            remedy = suggest(proposal.id, [s.id for s in steps], "~ takes out an adopted proposal.")
            cause = f"{proposal.id} is not in the {rules.year} rules"
            raise SelectionError(Fault(f"{rules.spec}~{proposal.id}", cause, remedy))
        steps = [step for step in steps if folded(step.id) != folded(proposal.id)]
        left_out.append(proposal.id)
    spec = "~".join([rules.spec, *left_out])
    named = evolve(rules, spec=spec, without=(*rules.without, *left_out), notices=tuple(notices))
    refuse_unfounded(steps, named)
    return restacked(named, steps)


def base_of(proposal: Proposal) -> str:
    """A proposal's base, with any file that it names looked for beside the proposal's own."""
    head, terms = parse_spec(proposal.base)
    folder = Path(proposal.path).parent
    return head + "".join(
        f"{operator}{folder / term if is_proposal_path(term) else term}" for operator, term in terms
    )

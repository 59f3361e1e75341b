"""The redline of one ruleset against another: a cover, a summary, then each changed page."""

import datetime
from collections.abc import Collection, Sequence

from attrs import evolve

from rbcrules.common.display import listed
from rbcrules.common.regex import regex
from rbcrules.documents.blocks import (
    ASSUMED,
    FOR_INFORMATION,
    Document,
    Note,
    Paragraph,
    Section,
    Span,
    plain,
)
from rbcrules.documents.figure_tables import paragraph
from rbcrules.documents.official.printing import Overlay
from rbcrules.documents.official.record import Official
from rbcrules.documents.official.rewording import refuse_unless_covered, rewordings_of
from rbcrules.documents.pages.layout import CELL_KEY, named_pages, printed_halves
from rbcrules.documents.redline import elision, unprinted
from rbcrules.documents.redline.cover import ASSUMED_KEY, cover, heading_of, proposals_in
from rbcrules.documents.redline.form import (
    in_front,
    materials_changed,
    proposal_form,
    running_header,
)
from rbcrules.documents.redline.notes import with_notes
from rbcrules.documents.redline.page import MarkedHalf, is_marked, mark_page
from rbcrules.documents.redline.reach import (
    ONLY_CALCULATED,
    assumed_pages,
    only_calculated,
    pages_changed,
    pages_named_by,
)
from rbcrules.documents.redline.stages import author_names, informing, is_users, stages
from rbcrules.documents.redline.stamp import stamp
from rbcrules.documents.redline.summary import is_informational, listing, shows_assumed
from rbcrules.rules.changes.diff import Diff, diff_rules
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.proposal import Proposal, options_in
from rbcrules.rules.model.ruleset import Ruleset, Step
from rbcrules.rules.patching.bridge import moves

__all__ = ["redline"]

_SHARED = regex(r"([A-Z]{2}\d{3}) to ([A-Z]{2}\d{3})")


def redline(
    old: Ruleset,
    new: Ruleset,
    *,
    pages: Sequence[str] = (),
    full: bool = False,
    as_of: datetime.date | None = None,
    notes: bool = True,
    form: bool = False,
    attachment: str = "",
    draft_date: datetime.date | None = None,
    undecided: Collection[str] = (),
    official: Official | None = None,
) -> Document:
    """`pages` narrows it to those named. `full` prints whole each page that is edited or named.

    Statuses are given as they stood on `as_of`. `notes` adds our readings, checks and grades, and
    `form` puts the NAIC's proposal form in front. `attachment` and `draft_date` head every page.
    `undecided` are options of `new` whose values only stand in. `official` wording replaces ours.
    """
    overlay = Overlay(official, old) if official else None
    printed = overlay.halves if overlay else printed_halves
    if official:
        refuse_unless_covered(official, new)
    wanted, diff, every_stage = (
        named_pages(pages, old, new),
        diff_rules(old, new, as_of),
        stages(old, new),
    )
    users = [move.label for move in moves(old, new) if is_users(move.step)]
    informers, ours = informing(moves(old, new)), assumed_pages(diff)
    edited = {change.page for change in diff if not change.consequential}
    reworded = {each.page for each in {*rewordings_of(old)} ^ {*rewordings_of(new)} if official}
    whole = {page for page in wanted if full and (pages or page in edited | reworded)}
    halves: list[MarkedHalf] = []
    loose: list[Note] = []
    for page in wanted:
        if not (page in diff.pages or (full and pages) or is_marked(page, old, new, printed)):
            continue
        steps = [s._replace(author=ASSUMED) for s in every_stage] if page in ours else every_stage
        marked = mark_page(page, steps, informers, printed)
        if notes:
            untold = unprinted.edited_by(users, every_stage, page) | _standing_in(
                new, page, undecided
            )
            follows = page not in edited | ours
            marked, others = with_notes(marked, old, new, untold, only_follows=follows)
            loose += others
        if (full and pages) or any(half.is_changed for half in marked):
            halves += [h for h in marked if h.is_changed or (page in whole and h.heading.title)]

    changes = listing(halves, diff, wanted)
    keys = [ASSUMED_KEY] * shows_assumed(halves) + [CELL_KEY] * any(h.is_blank for h in halves)
    whose = overlay.statement(old) if overlay else ""
    front = [
        cover(
            diff,
            as_of,
            undecided=undecided,
            keys=keys,
            has_notes=notes,
            has_form=form,
            official=whose,
        )
    ]
    proposals = proposals_in(diff)
    if form:
        only = diff if len(proposals) < 2 else None
        found = materials_changed(diff, halves) if only else []
        each: Sequence[Proposal | None] = proposals or (None,)
        forms = [proposal_form(p, pages_changed(p, only), found, as_of) for p in each]
        front = in_front(forms, *front)
    calculations = list(unprinted.tracked_section(users, every_stage, wanted))
    lead = _lead(diff, wanted, [half for half in halves if half.is_changed])
    if notes and diff:
        classed = Note(
            f"In our reading, the change as a whole is {diff.classification}.", "Summary"
        )
        lead = evolve(lead, notes=(classed, *loose))
    stated = proposals[0].form if len(proposals) == 1 else {}
    versions = " and ".join(dict.fromkeys([old.year_version, new.year_version]))
    flags = {
        "pages": " ".join(wanted) * bool(pages),
        "full": full,
        "form": form,
        "undecided": [*undecided],
    }
    return Document(
        _title(diff),
        (
            *front,
            Section(plain("Summary of changes"), (lead, *changes), "summary"),
            *calculations,
            *(_section(half, full=half.page in whole) for half in halves),
        ),
        subtitle=_subtitle(diff, undecided),
        footer=f"Not an NAIC publication. Prepared with rbcrules, from its rules {versions}.",
        is_redline=True,
        header=running_header(
            attachment or stated.get("attachment", ""),
            str(draft_date or stated.get("draft_date", "")),
            to_fill_in=form,
        ),
        authors=author_names(moves(old, new)),
        stamp=stamp(old, new, official, {**flags, "as_of": as_of and str(as_of)}),
    )


def _subject(diff: Diff) -> Proposal | None:
    """The one proposal that the redline brings in, if that is all that it does."""
    proposals = proposals_in(diff)
    is_layered = diff.old.year == diff.new.year and not any(
        move.before for move in moves(diff.old, diff.new)
    )
    return proposals[0] if is_layered and len(proposals) == 1 else None


def _title(diff: Diff) -> str:
    if diff.old.year != diff.new.year:
        return f"Changes from year-end {diff.old.year} to {diff.new.year}"
    proposal = _subject(diff)
    return heading_of(proposal) if proposal else f"Changes to the year-end {diff.old.year} rules"


def _subtitle(diff: Diff, undecided: Collection[str]) -> str:
    def decided(step: Step) -> Step:
        options = {name: value for name, value in step.options.items() if name not in undecided}
        return step._replace(options=FrozenMap(options))

    after, due = evolve(diff.new, steps=tuple(map(decided, diff.new.steps))).title, ""
    if proposal := _subject(diff):
        if not proposal.numbered:
            after = after.replace(proposal.in_words, "this proposal")
        if proposal.year and proposal.year != diff.new.year:
            due = f". The proposal is for year-end {proposal.year}."
    return f"{diff.new.formula.title} RBC. {after}, compared with y{diff.old.title[1:]}{due}"


def _standing_in(rules: Ruleset, page: str, undecided: Collection[str]) -> set[str]:
    """The keys of the workings whose value is only an example."""
    edits = (edit for step in rules.steps for edit in step.proposal.edits) if undecided else ()
    ids = {edit.id for edit in edits if set(options_in(edit.settings)) & set(undecided)}
    return {key for key, row in unprinted.workings(rules, page).items() if row.id in ids}


def _lead(diff: Diff, wanted: Sequence[str], halves: Sequence[MarkedHalf]) -> Paragraph:
    """Which pages change, so that none that is not shown is taken to be unchanged."""
    if not (diff or halves):
        return paragraph("The pages that rbcrules models are the same on both sides.")
    marked, proposals = _pages_named(halves), proposals_in(diff)
    spans = [found for name in marked if (found := _SHARED.match(name))]
    unseen = only_calculated(diff)
    named = pages_named_by(proposals[0], diff) if len(proposals) == 1 else set()
    sentences = {
        "Changes are marked on {}.": marked,
        f"{ONLY_CALCULATED}.": [page for page in wanted if page in unseen],
        "The proposal also covers {}, where this redline has nothing to mark.": [
            page
            for page in sorted(named - {*unseen, *(half.page for half in halves)})
            if (page in wanted or page not in diff.pages)
            and not any(span[1] <= page <= span[2] for span in spans)
        ],
        "Also changed, but not selected for this redline: {}.": [
            page for page in diff.pages if page not in wanted
        ],
    }
    words = " ".join(text.format(listed(pages)) for text, pages in sentences.items() if pages)
    return paragraph(words or "Nothing that is printed on these pages changes.")


def _pages_named(halves: Sequence[MarkedHalf]) -> list[str]:
    """Instructions that several pages share are named for them all, as "LR045 to LR048"."""
    spans = [found for half in halves if (found := _SHARED.match(half.new.title))]
    alone = {h.page for h in halves if not any(s[1] <= h.page <= s[2] for s in spans)}
    return sorted(alone | {span[0] for span in spans})


def _section(half: MarkedHalf, *, full: bool) -> Section:
    elide = elision.elide_blank if half.is_blank else elision.elide_instructions
    blocks = half.blocks if full else elide(half.blocks)
    label = (Span(FOR_INFORMATION, is_label=True),) * is_informational(half)
    title = half.heading.title + label
    return evolve(half.heading, title=title, blocks=tuple(blocks), runs_on=not full)

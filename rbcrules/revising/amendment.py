"""Gathers what a document changes, and writes as much of it as holds into the proposal file."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from rbcrules.common.display import listed
from rbcrules.common.prose import NUMBER, Number, shortened
from rbcrules.documents.official.printing import Overlay
from rbcrules.documents.pages.items import Passage
from rbcrules.documents.pages.layout import printed_halves
from rbcrules.errors import DocumentError, Fault, RbcError, RuleError
from rbcrules.inputs.word.record import Remark
from rbcrules.revising.revision import Revision, Settled
from rbcrules.rules.authoring.appending import (
    Table,
    edit_tables,
    with_factors,
    with_questions,
    with_tables,
)
from rbcrules.rules.authoring.starter_edits import remark
from rbcrules.rules.changes.factor_uses import lines_by_factor
from rbcrules.rules.model import limits
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import band_labels, caption_of
from rbcrules.rules.model.proposal import Proposal, options_in
from rbcrules.rules.model.question import Question, Setting
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.toml_text import MOST_BYTES
from rbcrules.rules.model.wording import REFERENCE
from rbcrules.rules.patching.lint import AS_PERCENTAGE
from rbcrules.rules.patching.proposal_file import parse_proposal

MOST_QUESTIONS = 500
MOST_QUOTED = 1200


class Amend(NamedTuple):
    """One change, `told` in words. It sets a value, or has `[[edit]]` tables or a `[[wording]]`.

    `prints` is a paragraph that its page must then have.
    """

    told: Settled
    setting: Setting | None = None
    edits: tuple[Table, ...] = ()
    wording: Table | None = None
    prints: str = ""


class Amendment:
    """`rules` are those of the document: `base`, with the proposal and its `options`."""

    def __init__(
        self,
        proposal: Proposal,
        base: Ruleset,
        rules: Ruleset,
        options: Mapping[str, str],
        overlay: Overlay | None = None,
    ) -> None:
        self.overlay = overlay
        self.proposal, self.base, self.rules, self.options = proposal, base, rules, options
        self.amends: list[Amend] = []
        self.questions: list[Question] = []
        # With a reason here, nothing is settled: each change is asked about, after those words.
        self.doubt = ""
        # By factor and present value, each page that gives it a value, and that value.
        self._factors: dict[Setting, list[tuple[str, Number]]] = defaultdict(list)

    def ask(self, ask: str, page: str = "", old: str = "", new: str = "") -> None:
        self.questions.append(Question(ask, page, old, new))

    def report(self, page: str, found: Remark, about: str = "") -> None:
        """Asks about a comment on the words `about`, or about something that was not read."""
        if found.kind == "comment":
            question = Question("A reviewer comments.", page, shortened(about, 120), found.text)
            self.questions.append(question._replace(by=found.author))
        else:
            ask = f"This {found.kind} was not read. Does it change anything?"
            self.ask(ask, page, new=found.text)

    def factor(self, page: str, present: Setting, shown: Number) -> None:
        """Records a value that the document gives a factor, which may be the one that it has."""
        self._factors[present].append((page, shown))

    def finished(self, text: str, source: str) -> Revision:
        """`text` with all that holds appended, as coming from `source`, and then the questions."""
        amends = [*self._factor_amends(), *self.amends]
        if len(amends) > limits.EDITS // 2:
            self.doubt = f"The document has more than {limits.EDITS // 2:,} changes."
        if self.doubt:
            for amend in amends:
                self._ask_about(amend, f"{self.doubt} Should this be made?")
            amends = []
        amends = self._sound(text, source, [], amends)
        text = self._written(text, source, amends, is_final=True)
        known = set(self.proposal.questions)
        asked = [q for q in dict.fromkeys(map(_brief, self.questions)) if q not in known]
        if len(asked) > MOST_QUESTIONS:
            more = f"{len(asked) - MOST_QUESTIONS:,} more questions are not listed. Read {source}."
            asked[MOST_QUESTIONS:] = [Question(more)]
        text = with_questions(text, asked)
        if len(text.encode()) > MOST_BYTES:
            cause = f"its changes would make a proposal file of over {MOST_BYTES // 10**6} MB"
            raise DocumentError(Fault(source, cause, "Take out what does not belong in it."))
        questions = parse_proposal(text, source).questions
        return Revision(text, tuple(amend.told for amend in amends), questions)

    def _ask_about(self, amend: Amend, ask: str) -> None:
        page, what, old, new, _ = amend.told
        self.questions.append(Question(f"{what}. {ask}", page, old, new, suggested=amend.setting))

    def _factor_amends(self) -> Iterator[Amend]:
        for present, shown in self._factors.items():
            old, values = Decimal(present.value), {n.value: n for _, n in shown}
            if not (changed := [(page, n) for page, n in shown if n.value != old]):
                continue
            page, number = changed[0]
            what = factor_in_words(self.rules, present)
            told = Settled(page, what, present.value, number.digits, _reach(self.rules, present))
            amend = Amend(told, present._replace(value=number.digits))
            if len(values) > 1:
                rivals = listed([each.words for each in values.values()])
                ask = f"The document shows this one factor as {rivals}. Which is it to be?"
                self._ask_about(amend, f"{ask} {told.remark}".strip())
            elif option := self._option_behind(present):
                ask = f"The option {option} supplies this. Should its default change?"
                self._ask_about(amend._replace(setting=None), ask)
            elif old * number.value < 0:
                self._ask_about(amend, "It changes sign. Is that meant?")
            elif old and not 1 / Decimal(AS_PERCENTAGE) < number.value / old < AS_PERCENTAGE:
                self._ask_about(amend, f"It changes {AS_PERCENTAGE}-fold or more. Is that meant?")
            else:
                yield amend

    def _option_behind(self, factor: Setting) -> str:
        settled = self.proposal.settle(self.options)
        own = (e for e in self.proposal.edits if e.applies(settled))
        names = (
            name
            for edit in own
            if factor.id in (edit.id, f"{edit.id}_factor")
            for name in options_in(edit.settings)
        )
        return next(names, "")

    def _sound(self, text: str, source: str, kept: list[Amend], more: list[Amend]) -> list[Amend]:
        """`kept`, and those of `more` that the rules take. Each of the others is asked about."""
        try:
            if more:
                written = self._written(text, source, [*kept, *more])
                proposal = parse_proposal(written, source, self.proposal.path)
                self._verify(proposal.apply(self.base, **self.options), [*kept, *more])
        except RbcError as error:
            if len(more) == 1:
                self._ask_about(more[0], f"The rules do not take this: {error.faults[0].cause}.")
                return kept
            half = len(more) // 2
            kept = self._sound(text, source, kept, more[:half])
            return self._sound(text, source, kept, more[half:])
        return [*kept, *more]

    def _verify(self, rules: Ruleset, amends: Sequence[Amend]) -> None:
        """Prints each page again. It must read as the document does, but for changed numbers."""
        halves = self.overlay.halves if self.overlay else printed_halves
        for page in {amend.told.page for amend in amends if amend.prints or amend.wording}:
            items = halves(rules, page)[0].main.values()
            texts = {_without_numbers(item.text) for item in items if isinstance(item, Passage)}
            wanted = (amend.prints for amend in amends if amend.told.page == page and amend.prints)
            if any(_without_numbers(text) not in texts for text in wanted):
                raise RuleError(Fault(page, "the page would not read as the document does", ""))

    def official_text(self, page: str) -> str:
        """All of a page's official words, a paragraph or cell to a line."""
        passages = self.overlay.passages(self.rules, page).values() if self.overlay else ()
        return "\n".join(text.words for passage in passages for text in passage.texts)

    def _written(
        self, text: str, source: str, amends: Sequence[Amend], *, is_final: bool = False
    ) -> str:
        text, settings = with_factors(text, [amend.setting for amend in amends if amend.setting])
        edits = edit_tables(self.rules, settings) + [dict(e) for a in amends for e in a.edits]
        variants = self._variants() if is_final and edits else {}
        for edit in edits:
            if when := _choices_that_fit(edit, self.rules, variants):
                edit["when"] = when
            if self.proposal.evidence.grade != "assumed":
                # The record's own citation and grade would otherwise vouch for it.
                edit |= {"cite": source, "grade": "assumed"}
        lead = remark(f"From {source}.")
        text = with_tables(text, lead, "edit", edits)
        wordings = (amend.wording for amend in amends if amend.wording)
        return with_tables(text, "" if edits else lead, "wording", wordings)

    def _variants(self) -> dict[str, dict[str, Ruleset | None]]:
        """The rules under each choice of each option, the others being as they are."""
        found: dict[str, dict[str, Ruleset | None]] = {}
        for name, option in self.proposal.options.items():
            found[name] = dict.fromkeys(option.choices)
            for choice in option.choices:
                with suppress(RbcError):
                    options = {**self.options, name: choice}
                    found[name][choice] = self.proposal.apply(self.base, **options)
        return found


def _choices_that_fit(
    edit: Table, rules: Ruleset, variants: Mapping[str, Mapping[str, Ruleset | None]]
) -> dict[str, list[str]]:
    """The `when` of an edit to a part that depends on a choice. The document showed just one."""
    kind = edit.get("change") or edit.get("remove") or edit["add"]

    def parts(of: Ruleset | None) -> list[object]:
        held = of.pages[edit["page"]].parts_of(kind) if of and edit["page"] in of.pages else {}
        return [held.get(edit.get(key, "")) for key in ("id", "after", "before")]

    fitting = {
        name: [choice for choice, variant in each.items() if parts(variant) == parts(rules)]
        for name, each in variants.items()
    }
    return {name: fit for name, fit in fitting.items() if 0 < len(fit) < len(variants[name])}


def _without_numbers(text: str) -> str:
    return " ".join(NUMBER.sub("#", text).split())


def _brief(question: Question) -> Question:
    """As the file will give it back."""
    ask, page, old, new, by = (shortened(" ".join(w.split()), MOST_QUOTED) for w in question[:5])
    return Question(ask, page, old, new, by, question.suggested)


def factor_in_words(rules: Ruleset, factor: Setting) -> str:
    """Which factor it is, by its line or band and its caption."""
    caption = f"“{caption_of(rules, factor.id)}”"
    if factor.band:
        label = band_labels(index_of(rules).tiers[factor.id])[factor.band - 1]
        return f"Factor for {label}, in {caption}"
    line = index_of(rules).line_of(factor.id)
    return f"Factor on {line.in_words}, {caption}" if line else f"Factor {caption}"


def _reach(rules: Ruleset, factor: Setting) -> str:
    """The other places that print a factor, or calculate with it."""
    graph, lines = graph_of(rules), lines_by_factor(rules).get(factor.id, [])
    places = [f"{page} {line.in_words}" for page, line in lines] if len(lines) > 1 else []
    users = {
        graph.index.owners[id_].id for id_ in graph.formulas if factor.id in graph.factors_in(id_)
    }
    users |= {
        page.id
        for page in rules.pages.values()
        for paragraph in page.paragraphs.values()
        if any(id_ == factor.id for _, id_ in REFERENCE.findall(paragraph.text))
    }
    others = sorted(users - {factor.page, *(page for page, _ in lines)})
    shared = f"It is the factor of {listed(places, 12)}." if places else ""
    return f"{shared} It also reaches {listed(others)}.".strip() if others else shared

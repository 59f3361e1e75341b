"""A page of a proposal while it is changed, and what the changes to its parts have in common."""

import re
from collections.abc import Iterator
from keyword import iskeyword
from typing import Any

from rbcrules.common.display import controls_as_spaces, listed
from rbcrules.common.prose import shortened
from rbcrules.errors import Fault, RuleError
from rbcrules.rules.authoring.blank.formulas import in_captions
from rbcrules.rules.authoring.drafting import Opened
from rbcrules.rules.authoring.retyping import pieces_of, retyped
from rbcrules.rules.formula.parser import parse
from rbcrules.rules.model.draft import CLASSES, Draft
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.printed import label_of
from rbcrules.rules.model.wording import REFERENCE, Wording

_LONGEST_ID = 48


def refuse(cause: str, remedy: str) -> RuleError:
    return RuleError(Fault("", cause, remedy))


def out_of_date() -> RuleError:
    return refuse("That is no longer on the page", "Reload the page.")


def one_line(typed: str) -> str:
    return " ".join(controls_as_spaces(typed).split())


class OpenPage(Draft):
    """`rules` are the proposal's as they stood, and `base` is the page before the proposal."""

    def __init__(self, file: Opened, page: str) -> None:
        super().__init__(file.rules.page(page))
        self.file, self.rules, self.index = file, file.rules, index_of(file.rules)
        self.base = file.base.pages.get(self.page.id)
        self.wording = Wording(file.rules, self.page.id)

    def get(self, kind: str, id_: str) -> Any:
        if id_ not in self.parts[kind]:
            raise out_of_date()
        return self.parts[kind][id_]

    def as_it_was(self, kind: str, id_: str) -> Any:
        """The part before the proposal, or None for a new one."""
        return self.base and self.base.parts_of(kind).get(id_)

    def set(self, kind: str, id_: str, **keys: Any) -> None:
        self.parts[kind][id_] = self.get(kind, id_)._replace(**keys)

    def place(self, line: str, key: str, column: str, id_: str) -> None:
        """Puts a cell or factor in a column of a line, or with no id clears it."""
        held = {**getattr(self.get("line", line), key), column: id_}
        self.set("line", line, **{key: FrozenMap({c: i for c, i in held.items() if i})})

    def new(self, kind: str, words: str, **keys: Any) -> str:
        """Adds a part, and gives the id that it takes from these words."""
        stem = "_".join(re.findall(r"[a-z0-9]+", words.casefold()))[:_LONGEST_ID].strip("_")
        # With two words in it, an id is told from prose in a message.
        if not stem[:1].isalpha() or "_" not in stem or iskeyword(stem):
            stem = f"{kind}_{stem or 'new'}"
        known = [*self.index.owners, *index_of(self.file.base).owners, "naic_code"]
        known += [id_ for other in (kind, "cell", "factor") for id_ in self.parts[other]]
        known += self.base.parts_of(kind) if self.base else ()
        taken = {id_.replace("_", "") for id_ in known}
        ids = (stem + f"_{count}" * (count > 1) for count in range(1, len(taken) + 2))
        id_ = next(id_ for id_ in ids if id_.replace("_", "") not in taken)
        self.parts[kind][id_] = CLASSES[kind](id_, self.file.proposal.evidence, **keys)
        return id_

    def reword(self, kind: str, id_: str, key: str, typed: str) -> None:
        """Sets a caption or the like. Line numbers in it that were left alone go on following."""
        pieces = pieces_of(getattr(self.get(kind, id_), key), self.wording)
        source = retyped([piece._replace(factor=None) for piece in pieces], one_line(typed)).source
        self.set(kind, id_, **{key: source})

    def refuse_if_used(self, *ids: str) -> None:
        """Raises if anything still on the blank needs these parts, which have been removed."""
        if users := list(dict.fromkeys(self._users(frozenset(ids)))):
            raise refuse(f"It is still used by {listed(users, 4)}", "Change that first.")

    def _users(self, ids: frozenset[str]) -> Iterator[str]:
        for page in {**self.rules.pages, self.page.id: self.finish()}.values():
            # Lines of two pages may have one id.
            gone = ids if page.id == self.page.id else ids & self.index.owners.keys()
            for cell in page.cells.values():
                if cell.formula and gone & {*parse(cell.formula).names("name")}:
                    yield label_of(self.rules, cell.id).replace("_", " ")
            for line in page.lines.values():
                cited = (id_ for _, id_ in REFERENCE.findall(f"{line.caption}{line.source}"))
                if gone & {*line.cells.values(), *line.factors.values(), *cited}:
                    yield f"{page.id} {line.in_words}"
            for each in page.paragraphs.values():
                if gone & {each.table, *(id_ for _, id_ in REFERENCE.findall(each.text))}:
                    opening = shortened(Wording(self.rules, page.id).text(each.text), 50)
                    yield f"the paragraph “{opening}” of {page.id}"
            for check in page.checks.values():
                if gone & {*parse(check.holds).names("name")}:
                    words = in_captions(
                        Wording(self.rules, page.id).text(check.message), self.rules
                    )
                    yield f"the check “{shortened(words, 50)}” of {page.id}"


def named(typed: str, what: str = "caption") -> str:
    """What was typed, on one line. Raises if that is nothing."""
    if not (words := one_line(typed)):
        raise refuse(f"There is no {what}", "Type one.")
    return words

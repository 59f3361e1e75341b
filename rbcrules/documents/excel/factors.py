"""The Factors sheet. A figure that is the same in several rulesets is held once."""

from collections.abc import Iterator, Mapping, Sequence

from rbcrules.documents.excel import listing, terms
from rbcrules.documents.excel.sheets import Box, Place, Sheet, figure_heading
from rbcrules.documents.excel.terms import Condition, Term
from rbcrules.documents.excel.translation import BandAddress
from rbcrules.inputs.company.sheets import letters
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Factor, Tiers
from rbcrules.rules.model.printed import caption_of
from rbcrules.rules.model.ruleset import Ruleset

_HEADINGS = ("Caption", "Name", "Grade")


class Factors:
    """A row is named by a factor's id, or a tier table's with `.1` or `.1.up_to` after it."""

    def __init__(self, rulesets: Sequence[Ruleset]) -> None:
        self.rulesets = list(rulesets)
        # A spec is too long for a sheet's name, so several rulesets go by letters.
        self.letters = [letters(at) if rulesets[1:] else "" for at in range(len(rulesets))]
        self.labels = labels = [
            f"{letter}\n{rules.spec}".strip()
            for letter, rules in zip(self.letters, rulesets, strict=True)
        ]
        self.sheet = sheet = Sheet("Factors", [62, 38, 10, *[18] * len(rulesets), 26])
        sheet.add_across("Factors", "title")
        sheet.add_across(
            "Type in the yellow cells. A green cell repeats the yellow one to its left, "
            "so one change moves every ruleset that has that factor."
        )
        sheet.add_header(*_HEADINGS, *map(figure_heading, labels), "Problem")
        self._places: dict[tuple[int, str], Place] = {}
        first = sheet.next_place(len(sheet.widths) - 1)
        for page in sorted({page for rules in rulesets for page in rules.pages}):
            self._add_page(page)
        self.has_problem = terms.any_text(first, sheet.next_place(first.column))

    def letter_of(self, rules: Ruleset) -> str:
        return self.letters[self.rulesets.index(rules)] if rules in self.rulesets else ""

    def factor(self, rules: Ruleset, id_: str) -> Term:
        return Term(self._cited(rules, id_, graph_of(rules).factors[id_]))

    def bands(self, rules: Ruleset, id_: str) -> list[BandAddress]:
        return [
            BandAddress(
                self._cited(rules, f"{id_}.{at}.up_to", band.up_to) if band.up_to else "",
                self._cited(rules, f"{id_}.{at}", float(band.factor)),
            )
            for at, band in enumerate(index_of(rules).tiers[id_].bands, 1)
        ]

    def changes(self, rules: Ruleset, id_: str) -> Iterator[Condition]:
        """For each figure of a factor or tier table, whether it has been typed over."""
        at = self.rulesets.index(rules) if rules in self.rulesets else None
        for (column, name), place in self._places.items():
            if column == at and name.partition(".")[0] == id_:
                written = self.sheet.rows[place.row][place.column].value
                yield Condition(f"{place.cited('$')}<>{repr(written).upper()}", False)

    def _cited(self, rules: Ruleset, name: str, value: float) -> str:
        """The filing year may not be among those shown, and then its factors are fixed."""
        if rules not in self.rulesets:
            return f"({value!r})"
        return self._places[self.rulesets.index(rules), name].cited("$")

    def _add_page(self, page: str) -> None:
        held: dict[str, dict[int, Ruleset]] = {}
        for at, rules in enumerate(self.rulesets):
            if found := rules.pages.get(page):
                for id_ in (*found.factors, *found.tiers):
                    held.setdefault(id_, {})[at] = rules
        if held:
            self.sheet.add_across(listing.page_title(self.rulesets, page), "section")
        for id_, having in held.items():
            factors = {at: p for at, r in having.items() if (p := index_of(r).factors.get(id_))}
            tables = {at: t for at, r in having.items() if (t := index_of(r).tiers.get(id_))}
            caption = caption_of(next(iter(having.values())), id_)
            stated: list[Factor | Tiers] = [*factors.values(), *tables.values()]
            grade = ", ".join(dict.fromkeys(part.evidence.grade for part in stated))
            entries = {
                at: Box(float(factor.value), "input", "factor", limits=(factor.least, factor.most))
                for at, factor in factors.items()
            }
            self._add_row(caption, id_, grade, entries)
            for tier in range(1, max((len(t.bands) for t in tables.values()), default=0) + 1):
                bands = {at: t.bands[tier - 1] for at, t in tables.items() if t.bands[tier - 1 :]}
                rates = {at: Box(float(b.factor), "input", "factor") for at, b in bands.items()}
                self._add_row(f"{caption}: tier {tier} factor", f"{id_}.{tier}", grade, rates)
                self._add_row(
                    *(f"{caption}: tier {tier} runs up to", f"{id_}.{tier}.up_to", grade),
                    {at: Box(b.up_to, "input", "count") for at, b in bands.items() if b.up_to},
                    above=f"{id_}.{tier - 1}.up_to",
                )

    def _add_row(
        self, caption: str, name: str, grade: str, entries: Mapping[int, Box], above: str = ""
    ) -> None:
        if not entries:
            return
        sheet, boxes = self.sheet, [Box()] * len(self.rulesets)
        homes: dict[object, Place] = {}
        missing, descending = [], []
        for at, box in entries.items():
            place = self._places[at, name] = sheet.next_place(len(_HEADINGS) + at)
            home = homes.setdefault(box.value, place)
            repeated = box._replace(style="entered", formula=sheet.formula(home.cited()))
            boxes[at] = box if home == place else repeated
            missing.append(Condition(f"COUNT({place.cited()})=0", False))
            if above:
                floor = self._places[at, above].cited() if (at, above) in self._places else "0"
                descending.append(Condition(f"{place.cited()}<={floor}", False))
        problem = terms.first_problem(
            [
                (terms.any_of(missing), "Enter a number"),
                (terms.any_of(descending), "Tiers must rise"),
            ]
        )
        alarm = sheet.problem(problem.text)
        sheet.add(caption, Box(name, "faint"), Box(grade, "faint"), *boxes, alarm)

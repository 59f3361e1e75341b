"""The input template: a file to fill in that reads straight back as a company."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from attrs import evolve

from rbcrules.catalog.selection import year_rules
from rbcrules.common.display import listed
from rbcrules.common.grid import Grid
from rbcrules.documents.excel import listing
from rbcrules.documents.excel.listing import Item
from rbcrules.documents.excel.schedules.form import schedule_form
from rbcrules.documents.excel.sheets import Box, Sheet
from rbcrules.engine.notices.differences import added_inputs
from rbcrules.inputs.company.memos import MEMOS
from rbcrules.inputs.company.names import sheet_name
from rbcrules.rules.model import parts
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.ruleset import Ruleset

HEADER = (*listing.HEADINGS, "Needed by", "Name", "Value")
_WIDTHS = (*listing.WIDTHS, 21, 27, 17)
_FIRST_ANSWER = (
    "For a first answer, these ten totals are enough. With the detail, they are tied out"
)
_FILED_ACL = "If you give the ACL that you filed, each result says whether it comes to the same"
_OFF_BLANK = "Amounts that the blank has no line for"
_FILED = "Filed totals, optional. Each is tied out to its detail, or stands in if there is none"
_WORKED_OUT = "RBC amounts. Give each as filed, or else the values or rows that it comes from"
_GUIDE = {
    "Start with the Company sheet": (
        "It is enough for a first answer: the nine risk components after tax, and total adjusted "
        "capital. Leave the other sheets empty, or delete them.",
        "A proposal that works beneath a total needs that total's detail. Give it from the annual "
        "statement on the sheet of its page, or copy the RBC amounts from your filed report. "
        "The two can be mixed, line by line.",
        "Then run:  rbcrules calc FILE   or   rbcrules compare FILE BASE ALTERNATIVE",
    ),
    "Filling it in": (
        "Type in the Value column. A blank is zero. Amounts are whole dollars, except where the "
        "Unit column says otherwise. Leave the Name column as it is.",
        f'Where the unit is "Dollars of RBC": {listing.RBC_ADVICE}',
        "Yellow cells are inputs. Grey cells are optional: enter the totals that you filed, and "
        "each is checked against its detail.",
        "The Needed by column marks the inputs that only a proposal, or only some of the "
        "rulesets, use. A line number is that of the first ruleset that has the input.",
        f"{parts.OUR_NUMBER_MARK} {parts.OUR_NUMBER_MEANS}",
    ),
}
_START, _PAGES, _SCHEDULES = range(3)


class Template:
    """It has the Company sheet, and with `pages` only the sheets for those, else all."""

    guide: Mapping[str, Sequence[str]] = _GUIDE

    def __init__(self, rulesets: Sequence[Ruleset], pages: Collection[str] | None = None) -> None:
        self.rulesets, self.pages = rulesets, pages
        self.first_answer = (*rulesets[0].formula.risks, "tac")
        self.schedules = {
            name: fields
            for name, fields in listing.entered_fields(rulesets).items()
            if pages is None or any(_pages_of(rules, name) & set(pages) for rules in rulesets)
        }
        self.added = {
            (rules.spec, id_): proposal
            for rules in rulesets
            for proposal, ids in added_inputs(rules, year_rules(rules.year)).items()
            for id_ in ids
        }

    def sheets(self) -> list[Sheet]:
        forms = (schedule_form(name, self.rulesets) for name in self.schedules)
        sheets = [*self._lists(), *(evolve(form, group=_SCHEDULES) for form in forms)]
        return [self._read_me(sheets), *sheets]

    def grid(self) -> Grid:
        """One table, whose headings and advice go in the Caption column."""
        rows = [row for s in self._lists() for row in (s.rows[0], *s.rows[s.frozen :])]
        for name, fields in self.schedules.items():
            advice = (
                f"Give any {name} in a file of their own, named with --schedule {name}=FILE, "
                f"one a row under the headings {', '.join(field.name for field in fields)}"
            )
            rows.append([Box(advice)])
        return listing.as_grid(HEADER, rows)

    def _lists(self) -> Iterator[Sheet]:
        yield self._company()
        asked = listing.items_by_page(self.rulesets, lambda _, cell: listing.is_asked(cell))
        inputs = listing.by_page(self._placed(item) for items in asked.values() for item in items)
        taken = {*self.first_answer, *(item.id for items in inputs.values() for item in items)}
        totals = listing.items_by_page(
            self.rulesets, lambda rules, cell: cell.id not in taken and _is_total(rules, cell)
        )
        for page in sorted({*inputs, *totals}):
            if not self._has(page):
                continue
            items = [item for item in inputs.get(page, ()) if item.id not in self.first_answer]
            advice = listing.RBC_ADVICE if items and all(item.is_rbc for item in items) else ""
            sheet = self._opened(page, listing.page_title(self.rulesets, page), advice)
            # Among statement values, an RBC amount is easily taken for one more of them.
            worked = [item for item in items if item.is_rbc and item.has_detail and not advice]
            items = [item for item in items if item not in worked]
            self._add(sheet, "", [item for item in items if item.line])
            self._add(sheet, _OFF_BLANK, [item for item in items if not item.line])
            self._add(sheet, _WORKED_OUT, worked)
            self._add(sheet, _FILED, totals.get(page, ()), is_optional=True)
            yield sheet

    def _has(self, page: str) -> bool:
        return self.pages is None or page in self.pages

    def _placed(self, item: Item) -> Item:
        filed = listing.as_filed(self.rulesets, item)
        return filed if self._has(filed.page) else item

    def _opened(self, name: str, title: str, advice: str = "") -> Sheet:
        sheet = Sheet(name, list(_WIDTHS), group=_START if name == "Company" else _PAGES)
        sheet.add_across(title, "title")
        sheet.add_across(f"Type in the Value column. A blank is zero. {advice}".strip())
        sheet.add_header(*HEADER)
        return sheet

    def _identified(self) -> Sheet:
        sheet, years = self._opened("Company", "Company"), {rules.year for rules in self.rulesets}
        sheet.rows += listing.identity_rows(HEADER, "", "", str(*years) if len(years) == 1 else "")
        return sheet

    def _company(self) -> Sheet:
        sheet = self._identified()
        items = [listing.item_of(self.rulesets[0], id_) for id_ in self.first_answer]
        self._add(sheet, _FIRST_ANSWER, items, is_optional=True)
        filed = Item("filed_acl", caption=MEMOS["filed_acl"])
        self._add(sheet, _FILED_ACL, [filed], is_optional=True)
        return sheet

    def _add(
        self, sheet: Sheet, heading: str, items: Sequence[Item], *, is_optional: bool = False
    ) -> None:
        if heading and items:
            sheet.add_across(heading, "section")
        for item in items:
            needed = "Optional" if is_optional else self._needed_by(item.id)
            if item.id in self.first_answer:
                needed = "First answer"
            entry = item.entry(style="optional" if needed == "Optional" else "input")
            sheet.add(*item.boxes(), needed, Box(item.id, "faint"), entry)

    def _needed_by(self, id_: str) -> str:
        asking = {
            rules.spec: part
            for rules in self.rulesets
            if (part := index_of(rules).cells.get(id_) or index_of(rules).fields.get(id_))
            and (not isinstance(part, parts.Cell) or listing.is_asked(part))
        }
        users = list(dict.fromkeys(self.added.get((spec, id_), spec) for spec in asking))
        others = [rules.spec for rules in self.rulesets if rules.spec not in asking]
        who = f"Only {listed(users)}"
        if users == list(asking) and len(others) < len(users):
            who = f"All but {listed(others)}" if others else "All"
        has_detail = any(
            p.formula and getattr(p, "entry", "") != "preferred" for p in asking.values()
        )
        return f"{who} (or its detail)" if has_detail else who

    def _read_me(self, sheets: Sequence[Sheet]) -> Sheet:
        sheet = Sheet("Read me", [22, 72, 36], group=_START)
        sheet.add_across(f"{self.rulesets[0].formula.title} RBC: company inputs", "title")
        sheet.add_across(f"For {listed([rules.spec for rules in self.rulesets])}")
        for heading, paragraphs in self.guide.items():
            sheet.add()
            sheet.add_across(heading, "section")
            for paragraph in paragraphs:
                sheet.add_across(paragraph, "text")
        sheet.add()
        sheet.add(*(Box(text, "section") for text in ("Sheet", "Holds", "When to fill it in")))
        for other in sheets:
            title, when = self._contents(other)
            sheet.add(Box(other.name, link=other.name), title, when)
        for name, fields in self.schedules.items():
            sheet.add()
            sheet.add(*(Box(text, "section") for text in (sheet_name(name), "", "Needed by")))
            for field in fields:
                choices = listing.field_entry(field).choices
                words = listing.caption(self.rulesets, field.id)
                words += f" ({', '.join(choices)})" if choices else ""
                sheet.add(field.name, words, self._needed_by(field.id))
        return sheet

    def _contents(self, sheet: Sheet) -> tuple[str, str]:
        """What a sheet holds, and when it is needed."""
        if sheet.name == "Company":
            return "The company's name and year, and ten totals", "Start here"
        for rules in self.rulesets:
            for name, schedule in index_of(rules).schedules.items():
                if sheet_name(name) == sheet.name:
                    return f"{schedule.caption}, one a row", "If you have any"
        title = str(sheet.rows[0][0].value).removeprefix(f"{sheet.name} ")
        if any(r.pages[sheet.name].taxes for r in self.rulesets if sheet.name in r.pages):
            return title, "To copy RBC amounts from a filed report"
        has_inputs = any(box.style == "input" for row in sheet.rows for box in row)
        return title, "For the detail of a total" if has_inputs else "To tie out a filed total"


def _pages_of(rules: Ruleset, schedule: str) -> set[str]:
    """The page that declares a schedule, and those with a line that sums it."""
    graph = graph_of(rules)
    summing = (id_ for id_, sums in graph.sums.items() if any(n.value == schedule for n in sums))
    owners = graph.index.owners
    return {owners[id_].id for id_ in (schedule, *summing) if id_ in owners}


def _is_total(rules: Ruleset, cell: parts.Cell) -> bool:
    """A printed amount that is more than one other amount times a factor."""
    graph = graph_of(rules)
    is_amount = cell.unit == "dollars" and cell.id in graph.index.spots
    return is_amount and (len(graph.cites[cell.id]) > 1 or cell.id in rules.formula.headlines)

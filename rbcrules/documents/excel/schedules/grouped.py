"""The sheet of a schedule that is grouped from the rows of others."""

from collections.abc import Callable, Iterator, Sequence

from rbcrules.common.display import listed
from rbcrules.documents.excel import terms
from rbcrules.documents.excel.factors import Factors
from rbcrules.documents.excel.schedules.row_sheet import FIRST_ROW, FieldColumn, RowSheet
from rbcrules.documents.excel.sheets import Box, Place, Sheet
from rbcrules.documents.excel.terms import Condition, Term
from rbcrules.engine.rows import Rows
from rbcrules.rules.formula.tree import Node
from rbcrules.rules.model import parts
from rbcrules.rules.model.ruleset import Ruleset

_KEY, _GROUP = 1, 2


class GroupedRows(RowSheet):
    """It has a row for each row of its sources, and works each group on the first that has its key.

    `sources` are their sheets, each with the column of the key, under the ruleset `rules`.
    """

    def __init__(
        self,
        name: str,
        sheet_name: str,
        rules: Ruleset,
        sources: Sequence[tuple[RowSheet, FieldColumn]],
        factors: Factors,
        rows_under: Callable[[Ruleset], Rows],
    ) -> None:
        height = sum(source.height for source, _ in sources)
        super().__init__(name, Sheet(sheet_name, [30, 30, 12, 9]), height, factors, rows_under)
        self.sources = sources
        members = rows_under(rules).grouping(name).members
        self._groups = [
            None if at is None else members[source.name][at]
            for source, _ in sources
            for at in source.positions(rules)
        ]
        self._first_rows = {group: at for at, group in reversed(list(enumerate(self._groups)))}

    def positions(self, rules: Ruleset) -> Sequence[int | None]:
        return [g if self._first_rows[g] == at else None for at, g in enumerate(self._groups)]

    def _entry(self, field: parts.Field) -> Term:
        return Term(self.on_row(_KEY))

    def _is_given(self, field: parts.Field) -> Term:
        return Term(f'{self.on_row(_KEY)}<>""', terms.COMPARISON, is_truth=True)

    def _comes_earlier(self) -> str:
        keys, mine, same = self.range(_KEY), self.on_row(_KEY), self._has_same_key()
        return f"(({keys}<{mine})*(1-{same})+{same}*{super()._comes_earlier()})"

    def _has_same_key(self) -> str:
        names = (name for _, key in self.sources for name in key.values)
        return terms.same_text(self.range(_KEY), self.on_row(_KEY), names)

    def _group_sum(self, rules: Ruleset, node: Node) -> Term:
        top = Place(self.sheet.name, FIRST_ROW, _GROUP)
        for source, _ in self.sources:
            bottom = top._replace(row=top.row + source.height - 1)
            if source.name == node.value:
                added = source.terms(rules, node, f"its {self.name} row")
                groups, amounts = top.through(bottom, "$"), source.range(added.number)
                text = f"SUMIF({groups},{self.on_row(_GROUP)},{amounts})"
                return Term(text, may_fail=added.may_fail)
            top = bottom._replace(row=bottom.row + 1)
        # The source is a large schedule that has no rows.
        return terms.ZERO

    def fill(self) -> Condition:
        """A problem is a row that was inserted in a source, or deleted from it."""
        sheet = self.sheet
        sheet.add_across(sheet.name, "title")
        names = listed([source.sheet.name for source, _ in self.sources])
        sheet.add_across(
            f"Worked out from {names}. Each group's figures are on the first row with its name. "
            "Type nothing here, and do not insert or delete rows there."
        )
        self._add_header("From", "Name", "First row", "Is first", folded=[self.filled])
        same = self._has_same_key()
        for at, (label, key, filled, name) in enumerate(self._source_rows()):
            keys, mine, row = self.range(_KEY), self.on_row(_KEY), f"ROW({self.on_row(_KEY)})"
            # MATCH would take the * of a private placement's CUSIP for a wildcard.
            first = f"SUMPRODUCT(MIN(ROW({keys})+(1-{same})*10^7))"
            group = f'IF(N({filled})=0,"",IF({mine}="",{row},{first}))'
            found = self._groups[at]
            number = "" if found is None else FIRST_ROW + 1 + self._first_rows[found]
            is_first = self._formula(f"IF({self.on_row(_GROUP)}={row},1,0)")
            sheet.add(
                Box(label, "faint"),
                Box(name, "figure", "", self._formula(key)),
                Box(number, "figure", "count", self._formula(group)),
                Box(int(number == len(sheet.rows) + 1), "figure", "count", is_first),
                *self._worked(at),
            )
        return terms.any_of(source.is_resized() for source, _ in self.sources)

    def _source_rows(self) -> Iterator[tuple[str, str, str, float | str]]:
        """Each row's label, the cells of its key and of whether it is in use, and the key now."""
        for source, key in self.sources:
            for at in range(source.height):
                place = Place(source.sheet.name, FIRST_ROW + at, key.number)
                label = f"{source.sheet.name}, row {place.row + 1}"
                filled = place._replace(column=source.filled)
                yield label, place.cited(), filled.cited(), key.values[at]

"""A page while it is being read or edited, and the shorthand that lines are written in."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from rbcrules.errors import Fault, RuleError, suggest
from rbcrules.rules.model import parts, schema
from rbcrules.rules.model.frozen_map import FrozenMap
from rbcrules.rules.model.line_shorthand import column_formula, subtotal_formulas
from rbcrules.rules.model.ruleset import PART_KINDS, Page
from rbcrules.rules.model.sources import read_evidence

CLASSES: dict[str, Any] = {
    "column": parts.Column,
    "factor": parts.Factor,
    "tiers": parts.Tiers,
    "matrix": parts.Matrix,
    "function": parts.Function,
    "lookup": parts.Lookup,
    "schedule": parts.Schedule,
    "tax": parts.Tax,
    "field": parts.Field,
    "cell": parts.Cell,
    "line": parts.Line,
    "footnote": parts.Note,
    "paragraph": parts.Paragraph,
    "check": parts.Check,
    "reading": parts.Note,
}
_ORDER: dict[str, Any] = {
    "column": lambda column: parts.number_order(column.number),
    "line": lambda line: parts.number_order(line.number),
    "paragraph": lambda paragraph: paragraph.position,
    "footnote": lambda footnote: footnote.id,
}
_CELL_SHORTHAND = (*schema.CELL_KEYS, "thousands")


@cache
def _required(kind: str) -> tuple[str, ...]:
    optional = {"evidence", *CLASSES[kind]._field_defaults}
    return tuple(name for name in CLASSES[kind]._fields if name not in optional)


@cache
def _readers(kind: str) -> dict[str, schema.Reader]:
    return {"id": schema.ID_READERS[kind], **schema.KEYS[kind]}


class Draft:
    """The parts of a page by kind and id, open to change until `finish`."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.parts: dict[str, dict[str, Any]] = {
            kind: dict(page.parts_of(kind).items()) for kind in PART_KINDS
        }

    def finish(self) -> Page:
        held = {}
        for kind, by_id in self.parts.items():
            listed = sorted(by_id.values(), key=_ORDER[kind]) if kind in _ORDER else by_id.values()
            held[PART_KINDS[kind]] = FrozenMap({part.id: part for part in listed})
        return self.page._replace(**held)

    def add(self, kind: str, table: Mapping[str, Any], default: parts.Evidence) -> Any:
        """Adds the part that a TOML table describes, with any that its shorthand implies."""
        given = dict(table)
        evidence = read_evidence(given, default)
        if kind == "line":
            self._expand_line(given, evidence)
        elif kind == "cell" and schema.flag(given.pop("thousands", False)):
            self._add_thousands(given, evidence)
        read = schema.read_keys(given, _readers(kind), _required(kind))
        if read["id"] in self.parts[kind]:
            cause = f"{self.page.id} already has a {kind} {read['id']}"
            raise RuleError(Fault("id", cause, "Choose another id, or change the one there is."))
        part = self.parts[kind][read["id"]] = CLASSES[kind](evidence=evidence, **read)
        return part

    def _add_thousands(self, cell: dict[str, Any], evidence: parts.Evidence) -> None:
        """The statement reports this amount in thousands, and either may be entered."""
        name = f"{schema.identifier(cell.get('id'))}_thousands"
        caption = f"{cell.get('caption', name)}, in thousands"
        source = schema.text(cell.get("source", "")).removesuffix(" x 1000")
        described = {"id": name, "unit": "thousands", "caption": caption, "source": source}
        self.add("cell", described, evidence)
        cell.update(formula=f"{name} * 1000", entry="either")

    def _expand_line(self, line: dict[str, Any], evidence: parts.Evidence) -> None:
        columns: list[parts.Column] = sorted(self.parts["column"].values(), key=_ORDER["column"])
        if not columns:
            raise RuleError(Fault("", f"{self.page.id} has no columns", "Add a column first."))
        by_id, is_placed = {column.id: column for column in columns}, "column" in line
        usual = next((column for column in columns if column.default), columns[0])
        first = schema.text(line.pop("column", usual.id))
        cells = dict(schema.table(line.get("cells", {})))
        for column in (first, *cells):
            if column not in self.parts["column"]:
                remedy = suggest(column, self.parts["column"], "Name a column by its id.")
                raise RuleError(Fault("column", f"{self.page.id} has no column {column}", remedy))

        own = {key: line.pop(key) for key in _CELL_SHORTHAND if key in line}
        if "shows" in line and own:
            cause = f"a line that shows another's cell cannot set its {next(iter(own))}"
            raise RuleError(Fault("shows", cause, "Remove one of the two."))
        if "shows" in line:
            line.setdefault("id", line["shows"])
            cells[first] = line.pop("shows")
        elif "subtotal" in line and "id" in line:
            self._expand_subtotal(line, cells, own, [first] if is_placed else list(by_id))
        elif "field" not in line:
            if "thousands" in own:
                caption = parts.off_the_blank(schema.text(line.get("caption", "")))
                own.update(caption=caption, source=line.get("source", ""))
            if "id" not in line:
                raise RuleError(Fault("id", "this key is missing", "Add it."))
            cells[first] = self.add("cell", {"id": line["id"], **own}, evidence).id
        if "factor" in line:
            self._expand_factor(line, cells, first, columns, evidence)
        for worked in (column for column in columns if column.formula):
            self._expand_column(line, cells, worked, list(by_id))
        line["cells"] = {
            column: self.add("cell", cell, evidence).id if isinstance(cell, dict) else cell
            for column, cell in cells.items()
        }

    def _expand_subtotal(
        self, line: dict[str, Any], cells: dict[str, Any], own: dict[str, Any], columns: list[str]
    ) -> None:
        """The first column that it adds up is named as the line, and the rest by their suffixes."""
        formulas = subtotal_formulas(schema.text(line.pop("subtotal")), columns, self.parts["line"])
        for count, (column, formula) in enumerate(formulas):
            suffix = self.parts["column"][column].suffix if count else ""
            if isinstance(stated := cells.get(column, {}), dict) and (
                not count or suffix or stated
            ):
                implied = {"id": f"{line['id']}{suffix}", "formula": formula}
                cells[column] = {**implied, **({} if count else own), **stated}

    def _expand_factor(
        self,
        line: dict[str, Any],
        cells: dict[str, Any],
        first: str,
        columns: list[parts.Column],
        evidence: parts.Evidence,
    ) -> None:
        """Defines the factor if it is a number, and the cell that is the amount times it."""
        factor, amount = line.pop("factor"), schema.identifier(cells.get(first))
        if not isinstance(factor, str) or not factor[:1].isalpha():
            defined = {"id": f"{line['id']}_factor", "value": factor}
            factor = self.add("factor", defined, evidence).id
        line["factors"] = {**schema.table(line.get("factors", {})), first: factor}
        product = next((column for column in columns if column.suffix), None)
        if product and not product.formula:
            _imply(cells, product, line["id"], f"{amount} * {factor}")

    def _expand_column(
        self, line: dict[str, Any], cells: dict[str, Any], column: parts.Column, columns: list[str]
    ) -> None:
        ids = {
            name: str(cell.get("id", "") if isinstance(cell, dict) else cell)
            for name, cell in cells.items()
        }
        factors = {name: str(id_) for name, id_ in schema.table(line.get("factors", {})).items()}
        if formula := column_formula(column.formula, columns, ids, factors):
            _imply(cells, column, line["id"], formula)

    def rewrite_column(self, old: parts.Column, new: parts.Column) -> None:
        """Gives the new formula to each cell that had the column's old one."""
        columns = [c.id for c in sorted(self.parts["column"].values(), key=_ORDER["column"])]
        product = f"{columns[0]} * factor"
        for line in self.parts["line"].values():
            cell = self.parts["cell"].get(line.cells.get(new.id, ""))
            was, now = (
                column_formula(column.formula or product, columns, line.cells, line.factors)
                for column in (old, new)
            )
            if cell and now and was and cell.formula == was:
                self.parts["cell"][cell.id] = cell._replace(formula=now, evidence=new.evidence)


def _imply(cells: dict[str, Any], column: parts.Column, line: str, formula: str) -> None:
    """Fills in whatever the line does not itself say of its cell in that column."""
    if isinstance(stated := cells.get(column.id, {}), dict):
        suffix = column.suffix or f"_{column.id}"
        cells[column.id] = {"id": f"{line}{suffix}", "formula": formula, **stated}

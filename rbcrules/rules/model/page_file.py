"""Reads a page of the base ruleset from the text of its TOML file."""

from typing import Any

import tomli

from rbcrules.errors import RuleError
from rbcrules.rules.model.draft import Draft
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.ruleset import PART_KINDS, Page
from rbcrules.rules.model.sources import read_evidence
from rbcrules.rules.model.table_rows import table_rows


def read_page(text: str) -> Page:
    document = tomli.loads(text)
    evidence = read_evidence(document, Evidence("", "assumed"))
    return with_parts(Page(document.pop("id"), evidence, document.pop("title")), document)


def with_parts(page: Page, document: dict[str, Any]) -> Page:
    """The page with the parts that a parsed file lists under the name of each kind."""
    draft = Draft(page)
    for kind in PART_KINDS:
        for index, written in enumerate(document.pop(kind, ())):
            table = written
            try:
                for count, table in enumerate(table_rows(written)):
                    part = draft.add(kind, table, page.evidence)
                    if kind == "paragraph":
                        draft.parts[kind][part.id] = part._replace(position=((index, "", count),))
            except RuleError as error:
                place = f"{page.id}.toml, {kind} {table.get('id', index + 1)}"
                faults = [f._replace(place=f"{place}, {f.place}") for f in error.faults]
                raise RuleError(*faults) from None
    assert not document, f"{page.id}.toml has unknown keys: {', '.join(document)}"
    return draft.finish()

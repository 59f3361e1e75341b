"""Reads and writes the file that a user keeps official wording in."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rbcrules.catalog.selection import select
from rbcrules.common.user_files import with_home
from rbcrules.documents.official.record import (
    KINDS,
    STATUSES,
    Link,
    Official,
    Passage,
    Text,
    starts_of,
)
from rbcrules.errors import Advice, Fault, RbcError, RuleError, suggest
from rbcrules.rules.authoring.starter_edits import remark
from rbcrules.rules.authoring.toml_writing import table_text
from rbcrules.rules.model import schema
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.question import STYLES
from rbcrules.rules.model.ruleset import Ruleset
from rbcrules.rules.model.schema import list_of, one_of, read_keys, text, whole
from rbcrules.rules.model.toml_text import Lines, parse_toml, read_text

FORMAT = 1
KIND = "official wording"
MOST_BYTES = 20_000_000
_RECORD: dict[str, schema.Reader] = {
    "format": whole,
    "kind": text,
    "rules": schema.matching(r"\d{4}.*", 'a ruleset such as "2025"'),
    "source": text,
    "passage": list_of(schema.table),
}
_PASSAGE: dict[str, schema.Reader] = {
    "page": schema.page_id,
    "style": one_of(*STYLES),
    "text": text,
    "rows": list_of(list_of(text)),
    "links": list_of(schema.table),
}
_LINK: dict[str, schema.Reader] = {
    "words": text,
    **dict.fromkeys(("nth", "row", "column", "band"), whole),
    **dict.fromkeys(KINDS, schema.identifier),
    "page": schema.page_id,
    "status": one_of(*STATUSES),
}
_HOW = (
    "Official wording for rbcrules: give this file to --official. It changes no figure.",
    'Check each of the `links`. A number follows the rules if its status is "matched" or '
    '"confirmed". One that is "unsure" stays as printed until you confirm it. To correct a link, '
    'or to make one, give it factor = "ID", line = "ID", or tiers = "ID" and its band. To undo '
    "one, delete its line. `rbcrules new --page PAGE` lists a page's ids.",
)


def official_text(official: Official) -> str:
    """The file for this wording."""
    record = {"format": FORMAT, "kind": KIND, "rules": official.rules.spec}
    head = "\n".join([*map(remark, _HOW), table_text("", {**record, "source": official.source})])
    tables = (
        table_text("[[passage]]", _passage_table(page, passage))
        for page, passages in official.pages.items()
        for passage in passages
    )
    return "\n\n".join([head, *tables]) + "\n"


def _passage_table(page: str, passage: Passage) -> dict[str, Any]:
    table: dict[str, Any] = {"page": page}
    if passage.is_table:
        table["rows"] = [[cell.words for cell in row] for row in passage.rows]
    else:
        table |= {"style": passage.style} if passage.style != "text" else {}
        table["text"] = passage.texts[0].words
    links = list(link_tables(page, passage))
    return {**table, "links": links} if links else table


def link_tables(page: str, passage: Passage) -> Iterator[dict[str, Any]]:
    """A passage's links as the file has them."""
    for row, cells in enumerate(passage.rows, 1):
        for column, cell in enumerate(cells, 1):
            for link in cell.links:
                starts = starts_of(link.words, cell.words)
                stated = {
                    **({"row": row, "column": column} if passage.is_table else {}),
                    "words": link.words,
                    "nth": starts.index(link.start) + 1 if len(starts) > 1 else 0,
                    link.kind: link.id,
                    "band": link.band,
                    "page": link.page if link.page != page else "",
                    "status": link.status,
                }
                yield {key: value for key, value in stated.items() if value}


def read_official(path: Path) -> Official:
    """The wording in a file. Raises `RuleError` with each fault and its line."""
    return parse_official(read_text(with_home(path), "wording", MOST_BYTES), str(path))


def parse_official(source: str, name: str) -> Official:
    document, lines = parse_toml(source, name), Lines(source, name)
    if document.get("kind") != KIND:
        how = "Make one with `rbcrules import instructions.docx --rules YEAR -o official.toml`."
        cause = "this is not a file of official wording"
        raise RuleError(Fault(name, cause, Advice(how, "import-wording")))
    if (stated := document.get("format")) != FORMAT:
        is_newer = type(stated) is int and stated > FORMAT
        how = "newer than" if is_newer else "not one that"
        cause = f"format {stated!r} is {how} this release reads"
        remedy = "Upgrade rbcrules." if is_newer else f"Write format = {FORMAT}."
        raise RuleError(Fault(lines.place("", 0, "format"), cause, remedy))
    try:
        record = read_keys(document, _RECORD, ("rules", "passage"))
        rules = select(record["rules"])
    except RbcError as error:
        raise RuleError(*_placed(error, lines.place("", 0, "rules"))) from None
    pages: dict[str, list[Passage]] = defaultdict(list)
    faults: list[Fault] = []
    for index, table in enumerate(record["passage"]):
        try:
            read = read_keys(table, _PASSAGE, ("page", "rows" if "rows" in table else "text"))
            page = rules.page(read["page"]).id
            pages[page].append(_passage(read, rules, page))
        except RbcError as error:
            faults += _placed(error, lines.place("passage", index))
    if faults:
        raise RuleError(*faults)
    held = {page: tuple(passages) for page, passages in pages.items()}
    return Official(rules, held, record.get("source", ""))


def _placed(error: RbcError, place: str) -> list[Fault]:
    return [fault.within(place) for fault in error.faults]


def _passage(read: dict[str, Any], rules: Ruleset, page: str) -> Passage:
    rows = read["rows"] if "rows" in read else [[read["text"]]]
    links: dict[tuple[int, int], list[Link]] = defaultdict(list)
    for table in read.get("links", ()):
        stated = read_keys(table, _LINK, ("words",))
        row, column = stated.get("row", 1) - 1, stated.get("column", 1) - 1
        is_there = 0 <= row < len(rows) and 0 <= column < len(rows[row])
        link = _link(stated, rows[row][column] if is_there else "", rules, page)
        if any(link.start < other.end and other.start < link.end for other in links[row, column]):
            raise RuleError(Fault("links", f"{link.words!r} is linked twice", "Keep one link."))
        links[row, column].append(link)

    def cell(row: int, column: int) -> Text:
        return Text(rows[row][column], (*sorted(links[row, column], key=lambda link: link.start),))

    cells = (tuple(cell(at, n) for n in range(len(row))) for at, row in enumerate(rows))
    return Passage("table" if "rows" in read else read.get("style", "text"), tuple(cells))


def _link(stated: dict[str, Any], within: str, rules: Ruleset, page: str) -> Link:
    def refusal(cause: str, remedy: str) -> RuleError:
        return RuleError(Fault("links", cause, remedy))

    words, starts = stated["words"], starts_of(stated["words"], within)
    nth = stated.get("nth", 1 if len(starts) == 1 else 0)
    if not words or not 1 <= nth <= len(starts):
        remedy = "Quote the number as the text has it. If it is there twice, say which with nth."
        raise refusal(f"{words!r} is in this text {len(starts)} times", remedy)
    kinds = [kind for kind in KINDS if kind in stated]
    if not kinds:
        return Link(words, starts[nth - 1])
    if len(kinds) > 1:
        raise refusal(f"{words!r} is linked to a {kinds[0]} and a {kinds[1]}", "Keep one.")
    kind, index, band = kinds[0], index_of(rules), stated.get("band", 0)
    id_, home = stated[kind], rules.page(stated.get("page", page))
    known = {"factor": [*index.factors], "tiers": [*index.tiers], "line": [*home.lines]}[kind]
    if id_ not in known:
        raise refusal(f"{rules.spec} has no {kind} {id_}", suggest(id_, known, "Correct it."))
    if kind == "tiers" and not 1 <= band <= (count := len(index.tiers[id_].bands)):
        raise refusal(f"{id_} has no band {band}", f"Give band = 1 to {count}.")
    place = (home.id if kind == "line" else "", band if kind == "tiers" else 0)
    return Link(words, starts[nth - 1], kind, id_, *place, stated.get("status", "confirmed"))

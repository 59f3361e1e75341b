"""Reads a proposal's TOML as editors save it, and finds the line that a key is on."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

import tomli

from rbcrules.common.decoding import decode, with_plain_spaces
from rbcrules.common.regex import regex
from rbcrules.common.syntax_slips import slip_in
from rbcrules.common.user_files import open_file
from rbcrules.errors import Fault, FileLine, RuleError

MOST_BYTES = 2_000_000
# An id in quotes, or in a column of `rows`.
_ENTRY_ID = regex(r'(?:"|^|\| *)([^\s"|]+)(?="| *\||$)', re.M)
# A text in triple quotes, with its quotes, contents and closing; or any other text, or a comment.
_TOKEN = regex(r"""("{3}|'{3})((?s:.*?))(?:(\1)|\Z)|"(?:[^"\\\n]|\\.)*"?|'[^'\n]*'?|#.*""")
_ENDS_AS_KEY = regex(r"\n *[\w.]+ *= *\Z")
_HEADER = regex(r"""^[ \t]*\[(\[?)[ \t]*([\w.-]+)[ \t]*\]\]?[ \t]*(?:#.*)?$""", re.M)


def read_text(path: Path, kind: str = "proposal", most: int = MOST_BYTES) -> str:
    try:
        with open_file(path) as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        cause = f"the {kind} file cannot be opened ({getattr(error, 'strerror', error)})"
        raise RuleError(Fault(str(path), cause, "Check its name and folder.")) from None
    if len(data) > most:
        cause = f"a {kind} file is at most {most // 10**6} MB"
        raise RuleError(Fault(str(path), cause, f"Split it into several {kind}s."))
    try:
        return with_plain_spaces(decode(data).text.replace("\r\n", "\n").replace("\r", "\n"))
    except UnicodeDecodeError:
        fault = Fault(str(path), "this is not a text file", "Save it as UTF-8 text.")
        raise RuleError(fault) from None


def parse_toml(text: str, name: str) -> dict[str, Any]:
    """Decimals keep the digits that a factor was written with."""
    try:
        return tomli.loads(text, parse_float=Decimal)
    except (ValueError, RecursionError, ArithmeticError) as error:
        if twice := re.search(r"^[ \t]*\[(edit|event|carry|split)\]", text, re.M):
            line_number = text.count("\n", 0, twice.start()) + 1
            raise RuleError(single_brackets(twice[1], FileLine(name, line_number))) from None
        if opened := _unclosed_text(text, getattr(error, "pos", len(text))):
            line_number = text.count("\n", 0, opened.start()) + 1
            cause = f"the text that begins here with {opened[1]} is not closed"
            fault = Fault(FileLine(name, line_number), cause, f"End it with {opened[1]}.")
            raise RuleError(fault) from None
        reason, _, where = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", where)
        remedy = 'Put text in straight quotes ("), and give each key once in its [[table]].'
        place = FileLine(name, int(line[1])) if line else name
        reason, remedy = slip_in(text, error) or (reason, remedy)
        raise RuleError(Fault(place, f"this is not valid TOML ({reason[:120]})", remedy)) from None


def _unclosed_text(text: str, stopped: int) -> re.Match[str] | None:
    """The text in triple quotes that runs to the end, or to where the next such text begins."""
    for found in _TOKEN.finditer(text):
        if found.start() > stopped:
            break
        if found[1] and (not found[3] or _ENDS_AS_KEY.search(found[2][-200:])):
            return found
    return None


def single_brackets(table: str, place: str) -> Fault:
    return Fault(place, f"[{table}] has single brackets", f"Head each {table} [[{table}]].")


def lines_down(source: str, words: Iterable[str]) -> int:
    """How far down a table's text is the last of `words`, keys or ids, that is found in turn."""
    at = 0
    for word in (re.escape(word) for word in words if word and word in source):
        as_key = (
            rf'^[ \t]*\[[\w.]+\.{word}\]|^(?:[^#"\n]|"[^"\n]*")*?(?<![\w"]){word}(?:\.[\w.]*)? *='
        )
        for pattern in (as_key, rf'^[^#\n]*?"{word}"'):
            if found := re.compile(pattern, re.M).search(source, at):
                at = source.rfind("\n", 0, found.end()) + 1
                break
    return source.count("\n", 0, at)


class Lines:
    """Places in a TOML text. The parser keeps no positions, so they are found again by pattern."""

    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self._line_ends = [end.start() for end in re.finditer("\n", text)]
        headers = list(_HEADER.finditer(text))
        self._spans: dict[str, list[list[int]]] = {"": [[0, len(text)]]}
        current, table = self._spans[""][0], ""
        for header in headers:
            if table and header[2].startswith(f"{table}."):
                continue
            current[1] = header.start()
            current, table = [header.start(), len(text)], header[2]
            self._spans.setdefault(table, []).append(current)

    def place(self, table: str = "", index: int = 0, *words: str) -> str:
        """The line of a table, or of the last of `words` that can be found in it in turn."""
        start, _ = self._span(table, index)
        return self._at(start, lines_down(self.source(table, index), words))

    def source(self, table: str, index: int) -> str:
        """A table as it was written, from its header on."""
        return self.text[slice(*self._span(table, index))]

    def entries(self, table: str, index: int, ids: list[str]) -> list[str]:
        """The line of each entry in a table's `each` list or `rows`, found by its id."""
        at, end = self._span(table, index)
        starts: dict[str, list[int]] = {}
        for found in _ENTRY_ID.finditer(self.text, at, end):
            starts.setdefault(found[1], []).append(found.start())
        places = []
        for id_ in ids:
            at = next((start for start in starts.get(id_, ()) if start >= at), at)
            places.append(self._at(at))
        return places

    def table_around(self, line: int) -> range:
        """The lines, from 0, of the table that a line (from 1) is in. The record is in none."""
        for start, end in (span for name, each in self._spans.items() if name for span in each):
            lines = range(self.text.count("\n", 0, start), self.text.count("\n", 0, end - 1) + 1)
            if line - 1 in lines:
                return lines
        return range(0)

    def _span(self, table: str, index: int) -> list[int]:
        """Where a table begins and ends. The top of the file stands for one that is not found."""
        spans = self._spans.get(table, ())
        return spans[index] if index < len(spans) else self._spans[""][0]

    def _at(self, offset: int, down: int = 0) -> str:
        return FileLine(self.name, bisect_left(self._line_ends, offset) + 1 + down)

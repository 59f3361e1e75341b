"""Takes a ruleset spec such as `2025~2025-10-L+drafts/mine.toml@bands=floor` apart."""

import re
from pathlib import Path
from typing import NamedTuple

from rbcrules.catalog.shipped import registered
from rbcrules.common.regex import regex
from rbcrules.common.user_files import is_file, with_home
from rbcrules.errors import Fault, SelectionError

_OPERATOR = regex(r"[+~@]")
_PATH_END = regex(r"\.toml(?=\s*(?:[+~@]|$))", re.IGNORECASE)
SYNTAX = "Write a year, then any of +PROPOSAL, ~PROPOSAL and @option=value, as in 2025+2025-13-L."


class Spec(NamedTuple):
    """`terms` are the rest in order, each an operator and what follows it."""

    head: str
    terms: tuple[tuple[str, str], ...]


def parse_spec(spec: str) -> Spec:
    head = _OPERATOR.split(spec, maxsplit=1)[0]
    terms, rest = [], spec[len(head) :]
    while rest:
        operator, rest = rest[0], rest[1:]
        term = _next_term(rest, operator)
        rest = rest[len(term) :]
        if not term.strip() or (operator == "@" and not re.fullmatch(r"[^=]+=.+", term.strip())):
            wanted = "option=value" if operator == "@" else "a proposal"
            raise SelectionError(Fault(spec, f"{operator} is not followed by {wanted}", SYNTAX))
        terms.append((operator, term.strip()))
    return Spec(head.strip(), tuple(terms))


def _next_term(text: str, operator: str) -> str:
    """A path may hold +, ~ and @, as Windows' short names do, so it runs to its `.toml`."""
    term = _OPERATOR.split(text, maxsplit=1)[0]
    paths = [text[: end.end()] for end in _PATH_END.finditer(text)]
    if operator != "+" or not paths or registered(term):
        return term
    existing = (path for path in paths if _is_file(path))
    return next(existing, paths[0] if not term or re.search(r"[/\\]", term) else term)


def _is_file(path: str) -> bool:
    try:
        return is_file(with_home(Path(path.strip())))
    except (OSError, RuntimeError, ValueError):
        return False

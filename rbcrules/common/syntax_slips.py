"""Names the usual slips in TOML and JSON, for which a parser's own message misses the cause."""

import re

# What the line at fault holds, what the parser says of it, then the cause and the remedy.
_SLIPS = (
    (
        r"\\",
        r"escape|hex value",
        "a backslash in double quotes begins an escape",
        'Double the backslashes, as in "C:\\\\Users", or write / for them.',
    ),
    (r"[=:]\s*[‐‑‒–—−] ?[\d.]", "", "a dash stands for the minus", "Type a plain minus (-)."),
    (r"(?:^|[=:])\s*[“”‘’]", "", "the quotation marks are curly", 'Type straight ones (").'),
    (
        r"[=:]\s*[-$(]*\d{1,3}(?:,\d{3})+\b|[=:]\s*-?[$(]+\d",
        "",
        "a number has commas, brackets or a dollar sign",
        "Write it as -1234.56, or put it in double quotes.",
    ),
    (r"^\s*(?://|/\*|#)", r"Expecting|Extra", "JSON has no comments", 'Use a key named "notes".'),
    (
        r"^\s*[\]}]|,\s*(?:[\]}]|$)",
        r"^Illegal trailing comma|^Expecting (?:value|property name)",
        "a comma or a colon has nothing after it",
        "Remove the last comma, or give the value.",
    ),
    (
        r"\{",
        r"^Extra data",
        "several objects follow each other",
        "Put commas between them, and square brackets around them all.",
    ),
)


def slip_in(source: str, error: Exception) -> tuple[str, str] | None:
    """The cause and remedy of a parser's error, if it is one of the usual slips."""
    line = source.split("\n")[getattr(error, "lineno", 1) - 1][:10_000]
    for written, reported, cause, remedy in _SLIPS:
        if re.search(written, line) and re.search(reported, str(error)):
            return cause, remedy
    return None

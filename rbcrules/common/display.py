"""How figures, lists and small tables are shown to people."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence

LEVEL_NAMES = {
    "none": "None",
    "company-trend": "Company Action Level (trend test)",
    "company": "Company Action Level",
    "regulatory": "Regulatory Action Level",
    "authorized": "Authorized Control Level",
    "mandatory": "Mandatory Control Level",
}
UNKNOWN = "n/a"


def figure(value: float | None, unit: str = "dollars") -> str:
    """A cell's value in its unit: 1,234 or 868% or Yes."""
    if value is None:
        return UNKNOWN
    if unit == "flag":
        return "Yes" if value else "No"
    if unit == "level":
        return list(LEVEL_NAMES.values())[min(max(int(value), 0), len(LEVEL_NAMES) - 1)]
    if unit == "ratio":
        return ratio(value)
    return f"{value:z,.4f}" if unit == "factor" else f"{value:z,.0f}"


def ratio(value: float) -> str:
    """Whole percent, unless that would round a ratio up onto a trigger that it is below."""
    for places in range(7):
        words = f"{value:z,.{places}%}"
        shown = float(words[:-1].replace(",", ""))
        is_on_trigger = shown in (40, 70, 100, 150, 200, 250, 300) and shown / 100 != value
        if not is_on_trigger:
            break
    return words


def change(value: float | None, unit: str = "dollars") -> str:
    """A difference, with its sign. A ratio's is in percentage points."""
    if value is None:
        return UNKNOWN
    if not value:
        return "0"
    if unit == "ratio":
        return f"{value * 100:+z,.1f} pts"
    return f"{value:+z,.4f}" if unit == "factor" else f"{value:+z,.0f}"


def points(change: float) -> str:
    """A change in a ratio, in whole percentage points unless it is under one: +62 pts."""
    places = 0 if abs(change) >= 0.0095 else 1
    return f"{change * 100:+,.{places}f} pts" if abs(change) >= 0.0005 else "0 pts"


def percent_change(share: float | None, places: int = 2) -> str:
    """A share with its sign. A change too small to show is not passed off as none."""
    if not share:
        return UNKNOWN if share is None else "0"
    return f"{share:+,.{places}%}" if abs(share) >= 0.005 / 10**places else f"{share:+.4%}"


def rounded(value: float, width: float = 0.0) -> float:
    """An estimate to three digits, or to fewer where its range, `width` across, supports fewer."""
    if not value:
        return 0.0
    places = math.floor(math.log10(abs(value))) - 2
    if width:
        # At least one digit stays, so that an estimate never reads as none.
        places = max(places, min(math.floor(math.log10(width)) - 1, places + 2))
    return round(value, -max(places, 0))


def dollars(amount: float) -> str:
    """An amount as it would be said aloud, to three or four digits: $662.8 million."""
    size, name = scale_of(amount)
    places = 0 if size == 1 else 1 if abs(amount) >= 10 * size else 2
    return f"{'-' * (amount < 0)}${abs(amount) / size:,.{places}f}{name}"


def scale_of(amount: float) -> tuple[float, str]:
    """The unit that an amount is spoken in, and the word that follows it."""
    scales = ((1e9, " billion"), (1e6, " million"))
    return next((scale for scale in scales if abs(amount) >= scale[0]), (1.0, ""))


def listed(names: Sequence[str], most: int = 1000) -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def plural(noun: str, count: int) -> str:
    """The noun as it goes with that count: `row` or `rows`, `company` or `companies`."""
    if count == 1:
        return noun
    return f"{noun[:-1]}ies" if re.search("[^aeiou]y$", noun) else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """`1 row`, or `1,200 rows`."""
    return f"{count:,} {plural(noun, count)}"


def controls_as_spaces(text: str) -> str:
    """The text on one line, with a space for each character that does not print."""
    return "".join(char if char.isprintable() else " " for char in text)


def dates_in_words(text: str) -> str:
    """The text with each date such as 2025-05-01 written as May 1, 2025."""

    def spelt(found: re.Match[str]) -> str:
        try:
            day = datetime.date.fromisoformat(found[0])
        except ValueError:
            return found[0]
        return f"{day:%B} {day.day}, {day.year}"

    return re.sub(r"(?<![\w-])\d{4}-\d\d-\d\d(?![\w-])", spelt, text)


def html_table(
    header: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str] = ()
) -> str:
    """For a notebook to show."""
    from html import escape

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in rows)
    below = "".join(f"<p><small>{escape(note)}</small></p>" for note in notes)
    # The classes stop a notebook from reading dollar signs as mathematics.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>{below}</div>"
    )

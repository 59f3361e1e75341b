"""GitHub-flavoured Markdown, with revisions as `<del>` and `<ins>`."""

from functools import cache

from attrs import evolve
from jinja2 import Template

from rbcrules.common.regex import regex
from rbcrules.documents.blocks import Document, Text, plain
from renderers.charts.labels import chart_table
from renderers.normalize import normalize, with_gaps
from renderers.templating import new_environment

# An underscore within a word and a lone ampersand mean nothing, so ids and names stay legible.
_MARKUP = regex(r"[\\`*\[\]<>|#$~]|(?<![^\W_])_|_(?![^\W_])|&(?! )")
_OPENS_BLOCK = regex(r"^(\d+(?=[.)](?: |$))|(?=[-+][- ]|[-+]$))")
_TAGS = {"inserted": "ins", "deleted": "del"}


def render(document: Document) -> bytes:
    return _template().render(document=normalize(document)).rstrip("\n").encode("utf-8") + b"\n"


@cache
def _template() -> Template:
    environment = new_environment(inline=_inline, line=_line, chart_table=chart_table)
    return environment.get_template("document.md.j2")


def _inline(text: Text | str, strong: bool = False) -> str:
    spans = plain(text) if isinstance(text, str) else text
    if strong or (spans and all(span.strong for span in spans)):
        words = _inline(tuple(evolve(span, strong=False) for span in spans))
        return words and f"**{words}**"
    parts = []
    for span, gap in with_gaps(spans):
        words = _MARKUP.sub(r"\\\g<0>", span.text).replace("\n", "<br>")
        # Within a line, asterisks would depend on what stands beside them.
        if span.strong:
            words = f"<b>{words}</b>"
        if span.revision:
            words = f"<{_TAGS[span.revision]}>{words}</{_TAGS[span.revision]}>"
        parts.append(f"{words} " if gap else words)
    return "".join(parts).strip()


def _line(text: Text | str, strong: bool = False) -> str:
    """Text that starts a line, where `1.` or `-` would open a list."""
    return _OPENS_BLOCK.sub(r"\1\\", _inline(text, strong))

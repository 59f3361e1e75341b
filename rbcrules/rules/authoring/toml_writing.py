"""Writes TOML in the style of the shipped proposals. The standard library only reads it."""

import json
import re
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

WIDTH = 96


def table_text(header: str, table: Mapping[str, Any]) -> str:
    """The keys and values beneath a header such as `[[edit]]`, which may be empty."""
    return "\n".join(filter(None, [header, *_pairs(table, "")]))


def _pairs(table: Mapping[str, Any], prefix: str) -> Iterator[str]:
    for name, value in table.items():
        key = f"{prefix}{_key(name)}"
        # A function's parameters are in order, which one line shows best.
        if isinstance(value, Mapping) and value and name not in ("when", "parameters"):
            yield from _pairs(value, f"{key}.")
        elif name == "rows" and isinstance(value, str) and "'''" not in value:
            yield f"{key} = '''\n{value.strip()}\n'''"
        elif len(line := f"{key} = {_inline(value)}") <= WIDTH:
            yield line
        elif isinstance(value, str):
            words = _inline(" ".join(value.split()))[1:-1]
            lines = textwrap.wrap(words, WIDTH, break_long_words=False, break_on_hyphens=False)
            yield "\n".join([f'{key} = """', *lines, '"""'])
        elif isinstance(value, list | tuple):
            yield "\n".join([f"{key} = [", *(f"  {_inline(item)}," for item in value), "]"])
        else:
            yield line


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _inline(name)


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_key(name)} = {_inline(item)}" for name, item in value.items())
        return f"{{ {pairs} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, int | float) and abs(value) >= 10_000 and value == int(value):
        return f"{int(value):_}"
    return str(value)

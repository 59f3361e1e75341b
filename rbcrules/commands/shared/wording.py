"""The option that prints the NAIC's own wording in place of ours."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rbcrules.commands.shared.options import FILE, Option
from rbcrules.commands.shared.request import Request

if TYPE_CHECKING:
    from rbcrules.documents.official.record import Official

OFFICIAL = Option(
    "official", "--official", FILE, "Print the NAIC's wording, from `import`.", "FILE.toml"
)


def official_of(ask: Request) -> Official | None:
    """The official wording that a command was given, as a file or already read."""
    if ask[OFFICIAL] is None:
        return None
    from pathlib import Path

    from rbcrules.documents.official.file import read_official
    from rbcrules.documents.official.record import Official

    given = ask[OFFICIAL]
    return given if isinstance(given, Official) else read_official(Path(given))

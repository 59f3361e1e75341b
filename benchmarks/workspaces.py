"""Invents a workspace of 50 proposals and 500 events."""

import datetime
from pathlib import Path

import rbcrules

PROPOSALS, EVENTS_EACH, ADOPTED = 50, 10, 10
_TEXT = """format = 1
id = "{id}"
title = "Another factor"
base = "2026"

[[edit]]
change = "factor"
page = "{page}"
id = "{factor}"
old = "{old}"
new = "0.0123"
"""


def write_workspace(folder: Path) -> str:
    """Each proposal changes a factor of its own, and the first ten are adopted for 2027."""
    pages = rbcrules.select("2026").pages
    factors = [(id_, f) for id_ in ("LR002", "LR004", "LR008") for f in pages[id_].factors.values()]
    with rbcrules.workspace(workspace := folder / "workspace"):
        for count, (page, factor) in enumerate(factors[:PROPOSALS]):
            file = folder / f"2027-{count:02}-L.toml"
            text = _TEXT.format(id=file.stem, page=page, factor=factor.id, old=factor.value)
            file.write_text(text, encoding="utf-8")
            for day in range(1, EVENTS_EACH + 1):
                is_vote = day == EVENTS_EACH and count < ADOPTED
                kind, body = ("adopted", "Task Force") if is_vote else ("discussed", "Subgroup")
                date = datetime.date(2027, 3, day)
                rbcrules.record(
                    file if day == 1 else file.stem, kind, body=body, date=date, year=2027
                )
    return str(workspace)

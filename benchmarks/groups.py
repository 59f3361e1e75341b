"""An invented group, in which every company has the example insurer's detail."""

import json
from pathlib import Path

from companies import EXAMPLE

import rbcrules


def write_group(folder: Path, count: int = 30) -> str:
    """A parent with five subsidiaries, which own the rest. Gives the parent's file."""
    (example,) = rbcrules.read_companies(EXAMPLE)
    owners = {number: 0 if number <= 5 else 1 + number % 5 for number in range(1, count)}
    for number in range(count):
        rows = [
            {"file": f"group-{owned}.json", "kind": "life_direct", "share": 1, "value": 1e11}
            for owned, owner in owners.items()
            if owner == number
        ]
        who = {"company": f"Invented Life {number}", "naic_code": f"{90_000 + number}"}
        own = {name: value for name, value in example.items() if not name.startswith("subsidiary")}
        text = json.dumps({**own, **who, "affiliates": rows})
        (folder / f"group-{number}.json").write_text(text, encoding="utf-8")
    return str(folder / "group-0.json")

"""Invents a folder of returns for a field test of 2025-13-L."""

import random
from pathlib import Path

import rbcrules

TYPICAL = {"c0": 2e7, "c1cs": 1.2e8, "c1o": 1.9e8, "c2": 7e7, "c3a": 8e7, "c4a": 3e7, "tac": 1.6e9}


def write_returns(folder: Path, count: int) -> str:
    """Each is the CSV that `template --for` writes, filled in."""
    blank = rbcrules.template(proposal="2025-13-L", format="csv").decode()
    (returns := folder / "returns").mkdir()
    chance = random.Random(0)
    for number in range(count):
        size = chance.lognormvariate(-1, 1.5)
        typed = {name: round(n * size * chance.uniform(0.6, 1.4)) for name, n in TYPICAL.items()}
        text = blank
        for name, value in {"company": f"Life {number}", **typed}.items():
            text = text.replace(f",{name},\r\n", f",{name},{value}\r\n")
        (returns / f"{number}.csv").write_bytes(text.encode())
    return str(returns)

"""An invented list of commercial mortgages, whose categories must all be worked out."""

import csv
from pathlib import Path
from random import Random

PROPERTIES = ("Office", "Industrial", "Retail", "Multifamily", "Hotel", "Specialty")


def write_mortgages(folder: Path, count: int) -> list[str]:
    """A company file and its loans. Gives the arguments to read them."""
    company, loans = folder / "lender.toml", folder / f"loans-{count}.csv"
    company.write_text(f"year = 2025\ntac = {count * 500_000}\n", encoding="utf-8")
    random = Random(0)
    with loans.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(("loan", "property", "value", "noi", "rate", "property_value"))
        for loan in range(count):
            value = round(random.lognormvariate(15.5, 1))
            noi, worth = (round(value * random.uniform(*ends)) for ends in ((0.06, 0.2), (1, 2.5)))
            rate = random.randrange(250, 800) / 10_000
            writer.writerow((f"L{loan}", random.choice(PROPERTIES), value, noi, rate, worth))
    return [str(company), "--schedule", f"mortgages={loans}"]

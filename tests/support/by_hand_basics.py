"""What the by-hand calculation is built from: decimals, tier tables and a spec read plainly."""

import re
from decimal import ROUND_HALF_UP, Decimal

ZERO = Decimal(0)
MILLION = 10**6
FIRST_YEAR_OF = {"2025-01-L": 2025, "2025-10-L": 2025, "2026-12-IRE": 2026, "2021-11-L": 2021}
FIRST_YEAR_OF |= {"2021-06-L": 2021, "2025-04-L": 2025, "2025-05-L": 2025}
FIRST_YEAR_OF |= dict.fromkeys(("2023-09-IRE", "2024-13-CA", "2024-15-L", "2024-17-L"), 2024)


def decimals(text):
    return [Decimal(word) for word in text.split()]


def dollars(amount):
    return Decimal(amount).quantize(Decimal(1), ROUND_HALF_UP)


def times(amount, factor):
    return dollars(amount * Decimal(factor))


def tax_table(amount, widths, factors):
    """`widths` are those of every band but the last."""
    left, charge = max(amount, ZERO), ZERO
    for width, factor in zip([*widths, left], decimals(factors), strict=True):
        charge += min(left, width) * factor
        left -= min(left, width)
    return charge


class Amounts(dict):
    """A company's figures as decimals, with zero for a blank."""

    def __init__(self, company):
        super().__init__(
            (name, Decimal(str(value + 0)))
            for name, value in company.items()
            if isinstance(value, int | float)
        )

    def __missing__(self, name):
        thousands = self.get(f"{name}_thousands")
        return ZERO if thousands is None else thousands * 1000

    def total(self, names):
        return sum((self[name] for name in names.split()), ZERO)


class Spec:
    def __init__(self, text):
        self.year = int(text[:4])
        self.added = re.findall(r"\+([^+~@]+)", text)
        self.removed = re.findall(r"~([^+~@]+)", text)
        self.options = dict(re.findall(r"@(\w+)=([^+~@]+)", text))

    def has(self, proposal):
        adopted = self.year >= FIRST_YEAR_OF.get(proposal, 9999)
        return proposal in self.added or (adopted and proposal not in self.removed)

    def number(self, option, default):
        return Decimal(self.options.get(option, default))

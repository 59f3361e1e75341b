"""Schedule S of an invented statement, written apart from the layouts. Amounts are in millions."""

from tests.support.statement_pdf import Row, Sheet
from tests.support.statement_reserve import CLASSES, LOANS, PROPERTIES, M, by_category

GENERAL = "Total General Account"
TREATY = ["NAIC\nCode", "ID\nNumber", "Effective\nDate", "Name", "State", "Type", "Business"]
# Part 8, by line: ceded as funds withheld, ceded under modco, and assumed under modco.
HELD = {
    "2.1": (150, 15, 0), "2.7": (130, 0, 25), "3.1": (90, 0, 0), "3.2": (110, 0, 15),
    "4.2": (10, 0, 0), "40": (25, 0, 0), "42": (60, 0, 0), "43": (55, 0, 0), "137": (3, 0, 0),
    "159": (7, 0, 0), "161": (5, 0, 0),
}  # fmt: skip


def schedule_s(year):
    return [*_assumed(), *_ceded(), *(_part_8() if year >= 2025 else ())]


def _sheet(number, title, columns, lines):
    """Each line is its number, its caption, and its amounts by column."""
    count = len(TREATY) + len(columns)
    rows = [
        Row(line, caption, [amounts[n] * M if n in amounts else "" for n in range(1, count + 1)])
        for line, caption, amounts in lines
    ]
    return Sheet(number, [f"SCHEDULE S - {title}"], [*TREATY, *columns], rows)


def _assumed():
    columns = ["In Force", "Reserve", "Premiums", "Payable", "Modified\nReserve", "Funds\nWithheld"]
    modco = {12: 40}
    lines = [
        ("0799999", f"{GENERAL} - Affiliates", {}),
        ("", "00-0000001 01/01/2015 First Cedant (invented)", modco),
        ("1099999", f"{GENERAL} - Non-Affiliates", modco),
        ("1199999", GENERAL, modco),
        ("2299999", "Total Separate Accounts", {12: 10}),
        ("9999999", "- Totals", {12: 50}),
    ]
    yield _sheet("41", "PART 1 - SECTION 1", columns, lines)
    health = _sheet("42", "PART 1 - SECTION 2", columns, [("9999999", "- Totals", {})])
    health.stamp = "NONE"
    yield health


def _ceded():
    def lines(authorized, unauthorized, reciprocal, separate):
        def added(*parts):
            return {n: sum(part.get(n, 0) for part in parts) for each in parts for n in each}

        general = added(authorized, unauthorized, reciprocal)
        return [
            ("0799999", f"{GENERAL} - Authorized Affiliates", {}),
            ("", "00-0000002 01/01/2012 First Reinsurer (invented)", authorized),
            ("1099999", f"{GENERAL} - Authorized Non-Affiliates", authorized),
            ("1199999", f"{GENERAL} Authorized", authorized),
            ("2299999", f"{GENERAL} Unauthorized", unauthorized),
            ("4399999", f"{GENERAL} - Reciprocal Jurisdiction Non-Affiliates", reciprocal),
            ("4499999", f"{GENERAL} Reciprocal Jurisdiction", reciprocal),
            ("4599999", f"{GENERAL} Authorized, Unauthorized, Reciprocal and Certified", general),
            ("9099999", "Total Separate Accounts", separate),
            ("9999999", "- Totals", added(general, separate)),
        ]

    last = ["Relief", "Relief", "Modified\nReserve", "Funds\nWithheld"]
    columns = ["In Force", "Current\nYear", "Prior\nYear", "Premiums", *last]
    life = lines({9: 290, 14: 15, 15: 45}, {9: 600, 15: 600}, {9: 20}, {14: 30})
    yield _sheet("44", "PART 3 - SECTION 1", columns, life)
    columns = ["Premiums", "Unearned\nPremiums", "Other\nCredit", *last]
    yield _sheet("45", "PART 3 - SECTION 2", columns, lines({9: 1, 10: 2}, {}, {}, {}))


class _Part8:
    """Numbers its lines in turn."""

    def __init__(self):
        self.rows, self.last = [], 0

    def add(self, caption, parts=None, number=None):
        """A line of `HELD`, or the total of `parts`."""
        if number is None:
            number = self.last = self.last + 1
        withheld, modco, assumed = (n * M for n in HELD.get(str(number), (0, 0, 0)))
        cells = [withheld, modco, 0, 0, withheld, modco, 0, assumed, 0, 0, 0, assumed]
        if parts:
            cells = [sum(column) for column in zip(*(row.cells for row in parts), strict=True)]
        self.rows.append(Row(str(number), caption, cells))
        return self.rows[-1]

    def section(self, *captions):
        return self.add("Total", [self.add(caption) for caption in captions])

    def bonds(self):
        rows = [self.add("Exempt Obligations")]
        for naic, letters in enumerate(["ABCDEFG", *["ABC"] * 4], 1):
            self.last += 1
            parts = [
                self.add(f"NAIC Designation Category {naic}.{letter}", number=f"{self.last}.{at}")
                for at, letter in enumerate(letters, 1)
            ]
            rows.append(self.add(f"Subtotal NAIC {naic}", parts, f"{self.last}.{len(parts) + 1}"))
        return self.add("Total Bonds", [*rows, self.add("NAIC 6")])


def _part_8():
    lines, life = _Part8(), "Affiliated Life with AVR"
    section, others = lines.section, ["Affiliated Certain Other", "Affiliated - All Other"]
    stock = ["Unaffiliated Public", "Unaffiliated Private"]
    late = [*LOANS, *LOANS]
    fixed = [lines.bonds(), section(*CLASSES, life), lines.bonds()]
    totals = [
        lines.add("Total", [*fixed, section("Exchange Traded", *CLASSES)]),
        section(*by_category("Farm"), *LOANS[1:4], *by_category("Commercial"), *late),
        section(
            *stock, "Federal Home Loan Bank", life,
            *(f"Fixed Income {quality}" for quality in ["Exempt", *CLASSES]),
            *stock, "Real Estate", *others,
        ),
        section(*PROPERTIES),
        section("Exempt Obligations", *CLASSES),
        section(*CLASSES, life),
    ]  # fmt: skip
    states = ["With Covenants", "Defeased", "Primarily Senior", "All Other", "Overdue"]
    mortgages = [
        section(*by_category("Mortgages"), *LOANS[1:4], *late),
        section(*(f"Unaffiliated - {state}" for state in [*states, "In Foreclosure"])),
    ]
    credits = ["Yield Guaranteed State", "Qualifying Federal", "Qualifying State", "Other"]
    kinds = ["Bonds", "Common Stock", "Preferred Stock", "Real Estate", "Mortgage Loans", "Other"]
    totals += [
        lines.add("Total", mortgages),
        section(*stock, life, *others),
        section(*PROPERTIES),
        section(*(f"{kind} Tax Credit Investments" for kind in credits)),
        section(*(f"{k} - {owner}" for k in kinds for owner in ("Unaffiliated", "Affiliated"))),
        section(*CLASSES),
        section(
            "NAIC 1 Working Capital", "NAIC 2 Working Capital", "Other Invested Assets",
            "Other Short-Term Invested Assets", "Cash and Cash Equivalents",
        ),
    ]  # fmt: skip
    lines.add("Total Assets Excluding Non-Guaranteed Separate Account Assets", totals)
    titles = ["SCHEDULE S - PART 8", "AGREEMENTS WITH FUNDS WITHHELD AND MODIFIED COINSURANCE"]
    for page, at in enumerate(range(0, len(lines.rows), 42), 50):
        rows = lines.rows[at : at + 42]
        for row in rows:
            row.cells = [cell or "" for cell in row.cells]
        yield Sheet(str(page), titles, ["FWH", "Modco"] * 6, rows)

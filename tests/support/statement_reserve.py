"""The Asset Valuation Reserve pages of an invented statement, written apart from the layouts."""

from tests.support.statement_pdf import Row, Sheet

QUALITIES = ("Highest", "High", "Medium", "Low", "Lower")
CLASSES = [*(f"{quality} Quality" for quality in QUALITIES), "In or Near Default"]
CATEGORIES = ["Highest", "High", "Medium", "Low Medium", "Low"]
CM_FACTORS = [0.0074, 0.0149, 0.0257, 0.0428, 0.0628]
LOANS = [
    "Farm Mortgages",
    *(
        f"{kind} Mortgages - {cover}"
        for kind in ("Residential", "Commercial")
        for cover in ("Insured or Guaranteed", "All Other")
    ),
]
PROPERTIES = [
    "Home Office Property (General Account only)",
    "Investment Properties",
    "Properties Acquired in Satisfaction of Debt",
]
COLUMNS = [
    "Book/Adjusted\nCarrying Value", "Reclassify\nRelated Party\nEncumbrances",
    "Add Third Party\nEncumbrances", "Balance for\nAVR Reserve\n(Cols. 1 + 2 + 3)",
    "Factor", "Amount\n(Cols. 4 x 5)", "Factor", "Amount\n(Cols. 4 x 7)", "Factor",
    "Amount\n(Cols. 4 x 9)",
]  # fmt: skip
M = 1_000_000
BONDS = {
    "Exempt": 310 * M, "1.A": 905 * M, "1.D": 420 * M + 17, "1.G": 760 * M, "2.A": 515 * M,
    "2.B": 688_123_456, "2.C": 240 * M, "3.B": 61 * M, "4.A": 12 * M, "5.C": 950, "6": 2 * M,
}  # fmt: skip


class _Lines:
    """Numbers its lines in turn, and keeps the totals of its sections."""

    def __init__(self):
        self.rows, self.last, self.totals = [], 0, {}

    def add(self, caption, value=0, encumbrances=0, factor=0.1, number=None):
        if number is None:
            number = self.last = self.last + 1
        balance, shown = value + encumbrances, f"{factor:.4f}"
        reserve = round(balance * factor)
        cells = [value, "XXX", encumbrances, balance, "0.0000", 0, shown, reserve, shown, reserve]
        self.rows.append(Row(str(number), caption, cells))
        return self.rows[-1]

    def total(self, caption, rows, number=None):
        row = self.add(
            caption, *(sum(row.cells[at] for row in rows) for at in (0, 2)), number=number
        )
        row.cells[4::2] = ["XXX"] * 3
        return row

    def section(self, heading, name, captions, amounts):
        """`amounts` are by position: a value, or the value, encumbrances and factor."""
        self.rows.append(Row("", heading))
        first, rows = self.last + 1, []
        for at, caption in enumerate(captions):
            amount = amounts.get(at, 0)
            rows.append(self.add(caption, *(amount if isinstance(amount, tuple) else [amount])))
        self.totals[name] = self.total(
            f"Total {name} (Sum of Lines {first} through {self.last})", rows
        )
        return self.totals[name]

    def bonds(self, term, amounts, year):
        self.rows.append(Row("", f"{term.upper()} BONDS"))
        rows = [self.add("Exempt Obligations", amounts.get("Exempt", 0))]
        for naic, letters in enumerate(["ABCDEFG", *["ABC"] * 4], 1):
            values = [amounts.get(f"{naic}.{letter}", 0) for letter in letters]
            if year < 2021:
                rows.append(self.add(f"{naic}  {CLASSES[naic - 1]}", sum(values)))
                continue
            self.last += 1
            parts = [
                self.add(
                    f"{naic}  NAIC Designation Category {naic}.{letter}",
                    value,
                    number=f"{self.last}.{at}",
                )
                for at, (letter, value) in enumerate(zip(letters, values, strict=True), 1)
            ]
            rows.append(self.total(f"Subtotal NAIC {naic}", parts, f"{self.last}.{len(parts) + 1}"))
        rows.append(
            self.add("6  NAIC 6" if year > 2020 else "6  In or Near Default", amounts.get("6", 0))
        )
        if term == "Long-Term":
            self.add(
                "Intentionally left blank"
                if year > 2024
                else "Total Unrated Multi-class Securities Acquired by Conversion"
            )
        self.totals[term] = self.total(f"Total {term} Bonds", rows)

    def page(self, number, component):
        titles = [
            "ASSET VALUATION RESERVE",
            "BASIC CONTRIBUTION, RESERVE OBJECTIVE AND MAXIMUM RESERVE CALCULATIONS",
            component,
        ]
        sheet, self.rows = Sheet(number, titles, COLUMNS, self.rows), []
        return sheet


def _rated():
    return [f"{naic}  {caption}" for naic, caption in enumerate(CLASSES, 1)]


def by_category(kind):
    return [f"{kind} - CM{n} - {quality} Quality" for n, quality in enumerate(CATEGORIES, 1)]


def default_component(year):
    lines, title = _Lines(), "DEFAULT COMPONENT"
    lines.bonds("Long-Term", BONDS, year)
    lines.section(
        "PREFERRED STOCKS", "Preferred Stocks", [*_rated(), "Affiliated Life with AVR"], {1: 24 * M}
    )
    pages = [lines.page("30", title)]
    lines.bonds("Short-Term", {"1.A": 30 * M}, year)
    lines.section(
        "DERIVATIVE INSTRUMENTS",
        "Derivative Instruments",
        ["Exchange Traded", *_rated()],
        {1: 7 * M},
    )
    lines.total("Total (Lines 9 + 17 + 25 + 33)", list(lines.totals.values()))
    pages.append(lines.page("31", title))
    good = [
        *by_category("Farm Mortgages"),
        *LOANS[1:4],
        *by_category("Commercial Mortgages - All Other"),
    ]
    amounts = {6: 150 * M, 8: 400 * M, 9: 333_000_111, 11: 20 * M, 15: 3 * M, 20: 2 * M, 22: 5 * M}
    total = lines.section(
        "MORTGAGE LOANS", "Schedule B Mortgages", [*good, *LOANS, *LOANS], amounts
    )
    if year < 2025:
        lines.total(
            "Total Mortgage Loans on Real Estate (Lines 58 + 59)",
            [total, lines.add("Schedule DA Mortgages")],
        )
    return [*pages, lines.page("32", title)], lines.totals


def equity_component(year):
    lines, title = _Lines(), "EQUITY AND OTHER INVESTED ASSET COMPONENT"
    like = "INVESTMENTS WITH THE UNDERLYING CHARACTERISTICS OF "
    certain = "Certain Other (See SVO Purposes and Procedures Manual)"
    stock = [
        "Unaffiliated - Public", "Unaffiliated - Private", "Federal Home Loan Bank",
        "Affiliated - Life with AVR",
        *(f"Fixed Income - {c}" for c in ["Exempt Obligations", *CLASSES]),
        "Unaffiliated Common Stock - Public", "Unaffiliated Common Stock - Private", "Real Estate",
        f"Affiliated - {certain}", "Affiliated - All Other",
    ]  # fmt: skip
    lines.section("COMMON STOCK", "Common Stock", stock, {0: (55 * M, 0, 0.1896), 2: 4 * M})
    lines.section("REAL ESTATE", "Real Estate", PROPERTIES, {0: 9 * M, 1: (40 * M, 15 * M)})
    ba = [
        lines.section(
            f"{like}BONDS",
            "with Bond Characteristics",
            ["Exempt Obligations", *_rated()],
            {2: 11 * M},
        )
    ]
    pages = [lines.page("33", title)]
    captions = [*_rated(), "Affiliated Life with AVR"]
    ba.append(
        lines.section(
            f"{like}PREFERRED STOCKS", "with Preferred Stock Characteristics", captions, {0: 6 * M}
        )
    )
    captions = [*by_category("Mortgages"), *LOANS[1:4], *LOANS, *LOANS]
    amounts = {at: (0, 0, factor) for at, factor in enumerate(CM_FACTORS)} | {6: 8 * M}
    affiliated = lines.section(f"{like}MORTGAGE LOANS", "Affiliated", captions, amounts)
    good = [
        "With Covenants",
        "Defeased With Government Securities",
        "Primarily Senior",
        "All Other",
    ]
    states = [
        *(f"In Good Standing {kind}" for kind in good),
        "Overdue, Not in Process",
        "In Process of Foreclosure",
    ]
    captions = [f"Unaffiliated - {state}" for state in states]
    # 0.0176 is a quarter of the way from CM2's factor to CM3's.
    others = lines.section(
        "Unaffiliated:", "Unaffiliated", captions, {0: (20 * M, 0, 0.0176), 2: 13 * M}
    )
    ba.append(
        lines.total(
            "Total with Mortgage Loan Characteristics (Lines 56 + 63)", [affiliated, others]
        )
    )
    pages.append(lines.page("34", title))
    captions = [
        "Unaffiliated Public",
        "Unaffiliated Private",
        "Affiliated Life with AVR",
        f"Affiliated {certain}",
        "Affiliated Other - All Other",
    ]
    ba.append(
        lines.section(
            f"{like}COMMON STOCK", "with Common Stock Characteristics", captions, {1: 48 * M}
        )
    )
    ba.append(
        lines.section(
            f"{like}REAL ESTATE",
            "with Real Estate Characteristics",
            PROPERTIES,
            {1: (16 * M, 4 * M), 2: M},
        )
    )
    ba += _from_line_75(lines, year)
    lines.totals["BA"] = lines.total("Total Other Invested Assets - Schedules BA & DA", ba)
    return [*pages, lines.page("35", title)], lines.totals


def _from_line_75(lines, year):
    if year < 2025:
        kinds = [
            f"{g} {level}"
            for level in ("Federal", "State")
            for g in ("Guaranteed", "Non-guaranteed")
        ]
        captions = [f"{kind} Low Income Housing Tax Credit" for kind in [*kinds, "All Other"]]
        yield lines.section(
            "LOW INCOME HOUSING TAX CREDIT INVESTMENTS", "LIHTC", captions, {1: 3 * M}
        )
    else:
        kinds = ["Yield guaranteed state", "Qualifying federal", "Qualifying state", "Other"]
        captions = [f"{kind} tax credit investments" for kind in kinds]
        yield lines.section(
            "INVESTMENTS IN TAX CREDIT STRUCTURES", "tax credit investments", captions, {1: 3 * M}
        )
    if year > 2021:
        kinds = [
            "Bonds" if year > 2024 else "Fixed Income Instruments",
            "Common Stock",
            "Preferred Stock",
            "Real Estate",
            "Mortgage Loans",
            "Other",
        ]
        captions = [
            f"{kind} - {owner}" for kind in kinds for owner in ("Unaffiliated", "Affiliated")
        ]
        yield lines.section(
            "RESIDUAL TRANCHES OR INTERESTS",
            "Residual Tranches or Interests",
            captions,
            {0: 10 * M, 11: 2 * M},
        )
    if year > 2024:
        yield lines.section(
            "SURPLUS NOTES AND CAPITAL NOTES",
            "surplus notes and capital notes",
            _rated(),
            {0: 14 * M},
        )
    captions = [
        *(f"NAIC {naic} Working Capital Finance Investments" for naic in (1, 2)),
        "Other Invested Assets - Schedule BA",
        "Other Short-Term Invested Assets - Schedule DA",
    ]
    yield lines.section("ALL OTHER INVESTMENTS", "All Other", captions, {2: 19 * M})

"""The further tables of an invented statement, from which estimates are made.

Amounts are in millions, and agree with those of its other pages.
"""

from tests.support.statement_pdf import Row, Sheet
from tests.support.statement_reinsurance import schedule_s
from tests.support.statement_reserve import M

NOTES = "Notes to the Financial Statements"
NOTE_32 = "32. Analysis of Annuity Actuarial Reserves by Withdrawal Characteristics"


def further_tables(year):
    return [
        _annuities("7.3", "INDIVIDUAL", 1500, 800, 0, 0, 200, 10),
        _annuities("7.4", "GROUP", 240, 0, 0, 0, 60, 0),
        _exhibit_6(),
        _exhibit_7(),
        *([_collateral_loans(year)] if year >= 2024 else []),
        *_note_32(),
        _note_35(),
        _schedule_h(),
        *schedule_s(year),
        _supplemental(),
        _clos() if year >= 2025 else _structured(),
        _pledged(),
    ]


def _row(number, caption, *millions):
    return Row(number, caption, [amount * M for amount in millions])


def _annuities(number, kind, *reserves):
    def row(line, caption, tenths):
        amounts = [amount * tenths // 10 for amount in reserves]
        return _row(line, caption, sum(amounts), *amounts)

    rows = [
        row("1", "Reserve December 31 of prior year", 9),
        row("2", "Tabular net premiums or considerations", 2),
        row("8", "Totals (Lines 1 to 7)", 11),
        row("14", "Total deductions (Lines 9 to 13)", 1),
        row("15", "Reserve December 31 of current year", 10),
    ]
    columns = ["Total", "Fixed", "Indexed", "Variable", "Variable", "Payout", "Other"]
    title = f"ANALYSIS OF INCREASE IN RESERVES DURING THE YEAR - {kind} ANNUITIES"
    return Sheet(number, [title], columns, rows)


def _exhibit_6():
    def row(number, caption, amount):
        return _row(number, caption, amount, 0, amount)

    rows = [
        row("9", "Totals (Net)", 3),
        Row("", "CLAIM RESERVE"),
        row("10", "Present value of amounts not yet due on claims", 8),
        row("14", "Totals (Gross)", 8),
        row("15", "Reinsurance ceded", 2),
        row("16", "Totals (Net)", 6),
        row("17", "TOTAL (Net)", 9),
    ]
    title = "EXHIBIT 6 - AGGREGATE RESERVES FOR ACCIDENT AND HEALTH CONTRACTS"
    return Sheet("14", [title], ["Total", "Dental Only", "Disability"], rows)


def _exhibit_7():
    kinds = ["GICs", "annuities certain", "supplemental contracts", "dividend accumulations"]
    rows = [
        _row("1", "Balance at the beginning of the year", 75, 0, 75),
        _row("14", "Net balance at the end of current year", 80, 0, 80),
        Row("", "(a) FHLB Funding Agreements:"),
        *(Row(str(at), f"Reported as {kind} $") for at, kind in enumerate(kinds, 1)),
        Row("5", "Reported as premium or other deposit funds $ 60,000,000"),
        Row("6", "Total reported as deposit-type contracts $ 60,000,000"),
    ]
    columns = ["Total", "Annuities Certain", "Other Funds"]
    return Sheet("15", ["EXHIBIT 7 - DEPOSIT TYPE CONTRACTS"], columns, rows)


def _collateral_loans(year):
    """Those backed by mortgages are among the AVR's Schedule BA mortgages."""
    bonds = ["Bonds", "Loan-Backed and Structured Securities"]
    kinds = [
        "Cash, Cash Equivalent & ST Investments",
        *(["Issuer Credit Obligations", "Asset-Backed Securities"] if year >= 2025 else bonds),
        "Preferred Stocks", "Common Stocks", "Real Estate", "Mortgage Loans",
        "Joint Ventures, Partnerships, LLC", "Other Qualifying Investments",
        "Collateral Does not Qualify as an Investment",
    ]  # fmt: skip
    rows, loans = [], {6: (0, 6), 7: (0, 13), 8: (5, 16)}
    for number, kind in enumerate(kinds, 1):
        affiliated, others = loans.get(number, (0, 0))
        rows += [
            Row(f"({number})", kind),
            _row("a.", "Affiliated", affiliated, affiliated, 0),
            _row("b.", "Unaffiliated", others, others, 0),
        ]
    rows.append(_row("(11)", "Total", 40, 40, 0))
    titles = [NOTES, "S. Aggregate Collateral Loans by Qualifying Investment Collateral"]
    columns = ["Aggregate\nCollateral Loan", "Admitted", "Nonadmitted"]
    return Sheet("19.5", titles, columns, rows, is_numbered=False)


def _pledged():
    rows = [
        Row("Description", "of Assets"),
        _row("", "Derivative - Cash Pledged", 2, 0, 0, 0, 2),
        _row("", "Reinsurance trust", 3, 0, 0, 0, 3),
        _row("", "Securities pledged for derivatives", 4, 0, 0, 0, 4),
        _row("", "Total", 9, 0, 0, 0, 9),
        _row("", "Total Excluding Derivative Collateral", 3, 0, 0, 0, 3),
    ]
    titles = [NOTES, "(2) Detail of assets pledged as collateral not captured in other categories"]
    return Sheet("19.4", titles, ["General\nAccount", *["Separate"] * 3, "Total"], rows)


def _note_32():
    """Each row has the general account, and the guaranteed and other separate accounts."""
    captions = {
        "a.": "With market value adjustment",
        "b.": "At book value less current surrender charge of 5% or more",
        "c.": "At fair value",
        "d.": "Total with market value adjustment or at fair value (total of a through c)",
        "e.": "At book value without adjustment (minimal or no charge or adjustment)",
        "(2)": "Not subject to discretionary withdrawal",
        "(3)": "Total (gross: direct + assumed)",
        "(4)": "Reinsurance ceded",
        "(5)": "Total (net) (3 - 4)",
    }
    parts = {
        "A. Individual Annuities": {
            "a.": (1200, 0, 20), "b.": (900, 0, 0), "c.": (0, 0, 280), "d.": (2100, 0, 300),
            "e.": (800, 0, 0), "(2)": (210, 0, 0), "(3)": (3110, 0, 300), "(4)": (600, 0, 0),
            "(5)": (2510, 0, 300),
        },
        "B. Group Annuities": {
            "a.": (100, 0, 0), "d.": (100, 0, 0), "e.": (140, 50, 0), "(2)": (60, 0, 0),
            "(3)": (300, 50, 0), "(5)": (300, 50, 0),
        },
        "C. Deposit-Type Contracts (no life contingencies)": {
            "e.": (20, 0, 0), "(2)": (60, 0, 0), "(3)": (80, 0, 0), "(5)": (80, 0, 0),
        },
    }  # fmt: skip
    columns = ["General\nAccount", "With\nGuarantees", "Separate\nNonguaranteed", "Total"]
    for number, (part, amounts) in enumerate(parts.items(), 20):
        rows = [Row("(1)", "Subject to discretionary withdrawal")]
        for line, caption in captions.items():
            cells = amounts.get(line, (0, 0, 0))
            rows.append(_row(line, caption, *cells, sum(cells)))
        yield Sheet(f"19.{number}", [NOTES, NOTE_32, part], columns, rows, is_numbered=False)


def _note_35():
    rows = [
        _row("(1)", "Premiums, considerations or deposits for the year", 0, 4, 0, 26, 30),
        _row("(2)", "Reserves at the end of the year", 0, 50, 0, 300, 350),
    ]
    columns = ["Indexed", "Nonindexed\nto 4%", "Nonindexed\nover 4%", "Nonguaranteed", "Total"]
    return Sheet("19.24", [NOTES, "35. Separate Accounts"], columns, rows, is_numbered=False)


def _schedule_h():
    lines = [
        ("2", "Premiums earned", 11),
        ("5", "Incurred claims and cost containment expenses", 7),
        ("10", "Total other expenses incurred", 3),
        ("12", "Gain from underwriting before dividends or refunds", 1),
    ]
    rows = [
        Row(line, text, [amount * M, f"{amount / 11:.1%}"[:-1]] * 2) for line, text, amount in lines
    ]
    titles = [
        "SCHEDULE H - ACCIDENT AND HEALTH EXHIBIT",
        "PART 1 - ANALYSIS OF UNDERWRITING OPERATIONS",
    ]
    return Sheet("38", titles, ["Amount", "%"] * 2, rows)


def _supplemental():
    asked = "Will the C-3 RBC Certifications required under C-3 Phase {} be filed by March 1?"
    rows = [Row("23", asked.format("I"), ["YES"]), Row("24", asked.format("II"), ["NO"])]
    return Sheet("59", ["SUPPLEMENTAL EXHIBITS AND SCHEDULES INTERROGATORIES"], [], rows)


def _bonds(number, title, lines):
    """All fall due in the second column's years."""
    rows = [_row(line, caption, 0, amount, 0, 0, 0, 0, amount) for line, caption, amount in lines]
    columns = [*["Maturity"] * 6, "Total\nCurrent Year"]
    return Sheet(number, [f"SCHEDULE D - PART 1A{title}"], columns, rows)


def _clos():
    lines = []
    for number, owner, held in (36, "Unaffiliated", (180, 40, 9)), (37, "Affiliated", (20, 0, 0)):
        lines += [
            (f"{number}", f"Non-Agency - CLOs/CBOs/CDOs ({owner})", 0),
            *((f"{number}.{n}", f"NAIC {n}", each) for n, each in enumerate([*held, 0, 0, 0], 1)),
            (f"{number}.7", "Totals", sum(held)),
        ]
    return _bonds("SI11", "", lines)


def _structured():
    lines = [
        ("12", "Total Bonds Current Year", 0),
        ("12.01", "Issuer Obligations", 3423),
        ("12.04", "Other Loan-Backed and Structured Securities", 520),
        ("12.09", "Totals", 3943),
    ]
    return _bonds("SI09", " - SECTION 2", lines)

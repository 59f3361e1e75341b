"""An invented annual statement. `python -m tests.support.statements` rewrites the example."""

from pathlib import Path

from tests.support.statement_figures import further_tables
from tests.support.statement_pdf import Row, Sheet, pdf_bytes
from tests.support.statement_reserve import M, default_component, equity_component

NAME = "Sample Life Insurance Company (invented)"
EXAMPLE = Path(__file__).parents[2] / "examples" / "statement.pdf"
FILED_ACL, FILED_TAC = 55_000_000, 571_000_000


def statement(year=2025, *, further=True):
    """Its pages, which a test may alter before `pdf_bytes` draws them.

    Without the `further` tables, which are for estimates, it is read in half the time.
    """
    default, totals = default_component(year)
    equity, more = equity_component(year)
    held = {name: row.cells[0] for name, row in (totals | more).items()}
    cover = [Row("", "An invented statement. No figure in it is any real company's.")]
    state = [Row("", "NAIC Group Code 0000 NAIC Company Code 00123")]
    sheets = [
        Sheet("1", ["LIFE, ACCIDENT AND HEALTH COMPANIES"], [], cover),
        _assets(held),
        _liabilities(),
        _exhibit_5(),
        _income_taxes(),
        *_interrogatories(year),
        _five_years(year),
        Sheet("24", ["LIFE INSURANCE (STATE PAGE)"], [], state),
        *_life_insurance(),
        *default,
        *equity,
        _schedule_t(),
        _cash_equivalents(),
        *(further_tables(year) if further else ()),
    ]
    for sheet in sheets:
        sheet.heading = f"ANNUAL STATEMENT FOR THE YEAR {year} OF THE {NAME}"
    return sheets


def page(sheets, number):
    return next(sheet for sheet in sheets if sheet.number == number)


def line(sheets, page_number, number):
    return next(row for row in page(sheets, page_number).rows if row.number == number)


def investment_schedule():
    """A full page that holds no input, though it has line numbers and a familiar caption."""
    rows = [Row(f"{n}", "Total long-term bonds", [1_234_567 + n] * 10) for n in range(1, 66)]
    return Sheet("E10", ["SCHEDULE D - PART 1"], ["Amount"] * 10, rows)


def _assets(held):
    cash = "Cash ($ (1,500,000) , Schedule E - Part 1), cash equivalents ($ 64,000,000 , Schedule E - Part 2) and short-term investments ($ 32,000,000 , Schedule DA)"  # noqa: E501
    amounts = [
        ("1", "Bonds (Schedule D)", held["Long-Term"]),
        ("2", "Stocks (Schedule D):", 0),
        ("2.1", "Preferred stocks", held["Preferred Stocks"]),
        ("2.2", "Common stocks", held["Common Stock"]),
        ("3.1", "First liens", held["Schedule B Mortgages"]),
        ("3.2", "Other than first liens", 0),
        ("4.1", "Properties occupied by the company (less $ ..... encumbrances)", 9 * M),
        (
            "4.2",
            "Properties held for the production of income (less $ 15,000,000 encumbrances)",
            40 * M,
        ),
        ("4.3", "Properties held for sale (less $ ..... encumbrances)", 0),
        ("5", cash, 94_500_000),
        ("6", "Contract loans (including $ 25,000 premium notes)", 70 * M),
        ("7", "Derivatives (Schedule DB)", 7 * M),
        ("8", "Other invested assets (Schedule BA)", held["BA"] + 27 * M),
        ("9", "Receivables for securities", 5 * M),
        ("11", "Aggregate write-ins for invested assets", 0),
    ]
    invested = sum(amount for _, _, amount in amounts)
    amounts += [
        ("12", "Subtotals, cash and invested assets (Lines 1 to 11)", invested),
        ("14", "Investment income due and accrued", (5404 - 31) * M - invested),
        ("18.2", "Net deferred tax asset", 31 * M),
        ("26", "Total assets excluding Separate Accounts (Lines 12 to 25)", 5404 * M),
        ("27", "From Separate Accounts", 350 * M),
        ("28", "Total (Lines 26 and 27)", 5754 * M),
    ]
    rows = [
        Row(number, caption, [value, 0, value, value // 2]) for number, caption, value in amounts
    ]
    rows += [Row("", "DETAILS OF WRITE-INS"), Row("1101", "Cash", [9, 0, 9, 9])]
    columns = [
        "Assets",
        "Nonadmitted Assets",
        "Net Admitted Assets\n(Cols. 1 - 2)",
        "Net Admitted\nAssets",
    ]
    return Sheet("2", ["ASSETS"], columns, rows)


def _liabilities():
    dividends = "Policyholders' dividends and refunds to members {} (including $ 1,000 Modco)"
    amounts = [
        (
            "1",
            "Aggregate reserve for life contracts $ 4,100,000,000 (Exh. 5, Line 9999999)",
            4100 * M,
        ),
        ("2", "Aggregate reserve for accident and health contracts", 9 * M),
        ("3", "Liability for deposit-type contracts", 80 * M),
        ("6.1", dividends.format("apportioned for payment"), 8 * M),
        ("6.2", dividends.format("not yet apportioned"), 2 * M),
        ("13", "Transfers to Separate Accounts due or accrued (net)", -6 * M),
        ("24.01", "Asset valuation reserve (AVR, Line 16, Col. 7)", 66 * M),
        (
            "24.03",
            "Funds held under reinsurance treaties with unauthorized and certified reinsurers",
            600 * M,
        ),
        ("24.07", "Funds held under coinsurance", 45 * M),
        ("26", "Total liabilities excluding Separate Accounts business (Lines 1 to 25)", 4904 * M),
        ("27", "From Separate Accounts Statement", 350 * M),
        ("28", "Total liabilities (Lines 26 and 27)", 5254 * M),
        ("29", "Common capital stock", 5 * M),
        ("32", "Surplus notes", 50 * M),
        ("35", "Unassigned funds (surplus)", 446 * M),
        ("36.1", "100 shares common (value included in Line 29)", M),
        ("37", "Surplus (Total Lines 31+32+33+34+35-36)", 495 * M),
        ("38", "Totals of Lines 29, 30 and 37 (Page 4, Line 55)", 500 * M),
        ("39", "Totals of Lines 28 and 38 (Page 2, Line 28, Col. 3)", 5754 * M),
    ]
    rows = [Row(number, caption, [value, value // 2]) for number, caption, value in amounts]
    return Sheet(
        "3", ["LIABILITIES, SURPLUS AND OTHER FUNDS"], ["Current Year", "Prior Year"], rows
    )


def _exhibit_5():
    def row(number, caption, *millions):
        return Row(number, caption, ["", sum(millions) * M, *(amount * M for amount in millions)])

    rows = [
        row("0199997", "Totals (Gross)", 10, 1500, 0, 90),
        row("0199998", "Reinsurance ceded", 0, 300, 0, 10),
        row("0199999", "Life Insurance: Totals (Net)", 10, 1200, 0, 80),
        row("0299999", "Annuities: Totals (Net)", 0, 2780, 0, 0),
        row("0399997", "Totals (Gross)", 0, 30, 0, 0),
        row("0399999", "SCWLC: Totals (Net)", 0, 30, 0, 0),
        row("9999999", "Totals (Net) - Page 3, Line 1", 10, 4010, 0, 80),
    ]
    columns = [
        "Valuation Standard",
        "Total",
        "Industrial",
        "Ordinary",
        "Credit\n(Group and\nIndividual)",
        "Group",
    ]
    return Sheet("12", ["EXHIBIT 5 - AGGREGATE RESERVE FOR LIFE CONTRACTS"], columns, rows)


def _income_taxes():
    def row(number, caption, ordinary, capital):
        return Row(number, caption, [ordinary * M, capital * M, (ordinary + capital) * M, 0, 0, 0])

    assets = "Adjusted gross deferred tax assets"
    rows = [
        Row("", "Admission calculation components SSAP No. 101"),
        row("(a)", "Federal income taxes paid in prior years recoverable", 0, 2),
        row("(b)", f"{assets} expected to be realized (excluding the amount from 2(a))", 25, 4),
        row("1", f"{assets} expected to be realized following the balance sheet date", 40, 4),
        row("(c)", f"{assets} (excluding 2(a) and 2(b)) offset by gross liabilities", 7, 0),
        row("(d)", "Deferred tax assets admitted as the result of SSAP No. 101", 32, 6),
    ]
    columns = ["Ordinary", "Capital", "Total"] * 2
    return Sheet("19.9", ["NOTES TO FINANCIAL STATEMENTS"], columns, rows)


def _interrogatories(year):
    lending, held = (24, 25) if year < 2021 else (25, 26)
    repos = ("", "reverse ", "dollar ", "reverse dollar ")
    kinds = [
        *(f"Subject to {kind}repurchase agreements" for kind in repos),
        "Placed under option agreements",
        "Letter stock or securities restricted as to sale - excluding FHLB Capital Stock",
        "FHLB Capital Stock", "On deposit with states", "On deposit with other regulatory bodies",
        "Pledged as collateral - excluding collateral pledged to an FHLB",
        "Pledged as collateral to FHLB - including assets backing funding agreements", "Other",
    ]  # fmt: skip
    amounts = {21: 12 * M, 27: 4 * M, 28: 3 * M, 30: 9 * M, 31: 80 * M}
    first = [
        Row("10.1", "Has the insurer been granted any exemptions?", ["Yes [ ] No [ X ]"]),
        Row(f"{lending}.04", "Report amount of collateral for conforming programs", [21 * M]),
        Row(f"{lending}.05", "Report amount of collateral for other programs", [0]),
        *(Row(f"{held}.{at}", kind, [amounts.get(at, 0)]) for at, kind in enumerate(kinds, 21)),
    ]
    yield Sheet("20", ["GENERAL INTERROGATORIES"], [], first)
    questions = []
    for modco, categories in (
        ((40, 15), [(6000, 500), (9000, 100)]),
        ((0, 0), [(2500, 20), (0, 0), (300, 60)]),
    ):
        questions += [
            ("Modified Coinsurance Assumed Reserves", modco[0]),
            ("Modified Coinsurance Ceded Reserves", modco[1]),
        ]
        for in_force, reserves in categories:
            questions += [
                ("Net Amount (Direct + Assumed - Ceded) in Force", in_force),
                ("Exhibit 5 Life Reserves (Direct + Assumed - Ceded)", reserves),
                ("Separate Account Exhibit 3 Life Reserves (Direct + Assumed - Ceded)", 0),
                ("Net Modified Coinsurance Reserves (Assumed - Ceded)", 0),
                ("Life Reserves (10.04 + 10.05 + 10.06)", reserves),
                ("Life Net Amount at Risk (10.03 - 10.07)", in_force - reserves),
            ]
    rows = [
        Row(f"10.{at:02}", caption, [amount * M])
        for at, (caption, amount) in enumerate(questions, 1)
    ]
    if year < 2024:
        rows = [Row("10.21", "Page 3, Line 1", [77 * M]), Row("10.22", "Page 4, Line 1", [9 * M])]
    yield Sheet(
        "21", ["GENERAL INTERROGATORIES", "PART 2 - LIFE, ACCIDENT AND HEALTH COMPANIES"], [], rows
    )


def _five_years(year):
    rows = [
        Row("29", "Net cash from operations (Line 11)", [-3 * M, 0, 0, 0, 0]),
        Row("", "Risk-Based Capital Analysis"),
        Row("30", "Total adjusted capital", [FILED_TAC, 540 * M, 525 * M, 498 * M, 480 * M]),
        Row(
            "31",
            "Authorized control level risk - based capital",
            [FILED_ACL, 53 * M, 51 * M, 48 * M, 46 * M],
        ),
    ]
    return Sheet("22", ["FIVE-YEAR HISTORICAL DATA"], [str(year - back) for back in range(5)], rows)


def _life_insurance():
    def row(number, caption, industrial, ordinary, group):
        cells = ["XXX", industrial, "XXX", ordinary, "XXX", 0, "XXX", "XXX", group]
        return Row(number, caption, [*cells, industrial + ordinary + group])

    rows = [
        row("21", "In force end of year (b) (Line 9 minus Line 20)", 25_000, 26_000_000, 4_000_000),
        row("22", "Reinsurance ceded end of year", 0, 7_000_000, 500_000),
        row("23", "Line 21 minus Line 22", 25_000, 19_000_000, 3_500_000),
    ]
    titles = ["EXHIBIT OF LIFE INSURANCE", "($000 Omitted for Amounts of Life Insurance)"]
    pair = ["Number", "Amount of\nInsurance"]
    yield Sheet("25", titles, [*pair * 3, "Policies", *pair, "Total\nAmount"], rows)
    rows = [
        Row(
            "43",
            "Federal Employees' Group Life Insurance included in Line 21",
            [0, 0, 900, 200_000],
        ),
        Row("44", "Servicemen's Group Life Insurance included in Line 21", [0, 0, 0, 0]),
    ]
    yield Sheet("26", titles, pair * 2, rows)


def _schedule_t():
    def row(number, caption, *millions):
        return Row(number, caption, ["XXX", *(n * M for n in millions), 0, sum(millions) * M, 0])

    rows = [
        row("1", "Alabama", 90, 150, 4),
        row("44", "Texas", 120, 260, 8),
        row("59", "Subtotal", 210, 410, 12),
        row(
            "91",
            "Dividends or refunds applied to purchase paid-up additions and annuities",
            5,
            0,
            0,
        ),
        row("95", "Totals (Direct Business)", 215, 410, 12),
    ]
    columns = [
        "Active Status",
        "Life Insurance\nPremiums",
        "Annuity\nConsiderations",
        "Accident and Health",
        "Other",
        "Total Columns\n2 through 5",
        "Deposit-Type",
    ]
    return Sheet("49", ["SCHEDULE T - PREMIUMS AND ANNUITY CONSIDERATIONS"], columns, rows)


def _cash_equivalents():
    caption = "Subtotal - Exempt Money Market Mutual Funds - as Identified by the SVO"
    columns = [
        "CUSIP",
        "Description",
        "Code",
        "Date",
        "Rate",
        "Maturity",
        "Book/Adjusted\nCarrying Value",
        "Accrued",
        "Received",
    ]
    rows = [Row("8209999999", caption, [*[""] * 6, 50 * M, 0, 12_000])]
    return Sheet("E29", ["SCHEDULE E - PART 2 - CASH EQUIVALENTS"], columns, rows)


if __name__ == "__main__":
    EXAMPLE.write_bytes(pdf_bytes(statement()))

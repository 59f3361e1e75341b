"""A list of commercial and farm mortgages by hand: each loan's category, and LR004's inputs."""

from collections import defaultdict
from decimal import ROUND_FLOOR, Decimal

from tests.support.by_hand_basics import Amounts, dollars

# From each coverage upward, the category from each loan to value upward, in percent.
MAIN_GRID = {
    "-inf": {0: 3, 85: 4, 105: 5},
    "0.95": {0: 2, 75: 3, 100: 4},
    "1.15": {0: 2, 100: 3},
    "1.50": {0: 1, 85: 2, 100: 3},
    "1.75": {0: 1, 85: 2},
}
HOTEL_GRID = {
    "-inf": {0: 4, 90: 5},
    "0.90": {0: 3, 80: 4, 90: 5},
    "1.10": {0: 3, 80: 4},
    "1.45": {0: 2, 70: 3},
    "1.85": {0: 1, 60: 2, 115: 3},
}
GRIDS = dict.fromkeys(("office", "industrial", "retail", "multifamily"), MAIN_GRID)
GRIDS |= dict.fromkeys(("hotel", "specialty"), HOTEL_GRID)


def last_reached(bands, figure):
    return [found for start, found in bands.items() if figure >= Decimal(start)][-1]


def yearly_payment(debt, rate):
    """Twelve of the level monthly payments that repay the debt in 300 months."""
    return 12 * debt / sum((1 + rate / 12) ** -month for month in range(1, 301))


def category(row):
    if "category" in row:
        return int(row["category"][-1])
    given = Amounts(row)
    debt = given.get("balance", given["value"])
    dsc = given["dsc"] if "dsc" in given else given["noi"] / yearly_payment(debt, given["rate"])
    ltv = given["ltv"] if "ltv" in given else debt / given["property_value"]
    bands = last_reached(GRIDS[row["property"]], dsc.quantize(Decimal("0.01"), ROUND_FLOOR))
    return min(last_reached(bands, dollars(100 * ltv)) + int(given["subordinate"]), 5)


def from_loans(rows):
    found = defaultdict(int)
    for row in rows:
        is_farm, number = row.get("property") == "farm", category(row)
        line = f"{'farm' if is_farm else 'commercial'}_cm{number}"
        if number > 5:
            state = "overdue" if number == 6 else "foreclosure"
            line = f"{state}_{'farm' if is_farm else 'commercial_other'}"
        found[f"mortgages_{line}_value"] += row["value"]
        found[f"mortgages_{line}_reserve"] += row.get("reserve", 0)
    return dict(found)

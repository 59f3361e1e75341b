"""How far the register is known to be complete."""

import datetime

CHECKED = datetime.date(2026, 12, 21)
LATEST_VOTE = datetime.date(2026, 8, 14)
SUMMARY = (
    f"The register was last checked on {CHECKED}, and the latest vote found is of {LATEST_VOTE}. "
    "Where no outcome is given, we found none: there may have been one."
)
_TOP_ROWS = "The top rows of the NAIC's list of adopted proposals, as of {}. More may follow them."
_NO_LIST = "The NAIC's list was not seen. Proposals are known from {}."
# By year-end, what the register rests on.
BY_YEAR = {
    2019: "The base year. The NAIC's list was not seen.",
    2020: _TOP_ROWS.format("2020-08-12"),
    2021: _TOP_ROWS.format("2021-05-04") + " Later votes are from a secondary report.",
    2022: _NO_LIST.format("meeting materials and secondary reports"),
    2023: _NO_LIST.format("later blanks and secondary reports"),
    2024: _TOP_ROWS.format("2024-11-18"),
    2025: "The working group's materials to 2025-06-18, and a secondary report of the NAIC's list.",
    2026: (
        "Secondary reports, and a copy of the working group's web page of May and June 2026. The "
        "number 2026-12-IRE implies eleven earlier proposals of 2026, for any formula. We have "
        "found the numbers of two."
    ),
}

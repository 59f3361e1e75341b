"""The amounts that any company file may give, and that no formula uses."""

MEMOS = {
    "filed_acl": "Authorized Control Level RBC, as filed",
    "filed_tac": "Total adjusted capital, as filed",
    "tac_prior_2": "Total adjusted capital, second prior year",
    "acl_prior_2": "Authorized Control Level RBC, second prior year",
    "tac_prior_4": "Total adjusted capital, fourth prior year",
    "acl_prior_4": "Authorized Control Level RBC, fourth prior year",
    "printed_long_term_bonds": "Long-term bonds, as the statement totals its rounded lines",
    "funds_withheld_unauthorized": "Funds held for unauthorized and certified reinsurers",
    "funds_withheld_coinsurance": "Funds held under coinsurance",
    "modco_reserves_ceded": "Modified coinsurance reserves ceded, general account",
    "funds_withheld_assets": "Assets held for reinsurers as funds withheld",
    "modco_assets": "Assets held for reinsurers under modified coinsurance",
    "funds_held_by_cedants": "Funds held by or deposited with reinsured companies",
    "capital_notes_issued": "Capital notes issued",
    "affiliated_life_stock": "Stock of affiliated life insurers",
    "affiliated_other_stock": "Common stock of other affiliates",
    "clo_share": "CLOs, CBOs and CDOs, as a share of long-term bonds",
    "clo_ceded_multiple": "Share of CLOs that is ceded, as a multiple of the share of all bonds",
}
MEMO_UNITS = dict.fromkeys(MEMOS, "dollars") | {
    "clo_share": "factor",
    "clo_ceded_multiple": "factor",
}
# A file that gives this has the inputs that it stands for estimated, by the method that is named.
CLO_SHARE, CLO_METHOD = "clo_share", "clos"
# By the first of some inputs that a proposal adds, a shorter way to give them.
IN_PLACE_OF = {"clo_1a": CLO_SHARE}
# The one of these that may be estimated.
CEDED_MULTIPLE = "clo_ceded_multiple"
# By the cell that each is held against.
FILED = {"acl": "filed_acl", "tac": "filed_tac"}
# The schedule of assets held for reinsurers, and the check that fails with no issuer count.
TREATIES, ISSUERS_COUNTED = "treaties", "issuers_counted"
HELD_FOR_REINSURERS = {
    "funds withheld": ("funds_withheld_unauthorized", "funds_withheld_coinsurance"),
    "modco reserves ceded": ("modco_reserves_ceded",),
    "funds withheld assets": ("funds_withheld_assets",),
    "modco assets": ("modco_assets",),
}

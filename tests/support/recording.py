"""Short ways to record in the workspace that is in use."""

import rbcrules
from tests.support.proposal_files import edit, write

GROUP = "Life Risk-Based Capital (E) Working Group"
TASK_FORCE = "Capital Adequacy (E) Task Force"


def premium_factor(new, name="mine", old="0.0253", **record):
    """A proposal file that changes the factor on life premiums."""
    body = edit("change", "factor", "life_premiums_factor", old=old, new=new)
    return write(body, name, **{"base": "2026", "page": "LR029", **record})


def charge(rules):
    """The pre-tax charge on a million dollars of life premiums."""
    return rbcrules.calculate({"life_premiums": 1e6}, rules)["c4a_pretax"]


def adopt(proposal, year=2027, date="2027-04-30", **more):
    return rbcrules.record(proposal, "adopted", body=TASK_FORCE, date=date, year=year, **more)


def note(proposal, kind="discussed", date="2027-02-18", **more):
    return rbcrules.record(proposal, kind, body=GROUP, date=date, **more)


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.toml")}

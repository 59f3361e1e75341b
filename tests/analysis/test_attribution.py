"""Sharing a change in ACL among proposals."""

import rbcrules
from tests.support.proposal_files import edit, write

# Business risk is large enough to cancel operational risk, so covariance comes to 6,000,000.
SMALL = {"c1o": 3e6, "c1cs": 4e6, "c4a": 1e6}
COVARIANCE = 6e6


def test_each_of_seven_proposals_is_given_its_effect_after_those_before_it(tmp_path):
    """The first doubles the ACL's factor. The others add words, and so no figure."""
    bodies = [edit("change", "factor", "acl_factor", old="0.5", new="1")]
    bodies += [edit("add", "paragraph", f"words{n}", text="Words.") for n in range(1, 7)]
    paths = [
        write(body, f"p{n}", page="LR031", path=tmp_path / f"p{n}.toml")
        for n, body in enumerate(bodies)
    ]
    [other] = rbcrules.compare(SMALL, "2025", "+" + "+".join(paths)).alternatives
    assert other.to_json()["attribution_method"] == "sequence"
    assert other.attribution == {"p0": COVARIANCE / 2, **{f"p{n}": 0 for n in range(1, 7)}}


def test_the_odd_dollar_goes_to_the_share_with_the_largest_remainder(tmp_path):
    """The ACL gains a + b + c + 2abc + bc dollars, each letter being 1 with its proposal.

    Three share the 2 and two share the last dollar, so the exact shares are 1 2/3, 2 1/6 and 2 1/6.
    """
    factors = [edit("add", "factor", name, caption=name, value="0") for name in ("a", "b", "c")]
    formula = "6000000 + a + b + c + 2 * a * b * c + b * c"
    ground = "".join(factors) + edit("change", "cell", "acl", old="total_rbc * ...", new=formula)
    paths = [write(ground, "ground", page="LR031", path=tmp_path / "ground.toml")]
    for name in "abc":
        body, path = edit("change", "factor", name, old="0", new="1"), tmp_path / f"{name}.toml"
        paths.append(write(body, name, page="LR031", record='builds_on = ["ground"]', path=path))
    [other] = rbcrules.compare(SMALL, f"2025+{paths[0]}", "+" + "+".join(paths[1:])).alternatives
    assert other.attribution == {"a": 2, "b": 2, "c": 2}

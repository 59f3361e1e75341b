"""Several proposals together, and a user's file in place of a shipped id."""

from itertools import permutations
from pathlib import Path

import attrs
import pytest

import rbcrules
from rbcrules.catalog.spec import parse_spec
from rbcrules.errors import ConflictError
from rbcrules.rules.model.graph import Graph
from rbcrules.rules.model.linking import RECENT
from tests.support.commands import INSURER, run_json, words
from tests.support.proposal_files import correlation, edit, write


def value(rules):
    return rules.page("LR025-A").factors["longevity_correlation"].value


def test_two_proposals_on_one_factor_are_refused_naming_both():
    spec = f"2025+{write(correlation('0'), 'one')}+{write(correlation('0.1'), 'two')}"
    with pytest.raises(ConflictError) as refusal:
        rbcrules.select(spec)
    assert str(refusal.value) == (
        "one and two both change LR025-A factor longevity_correlation. "
        "Choose one, or declare in one that it `builds_on` or `replaces` the other."
    )
    with pytest.raises(ConflictError):
        rbcrules.proposal("two.toml").apply(rbcrules.select("2025+one.toml"))


def test_order_does_not_matter():
    names = [
        write(edit("add", "paragraph", name, after="basis", text=name), name)
        for name in ("one", "two")
    ]
    digests = {
        rbcrules.select("+".join(["2025", *order])).digest
        for order in permutations([*names, "2025-13-L"])
    }
    assert len(digests) == 1 and rbcrules.select("2025").digest not in digests


def test_builds_on():
    write(correlation("0"), "zero")
    write(correlation("0.1", old="0"), "after", record='builds_on = ["Zero"]')
    assert value(rbcrules.select("2025+after.toml+zero.toml")) == "0.1"
    with pytest.raises(rbcrules.RbcError, match="after builds on Zero, which these rules do not"):
        rbcrules.select("2025+after.toml")


def test_replaces_says_what_was_left_out():
    write(correlation("0"), "one")
    write(correlation("0.1"), "two", record='replaces = ["one"]')
    rules = rbcrules.select("2025+two.toml+one.toml")
    assert value(rules) == "0.1"
    assert dict(rules.notices)["replaced"] == "one is left out, as two replaces it."


def test_two_that_replace_each_other_do_not_both_vanish():
    write(correlation("0"), "one", record='replaces = ["two"]')
    write(correlation("0.1"), "two", record='replaces = ["one"]')
    with pytest.raises(ConflictError, match="one and two replace each other"):
        rbcrules.select("2025+one.toml+two.toml")


def test_no_proposal_alters_the_rules_it_is_applied_to():
    def content(rules):
        return repr([attrs.astuple(page, recurse=False) for page in rules.pages.values()])

    modelled = [proposal for proposal in rbcrules.proposals() if proposal.is_modelled]
    bases = {proposal.base: rbcrules.select(proposal.base) for proposal in modelled}
    before = {year: content(rules) for year, rules in bases.items()}
    for proposal in modelled:
        assert proposal.apply(bases[proposal.base], **proposal.examples) != bases[proposal.base]
    assert {year: content(rules) for year, rules in bases.items()} == before


def test_a_file_that_is_edited_is_read_again():
    for digits in ("0.1", "0.2", "0.20"):
        write(edit("change", "factor", "longevity_correlation", f"new = {digits}", old="-0.25"))
        assert value(rbcrules.select("2025+mine.toml")) == digits


@pytest.mark.parametrize(
    "path",
    ["My Drafts/v 2.toml", "a+b/c+d.toml", "PROGRA~1/x.TOML", "me@work/x@y=1.toml", "é/ü.toml"],
)
def test_awkward_paths(path):
    Path(path).parent.mkdir()
    write("[option.rho]\ndefault = 0\n" + correlation("$rho"), path=path)
    assert value(rbcrules.select(f"2025+{path}@rho=0.3+2025-13-L~2025-10-L")) == "0.3"
    assert run_json("check", path)["valid"]


@pytest.mark.parametrize("path", [r"C:\Users\JANE~1\My Files\a+b.toml", r"\\server\x@y\a.toml"])
def test_a_windows_path_is_one_term(path):
    terms = parse_spec(f"2025+{path}@rho=0.3+2025-13-L").terms
    assert terms == (("+", path), ("@", "rho=0.3"), ("+", "2025-13-L"))


@pytest.mark.parametrize(
    "command",
    [
        ["calc", INSURER, "--rules", "2025+mine.toml"],
        ["compare", INSURER, "2025", "+mine.toml"],
        ["show", "2025+mine.toml", "--page", "LR025-A"],
        ["diff", "mine.toml"],
        ["redline", "mine.toml"],
        ["proposals", "mine.toml"],
    ],
    ids=lambda command: command[0],
)
def test_a_file_works_wherever_an_id_does(command):
    write(correlation("0"))
    # A redline is sent out, so it names the proposal by its title.
    assert ("A test ======" if command[0] == "redline" else "mine") in words(*command)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_file_as_windows_saves_it(encoding, line_end):
    clean = Path(write(edit("add", "paragraph", "mine", 'text = """\n“Café”\n‡\n"""')))
    saved = clean.read_text("utf-8").replace("\n", line_end).encode(encoding)
    Path("saved.toml").write_bytes(saved)
    assert rbcrules.select("2025+saved.toml").digest == rbcrules.select("2025+mine.toml").digest


def test_a_file_edited_in_two_encodings_keeps_its_text():
    clean = Path(write(edit("add", "paragraph", "mine", 'text = "Café ‡"')))
    mixed = clean.read_bytes().replace("‡".encode(), "‡".encode("cp1252"))
    Path("saved.toml").write_bytes(mixed)
    assert rbcrules.select("2025+saved.toml").digest == rbcrules.select("2025+mine.toml").digest


def test_two_proposals_with_the_same_content_are_each_named_in_their_own_notice():
    added = edit("add", "line", "my_amount", number="6", caption="Mine", cite="One letter")
    for name in ("first", "second"):
        result = rbcrules.calculate({"year": 2025, "c1o": 1e6}, f"2025+{write(added, name)}")
        [message] = [notice.message for notice in result.notices if notice.code == "missing-input"]
        assert f"the inputs that {name} adds" in message


def test_formulas_linked_for_one_ruleset_are_those_that_another_would_link_afresh():
    specs = (
        "2019",
        "2026",
        "2025+2025-13-L",
        "2023",
        "2025+2025-longevity-reinsurance",
        "2025.0.0",
    )
    rulesets = list(map(rbcrules.select, specs))
    afresh = []
    for rules in rulesets:
        RECENT.clear()
        afresh.append(Graph(rules).formulas)
    assert [Graph(rules).formulas for rules in rulesets] == afresh


@pytest.mark.parametrize(
    ("spec", "same"),
    [
        ("2024~2024-15-L+2024-15-L", "2024"),
        ("2025+2025-13-L~2025-13-l", "2025"),
        ("2025+2025-13-L~2025-13-L+2025-13-L", "2025+2025-13-L"),
        ("2025+2025-longevity-reinsurance@bands=floor~2025-longevity-reinsurance", "2025"),
        ("2026~2026-12-IRE+2026-12-IRE@thin=replace", "2026@thin=replace"),
        ("2024+2024-15-L~2024-15-L", "2024~2024-15-L"),
        ("2025+mine.toml~mine", "2025"),
        ("2025+mine.toml~mine.toml", "2025"),
    ],
)
def test_adding_and_leaving_out_undo_each_other(spec, same):
    write(correlation("-0.20"))
    assert rbcrules.select(spec).digest == rbcrules.select(same).digest
    assert not len(rbcrules.diff(same, spec))

from functools import partial

import pytest

import rbcrules
from tests.support.commands import refusal, run, run_json, words
from tests.support.proposal_files import edit as toml_edit
from tests.support.proposal_files import write


def with_edit(folder, edit):
    path = folder / "mine.toml"
    write(f"[[edit]]\n{edit}", path=path)
    return rbcrules.diff(path)


def test_2024_with_the_next_years_proposals_is_2025():
    adopted = ["2024-21-L", "2025-01-L", "2025-04-L", "2025-05-L", "2025-10-L"]
    spec, backwards = ("+".join(["2024", *ids]) for ids in (adopted, adopted[::-1]))
    assert "No change." in run("diff", spec, "2025").stdout
    assert rbcrules.select(backwards).digest == rbcrules.select("2025").digest
    found = run_json("diff", spec, "2025")
    assert (found["classification"], found["changes"]) == ("none", [])


def test_the_exposure_reaches_two_pages_that_it_does_not_edit():
    assert {edit.page for edit in rbcrules.proposal("2025-longevity-reinsurance").edits} == {
        "LR025-A"
    }
    found = run_json("diff", "2025-longevity-reinsurance")
    assert [change for change in found["changes"] if change["page"] != "LR025-A"] == [
        {
            "page": page,
            "line": line,
            "id": "longevity_rbc",
            "kind": "source",
            "old": "LR025-A Longevity Risk Column (2) Line (5)",
            "new": "LR025-A Longevity Risk Column (2) Line (9)",
            "consequential": True,
            "proposals": ["2025-longevity-reinsurance"],
        }
        for page, line in (("LR030", "138b"), ("LR031", "46b"))
    ]


def test_one_covariance_formula_reaches_four_lines():
    changed = {
        (c.page, c.line) for c in rbcrules.diff("2025-13-L") if c.kind == "formula" and c.line
    }
    assert changed == {("LR031", "69"), ("LR031", "76"), ("LR037", "8"), ("LR049", "20")}


def test_a_renumbered_line_shows_only_its_number():
    changes = [c for c in rbcrules.diff("2022", "2023") if c.id == "subsidiary_c4a"]
    assert [(c.page, c.kind, c.old, c.new) for c in changes] == [("LR031", "number", "69", "71")]


def test_a_diff_reversed_swaps_old_and_new():
    forward, backward = rbcrules.diff("2021", "2026"), rbcrules.diff("2026", "2021")
    factors = [{(c.id, c.old, c.new) for c in d if c.kind == "factor"} for d in (forward, backward)]
    assert ("fegli_sgli_in_force_factor", "0.0008", "0.0004") in factors[0]
    assert {(id_, new, old) for id_, old, new in factors[0]} == factors[1]


@pytest.mark.parametrize(
    ("spec", "classification"),
    [
        ("2025-13-L", "structural"),
        ("2026-12-IRE", "structural"),
        ("2025-01-L", "non-structural"),
        ("2025-10-L", "non-structural"),
        ("2021-11-L", "non-structural"),
        ("2025-04-L", "structural"),
        ("2023-09-IRE", "non-structural"),
        ("2024-24-L", "none"),
    ],
)
def test_classification(spec, classification):
    assert rbcrules.diff(spec).classification == classification


def test_a_year_is_structural_if_one_of_its_proposals_was_and_lists_only_its_own():
    text = words("diff", "2024", "2025")
    assert "Structural (the NAIC adopts such changes by 15 May)" in text
    assert "2025-07-CA" in text and "2024-09-CA" not in text


def test_words_alone_are_editorial(tmp_path):
    edit = 'change = "line"\npage = "LR029"\nid = "life_premiums"\nfind = "Net"\nreplace = "All"'
    found = with_edit(tmp_path, edit)
    assert found.classification == "editorial"
    assert [(c.line, c.old, c.new) for c in found] == [
        ("12", "Net Life Premiums", "All Life Premiums")
    ]


def test_a_factor_quoted_in_the_instructions_follows_as_consequential(tmp_path):
    edit = 'change = "factor"\npage = "LR029"\nid = "life_premiums_factor"\n'
    factor, instruction = with_edit(tmp_path, edit + 'old = "0.0253"\nnew = "0.0300"')
    assert (factor.line, factor.old, factor.new, factor.consequential) == (
        "12",
        "0.0253",
        "0.0300",
        False,
    )
    assert instruction.consequential
    assert "3.00% of life premiums" in instruction.new


def test_one_ruleset_alone_is_refused():
    assert "Name two rulesets" in refusal("diff", "2025")


def test_a_consequence_is_marked_after_equal_rules_were_reached_another_way(tmp_path):
    added = toml_edit("add", "line", "mine", number="60", caption="Mine", formula="life_premiums")
    added += 'cite = "One letter"'
    moved = toml_edit("renumber", "line", "life_premiums", old="12", new="61")
    save = partial(write, page="LR029")
    first, twin = (save(added, name, path=tmp_path / f"{name}.toml") for name in "ab")
    later = save(moved, "c", record='builds_on = ["b"]', path=tmp_path / "c.toml")
    assert rbcrules.select(f"2025+{first}") == rbcrules.select(f"2025+{twin}")
    [source] = [c for c in rbcrules.diff(f"2025+{twin}", f"+{later}") if c.id == "mine"]
    assert (source.new, source.consequential) == ("Line (61)", True)


def bond_factor_file(folder):
    change = toml_edit("change", "factor", "bond_factor_1a", old="0.00158", new="0.002")
    return write(change, page="LR002", path=folder / "mine.toml")


def test_a_factor_also_changes_on_another_page_that_prints_it(tmp_path):
    found = [c for c in rbcrules.diff(bond_factor_file(tmp_path)) if c.kind == "factor"]
    assert [(c.page, c.line, c.old, c.new, c.consequential) for c in found] == [
        ("LR002", None, "0.00158", "0.002", False),
        ("LR018", "2.1", "0.00158", "0.002", True),
    ]


@pytest.mark.parametrize(("command", "key"), [("diff", "changes"), ("check", "consequential")])
def test_only_a_lookups_changed_entries_are_printed_but_json_has_all(tmp_path, command, key):
    path = bond_factor_file(tmp_path)
    printed = words(command, path)
    assert "1.A: 0.00158 (20 others" in printed and "1.A: 0.002 (20 others" in printed
    assert "1.B" not in printed
    (lookup,) = (change for change in run_json(command, path)[key] if change["kind"] == "lookup")
    assert lookup["new"].startswith("1.A: 0.002; 1.B: 0.00271; ")

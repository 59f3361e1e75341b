"""The files that `new` writes."""

import re
from pathlib import Path

import pytest

import rbcrules
from rbcrules.rules.model.fingerprint import calculation_digest
from rbcrules.rules.model.printed import printed_page
from rbcrules.rules.patching.lint import PLACEHOLDER
from tests.support.commands import run, run_json, words
from tests.support.proposal_files import correlation, edit, write


def uncommented(text):
    return re.sub(r"(?m)^# ", "", text)


def read(name):
    return Path(name).read_text(encoding="utf-8")


def test_a_new_file_is_valid_and_lists_the_pages_ids_and_values():
    run("new", "My Idea.toml", "--base", "2025", "--page", "lr025a")
    report = run_json("check", "My Idea.toml")
    assert (report["id"], report["classification"]) == ("My-Idea", "none")
    text = read("My Idea.toml")
    assert "## (5) longevity_reserves: Total Life Contingent Annuity Reserves [rbc: long" in text
    assert '#   { up_to = 250_000_000, factor = "0.0171" },' in text


def test_the_contents_lead_to_each_part_with_the_commonest_edits_first():
    run("new", "mine.toml", "--base", "2025", "--page", "LR008", "--page", "LR002")
    lines = read("mine.toml").split("\n")
    contents = re.findall(r"(?m)^## +(\d+)  (.+)", "\n".join(lines[:20]))
    assert [lines[int(at) - 1] for at, _ in contents] == [n for n in lines if "## ====" in n]
    assert all(title in lines[int(at) - 1] for at, title in contents)
    assert [title.split()[1] for _, title in contents[:3]] == ["Factors", "Paragraphs", "Formulas"]
    assert "## Factor on lines (2.1), (10.1), (22) and LR018 (2.1): NAIC 1.A bonds" in lines


def test_without_a_page_it_lists_the_pages():
    run("new", "2025-13-L.toml", "--base", "latest")
    assert "## LR025-A Longevity Risk" in read("2025-13-L.toml")
    assert run_json("check", "2025-13-L.toml")["id"] == "my-2025-13-L"


def test_each_example_works_alone():
    run("new", "mine.toml", "--base", "2025", "--page", "LR025-A")
    record, *stretches = read("mine.toml").split("\n\n")
    examples = [stretch for stretch in stretches if "\n# " in stretch]
    assert len(examples) > 30
    base = rbcrules.select("2025")
    for example in examples:
        Path("one.toml").write_text(f"{record}\n{uncommented(example)}", encoding="utf-8")
        proposal = rbcrules.proposal("one.toml")
        assert proposal.events or proposal.apply(base) != base


def test_every_example_of_every_page_works():
    base = "2026+2025-13-L+2025-longevity-reinsurance"
    rules = rbcrules.select(base)
    for page in rules.pages:
        path = Path(f"{page}.toml")
        run("new", path, "--base", base, "--page", page)
        path.write_text(uncommented(read(path)), encoding="utf-8")
        assert rbcrules.proposal(path).apply(rules).pages[page] != rules.pages[page]


def test_a_layered_base_sets_builds_on_and_is_found_from_the_files_folder(monkeypatch):
    write(correlation("0"), "first", path="a+b.toml")
    Path("drafts").mkdir()
    run("new", "drafts/next.toml", "--base", "2025+2025-13-L+a+b.toml", "--page", "LR025-A")
    monkeypatch.chdir("drafts")
    assert set(rbcrules.proposal("next.toml").builds_on) == {"2025-13-L", "first"}
    assert '# old = "0"' in read("next.toml") and run_json("check", "next.toml")["valid"]


@pytest.mark.parametrize(
    "original", [p for p in rbcrules.proposals() if p.is_modelled], ids=lambda p: p.id
)
def test_a_copy_has_the_edits_but_not_the_standing(original):
    run("new", "mine.toml", "--from", original.id)
    copy = rbcrules.proposal("mine.toml")
    assert (copy.id, copy.sponsor, copy.events, copy.numbered) == ("mine", "", (), False)
    assert copy.status().name == "draft"
    assert copy.citations == [(f"Adapted from {original.id}", "assumed")]
    assert (copy.options, copy.carries) == (original.options, original.carries)
    base = rbcrules.select(original.base)
    ours, theirs = (proposal.apply(base, **proposal.examples) for proposal in (copy, original))
    assert calculation_digest(ours) == calculation_digest(theirs)
    assert all(printed_page(ours, p)[3:] == printed_page(theirs, p)[3:] for p in theirs.pages)
    assert "primary" not in re.findall(r"grade = .(\w+)", read("mine.toml"))


def test_a_copy_of_an_adopted_proposal_takes_its_place():
    run("new", "mine.toml", "--from", "2025-10-L", "--base", "2025")
    assert rbcrules.proposal("mine.toml").replaces == ("2025-10-L",)
    assert {change.kind for change in rbcrules.diff("mine.toml")} == {"citation"}


def test_wording_can_be_laid_over_a_page_and_redlined_against():
    run("new", "official.toml", "--base", "2025", "--page", "LR025-A", "--wording")
    count = len(rbcrules.select("2025").page("LR025-A").paragraphs)
    assert f"the placeholder still stands in {count} of" in words("check", "official.toml")
    text = read("official.toml")
    for number in range(count):
        text = text.replace(PLACEHOLDER, f'The "official" \\ text\nnumber {number} is here.', 1)
    Path("official.toml").write_text(text, encoding="utf-8")
    report = run_json("check", "official.toml")
    assert (report["classification"], report["cautions"]) == ("editorial", [])

    run("new", "mine.toml", "--base", "2025+official.toml", "--page", "LR025-A")
    mine = read("mine.toml") + edit(
        "change", "paragraph", "calibration", page="LR025-A", find="here", replace="gone"
    )
    Path("mine.toml").write_text(mine, encoding="utf-8")
    (change,) = rbcrules.diff("mine.toml")
    assert change.old == 'The "official" \\ text number 1 is here.'
    assert change.new == 'The "official" \\ text number 1 is gone.'
    redline = words("redline", "mine.toml", "--full")
    assert "text number 2 is here." in redline and "95th percentile" not in redline


def test_it_never_overwrites():
    Path("mine.toml").write_bytes(b"precious")
    assert "mine.toml: it already exists" in words(
        "new", "mine.toml", "--base", "2025", exit_code=2
    )
    assert Path("mine.toml").read_bytes() == b"precious"


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("a.toml", "Name the rules to change"),
        ("a.txt --base 2025", "ends in .toml. Name it a.toml."),
        ("no/a.toml --base 2025", "there is no folder no"),
        ("a.toml --base 2019 --page LR025-A", "this ruleset has no page LR025-A"),
        ("a.toml --base 2025 --wording", "--wording needs a page"),
        ("a.toml --from 2025-13-L --page LR031", "leave out --page"),
        ("a.toml --from 2025-13-L --base 2019", "Leave out --base to use 2025"),
        ("a.toml --from 2024-24-L", "2024-24-L has no edits to copy"),
    ],
)
def test_a_refusal_writes_nothing(arguments, expected):
    assert expected in words("new", *arguments.split(), exit_code=2)
    assert not list(Path().iterdir())

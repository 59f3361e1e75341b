"""Two versions of a proposal, a move to later rules, and a version of a shipped proposal."""

from pathlib import Path

import pytest

import rbcrules
from tests.support.commands import INSURER, ROOT, refusal, run, run_json, words
from tests.support.proposal_files import correlation, edit, write

FACTORS = ("0.0171", "0.0108", "0.0095", "0.0089")


def bands(*factors):
    limits = ("up_to = 250e6, ", "up_to = 500e6, ", "up_to = 1e9, ", "")
    pairs = zip(limits, (*factors, *FACTORS[len(factors) :]), strict=True)
    return "[" + ", ".join(f'{{ {limit}factor = "{factor}" }}' for limit, factor in pairs) + "]"


def tiers(*factors):
    return edit(
        "change", "tiers", "longevity_tiers", f"old = {bands()}", f"new = {bands(*factors)}"
    )


def moved(mine, later):
    """The revision and its page, on rules that the edits `later` make."""
    base = f"2025+{write(later, 'later')}"
    revision = rbcrules.revise(write(mine), base=base)
    Path("v2.toml").write_text(revision.text, encoding="utf-8")
    return revision, rbcrules.select(f"{base}+v2.toml").pages["LR025-A"]


def test_two_files_are_held_against_each_other_and_labelled_apart():
    first, second = (
        write(correlation(v), path=f"v{n}.toml") for n, v in ((1, "-0.3"), (2, "-0.4"))
    )
    changes = run_json("diff", first, second)["changes"]
    assert [(c["old"], c["new"]) for c in changes if c["kind"] == "factor"] == [("-0.3", "-0.4")]
    said = words("redline", first, second)
    assert "“A test” (v2.toml), compared with year-end 2025 with “A test” (v1.toml)" in said
    assert "“A test” (v2.toml)" in words(
        "compare", INSURER, 2025, f"+{first}", f"+{second}", "--format", "markdown"
    )
    assert rbcrules.diff(Path(first), rbcrules.proposal(second))


def test_a_proposal_that_fits_changes_only_its_base():
    example = ROOT / "examples" / "my-longevity.toml"
    assert "0 questions open" in words("revise", example, "--base", 2026, "-o", "v2.toml")
    expected = example.read_text(encoding="utf-8").replace('base = "2025"', 'base = "2026"')
    assert Path("v2.toml").read_text(encoding="utf-8") == expected


def test_windows_line_ends_are_kept():
    text = Path(write(correlation("-0.3"))).read_text(encoding="utf-8")
    Path("mine.toml").write_bytes(content := text.replace("\n", "\r\n").encode())
    run("revise", "mine.toml", "--base", 2026, "-o", "v2.toml")
    assert Path("v2.toml").read_bytes() == content.replace(b'"2025"', b'"2026"')


def test_a_factor_that_a_later_year_changed_is_asked_about():
    kept = edit("change", "factor", "life_premiums_factor", page="LR029", old="0.0253", new="0.03")
    stale = edit("change", "factor", "fegli_sgli_in_force_factor", old="0.0008", new="0.001")
    name = write(f"# Our study\n{stale}{kept}", base="2021", page="LR025")
    revision = rbcrules.revise(name, base=2025)
    (question,) = revision.questions
    assert (
        "from '0.0008' to '0.0004'" in question.ask and "# Our study\n# [[edit]]" in revision.text
    )
    Path("v2.toml").write_text(revision.text, encoding="utf-8")
    assert [each.id for each in rbcrules.proposal("v2.toml").edits] == ["life_premiums_factor"]
    run("revise", "v2.toml", "--accept", 1, "-o", "v3.toml")
    factors = rbcrules.select("2025+v3.toml").pages["LR025"].factors
    assert factors["fegli_sgli_in_force_factor"].value == "0.001"


def test_an_edit_that_the_rules_have_made_is_dropped():
    revision, _ = moved(correlation("-0.3"), correlation("-0.30"))
    assert not revision.questions and "the rules now have it" in revision.settled[-1].what


def test_bands_that_each_side_leaves_alone_are_merged():
    revision, page = moved(tiers("0.02"), tiers("0.0171", "0.011"))
    assert [band.factor for band in page.tiers["longevity_tiers"].bands[:2]] == ["0.02", "0.011"]
    assert not revision.questions
    revision, page = moved(tiers("0.02"), tiers("0.03"))
    assert page.tiers["longevity_tiers"].bands[0].factor == "0.03" and len(revision.questions) == 1


def test_line_numbers_follow_their_neighbours():
    line = edit(
        "add", "line", "twice", number="6", caption="Twice", formula="2 * longevity_reserves"
    )
    revision, page = moved(line, edit("renumber", "line", "longevity_reserves", old="5", new="7"))
    assert page.lines["twice"].number == "8" and not revision.questions


@pytest.mark.parametrize(
    "mine",
    [
        "factors.LR025-A.guardrail = 0.5\nfactors.LR025-A.longevity_correlation = -0.4",
        '[[edit]]\nchange = "factor"\neach = [\n  { id = "guardrail", old = "0", new = "0.5" },\n'
        '  { id = "longevity_correlation", old = "-0.25", new = "-0.4" },\n]',
    ],
)
def test_one_entry_of_several_is_set_aside(mine):
    revision, page = moved(mine, correlation("-0.3"))
    assert [factor.value for factor in page.factors.values()] == ["-0.3", "0.5"]
    assert len(revision.questions) == 1


def test_edits_that_needed_a_misfit_go_with_it():
    def line(id_):
        return edit("add", "line", id_, number="6", caption="A", formula="2 * longevity_reserves")

    text = edit("add", "paragraph", "about", text="See {line:ours}.")
    revision, page = moved(line("ours") + text + correlation("-0.3"), line("theirs"))
    assert len(revision.questions) == 2 and "about" not in page.paragraphs
    assert page.factors["longevity_correlation"].value == "-0.3"


def test_a_copy_of_ones_own_file_keeps_its_record():
    record = 'sponsor = "Us"\ndescription = "Why"\nform.contact = "Pat"'
    run("new", "v2.toml", "--from", write(correlation("-0.3"), record=record), "--base", 2026)
    copy = rbcrules.proposal("v2.toml")
    assert (copy.title, copy.sponsor, copy.description) == ("A test", "Us", "Why")
    assert (copy.base, copy.form["contact"]) == ("2026", "Pat")


def version_of(id_, old, new, suffix=" MOD"):
    text = rbcrules.proposal(id_).text
    assert old in text
    text = text.replace(f'id = "{id_}"', f'id = "{id_}{suffix}"').replace(old, new)
    Path("mod.toml").write_text(text, encoding="utf-8")
    return "mod.toml"


def test_a_version_of_an_adopted_proposal_stands_in_for_it_in_later_years():
    name = version_of("2021-13-L", '"0.0171"', '"0.0200"')
    rules = rbcrules.select(f"2025+{name}")
    assert rules.pages["LR025-A"].tiers["longevity_tiers"].bands[0].factor == "0.0200"
    assert "2021-13-L" not in [step.id for step in rules.steps]
    said = words("compare", INSURER, 2025, f"+{name}", "--notices")
    assert "2021-13-L MOD stands in for 2021-13-L" in said
    changes = rbcrules.diff("2021-13-L", name)
    assert [("0.0171" in c.old, "0.0200" in c.new) for c in changes if c.kind == "tiers"] == [
        (1, 1)
    ]
    version_of("2021-13-L", '"0.0171"', '"0.0200"', suffix="")
    assert "2021-13-L-MOD stands in for" in words("compare", INSURER, 2025, f"+{name}", "--notices")
    assert '"2025-13-L-MOD" to stand in' in refusal("diff", write(correlation("-0.3"), "2025-13-L"))


def test_a_file_may_model_a_proposal_that_is_only_tracked():
    name = write(correlation("-0.3"), "2025-03-CA")
    assert rbcrules.select(f"2025+{name}").digest != rbcrules.select(2025).digest

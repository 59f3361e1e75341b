"""`new --from` with someone else's redline. Every document here is invented."""

from pathlib import Path

import pytest

import rbcrules
from rbcrules.revising import amendment
from tests.support.commands import INSURER, refusal, run, run_json, words
from tests.support.word_files import paragraph, row, table, write_word
from tests.support.workbench import as_file, new_client

LABELS = ("First 250 Million", "Next $250 Million", "Next 500 Million", "Over 1,000 Million")
RAISED = "[-0.0171-][+0.0185+]"
SENTENCE = "The result is subject to a guardrail factor of 0 and a correlation factor of {}."
CAPTION = "Net Life Premiums"
LINE = rbcrules.select(2025).pages["LR029"].lines["life_premiums"].number


def tiers(first=RAISED, second="0.0108", labels=LABELS, head="Statement Value"):
    factors = (first, second, "0.0095", "0.0089")
    rows = ((label, "____", f"X {factor} =") for label, factor in zip(labels, factors, strict=True))
    return table(("", head, "Factor"), *rows)


def blank(factor="[-0.0253-][+0.0300+]", number=f"({LINE})", caption=CAPTION, source="Records"):
    return table((number, caption, source, "$0", "X", factor, "=", "$0"))


def read(*blocks):
    return rbcrules.read_exposure(write_word("theirs.docx", *blocks), 2025)


def made(revision):
    return [(each.old, each.new) for each in revision.settled]


@pytest.mark.parametrize(
    ("blocks", "old", "new"),
    [
        (["LR025-A", tiers()], "0.0171", "0.0185"),
        (["LONGEVITY RISK", tiers("0.01[-71-][+85+]")], "0.0171", "0.0185"),
        (["LR025-A Longevity Risk", tiers("[~0.0171~] [_0.0185_]")], "0.0171", "0.0185"),
        (["LR025-A", SENTENCE.format("[--.25-][+-.30+]")], "-0.25", "-0.30"),
        (["LR029 BUSINESS RISK", blank()], "0.0253", "0.0300"),
        (["LR029", f"({LINE})\t{CAPTION}\t$0\tX [-0.0253-][+0.0300+] ="], "0.0253", "0.0300"),
    ],
)
def test_a_verified_factor_is_an_edit(blocks, old, new):
    revision = read(*blocks)
    assert made(revision) == [(old, new)] and not revision.questions


@pytest.mark.parametrize(
    ("blocks", "said"),
    [
        (["LR025-A", tiers("[-0.0170-][+0.0185+]")], "not those of exactly one table"),
        (["LR025-A", tiers(second="0.0110")], "is a change unmarked?"),
        (["LR025-A", tiers("[-0.0171-][+TBD+]")], "1 row changed"),
        (["LR025-A", tiers("[-0.0171-][+0.0185 or 0.02+]")], "1 row changed"),
        (["LR025-A", tiers("[-0.0171-][+0.0185+][^1^]")], "exactly one table"),
        (["LR025-A", tiers("[-0.0171-][+1.85+]")], "25-fold"),
        (["LR025-A", tiers(head="[-Statement Value-][+Benefits+]")], "1 row changed"),
        (["LR025-A", tiers(labels=("First [-250-][+300+] Million", *LABELS[1:]))], "row changed"),
        (["LR025-A", tiers(), "Or:", tiers("[-0.0171-][+0.02+]")], "as 0.0185 and 0.02"),
        (["LR025-A", tiers("0.0171"), "For reinsurance:", tiers()], "as 0.0171 and 0.0185"),
        (["LR025-A", "Option 1", tiers(), "Option 2", "[+Do nothing.+]"], "rival options"),
        (["LR025-A", tiers(), "[~Struck~] words."], "both tracked changes and struck"),
        (["LR025-A", tiers("0.0171")], "no tracked changes or struck text"),
        (["LR025-A", tiers("[~0.0171~] 0.0185")], "exactly one table"),
        (["LR025-A", "[~Old~] words, and [_new ones_]."], "underlined"),
        (["LR025-A", SENTENCE.format("[--.25-][+.25+]")], "changes sign"),
        (["LR025-A", SENTENCE.format("[--.25-][+-30%+]")], "Wording changes"),
        (["LR025-A", SENTENCE.format("[--.20-][+-.30+]")], "is -0.25 in these rules"),
        (["LR025-A", SENTENCE.format("-.30"), "[+New.+]"], "is -0.25 in these rules"),
        (["LR025-A", SENTENCE.format("[--.25-][+-.30 for reinsurance+]")], "Wording changes"),
        (["LR025-A", "For example, a correlation of [--.25-][+-.30+] helps."], "Wording changes"),
        (["LR025-A", "Interest falls by [--.25-][+-.30+] a year."], "Wording changes"),
        (["LR025-A", "A [-21%-][+25%+] tax adjustment follows."], "Wording changes"),
        (["This changes LR025-A.", tiers(), "LR029"], "under no page's heading"),
        (["LR025-A", "PR025 Other Risks", tiers()], "has no page PR025"),
        (["LR025", tiers()], "exactly one table"),
        (["LR029", blank(number="(99)")], "1 row changed"),
        (["LR029", blank(caption="Net Annuity Considerations")], "1 row changed"),
        (["LR029", blank(source="[-Records-][+Ledger+]")], "1 row changed"),
        (["LR029", blank("[-0.0250-][+0.03+]")], "is 0.0253 in these rules"),
        (["LR029", blank("0.0300"), "[+New.+]"], "is 0.0253 in these rules"),
        (["LR029", table(row(f"({LINE})", CAPTION, "0.0253", mark="del"))], "1 row removed"),
        (["LR029", table(row(f"({LINE})", CAPTION, "0.03", mark="ins"))], "1 row added"),
        (["LR029", paragraph("[+a+]", more="<w:r><w:object/></w:r>")], "embedded file was not"),
    ],
)
def test_anything_else_is_a_question(blocks, said):
    revision = read(*blocks)
    assert not revision.settled and "[[edit]]" not in revision.text
    assert said in " ".join(question.ask for question in revision.questions)


@pytest.mark.parametrize(("new", "is_made"), [("0.4274", True), ("0.4275", False)])
def test_either_side_of_25_fold(new, is_made):
    assert bool(read("LR025-A", tiers(f"[-0.0171-][+{new}+]")).settled) == is_made


def test_figures_are_marked_until_the_questions_are_settled():
    name = write_word("a.docx", "LR025-A", tiers(), "[+Only new business counts.+]")
    said = words("new", "a.toml", "--from", name, "--base", 2025)
    assert "1. LR025-A Wording is added" in said and "Only new business counts." in said
    (before, after) = (
        run_json("calc", INSURER, "--rules", spec)["results"][0] for spec in (2025, "2025+a.toml")
    )
    assert after["values"]["longevity_rbc"] - before["values"]["longevity_rbc"] == 350_000
    for command in (("compare", INSURER, 2025, "+a.toml"), ("redline", "a.toml")):
        assert "factor changes only; 1 question open" in words(*command)
    assert "Only new business" in words("check", "a.toml")
    run("new", "copy.toml", "--from", "a.toml")
    assert len(rbcrules.proposal("copy.toml").questions) == 1
    assert "suggests no edit" in refusal("revise", "a.toml", "--accept", 1)
    assert "and no 2" in refusal("revise", "a.toml", "--dismiss", 2)
    run("revise", "a.toml", "--dismiss", 1, "-o", "b.toml")
    assert "factor changes only" not in words("compare", INSURER, 2025, "+b.toml")


def test_a_question_is_accepted_with_another_value_and_comments_stay():
    text = read("LR025-A", "[+New.+]", tiers("[-0.0171-][+1.85+]")).text
    Path("a.toml").write_text(text.replace("[[question]]", "# Ask Pat\n[[question]]"), "utf-8")
    revision = rbcrules.revise("a.toml", accept={2: "1.85%"})
    assert made(revision) == [("0.0171", "0.0185")] and len(revision.questions) == 1
    assert revision.text.count("# Ask Pat") == 2


def test_a_factor_names_the_other_pages_that_it_reaches():
    (change,) = read("LR025-A", SENTENCE.format("[--.25-][+-.30+]")).settled
    assert "also reaches LR030 and LR031" in change.remark


@pytest.mark.parametrize(("count", "last"), [(3, "Wording is added"), (5, "2 more questions")])
def test_the_limit_on_questions(monkeypatch, count, last):
    monkeypatch.setattr(amendment, "MOST_QUESTIONS", 3)
    revision = read("LR025-A", *(f"[+Text {number}.+]" for number in range(count)))
    assert revision.questions[-1].ask.startswith(last)


def test_over_http():
    file = as_file(Path(write_word("a.docx", "LR025-A", tiers())))
    answer = new_client().post("/api/new", json={"exposure": file, "base": 2025, "format": "json"})
    assert answer.json["settled"][0]["new"] == "0.0185"

"""A proposal file from what is typed over the printed rules."""

import tomllib

import pytest

import rbcrules
from rbcrules.errors import RuleError
from rbcrules.rules.authoring.drafting import Field, draft_text, fields_of
from rbcrules.rules.model.wording import REFERENCE
from rbcrules.rules.patching.proposal_file import parse_proposal

RULES = rbcrules.select("2025")
FACTOR = Field("factor", "LR002", "bond_factor_2b")
EVERY = {field: text for page in RULES.pages for field, text in fields_of(RULES, page).items()}


def edits(typed):
    return tomllib.loads(draft_text("mine.toml", RULES, typed, title="Mine"))["edit"]


@pytest.mark.parametrize(
    ("typed", "digits"), [("0.020", "0.020"), (" .5 ", "0.5"), ("1.25 %", "0.0125"), ("-1", "-1")]
)
def test_a_factor_keeps_the_digits_that_were_typed(typed, digits):
    assert edits({FACTOR: typed})[0]["new"] == digits


@pytest.mark.parametrize("typed", ["", "0,02", "1e-2", "nan", "0.1 0.2", "٣"])
def test_anything_else_is_refused_by_the_factors_caption(typed):
    with pytest.raises(RuleError, match=r"LR002, .*2\.B.* is not a factor"):
        edits({FACTOR: typed})


def test_two_bands_of_one_table_make_one_edit():
    first = next(field for field in EVERY if field.kind == "tiers")
    (edit,) = edits({first: "9", first._replace(band=2): "7"})
    assert [
        at
        for at, pair in enumerate(zip(edit["old"], edit["new"], strict=True))
        if pair[0] != pair[1]
    ] == [0, 2]


def test_every_paragraph_takes_more_words_and_keeps_its_references():
    typed = {f: f'{text} A "back\\slash".' for f, text in EVERY.items() if f.kind == "paragraph"}
    text = draft_text("mine.toml", RULES, typed, title="Mine")
    changed = parse_proposal(text, "mine.toml").apply(RULES)
    for field in typed:
        old, new = (rules.pages[field.page].paragraphs[field.id].text for rules in (RULES, changed))
        assert new.split() == f'{old} A "back\\slash".'.split()


def test_a_reference_that_is_typed_over_becomes_plain_words():
    def template(field):
        return RULES.pages[field.page].paragraphs[field.id].text

    field = next(f for f in EVERY if f.kind == "paragraph" and REFERENCE.search(template(f)))
    (edit,) = edits({field: "Wholly other words"})
    assert edit["new"] == "Wholly other words"
    assert "remove" in edits({field: " "})[0]

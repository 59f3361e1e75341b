"""A citation leads to a place in its document, and to its address, wherever it is shown."""

from fnmatch import filter as matching

import pytest
import tomli

import rbcrules
import renderers
from rbcrules.life import LIFE
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.parts import Evidence
from rbcrules.rules.model.sources import SOURCES, citation_of
from tests.support.commands import run_json
from tests.support.redlines import made, notes_of

LISTED = tomli.loads((LIFE / "sources.toml").read_text(encoding="utf-8"))
LIFELIB = LISTED["lifelib"]["address"]


@pytest.mark.parametrize(
    ("key", "subjects", "place"),
    [
        ("materials-2022", ("acl_factor", "LR031"), "Attachment 2, LR031 line (73)"),
        ("materials-2022", ("c2_pretax", "LR031"), "Attachment 2, LR031"),
        ("materials-2022", ("LR004",), "Attachment 2"),
        ("avr", ("derivatives_1_value_factor",), "Default Component, lines 26 to 32 in 2025"),
        ("materials-2025", ("LR002",), None),
        ("ours", ("LR030",), None),
    ],
)
def test_the_narrowest_known_place_is_given_and_none_is_guessed(key, subjects, place):
    assert citation_of(Evidence(SOURCES[key], "primary"), *subjects).place == place


def test_a_users_own_citation_is_left_as_it_is():
    cited = citation_of(Evidence("Our memo, page 3", "assumed"), "LR030")
    assert (cited.in_words, cited.address) == ("Our memo, page 3 (assumed)", None)


def test_every_place_is_for_something_that_exists():
    ids = {proposal.id for proposal in rbcrules.proposals()}
    for rules in rbcrules.rulesets():
        ids |= {*rules.pages, *index_of(rules).owners}
    patterns = {pattern for source in LISTED.values() for pattern in source.get("places", ())}
    assert [pattern for pattern in patterns if not matching(ids, pattern)] == []
    keys = {key for source in LISTED.values() for key in source}
    assert keys == {"citation", "address", "place", "places"}


@pytest.mark.parametrize("spec", ["2025", "2025.1.0"])
def test_an_explanation_gives_the_place_and_address_of_a_factor(spec):
    result = rbcrules.calculate({"life_premiums": 1e6}, spec)
    (factor,) = rbcrules.explain(result, "life_premiums_rbc").root.working.factors
    assert (factor.source.place, factor.source.address) == ("section 3, on C-4a", LIFELIB)


def test_the_rulebook_links_its_citations():
    html = renderers.render(rbcrules.rulebook("2025", pages=["LR029"]), "html").decode()
    assert "research notes, section 3, on C-4a (secondary)" in html
    assert f'href="{LIFELIB}"' in html


def test_a_redline_and_a_record_give_them_too():
    notes = " ".join(note.text for note in notes_of(made("2025-10-L")))
    assert "April 14, 2025, in Attachment 5 of the materials for June 18, 2025" in notes
    assert f"At <{LIFELIB}>" in notes
    record = run_json("proposals", "2025-01-L")["proposal"]
    assert record["events"][1]["place"] == "Attachment 2, item 3"
    assert record["citations"][0]["address"].startswith("https://content.naic.org/")

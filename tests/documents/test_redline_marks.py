"""What a redline marks, and in whose name."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select, select_pair
from rbcrules.documents.blocks import Table, reading
from rbcrules.documents.redline import redline
from rbcrules.documents.redline.authorship import tracked_text
from rbcrules.rules.model.ruleset import option_terms
from tests.support.redlines import (
    clean_text,
    in_full,
    made,
    page_sections,
    resolved,
    write_proposal,
)

WORDS = ["Line", "(5)", "(46b)", "0.50", "the", "factor", "applies", "to", "reserves.", "+", "\n"]
texts = st.lists(st.sampled_from(WORDS), max_size=14).map(" ".join)


def rows(document):
    blocks = (block for section in page_sections(document) for block in section.blocks)
    return [row for block in blocks if isinstance(block, Table) for row in block.rows]


def revisions(row):
    return [(run.revision, run.text) for cell in row.cells for run in cell if run.revision]


def line(document, anchor):
    return next(row for row in rows(document) if row.anchor == anchor)


def pages_of(document):
    return sorted({section.anchor.rpartition("-")[0] for section in page_sections(document)})


def filled(items):
    """A column that comes or goes is empty on its other side."""
    return [item if isinstance(item, str) else tuple(filter(None, item)) for item in items]


def assert_gives_both_sides(old, new):
    document = in_full(old, new)
    assert pages_of(document)
    for rules, accepted in ((old, False), (new, True)):
        found = resolved(page_sections(document), lambda _, accepted=accepted: accepted)
        assert filled(found) == filled(clean_text(rules, pages_of(document)))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(texts, min_size=2, max_size=5))
def test_any_chain_of_edits_gives_back_the_first_and_last_text(versions):
    authors = list("ABCD"[: len(versions) - 1])
    text = tracked_text(versions, authors)
    assert (reading(text, "old"), reading(text, "new")) == (versions[0], versions[-1])
    assert all(run.author for run in text if run.revision)


def test_separate_edits_keep_their_authors_and_overlapping_ones_share_them():
    versions = [f"Charge Line ({n}) at a factor of {f} each year" for n, f in ["51", "61", "62"]]
    marked = [(r.text, r.author) for r in tracked_text(versions, ["A", "B"]) if r.revision]
    assert marked == [("(5)", "A"), ("(6)", "A"), ("1", "B"), ("2", "B")]
    twice = tracked_text(["Line (5)", "Line (6)", "Line (8)"], ["A", "B"])
    assert [(r.text, r.author) for r in twice if r.revision] == [("(5)", "A, B"), ("(8)", "A, B")]


@pytest.mark.parametrize("kept", ["2025-13-L", "2025-longevity-reinsurance"])
def test_accepting_one_proposal_and_rejecting_the_other_gives_its_rulebook(kept):
    document = in_full(*select_pair("2025", "+2025-13-L+2025-longevity-reinsurance"))
    found = resolved(
        page_sections(document), lambda author: (author == "2025-13-L") == (kept == "2025-13-L")
    )
    assert found == clean_text(select(f"2025+{kept}"), pages_of(document))


@pytest.mark.parametrize("proposal", [p for p in shipped.register() if p.is_modelled], ids=repr)
def test_every_shipped_proposal_gives_back_both_sides(proposal):
    options = option_terms(proposal.examples)
    assert_gives_both_sides(*select_pair(proposal.id + options))


@pytest.mark.parametrize("years", [("2019", "2026"), ("2026", "2019")])
def test_pages_and_columns_come_and_go(years):
    assert_gives_both_sides(*select_pair(*years))


def test_a_renumbered_line_shows_only_its_number():
    document = made("2022", "2023")
    row = line(document, "LR031-line-mortgages_total")
    assert (row.revision, revisions(row)) == (None, [("deleted", "(22)"), ("inserted", "(23)")])


def test_an_inserted_line_is_one_row_and_other_pages_follow_it():
    document = made("2025-longevity-reinsurance")
    added = [r for r in rows(document) if r.revision == "inserted" and "-line-" in r.anchor]
    assert [reading(row.cells[0], "new") for row in added] == ["(6)", "(7)", "(8)", "(9)"]
    for page in ("LR030", "LR031"):
        (cited,) = [r for r in rows(document) if r.anchor.startswith(page) and revisions(r)]
        assert revisions(cited) == [("deleted", "(5)"), ("inserted", "(9)")]


def test_a_line_that_moves_past_others_goes_and_comes_again(tmp_path):
    edit = '[[edit]]\nchange = "line"\nid = "annuity_reserves"\nold.number = "1"\nnew.number = "4b"'
    old, new = select_pair(write_proposal(tmp_path, edit))
    moved = [row for row in rows(redline(old, new)) if "-line-" in row.anchor and row.revision]
    assert [(row.revision, row.author, row.cells[0][0].text) for row in moved] == [
        ("deleted", "mine", "(1)"),
        ("inserted", "mine", "(4b)"),
    ]
    assert_gives_both_sides(old, new)


def test_a_rewritten_paragraph_is_struck_and_then_inserted():
    blocks = page_sections(made("2025-13-L"))[0].blocks
    at = next(n for n, block in enumerate(blocks) if block.revision == "deleted")
    assert blocks[at].text[0].text.startswith("C-1o is treated as moving together")
    assert blocks[at + 1].revision == "inserted"
    assert blocks[at + 1].text[0].text.startswith("The formula is nested.")


def test_a_recast_formula_is_struck_whole():
    document = made("2025-13-L")
    for anchor in ("LR031-line-tax_sensitivity_rbc", "LR049-line-stressed_rbc"):
        assert [run.revision for run in line(document, anchor).cells[2]] == ["deleted", "inserted"]


def test_a_changed_correlation_is_marked_in_a_printed_matrix(tmp_path):
    edit = '[[edit]]\nadd = "paragraph"\nid = "grid"\ntext = "See:"\ntable = "risk_correlations"'
    printed = write_proposal(tmp_path, edit, page="LR031", head='builds_on = ["2025-13-L"]')
    specs = (f"2025+2025-13-L{option}+{printed}" for option in ("", "@credit_equity=0.75"))
    document = redline(*select_pair(*specs))
    credit = next(row for row in rows(document) if reading(row.cells[0], "new") == "Credit")
    assert revisions(credit) == [("deleted", "50%"), ("inserted", "75%")]


@pytest.mark.parametrize(
    ("page", "kind", "id_", "old", "new"),
    [
        (
            "LR025-A",
            "cell",
            "longevity_rbc",
            "tiered(longevity_reserves,",
            "7 * tiered(longevity_reserves,",
        ),
        (
            "LR025",
            "cell",
            "individual_total_in_force",
            "ordinary_in_force",
            "7 * ordinary_in_force",
        ),
        ("LR031", "cell", "operational_risk", "max(", "7 * max("),
        ("LR045", "field", "treaties.reduction", "else 0", "else 7"),
    ],
)
def test_a_calculation_that_the_blank_does_not_print_is_still_marked(
    tmp_path, page, kind, id_, old, new
):
    edit = f'[[edit]]\nchange = "{kind}"\nid = "{id_}"\nfind = "{old}"\nreplace = "{new}"'
    document = redline(*select_pair(write_proposal(tmp_path, edit, page=page)))
    (section,) = [section for section in document.sections if section.anchor == "unprinted"]
    heading, *changed = section.blocks[1].rows
    assert reading(heading.cells[0], "new") == page
    inserted = [text for row in changed for how, text in revisions(row) if how == "inserted"]
    assert any(text.startswith("7") for text in inserted)


def test_unchanged_stretches_are_left_out_unless_full():
    documents = (made("2025-longevity-reinsurance", **options) for options in ({}, {"full": True}))
    short, full = (resolved(page_sections(document)) for document in documents)
    assert ("Lines (001) to (137) are unchanged, and are left out",) in short
    assert "Out of scope are:" not in short
    assert "Out of scope are:" in full
    assert "[Unchanged text is left out.]" not in full


def test_full_prints_a_page_that_only_follows_whole_when_it_is_named():
    left_out = ("Lines (001) to (137) are unchanged, and are left out",)
    edited, named = (
        resolved(page_sections(made("2025-longevity-reinsurance", full=True, pages=pages)))
        for pages in ((), ("LR030",))
    )
    assert (left_out in edited, left_out in named) == (True, False)
    assert [row for row in edited if row[0] == "(138b)"] == [r for r in named if r[0] == "(138b)"]

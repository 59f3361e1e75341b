"""The shipped redlines against their source documents: whose changes, and in what words."""

import re

import pytest

import renderers
from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select
from rbcrules.documents.blocks import ASSUMED, Table, reading
from rbcrules.documents.redline.stages import stages
from rbcrules.rules.model.index import index_of
from tests.support.redlines import (
    MAIN_PROPOSALS,
    clean_text,
    in_full,
    made,
    notes_of,
    page_sections,
    pair,
    resolved,
)
from tests.support.word_xml import find, word_part

LONGEVITY, LETTER = "2025-longevity-reinsurance", "2019-academy-longevity"
DRAFTS = ["2022-mortality-option-1", "2022-mortality-option-2"]


def as_the_sponsor_has_it(proposal):
    return resolved(page_sections(made(proposal)), lambda author: ASSUMED not in author)


def changed_lines(proposal):
    """The lines of a blank that are marked in the sponsor's name."""
    return [
        f"{section.anchor.removesuffix('-blank')} {reading(row.cells[0], 'new')}"
        for section in page_sections(made(proposal))
        for block in section.blocks
        if section.landscape and isinstance(block, Table)
        for row in block.rows
        if any(run.revision and not run.is_assumed for cell in row.cells for run in cell)
    ]


@pytest.mark.parametrize(
    ("proposal", "lines"),
    [
        ("2025-01-L", [f"LR025 ({n})" for n in (1, 2, 3, 6, 7, 8, 9)]),
        ("2025-10-L", []),
        (
            "2025-13-L",
            [*(f"LR031 ({n})" for n in (69, 76, *range(78, 84))), "LR037 (8)", "LR049 (20)"],
        ),
        (LONGEVITY, []),
        (LETTER, ["LR030 (136b)", "LR030 (139)", "LR031 (44b)", "LR031 (47)"]),
    ],
)
def test_the_sponsor_changes_the_lines_that_its_document_does(proposal, lines):
    assert changed_lines(proposal) == lines


def test_the_longevity_mark_up_stands_without_what_we_assumed():
    found = as_the_sponsor_has_it(LONGEVITY)
    assert ("First 250 Million of Total Reserves", "9.607") in found
    assert "For products other than longevity reinsurance, Line (5) is charged as follows." in found
    assert not re.search(r"'\([6-9]\)'|Risk Column \(2\) Line \(9\)|floor is on", str(found))


def test_the_cover_says_how_much_the_size_bands_matter():
    bands = [(250, 9.607), (250, 6.067), (500, 5.337), (4000, 5)]
    average = sum(size * factor for size, factor in bands) / 5000
    cover = str(resolved(made(LONGEVITY).sections[:1]))
    assert f"${20e6 * average:,.0f} on total reserves and ${20e6 * 9.607:,.0f} on the" in cover


def test_amounts_that_2025_01_l_pulls_from_the_statement_are_no_longer_entered():
    rows = {row[0]: row for row in as_the_sponsor_has_it("2025-01-L") if isinstance(row, tuple)}
    assert {rows[f"({n})"][3] for n in (2, 3, 7, 8, 9)} == {"from statement"}
    assert "Schedule S" not in str(rows)


def test_the_rule_for_four_pages_is_headed_for_all_four():
    title = "LR045 to LR048 MODCO or Funds Withheld Reinsurance Agreements: Instructions"
    assert as_the_sponsor_has_it("2025-10-L")[0] == title
    assert any("read in two ways" in note.text for note in notes_of(made("2025-10-L")))


def test_2025_13_l_rewrites_item_a_and_inserts_no_matrix():
    sections = page_sections(made("2025-13-L"))
    assert not any(isinstance(block, Table) for block in sections[0].blocks)
    old, new = (
        next(item for item in resolved(sections, lambda _, a=accepted: a) if item[:2] == "A:")
        for accepted in (False, True)
    )
    assert "(C-2)² + (C-3b)² + (C-4b)²" in old
    assert "Credit² + Equity² + Interest Rate²" in new


def test_the_2019_letter_has_its_recommended_formula_first_and_no_correlation():
    (total,) = [row for row in as_the_sponsor_has_it(LETTER) if row[0] == "(47)"]
    recommended, alternative = total[2].split(". Alternative with Guardrail Factor: ")
    assert recommended.startswith("L(45) + L(46) + Square Root of [(L(43) + L(44))² + L(44b)²")
    assert "TBD Correlation Factor" in recommended
    assert alternative.startswith("L(45) + L(46) + Greatest of [Guardrail Factor")
    assert "-0.33" not in renderers.render(made(LETTER), "markdown").decode()


def test_values_chosen_for_the_2019_letter_reach_its_pages():
    text = str(resolved(page_sections(made(f"{LETTER}@correlation=-0.33@guardrail=0.5"))))
    assert text.count("2 x (-0.33 Correlation Factor)") == 4
    assert "correlation factor of -0.33" in text and "guardrail factor of 0.5" in text
    assert "TBD" not in text


def test_the_2019_letter_keeps_its_own_names_for_the_longevity_page():
    sources = {row[0]: row[2] for row in as_the_sponsor_has_it(LETTER) if row[0].endswith("b)")}
    assert sources == {
        "(136b)": "LR025 Life Insurance Risk Column (2) Line (5)",
        "(44b)": "LRtbd Longevity Risk Column (2) Line (5)",
    }


def test_the_words_that_2025_01_l_strikes_are_our_guess():
    (derivation,) = [text for text in as_the_sponsor_has_it("2025-01-L") if "derived from" in text]
    assert "company records, including its General Interrogatories" in derivation


@pytest.mark.parametrize("draft", DRAFTS)
def test_a_mortality_draft_has_only_the_sponsors_changes_in_its_name(draft):
    found = as_the_sponsor_has_it(draft)
    assert [row[4] for row in found if row[:2] == ("(41)", "FEGLI/SGLI In Force")] == ["0.0008"]
    assert "Their factor, 0.00030," in str(found) and "of its own, as in" not in str(found)
    assert {line[:5] for line in changed_lines(draft)} == {"LR025", "LR030", "LR031"}
    assert ("In force amounts from company records" in str(found)) == draft.endswith("2")


@pytest.mark.parametrize("draft", DRAFTS)
def test_draft_instructions_are_for_information_and_moved_lines_are_renumbered(draft):
    document = made(draft, notes=False)
    text = renderers.render(document, "markdown").decode()
    assert "LR025 Life Insurance: Instructions (for information only)" in text
    proposed = text.partition("### For information only")[0].partition("Changes are marked on")[2]
    assert "paragraph" not in proposed and "removed" not in proposed
    summary = resolved([section for section in document.sections if section.anchor == "summary"])
    for old, new in (("(3)", "(2)"), ("(12)", "(28)"), ("(13)", "(22)")):
        assert ("", "Line renumbered", old, new) in summary
        assert f"moved from {old}" in text and f"moved to {new}" in text
    authors = set(find(word_part(renderers.render(document, "docx")), "//w:ins/@w:author"))
    title = shipped.find_proposal(draft).title
    assert authors == {title, f"{title} (for information only)", ASSUMED}


@pytest.mark.parametrize(
    ("proposal", "words"),
    [
        ("2025-01-L", ["019999"]),
        ("2025-10-L", ["Adopted (inferred from", "“for the benefit of” the cedant or “by” it"]),
        (LONGEVITY, ["Unsigned mark-up", "only the call for proposals", "48b", "Section 3.F.6"]),
        (LETTER, ["LRtbd"]),
        *((draft, ["keeps 0.0008", "April 30, 2022"]) for draft in DRAFTS),
    ],
)
def test_the_cover_says_where_we_depart_from_the_source_even_without_notes(proposal, words):
    cover = str(resolved(made(proposal, notes=False).sections[:1]))
    assert [each for each in words if each not in cover] == []


def test_blanks_say_what_they_leave_out_and_print_no_more_than_the_source():
    text = clean_text(select("2024"), ["LR037", "LR049"])
    assert any("The blank has no Source column" in str(item) for item in text)
    rows = [row for row in text if isinstance(row, tuple)]
    assert (
        "(2.3)",
        "Net C-1o",
        "Line (2.1) plus Line (2.2)",
        "calculated",
        "calculated",
        "",
    ) in rows
    stressed = [row[2] for row in rows if row[0] in ("(5)", "(17)")]
    assert [("Line (17) x" in words, "Indexed" in words) for words in stressed] == [
        (True, False)
    ] * 2


@pytest.mark.parametrize("proposal", [*MAIN_PROPOSALS, LETTER])
def test_no_tool_language_is_on_the_page_or_in_a_note(proposal):
    document = made(proposal, form=True)
    text = str([document.title, document.subtitle, resolved(document.sections), notes_of(document)])
    assert not re.findall(r"[a-z]_[a-z]|\.\.\.|…|Refused|\boption\b|\d\+\d{4}|@|\.toml", text)
    assert not re.findall(r'\d{4}-\d\d-\d\d\b|latest evidence|= "|Tiered Total', text)
    assert shipped.find_proposal(proposal).numbered or proposal not in text
    assert "This is not an NAIC publication" in text


@pytest.mark.parametrize("proposal", MAIN_PROPOSALS)
def test_readings_and_checks_are_not_tracked_and_can_be_left_out(proposal):
    rules, accepted = pair(proposal)[1], str(resolved(made(proposal).sections))
    ours = [note.text for page in rules.pages.values() for note in page.readings.values()]
    ours += [check.message for check in index_of(rules).checks.values()]
    assert [text for text in ours if text[:40] in accepted] == []
    assert notes_of(made(proposal))
    assert not notes_of(made(proposal, notes=False))


@pytest.mark.parametrize("proposal", [p.id for p in shipped.register() if p.is_modelled])
def test_what_we_assumed_can_be_told_from_what_the_sponsor_wrote(proposal):
    authors = [stage.author for stage in stages(*pair(proposal)[:2])[1:]]
    assert set(authors) <= {proposal, ASSUMED}


def test_changes_known_only_at_second_hand_are_said_to_be_reconstructed():
    covers = (str(resolved(made(p, notes=False).sections[:1])) for p in ("2021-13-L", "2025-13-L"))
    assert ["reconstructed by rbcrules" in cover for cover in covers] == [True, False]


def test_an_asset_page_says_which_columns_it_lacks_and_how_each_amount_arrives():
    text = clean_text(select("2025"), ["LR004"])
    assert "This copy has no Columns (3) to (5)." in text
    first = next(row for row in text if row[0] == "(1)")
    assert first[3:] == ("from statement", "0.0014", "■\u00a0entered", "calculated")


def test_the_summary_parts_a_source_that_both_the_sponsor_and_we_changed():
    (summary,) = [
        section for section in made("2026-12-IRE").sections if section.anchor == "summary"
    ]
    sponsors, ours = (row for row in resolved([summary]) if row[0] == "(002)")
    assert ["Column (3) Line (3.4) +" in text for text in sponsors[2:]] == [False, True]
    assert ["Thin CLO" in text for text in (*sponsors[2:], *ours[2:])] == [False] * 3 + [True]


def test_the_summary_quotes_a_new_formula_and_gives_each_line_one_row():
    def summary(proposal):
        return resolved([s for s in made(proposal).sections if s.anchor == "summary"])

    (source,) = [row for row in summary("2025-13-L") if row[:2] == ("(69)", "Source changed")]
    assert source[2].startswith("L(12) + L(65) + Square Root")
    assert source[3].startswith("L(12) + Square Root of [L(79)²")
    assert [row[0] for row in summary("2025-01-L")].count("(2)") == 1
    assert "7 manual inputs removed" in str(summary("2025-01-L"))
    assert "Changes are marked on LR045 to LR048." in summary("2025-10-L")


def test_a_footnote_is_left_out_with_the_lines_that_refer_to_it():
    documents = made(LONGEVITY), in_full(*pair(LONGEVITY)[:2])
    short, full = (resolved(page_sections(document)) for document in documents)
    deducted = "† Subtracted, not added, in the subtotal."
    assert (deducted in short, deducted in full) == (False, True)
    assert "† Charged in size bands; the instructions show the factors." in short


def test_notes_tell_our_change_from_one_that_follows_it_and_from_background():
    notes = {(note.place, note.text.partition(":")[0]) for note in notes_of(made(LONGEVITY))}
    assert notes >= {
        ("LR025-A Line (5)", "Assumed by rbcrules"),
        ("LR030 Line (138b)", "This follows from a change that rbcrules assumed on another page."),
        ("LR025-A instructions", "Background on this page, apart from the changes"),
    }

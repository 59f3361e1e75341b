"""Changes made on the blank, and the proposal files that they make."""

import re
import tomllib

import pytest

import rbcrules
from rbcrules.common.user_files import only_files
from rbcrules.errors import RuleError
from rbcrules.rules.authoring.blank.changes import Change, changed
from rbcrules.rules.authoring.blank.formulas import Place, in_ids, in_line_numbers
from rbcrules.rules.authoring.drafting import opened
from rbcrules.rules.model.graph import graph_of
from rbcrules.rules.model.printed import printed_page
from tests.support.commands import ROOT

RULES = rbcrules.select("2025")
EMPTY = 'format = 1\nid = "mine"\ntitle = "Mine"\nbase = "2025"\n'
EXAMPLE = (ROOT / "examples" / "my-longevity.toml").read_text(encoding="utf-8")
PAGE = "LR025-A"
TOTAL = Place(PAGE, "longevity_reserves", "rbc")


class File:
    def __init__(self, text=EMPTY, page=PAGE):
        self.text, self.page = text, page

    @property
    def opened(self):
        with only_files({"mine.toml": self.text.encode()}):
            return opened("mine.toml")

    def do(self, what, id_="", typed="", at=""):
        self.text, added = changed(self.opened, Change(self.page, what, id_, at), typed)
        return added

    @property
    def printed(self):
        return printed_page(self.opened.rules, self.page)

    @property
    def paragraphs(self):
        return {each.id: each.text for each in self.printed.instructions}

    @property
    def edits(self):
        return tomllib.loads(self.text).get("edit", [])


@pytest.mark.parametrize(
    ("typed", "digits"),
    [("0.020", "0.020"), (" .5 ", "0.5"), ("1.25 %", "0.01250"), ("1.2345%", "0.012345")],
)
def test_a_factor_keeps_its_digits_and_a_percentage_takes_the_places_of_the_blank(typed, digits):
    (file := File(page="LR002")).do("factor.value", "bond_factor_2b", typed)
    assert [(edit["old"], edit["new"]) for edit in file.edits] == [("0.01523", digits)]


@pytest.mark.parametrize("typed", ["1.523%", "0.015230", ""])
def test_the_factor_of_the_rules_in_any_spelling_is_no_change(typed):
    (file := File(page="LR002")).do("factor.value", "bond_factor_2b", "0.5")
    file.do("factor.value", "bond_factor_2b", typed)
    assert file.text == EMPTY


@pytest.mark.parametrize("typed", ["0,02", "1e-2", "nan", "0.1 0.2", "٣"])
def test_anything_else_is_not_a_factor(typed):
    with pytest.raises(RuleError, match="is not a factor"):
        File(page="LR002").do("factor.value", "bond_factor_2b", typed)


def test_two_bands_of_one_table_make_one_edit():
    file = File()
    file.do("tiers.value", "longevity_tiers", "0.02", "0")
    file.do("tiers.value", "longevity_tiers", "1%", "2")
    (edit,) = file.edits
    assert [b["factor"] for b in edit["new"]["bands"]] == ["0.02", "0.0108", "0.0100", "0.0089"]


@pytest.mark.parametrize(
    ("typed", "formula"),
    [
        ("(1) - (2)", "annuity_reserves - supplemental_contract_reserves"),
        ("= line 1 x 2.5%", "annuity_reserves * 0.025"),
        ("Lesser of (L1, $250,000)", "min(annuity_reserves, 250_000)"),
        ("tiered(Column (1), Factor)", "tiered(longevity_reserves, longevity_tiers)"),
        ("max((5), 250 million)^2", "max(longevity_reserves, 250000000) ** 2"),
        ("[guardrail factor] × lr002 Line (3.2) Column (2)", "guardrail * bonds_long_2b_rbc"),
        ("sqrt(2)", "sqrt(2)"),
        ("Sum of Lines (1) through (3)", "lines(annuity_reserves, miscellaneous_annuity_reserves)"),
        ("LR002 Column (1) Lines (1) + (3.2)", "bonds_long_exempt + bonds_long_2b"),
    ],
)
def test_a_formula_is_read_in_line_numbers(typed, formula):
    assert in_ids(RULES, TOTAL, typed) == formula


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("(1) + (9)", r"LR025-A has no line \(9\)"),
        ("(1) +", "a sign or an amount is missing"),
        ("min((1), (2)", "brackets do not pair"),
        ("Column (2) Line (1)", r"no amount in column \(2\)"),
        ("Column (2) Line (5)", "from itself"),
        ("LR002 Line (3.2)", "several columns"),
        ("[Guardrail facto]", "Guardrail factor"),
        ("min((1), 250,000)", "one number or two"),
        ("__import__('os')", "is not a line"),
    ],
)
def test_a_wrong_formula_is_refused_in_the_words_of_the_blank(typed, said):
    with pytest.raises(RuleError, match=said):
        in_ids(RULES, TOTAL, typed)


def test_every_formula_of_the_blanks_can_be_typed_unless_it_sums_a_schedule():
    for page in RULES.pages.values():
        for line in page.lines.values():
            for column, id_ in line.cells.items():
                if id_ in page.cells and (formula := page.cells[id_].formula):
                    typed = in_line_numbers(RULES, Place(page.id, line.id, column), formula)
                    assert typed or id_ in graph_of(RULES).sums, id_
                    assert not re.search(r"[a-z]_", typed), id_


def test_lines_make_room_for_a_new_one_and_other_pages_follow():
    file = File()
    added = file.do("line.add", "annuity_reserves", "Another reserve")
    assert [line.number for line in file.printed.lines] == [*"123456"]
    assert file.printed.lines[-1].source == "Lines (1) + (3) + (4) + (5)"
    assert any(
        "Column (2) Line (6)" in ln.source and PAGE in ln.source
        for ln in printed_page(file.opened.rules, "LR031").lines
    )
    file.do("line.move", added, "down")
    assert file.printed.lines[2].caption == "Another reserve"
    file.do("line.remove", added)
    assert file.text == EMPTY


def test_a_removed_line_leaves_its_sum_and_one_that_is_needed_stays():
    file = File()
    file.do("line.remove", "supplemental_contract_reserves")
    assert (file.printed.lines[-1].number, file.printed.lines[-1].source) == (
        "4",
        "Lines (1) + (2) + (3)",
    )
    with pytest.raises(RuleError, match=r"still used by the paragraph “Line \(2\) catches"):
        file.do("line.remove", "miscellaneous_annuity_reserves")
    with pytest.raises(RuleError, match=r"still used by .*LR030 line"):
        file.do("line.remove", "longevity_reserves")


def test_a_line_that_passes_the_end_of_a_stretch_stays_in_its_sum():
    file = File()
    file.do("line.formula", "longevity_reserves", "Sum of Lines (1) through (4)", "value")
    file.do("line.move", "annuity_reserves", "down")
    file.do("line.move", "separate_account_annuity_reserves", "up")
    cited = graph_of(file.opened.rules).cites["longevity_reserves"]
    assert {*cited} == {*graph_of(RULES).cites["longevity_reserves"]}


def test_a_column_is_added_moved_and_removed_with_its_amounts():
    file = File()
    file.do("column.add", typed="Company Factor")
    file.do("column.move", "company_factor", "up")
    file.do("line.kind", "annuity_reserves", "entered", "company_factor")
    file.do("line.unit", "annuity_reserves", "factor", "company_factor")
    assert [c.heading for c in file.printed.columns] == [
        "Statement Value",
        "Company Factor",
        "Requirement",
    ]
    assert file.printed.lines[0].cells == {"value": "entered", "company_factor": "entered"}
    file.do("column.remove", "company_factor")
    assert file.text == EMPTY


@pytest.mark.parametrize("page", ["LR002", "LR004", "LR008", "LR030"])
def test_a_line_with_a_factor_can_be_added_to_a_page_of_any_layout(page):
    file, first = File(page=page), next(iter(RULES.pages[page].lines))
    added = file.do("line.add", first, "Something new")
    (column,) = file.opened.rules.pages[page].lines[added].cells
    assert [line.id for line in file.printed.lines][:2] == [first, added]
    file.do("line.factor", added, "+", column)
    file.do("line.remove", added)
    assert file.text == EMPTY


def test_the_authors_words_stand_whether_the_factor_changes_before_or_after():
    old = File().paragraphs["combination"]
    words = old.replace("-0.25", "-0.30, down from -0.25,")
    steps = [
        ("factor.value", "longevity_correlation", "-0.30"),
        ("paragraph.text", "combination", words),
    ]
    for order in (steps, steps[::-1]):
        file = File()
        for step in order:
            file.do(*step)
        assert file.paragraphs["combination"] == words


def test_a_factor_follows_in_a_sentence_left_alone_or_where_it_is_asked_for():
    file = File()
    old = file.paragraphs["combination"]
    file.do(
        "paragraph.text",
        "combination",
        f"{old} See [Line (5)], [Guardrail factor]% and {{line:x}} [sic].",
    )
    file.do("factor.value", "guardrail", "0.5")
    file.do("line.add", "annuity_reserves", "Another reserve")
    assert file.paragraphs["combination"].endswith(
        "guardrail factor of 0.5. See Line (6), 50% and {line:x} [sic]."
    )


def test_a_blank_line_starts_a_paragraph_once_however_often_it_is_sent():
    file = File()
    before = [*file.paragraphs.values()]
    for more in ("A new", 'A new "one\\".\r\n \r\nA third.'):
        file.do("paragraph.text", "calibration", f"{before[1]}\n\n{more}")
    assert [*file.paragraphs.values()] == [*before[:2], 'A new "one\\".', "A third.", *before[2:]]
    file.do("paragraph.move", "calibration", "down")
    assert [*file.paragraphs.values()][1:4] == [before[2], before[1], 'A new "one\\".']
    file.do("paragraph.remove", "calibration")
    assert [*file.paragraphs.values()] == [before[0], *before[2:]]


def test_a_file_written_by_hand_keeps_every_word_and_its_option():
    file = File(EXAMPLE)
    file.do("tiers.value", "benefit_tiers", "0.016", "0")
    assert file.text.startswith(EXAMPLE) and len(file.edits) == len(File(EXAMPLE).edits) + 1
    with pytest.raises(RuleError, match="set by the option “The share of the charge"):
        file.do("factor.value", "offset_cap", "0.3")
    file.text = kept = f"{file.text}# A remark of my own\n"
    file.do("line.caption", "offset_credit", "Less Credit")
    assert file.text.startswith(kept) and file.printed.lines[9].caption == "Less Credit"


def test_a_file_that_only_sets_factors_has_its_own_value_changed():
    file = File('format = 1\nbase = "2025"\nfactors.LR002.bond_factor_2b = 0.02\n', "LR002")
    file.do("factor.value", "bond_factor_2b", "0.03")
    assert tomllib.loads(file.text)["factors"] == {"LR002": {"bond_factor_2b": "0.03"}}


def test_no_line_follows_the_highest_number():
    with pytest.raises(RuleError, match="no higher number"):
        File(page="LR047").do("line.add", typed="Too late")

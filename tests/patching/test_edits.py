"""Every kind of edit. Each figure is worked beside its test."""

import pytest

import rbcrules
from rbcrules.rules.model.printed import printed_page
from tests.support.proposal_files import charge, correlation, edit, write

COMPANY = {"year": 2025, "annuity_reserves": 200e6, "supplemental_contract_reserves": 100e6}
# 250m at 0.0171 and 50m at 0.0108
BASE_CHARGE = 4_815_000
WITHOUT_SUPPLEMENTAL = edit("remove", "line", "supplemental_contract_reserves") + edit(
    "change", "cell", "longevity_reserves", find="+ supplemental_contract_reserves", replace=""
)


def patched(body, options="", **record):
    return rbcrules.select(f"2025+{write(body, **record)}{options}")


def longevity(rules, **amounts):
    return rbcrules.calculate({**COMPANY, **amounts}, rules)["longevity_rbc"]


def lines(rules, page="LR025-A"):
    return {line.number: line for line in printed_page(rules, page).lines}


def paragraphs(rules):
    return {p.id: p.text for p in printed_page(rules, "LR025-A").instructions}


def classification(rules):
    return rbcrules.diff("2025", rules).classification


def test_a_factor_moves_the_result_and_the_words_that_quote_it():
    rules = patched(correlation("0.500"))
    company = {"individual_life_rbc": 3e6, "longevity_rbc": 5e6}
    # 9 + 25 + 2 * 0.5 * 3 * 5 = 49
    assert rbcrules.calculate(company, rules)["c2_pretax"] == 7e6
    assert "correlation factor of 0.500 " in paragraphs(rules)["combination"]
    assert classification(rules) == "non-structural"


def test_tiers():
    old = """old = [
      { up_to = 250_000_000, factor = 0.0171 }, { up_to = 500_000_000, factor = 0.0108 },
      { up_to = 1e9, factor = 0.0095 }, { factor = 0.0089 }]"""
    new = "new = [{ up_to = 100_000_000, factor = 0.020 }, { factor = 0.010 }]"
    rules = patched(edit("change", "tiers", "longevity_tiers", old, new))
    assert longevity(rules) == 2_000_000 + 2_000_000


def test_a_formula():
    assert longevity(patched(charge("0.01 * annuity_reserves"))) == 2_000_000


def test_a_caption_is_editorial_and_a_source_is_not():
    caption = edit("change", "line", "annuity_reserves", old="General...", new="Annuities")
    source = edit("change", "line", "annuity_reserves", 'in = "source"', find="2 L", replace="3 L")
    assert classification(patched(caption)) == "editorial"
    rules = patched(caption + source)
    assert lines(rules)["1"].caption == "Annuities"
    assert lines(rules)["1"].source.startswith("Exhibit 5 Column 3 Line 0299999")
    assert (classification(rules), longevity(rules)) == ("non-structural", BASE_CHARGE)


def test_paragraphs_and_footnotes():
    rules = patched(
        edit("change", "paragraph", "basis", old="Basis of Factors", new="Why")
        + edit("add", "paragraph", "mine", after="basis", text="See {line:longevity_rbc}, $5 {x}.")
        + edit("remove", "paragraph", "calibration", old="The factors stand...")
        + edit("add", "footnote", "*", text="Mine.")
    )
    assert list(paragraphs(rules).items())[:2] == [
        ("basis", "Why"),
        ("mine", "See Line (5), $5 {x}."),
    ]
    assert "calibration" not in paragraphs(rules)
    assert printed_page(rules, "LR025-A").footnotes["*"] == "Mine."
    assert classification(rules) == "editorial"


def test_a_new_input_with_a_factor():
    rules = patched(
        edit("add", "line", "swaps", number="4b", caption="Swaps", factor="0.0300")
        + charge("tiered(longevity_reserves, longevity_tiers) + swaps_rbc")
    )
    assert list(lines(rules)) == ["1", "2", "3", "4", "4b", "5"]
    assert longevity(rules, swaps=10e6) == BASE_CHARGE + 300_000
    assert classification(rules) == "structural"


def test_renumbering_reaches_other_pages_and_moves_no_figure():
    moved = {"old": "3", "new": "13", "through": "longevity_reserves"}
    rules = patched(edit("renumber", "line", "miscellaneous_annuity_reserves", **moved))
    assert list(lines(rules)) == ["1", "2", "13", "14", "15"]
    assert lines(rules, "LR031")["46b"].source.endswith("Column (2) Line (15)")
    assert longevity(rules) == BASE_CHARGE


def test_columns():
    added = edit("renumber", "column", "rbc", old="2", new="3")
    added += edit("add", "column", "ceded", number="2", heading="Ceded")
    rules = patched(added)
    assert [c.id for c in printed_page(rules, "LR025-A").columns] == ["value", "ceded", "rbc"]
    assert lines(rules, "LR031")["46b"].source.endswith("Column (3) Line (5)")
    removed = write(edit("remove", "column", "ceded"), "next", record='builds_on = ["mine"]')
    assert list(rbcrules.proposal(removed).apply(rules).page("LR025-A").columns) == ["value", "rbc"]


def test_pages():
    rules = patched(
        edit("add", "page", "LR025-B", title="Swaps")
        + edit("add", "column", "value", page="LR025-B", number="1", heading="Amount")
        + edit("add", "line", "swaps", page="LR025-B", number="1", caption="Swaps")
        + charge("swaps")
        + edit("change", "page", "LR025-A", old="Longevity Risk", new="Long Lives")
        + edit("remove", "page", "LR049")
    )
    assert "LR049" not in rules.pages
    assert lines(rules)["5"].caption and longevity(rules, swaps=7) == 7
    assert lines(rules, "LR031")["46b"].source.startswith("LR025-A Long Lives Column")


def test_an_input_off_the_blank_and_a_shared_function():
    rules = patched(
        edit("add", "cell", "load", caption="Load", unit="factor")
        + edit(
            "add",
            "function",
            "less",
            'parameters = { b = "B", a = "A" }',
            caption="Less",
            formula="b - a",
        )
        + charge("load * less(annuity_reserves, supplemental_contract_reserves)")
    )
    assert longevity(rules, load=0.015) == 1_500_000


def test_a_removed_input_never_drops_out_unseen():
    with pytest.raises(rbcrules.RbcError, match="would drop out of the ACL"):
        longevity(patched(WITHOUT_SUPPLEMENTAL))


@pytest.mark.parametrize(("to", "expected"), [("annuity_reserves", BASE_CHARGE), ("", 3_420_000)])
def test_a_carry_moves_or_drops_it(to, expected):
    carry = f'[[carry]]\nfrom = "supplemental_contract_reserves"\nto = "{to}"'
    assert longevity(patched(WITHOUT_SUPPLEMENTAL + carry)) == expected


def test_an_unknown_is_carried_out_from_under_the_total_that_hides_it():
    carry = '[[carry]]\nfrom = "supplemental_contract_reserves"\nto = "avr"'
    rules, company = patched(WITHOUT_SUPPLEMENTAL + carry), {"year": 2025, "c4a": 1e6}
    assert rbcrules.calculate(company | {"annuity_reserves": 1e8}, rules)["avr"] == 0
    assert rbcrules.calculate(company | {"longevity_reserves": 1e8}, rules)["avr"] is None


@pytest.mark.parametrize(
    ("options", "expected"),
    [("", 3_000_000), ("@rate=.02", 6_000_000), ("@on=FIRST@rate=0.03", 6_000_000)],
)
def test_options(options, expected):
    body = (
        '[option.rate]\ndefault = 0.01\n[option.on]\nchoices = ["all", "first"]\ndefault = "all"\n'
        + edit("add", "factor", "rate", value="$rate")
        + charge("rate * longevity_reserves")
        + 'when = { on = "all" }\n'
        + charge("rate * annuity_reserves")
        + 'when = { on = ["first"] }\n'
    )
    assert longevity(patched(body, options)) == expected


def test_the_record_stays_text_in_a_notebook():
    path = write("", record='description = "<script>"')
    assert "&lt;script&gt;" in rbcrules.proposal(path)._repr_html_()


def test_words_to_find_must_occur_exactly_once():
    twice = edit("change", "cell", "longevity_reserves", find="_annuity_reserves", replace="0")
    with pytest.raises(rbcrules.RbcError, match="2 times, not once"):
        rbcrules.select(f"2025+{write(twice)}")

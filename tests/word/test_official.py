"""Official wording. The words here are invented, and only stand for the NAIC's."""

import textwrap
from pathlib import Path

import pytest

import rbcrules
import renderers
from rbcrules.documents.official.file import parse_official
from rbcrules.documents.official.printing import RESTATED
from tests.support.commands import ROOT, refusal, run, words
from tests.support.proposal_files import correlation, edit, write
from tests.support.word_files import Editor, table, write_word
from tests.support.workbench import as_file, new_client

SCOPE = (
    "Line (3) takes in any reserves in scope on Exhibit 5 Line (2), though cash flow testing "
    "reserves do not belong in it, and the company shall keep a record of each such amount."
)
FACTORS = "There is a guardrail factor of 0 and a correlation factor of -.25."
TAX = "Tax is taken at 21%, as {factor:guardrail} says."
BANDS = {"First 250": "0.0171", "Next 250": "0.0108", "Next 500": "0.0095", "Over 1,000": "0.0089"}
ROWS = [(f"{label} Million", f"X {factor} =") for label, factor in BANDS.items()]
FOLLOWING = ["(3)", *BANDS.values(), "0", "-.25"]


@pytest.fixture
def official():
    blocks = ["A cover note.", "LONGEVITY RISK", "LR025-A", f"{SCOPE}[+ New.+]", table(*ROWS)]
    name = write_word("i.docx", *blocks, FACTORS, TAX)
    assert "7 follow the rules" in words("import", name, "--rules", 2025, "-o", "o.toml")
    return "o.toml"


def shown(spec, official):
    return words("show", spec, "--page", "LR025-A", "--official", official)


def test_it_is_printed_as_it_stood_in_place_of_ours(official):
    said = shown(2025, official)
    assert SCOPE in said and FACTORS in said and TAX in said and "New." not in said
    assert "policyholders live longer" not in said and "cover note" not in said
    assert "LR025-A are the NAIC's wording for year-end 2025" in said
    assert rbcrules.select(2025).digest in said
    assert "Write to another name" in refusal("import", "i.docx", "--rules", 2025, "-o", official)
    assert "--rules 2025" in refusal("import", "i.docx")


def test_linked_numbers_follow_the_rules(official):
    moved = edit("renumber", "line", "miscellaneous_annuity_reserves", old="3", new="3.1")
    said = shown(f"2025+{write(correlation('-0.30') + moved)}", official)
    assert FACTORS.replace("-.25", "-0.30") in said and SCOPE.replace("(3)", "(3.1)") in said
    assert RESTATED not in said


def test_the_summary_of_a_changed_table_leaves_out_its_blanks_and_signs():
    rows = [("", f"{band} Million", "______", "X", f, "=", "______") for band, f in BANDS.items()]
    run("import", write_word("i.docx", "LR025-A", table(*rows)), "--rules", 2025, "-o", "o.toml")
    bands = (
        '[{{ up_to = 250_000_000, factor = "{}" }}, {{ up_to = 500_000_000, factor = "0.0108" }}, '
        '{{ up_to = 1_000_000_000, factor = "0.0095" }}, {{ factor = "0.0089" }}]'
    )
    old, new = f"old = {bands.format('0.0171')}", f"new = {bands.format('0.0200')}"
    name = write(edit("change", "tiers", "longevity_tiers", old, new))
    said = words("redline", name, "--official", "o.toml", "--format", "md")
    assert "| First 250 Million: 0.0171 | First 250 Million: 0.02" in said


def test_our_words_are_labelled_and_follow_the_likeliest_paragraph(official):
    name = write(
        edit("change", "paragraph", "miscellaneous", find="do not belong", replace="belong")
    )
    document = rbcrules.redline(name, official=official, full=True)
    section = next(each for each in document.sections if each.anchor == "LR025-A-instructions")
    theirs, _, *ours = section.blocks[:5]  # Its table stays with it.
    assert [span.text for span in theirs.text] == [SCOPE] and not theirs.revision
    assert [block.text[0].text[:12] for block in ours[1:]] == ["Old: “Line (", "New: “Line ("]
    assert ours[1].revision == "inserted" and "not the NAIC's wording" in ours[0].text[0].text


def test_every_shipped_proposal_on_the_page_can_be_shown_over_it(official):
    for proposal in rbcrules.proposals():
        if "LR025-A" in proposal.pages and proposal.is_modelled and not proposal.examples:
            document = rbcrules.redline(
                proposal.id, official=official, pages=["LR025-A"], full=True
            )
            said = " ".join(renderers.render(document, "text").decode().split())
            # A page that the proposal itself brings in is given in our words.
            assert (SCOPE in said) == ("LR025-A" in rbcrules.select(proposal.base).pages)
    assert RESTATED in words("redline", "2025-longevity-reinsurance", "--official", official)


def test_a_link_is_corrected_in_the_file_or_by_a_function(official):
    text = Path(official).read_text(encoding="utf-8")
    spec = f"2025+{write(correlation('-0.30'))}"
    Path(official).write_text(
        text.replace('on", status = "matched"', 'on", status = "unsure"'), "utf-8"
    )
    said = shown(spec, official)
    assert FACTORS in said and "-.25 above is as in the copy" in said and RESTATED in said
    read = parse_official(Path(official).read_text(encoding="utf-8"), official)
    number = [link.words for *_, link in read.links].index("-.25") + 1
    Path(official).write_text(read.with_link(number).text, encoding="utf-8")
    assert FACTORS.replace("-.25", "-0.30") in shown(spec, official)
    for old, new, said in (
        ('"guardrail"', '"guardrale"', "Did you mean guardrail?"),
        ('words = "-.25"', 'words = "-.26"', "0 times"),
        ("format = 1", "format = 2", "Upgrade rbcrules"),
    ):
        Path(official).write_text(text.replace(old, new), encoding="utf-8")
        assert said in refusal("show", 2025, "--official", official)


def test_a_proposal_edits_the_official_words_and_no_figure(official):
    tables = (
        '[[wording]]\nfind = "Line (3) takes in"\nreplace = "Report on Line (3)"\n'
        '[[wording]]\nafter = "such amount."\ntext = "Keep it for good."\n'
    )
    name = write(tables)
    assert rbcrules.select(f"2025+{name}").digest == rbcrules.select(2025).digest
    said = shown(f"2025+{name}", official)
    assert "Report on Line (3) any" in said and "such amount. Keep it for good." in said
    assert "Changes are marked on LR025-A" in words("redline", name, "--official", official)
    assert "therefore not shown" in words("redline", name)
    write(tables.replace("takes in", "takes out"))
    assert "mine.toml, line 7" in refusal("redline", name, "--official", official)


def test_the_round_trip_over_official_wording(official):
    name = write(correlation("-0.30"))
    editor = Editor(renderers.render(rbcrules.redline(name, official=official, full=True), "docx"))
    editor.replace("shall keep", "must keep").replace("-0.30", "-0.35").replace("0.0108", "0.011")
    editor.insert("must keep", "One more.").insert("One more.", "And another.").delete(
        "Tax is taken"
    )
    assert "with official wording" in refusal("revise", name, editor.save())
    said = words("revise", name, "edited.docx", "--official", official, "-o", "v2.toml")
    assert "6 changes made; 0 questions" in said
    said = shown("2025+v2.toml", official)
    assert "must keep a record of each such amount. One more. And another." in said
    assert "-0.35" in said and "X 0.011 =" in said and "Tax is taken" not in said


def copy_as_text(wrap=str):
    rows = (" ".join(cells) for cells in ROWS)
    return "\n".join(["Basis of Factors", wrap(SCOPE), "• An item", *rows, wrap(FACTORS)])


@pytest.mark.parametrize("wrap", [str, textwrap.fill])
def test_a_text_copy(wrap):
    Path("i.txt").write_text(copy_as_text(wrap), encoding="utf-16")
    assert "--page" in refusal("import", "i.txt", "--rules", 2025)
    official = rbcrules.read_instructions("i.txt", 2025, page="lr025a")
    passages = official.pages["LR025-A"]
    assert [each.style for each in passages] == ["heading", "text", "bullet", "table", "text"]
    assert passages[1].texts[0].words == SCOPE
    assert [link.words for *_, link in official.links if link.follows] == FOLLOWING
    assert parse_official(official.text, "o.toml") == official


def test_a_pdf_copy():
    import typst

    lines = "\n\n".join(["LR025-A", *copy_as_text().split("\n")])
    Path("i.typ").write_text(lines, encoding="utf-8")
    typst.compile("i.typ", output="i.pdf")
    run("import", "i.pdf", "--rules", 2025, "-o", "o.toml")
    assert SCOPE in shown(2025, "o.toml")
    Path("junk.pdf").write_bytes(b"ab")
    assert "Get another copy" in refusal("import", "junk.pdf", "--rules", 2025, "--page", "LR025-A")
    assert "no instructions" in refusal("import", ROOT / "examples/statement.pdf", "--rules", 2025)


def test_a_number_that_could_be_two_factors_does_not_follow():
    Path("i.txt").write_text(
        "LR029\nThe charge is 2.53%. See LR031 Line (1), or line 2.\n", "utf-8"
    )
    links = [link for *_, link in rbcrules.read_instructions("i.txt", 2025).links]
    assert [(k.words, k.page, k.status) for k in links] == [
        ("2.53%", "", ""),
        ("(1)", "LR031", "matched"),
        ("2", "LR031", "unsure"),
    ]


def test_over_http(official):
    client = new_client()
    body = {"instructions": as_file(Path("i.docx")), "rules": 2025, "format": "toml"}
    assert client.post("/api/import", json=body).text == Path(official).read_text("utf-8")
    body = {"rules": 2025, "pages": ["LR025-A"], "official": as_file(Path(official))}
    assert FACTORS in client.post("/api/show", json=body).text

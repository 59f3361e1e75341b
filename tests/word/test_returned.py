"""`revise` with our redline, edited and sent back."""

import re
from functools import cache
from pathlib import Path

import pytest

import rbcrules
import renderers
from rbcrules.revising import texts
from rbcrules.rules.model.printed import printed_page
from tests.support.commands import INSURER, ROOT, refusal, run, run_json, words
from tests.support.proposal_files import correlation, edit, write
from tests.support.word_files import Editor
from tests.support.workbench import as_file, new_client

EXAMPLE = ROOT / "examples" / "my-longevity.toml"
SCOPE = "Out of scope are:"


@cache
def sent(name=EXAMPLE, **flags):
    return renderers.render(rbcrules.redline(name, **{"full": True, **flags}), "docx")


def fresh(name, *other, **flags):
    return Editor(renderers.render(rbcrules.redline(name, *other, **flags), "docx"))


def revised(editor, name=EXAMPLE, base="2025", **others):
    """The revision, and the rules that it makes."""
    revision = rbcrules.revise(name, editor.save(), **others)
    Path("v2.toml").write_text(revision.text, encoding="utf-8")
    return revision, rbcrules.select(f"{base}+v2.toml")


def printed(rules, page="LR025-A"):
    return [paragraph.text for paragraph in printed_page(rules, page).instructions]


def asked(revision):
    return " ".join(" ".join(question[:4]) for question in revision.questions)


def test_the_command_writes_a_new_file_and_lists_what_it_did():
    name = Editor(sent()).replace("0.0150", "1.6%").replace("Company Records", "Ledger").save()
    said = words("revise", EXAMPLE, name, "-o", "v2.toml")
    assert "1 change made; 1 question open" in said and "old: 0.0150 - new: 0.016" in said
    assert "The Source of line (9) was changed" in said
    assert Path("v2.toml").read_text(encoding="utf-8").startswith(EXAMPLE.read_text("utf-8"))
    # Benefits of 3,900 million: 0.001 more on the first 250 million, less the offset of a quarter.
    result = run_json("calc", INSURER, "--rules", "2025+v2.toml")["results"][0]
    assert result["values"]["longevity_rbc"] == 47_820_700 + 250_000 * 0.75
    assert "factor changes only" in words("calc", INSURER, "--rules", "2025+v2.toml")
    assert "already exists" in refusal("revise", EXAMPLE, name, "-o", "v2.toml")
    run("revise", "v2.toml", "--dismiss", 1, "-o", "v3.toml")
    assert "question" not in Path("v3.toml").read_text(encoding="utf-8")


def test_over_http():
    name = Editor(sent()).replace("0.0150", "0.0160").save()
    body = {"proposal": "m.toml", "proposals": {"m.toml": EXAMPLE.read_text(encoding="utf-8")}}
    answer = new_client().post("/api/revise", json={**body, "edited": as_file(Path(name))}).json
    assert [each["new"] for each in answer["settled"]] == ["0.0160"] and not answer["questions"]


@pytest.mark.parametrize(
    ("words", "before"),
    [
        ("Basis of Factors", True),
        (SCOPE, False),
        ("are charged as follows", False),
        ("Longevity reinsurance is charged instead", True),
        ("Report on Line (9)", False),
        ("Longevity is combined", False),
    ],
)
def test_added_paragraphs_stand_where_they_were_typed(words, before):
    editor = Editor(sent()).insert(words, "First new.", before=before)
    revision, rules = revised(editor.insert("First new.", "Second new."))
    page = printed(rules)
    at = next(at for at, text in enumerate(page) if words in text) + (-2 if before else 1)
    assert page[at : at + 2] == ["First new.", "Second new."] and not revision.questions


def test_a_table_stays_where_it_stood():
    _, rules = revised(Editor(sent()).insert("are charged as follows", "See below."))
    leads = [each.text for each in printed_page(rules, "LR025-A").instructions if each.table]
    assert leads[0] == "See below." and len(leads) == 2


def test_a_moved_paragraph_keeps_its_id_and_references():
    text = Editor(sent()).text(Editor(sent()).find("Line (3) catches"))
    revision, rules = revised(Editor(sent()).delete(text).insert("The factors stand", text))
    moved = list(rules.pages["LR025-A"].paragraphs.values())[2]
    assert moved.id == "miscellaneous" and moved.text.startswith("{line:")
    assert printed(rules).count(text) == 1 and not revision.questions


@pytest.mark.parametrize(
    "text",
    ["{factor:guardrail} or {line:nothing} {{}", "$offset_cap", "''' \"\"\" \\n [[edit]] ..."],
)
def test_text_stays_text(text):
    editor = Editor(sent()).retype(SCOPE, text).retype("Less Offset Credit", text)
    _, rules = revised(editor.insert("Longevity is combined", f"{text} Again."))
    assert {text, f"{text} Again."} <= set(printed(rules))
    assert text in [line.caption for line in printed_page(rules, "LR025-A").lines]
    assert text in renderers.render(rbcrules.redline("v2.toml"), "text").decode().replace("\n", " ")


def test_numbers_that_change_places_stay_with_their_factors():
    old = "a correlation factor of -0.25 and a guardrail factor of 0.0"
    new = "a guardrail factor of 0.0 and a correlation factor of -0.25"
    revision, rules = revised(Editor(sent()).replace(old, new))
    last = list(rules.pages["LR025-A"].paragraphs.values())[-1].text
    assert re.findall(r"factor:(\w+)", last) == ["guardrail", "longevity_correlation"]
    assert len(revision.settled) == 1 and not revision.questions


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda e: e.replace("0.0150", "TBD"), "no longer a plain number"),
        (lambda e: e.replace("0.0150", "1.50"), "25-fold"),
        (lambda e: e.replace("0.0150", "[~0.0150~] 0.0160"), "struck through"),
        (lambda e: e.replace("0.0150", "0.016[^1^]"), "no longer a plain number"),
        (lambda e: e.replace("-0.25", "0.25"), "changes sign"),
        (lambda e: e.replace("-0.25", "-30%"), "another form"),
        (lambda e: e.replace("correlation factor of -0.25", "floor of -0.3"), "no longer follows"),
        (lambda e: e.replace("at most 25% of", "at most a third of"), "no longer follows"),
        (lambda e: e.replace("Report on Line (9)", "Report on Line (6)"), "“Line (9)” is gone"),
        (lambda e: e.replace("21%", "25%"), "only text and changes no figure"),
        (lambda e: e.cell("0.0150", 0, "First 300 Million").replace("0.0100", "0.011"), "row"),
        (lambda e: e.copy_row("0.0150").replace("0.0150", "0.0160"), "row added"),
        (lambda e: e.delete("Less Offset Credit", "tr"), "1 row removed"),
        (lambda e: e.cell("Less Offset Credit", 0, "(12)"), "1 row changed"),
        (lambda e: e.delete("are charged as follows"), "removed"),
        (lambda e: e.replace("Example Life (invented)", "Another"), "on no page"),
        (lambda e: e.replace("Changes are marked on", "See"), "summary"),
    ],
)
def test_what_is_asked_changes_no_factor(change, said):
    revision, rules = revised(change(Editor(sent())))
    was = rbcrules.select(f"2025+{EXAMPLE}").pages["LR025-A"]
    now = rules.pages["LR025-A"]
    assert said in asked(revision)
    assert (now.factors, now.tiers, now.lines) == (was.factors, was.tiers, was.lines)


def test_a_page_cut_from_the_document_is_not_cut_from_the_rules():
    editor = Editor(sent()).delete("Longevity Risk: Instructions").delete("Basis of Factors")
    revision, _ = revised(editor.delete("The factors stand"))
    assert not revision.settled and "3 passages removed" in asked(revision)


@pytest.mark.parametrize(("count", "made"), [(3, 3), (4, 0)])
def test_too_many_added_paragraphs_are_one_question(monkeypatch, count, made):
    monkeypatch.setattr(texts, "MOST_ADDED", 3)
    editor = Editor(sent())
    for number in range(count):
        editor.insert(SCOPE, f"Pasted text {number}.")
    revision, _ = revised(editor)
    assert (len(revision.settled), len(revision.questions)) == (made, not made)


def test_captions_headings_and_footnotes():
    editor = Editor(sent()).replace("Only the reserves for", "Just the reserves for")
    editor.cell("Life Contingent Annuity Reserves", 1, "All Annuity Reserves")
    revision, rules = revised(editor.retype("(1)Statement Value", "(1) Reserve"))
    page = rules.pages["LR025-A"]
    assert page.lines["longevity_reserves"].caption == "All Annuity Reserves"
    assert page.footnotes["‡"].text.startswith("Just the")
    assert page.columns["value"].heading == "Reserve" and not revision.questions


def test_a_shared_factor_says_what_it_reaches_and_is_asked_about_if_given_two_values():
    name = write(
        edit("change", "factor", "bond_factor_2b", old="0.01523", new="0.016"), page="LR002"
    )
    revision, rules = revised(fresh(name, full=True).replace("0.016", "0.017"), name)
    assert rules.pages["LR002"].factors["bond_factor_2b"].value == "0.017"
    assert "It is the factor of LR002 line" in revision.settled[0].remark
    editor = fresh(name, full=True).replace("0.016", "0.017").replace("0.016", "0.018")
    revision, _ = revised(editor, name)
    assert not revision.settled and "0.018 and 0.017" in asked(revision)


def test_a_file_with_no_edits_yet():
    run("new", "words.toml", "--base", 2025)
    editor = fresh("words.toml", pages=["LR025-A"], full=True).replace("0.0171", "0.02")
    revision, rules = revised(editor.retype(SCOPE, "These are not:"), "words.toml")
    assert "These are not:" in printed(rules) and not revision.questions
    assert rules.pages["LR025-A"].tiers["longevity_tiers"].bands[0].factor == "0.02"


def test_a_file_that_only_sets_factors():
    Path("rate.toml").write_text(
        'format = 1\nbase = "2025"\nfactors.LR025-A.longevity_correlation = -0.3  # ours\n', "utf-8"
    )
    revision, rules = revised(fresh("rate.toml").replace("-0.3 and", "-0.4 and"), "rate.toml")
    assert rules.pages["LR025-A"].factors["longevity_correlation"].value == "-0.4"
    assert "# ours" in revision.text and rules.steps[-1].id == "rate"


def test_an_edit_to_what_one_choice_prints_holds_for_that_choice():
    choice = '[option.way]\nchoices = ["a", "b"]\ndefault = "a"\n'
    name = write(choice + correlation("-0.3", "-0.25", 'when = { way = "b" }'))
    revised(fresh(f"{name}@way=b").replace("-0.3 and", "-0.4 and"), name)
    rules = (rbcrules.select(f"2025+v2.toml@way={way}").pages["LR025-A"] for way in "ab")
    assert [page.factors["longevity_correlation"].value for page in rules] == ["-0.25", "-0.4"]


def test_a_shipped_proposal_comes_back_as_a_version_that_stands_in_for_it():
    editor = fresh("2025-13-L").replace("50%", "45%")
    revision, rules = revised(editor, "2025-13-L")
    (step,) = (step for step in rules.steps if step.layered)
    assert (step.id, step.proposal.events) == ("2025-13-L-MOD", ())
    assert not (step.proposal.sponsor or step.proposal.form or step.proposal.numbered)
    assert step.proposal.edits[-1].evidence == ("edited.docx", "assumed")
    assert [each.new for each in revision.settled] == ["0.45"]


def without_properties(editor, *, footer=True):
    editor.parts.pop("docProps/custom.xml")
    editor.parts["word/comments.xml"] = editor.parts["word/comments.xml"].replace(
        b'w:author="rbcrules"', b'w:author="Author"'
    )
    if not footer:
        editor.parts["word/footer1.xml"] = editor.parts["word/footer1.xml"].replace(b"Ref.", b"")
    return editor.replace("0.0150", "0.0160")


def test_the_footer_is_enough_and_with_no_stamp_it_asks():
    content = sent(form=True, pages=("LR025-A",))
    revision, _ = revised(without_properties(Editor(content)))
    assert len(revision.settled) == 1 and not revision.questions
    revision, _ = revised(without_properties(Editor(content), footer=False))
    assert not revision.settled and "does not say which version" in asked(revision)
    assert '"0.0160"' in rbcrules.revise("v2.toml", accept=[1]).text


def test_a_document_from_another_version_is_refused_but_a_comment_may_change():
    name = write(correlation("-0.3"))
    fresh(name).save()
    write(f"# A remark\n{correlation('-0.3')}")
    run("revise", name, "edited.docx")
    write(correlation("-0.35"))
    assert "another version of mine" in refusal("revise", name, "edited.docx", "-o", "v2.toml")
    assert "redline of mine, not of my-longevity" in refusal("revise", EXAMPLE, "edited.docx")
    assert not Path("v2.toml").exists()


def test_a_redline_against_other_rules_or_an_earlier_version():
    first, second = (
        write(correlation(v), path=f"{n}.toml") for n, v in (("a", "-0.3"), ("b", "-0.4"))
    )
    fresh("2026", f"+{second}").replace("-0.4 and", "-0.5 and").save()
    assert rbcrules.revise(second, "edited.docx").settled[0].new == "-0.5"
    fresh(first, second).replace("-0.4 and", "-0.5 and").save()
    assert "--against" in refusal("revise", second, "edited.docx")
    assert rbcrules.revise(second, "edited.docx", against=first).settled[0].new == "-0.5"

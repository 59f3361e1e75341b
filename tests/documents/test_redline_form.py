"""The RBC proposal form in front of a redline, and the attachment number and draft date."""

import re
from io import BytesIO
from zipfile import ZipFile

import pytest

import rbcrules
from tests.support.commands import refusal, run
from tests.support.redlines import NEW_COLUMN, made, resolved, write_proposal


def form_of(proposal):
    rows = resolved(rbcrules.redline(proposal, form=True).sections[:1])
    return {row[0]: row[1].replace("\u00a0", " ") for row in rows if len(row) == 2}


def test_a_shipped_proposal_has_the_facts_of_its_form():
    form = form_of("2025-01-L")
    assert "☒ Life RBC (E) Working Group" in form["Addressed to"]
    assert form["Addressed to"].count("☒") == 1
    assert (form["Date"], form["Contact person"]) == ("February 21, 2025", "Paul Navratil")
    assert form["Life/Fraternal"].split() == [
        "☒",
        "Blanks",
        "☒",
        "Instructions",
        "☐",
        "Formula",
    ]
    assert "☒ Task Force: May 15, 2025" in form["Adopted"]
    assert "☒ Working Group: February 21, 2025, comments due March 23, 2025" in form["Exposed"]


def test_what_is_unknown_or_only_inferred_is_left_empty():
    form = form_of("2025-13-L")
    assert form["Telephone"] == form["Staff comments"] == ""
    assert "☒" not in form["Exposed"] + form["Adopted"]


def test_the_exposure_of_a_call_for_proposals_is_not_that_of_the_mark_up():
    form = form_of("2025-longevity-reinsurance")
    assert "☒" not in form["Exposed"]
    assert "☒ Blanks" in form["Life/Fraternal"]


@pytest.mark.parametrize("option", [1, 2])
def test_the_mortality_drafts_have_the_facts_of_their_form(option):
    form = form_of(f"2022-mortality-option-{option}")
    assert form["Contact person"] == form["Name"] == "Ryan Fleming, MAAA, FSA"
    assert (form["Title"], form["Pages"]) == ("Vice Chairperson", "LR025, LR030 and LR031")
    assert form["Address"].startswith("1850 M Street") and form["Reason"]


def test_only_a_shipped_form_says_that_its_words_are_ours(tmp_path):
    forms = (rbcrules.redline(p, form=True) for p in ("2025-01-L", write_proposal(tmp_path, "")))
    assert ["not the sponsor's words" in resolved(f.sections)[1] for f in forms] == [True, False]


def test_the_keys_that_new_offers_reach_the_form(tmp_path):
    path = tmp_path / "mine.toml"
    run("new", path, "--base", "2025")
    offered = path.read_text(encoding="utf-8")
    filled = offered.replace('form.contact = ""', 'form.contact = "A. N. Actuary"')
    assert filled != offered
    path.write_text(
        filled + NEW_COLUMN.replace("[[edit]]", '[[edit]]\npage = "LR025-A"'), encoding="utf-8"
    )
    form = form_of(path)
    assert (form["Contact person"], form["Reason"], form["Agenda item"]) == (
        "A. N. Actuary",
        "",
        "",
    )


@pytest.mark.parametrize(
    ("flags", "header"),
    [
        ([], "Attachment 4  ·  Draft date: January 5, 2026"),
        (
            ["--attachment", "Attachment Two", "--draft-date", "2026-03-01"],
            "Attachment Two  ·  Draft date: March 1, 2026",
        ),
    ],
)
def test_the_attachment_and_draft_date_head_each_page(tmp_path, flags, header):
    path = write_proposal(
        tmp_path, NEW_COLUMN, head="form.attachment = 4\nform.draft_date = 2026-01-05"
    )
    word = ZipFile(BytesIO(run("redline", path, *flags, "--format", "docx").stdout_bytes))
    assert header in word.read("word/header1.xml").decode()


def test_a_mistyped_key_or_date_is_refused(tmp_path):
    path = write_proposal(tmp_path, NEW_COLUMN, head='form.contcat = "A"')
    assert "contact" in refusal("redline", path, "--form")
    assert "draft date" in refusal("redline", "2025-13-L", "--draft-date", "soon")


def test_a_new_file_fills_the_form_before_it_has_any_edit(tmp_path):
    path = tmp_path / "mine.toml"
    run("new", path, "--base", "2025")
    text = path.read_text(encoding="utf-8")
    for key, value in (("sponsor", "Acme Life"), ("form.date", "2026-02-30"), ("reason", "Why")):
        text = text.replace(f'{key} = ""', f'{key} = "{value}"')
    path.write_text(text, encoding="utf-8")
    form = form_of(path)
    assert (form["On behalf of"], form["Date"], form["Reason"]) == (
        "Acme Life",
        "2026-02-30",
        "Why",
    )
    assert "mine" not in run("redline", path, "--form").stdout


@pytest.mark.parametrize(
    ("edits", "head", "ticked"),
    [
        (NEW_COLUMN, "", ["Blanks"]),
        ('[[edit]]\nadd = "paragraph"\nid = "more"\ntext = "More."', "", ["Instructions"]),
        (
            '[[edit]]\nchange = "cell"\nid = "longevity_rbc"\nfind = "tiered("\n'
            'replace = "2 * tiered("',
            "",
            ["Formula"],
        ),
        (NEW_COLUMN, 'materials = ["instructions"]', ["Instructions"]),
    ],
)
def test_what_the_edits_change_is_ticked_unless_the_file_says(tmp_path, edits, head, ticked):
    boxes = form_of(write_proposal(tmp_path, edits, head=head))["Life/Fraternal"]
    assert re.findall(r"☒ (\w+)", boxes) == ticked


def test_the_cover_does_not_repeat_the_form():
    def labels(**options):
        sections = made("2025-01-L", **options).sections
        return {row[0] for row in resolved([s for s in sections if s.anchor == "cover"])}

    assert {"Description", "On behalf of", "Status"} <= labels()
    assert {"Description", "On behalf of", "Status"} & labels(form=True) == {"Status"}

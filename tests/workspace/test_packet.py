"""The materials for a meeting."""

from io import BytesIO

import docx
import pytest
from pypdf import PdfReader

import rbcrules
from renderers import render
from tests.support.commands import refusal, run_json
from tests.support.recording import TASK_FORCE, note, premium_factor

HEADS = ["Attachment 1  ·  Proposal 2024-13-CA", "Attachment 2  ·  “A test”"]


def actions(*arguments):
    return [item["action"] for item in run_json("packet", *arguments)["agenda"]]


@pytest.fixture
def packet():
    return rbcrules.packet("2024-13-CA", premium_factor("0.03"), date="2027-04-15")


def test_the_actions_are_those_on_the_working_groups_agenda_of_june_18_2025():
    found = actions("2025-10-L", "2025-13-L", "--date", "2025-06-18")
    assert found == ["consider adoption", "consider exposure"]


def test_the_action_follows_the_record_on_the_day_before():
    note(premium_factor("0.03"), "exposed", "2027-02-18", comments_due="2027-03-20")
    note("mine", "adopted", "2027-04-15")
    expected = {
        "2027-02-18": "consider exposure",
        "2027-03-20": "discuss",
        "2027-03-21": "consider adoption",
        "2027-04-15": "consider adoption",
        "2027-04-16": "discuss",
    }
    assert {day: actions("mine", "--date", day)[0] for day in expected} == expected
    assert actions("mine", "--date", "2027-04-16", "--body", TASK_FORCE) == ["consider adoption"]
    assert "named twice" in refusal("packet", "mine", "mine")


def test_in_word_each_attachment_has_its_own_head_and_tracked_changes(packet):
    word = docx.Document(BytesIO(render(packet, "docx")))
    heads = [section.header.paragraphs[0].text for section in word.sections]
    assert list(dict.fromkeys(heads)) == ["", *HEADS]
    assert {"0.0160", "0.03"} <= set(word.element.xpath("//w:ins//w:t/text()"))


def test_in_pdf_each_page_is_headed_as_its_attachment(packet):
    pytest.importorskip("typst")
    pages = [page.extract_text() for page in PdfReader(BytesIO(render(packet, "pdf"))).pages]
    heads = [" ".join(text.partition("\n")[0].split()) for text in pages[1:]]
    assert list(dict.fromkeys(heads)) == [" ".join(head.split()) for head in HEADS]
    forms = [count for count, text in enumerate(pages[1:]) if "RBC Proposal Form" in text]
    assert forms == [heads.index(head) for head in dict.fromkeys(heads)]

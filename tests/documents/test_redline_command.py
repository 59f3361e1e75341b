"""The `redline` and `show` commands, as a user meets them."""

import hashlib
import html
import os
import re
import subprocess
import sys
from functools import cache
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest
from markdown_it import MarkdownIt
from pypdf import PdfReader

from tests.support.browser import open_page
from tests.support.commands import refusal, run
from tests.support.redlines import MAIN_PROPOSALS, write_proposal

HOSTILE = "<script>alert(1)</script> {{ 7*7 }} a|b #panic() $x$ *c*"
FORMATS = ["html", "markdown", "docx", "pdf"]
DIGESTS = """
import hashlib, renderers
from rbcrules.catalog.selection import select_pair
from rbcrules.documents.redline import redline
document = redline(*select_pair("2024", "2025"))
for format in ("html", "markdown", "docx", "pdf"):
    print(hashlib.sha256(renderers.render(document, format)).hexdigest())
"""


@cache
def said(*arguments):
    """The output on one line."""
    result = run(*arguments)
    assert max(map(len, result.stdout.splitlines())) <= 80
    return " ".join(result.stdout.split())


def text_of(data, format):
    if format == "pdf":
        return " ".join(page.extract_text() for page in PdfReader(BytesIO(data)).pages)
    if format == "docx":
        data = ZipFile(BytesIO(data)).read("word/document.xml")
    markup = data.decode("utf-8")
    if format == "markdown":
        markup = MarkdownIt().enable("table").render(markup)
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


@pytest.mark.parametrize(
    ("arguments", "phrases"),
    [
        (
            ["2025-longevity-reinsurance@bands=floor"],
            [
                "NAIC number None known",
                "October 16, 2025 Exposed by the Longevity Risk (E/A) Subgroup; comments due "
                "November 14, 2025",
                "Blanks, instructions and formula",
                "LR025-A; as a result, also LR030 and LR031",
                "Floor (chosen for this redline",
            ],
        ),
        (
            ["2025-01-L"],
            [
                "NAIC number 2025-01-L On behalf",
                "Status Adopted",
                "May 15, 2025",
                "is for year-end 2025.",
            ],
        ),
        (
            ["2025-01-L", "--as-of", "2025-05-10"],
            ["Status on May 10, 2025 Passed the Working Group"],
        ),
        (["sketch-longevity-tar"], ["Illustration only. This is a sketch"]),
        (["2025-07-CA"], ["Tracked, not modelled", "Trend test labels", "the same on both sides"]),
        (["2024", "2025"], ["(2025-01-L)", "(2025-10-L)", "Tracked, not modelled", "2024-24-L"]),
        (["2024", "+2024-24-L"], ["does not show what 2024-24-L changes"]),
        (["2025", "~2025-10-L"], ["Taken out"]),
        (["2025", "2025"], ["the same on both sides"]),
        (["2019", "2025"], ["50 lines renumbered (26) to (75) (28) to (77)"]),
        (["2025-13-L", "--page", "lr037"], ["not selected for this redline: LR031 and LR049"]),
    ],
)
def test_the_cover_and_summary_say(arguments, phrases):
    output = said("redline", *arguments)
    assert [phrase for phrase in phrases if phrase not in output] == []


def test_a_redline_as_of_a_date_tells_nothing_later():
    assert "May 15" not in said("redline", "2025-01-L", "--as-of", "2025-05-10")


def test_consequential_changes_are_listed_apart():
    before, after = said("redline", "2025-longevity-reinsurance").split("Consequential changes")
    assert "(138b)" not in before
    assert "(138b) Source" in after
    assert "(46b) Source" in after


@pytest.mark.parametrize("arguments", [*(("redline", p) for p in MAIN_PROPOSALS), ("show", "2026")])
def test_whose_words_they_are_is_said_once(arguments):
    assert said(*arguments).count("own restatement, not the NAIC's wording") == 1


def test_a_users_wording_is_not_called_ours(tmp_path):
    edit = '[[edit]]\nadd = "paragraph"\nid = "official"\ntext = "Official words."'
    output = said("redline", write_proposal(tmp_path, edit))
    assert "Apart from the wording supplied by the author of “A test”, instruction text" in output
    assert "Year-end 2025 with this proposal, compared with year-end 2025" in output
    assert "mine.toml" not in output


def test_page_selects_pages_that_either_side_has():
    output = said("redline", "2025", "2019", "--page", "LR025A")
    assert "[-LR025-A Longevity Risk: Blank-]" in output
    assert (
        "LR030 Calculation of Tax Effect for Life and Fraternal Risk-Based Capital: " not in output
    )


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["redline", "2025-13-L", "--page", "LR31"], "LR031"),
        (["redline", "2025"], "Name two rulesets"),
        (["redline", "2025-13-L", "-o", "x.xlsx"], ".docx"),
        (["show", "2019", "--page", "LR025-A"], "no page LR025-A"),
    ],
)
def test_bad_input_exits_2_with_a_remedy(arguments, phrase):
    assert phrase in refusal(*arguments)


def test_show_gives_citations_readings_and_the_inputs_off_the_blank():
    output = said("show", "2025+2025-longevity-reinsurance", "--page", "LR025-A")
    own = re.search(r"\[(\d)\] rbcrules' own reading \(assumed\)", output)[1]
    assert "[1] NAIC Longevity Risk (E/A) Subgroup, exposure of October 16, 2025, LR025-A" in output
    assert f"which we print. [{own}]" in output
    assert "longevity_reinsurance_benefits" in output
    assert "{+" not in output


@pytest.mark.parametrize("format", FORMATS)
def test_a_users_text_stays_text(tmp_path, format):
    edits = (
        f'[[edit]]\nadd = "paragraph"\nid = "extra"\ntext = "P {HOSTILE}"\n'
        f'[[edit]]\nadd = "line"\nnumber = "6"\nid = "extra"\ncaption = "C {HOSTILE}"'
    )
    path = write_proposal(tmp_path, edits, head=f'description = "D {HOSTILE}"')
    data = run("redline", path, "--format", format).stdout_bytes
    text = "".join(text_of(data, format).split())
    assert [place for place in "PCD" if place + HOSTILE.replace(" ", "") not in text] == []


def test_the_same_inputs_give_the_same_bytes():
    apart = {**os.environ, "PYTHONHASHSEED": "1", "TZ": "Asia/Tokyo"}
    digests = subprocess.check_output([sys.executable, "-c", DIGESTS], env=apart, text=True)
    made = [run("redline", "2024", "2025", "--format", format).stdout_bytes for format in FORMATS]
    assert digests.split() == [hashlib.sha256(data).hexdigest() for data in made]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("html") / "redline.html"
    run("redline", "2025-longevity-reinsurance", "-o", path)
    with open_page(path) as opened:
        yield opened


def test_the_switch_shows_the_old_and_the_new_blank(page):
    for view, cited in (("Old", "(5)"), ("New", "(9)"), ("Redline", "(5)(9) [assumed]")):
        page.get_by_label(view, exact=True).check()
        assert f"Risk Column (2) Line {cited}\t" in page.inner_text("tr:has(ins):has-text('138b')")
        assert page.is_visible("#LR025-A-line-longevity_reinsurance_floor") == (view != "Old")


def test_the_chosen_view_stands_out_in_high_contrast(page):
    page.emulate_media(forced_colors="active")
    page.get_by_label("Old", exact=True).check()
    colours = page.eval_on_selector_all(
        ".switch label", "all => all.map(label => getComputedStyle(label).backgroundColor)"
    )
    assert colours[0] == colours[2] != colours[1]


def test_schedules_lookups_column_formulas_and_repeated_pages_are_put_in_words():
    path = Path(__file__).parents[1] / "engine" / "every-construct.toml"
    for arguments in (["redline", path], ["show", f"2026+{path}", "--page", "LR099"]):
        output = " ".join(
            text_of(run(*arguments, "--format", "md").stdout_bytes, "markdown").split()
        )
        assert "Column (3) = Greatest of [Column (1) - Column (2), 0] x Factor" in output
        assert "one page for each of the 2 largest Borrowers, ranked by Line (1)" in output
        assert "good: 0.01; poor: 0.20" in output
        assert "Quality, on each row of Loans" in output
        assert "poor_loan_factor" not in output


def test_counts_in_the_summary_have_their_proper_plural():
    assert " entries changed at " in said("redline", "2023-mortality")

"""The round trip through LibreOffice's own editing, with tracking on and off."""

import pytest

import rbcrules
import renderers
from rbcrules.rules.patching.proposal_file import parse_proposal
from tests.support import office
from tests.support.commands import ROOT

EXAMPLE = ROOT / "examples" / "my-longevity.toml"
ACCEPT = ("command", "AcceptAllTrackedChanges", "")
STEPS = [
    ("type", "can rarely be repriced", "are never repriced"),
    ("split", "It has two parts", ""),
    ("join", "The total is split into size bands", " "),
    ("cut", "annuities with no life contingency", ""),
    ("add", "deferred income annuities whose", "pension buy-ins;"),
    ("type", "25%", "30%"),
    ("type", "-0.25", "-0.30"),
    ("type", "0.0108", "0.0111"),
    ("type", "0.0085", "0.0090"),
    ("type", "Future Surplus Not", "Future Profits Not"),
    ("comment", "95th percentile", "Is this the right level?"),
    ("row", "Separate Account (SA) Life", "DeleteRows"),
]
WAYS = {
    "tracked": (True, STEPS),
    "untracked": (False, STEPS),
    "accepted first": (True, [ACCEPT, *STEPS]),
    "accepted last": (True, [*STEPS, ACCEPT]),
}
SAVED = ["2025-13-L", "2025-longevity-reinsurance", "2021-11-L"]


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("edited")

    def job(name, document, tracked, steps):
        renderers.save(document, sent := folder / f"sent {name}.docx")
        return sent, {"tracked": tracked, "steps": steps, "target": str(folder / f"{name}.docx")}

    whole = rbcrules.redline(EXAMPLE, full=True, form=True)
    jobs = [job(way, whole, *how) for way, how in WAYS.items()]
    office.edit([*jobs, *(job(id_, rbcrules.redline(id_), True, []) for id_ in SAVED)])
    return folder


@pytest.mark.parametrize("way", WAYS)
def test_edits_come_back_and_the_rest_are_questions(edited, way):
    revision = rbcrules.revise(EXAMPLE, edited / f"{way}.docx")
    assert revision.text.startswith(EXAMPLE.read_text(encoding="utf-8"))
    page = parse_proposal(revision.text, "v2.toml").apply(rbcrules.select(2025)).pages["LR025-A"]
    assert page.factors["longevity_correlation"].value == "-0.30"
    bands = {id_: [band.factor for band in tiers.bands] for id_, tiers in page.tiers.items()}
    assert bands["longevity_tiers"] == ["0.0171", "0.0111", "0.0095", "0.0089"]
    assert bands["benefit_tiers"] == ["0.0150", "0.0100", "0.0090", "0.0075"]
    caption = page.lines["longevity_reinsurance_offset"].caption
    assert caption == "Future Profits Not Included in Reserves"

    texts = [paragraph.text for paragraph in page.paragraphs.values()]
    assert texts[2].startswith("Annuities like these are never repriced")
    assert texts[2].endswith("whole lifetime.") and texts[3].startswith("It has two parts.")
    added = texts.index("pension buy-ins;")
    assert texts[added - 1].startswith("deferred income annuities")
    assert list(page.paragraphs.values())[added].style == "bullet"
    assert "annuities with no life contingency;" not in texts
    joined = page.paragraphs["factor_table"]
    assert joined.text.startswith("The total is split") and joined.table == "longevity_tiers"
    assert joined.text.endswith("on {line:other_reserves}, are charged as follows.")
    assert "{percent:offset_cap}" in page.paragraphs["reinsurance_offset"].text

    row, option, comment = sorted(
        revision.questions, key=lambda question: question.ask[0], reverse=True
    )
    assert "option offset_cap" in option.ask and option.new == "0.30"
    assert "1 row removed" in row.ask and "Separate Account" in row.old
    assert (comment.by, comment.page) == ("A. Lawyer", "LR025-A")
    assert comment.new == "Is this the right level?"


@pytest.mark.parametrize("id_", SAVED)
def test_saving_alone_changes_nothing(edited, id_):
    revision = rbcrules.revise(id_, edited / f"{id_}.docx")
    assert (revision.settled, revision.questions) == ((), ())

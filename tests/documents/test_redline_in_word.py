"""LibreOffice accepts and rejects every change, and must be left with each side's rulebook."""

import pytest

import renderers
from rbcrules.catalog import shipped
from rbcrules.catalog.selection import select_pair
from rbcrules.documents.blocks import ASSUMED
from rbcrules.documents.redline import redline
from tests.support import office
from tests.support.redlines import (
    MAIN_PROPOSALS,
    NEW_COLUMN,
    clean_text,
    in_full,
    notes_of,
    write_proposal,
)
from tests.support.word_xml import find, word_part

CASES = [*MAIN_PROPOSALS, "2026-12-IRE", "2021 2023", "column added", "column removed"]


@pytest.fixture(scope="module")
def pairs(tmp_path_factory):
    added = select_pair(write_proposal(tmp_path_factory.mktemp("proposal"), NEW_COLUMN))
    others = {case: select_pair(*case.split()) for case in CASES[:-2]}
    return others | {"column added": added, "column removed": added[::-1]}


@pytest.fixture(scope="module")
def redlines(pairs):
    return {case: in_full(*pair, form=True) for case, pair in pairs.items()}


@pytest.fixture(scope="module")
def reviews(redlines, tmp_path_factory):
    paths = [tmp_path_factory.mktemp("word") / "redline.docx" for _ in redlines]
    for document, path in zip(redlines.values(), paths, strict=True):
        renderers.save(document, path)
    return dict(zip(redlines, office.review(paths), strict=True))


def after_summary(items):
    titles = (
        n for n, item in enumerate(items) if str(item).endswith((": Instructions", ": Blank"))
    )
    return items[next(titles) :]


@pytest.mark.parametrize("case", CASES)
def test_accepting_gives_the_new_pages_and_rejecting_the_old(pairs, reviews, case):
    old, new = pairs[case]
    pages = [page for page in new.pages if clean_text(old, [page]) != clean_text(new, [page])]
    assert after_summary(reviews[case].accepted) == clean_text(new, pages)
    assert after_summary(reviews[case].rejected) == clean_text(old, pages)


def test_a_column_is_gone_from_the_side_that_lacks_it(reviews):
    def widest(items):
        return max(len(item) for item in after_summary(items) if isinstance(item, tuple))

    added, removed = reviews["column added"], reviews["column removed"]
    assert (widest(added.rejected), widest(added.accepted)) == (6, 7)
    assert (widest(removed.rejected), widest(removed.accepted)) == (7, 6)


@pytest.mark.parametrize("proposal", MAIN_PROPOSALS)
def test_every_revision_is_in_the_name_of_the_proposal_or_is_marked_as_ours(reviews, proposal):
    named = {name for author in reviews[proposal].authors for name in author.split("; ")}
    unnumbered = "Longevity reinsurance: charge on the VM-22 reserve floor"
    assert named - {ASSUMED} == {f"Proposal {proposal}" if proposal[-1] == "L" else unnumbered}


@pytest.mark.parametrize("case", CASES)
def test_each_note_is_a_comment(redlines, reviews, case):
    assert reviews[case].comments == len(notes_of(redlines[case])) > 0


def test_between_years_the_authors_are_the_proposals_adopted(reviews):
    named = {name for author in reviews["2021 2023"].authors for name in author.split("; ")}
    ids = {f"Proposal {p.id}" if p.numbered else p.title: p.id for p in shipped.register()}
    authors = {ids[name] for name in named - {ASSUMED}}
    assert authors >= {"2022-mortality", "2023-affiliates", "2023-mortality"}
    assert {id_[:4] for id_ in authors} == {"2022", "2023"}


def test_two_proposals_with_one_title_are_two_authors(tmp_path):
    edit = '[[edit]]\nadd = "paragraph"\nid = "{0}"\ntext = "More."\nafter = "{1}"'
    first, second = (
        write_proposal(tmp_path, edit.format(name, after), name)
        for name, after in (("one", "factor_table"), ("two", "exposure_base"))
    )
    body = word_part(renderers.render(redline(*select_pair("2025", f"+{first}+{second}")), "docx"))
    assert set(find(body, "//w:ins/@w:author")) == {"A test (one)", "A test (two)"}

"""What `record` did, in a few sentences."""

from collections.abc import Iterator

from rbcrules.documents.blocks import Document
from rbcrules.documents.figure_tables import paragraph, section
from rbcrules.rules.authoring.recording import Recorded


def recorded_document(done: Recorded) -> Document:
    blocks = [paragraph(" ".join(_sentences(done)))]
    blocks += [
        paragraph(notice.message, "note" if notice.code == "repeated" else "alert")
        for notice in done.notices
    ]
    title = f"{done.id}: {done.proposal.title}" if done.proposal else done.id
    return Document(title, (section("", blocks),))


def _sentences(done: Recorded) -> Iterator[str]:
    if done.withdrawn:
        yield f"Entry {done.withdrawn} is withdrawn."
    if entry := done.entry:
        version = f", with version {entry.version} of its text" if entry.version else ""
        yield f"Entry {entry.event.entry}: {entry.event}{version}."
    if not done.proposal:
        yield "It is no longer in the register."
        return
    yield f"Its status is {done.proposal.status()}."
    if done.rules:
        yield f"It is part of the {done.rules.year} rules, now version {done.rules.version}."

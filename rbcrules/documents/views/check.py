"""What `rbcrules check` reports of a proposal, as a document."""

from collections.abc import Sequence

from rbcrules.common.display import listed
from rbcrules.documents.blocks import Block, Document
from rbcrules.documents.figure_tables import our_number_note, paragraph, section
from rbcrules.documents.text_tables import form, text_table
from rbcrules.documents.views.questions import questions_listed
from rbcrules.rules.authoring.checking import CheckResult, combinations_of
from rbcrules.rules.changes.diff import DEADLINES, sides_of
from rbcrules.rules.model.index import index_of
from rbcrules.rules.model.sources import SOURCES


def check_document(findings: CheckResult) -> Document:
    proposal = findings.proposal
    deadline = DEADLINES.get(findings.classification)
    edited = {edit.page for edit in proposal.edits}
    facts = {
        "Written against": findings.base.spec,
        "Edits": str(len(proposal.edits) + len(proposal.rewordings) or "none yet"),
        "Options": _options_tried(findings),
        "Classification": findings.classification,
        "NAIC deadline": f"adoption by {deadline} for that year-end" if deadline else "",
        "Pages edited": ", ".join(sorted(edited)),
        "Also changes": ", ".join(page for page in findings.pages if page not in edited),
        "Can move": ", ".join(findings.moves) or "no risk component, ACL or capital",
    }
    summary: list[Block] = [form(facts.items())]
    if deadline:
        summary.append(paragraph(f"Deadline: {SOURCES['lifelib']} (secondary).", "note"))
    conflicts = [paragraph(f"{c.id}: {c.reason}", "bullet") for c in findings.conflicts]
    numbered = index_of(findings.base).printed_number
    rows = [
        (c.page, numbered(c.page, c.line or ""), *(side or "" for side in sides_of(c)))
        for c in findings.consequential
    ]
    parts: dict[str, Sequence[Block]] = {
        "Summary": summary,
        "Open questions": list(questions_listed(proposal.questions)),
        "Cautions": [paragraph(str(caution), "alert") for caution in findings.cautions],
        "Conflicts": conflicts or [paragraph("None with a shipped proposal.")],
        "Consequential changes": [
            text_table({"Page": 1, "Line": 1, "Old": 5, "New": 5}, rows)
            if rows
            else paragraph("None."),
            *our_number_note(text for row in rows for text in row),
        ],
    }
    sections = tuple(section(title, blocks) for title, blocks in parts.items() if blocks)
    return Document(f"{proposal.id} is valid", sections, proposal.title)


def _options_tried(findings: CheckResult) -> str:
    proposal, tried = findings.proposal, len(findings.trials)
    settled = proposal.settle(proposal.examples)
    numbers = [f"{name}={settled[name]}" for name in settled if name not in findings.trials[0]]
    every = "every choice" if tried == combinations_of(proposal) else "each choice, one at a time,"
    choices = [f"{every} of {listed(list(findings.trials[0]))}"] if findings.trials[0] else []
    return f"tried with {listed([*choices, *numbers])}" if proposal.options else ""

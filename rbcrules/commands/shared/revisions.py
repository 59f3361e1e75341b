"""What the commands that write a version of a proposal file share."""

import os
from pathlib import Path

from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import Option
from rbcrules.common.display import counted
from rbcrules.common.output_files import write_atomically
from rbcrules.documents.blocks import Document
from rbcrules.documents.figure_tables import paragraph, section
from rbcrules.documents.views.questions import questions_listed, with_sides
from rbcrules.errors import Fault, OutputError
from rbcrules.revising.revision import Revision
from rbcrules.rules.patching.proposal_file import is_proposal_path

FORMATS = ("toml", "json", "text")
LISTING = Option(
    "listing",
    "--format",
    {"enum": ["text", "json"]},
    "List what was done as text or json.",
    "FORMAT",
    default="text",
    over_http=False,
)


def refuse_unless_toml(file: Path) -> None:
    if not is_proposal_path(file.name):
        remedy = f"Name it {file.stem or 'mine'}.toml."
        raise OutputError(Fault(str(file), "a proposal file's name ends in .toml", remedy))


def write_new(file: Path, text: str) -> None:
    """Writes a file that does not yet exist."""
    if os.path.lexists(file):
        raise OutputError(Fault(str(file), "it already exists", "Choose another name."))
    write_atomically(file, text.encode())


def revision_outputs(revision: Revision) -> Makers:
    return {
        "toml": revision.text.encode,
        "json": revision.to_json,
        "text": lambda: _listing(revision),
    }


def _listing(revision: Revision) -> Document:
    settled, questions = revision.settled, revision.questions
    made = (
        part
        for page, what, old, new, remark in settled
        for part in with_sides(page, f"{what}. {remark}".strip(), old, new)
    )
    how = (
        "They are kept in the file. Until each is settled, its figures are marked “factor changes "
        "only”. `rbcrules revise FILE --dismiss 1 -o NEXT.toml` removes the first."
    )
    parts = {
        "Made": list(made),
        "Open questions": [*questions_listed(questions), paragraph(how, "note")] * bool(questions),
    }
    title = f"{counted(len(settled), 'change')} made; {counted(len(questions), 'question')} open"
    return Document(title, tuple(section(name, held) for name, held in parts.items() if held))

"""What `rbcrules check` reports of a proposal, as JSON."""

from collections.abc import Sequence
from typing import Any

from rbcrules.common.envelope import envelope
from rbcrules.errors import Fault, FileLine
from rbcrules.rules.authoring.checking import CheckResult
from rbcrules.rules.changes.diff import DEADLINES


def check_data(findings: CheckResult) -> dict[str, Any]:
    return {
        **faults_data(()),
        "id": findings.proposal.id,
        "base": findings.base.to_json(),
        "choices_tried": findings.trials,
        "classification": findings.classification,
        "deadline": DEADLINES.get(findings.classification),
        "pages": findings.pages,
        "moves": findings.moves,
        "cautions": list(map(_fault_data, findings.cautions)),
        "questions": [question.to_json() for question in findings.proposal.questions],
        "conflicts": [conflict._asdict() for conflict in findings.conflicts],
        "consequential": [change._asdict() for change in findings.consequential],
    }


def faults_data(faults: Sequence[Fault]) -> dict[str, Any]:
    return envelope(valid=not faults, faults=list(map(_fault_data, faults)))


def line_of(fault: Fault) -> tuple[str, int | None]:
    """The file and the line that a fault is placed on."""
    place = fault.place
    return (place.file, place.line) if isinstance(place, FileLine) else (place, None)


def _fault_data(fault: Fault) -> dict[str, Any]:
    file, line = line_of(fault)
    return {"file": file, "line": line, **fault._asdict()}

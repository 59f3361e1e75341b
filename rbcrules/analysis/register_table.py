"""The register of proposals as rows, for a frame, a CSV or a workbook."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from typing import Self

from rbcrules.analysis.register_dates import open_exposure
from rbcrules.catalog.business import is_open
from rbcrules.common.grid import Record
from rbcrules.common.tabular import Tabular
from rbcrules.rules.model.proposal import Proposal
from rbcrules.rules.model.sources import citation_of


class Register(tuple[Proposal, ...], Tabular):
    """Proposals, which `to_frame` sets out as they stood `as_of`. Dates are ISO text."""

    as_of: datetime.date | None
    _headings = ("proposal", "title", "year", "status")

    def __new__(cls, proposals: Iterable[Proposal], as_of: datetime.date | None = None) -> Self:
        register = super().__new__(cls, proposals)
        register.as_of = as_of
        return register

    def table_rows(self, cells: Sequence[str] = ()) -> Iterator[Record]:
        for proposal in (each for each in self if each.is_on_record(self.as_of)):
            status, exposure = proposal.status(self.as_of), open_exposure(proposal, self.as_of)
            yield {
                "proposal": proposal.id,
                "title": proposal.title,
                "year": proposal.year,
                "status": status.name,
                "open": is_open(proposal, self.as_of),
                "latest_evidence": status.month or str(status.as_at or ""),
                "comments_due": str((exposure and exposure.comments_due) or ""),
                "pages": " ".join(proposal.pages),
                "modelled": proposal.is_modelled,
                "grade": proposal.evidence.grade,
                "recorded": proposal.is_recorded,
                "sponsor": proposal.sponsor,
            }

    def event_rows(self) -> Iterator[Record]:
        """A row for each event of each proposal, with its source."""
        for proposal in self:
            for event in proposal.events_by(self.as_of):
                yield {
                    "proposal": proposal.id,
                    "kind": event.kind,
                    "body": event.body,
                    "date": str(event.date or event.month),
                    "comments_due": str(event.comments_due or ""),
                    "note": event.note,
                    "recorded": event.recorded,
                    **citation_of(event.evidence, proposal.id)._asdict(),
                }
